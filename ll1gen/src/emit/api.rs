//! What users of a generated parser see: its entry points, and the kinds of token and node.

use ll1gen_runtime::Recovery;
use ll1gen_runtime::for_generator::{Lex, Op};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::{Names, distinct, ident, stem};
use super::print::{code_doc, inline_code};
use super::rules::{descent, function_value};
use super::{Options, Stages};
use crate::grammar::words::snake_case;
use crate::grammar::{Grammar, TokenKind};
use crate::plan::Plan;

pub(super) fn entry_points(grammar: &Grammar, names: &Names) -> TokenStream {
    let wishes =
        grammar.rules.iter().map(|rule| (format!("parse_{}", snake_case(&rule.name)), &rule.name));
    let functions = distinct(wishes, &[]);
    let starts = grammar.starts.iter().map(|start| {
        let doc = format!(" Parses `source` as {}.", inline_code(&grammar[*start].name));
        let (function, variant) = (&functions[start.index()], &names.rules[start.index()]);
        quote! {
            #[doc = #doc]
            pub fn #function(source: &str) -> Parse<'_> {
                with_cached_parser(Some(Start::#variant), |parser| parser.parse(source))
            }
        }
    });
    let tokenize = super::lexer::entry_point(grammar);
    quote! {
        pub use ll1gen_runtime::{ErrorKind, Recovery};
        use ll1gen_runtime::v2::with_cached_parser;
        use super::kinds::{Language, Start};

        /// Parses `source` with the first start rule. The result is a tree of all of it, and the errors.
        pub fn parse(source: &str) -> Parse<'_> {
            with_cached_parser(None, |parser| parser.parse(source))
        }

        #(#starts)*

        /// The errors that [`parse`] would find, without building a tree.
        pub fn validate(source: &str) -> ll1gen_runtime::v1::Vec<Error> {
            with_cached_parser(None, |parser| parser.validate(source))
        }

        #tokenize

        /// A parser with options, which can reuse its memory and take the tokens of your own lexer.
        pub type Parser = ll1gen_runtime::Parser<'static, Language>;
        /// A syntax tree and its errors.
        pub type Parse<'a> = ll1gen_runtime::Parse<'a, Language>;
        /// A syntax tree that holds its own source, from [`Parse::into_owned`].
        pub type OwnedParse = ll1gen_runtime::OwnedParse<Language>;
        /// A syntax error.
        pub type Error = ll1gen_runtime::Error<Language>;
        /// All syntax errors of one input, from [`Parse::into_result`].
        pub type Errors = ll1gen_runtime::Errors<Language>;
        /// One use of a rule in a tree.
        pub type Node<'a> = ll1gen_runtime::Node<'a, Language>;
        /// One token in a tree.
        pub type SyntaxToken<'a> = ll1gen_runtime::Token<'a, Language>;
        /// A child of a node.
        pub type Element<'a> = ll1gen_runtime::Element<'a, Language>;
        /// A step of a walk through a tree.
        pub type Event<'a> = ll1gen_runtime::Event<'a, Language>;
    }
}

pub(super) fn kinds(stages: Stages, names: &Names, options: &Options) -> TokenStream {
    let grammar = stages.grammar;
    let token_docs = grammar.token_ids().map(|token| match grammar[token].kind {
        TokenKind::End => quote!(#[doc = " The end of the input."]),
        TokenKind::Invalid => quote!(#[doc = " Text that is no token."]),
        TokenKind::Gap => quote!(#[doc = " Trivia: a byte-order mark, or text between the tokens of your own lexer."]),
        _ => code_doc(&[grammar.token_text(token)]),
    });
    let rule_doc = |rule: &crate::grammar::Rule| code_doc(std::slice::from_ref(&rule.name));
    let starts: Vec<_> =
        grammar.starts.iter().map(|start| names.rules[start.index()].clone()).collect();
    let token = kind_enum(quote!(Token), " The kind of a token.", &names.tokens, token_docs);
    let rule = kind_enum(
        quote!(Rule),
        " The kind of a node.",
        &names.rules,
        grammar.rules.iter().map(rule_doc),
    );
    let start_docs = grammar.starts.iter().map(|&start| rule_doc(&grammar[start]));
    let start = kind_enum(
        quote!(Start),
        " A rule that a whole input can be parsed as.",
        &starts,
        start_docs,
    );
    let all_tokens = list_of_all(quote!(Token), &names.tokens);
    let all_rules = list_of_all(quote!(Rule), &names.rules);
    let language = language(stages, names, options);
    quote! {
        use ll1gen_runtime::v2 as rt;

        #token
        #all_tokens
        #rule
        #all_rules
        #start
        #language
    }
}

fn kind_enum(
    name: TokenStream,
    doc: &str,
    variants: &[Ident],
    docs: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        pub enum #name {
            #(#docs #variants,)*
        }
    }
}

fn list_of_all(name: TokenStream, variants: &[Ident]) -> TokenStream {
    let all = name_of_all(variants);
    quote! {
        impl #name {
            /// All of them, in order.
            pub const #all: &'static [#name] = &[#(#name::#variants),*];
        }
    }
}

