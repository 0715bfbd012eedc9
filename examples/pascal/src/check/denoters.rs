//! Constants, and the types that declarations spell out.

use std::collections::HashMap;

use super::scope::Entity;
use super::{Checker, SyntaxToken, key};
use crate::code::MAX_CELLS;
use crate::syntax::Token;
use crate::syntax::ast::{Constant, ConstantKind, Denoter, DenoterKind, Group, GroupKind};
use crate::types::{CHAR, Form, INTEGER, TypeId, UNKNOWN};

impl<'a> Checker<'a> {
    /// Its type and its cells.
    pub(super) fn constant(&mut self, constant: Constant<'a>) -> Option<(TypeId, Vec<i32>)> {
        let (sign, value) = match constant.kind() {
            ConstantKind::Number { sign, value } => (sign, value),
            ConstantKind::String { string } => return Some(self.string(string)),
            ConstantKind::Damaged { .. } => return None,
        };
        let (ty, cells) = if value.kind() == Token::Integer {
            (INTEGER, vec![self.integer(value)?])
        } else if let Entity::Constant(ty, cells) = self.look_up(value) {
            (ty, cells)
        } else {
            self.misused(value, "a constant");
            return None;
        };
        match sign.map(|sign| sign.kind()) {
            Some(_) if ty != INTEGER => {
                self.expect(value.span(), INTEGER, ty);
                None
            }
            Some(Token::Minus) => Some((ty, vec![-cells[0]])),
            _ => Some((ty, cells)),
        }
    }

    pub(super) fn integer(&mut self, digits: SyntaxToken<'_>) -> Option<i32> {
        let value = digits.text().parse();
        value.map_err(|_| self.error(digits.span(), "integer overflow: this exceeds `maxint`")).ok()
    }

    pub(super) fn string(&mut self, quoted: SyntaxToken<'_>) -> (TypeId, Vec<i32>) {
        let text = quoted.text()[1..quoted.text().len() - 1].replace("''", "'");
        let ty = if text.len() == 1 { CHAR } else { self.types.string(text.len()) };
        (ty, text.bytes().map(i32::from).collect())
    }

    /// The value of a constant that must be of an ordinal type, and of `expected` if that is known.
    pub(super) fn ordinal(
        &mut self,
        constant: Constant<'a>,
        expected: TypeId,
    ) -> Option<(TypeId, i32)> {
        let (ty, cells) = self.constant(constant)?;
        let ty = self.expect_ordinal(constant.span(), ty);
        self.expect(constant.span(), expected, ty);
        (ty != UNKNOWN && self.types.are_compatible(expected, ty)).then(|| (ty, cells[0]))
    }

    pub(super) fn type_named(&mut self, name: SyntaxToken<'_>) -> TypeId {
        match self.look_up(name) {
            Entity::Type(ty) => ty,
            _ => self.misused(name, "a type"),
        }
    }

    /// Messages call a new type by its `name`, or else by the start of its text.
    pub(super) fn denoter(&mut self, denoter: Denoter<'a>, name: Option<&str>) -> TypeId {
        let start = || denoter.text().chars().take_while(|c| !c.is_control()).take(40).collect();
        let name: String = name.map_or_else(start, String::from);
        let ty = self.nested(denoter.span(), |this| this.new_type(denoter, &name)).flatten();
        match ty {
            Some(ty) if self.types[ty].size <= MAX_CELLS => ty,
            Some(_) => self.error(
                denoter.span(),
                format!("this type is too large: it has more than {MAX_CELLS} cells"),
            ),
            None => UNKNOWN,
        }
    }

    fn new_type(&mut self, denoter: Denoter<'a>, name: &str) -> Option<TypeId> {
        match denoter.kind_lossy() {
            DenoterKind::Record { groups, .. } => {
                let is_complete = !self.doubts.touch(denoter.span());
                Some(self.record(name, groups, is_complete))
            }
            DenoterKind::Damaged { .. } => None,
            _ if self.doubts.touch(denoter.span()) => {
                self.declare_unknown(denoter.element());
                None
            }
            DenoterKind::Named { name } => Some(self.type_named(name)),
            DenoterKind::Subrange { low, high } => {
                let (host, low) = self.ordinal(low, UNKNOWN)?;
                let (_, high) = self.ordinal(high, host)?;
                if low > high {
                    return Some(self.error(denoter.span(), "this range is empty"));
                }
                Some(self.types.ordinal(name, Some(host), low..=high))
            }
            DenoterKind::Enumeration { names } => {
                let ty = self.types.ordinal(name, None, 0..=names.len() as i32 - 1);
                for (name, value) in names.zip(0..) {
                    self.declare(name, Entity::Constant(ty, vec![value]));
                }
                Some(ty)
            }
            DenoterKind::Array { indices, element, .. } => {
                let index = |index: Denoter<'a>| {
                    let ty = self.denoter(index, None);
                    self.expect_ordinal(index.span(), ty)
                };
                let indices: Vec<_> = indices.map(index).collect();
                let element = self.denoter(element, None);
                indices.into_iter().try_rfold(element, |element, index| {
                    let range = self.types.range(index)?;
                    let length = range.end().abs_diff(*range.start()) as usize + 1;
                    // Elements without cells count too, so that an index always fits a cell.
                    let size = length.saturating_mul(self.types[element].size.max(1));
                    Some(self.types.add(name, size, Form::Array { index, element }))
                })
            }
        }
    }

    fn record(
        &mut self,
        name: &str,
        groups: impl Iterator<Item = Group<'a>>,
        is_complete: bool,
    ) -> TypeId {
        let (mut fields, mut size) = (HashMap::new(), 0);
        for group in groups {
            let GroupKind::Group { names, denoter } = group.kind() else { continue };
            let ty = self.denoter(denoter, None);
            for name in names {
                if fields.insert(key(name), (size, ty)).is_some() {
                    self.error(name.span(), format!("`{}` is already a field", name.text()));
                }
                size += self.types[ty].size;
            }
        }
        self.types.add(name, size, Form::Record { fields, is_complete })
    }
}
