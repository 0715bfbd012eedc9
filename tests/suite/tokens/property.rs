//! Both back ends against the oracle, on random grammars and random texts.

use ll1gen::Grammar;
use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::BothBackEnds;
use test_support::in_repository;
use test_support::random::{Rng, seeds};

use super::oracle::{NAMED, Oracle, literal};

#[rustfmt::skip]
const LITERALS: &[&str] = &[
    "'if'", "'i'", "'-'", "'.'", "'>'", "'>>'", "'<'", "'('", "')'", "'{'", "'}'", "'\"'", "'['", "';'",
];
const FILLERS: &[&str] = &["", "", "", "", " ", " ", " ", "\n", "  ", "\n  ", " # c\n", "\n\n"];
const MAX_SYMBOLS: usize = 30;

fn random_grammar(rng: &mut Rng) -> String {
    let is_contextual = rng.below(4) > 0;
    let layout = rng.below(6);
    let named = NAMED[..7].iter().map(|named| named.0).filter(|&it| it != "TEXT" || layout != 1);
    let all: Vec<_> = named.clone().chain(named).chain(LITERALS.iter().copied()).collect();
    let mut tokens: Vec<_> = (0..3 + rng.below(5)).map(|_| *rng.pick(&all)).collect();
    let (head, needed): (_, &[_]) = match layout {
        0 => ("%newline NL outside '(' ')'", &["'(' r2 ')'", "NL"]),
        1 => ("%newline NL\n%indent INDENT DEDENT", &["NL INDENT r1 NL DEDENT", "NL"]),
        2 => ("%newline NL as ';' after NAME ')'", &["NAME ';'", "')'"]),
        _ => ("", &[]),
    };
    tokens.extend(needed);

    let mut rules = format!(
        "r0 = r1 r0 | {} ;\n",
        needed.join(" r0 | ") + if needed.is_empty() { "" } else { " r0 |" }
    );
    for rule in 1..4 {
        let mut alternative = || {
            let mut symbols = vec![(*rng.pick(&tokens)).to_owned()];
            for _ in 0..rng.below(3) {
                let callee = format!("r{}", 1 + rng.below(3));
                symbols.push(if rng.below(3) == 0 { callee } else { (*rng.pick(&tokens)).into() });
            }
            symbols.join(" ")
        };
        let (first, second) = (alternative(), alternative());
        let last = [format!("r2 {}", tokens[0]), "r3".into(), String::new()];
        rules += &format!("r{rule} = {first} | {second} | {} ;\n", last[rule - 1]);
    }
    let tight = ["r0", "r1", "r2", "r3"].into_iter().filter(|_| layout != 1 && rng.below(4) == 0);
    let tight = tight.collect::<Vec<_>>().join(" ");
    let skips = layout < 3 || rng.below(4) > 0;
    let directives = [
        ("%lookahead", true),
        (head, true),
        ("%contextual", is_contextual),
        ("%reserved NAME", is_contextual && rules.contains("NAME") && rng.below(2) == 0),
        ("%skip WS COMMENT", skips),
        (&format!("%tight {tight}"), !tight.is_empty()),
    ];
    let head: String =
        directives.iter().filter(|it| it.1).map(|it| format!("{}\n", it.0)).collect();
    let text = head + &rules;
    let used = NAMED.iter().filter(|named| text.split_whitespace().any(|word| word == named.0));
    used.fold(text.clone(), |text, named| text + named.1 + "\n")
}

