//! The types of plain data: one for each rule, for each nested group, and for each field that can
//! hold several things.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{self, Imports, TypeName};
use crate::emit::names::{Names, distinct, ident, stem};
use crate::emit::print::code_doc;
use crate::emit::typed::names::{VariantNames, variants};
use crate::emit::typed::reader::{Holder, VariantId};
use crate::emit::typed::{self, field_doc, rule_doc, variant_doc};
use crate::grammar::words::camel_case;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::typed::reader::Cases;
use crate::typed::{Field, FieldName, Nested, Shapes, Variant, only_item, symbol_of};

pub(super) struct Model {
    pub types: Vec<Type>,
    /// The index of the type of each rule and group that has one.
    pub type_of: HashMap<RuleId, usize>,
    /// One for each rule that has a handle.
    pub readers: Vec<Cases>,
    pub imports: Imports,
    /// The types as they are declared: each rule, and then what is nested in it.
    pub order: Vec<usize>,
}

pub(super) struct Type {
    pub name: Ident,
    pub doc: TokenStream,
    pub cases: Vec<Case>,
    /// It is made of a node and is more than a choice of literals, or it is a `%spanned` token.
    pub has_span: bool,
    /// It holds text, and so has a lifetime.
    pub borrows: bool,
}

/// A variant of an enum, or all of a struct.
pub(super) struct Case {
    pub name: Ident,
    pub doc: TokenStream,
    pub members: Vec<Member>,
    /// Its one member needs no name, and has the span.
    pub is_tuple: bool,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// The index of a variant of the rule.
    Variant(usize),
    /// One of the things that a field can hold.
    Symbol(Symbol),
}

pub(super) struct Member {
    pub name: Ident,
    pub doc: TokenStream,
    pub holder: Holder,
    /// The index of a type, or `None` for a token.
    pub target: Option<usize>,
    pub is_boxed: bool,
    /// Its index in the variant.
    pub field: usize,
}