/// A variant would hide a constant of the same name.
fn name_of_all(variants: &[Ident]) -> Ident {
    let taken = variants.iter().filter(|variant| stem(variant) == "ALL");
    ident(&format!("ALL{}", "_".repeat(taken.count())))
}

fn language(stages: Stages, names: &Names, options: &Options) -> TokenStream {
    let Stages { grammar, plan, .. } = stages;
    let (tokens, rules) = (name_of_all(&names.tokens), name_of_all(&names.rules));
    let mut starts = grammar
        .starts
        .iter()
        .map(|&start| function_value(plan, names, quote!(super::rules::), start, 0));
    let lexer = super::lexer::methods(stages.lexer);
    let (descent, first) = (descent(grammar), starts.next());
    let others: Vec<_> = starts.collect();
    let descend = if others.is_empty() {
        quote! {
            fn descend(engine: rt::Engine<'_>, _start: usize) -> rt::Engine<'_> {
                #descent::run(engine, #first)
            }
        }
    } else {
        let indices = (1..=others.len()).map(Literal::usize_unsuffixed);
        quote! {
            fn descend(engine: rt::Engine<'_>, start: usize) -> rt::Engine<'_> {
                match start {
                    #(#indices => #descent::run(engine, #others),)*
                    _ => #descent::run(engine, #first),
                }
            }
        }
    };
    let (parts, extensions) = (parts(stages, options), super::tables::extensions(plan, options));
    let has_recogniser =
        options.recovery == Recovery::Repair || stages.lexer.has_state() || !is_ll1(plan);
    let cache = has_recogniser.then(|| {
        quote! {
            fn cache() -> Option<&'static rt::Cache> {
                static CACHE: rt::Cache = rt::Cache::new();
                Some(&CACHE)
            }
        }
    });
    quote! {
        /// Ties the runtime's types to this grammar.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Language {}

        impl ll1gen_runtime::Language for Language {
            type Token = Token;
            type Rule = Rule;
            type Start = Start;

            #[inline]
            fn token(id: u16) -> Token {
                Token::#tokens[usize::from(id)]
            }
            #[inline]
            fn token_id(token: Token) -> u16 {
                token as u16
            }
            #[inline]
            fn rule(id: u16) -> Rule {
                Rule::#rules[usize::from(id)]
            }
            #[inline]
            fn rule_id(rule: Rule) -> u16 {
                rule as u16
            }
            fn start_index(start: Start) -> usize {
                start as usize
            }
        }

        impl rt::Generated for Language {
            const PARTS: rt::Parts = #parts;

            fn tables() -> &'static rt::Tables {
                &super::tables::TABLES
            }
            #extensions
            #lexer
            #cache
            #descend
        }
    }
}

/// Names the optional parts of the runtime that the parser uses. The linker leaves out the others.
fn parts(Stages { lexer, plan, .. }: Stages, options: &Options) -> TokenStream {
    let recovery = options.recovery;
    let mode = ident(&format!("{recovery:?}"));
    let scanner = lexer.has_state().then(|| quote!(.with_scanner()));
    // Repair has the recogniser anyway, so it needs the part only for `p.chooses`.
    let needs_chooser = plan.has_choices() || recovery != Recovery::Repair && !is_ll1(plan);
    let chooser = needs_chooser.then(|| quote!(.with_chooser()));
    let has_conditions = plan.conditions.is_some() || !plan.tight_rules.is_empty();
    let conditions = has_conditions.then(|| quote!(.with_conditions()));
    let safe_levels = Literal::u32_unsuffixed(plan.safe_levels);
    let is_deeper = options.nesting_limit.unwrap_or(plan.tables.nesting_limit) > plan.safe_levels;
    let walker = is_deeper.then(|| quote!(.with_walker(#safe_levels)));
    quote!(rt::Parts::new(ll1gen_runtime::Recovery::#mode) #scanner #chooser #conditions #walker)
}

/// Whether the kind of the current token decides every choice in the tables.
pub(crate) fn is_ll1(plan: &Plan) -> bool {
    let looks_ahead = |op| matches!(op, Op::Choose | Op::IfAt { ahead: 1.., .. } | Op::Refuse);
    plan.tight_rules.is_empty() && plan.conditions.is_none() && !plan.tables.ops().any(looks_ahead)
}
