//! The textbook's analysis of the grammar as written: sets, the LL(1) table and its conflicts.
//!
//! All of it works on any grammar, also one that `lint` refuses.

mod bnf;
mod conflict;
mod context;
mod lint;
mod sets;
mod shortest;
mod table;
mod why;

pub(crate) use crate::grammar::graph;
pub(crate) use bnf::Row;
pub(crate) use bnf::{Bnf, Element, Position, Production, RowId};
pub(crate) use conflict::{Conflict, ConflictKind};
pub(crate) use context::Contexts;
pub(crate) use lint::lint;
pub(crate) use sets::Sets;
pub(crate) use shortest::Shortest;
pub(crate) use table::{conflicts, is_greedy, is_ll1};
pub(crate) use why::{Fact, Link, Reason};

#[cfg(test)]
mod tests;
