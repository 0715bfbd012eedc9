//! The textbook's analysis of the grammar as written: nullable, First, Follow, the LL(1) table and
//! its conflicts.
//!
//! The analysis works on any grammar, even one that `lint` refuses, so that the views can help to
//! mend it.

mod bnf;
mod conflict;
mod context;
mod lint;
mod sets;
mod setting;
mod shortest;
mod situations;
mod table;
mod why;

pub(crate) use crate::grammar::graph;
pub(crate) use bnf::Row;
pub(crate) use bnf::{Bnf, Element, Position, Production, RowId};
pub(crate) use conflict::{Conflict, ConflictKind};
pub(crate) use context::Contexts;
pub(crate) use lint::lint;
pub(crate) use sets::{Outlook, Refined, Sets};
#[cfg(feature = "cli")]
pub(crate) use setting::holds;
pub(crate) use setting::{Gap, Setting, settings};
pub(crate) use shortest::Shortest;
pub(crate) use situations::{Lasts, Situations, Terminals, last_after};
pub(crate) use table::{conflicts, is_greedy, is_ll1};
pub(crate) use why::{Fact, Link, Reason};

#[cfg(test)]
mod tests;
