//! Changes to a function that keep what it does and make it plainer.

use std::collections::{HashMap, HashSet};

use super::graph::{known_tokens, live_marks};
use crate::analysis::graph::{postorder, reversed};
use crate::flow::{Arm, Condition, Flow, FunctionId, Op, Step, Switch};
use crate::grammar::TokenSet;

/// Removes jumps, needless arms and unreachable steps, and numbers the steps so that only an edge
/// that closes a loop leads to a lower number. The one `Return` comes last.
pub(super) fn compact(flow: &mut Flow) {
    let exit = flow.push(Step::Return);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let targets: Vec<_> =
            (0..flow.steps.len()).map(|step| past_jumps(flow, step, exit)).collect();
        for step in &mut flow.steps {
            step.redirect(|target| targets[target]);
            if let Step::Switch(switch) = step {
                join_arms(switch);
                if let (true, Some(only)) = (switch.arms.is_empty(), switch.default) {
                    (*step, changed) = (Step::Do(Op::Jump, only), true);
                }
            }
        }
    }
    let edges: Vec<Vec<usize>> =
        flow.steps.iter().map(|step| step.successors().rev().collect::<Vec<_>>()).collect();
    let mut order = postorder(&edges, &[exit, past_jumps(flow, 0, exit)]);
    order.reverse();
    let mut number = vec![0; flow.steps.len()];
    for (new, &old) in order.iter().enumerate() {
        number[old] = new;
    }
    flow.steps =
        order.iter().map(|&old| std::mem::replace(&mut flow.steps[old], Step::Return)).collect();
    for step in flow.steps.iter_mut() {
        step.redirect(|old| number[old]);
    }
}

fn past_jumps(flow: &Flow, mut step: usize, exit: usize) -> usize {
    loop {
        match flow.steps[step] {
            Step::Do(Op::Jump, next) => step = next,
            Step::Return => return exit,
            _ => return step,
        }
    }
}

/// An arm without conditions is the last for its tokens, so it may move down to join another.
fn join_arms(switch: &mut Switch) {
    let mut arms: Vec<Arm> = Vec::new();
    let (mut plain, mut later) = (HashMap::<usize, usize>::new(), TokenSet::default());
    let mut has_arm_for_any = false;
    for arm in std::mem::take(&mut switch.arms).into_iter().rev() {
        if is_needless(&arm, arms.iter().rev(), switch.default) {
            continue;
        }
        let Some(tokens) = &arm.tokens else {
            has_arm_for_any = true;
            arms.push(arm);
            continue;
        };
        if switch.default == Some(arm.target) && !later.intersects(tokens) && !has_arm_for_any {
            continue;
        }
        later.add(tokens);
        let twin = match arm.conditions.is_empty() {
            true => Some(*plain.entry(arm.target).or_insert(arms.len())),
            false => arms.len().checked_sub(1),
        };
        match twin.and_then(|twin| arms.get_mut(twin)) {
            Some(Arm {
                tokens: Some(joined), conditions, target, could_be_default, label, ..
            }) if (*target, &*conditions) == (arm.target, &arm.conditions) => {
                joined.add(tokens);
                *could_be_default &= arm.could_be_default;
                *label = label.filter(|&label| arm.label == Some(label));
            }
            _ => arms.push(arm),
        }
    }
    arms.reverse();
    switch.arms = arms;
}

/// Whether the arm tests a condition that makes no difference, as the next arm for its tokens does
/// the same with fewer tests.
fn is_needless<'a>(
    arm: &Arm,
    mut later: impl Iterator<Item = &'a Arm>,
    default: Option<usize>,
) -> bool {
    let does_the_same = |next: &Arm| {
        let has_all =
            |tokens: &TokenSet| arm.tokens.as_ref().is_some_and(|own| own.is_subset(tokens));
        next.target == arm.target
            && next.tokens.as_ref().is_none_or(has_all)
            && next.conditions.iter().all(|condition| arm.conditions.contains(condition))
    };
    arm.choice().is_none()
        && arm.conditions.iter().any(|condition| matches!(condition, Condition::Holds(_)))
        && later.find(|next| next.overlaps(arm)).map_or(default == Some(arm.target), does_the_same)
}

