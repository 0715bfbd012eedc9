//! A whole grammar as a file in our notation: directives, syntax rules and tokens.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::hir::Hir;

use super::draft::{Draft, item, sequence};
use super::pattern::Patterns;
use super::{directive, lexing, precedence};
use crate::analysis::{Bnf, Element, graph};
use crate::grammar::{
    Grammar, ItemKind, NodePolicy, Pattern, Rule, RuleId, TokenId, TokenKind, TokenSet, case,
    quoted,
};
use crate::notation::{in_our_notation, is_in_capitals};

/// Has the rules that the start rules and those in `unused` lead to.
pub(super) fn text(mut draft: Draft, unused: impl Iterator<Item = RuleId>) -> String {
    let mut rules = needed_rules(&draft, unused);
    rules.extend(keep_literals(&mut draft, &rules));
    spell_names(&mut draft);
    let precedence = precedence::directives(&mut draft.grammar, &rules);
    let grammar = &draft.grammar;
    let definitions = rules.iter().map(|&rule| grammar.rule_definition(rule)).collect();
    let directives = [
        rule_directives(grammar, &rules),
        precedence,
        token_directives(grammar),
        lexing::directives(grammar),
    ]
    .concat();
    let sections = [directives, definitions, token_definitions(&draft)];
    let sections = sections.iter().filter(|lines| !lines.is_empty());
    sections.map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
}

/// In the original's order, each rule followed by its helpers.
fn needed_rules(draft: &Draft, unused: impl Iterator<Item = RuleId>) -> Vec<RuleId> {
    let grammar = &draft.grammar;
    let roots = grammar.starts.iter().copied().chain(unused).map(RuleId::index);
    let is_needed = graph::reachable(&Bnf::new(grammar).edges(|_| true), &Vec::from_iter(roots));
    let mut rules: Vec<RuleId> =
        grammar.rule_ids().filter(|rule| is_needed[rule.index()]).collect();
    rules.sort_by_key(|&rule| draft.origin(rule));
    rules
}

/// A literal exists by being used. One that no rule uses any more must still not be a name.
fn keep_literals(draft: &mut Draft, rules: &[RuleId]) -> Option<RuleId> {
    let grammar = &draft.grammar;
    let mut is_printed = vec![false; grammar.rules.len()];
    rules.iter().for_each(|rule| is_printed[rule.index()] = true);
    let rows = Bnf::new(grammar).rows.into_iter().filter(|row| is_printed[row.rule.index()]);
    let elements = rows.flat_map(|row| row.productions).flat_map(|body| body.elements);
    let used: TokenSet = elements.filter_map(Element::token).collect();
    let syntax = (0..grammar.first_trivia().0).map(TokenId);
    let lost = syntax.filter(|&token| grammar[token].is_literal() && !used.contains(token));
    let alternatives: Vec<_> =
        lost.map(|token| sequence(vec![item(ItemKind::Token(token))])).collect();
    let start = grammar.starts[0];
    (!alternatives.is_empty()).then(|| draft.helper(start, "reserved", alternatives))
}

/// Gives each rule and token a name that our notation reads.
fn spell_names(draft: &mut Draft) {
    for rule in &mut draft.grammar.rules {
        rule.name = in_our_notation(&rule.name);
    }
    for token in &mut draft.grammar.tokens {
        // Our literals match exactly, so a phrase with any white space in it needs a pattern.
        if let TokenKind::Literal { loose_blanks: true, ignore_case, aliases } = &token.kind {
            let spellings = std::iter::once(&token.name).chain(aliases);
            token.kind =
                TokenKind::Pattern(Arc::new(Pattern::Regex(phrase(spellings, *ignore_case))));
            token.rank = 0;
        }
        if !token.is_literal() {
            token.name = in_our_notation(&token.name);
        }
    }
}

fn phrase<'a>(spellings: impl Iterator<Item = &'a String>, ignore_case: bool) -> Hir {
    let regex = |text: &String| {
        text.split(' ').map(regex_syntax::escape).collect::<Vec<_>>().join(r"[\t\n\r ]+")
    };
    let regex = spellings.map(regex).collect::<Vec<_>>().join("|");
    let mut parser = regex_syntax::ParserBuilder::new().case_insensitive(ignore_case).build();
    parser.parse(&regex).expect("escaped text is a regular expression")
}

