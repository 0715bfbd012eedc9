//! Reads the language of a rule function off its steps, leaving out how it builds the tree.
//!
//! A function may make a call for only some of the tokens that the callee can begin with, which a
//! grammar cannot say. Such a callee is followed into, or gets a rule for just those tokens.
//! A function that asks the recogniser, or tests a condition, has no such reading.

use std::collections::{BTreeMap, VecDeque};

use super::automaton::{Automaton, EXIT, Edge};
use super::draft::{Draft, call, guarded, item, sequence};
use crate::analysis::Sets;
use crate::flow::{Call, Condition, FunctionId, Op, Step, Switch};
use crate::grammar::{Alternative, Grammar, ItemKind, RuleId, TokenId, TokenSet};
use crate::rewrite::Functions;

/// Calls are followed no deeper than this, which bounds the size of an automaton.
const MAX_FRAMES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Frame {
    function: FunctionId,
    level: u16,
    step: usize,
}

/// Where the function stands, and what is known of the next token.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Situation {
    /// The innermost is last. There are none once the function has returned.
    frames: Vec<Frame>,
    next: TokenSet,
}

/// What a function does with some of the tokens that can come next.
struct Outcome {
    tokens: TokenSet,
    action: Action,
}

enum Action {
    Take(Vec<Frame>),
    /// Calls the function that starts at the first point.
    Call(Situation, Vec<Frame>),
    /// Goes on at the point if one of these sequences comes next.
    Test(Vec<Vec<TokenSet>>, Situation),
    Return,
    /// Does what no LL(1) rule can say.
    Unreadable,
}

pub(super) struct Reader<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    rewritten: &'a Functions,
    any: TokenSet,
    /// The helper rules for functions that are called with a level, or for some tokens only.
    variants: BTreeMap<Situation, RuleId>,
    pending: VecDeque<Task>,
    /// The rule for whose sake the current one is read.
    wanted: RuleId,
}

struct Task {
    rule: RuleId,
    start: Situation,
    wanted: RuleId,
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, rewritten: &'a Functions) -> Reader<'a> {
        let any = grammar.token_ids().collect();
        Reader {
            grammar,
            sets,
            rewritten,
            any,
            variants: BTreeMap::new(),
            pending: VecDeque::new(),
            wanted: grammar.starts[0],
        }
    }

    pub fn want(&mut self, rule: RuleId) {
        self.pending.push_back(Task { rule, start: self.entry(rule.into(), 0), wanted: rule });
    }

    /// The automaton of a rule that was asked for, or that an earlier automaton calls.
    /// The error is a rule that was asked for, and cannot be read.
    pub fn next(&mut self, draft: &mut Draft) -> Result<Option<(RuleId, Automaton)>, RuleId> {
        let Some(Task { rule, start, wanted }) = self.pending.pop_front() else { return Ok(None) };
        self.wanted = wanted;
        let follow = self.sets.follow(self.rule(start.frames[0]));
        let mut states = States { numbers: BTreeMap::new(), points: Vec::new() };
        states.number(start);
        let mut automaton = Automaton(vec![Vec::new()]);
        while let Some(point) = states.points.get(automaton.0.len() - 1).cloned() {
            let edges = self.edges(draft, &mut states, point, follow);
            automaton.0.push(edges.ok_or_else(|| draft.origin(wanted))?);
        }
        Ok(Some((rule, automaton)))
    }

    fn rule(&self, frame: Frame) -> RuleId {
        self.rewritten.purposes[frame.function.index()].rule
    }

    fn entry(&self, function: FunctionId, level: u16) -> Situation {
        Situation { frames: vec![Frame { function, level, step: 0 }], next: self.any.clone() }
    }

