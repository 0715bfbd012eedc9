//! Turning pending actions into steps, as soon as all threads agree on them.

use crate::rewrite::flow::{MarkId, Op};
use crate::rewrite::thread::{Action, Mark, Pending, Thread};

/// Does what can be done now, and returns the steps for that; none if the threads must wait.
pub(super) fn settle(threads: &mut [Thread]) -> Vec<Op> {
    // A mark does the other threads no harm, so it need not wait for them.
    for action in [Action::Open, Action::Chain] {
        let head = Pending { action, at: None };
        if threads.iter().any(|thread| thread.pending.first() == Some(&head)) {
            return vec![perform(threads, head)];
        }
    }
    let Some(head) = common_head(threads) else { return Vec::new() };
    if head.at.is_none() {
        return vec![perform(threads, head)];
    }
    // A rewind shifts the nodes after it, so the marks that were set meanwhile serve only once.
    let late = |thread: &Thread| thread.pending.iter().take_while(|p| p.at.is_some()).count();
    let overdue = &threads[0].pending[..late(&threads[0])];
    if threads.iter().any(|thread| &thread.pending[..late(thread)] != overdue) {
        return Vec::new();
    }
    let (mut ops, mut rewound) = (Vec::new(), None);
    for _ in 0..overdue.len() {
        let head = threads[0].pending[0];
        if head.at != rewound && !matches!(head.action, Action::Chain | Action::Defer(..)) {
            rewound = head.at;
            ops.extend(head.at.map(Op::Rewind));
        }
        ops.push(perform(threads, head));
    }
    ops.extend(rewound.map(|_| Op::Resume));
    ops
}

/// The action that every thread wants first.
pub(super) fn common_head(threads: &[Thread]) -> Option<Pending> {
    let head = threads[0].pending.first()?;
    threads.iter().all(|thread| thread.pending.first() == Some(head)).then_some(*head)
}

/// Before a token or a call, notes the place for the actions that still wait.
pub(super) fn note_place(threads: &mut [Thread]) -> Option<Op> {
    let waits_here = |thread: &Thread| thread.pending.last().is_some_and(|last| last.at.is_none());
    if !threads.iter().any(waits_here) {
        return None;
    }
    let mark = unused_mark(threads);
    for pending in threads.iter_mut().flat_map(|thread| &mut thread.pending) {
        pending.at.get_or_insert(mark);
    }
    Some(Op::Open(mark))
}

fn perform(threads: &mut [Thread], head: Pending) -> Op {
    let new = unused_mark(threads);
    let owners = threads.iter_mut().filter(|thread| thread.pending.first() == Some(&head));
    for thread in owners {
        thread.settle_first(new);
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
fn unused_mark(threads: &mut [Thread]) -> MarkId {
    let mut live = Vec::new();
    for thread in threads.iter_mut() {
        thread.add_live_marks(&mut live);
    }
    (0..).map(MarkId).find(|mark| !live.contains(mark)).expect("there is always a higher one")
}
