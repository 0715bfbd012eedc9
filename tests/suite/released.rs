//! What a release has read and written keeps working. The files in `released` are never edited.

use ll1gen::Grammar;
use ll1gen_tests::{Outcome, in_repository};

#[path = "../released/0.1.0/parser.rs"]
mod first;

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
