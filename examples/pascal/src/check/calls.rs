//! Calls, of the program's routines and of the standard ones.

use super::scope::{Entity, Parameter, Routine};
use super::{Checker, SyntaxToken};
use crate::code::Op;
use crate::syntax::ast::{Argument, ArgumentKind, Expr, ExprKind, VariableKind};
use crate::types::{BOOLEAN, CHAR, INTEGER, TypeId, UNKNOWN};

#[derive(Clone, Copy)]
pub enum Procedure {
    Read { line: bool },
    Write { line: bool },
}

pub const PROCEDURES: [(&str, Procedure); 4] = [
    ("read", Procedure::Read { line: false }),
    ("readln", Procedure::Read { line: true }),
    ("write", Procedure::Write { line: false }),
    ("writeln", Procedure::Write { line: true }),
];

#[derive(Clone, Copy)]
pub enum Function {
    /// The type of the argument, or else any ordinal; that of the result, or else the same.
    Ordinal(Option<TypeId>, Option<TypeId>, fn(i32) -> Option<i32>),
    Eof,
    Eoln,
}

pub const FUNCTIONS: [(&str, Function); 9] = [
    ("abs", Function::Ordinal(Some(INTEGER), None, i32::checked_abs)),
    ("sqr", Function::Ordinal(Some(INTEGER), None, |n| n.checked_mul(n))),
    ("odd", Function::Ordinal(Some(INTEGER), Some(BOOLEAN), |n| Some(n & 1))),
    ("chr", Function::Ordinal(Some(INTEGER), Some(CHAR), Some)),
    ("ord", Function::Ordinal(None, Some(INTEGER), Some)),
    ("succ", Function::Ordinal(None, None, |n| n.checked_add(1))),
    ("pred", Function::Ordinal(None, None, |n| n.checked_sub(1))),
    ("eof", Function::Eof),
    ("eoln", Function::Eoln),
];