/// Removes the arms for tokens that an earlier switch has ruled out. A default that only reports
/// an error goes too, if it cannot be reached.
pub(super) fn prune(flow: &mut Flow, all: &TokenSet) {
    let known = known_tokens(flow, all, all);
    for (step, mut rest) in flow.steps.iter_mut().zip(known) {
        let Step::Switch(switch) = step else { continue };
        switch.arms.retain_mut(|arm| {
            let Some(tokens) = &mut arm.tokens else { return true };
            *tokens = tokens.intersection(&rest);
            if arm.conditions.is_empty() {
                rest = rest.difference(tokens);
            }
            !tokens.is_empty()
        });
        let is_only_way = matches!(switch.arms[..], [Arm { could_be_default: true, .. }]);
        if rest.is_empty() && !switch.arms.is_empty() && (switch.default.is_some() || is_only_way) {
            switch.default = switch.arms.pop().map(|arm| arm.target);
        }
    }
    compact(flow);
}

/// Makes one arm of those that do the same.
pub(super) fn join_equal_branches(flow: &mut Flow) {
    for index in 0..flow.steps.len() {
        let Step::Switch(_) = flow.steps[index] else { continue };
        let mut distinct: Vec<usize> = Vec::new();
        let mut twins = HashMap::new();
        for target in flow.steps[index].successors().rev() {
            match distinct.iter().find(|&&known| do_the_same(flow, known, target)) {
                Some(&known) => _ = twins.insert(target, known),
                None => distinct.push(target),
            }
        }
        flow.steps[index].redirect(|target| twins.get(&target).copied().unwrap_or(target));
    }
    compact(flow);
}

/// Makes one of a switch and a later one that is equal to it. A loop at the start of a rule has such
/// a pair, since only its first round could share the rule's mark.
pub(super) fn join_equal_switches(flow: &mut Flow) {
    for index in 0..flow.steps.len() {
        let step @ Step::Switch(Switch { default: Some(_), .. }) = &flow.steps[index] else {
            continue;
        };
        if let Some(twin) = (index + 1..flow.steps.len()).find(|&later| flow.steps[later] == *step)
        {
            flow.steps[index] = Step::Do(Op::Jump, twin);
        }
    }
    compact(flow);
}

fn do_the_same(flow: &Flow, one: usize, other: usize) -> bool {
    let (mut pending, mut assumed) = (vec![(one, other)], HashSet::new());
    while let Some((one, other)) = pending.pop() {
        if one == other {
            continue;
        }
        let (steps, twins) = ((&flow.steps[one], &flow.steps[other]), (one, other));
        let is_alike = match steps {
            (Step::Do(one, _), Step::Do(other, _)) => one == other,
            (Step::Switch(one), Step::Switch(other)) => {
                let tests = |arm: &'_ Arm| (arm.tokens.clone(), arm.conditions.clone());
                one.default.is_some() == other.default.is_some()
                    && one.arms.iter().map(tests).eq(other.arms.iter().map(tests))
            }
            _ => false,
        };
        if !is_alike {
            return false;
        } else if assumed.insert(twins) {
            pending.extend(steps.0.successors().zip(steps.1.successors()));
        }
    }
    true
}

