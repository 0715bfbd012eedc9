//! Rust identifiers for the names of a grammar.

use proc_macro2::{Ident, Span};

use crate::grammar::{Grammar, Token, TokenKind};
use crate::lean::{IntoVec, Map, Order, Set};

/// The variants of the generated enums, and the rule functions.
pub(crate) struct Names {
    pub tokens: Vec<Ident>,
    pub rules: Vec<Ident>,
    pub functions: Vec<Ident>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Names {
        let rules = |convert: fn(&str) -> String, reserved| {
            distinct(grammar.rules.iter().map(|rule| (convert(&rule.name), &rule.name)), reserved)
        };
        Names {
            tokens: token_names(grammar),
            rules: rules(camel_case, &[]),
            functions: rules(function_name, &["p", "sync", "level", "node", "mark"]),
        }
    }
}

/// Numbered variables such as `mark2` must not hide a function, so such a name is set apart.
fn function_name(rule: &str) -> String {
    let name = snake_case(rule);
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_variable = stem.len() < name.len() && matches!(stem, "mark" | "chain");
    if is_variable { format!("_{name}") } else { name }
}

fn token_names(grammar: &Grammar) -> Vec<Ident> {
    let base = |token: &Token| match token.kind {
        TokenKind::End => "Eof".to_string(),
        TokenKind::Invalid => "Invalid".to_string(),
        TokenKind::Gap => "Gap".to_string(),
        TokenKind::Literal { .. } => literal_name(&token.name),
        _ => camel_case(&token.name),
    };
    let named = grammar.tokens.iter().filter(|token| !token.is_literal());
    let named: Set<String> = named.map(base).collect();
    let wishes = grammar.tokens.iter().map(|token| {
        let mut name = base(token);
        if token.is_literal()
            && token.name.starts_with(char::is_alphabetic)
            && named.contains(&name)
        {
            name.push_str("Keyword");
        }
        let is_built_in =
            matches!(token.kind, TokenKind::End | TokenKind::Invalid | TokenKind::Gap);
        (name, (!is_built_in, token.is_literal(), &token.name))
    });
    distinct(wishes, &[])
}

/// An identifier for each wish. Equal wishes, keywords and `reserved` names are told apart by
/// trailing underscores, in the order of their keys, so no other name has a bearing on them.
pub(crate) fn distinct<Key: Ord>(
    wishes: impl Iterator<Item = (String, Key)>,
    reserved: &[&str],
) -> Vec<Ident> {
    let mut wishes = wishes.into_vec();
    let mut by_key = (0..wishes.len()).into_vec();
    by_key.order_by_key(|&index| &wishes[index].1);
    let (mut names, mut uses) = (vec![ident("_"); wishes.len()], Map::new());
    for index in by_key {
        let name = std::mem::take(&mut wishes[index].0);
        let is_taken = is_keyword(&name) || reserved.contains(&name.as_str());
        let rank = uses.entry(name.clone()).or_insert(usize::from(is_taken));
        names[index] = ident(&(name + &"_".repeat(*rank)));
        *rank += 1;
    }
    names
}

pub(crate) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do \
        dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut \
        override priv pub ref return self static struct super trait true try type typeof unsafe \
        unsized use virtual where while yield";
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// `if_statement`, `IF_STATEMENT` and `if statement` become `IfStatement`.
pub(crate) fn camel_case(name: &str) -> String {
    let capitalized = |word: &String| {
        let mut letters = word.chars();
        let first = letters.next().map(|first| first.to_uppercase().next().unwrap_or(first));
        first.into_iter().chain(letters).collect::<String>()
    };
    words(name).iter().map(capitalized).collect()
}

pub(crate) fn snake_case(name: &str) -> String {
    words(name).join("_")
}

/// In lower case. There is at least one, and the first starts with a letter.
fn words(name: &str) -> Vec<String> {
    let letters = name.chars().into_vec();
    let mut words = vec![String::new()];
    for (index, &letter) in letters.iter().enumerate() {
        if !is_word_character(letter) {
            if !matches!(letter, '_' | '-' | ' ') {
                words.push(if letter == '\'' { "prime".into() } else { character_name(letter) });
            }
            words.push(String::new());
            continue;
        }
        let previous = index.checked_sub(1).map(|previous| letters[previous]);
        let lower_follows = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase() && previous.is_some_and(|p| p.is_lowercase() || lower_follows) {
            words.push(String::new());
        }
        words.last_mut().expect("starts with one").extend(letter.to_lowercase().next());
    }
    words.retain(|word| !word.is_empty());
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "n".into());
    }
    words
}

fn is_word_character(character: char) -> bool {
    let is_identifier = |letter: char| syn::parse_str::<Ident>(&letter.to_string()).is_ok();
    character.is_ascii_alphanumeric()
        || character.is_alphabetic()
            && character.to_lowercase().chain(character.to_uppercase()).all(is_identifier)
}

/// `"begin"` is `Begin`, and `":="` is `ColonEq`.
fn literal_name(text: &str) -> String {
    // A lone foreign letter such as `ε` looks like a Latin one, which the compiler warns of.
    let is_word_character = |letter: char| {
        is_word_character(letter) && (letter.is_ascii() || text.len() > letter.len_utf8())
    };
    let is_word = text.starts_with(is_word_character) && text.ends_with(is_word_character);
    let spelt = text.chars().map(|character| match character {
        '_' | '-' | ' ' if is_word => " ".to_string(),
        _ if is_word_character(character) => character.to_string(),
        _ => format!(" {} ", character_name(character)),
    });
    camel_case(&spelt.collect::<String>())
}

fn character_name(character: char) -> String {
    const NAMES: &str = "!bang \"quote #hash $dollar %percent &amp 'apostrophe (l_paren )r_paren \
        *star +plus ,comma -minus .dot /slash :colon ;semi <lt =eq >gt ?question @at [l_bracket \
        \\backslash ]r_bracket ^caret _underscore `backtick {l_brace |pipe }r_brace ~tilde \
        \nnewline \rreturn \ttab";
    match NAMES.split(' ').find_map(|entry| entry.strip_prefix(character)) {
        Some(name) => name.to_string(),
        None if character == ' ' => "blank".to_string(),
        None => format!("u{:04x}", u32::from(character)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_split_into_words() {
        for (name, camel, snake) in [
            ("if_statement", "IfStatement", "if_statement"),
            ("RDFLiteral", "RdfLiteral", "rdf_literal"),
            ("STRING_LITERAL1", "StringLiteral1", "string_literal1"),
            ("syntax rule", "SyntaxRule", "syntax_rule"),
            ("E'", "EPrime", "e_prime"),
            ("größe", "Größe", "größe"),
            ("_", "N", "n"),
        ] {
            assert_eq!((camel_case(name).as_str(), snake_case(name).as_str()), (camel, snake));
        }
    }

    #[test]
    fn literals_are_spelt_out() {
        let names = [":=", "*/", "2d", "ε", "end-if", "@prefix"].map(literal_name);
        assert_eq!(names, ["ColonEq", "StarSlash", "N2d", "U03b5", "EndIf", "AtPrefix"]);
    }

    #[test]
    fn equal_wishes_are_told_apart_in_any_order() {
        let names = |written: [&str; 3]| {
            let wishes = written.into_iter().map(|name| (snake_case(name), name));
            distinct(wishes, &[]).iter().map(Ident::to_string).collect::<Vec<_>>()
        };
        assert_eq!(names(["a_b", "aB", "type"]), ["a_b_", "a_b", "type_"]);
        assert_eq!(names(["aB", "other", "a_b"]), ["a_b", "other", "a_b_"]);
    }
}
