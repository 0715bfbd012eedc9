//! Random grammars with `%lookahead`, ambiguous and left-recursive ones among them, judged by a
//! general parser. `LL1GEN_SEEDS` and `LL1GEN_COMPILED` say how many each back end gets.

mod conditions;
mod preferred;

use std::collections::BTreeSet;

use ll1gen::Grammar;
use ll1gen_runtime::v2::Generated;
use ll1gen_runtime::{Dynamic, Language, Parser, Recovery};
use preferred::preferred_tree;
use test_support::random::{Oracle, Prefix, RandomGrammar, Rng, seeds};
use test_support::{Outcome, RECOVERIES};

include!(concat!(env!("OUT_DIR"), "/parsers.rs"));

/// How many of the shortest prefixes are tried for each grammar.
const PREFIXES: usize = 24;

/// A generated parser whose kinds are numbers, so that the checks are compiled only once.
struct Compiled(Parser<'static, Dynamic>);

impl Compiled {
    fn of<L: Generated + Language>() -> Compiled {
        Compiled(ll1gen_runtime::for_generator::erased(Parser::<L>::new()))
    }
}

/// Whether the prefix is a sentence with several derivations, or else what is wrong.
fn judge(
    parser: &mut Parser<Dynamic>,
    random: &RandomGrammar,
    oracle: &Oracle,
    prefix: &Prefix,
) -> Result<bool, String> {
    let Prefix { text, is_sentence, next, .. } = prefix;
    let parse = parser.parse(text);
    let tree = parse.errors().is_empty().then(|| parse.sexpr());
    if random.directives.len() > 1 {
        // The oracle knows nothing of precedence and `%greedy`.
        let is_right = match &tree {
            Some(tree) => text.len() > 8 || oracle.trees(prefix, 100_000).contains(tree),
            None => !is_sentence || random.may_lose_sentences(),
        };
        return is_right.then_some(false).ok_or_else(|| format!("{text:?} gives {tree:?}"));
    }
    let preferred = preferred_tree(random, text);
    if tree != preferred || tree.is_some() != *is_sentence {
        return Err(format!("{text:?} gives {tree:?}, not {preferred:?}"));
    }
    // No grammar has a `z`.
    let longer = format!("{text}z");
    let parse = parser.parse(&longer);
    let letter =
        |&token: &u16| parse.token_name(token).chars().next().filter(|_| token != 0).unwrap_or('$');
    let expected: BTreeSet<char> = parse.errors()[0].expected().iter().map(letter).collect();
    let allowed: BTreeSet<char> = next.iter().copied().chain(is_sentence.then_some('$')).collect();
    if expected != allowed || parse.errors()[0].found_span() != Some(text.len()..longer.len()) {
        return Err(format!(
            "{longer:?} gives {:?}, but may go on with {allowed:?}",
            parse.errors()
        ));
    }
    Ok(*is_sentence && oracle.is_ambiguous(prefix))
}

/// Whether it has met an ambiguous sentence.
fn judge_all(seed: u64, random: &RandomGrammar, parser: Parser<Dynamic>) -> bool {
    let (oracle, mut parser) = (Oracle::new(random), parser.recovery(Recovery::None));
    let verdicts = oracle
        .prefixes(PREFIXES, &mut Rng(seed))
        .into_iter()
        .map(|it| judge(&mut parser, random, &oracle, &it));
    verdicts.fold(false, |any, it| {
        any | it.unwrap_or_else(|fault| panic!("seed {seed}:\n{random}{fault}"))
    })
}

#[test]
fn the_interpreter_gives_the_language_and_the_preferred_tree() {
    let (mut accepted, mut ambiguous) = (0, 0);
    let wanted = seeds(400).end;
    for seed in 0.. {
        let random = RandomGrammar::with_lookahead(seed);
        match Grammar::from_text(&random.to_string()) {
            Ok(grammar) => {
                accepted += 1;
                ambiguous += u64::from(judge_all(seed, &random, grammar.parser()));
            }
            Err(error) => {
                let has_conflict = error.to_string().contains("conflict in");
                assert!(
                    !has_conflict || random.directives[0] != "%lookahead",
                    "seed {seed}:\n{random}{error}"
                );
            }
        }
        if accepted == wanted {
            break;
        }
    }
    assert!(ambiguous >= wanted / 5, "the test is too weak: {ambiguous}");
}

#[test]
fn generated_parsers_do_too_and_recover_as_the_interpreter_does() {
    for &(seed, compiled) in COMPILED {
        let (random, Compiled(generated)) = (RandomGrammar::with_lookahead(seed), compiled());
        judge_all(seed, &random, generated.clone());
        let (grammar, mut rng) = (Grammar::from_text(&random.to_string()).unwrap(), Rng(seed));
        let letters: Vec<char> = random.letters().chars().chain(['z']).collect();
        for recovery in RECOVERIES {
            let mut parsers = [generated.clone(), grammar.parser()].map(|it| it.recovery(recovery));
            for length in 0..12 {
                let text: String = (0..length).map(|_| *rng.pick(&letters)).collect();
                let [one, other] =
                    parsers.each_mut().map(|parser| Outcome::of(&parser.parse(&text)));
                assert_eq!(one, other, "seed {seed}, {text:?} with {recovery:?}:\n{random}");
            }
        }
    }
}
