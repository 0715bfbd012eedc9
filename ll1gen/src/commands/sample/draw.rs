//! Random derivations of a chosen size.

use crate::analysis::{Contexts, Element, Position, Production, RowId, Sets, graph, settings};
use crate::grammar::{Grammar, TokenId};
use crate::lexer::sample::Word;

/// Costs from here on mean an error production, or a sentence too long to be of use.
pub(super) const MAX_TOKENS: u64 = 1_000_000;

/// SplitMix64. It is part of the output: a seed gives the same samples on every platform.
pub(super) struct Rng(pub u64);

impl Rng {
    /// `bound` is not zero.
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ (mixed >> 31)) % bound
    }

    /// One of `choices`, each as often as its weight says.
    fn weighted<T: Copy>(&mut self, choices: &[(T, u64)]) -> Option<T> {
        let total = choices.iter().map(|(_, weight)| weight).sum::<u64>();
        let mut ticket = (total > 0).then(|| self.below(total))?;
        let is_drawn = |&&(_, weight): &&(T, u64)| match ticket.checked_sub(weight) {
            Some(rest) => {
                ticket = rest;
                false
            }
            None => true,
        };
        choices.iter().find(is_drawn).map(|&(choice, _)| choice)
    }
}

/// A sentence, and how it was derived.
#[derive(Default)]
pub(super) struct Derivation<'g> {
    pub words: Vec<Word<'g>>,
    /// No gaps and texts were found with which its conditions hold.
    pub fails_condition: bool,
    pub choices: Vec<Choice>,
    /// The words in which the route ends.
    pub on_route: Vec<usize>,
}

/// A path from the start rule down to some element, which a derivation is made to take. The last
/// position need not hold an element.
#[derive(Default)]
pub(super) struct Route {
    pub steps: Vec<Position>,
    /// Where the route splits, in order to reach two neighbouring tokens: the index of a step, and
    /// a later element of its production. The steps first lead down to a token; those that remain
    /// then lead down through the later element.
    pub fork: Option<(usize, usize)>,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub row: RowId,
    pub production: usize,
    /// How many tokens come before it.
    pub offset: usize,
}

/// Something that is still to be derived.
#[derive(Clone, Copy)]
struct Task {
    element: Element,
    /// How many tokens it may have beyond its fewest.
    spare: u64,
    /// Whether the route goes through it.
    is_on_route: bool,
    /// The depth of the production that holds it, and whether its rule is `%tight`.
    holder: (usize, bool),
}

pub(super) struct Drawer<'a> {
    pub rng: Rng,
    grammar: &'a Grammar,
    pub sets: &'a Sets,
    /// For each row, whether it is worth spending many tokens on.
    can_grow: Vec<bool>,
}

