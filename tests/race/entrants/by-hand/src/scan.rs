//! Finds the ends of JSON tokens, eight bytes at a time.

/// A byte that a string holds as it is.
const PLAIN: u8 = 1;
pub const SPACE: u8 = 2;
const DIGIT: u8 = 4;

static CLASSES: [u8; 256] = {
    let (mut table, mut index) = ([0; 256], 0);
    while index < 256 {
        table[index] = match index as u8 {
            b' ' => PLAIN | SPACE,
            b'\t' | b'\r' | b'\n' => SPACE,
            b'0'..=b'9' => PLAIN | DIGIT,
            0..0x20 | b'"' | b'\\' => 0,
            _ => PLAIN,
        };
        index += 1;
    }
    table
};

#[inline(always)]
pub fn is(text: &[u8], at: usize, class: u8) -> bool {
    text.get(at).is_some_and(|&byte| CLASSES[usize::from(byte)] & class != 0)
}

/// The end of the run of `class` that starts at `at`.
#[inline(always)]
pub fn skip(text: &[u8], mut at: usize, class: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    if class == SPACE && !is(text, at, SPACE) {
        return at; // A lone blank is the commonest run.
    }
    while let Some(chunk) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        let below = |word: u64, n: u64| word.wrapping_sub(ONES * n) & !word & (ONES << 7);
        let without = |byte: u8| word ^ (ONES * u64::from(byte));
        let stop = match class {
            PLAIN => below(word, 0x20) | below(without(b'"'), 1) | below(without(b'\\'), 1),
            DIGIT => (without(b'0') | without(b'0').wrapping_add(ONES * 0x76)) & (ONES << 7),
            _ => without(b' '), // Blanks only; the loop below takes the rest.
        };
        if stop != 0 {
            at += stop.trailing_zeros() as usize / 8;
            if class != SPACE {
                return at;
            }
            break;
        }
        at += 8;
    }
    while is(text, at, class) {
        at += 1;
    }
    at
}

/// The end of the string whose body starts at `at`.
#[inline(always)]
pub fn string(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = skip(text, at, PLAIN);
        at += match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => match text.get(at + 1)? {
                b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => 2,
                b'u' if text.get(at + 2..at + 6)?.iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            },
            _ => return None,
        }
    }
}

/// The end of the number that starts at `at`.
#[inline(always)]
pub fn number(text: &[u8], mut at: usize) -> Option<usize> {
    let digits = |at| is(text, at, DIGIT).then(|| skip(text, at + 1, DIGIT));
    at += usize::from(text.get(at) == Some(&b'-'));
    at = if *text.get(at)? == b'0' { at + 1 } else { digits(at)? };
    if text.get(at) == Some(&b'.') {
        at = digits(at + 1)?;
    }
    if let Some(b'e' | b'E') = text.get(at) {
        at = digits(at + 1 + usize::from(matches!(text.get(at + 1), Some(b'+' | b'-'))))?;
    }
    Some(at)
}
