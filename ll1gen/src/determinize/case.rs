//! Configurations that have yet to be told apart, and what is known of the input where they are.

use super::config::Config;
use crate::flow::Condition;
use crate::network::First;

#[derive(Default)]
pub(super) struct Case {
    pub tokens: First,
    /// The conditions that have been tested, and whether each held.
    pub assumed: Vec<(Condition, bool)>,
    pub configs: Vec<Config>,
    /// They differ from the configurations of the state, so they can become a new state.
    pub moved: bool,
    /// They are right only for these tokens: a test or `%greedy` has looked at them.
    pub narrowed: bool,
    /// The next few tokens have been tried already.
    pub is_tried: bool,
    /// It has been decided that the function does not end here, although the token is contested.
    pub ends_are_settled: bool,
    /// The next tokens have decided that, so it is no open end for the callers to check.
    pub ends_are_refuted: bool,
    /// The tokens are contested, but conditions keep them from following the function here.
    pub is_uncontested: bool,
}

impl Case {
    pub fn with(&self, tokens: First, configs: Vec<Config>) -> Case {
        Case { tokens, assumed: self.assumed.clone(), configs, ..*self }
    }

    /// Whether its tokens are among these; or finer cases, if only some are.
    pub fn is_among(&self, tokens: &First) -> Result<bool, Vec<Case>> {
        let part = |tokens| self.with(tokens, self.configs.clone());
        match self.tokens.intersection(tokens) {
            both if both.is_empty() => Ok(false),
            both if both == self.tokens => Ok(true),
            both => Err(vec![part(both), part(self.tokens.difference(tokens))]),
        }
    }

    /// The case in which the condition holds, and then the other.
    pub fn split_by(&self, condition: Condition) -> Vec<Case> {
        let part = |holds| {
            let mut part = self.with(self.tokens.clone(), self.configs.clone());
            part.assumed.push((condition.clone(), holds));
            part
        };
        vec![part(true), part(false)]
    }

    /// The recogniser has picked these configurations. It must be asked last, since what it weighs them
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
    pub tokens: First,
    pub conditions: Vec<Condition>,
    /// None if the tokens are errors.
    pub configs: Vec<Config>,
    /// All configurations take the token now, although they do not all accept the same ones.
    pub takes: bool,
    /// The configurations are right only for these tokens: a test or `%greedy` has looked at them.
    pub narrowed: bool,
}

impl Outcome {
    pub fn of(case: Case, takes: bool) -> Outcome {
        let Case { tokens, assumed, configs, narrowed, .. } = case;
        let mut conditions: Vec<Condition> = Vec::new();
        for (condition, _) in assumed.into_iter().filter(|(_, held)| *held) {
            conditions.retain(|earlier| !is_narrower(&condition, earlier));
            conditions.push(condition);
        }
        Outcome { tokens, conditions, configs, takes, narrowed }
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
