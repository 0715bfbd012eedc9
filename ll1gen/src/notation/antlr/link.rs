//! Finishes a grammar of ANTLR once the lexer, the parser and the including file have all been
//! read: gives literals their token names, spells out `.` and `~x`, and drops what can never match.

use std::collections::{HashMap, HashSet};

use super::{is_token_name, operators};
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::Repetition;
use crate::notation::Notation;
use crate::notation::directive::Directives;
use crate::notation::syntax::{Alternative, Body, END, Item, ItemKind, Lexical, Rule};
use crate::source::Span;

/// The name that stands for `.` in a parser rule, until the tokens are known.
pub(super) const ANY_TOKEN: &str = ".";

/// `replaced` are the rules that others have taken the place of.
pub(in crate::notation) fn link(
    rules: &mut Vec<Rule>,
    replaced: &[Rule],
    directives: &mut Directives,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let vocabulary = Vocabulary::new(rules, replaced, directives);
    for rule in rules.iter_mut().filter(|rule| vocabulary.is_syntax(rule)) {
        let texts = vocabulary.sought_texts(rule);
        rule.for_each_item_mut(&mut |item| {
            if !texts.contains(&item.span) {
                vocabulary.name_tokens(item);
            }
        });
    }
    operators::adapt(rules);
    drop_what_never_matches(rules, &vocabulary, directives, diagnostics);
    directives.named_literals = vocabulary.named_literals;
}

struct Vocabulary {
    /// From `'if'` to `IF`, where a rule says `IF : 'if' ;`.
    named_literals: HashMap<String, String>,
    /// Those of them whose rule ends in a predicate, so that the text can be another token too.
    conditional_literals: HashSet<String>,
    /// Every token that can reach the parser, as a name or a literal.
    tokens: Vec<ItemKind>,
    /// The lexical rules whose matches never reach the parser.
    unseen: HashSet<String>,
    /// The lexical rules of the including file that only other tokens use.
    own_fragments: HashSet<String>,
}

impl Vocabulary {
    fn new(rules: &[Rule], replaced: &[Rule], directives: &Directives) -> Vocabulary {
        let skipped = directives.skip.iter().flatten().filter(|word| !word.quoted);
        let unseen = rules.iter().filter(|rule| rule.lexical == Lexical::Unseen);
        let unseen = skipped.chain(unseen.map(|rule| &rule.name)).map(|name| name.text.clone());
        let mut vocabulary = Vocabulary {
            named_literals: HashMap::new(),
            conditional_literals: HashSet::new(),
            tokens: Vec::new(),
            unseen: unseen.collect(),
            own_fragments: own_fragments(rules),
        };
        // A rule that the parser never sees has a lesser claim on its literal, and a fragment none.
        let in_modes = directives.lexing.modes.iter().flat_map(|(_, tokens)| tokens);
        let matched: HashSet<_> = in_modes.map(|word| &word.text).collect();
        let antlr = || rules.iter().chain(replaced).filter(|rule| rule.notation == Notation::Antlr);
        let seen = antlr().filter(|rule| rule.lexical == Lexical::Yes);
        for rule in seen.chain(antlr().filter(|rule| matched.contains(&rule.name.text))) {
            if let [Alternative { items, .. }] = rule.alternatives()
                && let [Item { kind: ItemKind::Literal(text), .. }, rest @ ..] = &items[..]
                && matches!(rest, [] | [_] if rest.iter().all(is_predicate))
                && !vocabulary.named_literals.contains_key(text)
            {
                vocabulary.named_literals.insert(text.clone(), rule.name.text.clone());
                vocabulary.conditional_literals.extend(rest.first().map(|_| text.clone()));
            }
        }
        vocabulary.tokens = vocabulary.all_tokens(rules);
        vocabulary
    }

    fn is_syntax(&self, rule: &Rule) -> bool {
        rule.lexical == Lexical::No && !self.own_fragments.contains(&rule.name.text)
    }

