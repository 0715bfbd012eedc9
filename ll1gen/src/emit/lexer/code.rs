//! Writes the functions of a lexer.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::bytes::Bytes;
use super::graph::Graph;
use super::shape::{Function, Move};
use crate::grammar::TokenId;
use crate::lexer::{ModeLexer, START, State, sample};

pub(super) struct Writer<'a> {
    graph: &'a Graph,
    functions: &'a [Function],
    token_names: &'a [Ident],
    /// For each state, a text that leads to it.
    examples: Vec<String>,
    /// For each state, the token that it is nearest to, in snake case.
    topics: Vec<String>,
    /// The name and the item of each function that has been called.
    written: Vec<Option<(Ident, TokenStream)>>,
    keywords: &'a Ident,
    shared: &'a mut Shared,
}

/// What the code of all modes and contexts has in common.
#[derive(Default)]
pub(super) struct Shared {
    sets: Vec<(Bytes, Ident)>,
    /// By their code.
    functions: HashMap<String, Ident>,
    taken: HashSet<String>,
}

impl Shared {
    /// The sets of bytes that the functions use.
    pub fn items(&self) -> TokenStream {
        let sets = self.sets.iter().map(|(bytes, name)| {
            let set = bytes.constant();
            quote!(const #name: rt::ByteSet = #set;)
        });
        quote!(#(#sets)*)
    }

    pub fn fresh(&mut self, stem: String) -> Ident {
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let name = std::iter::once(stem.clone())
            .chain(numbered)
            .find(|name| self.taken.insert(name.clone()));
        format_ident!("{}", name.expect("the numbers do not run out"))
    }
}

impl<'a> Writer<'a> {
    pub fn new(
        mode: &ModeLexer,
        keywords: &'a Ident,
        graph: &'a Graph,
        functions: &'a [Function],
        token_names: &'a [Ident],
        shared: &'a mut Shared,
    ) -> Writer<'a> {
        let topic = |token: TokenId| match token {
            TokenId::END => "word".into(),
            _ => snake_case(&token_names[token.index()].to_string()),
        };
        Writer {
            graph,
            functions,
            token_names,
            examples: sample::ways_into(&mode.dfa, functions.iter().map(|function| function.state)),
            topics: mode.dfa.nearest_tokens().into_iter().map(topic).collect(),
            written: vec![None; functions.len()],
            keywords,
            shared,
        }
    }

    /// The function `name` for the start state, and those of its callees that are new.
    pub fn items(mut self, name: &Ident, doc: &str) -> TokenStream {
        let (text, allow, code) = self.parts(0);
        let callees = self.written.into_iter().flatten().map(|(_, item)| item);
        quote! {
            #[doc = #doc]
            #[inline(always)]
            #allow
            fn #name(#text: &[u8]) -> rt::Match<'_> { #code }
            #(#callees)*
        }
    }

    /// The name of a function, which is written unless there is one like it.
    fn callee(&mut self, index: usize) -> Ident {
        if let Some((name, _)) = &self.written[index] {
            return name.clone();
        }
        let function = &self.functions[index];
        let (text, allow, code) = self.parts(index);
        let signature = match function.looks_up_keywords {
            true => quote!(<'t>(start: &[u8], #text: &'t [u8]) -> rt::Match<'t>),
            false => quote!((#text: &[u8]) -> rt::Match<'_>),
        };
        let key = code.to_string();
        let known = self.shared.functions.get(&key).map(|name| (name.clone(), TokenStream::new()));
        let written = known.unwrap_or_else(|| {
            let name =
                self.shared.fresh(format!("in_{}", self.topics[usize::from(function.state)]));
            self.shared.functions.insert(key, name.clone());
            let inline = function.is_inlined().then(|| quote!(#[inline(always)]));
            let doc = format!(" After text like {}.", code_span(&self.examples[index]));
            let item = quote!(#[doc = #doc] #inline #allow fn #name #signature { #code });
            (name, item)
        });
        self.written[index].insert(written).0.clone()
    }

    /// The parameter for the text, the lints to allow, and the body of a function.
    fn parts(&mut self, index: usize) -> (TokenStream, Option<TokenStream>, TokenStream) {
        let Function { state, body, .. } = &self.functions[index];
        let repeats = body.all().contains(&&Move::Repeat);
        let text = match body {
            Move::Decline => quote!(_),
            _ if *state == START => quote!(start),
            _ if repeats => quote!(mut text),
            _ => quote!(rest),
        };
        let code = match body {
            _ if repeats => self.repetition(body),
            _ if *state == START => self.statements(body, &text, false),
            _ => self.statements(body, &quote!(rest), false),
        };
        let allow = looks_collapsible(body).then(|| quote!(#[allow(clippy::collapsible_match)]));
        (text, allow, code)
    }

    fn repetition(&mut self, body: &Move) -> TokenStream {
        let (first, then) = match body {
            Move::Skip(state, then) => {
                let set = self.set(*state);
                (quote!(#set.skip(text)), &**then)
            }
            _ => (quote!(text), body),
        };
        let next = self.statements(then, &quote!(rest), true);
        quote!(loop { let rest = #first; text = #next; })
    }

    /// The code of `step` on the slice `text`. In a loop its value is the text of the next round.
    fn statements(&mut self, step: &Move, text: &TokenStream, in_loop: bool) -> TokenStream {
        let keywords = self.keywords;
        let result = match step {
            Move::Decline => quote!(None),
            Move::Accept(token) => {
                let token = &self.token_names[token.index()];
                quote!(Some((Token::#token as u16, #text)))
            }
            Move::Word(token) => {
                let token = &self.token_names[token.index()];
                quote!(rt::whole_word(Token::#token as u16, #text))
            }
            Move::Keyword(None) => quote!(Some((#keywords.find(start, #text)?, #text))),
            Move::Keyword(Some(token)) => {
                let token = &self.token_names[token.index()];
                quote!(Some((#keywords.find(start, #text).unwrap_or(Token::#token as u16), #text)))
            }
            Move::Call(index) => {
                let name = self.callee(*index);
                let start = self.functions[*index].looks_up_keywords.then(|| quote!(start,));
                quote!(#name(#start #text))
            }
            Move::Repeat => return text.clone(),
            Move::Skip(state, then) => {
                let set = self.set(*state);
                let skipped = quote!(#set.skip(#text));
                if is_expression(step) {
                    return self.statements(then, &skipped, in_loop);
                }
                let then = self.statements(then, &quote!(rest), in_loop);
                return quote!(let rest = #skipped; #then);
            }
            Move::Match { arms, otherwise } => {
                let arms: Vec<_> =
                    arms.iter().map(|(bytes, step)| self.arm(bytes, step, in_loop)).collect();
                let otherwise = self.statements(otherwise, text, in_loop);
                return quote!(match #text { #(#arms,)* _ => #otherwise, });
            }
        };
        if in_loop { quote!(return #result) } else { result }
    }

    fn arm(&mut self, bytes: &[Bytes], step: &Move, in_loop: bool) -> TokenStream {
        let patterns = bytes.iter().map(Bytes::pattern);
        let rest = if *step == Move::Decline { quote!(..) } else { quote!(rest @ ..) };
        let code = self.statements(step, &quote!(rest), in_loop);
        let code = if is_expression(step) { code } else { quote!({ #code }) };
        quote!([#(#patterns,)* #rest] => #code)
    }

    /// The constant for the bytes on which `state` stays as it is.
    fn set(&mut self, state: State) -> Ident {
        let bytes = &self.graph[state].run;
        if let Some((_, name)) = self.shared.sets.iter().find(|(known, _)| known == bytes) {
            return name.clone();
        }
        let name = match bytes.ranges()[..] {
            [(b'0', b'9')] => format_ident!("DIGITS"),
            _ => self
                .shared
                .fresh(format!("IN_{}", self.topics[usize::from(state)].to_ascii_uppercase())),
        };
        self.shared.sets.push((bytes.clone(), name.clone()));
        name
    }
}

fn is_expression(step: &Move) -> bool {
    !matches!(step, Move::Skip(_, then) if !matches!(**then, Move::Accept(_)))
}

/// Clippy would merge a lone arm into the match around it, though `rest` differs between them.
fn looks_collapsible(body: &Move) -> bool {
    let is_lone = |step: &Move, outer: &Move| matches!(step, Move::Match { arms, otherwise } if arms.len() == 1 && **otherwise == *outer);
    body.all().into_iter().any(|step| {
        matches!(step, Move::Match { arms, otherwise } if arms.iter().any(|arm| is_lone(&arm.1, otherwise)))
    })
}

/// Keeps only ASCII letters and digits, and so is fit for both functions and constants.
pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut after_small = false;
    for c in name.chars().filter(char::is_ascii_alphanumeric) {
        if after_small && c.is_ascii_uppercase() {
            snake.push('_');
        }
        after_small = c.is_ascii_lowercase();
        snake.push(c.to_ascii_lowercase());
    }
    if snake.is_empty() { "token".into() } else { snake }
}

/// `text` in back quotes, with whatever could upset a comment escaped.
fn code_span(text: &str) -> String {
    let escape = |c: char| match c {
        '`' => c.escape_unicode().to_string(),
        ' '..='~' => c.to_string(),
        _ => c.escape_default().to_string(),
    };
    format!("`{}`", text.chars().map(escape).collect::<String>())
}
