//! The marks of a file in our notation.

use super::{Mark, Marks, key};
use crate::notation::is_in_capitals;
use crate::notation::own::parser::{self, Parse, Token};
use crate::source::{FileId, Span};

/// A token that is no trivia.
struct Lexeme<'t> {
    kind: Token,
    text: &'t str,
    span: Span,
}

pub(super) fn marks(file: FileId, text: &str) -> Marks {
    let (mut marks, parse) = (Marks::new(), parser::parse_file(text));
    let tokens = mark_tokens(&mut marks, &parse, file, 0);
    let is_head = |index: usize| parameters(&tokens[index..]).is_some();
    for (index, token) in tokens.iter().enumerate() {
        if token.kind == Token::Directive {
            mark_directive(&mut marks, token.span, token.text);
        } else if let Some(parameters) = parameters(&tokens[index..]) {
            let goes_on = |&next: &usize| {
                !is_head(next)
                    && tokens[next].kind != Token::Directive
                    && tokens[next - 1].kind != Token::Semi
            };
            let last = (index + 1..tokens.len()).take_while(goes_on).last().unwrap_or(index);
            for inner in &tokens[index + 1..=last] {
                let is_parameter =
                    |name: &String| parameters.iter().any(|it| key(it.text) == *name);
                if matches!(marks.get(&inner.span), Some(Mark::Use(name)) if is_parameter(name)) {
                    marks.insert(inner.span, Mark::Field);
                }
            }
            let (name, whole) =
                (key(token.text), Span { end: tokens[last].span.end, ..token.span });
            marks.insert(
                token.span,
                Mark::Definition { is_lexical: is_in_capitals(&name), name, whole },
            );
        }
    }
    marks
}

/// If `tokens` begin with the head of a rule, its parameters and their commas.
fn parameters<'l, 't>(tokens: &'l [Lexeme<'t>]) -> Option<&'l [Lexeme<'t>]> {
    let kind = |index: usize| tokens.get(index).map(|token| token.kind);
    match (kind(0)?, kind(1)?) {
        (Token::Name, Token::Eq) => Some(&[]),
        (Token::Name, Token::LParen) => {
            let end = (2..).find(|&at| !matches!(kind(at), Some(Token::Name | Token::Comma)))?;
            ((kind(end)?, kind(end + 1)?) == (Token::RParen, Token::Eq)).then(|| &tokens[2..end])
        }
        _ => None,
    }
}

/// `text` stands at `whole`, and begins with the `%`.
pub(super) fn mark_directive(marks: &mut Marks, whole: Span, text: &str) {
    let parse = parser::parse_directive(&text[1..]);
    let tokens = mark_tokens(marks, &parse, whole.file, whole.start as usize + 1);
    let Some((name, arguments)) = tokens.split_first() else { return };
    for argument in arguments {
        if let Some(Mark::Label { is_definition, .. }) = marks.get_mut(&argument.span) {
            *is_definition = false;
        }
        if name.text == "predicate" && matches!(argument.text, "true" | "false") {
            marks.insert(argument.span, Mark::Keyword);
        }
    }
    marks.remove(&name.span);
    let head = Span { start: whole.start, ..name.span };
    marks.insert(head, Mark::Directive { name: name.text.to_owned(), whole });
}

/// Takes every name for a use, unless it is a field or a label. The parse begins at `offset`.
fn mark_tokens<'t>(
    marks: &mut Marks,
    parse: &'t Parse,
    file: FileId,
    offset: usize,
) -> Vec<Lexeme<'t>> {
    let mut tokens = Vec::new();
    for token in parse.root().tokens() {
        let span = Span::new(file, offset + token.span().start..offset + token.span().end);
        match token.kind() {
            Token::Space | Token::Gap | Token::Eof => {}
            _ if token.is_trivia() => _ = marks.insert(span, Mark::Comment),
            kind => tokens.push(Lexeme { kind, text: token.text(), span }),
        }
    }
    for (index, token) in tokens.iter().enumerate() {
        let before = tokens[..index].last().map(|token| token.kind);
        let after = tokens.get(index + 1).map(|token| token.kind);
        let mark = match token.kind {
            Token::Name if before == Some(Token::Hash) => {
                Mark::Label { name: key(token.text), is_definition: true }
            }
            Token::Name if after == Some(Token::Colon) => Mark::Field,
            Token::Name if token.text != "ε" => Mark::Use(key(token.text)),
            Token::AtName | Token::AtAfter => Mark::Keyword,
            Token::Literal => Mark::Literal,
            Token::Pattern => Mark::Pattern,
            Token::Count => Mark::Count,
            Token::Directive | Token::Invalid => continue,
            _ => Mark::Operator,
        };
        marks.insert(token.span, mark);
    }
    tokens
}
