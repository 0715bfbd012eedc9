//! Typed nodes, as generated Rust.

use ll1gen_typed_tests::typed::ast::*;
use ll1gen_typed_tests::typed::{self, Element, ErrorKind, Parser, Recovery};
use ll1gen_typed_tests::typed_names;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Opens every node, and writes the program back from nothing but the fields.
#[derive(Default)]
struct Writer {
    damaged: usize,
}

impl Writer {
    fn program(&mut self, program: Program<'_>) -> String {
        match program.kind() {
            ProgramKind::Program { statements } => {
                statements.map(|it| self.statement(it)).collect()
            }
            ProgramKind::Damaged { children } => self.damaged(children),
        }
    }

    fn statement(&mut self, statement: Statement<'_>) -> String {
        if !matches!(statement.kind(), StatementKind::Damaged { .. }) {
            assert!(!matches!(statement.kind_lossy(), StatementKind::Damaged { .. }));
        }
        match statement.kind() {
            StatementKind::Assign { target, value } => {
                format!("{} := {} ; ", self.place(target), self.expr(value))
            }
            StatementKind::Call { name, exprs, comma } => {
                let arguments = exprs.map(|it| self.expr(it)).collect::<Vec<_>>().join(" , ");
                format!("{} ( {arguments} {} ) ; ", name.text(), comma.map_or("", |it| it.text()))
            }
            StatementKind::If { condition, then, other } => {
                let other =
                    other.map_or(String::new(), |it| format!("else {}", self.statement(it)));
                format!("if {} then {}{other}", self.expr(condition), self.statement(then))
            }
            StatementKind::Path { folders, file } => {
                let folders: String = folders.map(|it| it.text().to_owned() + " / ").collect();
                format!("path {folders}{} ; ", file.text())
            }
            StatementKind::Slice { low, high } => {
                let [low, high] =
                    [low, high].map(|it| it.map(|it| self.expr(it)).unwrap_or_default());
                format!("slice {low} : {high} ; ")
            }
            StatementKind::Block { statements } => {
                format!("{{ {}}} ", statements.map(|it| self.statement(it)).collect::<String>())
            }
            StatementKind::Damaged { children } => self.damaged(children),
        }
    }

    fn expr(&mut self, expr: Expr<'_>) -> String {
        match expr.kind() {
            ExprKind::Binary { lhs, operator, rhs } => {
                let operator = match operator.kind() {
                    OperatorKind::Plus => "+".to_owned(),
                    OperatorKind::Minus => "-".to_owned(),
                    OperatorKind::Damaged { children } => self.damaged(children),
                };
                format!("{} {operator} {}", self.expr(lhs), self.expr(rhs))
            }
            ExprKind::Negate { expr } => format!("- {}", self.expr(expr)),
            ExprKind::Operand { operand } => self.operand(operand),
            ExprKind::Damaged { children } => self.damaged(children),
        }
    }

    fn operand(&mut self, operand: Operand<'_>) -> String {
        match operand.kind() {
            OperandKind::Number { number } => number.text().to_owned(),
            OperandKind::Place { place } => self.place(place),
            OperandKind::Group { expr } => format!("( {} )", self.expr(expr)),
            OperandKind::Damaged { children } => self.damaged(children),
        }
    }

    fn place(&mut self, place: Place<'_>) -> String {
        match place.kind() {
            PlaceKind::Name { name } => name.text().to_owned(),
            PlaceKind::Dot { place, name } => format!("{} . {}", self.place(place), name.text()),
            PlaceKind::Damaged { children } => self.damaged(children),
        }
    }

    fn damaged<'a>(&mut self, children: impl Iterator<Item = Element<'a>>) -> String {
        self.damaged += 1;
        let nodes = children.filter_map(Element::as_node).map(|node| {
            let text = Statement::cast(node).map(|it| self.statement(it));
            let text = text.or_else(|| Expr::cast(node).map(|it| self.expr(it)));
            let text = text.or_else(|| Program::cast(node).map(|it| self.program(it)));
            text.unwrap_or_else(|| self.operand(Operand::cast(node).expect("no rule is left")))
        });
        format!("<{}> ", nodes.collect::<String>().trim())
    }
}

/// The program as the fields have it, and the number of damaged nodes.
fn written(source: &str) -> (String, usize) {
    let mut writer = Writer::default();
    let text = writer.program(Program::root(&typed::parse(source)));
    (words(&text).join(" "), writer.damaged)
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

fn programs() -> impl Strategy<Value = String> {
    let expr = "[0-9]|[a-c]( \\. [a-c]){0,2}".prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), "[+-]", inner.clone()).prop_map(|(a, op, b)| format!("{a} {op} {b}")),
            inner.clone().prop_map(|a| format!("- {a}")),
            inner.prop_map(|a| format!("( {a} )")),
        ]
    });
    let maybe = || prop_oneof![Just(String::new()), expr.clone()];
    let simple = prop_oneof![
        ("a( \\. b){0,2}", expr.clone()).prop_map(|(a, b)| format!("{a} := {b} ;")),
        (prop::collection::vec(expr.clone(), 1..12), ",?")
            .prop_map(|(all, comma)| format!("f ( {} {comma} ) ;", all.join(" , "))),
        "f \\( \\) ;|path ([a-c] / ){0,3}[a-c] ;",
        (maybe(), maybe()).prop_map(|(low, high)| format!("slice {low} : {high} ;")),
    ];
    let statement = simple.prop_recursive(3, 8, 3, move |inner| {
        prop_oneof![
            (expr.clone(), inner.clone()).prop_map(|(a, b)| format!("if {a} then {b}")),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("if 1 then {a} else {b}")),
            prop::collection::vec(inner, 0..4).prop_map(|all| format!("{{ {} }}", all.join(" "))),
        ]
    });
    prop::collection::vec(statement, 1..5).prop_map(|all| words(&all.join(" ")).join(" "))
}

