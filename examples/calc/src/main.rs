//! `calc [FILE]` runs a program such as `let x = 1 + 2; print x * x;`, by default from standard input.

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::collections::HashMap;
use std::ops::Range;
use std::process::ExitCode;

use calc::Token;
use calc::ast::{Expr, ExprKind, Program, ProgramKind, StatementKind};
use ll1gen_runtime::Snippets;

type Variables<'a> = HashMap<&'a str, f64>;
type Failure = (Range<usize>, String);

/// A sum nests as deeply as it is long, and `eval` recurses.
const MAX_DEPTH: usize = 500;

fn eval(expr: Expr<'_>, variables: &Variables<'_>, depth: usize) -> Result<f64, Failure> {
    let fail = |message: &str| (expr.span(), message.to_owned());
    let eval = |expr| eval(expr, variables, depth + 1);
    match expr.kind() {
        _ if depth > MAX_DEPTH => Err(fail("this expression is too long")),
        ExprKind::Binary { lhs, op, rhs } => Ok(apply(op.kind(), eval(lhs)?, eval(rhs)?)),
        ExprKind::Negate { operand } => Ok(-eval(operand)?),
        ExprKind::Group { inner } => eval(inner),
        ExprKind::Number { number } => number.text().parse().map_err(|_| fail("not a number")),
        ExprKind::Variable { ident } => {
            variables.get(ident.text()).copied().ok_or_else(|| fail("this variable has no value"))
        }
        ExprKind::Damaged { .. } => Err(fail("this expression has a syntax error")),
    }
}

fn apply(op: Token, lhs: f64, rhs: f64) -> f64 {
    match op {
        Token::Plus => lhs + rhs,
        Token::Minus => lhs - rhs,
        Token::Star => lhs * rhs,
        _ => lhs / rhs,
    }
}

fn run(program: Program<'_>) -> Result<(), Failure> {
    let ProgramKind::Program { statements } = program.kind() else { return Ok(()) };
    let mut variables = Variables::new();
    for statement in statements {
        match statement.kind() {
            StatementKind::Let { name, value } => {
                variables.insert(name.text(), eval(value, &variables, 0)?);
            }
            StatementKind::Print { values } => {
                let values = values.map(|value| Ok(eval(value, &variables, 0)?.to_string()));
                println!("{}", values.collect::<Result<Vec<_>, _>>()?.join(" "));
            }
            StatementKind::Damaged { .. } => {}
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let (path, source) = match std::env::args_os().nth(1) {
        Some(path) => (path.to_string_lossy().into_owned(), std::fs::read_to_string(path)),
        None => ("<stdin>".to_owned(), std::io::read_to_string(std::io::stdin())),
    };
    let Ok(source) = source.inspect_err(|error| eprintln!("error: cannot read {path}: {error}"))
    else {
        return ExitCode::from(2);
    };

    let snippets = Snippets::new(&path, &source);
    let parse = calc::parse(&source);
    if !parse.errors().is_empty() {
        parse.errors().iter().for_each(|error| eprintln!("{}\n", snippets.error(error)));
        return ExitCode::FAILURE;
    }
    if let Err((span, message)) = run(Program::root(&parse)) {
        eprintln!("{}", snippets.message(&message, &[(span, "")]));
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
