//! Each rule as a nondeterministic network, in which closing a node is a step like any other.

mod construct;

use std::rc::Rc;

use super::family::{Dialect, Family, families};
use super::flow::{FunctionId, Purpose};
use super::look::Look;
use crate::analysis::Sets;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PointId(pub u32);

/// A rule, group, option or loop: something that `%greedy` can keep from ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ScopeId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    pub rule: RuleId,
}

#[derive(Clone, Debug)]
pub(super) struct Point {
    pub kind: PointKind,
    pub scope: ScopeId,
    pub span: Span,
    /// It lies in an error production.
    pub mistaken: bool,
    /// The function whose network it belongs to.
    pub owner: FunctionId,
    pub first: Look,
    /// Whether a guard, precedence or spacing has a say before the next token is taken.
    pub conditional: bool,
}

#[derive(Clone, Debug)]
pub(super) enum PointKind {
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
        tokens: Look,
        level: Option<u16>,
        next: PointId,
    },
    /// These tokens are errors here: the operator before is `%nonassoc`.
    Forbid {
        tokens: TokenSet,
        next: PointId,
    },
    /// Where no trivia stands before the token, and where some does.
    Touch {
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
pub(super) struct Operand {
    pub level: u16,
    pub associates_right: bool,
}

impl PointKind {
    pub fn is_symbol_or_end(&self) -> bool {
        matches!(self, PointKind::Take { .. } | PointKind::Call { .. } | PointKind::Return)
    }

    pub fn is_test(&self) -> bool {
        use PointKind::{Forbid, Guard, Only, Touch};
        matches!(self, Guard { .. } | Touch { .. } | Only { .. } | Forbid { .. })
    }

    /// The points that follow without a token or a call.
    pub fn free_successors(&mut self) -> Vec<&mut PointId> {
        match self {
            PointKind::Take { .. } | PointKind::Call { .. } | PointKind::Return => Vec::new(),
            PointKind::Choice(ways) => ways.iter_mut().map(|(way, _)| way).collect::<Vec<_>>(),
            PointKind::Guard { then, otherwise, .. } => vec![then, otherwise],
            PointKind::Touch { then, otherwise } => {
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
#[derive(Clone, Debug)]
pub(super) struct Network {
    pub entry: PointId,
    pub size: usize,
    /// The operators that its loop settles by precedence.
    pub operators: TokenSet,
    /// Those of them that begin operators of different levels, as `">"` does `">" ">"`.
    pub shared_operators: TokenSet,
    /// About how many statements a function has that follows the text.
    pub weight: usize,
}

/// The networks of a grammar. Each is built when it is first asked for, since a member of a family
/// holds a copy of all the others.
pub(super) struct Networks<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub points: Vec<Point>,
    pub scopes: Vec<Scope>,
    /// The messages of error productions.
    pub mistakes: Vec<&'g str>,
    pub families: Vec<Rc<Family>>,
    /// For each rule, an index into `families`.
    pub family_of: Vec<Option<usize>>,
    pub dialect: Dialect,
    /// Rules that look ahead for callers which would else have to inline them in order to do so.
    pub deputies: Vec<RuleId>,
    /// For each function.
    pub purposes: Vec<Purpose>,
    built: Vec<Option<Network>>,
}

impl<'g> Networks<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets, dialect: Dialect) -> Self {
        let families: Vec<_> = families(grammar, sets, dialect).into_iter().map(Rc::new).collect();
        let mut family_of = vec![None; grammar.rules.len()];
        for (index, family) in families.iter().enumerate() {
            for member in family.members.iter() {
                family_of[member.index()] = Some(index);
            }
        }
        let (points, scopes, mistakes) = (Vec::new(), Vec::new(), Vec::new());
        let purposes = grammar.rule_ids().map(|rule| Purpose { rule, delimiter: None }).collect();
        let built = vec![None; grammar.rules.len()];
        Networks {
            grammar,
            sets,
            points,
            scopes,
            mistakes,
            families,
            family_of,
            dialect,
            deputies: Vec::new(),
            purposes,
            built,
        }
    }

    pub fn get(&mut self, function: FunctionId) -> &Network {
        if self.built[function.index()].is_none() {
            let start = self.points.len();
            let network = construct::construct(self, function);
            self.analyse(start);
            self.built[function.index()] = Some(network);
        }
        self.built(function)
    }

    /// One that has been asked for.
    pub fn built(&self, function: FunctionId) -> &Network {
        self.built[function.index()].as_ref().expect("it was built")
    }

    pub fn function(&mut self, purpose: Purpose) -> FunctionId {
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
        let mut rules =
            self.family(rule).map_or(std::slice::from_ref(&rule), |it| &it.members).iter();
        rules.any(|&rule| self.grammar[rule].looks_ahead) || self.deputies.contains(&rule)
    }

    pub fn family(&self, rule: RuleId) -> Option<&Family> {
        self.family_of[rule.index()].map(|index| &*self.families[index])
    }

    /// The scope of the point, and then those around it.
    pub fn scopes_of(&self, point: PointId) -> impl Iterator<Item = ScopeId> + '_ {
        std::iter::successors(Some(self[point].scope), |scope| self.scopes[scope.0 as usize].parent)
    }

    pub fn rule_of(&self, scope: ScopeId) -> RuleId {
        self.scopes[scope.0 as usize].rule
    }

    /// The points that a point's `first` depends on.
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

    /// Fills in `first` and `conditional` for the points from `start` on.
    fn analyse(&mut self, start: usize) {
        let sources = |index: usize| self.sources(PointId(index as u32)).into_iter();
        let edges: Vec<Vec<usize>> = (start..self.points.len())
            .map(|index| sources(index).map(|point| point.0 as usize - start).collect::<Vec<_>>())
            .collect();
        // The lints have refused whatever could go round without a token, so each point is alone.
        for index in crate::analysis::graph::Components::new(&edges).members.into_iter().flatten() {
            let (mut first, mut conditional) = (Look::default(), false);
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
                PointKind::Return => first = Look::end(),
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
                PointKind::Forbid { .. } | PointKind::Touch { .. } => conditional = true,
                _ => {}
            }
            (point.first, point.conditional) = (first, conditional);
        }
    }
}

impl std::ops::Index<PointId> for Networks<'_> {
    type Output = Point;

    fn index(&self, point: PointId) -> &Point {
        &self.points[point.0 as usize]
    }
}
