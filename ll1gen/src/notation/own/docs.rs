//! `///` comments.

use std::collections::HashMap;

use super::parser::{Parse, Token};

/// The lines of the comments that have lines of their own, by the offset of the next token. Those
/// before a `|` belong to the token after it.
pub(super) fn by_offset(parse: &Parse) -> HashMap<usize, Vec<String>> {
    let (mut docs, mut lines, mut starts_line) = (HashMap::new(), Vec::new(), true);
    for token in parse.root().tokens() {
        let text = token.text();
        if token.kind() == Token::LineComment && starts_line {
            let doc = text.strip_prefix("///").filter(|doc| !doc.starts_with('/'));
            lines.extend(doc.map(|doc| doc.strip_prefix(' ').unwrap_or(doc).trim_end().to_owned()));
        } else if !token.is_trivia() && text != "|" && !lines.is_empty() {
            docs.insert(token.span().start, std::mem::take(&mut lines));
        }
        starts_line = matches!(token.kind(), Token::Space | Token::Gap)
            && (starts_line || text.contains('\n'));
    }
    docs
}
