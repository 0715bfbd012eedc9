//! A Pike VM with calls, for patterns in which the order of the choices counts: those with lazy
//! loops, recursion or groups.
//!
//! The generator turns the machine's states into those of the DFA. During a parse it runs only for
//! a token that nests deeply, and for the groups of a delimiter.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::Range;

use crate::collections::{Stack, StackPool};

/// An ambiguous pattern that nests has a thread for each depth. Only so many of the best go on.
const MAX_NESTED_THREADS: usize = 256;
/// One step follows no more nested threads than this, however deep a stack they could unwind.
const MAX_VISITS: usize = 4096;

/// One step of a pattern. Unless it names others, the next one follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction {
    /// Takes a character within these of the program's ranges.
    Take(u32, u32),
    /// Goes both ways, and prefers the first.
    Fork(u32, u32),
    Jump(u32),
    Call(u32),
    /// With no call to return from, the pattern has matched.
    Return,
    /// Goes on only at the end of the input.
    End,
    /// A lazy loop begins. A match through it ends the less preferred ways through it.
    Lazy,
    /// A lazy loop as ANTLR has it: any match ends the less preferred ways through it.
    Yielding,
    /// The group with this number begins or ends.
    Group(u8),
    /// Goes on only where the condition with this number holds.
    Test(u16),
}

/// The code of some patterns, each known by the index of its first instruction.
#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    code: &'a [Instruction],
    ranges: &'a [(char, char)],
}

/// One way to have read the text so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    at: u32,
    returns: Stack,
    /// The first lazy loop that it came to.
    lazy: Option<u32>,
}

/// A state of the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Threads {
    /// Best first. Each waits for a character or for the end.
    waiting: Vec<Thread>,
    has_matched: bool,
}

impl Threads {
    pub fn has_matched(&self) -> bool {
        self.has_matched
    }

    pub fn can_go_on(&self) -> bool {
        !self.waiting.is_empty()
    }
}

/// Tells whether a condition holds at the place that the machine has come to.
type Holds<'h> = &'h mut dyn FnMut(u16) -> bool;

#[derive(Debug)]
pub struct Machine<'a> {
    program: Program<'a>,
    returns: StackPool<u32>,
    /// How many steps its threads have taken.
    pub work: usize,
}

impl<'a> Program<'a> {
    pub const EMPTY: Program<'a> = Program::new(&[], &[]);

    /// The ranges of each [`Instruction::Take`] are sorted and inclusive.
    pub const fn new(code: &'a [Instruction], ranges: &'a [(char, char)]) -> Program<'a> {
        Program { code, ranges }
    }

    fn takes(&self, at: u32, c: char) -> bool {
        let Instruction::Take(from, to) = self.code[at as usize] else { return false };
        let ranges = &self.ranges[from as usize..to as usize];
        ranges.get(ranges.partition_point(|range| range.1 < c)).is_some_and(|range| range.0 <= c)
    }

    /// Where a group lies in the preferred match of all of `text`, by a pattern with no calls.
    pub(crate) fn group(&self, entry: u32, text: &str, number: u8) -> Range<usize> {
        let mut seen = BTreeSet::new();
        // A path keeps the last two boundaries of the group that it has passed, which are those of
        // its last use.
        let mut pending = alloc::vec![(entry, 0, 0..0)];
        while let Some((at, offset, group)) = pending.pop() {
            match self.code[at as usize] {
                Instruction::Fork(..) if !seen.insert((at, offset)) => {}
                Instruction::Fork(first, second) => {
                    pending.extend([(second, offset, group.clone()), (first, offset, group)]);
                }
                Instruction::Take(..) => {
                    let taken = text[offset..].chars().next().filter(|&c| self.takes(at, c));
                    pending.extend(taken.map(|c| (at + 1, offset + c.len_utf8(), group)));
                }
                Instruction::Jump(to) => pending.push((to, offset, group)),
                Instruction::Group(which) if which == number => {
                    pending.push((at + 1, offset, group.end..offset));
                }
                Instruction::Return if offset == text.len() => return group,
                Instruction::Group(_)
                | Instruction::Test(_)
                | Instruction::Lazy
                | Instruction::Yielding => {
                    pending.push((at + 1, offset, group));
                }
                Instruction::Return | Instruction::Call(_) | Instruction::End => {}
            }
        }
        0..0
    }
}

