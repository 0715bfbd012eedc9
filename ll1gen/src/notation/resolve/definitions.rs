//! The one rule that each name stands for, and which rules use which.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::include::Files;
use crate::notation::syntax::{
    Alternative, Body, Item, ItemKind, Lexical, Question, Rule, is_in_capitals,
};
use crate::notation::{Notation, abnf, antlr, parameters, spelling};
use crate::source::Sources;

pub(super) type DefinitionId = usize;

pub(crate) struct Definitions {
    /// In the order of the text. A replacement has the place of the rule that it replaces.
    rules: Vec<Rule>,
    by_name: HashMap<String, DefinitionId>,
    /// For each rule, the rules that it names.
    pub uses: Vec<Vec<DefinitionId>>,
    /// The rules that were named by rules that have been replaced.
    pub used_by_replaced: Vec<DefinitionId>,
}

impl Definitions {
    /// Takes the rules out of `files`. `None` if a use of a rule with parameters is wrong.
    pub fn new(
        files: &mut Files,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Definitions> {
        let has = |notation| files.rules.iter().any(|rule| rule.notation == notation);
        let (has_abnf, has_antlr) = (has(Notation::Abnf), has(Notation::Antlr));
        let mut rules = std::mem::take(&mut files.rules);
        let exact = abnf::separate_files(&mut rules, &|a, b| files.overrides(a, b), sources);
        abnf::join_namesakes(&mut rules, &exact);
        let (rules, mut replaced) = replace(rules, files, diagnostics);
        let mut rules =
            parameters::expand(rules, &files.written, files.root, sources, diagnostics)?;
        if has_abnf {
            abnf::link(&mut rules, &mut replaced, &files.directives, &exact);
        }
        let mut names: HashSet<_> = rules.iter().map(|rule| key(&rule.name.text)).collect();
        for name in files.directives.tokens.iter().filter(|name| names.insert(key(&name.text))) {
            rules.push(Rule::new(name.clone(), Notation::Ll1gen, Body::External, Lexical::Yes));
        }
        if has_antlr {
            antlr::link(&mut rules, &replaced, &mut files.directives, diagnostics);
        }
        let by_name = rules.iter().map(|rule| key(&rule.name.text)).zip(0..).collect();
        let mut all =
            Definitions { rules, by_name, uses: Vec::new(), used_by_replaced: Vec::new() };
        all.uses = all.rules.iter().map(|rule| all.named_by(rule)).collect();
        all.used_by_replaced = replaced.iter().flat_map(|rule| all.named_by(rule)).collect();
        Some(all)
    }

    pub fn ids(&self) -> std::ops::Range<DefinitionId> {
        0..self.rules.len()
    }

    pub fn find(&self, name: &str) -> Option<DefinitionId> {
        self.by_name.get(&key(name)).copied()
    }

    /// The spelling of the rule that `name` means as a start rule: ABNF's names match in any case.
    pub fn start_name<'a>(&'a self, name: &'a str) -> &'a str {
        let in_abnf = self.rules.iter().filter(|rule| rule.notation == Notation::Abnf);
        let mut alike = in_abnf.filter(|rule| rule.name.text.eq_ignore_ascii_case(name));
        match (self.find(name), alike.next(), alike.next()) {
            (None, Some(only), None) => &only.name.text,
            _ => name,
        }
    }

    /// The rule that an item names, if it names one.
    pub fn target(&self, item: &ItemKind) -> Option<DefinitionId> {
        match item {
            ItemKind::Name(name) => self.find(name),
            ItemKind::Terminal(name) => self.find(name).filter(|&id| !self[id].is_published()),
            _ => None,
        }
    }

    /// BNF has no loops, so in a published token `x = a | x b` means `a b*`, and `x = a | b x` means
    /// `b* a`. `None` for a rule that does not recurse like that.
    pub fn as_loops(&self, id: DefinitionId) -> Option<Alternative> {
        let rule = Some(&self[id])
            .filter(|rule| rule.is_published() && rule.notation != Notation::Antlr)?;
        let is_itself = |item: &Item| self.target(&item.kind) == Some(id);
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for Alternative { items, span, .. } in rule.alternatives() {
            let (part, items) = match &items[..] {
                [first, rest @ ..] if is_itself(first) => (&mut after, rest),
                [rest @ .., last] if is_itself(last) => (&mut before, rest),
                items => (&mut middle, items),
            };
            part.push(Alternative::new(items.to_vec(), *span));
        }
        if middle.is_empty() || middle.len() == rule.alternatives().len() {
            return None;
        }
        let parts = [
            (Repetition::ZeroOrMore, before),
            (Repetition::Once, middle),
            (Repetition::ZeroOrMore, after),
        ];
        let parts = parts.into_iter().filter(|(_, part)| !part.is_empty());
        let groups = parts
            .map(|(repetition, part)| Item::new(ItemKind::Group(repetition, part), rule.name.span));
        Some(Alternative::new(groups.collect(), rule.name.span))
    }

    /// The defined name that `name` may be a misspelling of. A name in capitals is compared only
    /// with others in capitals, and with itself in another case.
    pub fn nearest(&self, name: &str) -> Option<&str> {
        let names = self.rules.iter().map(|rule| rule.name.text.as_str());
        let is_like = |other: &&str| {
            is_in_capitals(other) == is_in_capitals(name) || other.eq_ignore_ascii_case(name)
        };
        spelling::nearest(name, names.filter(is_like))
    }

    fn named_by(&self, rule: &Rule) -> Vec<DefinitionId> {
        let mut named = Vec::new();
        // What a token asks about the one before it is no part of it.
        let mut only_asked_about = 0;
        rule.for_each_item(&mut |item| match &item.kind {
            _ if only_asked_about > 0 => only_asked_about -= 1,
            ItemKind::Condition(it)
                if it.question == Question::After && rule.lexical != Lexical::No =>
            {
                item.walk(&mut |_| only_asked_about += 1);
                only_asked_about -= 1;
            }
            kind => named.extend(self.target(kind)),
        });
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

/// An including file replaces the rules of those that it includes. Returns the rule that prevails
/// for each name, and the replaced ones.
fn replace(
    all: Vec<Rule>,
    files: &Files,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Rule>, Vec<Rule>) {
    let (mut rules, mut replaced) = (Vec::new(), Vec::new());
    for mut namesakes in group_by_name(all, files) {
        let overrides =
            |outer: &Rule, inner: &Rule| files.overrides(outer.name.span, inner.name.span);
        let outermost = (0..namesakes.len()).reduce(|best, next| {
            if overrides(&namesakes[next], &namesakes[best]) { next } else { best }
        });
        let mut rule = namesakes.remove(outermost.unwrap_or(0));
        for other in namesakes {
            if !overrides(&rule, &other) {
                diagnostics.push(defined_twice(&rule, &other));
                continue;
            }
            rule.name.text.clone_from(&other.name.text);
            rule.replaces_published |= other.is_published();
            if other.notation == Notation::Antlr {
                rule.lexical = other.lexical;
            }
            replaced.push(other);
        }
        rules.push(rule);
    }
    (rules, replaced)
}

/// The rules of each name, ordered by the place of the innermost of them.
fn group_by_name(rules: Vec<Rule>, files: &Files) -> Vec<Vec<Rule>> {
    let mut groups: HashMap<String, (usize, Vec<Rule>)> = HashMap::new();
    for (place, rule) in rules.into_iter().enumerate() {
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
