//! Recovery where the trivia between two tokens matters, as it does to conditions and to `%tight`.
//!
//! With `end = ";" | @new_line`, the input `a b` has a token that would be right after a line break.
//! So an edit may change a gap as well as a token, and a message may ask for one.

use super::candidates::MoreCandidates;
use super::main_parse::{Assume, MainParse};
use super::message::{self, OtherReport};
use super::reader::{Reader, Situate};
use super::token::Token;
use crate::recogniser::Configuration;
use crate::tables::situation::LAST;

/// The ways into that code. They are pointers, so that other parsers do not link it.
pub(crate) struct Gaps {
    pub(super) candidates: MoreCandidates,
    pub(super) report: OtherReport,
    pub(super) situated: Situate,
    pub(super) assume: Assume,
}

impl Gaps {
    pub const PART: Gaps = Gaps {
        candidates: |all, back| all.gaps(back),
        report: message::gaps::report,
        situated,
        assume,
    };
}

fn situated(reader: &Reader, mut token: Token, from: usize) -> Token {
    if let Some(conditions) = reader.extensions.conditions {
        let bytes = reader.source.as_bytes();
        token.situation = conditions.situation(&bytes[from..token.start()], &bytes[token.span()]);
    }
    token
}

fn assume(main: &mut MainParse, config: Configuration, token: Token) {
    let index = main.tokens.list.len() as u32 - 1;
    while main.assumed.pop_if(|assumed| assumed.0 >= index).is_some() {}
    main.assumed.push((index, token.lookahead().with(config.situation() & !LAST).situation()));
}
