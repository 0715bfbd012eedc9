//! `ll1gen transform`. A new case is a grammar in `transform/`.

use std::fs;
use std::path::Path;

use ll1gen::Grammar;
use ll1gen_runtime::Recovery;
use test_support::random::{Oracle, RandomGrammar, Rng, seeds};
use test_support::{files_in, in_repository, shared};

use crate::command::Folder;

const LEFT_AS_WRITTEN: &str = "left as written";

fn accepts(grammar: &Grammar, text: &str) -> bool {
    grammar.parser().recovery(Recovery::None).validate(text).is_empty()
}

/// Returns the transformed grammar, having checked that each accepts the other's samples, and that
/// they agree on those with a word left out or doubled.
fn transformed(folder: &Folder, path: &Path) -> String {
    let run = |arguments| crate::command::Run::of(folder.command(arguments).arg(path)).exits(0);
    let is_partial = run("transform -o out.ebnf").stderr.contains(LEFT_AS_WRITTEN);
    folder.run("check --strict out.ebnf").exits(is_partial.into());
    run("sample -n 12 --size 30 -o before");
    folder.run("sample out.ebnf -n 12 --size 30 -o after").exits(0);
    let [before, after] =
        [path, &folder.path("out.ebnf")].map(|it| Grammar::from_file(it).unwrap());
    for file in ["before", "after"].iter().flat_map(|name| files_in(folder.path(name))) {
        let sample = fs::read_to_string(file).unwrap();
        let words: Vec<&str> = sample.split(' ').collect();
        let edited = |at: usize| [&words[..at], &words[at + 1..]].concat().join(" ");
        let doubled = |at: usize| [&words[..=at], &words[at..]].concat().join(" ");
        for text in
            (0..words.len()).flat_map(|at| [edited(at), doubled(at)]).chain([sample.clone()])
        {
            assert_eq!(
                accepts(&before, &text),
                accepts(&after, &text),
                "{}: {text}",
                path.display()
            );
        }
    }
    folder.read("out.ebnf")
}

#[test]
fn the_output_reads_well_and_has_the_same_language() {
    let folder = Folder::new();
    for path in files_in(in_repository("ll1gen/tests/cli/transform")) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        insta::assert_snapshot!(name, transformed(&folder, &path));
    }
}

#[test]
fn real_grammars_keep_their_language() {
    let folder = Folder::new();
    transformed(&folder, &in_repository("examples/grammars/iso-pascal.ebnf"));
    let Some(textbook) = shared("textbook") else { return };
    let cminus = transformed(&folder, &textbook.join("cminus.ebnf"));
    assert_eq!(cminus.matches("%greedy").count(), 1, "{cminus}");
    for name in ["counted", "indirect-left-recursion", "indirect-with-empty", "statement-list"] {
        let text = transformed(&folder, &textbook.join(name).with_extension("bnf"));
        assert!(!text.contains("%greedy") && !text.contains("&("), "{text}");
    }
}

#[test]
fn the_tokens_of_published_grammars_keep_their_meaning() {
    let grammars = [
        // The classes of characters need names, and one of them holds `<`.
        ("tags.abnf", "list = list %x3A-3E DIGIT / \"a\" / \"a\" DIGIT\n"),
        // `ALL OF` may hold any white space.
        (
            "phrases.ebnf",
            "[1] list ::= list ',' item | item\n[2] item ::= 'ALL OF' word | ID | 'ALL OF' '*'\n\
             [3] word ::= 'x' | 'y'\n[4] ID ::= '$' [a-z]+\n",
        ),
        // A mode has the name of a rule.
        (
            "modes.ebnf",
            "%mode text TEXT '>'\n%on '<' push text\n%on '>' pop\n\
             all = all text | text ;\ntext = '<' TEXT '>' ;\nTEXT = /[a-z]+/ ;",
        ),
        // The helper of `e` must not take the name of the fragment.
        (
            "names.ebnf",
            "%left '+'\ne = e '+' e | '-' ID | ID ;\nID = e_operand+ ;\ne_operand = 'a' | 'b' ;",
        ),
        (
            "Sums.g4",
            "grammar Sums; s : e EOF ; e : e '*' e | e '+' e | ID | '(' e ')' ;\n\
             ID : L+ ; fragment L : [a-z] ; C : '#' .*? '#' -> skip ; WS : ' ' -> skip ;",
        ),
    ];
    let folder = Folder::new();
    for (name, grammar) in grammars {
        transformed(&folder, &folder.write(name, grammar).path(name));
    }
}