    fn all_tokens(&self, rules: &[Rule]) -> Vec<ItemKind> {
        let (mut tokens, mut literals, mut used) = (Vec::new(), HashSet::new(), HashSet::new());
        for rule in rules.iter().filter(|rule| self.is_syntax(rule)) {
            rule.for_each_item(&mut |item| match &item.kind {
                ItemKind::Literal(text) if !self.named_literals.contains_key(text) => {
                    tokens.extend(literals.insert(text).then(|| item.kind.clone()));
                }
                ItemKind::Name(name) => _ = used.insert(name),
                _ => {}
            });
        }
        let is_token = |rule: &&Rule| {
            rule.lexical == Lexical::Yes
                && !self.unseen.contains(&rule.name.text)
                && (rule.stands_for_published()
                    || matches!(rule.body, Body::External)
                    || used.contains(&rule.name.text))
        };
        tokens.extend(
            rules.iter().filter(is_token).map(|rule| ItemKind::Name(rule.name.text.clone())),
        );
        tokens
    }

    fn named(&self, token: &ItemKind) -> Option<ItemKind> {
        let ItemKind::Literal(text) = token else { return None };
        self.named_literals.get(text).cloned().map(ItemKind::Name)
    }

    /// The literals in conditions that must test a token's text, since no one kind tells it.
    fn sought_texts(&self, rule: &Rule) -> HashSet<Span> {
        let mut spans = HashSet::new();
        let mut add = |item: &Item| {
            if matches!(&item.kind, ItemKind::Literal(it) if self.conditional_literals.contains(it))
            {
                spans.insert(item.span);
            }
        };
        rule.for_each_item(&mut |item| {
            if let ItemKind::Condition(_) = item.kind {
                item.walk(&mut add);
            }
        });
        spans
    }

    /// Spells out `.` and `~x`, and calls a literal by the name that it has.
    fn name_tokens(&self, item: &mut Item) {
        let is_any = |kind: &ItemKind| matches!(kind, ItemKind::Name(name) if name == ANY_TOKEN);
        let mut left_out = Vec::new();
        match &item.kind {
            ItemKind::Except(any, exception) if is_any(&any.kind) => exception.walk(&mut |item| {
                left_out.push(self.named(&item.kind).unwrap_or_else(|| item.kind.clone()));
            }),
            kind if is_any(kind) => {}
            kind => return self.named(kind).into_iter().for_each(|name| item.kind = name),
        }
        let kept =
            self.tokens.iter().filter(|token| !left_out.iter().any(|it| is_same_token(it, token)));
        let alternatives = kept.map(|token| Alternative::of(Item::new(token.clone(), item.span)));
        item.kind = ItemKind::Group(Repetition::Once, alternatives.collect());
    }
}

/// Whether an item of ANTLR's is a predicate, or what `%predicate` has put in the place of one.
fn is_predicate(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Predicate(_) | ItemKind::Condition(_) => true,
        ItemKind::Regex(hir) => hir.properties().maximum_len() == Some(0),
        ItemKind::Group(Repetition::Once, inner) => {
            inner.iter().all(|it| !it.items.is_empty() && it.items.iter().all(is_predicate))
        }
        _ => false,
    }
}

fn own_fragments(rules: &[Rule]) -> HashSet<String> {
    let by_name: HashMap<_, _> = rules.iter().map(|rule| (rule.name.text.as_str(), rule)).collect();
    let mut pending: Vec<_> = rules.iter().filter(|rule| rule.lexical != Lexical::No).collect();
    let mut found = HashSet::new();
    while let Some(rule) = pending.pop() {
        rule.for_each_name(&mut |name, _| {
            let used = by_name.get(name).filter(|used| used.lexical == Lexical::No);
            pending
                .extend(used.filter(|used| !used.is_published() && found.insert(name.to_owned())));
        });
    }
    found
}