/// An arm that only leads to another switch on the same token is replaced by the arms of that.
pub(super) fn flatten_switches(flow: &mut Flow) {
    let sources = reversed(&flow.edges());
    for index in (0..flow.steps.len()).rev() {
        let Step::Switch(switch) = &flow.steps[index] else { continue };
        let inner_arms = |arm: &Arm| {
            let Step::Switch(inner) = &flow.steps[arm.target] else { return None };
            let is_own = sources[arm.target].len() == 1 && arm.conditions.is_empty();
            let mut rest = arm.tokens.clone().filter(|_| is_own && switch.arms.len() > 1)?;
            for inner in inner.arms.iter().filter(|inner| inner.conditions.is_empty()) {
                rest = rest.difference(inner.tokens.as_ref()?);
            }
            let last = Arm { tokens: Some(rest), target: inner.default?, ..arm.clone() };
            let has_tokens =
                |arm: &Arm| arm.tokens.as_ref().is_some_and(|tokens| !tokens.is_empty());
            let arms = inner.arms.iter().cloned().chain(Some(last).filter(has_tokens));
            Some(arms.collect::<Vec<_>>()).filter(|arms| arms.iter().all(has_tokens))
        };
        let arms = switch.arms.iter().flat_map(|arm| inner_arms(arm).unwrap_or(vec![arm.clone()]));
        flow.steps[index] = Step::Switch(Switch::new(arms.collect(), switch.default));
    }
    compact(flow);
}

/// A loop that would begin by closing a node closes it before the loop and at the end of each
/// round instead, so that it can begin with its test.
pub(super) fn rotate_loops(flow: &mut Flow) {
    for head in 0..flow.steps.len() {
        let comes_back = |step: &Step| step.successors().any(|next| next == head);
        if matches!(flow.steps[head], Step::Do(Op::Close(..), _))
            && flow.steps[head..].iter().any(comes_back)
        {
            let copy = flow.push(flow.steps[head].clone());
            flow.steps[head..]
                .iter_mut()
                .for_each(|step| step.redirect(|to| if to == head { copy } else { to }));
        }
    }
    compact(flow);
}

/// After the right operand of a `%right` operator, a call that was made for that very level has
/// nothing left to take. It returns at once, which makes the operand a last call.
pub(super) fn return_after_right_operands(flow: &mut Flow, function: FunctionId) {
    for index in 0..flow.steps.len() {
        let Step::Do(Op::Call(call), next) = flow.steps[index].clone() else { continue };
        let Some((closes, exit)) =
            way_out(flow, next).filter(|_| call.associates_right && call.function == function)
        else {
            continue;
        };
        let conditions = vec![Condition::LevelIs(call.level)];
        let default = Some(flow.push(flow.steps[index].clone()));
        let ops = std::iter::once(Op::Call(call)).chain(closes);
        let target = ops.rfold(exit, |next, op| flow.push(Step::Do(op, next)));
        let arms = vec![Arm { conditions, target, ..Arm::default() }];
        flow.steps[index] = Step::Switch(Switch::new(arms, default));
    }
    compact(flow);
}

/// The closes on the way to the `Return`, if nothing else but operators can come.
fn way_out(flow: &Flow, mut step: usize) -> Option<(Vec<Op>, usize)> {
    let is_operator = |arm: &Arm| matches!(arm.conditions[..], [Condition::LevelAtMost(_), ..]);
    let mut closes = Vec::new();
    loop {
        step = match &flow.steps[step] {
            Step::Do(close @ Op::Close(..), next) => {
                closes.push(close.clone());
                *next
            }
            Step::Switch(switch) if switch.arms.iter().all(is_operator) => switch.default?,
            Step::Return => return Some((closes, step)),
            _ => return None,
        };
    }
}

/// Removes the tests that hold for every level with which the function is called.
pub(super) fn drop_sure_levels(flow: &mut Flow, highest_call: u16) {
    for step in &mut flow.steps {
        let Step::Switch(switch) = step else { continue };
        let mut taken = TokenSet::default();
        switch.arms.retain_mut(|arm| {
            arm.conditions
                .retain(|c| !matches!(c, Condition::LevelAtMost(level) if *level >= highest_call));
            let Some(tokens) = &mut arm.tokens else { return true };
            *tokens = tokens.difference(&taken);
            if arm.conditions.is_empty() {
                taken.add(tokens);
            }
            !tokens.is_empty()
        });
    }
    compact(flow);
}

pub(super) fn drop_unused_marks(flow: &mut Flow) {
    let live = live_marks(flow);
    for step in &mut flow.steps {
        if let Step::Do(op, next) = step
            && op.mark_written().is_some_and(|mark| !live[*next].contains(&mark))
        {
            *op = Op::Jump;
        }
    }
    compact(flow);
}
