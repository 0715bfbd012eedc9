//! Writes the keywords and the automaton of a lexer.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::grammar::{Grammar, TokenId};
use crate::lexer::{Lexer, Tables};

/// `LEXICON`, and `KEYWORDS` if there are any.
pub(super) fn items(lexer: &Lexer, grammar: &Grammar, token_names: &[Ident]) -> TokenStream {
    let kind = |token: TokenId| {
        let name = &token_names[token.index()];
        quote!(Token::#name as u16)
    };
    let first_trivia = kind(grammar.first_trivia());
    let mut lexicon = quote!(rt::Lexicon::new(AUTOMATON, #first_trivia));
    let mut keywords = None;
    if !lexer.keywords.is_empty() {
        let list = lexer.keywords.iter().map(|keyword| {
            let new = if keyword.any_case { quote!(any_case) } else { quote!(exact) };
            let (text, kind) = (&keyword.text, kind(keyword.token));
            quote!(rt::Keyword::#new(#text, #kind))
        });
        keywords =
            Some(quote!(static KEYWORDS: rt::Keywords<'_> = rt::Keywords::new(&[#(#list),*]);));
        lexicon.extend(quote!(.with_keywords(&KEYWORDS)));
    }
    if !lexer.nested.is_empty() {
        let list = lexer.nested.iter().map(|(token, open, close)| {
            let kind = kind(*token);
            quote!((#kind, #open, #close))
        });
        lexicon.extend(quote!(.with_nested(&[#(#list),*])));
    }
    let automaton = automaton(&lexer.tables);
    quote! {
        #keywords
        static LEXICON: rt::Lexicon<'_> = #lexicon;
        const AUTOMATON: rt::Automaton<'_> = #automaton;
    }
}

fn automaton(tables: &Tables) -> TokenStream {
    let Tables { classes, ranges, transitions, accepts, bodies } = tables;
    let ranges = numbers(ranges);
    let [classes, transitions, accepts, bodies] =
        [classes, transitions, accepts, bodies].map(|table| numbers(table));
    quote!(rt::Automaton {
        classes: #classes,
        ranges: #ranges,
        transitions: #transitions,
        accepts: #accepts,
        bodies: #bodies,
    })
}

fn numbers<N: Copy + Into<u32>>(table: &[N]) -> TokenStream {
    let numbers = table.iter().map(|&number| Literal::u32_unsuffixed(number.into()));
    quote!(&[#(#numbers),*])
}
