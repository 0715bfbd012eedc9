//! Rule functions as their reviewer sees them.

use ll1gen::Grammar;
use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::BothBackEnds;
use test_support::{in_repository, shared};

/// The text of each rule function.
fn rule_functions(grammar: &Grammar) -> Vec<String> {
    let code = grammar.generate();
    let rules = &code[code.find("mod rules {").unwrap()..];
    let items = rules[..rules.find("\n}\n").unwrap()].split_inclusive("\n    }\n");
    let function = |item: &str| Some(item[item.find(" fn ")?..].to_owned());
    items.filter_map(function).collect()
}

fn longest(functions: &[String]) -> usize {
    functions.iter().map(|function| function.lines().count()).max().unwrap()
}

fn assert_readable(functions: &[String]) {
    for function in functions {
        let words: String = function.split_whitespace().collect();
        let is_raw = |rest: &str| !rest.starts_with(|first: char| first.is_ascii_uppercase());
        for verb in ["p.then(", "p.choose(", "p.chooses("] {
            assert!(!words.split(verb).skip(1).any(is_raw), "a raw position in {function}");
        }
        assert!(function.matches(": {\n").count() <= 1, "labelled blocks in {function}");
        assert!(function.lines().count() <= 150, "too many lines in {function}");
        let is_chain = |arm: &str| arm.contains("||") && arm.contains("p.chooses(");
        assert!(
            !words.split(['{', '}', ';']).flat_map(|it| it.split("=>")).any(is_chain),
            "{function}"
        );
    }
}

#[test]
fn real_languages_give_short_functions_with_named_places() {
    let Some(shared) = shared("") else { return };
    let published =
        ["lua", "python", "go"].map(|it| in_repository(format!("tests/published/{it}.ebnf")));
    let others =
        ["antlr/java_java8/Java8Parser.g4", "grammars/script.ebnf", "grammars/braces.ebnf"];
    for path in published.into_iter().chain(others.map(|path| shared.join(path))) {
        let functions = rule_functions(&Grammar::from_file(&path).unwrap());
        assert_readable(&functions);
        // Lua's one choice is decided within its statement.
        assert_eq!(functions.concat().contains("p.then("), !path.ends_with("lua.ebnf"), "{path:?}");
    }
}

#[test]
fn a_long_rule_has_its_long_arms_in_functions_of_their_own() {
    let long = BothBackEnds::new("long");
    let functions = rule_functions(&long.grammar);
    assert_readable(&functions);
    assert!(functions.iter().any(|it| it.starts_with(" fn expr_record(")), "{functions:#?}");
    assert!(functions.concat().contains("ExprSuffixChoice::Multiply =>"), "{functions:#?}");
    let source =
        r"f = (a, b) => if a \ then { k: \ [a, b][a : b] } else g(a \ * b, (c)).d end \ (x)";
    assert_eq!(long.parse(source).errors, [""; 0]);
    for end in 0..source.len() {
        long.parse_with(&format!("{}{}", &source[..end], &source[end + 1..]), Recovery::Panic);
    }
}

#[test]
fn a_tight_loop_looks_at_two_tokens_and_is_not_copied_into_its_callers() {
    let grammar = Grammar::from_file(in_repository("examples/grammars/template.ebnf")).unwrap();
    let rules = rule_functions(&grammar).concat();
    assert_eq!(rules.matches("Rule::Body").count(), 1, "{rules}");
    assert!(!rules.contains("p.choose"), "{rules}");
}

#[test]
fn a_callee_looks_ahead_for_its_caller_and_is_not_copied_into_it() {
    let grammar = Grammar::from_text(
        r#"%lookahead expr
        %nonassoc "<"
        %left "+"
        %left "as"
        expr = expr ( "<" | "+" ) expr | expr "as" type | "n" [ arguments ] | "(" expr ")" ;
        type = "n" [ arguments ] | "(" [ type { "," type } ] ")" | "fn" "(" type ")" "->" type ;
        arguments = "<" type { "," type } ">" ;"#,
    )
    .unwrap();
    let functions = rule_functions(&grammar);
    let rules = functions.concat();
    assert!(longest(&functions) < 70 && !rules.contains("'choice"), "{rules}");
    assert_eq!(rules.matches("Rule::Type)").count(), 1, "{rules}");
    let tree = |source| grammar.parser().parse(source).sexpr().replace('"', "");
    assert_eq!(tree("nasn<n"), "(expr (expr (expr n) as (type n)) < (expr n))");
    assert_eq!(tree("nasn<n>"), "(expr (expr n) as (type n (arguments < (type n) >)))");
}
