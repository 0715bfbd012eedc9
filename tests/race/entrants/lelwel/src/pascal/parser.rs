//! Callbacks for the generated parser. lelwel writes a skeleton here if this file is missing.

use pascal_token::{Logos, Token};

include!(concat!(env!("OUT_DIR"), "/pascal.rs"));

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
        let lexer = Token::lexer(source).spanned();
        lexer
            .map(|(token, span)| {
                if token.is_err() {
                    diags.push((span.start, "invalid token".into()));
                }
                (token.unwrap_or(Token::Error), span)
            })
            .unzip()
    }
    fn create_diagnostic(&self, span: Span, message: String) -> Diagnostic {
        (span.start, message)
    }
    fn predicate_ordinal_1(&self) -> bool {
        self.peek(1) != Token::DotDot
    }
    fn predicate_fields_1(&self) -> bool {
        !matches!(self.peek(1), Token::Case | Token::End | Token::RPar)
    }
    fn predicate_variant_part_1(&self) -> bool {
        !matches!(self.peek(1), Token::End | Token::RPar)
    }
    fn predicate_case_stmt_1(&self) -> bool {
        self.peek(1) != Token::End
    }
}
