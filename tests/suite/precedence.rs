//! Random operator grammars give the trees that docs/conflicts.md promises.

use ll1gen::Grammar;
use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::{BothBackEnds, OPERATOR_SEEDS};
use test_support::operators::OperatorGrammar;
use test_support::random::{Rng, seeds};

/// How many sentences are drawn for each grammar.
const SENTENCES: usize = 30;

/// Holds `parse`, which gives no tree for an error, to the oracle. Returns how many of the
/// sentences precedence has left without a tree.
fn judge(seed: u64, mut parse: impl FnMut(&str) -> Option<String>) -> usize {
    let (random, mut rng) = (OperatorGrammar::new(seed), Rng(seed));
    let mut agreed_tree = |text: &str| {
        let tree = parse(text);
        assert_eq!(tree.as_slice(), random.trees(text), "seed {seed}, {text:?}:\n{random}");
        tree
    };
    let mut refused = 0;
    for number in 0..SENTENCES {
        let mut text = random.sentence(2 + number % 4, &mut rng);
        refused += usize::from(agreed_tree(&text).is_none());
        text.remove(rng.below(text.len()));
        agreed_tree(&text);
    }
    refused
}

#[test]
fn the_interpreter_gives_the_one_tree_that_precedence_allows() {
    let seeds = seeds(300);
    let refusals = seeds.clone().map(|seed| {
        let text = OperatorGrammar::new(seed).to_string();
        let grammar = Grammar::from_text(&text).unwrap_or_else(|error| panic!("{text}{error}"));
        let mut parser = grammar.parser().recovery(Recovery::None);
        judge(seed, |text| {
            let parse = parser.parse(text);
            parse.errors().is_empty().then(|| parse.sexpr())
        })
    });
    let (refused, all) = (refusals.sum::<usize>(), SENTENCES * seeds.count());
    assert!((all / 50..all / 2).contains(&refused), "the test is too weak: {refused} of {all}");
}

#[test]
fn generated_parsers_do_too() {
    for seed in OPERATOR_SEEDS {
        let parsers = BothBackEnds::new(&format!("operators_{seed}"));
        judge(seed, |text| {
            let outcome = parsers.parse_with(text, Recovery::None);
            outcome.errors.is_empty().then_some(outcome.sexpr)
        });
    }
}
