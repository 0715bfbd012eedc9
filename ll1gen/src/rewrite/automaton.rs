//! Each rule as a nondeterministic automaton, in which closing a node is a step like any other.

use super::family::{Family, families};
use crate::analysis::Sets;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NodeId(pub u32);

/// A rule, group, option or loop: something that `%greedy` can keep from ending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ScopeId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    pub rule: RuleId,
}

#[derive(Clone, Debug)]
pub(super) struct Node<'g> {
    pub kind: NodeKind<'g>,
    pub scope: ScopeId,
    pub span: Span,
    /// It lies in an error production.
    pub mistaken: bool,
    /// The tokens that can come next, with `END` if the rule can return first.
    pub first: TokenSet,
    /// Whether a guard or precedence has a say before the next token is taken.
    pub conditional: bool,
}

#[derive(Clone, Debug)]
pub(super) enum NodeKind<'g> {
    Take {
        accepts: TokenSet,
        kind: Option<TokenId>,
        next: NodeId,
    },
    Call {
        rule: RuleId,
        operand: Option<Operand>,
        next: NodeId,
    },
    /// Each way has the span of the alternative that it stands for.
    Choice(Vec<(NodeId, Span)>),
    Guard {
        sequences: &'g [Vec<TokenSet>],
        then: NodeId,
        otherwise: NodeId,
    },
    /// Passable with one of `tokens`, by a call that may take operators of `level`.
    Only {
        tokens: TokenSet,
        level: Option<u16>,
        next: NodeId,
    },
    /// These tokens are errors here: the operator before is `%nonassoc`.
    Forbid {
        tokens: TokenSet,
        next: NodeId,
    },
    /// The node's scope ends.
    Leave(NodeId),
    /// Pushes a mark for the closes that follow.
    Open(NodeId),
    Close(RuleId, NodeId),
    Mistake(u16, NodeId),
    /// Pops the mark of an error production in a group.
    DropMark(NodeId),
    Return,
}

/// A call that parses the last operand of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operand {
    pub level: u16,
    pub associates_right: bool,
}

impl NodeKind<'_> {
    /// The nodes that follow without a token or a call.
    pub fn free_successors(&mut self) -> Vec<&mut NodeId> {
        match self {
            NodeKind::Take { .. } | NodeKind::Call { .. } | NodeKind::Return => Vec::new(),
            NodeKind::Choice(ways) => ways.iter_mut().map(|(way, _)| way).collect::<Vec<_>>(),
            NodeKind::Guard { then, otherwise, .. } => vec![then, otherwise],
            NodeKind::Only { next, .. } | NodeKind::Forbid { next, .. } => vec![next],
            NodeKind::Leave(next) | NodeKind::Open(next) | NodeKind::DropMark(next) => vec![next],
            NodeKind::Close(_, next) | NodeKind::Mistake(_, next) => vec![next],
        }
    }
}

/// What is known of one rule's automaton.
#[derive(Clone, Debug)]
pub(super) struct Automaton {
    pub entry: NodeId,
    pub size: usize,
    /// The operators that its loop settles by precedence.
    pub operators: TokenSet,
}

/// The automata of a grammar. Each is built when it is first asked for, since a member of a family
/// holds a copy of all the others.
pub(super) struct Automata<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub nodes: Vec<Node<'g>>,
    pub scopes: Vec<Scope>,
    /// The messages of error productions.
    pub mistakes: Vec<&'g str>,
    pub families: Vec<std::rc::Rc<Family>>,
    /// For each rule, an index into `families`.
    pub family_of: Vec<Option<usize>>,
    built: Vec<Option<Automaton>>,
}

impl<'g> Automata<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets) -> Self {
        let families: Vec<_> = families(grammar, sets).into_iter().map(std::rc::Rc::new).collect();
        let mut family_of = vec![None; grammar.rules.len()];
        for (index, family) in families.iter().enumerate() {
            for member in family.members.iter() {
                family_of[member.index()] = Some(index);
            }
        }
        let (nodes, scopes, mistakes) = (Vec::new(), Vec::new(), Vec::new());
        let built = vec![None; grammar.rules.len()];
        Automata { grammar, sets, nodes, scopes, mistakes, families, family_of, built }
    }

    pub fn get(&mut self, rule: RuleId) -> &Automaton {
        if self.built[rule.index()].is_none() {
            let start = self.nodes.len();
            let (entry, operators) = super::construct::construct(self, rule);
            self.analyse(start);
            let size = self.nodes.len() - start;
            self.built[rule.index()] = Some(Automaton { entry, size, operators });
        }
        self.built[rule.index()].as_ref().expect("it was just built")
    }

    pub fn family(&self, rule: RuleId) -> Option<&Family> {
        self.family_of[rule.index()].map(|index| &*self.families[index])
    }

    /// The scope of the node, and then those around it.
    pub fn scopes_of(&self, node: NodeId) -> impl Iterator<Item = ScopeId> + '_ {
        std::iter::successors(Some(self[node].scope), |scope| self.scopes[scope.0 as usize].parent)
    }

    pub fn rule_of(&self, scope: ScopeId) -> RuleId {
        self.scopes[scope.0 as usize].rule
    }

    /// The nodes that a node's `first` depends on.
    pub fn sources(&self, node: NodeId) -> Vec<NodeId> {
        match &self[node].kind {
            NodeKind::Take { .. } => Vec::new(),
            NodeKind::Call { rule, next, .. } => {
                Vec::from_iter(self.sets.nullable(*rule).then_some(*next))
            }
            other => {
                other.clone().free_successors().into_iter().map(|next| *next).collect::<Vec<_>>()
            }
        }
    }

    /// Fills in `first` and `conditional` for the nodes from `start` on.
    fn analyse(&mut self, start: usize) {
        let sources = |index: usize| self.sources(NodeId(index as u32)).into_iter();
        let edges: Vec<Vec<usize>> = (start..self.nodes.len())
            .map(|index| sources(index).map(|node| node.0 as usize - start).collect::<Vec<_>>())
            .collect();
        // The lints have refused whatever could go round without a token, so each node is alone.
        for index in crate::analysis::graph::Components::new(&edges).members.into_iter().flatten() {
            let (mut first, mut conditional) = (TokenSet::default(), false);
            for source in edges[index].iter().map(|source| &self.nodes[start + source]) {
                first.add(&source.first);
                conditional |= source.conditional;
            }
            let node = &mut self.nodes[start + index];
            match &node.kind {
                NodeKind::Take { accepts, .. } => first = accepts.clone(),
                NodeKind::Call { rule, .. } => _ = first.add(self.sets.first(*rule)),
                NodeKind::Return => first = TokenSet::of(TokenId::END),
                NodeKind::Only { tokens, level, .. } => {
                    first = first.intersection(tokens);
                    conditional |= level.is_some();
                }
                NodeKind::Guard { sequences, .. } => {
                    // An empty alternative is taken on its guard's tokens, which its rule leaves.
                    if first.contains(TokenId::END) {
                        for sequence in sequences.iter() {
                            first.add(&sequence[0]);
                        }
                    }
                    conditional = true;
                }
                NodeKind::Forbid { .. } => conditional = true,
                _ => {}
            }
            (node.first, node.conditional) = (first, conditional);
        }
    }
}

impl<'g> std::ops::Index<NodeId> for Automata<'g> {
    type Output = Node<'g>;

    fn index(&self, node: NodeId) -> &Node<'g> {
        &self.nodes[node.0 as usize]
    }
}
