//! A lexer in the form in which the runtime reads it, as generated code would state it.

use ll1gen_runtime::for_generator::Lex;
use ll1gen_runtime::v2 as rt;

use super::{Keyword, Lexer, LookAroundTables, ModeLexer};
use crate::grammar::{Command, Lexing, TokenId};

fn kinds(tokens: &[TokenId]) -> Vec<u16> {
    tokens.iter().map(|token| token.0).collect()
}

fn pairs(pairs: &[(TokenId, TokenId)]) -> Vec<(u16, u16)> {
    pairs.iter().map(|(open, close)| (open.0, close.0)).collect()
}

impl Lex for Lexer {
    fn has_state(&self) -> bool {
        let Lexing { is_contextual, commands, newline, .. } = &self.lexing;
        *is_contextual || !commands.is_empty() || newline.is_some() || self.look_around.is_some()
    }

    fn lend(&self, borrower: &mut dyn FnMut(&rt::Lexer<'_>)) {
        self.with_modes(|modes| {
            let commands = self.lexing.commands.iter().map(|&(token, it)| (token.0, command(it)));
            let commands: Vec<_> = commands.collect();
            let mut lexer = rt::Lexer::new(modes).with_commands(&commands);

            let (brackets, blocks, after, not_before, also);
            if let Some(newline) = &self.lexing.newline {
                (brackets, blocks) = (pairs(&newline.brackets), pairs(&newline.blocks));
                (after, not_before) = (kinds(&newline.after), kinds(&newline.not_before));
                also = kinds(&newline.also);
                let layout =
                    rt::Layout::new(newline.token.0, newline.seen_as.0, newline.skipped_as.0);
                let layout = layout.outside(&brackets).inside(&blocks);
                let layout = layout.after(&after).not_before(&not_before).also(&also);
                lexer = lexer.with_layout(match newline.indentation {
                    Some((indent, dedent)) => layout.with_indentation(indent.0, dedent.0),
                    None => layout,
                });
            }

            let (free_text, sometimes_tight);
            if let Some(contextual) = &self.contextual {
                (free_text, sometimes_tight) =
                    (kinds(&contextual.free_text), kinds(&contextual.sometimes_tight));
                let contextual = rt::Contextual::new().with_free_text(&free_text);
                lexer = lexer.in_context(contextual.with_sometimes_tight(&sometimes_tight));
            }
            let look_around = self.look_around.as_ref().map(LookAroundTables::to_runtime);
            borrower(&look_around.as_ref().map_or(lexer, |it| lexer.with_look_around(it)));
        });
    }
}

impl Lexer {
    fn with_modes(&self, task: impl FnOnce(&[rt::Mode<'_>])) {
        let enclosed = &self.enclosed;
        let nested = enclosed.nested.iter().map(|(id, open, close)| (id.0, &**open, &**close));
        let nested: Vec<_> = nested.collect();
        let delimited = enclosed.delimited.iter();
        let delimited: Vec<_> = delimited
            .map(|(id, opener, closer)| rt::Delimited::new(id.0, *opener, closer))
            .collect();
        let recursive: Vec<_> = enclosed.recursive.iter().map(|&(id, at)| (id.0, at)).collect();

        let lists = self.modes.iter().map(|mode| mode.keywords.iter().map(Keyword::to_runtime));
        let lists: Vec<Vec<_>> = lists.map(Iterator::collect).collect();
        let keywords: Vec<_> =
            lists.iter().map(|list| (!list.is_empty()).then(|| rt::Keywords::new(list))).collect();
        let mut lexicons = Vec::new();
        for (ModeLexer { tables, .. }, keywords) in self.modes.iter().zip(&keywords) {
            let mut lexicon = rt::Lexicon::new(tables.to_runtime(), self.first_trivia.0)
                .with_prospects(&tables.firsts, &tables.prospects)
                .with_nested(&nested)
                .with_program(enclosed.program.to_runtime())
                .with_delimited(&delimited)
                .with_recursive(&recursive, &enclosed.ranks);
            if let Some(keywords) = keywords {
                lexicon = lexicon.with_keywords(keywords);
            }
            lexicons.push(if self.lexing.is_lenient {
                lexicon.always_backing_up()
            } else {
                lexicon
            });
        }
        let modes = self.modes.iter().zip(&lexicons).map(|(mode, lexicon)| {
            let lent = match &mode.dfa.starts[..] {
                [] => rt::Mode::new(lexicon),
                starts => rt::Mode::new(lexicon).with_starts(starts),
            };
            mode.empty.map_or(lent, |token| lent.or_empty(token.0))
        });
        task(&modes.collect::<Vec<_>>());
    }
}

fn command(command: Command) -> rt::Command {
    match command {
        Command::Push(mode) => rt::Command::Push(mode.0),
        Command::Pop => rt::Command::Pop,
        Command::Enter(mode) => rt::Command::Enter(mode.0),
        Command::As(token) => rt::Command::As(token.0),
        Command::More => rt::Command::More,
    }
}