impl<'a> Machine<'a> {
    /// No pattern of `program` may call itself before it has taken a character.
    pub fn new(program: Program<'a>) -> Machine<'a> {
        Machine { program, returns: StackPool::default(), work: 0 }
    }

    pub fn start(&mut self, entry: u32, holds: Holds<'_>) -> Threads {
        self.advance(
            alloc::vec![Thread { at: entry, returns: Stack::default(), lazy: None }],
            false,
            holds,
        )
    }

    pub fn step(&mut self, threads: &Threads, c: char, holds: Holds<'_>) -> Threads {
        let taking = threads.waiting.iter().rev().filter(|thread| self.program.takes(thread.at, c));
        self.advance(
            taking.map(|&thread| Thread { at: thread.at + 1, ..thread }).collect(),
            false,
            holds,
        )
    }

    /// Whether the pattern matches by way of the end of the input.
    pub fn matches_at_end(&mut self, threads: &Threads, holds: Holds<'_>) -> bool {
        let is_end = |thread: &&Thread| self.program.code[thread.at as usize] == Instruction::End;
        self.advance(threads.waiting.iter().rev().filter(is_end).copied().collect(), true, holds)
            .has_matched
    }

    /// Whether `c` is taken within a call that lies within another.
    pub fn goes_deep(&self, threads: &Threads, c: char) -> bool {
        let is_deep = |stack| self.returns.pop(stack).is_some_and(|(_, below)| !below.is_empty());
        threads.waiting.iter().any(|it| is_deep(it.returns) && self.program.takes(it.at, c))
    }

    /// Moves each of `pending`, the best of which is last, as far as it gets without a character.
    fn advance(&mut self, mut pending: Vec<Thread>, is_at_end: bool, holds: Holds<'_>) -> Threads {
        let mut threads = Threads::default();
        let (mut seen, mut finished_loops, mut nested) = (BTreeSet::new(), Vec::new(), 0);
        while let Some(thread) = pending.pop() {
            self.work += 1;
            let gives_way = |lazy: u32| match self.program.code[lazy as usize] {
                Instruction::Yielding => threads.has_matched,
                _ => finished_loops.contains(&lazy),
            };
            let is_one_too_many = seen.len() > MAX_VISITS && !thread.returns.is_empty();
            if is_one_too_many || thread.lazy.is_some_and(gives_way) || !seen.insert(thread) {
                continue;
            }
            let to = |at| Thread { at, ..thread };
            let next = to(thread.at + 1);
            match self.program.code[thread.at as usize] {
                Instruction::End if is_at_end => pending.push(next),
                Instruction::Take(..) | Instruction::End => {
                    nested += usize::from(!thread.returns.is_empty());
                    if thread.returns.is_empty() || nested <= MAX_NESTED_THREADS {
                        threads.waiting.push(thread);
                    }
                }
                Instruction::Fork(first, second) => pending.extend([to(second), to(first)]),
                Instruction::Jump(at) => pending.push(to(at)),
                Instruction::Call(at) => {
                    let returns = self.returns.push(thread.returns, next.at);
                    pending.push(Thread { at, returns, ..thread });
                }
                Instruction::Return => match self.returns.pop(thread.returns) {
                    Some((at, returns)) => pending.push(Thread { at, returns, ..thread }),
                    None => {
                        threads.has_matched = true;
                        finished_loops.extend(thread.lazy);
                    }
                },
                Instruction::Lazy | Instruction::Yielding => {
                    pending.push(Thread { lazy: thread.lazy.or(Some(thread.at)), ..next });
                }
                Instruction::Group(_) => pending.push(next),
                Instruction::Test(condition) => pending.extend(holds(condition).then_some(next)),
            }
        }
        threads
    }
}
