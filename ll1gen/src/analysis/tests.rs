use std::fmt::Write;
use std::path::Path;

use super::*;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::notation::Reading;

fn analysed(text: &str) -> (Grammar, Sets) {
    let (reading, grammar) = Reading::new(Path::new("g.ebnf"), text.as_bytes(), None);
    let grammar = grammar.unwrap_or_else(|| panic!("{:?}", reading.diagnostics));
    let sets = Sets::new(&grammar);
    (grammar, sets)
}

fn names(grammar: &Grammar, set: &TokenSet) -> String {
    set.iter().map(|token| grammar.token_text(token)).collect::<Vec<_>>().join(" ")
}

fn lints(text: &str) -> Vec<String> {
    let (grammar, sets) = analysed(text);
    let mut found = Vec::new();
    lint(&grammar, &sets, &mut found);
    found
        .iter()
        .map(|it| format!("{:?} at {}: {}", it.level, &text[it.span.range()], it.message))
        .collect()
}

fn is_ll1(text: &str) -> bool {
    let (grammar, sets) = analysed(text);
    conflicts(&grammar, &sets).is_empty()
}

#[test]
fn sets_see_through_groups_and_loops() {
    let (grammar, sets) = analysed(r#"s = { a [ "b" ] } "c"+ ; a = ( "x" | [ "y" ] "z" ) ;"#);
    assert_eq!(names(&grammar, sets.first(RuleId(0))), r#""c" "x" "y" "z""#);
    assert_eq!(names(&grammar, sets.follow(RuleId(1))), r#""b" "c" "x" "y" "z""#);
    let (first, nullable) = sets.first_of(&grammar.rules[0].alternatives[0].items[..1]);
    assert_eq!((names(&grammar, &first).as_str(), nullable), (r#""x" "y" "z""#, true));
}

#[test]
fn a_name_begins_with_its_contextual_keywords() {
    let (grammar, sets) = analysed("%contextual 'of'\ns = a 'of' ; a = ID ; ID = /[a-z]+/ ;");
    assert_eq!(names(&grammar, sets.first(RuleId(1))), r#""of" ID"#);
}

#[test]
fn an_unused_rule_causes_no_conflict() {
    assert!(is_ll1(r#"s = a ; a = [ "x" ] ; unused = a "x" | a "y" ;"#));
}

#[test]
fn declarations_settle_choices_but_not_left_recursion() {
    assert!(!is_ll1(r#"s = "i" s [ "e" s ] | "a" ;"#));
    assert!(is_ll1("%greedy 'e' in s\ns = 'i' s [ 'e' s ] | 'a' ;"));
    assert!(!is_ll1("%greedy 'e' in t\ns = 'i' s [ 'e' s ] | t ; t = 'a' ;"));
    assert!(is_ll1("s = &( 'a' 'b' ) 'a' 'b' | 'a' ;"));
    assert!(!is_ll1("%greedy 'x'\ns = s 'x' | ε ;"));
    assert!(!is_ll1("s = &( 'y' 'x' ) s 'x' | 'y' ;"));
    assert!(!is_ll1("%left '+'\ns = s '+' s | 'y' ;"));
}

#[test]
fn chains_say_why_a_token_is_in_a_set() {
    let (grammar, sets) = analysed(r#"s = a { b } ; a = "(" [ c ] ; b = [ c ] ";" ; c = "x" ;"#);
    let text = |steps: Option<Vec<Reason>>| {
        steps.map(|steps| {
            steps.iter().map(|step| step.text(&grammar)).collect::<Vec<_>>().join("; ")
        })
    };
    let token = |name| grammar.token_ids().find(|&token| grammar[token].name == name).unwrap();
    assert_eq!(
        text(sets.why_first(RuleId(2), token("x"))).unwrap(),
        r#"`b` can begin with `c`; `c` can begin with `"x"`"#
    );
    assert_eq!(
        text(sets.why_follow(&grammar, RuleId(3), TokenId::END)).unwrap(),
        "`c` can end `a`; `a` can end `s`; `s` is a start rule, so the input can end after it"
    );
    assert_eq!(text(sets.why_follow(&grammar, RuleId(3), token("("))), None);
}

#[test]
fn unusable_rules_are_errors_at_their_cause() {
    let only = |text, expected: &str| assert_eq!(lints(text), [expected], "{text}");
    only("a = a ;", "Error at a: `a` derives itself");
    only("a = [ 'x' ] b | 'y' ; b = { 'z' } a ;", "Error at a: `a` derives itself");
    only("a = b 'x' ; b = '(' b ')' ;", "Error at b: `b` can never finish");
    only(
        "a = b+ ; b = [ 'x' ] ;",
        "Error at b+: a loop in `a` repeats something that can be empty",
    );
    only("a = 'x' | [ 'y' ] !'no' ;", "Error at [ 'y' ]: an error production in `a` can be empty");
    assert_eq!(lints("a = { a 'x' } | b ; b = 'y'+ !'no' ;"), [""; 0]);
}

#[test]
fn what_is_unused_is_only_a_warning() {
    assert_eq!(
        lints("a = 'x' ; b = b ; ID = /y/ ;"),
        ["Warning at b: rule `b` is unused", "Warning at ID: token `ID` is unused"]
    );
}

#[test]
fn a_long_chain_with_huge_sentences_needs_no_stack() {
    let mut text = String::new();
    (0..10_000).for_each(|n| writeln!(text, "r{n} = r{0} r{0} ;", n + 1).unwrap());
    text += "r10000 = 'x' | '(' r0 ')' ;";
    let (grammar, sets) = analysed(&text);
    assert_eq!(names(&grammar, sets.first(RuleId(0))), r#""x" "(""#);
    assert_eq!(names(&grammar, sets.follow(RuleId(10_000))), r#"$ "x" "(" ")""#);
    assert!(conflicts(&grammar, &sets).is_empty());
}

#[test]
fn a_rule_reads_back_from_its_text() {
    let rule = r#"s = &( "a" ( "b" | "c" ) ) "a" [ '"' | "\n\\" ] { s "'" } | "b"+ ( "c" "d" )+ | "e" !"no" | ε"#;
    assert_eq!(analysed(&format!("{rule} ;")).0.rule_text(RuleId(0)), rule);
}
