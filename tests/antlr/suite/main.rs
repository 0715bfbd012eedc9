//! ANTLR's grammars give ANTLR's trees.

mod depth;
mod meaning;
mod side_files;

use ll1gen::{Builder, Grammar};
use ll1gen_antlr_tests::GENERATED;
use ll1gen_runtime::{Dynamic, Parser, Recovery};
use test_support::antlr::{self, Entry};
use test_support::in_parallel;

/// A larger parser grammar takes too long for every run of the tests.
const QUICK_BYTES: u64 = 12_000;

/// The tree, and the errors.
fn outcome(parser: &mut Parser<Dynamic>, input: &str) -> (String, Vec<String>) {
    let parse = parser.parse(input);
    (parse.sexpr(), parse.errors().iter().map(ToString::to_string).collect())
}

/// Three ways to damage an input.
fn damaged(input: &str) -> [String; 3] {
    let half: String = input.chars().take(input.chars().count() / 2).collect();
    let without_one = half.chars().chain(input[half.len()..].chars().skip(1)).collect();
    [half, without_one, input.replacen(' ', " ) ", 1)]
}

fn judge(entry: &Entry, grammar: &Grammar, generated: Option<Parser<Dynamic>>) {
    let name = &entry.name;
    let examples: Vec<_> = entry.examples().collect();
    assert!(!examples.is_empty(), "{name}");
    for mut parser in generated.clone().into_iter().chain([grammar.parser()]) {
        for (input, tree) in &examples {
            assert_eq!(outcome(&mut parser, input), (tree.clone(), Vec::new()), "{name}: {input}");
        }
    }
    let Some(generated) = generated else { return };
    assert_eq!(grammar.warnings().collect::<Vec<_>>(), [""; 0], "{name}");
    for mode in [Recovery::Repair, Recovery::Panic] {
        let [mut one, mut other] =
            [generated.clone(), grammar.parser()].map(|it| it.recovery(mode));
        for input in examples.iter().flat_map(|(input, _)| damaged(input)) {
            assert_eq!(outcome(&mut one, &input), outcome(&mut other, &input), "{name}: {input}");
        }
    }
}

#[test]
fn both_back_ends_give_the_trees_of_antlr_and_agree_on_damaged_input() {
    in_parallel(&antlr::entries(), |entry| {
        let generated = GENERATED.iter().find(|(name, _)| *name == entry.name);
        assert!(generated.is_some() || !antlr::wants_all(), "{} was not built", entry.name);
        if generated.is_some() || entry.grammar.metadata().unwrap().len() < QUICK_BYTES {
            let builder = Builder::new("start.ebnf").text(entry.with_start());
            let grammar = builder.load().unwrap_or_else(|error| panic!("{error}"));
            judge(entry, &grammar, generated.map(|(_, parser)| parser()));
        }
    });
}

/// The default nesting limit follows from the stack that the rule functions need.
#[test]
fn a_large_rule_among_many_tokens_can_still_nest() {
    let calls: String = (0..600).map(|n| format!("| 'f{n}' '(' e ')' ")).collect();
    let grammar = Grammar::from_text(&format!("grammar G; e : 'x' {calls};")).unwrap();
    let input = format!("{}x{}", "f7(".repeat(50), ")".repeat(50));
    assert_eq!(grammar.parser().validate(&input), []);
}
