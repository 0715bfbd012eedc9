//! The types of a program. Every value is a row of integer cells.

use std::collections::HashMap;
use std::ops::{Index, RangeInclusive};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TypeId(usize);

/// The type of whatever has an error. It fits everywhere, so that one error causes no other.
pub const UNKNOWN: TypeId = TypeId(0);
pub const INTEGER: TypeId = TypeId(1);
pub const BOOLEAN: TypeId = TypeId(2);
pub const CHAR: TypeId = TypeId(3);

pub struct Type {
    pub name: String,
    pub size: usize,
    pub form: Form,
}

pub enum Form {
    Unknown,
    /// A subrange has the host of its bounds; any other ordinal type is its own.
    Ordinal {
        host: TypeId,
        range: RangeInclusive<i32>,
    },
    Array {
        index: TypeId,
        element: TypeId,
    },
    /// The offset and type of each field. After a syntax error there may be others.
    Record {
        fields: HashMap<String, (usize, TypeId)>,
        is_complete: bool,
    },
}

pub struct Types(Vec<Type>);

impl Types {
    pub fn new() -> Types {
        let mut types = Types(Vec::new());
        types.add("unknown", 0, Form::Unknown);
        types.ordinal("integer", None, i32::MIN..=i32::MAX);
        types.ordinal("boolean", None, 0..=1);
        types.ordinal("char", None, 0..=255);
        types
    }

    pub fn add(&mut self, name: &str, size: usize, form: Form) -> TypeId {
        self.0.push(Type { name: name.to_owned(), size, form });
        TypeId(self.0.len() - 1)
    }

    pub fn ordinal(
        &mut self,
        name: &str,
        host: Option<TypeId>,
        range: RangeInclusive<i32>,
    ) -> TypeId {
        let host = host.unwrap_or(TypeId(self.0.len()));
        self.add(name, 1, Form::Ordinal { host, range })
    }

    /// The type of a string literal.
    pub fn string(&mut self, length: usize) -> TypeId {
        let index = self.ordinal("integer", Some(INTEGER), 1..=length as i32);
        let name = format!("packed array [1..{length}] of char");
        self.add(&name, length, Form::Array { index, element: CHAR })
    }

    pub fn host(&self, id: TypeId) -> TypeId {
        if let Form::Ordinal { host, .. } = self[id].form { host } else { id }
    }

    /// The values of an ordinal type.
    pub fn range(&self, id: TypeId) -> Option<RangeInclusive<i32>> {
        if let Form::Ordinal { range, .. } = &self[id].form { Some(range.clone()) } else { None }
    }

    pub fn is_string(&self, id: TypeId) -> bool {
        matches!(self[id].form, Form::Array { element: CHAR, .. })
    }

    /// Whether a variable of one type can be used as a variable of the other.
    pub fn are_same(&self, mut a: TypeId, mut b: TypeId) -> bool {
        let are_alike = |a, b| self.host(a) == self.host(b) && self.range(a) == self.range(b);
        while let (&Form::Array { index: i, element: x }, &Form::Array { index: j, element: y }) =
            (&self[a].form, &self[b].form)
            && are_alike(i, j)
        {
            (a, b) = (x, y);
        }
        a == UNKNOWN || b == UNKNOWN || are_alike(a, b)
    }

    /// Whether values of the two can be compared with and assigned to each other.
    pub fn are_compatible(&self, a: TypeId, b: TypeId) -> bool {
        self.are_same(self.host(a), self.host(b))
            || self.is_string(a) && self.is_string(b) && self[a].size == self[b].size
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.0[id.0]
    }
}
