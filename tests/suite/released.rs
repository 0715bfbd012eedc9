//! What a release has read and written keeps working. The files in `released` are never edited.

use ll1gen::Grammar;
use ll1gen_runtime::v2::Generated;
use ll1gen_runtime::{Parser, Recovery};
use test_support::{Outcome, in_repository};

mod first {
    include!("../released/0.1.0/parser.rs");
}
mod layout {
    include!("../released/v2/layout.rs");
}
mod lenient {
    include!("../released/v2/lenient.rs");
}
mod modes {
    include!("../released/v2/modes.rs");
}
mod tight {
    include!("../released/v2/tight.rs");
}
mod wide {
    include!("../released/v2/wide.rs");
}

#[test]
fn the_first_release() {
    let grammar = Grammar::from_file(in_repository("tests/released/0.1.0/grammar.ebnf")).unwrap();
    let valid = "type type = a, type, b,; type := #1 ^ x ^ -y < \"s\"; (* a (* b *) *) \
        here: if é BEGIN print (. a, b], c,; End else if b x := y; else print z;";
    for (source, errors) in [(valid, 0), ("x == y;", 1), ("begn x := y; end print \"a;", 2)] {
        let (stored, fresh) = (first::parse(source), grammar.parser().parse(source));
        assert_eq!(stored.errors().len(), errors, "{stored:?}");
        assert_eq!(Outcome::of(&stored).sexpr, fresh.sexpr());
    }
    let parse = first::parse_expr("a - b - c");
    let first::ast::ExprKind::Binary { lhs, op, rhs } = first::ast::Expr::root(&parse).kind()
    else {
        panic!("{parse:?}")
    };
    assert_eq!([lhs.text(), op.text(), rhs.text()], ["a - b", "-", "c"]);
}

#[test]
fn the_second_format() {
    let grammar = |name| Grammar::from_file(in_repository("tests/released/v2").join(name)).unwrap();
    let valid =
        "if a not in (b,\nc):\n  f = (a, b) { a -1 } /* c */\n  s = \"x {[=[]]]=]} \"\nif !\n";
    for (source, errors) in
        [(valid, 0), ("f = (a b) { a }\n", 1), ("if a:\n    b = 1\n  c = 2\n", 1)]
    {
        let stored = layout::parse(source);
        assert_eq!(stored.errors().len(), errors, "{stored:?}");
        assert_eq!(stored.sexpr(), grammar("layout.ebnf").parser().parse(source).sexpr());
    }
    let block = layout::owned::Block::parse("f = (a) { a }\n").unwrap();
    let [layout::owned::Statement::Assign { name, value, .. }] = &block.statements[..] else {
        panic!("{block:?}")
    };
    assert_eq!((&*name.text, value.span()), ("f", 4..13));

    let source = "@a <<x>> \"a { \"b {c}\" } d\"";
    assert_eq!(grammar("modes.ebnf").warnings().len(), 0);
    let stored = modes::parse(source);
    assert_eq!(stored.errors().len(), 0, "{stored:?}");
    assert_eq!(stored.sexpr(), grammar("modes.ebnf").parser().parse(source).sexpr());
}

/// Each source comes with its number of errors under repair.
fn behaves_as_its_grammar<L: Generated>(grammar: &str, sources: &[(&str, usize)]) {
    let grammar = Grammar::from_file(in_repository("tests/released").join(grammar)).unwrap();
    for &(source, errors) in sources {
        assert_eq!(Parser::<L>::new().validate(source).len(), errors, "{source}");
        for mode in [Recovery::Repair, Recovery::Panic, Recovery::None] {
            let stored = Parser::<L>::new().recovery(mode).parse(source);
            let fresh = grammar.parser().recovery(mode).parse(source);
            assert_eq!(Outcome::of(&stored), Outcome::of(&fresh), "{source}");
        }
        let prefix = Parser::<L>::new().parse_prefix(source).1;
        assert_eq!(prefix, grammar.parser().parse_prefix(source).1, "{source}");
    }
}

#[test]
fn stored_parsers_have_every_mode_of_recovery() {
    behaves_as_its_grammar::<first::Language>("0.1.0/grammar.ebnf", &[("x := y; x == y;", 1)]);
    behaves_as_its_grammar::<layout::Language>(
        "v2/layout.ebnf",
        &[("f = (a b) { a }\ng = (a, b) { a }\n", 1)],
    );
    behaves_as_its_grammar::<tight::Language>(
        "v2/tight.ebnf",
        &[
            ("(A, B) => (A, 1px+)\nA = B; px !;", 0),
            ("(A, B) => ;\n(A, B) => (A, B)\n", 1),
            ("1 px;", 1),
        ],
    );
    behaves_as_its_grammar::<lenient::Language>(
        "v2/lenient.ebnf",
        &[("a @12 /* b */ c /* d", 0), ("a 1", 1)],
    );
    behaves_as_its_grammar::<wide::Language>(
        "v2/wide.ebnf",
        &[("k0 a, (k259, k64 b c), k200", 0), ("k1, (k255 k3), k2", 1)],
    );
}
