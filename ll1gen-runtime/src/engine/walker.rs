//! The table-driven parser. It does what the rule functions would, with its stack on the heap. The
//! interpreter is this. It also takes the input that is too deep for their stack, and panic mode uses it to learn where parsing goes on after an error.

use alloc::vec::Vec;

use super::{Chain, Engine, Mark, OnError, Session, Setup};
use crate::lex::tokens::{END, Lexeme, Situated};
use crate::recogniser::Limit;
use crate::tables::situation::LAST;
use crate::tables::{Op, Place, contains};

/// The state of one function.
#[derive(Clone, Copy, Debug)]
struct Frame {
    /// Whether all calls since the last `Tail` were last calls.
    in_tail: bool,
    depth: u32,
    /// The index of the outermost frame that its choices are shown.
    first_shown: usize,
    /// Where its marks start.
    marks: usize,
    /// Set while it waits at a `Tail` that began a list.
    chain: Option<Chain>,
}

/// Decides an `Op::Choose`, as [`Engine::chooses`] does.
type Choose<'c, 't> = &'c mut dyn FnMut(&mut Engine<'t>, Place, &[Place]) -> bool;

/// Without `BUILDS_TREE` it passes over the operations on nodes, whose code is then not linked.
pub(crate) struct Walker<'t, const BUILDS_TREE: bool> {
    pub engine: Engine<'t>,
    /// The running function is last. Empty once the start rule has returned.
    frames: Vec<Frame>,
    /// Where each frame goes on.
    pub places: Vec<Place>,
    /// The sync set of each frame.
    sync: Vec<u64>,
    marks: Vec<Mark>,
    /// The function and level of the tail call that waits for its callers to return.
    waiting: Option<(u16, u16, Chain)>,
    /// The level of the next call.
    call_level: u16,
}

impl<'t> Walker<'t, false> {
    /// A walker that goes through errors as the rule functions do in panic mode.
    pub fn in_panic_mode(setup: Setup<'t>, tokens: &[Lexeme], situations: Vec<Situated>) -> Self {
        let mut session = Session::default();
        session.situations = situations;
        Walker::new(Engine::new(setup, session, tokens.to_vec(), None, OnError::Panic))
    }
}

impl<'t, const BUILDS_TREE: bool> Walker<'t, BUILDS_TREE> {
    pub fn new(engine: Engine<'t>) -> Self {
        let mut sync = alloc::vec![0; engine.tables.set_words()];
        sync[0] = 1 << END;
        let (frames, places, marks) = Default::default();
        let mut walker =
            Walker { engine, frames, places, sync, marks, waiting: None, call_level: 0 };
        walker.enter(walker.engine.start, &[], 0, false);
        walker
    }

