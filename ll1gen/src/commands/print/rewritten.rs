//! Turns resolved syntax rules back into rules and directives with names, which can be printed.

use std::collections::{BTreeMap, BTreeSet};

use super::selection::Selection;
use super::{Original, fresh};
use crate::analysis::{Bnf, graph};
use crate::grammar::{
    self, Condition, Grammar, NodePolicy, Repetition, RuleId, Sought, Spelling, TokenId, TokenSet,
};
use crate::notation::Notation;
use crate::notation::syntax::{
    Alternative, Body, Directive, END, Item, ItemKind, Lexical, Question, Rule, Word,
};
use crate::source::Span;

pub(super) struct Replacement {
    pub directives: Vec<Directive>,
    pub rules: Vec<Rule>,
    /// Those that the rules mention.
    pub tokens: TokenSet,
}

impl Replacement {
    pub fn new(
        original: Original,
        selection: &Selection,
        grammar: &Grammar,
        order: &[RuleId],
    ) -> Replacement {
        let printed = printed_rules(original, selection, grammar, order);
        let mut taken = selection.names.clone();
        let name = |rule: RuleId| match original.grammar.rules.get(rule.index()) {
            Some(old) if old.name == grammar[rule].name => old.name.clone(),
            _ => fresh(&grammar[rule].name, &mut taken),
        };
        let names = grammar.rule_ids().map(name).collect();
        let mut unresolver =
            Unresolver { original, selection, grammar, names, used: TokenSet::default() };

        let mut rules: Vec<_> = printed.iter().map(|&rule| unresolver.rule(rule)).collect();
        // A token that no rule uses would not exist, and another token would match its text.
        let lost = unresolver.lost_tokens();
        if !lost.is_empty() {
            let name = format!("{}_reserved", grammar[grammar.starts[0]].name.replace(' ', "_"));
            rules.push(rule(fresh(&name, &mut taken), unresolver.one_of(&lost)));
        }
        Replacement { directives: unresolver.directives(&printed), rules, tokens: unresolver.used }
    }
}

/// The rules that a start rule leads to, or a rule that was unused already.
fn printed_rules(
    Original { grammar: old, written, .. }: Original,
    selection: &Selection,
    grammar: &Grammar,
    order: &[RuleId],
) -> Vec<RuleId> {
    let reached = |grammar: &Grammar, roots: &[usize]| {
        graph::reachable(&Bnf::new(grammar).edges(|_| true), roots)
    };
    let mut roots: Vec<_> = old.starts.iter().map(|start| start.index()).collect();
    let was_used = reached(old, &roots);
    for (rule, &id) in written.roles.syntax.iter().enumerate() {
        roots.extend((selection.is_syntax[id] && !was_used[rule]).then_some(rule));
    }
    let is_needed = reached(grammar, &roots);
    order.iter().copied().filter(|rule| is_needed[rule.index()]).collect()
}

struct Unresolver<'a> {
    original: Original<'a>,
    selection: &'a Selection,
    grammar: &'a Grammar,
    /// By rule.
    names: Vec<String>,
    /// The tokens in the rules so far.
    used: TokenSet,
}

