//! `calc [FILE]` runs a program such as `let x = 1 + 2; print x * x;`, by default from standard input.

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::collections::HashMap;
use std::ops::Range;
use std::process::ExitCode;

use calc::owned::{BinaryOp, Expr, Program, Statement};
use ll1gen_runtime::Snippets;

type Variables<'a> = HashMap<&'a str, f64>;
type Failure = (Range<usize>, &'static str);

fn eval(expr: &Expr<'_>, variables: &Variables<'_>) -> Result<f64, Failure> {
    let eval = |expr| eval(expr, variables);
    match expr {
        Expr::Binary { lhs, op: BinaryOp::Plus, rhs, .. } => Ok(eval(lhs)? + eval(rhs)?),
        Expr::Binary { lhs, op: BinaryOp::Minus, rhs, .. } => Ok(eval(lhs)? - eval(rhs)?),
        Expr::Binary { lhs, op: BinaryOp::Star, rhs, .. } => Ok(eval(lhs)? * eval(rhs)?),
        Expr::Binary { lhs, op: BinaryOp::Slash, rhs, .. } => Ok(eval(lhs)? / eval(rhs)?),
        Expr::Negate { operand, .. } => Ok(-eval(operand)?),
        Expr::Group { inner, .. } => eval(inner),
        Expr::Number { number, .. } => number.text.parse().or(Err((expr.span(), "not a number"))),
        Expr::Variable { ident, .. } => {
            variables.get(&*ident.text).copied().ok_or((expr.span(), "this variable has no value"))
        }
    }
}

fn run(program: &Program<'_>) -> Result<(), Failure> {
    let mut variables = Variables::new();
    for statement in &program.statements {
        match statement {
            Statement::Let { name, value, .. } => {
                variables.insert(&name.text, eval(value, &variables)?);
            }
            Statement::Print { values, .. } => {
                let values = values.iter().map(|value| Ok(eval(value, &variables)?.to_string()));
                println!("{}", values.collect::<Result<Vec<_>, Failure>>()?.join(" "));
            }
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
    match Program::parse(&source).map(|program| run(&program)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err((span, message))) => eprintln!("{}", snippets.message(message, &[(span, "")])),
        Err(errors) => errors.iter().for_each(|error| eprintln!("{}\n", snippets.error(error))),
    }
    ExitCode::FAILURE
}
