//! Finds the end of a string or a comment that is unclosed or malformed, so that it is one error.

use crate::lex::automaton::{DEAD, DfaView};
use crate::lex::tokens::Fault;

/// Reads the broken token at `start` to its end, passing over what does not belong in it.
pub(crate) fn read(view: &mut impl DfaView, source: &str, start: usize) -> (Fault, usize) {
    let (mut state, mut body) = (view.start(), DEAD);
    let mut first_bad = None;
    let mut quote = None;
    let mut after_quote = false;
    for (at, c) in source[start..].char_indices().map(|(i, c)| (start + i, c)) {
        let mut next = view.step(state, c);
        let closes = Some(c) == quote && view.body(state).is_some();
        if next == DEAD {
            let fault = Fault::Malformed(*first_bad.get_or_insert(at - usize::from(after_quote)));
            if after_quote || view.accepted(state, &source[at..]).is_some() {
                return (fault, at);
            } else if closes {
                return (fault, at + 1);
            }
            next = match view.step(body, c) {
                DEAD if matches!(c, '\n' | '\r') => {
                    let after_return = at > start + 1 && source[..at].ends_with('\r');
                    return (Fault::Unclosed, at - usize::from(after_return));
                }
                DEAD => body,
                next => next,
            };
        }
        (state, after_quote) = (next, closes);
        if view.body(state).is_some() {
            if body == DEAD && matches!(c, '"' | '\'' | '`') {
                quote = Some(c);
            }
            body = state;
        }
    }
    let closed = first_bad.filter(|_| view.accepted(state, "").is_some());
    (closed.map_or(Fault::Unclosed, Fault::Malformed), source.len())
}
