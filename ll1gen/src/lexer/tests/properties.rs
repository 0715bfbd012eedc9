//! Random lexers against a matcher that tries every way through each pattern.

use std::collections::BTreeSet;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::random::{NARROW, for_languages};
use crate::grammar::{Grammar, Pattern, TokenId, TokenKind};
use crate::lexer::sample::Sampler;

type Ends = BTreeSet<usize>;

fn pattern_ends(pattern: &Pattern, text: &str, at: usize) -> Ends {
    match pattern {
        Pattern::Regex(hir) => hir_ends(hir, text, at),
        Pattern::Except(base, excluded) => {
            &pattern_ends(base, text, at) - &pattern_ends(excluded, text, at)
        }
        _ => unreachable!("no other kind is generated"),
    }
}

fn hir_ends(hir: &Hir, text: &str, at: usize) -> Ends {
    let after =
        |starts: &Ends, hir| starts.iter().flat_map(|&at| hir_ends(hir, text, at)).collect();
    match hir.kind() {
        HirKind::Literal(literal) => Ends::from_iter(
            text.as_bytes()[at..].starts_with(&literal.0).then(|| at + literal.0.len()),
        ),
        HirKind::Class(Class::Unicode(class)) => {
            let fits =
                |c: &char| class.iter().any(|range| (range.start()..=range.end()).contains(c));
            Ends::from_iter(text[at..].chars().next().filter(fits).map(|c| at + c.len_utf8()))
        }
        HirKind::Alternation(parts) => {
            parts.iter().flat_map(|part| hir_ends(part, text, at)).collect()
        }
        HirKind::Repetition(repeat) => {
            let mut newest =
                (0..repeat.min).fold(Ends::from([at]), |ends, _| after(&ends, &repeat.sub));
            let (mut all, mut count) = (newest.clone(), repeat.min);
            while !newest.is_empty() && Some(count) != repeat.max {
                newest = &after(&newest, &repeat.sub) - &all;
                all.extend(&newest);
                count += 1;
            }
            all
        }
        kind => kind.subs().iter().fold(Ends::from([at]), |ends, part| after(&ends, part)),
    }
}

/// The best match has the greatest end, and then the least priority.
fn longest_match(grammar: &Grammar, text: &str, at: usize) -> Option<(TokenId, usize)> {
    let candidate = |id: TokenId| {
        let token = &grammar[id];
        let (end, tier) = match &token.kind {
            TokenKind::Literal { ignore_case, .. } => {
                let piece = text.get(at..at + token.name.len())?;
                let same = piece == token.name
                    || *ignore_case && piece.to_lowercase() == token.name.to_lowercase();
                (same.then_some(at + piece.len())?, u8::from(*ignore_case))
            }
            TokenKind::Pattern(pattern) => (pattern_ends(pattern, text, at).pop_last()?, 2),
            _ => return None,
        };
        Some((end, std::cmp::Reverse((tier, token.rank)), id))
    };
    grammar.token_ids().filter_map(candidate).max().map(|(end, _, id)| (id, end))
}

#[test]
fn tokens_are_the_longest_matches() {
    for_languages(NARROW, |language, random| {
        for _ in 0..12 {
            let text = random.text(8).repeat(1 + random.below(8)) + &random.text(20);
            let (mut expected, mut at) = (Vec::<(u16, usize)>::new(), 0);
            while let Some(c) = text[at..].chars().next() {
                let invalid = (TokenId::INVALID, at + c.len_utf8());
                let (token, end) = longest_match(&language.grammar, &text, at).unwrap_or(invalid);
                expected.push((token.0, at));
                at = end;
            }
            expected.dedup_by(|a, b| a.0 == b.0 && a.0 == TokenId::INVALID.0);
            let found: Vec<_> = language.lex(&text).iter().collect();
            assert_eq!(found, expected, "{text:?} with {:?}", language.grammar.tokens);
        }
    });
}

#[test]
fn automata_are_minimal() {
    for_languages(NARROW, |language, _| {
        let dfa = &language.lexer.modes[0].dfa;
        let mut blocks: Vec<usize> =
            dfa.states().map(|state| dfa.accepted(state).map_or(0, |t| t.index() + 1)).collect();
        for _ in 0..dfa.len() {
            let signature = |state| {
                let successors = [state].into_iter().chain(dfa.row(state).iter().copied());
                successors.map(|state| blocks[usize::from(state)]).collect()
            };
            let signatures: Vec<Vec<usize>> = dfa.states().map(signature).collect();
            blocks = signatures
                .iter()
                .map(|s| signatures.iter().position(|t| s == t).unwrap())
                .collect();
            if blocks.iter().copied().eq(0..dfa.len()) {
                return;
            }
        }
        panic!("states are alike: {blocks:?}");
    });
}

#[test]
fn samples_lex_as_their_tokens() {
    for_languages(NARROW, |language, random| {
        let sampler = Sampler::new(&language.lexer, &language.grammar);
        let tokens = 2..language.grammar.first_trivia().0;
        let mut below = |n| random.below(n);
        let both = |kind| {
            [
                sampler.shortest(TokenId(kind)).into(),
                sampler.first_mode().random(TokenId(kind), &mut below),
            ]
        };
        let texts: Vec<String> = tokens.clone().flat_map(both).collect();
        let found = language.lex(&sampler.join(&texts));
        let kinds = found.iter().map(|(kind, _)| kind).filter(|&kind| kind < tokens.end);
        assert!(kinds.eq(tokens.clone().flat_map(|kind| [kind, kind])), "{texts:?}");
    });
}
