//! The tables from which the runtime explains and repairs errors.

use ll1gen_runtime::v1::{Name, Tables};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Options;
use crate::grammar::Spelling;
use crate::plan::{ConditionTables, Plan};

pub(super) fn items(tables: &Tables, nesting_limit: Option<u32>) -> TokenStream {
    let names = |name: TokenStream, names: &[Name]| {
        let count = Literal::usize_unsuffixed(names.len());
        let names = names.iter().map(|Name { text, description, is_literal }| match is_literal {
            true => quote!(Name::literal(#text, #description)),
            false => quote!(Name::new(#text, #description)),
        });
        quote! { static #name: [Name; #count] = [#(#names),*]; }
    };
    let (tokens, rules) =
        (names(quote!(TOKENS), &tables.tokens), names(quote!(RULES), &tables.rules));
    let number = |number: u32| Literal::u32_unsuffixed(number);
    let first_trivia = number(tables.first_trivia.into());
    let nesting_limit = number(nesting_limit.unwrap_or(tables.nesting_limit).min(u32::MAX / 2));
    let mistakes = tables.mistakes.iter().map(|message| &**message);
    let nonassoc = tables.nonassoc.iter().map(|&token| number(token.into()));
    let brackets = tables.brackets.iter().map(|&(open, close)| {
        let (open, close) = (number(open.into()), number(close.into()));
        quote!((#open, #close))
    });
    let (starts, functions) = (numbers(&tables.starts), numbers(&tables.functions));
    let (code, sets) = (numbers(&tables.code), numbers(&tables.sets));
    quote! {
        use ::ll1gen_runtime::v2::{Cow::Borrowed, Name, Tables};

        pub(super) static TABLES: Tables = Tables {
            tokens: Borrowed(&TOKENS),
            first_trivia: #first_trivia,
            rules: Borrowed(&RULES),
            mistakes: Borrowed(&[#(Borrowed(#mistakes)),*]),
            brackets: Borrowed(&[#(#brackets),*]),
            nonassoc: Borrowed(&[#(#nonassoc),*]),
            starts: Borrowed(#starts),
            nesting_limit: #nesting_limit,
            functions: Borrowed(#functions),
            code: Borrowed(#code),
            sets: Borrowed(#sets),
        };
        #tokens
        #rules
    }
}

/// The method that hands them to the runtime, if the grammar has any.
pub(super) fn extensions(plan: &Plan, options: &Options) -> Option<TokenStream> {
    let tight_rules = numbers(&plan.tight_rules);
    let mut calls = TokenStream::new();
    calls.extend((!plan.tight_rules.is_empty()).then(|| quote!(.with_tight_rules(#tight_rules))));
    let conditions = plan.conditions.as_ref().map(conditions);
    calls.extend(conditions.is_some().then(|| quote!(.with_conditions(&CONDITIONS))));
    // Only the recogniser's choices ask whose limit it is.
    let has_own_limit = options.nesting_limit.is_none() && plan.has_choices();
    calls.extend(has_own_limit.then(|| quote!(.with_own_limit())));
    (!calls.is_empty()).then(|| {
        quote! {
            fn extensions() -> rt::Extensions<'static> {
                #conditions
                rt::Extensions::NONE #calls
            }
        }
    })
}

fn conditions(tables: &ConditionTables) -> TokenStream {
    let [mask, last_spellings] = [tables.mask, tables.last_spellings].map(Literal::u16_unsuffixed);
    let (count, classes) =
        (Literal::usize_unsuffixed(tables.spellings.len()), numbers(&tables.classes));
    let spellings = tables.spellings.iter().map(
        |Spelling { text, ignores_case }| quote!(rt::Spelling::new(Borrowed(#text), #ignores_case)),
    );
    quote! {
        use rt::Cow::Borrowed;
        static SPELLINGS: [rt::Spelling; #count] = [#(#spellings),*];
        static CONDITIONS: rt::Conditions =
            rt::Conditions::new(#mask, Borrowed(&SPELLINGS), #last_spellings, Borrowed(#classes));
    }
}

fn numbers<N: Copy + Into<u64>>(numbers: &[N]) -> TokenStream {
    let numbers = numbers.iter().map(|&number| Literal::u64_unsuffixed(number.into()));
    quote!(&[#(#numbers),*])
}
