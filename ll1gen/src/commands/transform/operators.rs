//! Operator rules as `operand { infix operand | postfix }`, which is all that their language is.
//!
//! Only `%nonassoc` rules sentences out. So the automaton here has as its state the set of
//! non-associative levels at which an operator is still open, and a second one would be an error.

use std::collections::{BTreeMap, BTreeSet};

use super::automaton::{Automaton, EXIT, Edge};
use super::draft::{Draft, call, extended, group, guarded, sequence};
use super::reduce;
use crate::analysis::Sets;
use crate::grammar::{
    Alternative, Fixity, Grammar, Greedy, Item, ItemKind, Repetition, RuleId, TokenSet,
};
use crate::precedence::{Family, Ranking, final_calls};

/// Each further level that is `%nonassoc` doubles the number of states.
const MAX_STATES: usize = 64;

/// Flattens the rules that precedence applies to, and returns those that it has redefined or added.
pub(super) fn flatten(draft: &mut Draft, sets: &Sets) -> BTreeSet<RuleId> {
    let grammar = draft.grammar.clone();
    let mut flattened = BTreeSet::new();
    let ranking = Ranking::with_operands(&grammar, sets, final_calls);
    for family in ranking.families.iter().filter(|family| family.has_operators) {
        let forms = |&rule: &RuleId| Some((rule, forms(&grammar, sets, family, rule)?));
        let Some((rule, forms)) = family.members.iter().find_map(forms) else { continue };
        let first_helper = draft.grammar.rules.len();
        let operand = draft.helper(rule, "operand", Vec::new());
        let flattener = Flattener::new(&forms, operand);
        draft.grammar.rules[operand.index()].alternatives = flattener.operands();
        let Some(automaton) = flattener.automaton() else { continue };
        reduce::define(draft, rule, automaton);

        let helpers: Vec<RuleId> = draft.grammar.rule_ids().skip(first_helper).collect();
        flattened.extend(helpers[1..].iter().copied().chain([rule]));
        let is_within = |greedy: &&Greedy| family.rules().any(|rule| greedy.rule == Some(rule));
        for greedy in grammar.greedy.iter().filter(is_within) {
            let copy = |&rule| Greedy { rule: Some(rule), ..greedy.clone() };
            draft.grammar.greedy.extend(helpers.iter().chain([&rule]).map(copy));
        }
    }
    flattened
}

/// An alternative, less the operands at its ends.
struct Form {
    middle: Alternative,
    has_left: bool,
    has_right: bool,
    /// The tokens that `middle` can begin with, by their level and whether that is `%nonassoc`.
    /// The level of those without a precedence is 0.
    levels: Vec<(TokenSet, u16, bool)>,
}

/// `None` unless `rule` is the operand of its family's operators.
fn forms(grammar: &Grammar, sets: &Sets, family: &Family, rule: RuleId) -> Option<Vec<Form>> {
    let is_own = |item: &Item| matches!(item.kind, ItemKind::Rule(used) if used == rule);
    let mut pending: Vec<&Alternative> = grammar[rule].alternatives.iter().rev().collect();
    let mut forms = Vec::new();
    while let Some(alternative) = pending.pop() {
        if let Alternative { guard: None, mistake: None, items, .. } = alternative
            && let [Item { kind: ItemKind::Rule(whole), .. }] = items[..]
            && family.rules().any(|member| member == whole)
        {
            pending.extend(grammar[whole].alternatives.iter().rev());
            continue;
        }
        let has_left = alternative.items.first().is_some_and(is_own);
        let rest = &alternative.items[usize::from(has_left)..];
        let has_right = rest.last().is_some_and(is_own);
        let items = rest[..rest.len() - usize::from(has_right)].to_vec();
        let mut undeclared = sets.first_of(rest).0;
        let mut levels = Vec::new();
        for operator in family.operators(alternative) {
            let is_nonassoc = operator.fixity == Fixity::Nonassoc;
            if is_nonassoc && !(has_left && has_right) {
                return None;
            }
            undeclared = undeclared.difference(&operator.tokens);
            levels.push((operator.tokens.clone(), operator.level, is_nonassoc));
        }
        levels.extend((!undeclared.is_empty()).then_some((undeclared, 0, false)));
        let middle = Alternative { items, label: None, ..alternative.clone() };
        forms.push(Form { middle, has_left, has_right, levels });
    }
    forms.iter().any(|form| form.has_left).then_some(forms)
}

