//! Shapes in the form that the runtime reads.

use ll1gen_runtime::v1::Step;

use super::Shapes;
use super::automaton::{END, START};
use super::stand_ins::number;
use crate::grammar::RuleId;

impl Shapes<'_> {
    /// One automaton for all variants of a rule: they share their start, and each has its own end.
    pub fn automaton(&self, rule: RuleId) -> Vec<u32> {
        if self.variants(rule).is_empty() {
            return Vec::new();
        }
        let mut states = vec![Vec::new()];
        for (variant, index) in self.variants(rule).iter().zip(0..) {
            let offset = states.len() - 1;
            let renumber = |state: usize| if state == START { START } else { state + offset };
            states.resize(offset + variant.automaton.states, Vec::new());
            states[renumber(END)].push(Step::Accept { variant: index });

            let mut field_of = vec![0; variant.automaton.edges.len()];
            for (field, number) in variant.fields.iter().zip(1..) {
                for &edge in field.edges.iter() {
                    field_of[edge] = number;
                }
            }
            for (edge, field) in variant.automaton.edges.iter().zip(field_of) {
                let to = renumber(edge.to) as u32;
                states[renumber(edge.from)].push(match edge.symbol {
                    Some(symbol) => Step::Take { symbol: number(symbol), field, to },
                    None => Step::Jump { to },
                });
            }
        }
        encode(&states)
    }

    pub fn stand_ins(&self, rule: RuleId) -> &[u64] {
        &self.stand_ins[rule.index()].0
    }
}

fn encode(states: &[Vec<Step>]) -> Vec<u32> {
    let mut words = vec![states.len() as u32 + 1];
    for steps in states {
        words.push(words[words.len() - 1] + (steps.len() * Step::WORDS) as u32);
    }
    words.extend(states.iter().flatten().flat_map(|step| step.encode()));
    words
}
