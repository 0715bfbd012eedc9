//! Follows every way to parse some tokens at once, without building a tree.
//!
//! Take `e = "(" NAME ")" "=>" e | "(" e ")" | NAME`. After `( x` the parser could be in the first
//! alternative, or in the second with an inner `e` complete. Each of these is a call stack: a list
//! of the places in the tables at which functions go on. The recogniser holds the set of all such
//! stacks, and a token maps it to the next set. Both stacks survive `)`; then `=>` leaves only the
//! first, and the end of the input only the second. A token that leaves none is a syntax error.
//!
//! This is near the adaptive prediction of ALL(*), ANTLR's method. As there and in GLL parsers, the
//! sets are a graph-structured stack (`stacks`), and a step is computed when it is first needed and
//! then remembered (`operations`), as in a lazy DFA. But a DFA needs new states for every depth of
//! nesting. So where all stacks of a set go through the same frames, and those must take a token
//! before they can return, as round a bracket, the set is split there into a *top* and *layers*
//! below it. The tops are then the states of a pushdown automaton, and the layers its stack.
//!
//! | module | uses that automaton to |
//! |---|---|
//! | `configuration` | take a token, from any state that was kept |
//! | `choice` | decide between two alternatives, for `p.chooses` |
//! | `next_tokens`, `contexts` | tell a `%contextual` lexer which tokens can come next |
//! | `closers`, `route` | tell recovery which brackets are open, and which rules a token begins |

mod choice;
mod closers;
mod configuration;
mod contexts;
mod next_tokens;
mod operations;

mod route;

mod stacks;

use alloc::vec::Vec;

pub(crate) use choice::{Choice, Limit, Prediction};
pub(crate) use closers::PendingClosers;
pub use configuration::Configuration;

pub(crate) use route::Route;

use crate::collections::{Memo, StackPool, pair};
use crate::lex::context::Contexts;
use crate::lex::tokens::INVALID;
use crate::tables::situation::SPACED;
use crate::tables::{Extensions, Tables};
use operations::{Derivative, SetOperations};
use stacks::{Sides, StackSet};

/// [`Recogniser::trim`] starts afresh beyond this many entries, or this many contexts of a lexer.
const MOST_KEPT: usize = 1 << 20;
const MOST_CONTEXTS: usize = 1 << 12;
/// An input that needs more entries than this at once is refused.
const MOST_HELD: usize = 1 << 21;
/// A top with longer stacks than this is split even where the frames below could return.
const MAX_TOP_HEIGHT: u32 = 64;

/// The next token, as the recogniser sees it: its kind, and in the upper half its
/// [situation](crate::tables::situation).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lookahead(u32);

impl Lookahead {
    /// It has the one bit that a situation leaves free.
    const STRICT: u32 = 1 << 16;

    /// A token of this kind, with no trivia before it.
    #[inline]
    pub fn of(kind: u16) -> Lookahead {
        Lookahead(kind.into())
    }

    /// Adds flags to its situation.
    #[inline]
    pub fn with(self, situation: u16) -> Lookahead {
        Lookahead(self.0 | u32::from(situation) << 16)
    }

    /// Sets whether trivia stands before the token.
    #[inline]
    pub(crate) fn spaced(self, is_spaced: bool) -> Lookahead {
        self.with(if is_spaced { SPACED } else { 0 })
    }

    /// The same token, except that no error production may take it.
    pub fn strict(self) -> Lookahead {
        Lookahead(self.0 | Lookahead::STRICT)
    }

    #[inline]
    pub(crate) fn kind(self) -> u16 {
        self.0 as u16
    }

    #[inline]
    pub(crate) fn situation(self) -> u16 {
        (self.0 >> 16) as u16
    }

    fn is_spaced(self) -> bool {
        self.situation() & SPACED != 0
    }

    fn is_strict(self) -> bool {
        self.0 & Lookahead::STRICT != 0
    }
}

/// A set of stacks, split into a top and the layers below it.
#[derive(Clone, Copy, Debug, Default)]
struct Split {
    /// It is `NONE` if the set is empty.
    top: StackSet,
    /// The layers are a range of `Recogniser::layers`, the lowest first.
    first_layer: u32,
    layer_count: u16,
    sides: Sides,
}

/// Like a [`Derivative`] of a top, with the stacks that take the token split.
#[derive(Clone, Copy, Debug, Default)]
struct Transition {
    taken: Split,
    ended: StackSet,
}

/// The stack of the pushdown automaton: the layers below a top.
trait LowerLayers {
    /// How many layers lie above the first that takes the token. `None` if one that can neither
    /// take it nor end comes first.
    fn find(&mut self, recogniser: &mut Recogniser, lookahead: Lookahead) -> Option<usize>;
    fn pop(&mut self, recogniser: &mut Recogniser) -> StackSet;
}

/// The automaton of one grammar, as far as it has been built. It holds all that a `Parser` learns,
/// and nothing in it changes the meaning of a later input.
#[derive(Clone, Debug)]
pub struct Recogniser<'t> {
    sets: SetOperations<'t>,
    extensions: Extensions<'t>,
    /// Clears the bits of a lookahead that make no difference in this grammar.
    lookahead_mask: u32,
    /// The key is a top and a lookahead.
    transitions: Memo<Transition>,
    /// The layers of every [`Split`].
    layers: Vec<StackSet>,
    layer_stacks: StackPool<StackSet>,
    /// For each stack of layers, the least number of calls that it holds.
    stack_depths: Vec<u32>,
    choices: choice::ChoiceCache,
    /// Where the choices lead that two tokens decide. The engine keeps them here.
    pub(crate) short_choices: Memo<u32>,
    closers: closers::CloserCache,
    next: next_tokens::NextSets,
    context_dfa: contexts::ContextDfa,
    contexts: Contexts,
    pub(crate) followers: next_tokens::Followers,
}

