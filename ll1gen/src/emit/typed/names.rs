//! The names of handles, variants and fields. Those of a rule depend on no other rule's body.

use std::collections::HashMap;
use std::hash::Hash;

use proc_macro2::Ident;

use crate::emit::names::{Names, distinct, stem};
use crate::grammar::words::{camel_case, snake_case};
use crate::grammar::{Alternative, Grammar, RuleId, Symbol, for_each_item};
use crate::typed::{Cardinality, Field, FieldName, Variant, symbol_of};

/// The items of the module. Rules have first choice, then their enums, then what it imports.
pub(in crate::emit) struct Scope {
    pub handles: Vec<Ident>,
    pub kinds: Vec<Ident>,
    pub token: Ident,
    pub element: Ident,
    pub list: Ident,
    pub option: Ident,
    pub shapes: Ident,
}

impl Scope {
    pub fn new(names: &Names) -> Scope {
        let written = || names.rules.iter();
        let handles = written().map(|name| (stem(name), (0, name.to_string())));
        let kinds = written().map(|name| (format!("{}Kind", stem(name)), (1, name.to_string())));
        let others = ["SyntaxToken", "Element", "List", "Option", "SHAPES"];
        let others = others.map(|name| (name.to_owned(), (2, String::new())));
        let mut all = distinct(handles.chain(kinds).chain(others), &[]).into_iter();
        let [handles, kinds] =
            [(); 2].map(|()| all.by_ref().take(names.rules.len()).collect::<Vec<_>>());
        let [token, element, list, option, shapes] =
            [(); 5].map(|()| all.next().expect("one for each wish"));
        Scope { handles, kinds, token, element, list, option, shapes }
    }
}

pub(in crate::emit) struct VariantNames {
    pub variant: Ident,
    pub fields: Vec<Ident>,
}

/// A variant without a label or a literal is named after its first `short_symbols` symbols.
pub(in crate::emit) fn variants(
    grammar: &Grammar,
    names: &Names,
    rule: RuleId,
    variants: &[Variant<'_>],
    short_symbols: usize,
) -> Vec<VariantNames> {
    let namer = Namer { grammar, names, short_symbols };
    let is_alone = variants.iter().filter(|variant| !variant.is_mistake()).count() == 1;
    let short = |variant: &Variant<'_>| match variant.label() {
        Some(label) => camel_case(label),
        None if is_alone && !variant.is_mistake() => namer.symbol(Symbol::Rule(rule)),
        None => namer.short(variant.alternatives[0]),
    };
    let short: Vec<_> = variants.iter().map(short).collect();
    // Adding an error production renames no other variant.
    let good = short.iter().zip(variants).filter(|(_, variant)| !variant.is_mistake());
    let (good, all) = (count(good.map(|(name, _)| name)), count(short.iter()));
    let wishes = variants.iter().zip(&short).map(|(variant, name)| {
        let rivals = if variant.is_mistake() { all[&name] } else { good[&name] };
        let is_default = variant.label().is_none();
        let name = if is_default && rivals > 1 { namer.long(variant) } else { name.clone() };
        (name, (is_default, variant.is_mistake()))
    });
    let named = distinct(wishes, &["Damaged"]).into_iter().zip(variants);
    named.map(|(variant, of)| VariantNames { variant, fields: namer.fields(&of.fields) }).collect()
}

fn count<T: Eq + Hash>(values: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::new();
    for value in values {
        *counts.entry(value).or_default() += 1;
    }
    counts
}

struct Namer<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    /// At most this many symbols go into a short name.
    short_symbols: usize,
}

impl Namer<'_> {
    const LONG_SYMBOLS: usize = 6;

    fn symbol(&self, symbol: Symbol) -> String {
        let name = match symbol {
            Symbol::Token(token) => &self.names.tokens[token.index()],
            Symbol::Rule(rule) => &self.names.rules[rule.index()],
        };
        stem(name)
    }

    /// After the first literal that it must have, or else after its first symbols.
    fn short(&self, alternative: &Alternative) -> String {
        let required = || alternative.items.iter().filter_map(symbol_of);
        let is_literal = |symbol: &Symbol| match *symbol {
            Symbol::Token(token) => self.grammar[token].is_literal(),
            Symbol::Rule(_) => false,
        };
        match required().find(is_literal) {
            Some(literal) => self.symbol(literal),
            None if required().next().is_some() => self.join(required().take(self.short_symbols)),
            None => self.join(all_symbols(alternative).into_iter().take(self.short_symbols)),
        }
    }

    fn long(&self, variant: &Variant<'_>) -> String {
        self.join(all_symbols(variant.alternatives[0]).into_iter().take(Self::LONG_SYMBOLS))
    }

    fn join(&self, symbols: impl Iterator<Item = Symbol>) -> String {
        let name: String = symbols.map(|symbol| self.symbol(symbol)).collect();
        if name.is_empty() { "Empty".to_owned() } else { name }
    }

    /// Unlabelled fields that would share a name are numbered: `expr1`, `expr2`.
    fn fields(&self, fields: &[Field]) -> Vec<Ident> {
        let is_default = |field: &Field| !matches!(field.name, FieldName::Label(_));
        let wishes: Vec<_> = fields.iter().map(|f| (self.field(f), is_default(f))).collect();
        let (totals, mut seen) = (count(wishes.iter()), HashMap::new());
        let numbered = wishes.iter().map(|wish @ (name, is_default)| {
            let number = seen.entry(wish).or_insert(0);
            *number += 1;
            let is_shared = *is_default && totals[&wish] > 1;
            (if is_shared { format!("{name}{number}") } else { name.clone() }, *is_default)
        });
        distinct(numbered, &[])
    }

    fn field(&self, field: &Field) -> String {
        let name = match &field.name {
            FieldName::Label(label) => return snake_case(label),
            FieldName::Symbol(symbol) => snake_case(&self.symbol(*symbol)),
            FieldName::Choice => "token".to_owned(),
        };
        if field.cardinality == Cardinality::Many { plural(name) } else { name }
    }
}

fn all_symbols(alternative: &Alternative) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for_each_item(std::slice::from_ref(alternative), &mut |item| symbols.extend(symbol_of(item)));
    symbols
}

fn plural(name: String) -> String {
    let after_consonant = |root: &&str| !root.ends_with(['a', 'e', 'i', 'o', 'u', '_']);
    if let Some(root) = name.strip_suffix('y').filter(|root| root.len() > 1).filter(after_consonant)
    {
        format!("{root}ies")
    } else if name.len() > 1 && ["ss", "x", "ch", "sh"].iter().any(|end| name.ends_with(end)) {
        name + "es"
    } else if name.ends_with('s') {
        name
    } else {
        name + "s"
    }
}
