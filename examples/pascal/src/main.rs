//! `pascal tree|check|run FILE`, for a subset of ISO Pascal.

mod check;
mod code;
mod encoding;
mod machine;
mod text;
mod types;

mod syntax {
    include!(concat!(env!("OUT_DIR"), "/pascal.rs"));
}

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::process::ExitCode;

use ll1gen_runtime::Snippets;
use syntax::ast::Program;

/// An error in a program, other than in its syntax.
struct Problem {
    span: Range<usize>,
    message: String,
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let (Some(command @ ("tree" | "check" | "run")), [_, path]) =
        (arguments.first().and_then(|command| command.to_str()), &arguments[..])
    else {
        eprintln!("usage: pascal tree|check|run FILE");
        return ExitCode::from(2);
    };
    let name = path.to_string_lossy();
    let source = match std::fs::read(path).and_then(|bytes| encoding::decode(&bytes)) {
        Ok(source) => source,
        Err(error) => {
            eprintln!("error: cannot read {name}: {error}");
            return ExitCode::from(2);
        }
    };

    let snippets = Snippets::new(&name, &source).color(io::stderr().is_terminal());
    let parse = syntax::parse(&source);
    let mut errors: Vec<_> =
        parse.errors().iter().map(|error| (error.span().start, snippets.error(error))).collect();
    let problems = if command == "tree" {
        // A reader that has seen enough may close the pipe.
        _ = writeln!(io::BufWriter::new(io::stdout()), "{:#?}", Program::root(&parse));
        Vec::new()
    } else {
        match check::program(&parse) {
            Ok(code) if command == "run" => Vec::from_iter(machine::run(&code).err()),
            Ok(_) => Vec::new(),
            Err(problems) => problems,
        }
    };

    for Problem { span, message } in problems {
        errors.push((span.start, snippets.message(&message, &[(span, "")])));
    }
    errors.sort_by_key(|(start, _)| *start);
    errors.iter().for_each(|(_, error)| eprintln!("{error}\n"));
    ExitCode::from(u8::from(!errors.is_empty()))
}
