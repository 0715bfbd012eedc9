//! The notations of standards and textbooks.

use super::{including, one};
use crate::grammar::TokenKind;

#[track_caller]
fn assert_read_as(notation: &str, cases: &[(&str, &str)]) {
    for (text, rules) in cases {
        let loaded = one(text);
        assert_eq!(loaded.assert_problems(&[]).rules(), *rules);
        assert!(loaded.notes().contains(&format!("(`{notation}`)")), "{text}: {}", loaded.notes());
    }
}

#[test]
fn arrow() {
    assert_read_as(
        "arrow",
        &[
            ("E → T E’\nE' → + T E' | ϵ\nT->id", r#"E = T E' ; E' = "+" T E' | ε ; T = "id""#),
            (
                "exp -> term {addop term}\nterm -> if [else term] | id [ exp ] | { exp }",
                r#"exp = term { "addop" term } ; term = "if" [ "else" term ] | "id" "[" exp "]" | "{" exp "}""#,
            ),
            (
                "s -> x {, x} {[ s ]} [[a] b] [] {a|b}",
                r#"s = "x" { "," "x" } { "[" s "]" } [ [ "a" ] "b" ] "[]" { "a" | "b" }"#,
            ),
            (
                "S -> a\n| b\n   c |\nd\nS -> epsilon\n  -> λ\nS ->",
                r#"S = "a" | "b" "c" | "d" | ε | ε | ε"#,
            ),
            (
                "S -> λ x . S | '|' \"if\" || \" x \" | S -> x",
                r#"S = "λ" "x" "." S | "|" "if" "||" '"' "x" '"' | S "->" "x""#,
            ),
            (
                "Expressions\n\n# c\nEXPR -> ( TERM )  // c\nTERM -> a # /* c */",
                r##"EXPR = "(" TERM ")" ; TERM = "a" "#""##,
            ),
            ("S ::= ( S ) S | S + a", r#"S = "(" S ")" S | S "+" "a""#),
            (
                "t → f ( ( \"-\" | \"+\" ) f )* ;\nf → \"x\"? ;",
                r#"t = f { ( "-" | "+" ) f } ; f = [ "x" ]"#,
            ),
            ("d -> 0 | 1 | ... | 3", r#"d = "0" | "1" | "2" | "3""#),
            ("%greedy 'e'\nS -> i S | e", r#"S = "i" S | "e""#),
        ],
    );
}

#[test]
fn angle() {
    assert_read_as(
        "angle",
        &[
            (
                "<a b> ::= <c>\"x\" | \"\";\n<c> ::= { <a b> } [ c ] 'y'+",
                r#"a b = c "x" | ε ; c = { a b } [ "c" ] "y"+"#,
            ),
            (
                "<e> ::= <e>+<t>|(<e>)| <e> < <t>\n<t> ::= <empty> | t {<t>} {<e>}+",
                r#"e = e "+" t | "(" e ")" | e "<" t ; t = ε | "t" { t } e+"#,
            ),
            (
                "<PROGRAM> -> begin <LIST> end\n<LIST> -> x ; | ε",
                r#"PROGRAM = "begin" LIST "end" ; LIST = "x" ";" | ε"#,
            ),
        ],
    );
}

#[test]
fn iso() {
    assert_read_as(
        "iso",
        &[
            (
                "a b (* c *)\n= 2 * 'x', c\n d, {'y'}-; c d = (/ 'z' /) / (: 'w' :) (* (* e *) *) | .",
                r#"a b = "x" "x" c d "y"+ ; c d = [ "z" ] | { "w" } | ε"#,
            ),
            (r#"a = "\", "n";"#, r#"a = "\\" "n""#),
            (r#"a = "\n", "\"";"#, r#"a = "\n" '"'"#),
        ],
    );
}

#[test]
fn wirth() {
    assert_read_as(
        "wirth",
        &[
            (
                "a = “x” [b]\n{b}.\nHeading\nb = \"\"\" | \"a\" | … | \"c\" .",
                r#"a = "x" [ b ] { b } ; b = '"' | "a" | "b" | "c""#,
            ),
            ("a = \"x\" | … | \"z\" ;", r#"a = "x" | "y" | "z""#),
        ],
    );
    let loaded = including(
        "%token id",
        "a = id.\nid = letter {letter}.\nletter = \"a\" … \"z\" | \"A\"-\"Z\".",
    );
    loaded.assert_problems(&[]).assert_matches("id", &["aZ"], &["-"]);
}

#[test]
fn bracket_and_pgen() {
    assert_read_as(
        "bracket",
        &[
            (
                "a ::= do {b} end |\nif [b] fi\n\nb ::= ‘[’ ‘’’",
                r#"a = "do" { b } "end" | "if" [ b ] "fi" ; b = "[" "'""#,
            ),
            (
                "a ::= bee (',' bee)* [',']\nbee ::= 'x' [bee]",
                r#"a = bee { "," bee } [ "," ] ; bee = "x" [ bee ]"#,
            ),
        ],
    );
    assert_read_as(
        "pgen",
        &[
            (
                "# a = b\na: b* ['#'] # c\nb: ('x' |\n'y')+",
                r##"a = { b } [ "#" ] ; b = ( "x" | "y" )+"##,
            ),
            ("a\n  : b\n  | /* empty */\n  ;\nb : 'x' ;", r#"a = b | ε ; b = "x""#),
        ],
    );
}

const TURTLE_LIKE: &str = r#"A Little Language
[1]	doc	::=	item*
[2g]	item	::=	"@prefix" IRI '.' [ wfc: Known Prefix ]
        | 'LOAD ALL' ( Number |
STRING )
Productions for terminals
[139s]	IRI	::=	'<' ([^#x00-#x20<>"{}|^`\] | UCHAR)* '>' /* #x00=NULL ' */
[20]	Number	::=	[+-]? [0-9]+
[21]	STRING	::=	#x22 ( [^"\] - #xA | '\' [tn\"'] )* #x22
[26]	UCHAR	::=	'\u' HEX HEX
[27]	HEX	::=	[0-9] | [A-F]
[28]	WS	::=	#x20 | #x9
"#;

#[test]
fn w3c() {
    let loaded = one(TURTLE_LIKE);
    assert_eq!(
        loaded.assert_problems(&[]).rules(),
        r#"doc = { item } ; item = "@prefix" IRI "." | "LOAD ALL" ( Number | STRING )"#
    );
    assert_eq!(loaded.tokens(), r#""@prefix" IRI "." "LOAD ALL" Number STRING Gap WHITE_SPACE"#);
    assert!(matches!(loaded.token("LOAD ALL").kind, TokenKind::Literal { loose_blanks: true, .. }));
    loaded.assert_matches("IRI", &["<a>", r"<\u0A>"], &["<a b>", r"<\>"]);
    loaded.assert_matches("STRING", &[r#""a\"\\""#], &["\"\n\"", r#""\x""#]);
    assert!(
        loaded.notes().contains("read 8 rules")
            && loaded.notes().contains("`Productions for terminals`")
    );
    assert!(including("%skip WS", TURTLE_LIKE).tokens().ends_with("STRING Gap WS"));
}

#[test]
fn w3c_grammar_files_mark_terminals_and_what_to_skip() {
    let loaded = one(
        "[1] a ::= Word+ # c\n@terminals\n[2] Word ::= [a-z]+ | '\\'\n@pass ::= [ \\t]+ | '#' [^\\n]*\n",
    );
    assert_eq!(loaded.assert_problems(&[]).tokens(), "Word Gap @pass");
    loaded.assert_matches("@pass", &[" \t", "# n"], &["t", "#\n"]);
}

#[test]
fn capitals_do_not_make_a_token_of_what_uses_syntax() {
    let loaded = one(
        "doc ::= (PI | text)*\nPI ::= '<?' text ID\ntext ::= 'x'\nID ::= letter+\nletter ::= [a-z]",
    );
    assert_eq!(
        loaded.assert_problems(&[]).rules(),
        r#"doc = { PI | text } ; PI = "<?" text ID ; text = "x""#
    );
}

#[test]
fn a_token_in_bnf_may_recurse_at_its_ends() {
    let loaded =
        including("%token int", "<s> ::= <int>\n<int> ::= <d> | <int><d> | - <int>\n<d> ::= 0 | 1");
    loaded.assert_problems(&[]).assert_matches("int", &["0", "--101"], &["", "1-1"]);
}

#[test]
fn white_space_is_skipped_unless_the_grammar_speaks_of_it() {
    one("a ::= EOL 'x'\nEOL ::= [#xD#xA]+").assert_matches("WHITE_SPACE", &[" \t\u{a0}"], &["\n"]);
    assert_eq!(one("a ::= 'x' #x20").tokens(), r#""x" " " Gap"#);
    assert_eq!(including("%skip", "S -> a").tokens(), r#""a" Gap"#);
}

#[test]
fn what_is_left_open_gets_a_message_that_the_including_file_can_answer() {
    let digits = "n = d {d}.\nd = '0'|'1'|'2'|'3'|'4'|'5'|'6'|'7'.";
    for (published, problem, answer) in [
        (
            "s = c, c; c = ? any letter ?;",
            "Warning at «? any letter ?»…prose…`c = /.../ ;`",
            "c = /x/ ;",
        ),
        (
            "s ::= CH+\nCH ::= /* any character */",
            "Warning at «/* any character */»…prose",
            "CH = /./ ;",
        ),
        ("s ::= n+\nn ::= [http://www.w3.org/TR/x#NT-n]XML", "prose", "n = /n/ ;"),
        (
            "<s> ::= <c>\n<c> ::= any printable character",
            "«any printable character»…prose",
            "c = /./ ;",
        ),
        ("s ::= n\nn ::= [0-9]+", "«[0-9]»…`%token n`", "%token n"),
        (&format!("s = n.\n{digits}"), "`n` repeats single characters…`%token n`", "%token n"),
        ("s = long name, 'x';", "«long name»…`long_name = /.../ ;`", "long_name = /l/ ;"),
        ("s: NAME 'if' tname\ntname: 'x'", "«NAME»…`%token NAME`", "%token NAME"),
        ("s = 'OF' case.\nCase = 'x'.", "did you mean `Case`…`case = Case ;`", "case = Case ;"),
        ("s -> stmts\nstmt -> x", "did you mean `stmt`", "stmts = stmt+ ;"),
        ("s ::= t+\nt ::= 'CDATA\n", "Warning at «'CDATA»…not closed", "t = 'CDATA' ;"),
        ("s ::= t+\nt ::= 'a' ~ 'b'", "Error at «~»…including file", "t = 'a' ;"),
        ("s ::= t+\nt ::= ( 'a'", "Error at «(»…not closed", "t = 'a' ;"),
        ("[1] s ::= Term+\nTerm\n[2] Term ::= 'a'", "«Term»…may be a heading", "s = Term+ ;"),
        (
            "[1] s ::= [term] [a-z]\n[2] term ::= 'a'\n%token s\n[3] u ::= s",
            "looks like an option",
            "s = 'x' ;",
        ),
        ("F -> (F) | id", "«(F)»…put blanks", "F = 'id' ;"),
        ("S -> aSb | c", "«aSb»…put blanks", "S = 'c' ;"),
        ("S -> a [else S ]", "Error at «[»…touch", "S = 'a' ;"),
        ("S -> A\nA > b", "Error at «A > b»…no arrow", "S = 'a' ;"),
        ("S -> a ;\nT -> S ;\n%start T", "Warning at «;»…terminal", "S = 'a' ;"),
        ("<s> ::= x { , x }", "«{»…read as a terminal", "s = 'x' ;"),
    ] {
        one(published).assert_problems(&[problem]);
        including(answer, published).assert_problems(&[]);
    }
}

#[test]
fn text_outside_the_rules_is_an_error_unless_it_is_a_heading() {
    one("a := 'x' .\nb = 'y' .\nc = b .")
        .assert_problems(&["Error at «a := 'x' .»…not part of any rule"]);
    one("a ::= 'x'*\n/* open\nb ::= 'y'").assert_problems(&["comment is not closed"]);
}

#[test]
fn rules_that_end_in_semicolons_are_wirths_only_if_they_leave_tokens_open() {
    let rules = "a = b ident ;\nb = c number ;\nc = term ident ;\n";
    one(&format!("{rules}term = 'x' ;"))
        .assert_problems(&["Warning at «ident»", "Warning at «number»"]);
    one(&format!("{rules}terms = 'x' ;")).assert_problems(&[
        "Error",
        "Error",
        "Error…did you mean `terms`",
    ]);
}

#[test]
fn every_specimen_is_read_with_the_notation_and_the_count_in_its_index() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/published");
    let read = |name: &str| std::fs::read_to_string(format!("{folder}/{name}"));
    let Ok(index) = read("index.tsv") else {
        assert!(std::env::var_os("CI").is_none(), "{folder} is missing");
        return eprintln!("skipped: {folder} is missing");
    };
    for row in index.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let loaded = one(&read(row[0]).unwrap());
        assert_eq!(loaded.grammar().rules.len().to_string(), row[4], "{}", row[0]);
        let notes = loaded.notes();
        assert!(
            notes.contains(&format!("read {} rules", row[4]))
                && notes.contains(&format!("(`{}`)", row[1]))
        );
    }
    let slips = one(&read("wirth-oberon07.txt").unwrap()).problems().concat();
    assert!(slips.contains("did you mean `hexDigit`") && slips.contains("did you mean `Case`"));
}
