//! Names for the ways that a function can go: for choices, their outcomes, and parts of functions.

use super::FunctionWriter;
use crate::emit::names::stem;
use crate::flow::{Op, Step};
use crate::grammar::words::camel_case;
use crate::grammar::{RuleId, TokenSet};
use crate::layout::Body;

/// How many steps of a way are searched for a symbol that sets it apart.
const MOST_STEPS: usize = 24;

/// The name of a way that reads nothing more, and of one that reports an error.
pub(super) const END: &str = "End";
const ERROR: &str = "Error";
/// Ways that nothing sets apart are `FirstWay`, `SecondWay` and so on.
pub(super) const WAY: &str = "Way";
const ORDINALS: [&str; 6] = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth"];

impl<'a> FunctionWriter<'a, '_> {
    /// The label of the alternative that begins at `step`, if all arms that lead there agree on one.
    pub(super) fn label_at(&self, body: &Body, step: usize) -> Option<(RuleId, usize)> {
        let mut labels = body.flow.arms().filter(|arm| arm.target == step).map(|arm| arm.label);
        labels.next()?.filter(|&first| labels.all(|label| label == Some(first)))
    }

    /// A name in camel case for the way that begins at each of `steps`. It is the alternative's label,
    /// or else the first symbol that sets the way apart.
    pub(super) fn way_names(&self, body: &'a Body, steps: &[usize]) -> Vec<String> {
        let paths: Vec<_> = steps.iter().map(|&step| self.symbols(body, step)).collect();
        let labels: Vec<_> = steps.iter().map(|&step| self.label_at(body, step)).collect();
        let name = |way: usize| {
            let others = || (0..steps.len()).filter(move |&other| other != way);
            if let Some((rule, index)) = labels[way]
                && others().all(|other| labels[other] != labels[way])
                && let Some(label) = &self.grammar[rule].alternatives[index].label
            {
                return camel_case(label);
            }
            let own = &paths[way];
            let shared =
                |other: usize| own.iter().zip(&paths[other]).take_while(|(a, b)| a == b).count();
            match others().map(shared).max().filter(|&shared| shared > 0) {
                Some(shared) if shared < own.len() && own[shared] != END => {
                    format!("{}{}", own[0], own[shared])
                }
                _ => own[0].clone(),
            }
        };
        let names: Vec<_> = (0..steps.len()).map(name).collect();
        let apart = |(way, name): (usize, &String)| match ORDINALS.get(way) {
            _ if names.iter().filter(|other| *other == name).count() == 1 => name.clone(),
            Some(ordinal) => format!("{ordinal}{WAY}"),
            None => format!("{WAY}{}", way + 1),
        };
        names.iter().enumerate().map(apart).collect()
    }

    fn either(&self, tokens: &TokenSet) -> String {
        let names = tokens.iter().map(|token| stem(&self.names.tokens[token.index()]));
        match &Vec::from_iter(names)[..] {
            [] => ERROR.to_owned(),
            [first, _, _, ..] => format!("{first}Etc"),
            few => few.join("Or"),
        }
    }

    /// What is read from `step` on, by the first arm of each switch. Never empty.
    fn symbols(&self, body: &Body, step: usize) -> Vec<String> {
        let steps = &body.flow.steps;
        let path = std::iter::successors(Some(step), |&step| {
            // The way ends where it meets another.
            let is_own = |&next: &usize| {
                steps.iter().filter(|it| it.successors().any(|to| to == next)).count() == 1
            };
            steps[step].successors().next().filter(is_own)
        });
        let mut symbols = Vec::new();
        for step in path.take(MOST_STEPS) {
            match &steps[step] {
                Step::Do(Op::Take(take), _) => {
                    let tokens = take
                        .kind
                        .map_or(take.accepts.intersection(&body.known[step]), TokenSet::of);
                    symbols.push(self.either(&tokens));
                }
                Step::Do(Op::Call(call), _) => {
                    symbols.push(stem(&self.names.rules[call.rule.index()]))
                }
                Step::Do(Op::Part(part), _) => symbols.extend(self.symbols(&self.bodies[*part], 0)),
                Step::Do(Op::Recover(_), _) => symbols.push(ERROR.to_owned()),
                _ => {}
            }
        }
        symbols.push(END.to_owned());
        symbols
    }
}
