//! The module `ast`: a handle and an enum for each rule, and the table that opens them.

mod names;
#[cfg(test)]
mod random;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::{Names, ident};
use super::print::code_doc;
use crate::grammar::{Grammar, RuleId};
use crate::typed::{Cardinality, Field, FieldType, Shapes, Variant};
use names::{Scope, VariantNames};

pub(crate) fn items(grammar: &Grammar, names: &Names) -> TokenStream {
    let module = Module::new(grammar, names);
    let imports = module.imports();
    let has_handle = |rule: &RuleId| !module.shapes.variants(*rule).is_empty();
    let nodes = grammar.rule_ids().filter(has_handle).map(|rule| module.node(rule));
    let shapes = grammar.rule_ids().map(|rule| module.shape(rule));
    let table = &module.scope.shapes;
    quote! {
        #imports
        #(#nodes)*
        static #table: &[v1::Shape<'static>] = &[#(#shapes),*];
    }
}

struct Module<'g> {
    grammar: &'g Grammar,
    shapes: Shapes<'g>,
    scope: Scope,
    /// For each rule and variant.
    variants: Vec<Vec<VariantNames>>,
}

impl<'g> Module<'g> {
    fn new(grammar: &'g Grammar, names: &Names) -> Module<'g> {
        let shapes = Shapes::new(grammar);
        let name = |rule| names::variants(grammar, names, rule, shapes.variants(rule));
        let variants: Vec<_> = grammar.rule_ids().map(name).collect();
        Module { grammar, scope: Scope::new(names), shapes, variants }
    }

    fn variants(&self, rule: RuleId) -> impl Iterator<Item = (&Variant<'g>, &VariantNames)> {
        self.shapes.variants(rule).iter().zip(&self.variants[rule.index()])
    }

    fn imports(&self) -> TokenStream {
        let Scope { token, element, list, option, .. } = &self.scope;
        let import = |name: &str, local: &Ident| {
            let name = ident(name);
            if name == *local { quote!(#name) } else { quote!(#name as #local) }
        };
        let (token, element) = (import("SyntaxToken", token), import("Element", element));
        let list = import("List", list);
        let option = (option != "Option").then(|| quote!(use core::option::Option as #option;));
        quote! {
            #option
            use ll1gen_runtime::{#list, v1};
            use super::{#element, #token};
        }
    }

    fn node(&self, rule: RuleId) -> TokenStream {
        let Scope { element, list, shapes, .. } = &self.scope;
        let (handle, kind) = (&self.scope.handles[rule.index()], &self.scope.kinds[rule.index()]);
        let handle_doc = code_doc(&[self.grammar.rule_text(rule)]);
        let kind_doc = format!(" What [`{handle}::kind`] finds.");
        let variants = self.variants(rule).map(|(variant, names)| self.variant(variant, names));
        let arms = self.variants[rule.index()].iter();
        let arms = arms.map(|VariantNames { variant, fields }| quote!(#variant(#(#fields),*)));
        let id = Literal::u16_unsuffixed(rule.0);
        let root = self.grammar.starts.contains(&rule).then(|| root(handle));
        quote! {
            #handle_doc
            #[derive(Clone, Copy, PartialEq, Eq, Hash)]
            pub struct #handle<'a>(#element<'a>);

            #[doc = #kind_doc]
            #[derive(Clone, Debug)]
            #[allow(missing_docs)]
            pub enum #kind<'a> {
                #(#variants,)*
                Damaged { children: #list<#element<'a>> },
            }

            v1::typed_node!(#handle #kind, #shapes[#id] #(, #arms)*);
            #root
        }
    }

    fn variant(&self, variant: &Variant<'_>, names: &VariantNames) -> TokenStream {
        let VariantNames { variant: name, fields } = names;
        let types = variant.fields.iter().map(|field| self.field_type(field));
        if fields.is_empty() { quote!(#name) } else { quote!(#name { #(#fields: #types),* }) }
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
        quote!(v1::Shape::new(#outline, &[#(#automaton),*], &[#(#stand_ins),*]))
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

fn root(handle: &Ident) -> TokenStream {
    quote! {
        impl<'a> #handle<'a> {
            #[doc = " The root of a parse. If that was of another start rule, it is damaged."]
            pub fn root(parse: &'a super::Parse<'_>) -> Self {
                Self(parse.root().into())
            }
        }
    }
}
