//! What can come at a place, found by offering tokens to a scout, and how to say that briefly.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::scout::{Observer, Scout, Stack};
use crate::lex::tokens::INVALID;
use crate::tables::{Tables, contains};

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
    /// The functions that would begin with them, outermost first, each with its depth.
    begins: Vec<(u16, usize)>,
}

pub(super) struct Expected(pub Vec<Choice>);

/// The way that one token goes.
struct Route {
    /// The kinds that have gone the same way so far.
    alike: Vec<u64>,
    /// What each guard is taken to find, in order. Further guards fail.
    guesses: Vec<bool>,
    guards_met: usize,
    depth: usize,
    begins: Vec<(u16, usize)>,
    is_mistake: bool,
}

impl Observer for Route {
    fn sees(&mut self, _ahead: usize, _set: &[u64]) -> bool {
        self.guards_met += 1;
        self.guesses.get(self.guards_met - 1) == Some(&true)
    }

    fn tested(&mut self, set: &[u64], holds: bool) {
        for (word, tested) in self.alike.iter_mut().zip(set.iter().chain([0].iter().cycle())) {
            *word &= if holds { *tested } else { !tested };
        }
    }

    fn entered(&mut self, function: u16, depth: usize) {
        self.begins.push((function, depth));
    }

    fn returned(&mut self, depth: usize) {
        self.depth = self.depth.min(depth);
        self.begins.retain(|&(_, own)| own <= depth);
    }

    fn mistaken(&mut self) {
        self.is_mistake = true;
    }
}

impl Expected {
    pub fn after(stack: Stack, scout: &Scout) -> Expected {
        /// Bounds the work where many guards stand in a row.
        const MOST_GUESSES: usize = 64;
        let mut all = alloc::vec![0; stack.tables.set_words()];
        for kind in (0..stack.tables.first_trivia).filter(|&kind| kind != INVALID) {
            all[usize::from(kind / 64)] |= 1 << (kind % 64);
        }
        let (mut choices, mut guessed) = (Vec::new(), 0);
        let mut pending = alloc::vec![(all, Vec::new())];
        while let Some((mut kinds, guesses)) = pending.pop() {
            while let Some(kind) = { members(&kinds).next() } {
                let (mut scout, depth) = (scout.clone(), scout.depth());
                let (alike, guesses, begins) = (kinds.clone(), guesses.clone(), Vec::new());
                let mut route =
                    Route { alike, guesses, guards_met: 0, depth, begins, is_mistake: false };
                let is_taken = scout.take(stack, kind, &mut route) && !route.is_mistake;
                kinds.iter_mut().zip(&route.alike).for_each(|(word, done)| *word &= !done);
                for guard in (route.guesses.len()..route.guards_met).take(MOST_GUESSES - guessed) {
                    let mut guesses = route.guesses.clone();
                    guesses.resize(guard, false);
                    guesses.push(true);
                    pending.push((route.alike.clone(), guesses));
                    guessed += 1;
                }
                if is_taken {
                    let kinds = members(&route.alike).collect();
                    choices.push(Choice { kinds, scout, depth: route.depth, begins: route.begins });
                }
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
            let begun = |other: &&Choice| other.begins.iter().any(|begun| begun.0 == function);
            self.0.iter().filter(begun).map(|other| other.kinds.len()).sum()
        };
        let scored = choice.begins.iter().rev().map(|&(at, _)| (covered(at), tables.function(at)));
        let (covered, function) =
            scored.max_by_key(|(covered, rule)| (*covered, rule.prominence))?;
        (covered >= GROUP).then(|| &*tables.rule(function.rule).description)
    }
}

fn members(set: &[u64]) -> impl Iterator<Item = u16> {
    let first = set.iter().position(|&word| word != 0).unwrap_or(set.len());
    let start = first * 64 + set.get(first).map_or(0, |word| word.trailing_zeros() as usize);
    let count = set.iter().map(|word| word.count_ones() as usize).sum();
    (start..).map(|kind| kind as u16).filter(|&kind| contains(set, kind)).take(count)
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
