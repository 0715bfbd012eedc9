//! From the bytes of a program to its text.

use std::io;

/// Reads UTF-8 or UTF-16. Old programs have comments in a code page, so a stray byte is let through.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    // Without a byte-order mark, the first character tells: a program begins with ASCII.
    let unit = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err(io::Error::other("it is in UTF-32, or is not text; save it as UTF-8"));
        }
        [0xFF, 0xFE, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, _, ..] => u16::from_be_bytes,
        _ => return Ok(String::from_utf8_lossy(bytes).into_owned()),
    };
    let (pairs, left_over) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let text = String::from_utf16(&units).ok().filter(|_| left_over.is_empty());
    text.ok_or_else(|| io::Error::other("it is in UTF-16, and half of a character is missing"))
}
