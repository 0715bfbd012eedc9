//! From the tokens of a grammar to the regular expressions that compete for the input.

use std::collections::HashMap;
use std::sync::Arc;

use ll1gen_runtime::for_generator::Prospect;
use regex_syntax::hir::{Class, Hir, HirKind, Look, LookSet};

use super::alphabet::CharSet;
use super::regex::{Regex, Regexes};
use crate::grammar::case::variants;
use crate::grammar::{Grammar, Pattern, Token, TokenId, TokenKind};

/// How deeply a pattern may nest, with its fragments expanded. Derivatives recurse that far.
pub(super) const MAX_DEPTH: usize = 400;

/// A named token, or one spelling of a literal.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub token: TokenId,
    /// If it has conditions, what it matches after anything at all.
    pub regex: Regex,
    /// If it has conditions, what it matches from each start of the automaton.
    pub starts: Vec<Regex>,
    pub kind: TermKind,
    /// What it means that the regex matches.
    pub prospect: Prospect,
}

impl Term {
    pub fn new(token: TokenId, regex: Regex, kind: TermKind) -> Term {
        Term { token, regex, starts: Vec::new(), kind, prospect: Prospect::Matches }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TermKind {
    Literal {
        text: String,
        any_case: bool,
    },
    /// A literal in which a blank stands for any white space.
    Phrase,
    /// Of a token that nests or is delimited.
    Opener,
    /// A named token with just one text.
    Word {
        text: String,
        any_case: bool,
    },
    Pattern,
    /// Leads the automaton through keywords. Its token is `End`, which stands for none.
    Reader,
}

fn priority(token: &Token) -> (u8, usize) {
    let tier = match token.kind {
        TokenKind::Literal { ignore_case, .. } => u8::from(ignore_case),
        TokenKind::Nested { .. } | TokenKind::Delimited(_) => 2,
        _ => 3,
    };
    (tier, token.rank)
}

#[derive(Clone, Copy)]
struct Lowered {
    /// It is only right if the pattern is plain. But it has all the sets of characters in any case.
    regex: Regex,
    depth: usize,
    is_plain: bool,
}

pub(super) struct Lowering<'g> {
    pub grammar: &'g Grammar,
    pub regexes: Regexes,
    shared: HashMap<*const Pattern, Lowered>,
    /// Of each token that has one; for a delimited token, that of its opener.
    patterns: HashMap<TokenId, Arc<Pattern>>,
}

impl<'g> Lowering<'g> {
    pub fn new(grammar: &'g Grammar) -> Lowering<'g> {
        let (shared, patterns) = Default::default();
        Lowering { grammar, regexes: Regexes::new(), shared, patterns }
    }

    /// The terms in order of priority, or the token whose pattern nests too deeply.
    pub fn terms(&mut self) -> Result<Vec<Term>, TokenId> {
        let grammar = self.grammar;
        let mut tokens: Vec<_> =
            grammar.token_ids().filter(|&it| !grammar[it].is_dormant).collect();
        tokens.sort_by_key(|&token| priority(&grammar[token]));
        let mut terms = Vec::new();
        for token in tokens {
            let mut add = |(regex, kind)| terms.push(Term::new(token, regex, kind));
            match &grammar[token].kind {
                TokenKind::Literal { aliases, ignore_case, loose_blanks } => {
                    for text in [&grammar[token].name].into_iter().chain(aliases) {
                        add(self.literal(text, *ignore_case, *loose_blanks));
                    }
                }
                TokenKind::Nested { open, .. } => add((self.text(open, false), TermKind::Opener)),
                TokenKind::Delimited(delimiters) => {
                    let opener = Arc::new(Pattern::Regex(delimiters.opener.clone()));
                    add((self.named(token, opener)?, TermKind::Opener));
                }
                TokenKind::Pattern(pattern) => {
                    let word = grammar[token].fixed_text();
                    let word = word.map(|(text, any_case)| TermKind::Word { text, any_case });
                    add((self.named(token, pattern.clone())?, word.unwrap_or(TermKind::Pattern)));
                }
                TokenKind::End
                | TokenKind::Invalid
                | TokenKind::Gap
                | TokenKind::Layout
                | TokenKind::External => {}
            }
        }
        Ok(terms)
    }

    /// The pattern of a token that has been lowered, and whether it is plain.
    pub fn pattern_of(&self, token: TokenId) -> Option<(Arc<Pattern>, bool)> {
        let pattern = self.patterns.get(&token)?;
        Some((pattern.clone(), self.shared[&Arc::as_ptr(pattern)].is_plain))
    }

    /// Of a plain part of a pattern that has been lowered.
    pub fn regex_of(&self, pattern: &Arc<Pattern>) -> Regex {
        self.shared[&Arc::as_ptr(pattern)].regex
    }

    fn named(&mut self, token: TokenId, pattern: Arc<Pattern>) -> Result<Regex, TokenId> {
        let Lowered { regex, is_plain, .. } = self.pattern(&pattern, MAX_DEPTH).ok_or(token)?;
        for rule in self.grammar.lexing.recursive.iter().filter(|_| !is_plain) {
            self.pattern(rule, MAX_DEPTH).ok_or(token)?;
        }
        self.patterns.insert(token, pattern);
        Ok(regex)
    }

    fn literal(&mut self, text: &str, any_case: bool, loose_blanks: bool) -> (Regex, TermKind) {
        let words: Vec<_> = text.split(' ').filter(|word| !word.is_empty()).collect();
        if !loose_blanks || words.len() < 2 {
            return (self.text(text, any_case), TermKind::Literal { text: text.into(), any_case });
        }
        let blank = self.regexes.set(vec![('\t', '\n'), ('\r', '\r'), (' ', ' ')]);
        let blanks = self.regexes.repeat(blank, 1, None);
        let parts: Vec<_> =
            words.iter().flat_map(|word| [blanks, self.text(word, any_case)]).collect();
        (self.regexes.sequence(&parts[1..]), TermKind::Phrase)
    }

    fn text(&mut self, text: &str, any_case: bool) -> Regex {
        let set = |c| variants(c, any_case).into_iter().map(|c| (c, c)).collect::<Vec<_>>();
        let chars: Vec<_> = text.chars().map(|c| self.regexes.set(set(c))).collect();
        self.regexes.sequence(&chars)
    }

    /// `None` if it is deeper than `room`.
    fn pattern(&mut self, pattern: &Arc<Pattern>, room: usize) -> Option<Lowered> {
        if let Some(&known) = self.shared.get(&Arc::as_ptr(pattern)) {
            return Some(known).filter(|known| known.depth <= room);
        }
        let room = room.checked_sub(1)?;
        let (mut parts, mut depth, mut is_plain) = (Vec::new(), 0, pattern.is_plain_itself());
        for part in pattern.parts() {
            let part = self.pattern(part, room)?;
            parts.push(part.regex);
            (depth, is_plain) = (depth.max(part.depth), is_plain && part.is_plain);
        }
        let regex = match &**pattern {
            Pattern::Regex(hir) => self.hir(hir),
            Pattern::Sequence(_) => self.regexes.sequence(&parts),
            Pattern::Choice(_) => self.regexes.union(&parts),
            Pattern::Repeat { min, max, .. } => self.regexes.repeat(parts[0], *min, *max),
            Pattern::Except(..) => self.regexes.except(parts[0], parts[1]),
            Pattern::End
            | Pattern::Recursion(_)
            | Pattern::Ahead { .. }
            | Pattern::After { .. } => Regex::NOTHING,
        };
        let lowered = Lowered { regex, depth: depth + 1, is_plain };
        self.shared.insert(Arc::as_ptr(pattern), lowered);
        Some(lowered)
    }

    fn hir(&mut self, hir: &Hir) -> Regex {
        let parts: Vec<_> = hir.kind().subs().iter().map(|part| self.hir(part)).collect();
        match hir.kind() {
            HirKind::Empty => Regex::EMPTY,
            HirKind::Look(look) => {
                sets_of(*look).into_iter().for_each(|set| _ = self.regexes.set(set));
                Regex::EMPTY
            }
            HirKind::Literal(literal) => self.text(&String::from_utf8_lossy(&literal.0), false),
            HirKind::Class(class) => self.regexes.set(char_set(class)),
            HirKind::Repetition(repeat) => self.regexes.repeat(parts[0], repeat.min, repeat.max),
            HirKind::Capture(_) | HirKind::Concat(_) => self.regexes.sequence(&parts),
            HirKind::Alternation(_) => self.regexes.union(&parts),
        }
    }
}

pub(super) fn char_set(class: &Class) -> CharSet {
    match class {
        Class::Unicode(class) => class.iter().map(|r| (r.start(), r.end())).collect::<Vec<_>>(),
        Class::Bytes(class) => {
            class.iter().map(|r| (r.start().into(), r.end().into())).collect::<Vec<_>>()
        }
    }
}

/// The sets of characters that an anchor or a word boundary tells apart.
pub(super) fn sets_of(look: Look) -> Vec<CharSet> {
    let class = |pattern| match regex_syntax::parse(pattern).map(Hir::into_kind) {
        Ok(HirKind::Class(class)) => vec![char_set(&class)],
        _ => unreachable!("it is a class"),
    };
    match LookSet::singleton(look) {
        set if set.contains_word_unicode() => class(r"\w"),
        set if set.contains_word_ascii() => class("[[:word:]]"),
        _ => vec![vec![('\r', '\r')], vec![('\n', '\n')]],
    }
}
