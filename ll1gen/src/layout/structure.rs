//! From a function's graph to nested statements.
//!
//! A step with one predecessor stands where it is reached. One where ways meet stands after its
//! immediate dominator, or after the loop that it leads out of. A jump that does not simply fall
//! through becomes `break`, `continue` or `return`.

use std::collections::BTreeSet;

use super::branches::{branches, targets};
use super::graph::{dominators, region};
use crate::analysis::graph::reversed;
use crate::flow::{Flow, Op, Step};

/// The printer recurses, and so does the compiler.
const MOST_NESTING: usize = 160;

pub(crate) type Block = Vec<Statement>;

/// Each number is a step of the function's flow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    Do(usize),
    Switch {
        step: usize,
        branches: Vec<Branch>,
        default: Block,
    },
    Loop {
        head: usize,
        body: Block,
    },
    /// A block that is left by `Break(Label::Block(next))`.
    Labelled {
        next: usize,
        body: Block,
    },
    Break(Label),
    Continue(usize),
    Return,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    /// It is taken if any of these arms of its switch fits.
    pub arms: Vec<usize>,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Label {
    Loop(usize),
    Block(usize),
}

pub(super) struct Structure {
    pub body: Block,
    /// The edges that break out of a labelled block.
    pub breaks: Vec<(usize, usize)>,
}

impl Structure {
    pub fn labelled_blocks(&self) -> usize {
        self.breaks.iter().map(|&(_, to)| to).collect::<BTreeSet<_>>().len()
    }
}

/// The flow is compact, and its loops have one entry each. `None` if it nests too deeply.
pub(super) fn structure(flow: &Flow) -> Option<Structure> {
    let mut writer = Writer::new(flow);
    let mut body = Block::new();
    writer.place(0, writer.exit, &mut body)?;
    Some(Structure { body, breaks: writer.breaks })
}

pub(super) fn lines(block: &Block) -> usize {
    const PRICE_OF_LABEL: usize = 10;
    let of_arm = |arm: &Block| match arm[..] {
        [Statement::Do(_)] => 1,
        _ => 2 + lines(arm),
    };
    let of_statement = |statement: &Statement| match statement {
        Statement::Switch { branches, default, .. } if branches.len() == 1 => {
            2 + lines(&branches[0].body) + lines(default)
        }
        Statement::Switch { branches, default, .. } => {
            2 + branches.iter().map(|it| &it.body).chain([default]).map(of_arm).sum::<usize>()
        }
        Statement::Loop { body, .. } => lines(body),
        Statement::Labelled { body, .. } => PRICE_OF_LABEL + lines(body),
        Statement::Do(_) | Statement::Break(_) | Statement::Continue(_) | Statement::Return => 1,
    };
    block.iter().map(of_statement).sum()
}

struct Writer<'a> {
    flow: &'a Flow,
    exit: usize,
    is_head: Vec<bool>,
    /// For each step, those that stand after it, and if it heads a loop those after that.
    after_step: Vec<Vec<usize>>,
    after_loop: Vec<Vec<usize>>,
    stands_after: Vec<bool>,
    /// The head of each loop that is being written, and the step that comes after it.
    loops: Vec<(usize, usize)>,
    breaks: Vec<(usize, usize)>,
    depth: usize,
}

impl<'a> Writer<'a> {
    fn new(flow: &'a Flow) -> Self {
        let (edges, count) = (flow.steps.iter().map(targets).collect::<Vec<_>>(), flow.steps.len());
        let (sources, dominators) = (reversed(&edges), dominators(&edges, 0));
        let is_head: Vec<_> =
            (0..count).map(|step| sources[step].iter().any(|&from| from >= step)).collect();
        // For each step the loops around it, outermost first; for each loop where it can lead.
        let (mut around, mut exits) = (vec![Vec::new(); count], vec![BTreeSet::new(); count]);
        for head in (0..count).filter(|&step| is_head[step]) {
            let mut body = BTreeSet::from([head]);
            for &latch in sources[head].iter().filter(|&&from| from > head) {
                body.extend(region(&sources, latch, &[head]).into_iter().chain(Some(latch)));
            }
            for &step in body.iter() {
                around[step].push(head);
            }
            exits[head] = body
                .iter()
                .flat_map(|&step| &edges[step])
                .filter(|to| !body.contains(to))
                .copied()
                .collect();
        }
        let (mut after_step, mut after_loop) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut stands_after = vec![false; count];
        for step in 1..count - 1 {
            let dominator = dominators[step].unwrap_or(0);
            let is_meeting = sources[step].iter().filter(|&&from| from < step).count() > 1;
            match around[dominator].iter().find(|head| !around[step].contains(head)) {
                Some(&head) if is_meeting || exits[head].len() == 1 => after_loop[head].push(step),
                None if is_meeting => after_step[dominator].push(step),
                _ => continue,
            }
            stands_after[step] = true;
        }
        Writer {
            flow,
            exit: count - 1,
            is_head,
            after_step,
            after_loop,
            stands_after,
            loops: Vec::new(),
            breaks: Vec::new(),
            depth: 0,
        }
    }

