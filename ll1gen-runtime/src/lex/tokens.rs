//! The token array that a lexer fills.

use alloc::vec::Vec;
use core::ops::Range;

use crate::lex::scan::Match;

/// The kind of the token that ends every input.
pub(crate) const END: u16 = 0;
/// The kind of text that is no token.
pub(crate) const INVALID: u16 = 1;

/// In a token's kind: recovery passed over it. To the parser it then looks like trivia.
pub(crate) const SKIPPED: u16 = 1 << 15;

/// A token ends where the next one starts.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub(crate) struct Lexeme {
    pub start: u32,
    pub kind: u16,
}

const _: () = assert!(size_of::<Lexeme>() == 6);

/// What the conditions of a grammar can ask at one token.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Situated {
    /// Its [situation](crate::tables::situation).
    pub situation: u16,
    /// The kind of the token before it, trivia aside.
    pub last: u16,
}

/// Whether trivia stands right before the token with this index. A byte-order mark does not count.
pub(crate) fn is_spaced(tokens: &[Lexeme], index: usize, first_trivia: u16) -> bool {
    let before = tokens[..index].iter().rposition(|token| token.kind < SKIPPED);
    before.is_some_and(|at| tokens[at].kind >= first_trivia + u16::from(at == 0))
}

/// What is wrong with text that began as a token of some kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The line or the input ends before the token does.
    Unclosed,
    /// The token cannot hold the character at this byte offset.
    Malformed(usize),
    /// The line is indented less than the one before, but like none that encloses it. The token
    /// is empty.
    Misindented,
}

/// An invalid token that began like a valid one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Broken {
    pub start: u32,
    pub attempted: u16,
    pub fault: Fault,
}

/// The tokens of one input, trivia included, in order and without gaps.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    pub(crate) list: Vec<Lexeme>,
    /// Sorted by `start`.
    pub(crate) broken: Vec<Broken>,
    pub(crate) source_len: usize,
}

impl Tokens {
    /// Adds a token that runs from `start` to the start of the next.
    #[inline]
    pub(crate) fn push(&mut self, kind: u16, start: usize) {
        if self.list.len() == self.list.capacity() {
            grow(&mut self.list, start, self.source_len);
        }
        self.list.push(Lexeme { start: start as u32, kind });
    }

    /// Adds the tokens that `next` finds from `from` on, and returns the offset after them.
    pub(crate) fn fill(
        &mut self,
        text: &[u8],
        from: usize,
        next: impl Fn(&[u8]) -> Match<'_> + Copy,
    ) -> usize {
        /// Slots are cleared in batches, as overwriting them is quicker than pushing one by one.
        const BATCH: usize = 128;
        let mut at = from;
        while at < text.len() {
            let len = self.list.len();
            if len == self.list.capacity() {
                grow(&mut self.list, at, text.len());
            }
            let room = BATCH.min(self.list.capacity() - len).min(text.len() - at);
            self.list.resize(len + room, Lexeme { start: 0, kind: END });
            let unused;
            (at, unused) = overwrite(&mut self.list[len..], text, at, next);
            if unused > 0 {
                self.list.truncate(len + room - unused);
                break;
            }
        }
        at
    }

    /// Adds text that begins no token. A run of such text is one invalid token.
    #[cold]
    pub(crate) fn push_invalid(&mut self, start: usize) {
        let continues = self.list.last().is_some_and(|last| {
            last.kind == INVALID && self.broken.last().is_none_or(|b| b.start != { last.start })
        });
        if !continues {
            self.push(INVALID, start);
        }
    }

    /// Keeps only the first `len` tokens.
    pub(crate) fn truncate(&mut self, len: usize) {
        if let Some(&Lexeme { start, .. }) = self.list.get(len) {
            self.broken.truncate(self.broken.partition_point(|broken| broken.start < start));
            self.list.truncate(len);
        }
    }

    /// Whether trivia stands before the last token.
    #[inline]
    pub(crate) fn is_last_spaced(&self, first_trivia: u16) -> bool {
        matches!(self.list[..], [.., before, _] if before.kind >= first_trivia)
    }

    #[inline]
    pub(crate) fn last_start(&self) -> usize {
        self.list.last().map_or(0, |last| last.start as usize)
    }

    /// The kind and the bytes of each token.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (u16, Range<usize>)> {
        let ends = self.iter().skip(1).map(|(_, start)| start).chain([self.source_len]);
        self.iter().zip(ends).map(|((kind, start), end)| (kind, start..end))
    }

    /// The kind and the start of each token.
    pub fn iter(&self) -> impl Iterator<Item = (u16, usize)> {
        self.list.iter().map(|lexeme| (lexeme.kind, lexeme.start as usize))
    }

    /// What is wrong with the invalid token at `start`, and the kind of token that it began as.
    pub fn fault(&self, start: usize) -> Option<(u16, Fault)> {
        let index =
            self.broken.binary_search_by_key(&start, |broken| broken.start as usize).ok()?;
        Some((self.broken[index].attempted, self.broken[index].fault))
    }

    /// Adds an invalid token that began as one of the kind `attempted`.
    #[cold]
    pub(crate) fn push_broken(&mut self, attempted: u16, start: usize, fault: Fault) {
        self.broken.push(Broken { start: start as u32, attempted, fault });
        self.push(INVALID, start);
    }
}

/// The hot loop of a generated lexer, in a function of its own so that it has all the registers.
/// Returns the offset after the last token, and how many slots are left.
#[inline(never)]
fn overwrite(
    mut slots: &mut [Lexeme],
    text: &[u8],
    from: usize,
    next: impl Fn(&[u8]) -> Match<'_>,
) -> (usize, usize) {
    let mut rest = &text[from..];
    while let [slot, others @ ..] = slots {
        slot.start = (text.len() - rest.len()) as u32;
        let Some((kind, after)) = next(rest) else {
            return (text.len() - rest.len(), others.len() + 1);
        };
        (slot.kind, slots, rest) = (kind, others, after);
    }
    (text.len() - rest.len(), 0)
}

/// Makes room for as many items as the whole input will need if it goes on as it began.
/// Doubling would waste up to half of the memory; the lower bound keeps growth geometric.
#[cold]
#[inline(never)]
pub(crate) fn grow<T>(items: &mut Vec<T>, done: usize, total: usize) {
    let len = items.len() as u64;
    let remaining = total.saturating_sub(done) as u64;
    let projected = len * remaining / done.max(1) as u64;
    // `clamp` would link the code that prints its bounds.
    let wanted = (projected + (len + projected) / 32).min(len * 32).max(len / 8);
    items.reserve_exact(wanted as usize + 32);
}
