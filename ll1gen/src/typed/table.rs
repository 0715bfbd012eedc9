//! The automata of the variants, encoded for the runtime's matcher.

use std::collections::BTreeMap;

use ll1gen_runtime::v1::Step;

use super::Shapes;
use super::sequences::{END, START};
use super::stand_ins::number;
use crate::grammar::RuleId;

/// The steps of a state. A step that takes a child has the number of that child in the text of the
/// rule.
type State = Vec<(Step, Option<usize>)>;

impl Shapes<'_> {
    /// One automaton for all variants of a rule: they share their start, and each has its own end.
    pub fn automaton(&self, rule: RuleId) -> Vec<u32> {
        if self.variants(rule).is_empty() {
            return Vec::new();
        }
        let states = self.states(rule);
        let mut words = addresses(&states);
        words.extend(states.iter().flatten().flat_map(|(step, _)| step.encode()));
        words
    }

    /// For each child in the text of a rule, where its automaton has the step that takes it.
    pub(super) fn step_addresses(&self, rule: RuleId) -> Vec<u32> {
        let states = self.states(rule);
        let steps = states.iter().flatten().zip((states.len() as u32 + 1..).step_by(Step::WORDS));
        let taking = steps.filter_map(|(&(_, child), address)| Some((child?, address)));
        taking.collect::<BTreeMap<_, _>>().into_values().collect()
    }

    fn states(&self, rule: RuleId) -> Vec<State> {
        let mut states = vec![Vec::new()];
        let mut children = 0..;
        for (variant, index) in self.variants(rule).iter().zip(0..) {
            let offset = states.len() - 1;
            let renumber = |state: usize| if state == START { START } else { state + offset };
            states.resize(offset + variant.sequences.states, Vec::new());
            states[renumber(END)].push((Step::Accept { variant: index }, None));

            for (edge, field) in variant.edges() {
                let field = field.map_or(0, |field| field as u32 + 1);
                let to = renumber(edge.to) as u32;
                states[renumber(edge.from)].push(match edge.symbol {
                    Some(symbol) => {
                        (Step::Take { symbol: number(symbol), field, to }, children.next())
                    }
                    None => (Step::Jump { to }, None),
                });
            }
        }
        states
    }

    pub fn stand_ins(&self, rule: RuleId) -> &[u64] {
        &self.stand_ins[rule.index()].0
    }
}

/// Where the steps of each state begin, and where the last end.
fn addresses(states: &[State]) -> Vec<u32> {
    let mut words = vec![states.len() as u32 + 1];
    for steps in states {
        words.push(words[words.len() - 1] + (steps.len() * Step::WORDS) as u32);
    }
    words
}
