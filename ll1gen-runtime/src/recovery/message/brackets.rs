//! The notes that point at the other end of a bracket.

use alloc::format;

use super::quoted;
use crate::error::Related;
use crate::lex::tokens::END;
use crate::recovery::nesting::Bracket;
use crate::recovery::reader::{Reader, Step};
use crate::recovery::repair::Repair;
use crate::recovery::token::Origin;

/// The opener that the repair's first closer closes.
pub(super) fn unclosed(reader: &Reader, repair: &Repair) -> Option<Related> {
    let mut state = repair.from.before;
    for &token in &repair.meant {
        let bracket = state.bracket;
        reader.take(&mut state, token);
        if state.bracket.depth < bracket.depth {
            return not_closed(reader, &bracket);
        }
    }
    None
}

/// A note on the innermost opener, if its closer could have come at the error, and the input or an
/// outer bracket ends there.
pub(super) fn cut_short(reader: &Reader, Step { before, token }: &Step) -> Option<Related> {
    let closer = reader.recogniser.borrow_mut().pending_closers(before.config).first?;
    let ends_outer =
        token.kind == END || token.kind != closer && reader.tables.is_closer(token.kind);
    let could_end = reader.expected(before.config).allows(closer);
    not_closed(reader, &before.bracket).filter(|_| ends_outer && could_end)
}

fn not_closed(reader: &Reader, bracket: &Bracket) -> Option<Related> {
    let opener = bracket.unclosed_inner.unwrap_or(bracket.opener);
    let reason =
        if bracket.unclosed_inner.is_some() { ", to judge by the indentation" } else { "" };
    let message = format!("this {} is not closed{reason}", quoted(reader.text(opener)));
    // An opener that a repair made up is not in the text.
    (opener.origin == Origin::Written).then(|| Related { span: opener.span(), message })
}

/// The earlier closer that seems to be the one without an opener.
pub(super) fn unopened(reader: &Reader, bracket: &Bracket) -> Option<Related> {
    let closer = bracket.early_closer?;
    let text = quoted(reader.text(closer));
    let message = format!("this {text} has no opener of its own, to judge by the indentation");
    Some(Related { span: closer.span(), message })
}
