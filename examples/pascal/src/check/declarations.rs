//! Blocks, and what they declare.

use super::scope::{Entity, Parameter, Routine, Scope};
use super::{Checker, key};
use crate::code::Op;
use crate::syntax::Token;
use crate::syntax::ast::*;
use crate::types::TypeId;

impl<'a> Checker<'a> {
    /// The block's code begins with a jump over that of its routines.
    pub(super) fn block(&mut self, block: Block<'a>) {
        let (declarations, body): (Vec<_>, _) = match block.kind() {
            BlockKind::Block { declarations, body } => (declarations.collect(), Some(body)),
            BlockKind::Damaged { mut children } => (
                children.clone().filter_map(Declaration::cast).collect(),
                children.find_map(Compound::cast),
            ),
        };
        let (start, given, routines) = (self.code.label(), self.scope().size, self.routines.len());
        self.code.emit(Op::Jump(start), block.span());
        declarations.into_iter().for_each(|declaration| self.declaration(declaration));
        self.require_bodies(routines);

        self.code.place(start);
        if let Some(body) = body {
            let locals = self.scope().size - given;
            self.code.emit(Op::Reserve(locals), body.span().start..body.span().start);
            self.compound(body);
        }
    }

    fn declaration(&mut self, declaration: Declaration<'a>) {
        match declaration.kind_lossy() {
            DeclarationKind::Constants { definitions } => {
                definitions.for_each(|definition| self.constant_definition(definition));
            }
            DeclarationKind::Types { definitions } => {
                definitions.for_each(|definition| self.type_definition(definition));
            }
            DeclarationKind::Variables { groups } => groups.for_each(|group| self.variables(group)),
            DeclarationKind::Routine { heading, block, .. } => self.routine(heading, block),
            DeclarationKind::Damaged { .. } => self.declare_unknown(declaration.element()),
        }
    }

    fn constant_definition(&mut self, definition: ConstantDefinition<'a>) {
        match definition.kind_lossy() {
            ConstantDefinitionKind::ConstantDefinition { name, constant }
                if !self.doubts.touch(definition.span()) =>
            {
                let value = self.constant(constant);
                let entity =
                    value.map_or(Entity::Unknown, |(ty, cells)| Entity::Constant(ty, cells));
                self.declare(name, entity);
            }
            _ => self.declare_unknown(definition.element()),
        }
    }

    fn type_definition(&mut self, definition: TypeDefinition<'a>) {
        match definition.kind_lossy() {
            TypeDefinitionKind::TypeDefinition { name, denoter }
                if !self.doubts.touch(name.span().start..denoter.span().start) =>
            {
                let ty = self.denoter(denoter, Some(name.text()));
                self.declare(name, Entity::Type(ty));
            }
            _ => self.declare_unknown(definition.element()),
        }
    }

    fn variables(&mut self, group: Group<'a>) {
        match group.kind() {
            GroupKind::Group { names, denoter } if !self.doubts.touch(group.span()) => {
                let ty = self.denoter(denoter, None);
                names.for_each(|name| self.declare_variable(name, ty, false));
            }
            _ => self.declare_unknown(group.element()),
        }
    }

    fn routine(&mut self, heading: Heading<'a>, block: Option<Block<'a>>) {
        let routine = self.heading(heading, block.is_some());
        let Some(block) = block else { return };
        self.scopes.push(Scope { routine, ..Scope::default() });
        let mut result_size = 0;
        if let Some(index) = routine {
            let Routine { parameters, result, entry, .. } = self.routines[index].clone();
            self.routines[index].has_body = true;
            result_size = result.map_or(0, |ty| self.types[ty].size);
            self.scope().size = result_size;
            for Parameter { name, ty, is_reference } in parameters {
                self.declare_variable(name, ty, is_reference);
            }
            self.code.place(entry);
        } else {
            self.declare_unknown(heading.element());
        }
        self.nested(block.span(), |this| this.block(block));
        self.code.emit(Op::Return(result_size), heading.span());
        self.scopes.pop();
    }

    /// Declares the routine, or finds its `forward` declaration.
    fn heading(&mut self, heading: Heading<'a>, has_block: bool) -> Option<usize> {
        let (HeadingKind::Heading { keyword, name, parameters, result }, false) =
            (heading.kind(), self.doubts.touch(heading.span()))
        else {
            self.declare_unknown(heading.element());
            return None;
        };
        let is_bare = parameters.len() == 0 && result.is_none();
        let parameters: Vec<_> = parameters.flat_map(|section| self.parameters(section)).collect();
        let mut result = result.map(|name| self.type_named(name));
        let is_function = keyword.kind() == Token::Function;
        match self.scope().names.get(&key(name)).cloned() {
            Some(Entity::Routine(index)) if has_block && !self.routines[index].has_body => {
                let forward = &self.routines[index];
                let agrees = is_bare || self.is_signature_of(forward, &parameters, result);
                if !agrees || is_function != forward.result.is_some() {
                    self.error(name.span(), "this differs from the `forward` declaration");
                }
                return Some(index);
            }
            // The parameters may be in a `forward` declaration that is broken.
            Some(Entity::Unknown) if is_bare && self.doubts.exist() => return None,
            _ => {}
        }
        if is_function && result.is_none() {
            result = Some(self.error(name.span(), "a function needs a result type"));
        } else if !is_function && result.take().is_some() {
            self.error(name.span(), "a procedure has no result type");
        }
        let (level, entry) = (self.level(), self.code.label());
        self.declare(name, Entity::Routine(self.routines.len()));
        self.routines.push(Routine { name, parameters, result, level, entry, has_body: false });
        Some(self.routines.len() - 1)
    }

    fn parameters(&mut self, section: Parameters<'a>) -> Vec<Parameter<'a>> {
        let ParametersKind::Parameters { var, names, type_name } = section.kind() else {
            return Vec::new();
        };
        let ty = self.type_named(type_name);
        names.map(|name| Parameter { name, ty, is_reference: var.is_some() }).collect()
    }

    fn is_signature_of(
        &self,
        routine: &Routine<'_>,
        parameters: &[Parameter<'_>],
        result: Option<TypeId>,
    ) -> bool {
        let are_same = |(a, b): (&Parameter<'_>, &Parameter<'_>)| {
            (key(a.name), a.is_reference) == (key(b.name), b.is_reference)
                && self.types.are_same(a.ty, b.ty)
        };
        routine.parameters.len() == parameters.len()
            && routine.parameters.iter().zip(parameters).all(are_same)
            && routine.result.zip(result).is_none_or(|(a, b)| self.types.are_same(a, b))
    }

    /// Reports this scope's routines, from `first` on, that are still only declared `forward`.
    fn require_bodies(&mut self, first: usize) {
        for index in first..self.routines.len() {
            let Routine { name, level, has_body, .. } = self.routines[index];
            if level == self.level() && !has_body && !self.doubts.exist() {
                self.error(name.span(), format!("`{}` is never given a body", name.text()));
            }
        }
    }
}
