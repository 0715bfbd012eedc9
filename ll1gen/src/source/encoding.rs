//! From the bytes of a file to text.

use std::path::Path;

/// Bytes that are not text in an encoding that we read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DecodeError {
    /// The text with U+FFFD for whatever could not be decoded, to show a snippet from.
    pub text: String,
    /// Of the first such character in `text`.
    pub offset: usize,
    pub message: String,
}

/// Decodes UTF-8, or UTF-16 with or without a byte-order mark.
///
/// UTF-8 is returned unchanged, with its mark, so that offsets in the text are offsets in the file.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(DecodeError {
            text: char::REPLACEMENT_CHARACTER.into(),
            offset: 0,
            message: "the file is in UTF-32; save it as UTF-8".into(),
        }),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if looks_like_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if looks_like_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

/// Like [`decode`], but ANTLR reads what is not text as U+FFFD, and so its grammars have comments
/// in legacy code pages.
pub(crate) fn decode_file(path: &Path, bytes: &[u8]) -> Result<String, DecodeError> {
    let is_antlr = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("g4"));
    match decode(bytes) {
        Err(error) if is_antlr => Ok(error.text),
        decoded => decoded,
    }
}

/// Source text is mostly ASCII, whose high bytes are zero in UTF-16, and it holds no NUL.
fn looks_like_utf16(bytes: &[u8], high_byte: usize) -> bool {
    let units = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let ascii = units.clone().filter(|unit| unit[high_byte] == 0).count();
    bytes.len().is_multiple_of(2)
        && ascii * 2 > units.len()
        && units.clone().all(|unit| unit != [0, 0])
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let cut_short = (bytes.len() % 2 == 1).then_some(None);
    let mut text = String::with_capacity(bytes.len() / 2);
    let mut first_bad = None;
    for decoded in char::decode_utf16(units).map(Result::ok).chain(cut_short) {
        if decoded.is_none() {
            first_bad.get_or_insert(text.len());
        }
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    match first_bad {
        None => Ok(text),
        Some(offset) => {
            let message = "invalid UTF-16: half of a character is missing".into();
            Err(DecodeError { text, offset, message })
        }
    }
}

fn utf8(bytes: &[u8]) -> Result<String, DecodeError> {
    let offset = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok(text.to_owned()),
        Err(error) => error.valid_up_to(),
    };
    let cause = if bytes[..offset].is_ascii() {
        "the file may be in a legacy code page, such as Windows-1252 or Latin-1; save it as UTF-8"
    } else {
        "the file is damaged, or mixes UTF-8 with a legacy code page such as Windows-1252"
    };
    let message = format!("invalid UTF-8 (byte 0x{:02X}): {cause}", bytes[offset]);
    Err(DecodeError { text: String::from_utf8_lossy(bytes).into_owned(), offset, message })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf8_keeps_its_mark() {
        assert_eq!(decode("\u{feff}a → b".as_bytes()).unwrap(), "\u{feff}a → b");
    }

    #[test]
    fn utf16_is_read_in_both_orders_with_or_without_a_mark() {
        let text = "S → a 😀 | ε\r\n";
        for mark in ["", "\u{feff}"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> =
                    (mark.to_owned() + text).encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes).unwrap(), text);
            }
        }
    }

    #[test]
    fn a_stray_nul_does_not_make_utf16() {
        for text in ["123\0", "[\0]", "\0\0", ""] {
            assert_eq!(decode(text.as_bytes()).unwrap(), text);
        }
    }

    #[test]
    fn a_code_page_is_named_and_located() {
        let error = decode(b"a = \x91x\x92").unwrap_err();
        assert_eq!((error.offset, error.text.as_str()), (4, "a = \u{fffd}x\u{fffd}"));
        assert!(error.message.contains("0x91") && error.message.contains("Windows-1252"));
    }

    #[test]
    fn only_a_grammar_of_antlr_may_be_in_a_code_page() {
        assert_eq!(decode_file(Path::new("G.g4"), b"// \xE9").unwrap(), "// \u{fffd}");
        assert!(decode_file(Path::new("g.ebnf"), b"// \xE9").is_err());
    }

    #[test]
    fn broken_utf16_is_located() {
        assert_eq!(decode(b"\xFF\xFEa\0\x00\xD8b\0").unwrap_err().offset, 1);
        assert_eq!(decode(b"\xFF\xFEa\0b\0c").unwrap_err().offset, 2);
    }
}
