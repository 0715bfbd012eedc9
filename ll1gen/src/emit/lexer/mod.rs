//! From a lexer to Rust source: structured code for the usual tokens, and tables for the rest.

mod bytes;
mod code;
mod graph;
mod shape;
mod tables;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::grammar::Grammar;
use crate::lexer::Lexer;

/// The items of a module that has `rt` and `Token` in scope. `token_names` are the variants of
/// `Token`, by `TokenId`.
pub(crate) fn items(lexer: &Lexer, grammar: &Grammar, token_names: &[Ident]) -> TokenStream {
    let graph = graph::Graph::new(lexer);
    let functions = shape::functions(&graph);
    let code = code::Writer::new(lexer, &graph, &functions, token_names).items();
    let tables = tables::items(lexer, grammar, token_names);
    quote! {
        /// Adds the tokens of `source[from..]` to `out`, trivia included.
        pub fn lex(source: &str, from: usize, out: &mut rt::Tokens) {
            LEXICON.lex(source, from, out, next_token);
        }

        #code
        #tables
    }
}
