//! Resolves the bodies of lexical rules into patterns.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::Resolver;
use super::definitions::DefinitionId;
use super::undecided::described_in_prose;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Pattern, Repetition, TokenKind};
use crate::notation::spelling::in_our_notation;
use crate::notation::syntax::{Alternative, Body, Item, ItemKind, Rule};
use crate::source::Span;

/// How deep a token may nest, through all its fragments. It lets the lexer recurse.
const MAX_HEIGHT: usize = 128;

#[derive(Default)]
pub(super) struct Patterns {
    /// `None` if the rule has no pattern, which has been reported.
    done: BTreeMap<DefinitionId, Option<Built>>,
    open: Vec<DefinitionId>,
    depth: usize,
    has_refused_height: bool,
}

#[derive(Clone)]
struct Built {
    pattern: Arc<Pattern>,
    height: usize,
}

impl Built {
    fn leaf(hir: Hir) -> Built {
        Built { pattern: Arc::new(Pattern::Regex(hir)), height: 1 }
    }

    /// A sequence or a choice.
    fn join(mut parts: Vec<Built>, make: fn(Vec<Arc<Pattern>>) -> Pattern) -> Built {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let height = parts.iter().map(|part| part.height).max().unwrap_or(0) + 1;
        Built {
            pattern: Arc::new(make(parts.into_iter().map(|part| part.pattern).collect::<Vec<_>>())),
            height,
        }
    }

    fn repeat(self, min: u32, max: Option<u32>) -> Built {
        Built {
            pattern: Arc::new(Pattern::Repeat { pattern: self.pattern, min, max }),
            height: self.height + 1,
        }
    }

    fn except(self, exception: Built) -> Built {
        let height = self.height.max(exception.height) + 1;
        Built { pattern: Arc::new(Pattern::Except(self.pattern, exception.pattern)), height }
    }
}

