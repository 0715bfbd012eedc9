//! What the code of a generated lexer is made of.

/// The kind of a token and the text after it, or `None` to leave the token to the tables.
pub type Match<'t> = Option<(u16, &'t [u8])>;

/// Matches the token that begins a text, or declines. It must decline the empty text, and not
/// read further than the automaton would.
pub type ShortCut = fn(&[u8]) -> Match<'_>;

/// A token of this kind before `rest`, unless that may go on as a word.
#[inline(always)]
pub fn whole_word(kind: u16, rest: &[u8]) -> Match<'_> {
    let goes_on = matches!(rest, [b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' | 0x80.., ..]);
    (!goes_on).then_some((kind, rest))
}

/// A set with more ranges than this is quicker to look up byte by byte.
const MAX_RANGES: usize = 5;
/// The bit in which an ASCII letter differs from its capital.
pub(crate) const CASE: u8 = 0x20;

const BLANK: ByteSet = ByteSet::of(" ");

/// A set of bytes. As a constant it compiles to some arithmetic on eight bytes at a time, which
/// finds the end of a short run without a branch that would be hard to predict.
#[derive(Clone, Copy, Debug)]
pub struct ByteSet {
    members: [bool; 256],
    /// Whether `ranges` lists the bytes that are not members.
    negated: bool,
    ranges: [Range; MAX_RANGES],
    /// May be more than `ranges` holds.
    range_count: usize,
}

/// The ASCII bytes that lie in `first..=last` once the bits of `fold` are set.
#[derive(Clone, Copy, Debug)]
struct Range {
    first: u8,
    last: u8,
    fold: u8,
}

impl ByteSet {
    /// The ASCII characters that `class` lists, in which `a-z` is a range.
    pub const fn of(class: &str) -> ByteSet {
        ByteSet::new(class, false)
    }

    /// All bytes but the ASCII characters that `class` lists.
    pub const fn except(class: &str) -> ByteSet {
        ByteSet::new(class, true)
    }

    const fn new(class: &str, negated: bool) -> ByteSet {
        assert!(class.is_ascii());
        let ranges = [Range { first: 0, last: 0, fold: 0 }; MAX_RANGES];
        let mut set = ByteSet { members: [negated; 256], negated, ranges, range_count: 0 };
        let mut class = class.as_bytes();
        while let [first, b'-', last, rest @ ..] | [first @ last, rest @ ..] = class {
            set.list(*first, *last);
            class = rest;
        }
        set
    }

    const fn list(&mut self, first: u8, last: u8) {
        let mut byte = first as usize;
        while byte <= last as usize {
            self.members[byte] = !self.negated;
            byte += 1;
        }
        let mut i = 0;
        while i < self.range_count && i < MAX_RANGES {
            let known = &mut self.ranges[i];
            if first >= b'a' && known.first == first - CASE && known.last == last - CASE {
                *known = Range { first, last, fold: CASE };
                return;
            }
            i += 1;
        }
        if i < MAX_RANGES {
            self.ranges[i] = Range { first, last, fold: 0 };
        }
        self.range_count += 1;
    }

    /// What is left of `text` after the members at its start.
    #[inline(always)]
    pub fn skip<'t>(&self, mut text: &'t [u8]) -> &'t [u8] {
        if self.members[b' ' as usize] && !self.negated {
            // White space is mostly one blank, or a line break and an indent.
            while let Some(rest) = self.strip(text) {
                text = &rest[BLANK.short_run(rest).unwrap_or(0)..];
            }
            return text;
        }
        if self.range_count == 1 && !self.negated {
            // So cheap a test may as well cover a long number at once.
            if let Some(len @ ..16) = self.short_run(text) {
                return &text[len..];
            }
        } else if self.range_count <= MAX_RANGES {
            while let Some((word, rest)) = text.split_first_chunk() {
                match self.non_members(u64::from_le_bytes(*word)) {
                    0 => text = rest,
                    found => return &text[found.trailing_zeros() as usize / 8..],
                }
            }
        }
        while let Some(rest) = self.strip(text) {
            text = rest;
        }
        text
    }

    /// How many of the first 16 bytes are members before one is not, if there are that many.
    #[inline(always)]
    fn short_run(&self, text: &[u8]) -> Option<usize> {
        let chunk = u128::from_le_bytes(*text.first_chunk()?);
        let (low, high) = (self.non_members(chunk as u64), self.non_members((chunk >> 64) as u64));
        Some((low as u128 | (high as u128) << 64).trailing_zeros() as usize / 8)
    }

    #[inline(always)]
    fn strip<'t>(&self, text: &'t [u8]) -> Option<&'t [u8]> {
        match text {
            [byte, rest @ ..] if self.members[*byte as usize] => Some(rest),
            _ => None,
        }
    }

    /// Has its lowest set bit in the first byte of `word` that is not a member.
    #[inline(always)]
    fn non_members(&self, word: u64) -> u64 {
        let Range { first, last, fold } = self.ranges[0];
        if self.range_count == 1 && first == last && fold == 0 && !self.negated {
            return word ^ each(first);
        }
        // A byte beyond ASCII carries into the next, which is harmless only if it ends the run.
        let ascii = if self.negated { word & each(0x7F) } else { word };
        let (mut unlisted, mut i) = (u64::MAX, 0);
        while i < self.range_count {
            unlisted &= self.ranges[i].outside(ascii);
            i += 1;
        }
        unlisted |= word;
        (if self.negated { !unlisted } else { unlisted }) & each(0x80)
    }
}

impl Range {
    /// Sets the top bit of each ASCII byte of `word` that lies outside the range.
    #[inline(always)]
    fn outside(self, word: u64) -> u64 {
        let word = word | each(self.fold);
        let span = self.last - self.first;
        if u32::from(span) >> self.first.trailing_zeros() == 0 {
            (word ^ each(self.first)).wrapping_add(each(0x7F - span))
        } else {
            !word.wrapping_add(each(0x80 - self.first)) | word.wrapping_add(each(0x7F - self.last))
        }
    }
}

/// A word with `byte` in all eight places.
#[inline(always)]
pub(crate) const fn each(byte: u8) -> u64 {
    u64::MAX / 0xFF * byte as u64
}

#[cfg(test)]
mod tests {
    use super::ByteSet;

    #[test]
    fn a_run_ends_at_the_first_byte_that_is_no_member() {
        let classes =
            ["0-9", "1-7", "*", "0-9A-Z_a-z", "\t\n\r ", "\0-\x1F\"\\", "-+A-Fa-f\x7F", "acegikm"];
        for set in classes.iter().flat_map(|class| [ByteSet::of(class), ByteSet::except(class)]) {
            let members = (0..=u8::MAX).filter(|&byte| set.members[usize::from(byte)]);
            for (len, byte) in (0..36).flat_map(|len| (0..=u8::MAX).map(move |byte| (len, byte))) {
                let mut text = [byte; 40];
                text[..len]
                    .iter_mut()
                    .zip(members.clone().rev().cycle())
                    .for_each(|(to, from)| *to = from);
                let left = if set.members[usize::from(byte)] { 0 } else { text.len() - len };
                assert_eq!(set.skip(&text).len(), left, "{text:?}");
            }
        }
    }

    #[test]
    fn a_class_has_ranges_and_may_begin_with_a_hyphen() {
        assert_eq!(ByteSet::of("-a-cx").skip(b"b-xcad"), b"d");
        assert_eq!(ByteSet::except("-a-c").skip("é.d-".as_bytes()), b"-");
    }
}
