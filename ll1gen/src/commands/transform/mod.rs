//! The equivalent LL(1) grammar, as text in our notation.
//!
//! Operator rules are flattened first, since a language has no precedence. Each rule that the
//! rewriter changes is then read back from its function as a finite automaton over tokens and
//! calls ([`reader`]), which is turned into EBNF ([`reduce`]). Other rules stay as they are written.
//! Where that cannot be done for all rules, it is done for as many as can be ([`partial`]).

mod automaton;
mod draft;
mod operators;
mod partial;
mod reader;
mod reduce;

use std::collections::BTreeSet;

use super::print::{self, Original, Printed};
use crate::analysis::{self, ConflictKind, Sets};
use crate::diagnostic::{Diagnostic, Level, has_errors};
use crate::flow::Op;
use crate::grammar::{Fixity, Grammar, Greedy, RuleId, TokenId, for_each_item};
use crate::rewrite::{Functions, first_release, unshaped};
use draft::Draft;

pub(crate) struct Transformed {
    pub printed: Printed,
    /// The rules that keep it from being LL(1), which stand as they were written.
    pub kept: Vec<String>,
}

impl Transformed {
    /// What a user must know who expects an LL(1) grammar.
    pub fn caveat(&self) -> Option<String> {
        const MOST_NAMED: usize = 6;
        let (named, others) = self.kept.split_at(self.kept.len().min(MOST_NAMED));
        let mut names = named.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        if !others.is_empty() {
            names += &format!(" and {} more", others.len());
        }
        (!named.is_empty()).then(|| format!("found no LL(1) form; left as written: {names}"))
    }
}

/// The grammar must have a parser. The error names a rule that has no LL(1) form; a grammar that
/// looks ahead never gets it, and is transformed in part instead.
pub(crate) fn transform(source: Original, sets: &Sets) -> Result<Transformed, Box<Diagnostic>> {
    let grammar = source.grammar;
    let no_form = |rule: RuleId| {
        let rule = &grammar[rule];
        Diagnostic::error(rule.span, format!("found no LL(1) form of `{}`", rule.name))
            .note("its parser works, but its declarations rule out more than LL(1) rules can say")
    };
    let original = Analysed::new(Draft::new(grammar)).map_err(no_form)?;
    let from_flat = flattened(grammar, sets, original.is_of_first_release);
    // Without flattening, each level of precedence gets a rule, and `%greedy` tells them apart.
    let (draft, kept) = match from_flat.map_or_else(|| original.ll1_form(&BTreeSet::new()), Ok) {
        Ok(draft) => (draft, Vec::new()),
        Err(rule) if original.is_only_factored() => return Err(no_form(rule).into()),
        Err(_) => partial::transform(&original),
    };
    let mut order: Vec<_> = draft.grammar.rule_ids().collect();
    order.sort_by_key(|&rule| draft.origin(rule));
    let kept = kept.into_iter().map(|rule| grammar[rule].name.clone()).collect();
    Ok(Transformed { printed: print::with_rules_of(source, &draft.grammar, &order), kept })
}

fn flattened(grammar: &Grammar, sets: &Sets, is_of_first_release: bool) -> Option<Draft> {
    // Flattening tells the level of an operator by its first token, and ends no operand early.
    let has_nonassoc = grammar.precedence.iter().any(|line| line.fixity == Fixity::Nonassoc);
    if has_nonassoc && !is_of_first_release {
        return None;
    }
    let mut flat = Draft::new(grammar);
    let mut flattened =
        Some(operators::flatten(&mut flat, sets)).filter(|rules| !rules.is_empty())?;
    // A condition cannot be read back from a function, so such a rule stays as flattening made it.
    flattened.retain(|&rule| {
        let mut has_condition = false;
        let alternatives = &flat.grammar[rule].alternatives;
        for_each_item(alternatives, &mut |item| has_condition |= item.condition().is_some());
        !has_condition
    });
    Analysed::new(flat).and_then(|flat| flat.ll1_form(&flattened)).ok()
}

