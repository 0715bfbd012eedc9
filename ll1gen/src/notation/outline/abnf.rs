//! The marks of a grammar in ABNF.

use super::{Mark, Marks, key};
use crate::notation::abnf::parser::{self, Token};
use crate::source::{FileId, Span};

pub(super) fn marks(file: FileId, text: &str) -> Marks {
    let (mut marks, mut head) = (Marks::new(), None);
    for token in parser::parse_file(text).root().tokens() {
        let mut span = Span::new(file, token.span());
        let end = span.end;
        let mark = match token.kind() {
            Token::Head => {
                let name =
                    token.text().split([' ', '\t', '\n', ';', '=']).next().unwrap_or_default();
                span.end = span.start + name.len() as u32;
                head = Some(span);
                Mark::Definition { name: key(name), whole: span, is_lexical: false }
            }
            Token::Name => Mark::Use(key(token.text())),
            Token::String | Token::Prose => Mark::Literal,
            Token::Value => Mark::Pattern,
            Token::Repeat | Token::List => Mark::Count,
            Token::Comment => Mark::Comment,
            Token::Space | Token::Gap | Token::Invalid | Token::Eof => continue,
            _ => Mark::Operator,
        };
        marks.insert(span, mark);
        if !token.is_trivia()
            && let Some(Mark::Definition { whole, .. }) = head.and_then(|head| marks.get_mut(&head))
        {
            whole.end = end;
        }
    }
    marks
}
