//! Random grammars, judged by a general parser.

use std::collections::BTreeSet;

use ll1gen::Grammar;
use ll1gen_runtime::{Dynamic, Parse, Recovery};
use test_support::in_parallel;
use test_support::random::{Oracle, Prefix, RandomGrammar, Rng, seeds};

/// How many of the shortest prefixes are tried for each grammar.
const PREFIXES: usize = 30;
/// No grammar has this letter.
const STRAY: char = 'z';

/// The letters that the first error expects, with `$` for the end.
fn expected(parse: &Parse<'_, Dynamic>) -> BTreeSet<char> {
    let letter = |&token: &u16| match token {
        0 => '$',
        _ => parse.token_name(token).chars().find(char::is_ascii_lowercase).unwrap(),
    };
    parse.errors()[0].expected().iter().map(letter).collect()
}

/// The parser accepts a prefix just if it is a sentence, with its only tree, and after it refuses
/// each letter that cannot follow, expecting exactly those that can.
fn compare(
    grammar: &Grammar,
    oracle: &Oracle,
    prefix: &Prefix,
    letters: &str,
) -> Result<(), String> {
    let Prefix { text, is_sentence, next, .. } = prefix;
    let mut parser = grammar.parser().recovery(Recovery::None);
    let parse = parser.parse(text);
    if parse.errors().is_empty() != *is_sentence {
        return Err(format!("{text:?} gives {:?}", parse.errors()));
    } else if *is_sentence && oracle.trees(prefix, 2) != [parse.sexpr()] {
        return Err(format!("{text:?} gives {}, not {:?}", parse.sexpr(), oracle.trees(prefix, 2)));
    }
    let allowed: BTreeSet<char> = next.iter().copied().chain(is_sentence.then_some('$')).collect();
    for letter in letters.chars().chain([STRAY]).filter(|letter| !next.contains(letter)) {
        let longer = format!("{text}{letter}");
        let parse = parser.parse(&longer);
        let found = parse.errors().first().and_then(|error| error.found_span());
        if found != Some(text.len()..longer.len()) || expected(&parse) != allowed {
            return Err(format!(
                "{longer:?} gives {:?}, but may go on with {allowed:?}",
                parse.errors()
            ));
        }
    }
    Ok(())
}

/// What became of a random grammar.
enum Verdict {
    AsWritten,
    Rewritten,
    Refused { ambiguities: usize },
}

fn judge(seed: u64) -> Verdict {
    let random = RandomGrammar::new(seed);
    let oracle = Oracle::new(&random);
    let verdict = match Grammar::from_text(&random.to_string()) {
        Ok(grammar) => {
            let letters = random.letters();
            (oracle.prefixes(PREFIXES, &mut Rng(seed)).iter())
                .try_for_each(|prefix| compare(&grammar, &oracle, prefix, &letters))
                .map(|()| if oracle.is_ll1() { Verdict::AsWritten } else { Verdict::Rewritten })
        }
        Err(error) if oracle.is_ll1() => Err(format!("LL(1) as written, but:\n{error}")),
        Err(error) => (oracle.replay(&error.to_string()))
            .map(|ambiguities| Verdict::Refused { ambiguities })
            .map_err(|fault| format!("{fault}\n{error}")),
    };
    verdict.unwrap_or_else(|fault| panic!("seed {seed}:\n{random}{fault}"))
}

#[test]
fn a_grammar_is_refused_or_has_exactly_its_language_and_trees() {
    let (mut as_written, mut rewritten, mut ambiguities) = (0, 0, 0);
    let seeds = Vec::from_iter(seeds(2000));
    for verdict in in_parallel(&seeds, |&seed| judge(seed)) {
        match verdict {
            Verdict::AsWritten => as_written += 1,
            Verdict::Rewritten => rewritten += 1,
            Verdict::Refused { ambiguities: shown } => ambiguities += shown,
        }
    }
    println!("{as_written} as written, {rewritten} rewritten, {ambiguities} ambiguities shown");
    let least = [as_written * 3, rewritten, ambiguities].into_iter().min().unwrap();
    assert!(100 * least >= 15 * seeds.len(), "the test is too weak");
}

#[test]
fn declarations_only_choose_among_the_trees_of_the_grammar() {
    let (mut sentences, seeds) = (0, seeds(500));
    for seed in seeds.clone() {
        let random = RandomGrammar::with_declarations(seed);
        let oracle = Oracle::new(&random);
        let grammar = match Grammar::from_text(&random.to_string()) {
            Ok(grammar) => grammar,
            Err(error) => {
                let replayed = oracle.replay(&error.to_string());
                replayed.unwrap_or_else(|fault| panic!("seed {seed}:\n{random}{fault}\n{error}"));
                continue;
            }
        };
        let is_complete = !random.may_lose_sentences();
        for prefix in
            oracle.prefixes(PREFIXES, &mut Rng(seed)).iter().filter(|it| it.text.len() < 9)
        {
            let parse = grammar.parser().recovery(Recovery::None).parse(&prefix.text);
            let is_right = match parse.errors() {
                [] => oracle.trees(prefix, 100_000).contains(&parse.sexpr()),
                _ => !(prefix.is_sentence && is_complete),
            };
            assert!(is_right, "seed {seed}:\n{random}{:?} gives {}", prefix.text, parse.sexpr());
            sentences += usize::from(parse.errors().is_empty());
        }
    }
    assert!(sentences >= 2 * seeds.count(), "the test is too weak: {sentences}");
}