    pub fn run(mut self) -> Engine<'t> {
        while self.take_token(&mut Engine::chooses) {}
        self.engine
    }

    /// Runs until it has taken a token, which is then the one before `engine.end`, or has finished.
    pub fn take_token(&mut self, choose: Choose<'_, 't>) -> bool {
        while let Some(&frame) = self.frames.last() {
            if self.step(frame, choose) {
                return true;
            }
        }
        false
    }

    /// The token that `take_token` took.
    pub fn last_taken(&self) -> usize {
        self.engine.end - 1
    }

    /// What the token that `take_token` took tells of the situation of the next.
    pub fn last_situation(&self) -> u16 {
        self.engine.situation(0) & LAST
    }

    /// Whether the step took a token.
    fn step(&mut self, frame: Frame, choose: Choose<'_, 't>) -> bool {
        let tables = self.engine.tables;
        let op = self.next_action(frame, choose);
        let sync = &self.sync[self.sync.len() - tables.set_words()..];
        let slot = |mark: u32| frame.marks + mark as usize;
        match op {
            Op::Expect { token, accepts } => {
                let accepts = tables.set(accepts);
                return self.engine.eat_as(token, accepts)
                    || self.engine.expect_failed(token, accepts, sync);
            }
            Op::ExpectEnd => self.engine.expect_end(sync),
            Op::ExpectTouch => self.engine.expect_touch(),
            Op::Refuse => self.engine.require(false),
            Op::Recover { follow } => self.with_sync(follow, Engine::recover),
            Op::Resync { wanted } => {
                let kind = self.engine.kind();
                if !contains(sync, kind) && !contains(tables.set(wanted), kind) {
                    self.with_sync(wanted, Engine::resync);
                }
            }
            Op::WithLevel { level } => self.call_level = level,
            Op::Call { function, follow } => {
                self.enter(function, tables.set(follow), frame.depth, false);
            }
            Op::CallAlone { function, follow } => {
                self.enter(function, tables.set(follow), frame.depth, false);
                self.running().first_shown = self.frames.len() - 1;
            }
            Op::LastCall { function } => self.enter(function, &[], frame.depth, frame.in_tail),
            Op::Tail { .. } if self.engine.ends_list() => self.call_level = 0,
            Op::Tail { function } if frame.in_tail => {
                let level = core::mem::take(&mut self.call_level);
                self.waiting = Some((function, level, self.engine.begin_unwinding()));
            }
            Op::Tail { function } => {
                self.running().chain = Some(self.engine.chain());
                self.enter(function, &[], frame.depth, true);
            }
            Op::Nest if frame.depth >= self.engine.nesting_limit => {
                self.engine.give_up(Limit::TooDeep, self.engine.pos);
                self.leave(frame);
            }
            Op::Nest => self.running().depth += 1,
            Op::Return => self.leave(frame),
            _ if !BUILDS_TREE => {}
            Op::Open { mark } => self.marks[slot(mark)] = self.engine.open(),
            Op::Close { rule, mark } => self.engine.close(self.marks[slot(mark)], rule, false),
            Op::Collapse { rule, mark } => self.engine.close(self.marks[slot(mark)], rule, true),
            Op::Mistake { message, mark } => self.engine.mistake(self.marks[slot(mark)], message),
            // A chain is one number, so it borrows a mark's place.
            Op::Chain { mark } => self.marks[slot(mark)].nodes = self.engine.chain().0,
            Op::Defer { rule, mark } => self.engine.defer(self.marks[slot(mark)], rule, false),
            Op::DeferCollapse { rule, mark } => {
                self.engine.defer(self.marks[slot(mark)], rule, true)
            }
            Op::CloseChain { mark } => self.engine.close_chain(Chain(self.marks[slot(mark)].nodes)),
            Op::Rewind { mark } => self.engine.rewind(self.marks[slot(mark)]),
            Op::Resume => self.engine.resume(),
            Op::Rename { token } => self.engine.rename(token),
            Op::Jump | Op::Mistaken | Op::Choose | Op::IfTouching | Op::IfSituation { .. } => {}
            Op::IfAt { .. } | Op::IfLevelAtMost { .. } | Op::IfLevelIs { .. } => {}
        }
        false
    }

    /// Follows the tests and jumps to an operation that does something, and moves past that.
    #[inline]
    fn next_action(&mut self, frame: Frame, choose: Choose<'_, 't>) -> Op {
        let (place, callers) = self.places.split_last_mut().expect("a function is running");
        let (engine, callers) = (&mut self.engine, &callers[frame.first_shown..]);
        loop {
            let (op, next) = engine.tables.op(place.at);
            let holds = engine.holds(op, *place, |engine| choose(engine, *place, callers));
            let Some(holds) = holds.or((op == Op::Jump).then_some(true)) else {
                place.at = next;
                return op;
            };
            place.at = if holds { next } else { place.at + 1 };
        }
    }

    fn running(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function is running")
    }

    fn enter(&mut self, function: u16, follow: &[u64], depth: u32, in_tail: bool) {
        let function = self.engine.tables.function(function);
        self.push_sync(follow);
        let (level, marks) = (core::mem::take(&mut self.call_level), self.marks.len());
        if BUILDS_TREE {
            self.marks.resize(marks + function.marks as usize, Mark::default());
        }
        self.places.push(Place { at: function.entry, level });
        let first_shown = self.frames.last().map_or(0, |caller| caller.first_shown);
        self.frames.push(Frame { in_tail, depth, first_shown, marks, chain: None });
    }

    /// Pushes the union of the present sync set and `follow`, and returns where that begins.
    fn push_sync(&mut self, follow: &[u64]) -> usize {
        let (start, words) = (self.sync.len(), self.engine.tables.set_words());
        for word in 0..words {
            self.sync.push(self.sync[start - words + word] | follow.get(word).unwrap_or(&0));
        }
        start
    }

    /// Has the engine skip to a token of the sync set, or of the set with this index.
    fn with_sync(&mut self, set: u32, skip: fn(&mut Engine<'t>, &[u64])) {
        let start = self.push_sync(self.engine.tables.set(set));
        skip(&mut self.engine, &self.sync[start..]);
        self.sync.truncate(start);
    }

    fn leave(&mut self, frame: Frame) {
        self.frames.pop();
        self.places.pop();
        self.marks.truncate(frame.marks);
        self.sync.truncate(self.sync.len() - self.engine.tables.set_words());
        let Some(&Frame { chain: Some(chain), depth, .. }) = self.frames.last() else { return };
        if let Some((function, level, since)) = self.waiting.take() {
            self.engine.end_unwinding(since);
            self.call_level = level;
            self.enter(function, &[], depth, true);
        } else {
            self.running().chain = None;
            if BUILDS_TREE {
                self.engine.close_chain(chain);
            }
        }
    }
}
