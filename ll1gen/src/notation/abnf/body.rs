//! From the generated parser's nodes, which are undamaged, to the bodies of rules.

use super::parser::{Element, Node, Rule, Token};
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::generated::children;
use crate::notation::syntax::{self, Alternative, Item, ItemKind, MAX_DEPTH, code_points};
use crate::source::{FileId, Span};

type Lowered<T> = Result<T, Box<Diagnostic>>;

/// The alternatives of a rule, or of a group that stands inside `depth` others.
pub(super) fn alternatives(file: FileId, parent: Node, depth: usize) -> Lowered<Vec<Alternative>> {
    // A count makes up to two more levels of a group.
    if depth > MAX_DEPTH / 2 {
        return Err(syntax::too_deep(Span::new(file, parent.span())).into());
    }
    let sequences =
        children(parent, Rule::Alternation).flat_map(|all| children(all, Rule::Concatenation));
    let alternative = |sequence: Node| {
        let mut items = Vec::new();
        for node in children(sequence, Rule::Repetition) {
            items.extend(repetition(file, node, depth)?);
        }
        Ok(Alternative::new(items, Span::new(file, sequence.span())))
    };
    sequences.map(alternative).collect()
}

fn repetition(file: FileId, node: Node, depth: usize) -> Lowered<Vec<Item>> {
    let span = Span::new(file, node.span());
    let parts: Vec<_> = node.children().collect();
    let is_list = matches!(parts[0], Element::Token(token) if token.kind() == Token::List);
    // A list holds its element twice and in groups of its own, so fewer of them may nest.
    let item = element(file, parts[parts.len() - 1], if is_list { depth + 3 } else { depth })?;
    let [repeat, _] = parts[..] else { return Ok(vec![item]) };
    let count = |digits: &str| match digits {
        "" => Ok(None),
        _ => digits
            .parse::<u32>()
            .map(Some)
            .map_err(|_| Box::new(Diagnostic::error(span, "this count is too large"))),
    };
    let (min, max) = repeat.text().split_once(['*', '#']).unwrap_or((repeat.text(), repeat.text()));
    let (min, max) = (count(min)?.unwrap_or(0), count(max)?);
    if max.is_some_and(|max| max < min) {
        return Err(Diagnostic::error(span, "the least count is above the most").into());
    }
    Ok(if is_list { list(item, min, max, span) } else { counted(item, min, max, span) })
}

/// HTTP's `1#x` is `x *( OWS "," OWS x )`, as section 5.6.1.1 of RFC 9110 has it for a sender.
fn list(element: Item, min: u32, max: Option<u32>, span: Span) -> Vec<Item> {
    if max == Some(0) {
        return Vec::new();
    }
    let literal = |text: &str| Item::new(ItemKind::Literal(text.into()), span);
    let group = |repetition, items| {
        Item::new(ItemKind::Group(repetition, vec![Alternative::new(items, span)]), span)
    };
    let blank = [" ", "\t"].map(|text| Alternative::of(literal(text)));
    let blanks = Item::new(ItemKind::Group(Repetition::ZeroOrMore, blank.into()), span);
    let next = group(Repetition::Once, vec![blanks.clone(), literal(","), blanks, element.clone()]);
    let mut items = vec![element];
    items.extend(counted(next, min.saturating_sub(1), max.map(|max| max - 1), span));
    if min == 0 { vec![group(Repetition::Optional, items)] } else { items }
}

/// `2*5x` is `2 * x  3 * [ x ]`, and `2*x` is `x x+`.
fn counted(item: Item, min: u32, max: Option<u32>, span: Span) -> Vec<Item> {
    let (required, rest, rounds) = match max {
        None if min == 0 => (0, Repetition::ZeroOrMore, 1),
        None => (min - 1, Repetition::OneOrMore, 1),
        Some(max) => (min, Repetition::Optional, max - min),
    };
    let times = |count, item: Item| match count {
        0 => None,
        1 => Some(item),
        _ => Some(Item::new(ItemKind::Times(count, Box::new(item)), span)),
    };
    let required = (required > 0).then(|| item.clone()).and_then(|item| times(required, item));
    required.into_iter().chain(times(rounds, item.repeated(rest, span))).collect()
}

fn element(file: FileId, element: Element, depth: usize) -> Lowered<Item> {
    let (text, span) = (element.text(), Span::new(file, element.span()));
    let kind = match element {
        Element::Node(group) => {
            let bracket =
                if text.starts_with('[') { Repetition::Optional } else { Repetition::Once };
            ItemKind::Group(bracket, alternatives(file, group, depth + 1)?)
        }
        Element::Token(token) if token.kind() == Token::String => string(text),
        Element::Token(token) if token.kind() == Token::Value => value(text, span)?,
        Element::Token(token) if token.kind() == Token::Name => ItemKind::Name(text.into()),
        _ => ItemKind::Prose,
    };
    Ok(Item::new(kind, span))
}

/// Letters match in either case, unless `%s` stands before the quotes.
fn string(written: &str) -> ItemKind {
    let (mark, rest) = written.split_once('"').unwrap_or_default();
    let text = rest.trim_end_matches('"');
    if mark.eq_ignore_ascii_case("%s") || !text.contains(|c: char| c.is_ascii_alphabetic()) {
        return ItemKind::Literal(text.into());
    }
    ItemKind::Regex(Box::new(syntax::in_either_case(text)))
}

/// `%x41`, `%d13.10` or `%x30-39`. A value is a code point; a range may reach past the last one.
fn value(written: &str, span: Span) -> Lowered<ItemKind> {
    let radix = match written.as_bytes()[1].to_ascii_lowercase() {
        b'b' => 2,
        b'd' => 10,
        _ => 16,
    };
    let code = |digits| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX);
    if let Some((first, last)) = written[2..].split_once('-') {
        let (first, last) = (code(first), code(last));
        return (first <= last)
            .then(|| ItemKind::class(code_points(first, last)))
            .ok_or_else(|| syntax::bad_range(span).into());
    }
    let text: Option<String> =
        written[2..].split('.').map(|digits| char::from_u32(code(digits))).collect();
    text.map(ItemKind::Literal)
        .ok_or_else(|| Diagnostic::error(span, "this value is no character of Unicode").into())
}
