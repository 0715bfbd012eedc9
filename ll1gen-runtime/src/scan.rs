//! What the code of a generated lexer is made of.

/// The kind of a token and the text after it, or `None` to leave the token to the tables.
pub type Match<'t> = Option<(u16, &'t [u8])>;

/// How many ranges are tested side by side. A set with more is looked up byte by byte.
const MAX_RANGES: usize = 6;

/// A set of bytes. As a constant it compiles to a few vector instructions.
#[derive(Clone, Copy, Debug)]
pub struct ByteSet {
    members: [bool; 256],
    /// The first byte and the width of each run of members, counting on from 255 to 0.
    ranges: [(u8, u8); MAX_RANGES],
    range_count: usize,
}

impl ByteSet {
    /// The bytes that `class` lists, in which `a-z` is a range.
    pub const fn of(class: &[u8]) -> ByteSet {
        ByteSet::new(class, true)
    }

    /// The bytes that `class` does not list.
    pub const fn except(class: &[u8]) -> ByteSet {
        ByteSet::new(class, false)
    }

    const fn new(mut class: &[u8], listed: bool) -> ByteSet {
        let mut members = [!listed; 256];
        while let [first, b'-', last, rest @ ..] | [first @ last, rest @ ..] = class {
            let mut byte = *first as usize;
            while byte <= *last as usize {
                members[byte] = listed;
                byte += 1;
            }
            class = rest;
        }
        let (mut ranges, mut range_count, mut byte) = ([(0, 0); MAX_RANGES], 0, 0);
        while byte < 256 {
            if members[byte] {
                range_count += (byte == 0 || !members[byte - 1]) as usize;
                if range_count <= MAX_RANGES {
                    let range = &mut ranges[range_count - 1];
                    if byte == 0 || !members[byte - 1] {
                        *range = (byte as u8, 0)
                    } else {
                        range.1 += 1
                    }
                }
            }
            byte += 1;
        }
        ByteSet { members, ranges, range_count }
    }

    #[inline(always)]
    fn has(&self, b: u8) -> bool {
        let mut m = false;
        for i in 0..MAX_RANGES {
            m |= (i < self.range_count) & (b.wrapping_sub(self.ranges[i].0) <= self.ranges[i].1);
        }
        m
    }

    /// What is left of `text` after the members at its start.
    #[inline(always)]
    pub fn skip<'t>(&self, mut text: &'t [u8]) -> &'t [u8] {
        while self.range_count <= MAX_RANGES
            && let Some((chunk, rest)) = text.split_first_chunk::<16>()
        {
            let mut m = [0u8; 16];
            for i in 0..16 {
                m[i] = if self.has(chunk[i]) { 0 } else { 0xFF };
            }
            let w = u128::from_le_bytes(m);
            if w != 0 {
                return &text[w.trailing_zeros() as usize / 8..];
            }
            text = rest;
        }
        while let [byte, rest @ ..] = text
            && self.members[usize::from(*byte)]
        {
            text = rest;
        }
        text
    }
}
