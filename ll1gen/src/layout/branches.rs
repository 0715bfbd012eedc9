//! The arms of a switch as they are written: those that lead to one place together.

use crate::flow::{Arm, Step, Switch};

/// The indices of the arms of each branch. The branches are in an order that keeps every token's
/// tests in theirs; where there is none, each arm is a branch. A switch that asks the recogniser
/// needs no such order, since the tables can decide it.
pub(super) fn branches(switch: &Switch) -> Vec<Vec<usize>> {
    let arms = &switch.arms;
    let (mut groups, mut ordered) = (Vec::<Vec<usize>>::new(), Vec::new());
    let has_choice = arms.iter().any(|arm| arm.choice().is_some());
    let is_default = |arm: &Arm| has_choice && Some(arm.target) == switch.default;
    for (index, arm) in arms.iter().enumerate().filter(|(_, arm)| !is_default(arm)) {
        match groups.iter_mut().find(|group| arms[group[0]].target == arm.target) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    if has_choice || groups.len() == arms.len() {
        return groups;
    }
    let must_precede = |one: &[usize], other: &[usize]| {
        one.iter().any(|&first| {
            other.iter().any(|&second| first < second && arms[first].overlaps(&arms[second]))
        })
    };
    while !groups.is_empty() {
        let is_free = |&index: &usize| {
            (0..groups.len())
                .all(|other| other == index || !must_precede(&groups[other], &groups[index]))
        };
        match (0..groups.len()).find(is_free) {
            Some(index) => ordered.push(groups.remove(index)),
            None => return (0..arms.len()).map(|index| vec![index]).collect(),
        }
    }
    ordered
}

/// Where a step can lead, once for each branch.
pub(super) fn targets(step: &Step) -> Vec<usize> {
    let Step::Switch(switch) = step else { return step.successors().collect() };
    branches(switch).iter().map(|arms| switch.arms[arms[0]].target).chain(switch.default).collect()
}