    fn step(&self, frame: Frame) -> &'a Step {
        &self.rewritten.flows[&frame.function].steps[frame.step]
    }

    fn edges(
        &mut self,
        draft: &mut Draft,
        states: &mut States,
        point: Situation,
        follow: &TokenSet,
    ) -> Option<Vec<Edge>> {
        let outcomes = self.outcomes(point.clone());
        let reserved = self.reserved_words(&outcomes);
        let takes_end = outcomes.iter().any(|outcome| {
            matches!(outcome.action, Action::Take(_)) && outcome.tokens.contains(TokenId::END)
        });
        let (mut edges, mut returning) = (Vec::new(), TokenSet::default());
        let mut refused = point.next.clone();
        for Outcome { tokens, action } in outcomes {
            if !matches!(action, Action::Test(..)) {
                refused = refused.difference(&tokens);
            }
            let (labels, frames, is_solid) = match action {
                Action::Take(frames) => (self.token_labels(&tokens).collect(), frames, true),
                Action::Call(callee, frames) => {
                    let is_solid = !self.sets.nullable(self.rule(callee.frames[0]));
                    (vec![(call(self.callee(draft, callee)), tokens)], frames, is_solid)
                }
                Action::Test(sequences, then) => {
                    let label = guarded(sequences, sequence(Vec::new()));
                    edges.push(Edge { label, target: states.number(then) });
                    continue;
                }
                Action::Unreadable => return None,
                Action::Return => {
                    returning.add(&tokens);
                    continue;
                }
            };
            for (label, tokens) in labels {
                let is_contested = tokens.intersects(&reserved);
                let label = if is_contested { guarded(vec![vec![tokens]], label) } else { label };
                edges.push(self.edge(label, is_solid, frames.clone(), states));
            }
        }
        if point.next.contains(TokenId::END) && !returning.contains(TokenId::END) && !takes_end {
            let exit = guarded(vec![vec![returning.clone()]], sequence(Vec::new()));
            edges.extend((!returning.is_empty()).then_some(Edge { label: exit, target: EXIT }));
        } else if !returning.is_empty() {
            edges.push(Edge::empty(EXIT));
            edges.extend(refused.intersection(follow).difference(&reserved).iter().map(refusal));
        }
        edges.extend(refused.intersection(&reserved).iter().map(|word| {
            let Edge { label, target } = refusal(word);
            Edge { label: guarded(vec![vec![TokenSet::of(word)]], label), target }
        }));
        Some(edges)
    }

    /// The contextual keywords that a name does not stand for here, so that they need a guard.
    fn reserved_words(&self, outcomes: &[Outcome]) -> TokenSet {
        let takes = outcomes.iter().filter(|outcome| matches!(outcome.action, Action::Take(_)));
        let left_out = |Outcome { tokens, .. }: &Outcome| {
            let words = tokens.iter().flat_map(|token| &self.grammar[token].contextual_words);
            words.copied().collect::<TokenSet>().difference(tokens)
        };
        takes.map(left_out).fold(TokenSet::default(), |all, words| all.union(&words))
    }

    fn token_labels(
        &self,
        tokens: &TokenSet,
    ) -> impl Iterator<Item = (Alternative, TokenSet)> + use<> {
        let words = tokens.iter().flat_map(|token| &self.grammar[token].contextual_words);
        let named: Vec<TokenId> = tokens.difference(&words.copied().collect()).iter().collect();
        named
            .into_iter()
            .map(|token| (sequence(vec![item(ItemKind::Token(token))]), TokenSet::of(token)))
    }

    /// Goes on past the steps that only build the tree. An error that is reported there stays with
    /// a label that cannot be empty; any other error production leads nowhere, and so is left out.
    fn edge(
        &self,
        mut label: Alternative,
        is_solid: bool,
        mut frames: Vec<Frame>,
        states: &mut States,
    ) -> Edge {
        let mut next = frames.pop();
        while let Some(frame) = next {
            next = match self.step(frame) {
                Step::Do(Op::Mistake(_, message), step) if is_solid => {
                    label.mistake = Some(self.rewritten.mistakes[usize::from(*message)].clone());
                    Some(Frame { step: *step, ..frame })
                }
                Step::Do(Op::Take(_) | Op::Call(_) | Op::Mistake(..), _) | Step::Switch(_) => break,
                Step::Do(Op::ExpectEnd | Op::Require(_), _) => break,
                Step::Do(_, step) => Some(Frame { step: *step, ..frame }),
                Step::Return => frames.pop(),
            };
        }
        frames.extend(next);
        Edge { label, target: states.number(Situation { frames, next: self.any.clone() }) }
    }

    fn callee(&mut self, draft: &mut Draft, point: Situation) -> RuleId {
        let (rule, level) = (self.rule(point.frames[0]), point.frames[0].level);
        if point == self.entry(rule.into(), 0) {
            return rule;
        }
        *self.variants.entry(point.clone()).or_insert_with(|| {
            let role = if level == 0 { "case".to_owned() } else { format!("level{level}") };
            let helper = draft.helper(rule, &role, Vec::new());
            self.pending.push_back(Task { rule: helper, start: point, wanted: self.wanted });
            helper
        })
    }

    /// Runs from a point until each token is taken, passed to a callee, returned before or refused.
    fn outcomes(&self, point: Situation) -> Vec<Outcome> {
        let (mut pending, mut outcomes) = (vec![point], Vec::new());
        while let Some(Situation { mut frames, next: tokens }) = pending.pop() {
            let Some(frame) = frames.pop() else {
                outcomes.push(Outcome { tokens, action: Action::Return });
                continue;
            };
            let at = |step| [&frames[..], &[Frame { step, ..frame }]].concat();
            match self.step(frame) {
                Step::Return => pending.push(Situation { frames, next: tokens }),
                Step::Switch(switch) => {
                    let ways = branches(switch, frame.level, tokens, &at, &mut outcomes);
                    pending.extend(ways.into_iter().rev());
                }
                Step::Do(Op::Take(take), step) => {
                    let tokens = tokens.intersection(&take.accepts);
                    outcomes.push(Outcome { tokens, action: Action::Take(at(*step)) });
                }
                Step::Do(Op::Call(call), step) => {
                    pending.extend(self.enter(
                        call,
                        Situation { frames: at(*step), next: tokens },
                        &mut outcomes,
                    ));
                }
                Step::Do(Op::ExpectEnd, step) => {
                    let tokens = tokens.intersection(&TokenSet::of(TokenId::END));
                    outcomes.push(Outcome { tokens, action: Action::Take(at(*step)) });
                }
                Step::Do(Op::Require(_), _) => {
                    outcomes.push(Outcome { tokens, action: Action::Unreadable })
                }
                Step::Do(Op::Mistake(..), _) => {}
                Step::Do(_, step) => pending.push(Situation { frames: at(*step), next: tokens }),
            }
        }
        outcomes.retain(|outcome| !outcome.tokens.is_empty());
        outcomes
    }

    /// Makes a call that returns to `after`, and gives the point that is still to be run, if any.
    fn enter(
        &self,
        call: &Call,
        after: Situation,
        outcomes: &mut Vec<Outcome>,
    ) -> Option<Situation> {
        let Situation { mut frames, next } = after;
        let (first, nullable) = (self.sets.first(call.rule), self.sets.nullable(call.rule));
        let mut callee = self.entry(call.function, call.level);
        if first.is_subset(&next) && (!nullable || self.admits_all(&frames, &next)) {
            let tokens = if nullable { next } else { first.clone() };
            outcomes.push(Outcome { tokens, action: Action::Call(callee, frames) });
            return None;
        }
        if frames.len() < MAX_FRAMES && frames.iter().all(|frame| frame.function != call.function) {
            frames.append(&mut callee.frames);
            return Some(Situation { frames, next });
        }
        callee.next = next.intersection(first);
        let tokens = callee.next.clone();
        outcomes.push(Outcome { tokens, action: Action::Call(callee, frames.clone()) });
        nullable.then(|| Situation { frames, next: next.difference(first) })
    }

    /// Whether `tokens` has all that can come next at `frames`.
    fn admits_all(&self, frames: &[Frame], tokens: &TokenSet) -> bool {
        let is_admitted = |outcome: &Outcome| match outcome.action {
            Action::Return => tokens.contains(TokenId::END),
            _ => outcome.tokens.is_subset(tokens),
        };
        let point = Situation { frames: frames.to_vec(), next: self.any.clone() };
        *tokens == self.any || self.outcomes(point).iter().all(is_admitted)
    }
}

