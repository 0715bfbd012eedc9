//! Explains the errors that come of other tools' spellings for lists, parameters and counts.

use super::parser::{Parser, Recovery, SyntaxToken, Token};
use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, Span};

/// Puts a hint in the place of the errors on each line that has such a spelling. A line without
/// errors gets none, since `list<x>` can be two names.
pub(in crate::notation) fn explain(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) {
    // Repair could move quotes, and so hide the tokens.
    let parse = Parser::new().recovery(Recovery::Panic).parse(text);
    let tokens = Vec::from_iter(parse.root().tokens().filter(|token| !token.is_trivia()));
    for hint in (1..tokens.len()).filter_map(|index| hint(file, text, &tokens[index - 1..])) {
        let at = hint.span.range().start;
        let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
        let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
        let (line, count) = (Span::new(file, start..end), diagnostics.len());
        diagnostics.retain(|it| it.level != Level::Error || !line.contains(it.span));
        if diagnostics.len() < count {
            diagnostics.push(hint);
        }
    }
}

/// For a spelling that follows the first of `tokens`.
fn hint(file: FileId, text: &str, tokens: &[SyntaxToken]) -> Option<Diagnostic> {
    let [before, token, rest @ ..] = tokens else { return None };
    let (start, written) = (token.span().start, token.text());
    let gap = &text[before.span().end..start];
    let error = |end, message: &str| Diagnostic::error(Span::new(file, start..end), message);
    match token.kind() {
        Token::Directive
            if !gap.contains('\n') && !written[1..].starts_with(char::is_alphabetic) =>
        {
            let help = "for `x % \",\"` write `x { \",\" x }`, or define \
                        `list(item) = item { \",\" item } ;` and write `list(x)`";
            Some(error(start + 1, "`%` begins a directive, and does not make a list").help(help))
        }
        Token::Name if before.kind() == Token::Name && gap.is_empty() => {
            // `rule: Vec<T> =` has a message of its own.
            let is_type = text[..before.span().start].trim_end().ends_with(':')
                && rest.first().is_some_and(|next| next.kind() == Token::Eq);
            let inner = written.strip_prefix('<')?.strip_suffix('>').filter(|_| !is_type)?;
            let message = "parameters and arguments stand in parentheses";
            Some(
                error(token.span().end, message)
                    .help(format!("write `{}({inner})`", before.text())),
            )
        }
        Token::LBrace => {
            let is_bound = |it: &&SyntaxToken| matches!(it.kind(), Token::Count | Token::Comma);
            let bounds = rest.iter().take_while(is_bound).count();
            let close = rest.get(bounds).filter(|it| bounds > 0 && it.kind() == Token::RBrace)?;
            let help = "for `x{3}` write `3 * x`, for `x{1,3}` write `x [ x [ x ] ]`, and for \
                        `x{2,}` write `x x+`";
            Some(error(close.span().end, "braces make a loop, and take no count").help(help))
        }
        _ => None,
    }
}