/// Mostly a sentence, but with any white space between its tokens, and now and then a slip.
fn random_text(oracle: &Oracle, rng: &mut Rng) -> String {
    let (mut text, mut pending, mut level) = (String::new(), vec![oracle.start], 0);
    let fillers = &FILLERS[..[1, 7, 7, FILLERS.len()][rng.below(4)]];
    for _ in 0..MAX_SYMBOLS {
        let Some(symbol) = pending.pop() else { break };
        let named = NAMED.iter().find(|named| named.0 == symbol);
        match (symbol, oracle.rules.get(symbol)) {
            (_, Some(alternatives)) => pending.extend(rng.pick(alternatives).iter().rev()),
            ("INDENT", _) => level += 2,
            ("DEDENT", _) => level -= 2,
            _ if rng.below(40) == 0 => text += literal(rng.pick::<&str>(LITERALS)).unwrap(),
            ("';'", _) if rng.below(2) == 0 => text.push('\n'),
            _ => {
                let margin = " ".repeat(level + usize::from(rng.below(12) == 0));
                text += if text.is_empty() || text.ends_with('\n') {
                    &margin
                } else {
                    rng.pick::<&str>(fillers)
                };
                text += literal(symbol).unwrap_or_else(|| rng.pick::<&str>(named.unwrap().3));
            }
        }
    }
    if rng.below(3) == 0 { text.trim_end().into() } else { text }
}

/// Which of the two takes it is told by what must touch, and that can differ from the oracle.
fn has_a_word_in_tight_and_other_rules(oracle: &Oracle) -> bool {
    let is_used = |word, is_tight| {
        let mut rules =
            oracle.rules.iter().filter(|rule| oracle.lists("%tight", rule.0) == is_tight);
        rules.any(|(_, alternatives)| alternatives.concat().contains(&word))
    };
    ["'if'", "'i'"].into_iter().any(|word| is_used(word, true) && is_used(word, false))
}

/// Whether `text` is a sentence, having checked that the parser and the oracle agree.
fn check(grammar: &Grammar, definition: &str, oracle: &Oracle, text: &str) -> bool {
    let parse = grammar.parser().recovery(Recovery::None).parse(text);
    test_support::verify(&parse);
    let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
    let found: Vec<_> = tokens.map(|token| (token.name(), token.text())).collect();
    let bare = |(token, text)| (literal(token).unwrap_or(token), text);
    let expected: Option<Vec<_>> = oracle.tokens(text).map(|it| it.into_iter().map(bare).collect());
    assert_eq!(parse.errors().is_empty().then_some(found), expected, "{text:?} with\n{definition}");
    expected.is_some()
}

fn assert_both_verdicts_are_common(verdicts: &[bool]) {
    let accepted = verdicts.iter().filter(|&&is_accepted| is_accepted).count();
    assert!(
        (15..85).contains(&(100 * accepted / verdicts.len())),
        "{accepted} of {}",
        verdicts.len()
    );
}

#[test]
fn the_interpreter_agrees_with_the_oracle_on_random_grammars() {
    let mut verdicts = Vec::new();
    for seed in seeds(100) {
        let rng = &mut Rng(seed);
        let definition = random_grammar(rng);
        let grammar = match Grammar::from_text(&definition) {
            Err(error) if error.to_string().contains("can never win") => continue,
            grammar => grammar.unwrap_or_else(|error| panic!("{definition}{error}")),
        };
        let oracle = Oracle::new(&definition);
        if has_a_word_in_tight_and_other_rules(&oracle) {
            continue;
        }
        for _ in 0..40 {
            verdicts.push(check(&grammar, &definition, &oracle, &random_text(&oracle, rng)));
        }
    }
    assert!(verdicts.len() > 2500);
    assert_both_verdicts_are_common(&verdicts);
}

#[test]
fn both_back_ends_agree_with_the_oracle() {
    for name in ["tokens-contextual", "tokens-indented", "tokens-semicolons"] {
        let path = in_repository(format!("tests/grammars/{name}.ebnf"));
        let definition = std::fs::read_to_string(path).unwrap();
        let (parsers, oracle) =
            (BothBackEnds::new(&name.replace('-', "_")), Oracle::new(&definition));
        let verdict = |seed| {
            let text = random_text(&oracle, &mut Rng(seed));
            parsers.parse_with(&text, [Recovery::None, Recovery::Panic][seed as usize % 2]);
            check(&parsers.grammar, &definition, &oracle, &text)
        };
        assert_both_verdicts_are_common(&seeds(500).map(verdict).collect::<Vec<_>>());
    }
}