/// The points that a switch sends `tokens` to. Arms that look further ahead become outcomes.
fn branches(
    switch: &Switch,
    level: u16,
    mut tokens: TokenSet,
    at: &dyn Fn(usize) -> Vec<Frame>,
    outcomes: &mut Vec<Outcome>,
) -> Vec<Situation> {
    let mut ways = Vec::new();
    for arm in &switch.arms {
        let next = arm.tokens.as_ref().map_or(tokens.clone(), |own| own.intersection(&tokens));
        let mut sequences = vec![vec![next.clone()]];
        let (mut looks_ahead, mut is_readable) = (false, true);
        for condition in &arm.conditions {
            match condition {
                Condition::LevelAtMost(most) if level <= *most => {}
                Condition::LevelIs(only) if level == *only => {}
                Condition::LevelAtMost(_) | Condition::LevelIs(_) => sequences.clear(),
                Condition::Holds(_) | Condition::Chosen(_) => is_readable = false,
                Condition::Ahead(rests) => {
                    (sequences, looks_ahead) = (narrowed(&sequences, rests), true)
                }
            }
        }
        let point = Situation { frames: at(arm.target), next };
        if sequences.is_empty() {
            continue;
        }
        // A guard cannot ask for the end of the input.
        if !is_readable
            || looks_ahead && sequences.iter().flatten().any(|set| set.contains(TokenId::END))
        {
            outcomes.push(Outcome { tokens: point.next, action: Action::Unreadable });
        } else if looks_ahead {
            outcomes.push(Outcome {
                tokens: point.next.clone(),
                action: Action::Test(sequences, point),
            });
        } else {
            tokens = tokens.difference(&point.next);
            ways.push(point);
        }
    }
    ways.extend(switch.default.map(|step| Situation { frames: at(step), next: tokens }));
    ways.retain(|point| !point.next.is_empty());
    ways
}

