//! What can come at a place, found by offering tokens to a scout, and how to say that briefly.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::scout::Scouts;
use crate::lex::tokens::INVALID;
use crate::recogniser::{Route, Scout, Sight};
use crate::tables::Tables;

/// A longer list is cut down to what the outermost rules are waiting for.
const MOST_NAMED: usize = 4;
/// A rule is named instead of its first tokens if it has this many.
const GROUP: usize = 3;

/// Tokens that can come next, and that all go the same way.
pub(super) struct Choice {
    pub kinds: Vec<u16>,
    /// Having taken one of them.
    pub scout: Scout,
    /// The depth of the innermost function that they belong to and that has begun already.
    pub depth: usize,
    /// The functions that would begin with them, outermost first.
    begins: Vec<u16>,
}

pub(super) struct Expected(pub Vec<Choice>);

impl Expected {
    /// Without the depths and the functions, which only messages need.
    pub fn briefly(scouts: Scouts, scout: Scout) -> Expected {
        Expected::new(scouts, scout, false)
    }

    pub fn after(scouts: Scouts, scout: Scout) -> Expected {
        Expected::new(scouts, scout, true)
    }

    fn new(scouts: Scouts, before: Scout, has_routes: bool) -> Expected {
        let mut choices: Vec<Choice> = Vec::new();
        for kind in (0..scouts.input.tables.first_trivia).filter(|&kind| kind != INVALID) {
            let sight = Sight::of(kind).strict();
            let Some(scout) = scouts.take(before, sight) else { continue };
            let Route { depth, begins, .. } =
                if has_routes { scouts.route(before, sight) } else { Route::default() };
            let is_alike = |choice: &&mut Choice| {
                (choice.scout, choice.depth, &choice.begins) == (scout, depth, &begins)
            };
            match choices.iter_mut().find(is_alike) {
                Some(choice) => choice.kinds.push(kind),
                None => choices.push(Choice { kinds: alloc::vec![kind], scout, depth, begins }),
            }
        }
        Expected(choices)
    }

    /// In order.
    pub fn kinds(&self) -> Vec<u16> {
        let mut kinds: Vec<u16> = self.each().map(|(kind, _)| kind).collect();
        kinds.sort();
        kinds.dedup();
        kinds
    }

    pub fn each(&self) -> impl Iterator<Item = (u16, &Choice)> {
        self.0.iter().flat_map(|choice| choice.kinds.iter().map(move |&kind| (kind, choice)))
    }

    pub fn choice(&self, kind: u16) -> Option<&Choice> {
        self.0.iter().find(|choice| choice.kinds.contains(&kind))
    }

    /// As in "an expression or `)`".
    pub fn describe(&self, tables: &Tables) -> String {
        let mut names: Vec<(usize, &str)> = Vec::new();
        for choice in &self.0 {
            let group = self.group(choice, tables);
            for &kind in &choice.kinds {
                let name = group.unwrap_or(&tables.token(kind).description);
                if names.iter().all(|&(_, known)| known != name) {
                    names.push((choice.depth, name));
                }
            }
        }
        names.sort_by_key(|&(depth, _)| Reverse(depth));
        // The innermost go first: they are optional ways to go on with what is already complete.
        while names.len() > MOST_NAMED && names[0].0 != names[names.len() - 1].0 {
            let innermost = names[0].0;
            names.retain(|&(depth, _)| depth != innermost);
        }
        list(names.iter().map(|&(_, name)| name), " or ")
    }

    /// Whether one rule stands for all that can come.
    pub fn is_one_group(&self, tables: &Tables) -> bool {
        let mut groups = self.0.iter().map(|choice| self.group(choice, tables));
        groups.next().flatten().is_some_and(|first| groups.all(|group| group == Some(first)))
    }

    /// The rule that stands for these tokens and for several others.
    pub fn group<'t>(&self, choice: &Choice, tables: &'t Tables) -> Option<&'t str> {
        let covered = |function: u16| -> usize {
            let begun = |other: &&Choice| other.begins.contains(&function);
            self.0.iter().filter(begun).map(|other| other.kinds.len()).sum()
        };
        let scored = choice.begins.iter().rev().map(|&at| (covered(at), tables.function(at)));
        let (covered, function) =
            scored.max_by_key(|(covered, rule)| (*covered, rule.prominence))?;
        (covered >= GROUP).then(|| &*tables.rule(function.rule).description)
    }
}

/// As in "a, b or c".
pub(super) fn list<'a>(names: impl ExactSizeIterator<Item = &'a str>, last: &str) -> String {
    let (mut text, count) = (String::new(), names.len());
    for (index, name) in names.enumerate() {
        let separator = if index + 1 == count { last } else { ", " };
        text.extend([if index == 0 { "" } else { separator }, name]);
    }
    text
}
