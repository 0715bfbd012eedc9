//! What names stand for.

use std::collections::HashMap;

use super::calls::{FUNCTIONS, Function, PROCEDURES, Procedure};
use super::{Checker, SyntaxToken, key};
use crate::code::{Label, MAX_CELLS};
use crate::syntax::{Element, Token};
use crate::types::{BOOLEAN, CHAR, INTEGER, TypeId};

#[derive(Clone)]
pub enum Entity {
    /// Something with an error, which has been reported.
    Unknown,
    Constant(TypeId, Vec<i32>),
    Type(TypeId),
    Variable(Variable),
    /// An index into `Checker::routines`.
    Routine(usize),
    Procedure(Procedure),
    Function(Function),
    File,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub ty: TypeId,
    /// The index of its scope.
    pub level: usize,
    pub offset: usize,
    /// A `var` parameter: its cell holds an address.
    pub is_reference: bool,
}

#[derive(Clone)]
pub struct Routine<'a> {
    pub name: SyntaxToken<'a>,
    pub parameters: Vec<Parameter<'a>>,
    pub result: Option<TypeId>,
    /// The index of the scope that it is declared in.
    pub level: usize,
    pub entry: Label,
    pub has_body: bool,
}

#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    pub name: SyntaxToken<'a>,
    pub ty: TypeId,
    pub is_reference: bool,
}

#[derive(Default)]
pub struct Scope {
    pub names: HashMap<String, Entity>,
    /// The cells of its frame.
    pub size: usize,
    pub routine: Option<usize>,
    /// The variables of the `for` loops that are being checked.
    pub counters: Vec<String>,
}

impl Scope {
    pub fn standard() -> Scope {
        let others = [
            ("integer", Entity::Type(INTEGER)),
            ("boolean", Entity::Type(BOOLEAN)),
            ("char", Entity::Type(CHAR)),
            ("false", Entity::Constant(BOOLEAN, vec![0])),
            ("true", Entity::Constant(BOOLEAN, vec![1])),
            ("maxint", Entity::Constant(INTEGER, vec![i32::MAX])),
            ("input", Entity::File),
            ("output", Entity::File),
        ];
        let procedures = PROCEDURES.map(|(name, which)| (name, Entity::Procedure(which)));
        let functions = FUNCTIONS.map(|(name, which)| (name, Entity::Function(which)));
        let all = others.into_iter().chain(procedures).chain(functions);
        let names = all.map(|(name, entity)| (name.to_owned(), entity)).collect();
        Scope { names, ..Scope::default() }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn level(&self) -> usize {
        self.scopes.len() - 1
    }

    pub(super) fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the program has a scope")
    }

    pub(super) fn find(&self, name: SyntaxToken<'_>) -> Option<&Entity> {
        let key = key(name);
        self.scopes.iter().rev().find_map(|scope| scope.names.get(&key))
    }

    /// Reports an unknown name, once in a scope.
    pub(super) fn look_up(&mut self, name: SyntaxToken<'_>) -> Entity {
        self.find(name).cloned().unwrap_or_else(|| {
            if !self.doubts.excuse(name) {
                self.error(name.span(), format!("`{}` is not declared", name.text()));
            }
            self.scope().names.insert(key(name), Entity::Unknown);
            Entity::Unknown
        })
    }

    /// Reports that a name stands for the wrong sort of thing, unless it is unknown.
    pub(super) fn misused(&mut self, name: SyntaxToken<'_>, expected: &str) -> TypeId {
        match self.look_up(name) {
            Entity::Unknown => crate::types::UNKNOWN,
            _ => self.error(name.span(), format!("`{}` is not {expected}", name.text())),
        }
    }

    pub(super) fn declare(&mut self, name: SyntaxToken<'_>, mut entity: Entity) {
        if !matches!(self.scope().names.get(&key(name)), None | Some(Entity::Unknown)) {
            self.error(name.span(), format!("`{}` is already declared", name.text()));
            entity = Entity::Unknown;
        }
        self.doubts.names.insert(key(name));
        self.scope().names.insert(key(name), entity);
    }

    pub(super) fn declare_variable(
        &mut self,
        name: SyntaxToken<'_>,
        ty: TypeId,
        is_reference: bool,
    ) {
        let (level, offset) = (self.level(), self.scope().size);
        let size = if is_reference { 1 } else { self.types[ty].size };
        if offset + size > MAX_CELLS {
            self.error(name.span(), format!("there is no room left for `{}`", name.text()));
        } else {
            self.scope().size += size;
        }
        self.declare(name, Entity::Variable(Variable { ty, level, offset, is_reference }));
    }

    /// Any name in a broken declaration may be one that it was meant to declare.
    pub(super) fn declare_unknown(&mut self, declaration: Element<'_>) {
        self.doubts.note_broken_declaration(declaration.span());
        let inside = declaration.as_node().into_iter().flat_map(|node| node.tokens());
        for name in inside.chain(declaration.as_token()).filter(|word| word.kind() == Token::Name) {
            if !matches!(self.find(name), Some(Entity::Type(_))) {
                self.doubts.names.insert(key(name));
                self.scope().names.entry(key(name)).or_insert(Entity::Unknown);
            }
        }
    }
}
