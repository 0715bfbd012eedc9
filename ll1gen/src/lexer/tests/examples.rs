use super::{Language, diagnostics};
use crate::diagnostic::Level;
use crate::lexer::sample::Sampler;

const PASCAL: &str = r#"
%skip SPACE COMMENT
%ignore_case
%alias "[" "(."
s = { "if" | "implementation_part_one" | "é" | "(" | "*" | "[" | "." | ".." | NAME | INT | REAL | STR } ;
NAME = /[\p{L}_]\w*/ ;
INT = /[0-9]+/ ;
REAL = /[0-9]+\.[0-9]+/ ;
STR = /'([^'\n]|'')+'/ ;
SPACE = /\s+/ ;
COMMENT = /\(\*([^*]|\*+[^*)])*\*+\)/ ;
"#;

const C: &str = r#"
%skip SPACE LINE BLOCK
s = { "/" | "*" | "<" | "?" | ";" | "true" | IRI | STR | CHAR | INT } ;
STR = /"([^"\\\x00-\x1F]|\\[n"\\]|\\u[0-9a-f]{4})*"/ ;
CHAR = /'[^'\n]'/ ;
IRI = /<[^<> ]*>/ ;
INT = /-?[0-9]+/ ;
SPACE = /\s+/ ;
LINE = /--[^\n]*/ ;
BLOCK = /\/\*([^*]|\*+[^*\/])*\*+\// | /--\[\[([^\]]|\][^\]])*\]\]/ ;
"#;

const NESTED: &str = r##"
%skip SPACE LINE BLOCK
%nested BLOCK "#=" "=#"
s = { "#=>" | NAME } ;
NAME = /[a-z]+/ ;
LINE = /#[^\n]*/ ;
SPACE = /\s+/ ;
"##;

fn check(grammar: &str, cases: &[(&str, &str)]) {
    let language = Language::new(grammar);
    for (source, expected) in cases {
        assert_eq!(language.show(source), *expected);
    }
}

#[test]
fn keywords_are_whole_words() {
    check(
        PASCAL,
        &[
            (
                "if iF iffy if_x if1 ifé i",
                "if if<iF> NAME<iffy> NAME<if_x> NAME<if1> NAME<ifé> NAME<i>",
            ),
            ("Implementation_Part_One", "implementation_part_one<Implementation_Part_One>"),
            ("É éa", "é<É> NAME<éa>"),
        ],
    );
}

#[test]
fn the_longest_match_wins_and_backs_up() {
    check(PASCAL, &[("1..5 1.5 1.", "INT<1> .. INT<5> REAL<1.5> INT<1> ."), ("(.(", "[<(.> (")]);
    check(
        C,
        &[
            ("?1<?2", "? INT<1> < ? INT<2>"),
            ("<?2> truetrue", "IRI<<?2>> true true"),
            ("--[[ a\n1", "LINE<--[[ a> INT<1>"),
        ],
    );
}

#[test]
fn an_exact_literal_beats_one_of_any_case() {
    let grammar = "%ignore_case\n%match_case \"AB\"\ns = \"ab\" \"AB\" NAME ; NAME = /[A-Za-z]+/ ;";
    check(grammar, &[("AB", "AB"), ("Ab", "ab<Ab>")]);
}

#[test]
fn bad_characters_are_one_token_and_lexing_goes_on() {
    check(C, &[("1 §$ 2", "INT<1> ?<§$> INT<2>"), ("tru;-", "?<tru> ; ?<->")]);
}

#[test]
fn what_is_unclosed_is_one_token_from_its_opening() {
    check(
        PASCAL,
        &[
            ("a (* b *", "NAME<a> open-COMMENT<(* b *>"),
            ("'it''s\r\na", "open-STR<'it''s> NAME<a>"),
        ],
    );
    check(
        C,
        &[
            ("1 /* 2\n3", "INT<1> open-BLOCK</* 2\n3>"),
            ("\"a;\n1", "open-STR<\"a;> INT<1>"),
            ("\"a\\q\\\n1", "open-STR<\"a\\q\\> INT<1>"),
            ("\"", "open-STR<\">"),
        ],
    );
    check("s = TEXT ; TEXT = /[^;\\n]+;/ ;", &[("\r\n", "open-TEXT<\r> ?<\n>")]);
}

