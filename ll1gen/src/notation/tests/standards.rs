//! Standards that are named, guesses where none is, and rules that nothing leads to.

use super::{Loaded, files, including, one};

fn named(notation: &str, text: &str) -> Loaded {
    files(&[("main", &format!("%include 'spec' {notation}")), ("spec", text)])
}

#[test]
fn a_named_standard_allows_no_guess_against_it() {
    let minus = "doc ::= TOK\nTOK ::= 'a' - 'c'";
    named("w3c", minus).assert_matches("TOK", &["a"], &["b", "c"]);
    one(minus).assert_matches("TOK", &["a", "b", "c"], &[]);
    assert_eq!(named("w3c", r"doc ::= '\t' 'x'").rules(), r#"doc = "\\t" "x""#);
    named("w3c", "doc ::= T1\nT1 ::= [\\t]").assert_matches("T1", &["\\", "t"], &["\t"]);
    named("w3c", "doc ::= 'x' | empty").assert_problems(&["`empty` is not defined"]);
    let hyphen = "doc ::= T1\nT1 ::= letter-vowel\nletter ::= [a-z]\nvowel ::= [aeiou]";
    named("w3c", hyphen).assert_matches("T1", &["b"], &["a"]);
    assert!(!named("w3c", "doc ::= 'GO TO'").notes().contains("white space"));
}

#[test]
fn iso_14977_is_followed_to_the_letter() {
    for (text, rules) in [
        ("s = long name, lo ngname; longname = 'a';", r#"s = longname longname ; longname = "a""#),
        ("s = , 'a', , 'b', ;", r#"s = "a" "b""#),
        (r#"s = 'a' (* "*)" (* '(*' *) it's *), 'b';"#, r#"s = "a" "b""#),
        ("s = ('b' // 'c');", r#"s = ( "b" | ε | "c" )"#),
        ("s = 'a' | (* other *);", r#"s = "a" | ε"#),
        (
            "s = any other sign; any other sign = 'x';",
            r#"s = any other sign ; any other sign = "x""#,
        ),
    ] {
        assert_eq!(named("iso", text).assert_problems(&[]).rules(), rules);
    }
}

#[test]
fn a_directive_does_not_make_a_file_ours() {
    assert_eq!(one("%start s\ns = 'a', t;\nt = 'b';").rules(), r#"s = "a" t ; t = "b""#);
    assert_eq!(one("%start s\ns = 'a' t.\nt = 'b'.").rules(), r#"s = "a" t ; t = "b""#);
    assert_eq!(one("%start s\ns = T1;\nT1 = '' | /,,,/;").tokens(), "T1 Gap");
}

#[test]
fn the_bnf_of_the_sql_standard() {
    let loaded = one(
        "<list> ::=\n    <item> [ { <comma> <item> }... ]\n  | ALL <item>... [ <sign> ]... { ON | OFF }

<item> ::= <left bracket><bar> <opener> <quote> <not equal>

<comma> ::= ,
<sign> ::= +
  | -
<left bracket> ::=
  [
<bar> ::= |

<opener> ::= /*
<quote> ::= '
<not equal> ::= <>
",
    );
    assert_eq!(
        loaded.assert_problems(&[]).rules(),
        r#"list = item [ ( comma item )+ ] | "ALL" item+ { sign } ( "ON" | "OFF" ) ; item = left bracket bar opener quote not equal ; comma = "," ; sign = "+" | "-" ; left bracket = "[" ; bar = "|" ; opener = "/*" ; quote = "'" ; not equal = "<>""#
    );
    one("<a> ::= [ <b>... ]\n<b> ::= !! See the Syntax Rules.")
        .assert_problems(&["`b` is described in prose"]);
}

#[test]
fn a_rule_that_nothing_leads_to_keeps_its_tokens_but_they_take_no_text() {
    let loaded = one(
        "list ::= NUMBER ','\nNUMBER ::= [0-9]+\nspare ::= '1' ',' ' ' WORD\nWORD ::= [0-9a-z]+",
    );
    assert_eq!(loaded.tokens(), r#"NUMBER "," "1" " " WORD Gap WHITE_SPACE"#);
    let dormant = ["NUMBER", ",", "1", "WORD"].map(|name| loaded.token(name).is_dormant);
    assert_eq!(dormant, [false, false, true, true]);
}

#[test]
fn a_rule_that_nothing_leads_to_stops_nothing() {
    for spare in
        ["'a' ~ 'b'", "WS", "DEEP\nDEEP ::= '(' DEEP? ')'", "TEXT\nTEXT ::= /* any text */"]
    {
        let loaded = including("%skip WS", &format!("doc ::= 'x'+\nWS ::= ' '\nspare ::= {spare}"));
        assert!(
            loaded.grammar.is_some() && loaded.diagnostics.iter().all(|it| !it.blocks_parser),
            "{spare}"
        );
    }
    let parts = one("doc ::= NAME+\nNAME ::= letter+\nletter ::= [a-z]\nspare ::= letter '!'");
    parts.assert_problems(&[]).assert_matches("NAME", &["ab"], &[]);
    let shared = "doc ::= 'x' ID\nspare ::= ID\nID ::= '(' ID? ')'";
    one(shared).assert_problems(&["Error…`ID` is recursive"]);
}

#[test]
fn a_replaced_fragment_stays_a_fragment() {
    let spec = "doc ::= NAME+\nNAME ::= letter+\nletter ::= /* any letter */\nspare ::= letter '!'\nDIGIT ::= [0-9]";
    for replacement in ["letter = /[a-z]/ ;", "letter = 'a'..'z' ; DIGIT = /[0-7]/ ;"] {
        let loaded = including(replacement, spec);
        let tokens = loaded.assert_problems(&[]).grammar().tokens.iter().skip(2);
        let made: Vec<_> =
            tokens.filter(|token| !token.is_dormant).map(|token| &token.name).collect();
        assert_eq!(made, ["NAME", "Gap", "WHITE_SPACE"], "{replacement}");
    }
}
