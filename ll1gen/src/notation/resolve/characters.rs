//! `%characters`: syntax rules read characters, and may hold ranges and patterns.
//!
//! The tokens are the largest sets of characters that no rule tells apart. So they are disjoint,
//! the lexer has no choice to make, and the parser takes exactly the grammar's language.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

use super::Resolver;
use super::rules::{MAX_EXPANSION, size};
use crate::grammar::{
    Alternative, Item, ItemKind, NodePolicy, Repetition, Rule, RuleId, TokenId, look,
};
use crate::notation::syntax::{self, code_points};
use crate::source::Span;

/// `n * [ x ]` nests this deep in one rule, and goes on in another.
const MAX_NESTED_OPTIONS: u32 = 8;
const MAX_OPTIONS: u32 = 10_000;

#[derive(Default)]
pub(super) struct Characters {
    /// The sets of characters that become tokens. They are disjoint, and in the order of their
    /// first characters.
    atoms: Vec<ClassUnicode>,
    /// Inlined rules for large counts. They follow the written rules.
    pub helpers: Vec<Rule>,
}

impl Resolver<'_> {
    pub(super) fn split_characters(&mut self) {
        let mut classes = Vec::new();
        for &id in &self.roles.syntax {
            self.definitions[id].for_each_item(&mut |item| {
                if let Some(hir) = self.as_characters(item) {
                    collect_classes(&hir, &mut classes);
                }
            });
        }
        self.characters.atoms = atoms(&classes);
    }

    /// What a literal or a pattern matches.
    pub(super) fn as_characters(&self, item: &syntax::Item) -> Option<Hir> {
        match &item.kind {
            _ if !self.directives.by_characters => None,
            syntax::ItemKind::Regex(hir) => Some(Hir::clone(hir)),
            syntax::ItemKind::Literal(text) if self.tokens.ignores_case(text) => {
                Some(syntax::in_either_case(text))
            }
            syntax::ItemKind::Literal(text) => Some(Hir::literal(text.as_bytes())),
            _ => None,
        }
    }

    pub(super) fn read_characters(
        &mut self,
        rule: &syntax::Rule,
        hir: &Hir,
        span: Span,
    ) -> Vec<Item> {
        match hir.kind() {
            _ if look::is_condition(hir) => {
                let message = "a pattern in a syntax rule cannot hold an anchor or look-around";
                self.error(span, message, "write `&( )`, `!( )` or `@after( )` beside the pattern");
                Vec::new()
            }
            HirKind::Empty | HirKind::Look(_) => Vec::new(),
            HirKind::Literal(_) | HirKind::Class(_) => {
                classes_of(hir).iter().map(|class| self.one_of(class, span)).collect()
            }
            HirKind::Capture(capture) => self.read_characters(rule, &capture.sub, span),
            HirKind::Concat(parts) => {
                parts.iter().flat_map(|part| self.read_characters(rule, part, span)).collect()
            }
            HirKind::Alternation(parts) => {
                let choices = parts.iter().map(|part| self.read_characters(rule, part, span));
                vec![group(Repetition::Once, choices.collect(), span)]
            }
            HirKind::Repetition(repetition) => {
                let once = self.read_characters(rule, &repetition.sub, span);
                let mut items = self.exactly(rule, repetition.min, once.clone(), span);
                items.extend(match repetition.max {
                    Some(max) => self.at_most(rule, max - repetition.min, once, span),
                    None => vec![group(Repetition::ZeroOrMore, vec![once], span)],
                });
                items
            }
        }
    }

    /// `count * x`, with no bound on the count and no ambiguity in `count * [ x ]`.
    pub(super) fn counted(
        &mut self,
        rule: &syntax::Rule,
        count: u32,
        mut once: Vec<Item>,
        span: Span,
    ) -> Vec<Item> {
        let [Item { kind: ItemKind::Group(repetition @ Repetition::Optional, inner), .. }] =
            &mut once[..]
        else {
            return self.exactly(rule, count, once, span);
        };
        *repetition = Repetition::Once;
        if let [only @ Alternative { guard: None, mistake: None, .. }] = &mut inner[..] {
            once = std::mem::take(&mut only.items);
        }
        self.at_most(rule, count, once, span)
    }

    fn exactly(
        &mut self,
        rule: &syntax::Rule,
        count: u32,
        once: Vec<Item>,
        span: Span,
    ) -> Vec<Item> {
        const BATCH: u32 = 16;
        let copies = |once: &[Item], count| vec![once; count as usize].concat();
        if once.is_empty()
            || count <= 1
            || size(&once).saturating_mul(count as usize) <= MAX_EXPANSION
        {
            return copies(&once, if once.is_empty() { 0 } else { count });
        }
        let once = self.helper(rule, once, span);
        let mut items = copies(&once, count % BATCH);
        if count >= BATCH {
            let batch = self.helper(rule, copies(&once, BATCH), span);
            items.extend(self.exactly(rule, count / BATCH, batch, span));
        }
        items
    }

    /// `[ x [ x [ x ] ] ]`
    fn at_most(
        &mut self,
        rule: &syntax::Rule,
        count: u32,
        mut once: Vec<Item>,
        span: Span,
    ) -> Vec<Item> {
        if count > MAX_OPTIONS {
            let message = format!("this repetition has more than {MAX_OPTIONS} optional rounds");
            self.error(
                span,
                message,
                "write a loop with no bound, and check the count after parsing",
            );
            return Vec::new();
        }
        if count > 1 && size(&once).saturating_mul(count as usize) > MAX_EXPANSION {
            once = self.helper(rule, once, span);
        }
        let mut rest = Vec::new();
        for round in 0..count {
            if round > 0 && round % MAX_NESTED_OPTIONS == 0 {
                rest = self.helper(rule, rest, span);
            }
            rest = vec![group(Repetition::Optional, vec![[once.clone(), rest].concat()], span)];
        }
        rest
    }

    /// One item that stands for `items`.
    fn helper(&mut self, rule: &syntax::Rule, items: Vec<Item>, span: Span) -> Vec<Item> {
        if size(&items) <= 1 {
            return items;
        }
        let helpers = &mut self.characters.helpers;
        // An id may wrap, but a grammar with that many rules is refused before any is looked up.
        let id = RuleId((self.roles.syntax.len() + helpers.len()) as u16);
        let name = format!("{}_count{}", rule.name.text, helpers.len() + 1);
        let alternatives = vec![Alternative { items, span, ..Alternative::default() }];
        helpers.push(Rule {
            node: NodePolicy::Never,
            origin: Some(rule.origin.as_ref().unwrap_or(&rule.name.text).clone()),
            ..super::rules::plain_rule(name, span, alternatives)
        });
        vec![Item { kind: ItemKind::Rule(id), field: None, span }]
    }

    fn one_of(&mut self, class: &ClassUnicode, span: Span) -> Item {
        let atoms =
            self.characters.atoms.iter().filter(|atom| holds(class, atom.ranges()[0].start()));
        let mut tokens = Vec::new();
        for atom in atoms.cloned().collect::<Vec<_>>() {
            tokens.extend(self.token_of(atom, span));
        }
        if tokens.is_empty() {
            tokens.push(self.tokens.stand_in("no character".into(), span));
        }
        let item = |token| Item { kind: ItemKind::Token(token), field: None, span };
        match tokens[..] {
            [only] => item(only),
            _ => {
                group(Repetition::Once, tokens.into_iter().map(|it| vec![item(it)]).collect(), span)
            }
        }
    }

    fn token_of(&mut self, atom: ClassUnicode, span: Span) -> Option<TokenId> {
        let only = atom.literal().and_then(|bytes| String::from_utf8(bytes).ok());
        if let Some(text) = only.filter(|text| !self.tokens.ignores_case(text)) {
            return self.use_literal(&text, false, span);
        }
        let display = describe(&atom, "`");
        let token = self.tokens.characters(describe(&atom, ""), atom, span);
        self.tokens.list[token.index()].display = Some(display);
        Some(token)
    }
}