impl<'a> Checker<'a> {
    pub(super) fn procedure(&mut self, name: SyntaxToken<'a>, arguments: &[Argument<'a>]) {
        match self.look_up(name) {
            Entity::Routine(index) if self.routines[index].result.is_none() => {
                self.call(name, index, arguments);
            }
            Entity::Procedure(Procedure::Read { line }) => {
                self.after_file(arguments).iter().for_each(|&argument| self.read(argument));
                line.then(|| self.code.emit(Op::ReadLine, name.span()));
            }
            Entity::Procedure(Procedure::Write { line }) => {
                self.after_file(arguments).iter().for_each(|&argument| self.write(argument));
                line.then(|| self.code.emit(Op::WriteLine, name.span()));
            }
            _ => {
                self.misused(name, "a procedure");
                self.check_names(arguments);
            }
        }
    }

    pub(super) fn function(&mut self, name: SyntaxToken<'a>, arguments: &[Argument<'a>]) -> TypeId {
        match self.look_up(name) {
            Entity::Routine(index) if self.routines[index].result.is_some() => {
                self.call(name, index, arguments)
            }
            Entity::Function(Function::Ordinal(takes, gives, apply)) => {
                let Some(&[value]) = self.values(name, arguments, 1).as_deref() else {
                    return UNKNOWN;
                };
                let found = self.value(value);
                let found = self.expect_ordinal(value.span(), found);
                self.expect(value.span(), takes.unwrap_or(found), found);
                let ty = gives.or(takes).unwrap_or(self.types.host(found));
                self.code.emit(Op::Unary(apply), name.span());
                self.check_range(ty, name.span());
                ty
            }
            Entity::Function(test) => {
                self.values(name, self.after_file(arguments), 0);
                let op = if matches!(test, Function::Eof) { Op::Eof } else { Op::Eoln };
                self.code.emit(op, name.span());
                BOOLEAN
            }
            _ => {
                self.check_names(arguments);
                self.misused(name, "a function")
            }
        }
    }

    fn call(&mut self, name: SyntaxToken<'a>, index: usize, arguments: &[Argument<'a>]) -> TypeId {
        let Routine { parameters, result, level, entry, .. } = self.routines[index].clone();
        let mut size = result.map_or(0, |ty| self.types[ty].size);
        self.code.emit(Op::Reserve(size), name.span());
        let values = self.values(name, arguments, parameters.len()).unwrap_or_default();
        for (value, Parameter { ty, is_reference, .. }) in values.into_iter().zip(parameters) {
            if is_reference {
                let found = self.reference(value);
                if !self.types.are_same(ty, found) {
                    let expected = format!("a variable of type `{}`", self.types[ty].name);
                    self.mismatch(value.span(), &expected, found);
                }
            } else {
                self.value_for(value, ty);
            }
            size += if is_reference { 1 } else { self.types[ty].size };
        }
        self.code.emit(Op::Call { entry, up: self.level() - level, size }, name.span());
        result.unwrap_or(UNKNOWN)
    }

    fn read(&mut self, argument: Argument<'a>) {
        let Some(target) = self.without_width(argument) else { return };
        let ty = self.reference(target);
        match self.types.host(ty) {
            INTEGER => self.code.emit(Op::ReadInteger, target.span()),
            CHAR => self.code.emit(Op::ReadChar, target.span()),
            _ => _ = self.mismatch(target.span(), "`integer` or `char`", ty),
        }
        self.check_range(ty, target.span());
        self.code.emit(Op::Store(1), target.span());
    }

    fn write(&mut self, argument: Argument<'a>) {
        let ArgumentKind::Argument { value, width } = argument.kind() else { return };
        let ty = self.value(value);
        let size = self.types[ty].size;
        let (op, usual_width) = match self.types.host(ty) {
            INTEGER => (Op::WriteInteger, 11),
            BOOLEAN => (Op::WriteBoolean, 5),
            host if host == CHAR || self.types.is_string(host) => (Op::WriteChars(size), size),
            _ => {
                self.mismatch(value.span(), "an integer, boolean, char or string", ty);
                return;
            }
        };
        match width {
            Some(width) => self.value_of(width, INTEGER),
            None => self.code.emit(Op::Push(usual_width as i32), value.span()),
        }
        self.code.emit(op, argument.span());
    }

    fn reference(&mut self, value: Expr<'a>) -> TypeId {
        match value.kind() {
            ExprKind::Variable { variable } => self.target(variable),
            _ => self.error(value.span(), "expected a variable, which the call may change"),
        }
    }

    /// The arguments, if there are `count` of them.
    fn values(
        &mut self,
        name: SyntaxToken<'_>,
        arguments: &[Argument<'a>],
        count: usize,
    ) -> Option<Vec<Expr<'a>>> {
        if arguments.len() != count {
            let (plural, given) = (if count == 1 { "" } else { "s" }, arguments.len());
            let message = format!("`{}` takes {count} argument{plural}, not {given}", name.text());
            self.error(name.span(), message);
            self.check_names(arguments);
            return None;
        }
        arguments.iter().map(|&argument| self.without_width(argument)).collect()
    }

    fn without_width(&mut self, argument: Argument<'a>) -> Option<Expr<'a>> {
        let ArgumentKind::Argument { value, width } = argument.kind() else { return None };
        if let Some(width) = width {
            self.error(width.span(), "only `write` and `writeln` take a width");
        }
        Some(value)
    }

    /// The arguments of a call that is wrong can still have errors of their own.
    fn check_names(&mut self, arguments: &[Argument<'a>]) {
        for argument in self.after_file(arguments) {
            if let ArgumentKind::Argument { value, .. } = argument.kind() {
                self.value(value);
            }
        }
    }

    /// The arguments without a leading `input` or `output`.
    fn after_file<'s>(&self, arguments: &'s [Argument<'a>]) -> &'s [Argument<'a>] {
        if let [first, rest @ ..] = arguments
            && let ArgumentKind::Argument { value, width: None } = first.kind()
            && let ExprKind::Variable { variable } = value.kind()
            && let VariableKind::Whole { name } = variable.kind()
            && let Some(Entity::File) = self.find(name)
        {
            return rest;
        }
        arguments
    }
}
