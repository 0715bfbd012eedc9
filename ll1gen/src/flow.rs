//! A rule function as a graph of steps. Step 0 is the entry.

use std::ops::Range;

use crate::grammar::{self, RuleId, Symbol, TokenId, TokenSet};
use crate::source::Span;

/// A rule's own function has the rule's number. Those for operands with a delimiter come after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FunctionId(pub u16);

impl FunctionId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl From<RuleId> for FunctionId {
    fn from(rule: RuleId) -> FunctionId {
        FunctionId(rule.0)
    }
}

/// What a function parses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Purpose {
    pub rule: RuleId,
    /// An operator that ends it instead, as `"and"` does the middle of `e "between" e "and" e`.
    pub delimiter: Option<TokenId>,
}

/// A variable that holds a place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct MarkId(pub u32);

#[derive(Clone, Debug, Default)]
pub(crate) struct Flow {
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Do(Op, usize),
    Switch(Switch),
    Return,
}

/// The first arm that fits is taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Switch {
    pub arms: Vec<Arm>,
    /// The layout gives every switch one; until then, `None` means that other tokens are errors.
    pub default: Option<usize>,
    /// The indices of its operations, once there are tables.
    pub ops: Range<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arm {
    /// `None` for any token.
    pub tokens: Option<TokenSet>,
    /// All of them must hold.
    pub conditions: Vec<Condition>,
    pub target: usize,
    /// The target by itself rejects every token for which the switch has no arm.
    pub could_be_default: bool,
    /// The alternative that it leads into, if that has a label: its rule, and its index there.
    pub label: Option<(RuleId, usize)>,
    /// The index of the target's first operation, once there are tables.
    pub target_op: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// The tokens after the current one match one of these sequences.
    Ahead(Vec<Vec<TokenSet>>),
    /// The function was called to take operators of this level.
    LevelAtMost(u16),
    LevelIs(u16),
    /// One fact of a condition holds, or its negation does.
    Holds(grammar::Condition),
    /// The input has a reading this way, or has none by the rest of the switch. It is always the last
    /// condition of its arm.
    Chosen(Choice),
}

/// A choice that the recogniser makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    /// The way that is tried, and the next of the others.
    pub ways: [Way; 2],
    /// The index of its operation, once there are tables.
    pub at: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Way {
    /// What it begins with; `None` if it ends the rule.
    pub symbol: Option<Symbol>,
    pub span: Span,
}

/// Most of these are the runtime's verbs of the same names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Take(Take),
    /// `EOF`
    ExpectEnd,
    /// It is an error unless the condition holds, and the function goes on either way.
    Require(grammar::Condition),
    Call(Call),
    /// The current token is an error; skips to one of these or of the sync set.
    Recover(TokenSet),
    /// Heads a loop: skips to one of these or of the sync set.
    Resync(TokenSet),
    Nest,
    Open(MarkId),
    Close(MarkId, RuleId),
    Mistake(MarkId, u16),
    Chain(MarkId),
    Defer(MarkId, RuleId),
    CloseChain(MarkId),
    Rewind(MarkId),
    Resume,
    Rename(TokenId),
    /// Calls a part that was moved out of the function. Only the emitter meets these.
    Part(usize),
    /// Does nothing. None is left in a plan.
    Jump,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Take {
    pub accepts: TokenSet,
    /// What the token is in the tree, unless that is whichever of `accepts` it was lexed as.
    pub kind: Option<TokenId>,
    /// Only error productions take it.
    pub mistaken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub function: FunctionId,
    /// The rule that it parses.
    pub rule: RuleId,
    /// The loosest operator that the callee may take; 0 for all.
    pub level: u16,
    /// It parses the right operand of a `%right` operator.
    pub associates_right: bool,
    pub mistaken: bool,
    /// What the caller can take next.
    pub follow: TokenSet,
    pub position: Position,
    pub continuation: Continuation,
}

/// What the recogniser is told of how the caller goes on after a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Continuation {
    /// The callee never asks the recogniser, or the call is a last one.
    Unused,
    /// Every choice within the callee is decided before the callee ends.
    Hidden,
    /// A choice may look past the callee's end. Once there are tables, they go on at this index.
    Shown(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    Inner,
    /// The caller only closes nodes after it.
    Last,
    /// A last call that closes a cycle of last calls, and so must not grow the stack.
    Tail,
}

impl Op {
    pub fn mark_written(&self) -> Option<MarkId> {
        if let Op::Open(mark) | Op::Chain(mark) = *self { Some(mark) } else { None }
    }

    pub fn mark_read(&self) -> Option<MarkId> {
        match *self {
            Op::Close(mark, _) | Op::Mistake(mark, _) | Op::Defer(mark, _) => Some(mark),
            Op::CloseChain(mark) | Op::Rewind(mark) => Some(mark),
            _ => None,
        }
    }

    /// Whether the current token is still the same afterwards.
    pub fn keeps_token(&self) -> bool {
        use Op::{Call, ExpectEnd, Part, Recover, Resync, Take};
        !matches!(self, Take(_) | ExpectEnd | Call(_) | Part(_) | Recover(_) | Resync(_))
    }
}

impl Switch {
    pub fn new(arms: Vec<Arm>, default: Option<usize>) -> Switch {
        Switch { arms, default, ops: 0..0 }
    }
}

impl Arm {
    /// Whether some token is for both.
    pub fn overlaps(&self, other: &Arm) -> bool {
        self.tokens
            .as_ref()
            .zip(other.tokens.as_ref())
            .is_none_or(|(one, other)| one.intersects(other))
    }

    pub fn choice(&self) -> Option<&Choice> {
        if let Some(Condition::Chosen(choice)) = self.conditions.last() {
            Some(choice)
        } else {
            None
        }
    }
}

impl Step {
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        let (arms, last): (&[Arm], _) = match self {
            Step::Do(_, next) => (&[], Some(*next)),
            Step::Switch(switch) => (&switch.arms, switch.default),
            Step::Return => (&[], None),
        };
        arms.iter().map(|arm| arm.target).chain(last)
    }

    pub fn redirect(&mut self, mut new_target: impl FnMut(usize) -> usize) {
        match self {
            Step::Do(_, next) => *next = new_target(*next),
            Step::Switch(switch) => {
                let arms = switch.arms.iter_mut().map(|arm| &mut arm.target);
                for target in arms.chain(&mut switch.default) {
                    *target = new_target(*target);
                }
            }
            Step::Return => {}
        }
    }
}

impl Flow {
    pub fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    pub fn edges(&self) -> Vec<Vec<usize>> {
        self.steps.iter().map(|step| step.successors().collect::<Vec<_>>()).collect()
    }

    pub fn op(&self, step: usize) -> Option<&Op> {
        if let Step::Do(op, _) = &self.steps[step] { Some(op) } else { None }
    }

    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        (0..self.steps.len()).filter_map(|step| self.op(step))
    }

    pub fn switches(&self) -> impl Iterator<Item = &Switch> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Switch(it) = step { Some(it) } else { None })
    }

    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        self.switches().flat_map(|switch| &switch.arms)
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.arms().flat_map(|arm| &arm.conditions)
    }

    pub fn choices(&self) -> impl Iterator<Item = &Choice> {
        self.arms().filter_map(Arm::choice)
    }

    pub fn tests_level(&self) -> bool {
        self.conditions().any(|it| matches!(it, Condition::LevelAtMost(_) | Condition::LevelIs(_)))
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.ops().filter_map(|op| if let Op::Call(call) = op { Some(call) } else { None })
    }
}
