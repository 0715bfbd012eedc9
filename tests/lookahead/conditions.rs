//! Random grammars with conditions, judged by a list of all derivations.

use std::collections::BTreeSet;

use ll1gen::Grammar;
use ll1gen_runtime::{Dynamic, Parser, Recovery};
use test_support::conditional::{ConditionalGrammar, Input, NAME, kind};
use test_support::random::{Rng, seeds};
use test_support::{Outcome, RECOVERIES, verify};

use crate::{CONDITIONAL, Compiled};

const INPUTS: usize = 24;

/// Whether the input is a sentence, or else what is wrong.
fn judge(
    parser: &mut Parser<Dynamic>,
    random: &ConditionalGrammar,
    input: &Input,
) -> Result<bool, String> {
    let Some(derivations) = random.derivations(input) else { return Ok(false) };
    let (text, trees) = (input.text(), BTreeSet::from_iter(derivations.iter().map(|it| &it.1)));
    let parse = parser.parse(&text);
    let tree = parse.errors().is_empty().then(|| parse.sexpr());
    let is_right = match &tree {
        _ if !random.looks_ahead && trees.len() > 1 => false,
        Some(tree) if random.may_be_left_recursive() => trees.contains(tree),
        _ => tree.as_ref() == derivations.first().map(|it| &it.1),
    };
    if !is_right {
        return Err(format!(
            "{text:?} gives {tree:?} {:?}, and has the trees {trees:#?}",
            parse.errors()
        ));
    }
    Ok(tree.is_some())
}

/// Each token of a sentence is expected in its place, where no condition looks further than that.
fn judge_expected(parser: &mut Parser<Dynamic>, input: &Input) -> Result<(), String> {
    for (index, &token) in input.tokens.iter().enumerate() {
        let (before, name) = (
            input.before(index),
            if kind(token) == NAME { "NAME".into() } else { token.to_string() },
        );
        let text = format!("{before}?");
        let parse = parser.parse(&text);
        let error = &parse.errors()[0];
        let is_expected = error.expected().iter().any(|&it| parse.token_name(it) == name);
        if error.found_span().map(|span| span.start) != Some(before.len()) || !is_expected {
            return Err(format!("{text:?} gives {error:?}, but can go on with {token}"));
        }
    }
    Ok(())
}

/// How many of the inputs are sentences.
fn judge_all(seed: u64, random: &ConditionalGrammar, parser: Parser<Dynamic>) -> usize {
    let (mut repairing, mut parser, mut rng) =
        (parser.clone(), parser.recovery(Recovery::None), Rng(seed));
    let mut is_sentence = |input: &Input| {
        let is_sentence = judge(&mut parser, random, input)?;
        if is_sentence {
            judge_expected(&mut parser, input)?;
        }
        let text = input.text();
        let repaired = repairing.parse(&text);
        verify(&repaired);
        let is_reported = repaired.errors().is_empty() == parser.validate(&text).is_empty();
        is_reported.then_some(is_sentence).ok_or_else(|| format!("repair misjudges {text:?}"))
    };
    let verdicts = (0..INPUTS).map(|_| is_sentence(&random.input(&mut rng)));
    verdicts
        .map(|it| {
            usize::from(it.unwrap_or_else(|fault: String| panic!("seed {seed}:\n{random}{fault}")))
        })
        .sum()
}

#[test]
fn the_interpreter_reads_conditions_as_they_are_defined() {
    let (mut accepted, mut sentences, seeds) = (0, 0, seeds(300));
    for seed in seeds.clone() {
        let random = ConditionalGrammar::new(seed);
        match Grammar::from_text(&random.to_string()) {
            Ok(grammar) => {
                accepted += 1;
                sentences += judge_all(seed, &random, grammar.parser());
            }
            Err(error) => {
                let has_conflict = error.to_string().contains("conflict in");
                assert!(!has_conflict || !random.looks_ahead, "seed {seed}:\n{random}{error}");
            }
        }
    }
    let is_strong = accepted >= seeds.end as usize / 3 && sentences >= accepted * INPUTS / 5;
    assert!(is_strong, "the test is too weak: {accepted} grammars, {sentences} sentences");
}

#[test]
fn generated_parsers_do_too_and_recover_as_the_interpreter_does() {
    for &(seed, compiled) in CONDITIONAL {
        let (random, Compiled(generated)) = (ConditionalGrammar::new(seed), compiled());
        judge_all(seed, &random, generated.clone());
        let (grammar, mut rng) = (Grammar::from_text(&random.to_string()).unwrap(), Rng(!seed));
        for recovery in RECOVERIES {
            let mut parsers = [generated.clone(), grammar.parser()].map(|it| it.recovery(recovery));
            for _ in 0..INPUTS / 2 {
                let text = random.input(&mut rng).text() + &random.input(&mut rng).text();
                let [one, other] =
                    parsers.each_mut().map(|parser| Outcome::of(&parser.parse(&text)));
                assert_eq!(one, other, "seed {seed}, {text:?} with {recovery:?}:\n{random}");
            }
        }
    }
}
