//! `calc [FILE]` runs a program such as `let x = 1 + 2; print x * x;`, by default from standard input.
//! At a terminal, or with `-i`, it is a prompt, where an entry may take several lines.

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::ops::Range;
use std::process::ExitCode;

use calc::owned::{BinaryOp, Expr, Program, Statement};
use ll1gen_runtime::Snippets;

type Variables = HashMap<String, f64>;
type Failure = (Range<usize>, &'static str);

fn eval(expr: &Expr<'_>, variables: &Variables) -> Result<f64, Failure> {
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

fn run(program: &Program<'_>, variables: &mut Variables) -> Result<(), Failure> {
    for statement in &program.statements {
        match statement {
            Statement::Let { name, value, .. } => {
                variables.insert(name.text.to_string(), eval(value, variables)?);
            }
            Statement::Print { values, .. } => {
                let values = values.iter().map(|value| Ok(eval(value, variables)?.to_string()));
                println!("{}", values.collect::<Result<Vec<_>, Failure>>()?.join(" "));
            }
        }
    }
    Ok(())
}

/// Runs `source`, or prints what is wrong with it. Returns whether all went well.
fn execute(path: &str, source: &str, variables: &mut Variables) -> bool {
    let snippets = Snippets::new(path, source);
    match Program::parse(source).map(|program| run(&program, variables)) {
        Ok(Ok(())) => return true,
        Ok(Err((span, message))) => eprintln!("{}", snippets.message(message, &[(span, "")])),
        Err(errors) => errors.iter().for_each(|error| eprintln!("{}\n", snippets.error(error))),
    }
    false
}

/// Runs each entry as soon as it is whole, and goes on after an error.
fn prompt() -> io::Result<bool> {
    let (mut parser, mut variables) = (calc::Parser::new(), Variables::new());
    let mut entry = String::new();
    loop {
        eprint!("{}", if entry.is_empty() { "> " } else { ". " });
        let has_ended = io::stdin().read_line(&mut entry)? == 0;
        if has_ended || !parser.is_unfinished(&entry) {
            let is_right = execute("<entry>", &std::mem::take(&mut entry), &mut variables);
            if has_ended {
                return Ok(is_right);
            }
        }
    }
}

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1);
    let path = argument.as_ref().map_or("<stdin>".into(), |path| path.to_string_lossy());
    let run_whole = |source: String| execute(&path, &source, &mut Variables::new());
    let outcome = match &argument {
        Some(flag) if flag == "-i" => prompt(),
        Some(file) => std::fs::read_to_string(file).map(run_whole),
        None if io::stdin().is_terminal() => prompt(),
        None => io::read_to_string(io::stdin()).map(run_whole),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: cannot read {path}: {error}");
            ExitCode::from(2)
        }
    }
}
