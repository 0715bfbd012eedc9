//! From a rule's network to its function, by the subset construction.
//!
//! A *configuration* is one way to have read the input so far: a point of the network, the calls that
//! were inlined to get there, and the nodes that it has yet to close. A state is a set of them, and
//! becomes one step of the function. A state with one configuration gives exactly the code that the
//! rule spells out. Where a token leaves several, the [`Method`] says what to do.
//!
//! `decide` splits a state by the current token, and `separate` by the tokens after it. A new way to
//! decide a choice is a [`Condition`](crate::flow::Condition) that `separate` puts on an arm.

mod actions;
mod attempt;
mod case;
mod conditions;
mod config;
mod context;
mod decide;
mod llk;
mod merge;
mod open_end;
mod rivals;
mod separate;

use std::collections::{HashMap, HashSet};

use attempt::Findings;
pub(crate) use attempt::{Attempt, Lookahead, Method, Request};
pub(crate) use context::{Context, GreedyUse, OpenEnd};

use crate::flow::{Arm, Call, Flow, Op, Position, Step, Switch, Take};
use crate::grammar::{Alternative, RuleId, TokenId, TokenSet};
use crate::network::{First, Networks, PointKind};
use actions::{note_place, settle};
use case::Outcome;
use config::{Config, Exit, Route};

/// How often a rule may be inlined into itself, and how deeply any rules may be.
const MOST_RECURSION: usize = 2;
const MOST_FRAMES: usize = 256;
/// For how many tokens the decision on a node may be put off.
const MOST_DELAY: usize = 8;
/// A function may have this many states, and do this much work, besides its share for each point of
/// the networks that it is made from.
const SPARE_STATES: usize = 1500;
const SPARE_WORK: usize = 20_000;
/// Against `Request::most_states`, this many configurations count as one state.
const CONFIGS_PER_STATE: usize = 8;

/// Some configurations cannot be told apart, or not within the bounds.
struct Stuck;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    configs: Vec<Config>,
    /// The configurations stand at different tokens, and take one of these together.
    takes: Option<TokenSet>,
}

struct Determinizer<'a, 'n> {
    networks: &'n Networks<'n>,
    context: &'a mut Context<'n>,
    request: Request,
    findings: Findings,
    flow: Flow,
    /// Each state with its step, in the order they were found.
    states: Vec<(State, usize)>,
    known: HashMap<State, usize>,
    /// The index of the state that is being expanded.
    current: usize,
    size: usize,
    work: usize,
}

pub(crate) fn determinize(context: &mut Context, request: Request) -> Attempt {
    let networks = context.networks;
    let network = &networks[request.function];
    let mut this = Determinizer {
        networks,
        context,
        request,
        findings: Findings::default(),
        flow: Flow::default(),
        states: Vec::new(),
        known: HashMap::new(),
        current: 0,
        size: network.size,
        work: 0,
    };
    this.state(vec![Config::new(network.entry, networks)], None);
    let flow = this.run().ok().map(|()| std::mem::take(&mut this.flow));
    for (step, conflict) in &mut this.findings.conflicts {
        let prefix = flow.as_ref().map(|flow| rivals::shortest_prefix(flow, networks.sets, *step));
        conflict.prefix = prefix.unwrap_or_default();
    }
    Attempt { flow, findings: this.findings }
}

impl Determinizer<'_, '_> {
    /// Breadth first, so that it gets stuck early if it must.
    fn run(&mut self) -> Result<(), Stuck> {
        while let Some((state, step)) = self.states.get(self.current) {
            let (state, step) = (state.clone(), *step);
            self.spend(&state.configs)?;
            self.flow.steps[step] = self.expand(state)?;
            self.current += 1;
        }
        Ok(())
    }

    fn spend(&mut self, configs: &[Config]) -> Result<(), Stuck> {
        self.work += configs.len();
        let delay = |config: &Config| config.pending.chunk_by(|a, b| a.at == b.at).count();
        let is_over = self.work > SPARE_WORK + 16 * self.size
            || self.states.len().max(self.work / CONFIGS_PER_STATE) > self.request.most_states
            || self.states.len() > SPARE_STATES + 4 * self.size
            || configs.iter().any(|config| delay(config) > MOST_DELAY);
        if is_over { Err(Stuck) } else { Ok(()) }
    }

    /// The tokens for which the configuration is in the running, and whether a test comes before them.
    /// One that can end the function competes for the contested tokens too.
    fn first(&self, config: &Config) -> (First, bool) {
        let (mut first, conditional) = self.own_first(config);
        if first.can_end {
            first.tokens.add(&self.request.contested);
        }
        (first, conditional)
    }

    /// Like `first`, but only the tokens that the function itself can take.
    fn own_first(&self, config: &Config) -> (First, bool) {
        config.first_from(config.point, self.networks)
    }

