//! Statements.

use std::collections::HashMap;

use super::scope::Entity;
use super::{Checker, SyntaxToken, key};
use crate::code::{Label, Op};
use crate::syntax::Token;
use crate::syntax::ast::*;
use crate::types::{BOOLEAN, TypeId};

impl<'a> Checker<'a> {
    pub(super) fn compound(&mut self, compound: Compound<'a>) {
        match compound.kind() {
            CompoundKind::Compound { statements } => self.statements(statements),
            CompoundKind::Damaged { children } => {
                self.statements(children.filter_map(Statement::cast))
            }
        }
    }

    fn statements(&mut self, statements: impl IntoIterator<Item = Statement<'a>>) {
        for statement in statements {
            self.nested(statement.span(), |this| this.statement(statement));
        }
    }

    fn statement(&mut self, statement: Statement<'a>) {
        let span = statement.span();
        match statement.kind_lossy() {
            StatementKind::Assign { .. } | StatementKind::Call { .. }
                if self.doubts.touch(span.clone()) => {}
            StatementKind::Assign { target, value } => {
                let ty = self.result(target).unwrap_or_else(|| self.target(target));
                self.value_for(value, ty);
                self.code.emit(Op::Store(self.types[ty].size), span);
            }
            StatementKind::Call { name, arguments } => self.procedure(name, arguments.as_slice()),
            StatementKind::Compound { compound } => self.compound(compound),
            StatementKind::If { condition, then, otherwise } => {
                let (skip, end) = (self.code.label(), self.code.label());
                self.jump_unless(condition, skip);
                self.statements([then]);
                self.code.emit(Op::Jump(end), span);
                self.code.place(skip);
                self.statements(otherwise);
                self.code.place(end);
            }
            StatementKind::Case { selector, arms, .. } => self.case(selector, arms),
            StatementKind::While { condition, body } => {
                let (start, end) = (self.code.label(), self.code.label());
                self.jump_unless(condition, end);
                self.statements([body]);
                self.code.emit(Op::Jump(start), span);
                self.code.place(end);
            }
            StatementKind::Repeat { statements, condition } => {
                let start = self.code.label();
                self.statements(statements);
                self.jump_unless(condition, start);
            }
            StatementKind::For { name, first, direction, last, body } => {
                let step = if direction.kind() == Token::To { 1 } else { -1 };
                self.for_loop(name, [first, last], step, body);
            }
            StatementKind::Empty => {}
            StatementKind::Damaged { children } => {
                self.statements(children.filter_map(Statement::cast))
            }
        }
    }

    fn jump_unless(&mut self, condition: Expr<'a>, label: Label) {
        self.value_of(condition, BOOLEAN);
        self.code.emit(Op::JumpUnless(label), condition.span());
    }

    /// If the target names an enclosing function, pushes the address of its result.
    fn result(&mut self, target: Variable<'a>) -> Option<TypeId> {
        let VariableKind::Whole { name } = target.kind() else { return None };
        let &Entity::Routine(index) = self.find(name)? else { return None };
        let up = self.scopes.iter().rev().position(|scope| scope.routine == Some(index))?;
        let ty = self.routines[index].result?;
        self.code.emit(Op::Address { up, offset: 0 }, name.span());
        Some(ty)
    }

    /// Pushes the address of a variable that is about to change.
    pub(super) fn target(&mut self, target: Variable<'a>) -> TypeId {
        if let VariableKind::Whole { name } = target.kind() {
            self.forbid_counter(name);
        }
        self.address(target)
    }

    fn forbid_counter(&mut self, name: SyntaxToken<'_>) {
        if self.scope().counters.contains(&key(name)) {
            self.error(
                name.span(),
                format!("`{}` cannot change inside its `for` loop", name.text()),
            );
        }
    }

    fn for_loop(
        &mut self,
        name: SyntaxToken<'a>,
        bounds: [Expr<'a>; 2],
        step: i32,
        body: Statement<'a>,
    ) {
        self.forbid_counter(name);
        let ty = self.whole(name);
        let ty = self.expect_ordinal(name.span(), ty);
        bounds.into_iter().for_each(|bound| self.value_of(bound, ty));
        let span = name.span().start..bounds[1].span().end;
        let (range, exit) = (self.types.range(ty).unwrap_or(0..=0), self.code.label());
        self.code.emit(Op::For { step, range, exit }, span.clone());

        let start = self.code.label();
        self.scope().counters.push(key(name));
        self.statements([body]);
        self.scope().counters.pop();
        self.code.emit(Op::Next { step, body: start }, span);
        self.code.place(exit);
    }

    /// The arms come first, and then the instruction that chooses one.
    fn case(&mut self, selector: Expr<'a>, arms: impl Iterator<Item = Arm<'a>>) {
        let ty = self.value(selector);
        let ty = self.expect_ordinal(selector.span(), ty);
        let (choose, end, mut labels) = (self.code.label(), self.code.label(), HashMap::new());
        self.code.emit(Op::Jump(choose), selector.span());
        for arm in arms {
            let ArmKind::Arm { constants, statement } = arm.kind() else { continue };
            let label = self.code.label();
            for constant in constants {
                if let Some((_, value)) = self.ordinal(constant, ty)
                    && labels.insert(value, label).is_some()
                {
                    self.error(constant.span(), "there is already a case for this value");
                }
            }
            self.statements([statement]);
            self.code.emit(Op::Jump(end), arm.span());
        }
        self.code.place(choose);
        self.code.emit(Op::Case(labels), selector.span());
        self.code.place(end);
    }
}
