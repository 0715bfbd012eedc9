//! Under `%contextual`, which contexts get code of their own.

use ll1gen_runtime::for_generator::Lex;
use proc_macro2::Ident;
use quote::format_ident;

use super::survey::likely_contexts;
use crate::emit::Stages;
use crate::emit::print::inline_code;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::ModeLexer;

/// The states of all contexts that get code. The tables are nearly as quick where there are many.
const MAX_STATES: usize = 1000;
/// How many contexts are looked at.
const MAX_CONTEXTS: usize = 200;
const MAX_LISTED: usize = 8;

pub(super) struct CodedContext {
    pub mode: ModeLexer,
    pub name: Ident,
    pub doc: String,
    /// The bit set of the tokens that can come next, and whether trivia can, for each context that
    /// lexes like this.
    pub places: Vec<(Vec<u64>, bool)>,
}

pub(super) fn with_code(Stages { grammar, lexer, plan, .. }: Stages) -> Vec<CodedContext> {
    let mut surveyed = Vec::new();
    if lexer.contextual.is_some() {
        lexer.lend(&mut |lent| surveyed = likely_contexts(plan, lent));
    }
    let (mut coded, mut states_left) = (Vec::<CodedContext>::new(), MAX_STATES);
    for context in surveyed.into_iter().take(MAX_CONTEXTS) {
        let mode = lexer.modes[0].in_context(&context);
        let place = (context.next, context.allows_trivia);
        if let Some(alike) = coded.iter_mut().find(|other| other.mode.dfa == mode.dfa) {
            alike.places.extend((!alike.places.contains(&place)).then_some(place));
        } else if let Some(left) = states_left.checked_sub(mode.dfa.len()) {
            states_left = left;
            let (name, doc) =
                (format_ident!("next_token_{}", coded.len() + 1), doc(grammar, &place));
            coded.push(CodedContext { mode, name, doc, places: vec![place] });
        }
    }
    coded
}

fn doc(grammar: &Grammar, (next, allows_trivia): &(Vec<u64>, bool)) -> String {
    let can_come = |token: &TokenId| next[token.index() / 64] >> (token.0 % 64) & 1 == 1;
    let tokens: Vec<_> =
        grammar.token_ids().skip(TokenId::INVALID.index()).filter(can_come).collect();
    let mut listed: Vec<_> =
        tokens.iter().take(MAX_LISTED).map(|&it| inline_code(&grammar.token_text(it))).collect();
    listed
        .extend((tokens.len() > MAX_LISTED).then(|| format!("{} more", tokens.len() - MAX_LISTED)));
    listed.extend(allows_trivia.then(|| "trivia".to_owned()));
    match listed.is_empty() {
        true => " Where only the end of the input can come.".to_owned(),
        false => format!(" Where these can come next: {}.", listed.join(", ")),
    }
}
