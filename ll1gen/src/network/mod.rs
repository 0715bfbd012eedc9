//! Each rule as a nondeterministic automaton over tokens and calls: a recursive transition network.
//!
//! Opening and closing a node are steps of the network like any other. So a network can be rearranged
//! freely, and still builds the tree of the rule as written. Left recursion is a loop here, and
//! precedence is a test of the level that a function was called with. The network also marks where
//! each rule, option and loop ends, since `%greedy` can keep it from ending.

mod construct;
pub(crate) mod corners;
mod first;
mod outermost;
mod outlook;
mod uses;

use std::cell::OnceCell;
use std::rc::Rc;

pub(crate) use first::First;
use outermost::Outermost;
use uses::Uses;

use crate::analysis::graph::Components;
use crate::analysis::{Lasts, Outlook, Sets};
use crate::flow::{FunctionId, Purpose};
use crate::grammar::{Condition, Grammar, RuleId, TokenId, TokenSet};
use crate::precedence::{Family, Ranking};
use crate::source::Span;

/// A state of a network. A state of the subset construction holds several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PointId(pub u32);

/// A rule, group, option or loop: something that `%greedy` can keep from ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ScopeId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    pub parent: Option<ScopeId>,
    pub rule: RuleId,
}

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub kind: PointKind,
    pub scope: ScopeId,
    pub span: Span,
    /// It lies in an error production.
    pub mistaken: bool,
    /// The function whose network it belongs to.
    pub owner: FunctionId,
    pub first: First,
    /// Whether a guard, a condition or precedence has a say before the next token is taken.
    pub conditional: bool,
    /// Like `first`, over terminals. It is `None` where `first` says as much, and so everywhere in a
    /// grammar without conditions.
    pub outlook: Option<Rc<Outlook>>,
    /// In a grammar with conditions, the tokens that can have come last.
    pub lasts: Lasts,
}

#[derive(Clone, Debug)]
pub(crate) enum PointKind {
    Take {
        accepts: TokenSet,
        kind: Option<TokenId>,
        next: PointId,
    },
    Call {
        function: FunctionId,
        operand: Option<Operand>,
        next: PointId,
    },
    /// Each way has the span of the alternative that it stands for.
    Choice(Vec<(PointId, Span)>),
    Guard {
        sequences: Rc<[Vec<TokenSet>]>,
        then: PointId,
        otherwise: PointId,
    },
    /// Passable with one of `tokens`, by a call that may take operators of `level`.
    Only {
        tokens: First,
        level: Option<u16>,
        next: PointId,
    },
    /// These tokens are errors here: the operator before is `%nonassoc`.
    Forbid {
        tokens: TokenSet,
        next: PointId,
    },
    /// Goes to `then` if the condition holds, and else to `otherwise`.
    Test {
        condition: Rc<Condition>,
        then: PointId,
        otherwise: Option<PointId>,
    },
    /// The point's scope ends.
    Leave(PointId),
    /// Pushes a mark for the closes that follow.
    Open(PointId),
    Close(RuleId, PointId),
    Mistake(u16, PointId),
    /// Pops a mark that is not a function's own.
    DropMark(PointId),
    Return,
}

/// A call that parses the last operand of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operand {
    pub level: u16,
    pub associates_right: bool,
}

impl PointKind {
    pub fn is_symbol_or_end(&self) -> bool {
        matches!(self, PointKind::Take { .. } | PointKind::Call { .. } | PointKind::Return)
    }

    pub fn is_test(&self) -> bool {
        use PointKind::{Forbid, Guard, Only, Test};
        matches!(self, Guard { .. } | Test { .. } | Only { .. } | Forbid { .. })
    }

    /// The points that follow without a token or a call.
    pub fn free_successors(&mut self) -> Vec<&mut PointId> {
        match self {
            PointKind::Take { .. } | PointKind::Call { .. } | PointKind::Return => Vec::new(),
            PointKind::Choice(ways) => ways.iter_mut().map(|(way, _)| way).collect::<Vec<_>>(),
            PointKind::Guard { then, otherwise, .. } => vec![then, otherwise],
            PointKind::Test { then, otherwise, .. } => {
                std::iter::once(then).chain(otherwise).collect()
            }
            PointKind::Only { next, .. } | PointKind::Forbid { next, .. } => vec![next],
            PointKind::Leave(next) | PointKind::Open(next) | PointKind::DropMark(next) => {
                vec![next]
            }
            PointKind::Close(_, next) | PointKind::Mistake(_, next) => vec![next],
        }
    }
}

/// What is known of one rule's network.
#[derive(Debug)]
pub(crate) struct Network {
    pub entry: PointId,
    /// How many points it has.
    pub size: usize,
    /// The operators that its loop settles by precedence.
    pub operators: TokenSet,
    /// Those of them that begin operators of different levels, as `">"` does `">" ">"`.
    pub shared_operators: TokenSet,
    /// Those of them that are in [`Family::left_to_callers`].
    pub left_to_callers: TokenSet,
    /// About how many statements a function has that follows the text.
    pub weight: usize,
}

/// The networks of all functions that the start rules lead to.
pub(crate) struct Networks<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub ranking: Rc<Ranking<'g>>,
    pub greedy_tokens: TokenSet,
    /// The messages of error productions.
    pub mistakes: Vec<&'g str>,
    /// For each function.
    pub purposes: Vec<Purpose>,
    pub uses: Uses,
    /// For each rule, a number above that of any rule that it can begin with, its own family aside.
    pub heights: Vec<usize>,
    /// Made when a choice first needs the recogniser.
    outermost: OnceCell<Outermost>,
    points: Vec<Point>,
    scopes: Vec<Scope>,
    built: Vec<Option<Network>>,
}

