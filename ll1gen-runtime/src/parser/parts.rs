//! The parts of the runtime that only some parsers need.
//!
//! A parser reaches each part through a function pointer that is set here, in a constant. So the
//! linker leaves out every part that the generated code does not ask for.

use super::input::Scanning;
use super::retry::{self, Retrying};
use super::situations::Conditional;
use super::{Descend, WALK};
use crate::engine::Chooser;
use crate::recovery::{Recovery, Strategy};

/// Which optional parts of the runtime a parser uses.
#[derive(Clone, Copy)]
pub struct Parts {
    pub(super) scanning: Option<&'static Scanning>,
    pub(super) chooser: Option<Chooser>,
    pub(super) conditional: Option<&'static Conditional>,
    pub(super) strategy: Strategy,
    /// How many levels of nesting the rule functions are sure to have the stack for, and what runs
    /// in their place beyond that.
    pub(super) walker: Option<(u32, Descend)>,
    pub(super) retrying: Option<Retrying>,
}

impl Parts {
    /// For a parser that was generated before parsers named their parts, and for the interpreter.
    pub(super) const ALL: Parts =
        Parts::new(Recovery::Repair).with_scanner().with_chooser().with_conditions();

    /// For a plain LL(1) parser that recovers in this way, unless its caller chooses another.
    pub const fn new(recovery: Recovery) -> Parts {
        Parts {
            scanning: None,
            chooser: None,
            conditional: None,
            walker: None,
            retrying: None,
            strategy: Strategy::for_ll1(recovery),
        }
    }

    /// Adds what a lexer with modes, layout or contexts needs.
    pub const fn with_scanner(self) -> Parts {
        Parts { scanning: Some(&Scanning::PART), ..self }
    }

    /// Adds what conditions need, and the repairs of white space for them and for `%tight`.
    pub const fn with_conditions(self) -> Parts {
        Parts { conditional: Some(&Conditional::PART), ..self }
    }

    /// Adds the table-driven parser, for input of more levels than are sure to fit the stack.
    pub const fn with_walker(self, safe_levels: u32) -> Parts {
        Parts { walker: Some((safe_levels, WALK)), retrying: Some(retry::pass), ..self }
    }

    /// Adds what panic mode needs, unless the kind of the current token decides every choice.
    pub const fn with_chooser(self) -> Parts {
        let chooser: Chooser =
            |engine, recogniser, place, callers| engine.chooses_with(recogniser, place, callers);
        Parts {
            chooser: Some(chooser),
            retrying: Some(retry::pass),
            strategy: Strategy::of(self.strategy.mode),
            ..self
        }
    }
}
