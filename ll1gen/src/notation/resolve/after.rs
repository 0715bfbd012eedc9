//! Resolves the `@after( )` of lexical rules. It names tokens, which are known only when every
//! pattern has been made.

use super::Resolver;
use super::tokens::Key;
use crate::grammar::{Command, Grammar, Repetition, TokenId, TokenSet, case, quoted};
use crate::notation::syntax::{Alternative, Item, ItemKind, Word};

impl Resolver<'_> {
    /// The names and literals that stand in an `@after( )`.
    pub(super) fn words_after(&mut self, sought: &[Alternative]) -> Vec<Word> {
        let mut words = Vec::new();
        for alternative in sought {
            match &alternative.items[..] {
                [Item { kind: ItemKind::Name(name), field: None, span }] => {
                    words.push(Word::name(name, *span));
                }
                [Item { kind: ItemKind::Literal(text), field: None, span }] => {
                    words.push(Word { text: text.clone(), quoted: true, span: *span });
                }
                [Item { kind: ItemKind::Group(Repetition::Once, inner), field: None, .. }] => {
                    words.extend(self.words_after(inner));
                }
                _ => {
                    let help = r#"list tokens, as in `@after( NAME | ")" )`"#;
                    self.error(alternative.span, "`@after` looks at only one token", help);
                }
            }
        }
        words
    }

    /// The sets that `Pattern::After` refers to.
    pub(super) fn tokens_after(&mut self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut sets = Vec::new();
        for words in std::mem::take(&mut self.patterns.after) {
            let mut set = TokenSet::default();
            for word in &words {
                let tokens = self.tokens_called(grammar, word);
                if !tokens.is_empty() && tokens.iter().all(|&it| it > grammar.first_trivia()) {
                    let help = "`@after` looks at the last token that is not trivia";
                    self.error(word.span, "this is skipped, so no token comes after it", help);
                }
                tokens.into_iter().for_each(|token| _ = set.add(&grammar.accepted_as(token)));
            }
            sets.push(set);
        }
        sets
    }

    fn token_called(&mut self, name: &Word) -> Option<TokenId> {
        let id = self.lexical_rule(name)?;
        let token = self.tokens.get(&Key::Named(id));
        if token.is_none() {
            let message = format!("`{}` is only a part of other tokens", name.text);
            self.error(name.span, message, "name those, or make it a token with `%token`");
        }
        token
    }

    /// The tokens that `word` stands for, as the rules see them.
    fn tokens_called(&mut self, grammar: &Grammar, word: &Word) -> Vec<TokenId> {
        let has_text = |&token: &TokenId| {
            grammar[token].fixed_text().is_some_and(|(text, any_case)| {
                text == word.text || any_case && case::key(&text) == case::key(&word.text)
            })
        };
        let mut tokens: Vec<_> = match word.quoted {
            true => grammar
                .token_ids()
                .filter(has_text)
                .chain(self.tokens.literal(&word.text))
                .collect(),
            false => self.token_called(word).into_iter().collect(),
        };
        if word.quoted && tokens.is_empty() {
            let message = format!("no token has just the text `{}`", quoted(&word.text));
            let help = "in a lexical rule `@after` tells tokens by their kind; name the token";
            self.error(word.span, message, help);
        }
        for token in &mut tokens {
            let renamed = |it| if let Command::As(other) = it { Some(other) } else { None };
            let line_end = grammar.lexing.newline.as_ref().filter(|it| it.token == *token);
            let seen_as = grammar.lexing.commands_of(*token).filter_map(renamed).last();
            *token = seen_as.or(line_end.map(|it| it.seen_as)).unwrap_or(*token);
        }
        tokens
    }
}
