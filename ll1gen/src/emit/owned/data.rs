//! What `into_owned` and `without_spans` need of each type. All of it is `#[inline]`, so only a
//! program that calls them has machine code made for them.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::model::{Case, Member, Model, Type};
use crate::emit::print::prelude;
use crate::emit::typed::reader::{Holder, initializer, variable};

pub(super) fn module(model: &Model) -> TokenStream {
    let types = model.order.iter().map(|&index| {
        let ty = &model.types[index];
        let detached = ty.cases.iter().map(|case| detached(model, ty, case));
        let detached = if ty.borrows { quote!(match self { #(#detached)* }) } else { quote!(self) };
        let contents = ty.cases.iter().map(|case| content(ty, case));
        let subject = if ty.cases.is_empty() { quote!(*self) } else { quote!(self) };
        implementations(&ty.name, ty.borrows, detached, quote!(match #subject { #(#contents)* }))
    });
    let name = &model.imports.token;
    let detached = quote!(owned::#name { text: self.text.detach(), span: self.span });
    let token = implementations(name, true, detached, quote!(Content::Text(&self.text)));
    let prelude = prelude();
    quote! {
        mod data {
            #prelude
            use ll1gen_runtime::v2::{self, Content, Data, Detach};
            use super::super::owned;

            #(#types)*
            #token
        }
    }
}

fn implementations(
    name: &Ident,
    borrows: bool,
    detached: TokenStream,
    content: TokenStream,
) -> TokenStream {
    let (any, forever) = (borrows.then(|| quote!(<'_>)), borrows.then(|| quote!(<'static>)));
    quote! {
        impl Detach for owned::#name #any {
            type Static = owned::#name #forever;

            #[inline]
            fn detach(self) -> Self::Static { #detached }
        }

        impl Data for owned::#name #any {
            #[inline]
            fn content(&self) -> Content<'_> { #content }
        }

        v2::owned_data!(owned::#name #any);
    }
}

fn detached(model: &Model, ty: &Type, case: &Case) -> TokenStream {
    let value = |member: &Member| {
        let name = binding(case, member);
        let borrows = member.holder != Holder::Flag
            && member.target.is_none_or(|target| model.types[target].borrows);
        if borrows { quote!(#name.detach()) } else { quote!(#name) }
    };
    let span = ty.has_span.then(|| quote!(span));
    let (pattern, built) = (pattern(ty, case, &span), written(ty, case, &value, &span));
    quote!(#pattern => #built,)
}

fn content(ty: &Type, case: &Case) -> TokenStream {
    let pattern = pattern(ty, case, &ty.has_span.then(|| quote!(..)));
    let name = if ty.is_struct() { &ty.name } else { &case.name }.to_string();
    let values = case.members.iter().map(|member| binding(case, member));
    let fields = case.members.iter().map(|member| member.name.to_string());
    match case.is_tuple {
        true => quote!(#pattern => Content::Tuple(#name, #(#values)*),),
        false => quote!(#pattern => Content::of(#name, &[#(#fields),*], &[#(#values),*]),),
    }
}

fn binding(case: &Case, member: &Member) -> Ident {
    if case.is_tuple { format_ident!("child") } else { variable(&member.name) }
}

fn pattern(ty: &Type, case: &Case, span: &Option<TokenStream>) -> TokenStream {
    let bound = |member: &Member| quote::ToTokens::into_token_stream(binding(case, member));
    written(ty, case, &bound, span)
}

/// A case with a value for each member, as a pattern or an expression.
fn written(
    ty: &Type,
    case: &Case,
    value: &dyn Fn(&Member) -> TokenStream,
    span: &Option<TokenStream>,
) -> TokenStream {
    let path = ty.path(case);
    if case.is_tuple {
        let child = value(&case.members[0]);
        return quote!(#path(#child));
    }
    if case.members.is_empty() && span.is_none() && !ty.is_struct() {
        return path;
    }
    let fields = case.members.iter().map(|member| initializer(&member.name, value(member)));
    quote!(#path { #(#fields,)* #span })
}
