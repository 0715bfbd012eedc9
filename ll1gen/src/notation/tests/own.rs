//! Our own notation.

use super::{Notation, files_in, one};
use crate::grammar::{NodePolicy, TokenKind};

#[test]
fn bodies_are_read_as_written() {
    for (text, rules) in [
        ("a = 'x' { b } [ b ] ( b | ) ; b = ε ;", r#"a = "x" { b } [ b ] ( b | ε ) ; b = ε"#),
        ("a = 'x'* 'y'+ ( 'x' | 'y' )? ;", r#"a = { "x" } "y"+ [ "x" | "y" ]"#),
        (r#"a = "\n\x41\u{2264}\\\"" '' ; // one"#, r#"a = '\nA≤\\"'"#),
        (
            "E = T E' ; (* two\n lines *) E' = ; T = a-b ; a-b = <c d> ; c_d = 'x' ;",
            r#"E = T E' ; E' = ε ; T = a-b ; a-b = c_d ; c_d = "x""#,
        ),
        ("a = 2 * ( 'x' | 'y' ) ;", r#"a = ( "x" | "y" ) ( "x" | "y" )"#),
        ("a = ( ':=' | '=' !'use :=' ) “x” ;", r#"a = ( ":=" | "=" !"use :=" ) "x""#),
    ] {
        assert_eq!(one(text).assert_problems(&[]).rules(), rules);
    }
}

#[test]
fn labels_fields_and_declarations_reach_the_model() {
    let loaded = one(
        "%start b a b\n%inline a\n%name a 'an a' // why\n%greedy 'x' in a b\n%left 'x'\n%prefix 'x'\n\
                      a = all:'x'* #Many ;\nb = a ;",
    );
    let grammar = loaded.assert_problems(&[]).grammar();
    let (rule, alternative) = (&grammar.rules[0], &grammar.rules[0].alternatives[0]);
    assert_eq!((rule.node, rule.display.as_deref()), (NodePolicy::Never, Some("an a")));
    assert_eq!(
        (alternative.label.as_deref(), alternative.items[0].field.as_deref()),
        (Some("Many"), Some("all"))
    );
    assert_eq!(grammar.starts.iter().map(|start| start.0).collect::<Vec<_>>(), [1, 0]);
    assert_eq!((grammar.greedy.len(), grammar.precedence.len()), (2, 2));
}

#[test]
fn tokens_come_in_order_of_use_with_trivia_last_and_no_fragments() {
    let loaded = one("%skip SPACE ','\n%token INDENT sign\n%nested NOTE '(*' '*)'\n%skip NOTE\n\
                      NUMBER = DIGIT+ ; DIGIT = '0'..'9' ; SPACE = ' ' ; SPARE = '?' ;\n\
                      list = '[' word sign NUMBER INDENT ; word = /[a-z]+/ ; sign = '+' | '-' ;");
    assert_eq!(loaded.tokens(), r#""[" word sign NUMBER INDENT SPARE Gap SPACE "," NOTE"#);
    assert!(matches!(loaded.token("INDENT").kind, TokenKind::External));
    assert!(loaded.token("NUMBER").rank < loaded.token("word").rank);
}

#[test]
fn lexical_rules_mean_what_they_say() {
    let loaded =
        one(r#"a = HEX NAME PATH ; HEX = 2 * DIGIT [ "h" ] ; DIGIT = "0".."9" | "a".."f" ;
                        NAME = /[a-z]+/ - "if" - "do" ; PATH = /\/[^/]+/ ;"#);
    loaded.assert_matches("HEX", &["0a", "ffh"], &["0", "0ab", "0aH"]);
    loaded.assert_matches("NAME", &["i", "iffy"], &["if", "do", ""]);
    loaded.assert_matches("PATH", &["/a"], &["/a/"]);
}

#[test]
fn spellings_of_a_literal_are_one_token() {
    let loaded = one(
        "%ignore_case\n%match_case 'a'\n%alias '{' '(*'\ns = 'If' 'IF' 'a' 'A' '(*' '{' HEX ; HEX = '0x' ;",
    );
    assert_eq!(loaded.assert_problems(&[]).tokens(), r#""If" "a" "A" "{" HEX Gap"#);
    assert!(
        matches!(&loaded.token("{").kind, TokenKind::Literal { aliases, .. } if aliases == &["(*"])
    );
    loaded.assert_matches("HEX", &["0x", "0X"], &[]);
}

#[test]
fn a_contextual_word_belongs_to_the_first_token_that_matches_it() {
    let loaded = one(
        "%contextual 'of'\ns = &( LOW ) ANY LOW NUM | 'of' ; NUM = /[0-9]+/ ; LOW = /[a-z]+/ ; ANY = /.+/ ;",
    );
    assert_eq!(
        (loaded.token("LOW").contextual_words.len(), loaded.token("ANY").contextual_words.len()),
        (1, 0)
    );
    let guard = loaded.grammar().rules[0].alternatives[0].guard.as_ref().unwrap();
    assert_eq!(guard.sequences[0][0].len(), 2);
}

#[test]
fn guards_are_expanded_and_placed() {
    for (text, rules) in [
        (
            "s = &( n [ '.' ] ':' ) n | n ; n = 'a' | 'b' ;",
            r#"s = &( ( "a" | "b" ) "." ":" | ( "a" | "b" ) ":" ) n | n ; n = "a" | "b""#,
        ),
        ("s = 'a' &( ',' 'a' ) { ',' 'a' } ;", r#"s = "a" { &( "," "a" ) "," "a" }"#),
        ("s = &( 'a' ) [ 'a' | 'b' ] ;", r#"s = [ &( "a" ) ( "a" | "b" ) ]"#),
    ] {
        assert_eq!(one(text).assert_problems(&[]).rules(), rules);
    }
}

#[test]
fn mistakes_are_located_and_explained() {
    let cases: &[(&str, &[&str])] = &[
        ("", &["the grammar is empty"]),
        ("// nothing\n", &["the grammar is empty"]),
        ("ID = /x/ ;", &["«ID»…no syntax rule"]),
        (
            "a = expresion b ;\nexpression = 'x' ;",
            &["«expresion»…did you mean `expression`", "«b»…not defined"],
        ),
        ("a = NUMBER ;", &["«NUMBER»…%token NUMBER"]),
        ("a = 'x' ;\na = 'y' ;", &["«a»…defined twice"]),
        ("%strat a\na = ;", &["did you mean `%start`"]),
        ("%nested C '(*'\na = ;", &["«nested»…%nested COMMENT"]),
        (
            "%start ID\n%skip a\n%left b\na = ID ; ID = 'x' ;",
            &["«ID»…not a syntax rule", "«a»…a token is needed", "«b»…not defined"],
        ),
        ("%greedy 'els'\na = 'else' ;", &["Warning at «'els'»…no effect"]),
        ("%skip SP\na = SP ; SP = ' ' ;", &["«SP»…is skipped"]),
        ("%left '+'\n%right '+'\na = '+' ;", &["declared twice as an infix"]),
        ("%inline a\n%collapse a\na = ;", &["both `%inline` and `%collapse`"]),
        ("%contextual 'of'\na = 'of' ;", &["no named token matches"]),
        ("%alias '[' '<'\n%alias '{' '<'\na = '[' '{' ;", &["already the spelling"]),
        ("a = CC ; CC = '(' { CC } ')' ;", &["«CC»…is recursive…%nested CC"]),
        ("a = ; AA = BB ; BB = AA ;", &["is recursive"]),
        ("a = b TT ; b = 'x' ; TT = b ;", &["«b»…cannot use the syntax rule"]),
        ("a = TT ; TT = x:'a' ;", &["«x»…cannot have labels"]),
        ("a = 'x' /y/ ;", &["«/y/»…only a lexical rule"]),
        ("a = 3000 * 'x' ;", &["more than 256 items…loop"]),
        ("a = 200 * ( 200 * 'x' ) ;", &["more than 256 items"]),
        ("a = ( 'x' #X ) ;", &["«X»…not those of a group"]),
        ("a = 'x' | !'no' ;", &["cannot be empty"]),
        (r"a = 'x\q' ;", &[r"«\q»…unknown escape"]),
        ("a = ZZ ; ZZ = 'z'..'a' ;", &["«'z'..'a'»…range"]),
        ("a = /x(/ ;", &["«(»…unclosed group"]),
        (r"a = /x(?=y+)/ ;", &["bounded number"]),
        ("a = TT ; TT = 'x' !( 'y'+ ) ;", &["«!( 'y'+ )»…bounded number"]),
        ("a = TT ; TT = 'x' @same_line ;", &["«@same_line»…cannot ask about trivia"]),
        ("a = TT ; TT = @after( FF ) FF ; FF = 'x' ;", &["«FF»…only a part"]),
        ("a = TT ; TT = @after( 'y' ) 'x' ;", &["«'y'»…no token has"]),
        ("a = TT ; TT = @after( TT TT ) 'x' ;", &["only one token"]),
        ("%skip WS\na = TT ; TT = @after( WS ) 'x' ; WS = ' ' ;", &["«WS»…skipped"]),
        ("a = AA ; AA = /<.*?>/ - \"<>\" ;", &["`-` cannot take a lazy loop"]),
        ("a = &( 'x'* 'y' ) 'x' | ;", &["cannot hold a loop"]),
        ("a = &( b ) b | ; b = 'x' [ b ] ;", &["recursive rule `b`"]),
        ("a = &( [ 'x' ] ) 'x' | ;", &["always holds"]),
        ("a = &( 17 * 'x' ) 'x' | ;", &["more than 16 tokens"]),
        ("a = 'x'\nb = 'y' ;\nc = ( 'z' ;\n", &["missing `;`", "`)`"]),
        ("%start a\na = 'x' => { f(1); g() } ;", &["`=>` is reserved"]),
        ("a: Vec<&'a str> = 'x' ;", &["`: Type`…reserved"]),
        ("%start a ;\na = 'x', 'y' 'z' ;", &["«;»…end of its line", "«,»…no commas"]),
        ("%start a\n/* b */\na = ;", &["is not a comment"]),
        ("%start a\na = 'x ;\n", &["closed"]),
    ];
    for (text, problems) in cases {
        one(text).assert_problems(problems);
    }
    // Unless our notation is named, this is taken for ISO's.
    let commas = files_in(Some(Notation::Ll1gen), &[("main", "%start a ;\na = 'x', 'y' ;")]);
    commas.assert_problems(&["«;»…end of its line", "«,»…no commas"]);
}

/// Tests run on a 2 MiB stack.
#[test]
fn absurd_grammars_are_refused() {
    let numbered = |count, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let nested = |head, depth| format!("{head} {}'x'{} ;", "(".repeat(depth), ")*".repeat(depth));
    one(&nested("a =", 64)).assert_problems(&[]);
    for head in ["a =", "a ::="] {
        one(&nested(head, 65)).assert_problems(&["levels deep"]);
        one(&nested(head, 100_000)).assert_problems(&["levels deep"]);
    }
    let chain = numbered(5000, |n| format!("T{n} = T{} 'x' ;\n", n + 1));
    let problems = one(&format!("a = T0 ;\n{chain}T5000 = 'x' ;")).problems();
    assert!(problems.len() == 1 && problems[0].contains("levels deep"), "{problems:?}");
    let chain = numbered(5000, |n| format!("r{n} = r{} ;\n", n + 1));
    one(&format!("a = &( r0 ) r0 | ;\n{chain}r5000 = 'x' ;")).assert_problems(&["levels deep"]);
    one(&numbered(16_001, |n| format!("r{n} = ;\n"))).assert_problems(&["more than 16000 rules"]);
    one(&format!("a = {} ;", numbered(70_000, |n| format!("'{n}' "))))
        .assert_problems(&["more than 16000 tokens"]);
}

#[test]
fn shared_fragments_are_not_expanded() {
    let doubling: String = (0..60).map(|n| format!("T{n} = T{0} T{0} ;\n", n + 1)).collect();
    one(&format!("%contextual 'xx'\na = T0 'xx' ;\n{doubling}T60 = /x?/ ;")).assert_problems(&[]);
}
