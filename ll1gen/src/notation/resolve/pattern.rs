//! Resolves the bodies of lexical rules into patterns.

use std::collections::HashMap;
use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::Resolver;
use super::definitions::DefinitionId;
use super::undecided::described_in_prose;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Pattern, Repetition, TokenKind, look};
use crate::notation::spelling::in_our_notation;
use crate::notation::syntax::{
    Alternative, Body, Condition, Item, ItemKind, Question, Rule, Word, in_either_case,
    looks_too_far,
};
use crate::source::Span;

/// How deep a token may nest, through all its fragments. It lets the lexer recurse.
const MAX_HEIGHT: usize = 256;

#[derive(Default)]
pub(super) struct Patterns {
    /// `None` if the rule has no pattern, which has been reported.
    done: HashMap<DefinitionId, Option<Built>>,
    open: Vec<DefinitionId>,
    /// The rules that are used within themselves.
    recursive: Vec<DefinitionId>,
    /// The tokens that each `@after` names.
    pub after: Vec<Vec<Word>>,
    depth: usize,
    has_refused_height: bool,
}

#[derive(Clone)]
struct Built {
    pattern: Arc<Pattern>,
    height: usize,
    /// It has no lazy loop, recursion, condition or `EOF`.
    is_plain: bool,
    /// As [`look::longest`].
    longest: usize,
}

impl Built {
    fn new(parts: Vec<Built>, make: impl FnOnce(Vec<Arc<Pattern>>) -> Pattern) -> Built {
        let height = parts.iter().map(|part| part.height).max().unwrap_or(0) + 1;
        let has_plain_parts = parts.iter().all(|part| part.is_plain);
        let lengths: Vec<_> = parts.iter().map(|part| part.longest).collect();
        let pattern = make(parts.into_iter().map(|part| part.pattern).collect());
        let longest = match &pattern {
            Pattern::Regex(hir) => look::longest(hir),
            Pattern::Sequence(_) => lengths.into_iter().fold(0, usize::saturating_add),
            Pattern::Choice(_) => lengths.into_iter().max().unwrap_or(0),
            Pattern::Repeat { max, .. } => look::repeated(lengths[0], *max),
            Pattern::Except(..) => lengths[0],
            Pattern::Recursion(_) => usize::MAX,
            Pattern::End | Pattern::Ahead { .. } | Pattern::After { .. } => 0,
        };
        Built {
            longest,
            is_plain: has_plain_parts && pattern.is_plain_itself(),
            pattern: pattern.into(),
            height,
        }
    }

    fn leaf(pattern: Pattern) -> Built {
        Built::new(Vec::new(), |_| pattern)
    }

    /// A sequence or a choice.
    fn join(mut parts: Vec<Built>, make: fn(Vec<Arc<Pattern>>) -> Pattern) -> Built {
        if parts.len() == 1 { parts.remove(0) } else { Built::new(parts, make) }
    }

    fn repeat(self, min: u32, max: Option<u32>, is_lazy: bool) -> Built {
        Built::new(vec![self], |mut only| Pattern::Repeat {
            pattern: only.remove(0),
            min,
            max,
            is_lazy,
        })
    }

