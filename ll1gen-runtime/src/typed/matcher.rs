//! Matching children against a shape: a depth-first search that enters a state at most once at
//! each child, so that it is linear in the children and prefers earlier steps.

use super::View;
use super::shape::{self, Shape, Step};
use crate::language::Language;
use crate::tree::{Buffer, Element, Symbol};

#[derive(Clone, Copy)]
pub(super) struct Matched<'a, L> {
    pub element: Element<'a, L>,
    /// The rule that it is a use of, if any.
    pub rule: Option<u16>,
    /// Where the shape has the step that took it.
    pub step: u32,
    symbol: Option<Symbol>,
    field: u32,
}

pub(super) struct Match<'a, L> {
    pub variant: u32,
    pub is_damaged: bool,
    pub damages_field: bool,
    pub children: Buffer<Matched<'a, L>, 8>,
}

impl<'a, L: Language> Match<'a, L> {
    pub fn field(&self, field: u32) -> impl Iterator<Item = &Matched<'a, L>> {
        self.children.iter().filter(move |child| child.field == field)
    }
}

/// `None` if the children do not fit, even without the skipped ones and with the missing ones.
pub(super) fn run<'a, L: Language>(view: &View<'a, L>) -> Option<Match<'a, L>> {
    if let Element::Missing(_) = view.element {
        return None;
    }
    let unmatched = |element| Matched { element, rule: None, step: 0, symbol: None, field: 0 };
    let mut children = Buffer::filled(unmatched(view.element), 0);
    let (mut is_damaged, mut damages_field) = (false, false);
    for element in view.each_child() {
        match element {
            // The hole that follows tells of this damage.
            Element::Token(token) if token.is_replaced() => {}
            Element::Token(token) if token.is_skipped() => is_damaged = true,
            _ => children.push(Matched { symbol: shape::symbol_of(element), ..unmatched(element) }),
        }
    }
    // The rule could not choose an alternative, so the hole is not one of theirs.
    if let [Matched { symbol: None, .. }] = children[..] {
        return None;
    }
    let variant = search(view.shapes, view.shape(), &mut children)?;
    // A hole that stands for a whole rule is that rule's damage, as it would be if it made a node.
    for child in children.iter().filter(|child| child.rule.is_none() && child.element.is_damage()) {
        is_damaged = true;
        damages_field |= child.field != 0;
    }
    Some(Match { variant, is_damaged, damages_field, children })
}

/// The steps of a state that are still to try, and how many children came before it.
#[derive(Clone, Copy, Default)]
struct Attempt {
    next: u32,
    end: u32,
    taken: u32,
}

/// Finds the variant, and gives each child its field.
fn search<L>(
    shapes: &[Shape<'_>],
    shape: &Shape<'_>,
    children: &mut [Matched<'_, L>],
) -> Option<u32> {
    let attempt = |state, taken| {
        let steps = shape.steps(state);
        Attempt { next: steps.start, end: steps.end, taken }
    };
    let states = shape.states();
    let mut seen = Buffer::<u64, 8>::filled(0, (states * (children.len() + 1)).div_ceil(64));
    let mut path = Buffer::<_, 16>::filled(attempt(0, 0), 1);
    loop {
        let here = path.last_mut()?;
        if here.next == here.end {
            path.remove_last();
            continue;
        }
        let (address, taken) = (here.next, here.taken);
        let step = shape.step(address);
        here.next += Step::WORDS as u32;
        let child = children.get_mut(taken as usize);
        let (state, taken) = match (step, &child) {
            (Step::Accept { variant }, None) => return Some(variant),
            (Step::Jump { to }, _) => (to, taken),
            (Step::Take { symbol, to, .. }, Some(child))
                if shape::stands_for(shapes, Symbol(symbol), child.symbol) =>
            {
                (to, taken + 1)
            }
            _ => continue,
        };
        let place = taken as usize * states + state as usize;
        let (word, bit) = (&mut seen[place / 64], 1 << (place % 64));
        if *word & bit == 0 {
            *word |= bit;
            // The path that succeeds is the last to pass each child.
            if let (Step::Take { symbol, field, .. }, Some(child)) = (step, child) {
                (child.rule, child.field, child.step) = (Symbol(symbol).as_rule(), field, address);
            }
            path.push(attempt(state, taken));
        }
    }
}
