//! Keywords, which are looked up once a word has been scanned. That keeps them out of the
//! automaton, and so a name is one tight loop.

use crate::lex::scan::{CASE, each};

const SLOTS: usize = 4096;
const EMPTY: u16 = u16::MAX;

/// One spelling of a keyword.
#[derive(Clone, Copy, Debug)]
pub struct Keyword<'a> {
    text: &'a str,
    any_case: bool,
    kind: u16,
    /// The case bit of each letter, among the first eight bytes, that may be of either case.
    case: u64,
    /// The first eight bytes, padded with zeros, with the bits of `case` set.
    head: u64,
}

impl<'a> Keyword<'a> {
    /// A keyword that matches only `text`.
    pub const fn exact(text: &'a str, kind: u16) -> Keyword<'a> {
        Keyword::new(text, false, kind)
    }

    /// A keyword whose ASCII letters may be of either case.
    pub const fn any_case(text: &'a str, kind: u16) -> Keyword<'a> {
        Keyword::new(text, true, kind)
    }

    const fn new(text: &'a str, any_case: bool, kind: u16) -> Keyword<'a> {
        let bytes = text.as_bytes();
        let (mut case, mut i) = (0, 0);
        while i < bytes.len() && i < 8 {
            if any_case && bytes[i].is_ascii_alphabetic() {
                case |= (CASE as u64) << (8 * i);
            }
            i += 1;
        }
        Keyword { text, any_case, kind, case, head: head(bytes) | case }
    }

    /// Compares what follows the head, given that `start` is long enough.
    #[inline(always)]
    fn has_tail_of(&self, start: &[u8]) -> bool {
        let same = |(a, b): (&u8, &u8)| a == b || self.any_case && a.eq_ignore_ascii_case(b);
        self.text.len() <= 8 || self.text.as_bytes()[8..].iter().zip(&start[8..]).all(same)
    }
}

/// A hash table of keywords.
#[derive(Debug)]
pub struct Keywords<'a> {
    list: &'a [Keyword<'a>],
    /// The length of the longest keyword.
    pub(crate) max_len: usize,
    /// Indices into `list`, probed linearly. So few are taken that most names meet an empty one.
    slots: [u16; SLOTS],
}

impl<'a> Keywords<'a> {
    /// How many keywords a table can hold.
    pub const CAPACITY: usize = SLOTS / 2;

    /// Of two keywords that match the same text, the earlier in `list` wins.
    pub const fn new(list: &'a [Keyword<'a>]) -> Keywords<'a> {
        assert!(list.len() <= Self::CAPACITY);
        let (mut slots, mut max_len, mut i) = ([EMPTY; SLOTS], 0, 0);
        while i < list.len() {
            let mut slot = hash(list[i].head);
            while slots[slot] != EMPTY {
                slot = (slot + 1) % SLOTS;
            }
            slots[slot] = i as u16;
            if list[i].text.len() > max_len {
                max_len = list[i].text.len();
            }
            i += 1;
        }
        Keywords { list, max_len, slots }
    }

    /// The kind of the keyword that begins `start` and ends where its suffix `rest` begins.
    #[inline(always)]
    pub fn find(&self, start: &[u8], rest: &[u8]) -> Option<u16> {
        let len = start.len() - rest.len();
        let head = head(start) & MASKS[len.min(8)];
        let mut slot = hash(head);
        loop {
            let keyword = self.list.get(usize::from(self.slots[slot]))?;
            if head | keyword.case == keyword.head
                && keyword.text.len() == len
                && keyword.has_tail_of(start)
            {
                return Some(keyword.kind);
            }
            slot = (slot + 1) % SLOTS;
        }
    }
}

/// `MASKS[n]` keeps the first `n` bytes of a head.
const MASKS: [u64; 9] = {
    let (mut masks, mut len) = ([0; 9], 1);
    while len < masks.len() {
        masks[len] = masks[len - 1] << 8 | 0xFF;
        len += 1;
    }
    masks
};

/// The first eight bytes, padded with zeros.
#[inline(always)]
const fn head(mut bytes: &[u8]) -> u64 {
    if let Some(chunk) = bytes.first_chunk() {
        return u64::from_le_bytes(*chunk);
    }
    let mut head = 0;
    while let [before @ .., last] = bytes {
        (head, bytes) = (head << 8 | *last as u64, before);
    }
    head
}

/// The same whatever the case of the letters.
#[inline(always)]
const fn hash(head: u64) -> usize {
    ((head | each(CASE)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
}
