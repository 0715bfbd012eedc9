//! Names for what the grammar does not name: its groups, and the enums of its fields.

use std::collections::HashMap;

use proc_macro2::Ident;

use crate::emit::names::{Names, distinct, ident, stem};
use crate::grammar::words::{camel_case, snake_case};
use crate::grammar::{Alternative, RuleId, Symbol};
use crate::typed::{GroupName, Nested, only_item, symbol_of, visible_items};

/// What the module has besides its types. A rule of the same name comes first.
pub(super) struct Imports {
    pub token: Ident,
    pub visit: Ident,
    pub visit_mut: Ident,
    pub vec: Ident,
    pub boxed: Ident,
    pub option: Ident,
    pub cow: Ident,
    pub range: Ident,
}

pub(super) enum TypeName {
    /// The name of the rule's handle.
    Rule(Ident),
    /// The long name is for where several types have the short one.
    Derived { short: String, long: String },
}

impl TypeName {
    /// `noun` says what the field holds. If the field is numbered, so is its type.
    pub fn of_field(short: &str, long: &str, noun: &str, field: &Ident) -> TypeName {
        let field = stem(field);
        let number = &field[field.trim_end_matches(|letter: char| letter.is_ascii_digit()).len()..];
        let number = if noun.ends_with(number) { "" } else { number };
        let with = |owner: &str| match owner.ends_with(noun) {
            true => format!("{owner}Kind{number}"),
            false => format!("{owner}{noun}{number}"),
        };
        let names_its_cases = snake_case(noun).contains("_or_");
        let short = if names_its_cases { noun.to_owned() } else { with(short) };
        TypeName::Derived { short, long: with(long) }
    }

    pub fn short(&self) -> String {
        match self {
            TypeName::Rule(handle) => stem(handle),
            TypeName::Derived { short, .. } => short.clone(),
        }
    }
}

pub(super) fn types(wishes: &[TypeName]) -> (Vec<Ident>, Imports) {
    let mut uses = HashMap::<_, usize>::new();
    wishes.iter().for_each(|wish| *uses.entry(wish.short()).or_default() += 1);
    let types = wishes.iter().map(|wish| match wish {
        TypeName::Rule(handle) => (stem(handle), (0, handle.to_string())),
        TypeName::Derived { short, long } => {
            (if uses[short] > 1 { long } else { short }.clone(), (2, String::new()))
        }
    });
    let imports = ["Token", "Visit", "VisitMut", "Vec", "Box", "Option", "Cow", "Range"];
    let imports = imports.map(|name| (name.to_owned(), (1, String::new())));
    let mut all = distinct(types.chain(imports), &[]);
    let imports = all.split_off(wishes.len()).try_into().expect("one for each wish");
    let [token, visit, visit_mut, vec, boxed, option, cow, range] = imports;
    (all, Imports { token, visit, visit_mut, vec, boxed, option, cow, range })
}

/// The names of the grammar, and for each group the noun that its field is named after.
pub(super) fn with_groups(names: &Names, nested: &Nested) -> Names {
    let (tokens, rules) = (names.tokens.clone(), names.rules.clone());
    let mut names = Names { tokens, rules, functions: Vec::new() };
    // A group comes after those that it holds.
    for (&rule, group) in &nested.groups {
        let noun = camel_case(&noun(&names, nested, rule, group));
        names.rules.push(ident(&noun));
    }
    names
}

fn noun(names: &Names, nested: &Nested, rule: RuleId, group: &GroupName) -> String {
    if let Some(label) = &group.label {
        return label.clone();
    }
    let correct = nested.grammar[rule].alternatives.iter().filter(|it| it.mistake.is_none());
    let alternatives: Vec<&Alternative> = correct.collect();
    let begins_with_sign =
        |alternative: &&&Alternative| match visible_items(alternative).next().and_then(symbol_of) {
            Some(Symbol::Token(token)) if nested.grammar[token].is_literal() => {
                nested.grammar[token].name.chars().all(|sign| "+-*/%<>=!&|^~?".contains(sign))
            }
            _ => false,
        };
    let name_of = |alternative: &&Alternative| match symbol_of(only_item(alternative)?)? {
        Symbol::Token(token) => Some(snake_case(&stem(&names.tokens[token.index()]))),
        Symbol::Rule(rule) => Some(snake_case(&stem(&names.rules[rule.index()]))),
    };
    let symbols: Option<Vec<_>> = alternatives.iter().map(name_of).collect();
    match symbols.as_deref() {
        _ if alternatives.len() == 1 => if group.is_repeated { "item" } else { "part" }.into(),
        _ if 2 * alternatives.iter().filter(begins_with_sign).count() > alternatives.len() => {
            if symbols.is_some() { "op" } else { "operation" }.into()
        }
        Some(symbols) if shared_words(symbols).is_some() => {
            shared_words(symbols).unwrap_or_default()
        }
        _ if group.is_repeated => "item".into(),
        Some([first, second]) if first.len() + second.len() <= 24 => format!("{first}_or_{second}"),
        _ => "choice".into(),
    }
}

/// The words that all these names end with, or else begin with.
fn shared_words(names: &[String]) -> Option<String> {
    let words: Vec<Vec<_>> = names.iter().map(|name| name.split('_').collect()).collect();
    let first = &words[0];
    let ends = (0..first.len())
        .map(|at| &first[at..])
        .filter(|end| words.iter().all(|it| it.ends_with(end)));
    let starts = (1..=first.len()).rev().map(|at| &first[..at]);
    let mut shared =
        ends.chain(starts.filter(|start| words.iter().all(|it| it.starts_with(start))));
    shared.next().map(|words| words.join("_")).filter(|shared| shared.len() > 2)
}
