//! Conflict messages. A new case is a grammar in `conflicts/`.

use std::fs;

use test_support::random::{Oracle, RandomGrammar, seeds};
use test_support::{files_in, in_repository, shared};

use crate::command::Folder;

/// The name and the text of each case.
fn cases() -> impl Iterator<Item = (String, String)> {
    files_in(in_repository("ll1gen/tests/cli/conflicts")).into_iter().map(|path| {
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(path).unwrap())
    })
}

/// The lines that a message sets apart, after the line that holds `heading`.
fn blocks<'m>(messages: &'m str, heading: &str) -> Vec<Vec<&'m str>> {
    let lines: Vec<&str> = messages.lines().collect();
    let is_set_apart = |line: &&&str| line.starts_with(&" ".repeat(14));
    let block =
        |at: usize| lines[at + 1..].iter().take_while(is_set_apart).map(|it| it.trim()).collect();
    (0..lines.len()).filter(|&at| lines[at].contains(heading)).map(block).collect()
}

#[test]
fn messages_read_well() {
    let folder = Folder::new();
    for (name, text) in cases() {
        let strict = if name.starts_with("strict") { "--strict" } else { "" };
        let run = folder.write("g.ebnf", text).run(&format!("check g.ebnf {strict}")).exits(1);
        insta::assert_snapshot!(name, run.stderr);
    }
}

/// With the advice followed, each example is the beginning of a sentence, or a whole one.
#[test]
fn suggested_directives_work_and_the_examples_parse() {
    let folder = Folder::new();
    let mut mended = 0;
    for (name, text) in cases().filter(|(name, _)| !name.starts_with("strict")) {
        let messages = folder.write("g.ebnf", &text).run("check g.ebnf").stderr;
        let advice = blocks(&messages, "= help: ");
        let is_directives = |lines: &Vec<&str>| lines.first().is_some_and(|it| it.starts_with('%'));
        if !advice.iter().all(is_directives) || !messages.contains("is ambiguous") {
            continue;
        }
        folder.write("g.ebnf", text + &advice.concat().join("\n"));
        assert_eq!(folder.run("check g.ebnf").status, 0, "{name}");
        let start = messages.split("input for `").nth(1).and_then(|rest| rest.split('`').next());
        let parse =
            format!("parse g.ebnf - {}", start.map_or(String::new(), |it| format!("--start {it}")));
        for sentence in blocks(&messages, "is ambiguous; this input") {
            folder.pipe(sentence.join("\n"), &parse).exits(0);
        }
        for prefix in blocks(&messages, "reaches the choice") {
            let run =
                folder.pipe(prefix[0], &format!("{parse} --recovery none --message-format json"));
            assert!(
                run.messages().iter().all(|it| it["start"] == prefix[0].len()),
                "{name}: {run:?}"
            );
        }
        mended += 1;
    }
    assert!(mended >= 6, "{mended}");
}

#[test]
fn the_ambiguous_textbook_grammars_are_refused_with_their_sentence() {
    let Some(textbook) = shared("textbook") else { return };
    let folder = Folder::new();
    for (name, sentence) in [("dangling-else", "i b t i b t a e a"), ("nullable-chain", "c a a")] {
        let run =
            folder.pipe(fs::read(textbook.join(name).with_extension("bnf")).unwrap(), "check -");
        assert!(blocks(&run.exits(1).stderr, "is ambiguous").contains(&vec![sentence]), "{name}");
    }
}

#[test]
fn a_huge_example_is_left_out() {
    let doubling = (0..200).map(|n| format!("r{n} = r{0} r{0} ;\n", n + 1)).collect::<String>();
    let grammar = format!("s = r0 ( 'y' | 'y' ) ;\n{doubling}r200 = 'x' ;");
    let run = Folder::new().pipe(grammar, "check -").exits(1).says("conflict in `s`");
    assert!(run.stderr.len() < 2000, "{}", run.stderr);
}

#[test]
fn strict_gives_the_textbook_verdict_and_true_examples() {
    let folder = Folder::new();
    for seed in seeds(200) {
        let random = RandomGrammar::new(seed);
        let (oracle, run) =
            (Oracle::new(&random), folder.pipe(random.to_string(), "check - --strict"));
        assert_eq!(run.status, i32::from(!oracle.is_ll1()), "seed {seed}:\n{random}{}", run.stderr);
        let replayed = oracle.replay(&run.stderr);
        replayed.unwrap_or_else(|fault| panic!("seed {seed}:\n{random}{fault}\n{}", run.stderr));
    }
}
