//! From the tokens of a grammar to the regular expressions that compete for the input.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::alphabet::CharSet;
use super::regex::{Regex, Regexes};
use crate::grammar::{Grammar, Pattern, Token, TokenId, TokenKind};

/// How deeply a pattern may nest, with its fragments expanded. Derivatives recurse that far.
pub(super) const MAX_DEPTH: usize = 400;

/// A named token, or one spelling of a literal.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub token: TokenId,
    pub regex: Regex,
    pub kind: TermKind,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum TermKind {
    Literal {
        text: String,
        any_case: bool,
    },
    /// A literal in which a blank stands for any white space.
    Phrase,
    /// Of a token that nests.
    Opener,
    Pattern,
    /// Leads the automaton through keywords. Its token is `End`, which stands for none.
    Reader,
}

/// The terms in order of priority, or the token whose pattern nests too deeply.
pub(super) fn terms(grammar: &Grammar, regexes: &mut Regexes) -> Result<Vec<Term>, TokenId> {
    let mut tokens: Vec<_> = grammar.token_ids().filter(|&id| !grammar[id].is_dormant).collect();
    tokens.sort_by_key(|&token| priority(&grammar[token]));
    let mut lowering = Lowering { regexes, shared: BTreeMap::new() };
    let mut terms = Vec::new();
    for token in tokens {
        match &grammar[token].kind {
            TokenKind::Literal { aliases, ignore_case, loose_blanks } => {
                for text in [&grammar[token].name].into_iter().chain(aliases) {
                    let (regex, kind) = lowering.literal(text, *ignore_case, *loose_blanks);
                    terms.push(Term { token, regex, kind });
                }
            }
            TokenKind::Nested { open, .. } => {
                terms.push(Term {
                    token,
                    regex: lowering.text(open, false),
                    kind: TermKind::Opener,
                });
            }
            TokenKind::Pattern(pattern) => {
                let (regex, _) = lowering.pattern(pattern, MAX_DEPTH).ok_or(token)?;
                terms.push(Term { token, regex, kind: TermKind::Pattern });
            }
            TokenKind::End | TokenKind::Invalid | TokenKind::Gap | TokenKind::External => {}
        }
    }
    Ok(terms)
}

fn priority(token: &Token) -> (u8, usize) {
    let tier = match token.kind {
        TokenKind::Literal { ignore_case, .. } => u8::from(ignore_case),
        TokenKind::Nested { .. } => 2,
        _ => 3,
    };
    (tier, token.rank)
}

/// The characters that `c` stands for. An ASCII letter keeps to ASCII: `K` is not the Kelvin sign.
pub(super) fn variants(c: char, any_case: bool) -> Vec<char> {
    if !any_case {
        return vec![c];
    }
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    let folded = class.iter().flat_map(|range| range.start()..=range.end());
    folded.filter(|variant| variant.is_ascii() == c.is_ascii()).collect()
}

struct Lowering<'r> {
    regexes: &'r mut Regexes,
    shared: BTreeMap<*const Pattern, (Regex, usize)>,
}

impl Lowering<'_> {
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

    /// The regex and its depth, if that is at most `room`.
    fn pattern(&mut self, pattern: &Arc<Pattern>, room: usize) -> Option<(Regex, usize)> {
        if let Some(&known) = self.shared.get(&Arc::as_ptr(pattern)) {
            return Some(known).filter(|&(_, depth)| depth <= room);
        }
        let room = room.checked_sub(1)?;
        let parts: Vec<&Arc<Pattern>> = match &**pattern {
            Pattern::Regex(_) => Vec::new(),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().collect::<Vec<_>>(),
            Pattern::Repeat { pattern, .. } => vec![pattern],
            Pattern::Except(base, excluded) => vec![base, excluded],
        };
        let (mut lowered, mut depth) = (Vec::new(), 0);
        for part in parts {
            let (regex, part_depth) = self.pattern(part, room)?;
            lowered.push(regex);
            depth = depth.max(part_depth);
        }
        let regex = match &**pattern {
            Pattern::Regex(hir) => self.hir(hir),
            Pattern::Sequence(_) => self.regexes.sequence(&lowered),
            Pattern::Choice(_) => self.regexes.union(&lowered),
            Pattern::Repeat { min, max, .. } => self.regexes.repeat(lowered[0], *min, *max),
            Pattern::Except(..) => self.regexes.except(lowered[0], lowered[1]),
        };
        self.shared.insert(Arc::as_ptr(pattern), (regex, depth + 1));
        Some((regex, depth + 1))
    }

    fn hir(&mut self, hir: &Hir) -> Regex {
        let parts: Vec<_> = hir.kind().subs().iter().map(|part| self.hir(part)).collect();
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Regex::EMPTY,
            HirKind::Literal(literal) => self.text(&String::from_utf8_lossy(&literal.0), false),
            HirKind::Class(class) => self.regexes.set(char_set(class)),
            HirKind::Repetition(repeat) => self.regexes.repeat(parts[0], repeat.min, repeat.max),
            HirKind::Capture(_) | HirKind::Concat(_) => self.regexes.sequence(&parts),
            HirKind::Alternation(_) => self.regexes.union(&parts),
        }
    }
}

fn char_set(class: &Class) -> CharSet {
    match class {
        Class::Unicode(class) => class.iter().map(|r| (r.start(), r.end())).collect::<Vec<_>>(),
        Class::Bytes(class) => {
            class.iter().map(|r| (r.start().into(), r.end().into())).collect::<Vec<_>>()
        }
    }
}
