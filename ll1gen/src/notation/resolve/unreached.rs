//! Keeps the unreachable rules of a published grammar harmless, since the user cannot edit them:
//! their errors become warnings, and their tokens take no text from other tokens.

use super::Resolver;
use super::tokens::Key;
use crate::diagnostic::Level;
use crate::grammar::{ItemKind, Rule, TokenSet, for_each_item};
use crate::notation::Notation;

impl Resolver<'_> {
    /// The syntax rules, with the faults of those that are not needed as mere warnings.
    pub(super) fn rules(&mut self) -> Vec<Rule> {
        let roles = self.roles;
        if roles.syntax.iter().any(|&id| !roles.is_needed_as_syntax[id]) {
            // A token is reported on at its first use, which may be in a rule that is not needed.
            for id in
                self.definitions.ids().filter(|&id| roles.is_lexical[id] && roles.is_needed[id])
            {
                self.token_kind(id);
            }
        }
        let rule = |&id: &usize| {
            let (known, unbound) = (self.diagnostics.len(), self.unbound.len());
            let rule = self.rule(id);
            if !roles.is_needed_as_syntax[id] {
                self.unbound.truncate(unbound);
            }
            for diagnostic in
                self.diagnostics[known..].iter_mut().filter(|_| !roles.is_needed_as_syntax[id])
            {
                (diagnostic.level, diagnostic.blocks_parser) =
                    (diagnostic.level.max(Level::Warning), false);
            }
            rule
        };
        roles.syntax.iter().map(rule).collect()
    }

    /// Makes the tokens dormant that only unreachable rules use. They keep their variants, but the
    /// lexer does not make them. ANTLR's tokens are left alone, as its own lexer makes them all.
    pub(super) fn make_unneeded_tokens_dormant(&mut self, rules: &[Rule]) {
        let (mut needed, mut unneeded) = (TokenSet::default(), TokenSet::default());
        for (&id, rule) in self.roles.syntax.iter().zip(rules) {
            let counts = self.roles.is_needed_as_syntax[id]
                || self.definitions[id].notation == Notation::Antlr;
            let tokens =
                if counts || self.directives.by_characters { &mut needed } else { &mut unneeded };
            for_each_item(&rule.alternatives, &mut |item| {
                if let ItemKind::Token(token) = item.kind {
                    tokens.insert(token);
                }
            });
        }
        for written in self.guards.values().chain(self.conditions.values().map(|it| &it.sought)) {
            for_each_item(written, &mut |item| {
                if let ItemKind::Token(token) = item.kind {
                    needed.insert(token);
                }
            });
        }
        let declared =
            self.directives.tokens.iter().filter_map(|word| self.definitions.find(&word.text));
        needed.add(&declared.filter_map(|id| self.tokens.get(&Key::Named(id))).collect());
        for token in unneeded.difference(&needed).iter() {
            self.tokens.list[token.index()].is_dormant = true;
        }
    }

    /// Makes a token dormant that replaces a published rule which nothing uses.
    pub(super) fn make_unneeded_replacements_dormant(&mut self) {
        for &id in self.roles.free_tokens.iter().filter(|&&id| !self.roles.is_needed[id]) {
            if let Some(token) = self.tokens.get(&Key::Named(id)) {
                self.tokens.list[token.index()].is_dormant = true;
            }
        }
    }
}
