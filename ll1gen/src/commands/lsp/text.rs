//! Between byte offsets and the lines and columns of the protocol.

use std::ops::Range;

use lsp_types::{Position, PositionEncodingKind, TextEdit};

/// What the client counts columns in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first of the client's encodings that the server supports.
    pub fn choose(offered: &[PositionEncodingKind]) -> Encoding {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        let known =
            |kind: &PositionEncodingKind| all.into_iter().find(|encoding| encoding.kind() == *kind);
        offered.iter().find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// A file's text. Its lines end in LF, CRLF or CR.
#[derive(Clone, Debug)]
pub(super) struct Text {
    content: String,
    line_starts: Vec<usize>,
    encoding: Encoding,
}

impl Text {
    pub fn new(content: String, encoding: Encoding) -> Text {
        let bytes = content.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let later = (0..bytes.len()).filter(ends_line).map(|at| at + 1);
        Text { line_starts: [0].into_iter().chain(later).collect(), content, encoding }
    }

    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// With `new` in the place of `range`.
    pub fn replaced(&self, range: lsp_types::Range, new: &str) -> Text {
        let Range { start, end } = self.span(range);
        Text::new([&self.content[..start], new, &self.content[end..]].concat(), self.encoding)
    }

    /// The number of the line that holds `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its end. A line past the last is empty, and at the end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let start_of = |line| self.line_starts.get(line).copied().unwrap_or(self.content.len());
        let start = start_of(line);
        start..start + self.content[start..start_of(line + 1)].trim_end_matches(['\r', '\n']).len()
    }

    /// How many columns these bytes of one line take.
    pub fn width(&self, span: Range<usize>) -> u32 {
        let text = &self.content[span];
        let units = || text.chars().map(|character| self.encoding.units(character)).sum();
        (if text.is_ascii() { text.len() } else { units() }) as u32
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_at(offset);
        let Range { start, end } = self.line(line);
        let offset = (start..=offset.min(end)).rfind(|&at| self.content.is_char_boundary(at));
        Position::new(line as u32, self.width(start..offset.unwrap_or(start)))
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// A column past the end of its line is that end, and one inside a character is its start.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line as usize);
        let mut column = 0;
        let beyond = self.content[line.clone()].char_indices().find(|&(_, character)| {
            column += self.encoding.units(character);
            column > position.character as usize
        });
        beyond.map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn span(&self, range: lsp_types::Range) -> Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn edit(&self, span: Range<usize>, new: &str) -> TextEdit {
        TextEdit::new(self.range(span), new.to_owned())
    }

    /// Where the run of such characters begins that ends at `offset`.
    pub fn run_before(&self, offset: usize, belongs: impl Fn(char) -> bool) -> usize {
        self.content[..offset].trim_end_matches(belongs).len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_counted_in_each_encoding() {
        let content = "a\r\n\t漢😀x\rb\n";
        for (encoding, column) in [(Encoding::Utf8, 8), (Encoding::Utf16, 4), (Encoding::Utf32, 3)]
        {
            let text = Text::new(content.to_owned(), encoding);
            let x = content.find('x').unwrap();
            assert_eq!(text.position(x), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), x);
            assert_eq!(text.position(content.len()), Position::new(3, 0));
        }
    }

    #[test]
    fn places_that_do_not_exist_move_to_the_nearest() {
        let text = Text::new("😀\r\nb".to_owned(), Encoding::Utf16);
        let offsets = [(0, 1), (0, 9), (1, 9), (7, 0), (u32::MAX, u32::MAX)];
        assert_eq!(offsets.map(|(l, c)| text.offset(Position::new(l, c))), [0, 4, 7, 7, 7]);
        let positions = [1, 5, 99].map(|offset| text.position(offset));
        assert_eq!(positions, [(0, 0), (0, 2), (1, 1)].map(|(l, c)| Position::new(l, c)));
    }
}
