//! Threads that have yet to be told apart, and what is known of the input where they are.

use crate::rewrite::flow::Condition;
use crate::rewrite::look::Look;
use crate::rewrite::thread::Thread;

#[derive(Default)]
pub(super) struct Case {
    pub tokens: Look,
    /// The conditions that have been tested, and whether each held.
    pub assumed: Vec<(Condition, bool)>,
    pub threads: Vec<Thread>,
    /// Whether they differ from the state's own, so that they may become a state.
    pub moved: bool,
    /// They are right only for these tokens: a test or `%greedy` has looked at them.
    pub narrowed: bool,
    /// The next few tokens have been tried already.
    pub is_tried: bool,
    /// A thread that can only end the function is no rival, although the token is contested.
    pub ends_are_settled: bool,
    /// That is because the next tokens rule it out, so that callers need not know.
    pub ends_are_refuted: bool,
}

impl Case {
    pub fn with(&self, tokens: Look, threads: Vec<Thread>) -> Case {
        Case { tokens, assumed: self.assumed.clone(), threads, ..*self }
    }

    /// The recogniser has picked these threads. It must be asked last, since what it weighs them
    /// against is the rest of the switch.
    pub fn is_chosen(&self) -> bool {
        matches!(self.assumed.last(), Some((Condition::Chosen(_), _)))
    }

    /// Whether the condition holds, if that follows from those that have been tested.
    pub fn knows(&self, condition: &Condition) -> Option<bool> {
        let implies = |(tested, held): &&(Condition, bool)| match (tested, condition) {
            (Condition::LevelAtMost(tested), Condition::LevelAtMost(asked)) if *held => {
                tested <= asked
            }
            (Condition::LevelAtMost(tested), Condition::LevelAtMost(asked)) => tested >= asked,
            _ => tested == condition,
        };
        self.assumed.iter().find(implies).map(|&(_, held)| held)
    }
}

/// What is left of a state for some tokens.
pub(super) struct Outcome {
    pub tokens: Look,
    pub conditions: Vec<Condition>,
    /// None if the tokens are errors.
    pub threads: Vec<Thread>,
    /// All threads take the token now, although they do not all accept the same ones.
    pub takes: bool,
    /// The threads are right only for these tokens: a test or `%greedy` has looked at them.
    pub narrowed: bool,
}

impl Outcome {
    pub fn of(case: Case, takes: bool) -> Outcome {
        let Case { tokens, assumed, threads, narrowed, .. } = case;
        let mut conditions: Vec<Condition> = Vec::new();
        for (condition, _) in assumed.into_iter().filter(|(_, held)| *held) {
            conditions.retain(|earlier| !is_narrower(&condition, earlier));
            conditions.push(condition);
        }
        Outcome { tokens, conditions, threads, takes, narrowed }
    }
}

/// Whether both look at the next tokens, and all that `one` admits `other` does too.
fn is_narrower(one: &Condition, other: &Condition) -> bool {
    let (Condition::Ahead(ones), Condition::Ahead(others)) = (one, other) else { return false };
    ones.iter().all(|one| {
        others.iter().any(|other| {
            other.len() <= one.len() && one.iter().zip(other).all(|(own, set)| own.is_subset(set))
        })
    })
}