/// Whether an operand has just been read, and the open levels.
type State = (bool, BTreeSet<u16>);

struct Flattener<'a> {
    forms: &'a [Form],
    operand: RuleId,
    /// No prefix operator is looser than a `%nonassoc` one, so none changes the state.
    has_tight_prefixes: bool,
}

impl<'a> Flattener<'a> {
    fn new(forms: &'a [Form], operand: RuleId) -> Flattener<'a> {
        let nonassoc =
            forms.iter().flat_map(|form| &form.levels).filter(|(.., nonassoc)| *nonassoc);
        let tightest = nonassoc.map(|&(_, level, _)| level).max();
        let prefixes = forms.iter().filter(|form| !form.has_left && form.has_right);
        let has_tight_prefixes =
            prefixes.flat_map(|form| &form.levels).all(|&(_, level, _)| Some(level) > tightest);
        Flattener { forms, operand, has_tight_prefixes }
    }

    /// Whether a form can be part of the operand. Any prefix operator may follow another, so either
    /// all of them are or none is.
    fn is_operand(&self, form: &Form) -> bool {
        !form.has_left && (!form.has_right || self.has_tight_prefixes)
    }

    fn operands(&self) -> Vec<Alternative> {
        let operand = call(self.operand).items;
        let whole = |form: &Form| {
            extended(form.middle.clone(), if form.has_right { &operand } else { &[] })
        };
        self.forms.iter().filter(|form| self.is_operand(form)).map(whole).collect()
    }

    fn automaton(&self) -> Option<Automaton> {
        let mut states: Vec<State> = vec![(false, BTreeSet::new())];
        let mut automaton = Automaton(vec![Vec::new()]);
        while let Some((has_operand, open)) = states.get(automaton.0.len() - 1).cloned() {
            let forms =
                self.forms.iter().filter(|it| it.has_left == has_operand && !self.is_operand(it));
            let mut ways: Vec<_> = forms.flat_map(|form| ways(form, &open)).collect();
            ways.extend((!has_operand).then(|| (call(self.operand), (true, open))));
            let mut edges = Vec::from_iter(has_operand.then(|| Edge::empty(EXIT)));
            for (label, state) in ways {
                let known = states.iter().position(|known| *known == state);
                edges.push(Edge { label, target: 1 + known.unwrap_or(states.len()) });
                states.extend(known.is_none().then_some(state));
            }
            automaton.0.push(edges);
            if states.len() > MAX_STATES {
                return None;
            }
        }
        Some(automaton)
    }
}

/// The states that a form leads to, each with the part of the form that does.
fn ways(form: &Form, open: &BTreeSet<u16>) -> Vec<(Alternative, State)> {
    let mut targets = BTreeMap::<State, TokenSet>::new();
    let mut is_whole = true;
    for &(ref tokens, level, is_nonassoc) in &form.levels {
        if is_nonassoc && open.contains(&level) {
            is_whole = false;
            continue;
        }
        // An operator ends those that bind tighter. A postfix one with no level ends none.
        let stays = |&other: &u16| other < level || level == 0 && !form.has_right;
        let still_open = open.iter().copied().filter(stays).chain(is_nonassoc.then_some(level));
        targets.entry((!form.has_right, still_open.collect())).or_default().add(tokens);
    }
    is_whole &= targets.len() == 1;
    let part = |tokens| match is_whole {
        true => form.middle.clone(),
        false => {
            let only = guarded(vec![vec![tokens]], form.middle.clone());
            sequence(vec![group(Repetition::Once, vec![only])])
        }
    };
    targets.into_iter().map(|(state, tokens)| (part(tokens), state)).collect()
}
