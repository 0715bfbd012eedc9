//! The code that parses straight into the types, for start rules that are LL(1) as they are written.

use std::collections::HashMap;

use ll1gen_runtime::for_generator::Lex;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::model::{Member, Model, Origin};
use crate::emit::Stages;
use crate::emit::names::{Names, distinct, stem};
use crate::emit::print::{code_doc, prelude};
use crate::emit::typed;
use crate::emit::typed::reader::{self, Holder, Product, Slot, VariantId};
use crate::grammar::words::snake_case;
use crate::grammar::{RuleId, Symbol};
use crate::typed::direct_starts;
use crate::typed::reader::Cases;

/// What is parsed directly.
#[derive(Default)]
pub(super) struct Direct {
    pub starts: Vec<RuleId>,
    /// One for each rule with a type that the start rules lead to.
    parsers: Vec<Cases>,
}

impl Direct {
    pub fn new(model: &Model, Stages { grammar, sets, lexer, .. }: Stages) -> Direct {
        if lexer.has_state() {
            return Direct::default();
        }
        let is_flat = |rule| model.reader(rule).is_some_and(|cases| cases.is_flat);
        let has_type = |rule| model.reader(rule).is_some();
        let (starts, is_used) = direct_starts(grammar, sets, |rule| !is_flat(rule), has_type);
        let used = model.readers.iter().filter(|cases| is_used[cases.rule.index()]);
        let mut parsers = Vec::from_iter(used.cloned());
        parsers.iter_mut().for_each(|cases| cases.predict(sets));
        Direct { starts, parsers }
    }

    pub fn module(&self, model: &Model, ast: &typed::Module<'_>) -> Option<TokenStream> {
        self.starts.first()?;
        let (prelude, token) = (prelude(), &model.imports.token);
        let members = model.types.iter().flat_map(|ty| ty.members());
        let mut items =
            Vec::from_iter(members.filter(|it| it.holder == Holder::Many).map(|it| it.target));
        items.sort_unstable();
        items.dedup();
        let type_name = |item: Option<usize>| item.map_or(token, |ty| &model.types[ty].name);
        let wishes = items.iter().map(|&item| (snake_case(&stem(type_name(item))), item));
        let buffers = distinct(wishes, &[]);
        let lifetime = |item: &Option<usize>| {
            item.is_none_or(|ty| model.types[ty].borrows).then(|| quote!(<'s>))
        };
        let types = items.iter().map(|item| {
            let (name, lifetime) = (type_name(*item), lifetime(item));
            quote!(owned::#name #lifetime)
        });
        let spare_lifetime = items.iter().find_map(lifetime);

        let buffer_of = items.iter().copied().zip(&buffers).collect();
        let product = Functions { model, names: ast.names, buffer_of };
        let functions = self.parsers.iter().map(|cases| {
            let ty = &model.types[model.type_of[&cases.rule]];
            let (name, generics) = (&ty.name, ty.generics());
            let function = &ast.names.functions[cases.rule.index()];
            let doc = code_doc(&[ast.grammar.rule_text(cases.rule)]);
            let body = reader::body(&product, ast.grammar, ast.names, cases);
            quote! {
                #doc
                #[inline]
                pub(super) fn #function<'s>(c: &mut Direct<'s>, o: Level) -> Option<owned::#name #generics> {
                    let o = c.enter::<owned::#name #generics>(o)?;
                    #body
                }
            }
        });
        Some(quote! {
            /// Parses correct input with no tree. What these functions refuse is parsed as usual.
            #[allow(unreachable_code, unreachable_patterns, unused_assignments, unused_variables)]
            mod direct {
                #prelude
                use ll1gen_runtime::v2::{self, Box, Level};
                use super::super::{Language, Token, owned};

                type Direct<'s> = v2::Direct<'s, Language, Spare #spare_lifetime>;

                #(#functions)*

                impl<'s> v2::Leaf<'s> for owned::#token<'s> {
                    #[inline]
                    fn leaf(text: v2::Cow<'s, str>, span: ::core::ops::Range<usize>) -> Self {
                        Self { text, span }
                    }
                }

                /// What lists are gathered in.
                #[derive(Default)]
                pub(super) struct Spare #spare_lifetime {
                    #(#buffers: v2::Buffers<#types>),*
                }
            }
        })
    }
}

struct Functions<'a> {
    model: &'a Model,
    names: &'a Names,
    /// For the type of a list's items, its field in `Spare`.
    buffer_of: HashMap<Option<usize>, &'a Ident>,
}

impl Functions<'_> {
    fn buffers(&self, variant: VariantId, field: usize) -> &Ident {
        self.buffer_of[&self.model.member(variant, field).target]
    }

    /// What holds a child of the field: that itself, or a variant of its enum. A literal in an enum
    /// is held by nothing.
    fn holder(&self, variant: VariantId, field: usize, symbol: Symbol) -> Option<&Member> {
        match self.model.choice(variant, field) {
            Some(choice) => choice.case(Origin::Symbol(symbol)).members.first(),
            None => Some(self.model.member(variant, field)),
        }
    }
}

impl Product for Functions<'_> {
    const HAS_ORACLE: bool = false;
    const READS_NODE: bool = false;

    fn slots(&self, variant: VariantId) -> Vec<Slot> {
        self.model.slots(variant)
    }

    fn empty_list(&self, variant: VariantId, field: usize, _: Option<TokenStream>) -> TokenStream {
        let buffers = self.buffers(variant, field);
        quote!(c.spare.#buffers.take())
    }

    fn finished_list(&self, variant: VariantId, field: usize, list: &Ident) -> TokenStream {
        let buffers = self.buffers(variant, field);
        quote!(c.spare.#buffers.finish(#list))
    }

    fn tells_tokens_apart(&self, variant: VariantId, field: usize) -> bool {
        self.model.tells_tokens_apart(variant, field)
    }

    fn take(
        &self,
        variant: VariantId,
        field: usize,
        symbol: Symbol,
        wanted: TokenStream,
    ) -> Option<TokenStream> {
        let holder = self.holder(variant, field, symbol)?;
        let Symbol::Rule(rule) = symbol else { return Some(quote!(c.take(#wanted)?)) };
        let function = &self.names.functions[rule.index()];
        let value = quote!(self::#function(c, o)?);
        Some(if holder.is_boxed { quote!(Box::new(#value)) } else { value })
    }

    fn wrap(
        &self,
        variant: VariantId,
        field: usize,
        symbol: Symbol,
        value: Option<TokenStream>,
    ) -> TokenStream {
        self.model.wrap(variant, field, symbol, value)
    }

    fn make(&self, variant: VariantId, values: Vec<TokenStream>) -> TokenStream {
        self.model.value(variant, values, quote!(c.span(o)))
    }
}
