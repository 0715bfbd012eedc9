//! A resolver and a desugaring on `owned` data that has outlived its source.

use ll1gen_typed_tests::indented::{self, owned::*};

struct Module {
    program: Program<'static>,
}

fn load(source: &str) -> Module {
    let short_lived = source.to_owned();
    Module { program: Program::parse(&short_lived).unwrap().into_owned() }
}

/// Turns `a += b` into `a = a + b`.
struct Desugar;

impl<'s> VisitMut<'s> for Desugar {
    fn visit_statement(&mut self, node: &mut Statement<'s>) {
        node.walk_mut(self);
        if let Statement::Increase { name, value, span } = node {
            let lhs = Box::new(Expr::Variable { name: name.clone(), span: name.span.clone() });
            let op = BinaryOp::Plus(Token { text: "+".into(), span: 0..0 });
            let value = Expr::Binary { lhs, op, rhs: Box::new(value.clone()), span: span.clone() };
            *node = Statement::Assign { name: name.clone(), value, span: span.clone() };
        }
    }
}

#[derive(Default)]
struct Resolver<'s> {
    defined: Vec<&'s str>,
    undefined: Vec<&'s Token<'s>>,
}

impl<'s> Visit<'s> for Resolver<'s> {
    fn visit_statement(&mut self, node: &'s Statement<'s>) {
        node.walk(self);
        if let Statement::Assign { name, .. } = node {
            self.defined.push(&name.text);
        }
    }

    fn visit_expr(&mut self, node: &'s Expr<'s>) {
        match node {
            Expr::Variable { name, .. } if !self.defined.contains(&&*name.text) => {
                self.undefined.push(name)
            }
            _ => node.walk(self),
        }
    }
}

#[test]
fn a_desugared_tree_equals_the_one_written_out() {
    let mut module = load("a = 1\nwhile a:\n  b += a\n");
    let expected = load("a=1\nwhile a:\n    b = b + a").program;
    assert_ne!(module.program.without_spans(), expected.without_spans());
    Desugar.visit_program(&mut module.program);
    assert_eq!(module.program.without_spans(), expected.without_spans());

    let mut resolver = Resolver::default();
    resolver.visit_program(&module.program);
    assert_eq!(resolver.undefined, [&Token { text: "b".into(), span: 17..18 }]);
}

#[test]
fn text_operators_and_lengths_count_in_a_comparison() {
    let base = load("a = 1 + 2").program;
    for other in ["a = 1 + 3", "a = 1 - 2", "a = 1 + 2\na = 1"] {
        assert_ne!(base.without_spans(), load(other).program.without_spans());
    }
}

#[test]
fn a_snapshot_has_neither_spans_nor_punctuation() {
    assert_eq!(
        format!("{:?}", load("while a:\n  b = 1\n").program.statements[0].without_spans()),
        r#"While { test: Variable { name: "a" }, body: Block { statements: [Assign { name: "b", value: Number { number: "1" } }] } }"#
    );
}

#[test]
fn an_operator_has_its_place_among_comments() {
    let module = load("a = (1 # +\n + # +\n 2)");
    let Statement::Assign { value: Expr::Group { inner, .. }, .. } = &module.program.statements[0]
    else {
        panic!()
    };
    let Expr::Binary { op, .. } = &**inner else { panic!() };
    assert_eq!(op.span(), 12..13);
}

#[test]
fn text_outlives_the_parse() {
    let text = {
        let parse = indented::parse("abc = 1");
        parse.text(parse.token_at(0).unwrap().span())
    };
    assert_eq!(text, "abc");
}

#[test]
fn the_deepest_data_fits_the_stack() {
    let work = || {
        let sum = |terms: usize| format!("a = 1{}", "+1".repeat(terms));
        let fits = |&terms: &usize| Program::parse(&sum(terms)).is_ok();
        let source = sum(Vec::from_iter(0..1100).partition_point(fits) - 1);
        let program = Program::parse(&source).unwrap();
        let copy = program.clone().into_owned();
        assert!(copy == program && copy.without_spans() == program.without_spans());
        assert!(format!("{:?}", copy.without_spans()).matches("Binary").count() > 300);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}
