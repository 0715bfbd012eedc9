//! Applies the directives that make tokens depend on their place.

use super::Resolver;
use super::definitions::Definitions;
use super::tokens::Key;
use crate::diagnostic::{Diagnostic, Edit, has_errors};
use crate::grammar::{Command, Grammar, Mode, ModeId, Newline, TokenId, TokenKind, TokenSet};
use crate::notation::directive::lexing as written;
use crate::notation::spelling;
use crate::notation::syntax::Word;

/// Among the tokens of a `%mode`, the word `default` stands for all those of that mode.
fn is_default_mode(word: &Word, definitions: &Definitions) -> bool {
    !word.quoted && word.text == ModeId::DEFAULT_NAME && definitions.find(&word.text).is_none()
}

impl<'a> Resolver<'a> {
    /// The words that a directive makes tokens of, whether or not a syntax rule uses them.
    pub(super) fn declared_tokens(&self) -> impl Iterator<Item = &'a Word> + use<'a> {
        let lexing = &self.directives.lexing;
        let renamed = lexing.commands.iter().filter_map(|(_, command)| match command {
            written::Command::As(token) => Some(token),
            _ => None,
        });
        let definitions = self.definitions;
        let in_modes = lexing.modes.iter().flat_map(|(_, tokens)| tokens);
        let in_modes = in_modes.filter(move |word| !is_default_mode(word, definitions));
        let commanding = lexing.commands.iter().map(|(token, _)| token);
        let newlines = lexing.newlines.iter().map(|it| it.seen_as.as_ref().unwrap_or(&it.token));
        in_modes.chain(commanding).chain(renamed).chain(newlines)
    }

    pub(super) fn lexing(&mut self, grammar: &mut Grammar) {
        let written = &self.directives.lexing;
        grammar.lexing.is_contextual = written.contextual.is_some();
        grammar.lexing.is_lenient = written.is_lenient;
        grammar.lexing.recursive = self.recursive_patterns();
        self.reserved(grammar);
        self.modes(grammar);
        self.commands(grammar);
        grammar.lexing.newline = self.newline(grammar);
        let modal = written.modes.iter().map(|mode| &mode.0);
        let modal = modal.chain(written.commands.iter().map(|command| &command.0)).next();
        if let (Some(contextual), Some(modal)) = (&written.contextual, modal) {
            let message = "`%contextual` cannot be combined with `%mode` or `%on`";
            let error = Diagnostic::error(contextual.span, message)
                .related(modal.span, "used here")
                .help("under `%contextual` the syntax rules tell the lexer where it is; drop one or the other");
            self.diagnostics.push(error);
        }
    }

    fn reserved(&mut self, grammar: &mut Grammar) {
        let words = &self.directives.lexing.reserved;
        grammar.lexing.reserved = words.iter().filter_map(|word| self.token_named(word)).collect();
        if let Some(word) = words.first().filter(|_| !grammar.lexing.is_contextual) {
            let warning =
                Diagnostic::warning(word.span, "`%reserved` has no effect without `%contextual`")
                    .note("a lexer that considers all tokens reserves every literal anyway")
                    .fix("Remove it", [Edit::Undeclare(word.span)]);
            self.diagnostics.push(warning);
        }
    }

