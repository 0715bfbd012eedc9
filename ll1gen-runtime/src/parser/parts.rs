//! The parts of the runtime that only some parsers need.
//!
//! A parser reaches each part through a function pointer that is set here, in a constant. So the
//! linker leaves out every part that the generated code does not ask for.

use super::input::Scanning;
use crate::engine::Chooser;
use crate::recovery::{Recovery, Strategy};

/// Which optional parts of the runtime a parser uses.
#[derive(Clone, Copy)]
pub struct Parts {
    pub(super) scanning: Option<&'static Scanning>,
    pub(super) chooser: Option<Chooser>,
    pub(super) strategy: Strategy,
}

impl Parts {
    /// For a parser that was generated before parsers named their parts, and for the interpreter.
    pub(super) const ALL: Parts = Parts::new(Recovery::Repair).with_scanner().with_chooser();

    /// For a plain LL(1) parser that recovers in this way, unless its caller chooses another.
    pub const fn new(recovery: Recovery) -> Parts {
        Parts { scanning: None, chooser: None, strategy: Strategy::for_ll1(recovery) }
    }

    /// Adds what a lexer with modes, layout or contexts needs.
    pub const fn with_scanner(self) -> Parts {
        Parts { scanning: Some(&Scanning::PART), ..self }
    }

    /// Adds what panic mode needs, unless the kind of the current token decides every choice.
    pub const fn with_chooser(self) -> Parts {
        let chooser: Chooser =
            |engine, recogniser, place, callers| engine.chooses_with(recogniser, place, callers);
        Parts { chooser: Some(chooser), strategy: Strategy::of(self.strategy.mode), ..self }
    }
}