/// Returns the output, unless the grammar is refused or has no LL(1) form.
fn compare(folder: &Folder, seed: u64, random: &RandomGrammar) -> Option<String> {
    let before = Grammar::from_text(&random.to_string()).ok()?;
    let run = folder.pipe(random.to_string(), "transform -");
    let case = format!("seed {seed}:\n{random}\n{}{}", run.stdout, run.stderr);
    if run.stderr.contains("found no LL(1) form of") {
        assert!(random.to_string().contains("%greedy"), "{case}");
        return None;
    }
    let strict = folder.pipe(&run.stdout, "check - --strict");
    let is_partial = run.stderr.contains(LEFT_AS_WRITTEN);
    assert_eq!((run.status, strict.status), (0, is_partial.into()), "{case}{}", strict.stderr);
    let after = Grammar::from_text(&run.stdout).unwrap_or_else(|error| panic!("{case}{error}"));
    let letters = random.letters();
    for prefix in Oracle::new(random).prefixes(30, &mut Rng(seed)) {
        let longer = letters.chars().map(|letter| format!("{}{letter}", prefix.text));
        for text in longer.chain([prefix.text.clone()]) {
            assert_eq!(accepts(&before, &text), accepts(&after, &text), "{text:?} in {case}");
        }
    }
    Some(run.stdout)
}

#[test]
fn random_grammars_keep_their_language_and_get_guards_only_to_look_ahead() {
    let folder = Folder::new();
    let outputs = seeds(200)
        .filter_map(|seed| Some((seed, compare(&folder, seed, &RandomGrammar::new(seed))?)));
    let is_plain = |(seed, text): &(u64, String)| {
        let verdict = || folder.pipe(RandomGrammar::new(*seed).to_string(), "check -").stdout;
        let is_declared = text.contains("%greedy") || text.contains("&(");
        assert!(!is_declared || verdict().contains("looks ahead"), "seed {seed}:\n{text}");
    };
    assert!(outputs.inspect(is_plain).count() >= 40);
}

#[test]
fn random_grammars_with_declarations_keep_their_language() {
    let folder = Folder::new();
    let is_compared =
        |&seed: &u64| compare(&folder, seed, &RandomGrammar::with_declarations(seed)).is_some();
    assert!(seeds(200).filter(is_compared).count() >= 40);
}

#[test]
fn random_grammars_with_lookahead_keep_their_language() {
    let folder = Folder::new();
    let outputs: Vec<_> = seeds(200)
        .filter_map(|seed| compare(&folder, seed, &RandomGrammar::with_lookahead(seed)))
        .collect();
    let partial = outputs.iter().filter(|text| text.contains("%lookahead")).count();
    assert!(partial >= 20 && outputs.len() - partial >= 20, "{partial} of {}", outputs.len());
}

/// A grammar in which each of four operators has a level of its own, with a random fixity.
fn operator_table(rng: &mut Rng) -> String {
    let (mut lines, mut alternatives) = (String::new(), String::from("\"x\""));
    for operator in ["\"a\"", "\"b\"", "\"c\"", "\"d\""] {
        let fixity =
            ["left", "right", "nonassoc", "nonassoc", "prefix", "prefix", "postfix"][rng.below(7)];
        lines += &format!("%{fixity} {operator}\n");
        let [left, right] =
            ["prefix", "postfix"].map(|without| if fixity == without { "" } else { "e" });
        alternatives += &format!(" | {left} {operator} {right}");
    }
    format!("{lines}e = {alternatives} ;\n")
}

#[test]
fn random_operator_tables_keep_their_language() {
    let folder = Folder::new();
    for seed in 0..40 {
        let text = operator_table(&mut Rng(seed));
        let output = folder.pipe(&text, "transform -").exits(0).stdout;
        let grammars = [&text, &output].map(|text| Grammar::from_text(text).unwrap());
        let mut prefixes = vec![String::new()];
        while let Some(prefix) = prefixes.pop() {
            let [before, after] = grammars.each_ref().map(|grammar| {
                let errors = grammar.parser().recovery(Recovery::None).validate(&prefix);
                errors.first().and_then(|error| error.found_span())
            });
            assert_eq!(before, after, "{prefix}\n{text}\n{output}");
            if prefix.len() < 6 && before.is_none_or(|found| found.is_empty()) {
                prefixes.extend("xabcd".chars().map(|next| format!("{prefix}{next}")));
            }
        }
    }
}
