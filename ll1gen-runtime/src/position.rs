//! From byte offsets to lines and columns.

use alloc::vec::Vec;

/// A place in the source, as an editor shows it. All three count from 1.
///
/// A line ends at LF, CRLF or CR. A leading byte-order mark takes no column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column in characters; a tab is one.
    pub column: usize,
    /// The column in UTF-16 code units.
    pub utf16_column: usize,
}

impl Position {
    pub(crate) const START: Position = Position { line: 1, column: 1, utf16_column: 1 };

    /// The position of the offset `to`, if `self` is that of `from`.
    #[inline(never)]
    pub(crate) fn advanced(mut self, source: &str, from: usize, to: usize) -> Position {
        let mut line_start = from;
        for (offset, byte) in (from..).zip(&source.as_bytes()[from..to]) {
            if *byte <= b'\r' && ends_line(source, offset) {
                (self, line_start) =
                    (Position { line: self.line + 1, ..Position::START }, offset + 1);
            }
        }
        let text = &source[line_start..to];
        for character in
            text.strip_prefix('\u{feff}').filter(|_| line_start == 0).unwrap_or(text).chars()
        {
            self.column += 1;
            self.utf16_column += character.len_utf16();
        }
        self
    }
}

/// Writes `line:column`.
impl core::fmt::Display for Position {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

fn ends_line(source: &str, offset: usize) -> bool {
    match source.as_bytes()[offset..] {
        [b'\r', b'\n', ..] => false,
        [first, ..] => first == b'\n' || first == b'\r',
        [] => false,
    }
}

/// The offset, moved into `source` and back to the start of its character.
pub(crate) fn floor_boundary(source: &str, offset: usize) -> usize {
    (0..=offset.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
}

/// Finds the [`Position`] of any byte offset in one source.
#[derive(Clone, Debug)]
pub struct LineIndex<'a> {
    source: &'a str,
    /// Offsets and their positions, close enough that a very long line is no slower.
    landmarks: Vec<(usize, Position)>,
}

impl<'a> LineIndex<'a> {
    const SPACING: usize = 256;

    /// Reads `source` once.
    pub fn new(source: &'a str) -> Self {
        let mut last = (0, Position::START);
        let landmarks = (0..=source.len()).step_by(Self::SPACING).map(|offset| {
            let offset = floor_boundary(source, offset);
            last = (offset, last.1.advanced(source, last.0, offset));
            last
        });
        LineIndex { source, landmarks: landmarks.collect() }
    }

    /// The position of the character that holds `offset`, or of the end if it lies past that.
    pub fn position(&self, offset: usize) -> Position {
        let offset = floor_boundary(self.source, offset);
        let (from, position) = self.landmarks[offset / Self::SPACING];
        position.advanced(self.source, from, offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn position_of_x(source: &str) -> (usize, usize, usize) {
        let position = LineIndex::new(source).position(source.find('x').unwrap());
        (position.line, position.column, position.utf16_column)
    }

    #[test]
    fn columns_count_characters_and_utf16_units() {
        assert_eq!(position_of_x("\t漢字x"), (1, 4, 4));
        assert_eq!(position_of_x("🙂x"), (1, 2, 3));
        assert_eq!(position_of_x("\u{feff}x"), (1, 1, 1));
        assert_eq!(position_of_x(&("é".repeat(1000) + "x")), (1, 1001, 1001));
    }

    #[test]
    fn every_line_end_counts_once() {
        assert_eq!(position_of_x("a\nb\r\nc\r x"), (4, 2, 2));
        assert_eq!(position_of_x(&("a\r\n".repeat(1000) + "x")), (1001, 1, 1));
    }
}