    fn modes(&mut self, grammar: &mut Grammar) {
        let modes = &mut grammar.lexing.modes;
        let new = |name: &str| Mode { name: name.into(), tokens: TokenSet::default() };
        for (name, words) in &self.directives.lexing.modes {
            if modes.is_empty() {
                modes.push(new(ModeId::DEFAULT_NAME));
            }
            let index = modes.iter().position(|mode| mode.name == name.text).unwrap_or_else(|| {
                modes.push(new(&name.text));
                modes.len() - 1
            });
            modes[index].tokens.add(&words.iter().filter_map(|word| self.declared(word)).collect());
        }
        let all = (0..grammar.tokens.len() as u16).map(TokenId);
        let in_default: TokenSet =
            all.filter(|&token| grammar.lexing.is_in_mode(token, ModeId::DEFAULT)).collect();
        for (name, words) in &self.directives.lexing.modes {
            if words.iter().any(|word| is_default_mode(word, self.definitions)) {
                // A token that another mode lists stays in `default` only if that lists it too.
                let is_meant =
                    |it: &&mut Mode| [&name.text, ModeId::DEFAULT_NAME].contains(&&*it.name);
                let meant = grammar.lexing.modes.iter_mut().filter(is_meant);
                meant.for_each(|mode| _ = mode.tokens.add(&in_default));
            }
        }
    }

    fn commands(&mut self, grammar: &mut Grammar) {
        for (word, command) in &self.directives.lexing.commands {
            let modes = &grammar.lexing.modes;
            let command = match command {
                written::Command::Push(mode) => self.mode_named(modes, mode).map(Command::Push),
                written::Command::Pop => Some(Command::Pop),
                written::Command::Enter(mode) => self.mode_named(modes, mode).map(Command::Enter),
                written::Command::As(token) => self.declared(token).map(Command::As),
                written::Command::More => Some(Command::More),
            };
            grammar.lexing.commands.extend(self.declared(word).zip(command));
        }
        grammar.lexing.commands.sort_by_key(|&(token, _)| token);
    }

    fn mode_named(&mut self, modes: &[Mode], word: &Word) -> Option<ModeId> {
        let names = || modes.iter().map(|mode| mode.name.as_str());
        let index = names().position(|name| name == word.text);
        let found = index.map(|index| ModeId(index as u16));
        let found = found.or((word.text == ModeId::DEFAULT_NAME).then_some(ModeId::DEFAULT));
        if found.is_none() {
            let error = Diagnostic::error(word.span, format!("there is no mode `{}`", word.text));
            self.diagnostics.push(match spelling::nearest(&word.text, names()) {
                Some(near) => error.did_you_mean(near),
                None => {
                    error.help(format!("list its tokens, as in `%mode {} TEXT CLOSE`", word.text))
                }
            });
        }
        found
    }

    fn newline(&mut self, grammar: &mut Grammar) -> Option<Newline> {
        let written::Lexing { newlines, indents, .. } = &self.directives.lexing;
        self.at_most_once("newline", newlines.iter().map(|newline| &newline.token));
        self.at_most_once("indent", indents.iter().map(|[indent, _]| indent));
        if let Some([indent, _]) = indents.first().filter(|_| newlines.is_empty()) {
            let help = r"say what ends a line: `%newline NL`, with `NL = /\r?\n/ ;`";
            self.error(indent.span, "`%indent` needs `%newline`", help);
        }
        let written = newlines.first()?;
        let token = self.declared(&written.token)?;
        if matches!(grammar[token].kind, TokenKind::External) && !has_errors(self.diagnostics) {
            let message = format!("`{}` has no pattern, so it ends no line", written.token.text);
            self.error(written.token.span, message, r"define it, as in `NL = /\r?\n/ ;`");
        }
        let (seen_as, skipped_as) = match &written.seen_as {
            Some(word) => (self.declared(word)?, token),
            None => (token, self.tokens.get(&Key::SkippedNewline)?),
        };
        if seen_as > grammar.first_trivia() {
            let word = written.seen_as.as_ref().unwrap_or(&written.token);
            let message = format!("`{}` is skipped, so no rule could see a line end", word.text);
            self.error(word.span, message, "take it out of `%skip`");
        }
        let (brackets, blocks) = (self.pairs(&written.outside), self.pairs(&written.inside));
        self.check_inside(written);
        let after = self.neighbours(grammar, &written.after);
        let not_before = self.neighbours(grammar, &written.not_before);
        for word in &written.not_before {
            let is_unseen = |it: TokenId| it == token || it >= grammar.first_trivia();
            if self.declared(word).is_some_and(is_unseen) {
                let message = format!("`{}` is never the next token after a line break", word.text);
                self.error(word.span, message, "`not before` looks past trivia and blank lines");
            }
        }
        let also = written.also.iter().filter_map(|it| self.also(grammar, it, token)).collect();
        let indentation = indents.first().and_then(|[indent, dedent]| {
            if indent.text == dedent.text {
                self.error(
                    dedent.span,
                    "`%indent` needs two tokens",
                    "write `%indent INDENT DEDENT`",
                );
            }
            self.layout_token(grammar, indent).zip(self.layout_token(grammar, dedent))
        });
        Some(Newline {
            token,
            seen_as,
            skipped_as,
            brackets,
            blocks,
            after,
            not_before,
            also,
            indentation,
        })
    }

