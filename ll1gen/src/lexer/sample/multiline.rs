//! Texts of comments that hold a line break.

use std::collections::{BTreeSet, VecDeque};

use super::Speller;
use crate::grammar::{TokenId, TokenKind};
use crate::lexer::dfa::{DEAD, START};

impl Speller<'_> {
    /// A short text of `token` that has both a letter and a line break, if there is one in ASCII.
    /// One that ends with the break is preferred.
    pub fn with_line_break(&self, token: TokenId) -> Option<String> {
        if let TokenKind::Nested { .. } | TokenKind::Delimited(_) = self.grammar[token].kind {
            let (opener, closer) = self.shortest.get(&token)?.split_once(' ')?;
            return Some(format!("{opener} a\n{closer}"));
        }
        let mut pending = VecDeque::from([(START, String::new())]);
        let (mut seen, mut found) = (BTreeSet::new(), None);
        while let Some((state, text)) = pending.pop_front() {
            let has_letter = text.contains(char::is_alphabetic);
            let (has_break, ends_line) = (text.contains('\n'), text.ends_with('\n'));
            if !seen.insert((state, has_letter, has_break, ends_line)) {
                continue;
            }
            if has_letter && has_break && self.tokens_in(state).any(|it| it == token) {
                if ends_line {
                    return Some(text);
                }
                found.get_or_insert_with(|| text.clone());
            }
            let mut targets = BTreeSet::new();
            for c in ('a'..='z').chain(' '..='~').chain(['\n', '\r']) {
                let next = self.dfa.step(state, c);
                if next != DEAD && targets.insert((next, c.is_alphabetic(), c == '\n')) {
                    pending.push_back((next, format!("{text}{c}")));
                }
            }
        }
        found
    }
}