impl<'t> Recogniser<'t> {
    /// A recogniser that has learnt nothing yet.
    pub fn new(tables: &'t Tables, extensions: Extensions<'t>) -> Self {
        let strictness = if tables.mistakes.is_empty() { 0 } else { Lookahead::STRICT };
        Recogniser {
            sets: SetOperations::new(tables, MOST_HELD),
            extensions,
            lookahead_mask: Lookahead::of(u16::MAX).with(extensions.mask()).0 | strictness,
            transitions: Memo::default(),
            layers: Vec::new(),
            layer_stacks: StackPool::default(),
            stack_depths: alloc::vec![0],
            choices: choice::ChoiceCache::default(),
            short_choices: Memo::default(),
            closers: closers::CloserCache::default(),
            next: next_tokens::NextSets::default(),
            context_dfa: contexts::ContextDfa::default(),
            contexts: Contexts::default(),
            followers: next_tokens::Followers::default(),
        }
    }

    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.sets.size() + self.transitions.len()
    }

    /// Starts afresh if it has grown too large, so no configuration may be used afterwards. Says
    /// whether it did.
    #[inline]
    pub(crate) fn trim(&mut self) -> bool {
        let entries =
            self.size() + self.layer_stacks.len() + self.context_dfa.size() + self.followers.size();
        let is_large =
            entries + self.short_choices.len() > MOST_KEPT || self.contexts.len() > MOST_CONTEXTS;
        if is_large {
            self.clear();
        }
        is_large
    }

    #[cold]
    fn clear(&mut self) {
        *self = Recogniser::new(self.sets.tables, self.extensions);
    }

    /// Whether it has no room left, and so refuses steps that it does not know already.
    pub(crate) fn is_full(&self) -> bool {
        self.sets.size() >= self.sets.capacity
    }

    /// Takes a token. Where stacks of the top end without it, layers are popped to take it. The
    /// caller pushes the layers of the result.
    #[inline]
    fn advance(
        &mut self,
        top: StackSet,
        lower: &mut impl LowerLayers,
        lookahead: Lookahead,
    ) -> Split {
        let transition = self.transition(top, lookahead);
        self.pop_layers(top, transition, lower, lookahead)
    }

    /// The second half of `advance`, for a top whose own transition is known.
    #[inline]
    fn pop_layers(
        &mut self,
        mut top: StackSet,
        mut transition: Transition,
        lower: &mut impl LowerLayers,
        lookahead: Lookahead,
    ) -> Split {
        loop {
            let Transition { taken, ended } = transition;
            if ended == StackSet::NONE {
                return taken;
            }
            let Some(passed) = lower.find(self, lookahead) else { return taken };
            // If the whole top has ended, the layers that end too need not be put under it.
            let top_has_ended = taken.top == StackSet::NONE && ended.is_bare();
            top = if top_has_ended { ended } else { top };
            for index in 0..=passed {
                let layer = lower.pop(self);
                let is_plain =
                    |this: &mut Self| this.sets.derive(layer, lookahead).ended == StackSet::EMPTY;
                if !(top_has_ended && top.is_bare() && index < passed && is_plain(self)) {
                    top = self.sets.concat(top, layer);
                }
            }
            transition = self.transition(top, lookahead);
        }
    }

    /// Whether the layer takes the token. `None` if it ends without it, so that the layer below
    /// decides.
    #[inline]
    fn takes(&mut self, layer: StackSet, lookahead: Lookahead) -> Option<bool> {
        let Derivative { taken, ended } = self.sets.derive(layer, lookahead);
        (taken != StackSet::NONE || ended == StackSet::NONE).then_some(taken != StackSet::NONE)
    }

    #[inline]
    fn transition(&mut self, top: StackSet, lookahead: Lookahead) -> Transition {
        let key = pair(top.0, lookahead.0);
        self.transitions.get(key).unwrap_or_else(|| self.learn(top, lookahead))
    }

    #[inline(never)]
    fn learn(&mut self, top: StackSet, lookahead: Lookahead) -> Transition {
        let Derivative { taken, ended } = self.sets.derive(top, lookahead);
        let transition = Transition { taken: self.split(taken), ended };
        self.transitions.insert(pair(top.0, lookahead.0), transition);
        transition
    }

    /// Splits a set at each dominator that must take a token before it can end.
    fn split(&mut self, whole: StackSet) -> Split {
        let (first_layer, mut rest, mut dominator) = (self.layers.len(), whole, whole);
        while !dominator.is_bare() && self.layers.len() - first_layer < u16::MAX.into() {
            dominator = self.sets.graph[dominator].dominator;
            let above = self.sets.graph[rest].height - self.sets.graph[dominator].height;
            if !dominator.is_bare() && (above > MAX_TOP_HEIGHT || self.needs_a_token(dominator)) {
                let part = self.sets.above(rest, dominator);
                self.layers.push(part);
                rest = dominator;
            }
        }
        self.layers.push(rest);
        self.layers[first_layer..].reverse();
        let top = self.layers.pop().unwrap_or_default();
        let layer_count = (self.layers.len() - first_layer) as u16;
        Split {
            top,
            first_layer: first_layer as u32,
            layer_count,
            sides: self.sets.graph[whole].sides,
        }
    }

    fn needs_a_token(&mut self, stacks: StackSet) -> bool {
        self.sets.derive(stacks, Lookahead::of(INVALID)).ended == StackSet::NONE
    }
}

impl Split {
    #[inline]
    fn layers(self) -> core::ops::Range<usize> {
        self.first_layer as usize..self.first_layer as usize + usize::from(self.layer_count)
    }
}