/// What matches one of `sequences`, and from its second token on also one of `rests`.
fn narrowed(sequences: &[Vec<TokenSet>], rests: &[Vec<TokenSet>]) -> Vec<Vec<TokenSet>> {
    let both = |sequence: &Vec<TokenSet>, rest: &Vec<TokenSet>| {
        let mut both = sequence.clone();
        both[1..].iter_mut().zip(rest).for_each(|(set, other)| *set = set.intersection(other));
        both.extend(rest.iter().skip(sequence.len() - 1).cloned());
        (!both.iter().any(TokenSet::is_empty)).then_some(both)
    };
    sequences.iter().flat_map(|one| rests.iter().filter_map(move |rest| both(one, rest))).collect()
}

/// Keeps a token that the function refuses from being taken by whatever follows it.
fn refusal(token: TokenId) -> Edge {
    let mistake = Some("this cannot come here".to_owned());
    let label = Alternative { mistake, ..sequence(vec![item(ItemKind::Token(token))]) };
    Edge { label, target: EXIT }
}

/// Numbers points as the states of an automaton, after `EXIT`.
struct States {
    numbers: BTreeMap<Situation, usize>,
    points: Vec<Situation>,
}

impl States {
    fn number(&mut self, point: Situation) -> usize {
        *self.numbers.entry(point).or_insert_with_key(|point| {
            self.points.push(point.clone());
            self.points.len()
        })
    }
}
