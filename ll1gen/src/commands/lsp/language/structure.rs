//! Folds and growing selections, from the tree.

use std::collections::BTreeMap;
use std::ops::Range;

use ll1gen_runtime::{Dynamic, Element, Event, Node, Parse};
use lsp_types::{FoldingRange, FoldingRangeKind, Position, SelectionRange};

use super::lexicon::is_comment;
use crate::commands::lsp::text::Text;

/// Each step nests the reply one level deeper, and readers of JSON have their limits.
const MAX_STEPS: usize = 100;

/// A line folds the smallest node that begins in it and goes on, or the comments that begin it.
pub(super) fn folds(parse: &Parse<'_, Dynamic>, text: &Text) -> Vec<FoldingRange> {
    let lines = |span: Range<usize>| {
        let span = trimmed(text, span);
        (text.line_at(span.start), text.line_at(span.end))
    };
    let mut folds = BTreeMap::new();
    let mut comments: Option<(usize, usize)> = None;
    let mut last_code_line = None;
    for event in parse.root().walk() {
        match event {
            Event::Leave(node) => {
                let (first, last) = lines(node.span());
                if first < last && !folds.contains_key(&first) && has_head(node) {
                    // Only the root has trivia at its ends.
                    let start = node.children().next().map_or(0, |child| child.span().start);
                    let end = node.children().next_back().map_or(0, |child| child.span().end);
                    let (first, last) = lines(start..end);
                    folds.entry(first).or_insert((last, None));
                }
            }
            Event::Token(token) if is_comment(token) => {
                let (own, last) = lines(token.span());
                let first =
                    comments.filter(|&(_, end)| own <= end + 1).map_or(own, |(first, _)| first);
                if last_code_line != Some(own) {
                    comments = Some((first, last));
                    folds.extend(
                        (first < last).then_some((first, (last, Some(FoldingRangeKind::Comment)))),
                    );
                }
            }
            Event::Token(token) if !token.text().trim().is_empty() => {
                let (first, last) = lines(token.span());
                (comments, last_code_line) = (None, Some(last));
                folds.extend((first < last).then_some((first, (last, None))));
            }
            _ => {}
        }
    }
    let ranges = folds.iter().filter_map(|(&first, (last, kind))| {
        // A line such as `} else {` belongs to the fold that it begins.
        let last = last - usize::from(folds.contains_key(last));
        let (start_line, end_line) = (first as u32, last as u32);
        (first < last).then(|| FoldingRange {
            start_line,
            end_line,
            kind: kind.clone(),
            ..Default::default()
        })
    });
    ranges.collect()
}

/// Whether the node has a first line to fold under. A list has none, as it begins with the first of
/// its items. Nor has a node that only wraps another.
fn has_head(node: Node<'_, Dynamic>) -> bool {
    let mut children = node.children();
    let first = match children.next() {
        Some(Element::Node(first)) => first.rule(),
        other => return other.is_some(),
    };
    let is_alike = |later: Node<'_, Dynamic>| later.rule() == first || later.rule() == node.rule();
    first != node.rule()
        && children.clone().next().is_some()
        && !children.filter_map(Element::as_node).any(is_alike)
}

/// From the token at `position` outwards, up to the whole text.
pub(super) fn selection(
    parse: &Parse<'_, Dynamic>,
    text: &Text,
    position: Position,
) -> SelectionRange {
    let offset = text.offset(position);
    // At the end of a word, with only white space after it, that word is meant.
    let near = [offset, offset.saturating_sub(1)].into_iter().filter_map(|at| parse.token_at(at));
    let token = near.clone().find(|token| !token.text().trim().is_empty()).or(near.clone().next());
    let nodes = token.into_iter().flat_map(|token| token.parent().ancestors());
    let spans = token.map(|token| token.span()).into_iter().chain(nodes.map(|node| node.span()));
    let spans = spans.map(|span| trimmed(text, span));
    let spans = spans.filter(|span| !span.is_empty() && (span.start..=span.end).contains(&offset));
    let mut spans: Vec<_> = spans.take(MAX_STEPS).chain(Some(0..text.as_str().len())).collect();
    spans.dedup();
    spans.reverse();
    let whole = SelectionRange { range: text.range(spans[0].clone()), parent: None };
    spans.into_iter().skip(1).fold(whole, |parent, span| SelectionRange {
        range: text.range(span),
        parent: Some(Box::new(parent)),
    })
}

/// Without white space at its ends: a line end can be a token.
fn trimmed(text: &Text, span: Range<usize>) -> Range<usize> {
    let rest = text.as_str()[span.clone()].trim_start();
    let start = span.end - rest.len();
    start..start + rest.trim_end().len()
}