impl Unresolver<'_> {
    fn rule(&mut self, id: RuleId) -> Rule {
        let mut alternatives = self.choice(&self.grammar[id].alternatives);
        for (place, alternative) in alternatives.iter_mut().enumerate() {
            alternative.label = self.label(id, place).map(word);
        }
        rule(self.names[id.index()].clone(), alternatives)
    }

    /// An alternative with a precedence is as it was written, so it takes the label made for that.
    fn label(&self, rule: RuleId, place: usize) -> Option<&String> {
        let alternative = &self.grammar[rule].alternatives[place];
        let id = alternative.precedence.map(|_| self.original.written.roles.syntax[rule.index()]);
        id.and_then(|id| self.selection.operators.get(&(id, place))).or(alternative.label.as_ref())
    }

    fn choice(&mut self, alternatives: &[grammar::Alternative]) -> Vec<Alternative> {
        alternatives.iter().map(|alternative| self.alternative(alternative)).collect()
    }

    fn alternative(&mut self, alternative: &grammar::Alternative) -> Alternative {
        let mut items = Vec::from_iter(alternative.guard.as_ref().map(|guard| self.guard(guard)));
        for resolved in &alternative.items {
            match resolved.condition() {
                Some(condition) => items.extend(self.conditions(condition)),
                None => items.push(self.item(resolved)),
            }
        }
        Alternative { mistake: alternative.mistake.as_ref().map(word), ..sequence(items) }
    }

    fn guard(&mut self, guard: &grammar::Guard) -> Item {
        item(ItemKind::Guard(self.sought(guard.as_condition().sequences(0).unwrap_or_default())))
    }

    fn sought(&mut self, sequences: Vec<Vec<&Sought>>) -> Vec<Alternative> {
        let mut place = |Sought { tokens, text }: &Sought| {
            if let Some(Spelling { text, .. }) = text {
                return item(ItemKind::Literal(text.clone()));
            }
            let mut choice = self.one_of(&self.grammar.without_contextual_words(tokens));
            match &mut choice[..] {
                [only] => only.items.remove(0),
                _ => item(ItemKind::Group(Repetition::Once, choice)),
            }
        };
        sequences.into_iter().map(|it| sequence(it.into_iter().map(&mut place).collect())).collect()
    }

    /// Conditions that must all hold stand side by side.
    fn conditions(&mut self, condition: &Condition) -> Vec<Item> {
        match condition {
            Condition::All(parts) if condition.sequences(0).is_none() => {
                parts.iter().flat_map(|part| self.conditions(part)).collect()
            }
            _ => vec![item(self.condition(condition))],
        }
    }

    fn condition(&mut self, condition: &Condition) -> ItemKind {
        let (is_negated, inner) = match condition {
            Condition::Not(inner) => (true, &**inner),
            _ => (false, condition),
        };
        // A literal in a condition makes no token, so it does not count as a use.
        let used = self.used.clone();
        let mut looking =
            |question, from| Some((question, ungrouped(self.sought(inner.sequences(from)?))));
        let found =
            looking(Question::Ahead, 0).or_else(|| looking(Question::After, Condition::LAST));
        self.used = used;
        match (found, inner) {
            (Some((question, sought)), _) => ItemKind::condition(question, is_negated, sought),
            (_, Condition::NewLine) => {
                ItemKind::condition(Question::NewLine, is_negated, Vec::new())
            }
            (_, Condition::Adjacent) => {
                ItemKind::condition(Question::Adjacent, is_negated, Vec::new())
            }
            (_, Condition::Any(parts)) if !parts.is_empty() => {
                let choice = parts.iter().map(|part| sequence(self.conditions(part)));
                ItemKind::Group(Repetition::Once, choice.collect())
            }
            (_, Condition::All(_)) => {
                ItemKind::Group(Repetition::Once, vec![sequence(self.conditions(inner))])
            }
            _ => ItemKind::condition(Question::Always, true, Vec::new()),
        }
    }

    fn item(&mut self, resolved: &grammar::Item) -> Item {
        let kind = match &resolved.kind {
            grammar::ItemKind::Token(token) => self.token(*token),
            grammar::ItemKind::Rule(rule) => ItemKind::Name(self.names[rule.index()].clone()),
            grammar::ItemKind::Condition(condition) => self.condition(condition),
            grammar::ItemKind::Group(repetition, inner) => {
                ItemKind::Group(*repetition, self.choice(inner))
            }
        };
        Item { field: resolved.field.as_ref().map(word), ..item(kind) }
    }

    fn one_of(&mut self, tokens: &TokenSet) -> Vec<Alternative> {
        tokens.iter().map(|token| Alternative::of(item(self.token(token)))).collect()
    }

    fn token(&mut self, id: TokenId) -> ItemKind {
        self.used.insert(id);
        match &self.grammar[id] {
            _ if id == TokenId::END => ItemKind::Name(END.to_owned()),
            token if token.is_literal() => ItemKind::Literal(token.name.clone()),
            token => ItemKind::Name(token.name.clone()),
        }
    }

    /// The tokens that the written syntax rules used, and that the new ones do not.
    fn lost_tokens(&self) -> TokenSet {
        let definitions = &self.original.written.definitions;
        let syntax = definitions.ids().filter(|&id| self.selection.is_syntax[id]);
        let named: BTreeSet<_> = syntax.flat_map(|id| &definitions.uses[id]).collect();
        let was_used = |&id: &TokenId| match &self.grammar[id] {
            token if token.is_literal() => !token.is_dormant,
            token => definitions.find(&token.name).is_some_and(|id| named.contains(&id)),
        };
        let visible = (0..self.grammar.first_trivia().0).map(TokenId);
        visible.filter(was_used).collect::<TokenSet>().difference(&self.used)
    }

    fn directives(&self, rules: &[RuleId]) -> Vec<Directive> {
        let grammar = self.grammar;
        let name = |rule: &RuleId| word(&self.names[rule.index()]);
        let token =
            |id: TokenId| Word { quoted: grammar[id].is_literal(), ..word(&grammar[id].name) };
        let those = |test: &dyn Fn(&grammar::Rule) -> bool| -> Vec<Word> {
            rules.iter().filter(|&&rule| test(&grammar[rule])).map(name).collect()
        };
        let mut lines = vec![
            ("start", grammar.starts.iter().map(name).collect()),
            ("inline", those(&|rule| rule.node == NodePolicy::Never)),
            ("collapse", those(&|rule| rule.node == NodePolicy::UnlessSingleChild)),
            ("tight", those(&|rule| rule.is_tight)),
            ("lookahead", those(&|rule| rule.looks_ahead)),
        ];
        let mut greedy = BTreeMap::<_, Vec<_>>::new();
        for declared in &grammar.greedy {
            if declared.rule.is_none_or(|rule| rules.contains(&rule)) {
                greedy.entry(declared.rule).or_default().push(token(declared.token));
            }
        }
        for (rule, mut words) in greedy {
            words.extend(rule.iter().flat_map(|rule| [word("in"), name(rule)]));
            lines.push(("greedy", words));
        }
        for rule in rules {
            let text = grammar[*rule].display.iter().map(|it| Word { quoted: true, ..word(it) });
            lines.extend(text.map(|text| ("name", vec![name(rule), text])));
        }
        for (line, labels) in grammar.precedence.iter().zip(self.ranked_labels(rules)) {
            let tokens = line.tokens.iter().map(|&(id, _)| token(id));
            lines.push((line.fixity.directive(), tokens.chain(labels.iter().map(word)).collect()));
        }
        lines.retain(|(_, words)| !words.is_empty());
        let directive = |(name, mut words): (&str, Vec<Word>)| {
            if name == "lookahead" && words.len() == rules.len() {
                words.clear();
            }
            Directive::implied(name, Span::default(), words)
        };
        lines.into_iter().map(directive).collect()
    }

    /// For each line of precedence, the labels of the alternatives that it ranks, with their `#`.
    fn ranked_labels(&self, rules: &[RuleId]) -> Vec<BTreeSet<String>> {
        let mut labels = vec![BTreeSet::new(); self.grammar.precedence.len()];
        for &rule in rules {
            for (place, alternative) in self.grammar[rule].alternatives.iter().enumerate() {
                if let (Some(line), Some(label)) = (alternative.precedence, self.label(rule, place))
                {
                    labels[line].insert(format!("#{label}"));
                }
            }
        }
        labels
    }
}

fn word(text: impl Into<String>) -> Word {
    Word::name(text, Span::default())
}

fn item(kind: ItemKind) -> Item {
    Item::new(kind, Span::default())
}

fn sequence(items: Vec<Item>) -> Alternative {
    Alternative::new(items, Span::default())
}

fn rule(name: String, alternatives: Vec<Alternative>) -> Rule {
    Rule::new(word(name), Notation::Ll1gen, Body::Choice(alternatives), Lexical::No)
}

/// An alternative that is only a group gives way to the alternatives of that.
fn ungrouped(alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let open = |alternative: Alternative| match &alternative.items[..] {
        [Item { kind: ItemKind::Group(Repetition::Once, inner), .. }] => inner.clone(),
        _ => vec![alternative],
    };
    alternatives.into_iter().flat_map(open).collect()
}
