//! Telling the author what was rewritten, and which declarations had no effect.

use std::collections::{BTreeMap, BTreeSet};

use crate::determinize::{Attempt, GreedyUse, Lookahead};
use crate::diagnostic::{Diagnostic, Edit, Level};
use crate::flow::FunctionId;
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::network::Networks;

/// A rule with more choices that look ahead gets one note for all of them.
const MOST_CHOICES_TOLD: usize = 2;

/// How the functions were made, for the commands that explain that.
#[derive(Default)]
pub(crate) struct Methods {
    /// The rules whose functions do not follow their text, or look past the current token.
    pub changed: BTreeSet<RuleId>,
    /// The choices that look past the current token, by the rule whose function makes them.
    pub lookaheads: BTreeMap<RuleId, Vec<Lookahead>>,
    /// Whether factoring could have done without those, at the price of longer functions.
    pub could_be_factored: bool,
    /// For each rule that has a function, the rules whose text is in it, itself included.
    pub held: BTreeMap<RuleId, BTreeSet<RuleId>>,
}

/// A note for each rule that was rewritten, and for each choice that looks ahead.
pub(super) fn of_rewriting(
    networks: &Networks,
    called: &BTreeMap<FunctionId, Attempt>,
) -> (Vec<Diagnostic>, Methods) {
    let grammar = networks.grammar;
    let (mut diagnostics, mut told) = (Vec::new(), BTreeSet::new());
    let mut methods = Methods::default();
    for (&function, attempt) in called {
        let rule = networks.rule(function);
        let inlined = attempt.findings.inlined.iter().map(|&it| networks.rule(it));
        for part in inlined.chain([rule]) {
            let family = networks.family(part).into_iter().flat_map(|it| it.rules());
            methods.held.entry(rule).or_default().extend(family.chain([part]));
        }
        let changes = changes(networks, rule, attempt);
        if !changes.is_empty() && methods.changed.insert(rule) {
            let message =
                format!("rewrote `{}`: {}", grammar[rule].written_name(), changes.join("; "));
            diagnostics.push(Diagnostic::new(Level::Note, grammar[rule].span, message));
        }
        let mut untold = Vec::new();
        for choice in gathered(&attempt.findings.lookaheads) {
            methods.changed.insert(rule);
            if told.insert((choice.places, choice.reach)) {
                untold.push(choice.clone());
            }
            methods.lookaheads.entry(rule).or_default().push(choice);
        }
        match untold.len() > MOST_CHOICES_TOLD {
            true => diagnostics.push(note_of_many(networks, rule, &untold)),
            false => diagnostics.extend(untold.iter().map(|it| note_of_one(networks, rule, it))),
        }
    }
    (diagnostics, methods)
}

pub(super) fn warn_of_needless_greedy(
    grammar: &Grammar,
    used: &GreedyUse,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for (index, greedy) in grammar.greedy.iter().enumerate() {
        if !used.applied.contains(&index) || !used.needed.contains(greedy.token) {
            let message = format!("`%greedy {}` is not needed", grammar.token_text(greedy.token));
            let label = match greedy.rule {
                Some(rule) => format!("it settles nothing in `{}`", grammar[rule].written_name()),
                None => "it settles nothing".to_string(),
            };
            let mut warning = Diagnostic::warning(greedy.span, message).label(label);
            // One word may stand for several rules, some of which need it.
            if grammar.greedy.iter().filter(|other| other.span == greedy.span).count() == 1 {
                warning = warning.fix("Remove this declaration", [Edit::Undeclare(greedy.span)]);
            }
            diagnostics.push(warning);
        }
    }
}

/// One for each pair of places and way of deciding.
fn gathered(choices: &[Lookahead]) -> impl Iterator<Item = Lookahead> {
    let mut all = BTreeMap::new();
    for choice in choices {
        let known =
            all.entry((choice.places, choice.reach.is_none())).or_insert_with(|| choice.clone());
        known.tokens.add(&choice.tokens);
        known.reach = known.reach.max(choice.reach);
    }
    all.into_values()
}

fn note_of_one(networks: &Networks, rule: RuleId, choice: &Lookahead) -> Diagnostic {
    let grammar = networks.grammar;
    let tokens = listed(choice.tokens.iter().map(|token| grammar.token_text(token)), "or");
    let how = match choice.reach {
        Some(reach) => format!("looks at up to {reach} tokens"),
        None if networks.looks_ahead(rule.into()) => "looks as far ahead as it takes".to_owned(),
        None => "looks as far ahead as it takes, since factoring would copy much".to_owned(),
    };
    let message = format!("at {tokens}, a choice in `{}` {how}", grammar[rule].written_name());
    Diagnostic::new(Level::Note, choice.places[0], message)
        .related(choice.places[1], "the other way")
}

