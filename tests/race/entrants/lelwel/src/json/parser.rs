//! Callbacks for the generated parser. lelwel writes a skeleton here if this file is missing.

use super::lexer::Token;
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/json.rs"));

/// A byte offset and a message.
pub type Diagnostic = (usize, String);

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Diagnostic;
    type Context = ();

    fn create_tokens(
        _: &mut (),
        source: &'a str,
        diags: &mut Vec<Diagnostic>,
    ) -> (Vec<Token>, Vec<Span>) {
        let (mut tokens, mut spans) = (Vec::new(), Vec::new());
        for (token, span) in Token::lexer(source).spanned() {
            tokens.push(token.unwrap_or_else(|()| {
                diags.push((span.start, "invalid token".into()));
                Token::Error
            }));
            spans.push(span);
        }
        (tokens, spans)
    }

    fn create_diagnostic(&self, span: Span, message: String) -> Diagnostic {
        (span.start, message)
    }
}
