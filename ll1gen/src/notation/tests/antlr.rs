//! What ANTLR's grammars are read as. The trees that they give are tested across the crates.

use super::{Loaded, files};

fn combined(rules: &str) -> Loaded {
    files(&[("G.g4", &format!("grammar G;\n{rules}"))])
}

fn starts(loaded: &Loaded) -> Vec<&str> {
    loaded.grammar().starts.iter().map(|&start| loaded.grammar()[start].name.as_str()).collect()
}

#[test]
fn sets_follow_antlr() {
    let token = |body: &str| combined(&format!("s : T ; T {body} ;"));
    token(r": [a-c\]\-x-]").assert_matches("T", &["b", "]", "-", "x"], &["y", "\\"]);
    token(": [a-c-e]").assert_matches("T", &["-", "e"], &["d"]);
    token(r": ~('a' | [\u0030-\u{39}] | 'x'..'z')").assert_matches(
        "T",
        &["b", "é"],
        &["a", "5", "y"],
    );
    token(r": '\uD83D\uDE00' | [\uD800-\uDFFF] | '\\\''").assert_matches(
        "T",
        &["😀", r"\'"],
        &["x"],
    );
    token(r": [\p{Lu}\p{Script=Greek}] [\P{L}]").assert_matches("T", &["A1", "λ-"], &["a1", "AA"]);
    token("options { caseInsensitive = true; } : [a-c] ~'x'").assert_matches(
        "T",
        &["Ay"],
        &["aX", "dy"],
    );
    token(r": '\q'").assert_problems(&[r"invalid escape `\q`"]);
    token(": '\u{FFFD}'").assert_problems(&["Warning…not UTF-8"]);
    token(r": ~[\u0000-\uFFFF]").assert_matches("T", &["😀"], &["\u{D7FF}", "\u{E000}"]);
    token(": ~'ab'").assert_problems(&["`~` takes a set"]);
    token(": 'a' -> skip | 'b'").assert_problems(&["«skip»…only alternative"]);
    token(": 'a' -> skipp").assert_problems(&["unknown command `skipp`"]);
}

#[test]
fn properties_have_antlrs_names_and_meanings() {
    let property = |name: &str| combined(&format!(r"s : T ; T : [\p{{{name}}}] ;"));
    for name in ["InGreek", "inGreek_and_Coptic", "Block=Greek", "blk=greek"] {
        property(name).assert_matches("T", &["λ", "Ϣ"], &["ἀ", "a"]);
    }
    property("InLatin-1_Supplement").assert_matches("T", &["é"], &["e"]);
    property("Inherited").assert_matches("T", &["\u{300}"], &["a"]);
    property("Control").assert_matches("T", &["\u{1}", "\u{AD}"], &["a"]);
    property("Extended_Pictographic").assert_matches("T", &["★"], &["😀"]);
    property("InGree").assert_problems(&["unknown Unicode property `InGree`"]);
}