fn note_of_many(networks: &Networks, rule: RuleId, choices: &[Lookahead]) -> Diagnostic {
    let grammar = networks.grammar;
    let tokens = choices.iter().fold(TokenSet::default(), |all, it| all.union(&it.tokens));
    let tokens = listed(tokens.iter().map(|token| grammar.token_text(token)), "or");
    let unbounded = choices.iter().filter(|choice| choice.reach.is_none()).count();
    let how = match (choices.iter().filter_map(|choice| choice.reach).max(), unbounded) {
        (None, _) => "as far ahead as it takes".to_owned(),
        (Some(reach), 0) => format!("at up to {reach} tokens"),
        (Some(reach), _) => {
            format!("ahead: {unbounded} as far as it takes, the rest at up to {reach} tokens")
        }
    };
    let message = format!(
        "at {tokens}, {} choices in `{}` look {how}",
        choices.len(),
        grammar[rule].written_name()
    );
    let note = Diagnostic::new(Level::Note, grammar[rule].span, message);
    choices
        .iter()
        .fold(note, |note, it| note.related(it.places[0], note_of_one(networks, rule, it).message))
}

fn changes(networks: &Networks, rule: RuleId, attempt: &Attempt) -> Vec<String> {
    let grammar = networks.grammar;
    let others = |rules: &mut dyn Iterator<Item = RuleId>, lead: &str| {
        let names = listed(
            rules.filter(|&other| other != rule).map(|it| grammar[it].written_name().to_owned()),
            "and",
        );
        if names.is_empty() { names } else { format!("{lead} {names}") }
    };
    let mut changes = Vec::new();
    if let Some(family) = networks.family(rule) {
        let through = others(&mut family.members.iter().copied(), " through");
        let result = if family.has_operators { "a precedence-climbing loop" } else { "a loop" };
        changes.push(format!("left recursion{through} became {result}"));
    }
    let shared_with =
        others(&mut attempt.findings.inlined.iter().map(|&it| networks.rule(it)), ", with");
    if attempt.findings.is_factored || !shared_with.is_empty() {
        changes.push(format!("shared prefixes were factored{shared_with}"));
    }
    changes
}

/// With `conjunction` before the count of those that are left out.
fn listed(names: impl Iterator<Item = String>, conjunction: &str) -> String {
    const MOST_NAMED: usize = 4;
    let names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
    match names.split_at_checked(MOST_NAMED) {
        Some((named, more @ [_, ..])) => {
            format!("{} {conjunction} {} more", named.join(", "), more.len())
        }
        _ => names.join(", "),
    }
}

pub(super) fn warn_of_needless_precedence(networks: &Networks, diagnostics: &mut Vec<Diagnostic>) {
    let grammar = networks.grammar;
    let mut used = vec![TokenSet::default(); grammar.precedence.len()];
    let mut labels = BTreeSet::new();
    for family in &networks.ranking.families {
        for alternative in family.rules().flat_map(|rule| &grammar[rule].alternatives) {
            for operator in family.operators(alternative) {
                labels.extend(alternative.label.as_ref());
                if family.has_operators {
                    used[usize::from(operator.level) - 1].add(&operator.declared);
                }
            }
        }
    }
    for (line, used) in grammar.precedence.iter().zip(used) {
        for (label, span) in line.labels.iter().filter(|(label, _)| !labels.contains(label)) {
            let message = format!("this precedence of `#{label}` has no effect");
            let note = "precedence applies to an alternative that begins or ends with its own left-recursive rule";
            diagnostics.push(Diagnostic::warning(*span, message).note(note));
        }
        for &(token, span) in line.tokens.iter().filter(|(token, _)| !used.contains(*token)) {
            let message = format!("this precedence of {} has no effect", grammar.token_text(token));
            let note = r#"precedence applies to alternatives such as `e "+" e`, `"-" e` and `e "!"` of a rule `e`"#;
            let warning = Diagnostic::warning(span, message).note(note);
            diagnostics.push(warning.fix("Remove this declaration", [Edit::Undeclare(span)]));
        }
    }
}
