//! The module `owned`.

use std::borrow::Cow;

use ll1gen_typed_tests::data::owned::*;
use ll1gen_typed_tests::data::{self, ErrorKind, ast};
use ll1gen_typed_tests::iso_pascal;

fn statement(source: &str) -> Statement<'_> {
    Program::parse(source).unwrap().statements.remove(0)
}

fn eval(expr: &Expr<'_>) -> i64 {
    match expr {
        Expr::Binary { lhs, op: BinaryOp::Plus, rhs, .. } => eval(lhs) + eval(rhs),
        Expr::Binary { lhs, op: BinaryOp::Minus, rhs, .. } => eval(lhs) - eval(rhs),
        Expr::Binary { lhs, op: BinaryOp::Star, rhs, .. } => eval(lhs) * eval(rhs),
        Expr::Group { inner, .. } => eval(inner),
        Expr::Number { number, .. } => number.text.parse().unwrap(),
        Expr::Name(_) => 0,
    }
}

#[test]
fn text_borrows_from_the_source_and_all_has_a_span() {
    let source = " pub in a let mut x : t = (1 - 2) * 3 + 9 ; ";
    let Statement::Let { modifiers, mut_: true, name, span_: Some(ty), expr, span } =
        statement(source)
    else {
        panic!()
    };
    assert!(matches!(&modifiers[..], [Modifier::Pub, Modifier::In(name)] if name.text == "a"));
    assert!(matches!(name.text, Cow::Borrowed(text) if std::ptr::eq(text, &source[18..19])));
    assert_eq!(
        [ty.span, expr.span(), span].map(|it| &source[it]),
        ["t", "(1 - 2) * 3 + 9", source.trim()]
    );
    assert_eq!(eval(&expr), 6);
}

#[test]
fn groups_keep_their_order_and_their_literals() {
    let Statement::Map { items, .. } = statement("map a = 1 b = nil c = d ;") else { panic!() };
    let values: Vec<_> = items.iter().map(|MapItem { value, .. }| value).collect();
    assert!(matches!(
        values[..],
        [MapItemValue::Number(_), MapItemValue::Nil, MapItemValue::Name(_)]
    ));
    let is_last = |it| {
        matches!(it, Statement::Pick { choice: PickChoice::Last(_), l_paren: true, expr: None, .. })
    };
    assert!(is_last(statement("pick last 1 ( ) ;")) && !is_last(statement("pick last 1 ;")));
}

#[test]
fn the_matcher_settles_what_the_next_children_do_not() {
    let source = format!("split {}> ;", "a ".repeat(20));
    let Statement::Split { choice: SplitChoice::Gt { right }, .. } = statement(&source) else {
        panic!()
    };
    assert_eq!(right.len(), 20);
    let Statement::Path { path, .. } = statement("path a / b / c ;") else { panic!() };
    assert_eq!(Vec::from_iter(path.names.iter().map(|name| &*name.text)), ["a", "b", "c"]);
}

#[test]
fn the_error_holds_all_syntax_errors() {
    let source = "let a := 1 ; let b = (2 ; let c = 3 ;";
    let parse = data::parse(source);
    assert_eq!(*Program::parse(source).unwrap_err(), *parse.errors());

    let nodes = parse.root().descendants().filter_map(ast::Statement::cast);
    let kinds =
        nodes.map(|node| Statement::from_node(&parse, node).err().map(|errors| errors[0].kind()));
    assert_eq!(Vec::from_iter(kinds), [Some(ErrorKind::Mistake), Some(ErrorKind::Missing), None]);

    let parse = data::parse_expr("1");
    assert!(Program::from_node(&parse, ast::Program::root(&parse)).is_err());
}

