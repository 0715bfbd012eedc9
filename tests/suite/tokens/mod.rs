//! Tokens that depend on their place.

mod conditions;
mod languages;
mod line_ends;
mod manual;
mod oracle;
mod property;

use ll1gen::Grammar;
use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::{BothBackEnds, tokens_contextual, tokens_indented, tokens_modes};
use test_support::random::Rng;

/// The tokens of a sentence, with the names of those that are no literals.
fn show(grammar: &Grammar, source: &str) -> String {
    let parse = grammar.parser().parse(source);
    assert_eq!(parse.errors(), [], "{source:?}");
    let tokens = parse.root().tokens().filter(|token| !token.is_trivia()).map(|token| {
        if token.name() == token.text() {
            token.text().into()
        } else {
            format!("{}‹{}›", token.name(), token.text())
        }
    });
    tokens.collect::<Vec<String>>().join(" ")
}

fn grammar(text: &str) -> Grammar {
    Grammar::from_text(text).unwrap()
}

#[test]
fn modes_and_commands_are_as_in_antlr() {
    let parsers = BothBackEnds::new("tokens_modes");
    for (source, tokens) in [
        ("iF iffy late", "IF‹iF› NAME‹iffy› NAME‹late›"),
        (
            r#""a{ b "c" } d""#,
            r#"OPEN‹"› TEXT‹a› HOLE‹{› NAME‹b› OPEN‹"› TEXT‹c› OPEN‹"› } TEXT‹ d› OPEN‹"›"#,
        ),
        ("<a \"b> c", "TAG‹<a \"b>› NAME‹c›"),
        ("@12 x @", "@ DIGIT‹1› DIGIT‹2› NAME‹x› @"),
        ("/* a /* b /* c */ */ */ d /* /* */ e", "NAME‹d› NAME‹e›"),
        ("/* a", "/ * NAME‹a›"),
        ("[a[b[c[']']]]] [\\]]", "ACTION‹[a[b[c[']']]]]› ACTION‹[\\]]›"),
        ("a # b\nc # d", "NAME‹a› NAME‹c›"),
    ] {
        parsers.parse(source);
        assert_eq!(show(&parsers.grammar, source), tokens);
    }
    assert!(parsers.parse("a <b").errors[0].contains("unclosed"));
}

#[test]
fn both_back_ends_agree_on_any_text_with_modes() {
    const PIECES: &[&str] = &[
        "if", "x", "\"", "{", "}", "<", ">", "@", "1", "/*", "*/", "[", "]", "'", "\\", "#", "\n",
        " ", "é",
    ];
    let (parsers, mut rng) = (BothBackEnds::new("tokens_modes"), Rng(0));
    for _ in 0..500 {
        let source: String = (0..rng.below(20)).map(|_| *rng.pick(PIECES)).collect();
        parsers.parse_with(&source, Recovery::Panic);
    }
}

