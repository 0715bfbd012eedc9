//! The declarations of the types.

use proc_macro2::TokenStream;
use quote::quote;

use super::Derive;
use super::model::{Case, Member, Model, Type};
use super::names::Imports;
use crate::emit::names::imported;
use crate::emit::typed::reader::Holder;

const USUAL: [&str; 3] = ["Debug", "Clone", "PartialEq"];
const OF_LITERALS: [&str; 6] = ["Debug", "Clone", "Copy", "PartialEq", "Eq", "Hash"];

pub(super) fn items(model: &Model, derives: &[Derive]) -> TokenStream {
    let Imports { token, visit, visit_mut, vec, boxed, option, cow, range } = &model.imports;
    let from_runtime =
        [("Box", boxed), ("Cow", cow), ("Vec", vec)].map(|(name, it)| imported(name, it));
    let (from_ops, from_option) = (imported("Range", range), imported("Option", option));
    let visitors = [imported("Visit", visit), imported("VisitMut", visit_mut)];
    let (usual, of_literals) = (derive(&USUAL, derives), derive(&OF_LITERALS, derives));
    let types = model.order.iter().map(|&index| {
        let ty = &model.types[index];
        let (doc, derive) = (&ty.doc, if ty.is_plain() { &of_literals } else { &usual });
        let declaration = model.declaration(ty);
        quote!(#doc #derive #declaration)
    });
    quote! {
        use ::core::{clone::Clone as _, ops::#from_ops, option::#from_option};
        use ll1gen_runtime::v2::{#(#from_runtime),*};
        pub use self::visit::{#(#visitors),*};

        #(#types)*

        /// A token of the source.
        #usual
        pub struct #token<'s> {
            /// It borrows from the source, until you change it.
            pub text: #cow<'s, str>,
            /// Its bytes in the source.
            pub span: #range<usize>,
        }
    }
}

fn derive(own: &[&str], further: &[Derive]) -> TokenStream {
    let mut paths = own.to_vec();
    for Derive(path) in further {
        let is_standard =
            ["std::", "core::"].iter().any(|root| path.trim_start_matches(':').starts_with(root));
        let name = path.rsplit("::").next().filter(|_| is_standard).unwrap_or(path);
        paths.extend((!paths.contains(&name)).then_some(name));
    }
    let paths = paths.iter().map(|path| path.parse::<TokenStream>().expect("it is a path"));
    quote!(#[derive(#(#paths),*)])
}

impl Model {
    fn declaration(&self, ty: &Type) -> TokenStream {
        let (name, generics) = (&ty.name, ty.generics());
        if ty.is_struct() {
            let fields = self.fields(ty, &ty.cases[0], quote!(pub));
            return quote!(pub struct #name #generics { #fields });
        }
        let variants = ty.cases.iter().map(|case| {
            let (doc, name, fields) = (&case.doc, &case.name, self.fields(ty, case, quote!()));
            match &case.members[..] {
                [only] if case.is_tuple => {
                    let ty = self.member_type(only);
                    quote!(#doc #name(#ty))
                }
                _ if fields.is_empty() => quote!(#doc #name),
                _ => quote!(#doc #name { #fields }),
            }
        });
        let span = ty.has_span.then(|| self.span_method(ty));
        quote!(pub enum #name #generics { #(#variants),* } #span)
    }

    fn fields(&self, ty: &Type, case: &Case, visibility: TokenStream) -> TokenStream {
        let members = case.members.iter().map(|member| {
            let (doc, name, ty) = (&member.doc, &member.name, self.member_type(member));
            quote!(#doc #visibility #name: #ty,)
        });
        let range = &self.imports.range;
        let span = quote!(#[doc = " Its bytes in the source."] #visibility span: #range<usize>,);
        members.chain(ty.has_span.then_some(span)).collect()
    }

    fn member_type(&self, member: &Member) -> TokenStream {
        let Imports { token, vec, boxed, option, .. } = &self.imports;
        let ty = member.target.map_or(quote!(#token<'s>), |target| {
            let (name, generics) = (&self.types[target].name, self.types[target].generics());
            if member.is_boxed { quote!(#boxed<#name #generics>) } else { quote!(#name #generics) }
        });
        match member.holder {
            Holder::One => ty,
            Holder::Optional => quote!(#option<#ty>),
            Holder::Flag => quote!(bool),
            Holder::Many => quote!(#vec<#ty>),
        }
    }

    fn span_method(&self, ty: &Type) -> TokenStream {
        let (tuples, others): (Vec<_>, Vec<_>) = ty.cases.iter().partition(|case| case.is_tuple);
        let tuples = tuples.iter().map(|Case { name, members, .. }| {
            match members[0].target.is_none_or(|target| self.types[target].is_struct()) {
                true => quote!(Self::#name(child) => child.span.clone(),),
                false => quote!(Self::#name(child) => child.span(),),
            }
        });
        let names = others.iter().map(|case| &case.name);
        let others =
            (!others.is_empty()).then(|| quote!(#(Self::#names { span, .. })|* => span.clone(),));
        let (name, range) = (&ty.name, &self.imports.range);
        let generics = ty.borrows.then(|| quote!(<'_>));
        quote! {
            impl #name #generics {
                /// Its bytes in the source.
                pub fn span(&self) -> #range<usize> {
                    match self { #(#tuples)* #others }
                }
            }
        }
    }
}
