//! Expressions push their value, and variables their address. Both return their type.

use std::cmp::Ordering;
use std::ops::Range;

use super::scope::Entity;
use super::{Checker, SyntaxToken, key};
use crate::code::Op;
use crate::syntax::Token;
use crate::syntax::ast::{Expr, ExprKind, Variable, VariableKind};
use crate::types::{BOOLEAN, Form, INTEGER, TypeId, UNKNOWN};

impl<'a> Checker<'a> {
    pub(super) fn value(&mut self, expr: Expr<'a>) -> TypeId {
        if self.doubts.touch(expr.span()) {
            return UNKNOWN;
        }
        self.nested(expr.span(), |this| this.expr(expr)).unwrap_or(UNKNOWN)
    }

    pub(super) fn value_of(&mut self, expr: Expr<'a>, expected: TypeId) {
        let found = self.value(expr);
        self.expect(expr.span(), expected, found);
    }

    /// Pushes a value that is to be stored in a variable of the type `ty`.
    pub(super) fn value_for(&mut self, expr: Expr<'a>, ty: TypeId) {
        self.value_of(expr, ty);
        self.check_range(ty, expr.span());
    }

    pub(super) fn check_range(&mut self, ty: TypeId, span: Range<usize>) {
        if let Some(range) = self.types.range(ty).filter(|_| ty != INTEGER) {
            self.code.emit(Op::Check(range), span);
        }
    }

    fn expr(&mut self, expr: Expr<'a>) -> TypeId {
        let (op, ty) = match expr.kind() {
            ExprKind::Compare { lhs, op, rhs } => {
                let ty = self.value(lhs);
                let is_ordered = self.types.range(ty).is_some() || self.types.is_string(ty);
                let ty = if is_ordered {
                    ty
                } else {
                    self.mismatch(lhs.span(), "a value to compare", ty)
                };
                self.value_of(rhs, ty);
                (Op::Compare { size: self.types[ty].size, holds: comparison(op.kind()) }, BOOLEAN)
            }
            ExprKind::Arithmetic { lhs, op, rhs } => {
                let are_integers = self.operand(lhs, INTEGER) & self.operand(rhs, INTEGER);
                if let Token::Div | Token::Mod = op.kind() {
                    self.code.emit(Op::CheckDivisor(op.kind() == Token::Mod), expr.span());
                }
                (Op::Binary(arithmetic(op.kind())), if are_integers { INTEGER } else { UNKNOWN })
            }
            ExprKind::Logic { lhs, op, rhs } => {
                let (decides, end) = (i32::from(op.kind() == Token::Or), self.code.label());
                let mut are_booleans = self.operand(lhs, BOOLEAN);
                self.code.emit(Op::Shortcut(decides, end), op.span());
                are_booleans &= self.operand(rhs, BOOLEAN);
                self.code.place(end);
                return if are_booleans { BOOLEAN } else { UNKNOWN };
            }
            ExprKind::Signed { sign, operand } => {
                self.value_of(operand, INTEGER);
                let apply = if sign.kind() == Token::Minus { i32::checked_neg } else { Some };
                (Op::Unary(apply), INTEGER)
            }
            ExprKind::Not { operand } => {
                let ty = if self.operand(operand, BOOLEAN) { BOOLEAN } else { UNKNOWN };
                (Op::Unary(|value| Some(1 - value)), ty)
            }
            ExprKind::Group { inner } => return self.value(inner),
            ExprKind::Call { name, arguments } => return self.function(name, arguments.as_slice()),
            ExprKind::Variable { variable } => return self.load(variable),
            ExprKind::Integer { integer } => {
                (Op::Push(self.integer(integer).unwrap_or(0)), INTEGER)
            }
            ExprKind::String { string } => {
                let (ty, cells) = self.string(string);
                (Op::PushString(cells), ty)
            }
            ExprKind::Damaged { .. } => return UNKNOWN,
        };
        self.code.emit(op, expr.span());
        ty
    }

    /// Like `value_of`, and says whether the type was right.
    fn operand(&mut self, expr: Expr<'a>, expected: TypeId) -> bool {
        let found = self.value(expr);
        self.expect(expr.span(), expected, found);
        self.types.host(found) == expected
    }

    /// A lone name can also be a constant, or a call without arguments.
    fn load(&mut self, variable: Variable<'a>) -> TypeId {
        if let VariableKind::Whole { name } = variable.kind() {
            match self.look_up(name) {
                Entity::Constant(ty, cells) => {
                    self.code.emit(Op::PushString(cells), name.span());
                    return ty;
                }
                Entity::Routine(_) | Entity::Function(_) => return self.function(name, &[]),
                Entity::Variable(_) => {}
                _ => return self.misused(name, "a value"),
            }
        }
        let ty = self.address(variable);
        self.code.emit(Op::Load(self.types[ty].size), variable.span());
        ty
    }

    pub(super) fn address(&mut self, variable: Variable<'a>) -> TypeId {
        let address = |this: &mut Self| match variable.kind() {
            VariableKind::Whole { name } => this.whole(name),
            VariableKind::Element { array, indices } => {
                let ty = this.address(array);
                indices.fold(ty, |ty, index| this.element(array, ty, index))
            }
            VariableKind::Field { record, field } => this.field(record, field),
            VariableKind::Damaged { .. } => UNKNOWN,
        };
        self.nested(variable.span(), address).unwrap_or(UNKNOWN)
    }

    pub(super) fn whole(&mut self, name: SyntaxToken<'_>) -> TypeId {
        let Entity::Variable(variable) = self.look_up(name) else {
            return self.misused(name, "a variable");
        };
        let up = self.level() - variable.level;
        self.code.emit(Op::Address { up, offset: variable.offset }, name.span());
        if variable.is_reference {
            self.code.emit(Op::Load(1), name.span());
        }
        variable.ty
    }

    fn element(&mut self, array: Variable<'a>, ty: TypeId, index: Expr<'a>) -> TypeId {
        let Form::Array { index: index_type, element } = self.types[ty].form else {
            self.value(index);
            return self.mismatch(array.span(), "an array", ty);
        };
        self.value_of(index, index_type);
        if let Some(range) = self.types.range(index_type) {
            self.code.emit(Op::Index { range, size: self.types[element].size }, index.span());
        }
        element
    }

    fn field(&mut self, record: Variable<'a>, field: SyntaxToken<'_>) -> TypeId {
        let ty = self.address(record);
        let Form::Record { fields, is_complete } = &self.types[ty].form else {
            return self.mismatch(record.span(), "a record", ty);
        };
        match fields.get(&key(field)) {
            Some(&(offset, ty)) => {
                self.code.emit(Op::Push(offset as i32), field.span());
                self.code.emit(Op::Binary(i32::checked_add), field.span());
                ty
            }
            None if *is_complete => {
                let message = format!("`{}` has no field `{}`", self.types[ty].name, field.text());
                self.error(field.span(), message)
            }
            None => UNKNOWN,
        }
    }
}

fn comparison(op: Token) -> fn(Ordering) -> bool {
    match op {
        Token::Eq => Ordering::is_eq,
        Token::LtGt => Ordering::is_ne,
        Token::Lt => Ordering::is_lt,
        Token::LtEq => Ordering::is_le,
        Token::Gt => Ordering::is_gt,
        _ => Ordering::is_ge,
    }
}

fn arithmetic(op: Token) -> fn(i32, i32) -> Option<i32> {
    match op {
        Token::Plus => i32::checked_add,
        Token::Minus => i32::checked_sub,
        Token::Star => i32::checked_mul,
        Token::Div => i32::checked_div,
        _ => i32::checked_rem_euclid,
    }
}
