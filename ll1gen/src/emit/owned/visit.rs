//! The traits `Visit` and `VisitMut`, and the methods that walk each type for them.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::model::{Case, Member, Model, Type};
use crate::emit::names::{distinct, stem};
use crate::emit::print::prelude;
use crate::emit::typed::reader::{Holder, initializer, variable};
use crate::grammar::words::snake_case;

/// One of the two traits.
struct Visitor<'m> {
    model: &'m Model,
    /// For each type, and then for tokens.
    methods: &'m [Ident],
    name: TokenStream,
    walk: TokenStream,
    /// How it borrows a node.
    borrow: TokenStream,
}

pub(super) fn module(model: &Model) -> TokenStream {
    let names = model.types.iter().map(|ty| &ty.name).chain([&model.imports.token]);
    let wishes = names.map(|name| (format!("visit_{}", snake_case(&stem(name))), name.to_string()));
    let methods = &distinct(wishes, &[])[..];
    let visitors = [
        Visitor { model, methods, name: quote!(Visit), walk: quote!(walk), borrow: quote!(&'s) },
        Visitor {
            model,
            methods,
            name: quote!(VisitMut),
            walk: quote!(walk_mut),
            borrow: quote!(&mut),
        },
    ];
    let [shared, mutable] = visitors.each_ref().map(Visitor::declaration);
    let walks = model.types.iter().filter(|ty| !ty.is_plain()).map(|ty| {
        let (name, generics) = (&ty.name, ty.generics());
        let walks = visitors.iter().map(|visitor| visitor.walk(ty));
        quote!(impl<'s> owned::#name #generics { #(#walks)* })
    });
    let prelude = prelude();
    quote! {
        #[allow(unused_variables)]
        mod visit {
            #prelude
            use super::super::owned;

            /// Goes through a tree. Each method visits what its node holds, field by field; where
            /// you write your own, `node.walk(self)` does that.
            #shared
            /// Like [`Visit`], but it can change the tree, and goes on with `node.walk_mut(self)`.
            #mutable
            #(#walks)*
        }
    }
}

impl Visitor<'_> {
    fn declaration(&self) -> TokenStream {
        let Visitor { model, name, walk, borrow, .. } = self;
        let types = model.types.iter().map(|ty| (&ty.name, ty.generics(), !ty.is_plain()));
        let types = types.chain([(&model.imports.token, Some(quote!(<'s>)), false)]);
        let methods = types.zip(self.methods).map(|((ty, generics, has_parts), method)| {
            let doc = format!(" Visits one `{ty}`.");
            let body = has_parts.then(|| quote!(node.#walk(self);));
            quote!(#[doc = #doc] fn #method(&mut self, node: #borrow owned::#ty #generics) { #body })
        });
        quote!(pub trait #name<'s> { #(#methods)* })
    }

    fn walk(&self, ty: &Type) -> TokenStream {
        let Visitor { name, walk, borrow, .. } = self;
        let body = match &ty.cases[..] {
            [only] => {
                let (pattern, visits) = self.case(only);
                quote!(let Self #pattern = self; #visits)
            }
            cases => {
                let arms = cases.iter().map(|case| {
                    let (variant, (pattern, visits)) = (&case.name, self.case(case));
                    quote!(Self::#variant #pattern => { #visits })
                });
                quote!(match self { #(#arms)* })
            }
        };
        quote! {
            /// Visits what it holds.
            pub fn #walk(#borrow self, visitor: &mut (impl #name<'s> + ?Sized)) { #body }
        }
    }

    /// The pattern that opens a case, and what is done with its parts.
    fn case(&self, case: &Case) -> (TokenStream, TokenStream) {
        let members = || case.members.iter().filter(|member| member.holder != Holder::Flag);
        let variables = members().map(|member| variable(&member.name));
        let pattern = if case.is_tuple {
            quote!((#(#variables)*))
        } else {
            let fields =
                members().zip(variables).map(|(it, name)| initializer(&it.name, quote!(#name)));
            quote!({ #(#fields,)* .. })
        };
        (pattern, members().map(|member| self.visit(member)).collect())
    }

    fn visit(&self, member: &Member) -> TokenStream {
        let method = &self.methods[member.target.unwrap_or(self.model.types.len())];
        let name = variable(&member.name);
        match member.holder {
            Holder::Many => quote!(for child in #name { visitor.#method(child); }),
            Holder::Optional => quote!(if let Some(child) = #name { visitor.#method(child); }),
            _ => quote!(visitor.#method(#name);),
        }
    }
}
