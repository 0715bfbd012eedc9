//! Finds the errors of an input, and repairs them. This runs only after a pass has met an error.
//!
//! Take the JSON text `[1 2, 3]`. The recogniser stops at `2`. Repair tries small edits there and a
//! few tokens earlier: insert `,`, insert `]`, remove `2`, remove `1`. After each it parses on.
//! Inserting `]` fails again at once, while the other three reach the end. Of those, the comma is
//! the likeliest, as people often leave one out and this input has one between its other numbers.
//! So the error is "missing `,`", and a second pass builds the tree with that token put in.
//!
//! This is near the repair of Burke and Fisher, which also goes back a few tokens and judges an
//! edit by how far the parse then gets. In place of their fixed order of preference, edits have
//! odds, as in a noisy channel: how often people make that *slip*, times how well the result fits
//! an n-gram model of the same input.
//!
//! The loop is in `repairing`. It keeps the `main_parse`, and hands the `window` of tokens round
//! each error to the `search`. That takes `candidates`, weighs them by `likelihood` and
//! `parse_check`, and `message` words the best. The `ceiling` on their odds rules out most large
//! edits before they are made. Where no edit fits, `resume` finds a later place to go on. Without
//! repair the errors come from `panic`, or from `ll1` for a plain grammar.
//!
//! Most programs hold this code and seldom run it, so helpers that many places call are not inlined.

mod candidates;
mod cascade;
mod ceiling;
mod conventions;
mod expected;
mod gaps;
mod history;
mod lexing;
mod likelihood;
mod ll1;
mod main_parse;
mod message;
mod nesting;
mod ngrams;
mod panic;
mod parse_check;
mod reader;
mod repair;
mod repairing;
mod resume;
mod search;
mod spelling;
mod token;
mod tuning;
mod window;

use alloc::vec::Vec;
use core::cell::RefCell;

use crate::engine::{Chooser, Session, Setup};
use crate::error::Report;
use crate::lex::tokens::{Lexeme, Tokens};
use crate::recogniser::Recogniser;
use crate::tree::Change;
pub(crate) use gaps::Gaps;
pub(crate) use lexing::ScannedText;
use lexing::{Lex, TokenList, TokenSource};
use reader::Reader;
use token::Token;

/// What a parser does at a syntax error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Makes the small edit after which the input parses best, and panics only where none fits.
    #[default]
    Repair,
    /// Skips to a token that one of the enclosing rules can use.
    Panic,
    /// Reports the first error, and marks the rest of the input as skipped.
    None,
}

/// A mode of recovery, with its code.
#[derive(Clone, Copy)]
pub(crate) struct Strategy {
    pub mode: Recovery,
    pub diagnose: for<'t> fn(&Input<'_, 't>, &mut Session<'t>) -> Diagnosis,
}

impl Strategy {
    /// Where `mode` is a constant, the code of the other modes is not linked.
    #[inline]
    pub const fn of(mode: Recovery) -> Strategy {
        let diagnose = match mode {
            Recovery::Repair => repairing::diagnose,
            Recovery::Panic => panic::all_errors,
            Recovery::None => panic::first_error,
        };
        Strategy { mode, diagnose }
    }

    /// Like `of`, for tables in which the kind of the current token decides every choice.
    pub const fn for_ll1(mode: Recovery) -> Strategy {
        match mode {
            Recovery::Repair => Strategy::of(mode),
            Recovery::Panic | Recovery::None => Strategy { mode, diagnose: ll1::diagnose },
        }
    }
}

/// A task that takes the tokens of a text one at a time.
pub(crate) type RelexTask<'a> = &'a mut dyn FnMut(&dyn TokenSource);

/// How text can be lexed again after an edit.
#[derive(Clone, Copy)]
pub(crate) enum Relexer<'a> {
    /// It cannot, as the tokens are from the user's own lexer.
    None,
    Plain(Lex<'a>),
    /// Runs a task with a scanner of the source, which asks the recogniser for its contexts.
    Scanning(&'a dyn Fn(&RefCell<Recogniser<'_>>, RelexTask)),
}

/// An input that has an error, and the parser that found it.
pub(crate) struct Input<'a, 't> {
    pub source: &'a str,
    /// The tokens of the first pass.
    pub tokens: &'a Tokens,
    /// The offset at which a pass exceeded a limit. Nothing is reported or changed from there on.
    pub end: Option<usize>,
    pub setup: Setup<'t>,
    pub relexer: Relexer<'a>,
    /// There is one if the tables have an `Op::Choose`.
    pub chooser: Option<Chooser>,
    /// There is one if white space can matter to the rules.
    pub gaps: Option<&'static Gaps>,
}

impl<'a> Input<'a, '_> {
    /// The tokens of the first pass.
    fn token_list(&self) -> TokenList<'a> {
        let (&Input { source, tokens, .. }, first_trivia) = (self, self.setup.tables.first_trivia);
        let lex = if let Relexer::Plain(lex) = self.relexer { Some(lex) } else { None };
        TokenList { source, tokens, first_trivia, lex }
    }

    /// Whether recovery must stop before an error at this token. If the reason is that the
    /// recogniser is full, it adds an error that says so.
    fn ends_at(&self, token: Token, reader: &Reader, reports: &mut Vec<Report>) -> bool {
        if self.end.is_some_and(|end| token.start() >= end) {
            return true;
        }
        let (is_full, found) =
            (reader.recogniser.borrow().is_full(), Some((token.kind, token.span())));
        reports.extend(is_full.then(|| Report { found, ..Report::too_costly(token.span()) }));
        is_full
    }
}

#[derive(Default)]
pub(crate) struct Diagnosis {
    /// In source order.
    pub reports: Vec<Report>,
    /// As repaired, with those that were removed marked as skipped.
    pub tokens: Vec<Lexeme>,
    pub changes: Vec<Change>,
    /// The situations that the repairs have given to tokens, each after the index of its token.
    pub assumed: Vec<(u32, u16)>,
}
