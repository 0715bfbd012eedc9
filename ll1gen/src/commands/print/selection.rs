//! Which rules are printed as what, and the names that have to be made up.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::fresh;
use crate::diagnostic::has_errors;
use crate::grammar::graph::{reachable, reversed};
use crate::grammar::words::{camel_case, snake_case};
use crate::grammar::{Grammar, Token, TokenId, TokenKind};
use crate::notation::syntax::{END, ItemKind};
use crate::notation::{Notation, Written};

/// The lists are indexed by definition. A rule that is neither syntax nor lexical is printed as a
/// comment, because in our notation it would take text from other tokens, or be an error.
pub(super) struct Selection {
    pub is_syntax: Vec<bool>,
    /// A token, or a part of one.
    pub is_lexical: Vec<bool>,
    pub is_token: Vec<bool>,
    /// Our notation does not let a token use a syntax rule, so it gets a copy under this name.
    pub copies: BTreeMap<usize, String>,
    /// Keywords with any white space between their words, which become named tokens.
    pub phrases: BTreeMap<TokenId, String>,
    /// By rule and alternative: precedence is given by label, so each operator needs its own.
    pub operators: BTreeMap<(usize, usize), String>,
    /// The names that are taken.
    pub names: HashSet<String>,
}

impl Selection {
    /// With `tokens_may_use_syntax`, as under `%characters`, no rule needs a copy.
    pub fn new(written: &Written, grammar: &Grammar, tokens_may_use_syntax: bool) -> Selection {
        let Written { definitions, roles, .. } = written;
        let named = grammar.tokens.iter().filter(|token| !token.is_literal() && !token.is_dormant);
        let defines = |token: &Token| {
            definitions.find(&token.name).filter(|&id| definitions[id].name.span == token.span)
        };
        let tokens: Vec<_> = named.filter_map(defines).filter(|&id| roles.is_lexical[id]).collect();
        let is_lexical = reachable(&definitions.uses, &tokens);
        let mut is_token = vec![false; is_lexical.len()];
        tokens.iter().for_each(|&id| is_token[id] = true);
        let is_syntax = syntax_rules(written);

        let mut names: HashSet<_> =
            definitions.ids().map(|id| definitions[id].name.text.replace(' ', "_")).collect();
        let mut capitals = |text: &str| fresh(&snake_case(text).to_uppercase(), &mut names);
        let is_both = |&id: &usize| is_syntax[id] && is_lexical[id] && !tokens_may_use_syntax;
        let copies = definitions.ids().filter(is_both);
        let copies = copies
            .map(|id| (id, capitals(&format!("{} part", definitions[id].name.text))))
            .collect();
        let is_phrase = |&id: &TokenId| {
            matches!(
                grammar[id],
                Token {
                    kind: TokenKind::Literal { loose_blanks: true, .. },
                    is_dormant: false,
                    ..
                }
            )
        };
        let phrases = grammar
            .token_ids()
            .filter(is_phrase)
            .map(|id| (id, capitals(&grammar[id].name)))
            .collect();
        Selection {
            is_syntax,
            is_lexical,
            is_token,
            copies,
            phrases,
            operators: operators(written, grammar),
            names,
        }
    }

    pub fn is_only_lexical(&self, id: usize) -> bool {
        self.is_lexical[id] && !self.is_syntax[id]
    }

    pub fn has(&self, id: usize) -> bool {
        self.is_syntax[id] || self.is_lexical[id]
    }
}

/// The syntax rules to print: those that are needed. An unused rule of ANTLR or ABNF makes no tokens
/// of its own, so it is printed too, unless it leads to a fault.
fn syntax_rules(written: &Written) -> Vec<bool> {
    let Written { definitions, roles, files } = written;
    let users = reversed(&definitions.uses);
    let is_faulty = |&id: &usize| {
        let mut is_faulty = has_errors(&definitions[id].problems);
        definitions[id].for_each_item(&mut |item| match &item.kind {
            ItemKind::Name(name) => is_faulty |= name != END && definitions.find(name).is_none(),
            kind => is_faulty |= matches!(kind, ItemKind::Prose),
        });
        is_faulty
    };
    let leads_to_fault =
        reachable(&users, &definitions.ids().filter(is_faulty).collect::<Vec<_>>());
    let mut is_syntax = vec![false; users.len()];
    for &id in &roles.syntax {
        let is_harmless =
            files.directives.by_characters || definitions[id].notation == Notation::Antlr;
        is_syntax[id] = roles.is_needed_as_syntax[id] || is_harmless && !leads_to_fault[id];
    }
    is_syntax
}

fn operators(written: &Written, grammar: &Grammar) -> BTreeMap<(usize, usize), String> {
    let definitions = &written.definitions;
    let mut uses = HashMap::<&str, usize>::new();
    for alternative in definitions.ids().flat_map(|id| definitions[id].alternatives()) {
        alternative.label.iter().for_each(|label| *uses.entry(&label.text).or_default() += 1);
    }
    let declared: HashSet<_> =
        grammar.precedence.iter().flat_map(|line| &line.labels).map(|it| &it.0).collect();
    let mut taken = uses.keys().map(|label| label.to_string()).collect();
    let mut operators = BTreeMap::new();
    for id in definitions.ids() {
        for (place, alternative) in definitions[id].alternatives().iter().enumerate() {
            let label = match alternative.label.as_ref().map(|label| &label.text) {
                _ if alternative.rank.is_none() => continue,
                Some(label) if declared.contains(label) => continue,
                Some(label) if uses[label.as_str()] == 1 => label.clone(),
                Some(label) => fresh(label, &mut taken),
                None => fresh(
                    &format!("{}{}", camel_case(&definitions[id].name.text), place + 1),
                    &mut taken,
                ),
            };
            operators.insert((id, place), label);
        }
    }
    operators
}
