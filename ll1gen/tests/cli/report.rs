use std::collections::BTreeSet;
use std::fs;

use test_support::in_repository;

use crate::command::{Folder, Run};

/// The values of all attributes whose names end in `name`.
fn attributes<'p>(page: &'p str, name: &str) -> Vec<&'p str> {
    page.split(&format!("{name}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn every_link_leads_to_one_place_in_the_page() {
    let folder = Folder::new();
    folder.write("primes.bnf", "E -> x E'\nE' -> E'' | ε\nE'' -> y\n");
    let pascal = in_repository("examples/grammars/iso-pascal.ebnf");
    for grammar in [pascal, "primes.bnf".into(), "dangling.ebnf".into()] {
        Run::of(folder.command("report -o page.html").arg(&grammar)).exits(0);
        let page = folder.read("page.html");
        let ids: BTreeSet<_> = attributes(&page, " id").into_iter().collect();
        assert_eq!(ids.len(), attributes(&page, " id").len(), "an id is used twice");
        assert!(page.contains("xlink:href=\"#rule-"));
        for link in attributes(&page, "href") {
            assert!(link.strip_prefix('#').is_some_and(|id| ids.contains(id)), "{link}");
        }
        assert!(!["src=", "url(", "@import", "<script"].iter().any(|load| page.contains(load)));
    }
}

#[test]
fn conflicts_and_rewriting_are_shown() {
    let folder = Folder::new();
    let page = folder.run("report dangling.ebnf").exits(0).says("1 error").stdout;
    for part in ["Conflicts and errors", "%greedy", "1/2!", "<svg", "First and Follow"] {
        assert!(page.contains(part), "{part}");
    }
    let page = folder.run("report calc.ebnf").exits(0).stdout;
    for part in ["What was rewritten", "as written</summary>", "The equivalent LL(1) grammar"] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn white_space_that_is_skipped_by_default_has_no_line_to_quote() {
    let page = Folder::new().run("report expr.bnf").exits(0).stdout;
    assert!(page.contains("WHITE_SPACE <small>skipped</small><td>white space"));
}

#[test]
fn text_from_the_grammar_stays_text() {
    let folder = Folder::new();
    folder.write("conflict.ebnf", "%include \"markup.ebnf\"\nt = s s ;\n%start t\n");
    for arguments in ["markup.ebnf", "conflict.ebnf", "markup.ebnf --diagram s"] {
        let page = folder.run(&format!("report {arguments}")).exits(0).stdout;
        assert!(
            page.contains("&lt;script&gt;</text>") && page.contains("&amp;lt;</text>"),
            "{arguments}"
        );
        assert!(!["<script>", "--><b>", "<i>"].iter().any(|markup| page.contains(markup)));
        assert_eq!(page.matches("<svg").count(), page.matches("</svg>").count());
    }
}

#[test]
fn the_diagram_in_the_docs_is_current() {
    let mut command = Folder::new().command("report --diagram case_statement");
    let svg =
        Run::of(command.arg(in_repository("examples/grammars/iso-pascal.ebnf"))).exits(0).stdout;
    let kept = fs::read_to_string(in_repository("docs/diagram.svg")).unwrap();
    assert!(svg.lines().eq(kept.lines()), "run the command in docs/workbench.md again");
}

#[test]
fn looking_ahead_is_shown() {
    let page = Folder::new().run("report arrows.ebnf").exits(0).stdout;
    for part in [">looks ahead in ", "<td class=\"look\">1/2@*", "%lookahead"] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("The equivalent LL(1) grammar"));
}
