//! Applies the directives to the rules and tokens, once all of those have been resolved.

use std::collections::HashMap;

use super::definitions::DefinitionId;
use super::tokens::Key;
use super::{Resolver, matcher};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Fixity, Grammar, Greedy, NodePolicy, Precedence, RuleId, Token, TokenId, TokenKind,
};
use crate::notation::spelling;
use crate::notation::syntax::Word;
use crate::source::Span;

impl Resolver<'_> {
    pub(super) fn declare(&mut self, grammar: &mut Grammar) {
        self.starts(grammar);
        self.policies(grammar);
        self.rule_flags(grammar);
        self.precedence(grammar);
        self.greedy(grammar);
        self.display_names(grammar);
        self.aliases(grammar);
        self.contextual(grammar);
        self.lexing(grammar);
        self.token_flags(grammar);
        for word in self.directives.ignore_case.iter().chain(&self.directives.match_case) {
            if !word.quoted {
                self.lexical_rule(word);
            } else if !self.tokens.in_patterns.contains(&self.tokens.spelling(&word.text)) {
                self.token_named(word);
            }
        }
    }

    fn starts(&mut self, grammar: &mut Grammar) {
        for word in &self.directives.starts {
            let start = self.rule_named(word).filter(|start| !grammar.starts.contains(start));
            grammar.starts.extend(start);
        }
        if self.directives.starts.is_empty() {
            grammar.starts.extend(self.roles.first.map(|id| self.rule_ids[&id]));
        }
    }

    fn policies(&mut self, grammar: &mut Grammar) {
        for (policy, word) in &self.directives.policies {
            let Some(rule) = self.rule_named(word) else { continue };
            let old = std::mem::replace(&mut grammar.rules[rule.index()].node, *policy);
            if old != NodePolicy::Always && old != *policy {
                self.error(
                    word.span,
                    format!("`{}` is both `%inline` and `%collapse`", word.text),
                    "keep one of them",
                );
            }
        }
    }

    fn rule_flags(&mut self, grammar: &mut Grammar) {
        for rule in &mut grammar.rules {
            rule.looks_ahead |= self.directives.all_look_ahead;
        }
        for word in &self.directives.lookahead {
            if let Some(rule) = self.rule_named(word) {
                grammar.rules[rule.index()].looks_ahead = true;
            }
        }
        for word in &self.directives.tight {
            if let Some(rule) = self.rule_named(word) {
                grammar.rules[rule.index()].is_tight = true;
            }
        }
    }

    fn precedence(&mut self, grammar: &mut Grammar) {
        let mut declared = HashMap::new();
        for (fixity, words) in &self.directives.precedence {
            let role = match fixity {
                Fixity::Left | Fixity::Right | Fixity::Nonassoc => "an infix",
                Fixity::Prefix => "a prefix",
                Fixity::Postfix => "a postfix",
            };
            let (mut tokens, mut labels) = (Vec::new(), Vec::<(String, Span)>::new());
            for word in words {
                if let Some(label) = word.label() {
                    self.rank_alternatives(grammar, label, word.span);
                    labels.push((label.to_string(), word.span));
                    continue;
                }
                let Some(token) = self.token_named(word) else { continue };
                tokens.push((token, word.span));
                if let Some(first) = declared.insert((token, role), word.span) {
                    let message = format!("`{}` is declared twice as {role} operator", word.text);
                    self.diagnostics.push(
                        Diagnostic::error(word.span, message).related(first, "first declared here"),
                    );
                }
            }
            grammar.precedence.push(Precedence { fixity: *fixity, tokens, labels });
        }
    }

    /// Gives the alternatives with this label the line of precedence that comes next.
    fn rank_alternatives(&mut self, grammar: &mut Grammar, label: &str, span: Span) {
        let line = grammar.precedence.len();
        let alternatives = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        let (named, others): (Vec<_>, Vec<_>) =
            alternatives.partition(|alternative| alternative.label.as_deref() == Some(label));
        if named.is_empty() {
            let labels = others.iter().filter_map(|alternative| alternative.label.as_deref());
            let error = Diagnostic::error(span, format!("no alternative has the label `#{label}`"));
            self.diagnostics.push(match spelling::nearest(label, labels) {
                Some(near) => error.did_you_mean(&format!("#{near}")),
                None => error
                    .help(format!("write `#{label}` at the end of the alternative that is meant")),
            });
        } else if named.iter().any(|alternative| alternative.precedence.is_some()) {
            self.error(span, format!("`#{label}` is given a precedence twice"), "keep one of them");
        }
        for alternative in named {
            alternative.precedence = Some(line);
        }
    }

    fn greedy(&mut self, grammar: &mut Grammar) {
        for (words, rule_names) in &self.directives.greedy {
            let rules: Vec<Option<RuleId>> = match rule_names.as_slice() {
                [] => vec![None],
                names => names
                    .iter()
                    .filter_map(|name| self.rule_named(name))
                    .map(Some)
                    .collect::<Vec<_>>(),
            };
            for word in words {
                let Some(token) = self.token_named(word) else { continue };
                grammar.greedy.extend(rules.iter().map(|&rule| Greedy {
                    token,
                    rule,
                    span: word.span,
                }));
            }
        }
    }

    fn display_names(&mut self, grammar: &mut Grammar) {
        for (word, display) in &self.directives.display_names {
            let definition = self.definitions.find(&word.text).filter(|_| !word.quoted);
            if let Some(rule) = definition.and_then(|id| self.rule_ids.get(&id)) {
                grammar.rules[rule.index()].display = Some(display.clone());
            } else if let Some(token) = self.token_named(word) {
                grammar.tokens[token.index()].display = Some(display.clone());
            }
        }
    }

    fn token_flags(&mut self, grammar: &mut Grammar) {
        for word in &self.directives.spanned {
            if let Some(token) = self.token_named(word) {
                grammar.tokens[token.index()].is_spanned = true;
            }
        }
        for word in &self.directives.punctuation {
            if let Some(token) = self.token_named(word) {
                grammar.tokens[token.index()].is_punctuation = true;
            }
        }
    }

    fn aliases(&mut self, grammar: &mut Grammar) {
        let mut taken = HashMap::new();
        for (literal, alias) in &self.directives.aliases {
            taken.entry(self.tokens.spelling(&literal.text)).or_insert(literal.span);
            if let Some(first) = taken.insert(self.tokens.spelling(&alias.text), alias.span) {
                let error = Diagnostic::error(
                    alias.span,
                    format!("`{}` is already the spelling of a literal", alias.text),
                );
                self.diagnostics.push(error.related(first, "declared here"));
            } else if let Some(token) = self.token_as_written(literal)
                && let TokenKind::Literal { aliases, .. } = &mut grammar.tokens[token.index()].kind
            {
                aliases.push(alias.text.clone());
            }
        }
    }

    fn contextual(&mut self, grammar: &mut Grammar) {
        let usable = grammar.first_trivia().index();
        // Free text may match a word too, but the name is the token that `%reserved` speaks of.
        let reserved = &self.directives.lexing.reserved;
        let merit = |token: &Token| (reserved.iter().all(|it| it.text != token.name), token.rank);
        for word in &self.directives.contextual {
            let Some(keyword) = self.token_as_written(word) else { continue };
            let names = grammar.tokens[..usable].iter_mut().filter(|token| !token.is_literal());
            match names.filter(|token| matcher::matches(token, &word.text)).min_by_key(|token| merit(token)) {
                Some(name) if name.contextual_words.contains(&keyword) => {}
                Some(name) => name.contextual_words.push(keyword),
                None => self.error(
                    word.span,
                    format!("`{}` cannot be contextual: no named token matches it", word.text),
                    "where it is not a keyword it is a name, so define one, such as `IDENT = /[a-z]+/ ;`",
                ),
            }
        }
    }

    fn definition_named(&mut self, word: &Word) -> Option<DefinitionId> {
        let found = self.definitions.find(&word.text);
        if found.is_none() {
            let error = self.not_defined(&word.text, word.span);
            self.diagnostics.push(error);
        }
        found
    }

    pub(super) fn lexical_rule(&mut self, word: &Word) -> Option<DefinitionId> {
        let id = self.definition_named(word)?;
        if !self.roles.is_lexical[id] {
            let help = "a rule is lexical if its name is in capitals, its body is a pattern, or `%token` names it";
            self.error(
                word.span,
                format!("`{}` is a syntax rule, but a token is needed here", word.text),
                help,
            );
        }
        self.roles.is_lexical[id].then_some(id)
    }

    fn rule_named(&mut self, word: &Word) -> Option<RuleId> {
        let id = self.definition_named(word)?;
        let rule = self.rule_ids.get(&id).copied();
        if rule.is_none() {
            let help = "names in capitals, patterns, and the rules that only they use are lexical";
            self.error(
                word.span,
                format!("`{}` is not a syntax rule, but one is needed here", word.text),
                help,
            );
        }
        rule
    }

    pub(super) fn token_named(&mut self, word: &Word) -> Option<TokenId> {
        self.token_as_written(&self.directives.by_name(word))
    }

    /// For what only a literal can have, such as an alias, so ANTLR's name for it does not count.
    /// A bare word can be a literal too, as it is in a published grammar.
    fn token_as_written(&mut self, word: &Word) -> Option<TokenId> {
        let literal = self.tokens.literal(&word.text);
        let token =
            if word.quoted || literal.is_some() && self.definitions.find(&word.text).is_none() {
                literal
            } else {
                let id = self.lexical_rule(word)?;
                self.tokens.get(&Key::Named(id))
            };
        if token.is_none() {
            let message = format!("no syntax rule uses `{}`, so this has no effect", word.text);
            self.diagnostics.push(Diagnostic::warning(word.span, message));
        }
        token
    }
}