#[test]
fn a_lazy_loop_stops_where_the_rest_first_matches() {
    let lexes = |head: &str, pattern: &str, source: &str| {
        show(
            &grammar(&format!("{head}\ns = {{ AA | CC }} ; AA = {pattern} ; CC = /(?s)./ ;")),
            source,
        )
    };
    assert_eq!(lexes("", "/a.*?b+/", "axbbxb"), "AA‹axbb› CC‹x› CC‹b›");
    assert_eq!(lexes("", "/a.+?b/", "abbb"), "AA‹abb› CC‹b›");
    assert_eq!(lexes("", "/(<.*?>)+/", "<a><b>c>"), "AA‹<a><b>› CC‹c› CC‹>›");
    assert_eq!(lexes("BB = /./*? ;", r#""a" BB "b""#, "acbb"), "AA‹acb› CC‹b›");
    // Another alternative does not stop it, except by ANTLR's rules.
    assert_eq!(lexes("", "/x/ | /x.*?y/", "xay"), "AA‹xay›");
    assert_eq!(lexes("%lenient_tokens", "/x/ | /x.*?y/", "xay"), "AA‹x› CC‹a› CC‹y›");
}

#[test]
fn a_closer_repeats_the_groups_of_its_opener() {
    let definition = r#"
        %skip SPACE
        %delimited RAW /(u8|L)?R"([a-z]*)\(/ ")$2\""
        %delimited DOLLAR /\$([a-z]*)\$/ "$$$1$$"
        %delimited CODE /(`+)/ "$1"
        s = { RAW | DOLLAR | CODE | NAME } ; NAME = /\w+/ ; SPACE = / / ;"#;
    assert_eq!(
        show(&grammar(definition), r#"LR"x()" )x" R $a$ $$ $a$ ``a`b``"#),
        r#"RAW‹LR"x()" )x"› NAME‹R› DOLLAR‹$a$ $$ $a$› CODE‹``a`b``›"#
    );
}

#[test]
fn a_contextual_word_is_not_reserved() {
    let grammar = grammar(
        "%contextual\n%contextual 'type'\n%reserved NAME\n%skip SP\n\
         s = 'type' NAME | NAME '=' TEXT | 'if' ; TEXT = /[^=]+/ ; NAME = /[a-z]+/ ; SP = / / ;",
    );
    for (source, is_valid) in [("type type", true), ("type =if", true), ("type if", false)] {
        assert_eq!(grammar.parser().validate(source).is_empty(), is_valid, "{source}");
    }
}

#[test]
fn a_word_may_end_within_another_only_in_a_tight_rule() {
    let grammar = grammar(
        "%contextual\n%skip SP\n%tight size unit prefix\n\
         s = 'x' ID | '#' size | '@' unit ID | '!' prefix ID ;\n\
         size = 'x' ID ; unit = '+' 'x' ; prefix = 'x' ; ID = /[a-z]+/ ; SP = / / ;",
    );
    for (source, is_valid) in
        [("x a", true), ("xa", false), ("# xa", true), ("@+xa", true), ("! xa", true)]
    {
        assert_eq!(grammar.parser().validate(source).is_empty(), is_valid, "{source}");
    }
}

#[test]
fn a_block_ends_with_its_last_line() {
    let source = "if\n  a\n\n# about b\nb";
    let parse = tokens_indented::parse(source);
    let lines = parse.root().children().filter_map(|child| child.as_node());
    assert_eq!(lines.map(|line| line.text()).next(), Some("if\n  a\n"));
}

#[test]
fn indentation_must_not_depend_on_the_width_of_a_tab() {
    let grammar = grammar(
        "%skip SP\n%newline NL\n%indent IN OUT\nb = { 'a' NL [ IN b OUT ] } ; NL = /\\r?\\n/ ; SP = /[ \\t\\f]+/ ;",
    );
    let errors = |source: &str| grammar.parser().validate(source).len();
    assert_eq!(errors("\u{feff}a\r\n\ta\r\n\t  a\r\n\x0C\ta"), 0);
    assert_eq!(errors("a\n\ta\n        a\n"), 1);
    assert_eq!(errors("\u{feff} a\n").min(1), 1);
}

/// Were any of these quadratic, it would not finish.
#[test]
fn lexing_is_linear() {
    const COUNT: usize = 100_000;
    let mut contextual = tokens_contextual::Parser::new();
    // A long string that is never closed, a lazy token that is not, and text that could take all.
    for (unit, least) in [("[=[", 1), ("if a <", 1), ("[1", COUNT), ("\"{", COUNT)] {
        assert!(contextual.tokenize(&unit.repeat(COUNT)).len() >= least, "{unit}");
    }
    for (unit, least) in [("[[", 1), ("(", COUNT), ("<", 1), ("\n", COUNT)] {
        assert!(tokens_indented::tokenize(&unit.repeat(COUNT)).len() >= least, "{unit}");
    }
    for (unit, least) in [("/* ", 1), ("\"{", COUNT), ("<", 1)] {
        assert!(tokens_modes::tokenize(&unit.repeat(COUNT)).len() >= least, "{unit}");
    }
}

#[test]
fn tokens_can_be_filtered_before_they_are_parsed() {
    use tokens_indented::{Parser, Token, tokenize};
    let source = "a <note>\nb";
    let tokens = tokenize(source).into_iter().filter(|(token, _)| *token != Token::Quoted);
    assert_eq!(Parser::new().parse_tokens(source, tokens).errors(), []);
    assert_eq!(tokenize(source).last(), Some(&(Token::Nl, source.len()..source.len())));
    assert!(!tokens_indented::validate(source).is_empty());
}

#[test]
fn a_prefix_ends_where_the_last_sentence_does() {
    let mut parser = tokens_contextual::Parser::new();
    for (source, prefix) in
        [("if a 1 \"x{\"y\"}\" if b", "if a 1 \"x{\"y\"}\""), (" $", ""), ("[1", "[1")]
    {
        let (parse, end) = parser.parse_prefix(source);
        assert_eq!((&source[..end], parse.source(), parse.errors()), (prefix, prefix, &[][..]));
    }
    let (parse, end) = json::Parser::new().parse_prefix("[1, 2] [3");
    assert_eq!((parse.errors().len(), end), (0, 6));
    let (parse, end) = json::Parser::new().parse_prefix("[1 } 3]");
    assert_eq!((parse.errors().len(), end), (1, 4));
}

#[test]
fn mistaken_directives_are_explained() {
    const RULES: &str = "s = { AA | '(' } ; AA = /a/ ; NL = /\\n/ ;";
    for (head, message) in [
        ("%indent IN OUT", "`%indent` needs `%newline`"),
        ("%newline NL\n%indent AA OUT", "`AA` is made by `%indent`"),
        ("%newline NL\n%newline AA", "`%newline` is declared twice"),
        ("%newline NL outside '('", "does not take these arguments"),
        ("%newline NL outside '(' '('", "the same as its opener"),
        ("%newline NL\n%skip NL", "no rule could see a line end"),
        ("%newline LF", "`LF`"),
        ("%mode inner NL\n%on AA push iner", "did you mean `inner`?"),
        ("%contextual\n%on AA pop", "cannot be combined"),
        ("%delimited DD /<(a)/ '$2'", "the opener has no group 2"),
        ("%delimited DD /<*/ '>'", "matches the empty string"),
        ("%skip /a/", "does not take these arguments"),
        (
            "%recursive\n%mode default RR\nRR = [ 'x' ] RR 'y' | 'z' ;",
            "uses itself before it takes",
        ),
    ] {
        let error = Grammar::from_text(&format!("{head}\n{RULES}")).unwrap_err().to_string();
        assert!(error.contains(message), "{head}: {error}");
    }
}

#[test]
fn a_pattern_may_nest_64_brackets() {
    let nested = |open: &str, depth| format!("{}{}", open.repeat(depth), ")?".repeat(depth));
    for depth in [22, 64] {
        for body in [
            format!("/x{}/", nested("(b|a", depth)),
            format!("'x' {}", nested("('b' | 'a' ", depth)),
        ] {
            let source = format!("x{}", "a".repeat(depth));
            assert_eq!(grammar(&format!("s = AA ; AA = {body} ;")).parser().validate(&source), []);
        }
    }
    let error =
        Grammar::from_text(&format!("s = AA ; AA = /x{}/ ;", nested("(a", 65))).unwrap_err();
    assert!(error.to_string().contains("more than 64 levels"), "{error}");
}

#[test]
fn case_is_folded_alike_in_literals_and_in_lexical_rules() {
    let grammar = grammar("%ignore_case\ns = 'kſσ' | AA ; AA = '#' 'kſσ' ;");
    for (word, is_same) in [("KſΣ", true), ("kſς", true), ("\u{212A}ſσ", false), ("ksσ", false)]
    {
        for source in [word.to_owned(), format!("#{word}")] {
            assert_eq!(grammar.parser().validate(&source).is_empty(), is_same, "{source}");
        }
    }
}