    /// Whether one of the configurations is still inside a scope that another has left.
    fn is_held(&self, left: &Exit, configs: &[Config]) -> bool {
        configs.iter().any(|config| config.is_within(left, self.networks))
    }

    /// Sorts the configurations and forgets the scopes that all have left, so that equal states are found.
    fn normalized(&self, mut configs: Vec<Config>) -> Vec<Config> {
        let left: HashSet<_> = configs.iter().flat_map(|config| &config.left).collect();
        let free: HashSet<_> =
            left.into_iter().filter(|left| !self.is_held(left, &configs)).cloned().collect();
        for config in &mut configs {
            config.left.retain(|left| !free.contains(left));
        }
        // Where a grammar may be ambiguous, the order is that of preference.
        if !self.request.method.uses_recogniser() {
            configs.sort_by_cached_key(Config::without_route);
        }
        configs
    }

    /// The step of the state that these configurations make.
    fn state(&mut self, configs: Vec<Config>, takes: Option<TokenSet>) -> usize {
        let mut configs = self.normalized(configs);
        if let [config] = &mut configs[..] {
            config.route = Route::default();
        }
        let key = State {
            configs: configs.iter().map(Config::without_route).collect(),
            takes: takes.clone(),
        };
        if let Some(&step) = self.known.get(&key) {
            return step;
        }
        let step = self.flow.push(Step::Return);
        self.known.insert(key, step);
        self.states.push((State { configs, takes }, step));
        step
    }

    fn expand(&mut self, State { mut configs, takes }: State) -> Result<Step, Stuck> {
        let ops = settle(&mut configs);
        if !ops.is_empty() {
            let next = self.state(configs, takes);
            return Ok(self.sequence(ops, next));
        }
        let networks = self.networks;
        let mistaken = configs.iter().all(|config| networks[config.point].mistaken);
        if let Some(accepts) = takes.clone() {
            let kind = self.same_token(&configs).map_or(accepts.single(), |(_, kind)| kind);
            return self.advance(configs, takes, take(Take { accepts, kind, mistaken }));
        }
        if configs.len() > 1 {
            let tokens = self.own_first(&configs[0]).0.tokens;
            let must_part =
                self.request.method.uses_recogniser() && !self.can_share(&configs, None);
            if must_part || self.apply_greedy(&tokens, &configs).is_some() {
                return self.switch(&configs);
            }
        }
        if let Some((condition, moved)) = self.past_condition(&configs) {
            return Ok(Step::Do(Op::Require(condition.clone()), self.state(moved, None)));
        }
        if let Some((accepts, kind)) = self.same_token(&configs) {
            return self.advance(configs, None, take(Take { accepts, kind, mistaken }));
        }
        if let Some(call) = self.same_call(&configs) {
            if configs.iter().all(|config| self.can_call(config)) {
                self.findings.shares_ambiguous_call |= !self.has_one_end(&configs);
                return self.advance(configs, None, Op::Call(Call { mistaken, ..call }));
            }
            let configs = self.inline(configs, |_| true)?;
            return Ok(Step::Do(Op::Jump, self.state(configs, None)));
        }
        if let [config] = &configs[..]
            && let PointKind::Return = self.networks[config.point].kind
        {
            return Ok(Step::Return);
        }
        self.switch(&configs)
    }

    fn sequence(&mut self, mut ops: Vec<Op>, next: usize) -> Step {
        let first = ops.remove(0);
        Step::Do(first, ops.into_iter().rfold(next, |next, op| self.flow.push(Step::Do(op, next))))
    }

    fn same_token(&self, configs: &[Config]) -> Option<(TokenSet, Option<TokenId>)> {
        let token = |config: &Config| match &self.networks[config.point].kind {
            PointKind::Take { accepts, kind, .. } => Some((accepts, *kind)),
            _ => None,
        };
        let (accepts, kind) = token(&configs[0])?;
        let is_common = configs.iter().all(|config| token(config) == Some((accepts, kind)));
        is_common.then(|| (accepts.clone(), kind))
    }

    fn same_call(&self, configs: &[Config]) -> Option<Call> {
        let (mut common, mut after) = (None, First::default());
        for config in configs {
            let PointKind::Call { function, operand, next } = self.networks[config.point].kind
            else {
                return None;
            };
            if *common.get_or_insert((function, operand)) != (function, operand) {
                return None;
            }
            after.add(&config.first_from(next, self.networks).0);
        }
        after.tokens.remove(TokenId::END);
        common.map(|(function, operand)| Call {
            function,
            rule: self.networks.rule(function),
            continuation: self.continuation(function, &after),
            level: operand.map_or(0, |operand| operand.level),
            associates_right: operand.is_some_and(|operand| operand.associates_right),
            mistaken: false,
            follow: after.tokens,
            position: Position::Inner,
        })
    }

