//! What can come at a place, found by offering every kind of token, and how to say that briefly.

use alloc::string::String;
use alloc::vec::Vec;

use super::Site;
use super::scout::{Observer, Scout};
use crate::tables::Tables;
use crate::tokens::INVALID;

/// A longer list is cut down to what the outermost rules are waiting for.
const MOST_NAMED: usize = 4;

/// A token that can come next.
pub(super) struct Choice {
    pub kind: u16,
    /// The depth of the innermost function that it belongs to and that has begun already.
    pub depth: usize,
    /// The functions that would begin with it, outermost first.
    begins: Vec<u16>,
}

pub(super) struct Expected(pub Vec<Choice>);

struct Route {
    guards_hold: bool,
    depth: usize,
    /// Each with the number of frames below it.
    begins: Vec<(u16, usize)>,
    is_mistake: bool,
}

impl Observer for Route {
    fn sees(&self, _ahead: usize, _set: &[u64]) -> bool {
        self.guards_hold
    }

    fn entered(&mut self, function: u16, depth: usize) {
        self.begins.push((function, depth));
    }

    fn returned(&mut self, depth: usize) {
        self.depth = self.depth.min(depth);
        self.begins.retain(|&(_, below)| below <= depth);
    }

    fn mistaken(&mut self) {
        self.is_mistake = true;
    }
}

impl Expected {
    /// What can stand in the place of the site's token with this index.
    pub fn at(site: &Site, index: usize) -> Expected {
        let scout = site.scout_after(index);
        let kinds = (0..site.input.tables.first_trivia).filter(|&kind| kind != INVALID);
        let offer =
            |kind| [false, true].into_iter().find_map(|holds| offer(site, &scout, kind, holds));
        Expected(kinds.filter_map(offer).collect())
    }

    pub fn kinds(&self) -> Vec<u16> {
        self.0.iter().map(|choice| choice.kind).collect()
    }

    /// As in "an expression or `)`".
    pub fn describe(&self, tables: &Tables) -> String {
        let mut names: Vec<(usize, &str)> = Vec::new();
        for choice in &self.0 {
            let name = self.name_of(choice, tables);
            if names.iter().all(|&(_, known)| known != name) {
                names.push((choice.depth, name));
            }
        }
        names.sort_by_key(|&(depth, _)| core::cmp::Reverse(depth));
        // The innermost go first: they are optional ways to go on with what is already complete.
        while names.len() > MOST_NAMED && names[0].0 != names[names.len() - 1].0 {
            let innermost = names[0].0;
            names.retain(|&(depth, _)| depth != innermost);
        }
        let mut text = String::new();
        for (index, (_, name)) in names.iter().enumerate() {
            let separator = if index + 1 == names.len() { " or " } else { ", " };
            text.extend([if index == 0 { "" } else { separator }, name]);
        }
        text
    }

    /// The rule that stands for this token and for several others, or else the token itself.
    pub fn name_of<'t>(&self, choice: &Choice, tables: &'t Tables) -> &'t str {
        let covered = |function| self.0.iter().filter(|c| c.begins.contains(&function)).count();
        let scored =
            choice.begins.iter().rev().map(|&index| (covered(index), tables.function(index)));
        match scored.max_by_key(|(covered, function)| (*covered, function.prominence)) {
            Some((3.., function)) => &tables.rule(function.rule).description,
            _ => &tables.token(choice.kind).description,
        }
    }
}

fn offer(site: &Site, scout: &Scout, kind: u16, guards_hold: bool) -> Option<Choice> {
    let mut route =
        Route { guards_hold, depth: scout.depth(), begins: Vec::new(), is_mistake: false };
    (scout.clone().take(site.stack, kind, &mut route) && !route.is_mistake).then(|| Choice {
        kind,
        depth: route.depth,
        begins: route.begins.into_iter().map(|(function, _)| function).collect(),
    })
}
