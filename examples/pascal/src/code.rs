//! The instructions of a stack machine, which the checker emits as it goes.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

/// How many cells the stack may hold, and so how large a variable may be.
pub const MAX_CELLS: usize = 1 << 26;

#[derive(Clone, Copy)]
pub struct Label(usize);

pub enum Op {
    Push(i32),
    PushString(Vec<i32>),
    /// Pushes this many zeros.
    Reserve(usize),
    /// Pushes an address in the frame that is `up` routines further out.
    Address {
        up: usize,
        offset: usize,
    },
    /// Turns an array's address and an index into an element's address.
    Index {
        range: RangeInclusive<i32>,
        size: usize,
    },
    /// Turns an address into the value of this size there.
    Load(usize),
    /// Takes an address and a value of this size.
    Store(usize),
    /// Fails unless the top cell is in the range.
    Check(RangeInclusive<i32>),
    /// Combines two cells. There is no result on overflow.
    Binary(fn(i32, i32) -> Option<i32>),
    Unary(fn(i32) -> Option<i32>),
    /// Fails unless the top cell is a divisor for `div`, or with `true` for `mod`.
    CheckDivisor(bool),
    Compare {
        size: usize,
        holds: fn(Ordering) -> bool,
    },
    Jump(Label),
    JumpUnless(Label),
    /// Jumps and keeps the top cell if it has this value, and otherwise drops it.
    Shortcut(i32, Label),
    Case(HashMap<i32, Label>),
    /// Starts a loop from its variable's address and its first and last values, which stay.
    For {
        step: i32,
        range: RangeInclusive<i32>,
        exit: Label,
    },
    Next {
        step: i32,
        body: Label,
    },
    /// The top `size` cells, room for the result and then the arguments, begin the new frame.
    Call {
        entry: Label,
        up: usize,
        size: usize,
    },
    /// Drops the frame, but for a result of this size.
    Return(usize),
    /// Each takes a value and a width.
    WriteInteger,
    WriteBoolean,
    WriteChars(usize),
    WriteLine,
    ReadInteger,
    ReadChar,
    ReadLine,
    Eof,
    Eoln,
}

#[derive(Default)]
pub struct Code {
    /// Each with the place to blame if it fails.
    pub ops: Vec<(Op, Range<usize>)>,
    labels: Vec<usize>,
}

impl Code {
    pub fn emit(&mut self, op: Op, span: Range<usize>) {
        self.ops.push((op, span));
    }

    /// A label at the next instruction, until it is placed elsewhere.
    pub fn label(&mut self) -> Label {
        self.labels.push(self.ops.len());
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = self.ops.len();
    }

    pub fn target(&self, label: Label) -> usize {
        self.labels[label.0]
    }
}
