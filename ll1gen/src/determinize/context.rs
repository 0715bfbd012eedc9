//! What the functions of a grammar know of each other while they are made.

use std::collections::HashSet;

use crate::analysis::Terminals;
use crate::grammar::TokenSet;
use crate::network::Networks;

pub(crate) struct Context<'n> {
    pub networks: &'n Networks<'n>,
    /// For each function, as far as it is known.
    pub open_ends: Vec<OpenEnd>,
    pub greedy: GreedyUse,
}

/// The tokens that a function takes at a place where it could also end, as `x { "," x }` does `","`.
///
/// If such a token can follow the function, the textbook speaks of a First/Follow conflict. Here each
/// caller checks that for its own call, which is more exact than one Follow set for all callers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct OpenEnd {
    /// A caller in which one of these can come next must inline the function, and decide there.
    pub undecided: TokenSet,
    /// `%greedy` says that the function takes these.
    pub greedy: TokenSet,
    /// At these the recogniser decides whether the function ends. Where one of them can come next in
    /// a caller, the recogniser must therefore know how that caller goes on.
    pub chosen: TokenSet,
    /// In a grammar with conditions, the situations in which the `undecided` tokens are open.
    pub terminals: Terminals,
}

/// What `%greedy` has been good for.
#[derive(Default)]
pub(crate) struct GreedyUse {
    /// The indices of the declarations that have made a rule take their token.
    pub applied: HashSet<usize>,
    /// The greedy tokens that something else could have taken.
    pub needed: TokenSet,
}

impl OpenEnd {
    /// Whether `%greedy` decides where the function ends, or may do so in a caller.
    pub fn is_greedy(&self, greedy_tokens: &TokenSet) -> bool {
        !self.greedy.is_empty() || self.undecided.intersects(greedy_tokens)
    }

    /// Whether anything is new.
    pub fn add(&mut self, other: &OpenEnd) -> bool {
        self.undecided.add(&other.undecided)
            | self.greedy.add(&other.greedy)
            | self.chosen.add(&other.chosen)
            | self.terminals.add(&other.terminals)
    }
}

impl<'n> Context<'n> {
    pub fn new(networks: &'n Networks<'n>) -> Self {
        let open_ends = vec![OpenEnd::default(); networks.purposes.len()];
        Context { networks, open_ends, greedy: GreedyUse::default() }
    }
}