fn is_same_token(a: &ItemKind, b: &ItemKind) -> bool {
    match (a, b) {
        (ItemKind::Name(a), ItemKind::Name(b)) | (ItemKind::Literal(a), ItemKind::Literal(b)) => {
            a == b
        }
        _ => false,
    }
}

/// ANTLR lets a rule ask for a token that never comes, or recurse without end. No input takes
/// such an alternative, so it goes, and so does a rule that has no other.
fn drop_what_never_matches(
    rules: &mut Vec<Rule>,
    vocabulary: &Vocabulary,
    directives: &mut Directives,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let is_parser_rule =
        |rule: &Rule| rule.notation == Notation::Antlr && rule.lexical == Lexical::No;
    let defined: HashSet<&str> = rules.iter().map(|rule| rule.name.text.as_str()).collect();
    let mut never = HashSet::new();
    let mut found = Vec::new();
    for rule in rules.iter().filter(|rule| is_parser_rule(rule)) {
        rule.for_each_name(&mut |name, span| {
            let (level, why) = if vocabulary.unseen.contains(name) {
                (Level::Note, "the parser is never given")
            } else if is_token_name(name) && name != END && !defined.contains(name) {
                (Level::Warning, "no lexer rule defines")
            } else {
                return;
            };
            if never.insert(name.to_owned()) {
                found.push(Diagnostic::new(
                    level,
                    span,
                    format!("{why} `{name}`, so nothing matches here"),
                ));
            }
        });
    }
    let mut endless: Vec<&Rule> = rules.iter().filter(|rule| is_parser_rule(rule)).collect();
    never.extend(endless.iter().map(|rule| rule.name.text.clone()));
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, endless.len()) > endless.len() {
        endless.reverse();
        endless.retain(|rule| {
            let matches = rule.alternatives().iter().any(|it| can_match(it, &never));
            !(matches && never.remove(&rule.name.text))
        });
    }
    // Of the start rules that were only guessed, those that match something are enough.
    if directives.starts.iter().any(|start| !never.contains(&start.text)) {
        directives.starts.retain(|start| endless.iter().all(|rule| rule.name.span != start.span));
    }
    // What the user has asked for by name is left to be reported as the error that it is.
    let mut is_asked_for = directives.starts.iter().any(|start| never.contains(&start.text));
    for rule in rules.iter().filter(|rule| !rule.is_published()) {
        rule.for_each_name(&mut |name, _| {
            is_asked_for |= !is_token_name(name) && never.contains(name)
        });
    }
    if is_asked_for {
        return diagnostics.extend(found.into_iter().filter(|it| it.level == Level::Warning));
    }
    diagnostics.append(&mut found);
    diagnostics.extend(endless.iter().map(|Rule { name, .. }| {
        Diagnostic::new(
            Level::Note,
            name.span,
            format!("no input matches `{}`, so it is left out", name.text),
        )
    }));
    rules.retain(|rule| !(is_parser_rule(rule) && never.contains(&rule.name.text)));
    for rule in rules.iter_mut().filter(|rule| is_parser_rule(rule)) {
        if let Body::Choice(alternatives) = &mut rule.body {
            prune(alternatives, &never);
        }
    }
}

fn can_match(alternative: &Alternative, never: &HashSet<String>) -> bool {
    alternative.items.iter().all(|item| match &item.kind {
        ItemKind::Name(name) => !never.contains(name),
        ItemKind::Group(repetition, inner) => {
            repetition.may_skip() || inner.iter().any(|it| can_match(it, never))
        }
        _ => true,
    })
}

fn prune(alternatives: &mut Vec<Alternative>, never: &HashSet<String>) {
    alternatives.retain(|alternative| can_match(alternative, never));
    for alternative in alternatives {
        alternative.items.retain_mut(|item| match &mut item.kind {
            ItemKind::Group(_, inner) => {
                prune(inner, never);
                !inner.is_empty()
            }
            _ => true,
        });
    }
}
