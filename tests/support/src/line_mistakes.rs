//! Every small mistake in one valid line.

use std::ops::Range;

use ll1gen_runtime::{Language, Parser};

/// The invalid texts that come of `line` if one token is lost, is followed by another from the line,
/// loses its last character, is swapped with the next, or is the end of the input.
pub fn line_mistakes<L: Language>(parser: &mut Parser<L>, line: &str) -> Vec<String> {
    let parse = parser.parse(line);
    assert!(parse.errors().is_empty(), "{line} is not valid");
    let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
    let spans = Vec::from_iter(tokens.map(|token| token.span()).filter(|span| !span.is_empty()));
    let word = |index: usize| &line[spans[index % spans.len()].clone()];
    let edited =
        |span: Range<usize>, text: &str| [&line[..span.start], text, &line[span.end..]].concat();

    let mut texts = Vec::new();
    for (index, &Range { start, end }) in spans.iter().enumerate() {
        texts.push(edited(start..end, " "));
        texts.push(edited(end..end, &format!(" {} ", word(7 * index + 3))));
        texts.push(edited(end..line.len(), ""));
        if let Some((last, _)) = word(index).char_indices().skip(1).last() {
            texts.push(edited(start + last..end, ""));
        }
        if let Some(next) = spans.get(index + 1) {
            texts.push(edited(start..next.end, &format!(" {} {} ", word(index + 1), word(index))));
        }
    }
    texts.retain(|text| !parser.validate(text).is_empty());
    texts
}