impl Type {
    pub fn is_struct(&self) -> bool {
        self.cases.len() == 1
    }

    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.cases.iter().flat_map(|case| &case.members)
    }

    /// A choice of literals.
    pub fn is_plain(&self) -> bool {
        !self.is_struct() && self.members().next().is_none()
    }

    /// The lifetime, if it takes one.
    pub fn generics(&self) -> Option<TokenStream> {
        self.borrows.then(|| quote!(<'s>))
    }

    /// How code in a child module names a case.
    pub fn path(&self, case: &Case) -> TokenStream {
        let (name, variant) = (&self.name, &case.name);
        if self.is_struct() { quote!(owned::#name) } else { quote!(owned::#name::#variant) }
    }

    pub fn case(&self, origin: Origin) -> &Case {
        self.cases.iter().find(|case| case.origin == origin).expect("all that is read has a case")
    }
}

impl Model {
    pub fn new(ast: &typed::Module<'_>, nested: &Nested) -> Model {
        let (shapes, names) = (nested.shapes(), names::with_groups(ast.names, nested));
        let written = Source { grammar: ast.grammar, shapes: &ast.shapes, names: ast.names };
        let grouped = Source { grammar: &nested.grammar, shapes: &shapes, names: &names };
        let mut builder = Builder {
            ast,
            nested,
            grouped,
            types: Vec::new(),
            wishes: Vec::new(),
            type_of: HashMap::new(),
        };
        for rule in ast.rules() {
            builder.declare(rule, TypeName::Rule(ast.scope.handles[rule.index()].clone()));
        }
        let (mut readers, mut order) = (Vec::new(), Vec::new());
        for rule in ast.rules() {
            let known = builder.types.len();
            let reader = ast.shapes.nested_reader(rule, nested, &shapes);
            builder.define(rule, if reader.is_some() { grouped } else { written }, None);
            order.extend([readers.len()].into_iter().chain(known..builder.types.len()));
            readers.push(reader.unwrap_or_else(|| ast.shapes.flat_reader(rule)));
        }
        let Builder { mut types, wishes, type_of, .. } = builder;
        let (type_names, imports) = names::types(&wishes);
        types.iter_mut().zip(type_names).for_each(|(ty, name)| ty.name = name);
        Model { types, type_of, readers, imports, order }
    }

    /// That of a rule with a handle.
    pub fn reader(&self, rule: RuleId) -> Option<&Cases> {
        self.readers.get(*self.type_of.get(&rule)?)
    }

    /// Whether it has a type but makes no node.
    pub fn is_nested(&self, rule: RuleId) -> bool {
        // The types of the rules that have handles come first.
        self.type_of[&rule] >= self.readers.len()
    }

    pub fn variant(&self, VariantId { rule, index }: VariantId) -> (&Type, &Case) {
        let ty = &self.types[self.type_of[&rule]];
        (ty, ty.case(Origin::Variant(index)))
    }
}

/// The grammar as written, or with its groups as rules.
#[derive(Clone, Copy)]
struct Source<'a> {
    grammar: &'a Grammar,
    shapes: &'a Shapes<'a>,
    names: &'a Names,
}

struct Builder<'a> {
    ast: &'a typed::Module<'a>,
    nested: &'a Nested,
    grouped: Source<'a>,
    types: Vec<Type>,
    /// For each type.
    wishes: Vec<TypeName>,
    type_of: HashMap<RuleId, usize>,
}

/// What the types of a variant's fields are named after.
struct Owner {
    short: String,
    /// With its rule, for where another rule has the same label.
    long: String,
}

impl Builder<'_> {
    fn add(&mut self, wish: TypeName, doc: TokenStream, cases: Vec<Case>) -> usize {
        self.wishes.push(wish);
        self.types.push(Type { name: ident("_"), doc, cases, has_span: false, borrows: false });
        self.types.len() - 1
    }

    fn declare(&mut self, rule: RuleId, wish: TypeName) {
        let doc = match self.nested.groups.contains_key(&rule) {
            true => code_doc(std::slice::from_ref(&self.nested.grammar[rule].name)),
            false => rule_doc(self.ast.grammar, rule),
        };
        let index = self.add(wish, doc, Vec::new());
        self.type_of.insert(rule, index);
    }

    /// A nested rule has an `own_name`; the others are named after themselves.
    fn define(&mut self, rule: RuleId, source: Source, own_name: Option<String>) {
        let is_node = own_name.is_none();
        let own_name = own_name.unwrap_or_else(|| stem(&self.ast.names.rules[rule.index()]));
        let all = source.shapes.variants(rule);
        let mut cases = Vec::new();
        for (index, (variant, mut names)) in
            all.iter().zip(variants(source.grammar, source.names, rule, all, 1)).enumerate()
        {
            if !source.shapes.is_correct(rule, variant) {
                continue;
            }
            if is_node {
                names.variant = self.ast.variants[rule.index()][index].variant.clone();
            }
            let long = own_name.clone() + &variant.label().map(camel_case).unwrap_or_default();
            let owner = Owner { short: variant.label().map_or(own_name.clone(), camel_case), long };
            let members = self.members(source, variant, &names, &owner);
            let is_tuple = match &members[..] {
                [only] => {
                    only.holder == Holder::One
                        && is_bare(variant, &variant.fields[only.field], is_node)
                }
                _ => false,
            };
            let (doc, origin) = (variant_doc(source.grammar, variant), Origin::Variant(index));
            cases.push(Case { name: names.variant, doc, members, is_tuple, origin });
        }
        let ty = &mut self.types[self.type_of[&rule]];
        ty.cases = cases;
        ty.has_span = is_node && !ty.is_plain();
    }

    fn members(
        &mut self,
        source: Source,
        variant: &Variant<'_>,
        names: &VariantNames,
        owner: &Owner,
    ) -> Vec<Member> {
        let wishes = names.fields.iter().map(|name| (stem(name), name.to_string()));
        let names = distinct(wishes, &["span"]);
        let fields = variant.fields.iter().zip(names).enumerate();
        let member = |(index, (field, name)): (usize, (&Field, Ident))| {
            let is_literal =
                |symbol| is_literal(source.grammar, symbol) && !is_spanned(source.grammar, field);
            let holder = match (Holder::from(field.cardinality), &field.symbols[..]) {
                (Holder::Optional, &[only]) if is_literal(only) => Holder::Flag,
                (holder, _) => holder,
            };
            let wish = |noun: &str| TypeName::of_field(&owner.short, &owner.long, noun, &name);
            let target = match field.symbols[..] {
                [only] => self.target(only, wish),
                _ => Some(self.choice(source, field, wish)),
            };
            Member {
                doc: field_doc(source.grammar, field),
                name,
                holder,
                target,
                is_boxed: false,
                field: index,
            }
        };
        fields.filter(|(_, (field, _))| !field.is_mistake).map(member).collect()
    }

    /// A nested rule gets its type where it is first used.
    fn target(&mut self, symbol: Symbol, wish: impl Fn(&str) -> TypeName) -> Option<usize> {
        let Symbol::Rule(rule) = symbol else { return None };
        if !self.type_of.contains_key(&rule) {
            let noun = &self.grouped.names.rules[rule.index()];
            let wish = match self.nested.groups.contains_key(&rule) {
                true => wish(&stem(noun)),
                false => TypeName::Rule(self.ast.scope.handles[rule.index()].clone()),
            };
            let own_name = wish.short();
            self.declare(rule, wish);
            self.define(rule, self.grouped, Some(own_name));
        }
        Some(self.type_of[&rule])
    }

    /// The enum of a field that can hold several things.
    fn choice(&mut self, source: Source, field: &Field, wish: impl Fn(&str) -> TypeName) -> usize {
        let name_of = |&symbol: &Symbol| match symbol {
            Symbol::Token(token) => (stem(&source.names.tokens[token.index()]), symbol),
            Symbol::Rule(rule) => (stem(&source.names.rules[rule.index()]), symbol),
        };
        let names = distinct(field.symbols.iter().map(name_of), &[]);
        let is_spanned = is_spanned(source.grammar, field);
        let case = |(&symbol, name): (&Symbol, Ident)| {
            let doc = code_doc(&[source.grammar.symbol_text(symbol)]);
            let members =
                Vec::from_iter((is_spanned || !is_literal(source.grammar, symbol)).then(|| {
                    Member {
                        name: ident("child"),
                        doc: doc.clone(),
                        holder: Holder::One,
                        target: self.target(symbol, &wish),
                        is_boxed: false,
                        field: 0,
                    }
                }));
            Case {
                name,
                doc,
                is_tuple: !members.is_empty(),
                members,
                origin: Origin::Symbol(symbol),
            }
        };
        let cases = field.symbols.iter().zip(names).map(case).collect();
        let noun = if let FieldName::Label(label) = &field.name { label } else { "token" };
        let index = self.add(wish(&camel_case(noun)), field_doc(source.grammar, field), cases);
        self.types[index].has_span =
            is_spanned && field.symbols.iter().all(|it| matches!(it, Symbol::Token(_)));
        index
    }
}

fn is_literal(grammar: &Grammar, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Token(token) if grammar[token].is_literal())
}

fn is_spanned(grammar: &Grammar, field: &Field) -> bool {
    field.symbols.iter().any(|&it| matches!(it, Symbol::Token(token) if grammar[token].is_spanned))
}

/// Whether the grammar gives no name to a variant or to its only field. That of a node must also be
/// all of it, so that the spans are the same.
fn is_bare(variant: &Variant<'_>, field: &Field, is_node: bool) -> bool {
    let is_whole = only_item(variant.alternatives[0]).and_then(symbol_of).is_some();
    variant.label().is_none()
        && !matches!(field.name, FieldName::Label(_))
        && (is_whole || !is_node)
}
