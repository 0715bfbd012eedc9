//! Runs the tables as the rule functions would run, a token at a time and with its stack on the heap.

use alloc::vec::Vec;

use super::{Chain, Engine, Mark};
use crate::lex::tokens::END;
use crate::tables::{Op, contains};

/// The state of one function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The operation that it takes next.
    pub next: u32,
    /// The loosest operator that it may take.
    pub level: u16,
    /// All calls since the last `Tail` were last calls.
    in_tail: bool,
    depth: u32,
    /// Where its marks start.
    marks: usize,
    /// Set while it waits at a `Tail` that began a list.
    chain: Option<Chain>,
}

pub(crate) struct Walker<'t> {
    pub engine: Engine<'t>,
    /// The running function is last. Empty once the start rule has returned.
    pub frames: Vec<Frame>,
    /// The sync set of each frame.
    sync: Vec<u64>,
    marks: Vec<Mark>,
    /// The function and level of the tail call that waits for its callers to return.
    waiting: Option<(u16, u16, Chain)>,
    /// The level of the next call.
    call_level: u16,
}

impl<'t> Walker<'t> {
    pub fn new(engine: Engine<'t>, function: u16) -> Self {
        let mut sync = alloc::vec![0; engine.tables.set_words()];
        sync[0] = 1 << END;
        let (frames, marks) = (Vec::new(), Vec::new());
        let mut walker = Walker { engine, frames, sync, marks, waiting: None, call_level: 0 };
        walker.enter(function, &[], 0, false);
        walker
    }

    pub fn run(mut self) -> Engine<'t> {
        while self.take_token() {}
        self.engine
    }

    /// Runs until it has taken a token, which is then the one before `engine.end`, or has finished.
    pub fn take_token(&mut self) -> bool {
        while let Some(&frame) = self.frames.last() {
            if self.step(frame) {
                return true;
            }
        }
        false
    }

    /// The token that `take_token` took.
    pub fn last_taken(&self) -> usize {
        self.engine.end - 1
    }

    /// Whether the step took a token.
    fn step(&mut self, frame: Frame) -> bool {
        let tables = self.engine.tables;
        let (op, next) = self.next_action(frame);
        self.running().next = next;
        let sync = &self.sync[self.sync.len() - tables.set_words()..];
        let with =
            |set| -> Vec<u64> { sync.iter().zip(tables.set(set)).map(|(a, b)| a | b).collect() };
        match op {
            Op::Expect { token, accepts } => {
                let accepts = tables.set(accepts);
                return self.engine.eat_as(token, accepts)
                    || self.engine.expect_failed(token, accepts, sync);
            }
            Op::Recover { follow } => self.engine.recover(&with(follow)),
            Op::Resync { wanted } => {
                let kind = self.engine.kind();
                if !contains(sync, kind) && !contains(tables.set(wanted), kind) {
                    self.engine.resync(&with(wanted));
                }
            }
            Op::WithLevel { level } => self.call_level = level,
            Op::Call { function, follow } => {
                self.enter(function, tables.set(follow), frame.depth, false);
            }
            Op::LastCall { function } => self.enter(function, &[], frame.depth, frame.in_tail),
            Op::Tail { function } if frame.in_tail => {
                let level = core::mem::take(&mut self.call_level);
                self.waiting = Some((function, level, self.engine.begin_unwinding()));
            }
            Op::Tail { function } => {
                self.running().chain = Some(self.engine.chain());
                self.enter(function, &[], frame.depth, true);
            }
            Op::Nest if frame.depth >= self.engine.nesting_limit => {
                self.engine.nested_too_deeply();
                self.leave(frame);
            }
            Op::Nest => self.running().depth += 1,
            Op::Return => self.leave(frame),
            _ => self.build(op, frame.marks),
        }
        false
    }

    /// Follows the tests and jumps to an operation that does something, and the step after that.
    #[inline]
    fn next_action(&self, frame: Frame) -> (Op, u32) {
        let (tables, mut here) = (self.engine.tables, frame.next);
        let ignores_marks = !self.engine.builds_tree() && tables.mistakes.is_empty();
        loop {
            let (op, next) = tables.op(here);
            let holds = match op {
                Op::IfAt { ahead: 0, set } => contains(tables.set(set), self.engine.kind()),
                Op::IfAt { ahead, set } => contains(tables.set(set), self.engine.nth(ahead.into())),
                Op::IfLevelAtMost { level } => frame.level <= level,
                Op::IfLevelIs { level } => frame.level == level,
                Op::Jump | Op::Mistaken => true,
                Op::Open { .. } | Op::Close { .. } | Op::Collapse { .. } if ignores_marks => true,
                Op::Rewind { .. } | Op::Resume if ignores_marks => true,
                _ => return (op, next),
            };
            here = if holds { next } else { here + 1 };
        }
    }

    fn build(&mut self, op: Op, marks: usize) {
        let (engine, marks) = (&mut self.engine, &mut self.marks[marks..]);
        match op {
            Op::Open { mark } => marks[mark as usize] = engine.open(),
            Op::Close { rule, mark } => engine.close(marks[mark as usize], rule, false),
            Op::Collapse { rule, mark } => engine.close(marks[mark as usize], rule, true),
            Op::Mistake { message, mark } => engine.mistake(marks[mark as usize], message),
            // A chain is one number, so it borrows a mark's place.
            Op::Chain { mark } => marks[mark as usize].nodes = engine.chain().0,
            Op::Defer { rule, mark } => engine.defer(marks[mark as usize], rule, false),
            Op::DeferCollapse { rule, mark } => engine.defer(marks[mark as usize], rule, true),
            Op::CloseChain { mark } => engine.close_chain(Chain(marks[mark as usize].nodes)),
            Op::Rewind { mark } => engine.rewind(marks[mark as usize]),
            Op::Resume => engine.resume(),
            Op::Rename { token } => engine.rename(token),
            _ => {}
        }
    }

    fn running(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is running")
    }

    fn enter(&mut self, function: u16, follow: &[u64], depth: u32, in_tail: bool) {
        let function = self.engine.tables.function(function);
        let callers_end = self.sync.len();
        let words = self.engine.tables.set_words();
        for word in 0..words {
            self.sync.push(self.sync[callers_end - words + word] | follow.get(word).unwrap_or(&0));
        }
        let (level, marks) = (core::mem::take(&mut self.call_level), self.marks.len());
        self.marks.resize(marks + function.marks as usize, Mark::default());
        self.frames.push(Frame { next: function.entry, level, in_tail, depth, marks, chain: None });
    }

    fn leave(&mut self, frame: Frame) {
        self.frames.pop();
        self.marks.truncate(frame.marks);
        self.sync.truncate(self.sync.len() - self.engine.tables.set_words());
        let Some(&Frame { chain: Some(chain), depth, .. }) = self.frames.last() else { return };
        if let Some((function, level, since)) = self.waiting.take() {
            self.engine.end_unwinding(since);
            self.call_level = level;
            self.enter(function, &[], depth, true);
        } else {
            self.running().chain = None;
            self.engine.close_chain(chain);
        }
    }
}
