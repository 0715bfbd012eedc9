//! What is rewritten keeps the trees of the grammar as written.

use ll1gen::Grammar;
use ll1gen_runtime::{Dynamic, Element, Node};
use ll1gen_tests::parsers::BothBackEnds;

/// The text with brackets round each node of several children.
fn bracketed(node: Node<Dynamic>) -> String {
    let child = |child: Element<Dynamic>| child.as_node().map_or(child.text().into(), bracketed);
    let children: Vec<String> = node.children().map(child).collect();
    if children.len() == 1 { children.concat() } else { format!("{{{}}}", children.join(" ")) }
}

fn refusal(grammar: &str) -> String {
    Grammar::from_text(grammar).expect_err(grammar).to_string()
}

#[test]
fn operators_bind_as_declared() {
    let operators = BothBackEnds::new("operators");
    for (source, tree) in [
        ("a - b - c", "{{a - b} - c}"),
        ("a + b * c + d", "{{a + {b * c}} + d}"),
        ("a ^ b ^ c * d", "{{a ^ {b ^ c}} * d}"),
        ("a = b = c + d", "{a = {b = {c + d}}}"),
        ("- a ^ b * c", "{{- {a ^ b}} * c}"),
        ("a ^ - b * c", "{{a ^ {- b}} * c}"),
        ("- a ! [ b + c ]", "{- {{a !} [ {b + c} ]}}"),
        ("a ? b = c : d ? e : f", "{a ? {b = c} : {d ? e : f}}"),
        ("a * not b < c = d", "{{a * {not {b < c}}} = d}"),
        ("( a < b ) < c", "{{( {a < b} )} < c}"),
    ] {
        assert_eq!(operators.parse(source).errors, [""; 0]);
        assert_eq!(bracketed(operators.grammar.parser().parse(source).root()), tree);
    }
    for source in ["a < b > c", "x = a < b + c < d", "not a < b < c"] {
        assert_eq!(operators.parse(source).errors.len(), 1, "{source}");
    }
}

#[test]
fn an_assignment_to_a_name_has_the_level_of_its_operator() {
    let text = "%left \",\"\n%right \"=\"\n%left \"+\"\ne = e \",\" e | e \"+\" e | ID \"=\" e | ID ; ID = /[a-z]/ ;";
    let grammar = Grammar::from_text(text).unwrap();
    assert_eq!(grammar.warnings().len(), 0);
    assert_eq!(bracketed(grammar.parser().parse("a=b=c+d,e").root()), "{{a = {b = {c + d}}} , e}");
}

