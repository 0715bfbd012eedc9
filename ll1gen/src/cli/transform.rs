//! `ll1gen transform`

use super::console::Console;
use super::{Outcome, load};
use crate::grammar::Grammar;
use crate::reading::Reading;

/// The equivalent LL(1) grammar.
pub(super) fn rewritten(
    console: &Console,
    mut reading: Reading,
    grammar: Grammar,
) -> Outcome<(Reading, Grammar)> {
    load::compile(console, &mut reading, grammar.clone())?;
    Ok((reading, grammar))
}