/// A draft that has a parser, with its functions. Each error is a rule of the original.
struct Analysed {
    draft: Draft,
    sets: Sets,
    rewritten: Functions,
    /// Factoring alone decides it, so precedence restricts only last operands.
    is_of_first_release: bool,
}

impl Analysed {
    fn new(mut draft: Draft) -> Result<Analysed, RuleId> {
        draft.give_distinct_spans();
        let (grammar, mut diagnostics) = (&draft.grammar, Vec::new());
        let sets = Sets::new(grammar);
        analysis::lint(grammar, &sets, &mut diagnostics);
        let rewritten = (!has_errors(&diagnostics)).then(|| unshaped(grammar, &sets));
        let rewritten = rewritten.flatten().ok_or(grammar.starts[0])?;
        let is_of_first_release = first_release::networks(grammar, &sets).is_some();
        Ok(Analysed { draft, sets, rewritten, is_of_first_release })
    }

    fn is_only_factored(&self) -> bool {
        let has_end =
            self.rewritten.flows.values().any(|it| it.ops().any(|op| *op == Op::ExpectEnd));
        self.is_of_first_release
            && !has_end
            && self.sets.refined.is_none()
            && !self.draft.grammar.rules.iter().any(|rule| rule.is_tight)
    }

    /// Replaces the rules that need it, and those in `forced`.
    fn ll1_form(&self, forced: &BTreeSet<RuleId>) -> Result<Draft, RuleId> {
        let mut draft = self.replacing(self.rewritten.methods.changed.union(forced).copied())?;
        draft.grammar.precedence.clear();
        for rule in &mut draft.grammar.rules {
            rule.looks_ahead = false;
            rule.alternatives.iter_mut().for_each(|alternative| alternative.precedence = None);
        }
        declare_greedy(&mut draft)?;
        Ok(draft)
    }

    /// With these rules read back from their functions.
    fn replacing(&self, rules: impl Iterator<Item = RuleId>) -> Result<Draft, RuleId> {
        let mut draft = self.draft.clone();
        let mut reader = reader::Reader::new(&self.draft.grammar, &self.sets, &self.rewritten);
        for rule in rules.filter(|&rule| self.rewritten.flows.contains_key(&rule.into())) {
            reader.want(rule);
        }
        while let Some((rule, automaton)) = reader.next(&mut draft)? {
            reduce::define(&mut draft, rule, automaton);
        }
        Ok(draft)
    }
}

/// A function that can take a token or end always takes it, so each such conflict that is left
/// stands for a `%greedy`. Any other fault means that a rule could not be written.
fn declare_greedy(draft: &mut Draft) -> Result<(), RuleId> {
    draft.give_distinct_spans();
    let grammar = &mut draft.grammar;
    let sets = Sets::new(grammar);
    let mut faults = Vec::new();
    analysis::lint(grammar, &sets, &mut faults);
    if let Some(fault) = faults.iter().find(|fault| fault.level == Level::Error) {
        let rule = grammar.rule_ids().take_while(|&rule| grammar[rule].span <= fault.span).last();
        return Err(draft.origin(rule.unwrap_or(draft.grammar.starts[0])));
    }
    grammar.greedy.clear();
    let open_ends = analysis::conflicts(grammar, &sets).into_iter().filter_map(|conflict| {
        let ConflictKind::TakeOrEnd(rule) = conflict.kind else { return None };
        Some((rule, conflict.token.filter(|&token| token != TokenId::END)?))
    });
    for (rule, token) in open_ends.collect::<BTreeSet<_>>() {
        grammar.greedy.push(Greedy { token, rule: Some(rule), span: grammar[rule].span });
    }
    analysis::conflicts(grammar, &sets).first().map_or(Ok(()), |left| Err(draft.origin(left.rule)))
}
