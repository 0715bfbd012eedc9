//! Corners of ANTLR's meaning. Each tree is the one that ANTLR 4.13.2 gives.

use ll1gen::Grammar;

#[track_caller]
fn assert_trees(rules: &str, cases: &[(&str, &str)]) {
    let grammar = Grammar::from_text(&format!("grammar G;\n{rules}\nWS : ' ' -> skip ;"));
    let grammar = grammar.unwrap_or_else(|error| panic!("{error}"));
    for (input, tree) in cases {
        let parse = grammar.parser().parse(input);
        assert_eq!((parse.sexpr().replace('"', "").as_str(), parse.errors()), (*tree, &[][..]));
    }
}

#[test]
fn an_inner_operand_takes_all_that_it_can() {
    assert_trees(
        "s : e EOF ; e : e 'b' e '&' e | e '&' e | 'x' ;",
        &[("x b x & x & x", "(s (e (e x) b (e (e x) & (e x)) & (e x)))")],
    );
}

#[test]
fn an_infix_operator_comes_before_a_postfix_one() {
    assert_trees(
        "s : e EOF ; e : e '+' | e '+' e | '+' e | 'x' ;",
        &[("x + + x", "(s (e (e x) + (e + (e x))))"), ("x +", "(s (e (e x) +))")],
    );
}

#[test]
fn only_a_bare_last_operand_has_a_level() {
    assert_trees(
        "s : e EOF ; e : e '*' (e) | 'i' e ('e' e)? | e e | e '+' e | 'x' ;",
        &[
            ("x * x + x", "(s (e (e x) * (e (e x) + (e x))))"),
            ("i x e x + x", "(s (e i (e x) e (e (e x) + (e x))))"),
            ("x x x + x", "(s (e (e (e (e x) (e x)) (e x)) + (e x)))"),
        ],
    );
}

#[test]
fn a_lazy_loop_stops_as_soon_as_the_rest_fits() {
    assert_trees(
        "s : a*? b+? a?? c* EOF ; a : 'x' ; b : 'x' | 'y' ; c : 'x' | 'z' ;",
        &[("x x x", "(s (b x) (c x) (c x))"), ("x y y x z", "(s (b x) (b y) (b y) (c x) (c z))")],
    );
}

#[test]
fn an_earlier_token_beats_a_keyword_and_an_unused_one_takes_its_text() {
    assert_trees(
        "s : (k | i | .)* EOF ; k : 'if' ; i : ID ; UNUSED : 'u' ; ID : [a-z]+ ; IF : 'if' ;",
        &[("if u", "(s (i if) u)")],
    );
}

#[test]
fn type_gives_the_parser_the_name_of_a_hidden_rule() {
    assert_trees(
        "s : NL* EOF ; NL : 'n' -> channel(HIDDEN) ; SEMI : ';' NL? -> type(NL) ;",
        &[("n ;n n;", "(s ;n ;)")],
    );
}

#[test]
fn a_token_of_the_type_eof_ends_the_input() {
    assert_trees(
        "s : ID* EOF ; STOP : 'end' -> type(EOF) ; ID : [a-z]+ ;",
        &[("a ends end b ?", "(s a ends)"), ("a end", "(s a)"), ("a b", "(s a b)")],
    );
}

#[test]
fn an_operand_leaves_a_token_to_a_looser_operator_that_begins_alike() {
    assert_trees(
        "s : e EOF ; e : 'x' t? | e t '?' | e '+' e | e '!' 'x'+ 'y' ; t : '!' 'x'+ ;",
        &[("x + x ! x y", "(s (e (e (e x) + (e x)) ! x y))")],
    );
}

#[test]
fn a_suffix_that_ends_in_another_rule_is_no_prefix_operator_of_that_rule() {
    assert_trees(
        "s : e EOF ; e : e '+' e | p ('=' e)? | p ; p : 'x' | p '=' e ;",
        &[("x = x", "(s (e (p (p x) = (e (p x)))))")],
    );
}

#[test]
fn a_rule_with_a_case_of_its_own_is_no_name_for_its_literal() {
    assert_trees(
        "s : (b | a)* EOF ; a : 'x' ; b : X ; X options { caseInsensitive = true; } : 'x' ;",
        &[("x X", "(s (a x) (b X))")],
    );
}