fn runner() -> TestRunner {
    let config = Config { failure_persistence: None, ..Config::with_cases(200) };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

#[test]
fn the_fields_of_valid_input_add_up_to_it() {
    let outcome = runner().run(&programs(), |source| {
        prop_assert_eq!(written(&source), (source, 0));
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn broken_input_opens_and_shows_damage() {
    let word = "|[a1;:(){},./?+=-]|:=|if|then|else|path|slice";
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, word), 1..4);
    let outcome = runner().run(&(programs(), edits), |(source, edits)| {
        let mut edited = words(&source);
        for (at, removed, word) in &edits {
            let at = at.index(edited.len());
            edited.splice(at..edited.len().min(at + removed), [word.as_str()]);
        }
        let source = edited.join(" ");
        for recovery in [Recovery::Repair, Recovery::Panic, Recovery::None] {
            let parse = Parser::new().recovery(recovery).parse(&source);
            let (root, mut writer) = (Program::root(&parse), Writer::default());
            writer.program(root);
            prop_assert_eq!(writer.damaged > 0, parse.root().has_damage(), "{}", source);
            prop_assert_eq!(writer.damaged, format!("{root:?}").matches("Damaged").count());
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn damage_shows_once_and_spares_the_neighbours() {
    assert_eq!(written("a := 1 ; { b := 2 c := 3 ; }"), ("a := 1 ; { <2> c := 3 ; }".into(), 1));
    // The hole stands for a collapsed `operand`, so the `expr` around it is whole.
    assert_eq!(written("a := 1 + ; b := 2 ;").1, 1);
}

#[test]
fn damage_beside_the_fields_can_be_overlooked() {
    let lossy = |source| {
        let parse = typed::parse(source);
        let statement = parse.root().descendants().find_map(Statement::cast).unwrap();
        assert!(matches!(statement.kind(), StatementKind::Damaged { .. }));
        match statement.kind_lossy() {
            StatementKind::Path { file, .. } => Some(file.text().to_owned()),
            _ => None,
        }
    };
    assert_eq!(lossy("path a / b\nf ( ) ;").as_deref(), Some("b"));
    assert_eq!(lossy("path ;"), None);
}

#[test]
fn an_error_production_keeps_its_fields() {
    assert_eq!(typed::parse("a = 1 ;").errors()[0].kind(), ErrorKind::Mistake);
    assert_eq!(written("a = 1 ;"), ("a := 1 ;".into(), 0));
}

#[test]
fn a_collapsed_rule_is_cast_from_its_only_child() {
    let parse = typed::parse_expr("7 + x");
    let cast = |token| (Operand::cast(token).is_some(), Place::cast(token).is_some());
    let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
    assert_eq!(Vec::from_iter(tokens.map(cast)), [(true, false), (false, false), (true, true)]);
    assert!(Statement::cast(parse.root()).is_none());
    assert!(matches!(Program::root(&parse).kind(), ProgramKind::Damaged { .. }));
}

#[test]
fn debug_shows_variants_and_fields() {
    let parse = typed::parse("f(1); slice :;");
    let root = Program::root(&parse);
    let call = r#"Statement::Call { name: "f"@0..1, exprs: [Expr::Operand { operand: Operand::Number { number: "1"@2..3 } }], comma: None }"#;
    let slice = "Statement::Slice { low: None, high: None }";
    assert_eq!(
        format!("{root:?}"),
        format!("Program::Program {{ statements: [{call}, {slice}] }}")
    );
    let pretty = format!("{root:#?}");
    assert!(pretty.starts_with("Program::Program {\n  statements: [\n    Statement::Call {\n"));
    assert!(pretty.ends_with("      high: None,\n    },\n  ],\n}"), "{pretty}");
}

#[test]
fn very_deep_and_very_wide_nodes_need_no_stack() {
    let sum = format!("1{}", "+1".repeat(100_000));
    let parse = typed::parse_expr(&sum);
    assert_eq!(format!("{:?}", Expr::root(&parse).kind()).matches("Binary").count(), 100_000);

    let path = format!("path {}b;", "a/".repeat(100_000));
    let parse = typed::parse(&path);
    let kind = parse.root().descendants().find_map(Statement::cast).unwrap().kind();
    let StatementKind::Path { folders, file } = kind else { panic!("not a path") };
    assert_eq!((folders.len(), file.text()), (100_000, "b"));
}

#[test]
fn awkward_names_are_escaped() {
    use typed_names::ast::{Option, OptionKind, Self__, SelfKind_};
    let parse = typed_names::parse("tollr```");
    let SelfKind_::Damaged_ { type_, fn_, lists, self_, self__ } = Self__::root(&parse).kind()
    else {
        panic!("{parse:?}")
    };
    assert_eq!([type_.text(), self_.text(), self__.text()], ["t", "r", "```"]);
    assert!(matches!(fn_.map(Option::kind), Some(OptionKind::Option)));
    assert_eq!(lists.len(), 2);
}
