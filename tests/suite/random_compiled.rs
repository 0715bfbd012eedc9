//! Random grammars that need rewriting, compiled as Rust by `build.rs`.

use ll1gen_tests::parsers::{BothBackEnds, RANDOM_BATCH};
use test_support::RECOVERIES;
use test_support::random::{Oracle, Rng};

/// How many of the shortest prefixes are tried for each grammar.
const PREFIXES: usize = 30;
/// Beyond this, the oracle finds too many trees for an ambiguous grammar.
const LONGEST_AMBIGUOUS: usize = 8;

/// `text` with a letter inserted, deleted or replaced.
fn broken(text: &str, letters: &[char], rng: &mut Rng) -> String {
    let start = rng.below(text.len() + 1);
    let end = text.len().min(start + rng.below(2));
    let letter = (start == end || rng.below(2) == 0).then(|| rng.pick(letters).to_string());
    [&text[..start], &letter.unwrap_or_default(), &text[end..]].concat()
}

#[test]
fn generated_parsers_agree_with_the_oracle_and_the_interpreter() {
    let (mut valid, mut invalid) = (0, 0);
    for (name, draw) in RANDOM_BATCH {
        let (random, parsers, mut rng) = (draw(), BothBackEnds::new(name), Rng(0));
        let oracle = Oracle::new(&random);
        // No grammar has a `z`.
        let letters: Vec<char> = random.letters().chars().chain(['z']).collect();
        for prefix in oracle.prefixes(PREFIXES, &mut rng) {
            let once = broken(&prefix.text, &letters, &mut rng);
            let twice = broken(&once, &letters, &mut rng);
            for text in [prefix.text, once, twice] {
                let outcomes = RECOVERIES.map(|recovery| parsers.parse_with(&text, recovery));
                if !random.directives.is_empty() && text.len() > LONGEST_AMBIGUOUS {
                    continue;
                }
                let sentence = oracle.prefix(&text).filter(|prefix| prefix.is_sentence);
                let trees = sentence.map_or(Vec::new(), |it| oracle.trees(&it, 100_000));
                for outcome in &outcomes {
                    let is_right = match outcome.errors.is_empty() {
                        true => trees.contains(&outcome.sexpr),
                        false => trees.is_empty() || random.may_lose_sentences(),
                    };
                    assert!(is_right, "{name}:\n{random}{text:?} gives {outcome:?}");
                }
                *(if outcomes[0].errors.is_empty() { &mut valid } else { &mut invalid }) += 1;
            }
        }
    }
    println!("{} grammars, {valid} valid and {invalid} invalid inputs", RANDOM_BATCH.len());
    assert!(RANDOM_BATCH.len() >= 40 && valid >= 500 && invalid >= 1000, "the test is too weak");
}