fn group(repetition: Repetition, choices: Vec<Vec<Item>>, span: Span) -> Item {
    let alternative = |items| Alternative { items, span, ..Alternative::default() };
    let kind = ItemKind::Group(repetition, choices.into_iter().map(alternative).collect());
    Item { kind, field: None, span }
}

fn holds(class: &ClassUnicode, character: char) -> bool {
    let place = class.ranges().partition_point(|range| range.end() < character);
    class.ranges().get(place).is_some_and(|range| range.start() <= character)
}

/// The classes that `hir` itself reads: one for a class, and one for each character of a literal.
fn classes_of(hir: &Hir) -> Vec<ClassUnicode> {
    match hir.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
            .chars()
            .map(|c| code_points(c.into(), c.into()))
            .collect(),
        HirKind::Class(Class::Unicode(class)) => vec![class.clone()],
        HirKind::Class(Class::Bytes(class)) => {
            vec![class.to_unicode_class().unwrap_or_else(ClassUnicode::empty)]
        }
        _ => Vec::new(),
    }
}

fn collect_classes(hir: &Hir, classes: &mut Vec<ClassUnicode>) {
    classes.extend(classes_of(hir));
    hir.kind().subs().iter().for_each(|part| collect_classes(part, classes));
}

/// Groups the characters of `classes` by which of those hold them.
fn atoms(classes: &[ClassUnicode]) -> Vec<ClassUnicode> {
    let bounds = |class: &ClassUnicode| -> Vec<u32> {
        class.iter().flat_map(|range| [range.start().into(), u32::from(range.end()) + 1]).collect()
    };
    let distinct: BTreeSet<_> = classes.iter().map(bounds).collect();
    let mut changes = BTreeMap::<u32, Vec<usize>>::new();
    for (class, bounds) in distinct.iter().enumerate() {
        bounds.iter().for_each(|&bound| changes.entry(bound).or_default().push(class));
    }
    let (mut inside, mut atoms) = (BTreeSet::new(), BTreeMap::new());
    for ((&first, changed), &end) in changes.iter().zip(changes.keys().skip(1)) {
        inside = &inside ^ &changed.iter().copied().collect();
        if !inside.is_empty() {
            let atom = atoms.entry(inside.clone()).or_insert_with(ClassUnicode::empty);
            atom.union(&code_points(first, end - 1));
        }
    }
    let mut atoms: Vec<_> = atoms.into_values().filter(|atom| !atom.ranges().is_empty()).collect();
    atoms.sort_by_key(|atom| atom.ranges()[0].start());
    atoms
}

/// `G to Z or g to z`, cut short if it is long.
fn describe(atom: &ClassUnicode, quote: &str) -> String {
    const SHOWN: usize = 3;
    let one = |c: char| match c {
        '!'..='~' => format!("{quote}{c}{quote}"),
        _ => format!("U{}{:04X}", if quote.is_empty() { "" } else { "+" }, u32::from(c)),
    };
    let ranges = atom.iter().take(SHOWN).map(|range| match range.len() {
        1 => one(range.start()),
        _ => format!("{} to {}", one(range.start()), one(range.end())),
    });
    let more = (atom.ranges().len() > SHOWN).then(|| "the like".to_owned());
    ranges.chain(more).collect::<Vec<_>>().join(" or ")
}
