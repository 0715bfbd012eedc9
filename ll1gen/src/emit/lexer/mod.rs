//! From a lexer to Rust source: structured code for the usual tokens, and tables for the rest.

mod bytes;
mod code;
mod contexts;
mod graph;
mod shape;
mod survey;
mod tables;
#[cfg(test)]
mod tests;

use ll1gen_runtime::for_generator::Lex;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Stages;
use crate::grammar::{Grammar, ModeId};
use crate::lexer::{Lexer, ModeLexer};

/// What the items of one mode are called.
struct ModeNames {
    next_token: Ident,
    keywords: Ident,
    lexicon: Ident,
    automaton: Ident,
}

impl ModeNames {
    fn new(lexer: &Lexer, mode: ModeId, shared: &mut code::Shared) -> ModeNames {
        let suffix = match mode {
            ModeId::DEFAULT => String::new(),
            _ => {
                let name = code::snake_case(&lexer.lexing.modes[mode.index()].name);
                shared.fresh(format!("_in_{name}")).to_string()
            }
        };
        let constant = |stem| format_ident!("{stem}{}", suffix.to_ascii_uppercase());
        ModeNames {
            next_token: format_ident!("next_token{suffix}"),
            keywords: constant("KEYWORDS"),
            lexicon: constant("LEXICON"),
            automaton: constant("AUTOMATON"),
        }
    }
}

/// The items of a module that has `rt` and `Token` in scope. `token_names` are the variants of
/// `Token`, by `TokenId`.
pub(crate) fn items(stages: Stages, token_names: &[Ident]) -> TokenStream {
    let lexer = stages.lexer;
    let shared = &mut code::Shared::default();
    let names: Vec<_> =
        lexer.lexing.mode_ids().map(|id| ModeNames::new(lexer, id, shared)).collect();
    let mut code = TokenStream::new();
    let mut write = |mode: &ModeLexer, keywords: &Ident, name: &Ident, doc: &str| {
        let graph = graph::Graph::new(mode, &lexer.enclosed);
        let functions = shape::functions(&graph);
        let writer = code::Writer::new(mode, keywords, &graph, &functions, token_names, shared);
        code.extend(writer.items(name, doc));
    };
    let contexts = contexts::with_code(stages);
    for context in &contexts {
        write(&context.mode, &names[0].keywords, &context.name, &context.doc);
    }
    for (mode, names) in lexer.modes.iter().zip(&names).filter(|_| lexer.contextual.is_none()) {
        let doc = " The token at the start of a text. What is rare or wrong is left to the tables.";
        write(mode, &names.keywords, &names.next_token, doc);
    }
    let lex = (!lexer.has_state()).then(|| {
        quote! {
            /// Adds the tokens of `source[from..]` to `out`, trivia included.
            pub(super) fn lex(source: &str, from: usize, out: &mut rt::Tokens) {
                LEXICON.lex(source, from, out, next_token);
            }
        }
    });
    let writer = tables::Writer { lexer, names: &names, contexts: &contexts, token_names };
    let (whole, sets, tables) = (writer.lexer(), shared.items(), writer.lexicons());
    quote!(#whole #lex #code #sets #tables)
}

/// A further item, for a lexer with no state whose tokens are taken one at a time.
pub(crate) fn stream() -> TokenStream {
    // Without the closure, this and `lex` would share one copy of `next_token`, and both call it.
    quote! {
        /// Moves on to the next token that is not trivia.
        pub(super) fn advance(stream: &mut rt::Stream<'_>) {
            LEXICON.advance(stream, |text| next_token(text));
        }
    }
}

/// The methods of `rt::Generated` that lead to those items.
pub(crate) fn methods(lexer: &Lexer) -> TokenStream {
    let lex = (!lexer.has_state()).then(|| {
        quote! {
            fn lex(source: &str, from: usize, out: &mut rt::Tokens) {
                super::lexer::lex(source, from, out);
            }
        }
    });
    quote! {
        fn lexer() -> ::core::option::Option<&'static rt::Lexer<'static>> {
            ::core::option::Option::Some(&super::lexer::LEXER)
        }
        #lex
    }
}

/// The lexer as a public function, if it needs no parser.
pub(crate) fn entry_point(grammar: &Grammar) -> Option<TokenStream> {
    (!grammar.lexing.is_contextual).then(|| {
        quote! {
            /// The tokens of `source`, trivia included. Change them, and hand them to `Parser::parse_tokens`.
            pub fn tokenize(source: &str) -> ll1gen_runtime::v2::Lexemes<Language> {
                Parser::new().tokenize(source)
            }
        }
    })
}
