//! The keywords that can come next.

use std::ops::Range;

use ll1gen_runtime::{Dynamic, Parse};
use lsp_types::{CompletionItem, CompletionItemKind};

use super::loaded::Loaded;
use crate::commands::lsp::colours::Colour;
use crate::commands::lsp::text::Text;
use crate::grammar::TokenId;

/// The keywords that could take the place of the word that ends at `offset`. The client filters
/// them by what has been typed.
pub(super) fn keywords(loaded: &Loaded, text: &Text, offset: usize) -> Vec<CompletionItem> {
    let parse = loaded.parse(text);
    let Some(start) = word_start(loaded, &parse, text, offset) else { return Vec::new() };
    let expected = expected_after(loaded, mended_prefix(&parse, start))
        .or_else(|| expected_after(loaded, unskipped_prefix(&parse, start)))
        .unwrap_or_default();
    let keywords = expected.into_iter().filter_map(|kind| loaded.lexicon.keyword(kind));
    let item = |keyword: &str| CompletionItem {
        label: keyword.to_owned(),
        kind: Some(CompletionItemKind::KEYWORD),
        text_edit: Some(text.edit(start..offset, keyword).into()),
        ..CompletionItem::default()
    };
    keywords.map(item).collect()
}

/// `None` inside a comment or a string.
fn word_start(
    loaded: &Loaded,
    parse: &Parse<'_, Dynamic>,
    text: &Text,
    offset: usize,
) -> Option<usize> {
    let word = text.run_before(offset, |c| c.is_alphanumeric() || c == '_');
    let before = parse.root().tokens().rev().skip_while(|token| token.span().start >= offset);
    if let Some(token) = before.clone().next() {
        let is_inside = offset < token.span().end || word < offset;
        match loaded.lexicon.colour(token) {
            Some(Colour::Comment) if is_inside || !token.text().ends_with(['\n', '\r']) => {
                return None;
            }
            Some(Colour::String) if is_inside => return None,
            _ if token.text().starts_with(['"', '\'']) && token.kind() == TokenId::INVALID.0 => {
                return None;
            }
            _ => {}
        }
    }
    // What has been typed of `@end` or `end-if` may be several tokens.
    let begins_keyword = |&start: &usize| {
        let typed = &text.as_str()[start..offset];
        let mut beginnings =
            loaded.lexicon.keywords().filter_map(|keyword| keyword.get(..typed.len()));
        beginnings.any(|beginning| beginning.eq_ignore_ascii_case(typed))
    };
    let starts =
        before.take_while(|token| !token.is_trivia()).take(8).map(|token| token.span().start);
    Some(starts.filter(begins_keyword).fold(word, usize::min))
}

/// The text before `end`, with the repairs that were chosen while all that follows was in view.
fn mended_prefix(parse: &Parse<'_, Dynamic>, end: usize) -> String {
    let earlier = parse
        .errors()
        .iter()
        .filter(|error| error.found_span().is_some_and(|found| found.start < end));
    let (mut mended, mut done) = (String::new(), 0);
    for edit in earlier.filter_map(|error| error.repair()) {
        if done <= edit.span.start && edit.span.end <= end {
            mended.extend([&parse.source()[done..edit.span.start], &edit.text]);
            done = edit.span.end;
        }
    }
    mended + &parse.source()[done..end]
}

/// The text before `end`, without what recovery skipped. No error is reported for a while after
/// panic mode, but what is left of that mistake is a gap, which a repair can fill.
fn unskipped_prefix(parse: &Parse<'_, Dynamic>, end: usize) -> String {
    let before = parse.root().tokens().take_while(|token| token.span().start < end);
    let texts = before.map(|token| match token.span() {
        _ if token.is_skipped() && !token.is_trivia() => " ",
        span => &parse.source()[span.start..span.end.min(end)],
    });
    texts.collect()
}

/// The tokens that can follow `prefix`. A syntax error lists exactly those, so this provokes one
/// with a character that hardly any token has. If the grammar takes that character, the end of the
/// input provokes it.
fn expected_after(loaded: &Loaded, prefix: String) -> Option<Vec<u16>> {
    let at_end = |source: &str| {
        let errors = match &loaded.reserved {
            None => loaded.parser().validate(source),
            Some(reserved) => {
                let parse = loaded.parser().parse(source);
                let tokens = parse.root().tokens().map(|token| (token.kind(), token.span()));
                reserved.parser().parse_tokens(source, tokens).errors().to_vec()
            }
        };
        let is_at_end = |found: Range<usize>| found.start == prefix.len();
        let error = errors.iter().find(|error| error.found_span().is_some_and(is_at_end));
        error.map(|error| error.expected().to_vec()).filter(|expected| !expected.is_empty())
    };
    at_end(&format!("{prefix}\0")).or_else(|| at_end(&prefix))
}
