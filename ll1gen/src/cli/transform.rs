//! `ll1gen transform`

use super::Outcome;
use super::console::Console;
use crate::compiled::Compiled;
use crate::grammar::Grammar;
use crate::reading::Reading;

/// The equivalent LL(1) grammar; `None` if it is LL(1) as written.
pub(super) fn rewritten(
    _console: &Console,
    _reading: &Reading,
    _compiled: &Compiled,
) -> Outcome<Option<(Reading, Grammar)>> {
    Ok(None)
}
