//! The tree that `%lookahead` promises, straight from its definition. None of this uses ll1gen's code.
//!
//! A derivation is the list of its choices, each numbered from 0 for the earlier alternative, for
//! taking an option and for going on with a loop. The least list wins.

use std::collections::{BTreeMap, BTreeSet};

use test_support::random::{Bracket, Choice, Item, RandomGrammar};

/// The choices so far, and the text of the children, each after a blank.
type Derivation = (Vec<usize>, String);

/// The choice to leave a left-recursive loop. Just before it comes that to leave an inner one.
const LAST: usize = usize::MAX;

/// What the first symbol of a rule has to be, until it has come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Corner {
    /// Anything but a rule that is left-recursive with this one.
    Seed(usize),
    /// This rule, which has been read already.
    Grown(usize),
    Passed,
}

/// The best derivation to each offset.
type Frontier = BTreeMap<(usize, Corner), Derivation>;

pub fn preferred_tree(grammar: &RandomGrammar, text: &str) -> Option<String> {
    let mut judge = Judge { grammar, text: text.chars().collect(), known: BTreeMap::new() };
    judge.rule(0, 0).remove(&text.len()).map(|(_, tree)| tree[1..].to_owned())
}

struct Judge<'a> {
    grammar: &'a RandomGrammar,
    text: Vec<char>,
    known: BTreeMap<(usize, usize), BTreeMap<usize, Derivation>>,
}

fn offer<K: Ord>(best: &mut BTreeMap<K, Derivation>, key: K, new: Derivation) -> bool {
    let is_better = best.get(&key).is_none_or(|old| new.0 < old.0);
    best.extend(is_better.then_some((key, new)));
    is_better
}

fn choosing(frontier: &Frontier, way: usize) -> Frontier {
    let mut frontier = frontier.clone();
    frontier.values_mut().for_each(|derivation| derivation.0.push(way));
    frontier
}

fn join(all: &mut Frontier, more: Frontier) -> Frontier {
    more.into_iter().filter(|(key, new)| offer(all, *key, new.clone())).collect()
}

/// Adds the rules that can come first, and says whether nothing need.
fn corners(choice: &Choice, found: &mut BTreeSet<usize>) -> bool {
    let mut passes = |item: &Item| match item {
        Item::Token(_) => false,
        Item::Rule(rule) => {
            found.insert(*rule);
            false
        }
        Item::Group(bracket, inner) => {
            corners(inner, found) | matches!(bracket, Bracket::Optional | Bracket::Star)
        }
    };
    choice.iter().filter(|items| items.iter().all(&mut passes)).count() > 0
}