impl Resolver<'_> {
    pub(super) fn token_kind(&mut self, id: DefinitionId) -> TokenKind {
        let rule = &self.definitions[id];
        match &rule.body {
            Body::External => TokenKind::External,
            Body::Nested { open, close } => {
                TokenKind::Nested { open: open.clone(), close: close.clone() }
            }
            Body::Choice(_) => {
                let built = self.fragment(id, rule.name.span);
                built.map_or(TokenKind::External, |built| TokenKind::Pattern(built.pattern))
            }
        }
    }

    /// Reports the errors in lexical rules that no token leads to.
    pub(super) fn check_unused_fragments(&mut self) {
        for id in self.definitions.ids() {
            if self.roles.is_lexical[id] && !self.definitions[id].is_published() {
                self.token_kind(id);
            }
        }
    }

    /// The pattern of the rule `id`, which is named at `span`.
    fn fragment(&mut self, id: DefinitionId, span: Span) -> Option<Built> {
        if let Some(done) = self.patterns.done.get(&id) {
            return done.clone();
        }
        if let Some(error) = self.why_not_a_fragment(id, span) {
            self.diagnostics.push(error);
            return None;
        }
        let rule = &self.definitions[id];
        self.diagnostics.extend_from_slice(&rule.problems);
        self.patterns.open.push(id);
        let mut built = self.body(id);
        self.patterns.open.pop();
        if built.take_if(|built| built.height > MAX_HEIGHT).is_some() {
            self.refuse_height(rule.name.span);
        }
        self.patterns.done.insert(id, built.clone());
        built
    }

    fn why_not_a_fragment(&self, id: DefinitionId, span: Span) -> Option<Diagnostic> {
        let rule = &self.definitions[id];
        let name = &rule.name.text;
        if self.patterns.open.contains(&id) {
            let error = Diagnostic::error(span, format!("the lexical rule `{name}` is recursive"))
                .note("a rule is lexical if its name is in capitals, or if `%token` names it or a rule that uses it")
                .help(format!(
                    "write a loop; or, for a token that nests, `%nested {} \"(*\" \"*)\"`; or, if it is \
                     syntax, give it a name in lower case",
                    in_our_notation(name)
                ));
            Some(error)
        } else if !matches!(rule.body, Body::Choice(_)) {
            Some(Diagnostic::error(
                span,
                format!("`{name}` has no pattern, so it cannot be part of another token"),
            ))
        } else if !rule.stands_for_published()
            && !self.directives.by_characters
            && self.rule_ids.contains_key(&id)
        {
            let error = Diagnostic::error(
                span,
                format!("a lexical rule cannot use the syntax rule `{name}`"),
            )
            .related(rule.name.span, "defined here")
            .help("a rule with a name in capitals is lexical; rename one of the two");
            Some(error)
        } else {
            None
        }
    }

    /// BNF has no loops, so in a published rule `x = a | x b` means `a b*`, and `x = a | b x` means `b* a`.
    fn body(&mut self, id: DefinitionId) -> Option<Built> {
        let rule = &self.definitions[id];
        let is_itself =
            |item: &Item| rule.is_published() && self.definitions.target(&item.kind) == Some(id);
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for alternative in rule.alternatives() {
            match alternative.items.as_slice() {
                [first, rest @ ..] if is_itself(first) => after.push(rest),
                [rest @ .., last] if is_itself(last) => before.push(rest),
                items => middle.push(items),
            }
        }
        if middle.is_empty() || middle.len() == rule.alternatives().len() {
            return self.choice(rule, rule.alternatives());
        }
        let mut parts = Vec::new();
        for (sequences, repeats) in [(before, true), (middle, false), (after, true)] {
            if !sequences.is_empty() {
                let choice = self.any_of(rule, &sequences)?;
                parts.push(if repeats { choice.repeat(0, None) } else { choice });
            }
        }
        Some(Built::join(parts, Pattern::Sequence))
    }

    fn choice(&mut self, rule: &Rule, alternatives: &[Alternative]) -> Option<Built> {
        for word in alternatives
            .iter()
            .flat_map(|alternative| alternative.label.iter().chain(&alternative.mistake))
        {
            self.only_in_syntax(rule, word.span);
        }
        let sequences: Vec<&[Item]> =
            alternatives.iter().map(|alternative| &alternative.items[..]).collect();
        self.any_of(rule, &sequences)
    }

    /// Goes on after an error, to report the others.
    fn any_of(&mut self, rule: &Rule, sequences: &[&[Item]]) -> Option<Built> {
        let mut choices = Vec::new();
        for items in sequences {
            let parts: Vec<Option<Built>> =
                items.iter().map(|item| self.part(rule, item)).collect();
            let parts: Option<Vec<Built>> = parts.into_iter().collect();
            choices.push(parts.map(|parts| Built::join(parts, Pattern::Sequence)));
        }
        Some(Built::join(choices.into_iter().collect::<Option<_>>()?, Pattern::Choice))
    }

    fn part(&mut self, rule: &Rule, item: &Item) -> Option<Built> {
        if let Some(field) = &item.field {
            self.only_in_syntax(rule, field.span);
        }
        if self.patterns.depth == MAX_HEIGHT {
            self.refuse_height(item.span);
            return None;
        }
        self.patterns.depth += 1;
        let built = self.unlabelled_part(rule, item);
        self.patterns.depth -= 1;
        built
    }

    fn unlabelled_part(&mut self, rule: &Rule, item: &Item) -> Option<Built> {
        match &item.kind {
            ItemKind::Name(name) | ItemKind::Terminal(name) => {
                match self.definitions.target(&item.kind) {
                    Some(id) => self.fragment(id, item.span),
                    None => {
                        self.undefined.record(rule, item, name, true);
                        Some(self.text(name))
                    }
                }
            }
            ItemKind::Literal(text) => Some(self.text(text)),
            ItemKind::Regex(hir) => Some(Built::leaf(Hir::clone(hir))),
            ItemKind::Group(Repetition::Once, alternatives) => self.choice(rule, alternatives),
            ItemKind::Group(repetition, alternatives) => {
                let (min, max) =
                    (u32::from(!repetition.may_skip()), (!repetition.may_repeat()).then_some(1));
                Some(self.choice(rule, alternatives)?.repeat(min, max))
            }
            ItemKind::Times(count, inner) => {
                Some(self.part(rule, inner)?.repeat(*count, Some(*count)))
            }
            ItemKind::Except(inner, exception) => {
                let (inner, exception) = (self.part(rule, inner), self.part(rule, exception));
                Some(inner?.except(exception?))
            }
            ItemKind::Lazy(_) => None,
            ItemKind::Guard(_) => {
                self.only_in_syntax(rule, item.span);
                None
            }
            ItemKind::Prose => {
                self.diagnostics.push(Diagnostic {
                    blocks_parser: true,
                    ..described_in_prose(rule, item.span)
                });
                None
            }
        }
    }

    fn text(&mut self, text: &str) -> Built {
        self.tokens.in_patterns.insert(self.tokens.spelling(text));
        if !self.tokens.ignores_case(text) {
            return Built::leaf(Hir::literal(text.as_bytes()));
        }
        let either_case = |c: char| {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
            class.case_fold_simple();
            if c.is_ascii() {
                // Unicode would let the Kelvin sign stand for `k`.
                class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7F')]));
            }
            Hir::class(Class::Unicode(class))
        };
        Built::leaf(Hir::concat(text.chars().map(either_case).collect::<Vec<_>>()))
    }

    fn only_in_syntax(&mut self, rule: &Rule, span: Span) {
        let message = format!(
            "`{}` is lexical, so it cannot have labels, guards or error productions",
            rule.name.text
        );
        self.error(span, message, "a token has no parts; a syntax rule has a name in lower case");
    }

    /// Only once, since a long chain of fragments is too deep in many places.
    fn refuse_height(&mut self, span: Span) {
        if !std::mem::replace(&mut self.patterns.has_refused_height, true) {
            let message =
                format!("with its fragments, a token is nested more than {MAX_HEIGHT} levels deep");
            self.diagnostics.push(Diagnostic::error(span, message));
        }
    }
}