#[test]
fn nodes_close_where_they_end_however_late_that_is_known() {
    let late = BothBackEnds::new("late");
    for (source, children) in [
        ("a A, B, ...", r#"(names "A" "," "B") "," "...""#),
        ("b A[(B)] =", r#"(variable "A") "[" (item "(" "B" ")") "]" "=""#),
        ("b A[(B)] !", r#"(type "A") "[" (item "(" "B" ")") "]" "!""#),
        (
            "c A, (B), (C) = D",
            r#"(items "A" "," (item "(" "B" ")")) "," (item "(" "C" ")") "=" "D""#,
        ),
        ("d x y", r#"(nothing) "x" "y""#),
        ("e A B: C", r#""A" (label "B" ":") "C""#),
        ("g ;", r#"";""#),
    ] {
        let outcome = late.parse(source);
        assert_eq!(outcome.errors, [""; 0]);
        assert_eq!(outcome.sexpr, format!("(start {:?} {children})", &source[..1]));
    }
}

#[test]
fn a_right_recursive_list_can_have_a_trailing_separator() {
    let tree = BothBackEnds::new("lists").parse("trailing x, x, x,").sexpr;
    assert_eq!(tree, r#"(list "trailing" (right "x" "," (right "x" "," (right "x"))) ",")"#);
}

#[test]
fn an_error_production_reports_and_is_never_expected() {
    let late = BothBackEnds::new("late");
    let outcome = late.parse("f A = B");
    assert_eq!(outcome.errors, ["1:5: use `:=` to assign"]);
    assert_eq!(outcome.sexpr, r#"(start "f" "A" "=" "B")"#);
    assert_eq!(late.parse("f A B").errors, ["1:4: missing `:=`"]);
}

#[test]
fn greedy_holds_only_where_it_is_declared() {
    let rules = r#"s = a "x" | "!" b [ "x" ] ; a = "a" { "x" "y" } ; b = "b" [ "x" ] ;"#;
    assert!(refusal(rules).contains("conflict"));
    let confined = Grammar::from_text(&format!("%greedy \"x\" in b\n{rules}")).unwrap();
    assert_eq!(confined.parser().parse("!bx").sexpr(), r#"(s "!" (b "b" "x"))"#);
    assert!(confined.parser().parse("axyx").errors().is_empty());
    assert_eq!(confined.warnings().len(), 0);
    let everywhere = Grammar::from_text(&format!("%greedy \"x\"\n{rules}")).unwrap();
    assert!(!everywhere.parser().parse("axyx").errors().is_empty());
}

#[test]
fn declarations_without_effect_get_a_warning() {
    let grammar = Grammar::from_text("%greedy \"b\"\n%left \"a\"\ns = \"a\" [ \"b\" ] ;").unwrap();
    let warnings = grammar.warnings().collect::<String>();
    assert!(warnings.contains("`%greedy \"b\"` is not needed"), "{warnings}");
    assert!(warnings.contains("precedence of \"a\" has no effect"), "{warnings}");
}

#[test]
fn greedy_that_makes_an_alternative_impossible_gets_a_warning() {
    let warnings = |text| Grammar::from_text(text).unwrap().warnings().collect::<String>();
    let lost = warnings("%greedy \"a\"\nd = q { \".\" \"a\" } ; q = [ \"a\" \".\" ] \"a\" ;");
    assert!(
        lost.contains("refuse valid input") && lost.contains("that input is:\n              a\n"),
        "{lost}"
    );
    assert_eq!(warnings("%greedy \".\"\nd = q { \".\" \"a\" } ; q = [ \"a\" \".\" ] \"a\" ;"), "");
}

#[test]
fn a_chain_of_operators_that_do_not_associate_is_called_that() {
    let grammar =
        Grammar::from_text("%nonassoc \"<\"\n%left \"<<\"\ne = e \"<\" e | e \"<<\" e | \"x\" ;")
            .unwrap();
    let first = |source| grammar.parser().validate(source)[0].to_string();
    assert_eq!(first("x<x<x"), "1:4: `<` cannot be chained with the operator before it");
    assert!(!first("<x").contains("chained"));
}

#[test]
fn greedy_elsewhere_does_not_multiply_an_inlined_operator_loop() {
    let grammar = r#"%left "+" "-"
        %left "*"
        %postfix "(" "."
        %greedy "(" in e
        block = "{" { e ";" | "x" ":" } [ e ] "}" ;
        e = e "+" e | e "-" e | e "*" e | e "(" ")" | e "." "x" [ "(" ")" ] | path ;
        path = path "::" "x" | "x" ;"#;
    let code = Grammar::from_text(grammar).unwrap().generate();
    let rules = &code[code.find("fn block(").unwrap()..code.find("fn path(").unwrap()];
    assert_eq!(rules.matches("Token::Star if").count(), 1, "{rules}");
}

#[test]
fn a_wrong_start_rule_gets_one_warning() {
    let rules: String = (0..9).map(|n| format!("r{n} = \"x\" r{} ;\n", n + 1)).collect();
    let grammar = Grammar::from_text(&format!("r9 = \"x\" ;\n{rules}")).unwrap();
    let warnings = Vec::from_iter(grammar.warnings());
    assert!(matches!(warnings[..], [only] if only.contains("`%start r0`")), "{warnings:?}");
}

#[test]
fn nothing_is_resolved_unless_the_grammar_says_so() {
    for grammar in [
        r#"e = e "+" e | "x" ;"#,
        "%left \"-\"\ne = e \"-\" e | \"-\" e | \"x\" ;",
        "%left \"+\"\ns = e \"+\" e ; e = e \"+\" e | \"x\" ;",
        r#"s = [ "a" ] [ "a" ] ;"#,
        r#"s = "a" | "a" ;"#,
        r#"s = { a } "x" | { b } "y" ; a = "z" ; b = "z" ;"#,
    ] {
        assert!(refusal(grammar).contains("conflict"), "{grammar}");
    }
}

#[test]
fn the_end_of_input_may_stand_beside_left_recursion_in_a_group() {
    let grammar = Grammar::from_text(r#"s = "a" EOF | "b" | "c" | [ s "e" ] "d" ;"#).unwrap();
    assert_eq!(grammar.parser().parse("bed").sexpr(), r#"(s (s "b") "e" "d")"#);
}

#[test]
fn what_no_parser_can_be_made_of_is_named() {
    let hidden = refusal(r#"s = sign s "x" | "y" ; sign = [ "-" ] ;"#);
    assert!(hidden.contains("left-recursive behind `sign`"), "{hidden}");
    let idle = refusal("%lookahead\ns = s EOF | s \"c\" | \"b\" ;");
    assert!(idle.contains("`s` could go round for ever at the end of the input"), "{idle}");
    let doubling: String = (0..40).map(|n| format!("r{n} = r{0} r{0} ;\n", n + 1)).collect();
    assert!(refusal(&format!("{doubling}r40 = ε ;")).contains("a million parts"));
}
