//! The recogniser, as the parts of recovery share it.

use core::cell::RefCell;

use super::input::Input;
use crate::lex::tokens::{Lexeme, is_spaced};
use crate::recogniser::{Recogniser, Route, Scout, Sight};

#[derive(Clone, Copy)]
pub(super) struct Scouts<'a, 't> {
    pub input: Input<'a>,
    pub recogniser: &'a RefCell<Recogniser<'t>>,
}

impl Scouts<'_, '_> {
    /// A token of the input, whose `start` is its index there.
    pub fn sight(self, token: Lexeme) -> Sight {
        let Input { tokens, tables, .. } = self.input;
        Sight::of(token.kind).spaced(is_spaced(tokens, token.start as usize, tables.first_trivia))
    }

    pub fn take(self, scout: Scout, sight: Sight) -> Option<Scout> {
        self.recogniser.borrow_mut().take(scout, sight)
    }

    /// Takes a token of the input.
    pub fn read(self, scout: Scout, token: Lexeme) -> Option<Scout> {
        self.take(scout, self.sight(token))
    }

    pub fn depth(self, scout: Scout) -> usize {
        self.recogniser.borrow().depth(scout)
    }

    pub fn route(self, scout: Scout, sight: Sight) -> Route {
        self.recogniser.borrow_mut().route(scout, sight)
    }
}
