//! ANTLR's grammars give ANTLR's trees.

mod meaning;

use ll1gen::{Builder, Grammar};
use ll1gen_antlr_tests::{GENERATED, outcome};
use ll1gen_runtime::Recovery;
use test_support::antlr::{self, Entry};

/// A larger parser grammar takes too long in a debug build.
const QUICK_BYTES: u64 = 12_000;

fn started_for_examples(entry: &Entry) -> Grammar {
    let text = format!("%include {:?}\n%start {}\n", entry.grammar, entry.start);
    Builder::new("start.ebnf").text(text).load().unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn every_example_has_the_tree_that_antlr_gives() {
    let is_quick = |entry: &Entry| entry.grammar.metadata().unwrap().len() < QUICK_BYTES;
    let all = std::env::var_os(antlr::ALL).is_some();
    for entry in antlr::entries().iter().filter(|entry| all || is_quick(entry)) {
        let grammar = started_for_examples(entry);
        let mut count = 0;
        for (input, tree) in entry.examples() {
            count += 1;
            assert_eq!(
                outcome(&grammar.parser().parse(&input)),
                (tree, Vec::new()),
                "{} {count}",
                entry.name
            );
        }
        assert!(count > 0, "{}", entry.name);
    }
}

#[test]
fn generated_parsers_agree_with_the_interpreter() {
    for entry in antlr::entries() {
        let Some((name, generated)) = GENERATED.iter().find(|(name, _)| *name == entry.name) else {
            continue;
        };
        let grammar = Grammar::from_file(&entry.grammar).unwrap();
        assert_eq!(grammar.warnings().collect::<Vec<_>>(), [""; 0], "{name}");
        for (input, _) in entry.examples() {
            let half: String = input.chars().take(input.chars().count() / 2).collect();
            let middle = half.len();
            let without_one: String = half.chars().chain(input[middle..].chars().skip(1)).collect();
            for input in [&input, &half, &without_one, &input.replacen(' ', " ) ", 1)] {
                for mode in [Recovery::Repair, Recovery::Panic] {
                    let interpreted = outcome(&grammar.parser().recovery(mode).parse(input));
                    assert_eq!(generated(input, mode), interpreted, "{name}: {input}");
                }
            }
        }
    }
}

/// The default nesting limit follows from the stack that the rule functions need.
#[test]
fn a_large_rule_among_many_tokens_can_still_nest() {
    let calls: String = (0..600).map(|n| format!("| 'f{n}' '(' e ')' ")).collect();
    let grammar = Grammar::from_text(&format!("grammar G; e : 'x' {calls};")).unwrap();
    let input = format!("{}x{}", "f7(".repeat(50), ")".repeat(50));
    assert_eq!(grammar.parser().validate(&input), []);
}
