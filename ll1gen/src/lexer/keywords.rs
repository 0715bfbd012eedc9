//! Which literals are looked up in a hash table instead of being spelt out in the automaton.

use ll1gen_runtime::v2 as rt;

use super::dfa::{DEAD, Dfa, START, State};
use super::regex::Regexes;
use super::terms::{Term, TermKind};
use crate::grammar::TokenId;
use crate::grammar::case::variants;

/// So many words that no pattern reads are cheap enough to spell out.
const MAX_SPELT_OUT: usize = 16;
/// Backing up to a keyword tries each length up to that of the longest.
const MAX_LEN: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Keyword {
    pub text: String,
    pub any_case: bool,
    pub token: TokenId,
}

impl Keyword {
    /// The term as a keyword, if it is a word that the table can hold.
    fn of(term: &Term, whole: &Dfa) -> Option<Keyword> {
        let (TermKind::Literal { text, any_case } | TermKind::Word { text, any_case }) = &term.kind
        else {
            return None;
        };
        let fits = text.len() <= MAX_LEN
            && text.chars().any(char::is_alphabetic)
            && text.chars().all(|c| c.is_ascii() || variants(c, *any_case).len() == 1);
        let keyword = Keyword { text: text.clone(), any_case: *any_case, token: term.token };
        // Keywords win all ties, which a named token does only if no earlier one has its text.
        let wins = |state| whole.candidates(state).next() == Some(term.token);
        let is_literal = matches!(term.kind, TermKind::Literal { .. });
        (fits && (is_literal || keyword.end_states(whole).into_iter().all(wins))).then_some(keyword)
    }

    /// The states in which `dfa` can be after reading the keyword, sorted.
    pub fn end_states(&self, dfa: &Dfa) -> Vec<State> {
        self.text.chars().fold(vec![START], |states, c| {
            let cases = if self.any_case {
                [c.to_ascii_lowercase(), c.to_ascii_uppercase()]
            } else {
                [c, c]
            };
            let mut next: Vec<_> =
                states.iter().flat_map(|&s| cases.map(|c| dfa.step(s, c))).collect();
            next.sort();
            next.dedup();
            next
        })
    }

    fn is_read_by(&self, dfa: &Dfa) -> bool {
        !self.end_states(dfa).contains(&DEAD)
    }

    pub(super) fn to_runtime(&self) -> rt::Keyword<'_> {
        let new = if self.any_case { rt::Keyword::any_case } else { rt::Keyword::exact };
        new(&self.text, self.token.0)
    }
}

/// Divides `terms` into keywords and the terms of an automaton that reads each keyword to its end.
/// `patterns` is the minimal automaton of the patterns alone, and `whole` is that of all terms.
pub(super) fn extract(
    terms: &[Term],
    patterns: &Dfa,
    whole: &Dfa,
    regexes: &mut Regexes,
) -> (Vec<Keyword>, Vec<Term>) {
    let words: Vec<_> = terms.iter().map(|term| Keyword::of(term, whole)).collect();
    let unread: Vec<_> =
        words.iter().flatten().filter(|word| !word.is_read_by(patterns)).cloned().collect();
    let add_reader = unread.len() > MAX_SPELT_OUT;

    let (mut keywords, mut rest) = (Vec::new(), Vec::new());
    for (term, word) in terms.iter().zip(words) {
        let has_room = keywords.len() < rt::Keywords::CAPACITY;
        match word.filter(|word| has_room && (add_reader || word.is_read_by(patterns))) {
            Some(keyword) => keywords.push(keyword),
            None => rest.push(term.clone()),
        }
    }
    if add_reader {
        rest.push(reader(&unread, regexes));
    }
    (keywords, rest)
}

/// A term that reads `words`, and much else, but makes no token.
fn reader(words: &[Keyword], regexes: &mut Regexes) -> Term {
    let (mut firsts, mut others) = (Vec::new(), Vec::new());
    for word in words {
        for (index, c) in word.text.chars().enumerate() {
            let set = regexes
                .set(variants(c, word.any_case).into_iter().map(|c| (c, c)).collect::<Vec<_>>());
            if index == 0 { &mut firsts } else { &mut others }.push(set);
        }
    }
    let (first, other) = (regexes.union(&firsts), regexes.union(&others));
    let others = regexes.repeat(other, 0, None);
    Term::new(TokenId::END, regexes.sequence(&[first, others]), TermKind::Reader)
}
