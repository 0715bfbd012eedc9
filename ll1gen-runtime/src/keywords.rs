//! Keywords, which are looked up once a word has been scanned. That keeps them out of the
//! automaton, and so a name is one tight loop.

const SLOTS: usize = 2048;
const EMPTY: u16 = u16::MAX;
/// The bit in which an ASCII letter differs from its capital.
const CASE: u8 = 0x20;

/// One spelling of a keyword.
#[derive(Clone, Copy, Debug)]
pub struct Keyword {
    /// The bytes of the text, padded with zeros; `case` is set in them.
    text: u128,
    /// The case bit of each letter that may be of either case.
    case: u128,
    len: u8,
    kind: u16,
}

impl Keyword {
    /// The length of the longest possible keyword, in bytes.
    pub const MAX_LEN: usize = 16;

    /// A keyword that matches only `text`.
    pub const fn exact(text: &str, kind: u16) -> Keyword {
        Keyword::new(text.as_bytes(), false, kind)
    }

    /// A keyword whose ASCII letters may be of either case.
    pub const fn any_case(text: &str, kind: u16) -> Keyword {
        Keyword::new(text.as_bytes(), true, kind)
    }

    const fn new(bytes: &[u8], any_case: bool, kind: u16) -> Keyword {
        let (mut text, mut case, mut i) = (0, 0, 0);
        while i < bytes.len() {
            text |= (bytes[i] as u128) << (8 * i);
            if any_case && bytes[i].is_ascii_alphabetic() {
                case |= (CASE as u128) << (8 * i);
            }
            i += 1;
        }
        Keyword { text: text | case, case, len: bytes.len() as u8, kind }
    }
}

/// A hash table of keywords.
#[derive(Debug)]
pub struct Keywords<'a> {
    list: &'a [Keyword],
    /// Indices into `list`, probed linearly. So few are taken that most names meet an empty one.
    slots: [u16; SLOTS],
}

impl<'a> Keywords<'a> {
    /// How many keywords a table can hold.
    pub const CAPACITY: usize = SLOTS / 2;

    /// Of two keywords that match the same text, the earlier in `list` wins.
    pub const fn new(list: &'a [Keyword]) -> Keywords<'a> {
        assert!(list.len() <= Self::CAPACITY);
        let (mut slots, mut i) = ([EMPTY; SLOTS], 0);
        while i < list.len() {
            let mut slot = hash(list[i].text as u64);
            while slots[slot] != EMPTY {
                slot = (slot + 1) % SLOTS;
            }
            slots[slot] = i as u16;
            i += 1;
        }
        Keywords { list, slots }
    }

    /// The kind of the keyword that begins `start` and ends where its suffix `rest` begins.
    #[inline(always)]
    pub fn find(&self, start: &[u8], rest: &[u8]) -> Option<u16> {
        let len = start.len() - rest.len();
        let mask = *MASKS.get(len)?;
        let word =
            mask & start.first_chunk().map_or_else(|| padded(start), |&c| u128::from_le_bytes(c));
        let mut slot = hash(word as u64);
        loop {
            let keyword = self.list.get(usize::from(self.slots[slot]))?;
            if word | keyword.case == keyword.text && usize::from(keyword.len) == len {
                return Some(keyword.kind);
            }
            slot = (slot + 1) % SLOTS;
        }
    }
}

/// `MASKS[n]` keeps the first `n` bytes.
const MASKS: [u128; Keyword::MAX_LEN + 1] = {
    let (mut masks, mut len) = ([0; Keyword::MAX_LEN + 1], 1);
    while len < masks.len() {
        masks[len] = masks[len - 1] << 8 | 0xFF;
        len += 1;
    }
    masks
};

#[cold]
fn padded(bytes: &[u8]) -> u128 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte))
}

/// Of the first eight bytes, whatever their case.
#[inline(always)]
const fn hash(head: u64) -> usize {
    let folded = head | u64::from_le_bytes([CASE; 8]);
    (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
}
