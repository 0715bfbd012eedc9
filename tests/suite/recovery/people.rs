//! The slips that people make: each kind in a small input, and drawn at random.

use std::fs::read_to_string;

use ll1gen::Grammar;
use ll1gen_runtime::{Error, Language, Recovery};
use ll1gen_tests::parsers::{iso_pascal, json};
use test_support::mutate::{Kind, Mutator, Program};
use test_support::slips::{self, Original, Typist};
use test_support::{files_in, in_repository};

/// The one message, and the source as repaired.
#[track_caller]
fn mended<L: Language>(source: &str, errors: &[Error<L>]) -> (String, String) {
    let [error] = errors else { panic!("{} errors in {source:?}", errors.len()) };
    let mut text = source.to_owned();
    if let Some(edit) = error.repair() {
        text.replace_range(edit.span.clone(), &edit.text);
    }
    (error.to_string(), text)
}

#[track_caller]
fn check(grammar: &str, cases: &[[&str; 3]]) {
    let grammar = Grammar::from_text(grammar).unwrap();
    for [source, message, repaired] in cases {
        let found = mended(source, &grammar.parser().validate(source));
        assert_eq!(found, (message.to_string(), repaired.to_string()));
    }
}

#[test]
fn quotes_are_mended_and_the_rest_of_the_line_is_lexed_again() {
    for (source, message) in [
        (r#"{"a: "b", "c": 1}"#, "1:2: unclosed string"),
        (r#"{a": "b", "c": 1}"#, "1:2: missing the opening quote of a string"),
        (r#"{a: "b", "c": 1}"#, "1:2: `a` needs quotes to be a string"),
        (r#"{'a': "b", "c": 1}"#, "1:2: wrong quotes round a string"),
        (r#"{"a": “b”, "c": 1}"#, "1:7: wrong quotes round a string"),
        (r#"{"a": ""b", "c": 1}"#, "1:7: this quote is one too many"),
        (r#"{"a": "b," "c": 1}"#, "1:9: the closing quote of this string comes too late"),
    ] {
        let repaired = r#"{"a": "b", "c": 1}"#.to_owned();
        assert_eq!(mended(source, &json::validate(source)), (message.to_owned(), repaired));
    }
    for (source, repaired) in [
        (r#"["say "hi" now", 1]"#, r#"["say \"hi\" now", 1]"#),
        (r#"["a\d+\n", 1]"#, r#"["a\\d+\n", 1]"#),
    ] {
        assert_eq!(mended(source, &json::validate(source)).1, repaired);
    }
}

#[test]
fn text_from_elsewhere_is_one_error_under_its_own_name() {
    for (stray, message) in [
        ("// it's [old\n  // and unused", "2:3: `//` does not begin a comment in this language"),
        ("/* \"b\": 2,\n  */", "2:3: `/*` does not begin a comment in this language"),
        ("see the wiki: page 2", "2:3: stray text to the end of the line: `see the wiki: page 2`"),
        (">>>>>>> main", "2:3: this line is left over from a merge conflict"),
    ] {
        let source = format!("{{\n  {stray}\n  \"a\": 1\n}}");
        let repaired = "{\n  \n  \"a\": 1\n}".to_owned();
        assert_eq!(mended(&source, &json::validate(&source)), (message.to_owned(), repaired));
    }
}

const BLOCKS: &str = r#"
    %skip SPACE
    block     = { statement } ;
    statement = "function" NAME body | "if" NAME "then" block [ "else" block ] "end" | call ;
    body      = "(" ")" block "end" ;
    call      = NAME "(" [ NAME { "|" NAME } ] ")" ;
    NAME  = /[a-z]+/ ;
    SPACE = /\s+/ ;
"#;

#[test]
fn whatever_parts_a_list_is_a_separator() {
    check(
        BLOCKS,
        &[
            ["f(a| b|)", "1:7: unexpected `|` before `)`", "f(a| b)"],
            ["f(a b)", "1:4: missing `|`", "f(a| b)"],
        ],
    );
}

#[test]
fn a_lost_or_surplus_closer_is_found_by_the_indentation_however_far_back() {
    let rest = "function g()\n  if a then\n    f()\n  else\n    g()\n  end\nend\n".repeat(200);
    let [lost, surplus, whole] =
        ["", "end\nend\n", "end\n"].map(|end| format!("function f()\n  g()\n{end}{rest}"));
    let early = format!("function f()\n  if a then g() end\n    g()\n  end\n  g()\nend\n{rest}");
    let grammar = Grammar::from_text(BLOCKS).unwrap();
    let errors = grammar.parser().validate(&lost);
    assert_eq!(mended(&lost, &errors).0, "2:6: missing `end`");
    assert_eq!(errors[0].related()[0].message, "this `function` is not closed");
    assert_eq!(errors[0].related()[0].span, 0..8);
    assert!(
        mended(&surplus, &grammar.parser().validate(&surplus))
            .1
            .split_whitespace()
            .eq(whole.split_whitespace())
    );
    assert_eq!(
        mended(&early, &grammar.parser().validate(&early)).0,
        "2:17: this `end` is one too many"
    );
}

#[test]
fn the_rest_is_checked_when_the_start_rule_ends_early() {
    let source = format!(
        "program p;\nbegin\n{}end.\n\nprocedure q;\nbegin\n  b := (2\nend;\nbegin end.",
        "  a := 1;\n".repeat(20)
    );
    let errors = iso_pascal::validate(&source);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.position().line)), [25, 27]);
}

#[test]
fn a_wrong_margin_has_a_message_of_its_own() {
    let grammar = r#"
        %skip SPACE
        %newline NL outside "(" ")"
        %indent INDENT DEDENT
        file = { line } ;
        line = NAME [ "(" NAME ")" ] NL | "if" NAME ":" NL INDENT line { line } DEDENT ;
        NAME  = /[a-z]+/ ;
        NL    = /\n/ ;
        SPACE = / +/ ;
    "#;
    check(
        grammar,
        &[
            ["a\n  b\nc\n", "2:1: this line is indented too far", "a\nb\nc\n"],
            ["if a:\nb\nc\n", "2:1: expected an indented block", "if a:\n    b\nc\n"],
            ["a(b\nif c:\n  d\n", "1:4: missing `)`", "a(b)\nif c:\n  d\n"],
        ],
    );
}

#[test]
fn a_message_says_what_text_was_read_as_and_calls_a_named_token_by_its_text() {
    let grammar = r#"
        %skip SPACE
        sum = NUMBER MINUS NUMBER ;
        MINUS  = /-/ ;
        NUMBER = /-?[0-9]+/ ;
        SPACE  = / +/ ;
    "#;
    let grammar = Grammar::from_text(grammar).unwrap();
    let errors = grammar.parser().recovery(Recovery::None).validate("3-1");
    assert_eq!(errors[0].message(), "expected `-`, found `-1`, which was read as a number");
    let errors = grammar.parser().validate("3 1");
    assert_eq!(mended("3 1", &errors), ("1:2: missing `-`".to_owned(), "3- 1".to_owned()));
}

#[test]
fn a_declaration_that_leaves_no_way_to_the_end_opens_no_endless_run_of_brackets() {
    let grammar = r#"
        %lookahead
        %prefix "p"
        %postfix "q"
        %postfix "r"
        %prefix "s"
        %greedy "a"
        e = ( { e | e "e" "d" } "a" )+ | "c" "g" e e | "c" | "p" e | e "q" | e "r" | "s" e ;
    "#;
    let grammar = Grammar::from_text(grammar).unwrap();
    for source in ["a", "aa", "ca", "caa", "cga", "pacq", "ced"] {
        let is_valid = |recovery| grammar.parser().recovery(recovery).validate(source).is_empty();
        assert_eq!(is_valid(Recovery::Repair), is_valid(Recovery::Panic), "{source}");
    }
}

#[test]
fn a_lost_closer_gets_a_line_of_its_own_where_line_ends_are_tokens() {
    let grammar = r#"
        %skip SPACE
        %newline NL as ";" after NAME "}"
        file = { item ";" } ;
        item = NAME [ "{" { item ";" } "}" ] ;
        NAME  = /[a-z]+/ ;
        NL    = /\n/ ;
        SPACE = / +/ ;
    "#;
    let [source, repaired] =
        ["", "  }\n"].map(|end| format!("a {{\n  b {{\n    c\n{end}  d\n  e\n}}\nf\n"));
    check(grammar, &[[&source, "4:3: missing `}`", &repaired]]);
}

/// `LL1GEN_MUTANTS` says how many of each sort are tried.
#[test]
fn one_mistake_gives_one_error_among_casts_generics_and_lambdas() {
    let count = std::env::var("LL1GEN_MUTANTS").map_or(40, |count| count.parse().unwrap());
    let folder = in_repository("tests/programs/curly");
    let grammar = Grammar::from_file(folder.join("curly.ebnf")).unwrap();
    let (parser, mut paths) = (grammar.parser(), files_in(folder));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "curly"));
    let texts = Vec::from_iter(paths.iter().map(|path| read_to_string(path).unwrap()));

    let programs =
        Vec::from_iter(texts.iter().map(|text| Program::new(&grammar.parser().parse(text))));
    let oracle = |text: &str| {
        let error = grammar.parser().recovery(Recovery::None).validate(text).pop()?;
        error.found_span().map(|span| span.start)
    };
    let mutants = Mutator::new(&programs, &oracle).mutants(count, 1, &Kind::SMALL);
    let mut reused = parser.clone();
    let single = mutants.iter().filter(|mutant| reused.validate(&mutant.text).len() == 1).count();
    assert!(100 * single >= 97 * count, "{single} of {count}");

    let originals =
        Vec::from_iter(texts.into_iter().filter_map(|text| Original::new(&parser, text)));
    let slips = Typist::new(&parser, &slips::GO, 1).slips(&originals, count);
    let verdicts = Vec::from_iter(slips.iter().map(|slipped| slipped.judge(&parser)));
    assert!(100 * verdicts.iter().filter(|verdict| verdict.0).count() >= 88 * count);
    assert!(100 * verdicts.iter().filter(|verdict| verdict.1).count() >= 58 * count);
}

#[test]
fn a_lost_closing_tag_is_put_back_before_that_of_the_enclosing_block() {
    let grammar = r#"
        %contextual
        %skip SPACE
        %tight body
        body = { TEXT | if | for } ;
        if   = "{%" "if" NAME "%}" body [ "{%" "else" "%}" body ] "{%" "endif" "%}" ;
        for  = "{%" "for" NAME "in" NAME "%}" body "{%" "endfor" "%}" ;
        TEXT  = /[^{]+/ ;
        NAME  = /[a-z]+/ ;
        SPACE = /\s+/ ;
    "#;
    let nested = |end| format!("{{% for x in y %}}\n  {{% if a %}}\n    x\n{end}{{% endfor %}}\n");
    check(
        grammar,
        &[
            [&nested(""), "4:1: missing `{% endif %}`", &nested("{%endif%}")],
            ["{% if a %} x", "1:13: missing `{% endif %}`", "{% if a %} x{%endif%}"],
        ],
    );
}

#[test]
fn a_bracket_is_closed_and_not_removed_although_the_input_has_no_other() {
    let grammar = r#"
        %skip SPACE
        file = { NAME "=" sum ";" } ;
        sum  = atom { "+" atom } ;
        atom = NAME | "(" sum ")" ;
        NAME  = /[a-z]+/ ;
        SPACE = / +/ ;
    "#;
    check(
        grammar,
        &[
            ["a = b; c = (d; e = f;", "1:14: missing `)`", "a = b; c = (d); e = f;"],
            ["a = (b + c + d;", "1:15: missing `)`", "a = (b + c + d);"],
        ],
    );
}