    fn pairs(&mut self, words: &[Word]) -> Vec<(TokenId, TokenId)> {
        let mut pairs = Vec::new();
        for pair in words.chunks(2) {
            if pair[0].text == pair[1].text {
                let help = "only brackets that differ can be counted";
                self.error(pair[1].span, "this closer is the same as its opener", help);
            }
            pairs.extend(self.token_named(&pair[0]).zip(self.token_named(&pair[1])));
        }
        pairs
    }

    fn check_inside(&mut self, written::Newline { outside, inside, .. }: &written::Newline) {
        if let Some(first) = inside.first().filter(|_| outside.is_empty()) {
            let warning =
                Diagnostic::warning(first.span, "`inside` has no effect without `outside`");
            self.diagnostics
                .push(warning.note("lines end everywhere but in the pairs of `outside`"));
        }
        for opener in inside.iter().step_by(2) {
            let Some(token) = self.declared(opener) else { continue };
            if outside.iter().step_by(2).any(|other| self.declared(other) == Some(token)) {
                let message =
                    format!("`{}` opens a pair of both `outside` and `inside`", opener.text);
                self.error(opener.span, message, "take the pair out of one of the clauses");
            }
        }
    }

    /// The tokens of `after` or `not before`. A name stands for its contextual keywords too.
    fn neighbours(&mut self, grammar: &Grammar, words: &[Word]) -> Vec<TokenId> {
        let mut tokens = TokenSet::default();
        for token in words.iter().filter_map(|word| self.token_named(word)) {
            tokens.add(&grammar.accepted_as(token));
        }
        tokens.iter().collect()
    }

    fn also(&mut self, grammar: &Grammar, word: &Word, newline: TokenId) -> Option<TokenId> {
        let token = self.token_named(word)?;
        if token < grammar.first_trivia() || token == newline {
            let message = format!("`also` takes trivia, and `{}` is not in `%skip`", word.text);
            self.error(word.span, message, "name a skipped token that can hold a line break");
        }
        Some(token)
    }

    fn layout_token(&mut self, grammar: &mut Grammar, word: &Word) -> Option<TokenId> {
        let token = self.token_named(word)?;
        if !matches!(grammar[token].kind, TokenKind::External) || token > grammar.first_trivia() {
            let message = format!("`{}` is made by `%indent`, and has no text", word.text);
            self.error(word.span, message, "it can be neither defined nor skipped");
        }
        grammar.tokens[token.index()].kind = TokenKind::Layout;
        Some(token)
    }

    fn at_most_once<'w>(&mut self, directive: &str, mut firsts: impl Iterator<Item = &'w Word>) {
        if let (Some(first), Some(second)) = (firsts.next(), firsts.next()) {
            let error = Diagnostic::error(second.span, format!("`%{directive}` is declared twice"));
            self.diagnostics.push(error.related(first.span, "first declared here"));
        }
    }

    /// One of the declared or skipped tokens. If it is none, that has been reported.
    fn declared(&self, word: &Word) -> Option<TokenId> {
        self.tokens.get(&self.key_of(word)?)
    }
}
