//! The marks of a grammar of ANTLR.

use super::{Mark, Marks, key};
use crate::notation::antlr::parser::{self, Event, Rule, SyntaxToken, Token};
use crate::source::{FileId, Span};

pub(super) fn marks(file: FileId, text: &str) -> Marks {
    let (mut marks, parse) = (Marks::new(), parser::parse_file(text));
    // Each with the text of its first token, once that has come.
    let mut parents = Vec::new();
    for event in parse.root().walk() {
        match event {
            Event::Enter(node) => parents.push((node, None)),
            Event::Leave(_) => _ = parents.pop(),
            Event::Token(token) if token.kind() == Token::Comment => {
                marks.insert(Span::new(file, token.span()), Mark::Comment);
            }
            Event::Token(token) if !token.is_trivia() => {
                let Some((parent, first)) = parents.last_mut() else { continue };
                let place = Place {
                    rule: parent.rule(),
                    whole: Span::new(file, parent.span()),
                    first: *first,
                };
                first.get_or_insert(token.text());
                let is_word = token.text().starts_with(char::is_alphabetic);
                let length = if is_word { word(token).len() } else { token.text().len() };
                let start = token.span().start;
                marks.extend(
                    mark(token, place).map(|mark| (Span::new(file, start..start + length), mark)),
                );
            }
            _ => {}
        }
    }
    marks
}

/// The node that holds a token.
struct Place<'t> {
    rule: Rule,
    whole: Span,
    /// Its first token, if that is another.
    first: Option<&'t str>,
}

fn mark(token: SyntaxToken, place: Place) -> Option<Mark> {
    match token.kind() {
        Token::Name | Token::Call => name(word(token), place),
        Token::Literal => Some(Mark::Literal),
        Token::Set => Some(Mark::Pattern),
        Token::Number => Some(Mark::Count),
        Token::Action | Token::Invalid => None,
        _ if token.text().starts_with(char::is_alphabetic) => Some(Mark::Keyword),
        _ => Some(Mark::Operator),
    }
}

fn name(word: &str, Place { rule, whole, first }: Place) -> Option<Mark> {
    let name = key(word);
    Some(match (rule, first) {
        (Rule::Rule, None | Some("fragment")) | (Rule::Tokens, _) => {
            Mark::Definition { name, whole, is_lexical: word.starts_with(char::is_uppercase) }
        }
        (Rule::Atom, _) | (Rule::Command, Some("type")) => Mark::Use(name),
        (Rule::Import, _) | (Rule::Option, Some("tokenVocab")) => Mark::File(format!("{word}.g4")),
        (Rule::Alternative, _) => Mark::Label { name, is_definition: true },
        (Rule::Element, _) => Mark::Field,
        (Rule::Command, None) | (Rule::Rule, _) => Mark::Keyword,
        _ => return None,
    })
}

/// A token such as `returns [int x]` or `options {` is more than its word.
fn word(token: SyntaxToken<'_>) -> &str {
    token.text().split(|c: char| c.is_whitespace() || "[{/".contains(c)).next().unwrap_or_default()
}
