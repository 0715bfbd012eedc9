//! What syntax errors need to know of the grammar in order to speak its users' language.

use std::collections::BTreeSet;

use ll1gen_runtime::v1::Name;

use crate::analysis::Sets;
use crate::grammar::words::snake_case;
use crate::grammar::{
    Alternative, Fixity, Grammar, Item, ItemKind, Rule, Token, TokenId, TokenKind, for_each_item,
};

pub(super) fn token_names(grammar: &Grammar) -> Vec<Name> {
    let name = |(id, token): (u16, &Token)| Name {
        text: token.name.clone().into(),
        description: token.display.clone().unwrap_or_else(|| describe(grammar, TokenId(id))).into(),
        is_literal: token.is_literal(),
    };
    (0..).zip(&grammar.tokens).map(name).collect()
}

fn describe(grammar: &Grammar, id: TokenId) -> String {
    let (token, newline) = (&grammar[id], grammar.lexing.newline.as_ref());
    let indentation = newline.and_then(|newline| newline.indentation);
    match (&token.kind, spelling(token)) {
        (TokenKind::Invalid, _) => "invalid text".to_string(),
        (TokenKind::End, _) => "the end of the input".to_string(),
        _ if newline.is_some_and(|newline| newline.token == id) => "a line break".to_string(),
        _ if indentation.is_some_and(|(indent, _)| indent == id) => "an indented line".to_string(),
        _ if indentation.is_some_and(|(_, dedent)| dedent == id) => {
            "the end of the block".to_string()
        }
        (_, Some(text)) if text.contains(['\n', '\r']) && text.trim().is_empty() => {
            "a line break".to_string()
        }
        (_, Some(text)) if !text.contains(char::is_control) => format!("`{text}`"),
        (TokenKind::Literal { .. }, Some(text)) => format!("`{}`", text.escape_debug()),
        _ => noun(&token.name),
    }
}

/// The text of a literal, or of a named token that has only one.
fn spelling(token: &Token) -> Option<String> {
    match token.is_literal() {
        true => Some(token.name.clone()),
        false => token.fixed_text().map(|(text, _)| text).filter(|text| !text.contains(' ')),
    }
}

pub(super) fn rule_name(rule: &Rule) -> Name {
    let description = rule.display.clone().unwrap_or_else(|| noun(&rule.name));
    Name { text: rule.name.clone().into(), description: description.into(), is_literal: false }
}

/// `if_stmt` is "an if statement".
fn noun(name: &str) -> String {
    const ABBREVIATIONS: &[(&[&str], &str)] = &[
        (&["arg"], "argument"),
        (&["char"], "character"),
        (&["decl"], "declaration"),
        (&["def"], "definition"),
        (&["exp", "expr"], "expression"),
        (&["id", "ident"], "identifier"),
        (&["int"], "integer"),
        (&["num"], "number"),
        (&["op"], "operator"),
        (&["param"], "parameter"),
        (&["stat", "stmt"], "statement"),
        (&["str"], "string"),
        (&["var"], "variable"),
    ];
    if name.chars().filter(|letter| letter.is_alphabetic()).count() < 2 {
        return name.to_string();
    }
    let words = snake_case(name);
    let in_full = |word| {
        ABBREVIATIONS.iter().find(|(short, _)| short.contains(&word)).map_or(word, |(_, long)| long)
    };
    let noun = words.split('_').map(in_full).collect::<Vec<&str>>().join(" ");
    let is_plural =
        noun.ends_with('s') && !["ss", "us", "is", "as"].iter().any(|end| noun.ends_with(end));
    let sounds_like_you = ["uni", "unary", "us", "ur"].iter().any(|start| noun.starts_with(start));
    match noun.starts_with(['a', 'e', 'i', 'o', 'u']) && !sounds_like_you {
        _ if is_plural => noun,
        true => format!("an {noun}"),
        false => format!("a {noun}"),
    }
}

/// For each rule, how good a name it is for what it begins with: one that the author has named is
/// best, and then one that many others use, like `expression` and unlike `argument_list` or `term`.
pub(crate) fn prominence(grammar: &Grammar) -> Vec<u32> {
    const NAMED: u32 = 1 << 16;
    let mut prominence: Vec<_> =
        grammar.rules.iter().map(|rule| u32::from(rule.display.is_some()) * NAMED).collect();
    for user in grammar.rule_ids() {
        let mut used = BTreeSet::new();
        for_each_item(&grammar[user].alternatives, &mut |item| match item.kind {
            ItemKind::Rule(rule) if rule != user => _ = used.insert(rule),
            _ => {}
        });
        for rule in used {
            prominence[rule.index()] += 1;
        }
    }
    prominence
}

