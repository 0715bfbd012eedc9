//! Whether one parser refuses an input that another takes, to tell what a fix would cost.

use std::collections::{HashSet, VecDeque};

use ll1gen_runtime::for_generator::situation::{NEW_LINE, SPACED, TEXT, with_number};
use ll1gen_runtime::for_generator::{Lookahead, Recogniser};

use crate::analysis::Sets;
use crate::grammar::{Condition, Sought, TokenId};
use crate::lexer::sample::Word;
use crate::plan::Plan;

/// The shortest input that begins with `prefix`, and that the first plan allows and the second does
/// not. `start` is the index of the start rule.
///
/// This is a breadth-first search of the product of two recognisers. It gives up after
/// `most_states` pairs of configurations.
pub(super) fn first_loss<'g>(
    sets: &'g Sets,
    plans: [&Plan; 2],
    start: usize,
    prefix: &[TokenId],
    most_states: usize,
) -> Option<Vec<Word<'g>>> {
    let [mut wide, mut narrow] = plans.map(|plan| Recogniser::new(&plan.tables, plan.extensions()));
    let starts = plans.map(|plan| plan.tables.starts[start]);
    let configs = (wide.start(starts[0]), narrow.start(starts[1]));
    let (mut pending, mut seen) = (VecDeque::from([(configs, Vec::new())]), HashSet::new());
    let (alphabet, most_states) = (alphabet(sets, plans[0]), most_states + prefix.len());
    while let Some((configs, read)) = pending.pop_front().filter(|_| seen.len() < most_states) {
        let wanted = prefix.get(read.len());
        for &(word, lookahead) in &alphabet {
            if wanted.is_some_and(|&token| token != word.token) {
                continue;
            }
            let Some(allowed) = wide.take(configs.0, lookahead) else { continue };
            let longer = [&read[..], &[word]].concat();
            let Some(kept) = narrow.take(configs.1, lookahead) else { return Some(longer) };
            let progress = longer.len().min(prefix.len() + 1);
            if word.token != TokenId::END && seen.insert((allowed, kept, progress)) {
                pending.push_back(((allowed, kept), longer));
            }
        }
    }
    None
}

/// Each token, with each gap and text that conditions tell apart. The plainest come first.
fn alphabet<'g>(sets: &'g Sets, plan: &Plan) -> Vec<(Word<'g>, Lookahead)> {
    let mask = plan.conditions.as_ref().map_or(0, |it| it.mask);
    let mut gaps = vec![SPACED];
    gaps.extend((mask & NEW_LINE != 0).then_some(SPACED | NEW_LINE));
    gaps.extend((mask & SPACED != 0).then_some(0));
    let tokens = (0..plan.tables.first_trivia).map(TokenId).filter(|&it| it != TokenId::INVALID);
    let mut texts = Vec::from_iter(tokens.map(|token| (token, None, 0)));
    for situations in sets.refined.iter().map(|it| &it.situations) {
        let conditions = sets.bnf.rows.iter().filter_map(|row| row.condition());
        for fact in conditions.flat_map(Condition::facts) {
            let Condition::At(_, Sought { tokens, text: Some(text) }) = fact else { continue };
            let flags = with_number(TEXT, situations.number(text) as u16);
            texts.extend(tokens.iter().map(|token| (token, Some(text.text.as_str()), flags)));
        }
    }
    let mut alphabet = Vec::new();
    for gap in gaps {
        for &(token, text, flags) in &texts {
            let word =
                Word { begins_line: gap & NEW_LINE != 0, text, ..Word::new(token, gap == 0) };
            alphabet.push((word, Lookahead::of(token.0).with(gap & mask | flags).strict()));
        }
    }
    alphabet
}