    /// All configurations take the token or make the call.
    fn advance(
        &mut self,
        mut configs: Vec<Config>,
        takes: Option<TokenSet>,
        op: Op,
    ) -> Result<Step, Stuck> {
        // Two configurations at one place stay together to the end: that is an ambiguity.
        let count = configs.len();
        drop_later_twins(&mut configs);
        // A message should name the place where they part, which `Method::Choose` will find.
        if configs.len() < count
            && (!self.request.method.uses_recogniser() || self.request.lists_conflicts)
        {
            return Err(Stuck);
        }
        if let Some(open) = note_place(&mut configs) {
            return Ok(Step::Do(open, self.state(configs, takes)));
        }
        self.findings.is_factored |= configs.len() > 1;
        let configs = configs.into_iter().map(|config| config.advanced(self.networks));
        Ok(Step::Do(op, self.state(configs.collect::<Vec<_>>(), None)))
    }

    fn inline(
        &mut self,
        configs: Vec<Config>,
        is_chosen: impl Fn(usize) -> bool,
    ) -> Result<Vec<Config>, Stuck> {
        let mut result = Vec::new();
        for (index, config) in configs.iter().enumerate() {
            let point = &self.networks[config.point];
            let (&PointKind::Call { function, .. }, true) = (&point.kind, is_chosen(index)) else {
                result.push(config.clone());
                continue;
            };
            let network = &self.networks[function];
            if self.findings.inlined.insert(function) {
                self.size += network.size;
            }
            let networks = self.networks;
            let config = config.clone().inlined(network.entry, networks);
            let uses = config.frames.iter().filter(|frame| frame.parts(networks).0 == function);
            if uses.count() > MOST_RECURSION || config.frames.len() > MOST_FRAMES {
                return Err(Stuck);
            }
            result.push(config);
        }
        Ok(result)
    }

    fn switch(&mut self, configs: &[Config]) -> Result<Step, Stuck> {
        let outcomes = self.decide(configs)?;
        let mut handled = First::default();
        for outcome in outcomes.iter() {
            handled.add(&outcome.tokens);
        }
        let (mut switch, mut for_others) = (Switch::new(Vec::new(), None), Vec::new());
        let named = outcomes.iter().filter(|outcome| !outcome.tokens.can_end);
        let named =
            named.fold(TokenSet::default(), |all, outcome| all.union(&outcome.tokens.tokens));
        for Outcome { tokens, conditions, mut configs, takes, .. } in outcomes {
            if let [config] = &mut configs[..] {
                // Otherwise this state would differ from the same one reached after a token.
                config.at_mark = false;
            }
            let could_be_default = !configs.is_empty()
                && !takes
                && conditions.is_empty()
                && configs.iter().all(|config| self.first(config).0.is_subset(&handled));
            let label = self.common_label(&configs);
            let target = match configs.is_empty() {
                // The layout finds where to go on after the error.
                true => self.flow.push(Step::Switch(Switch::new(Vec::new(), None))),
                false => self.state(configs, takes.then(|| tokens.tokens.clone())),
            };
            let arm =
                Arm { tokens: None, conditions, target, could_be_default, label, target_op: 0 };
            if !tokens.can_end {
                switch.arms.push(Arm { tokens: Some(tokens.tokens), ..arm });
            } else if arm.conditions.is_empty() {
                switch.default = Some(target);
            } else {
                // An arm for any token comes last, so a token with other arms needs a copy in place.
                let tokens = Some(tokens.tokens.intersection(&named)).filter(|it| !it.is_empty());
                switch.arms.extend(tokens.is_some().then(|| Arm { tokens, ..arm.clone() }));
                for_others.push(arm);
            }
        }
        switch.arms.append(&mut for_others);
        Ok(Step::Switch(switch))
    }

    /// The labelled alternative in which all the configurations stand, if there is one.
    fn common_label(&self, configs: &[Config]) -> Option<(RuleId, usize)> {
        let label = |config: &Config| {
            let point = &self.networks[config.calls().next().unwrap_or(config.point)];
            let rule = self.networks.rule_of(point.scope);
            let holds_it = |it: &Alternative| it.label.is_some() && it.holds(point.span);
            Some((rule, self.networks.grammar[rule].alternatives.iter().position(holds_it)?))
        };
        label(configs.first()?).filter(|&first| configs.iter().all(|it| label(it) == Some(first)))
    }
}

fn take(take: Take) -> Op {
    if take.accepts.single() == Some(TokenId::END) { Op::ExpectEnd } else { Op::Take(take) }
}

/// Of configurations that have the same future, the preferred one wins whatever follows.
fn drop_later_twins(configs: &mut Vec<Config>) {
    let mut kept: Vec<Config> = Vec::new();
    for config in configs.drain(..) {
        if !kept.iter().any(|earlier| earlier.has_met(&config)) {
            kept.push(config);
        }
    }
    *configs = kept;
}
