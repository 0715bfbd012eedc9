//! Checks names and types, and emits code, in one pass over the typed tree.
//!
//! The tree is checked even if it has syntax errors. What is damaged gets the type `UNKNOWN`.

mod calls;
mod declarations;
mod denoters;
mod doubts;
mod expressions;
mod scope;
mod statements;

use std::ops::Range;

use crate::Problem;
use crate::code::Code;
use crate::syntax::ast::{Block, Program, ProgramKind};
use crate::syntax::{Parse, SyntaxToken};
use crate::types::{TypeId, Types, UNKNOWN};
use doubts::Doubts;
use scope::{Routine, Scope};

/// The parser nests `1 + 1 + ...` as deeply as it is long, and the checker recurses.
const MAX_DEPTH: usize = 5_000;
const STACK_BYTES: usize = MAX_DEPTH * 32 * 1024;

/// Gives code only for a program without errors. The problems do not repeat the syntax errors.
pub fn program(parse: &Parse<'_>) -> Result<Code, Vec<Problem>> {
    let check = || {
        let mut checker = Checker::new(parse);
        checker.program(Program::root(parse));
        let is_correct = parse.errors().is_empty() && checker.problems.is_empty();
        if is_correct { Ok(checker.code) } else { Err(checker.problems) }
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, check);
        thread.expect("a thread starts").join().expect("the checker does not panic")
    })
}

struct Checker<'a> {
    types: Types,
    routines: Vec<Routine<'a>>,
    /// The standard names, the program's, and then those of each enclosing routine.
    scopes: Vec<Scope>,
    code: Code,
    problems: Vec<Problem>,
    doubts: Doubts<'a>,
    depth: usize,
    was_too_deep: bool,
}

impl<'a> Checker<'a> {
    fn new(parse: &'a Parse<'_>) -> Checker<'a> {
        Checker {
            types: Types::new(),
            routines: Vec::new(),
            scopes: vec![Scope::standard(), Scope::default()],
            code: Code::default(),
            problems: Vec::new(),
            doubts: Doubts::new(parse),
            depth: 0,
            was_too_deep: false,
        }
    }

    fn program(&mut self, program: Program<'a>) {
        let block = match program.kind() {
            ProgramKind::Program { block, .. } => Some(block),
            ProgramKind::Damaged { mut children } => children.find_map(Block::cast),
        };
        block.into_iter().for_each(|block| self.block(block));
    }

    /// Returns the type that the faulty part is to have.
    fn error(&mut self, span: Range<usize>, message: impl Into<String>) -> TypeId {
        if !self.doubts.touch(span.clone()) {
            self.problems.push(Problem { span, message: message.into() });
        }
        UNKNOWN
    }

    /// Like `error`, for something of the type `found`, unless that has an error already.
    fn mismatch(&mut self, span: Range<usize>, expected: &str, found: TypeId) -> TypeId {
        if found == UNKNOWN {
            return UNKNOWN;
        }
        self.error(span, format!("expected {expected}, found `{}`", self.types[found].name))
    }

    fn expect(&mut self, span: Range<usize>, expected: TypeId, found: TypeId) {
        if !self.types.are_compatible(expected, found) {
            let expected = format!("`{}`", self.types[self.types.host(expected)].name);
            self.mismatch(span, &expected, found);
        }
    }

    fn expect_ordinal(&mut self, span: Range<usize>, found: TypeId) -> TypeId {
        match self.types.range(found) {
            Some(_) => found,
            None => self.mismatch(span, "an ordinal type", found),
        }
    }

    /// Goes one level deeper into the tree, if there is room.
    fn nested<T>(&mut self, span: Range<usize>, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == MAX_DEPTH {
            if !std::mem::replace(&mut self.was_too_deep, true) {
                self.error(span, format!("this is nested or chained more than {MAX_DEPTH} deep"));
            }
            return None;
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        Some(result)
    }
}

/// Letter case does not matter in names.
fn key(name: SyntaxToken<'_>) -> String {
    name.text().to_ascii_lowercase()
}