#[test]
fn visitors_read_and_change_a_tree() {
    struct Fold;
    impl<'s> VisitMut<'s> for Fold {
        fn visit_expr(&mut self, node: &mut Expr<'s>) {
            node.walk_mut(self);
            if let Expr::Group { inner, span } = node {
                let number = Token { text: eval(inner).to_string().into(), span: span.clone() };
                *node = Expr::Number { span: span.clone(), number };
            }
        }
    }
    struct Texts<'s>(Vec<&'s str>);
    impl<'s> Visit<'s> for Texts<'s> {
        fn visit_token(&mut self, token: &'s Token<'s>) {
            self.0.push(&token.text);
        }
    }
    let (mut program, mut texts) =
        (Program::parse("let a = b + (2 * (3 + 4)) ;").unwrap(), Texts(Vec::new()));
    Fold.visit_program(&mut program);
    texts.visit_program(&program);
    assert_eq!(texts.0, ["a", "b", "14"]);
}

#[test]
fn further_derives_are_added() {
    let program = Program::parse("map a = nil ; let b = 1 + c ;").unwrap();
    let json = serde_json::to_string(&program).unwrap();
    assert_eq!(serde_json::from_reader::<_, Program<'static>>(json.as_bytes()).unwrap(), program);
}

/// The most rounds of `source` that `$Type` takes, on a small stack and with all that it derives.
macro_rules! deepest {
    ($Type:ty, $source:expr) => {{
        let search = move || {
            let rounds = Vec::from_iter(0..2000);
            let deepest =
                rounds.partition_point(|&rounds| <$Type>::parse(&$source(rounds)).is_ok()) - 1;
            let source = $source(deepest);
            let tree = <$Type>::parse(&source).unwrap();
            assert!(tree.clone() == tree && !format!("{tree:?}").is_empty());
            assert_eq!(
                <$Type>::parse(&$source(deepest + 1)).unwrap_err()[0].kind(),
                ErrorKind::TooDeep
            );
            deepest
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(search).unwrap().join().unwrap()
    }};
}

#[test]
fn the_deepest_trees_fit_a_small_stack() {
    let terms = deepest!(Expr, |rounds| "1+".repeat(rounds) + "1");
    let program = |body: String| format!("program p; begin {body} end.");
    let branches = deepest!(iso_pascal::owned::Program, move |rounds| program(
        "if a then b else ".repeat(rounds)
    ));
    let brackets = deepest!(iso_pascal::owned::Program, move |rounds| {
        program(format!("a := {}1{}", "(".repeat(rounds), ")".repeat(rounds)))
    });
    println!("{terms} terms, {branches} branches, {brackets} brackets");
    assert!(terms >= 500 && branches >= 50 && brackets >= 30);
}

#[test]
fn a_long_sum_is_a_located_error_unless_there_is_stack_for_it() {
    let source = format!("let a = 1 ;\nlet b = {}1 ;", "1+".repeat(100_000));
    let errors = Program::parse(&source).unwrap_err();
    assert!(errors.to_string().starts_with("2:9: this is nested too deeply"), "{errors}");

    let build = || {
        let source = "1+".repeat(5_000) + "1";
        let parse = data::parse_expr(&source);
        eval(&Expr::from_node_with_stack(&parse, ast::Expr::root(&parse), 30 << 20).unwrap())
    };
    let thread = std::thread::Builder::new().stack_size(32 << 20).spawn(build);
    assert_eq!(thread.unwrap().join().unwrap(), 5_001);
}

#[test]
fn pascal_programs_are_plain_data() {
    for entry in std::fs::read_dir("../programs/pascal").unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let program = iso_pascal::owned::Program::parse(&source).unwrap();
        assert!(source[program.block.compound_statement.span].to_lowercase().starts_with("begin"));
    }
}

#[test]
fn a_comment_of_the_grammar_stays_text() {
    let code = ll1gen::Builder::new("grammars/data.ebnf").owned(true).load().unwrap().generate();
    let rule =
        r"/// A whole \[program\], as \<b\>text\</b\>: see https\://example.com and `Vec<[T]>`.";
    assert_eq!([rule, r"/// Binds a \[name\]."].map(|doc| code.matches(doc).count()), [2, 2]);
}
