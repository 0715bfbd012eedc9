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

/// A message of ours, with what stands in back quotes set as code.
pub(super) fn prose(message: &str) -> String {
    let parts: Vec<String> = message.split('`').map(escape).collect();
    if parts.len() % 2 == 0 {
        return escape(message);
    }
    let pair = |pair: &[String]| match pair {
        [text, code] => format!("{text}<code>{code}</code>"),
        last => last.concat(),
    };
    parts.chunks(2).map(pair).collect()
}
