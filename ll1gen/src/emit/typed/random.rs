//! Random grammars and sentences, opened by the runtime without compiling anything.

use std::collections::BTreeMap;

use ll1gen_runtime::v1::{Shape, View};

use super::tests::load;
use super::*;
use crate::analysis::{self, Sets};
use crate::diagnostic::has_errors;
use crate::grammar::{Alternative, ItemKind};
use crate::pipeline::Compiled;
use crate::rewrite::unshaped;

const RULES: usize = 3;
const LITERALS: [&str; 10] = ["+", "-", "*", "/", "<", ">", "(", ")", ",", ";"];

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    /// Every symbol has a label, and most labels are used more than once.
    fn sequence(&mut self, depth: usize) -> String {
        let length = self.below(4).max(1);
        let item = |_| match (self.below(if depth < 2 { 10 } else { 7 }), self.below(3)) {
            (0..5, field) => format!("f{field}:'{}'", LITERALS[self.below(LITERALS.len())]),
            (5..7, field) => format!("f{field}:r{}", self.below(RULES)),
            (7, _) => format!("[ {} ]", self.sequence(depth + 1)),
            (8, _) => format!("{{ {} }}", self.sequence(depth + 1)),
            _ => format!("( {} | {} )", self.sequence(depth + 1), self.sequence(depth + 1)),
        };
        (0..length).map(item).collect::<Vec<_>>().join(" ")
    }

    fn rules(&mut self) -> String {
        let rule = |rule| {
            let (first, second, label) = (self.sequence(0), self.sequence(1), self.below(3).min(1));
            format!("r{rule} = {first} #V0 | {second} #V{label} ;\n")
        };
        (0..RULES).map(rule).collect()
    }
}

/// Derives a sentence, and writes down what `Debug` must show of it.
struct Deriver<'a> {
    module: &'a Module<'a>,
    random: &'a mut Random,
    text: String,
    budget: usize,
}

impl Deriver<'_> {
    fn rule(&mut self, rule: RuleId) -> Option<String> {
        self.budget = self.budget.checked_sub(1)?;
        let alternative = self.choose(&self.module.grammar[rule].alternatives);
        let mut children = BTreeMap::new();
        self.sequence(alternative, &mut children)?;
        let mut variants = self.module.variants(rule);
        let (variant, names) =
            variants.find(|(it, _)| it.label() == alternative.label.as_deref())?;
        let fields = variant.fields.iter().zip(&names.fields).map(|(field, name)| {
            match (field.cardinality, &children.remove(&name.to_string()).unwrap_or_default()[..]) {
                (Cardinality::Many, all) => format!("{name}: [{}]", all.join(", ")),
                (Cardinality::Optional, []) => format!("{name}: None"),
                (_, [one]) => format!("{name}: {one}"),
                (cardinality, all) => panic!("{cardinality:?} is wrong for {all:?}"),
            }
        });
        let fields = fields.collect::<Vec<_>>().join(", ");
        assert!(children.is_empty(), "{children:?} have no field");
        Some(format!("R{}::{} {{ {fields} }}", rule.0, names.variant))
    }

    fn choose<'g>(&mut self, alternatives: &'g [Alternative]) -> &'g Alternative {
        &alternatives[self.random.below(alternatives.len())]
    }

    fn sequence(
        &mut self,
        alternative: &Alternative,
        out: &mut BTreeMap<String, Vec<String>>,
    ) -> Option<()> {
        for item in &alternative.items {
            let child = match &item.kind {
                ItemKind::Rule(rule) => self.rule(*rule)?,
                ItemKind::Condition(_) => continue,
                ItemKind::Token(token) => {
                    let (name, start) = (&self.module.grammar[*token].name, self.text.len());
                    self.text.push_str(name);
                    format!("{name:?}@{:?}", start..start + 1)
                }
                ItemKind::Group(repetition, inner) => {
                    let most = if repetition.may_repeat() { 2 } else { 1 };
                    let rounds =
                        if repetition.may_skip() { self.random.below(most + 1) } else { 1 };
                    for _ in 0..rounds {
                        let chosen = self.choose(inner);
                        self.sequence(chosen, out)?;
                    }
                    continue;
                }
            };
            out.entry(item.field.clone()?).or_default().push(child);
        }
        Some(())
    }
}

/// Spends no time on explaining conflicts.
fn compile(rules: &str) -> Option<Compiled> {
    let (grammar, mut diagnostics) = (load(rules), Vec::new());
    let sets = Sets::new(&grammar);
    analysis::lint(&grammar, &sets, &mut diagnostics);
    let is_fine = !has_errors(&diagnostics) && unshaped(&grammar, &sets).is_some();
    is_fine.then(|| Compiled::new(grammar, &mut diagnostics))?
}

/// The typed tree of each text, and whether the text is correct.
fn open(compiled: &Compiled, texts: &[String]) -> Vec<(String, bool)> {
    let names = Names::new(&compiled.grammar);
    let module = Module::new(&compiled.grammar, &names);
    let parts =
        |rule| (module.outline(rule), module.shapes.automaton(rule), module.shapes.stand_ins(rule));
    let parts: Vec<_> = compiled.grammar.rule_ids().map(parts).collect();
    let shapes: Vec<_> =
        parts.iter().map(|(names, steps, set)| Shape::new(names, steps, set)).collect();
    let open = |text: &String| {
        let parse = compiled.parser().parse(text);
        (format!("{:?}", View::new(&shapes, 0, parse.root().into())), parse.errors().is_empty())
    };
    texts.iter().map(open).collect()
}

#[test]
fn fields_are_those_of_the_derivation_whatever_is_rewritten_or_collapsed() {
    let (mut random, mut exact, mut rewritten) = (Random(5), 0, 0);
    for _ in 0..500 {
        let rules = random.rules();
        let Some(compiled) = compile(&rules) else { continue };
        let grammar = &compiled.grammar;
        let names = Names::new(grammar);
        let module = Module::new(grammar, &names);
        let derive = |_| {
            let mut deriver =
                Deriver { module: &module, random: &mut random, text: String::new(), budget: 30 };
            let tree = deriver.rule(RuleId(0))?;
            Some((deriver.text, (tree, true)))
        };
        let (mut texts, derived): (Vec<_>, Vec<_>) = (0..10).filter_map(derive).unzip();

        let opened = open(&compiled, &texts);
        // Only these are sure to have one derivation, down to the labels.
        if analysis::conflicts(grammar, &Sets::new(grammar)).is_empty() {
            assert_eq!(opened, derived, "{rules}");
            exact += texts.len();
        } else {
            rewritten += texts.len();
        }
        let collapsed = compile(&format!("%collapse r0 r1 r2\n{rules}")).expect(&rules);
        assert_eq!(open(&collapsed, &texts), opened, "{rules}");

        let broken = texts.iter().map(|text| {
            let at = random.below(text.len() + 1);
            let rest = &text[(at + random.below(3)).min(text.len())..];
            [&text[..at], ["", "+", "?", "<>"][random.below(4)], rest].concat()
        });
        texts.extend(broken.collect::<Vec<_>>());
        for compiled in [&compiled, &collapsed] {
            for ((tree, is_correct), text) in open(compiled, &texts).into_iter().zip(&texts) {
                assert_eq!(tree.contains("Damaged"), !is_correct, "{rules}{text}\n{tree}");
            }
        }
    }
    assert!(exact > 100 && rewritten > 100, "{exact} and {rewritten} sentences");
}
