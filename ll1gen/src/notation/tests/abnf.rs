//! What ABNF is read as. Its language is tested across the crates.

use super::{Loaded, files};

fn abnf(text: &str) -> Loaded {
    files(&[("g.abnf", text)])
}

#[test]
fn the_tokens_are_the_sets_that_no_rule_tells_apart() {
    let loaded = abnf(r#"s = 1*ALPHA "b" %s"c" %d48-57 %b101011"#);
    assert_eq!(
        loaded.assert_problems(&[]).tokens(),
        r#""B" "b" "c" 0 to 9 "+" A or C to Z a or d to z Gap"#
    );
}

#[test]
fn rules_may_be_indented_but_stray_lines_are_refused() {
    let rules = "   a = b\n       c ; a =\n\n   b\n     = \"1\"\n   / \"2\"\n   C = \"3\"\n";
    assert_eq!(abnf(rules).assert_problems(&[]).rules(), r#"a = b C ; b = "1" | "2" ; C = "3""#);
    abnf("   a = b\nStandards Track\n   b = \"1\"")
        .assert_problems(&["«Standards»…not part of any rule"]);
}

#[test]
fn what_is_not_abnf_is_located() {
    abnf(r#"a = "1" | "2""#).assert_problems(&["«|»…has `/`"]);
    abnf("a = 3#2b").assert_problems(&["«3#2b»…least count"]);
    abnf("a = 3*2b").assert_problems(&["«3*2b»…least count"]);
    abnf("a = %xD800").assert_problems(&["no character"]);
    abnf("a = %x39-30").assert_problems(&["a range goes"]);
    abnf("a = *99999\"1\"").assert_problems(&["more than 10000"]);
    abnf("a = \"1\"\nA = \"2\"").assert_problems(&["defined twice"]);
}

#[test]
fn prose_and_missing_rules_are_asked_for_by_name() {
    let loaded = abnf(
        "a = host 0<never> port\nhost = <see RFC 3986>\nDIGIT = <see RFC 5234>\nb = DIGIT <unused>",
    );
    loaded.assert_problems(&[
        "`port` is not defined",
        "`host` is described in prose…`host = /.../ ;`",
    ]);
    assert_eq!(loaded.diagnostics.iter().filter(|it| it.blocks_parser).count(), 2);
}

#[test]
fn one_rfc_builds_on_another() {
    let loaded = files(&[
        ("main", "%include 'new.abnf'\n%include 'old.abnf'\nport = /[0-9]/ ;"),
        ("new.abnf", "a = Host PORT\nhost = <see the old one>\nkind =/ \"2\""),
        ("old.abnf", "HOST = kind\nKind = \"1\""),
    ]);
    assert_eq!(
        loaded.assert_problems(&[]).rules(),
        r#"a = host port ; host = kind ; kind = "1" | "2" ; port = ( 0 or 3 to 9 | "1" | "2" )"#
    );
}
