//! Spans, positions and damage in the untyped tree.

use ll1gen::Grammar;
use ll1gen_tests::parsers::BothBackEnds;
use ll1gen_tests::parsers::functions::{self, Event, Rule};
use test_support::RECOVERIES;

fn texts(source: &str, rule: Rule) -> Vec<(usize, String)> {
    let parse = functions::parse(source);
    let nodes = parse.root().descendants().filter(|node| node.rule() == rule);
    nodes.map(|node| (node.span().start, node.text().to_string())).collect()
}

#[test]
fn every_truncation_and_every_edit_of_a_token_gives_one_result() {
    for (grammar, sample) in [
        ("functions", "fn f ( a , b ) -> c { @ d if g ( 1 .. 2 , \"é\" ) { h ; } } fn i ( ) { }"),
        ("operators", "a = not - b ! < c [ d ] ? ( e ^ f ^ g ) : h"),
        ("json", "{ \"a\" : [ 1 , { } , true ] , \"b\" : null }"),
        ("lists", "trailing x , x , x ,"),
        ("late", "c A , ( B ) , ( C ) = D"),
        ("late", "b A [ ( B ) ] !"),
        ("late", "h A : ! ! B : !"),
    ] {
        let (parsers, tokens) = (BothBackEnds::new(grammar), sample.split(' ').collect::<Vec<_>>());
        assert_eq!(parsers.parse(sample).errors, [""; 0]);
        let mut inputs: Vec<String> =
            sample.char_indices().map(|(at, _)| sample[..at].into()).collect();
        let others: std::collections::BTreeSet<_> =
            tokens.iter().copied().chain(["", "§"]).collect();
        for at in 0..tokens.len() {
            for (&other, replaced) in others.iter().flat_map(|other| [(other, 0), (other, 1)]) {
                inputs.push([&tokens[..at], &[other], &tokens[at + replaced..]].concat().join(" "));
            }
        }
        for input in inputs {
            let verdicts =
                RECOVERIES.map(|mode| parsers.parse_with(&input, mode).errors.is_empty());
            assert_eq!(verdicts, [verdicts[0]; 3], "{input}");
        }
    }
}

#[test]
fn input_that_is_left_over_is_an_error() {
    assert_eq!(functions::parse_expr("f(1)").errors(), []);
    assert_eq!(functions::parse_expr("f(1) )").errors()[0].span(), 5..6);
}

#[test]
fn the_expected_set_is_exact() {
    let grammar = Grammar::from_text(r#"s = t ";" ; t = "a" [ "b" ] | "(" t ")" ;"#).unwrap();
    let parse = grammar.parser().parse("(a");
    let expected = parse.errors()[0].expected().iter().map(|&token| parse.token_name(token));
    assert_eq!(expected.collect::<Vec<_>>(), ["b", ")"]);
}

#[test]
fn damage_stays_local() {
    let cut = "fn main() { f(";
    assert_eq!(texts(cut, Rule::Function), [(0, cut.to_string())]);
    assert_eq!(texts(cut, Rule::Call), [(12, "f(".to_string())]);
    for recovery in &RECOVERIES[..2] {
        let source = "fn broken(a { g(1,, ;\nfn intact() { h(); }";
        let parse = functions::Parser::new().recovery(*recovery).parse(source);
        let last = parse.root().children().filter_map(|child| child.as_node()).next_back().unwrap();
        assert_eq!((last.text(), last.has_damage()), ("fn intact() { h(); }", false));
    }
}

#[test]
fn spans_hold_no_white_space_at_their_ends() {
    let source = " fn f() {  a  ; } ";
    assert_eq!(texts(source, Rule::Expr), [(11, "a".to_string())]);
    assert_eq!(texts(source, Rule::Statement), [(11, "a  ;".to_string())]);
    assert_eq!(texts(source, Rule::Attributes), [(11, String::new())]);
    assert_eq!(texts(source, Rule::File), [(0, source.to_string())]);
}

#[test]
fn positions_count_what_an_editor_shows() {
    let source = "\u{feff}fn f() {\r\n\t漢字(\"🙂\") ) ;\r\n}";
    let parse = functions::parse(source);
    let [error] = parse.errors() else { panic!("{parse:?}") };
    let position = error.position();
    assert_eq!((position.line, position.column, position.utf16_column), (2, 10, 11));
    assert!(parse.root().tokens().next().unwrap().is_trivia());
    insta::assert_snapshot!(ll1gen_runtime::Snippets::new("f.txt", source).error(error));
}

#[test]
fn a_walk_can_pass_over_a_node() {
    let parse = functions::parse("fn f() { g(); }");
    let (mut walk, mut text) = (parse.root().walk(), String::new());
    while let Some(event) = walk.next() {
        match event {
            Event::Enter(node) if node.rule() == Rule::Block => walk.skip_children(),
            Event::Token(token) => text += token.text(),
            _ => {}
        }
    }
    assert_eq!(text, "fn f() ");
}

#[test]
fn recycled_buffers_change_nothing() {
    let mut parser = functions::Parser::new();
    for source in ["fn f() { g(1, 2); }", "fn (", "", "fn g() {}"] {
        let parse = parser.parse(source);
        assert_eq!(parse.sexpr(), functions::parse(source).sexpr());
        parser.recycle(parse);
    }
}