impl Judge<'_> {
    fn begins_with(&self, rule: usize) -> BTreeSet<usize> {
        let mut found = BTreeSet::from([rule]);
        for _ in &self.grammar.rules {
            found
                .clone()
                .into_iter()
                .for_each(|rule| _ = corners(&self.grammar.rules[rule], &mut found));
        }
        found
    }

    fn family(&self, rule: usize) -> Vec<usize> {
        self.begins_with(rule)
            .into_iter()
            .filter(|&other| self.begins_with(other).contains(&rule))
            .collect()
    }

    /// For each rule of a family, the choices that lead to where it first stands at a left corner.
    /// Returns those with which nothing at all has been read.
    fn place(
        &self,
        choice: &Choice,
        path: &[usize],
        family: &[usize],
        paths: &mut BTreeMap<usize, Vec<usize>>,
    ) -> Option<Vec<usize>> {
        let mut empty = None;
        for (way, items) in choice.iter().enumerate() {
            let end = items.iter().try_fold([path, &[way]].concat(), |path, item| match item {
                Item::Rule(rule) if family.contains(rule) && !paths.contains_key(rule) => {
                    paths.insert(*rule, path.clone());
                    self.place(&self.grammar.rules[*rule], &path, family, paths);
                    None
                }
                Item::Token(_) | Item::Rule(_) => None,
                Item::Group(Bracket::Once, inner) => self.place(inner, &path, family, paths),
                Item::Group(bracket, inner) => {
                    let end = self.place(inner, &[&path[..], &[0]].concat(), family, paths);
                    end.or((*bracket != Bracket::Plus).then(|| [&path[..], &[1]].concat()))
                }
            });
            empty = empty.or(end);
        }
        empty
    }

    /// Left recursion is a loop: first the innermost node, and then each one round it.
    fn rule(&mut self, goal: usize, start: usize) -> BTreeMap<usize, Derivation> {
        if let Some(known) = self.known.get(&(goal, start)) {
            return known.clone();
        }
        let (family, mut nodes) = (self.family(goal), BTreeMap::new());
        let mut paths = BTreeMap::from([(goal, Vec::new())]);
        self.place(&self.grammar.rules[goal], &[], &family, &mut paths);
        let mut pending = vec![((start, Corner::Seed(goal)), Derivation::default())];
        while let Some(from) = pending.pop() {
            for &member in &family {
                let before = paths[&member]
                    .iter()
                    .fold(Frontier::from([from.clone()]), |it, &way| choosing(&it, way));
                for ((end, corner), (choices, children)) in
                    self.choice(&self.grammar.rules[member], &before)
                {
                    let node = (choices, format!(" (r{member}{children})"));
                    if !matches!(corner, Corner::Grown(_))
                        && offer(&mut nodes, (member, end), node.clone())
                    {
                        pending.push(((end, Corner::Grown(member)), node));
                    }
                }
            }
        }
        let ended = nodes.into_iter().filter(|((member, _), _)| *member == goal);
        let ends =
            ended.map(|((_, end), (choices, tree))| (end, ([choices, vec![LAST]].concat(), tree)));
        self.known.entry((goal, start)).or_insert(ends.collect()).clone()
    }

    fn choice(&mut self, choice: &Choice, before: &Frontier) -> Frontier {
        let mut all = Frontier::new();
        for (way, items) in choice.iter().enumerate() {
            join(
                &mut all,
                items
                    .iter()
                    .fold(choosing(before, way), |frontier, item| self.item(item, frontier)),
            );
        }
        all
    }

    fn item(&mut self, item: &Item, before: Frontier) -> Frontier {
        let Item::Group(bracket, choice) = item else { return self.symbol(item, before) };
        if *bracket == Bracket::Once {
            return self.choice(choice, &before);
        }
        let once = self.choice(choice, &choosing(&before, 0));
        let (mut rounds, mut new) = (once.clone(), once);
        while *bracket != Bracket::Optional && !new.is_empty() {
            new = join(&mut rounds, self.choice(choice, &choosing(&new, 0)));
        }
        let mut all = choosing(&rounds, 1);
        if *bracket != Bracket::Plus {
            join(&mut all, choosing(&before, 1));
        }
        all
    }

    fn symbol(&mut self, item: &Item, before: Frontier) -> Frontier {
        let mut all = Frontier::new();
        for ((at, corner), (choices, children)) in before {
            let ends = match (item, corner) {
                (Item::Rule(rule), Corner::Grown(read)) if *rule == read => {
                    [(at, (vec![LAST - 1], String::new()))].into()
                }
                (_, Corner::Grown(_)) => continue,
                (Item::Rule(rule), Corner::Seed(goal)) if self.family(goal).contains(rule) => {
                    continue;
                }
                (Item::Rule(rule), _) => self.rule(*rule, at),
                (Item::Token(letter), _) if self.text.get(at) == Some(letter) => {
                    [(at + 1, (Vec::new(), format!(" \"{letter}\"")))].into()
                }
                _ => continue,
            };
            for (end, (inner, tree)) in ends {
                offer(
                    &mut all,
                    (end, Corner::Passed),
                    ([&choices[..], &inner].concat(), format!("{children}{tree}")),
                );
            }
        }
        all
    }
}