fn rule_directives(grammar: &Grammar, rules: &[RuleId]) -> Vec<String> {
    let name = |rule: &RuleId| grammar[*rule].name.clone();
    let with = |policy| rules.iter().filter(move |&&rule| grammar[rule].node == policy).map(name);
    let mut lines = Vec::from_iter(directive("start", grammar.starts.iter().map(name)));
    lines.extend(directive("inline", with(NodePolicy::Never)));
    lines.extend(directive("collapse", with(NodePolicy::UnlessSingleChild)));
    let those =
        |test: fn(&Rule) -> bool| rules.iter().filter(move |&&rule| test(&grammar[rule])).map(name);
    lines.extend(directive("tight", those(|rule| rule.is_tight)));
    match those(|rule| !rule.looks_ahead).next() {
        Some(_) => lines.extend(directive("lookahead", those(|rule| rule.looks_ahead))),
        None => lines.push("%lookahead".to_owned()),
    }
    let mut greedy = BTreeMap::<_, Vec<_>>::new();
    for declared in
        grammar.greedy.iter().filter(|it| it.rule.is_none_or(|rule| rules.contains(&rule)))
    {
        greedy.entry(declared.rule).or_default().push(grammar.token_text(declared.token));
    }
    for (rule, tokens) in greedy {
        let scope = rule.iter().flat_map(|rule| ["in".to_owned(), name(rule)]);
        lines.extend(directive("greedy", tokens.into_iter().chain(scope)));
    }
    let display =
        |rule| Some(format!("%name {} {}", name(rule), quoted(grammar[*rule].display.as_ref()?)));
    lines.extend(rules.iter().filter_map(display));
    lines
}

fn token_directives(grammar: &Grammar) -> Vec<String> {
    let text = |token| grammar.token_text(token);
    let those = |test: &dyn Fn(TokenId) -> bool| {
        grammar.token_ids().filter(|&token| test(token)).map(text).collect::<Vec<_>>().into_iter()
    };
    let needs_declaring = |token: TokenId| match grammar[token].kind {
        TokenKind::Pattern(_) => !is_in_capitals(&grammar[token].name),
        TokenKind::External => true,
        _ => false,
    };
    let words = grammar.tokens.iter().flat_map(|token| token.contextual_words.iter().copied());
    let is_skipped = |token: TokenId| {
        token > grammar.first_trivia() && !matches!(grammar[token].kind, TokenKind::Layout)
    };
    let mut lines = Vec::from_iter(directive("skip", those(&is_skipped)));
    lines.extend(directive("token", those(&needs_declaring)));
    lines.extend(directive("contextual", words.map(text)));
    lines.extend(case_directives(grammar));
    for token in grammar.token_ids() {
        if let TokenKind::Literal { aliases, .. } = &grammar[token].kind {
            let name = format!("alias {}", text(token));
            lines.extend(directive(&name, aliases.iter().map(|alias| quoted(alias))));
        }
        let display = grammar[token].display.iter().map(|display| quoted(display));
        lines.extend(directive(&format!("name {}", text(token)), display));
    }
    lines
}

fn case_directives(grammar: &Grammar) -> Vec<String> {
    let (mut ignoring, mut matching) = (Vec::new(), Vec::new());
    for token in grammar.tokens.iter().filter(|it| case::matters(&it.name)) {
        if let TokenKind::Literal { ignore_case, .. } = token.kind {
            if ignore_case { &mut ignoring } else { &mut matching }.push(quoted(&token.name));
        }
    }
    if ignoring.is_empty() {
        return Vec::new();
    }
    ["%ignore_case".to_owned()]
        .into_iter()
        .chain(directive("match_case", matching.into_iter()))
        .collect()
}

/// In the order of their ranks, since of two tokens that match the same text the earlier wins.
fn token_definitions(draft: &Draft) -> Vec<String> {
    let mut tokens: Vec<_> = draft.grammar.tokens.iter().collect();
    tokens.sort_by_key(|token| token.rank);
    let mut patterns = Patterns::new(draft);
    let mut lines = Vec::new();
    for token in tokens {
        let name = &token.name;
        match &token.kind {
            TokenKind::Pattern(pattern) => {
                lines.push(format!("{name} = {} ;", patterns.body(pattern)))
            }
            TokenKind::Nested { open, close } => {
                lines.push(format!("%nested {name} {} {}", quoted(open), quoted(close)));
            }
            TokenKind::Delimited(delimiters) => {
                let (opener, closer) = (&delimiters.written_opener, quoted(&delimiters.closer));
                lines.push(format!("%delimited {name} {opener} {closer}"));
            }
            _ => {}
        }
    }
    for (rule, pattern) in draft.grammar.lexing.recursive.iter().enumerate() {
        lines.push(format!("{} = {} ;", patterns.recursive_name(rule), patterns.body(pattern)));
    }
    lines.append(&mut patterns.fragments);
    lines
}