    fn except(self, exception: Built) -> Built {
        Built::new(vec![self, exception], |mut both| {
            Pattern::Except(both.remove(0), both.remove(0))
        })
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
            Body::Delimited(delimiters) => TokenKind::Delimited(delimiters.clone()),
            Body::Choice(_) => {
                let built = self.fragment(id, rule.name.span);
                built.map_or(TokenKind::External, |built| TokenKind::Pattern(built.pattern))
            }
        }
    }

    /// Whether the rule is another name for `EOF`.
    pub(super) fn is_only_the_end(&mut self, id: DefinitionId) -> bool {
        matches!(self.token_kind(id), TokenKind::Pattern(it) if matches!(*it, Pattern::End))
    }

    /// The patterns that `Pattern::Recursion` refers to, once all tokens have theirs.
    pub(super) fn recursive_patterns(&mut self) -> Vec<Arc<Pattern>> {
        for word in &self.directives.lexing.recursive {
            self.lexical_rule(word);
        }
        let pattern = |id| match &self.patterns.done[id] {
            Some(built) => built.pattern.clone(),
            None => Arc::new(Pattern::Choice(Vec::new())),
        };
        self.patterns.recursive.iter().map(pattern).collect()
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
        if self.may_recur(id) {
            let recursive = &mut self.patterns.recursive;
            if !recursive.contains(&id) {
                recursive.push(id);
            }
            let index = recursive.iter().position(|&other| other == id)?;
            return Some(Built::leaf(Pattern::Recursion(index)));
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

    /// Whether a use of `id` closes a cycle, on which `%recursive` names some rule.
    fn may_recur(&self, id: DefinitionId) -> bool {
        let lexing = &self.directives.lexing;
        let mut cycle = self.patterns.open.iter().skip_while(|&&open| open != id);
        cycle.any(|&id| lexing.all_recursive || names(&lexing.recursive, &self.definitions[id]))
    }

    fn why_not_a_fragment(&self, id: DefinitionId, span: Span) -> Option<Diagnostic> {
        let rule = &self.definitions[id];
        let name = &rule.name.text;
        if self.patterns.open.contains(&id) {
            let error = Diagnostic::error(span, format!("the lexical rule `{name}` is recursive"))
                .note("a rule is lexical if its name is in capitals, or if `%token` names it or a rule that uses it")
                .help(format!(
                    "write a loop; or, for a token that nests, `%nested {0} \"(*\" \"*)\"` or \
                     `%recursive {0}`; or, if it is syntax, give it a name in lower case",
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

    fn body(&mut self, id: DefinitionId) -> Option<Built> {
        let rule = &self.definitions[id];
        match self.definitions.as_loops(id) {
            Some(loops) => self.choice(rule, &[loops]),
            None => self.choice(rule, rule.alternatives()),
        }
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

    /// The pattern of a choice. It goes on after an error, to report the others.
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
                    None if name == "EOF"
                        && (!rule.is_published() || self.directives.lexing.is_lenient) =>
                    {
                        Some(Built::leaf(Pattern::End))
                    }
                    None => {
                        self.undefined.record(rule, item, name, true);
                        Some(self.text(rule, name))
                    }
                }
            }
            ItemKind::Literal(text) => Some(self.text(rule, text)),
            ItemKind::Regex(hir) => Some(Built::leaf(Pattern::Regex(Hir::clone(hir)))),
            ItemKind::Group(..) => self.repetition(rule, item, false),
            ItemKind::Lazy(group) => self.repetition(rule, group, true),
            ItemKind::Times(count, inner) => {
                Some(self.part(rule, inner)?.repeat(*count, Some(*count), false))
            }
            ItemKind::Except(inner, exception) => {
                let (inner, exception) = (self.part(rule, inner), self.part(rule, exception));
                let built = inner?.except(exception?);
                if !built.is_plain {
                    let message =
                        "`-` cannot take a lazy loop, a recursive rule, a condition or `EOF`";
                    self.error(
                        item.span,
                        message,
                        "subtract from the parts that have none of them",
                    );
                }
                built.is_plain.then_some(built)
            }
            ItemKind::Use(..) => unreachable!("uses have been written out"),
            ItemKind::Predicate(code) => {
                self.unbound.push((code.clone(), item.span));
                Some(self.text(rule, ""))
            }
            ItemKind::Guard(sought) => self.ahead(rule, item, sought, false),
            &ItemKind::Condition(Condition { question, is_negated, ref sought }) => {
                match question {
                    Question::Always if is_negated => {
                        Some(Built::leaf(Pattern::Regex(Hir::fail())))
                    }
                    Question::Always => Some(self.text(rule, "")),
                    Question::Ahead => self.ahead(rule, item, sought, is_negated),
                    Question::After => {
                        let words = self.words_after(sought);
                        self.patterns.after.push(words);
                        let sought = self.patterns.after.len() - 1;
                        Some(Built::leaf(Pattern::After { sought, is_negated }))
                    }
                    Question::NewLine | Question::Adjacent => {
                        let message = format!(
                            "`{}` is lexical, so it cannot ask about trivia",
                            rule.name.text
                        );
                        let help = r"put this in a syntax rule, or look at characters, as `/^/` and `/(?<!\s)/` do";
                        self.error(item.span, message, help);
                        None
                    }
                }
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

    fn ahead(
        &mut self,
        rule: &Rule,
        item: &Item,
        sought: &[Alternative],
        is_negated: bool,
    ) -> Option<Built> {
        let sought = self.choice(rule, sought)?;
        if sought.longest > look::FARTHEST {
            self.diagnostics.push(looks_too_far(item.span));
            return None;
        }
        Some(Built::new(vec![sought], |mut only| Pattern::Ahead {
            sought: only.remove(0),
            is_negated,
        }))
    }

    fn repetition(&mut self, rule: &Rule, item: &Item, is_lazy: bool) -> Option<Built> {
        match &item.kind {
            ItemKind::Group(Repetition::Once, alternatives) => self.choice(rule, alternatives),
            ItemKind::Group(repetition, alternatives) => {
                let (min, max) =
                    (u32::from(!repetition.may_skip()), (!repetition.may_repeat()).then_some(1));
                Some(self.choice(rule, alternatives)?.repeat(min, max, is_lazy))
            }
            _ => self.part(rule, item),
        }
    }

    /// The pattern of a literal. An `%ignore_case` or `%match_case` that names the rule prevails
    /// over one that names the literal.
    fn text(&mut self, rule: &Rule, text: &str) -> Built {
        self.tokens.in_patterns.insert(self.tokens.spelling(text));
        let any_case = !names(&self.directives.match_case, rule)
            && (names(&self.directives.ignore_case, rule) || self.tokens.ignores_case(text));
        Built::leaf(Pattern::Regex(match any_case {
            true => in_either_case(text),
            false => Hir::literal(text.as_bytes()),
        }))
    }

    fn only_in_syntax(&mut self, rule: &Rule, span: Span) {
        let message = format!(
            "`{}` is lexical, so it cannot have labels or error productions",
            rule.name.text
        );
        self.error(span, message, "a token has no parts; a syntax rule has a name in lower case");
    }

    /// Reports that a token nests too deeply. It does so only once, since a long chain of fragments
    /// is too deep in many places.
    fn refuse_height(&mut self, span: Span) {
        if !std::mem::replace(&mut self.patterns.has_refused_height, true) {
            let message =
                format!("with its fragments, a token is nested more than {MAX_HEIGHT} levels deep");
            self.diagnostics.push(Diagnostic::error(span, message));
        }
    }
}

fn names(words: &[Word], rule: &Rule) -> bool {
    words.iter().any(|word| !word.quoted && word.text == rule.name.text)
}
