//! Turning pending actions into steps, as soon as all configurations agree on them.

use super::config::{Action, Config, Mark, Pending};
use crate::flow::{MarkId, Op};

/// Does what can be done now, and returns the steps for that; none if the configurations must wait.
pub(super) fn settle(configs: &mut [Config]) -> Vec<Op> {
    // A mark does the other configurations no harm, so it need not wait for them.
    for action in [Action::Open, Action::Chain] {
        let head = Pending { action, at: None };
        if configs.iter().any(|config| config.pending.first() == Some(&head)) {
            return vec![perform(configs, head)];
        }
    }
    let Some(head) = common_head(configs) else { return Vec::new() };
    if head.at.is_none() {
        return vec![perform(configs, head)];
    }
    // A rewind shifts the nodes after it, so the marks that were set meanwhile serve only once.
    let late = |config: &Config| config.pending.iter().take_while(|p| p.at.is_some()).count();
    let overdue = &configs[0].pending[..late(&configs[0])];
    if configs.iter().any(|config| &config.pending[..late(config)] != overdue) {
        return Vec::new();
    }
    let (mut ops, mut rewound) = (Vec::new(), None);
    for _ in 0..overdue.len() {
        let head = configs[0].pending[0];
        if head.at != rewound && !matches!(head.action, Action::Chain | Action::Defer(..)) {
            rewound = head.at;
            ops.extend(head.at.map(Op::Rewind));
        }
        ops.push(perform(configs, head));
    }
    ops.extend(rewound.map(|_| Op::Resume));
    ops
}

/// The action that every configuration wants first.
pub(super) fn common_head(configs: &[Config]) -> Option<Pending> {
    let head = configs[0].pending.first()?;
    configs.iter().all(|config| config.pending.first() == Some(head)).then_some(*head)
}

/// Before a token or a call, notes the place for the actions that still wait.
pub(super) fn note_place(configs: &mut [Config]) -> Option<Op> {
    let waits_here = |config: &Config| config.pending.last().is_some_and(|last| last.at.is_none());
    if !configs.iter().any(waits_here) {
        return None;
    }
    let mark = unused_mark(configs);
    for pending in configs.iter_mut().flat_map(|config| &mut config.pending) {
        pending.at.get_or_insert(mark);
    }
    Some(Op::Open(mark))
}

fn perform(configs: &mut [Config], head: Pending) -> Op {
    let new = unused_mark(configs);
    let owners = configs.iter_mut().filter(|config| config.pending.first() == Some(&head));
    for config in owners {
        config.settle_first(new);
    }
    let set = |mark| match mark {
        Mark::Set(mark) => mark,
        Mark::Promised(_) => unreachable!("no action comes before the first"),
    };
    match head.action {
        Action::Open => Op::Open(new),
        Action::Chain => Op::Chain(new),
        Action::Close(mark, rule) => Op::Close(set(mark), rule),
        Action::Mistake(mark, message) => Op::Mistake(set(mark), message),
        Action::Defer(mark, rule) => Op::Defer(set(mark), rule),
        Action::CloseChain(mark) => Op::CloseChain(set(mark)),
        Action::Rename(name) => Op::Rename(name),
    }
}

/// The lowest one, so that a loop comes back to a state that it has been in.
fn unused_mark(configs: &mut [Config]) -> MarkId {
    let mut live = Vec::new();
    for config in configs.iter_mut() {
        config.add_live_marks(&mut live);
    }
    (0..).map(MarkId).find(|mark| !live.contains(mark)).expect("there is always a higher one")
}