#[test]
fn a_malformed_string_is_one_token_to_its_closing_quote() {
    check(
        C,
        &[
            (r#""a\qb\"\z";"#, r#"bad-STR@3<"a\qb\"\z"> ;"#),
            (r#""\u12";"#, r#"bad-STR@5<"\u12"> ;"#),
            ("\"a\tb\"", "bad-STR@2<\"a\tb\">"),
            ("'ab';'';", "bad-CHAR@2<'ab'> ; bad-CHAR@1<''> ;"),
        ],
    );
    check(PASCAL, &[("('') a", "( bad-STR@1<''> ?<)> NAME<a>")]);
}

#[test]
fn a_string_of_few_characters_is_a_string_too() {
    let grammar = "%skip SP\ns = STR ; STR = /'[a-z]*'/ ; SP = /\\s/ ;";
    check(grammar, &[("'a1b' 'a b\n''", "bad-STR@2<'a1b'> open-STR<'a b> STR<''>")]);
}

#[test]
fn nested_tokens_balance() {
    check(
        NESTED,
        &[
            ("a #= b #= c =# =# d # e", "NAME<a> BLOCK<#= b #= c =# =#> NAME<d> LINE<# e>"),
            ("#=> a #= #= =#", "#=> NAME<a> open-BLOCK<#= #= =#>"),
        ],
    );
}

/// Were any of these quadratic, it would not finish.
#[test]
fn lexing_is_linear() {
    let count = |grammar: &str, unit: &str| {
        Language::new(grammar).lex(&unit.repeat(100_000)).iter().count()
    };
    assert_eq!(count(C, "/* "), 1);
    assert_eq!(count(C, "--[[\n"), 200_000);
    assert_eq!(count(NESTED, "#="), 1);
    assert_eq!(count("s = \"a\" AB ; AB = /(aaa)+b/ ;", "a"), 100_000);
    assert_eq!(count("s = AB ; AB = /a+b/ ;", "a"), 1);
}

#[test]
fn keywords_add_no_states() {
    let words: String = (0..500).map(|n| format!("\"k{}w\" ", n * 7919)).collect();
    for names in ["NAME ; NAME = /[a-zA-Z]\\w*/ ;", ";"] {
        let language = Language::new(&format!("%ignore_case\ns = {words} {names}"));
        assert_eq!(
            (language.lexer.modes[0].dfa.len(), language.lexer.modes[0].keywords.len()),
            (3, 500)
        );
        assert_eq!(language.show("K7919W"), "k7919w<K7919W>");
    }
}

#[test]
fn faulty_tokens_are_reported() {
    let doubling: String = (0..60).map(|n| format!("F{} = F{n} F{n} ;\n", n + 1)).collect();
    let cases = [
        ("s = BB AA ; BB = /a+/ ; AA = /a*/ ;", "the token `AA` matches the empty string"),
        ("s = AA ; AA = /[a&&b]/ ;", "the token `AA` matches nothing"),
        ("s = AA BB ; AA = /[a-z]+/ ; BB = /ab+/ ;", "the token `BB` can never win"),
        ("s = AA \"a\" \"b\" ; AA = /[ab]/ ;", "the token `AA` can never win"),
        (
            "s = BB AA ; BB = /a+/ ; AA = /[ab]*a[ab]{30}/ ;",
            "the token `AA` makes the lexer too large",
        ),
        ("s = AA ; AA = /((a?){1000}){1000}b/ ;", "the token `AA` makes the lexer too large"),
        (&format!("s = F60 ; F0 = /a/ ; {doubling}"), "the token `F60` makes the lexer too large"),
    ];
    for (grammar, message) in cases {
        let found = diagnostics(grammar);
        let found: Vec<_> = found.iter().map(|found| (found.level, &*found.message)).collect();
        assert_eq!(found, [(Level::Error, message)]);
    }
}

#[test]
fn a_loser_is_shown_its_winner() {
    let found = diagnostics("s = AA BB ; AA = /[a-z]+/ ; BB = /ab+/ ;");
    assert_eq!(found[0].related[0].1, "`AA` takes `ab`, for example");
}

#[test]
fn samples_are_pleasant() {
    let language = Language::new(PASCAL);
    let sampler = Sampler::new(&language.lexer, &language.grammar);
    let texts =
        ["if", "NAME", "INT", "REAL", "STR"].map(|name| sampler.shortest(language.token(name)));
    assert_eq!(sampler.join(&texts), "if x 1 1.1 'x'");
}

#[test]
fn samples_are_parted_by_what_it_takes() {
    let language = Language::new("%skip SP\ns = REST \"a\" ; REST = /#[^\\n]*/ ; SP = /[ \\n]+/ ;");
    assert_eq!(Sampler::new(&language.lexer, &language.grammar).join(&["a", "#", "a"]), "a #\na");
    let language = Language::new("s = \"a\" \"b\" ;");
    assert_eq!(Sampler::new(&language.lexer, &language.grammar).join(&["a", "b"]), "ab");
}
