//! The module `ast`: a handle and an enum for each rule, and the table that opens them.

pub(super) mod names;
#[cfg(test)]
mod random;
mod read;
pub(super) mod reader;
mod symbols;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::{Names, imported};
use super::print::{code_doc, written_doc};
use crate::grammar::{Grammar, NodePolicy, RuleId};
use crate::typed::reader::Cases;
use crate::typed::{Cardinality, Field, FieldType, Shapes, Variant};
use names::{Scope, VariantNames};

pub(super) struct Module<'g> {
    pub grammar: &'g Grammar,
    pub names: &'g Names,
    pub shapes: Shapes<'g>,
    pub scope: Scope,
    /// For each rule and variant.
    pub variants: Vec<Vec<VariantNames>>,
}

impl<'g> Module<'g> {
    pub fn new(grammar: &'g Grammar, names: &'g Names) -> Module<'g> {
        let shapes = Shapes::new(grammar);
        let name = |rule| names::variants(grammar, names, rule, shapes.variants(rule), 3);
        let variants: Vec<_> = grammar.rule_ids().map(name).collect();
        Module { grammar, names, scope: Scope::new(names), shapes, variants }
    }

    pub fn items(&self) -> TokenStream {
        let imports = self.imports();
        let readers: Vec<_> = self.rules().map(|rule| self.shapes.reader(rule)).collect();
        let nodes = self.rules().zip(&readers).map(|(rule, it)| self.node(rule, it.as_ref()));
        let read = self.read_module(readers.iter().flatten());
        let shapes = self.grammar.rule_ids().map(|rule| self.shape(rule));
        let table = &self.scope.shapes;
        quote! {
            #imports
            #(#nodes)*
            #read
            pub(super) static #table: &[v2::Shape<'static>] = &[#(#shapes),*];
        }
    }

    /// Those that have a handle.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.grammar.rule_ids().filter(|&rule| !self.shapes.variants(rule).is_empty())
    }

    fn variants(&self, rule: RuleId) -> impl Iterator<Item = (&Variant<'g>, &VariantNames)> {
        self.shapes.variants(rule).iter().zip(&self.variants[rule.index()])
    }

    fn imports(&self) -> TokenStream {
        let Scope { token, element, list, option, .. } = &self.scope;
        let (token, element) = (imported("SyntaxToken", token), imported("Element", element));
        let list = imported("List", list);
        let option = (option != "Option").then(|| quote!(use ::core::option::Option as #option;));
        quote! {
            #option
            use ll1gen_runtime::{#list, v2};
            use super::{#element, #token};
        }
    }

    fn node(&self, rule: RuleId, cases: Option<&Cases>) -> TokenStream {
        let Scope { element, list, shapes, .. } = &self.scope;
        let (handle, kind) = (&self.scope.handles[rule.index()], &self.scope.kinds[rule.index()]);
        let handle_doc = rule_doc(self.grammar, rule);
        let reader = &self.names.functions[rule.index()];
        let made = made(self.grammar, rule);
        let reader = cases.map(|cases| match cases.needs_matcher() {
            true => quote!(made #made by read::#reader),
            false => {
                let holds = holds(cases);
                quote!(decided #made holds #holds by read::#reader)
            }
        });
        let kind_doc = format!(" What [`{handle}::kind`] finds.");
        let variants = self.variants(rule).map(|(variant, names)| self.variant(variant, names));
        let arms = self.variants[rule.index()].iter();
        let arms = arms.map(|VariantNames { variant, fields }| quote!(#variant(#(#fields),*)));
        let id = Literal::u16_unsuffixed(rule.0);
        let root = self.grammar.starts.contains(&rule).then(|| root(handle));
        quote! {
            #handle_doc
            #[derive(Clone, Copy, PartialEq, Eq, Hash)]
            pub struct #handle<'a>(v2::Handle<'a, super::Language>);

            #[doc = #kind_doc]
            #[derive(Clone, Debug)]
            pub enum #kind<'a> {
                #(#variants,)*
                /// A child is missing, or was skipped.
                Damaged {
                    /// All that it has.
                    children: #list<#element<'a>>,
                },
            }

            v2::typed_node!(#handle #kind, #shapes[#id] #reader #(, #arms)*);
            #root
        }
    }

    fn variant(&self, variant: &Variant<'_>, names: &VariantNames) -> TokenStream {
        let VariantNames { variant: name, fields } = names;
        let types = variant.fields.iter().map(|field| self.field_type(field));
        let docs = variant.fields.iter().map(|field| field_doc(self.grammar, field));
        let fields = (!fields.is_empty()).then(|| quote!({ #(#docs #fields: #types),* }));
        let doc = variant_doc(self.grammar, variant);
        quote!(#doc #name #fields)
    }

    fn field_type(&self, field: &Field) -> TokenStream {
        let Scope { handles, token, element, list, option, .. } = &self.scope;
        let child = match field.ty {
            FieldType::Rule(rule) => &handles[rule.index()],
            FieldType::Token => token,
            FieldType::Element => element,
        };
        match field.cardinality {
            Cardinality::One => quote!(#child<'a>),
            Cardinality::Optional => quote!(#option<#child<'a>>),
            Cardinality::Many => quote!(#list<#child<'a>>),
        }
    }

    fn shape(&self, rule: RuleId) -> TokenStream {
        let outline = self.outline(rule);
        let automaton = self.shapes.automaton(rule).into_iter().map(Literal::u32_unsuffixed);
        let stand_ins = self.shapes.stand_ins(rule).iter().copied().map(Literal::u64_unsuffixed);
        quote!(v2::Shape::new(#outline, &[#(#automaton),*], &[#(#stand_ins),*]))
    }

    /// The names that `Debug` shows, as in `Stmt: If condition then else?, Block statements*`.
    fn outline(&self, rule: RuleId) -> String {
        let variants = self.variants(rule).map(|(variant, names)| {
            let fields = variant.fields.iter().zip(&names.fields).map(|(field, name)| match field
                .cardinality
            {
                Cardinality::One => format!(" {name}"),
                Cardinality::Optional => format!(" {name}?"),
                Cardinality::Many => format!(" {name}*"),
            });
            format!(" {}{}", names.variant, fields.collect::<String>())
        });
        let variants = variants.collect::<Vec<_>>().join(",");
        format!("{}:{variants}", self.scope.handles[rule.index()])
    }
}

/// When a use of the rule makes a node, as the runtime's `Made` says it.
pub(super) fn made(grammar: &Grammar, rule: RuleId) -> TokenStream {
    match grammar[rule].node {
        NodePolicy::Always => quote!(Always),
        NodePolicy::Never if !grammar.starts.contains(&rule) => quote!(Never),
        _ => quote!(Sometimes),
    }
}

/// What a node can hold, as the runtime's `Holds` says it.
pub(super) fn holds(cases: &Cases) -> TokenStream {
    match cases.most_nodes() {
        0 => quote!(Tokens),
        1 => quote!(OneNode),
        _ => quote!(Nodes),
    }
}

pub(super) fn rule_doc(grammar: &Grammar, rule: RuleId) -> TokenStream {
    written_doc(&grammar[rule].doc, grammar.rule_text(rule))
}

pub(super) fn variant_doc(grammar: &Grammar, variant: &Variant<'_>) -> TokenStream {
    let comments: Vec<_> = variant.alternatives.iter().flat_map(|it| it.doc.clone()).collect();
    let texts: Vec<_> =
        variant.alternatives.iter().map(|it| grammar.alternative_text(it)).collect();
    written_doc(&comments, texts.join(" | "))
}

pub(super) fn field_doc(grammar: &Grammar, field: &Field) -> TokenStream {
    let texts: Vec<_> = field.symbols.iter().map(|&symbol| grammar.symbol_text(symbol)).collect();
    code_doc(&[texts.join(" | ")])
}

fn root(handle: &Ident) -> TokenStream {
    quote! {
        impl<'a> #handle<'a> {
            #[doc = " The root of a parse. If that was of another start rule, it is damaged."]
            pub fn root<S>(parse: &'a ll1gen_runtime::Parse<'_, super::Language, S>) -> Self {
                Self(v2::Handle::of(parse.root()))
            }
        }
    }
}
