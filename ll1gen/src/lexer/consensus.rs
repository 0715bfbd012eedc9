//! Short cuts are not told what precedes a token. So that they serve a lexer with conditions too,
//! `START` follows all its true starts at once, and gives up where those disagree.

use std::collections::HashMap;

use ll1gen_runtime::for_generator::Prospect;

use super::dfa::{DEAD, Dfa, START, State};
use crate::grammar::TokenSet;

/// How many states may stand for several others.
const MOST_STATES: usize = 500;
/// In a context, a start is dead if it leads to none of the tokens that are considered. A short cut
/// that read on for another start would not take linear time, and so it may read only this far.
const LEEWAY: usize = 3;

impl Dfa {
    /// `self` is minimal, and so is the result.
    pub(super) fn with_consensus(mut self, is_contextual: bool) -> Dfa {
        if self.starts.is_empty() {
            return self;
        }
        let (reachable, width) = (self.reachable(), self.alphabet.len());
        let most_states = (self.len() + MOST_STATES).min(usize::from(State::MAX) / 2);
        let mut known = HashMap::new();
        let mut pending = vec![(START, self.starts.clone(), 0)];
        while let Some((state, members, depth)) = pending.pop() {
            for class in 0..width {
                let mut targets: Vec<_> = members.iter().map(|&it| self.row(it)[class]).collect();
                targets.sort();
                targets.dedup();
                let (first, depth) = (usize::from(targets[0]), LEEWAY.min(depth + 1));
                let agrees = |&other: &State| {
                    let other = usize::from(other);
                    self.endings[other] == self.endings[first]
                        && (!is_contextual
                            || depth < LEEWAY
                            || reachable[other] == reachable[first])
                };
                let goes_on =
                    targets[0] != DEAD && self.len() < most_states && targets.iter().all(agrees);
                let endings = match goes_on {
                    true => self.endings[first].clone(),
                    false => {
                        let mut tokens = TokenSet::default();
                        targets.iter().for_each(|&it| _ = tokens.add(&reachable[usize::from(it)]));
                        tokens.iter().map(|token| (token, Prospect::Deep)).collect()
                    }
                };
                self.transitions[usize::from(state) * width + class] = match targets[..] {
                    [only] => only,
                    _ => {
                        let key = (goes_on.then(|| (targets.clone(), depth)), endings.clone());
                        *known.entry(key).or_insert_with(|| {
                            let new = self.len() as State;
                            self.push_state(endings, &[]);
                            pending.extend(goes_on.then_some((new, targets, depth)));
                            new
                        })
                    }
                };
            }
        }
        self.minimized()
    }
}
