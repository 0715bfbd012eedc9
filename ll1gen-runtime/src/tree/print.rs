//! Trees as text.

use alloc::string::String;
use core::fmt::{self, Debug, Formatter, Write};

use super::{Element, Event, Missing, Node, Token};
use crate::language::Language;

/// Deeper levels are indented no further, so that the text of a deep tree is linear in size.
const MAX_INDENT: usize = 64;

impl<L: Language> Node<'_, L> {
    /// It on one line, as `(rule child ...)`, with tokens quoted and trivia left out.
    pub fn sexpr(self) -> String {
        sexpr(self)
    }
}

fn sexpr<L: Language>(root: Node<'_, L>) -> String {
    let mut out = String::new();
    for event in root.walk() {
        match event {
            Event::Enter(node) if node == root => out.extend(["(", node.name()]),
            Event::Enter(node) => out.extend([" (", node.name()]),
            Event::Leave(_) => out.push(')'),
            Event::Token(token) if token.is_trivia() => {}
            Event::Token(token) if token.is_skipped() => {
                out.push_str(" (!skipped");
                push_quoted(&mut out, token.text());
                out.push(')');
            }
            Event::Token(token) => push_quoted(&mut out, token.text()),
            Event::Missing(missing) => {
                out.push_str(" (!missing");
                match missing.name() {
                    Some(text) if missing.is_literal() => push_quoted(&mut out, text),
                    Some(name) => out.extend([" ", name]),
                    None => {}
                }
                out.push(')');
            }
        }
    }
    out
}

/// A blank, and then the text as a JSON string.
fn push_quoted(out: &mut String, text: &str) {
    out.push_str(" \"");
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\u{8}' => out.push_str("\\b"),
            '\u{c}' => out.push_str("\\f"),
            ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push('"');
}

impl<L: Language> Debug for Node<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span())?;
        if !f.alternate() {
            return Ok(());
        }
        let mut depth = 1;
        for event in self.walk().skip(1) {
            let indent = 2 * depth.min(MAX_INDENT);
            match event {
                Event::Enter(node) => {
                    write!(f, "\n{:indent$}{node:?}", "")?;
                    depth += 1;
                }
                Event::Leave(_) => depth -= 1,
                Event::Token(token) if token.is_trivia() => {}
                Event::Token(token) => write!(f, "\n{:indent$}{token:?}", "")?,
                Event::Missing(missing) => write!(f, "\n{:indent$}{missing:?}", "")?,
            }
        }
        Ok(())
    }
}

impl<L: Language> Debug for Token<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let skipped = if self.is_skipped() { "skipped " } else { "" };
        write!(f, "{skipped}{:?}@{:?}", self.text(), self.span())
    }
}

impl<L: Language> Debug for Missing<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => write!(f, "missing {name:?}@{:?}", self.span()),
            None => write!(f, "missing@{:?}", self.span()),
        }
    }
}

impl<L: Language> Debug for Element<'_, L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Element::Node(node) => node.fmt(f),
            Element::Token(token) => token.fmt(f),
            Element::Missing(missing) => missing.fmt(f),
        }
    }
}