impl<'a> Drawer<'a> {
    /// The tokens beyond the fewest are spent on recursive rules, and on plain lists only if the
    /// grammar has none.
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, start: RowId, seed: u64) -> Drawer<'a> {
        let bnf = &sets.bnf;
        let is_correct = |at| !bnf.production(at).is_mistake;
        let nests = reach_cycle(&bnf.edges(|at| is_correct(at) && !bnf.is_repeat(at)));
        let can_grow = if nests[start.0] { nests } else { reach_cycle(&bnf.edges(is_correct)) };
        Drawer { rng: Rng(seed), grammar, sets, can_grow }
    }

    /// Derives `start` with at most `spare` tokens more than it needs.
    pub fn derive(&mut self, start: RowId, route: &Route, spare: u64) -> Derivation<'a> {
        let mut derivation = Derivation::default();
        let mut steps = route.steps.iter().enumerate();
        let mut tasks = vec![Task {
            element: Element::Row(start),
            spare,
            is_on_route: true,
            holder: (0, false),
        }];
        // The outermost production since the last token is the one that holds it and the next.
        let mut gap = (0, false);
        // What one task leaves unused goes to the next.
        let mut unused = 0;
        while let Some(task) = tasks.pop() {
            gap = gap.min(task.holder);
            let row = match task.element {
                Element::Row(row) => row,
                Element::Token(TokenId::END) => continue,
                Element::Token(token) => {
                    derivation.on_route.extend(task.is_on_route.then_some(derivation.words.len()));
                    derivation.words.push(Word::new(token, gap.1));
                    gap = (usize::MAX, false);
                    continue;
                }
            };
            let spare = task.spare + std::mem::take(&mut unused);
            let (count, step) = task.is_on_route.then(|| steps.next()).flatten().unzip();
            let fork = route.fork.filter(|fork| Some(fork.0) == count).map(|fork| fork.1);
            if step.is_none() && spare == 0 && self.is_empty_rule(row) {
                continue;
            }
            let production = step.map_or_else(|| self.choose(row, spare), |at| at.production);
            let body = &self.sets.bnf[row].productions[production];
            derivation.choices.push(Choice { row, production, offset: derivation.words.len() });
            unused = spare.saturating_sub(self.excess(row, body).unwrap_or(0));
            let shares = self.share(&body.elements, &mut unused);
            let holder = (task.holder.0 + 1, self.grammar[self.sets.bnf[row].rule].is_tight);
            tasks.extend(shares.into_iter().enumerate().rev().map(|(index, spare)| Task {
                element: body.elements[index],
                spare,
                is_on_route: step.is_some_and(|at| at.index == index) || fork == Some(index),
                holder,
            }));
        }
        self.meet_conditions(&mut derivation);
        derivation
    }

    fn meet_conditions(&self, derivation: &mut Derivation<'a>) {
        let (Derivation { words, choices, .. }, bnf) = (&mut *derivation, &self.sets.bnf);
        let conditions =
            choices.iter().filter_map(|it| Some((it.offset, bnf[it.row].condition()?)));
        let tokens = Vec::from_iter(words.iter().map(|word| word.token));
        match settings(&tokens, &Vec::from_iter(conditions)) {
            Some(all) => words.iter_mut().zip(all).for_each(|(word, it)| *word = word.set(it)),
            None => derivation.fails_condition = true,
        }
    }

    /// A way down to `row` that differs from the shortest in up to `detours` of its last steps.
    pub fn route(&mut self, contexts: &Contexts, mut row: RowId, detours: u64) -> Vec<Position> {
        let bnf = &self.sets.bnf;
        let is_usable = |at: &&Position| {
            let costs =
                [contexts.cost(at.row), self.sets.shortest.production(bnf.production(**at))];
            costs.iter().all(|cost| cost.is_some_and(|cost| cost < MAX_TOKENS))
        };
        let mut route = Vec::new();
        for _ in 0..detours {
            let uses: Vec<_> = bnf[row].uses.iter().filter(is_usable).map(|&at| (at, 1)).collect();
            let Some(at) = self.rng.weighted(&uses) else { break };
            route.push(at);
            row = at.row;
        }
        route.extend(contexts.path(row));
        route.reverse();
        route
    }

    /// A row that can be empty only through other rows is not followed into them, since an empty
    /// derivation can be exponentially large.
    fn is_empty_rule(&self, row: RowId) -> bool {
        let shortest =
            self.sets.shortest.choice(row).map(|best| &self.sets.bnf[row].productions[best]);
        self.sets.nullable(row)
            && self.sets.refined.as_ref().is_none_or(|it| it.outlook(row).is_none())
            && shortest.is_some_and(|body| body.elements.len() > 1)
    }

    /// How many tokens a production needs beyond the fewest that its row does.
    fn excess(&self, row: RowId, body: &Production) -> Option<u64> {
        Some(self.sets.shortest.production(body)? - self.sets.shortest.cost(Element::Row(row))?)
    }

    /// The more tokens are spare, the more a production that can use them is favoured.
    fn choose(&mut self, row: RowId, spare: u64) -> usize {
        let is_alive = |production: usize| !self.sets.bnf[row].productions[production].is_dead;
        let weight = |body: &Production| match self.excess(row, body) {
            _ if body.is_dead && self.sets.shortest.choice(row).is_some_and(is_alive) => 0,
            Some(excess) if excess <= spare => {
                let grows = body.elements.iter().any(|element| self.grows(*element));
                1 + if grows { spare } else { excess.min(1) }
            }
            _ => 0,
        };
        let weights: Vec<_> =
            self.sets.bnf[row].productions.iter().map(weight).enumerate().collect();
        self.rng.weighted(&weights).expect("the shortest production always fits")
    }

    fn grows(&self, element: Element) -> bool {
        element.row().is_some_and(|row| self.can_grow[row.0])
    }

    /// Deals out `spare` in a few uneven lots, so that both wide and deep trees come about. Rules
    /// get more than groups; otherwise the outermost loops of an expression would take it all.
    fn share(&mut self, elements: &[Element], spare: &mut u64) -> Vec<u64> {
        let weight = |&element: &Element| match self.sets.bnf.symbol(element) {
            _ if element.row().is_none() => 0,
            _ if !self.grows(element) => 1,
            Some(_) => 6,
            None => 3,
        };
        let weights: Vec<_> = elements.iter().map(weight).enumerate().collect();
        let mut shares = vec![0; elements.len()];
        while let Some(index) = self.rng.weighted(&weights).filter(|_| *spare > 0) {
            let lot = (1 + self.rng.below(2 * *spare)).min(*spare);
            shares[index] += lot;
            *spare -= lot;
        }
        shares
    }
}

/// For each node, whether a path from it can go on for ever.
fn reach_cycle(edges: &[Vec<usize>]) -> Vec<bool> {
    let components = graph::Components::new(edges);
    let mut reaches = vec![false; edges.len()];
    for (component, members) in components.members.iter().enumerate() {
        let mut targets = members.iter().flat_map(|&node| &edges[node]);
        let found = targets.any(|&node| reaches[node] || components.of[node] == component);
        members.iter().for_each(|&node| reaches[node] = found);
    }
    reaches
}
