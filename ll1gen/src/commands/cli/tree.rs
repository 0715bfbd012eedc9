//! A syntax tree as an outline, as JSON and as a graph. Each is linear in size, however deep it is.

use std::io::{self, Write};

use ll1gen_runtime::{Dynamic, Element, Node};
use serde_json::Value;

use super::input::Parsed;
use crate::commands::labels::{Label, Labels};
use crate::commands::workbench::json_token;
use crate::grammar::{Grammar, TokenId};

/// Deeper levels are not indented.
const MAX_INDENT: usize = 64;

pub(super) struct Tree<'t> {
    pub grammar: &'t Grammar,
    pub parsed: &'t Parsed<'t>,
    pub labels: Labels<'t>,
    pub trivia: bool,
}

/// An element, in a walk that takes parents first.
struct Visit<'t> {
    element: Element<'t, Dynamic>,
    depth: usize,
    /// Whether no sibling comes after it.
    is_last: bool,
}

impl<'t> Tree<'t> {
    pub fn write_outline(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut rails: Vec<&str> = Vec::new();
        for Visit { element, depth, is_last } in self.visits() {
            let (branch, rail) = match (depth, is_last) {
                (0, _) => ("", ""),
                (_, true) => ("└─ ", "   "),
                (_, false) => ("├─ ", "│  "),
            };
            rails.truncate(depth);
            let indent = if depth > MAX_INDENT { format!("[{depth}] ") } else { rails.concat() };
            writeln!(out, "{indent}{branch}{}", self.caption(element))?;
            rails.push(rail);
        }
        Ok(())
    }

    /// A line for each node and token.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut visits = self.visits().peekable();
        while let Some(Visit { element, depth, .. }) = visits.next() {
            let indent = if depth > MAX_INDENT { 0 } else { 2 * depth };
            let [start, end] =
                [element.span().start, element.span().end].map(|at| self.parsed.offset(at));
            let mut fields = self.fields(element);
            let Label { field, variant } = self.labels.of(element);
            for (key, name) in [("field", field), ("label", variant)] {
                fields.extend(name.map(|name| format!(", \"{key}\": {}", Value::from(name))));
            }
            write!(out, "{:indent$}{{{fields}, \"start\": {start}, \"end\": {end}", "")?;
            let is_node = element.as_node().is_some();
            out.write_all(if is_node { b", \"children\": [" } else { b"}" })?;
            let (open, next_depth) = (depth + usize::from(is_node), visits.peek().map(|v| v.depth));
            let closed = "]}".repeat(open - next_depth.unwrap_or(0));
            let comma = if next_depth.is_some_and(|next| next <= depth) { "," } else { "" };
            writeln!(out, "{closed}{comma}")?;
        }
        Ok(())
    }

    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph {{\n  ordering=out;\n  edge [arrowhead=none];")?;
        writeln!(out, "  node [shape=box, height=0.3, fontname=\"monospace\"];")?;
        let mut ancestors = Vec::new();
        for (id, Visit { element, depth, .. }) in self.visits().enumerate() {
            let style = match element {
                Element::Node(_) => "",
                Element::Token(token) if !token.is_skipped() => {
                    ", style=\"rounded,filled\", fillcolor=\"#fff3d1\""
                }
                _ => ", style=\"rounded,dashed\", color=red",
            };
            // Graphviz reads both escapes and HTML entities in a label.
            let label = self
                .caption(element)
                .replace('\\', r"\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;");
            writeln!(out, "  n{id} [label=\"{label}\"{style}];")?;
            ancestors.truncate(depth);
            if let Some(parent) = ancestors.last() {
                writeln!(out, "  n{parent} -> n{id};")?;
            }
            ancestors.push(id);
        }
        writeln!(out, "}}")
    }

    fn visits(&self) -> impl Iterator<Item = Visit<'t>> {
        let children = |node: Node<'t, Dynamic>| {
            if self.trivia { node.children_with_trivia() } else { node.children() }.peekable()
        };
        let root = self.parsed.parse.root();
        let mut open = vec![children(root)];
        let below = std::iter::from_fn(move || {
            loop {
                let depth = open.len();
                let siblings = open.last_mut()?;
                if let Some(element) = siblings.next() {
                    let is_last = siblings.peek().is_none();
                    open.extend(element.as_node().map(children));
                    return Some(Visit { element, depth, is_last });
                }
                open.pop();
            }
        });
        [Visit { element: Element::Node(root), depth: 0, is_last: true }].into_iter().chain(below)
    }

    fn caption(&self, element: Element<'t, Dynamic>) -> String {
        let Label { field, variant } = self.labels.of(element);
        let field = field.map(|field| format!("{field}:")).unwrap_or_default();
        let variant = variant.map(|variant| format!("#{variant}")).unwrap_or_default();
        field + &self.name(element) + &variant
    }

    fn name(&self, element: Element<'_, Dynamic>) -> String {
        match element {
            Element::Node(node) => node.name().to_owned(),
            Element::Token(token) => {
                let (kind, text) =
                    (&self.grammar[TokenId(token.kind())], Value::from(token.text()));
                match token.is_skipped() {
                    true => format!("!skipped {text}"),
                    false if kind.is_literal() => text.to_string(),
                    false => format!("{} {text}", kind.name),
                }
            }
            Element::Missing(missing) => match missing.kind() {
                Some(kind) => format!("!missing {}", self.grammar.token_text(TokenId(kind))),
                None => "!missing".to_owned(),
            },
        }
    }

    /// The JSON fields that say what an element is.
    fn fields(&self, element: Element<'_, Dynamic>) -> String {
        let name = |kind| json_token(self.grammar, TokenId(kind));
        match element {
            Element::Node(node) => format!("\"rule\": {}", Value::from(node.name())),
            Element::Token(token) => {
                let (kind, text) = (Value::from(name(token.kind())), Value::from(token.text()));
                let skipped = if token.is_skipped() { ", \"skipped\": true" } else { "" };
                let trivia = if token.is_trivia() { ", \"trivia\": true" } else { "" };
                format!("\"token\": {kind}, \"text\": {text}{skipped}{trivia}")
            }
            Element::Missing(missing) => {
                format!("\"missing\": {}", Value::from(missing.kind().map(name)))
            }
        }
    }
}