/// The pairs of literals that enclose something: mirrored brackets, and a word that starts an
/// alternative with one that ends it.
pub(super) fn brackets(grammar: &Grammar, sets: &Sets) -> Vec<(u16, u16)> {
    let mut pairs = BTreeSet::new();
    let mut add = |alternatives: &[Alternative]| {
        pairs.extend(
            alternatives.iter().flat_map(|alternative| pairs_in(grammar, sets, &alternative.items)),
        );
    };
    for rule in &grammar.rules {
        add(&rule.alternatives);
        for_each_item(&rule.alternatives, &mut |item| {
            if let ItemKind::Group(_, alternatives) = &item.kind {
                add(alternatives);
            }
        });
    }
    pairs.into_iter().map(|(open, close): (TokenId, TokenId)| (open.0, close.0)).collect()
}

fn pairs_in(grammar: &Grammar, sets: &Sets, items: &[Item]) -> Vec<(TokenId, TokenId)> {
    // The closer may stand in a rule that finishes several openers, as Lua's `funcbody` does.
    let continued = match items.split_last() {
        Some((Item { kind: ItemKind::Rule(rule), .. }, first)) => {
            match &grammar[*rule].alternatives[..] {
                [only]
                    if first.iter().filter(|item| is_word(grammar, item)).count() == 1
                        && !only.items.first().is_some_and(|item| is_word(grammar, item)) =>
                {
                    [first, &only.items].concat()
                }
                _ => items.to_vec(),
            }
        }
        _ => items.to_vec(),
    };
    let literal = |(index, item): (usize, &Item)| match item.kind {
        ItemKind::Token(token) => Some((index, token, spelling(&grammar[token])?)),
        _ => None,
    };
    let literals = Vec::from_iter(items.iter().enumerate().filter_map(literal));
    let mut pairs = Vec::new();
    for (place, (_, open, text)) in literals.iter().enumerate() {
        let Some(closer) = mirrored(text) else { continue };
        let close = literals[place + 1..].iter().find(|(_, _, text)| *text == closer);
        pairs.extend(close.map(|&(_, close, _)| (*open, close)));
    }
    pairs.extend(
        words_round(grammar, sets, items).or_else(|| words_round(grammar, sets, &continued)),
    );
    pairs.extend(tags_round(grammar, items));
    pairs
}

/// The words of a first and a last tag, as in `"{%" "if" ... "{%" "endif" "%}"`.
fn tags_round(grammar: &Grammar, items: &[Item]) -> Option<(TokenId, TokenId)> {
    let tag = |items: &[Item]| match items {
        [
            symbol @ Item { kind: ItemKind::Token(start), .. },
            word @ Item { kind: ItemKind::Token(name), .. },
            ..,
        ] if !is_word(grammar, symbol) && is_word(grammar, word) => Some((*start, *name)),
        _ => None,
    };
    let (start, open) = tag(items)?;
    let end = match items.last()?.kind {
        ItemKind::Rule(rule) if grammar[rule].alternatives.len() == 1 => {
            &grammar[rule].alternatives[0].items
        }
        _ => &items[2..],
    };
    let (other, close) = end.windows(2).rev().find_map(tag)?;
    (other == start && close != open).then_some((open, close))
}

/// The word that starts the items, with one that ends them.
fn words_round(grammar: &Grammar, sets: &Sets, items: &[Item]) -> Option<(TokenId, TokenId)> {
    let mut words = items.iter().enumerate().filter_map(|(index, item)| match item.kind {
        ItemKind::Token(token) if is_word(grammar, item) => Some((index, token)),
        _ => None,
    });
    let (_, open) = words.next().filter(|&(index, _)| index == 0)?;
    let last_part = items.iter().rposition(|item| !matches!(item.kind, ItemKind::Token(_)))?;
    let is_last = |index: usize| index == last_part + 1 && items.len() - index <= 3;
    // What stands between `repeat` and `until` can begin with `repeat` again.
    let nests = |index: usize| sets.first_of(&items[1..index]).0.contains(open);
    let (_, close) = words.find(|&(index, _)| is_last(index) || nests(index))?;
    (close != open).then_some((open, close))
}

fn is_word(grammar: &Grammar, item: &Item) -> bool {
    let ItemKind::Token(token) = item.kind else { return false };
    spelling(&grammar[token]).is_some_and(|text| text.starts_with(char::is_alphabetic))
}

/// The closer of `(`, `[|` or `<%`; `None` if the text opens nothing.
fn mirrored(text: &str) -> Option<String> {
    const PAIRS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
    let mirror = |letter| PAIRS.iter().find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1);
    text.starts_with(PAIRS.map(|pair| pair.0)).then(|| text.chars().rev().map(mirror).collect())
}

pub(super) fn nonassoc(grammar: &Grammar) -> Vec<u16> {
    let mut tokens = Vec::new();
    for line in grammar.precedence.iter().filter(|line| line.fixity == Fixity::Nonassoc) {
        tokens.extend(line.tokens.iter().map(|(token, _)| token.0));
    }
    tokens
}
