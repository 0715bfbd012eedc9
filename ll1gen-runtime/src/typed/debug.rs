//! A typed tree as text, without recursion.

use alloc::vec::Vec;
use core::fmt::{self, Formatter};

use super::View;
use super::matcher::Matched;
use crate::language::Language;
use crate::tree::Element;

/// Deeper levels are indented no further, so that the text of a deep tree is linear in size.
const MAX_INDENT: usize = 64;

enum Value<'a, L> {
    /// With the rule that it is a use of, if any.
    Child(Element<'a, L>, Option<u16>),
    List(Vec<Entry<'a, L>>),
    Absent,
}

/// A value and its label, which is empty in a list.
type Entry<'a, L> = (&'a str, Value<'a, L>);

/// A variant or a list that has been opened and not yet closed.
struct Open<'a, L> {
    rest: alloc::vec::IntoIter<Entry<'a, L>>,
    is_list: bool,
    is_first: bool,
}

pub(super) fn write<L: Language>(root: &View<'_, L>, f: &mut Formatter<'_>) -> fmt::Result {
    let mut stack = Vec::from_iter(begin(root, Value::Child(root.element, Some(root.rule)), f)?);
    while let Some(mut open) = stack.pop() {
        let Some((label, value)) = open.rest.next() else {
            separate(&open, stack.len(), f.alternate(), f)?;
            f.write_str(if open.is_list { "]" } else { "}" })?;
            continue;
        };
        separate(&open, stack.len() + 1, !open.is_first, f)?;
        if !open.is_list {
            write!(f, "{label}: ")?;
        }
        stack.push(Open { is_first: false, ..open });
        stack.extend(begin(root, value, f)?);
    }
    Ok(())
}

/// What comes before an entry or a closing bracket.
fn separate<L>(
    open: &Open<'_, L>,
    depth: usize,
    comma: bool,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    if comma {
        f.write_str(",")?;
    }
    if f.alternate() {
        write!(f, "\n{:1$}", "", 2 * depth.min(MAX_INDENT))
    } else if comma || !open.is_list {
        f.write_str(" ")
    } else {
        Ok(())
    }
}

/// Writes a value up to its opening bracket, or all of it if it has no parts.
fn begin<'a, L: Language>(
    root: &View<'a, L>,
    value: Value<'a, L>,
    f: &mut Formatter<'_>,
) -> Result<Option<Open<'a, L>>, fmt::Error> {
    let (entries, is_list) = match value {
        Value::Absent => return f.write_str("None").map(|()| None),
        Value::Child(element, None) => return write!(f, "{element:?}").map(|()| None),
        Value::Child(element, Some(rule)) => {
            let view = View::new(root.shapes, rule, element);
            let (variant, fields) = fields(&view).unwrap_or_else(|| damaged(&view));
            write!(f, "{}::{variant}", view.shape().name())?;
            (fields, false)
        }
        Value::List(entries) => (entries, true),
    };
    f.write_str(match (is_list, entries.is_empty()) {
        (true, true) => "[]",
        (true, false) => "[",
        (false, true) => "",
        (false, false) => " {",
    })?;
    Ok((!entries.is_empty()).then(|| Open { rest: entries.into_iter(), is_list, is_first: true }))
}

fn fields<'a, L: Language>(view: &View<'a, L>) -> Option<(&'a str, Vec<Entry<'a, L>>)> {
    let found = view.open(false)?.found;
    let mut names = view.shape().variant(found.variant);
    let variant = names.next()?;
    let value = |child: &Matched<'a, L>| Value::Child(child.element, child.rule);
    let entry = |(name, field): (&'a str, u32)| {
        let mut children = found.field(field).map(value);
        if let Some(name) = name.strip_suffix('*') {
            Some((name, Value::List(children.map(|child| ("", child)).collect())))
        } else if let Some(name) = name.strip_suffix('?') {
            Some((name, children.next().unwrap_or(Value::Absent)))
        } else {
            Some((name, children.next()?))
        }
    };
    Some((variant, names.zip(1..).map(entry).collect::<Option<_>>()?))
}

fn damaged<'a, L: Language>(view: &View<'a, L>) -> (&'a str, Vec<Entry<'a, L>>) {
    let entry = |child: Element<'a, L>| {
        ("", Value::Child(child, child.as_node().map(|node| L::rule_id(node.rule()))))
    };
    ("Damaged", alloc::vec![("children", Value::List(view.each_child().map(entry).collect()))])
}
