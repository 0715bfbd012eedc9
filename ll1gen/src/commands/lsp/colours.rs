//! Semantic tokens, in the protocol's encoding.

use std::ops::Range;

use lsp_types::request::{Request, SemanticTokensFullRequest, SemanticTokensRangeRequest};
use lsp_types::{
    SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensFullOptions,
    SemanticTokensLegend, SemanticTokensOptions, SemanticTokensServerCapabilities,
};

use super::service::{Answer, Question};
use super::text::Text;
use super::workspace::Document;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Colour {
    Keyword,
    Operator,
    Comment,
    String,
    Number,
    Pattern,
    Rule,
    Token,
    Field,
    Label,
}

/// In the order of [`Colour`]. Themes know only the protocol's own types.
const TYPES: [SemanticTokenType; 10] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::COMMENT,
    SemanticTokenType::STRING,
    SemanticTokenType::NUMBER,
    SemanticTokenType::REGEXP,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::TYPE,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::ENUM_MEMBER,
];

/// In the order of the text.
pub(super) type Coloured = Vec<(Range<usize>, Colour)>;

pub(super) const FULL: &str = SemanticTokensFullRequest::METHOD;
pub(super) const RANGE: &str = SemanticTokensRangeRequest::METHOD;

pub(super) fn capability() -> SemanticTokensServerCapabilities {
    SemanticTokensServerCapabilities::from(SemanticTokensOptions {
        legend: SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: Vec::new() },
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..SemanticTokensOptions::default()
    })
}

/// Answers [`FULL`] or [`RANGE`].
pub(super) fn answer(question: Question<'_>, colours: impl Fn(&Document) -> Coloured) -> Answer {
    if question.method() == FULL {
        return question.answer::<SemanticTokensFullRequest>(|document, _| {
            Ok(Some(encode(&document.text, colours(document)).into()))
        });
    }
    question.answer::<SemanticTokensRangeRequest>(|document, params| {
        let (wanted, mut coloured) = (document.text.span(params.range), colours(document));
        coloured.retain(|(span, _)| span.start < wanted.end && wanted.start < span.end);
        Ok(Some(encode(&document.text, coloured).into()))
    })
}

/// Not every client takes tokens that overlap, or that have several lines. So there are none.
fn encode(text: &Text, coloured: Coloured) -> SemanticTokens {
    let mut data = Vec::with_capacity(coloured.len());
    let (mut last_line, mut last) = (0, 0..0);
    for (span, colour) in coloured {
        for line in text.line_at(span.start)..=text.line_at(span.end) {
            let whole = text.line(line);
            let part = span.start.max(whole.start)..span.end.min(whole.end);
            if part.is_empty() || part.start < last.end {
                continue;
            }
            data.push(SemanticToken {
                delta_line: (line - last_line) as u32,
                delta_start: text.width(last.start.max(whole.start)..part.start),
                length: text.width(part.clone()),
                token_type: colour as u32,
                token_modifiers_bitset: 0,
            });
            (last_line, last) = (line, part);
        }
    }
    SemanticTokens { result_id: None, data }
}
