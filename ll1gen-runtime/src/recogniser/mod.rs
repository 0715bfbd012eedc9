//! Which readings of the input are alive, and what each can take next.
//!
//! A reading is a stack of places in the tables. All readings together are cut into a top part and
//! layers beneath, wherever they all go through the same frames and those must take a token before
//! they end, as round a bracket. So the same tops occur again and again, and what a token makes of
//! each is remembered: the recogniser is a pushdown automaton that is built as it is used.

mod algebra;
mod choice;
mod compare;
mod debt;
pub(crate) mod memo;
mod outlook;
mod route;
mod scout;
mod stacks;

use alloc::vec::Vec;

pub(crate) use choice::{Callers, Question, Refusal};
pub use compare::first_loss;
pub(crate) use debt::Debt;
pub(crate) use route::Route;
pub(crate) use scout::Scout;

use crate::lex::tokens::INVALID;
use crate::tables::{Extensions, Tables};
use algebra::{Algebra, Outcome};
use memo::{Memo, pair};
use stacks::{Sides, Stacks};

/// What it remembers is dropped beyond this many entries, whenever nothing refers to it.
const MOST_KEPT: usize = 1 << 20;
/// An input that needs more entries than this at once is refused.
const MOST_HELD: usize = 1 << 21;
/// A top that is higher than this is cut even where the frames beneath could end.
const HIGHEST_TOP: u32 = 64;

/// A token, as the recogniser sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sight(u32);

impl Sight {
    const SPACED: u32 = 1 << 16;
    const STRICT: u32 = 1 << 17;

    #[inline]
    pub fn of(kind: u16) -> Sight {
        Sight(kind.into())
    }

    /// Whether trivia stands before it, which matters to `%tight` rules.
    #[inline]
    pub fn spaced(self, is_spaced: bool) -> Sight {
        Sight(self.0 | if is_spaced { Sight::SPACED } else { 0 })
    }

    /// No error production may take it.
    pub fn strict(self) -> Sight {
        Sight(self.0 | Sight::STRICT)
    }

    #[inline]
    pub fn kind(self) -> u16 {
        self.0 as u16
    }

    fn is_spaced(self) -> bool {
        self.0 & Sight::SPACED != 0
    }

    fn is_strict(self) -> bool {
        self.0 & Sight::STRICT != 0
    }

    #[inline]
    fn bits(self) -> u32 {
        self.0
    }
}

/// A set of stacks, in parts.
#[derive(Clone, Copy, Debug, Default)]
struct Cut {
    /// `NONE` if there is no stack.
    top: Stacks,
    /// The layers beneath, as a part of `Recogniser::layers`, deepest first.
    first_layer: u32,
    layer_count: u16,
    sides: Sides,
}

/// What a token makes of a top.
#[derive(Clone, Copy, Debug, Default)]
struct Transition {
    taken: Cut,
    ended: Stacks,
}

/// What lies beneath a top.
trait Beneath {
    /// How many layers lie above the first that takes the token, if it gets that far.
    fn find(&mut self, recogniser: &mut Recogniser, sight: Sight) -> Option<usize>;
    fn pop(&mut self, recogniser: &mut Recogniser) -> Stacks;
}

#[derive(Clone, Debug)]
pub(crate) struct Recogniser<'t> {
    algebra: Algebra<'t>,
    extensions: Extensions<'t>,
    /// Clears the parts of a sight that make no difference in this grammar.
    relevant: u32,
    transitions: Memo<Transition>,
    layers: Vec<Stacks>,
    piles: scout::Piles,
    outlooks: outlook::Outlooks,
    debts: debt::Debts,
    choices: choice::Memory,
}

impl<'t> Recogniser<'t> {
    pub fn new(tables: &'t Tables, extensions: Extensions<'t>) -> Self {
        let spacing = if extensions.tight_rules.is_empty() { 0 } else { Sight::SPACED };
        let strictness = if tables.mistakes.is_empty() { 0 } else { Sight::STRICT };
        Recogniser {
            algebra: Algebra::new(tables, MOST_HELD),
            extensions,
            relevant: u32::from(u16::MAX) | spacing | strictness,
            transitions: Memo::default(),
            layers: Vec::new(),
            piles: scout::Piles::default(),
            outlooks: outlook::Outlooks::default(),
            debts: debt::Debts::default(),
            choices: choice::Memory::default(),
        }
    }

