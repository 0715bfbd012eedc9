//! A recogniser that runs on from a walker's state without changing it.

use alloc::vec::Vec;

use crate::engine::Frame;
use crate::lex::tokens::{END, Lexeme};
use crate::tables::{Op, Tables, contains};

/// The walker's stack, which all scouts share.
#[derive(Clone, Copy)]
pub(super) struct Stack<'a> {
    pub tables: &'a Tables,
    pub frames: &'a [Frame],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    next: u32,
    level: u16,
}

/// Two scouts that are equal accept the same rest of the input.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scout {
    place: Place,
    /// How many of the walker's frames it has not returned to yet.
    shared: usize,
    /// The calls that it has made on top of those.
    own: Vec<Place>,
}

/// What a scout notices on its way to a token.
pub(super) trait Observer {
    /// Whether a guard finds a token of `set` this far ahead.
    fn sees(&mut self, ahead: usize, set: &[u64]) -> bool;

    /// The token is found to be in `set`, or not to be.
    fn tested(&mut self, _set: &[u64], _holds: bool) {}

    /// A function is entered with this many frames below it.
    fn entered(&mut self, _function: u16, _depth: usize) {}

    /// A function returns, and leaves this many frames below its caller.
    fn returned(&mut self, _depth: usize) {}

    fn mistaken(&mut self) {}
}

/// Guards see these kinds: the ones after the current token.
pub(super) struct Ahead<I>(pub I);

impl<I: Iterator<Item = u16> + Clone> Observer for Ahead<I> {
    fn sees(&mut self, ahead: usize, set: &[u64]) -> bool {
        contains(set, self.0.clone().nth(ahead - 1).unwrap_or(END))
    }
}

impl Scout {
    pub fn new(stack: Stack) -> Scout {
        let shared = stack.frames.len() - 1;
        let Frame { next, level, .. } = stack.frames[shared];
        Scout { place: Place { next, level }, shared, own: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.shared + self.own.len()
    }

    /// Takes the first of `tokens`.
    pub fn take_from(&mut self, stack: Stack, tokens: &[Lexeme]) -> bool {
        self.take(stack, tokens[0].kind, &mut Ahead(tokens[1..].iter().map(|token| token.kind)))
    }

    /// Whether a token of this kind can come next. If not, the scout is of no more use.
    pub fn take(&mut self, stack: Stack, kind: u16, observer: &mut impl Observer) -> bool {
        let (tables, mut call_level) = (stack.tables, 0);
        loop {
            let Place { next: here, level: own_level } = self.place;
            let (op, next) = tables.op(here);
            let holds = match op {
                Op::IfAt { ahead: 0, set } | Op::Expect { accepts: set, .. } => {
                    let holds = contains(tables.set(set), kind);
                    observer.tested(tables.set(set), holds);
                    holds
                }
                Op::IfAt { ahead, set } => observer.sees(ahead.into(), tables.set(set)),
                Op::IfLevelAtMost { level } => own_level <= level,
                Op::IfLevelIs { level } => own_level == level,
                _ => true,
            };
            self.place.next = if holds { next } else { here + 1 };
            match op {
                Op::Expect { .. } => return holds,
                Op::Recover { .. } => return false,
                Op::Mistaken => observer.mistaken(),
                Op::WithLevel { level } => call_level = level,
                Op::Call { function, .. } | Op::LastCall { function } | Op::Tail { function } => {
                    if let Op::Call { .. } = op {
                        self.own.push(self.place);
                    }
                    observer.entered(function, self.depth());
                    let level = core::mem::take(&mut call_level);
                    self.place = Place { next: tables.function(function).entry, level };
                }
                Op::Return if self.depth() == 0 => {
                    observer.tested(&[1 << END], kind == END);
                    return kind == END;
                }
                Op::Return => {
                    self.leave(stack);
                    observer.returned(self.depth());
                }
                _ => {}
            }
        }
    }

    /// Goes on to the next step that depends on the input, so that scouts that are alike are equal.
    pub fn settle(&mut self, stack: Stack) {
        loop {
            match stack.tables.op(self.place.next) {
                (Op::Return, _) if self.depth() > 0 => self.leave(stack),
                (Op::Jump | Op::Open { .. } | Op::Close { .. } | Op::Collapse { .. }, next) => {
                    self.place.next = next;
                }
                _ => return,
            }
        }
    }

    fn leave(&mut self, stack: Stack) {
        self.place = self.own.pop().unwrap_or_else(|| {
            self.shared -= 1;
            let Frame { next, level, .. } = stack.frames[self.shared];
            Place { next, level }
        });
    }
}
