//! Where a string or a comment ends that is not as its pattern wants it.

use crate::lex::automaton::{DEAD, Lens};
use crate::lex::tokens::Fault;

/// Reads the broken token at `start` to its end, passing over what does not belong in it.
pub(crate) fn read(lens: &mut impl Lens, source: &str, start: usize) -> (Fault, usize) {
    let (mut state, mut body) = (lens.start(), DEAD);
    let mut first_bad = None;
    let mut quote = None;
    let mut after_quote = false;
    for (at, c) in source[start..].char_indices().map(|(i, c)| (start + i, c)) {
        let mut next = lens.step(state, c);
        let closes = Some(c) == quote && lens.body(state).is_some();
        if next == DEAD {
            let fault = Fault::Malformed(*first_bad.get_or_insert(at - usize::from(after_quote)));
            if after_quote || lens.accepted(state, &source[at..]).is_some() {
                return (fault, at);
            } else if closes {
                return (fault, at + 1);
            }
            next = match lens.step(body, c) {
                DEAD if matches!(c, '\n' | '\r') => {
                    let after_return = at > start + 1 && source[..at].ends_with('\r');
                    return (Fault::Unclosed, at - usize::from(after_return));
                }
                DEAD => body,
                next => next,
            };
        }
        (state, after_quote) = (next, closes);
        if lens.body(state).is_some() {
            if body == DEAD && matches!(c, '"' | '\'' | '`') {
                quote = Some(c);
            }
            body = state;
        }
    }
    let closed = first_bad.filter(|_| lens.accepted(state, "").is_some());
    (closed.map_or(Fault::Unclosed, Fault::Malformed), source.len())
}
