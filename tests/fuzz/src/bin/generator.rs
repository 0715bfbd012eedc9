//! A grammar that is accepted gives Rust, and a parser that takes any input.
#![no_main]

use ll1gen::Grammar;
use ll1gen_fuzz::{RECOVERIES, may_include_from_elsewhere, verify};
use ll1gen_runtime::Recovery;

/// How many repairs are applied in search of a sentence.
const REPAIRS: usize = 8;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if may_include_from_elsewhere(text.as_bytes()) {
        return;
    }
    let Ok(grammar) = Grammar::from_text(text) else { return };
    assert!(grammar.generate().contains("pub fn parse"));

    // The grammar's own text is rich in its tokens, above all between its quotes.
    let literals: Vec<&str> = text.split('"').skip(1).step_by(2).take(40).collect();
    let last_line = text.lines().next_back().unwrap_or_default();
    for mut input in [String::new(), literals.concat(), literals.join(" "), last_line.to_owned()] {
        for _ in 0..REPAIRS {
            parse_in_every_mode(&grammar, &input);
            let parse = grammar.parser().parse(&input);
            let Some(edit) = parse.errors().first().and_then(|error| error.repair()) else { break };
            input = [&input[..edit.span.start], &edit.text, &input[edit.span.end..]].concat();
        }
    }
});

fn parse_in_every_mode(grammar: &Grammar, input: &str) {
    let is_valid = |recovery: Recovery| {
        let parse = grammar.parser().recovery(recovery).parse(input);
        verify(&parse);
        parse.errors().is_empty()
    };
    let verdicts = RECOVERIES.map(is_valid);
    assert!(verdicts.iter().all(|&verdict| verdict == verdicts[0]), "{input:?}: {verdicts:?}");
}