    /// Writes `step` and all that it dominates. Falling off the end leads to `fall`.
    fn place(&mut self, step: usize, fall: usize, out: &mut Block) -> Option<()> {
        self.nested(|writer| {
            let mut next = Some(step).filter(|&step| step != writer.exit);
            while let Some(step) = next {
                next = match writer.is_head[step] {
                    true => writer.then(
                        writer.after_loop[step].clone(),
                        fall,
                        out,
                        Self::write_loop,
                        step,
                    )?,
                    false => writer.then(
                        writer.after_step[step].clone(),
                        fall,
                        out,
                        Self::write_step,
                        step,
                    )?,
                };
            }
            Some(())
        })
    }

    fn nested(&mut self, write: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.depth += 1;
        (self.depth <= MOST_NESTING).then_some(())?;
        write(self)?;
        self.depth -= 1;
        Some(())
    }

    /// Writes a step or a loop, and the steps that stand after it. The step that is written next
    /// in the same block is returned instead, so that a long sequence needs no stack.
    fn then(
        &mut self,
        later: Vec<usize>,
        fall: usize,
        out: &mut Block,
        write: fn(&mut Self, usize, usize, &mut Block) -> Option<Option<usize>>,
        step: usize,
    ) -> Option<Option<usize>> {
        let Some(&first) = later.first() else { return write(self, step, fall, out) };
        let start = out.len();
        if let Some(next) = write(self, step, first, out)? {
            self.place(next, first, out)?;
        }
        let outer_depth = self.depth;
        for (index, &next) in later.iter().enumerate() {
            if self.breaks.iter().any(|&(_, target)| target == next) {
                let body = out.split_off(start);
                out.push(Statement::Labelled { next, body });
                self.depth += 1;
            }
            if let Some(&following) = later.get(index + 1) {
                self.place(next, following, out)?;
            }
        }
        self.depth = outer_depth;
        Some(later.last().copied())
    }

    fn write_loop(&mut self, head: usize, fall: usize, out: &mut Block) -> Option<Option<usize>> {
        self.loops.push((head, fall));
        let mut body = Block::new();
        if let Some(next) =
            self.then(self.after_step[head].clone(), head, &mut body, Self::write_step, head)?
        {
            self.place(next, head, &mut body)?;
        }
        self.loops.pop();
        out.push(Statement::Loop { head, body });
        Some(None)
    }

    fn write_step(&mut self, step: usize, fall: usize, out: &mut Block) -> Option<Option<usize>> {
        match &self.flow.steps[step] {
            Step::Do(_, next) => {
                out.push(Statement::Do(step));
                return Some(self.jump(step, *next, fall, out));
            }
            whole @ Step::Switch(switch) => {
                let mut blocks = Vec::new();
                for target in targets(whole) {
                    let mut block = Block::new();
                    if let Some(next) = self.jump(step, target, fall, &mut block) {
                        self.place(next, fall, &mut block)?;
                    }
                    blocks.push(block);
                }
                let tail = self.common_tail(&mut blocks);
                let default = blocks.pop().expect("every switch has a default");
                let branch = |(arms, body)| Branch { arms, body };
                let branches = branches(switch).into_iter().zip(blocks).map(branch).collect();
                out.push(Statement::Switch { step, branches, default });
                out.extend(tail);
            }
            Step::Return => {}
        }
        Some(None)
    }

    /// Takes off the closes and the jump that end all of `blocks`.
    fn common_tail(&self, blocks: &mut [Block]) -> Block {
        let writes = |mark| self.flow.ops().filter(|op| op.mark_written() == Some(mark)).count();
        let is_same = |one: &Statement, other: &Statement| match (one, other) {
            (&Statement::Do(one), &Statement::Do(other)) => {
                matches!(self.flow.op(one), Some(op @ Op::Close(mark, _)) if self.flow.op(other) == Some(op) && writes(*mark) == 1)
            }
            (Statement::Break(_) | Statement::Continue(_) | Statement::Return, _) => one == other,
            _ => false,
        };
        let mut tail = Block::new();
        while let Some(last) = blocks[0].last().cloned()
            && blocks.iter().all(|block| block.last().is_some_and(|own| is_same(&last, own)))
        {
            blocks.iter_mut().for_each(|block| _ = block.pop());
            tail.insert(0, last);
        }
        tail
    }

    /// Goes to `target`, or returns it if it is to be written right here.
    fn jump(&mut self, from: usize, target: usize, fall: usize, out: &mut Block) -> Option<usize> {
        if target == fall {
            return None;
        }
        let ends_loop = self.loops.iter().rfind(|&&(_, after)| after == target);
        out.push(match ends_loop {
            Some(&(head, _)) if target != self.exit || self.loops.last() == ends_loop => {
                Statement::Break(Label::Loop(head))
            }
            _ if target == self.exit => Statement::Return,
            _ if target <= from => Statement::Continue(target),
            _ if self.stands_after[target] => {
                self.breaks.push((from, target));
                Statement::Break(Label::Block(target))
            }
            _ => return Some(target),
        });
        None
    }
}
