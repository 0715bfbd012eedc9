//! The one rule that each name stands for, and which rules use which.

use std::collections::HashMap;

use crate::diagnostic::Diagnostic;
use crate::notation::include::Files;
use crate::notation::syntax::{Body, ItemKind, Lexical, Rule, is_in_capitals};
use crate::notation::{Notation, spelling};

pub(super) type DefinitionId = usize;

pub(super) struct Definitions {
    /// In the order of the text. A replacement has the place of the rule that it replaces.
    rules: Vec<Rule>,
    by_name: HashMap<String, DefinitionId>,
    /// For each rule, the rules that it names.
    pub uses: Vec<Vec<DefinitionId>>,
    /// The rules that were named by rules that have been replaced.
    pub used_by_replaced: Vec<DefinitionId>,
}

impl Definitions {
    /// Takes the rules out of `files`.
    pub fn new(files: &mut Files, diagnostics: &mut Vec<Diagnostic>) -> Definitions {
        let mut all = Definitions {
            rules: Vec::new(),
            by_name: HashMap::new(),
            uses: Vec::new(),
            used_by_replaced: Vec::new(),
        };
        let mut replaced = Vec::new();
        for mut namesakes in group_by_name(files) {
            let outermost = (0..namesakes.len()).reduce(|best, next| {
                if files.overrides(namesakes[next].name.span, namesakes[best].name.span) {
                    next
                } else {
                    best
                }
            });
            let mut rule = namesakes.remove(outermost.unwrap_or(0));
            for other in namesakes {
                if files.overrides(rule.name.span, other.name.span) {
                    rule.name.text.clone_from(&other.name.text);
                    rule.replaces_published |= other.is_published();
                    replaced.push(other);
                } else {
                    diagnostics.push(defined_twice(&rule, &other));
                }
            }
            all.add(rule);
        }
        for name in &files.directives.tokens {
            if all.find(&name.text).is_none() {
                all.add(Rule::new(name.clone(), Notation::Ll1gen, Body::External, Lexical::Yes));
            }
        }
        all.uses = all.rules.iter().map(|rule| all.named_by(rule)).collect();
        all.used_by_replaced = replaced.iter().flat_map(|rule| all.named_by(rule)).collect();
        all
    }

    pub fn ids(&self) -> std::ops::Range<DefinitionId> {
        0..self.rules.len()
    }

    pub fn find(&self, name: &str) -> Option<DefinitionId> {
        self.by_name.get(&key(name)).copied()
    }

    /// The rule that an item names, if it names one.
    pub fn target(&self, item: &ItemKind) -> Option<DefinitionId> {
        match item {
            ItemKind::Name(name) => self.find(name),
            ItemKind::Terminal(name) => self.find(name).filter(|&id| !self[id].is_published()),
            _ => None,
        }
    }

    /// `NAME` is no slip for `tname`, though it may be one for `name`.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let names = self.rules.iter().map(|rule| rule.name.text.as_str());
        let is_like = |other: &&str| {
            is_in_capitals(other) == is_in_capitals(name) || other.eq_ignore_ascii_case(name)
        };
        spelling::nearest(name, names.filter(is_like))
    }

    fn add(&mut self, rule: Rule) {
        self.by_name.insert(key(&rule.name.text), self.rules.len());
        self.rules.push(rule);
    }

    fn named_by(&self, rule: &Rule) -> Vec<DefinitionId> {
        let mut named = Vec::new();
        rule.for_each_item(&mut |item| named.extend(self.target(&item.kind)));
        named
    }
}

impl std::ops::Index<DefinitionId> for Definitions {
    type Output = Rule;

    fn index(&self, id: DefinitionId) -> &Rule {
        &self.rules[id]
    }
}

/// An including file writes `_` for the blanks in a published name.
fn key(name: &str) -> String {
    name.replace(' ', "_")
}

/// The rules of each name, ordered by the place of the innermost of them.
fn group_by_name(files: &mut Files) -> Vec<Vec<Rule>> {
    let mut groups: HashMap<String, (usize, Vec<Rule>)> = HashMap::new();
    for (place, rule) in std::mem::take(&mut files.rules).into_iter().enumerate() {
        let group = groups.entry(key(&rule.name.text)).or_insert((place, Vec::new()));
        if group.1.last().is_some_and(|last| files.overrides(last.name.span, rule.name.span)) {
            group.0 = place;
        }
        group.1.push(rule);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|&(place, _)| place);
    groups.into_iter().map(|(_, rules)| rules).collect()
}

fn defined_twice(first: &Rule, second: &Rule) -> Diagnostic {
    let help = if first.name.span.file == second.name.span.file && !first.is_published() {
        "join the two with `|`, or rename one"
    } else {
        "define it in the including file, which replaces both"
    };
    Diagnostic::error(second.name.span, format!("`{}` is defined twice", second.name.text))
        .related(first.name.span, "first defined here")
        .help(help)
}
