//! Texts for tokens, for examples and generated sentences.

#[cfg(feature = "cli")]
mod multiline;
mod pleasant;
#[cfg(feature = "cli")]
mod random;
mod sentence;
#[cfg(feature = "cli")]
mod spacing;

use std::collections::BTreeMap;

use ll1gen_runtime::v2 as rt;

pub(super) use pleasant::shortest_texts;
pub(crate) use pleasant::ways_into;
pub(crate) use sentence::{Sentence, Word};

use super::Lexer;
use super::dfa::{DEAD, Dfa, START, State};
use crate::grammar::{Grammar, ModeId, TokenId, TokenKind, TokenSet};

/// Gives texts that the lexer takes for the tokens that were asked for.
pub(crate) struct Sampler<'a> {
    grammar: &'a Grammar,
    #[cfg(feature = "cli")]
    lexer: &'a Lexer,
    /// By `ModeId`.
    modes: Vec<Speller<'a>>,
}

/// Does that in one mode.
pub(crate) struct Speller<'a> {
    grammar: &'a Grammar,
    dfa: &'a Dfa,
    /// The tokens that have conditions.
    conditional: &'a TokenSet,
    shortest: BTreeMap<TokenId, String>,
    /// Texts of trivia, best first, and last the empty text.
    separators: Vec<String>,
    #[cfg(feature = "cli")]
    walks: random::Walks,
}

impl<'a> Sampler<'a> {
    pub fn new(lexer: &'a Lexer, grammar: &'a Grammar) -> Sampler<'a> {
        let modes = grammar.lexing.mode_ids().map(|mode| Speller::new(lexer, grammar, mode));
        Sampler {
            grammar,
            #[cfg(feature = "cli")]
            lexer,
            modes: modes.collect(),
        }
    }

    /// The shortest pleasant text of `token`; for one that the lexer never makes, its name.
    pub fn shortest(&self, token: TokenId) -> &str {
        let mut makers = [token].into_iter().chain(self.grammar.lexing.makers(token));
        let text = makers.find_map(|it| self.modes.iter().find_map(|mode| mode.shortest.get(&it)));
        text.map_or_else(|| self.modes[0].shortest(token), String::as_str)
    }

    /// The texts of tokens, joined so that they lex as the same tokens, if the grammar allows it.
    pub fn join(&self, texts: &[impl AsRef<str>]) -> String {
        self.assemble(texts.iter().map(|text| sentence::Piece::free(text.as_ref())).collect()).text
    }

    /// The speller of the mode in which the lexer begins.
    pub fn first_mode(&self) -> &Speller<'a> {
        &self.modes[0]
    }
}

impl<'a> Speller<'a> {
    fn new(lexer: &'a Lexer, grammar: &'a Grammar, mode: ModeId) -> Speller<'a> {
        let dfa = &lexer.modes[mode.index()].whole;
        let mut speller = Speller {
            grammar,
            dfa,
            conditional: &lexer.modes[mode.index()].conditional,
            shortest: BTreeMap::new(),
            separators: Vec::new(),
            #[cfg(feature = "cli")]
            walks: random::Walks::new(dfa, grammar.tokens.len()),
        };
        let mut shortest = shortest_texts(dfa, |state| speller.tokens_in(state));
        for (&token, text) in &mut shortest {
            let name = &grammar[token].name;
            match &grammar[token].kind {
                TokenKind::Nested { close, .. } => *text = format!("{text} {close}"),
                TokenKind::Literal { .. } if speller.is_text_of(name, token) => {
                    text.clone_from(name)
                }
                _ => {}
            }
        }
        for (token, opener, closer) in &lexer.enclosed.delimited {
            let delimited = rt::Delimited::new(token.0, *opener, closer);
            shortest.entry(*token).and_modify(|text| {
                let closer = delimited.closer(lexer.enclosed.program.to_runtime(), text);
                // An opener's condition is most likely that it ends its line.
                let ends_line =
                    speller.conditional.contains(*token) && closer.starts_with(['\r', '\n']);
                *text = [text.as_str(), if ends_line { "" } else { " " }, &closer].concat();
            });
        }
        shortest.extend(lexer.modes[mode.index()].empty.map(|token| (token, String::new())));

        let lexing = &grammar.lexing;
        let is_inert = |token: &TokenId| {
            *token > grammar.first_trivia()
                && lexing.commands_of(*token).next().is_none()
                && lexing.newline.as_ref().is_none_or(|newline| newline.token != *token)
        };
        let blanks = [" ", "\n", "\t"].into_iter().filter(|blank| {
            speller.tokens_in(speller.state_after(blank)).any(|token| is_inert(&token))
        });
        let fits_anywhere = |token| is_inert(token) && !speller.conditional.contains(*token);
        let others =
            shortest.iter().filter(|entry| fits_anywhere(entry.0)).map(|entry| entry.1.as_str());
        speller.separators = blanks.chain(others).chain([""]).map(String::from).collect();
        Speller { shortest, ..speller }
    }

    pub fn shortest(&self, token: TokenId) -> &str {
        match (self.shortest.get(&token), &self.grammar[token].kind) {
            (Some(text), _) => text,
            (None, TokenKind::End | TokenKind::Gap) => "",
            (None, _) => &self.grammar[token].name,
        }
    }

    /// For each named token, the shortest pleasant text that it matches and no keyword does,
    /// whichever token wins that.
    pub fn typical_texts(&self) -> BTreeMap<TokenId, String> {
        let is_fixed = |token: TokenId| {
            self.grammar[token].is_literal() || self.grammar[token].fixed_text().is_some()
        };
        let fixed: Vec<_> = self.grammar.token_ids().map(is_fixed).collect();
        shortest_texts(self.dfa, |state| {
            let is_free = self.dfa.accepted(state).is_some_and(|token| !fixed[token.index()]);
            self.dfa.matching(state).filter(move |_| is_free)
        })
    }

    /// The token that wins if `text` is all there is of it, and all tokens are considered.
    pub fn winner(&self, text: &str) -> Option<TokenId> {
        self.dfa.winner(text)
    }

    /// Whether some token begins with `text`.
    pub fn can_begin(&self, text: &str) -> bool {
        self.state_after(text) != DEAD
    }

    /// The tokens that the text which leads to `state` can be. Under `%contextual` that is any
    /// that matches it, but a literal's text is better left to the literal. A token with
    /// conditions may leave the text to the next.
    fn tokens_in(&self, state: State) -> impl Iterator<Item = TokenId> + use<'a> {
        let is_literal = self.dfa.accepted(state).is_some_and(|it| self.grammar[it].is_literal());
        let is_open = self.grammar.lexing.is_contextual && !is_literal;
        let sure =
            self.dfa.candidates(state).position(|it| !is_open && !self.conditional.contains(it));
        self.dfa.candidates(state).take(sure.map_or(usize::MAX, |place| place + 1))
    }

    fn is_text_of(&self, text: &str, token: TokenId) -> bool {
        self.tokens_in(self.state_after(text)).any(|other| other == token)
    }

    fn state_after(&self, text: &str) -> State {
        text.chars().fold(START, |state, c| self.dfa.step(state, c))
    }

    /// Whether no longer match begins with `text` when `after` follows it.
    fn stays_whole(&self, text: &str, after: impl Iterator<Item = char>) -> bool {
        let mut onward = after.scan(self.state_after(text), |state, c| {
            *state = self.dfa.step(*state, c);
            Some(*state).filter(|&state| state != DEAD)
        });
        text.is_empty() || onward.all(|state| self.dfa.accepted(state).is_none())
    }
}
