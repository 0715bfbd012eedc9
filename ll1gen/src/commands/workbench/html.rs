//! Keeps text from the grammar from being read as markup.

use crate::grammar::{Grammar, RuleId, TokenId};

/// For the content of an element, or an attribute in quotes.
pub(super) fn escape(text: &str) -> String {
    railroad::svg::encode_minimal(text).into_owned()
}

pub(super) fn rule_anchor(grammar: &Grammar, rule: RuleId) -> String {
    anchor("rule", &grammar[rule].name)
}

pub(super) fn token_anchor(grammar: &Grammar, token: TokenId) -> String {
    anchor("token", &grammar[token].name)
}

/// An id that needs no escape, in HTML or in a URL. Distinct names get distinct ids.
pub(super) fn anchor(kind: &str, name: &str) -> String {
    let spell = |byte: u8| match byte {
        b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'-' => char::from(byte).to_string(),
        _ => format!(".{byte:02x}"),
    };
    format!("{kind}-{}", name.bytes().map(spell).collect::<String>())
}

pub(super) fn link(anchor: &str, text: &str) -> String {
    format!("<a href=\"#{anchor}\">{}</a>", escape(text))
}

/// A message of ours, with its indented examples and what stands in back quotes set as code.
pub(super) fn prose(message: &str) -> String {
    let line = |line: &str| match line.strip_prefix("    ") {
        Some(example) => format!("<samp>{}</samp>", escape(example)),
        None => with_code(line) + "\n",
    };
    message.lines().map(line).collect()
}

fn with_code(line: &str) -> String {
    let parts: Vec<String> = line.split('`').map(escape).collect();
    if parts.len().is_multiple_of(2) {
        return escape(line);
    }
    let pair = |pair: &[String]| match pair {
        [text, code] => format!("{text}<code>{code}</code>"),
        last => last.concat(),
    };
    parts.chunks(2).map(pair).collect()
}