impl<'g> Networks<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets, ranking: Ranking<'g>) -> Self {
        let mut networks = Networks {
            grammar,
            sets,
            ranking: Rc::new(ranking),
            greedy_tokens: grammar.greedy_tokens(),
            mistakes: Vec::new(),
            purposes: grammar.rule_ids().map(|rule| Purpose { rule, delimiter: None }).collect(),
            uses: Uses::default(),
            heights: Components::new(&corners::edges(&corners::all(grammar, sets))).of,
            outermost: OnceCell::new(),
            points: Vec::new(),
            scopes: Vec::new(),
            built: grammar.rules.iter().map(|_| None).collect(),
        };
        networks.uses = Uses::new(&mut networks);
        networks
    }

    /// Builds the network of a function, and returns its entry.
    fn build(&mut self, function: FunctionId) -> PointId {
        let start = self.points.len();
        let network = construct::construct(self, function);
        self.analyse(start);
        self.find_lasts(network.entry);
        self.built[function.index()].insert(network).entry
    }

    fn function(&mut self, purpose: Purpose) -> FunctionId {
        if purpose.delimiter.is_none() {
            return purpose.rule.into();
        }
        let index =
            self.purposes.iter().rposition(|known| *known == purpose).unwrap_or_else(|| {
                self.purposes.push(purpose);
                self.built.push(None);
                self.purposes.len() - 1
            });
        FunctionId(index as u16)
    }

    pub fn rule(&self, function: FunctionId) -> RuleId {
        self.purposes[function.index()].rule
    }

    /// Whether `%lookahead` names the function's rule, or another that it is left-recursive through.
    pub fn looks_ahead(&self, function: FunctionId) -> bool {
        let rule = self.rule(function);
        let rules = self.family(rule).map_or(std::slice::from_ref(&rule), |it| &it.members);
        rules.iter().any(|&rule| self.grammar[rule].looks_ahead)
    }

    pub fn outermost(&self) -> &Outermost {
        self.outermost.get_or_init(|| Outermost::new(self.grammar, self.sets))
    }

    pub fn family(&self, rule: RuleId) -> Option<&Family<'g>> {
        self.ranking.family(rule)
    }

    /// The scope of the point, and then those around it.
    pub fn scopes_of(&self, point: PointId) -> impl Iterator<Item = ScopeId> + '_ {
        std::iter::successors(Some(self[point].scope), |scope| self.scopes[scope.0 as usize].parent)
    }

    pub fn rule_of(&self, scope: ScopeId) -> RuleId {
        self.scopes[scope.0 as usize].rule
    }

    /// The points that can come next without a token being taken.
    pub fn sources(&self, point: PointId) -> Vec<PointId> {
        match &self[point].kind {
            PointKind::Take { .. } => Vec::new(),
            PointKind::Call { function, next, .. } => {
                Vec::from_iter(self.sets.nullable(self.rule(*function)).then_some(*next))
            }
            other => {
                other.clone().free_successors().into_iter().map(|next| *next).collect::<Vec<_>>()
            }
        }
    }

    /// Fills in `first`, `conditional` and `outlook` for the points from `start` on.
    fn analyse(&mut self, start: usize) {
        let sources = |index: usize| self.sources(PointId(index as u32)).into_iter();
        let edges: Vec<Vec<usize>> = (start..self.points.len())
            .map(|index| sources(index).map(|point| point.0 as usize - start).collect::<Vec<_>>())
            .collect();
        // The lints have refused whatever could go round without a token, so each point is alone.
        for index in Components::new(&edges).members.into_iter().flatten() {
            let (mut first, mut conditional) = (First::default(), false);
            for source in edges[index].iter().map(|source| &self.points[start + source]) {
                first.add(&source.first);
                conditional |= source.conditional;
            }
            let point = &mut self.points[start + index];
            match &point.kind {
                PointKind::Take { accepts, .. } => first = accepts.clone().into(),
                PointKind::Call { function, .. } => {
                    _ = first.tokens.add(self.sets.first(self.purposes[function.index()].rule))
                }
                PointKind::Return => first = First::end(),
                PointKind::Only { tokens, level, .. } => {
                    first = first.intersection(tokens);
                    conditional |= level.is_some();
                }
                PointKind::Guard { sequences, .. } => {
                    // An empty alternative is taken on its guard's tokens, which its rule leaves.
                    if first.can_end {
                        for sequence in sequences.iter() {
                            first.tokens.add(&sequence[0]);
                        }
                    }
                    conditional = true;
                }
                PointKind::Forbid { .. } | PointKind::Test { .. } => conditional = true,
                _ => {}
            }
            (point.first, point.conditional) = (first, conditional);
            self.refine(PointId((start + index) as u32));
        }
    }
}

impl std::ops::Index<PointId> for Networks<'_> {
    type Output = Point;

    fn index(&self, point: PointId) -> &Point {
        &self.points[point.0 as usize]
    }
}

impl std::ops::Index<FunctionId> for Networks<'_> {
    type Output = Network;

    fn index(&self, function: FunctionId) -> &Network {
        self.built[function.index()].as_ref().expect("a start rule leads to it")
    }
}
