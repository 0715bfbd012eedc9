//! A grammar that is accepted gives Rust, and a parser that takes any input.
#![no_main]

use libfuzzer_sys::Corpus;
use ll1gen::{Builder, Grammar};
use ll1gen_fuzz::{by_length, recovery_for, verify, well_formed_in};

/// How many repairs are applied in search of a sentence.
const REPAIRS: usize = 4;

libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    // What an included file holds would depend on the machine. `reader` has its own.
    let includes = ["include", "import", "tokenVocab"].iter().any(|word| text.contains(word));
    let Some(notation) = well_formed_in(text).filter(|_| !includes) else { return Corpus::Reject };
    if let Ok(grammar) = Builder::new("fuzzed").text(text).notation(notation).owned(true).load() {
        run(&grammar, text);
    }
    Corpus::Keep
});

fn run(grammar: &Grammar, text: &str) {
    // Printing Rust costs more than all the rest.
    if text.len().is_multiple_of(8) {
        assert!(grammar.generate().contains("pub fn parse"));
    }
    // The grammar's own text is rich in its tokens, above all between its quotes.
    let literals: Vec<&str> = text.split(['"', '\'']).skip(1).step_by(2).take(12).collect();
    let last_line = text.lines().next_back().unwrap_or_default().to_owned();
    let inputs =
        [String::new(), literals.concat(), literals.join(" "), literals.join("\n "), last_line];
    mend(grammar, by_length(text.as_bytes(), &inputs.each_ref()).clone());
}

fn mend(grammar: &Grammar, mut input: String) {
    for _ in 0..REPAIRS {
        let parse = grammar.parser().parse(&input);
        let other = grammar.parser().recovery(recovery_for(&input)).parse(&input);
        verify(&parse);
        verify(&other);
        assert_eq!(parse.errors().is_empty(), other.errors().is_empty(), "{input:?}");
        let Some(edit) = parse.errors().first().and_then(|error| error.repair()) else { break };
        input = [&input[..edit.span.start], &edit.text, &input[edit.span.end..]].concat();
    }
}