    #[inline]
    fn size(&self) -> usize {
        self.algebra.size() + self.transitions.len()
    }

    /// Keeps the memory within its bound. Every scout is void afterwards.
    pub fn trim(&mut self) {
        if self.size() + self.piles.len() > MOST_KEPT {
            *self = Recogniser::new(self.algebra.tables, self.extensions);
        }
    }

    /// Whether there were too many readings. From then on, no token is taken that it has to think about.
    pub fn is_overwhelmed(&self) -> bool {
        self.algebra.size() >= self.algebra.capacity
    }

    /// Takes a token, drawing on what lies beneath if readings get there. The caller adds the layers.
    #[inline]
    fn advance(&mut self, top: Stacks, beneath: &mut impl Beneath, sight: Sight) -> Cut {
        let sight = Sight(sight.0 & self.relevant);
        let transition = self.transition(top, sight);
        self.draw(top, transition, beneath, sight)
    }

    /// The same, once the top's own transition is known.
    #[inline]
    fn draw(
        &mut self,
        mut top: Stacks,
        mut transition: Transition,
        beneath: &mut impl Beneath,
        sight: Sight,
    ) -> Cut {
        loop {
            let Transition { taken, ended } = transition;
            if ended == Stacks::NONE {
                return taken;
            }
            let Some(passed) = beneath.find(self, sight) else { return taken };
            // If nothing but the token's taker matters, the layers above it are just dropped.
            let is_spent = taken.top == Stacks::NONE && ended.is_bare();
            top = if is_spent { ended } else { top };
            for index in 0..=passed {
                let layer = beneath.pop(self);
                let is_plain =
                    |this: &mut Self| this.algebra.offer(layer, sight).ended == Stacks::EMPTY;
                if !(is_spent && top.is_bare() && index < passed && is_plain(self)) {
                    top = self.algebra.graft(top, layer);
                }
            }
            transition = self.transition(top, sight);
        }
    }

    /// What [`Beneath::find`] asks of each layer; `None` if the token passes it.
    #[inline]
    fn takes(&mut self, layer: Stacks, sight: Sight) -> Option<bool> {
        let Outcome { taken, ended } = self.algebra.offer(layer, sight);
        (taken != Stacks::NONE || ended == Stacks::NONE).then_some(taken != Stacks::NONE)
    }

    #[inline]
    fn transition(&mut self, top: Stacks, sight: Sight) -> Transition {
        let key = pair(top.0, sight.bits());
        self.transitions.get(key).unwrap_or_else(|| self.learn(top, sight))
    }

    #[inline(never)]
    fn learn(&mut self, top: Stacks, sight: Sight) -> Transition {
        let Outcome { taken, ended } = self.algebra.offer(top, sight);
        let transition = Transition { taken: self.cut(taken), ended };
        self.transitions.insert(pair(top.0, sight.bits()), transition);
        transition
    }

    fn cut(&mut self, whole: Stacks) -> Cut {
        let (first_layer, mut rest, mut floor) = (self.layers.len(), whole, whole);
        while !floor.is_bare() && self.layers.len() - first_layer < u16::MAX.into() {
            floor = self.algebra.graph[floor].floor;
            let above = self.algebra.graph[rest].height - self.algebra.graph[floor].height;
            if !floor.is_bare() && (above > HIGHEST_TOP || self.needs_a_token(floor)) {
                let part = self.algebra.above(rest, floor);
                self.layers.push(part);
                rest = floor;
            }
        }
        self.layers.push(rest);
        self.layers[first_layer..].reverse();
        let top = self.layers.pop().unwrap_or_default();
        let layer_count = (self.layers.len() - first_layer) as u16;
        Cut {
            top,
            first_layer: first_layer as u32,
            layer_count,
            sides: self.algebra.graph[whole].sides,
        }
    }

    fn needs_a_token(&mut self, stacks: Stacks) -> bool {
        self.algebra.offer(stacks, Sight::of(INVALID)).ended == Stacks::NONE
    }
}

impl Cut {
    #[inline]
    fn layers(self) -> core::ops::Range<usize> {
        self.first_layer as usize..self.first_layer as usize + usize::from(self.layer_count)
    }
}