#[test]
fn wildcards_and_literals_stand_for_the_tokens_that_the_parser_sees() {
    let loaded = combined(
        "s : 'a' ~('a' | C) . 'x' ; A : 'a' ; C : F ; fragment F : 'x' 'y' ; W : ' ' -> skip ;",
    );
    assert_eq!(loaded.assert_problems(&[]).rules(), r#"s = A ( "x" ) ( "x" | A | C ) "x""#);
}

#[test]
fn the_start_rule_ends_in_eof() {
    assert_eq!(starts(&combined("a : 'a' ('b' | EOF) ; b : a EOF ;")), ["b"]);
    assert_eq!(starts(&combined("a : 'a' ; b : a ;")), ["a"]);
    assert_eq!(starts(&combined("a : 'a' EOF ; b : a EOF ; c : 'c' EOF ;")), ["b", "c"]);
    assert_eq!(starts(&combined("a : UNDEFINED EOF ; b : 'b' EOF ; c : 'c' c EOF ;")), ["b"]);
}

#[test]
fn what_no_input_can_take_is_left_out() {
    let loaded = combined("s : A W? | W A | t | U ; t : A t ; A : 'a' ; W : ' ' -> skip ;");
    assert_eq!(loaded.assert_problems(&["Warning at «U»…no lexer rule defines"]).rules(), "s = A");
    assert!(loaded.notes().contains("no input matches `t`"));
    assert_eq!(combined("s : A | 'b' ; A : 'a' ; B : 'b' -> type(A) ;").rules(), "s = A");
}

#[test]
fn code_is_passed_over_or_asked_about() {
    let grammar = r#"grammar G;
        @parser::members { int depth(String s) { return s == "}" ? '{' : 0; /* } */ } }
        s [int[] n] returns [int m] locals [int k] throws E @init { k = 0; } : t[1] { n++; } ; catch [E e] { }
        t : { depth() > 0 }?<fail={"no"}> Word | '(' ')' ;
        spare : { false }? Word ;
        Word : Letter+ ; fragment Letter : . { isLetter() }? ; OPEN : '(' ;"#;
    let passed = "Warning…action is passed over";
    let unbound = r#"Error…2 predicates…%predicate "isLetter()"…%predicate "depth() > 0""#;
    files(&[("G.g4", grammar)]).assert_problems(&[passed, passed, passed, unbound]);
    let own = "%include 'G.g4'\nt = Word | '(' ')' ;\nLetter = 'a' | 'b' ;";
    let mended = files(&[("main", own), ("G.g4", grammar)]);
    assert!(
        mended
            .assert_problems(&[passed, passed, passed])
            .rules()
            .contains(r#"t = Word | OPEN ")""#)
    );
    mended.assert_matches("Word", &["ab"], &["c"]);
}

#[test]
fn once_a_predicate_is_bound_code_is_only_a_note() {
    let grammar = "grammar G; options { superClass = B; } s : { p() }? 'a' { n++; } ;";
    let loaded = files(&[("main", "%include 'G.g4'\n%predicate 'p()' = true"), ("G.g4", grammar)]);
    let notes = loaded.assert_problems(&[]).notes();
    assert!(notes.contains("`B` is passed over") && notes.contains("action is passed over"));
}

#[test]
fn a_predicate_after_a_literal_leaves_it_its_name() {
    let grammar = "grammar G; s : 'if' | 'do' ; IF : 'if' { p() }? ; DO : { p() }? 'do' ;";
    for meaning in ["true", "false", "true | false true"] {
        let own = format!("%include 'G.g4'\n%predicate 'p()' = {meaning}");
        let loaded = files(&[("main", &own), ("G.g4", grammar)]);
        assert_eq!(loaded.assert_problems(&[]).rules(), r#"s = IF | "do""#);
    }
}

#[test]
fn a_literal_in_a_directive_is_the_token_of_that_name() {
    let grammar = "grammar G; s : '(' ')' ; LP : '(' ; RP : ')' ;";
    let own = "%include 'G.g4'\n%on '(' push default\n%name ')' 'a closer'";
    let loaded = files(&[("main", own), ("G.g4", grammar)]);
    let grammar = loaded.assert_problems(&[]).grammar();
    assert_eq!(grammar[grammar.lexing.commands[0].0].name, "LP");
    assert_eq!(loaded.token("RP").display.as_deref(), Some("a closer"));
}

#[test]
fn imports_come_after_the_rules_that_override_them() {
    let loaded = files(&[
        ("d/P.g4", "parser grammar P; options { tokenVocab = L; } import Q; s : t 'if' EOF ;"),
        ("d/Q.g4", "parser grammar Q; import P; s : ID ; t : ID ;"),
        ("d/L.g4", "lexer grammar L; options { caseInsensitive = true; } import M, N; IF : 'if' ;"),
        ("d/M.g4", "lexer grammar M; ID : [a-m]+ ; IF : 'when' -> skip ;"),
        ("d/N.g4", "lexer grammar N; ID : [n-z]+ ;"),
    ]);
    assert!(loaded.assert_problems(&[]).rules().ends_with("; t = ID"));
    assert!(loaded.token("IF").rank < loaded.token("ID").rank);
    loaded.assert_matches("ID", &["Ab"], &["z"]);
    loaded.assert_matches("IF", &["iF"], &["when"]);
}

#[test]
fn a_grammar_without_lexer_rules_takes_those_of_its_vocabulary() {
    let lexer = ("L.g4", "lexer grammar L; A : 'a' ;");
    let head = "grammar G; options { tokenVocab = L; } s : A ;";
    files(&[("G.g4", head), lexer]).assert_matches("A", &["a"], &["b"]);
    files(&[("G.g4", &format!("{head} A : 'b' ;")), lexer]).assert_matches("A", &["b"], &["a"]);
}

#[test]
fn trouble_with_files_is_located() {
    files(&[("P.g4", "parser grammar P; options { tokenVocab = L; } s : A ;")])
        .assert_problems(&["«L»…cannot read `L.g4`"]);
    files(&[("L.g4", "lexer grammar L; A : 'a' ;")]).assert_problems(&["only lexer rules"]);
    files(&[("-", "// c\ngrammar G; s : 'a' t : 'b' ;")]).assert_problems(&["Error"]);
    combined("s : 'a' ; s : 'b' ;").assert_problems(&["defined twice"]);
    combined(&format!("s : T ; T : {}'a' ;", "~".repeat(100)))
        .assert_problems(&["nested more than"]);
    combined(&format!("s : {}'a'{} ;", "(".repeat(9999), ")".repeat(9999)))
        .assert_problems(&["nested more than"]);
}
