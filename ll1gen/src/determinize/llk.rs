//! Whether the next few tokens tell the sides of a choice apart, wherever its function is called
//! from. That is the strong LL(k) condition, for one choice and with the least k that serves.
//!
//! The proof ignores precedence, `%greedy` and the guards `&( … )` of the grammar. Those can only rule
//! readings out, so what it proves without them holds with them too.

use std::collections::{BTreeSet, HashSet};

use super::config::Config;
use crate::flow::FunctionId;
use crate::grammar::{TokenId, TokenSet};
use crate::network::{Networks, PointId, PointKind};

/// The sequences of tokens after the current one that only one side can read.
pub(super) type Sequences = Vec<Vec<TokenSet>>;

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// How many tokens may be looked at, the current one included.
    pub reach: usize,
    pub sequences: usize,
    /// In points visited.
    pub work: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Reading {
    point: PointId,
    /// Where the callers go on, innermost last. Beyond them, any use of the function may follow.
    returns: Vec<PointId>,
}

type Side = BTreeSet<Reading>;

pub(super) struct Prover<'n> {
    pub networks: &'n Networks<'n>,
    /// `work` goes down as it is done.
    pub bounds: Bounds,
}

impl Prover<'_> {
    /// Splits `tokens` into classes. Each has the sequences of every side, or `None` if a few tokens do
    /// not decide. An empty sequence says that the current token is enough.
    pub fn verdicts(
        &mut self,
        sides: &[Vec<Config>],
        tokens: &TokenSet,
    ) -> Vec<(TokenSet, Option<Vec<Sequences>>)> {
        let networks = self.networks;
        let reading = |config: &Config| Reading {
            point: config.point,
            returns: config.frames.iter().map(|frame| frame.parts(networks).2).collect(),
        };
        let sides: Vec<Side> =
            sides.iter().map(|side| side.iter().map(reading).collect()).collect();
        let mut verdicts: Vec<(TokenSet, _)> = Vec::new();
        let mut undecided = tokens.clone();
        for (class, after) in self.moves(&sides, tokens, true).unwrap_or_default() {
            let mut found = vec![Sequences::new(); sides.len()];
            if self.explore(&after, &mut Vec::new(), &mut found).is_some() {
                undecided = undecided.difference(&class);
                let found = Some(found.into_iter().map(joined).collect());
                match verdicts.iter_mut().find(|(_, known)| *known == found) {
                    Some((alike, _)) => _ = alike.add(&class),
                    None => verdicts.push((class, found)),
                }
            }
        }
        verdicts.extend((!undecided.is_empty()).then_some((undecided, None)));
        verdicts
    }

    /// The sides have read the current token, and then `read`.
    fn explore(
        &mut self,
        sides: &[Side],
        read: &mut Vec<TokenSet>,
        found: &mut [Sequences],
    ) -> Option<()> {
        let alive: Vec<_> = (0..sides.len()).filter(|&side| !sides[side].is_empty()).collect();
        if let [only] = alive[..] {
            found[only].push(read.clone());
            return Some(());
        }
        let readings: HashSet<_> = sides.iter().flatten().collect();
        let have_met = readings.len() < sides.iter().map(Side::len).sum();
        if have_met || read.len() + 2 > self.bounds.reach {
            return None;
        }
        let firsts: Vec<_> = sides.iter().map(|side| self.next_tokens(side)).collect();
        let (mut seen, mut shared) = (TokenSet::default(), TokenSet::default());
        for first in &firsts {
            shared.add(&seen.intersection(first));
            seen.add(first);
        }
        // `%greedy` may take such a token from the very side that would be left.
        if shared.contains(TokenId::END) || shared.intersects(&self.networks.greedy_tokens) {
            return None;
        }
        for (first, sequences) in firsts.iter().zip(&mut *found) {
            let own = first.difference(&shared);
            sequences.extend((!own.is_empty()).then(|| [&read[..], &[own]].concat()));
        }
        let is_last = read.len() + 2 == self.bounds.reach;
        if is_last && !shared.is_empty() || found.iter().any(|it| it.len() > self.bounds.sequences)
        {
            return None;
        }
        for (class, after) in self.moves(sides, &shared, false)? {
            read.push(class);
            self.explore(&after, read, found)?;
            read.pop();
        }
        Some(())
    }

    fn next_tokens(&self, side: &Side) -> TokenSet {
        let mut tokens = TokenSet::default();
        side.iter().for_each(|reading| self.for_each_first(reading, |first| _ = tokens.add(first)));
        tokens
    }

    fn for_each_first(&self, reading: &Reading, mut visit: impl FnMut(&TokenSet)) {
        let networks = self.networks;
        for &point in std::iter::once(&reading.point).chain(reading.returns.iter().rev()) {
            visit(&networks[point].first.tokens);
            if !networks[point].first.can_end {
                return;
            }
        }
        let outermost = networks[*reading.returns.first().unwrap_or(&reading.point)].owner;
        visit(networks.sets.follow(networks.rule(outermost)));
    }

    /// The classes of `tokens` that some side takes, each with the sides after it.
    fn moves(
        &mut self,
        sides: &[Side],
        tokens: &TokenSet,
        is_current: bool,
    ) -> Option<Vec<(TokenSet, Vec<Side>)>> {
        let mut classes = vec![(tokens.clone(), vec![Side::new(); sides.len()])];
        for (index, side) in sides.iter().enumerate().filter(|_| !tokens.is_empty()) {
            for (accepts, after) in self.takers(side, tokens, is_current)? {
                self.bounds.work = self.bounds.work.checked_sub(classes.len())?;
                for class in 0..classes.len() {
                    if !classes[class].0.intersects(&accepts) {
                        continue;
                    } else if !classes[class].0.is_subset(&accepts) {
                        classes.push((
                            classes[class].0.difference(&accepts),
                            classes[class].1.clone(),
                        ));
                        classes[class].0 = classes[class].0.intersection(&accepts);
                    }
                    classes[class].1[index].insert(after.clone());
                }
            }
        }
        classes.retain(|(_, sides)| sides.iter().any(|side| !side.is_empty()));
        Some(classes)
    }

    /// Each place where the side can take one of `tokens`: what it accepts, and the reading after that.
    fn takers(
        &mut self,
        side: &Side,
        tokens: &TokenSet,
        is_current: bool,
    ) -> Option<Vec<(TokenSet, Reading)>> {
        let networks = self.networks;
        // The flag says that the reading has just left an operand. That operand would have taken an
        // operator itself if the level allowed it, so the caller's operators are no rivals.
        let mut pending: Vec<_> = side.iter().map(|reading| (reading.clone(), false)).collect();
        let (mut seen, mut takers) = (HashSet::new(), Vec::new());
        while let Some((mut reading, left_operand)) = pending.pop() {
            self.bounds.work = self.bounds.work.checked_sub(1)?;
            let mut is_alive = false;
            self.for_each_first(&reading, |first| is_alive |= first.intersects(tokens));
            if !is_alive || !seen.insert((reading.clone(), left_operand)) {
                continue;
            }
            let here = &networks[reading.point];
            let at = |point| Reading { point, returns: reading.returns.clone() };
            match &here.kind {
                PointKind::Take { accepts, next, .. } => takers.push((accepts.clone(), at(*next))),
                PointKind::Call { function, next, .. } => {
                    let mut inside = at(networks[*function].entry);
                    inside.returns.push(*next);
                    pending.push((inside, left_operand));
                }
                PointKind::Only { level: Some(_), .. }
                    if left_operand && is_current && !self.may_be_callers(here.owner, tokens) => {}
                PointKind::Return if reading.returns.is_empty() => {
                    let sites = networks.uses.sites(here.owner).iter();
                    pending.extend(sites.map(|site| (at(site.next), site.is_operand)));
                    if networks.grammar.starts.iter().any(|&start| here.owner == start.into()) {
                        takers.push((TokenSet::of(TokenId::END), reading));
                    }
                }
                PointKind::Return => {
                    reading.point = reading.returns.pop()?;
                    pending.push((reading, left_operand));
                }
                _ => pending.extend(
                    networks
                        .sources(reading.point)
                        .into_iter()
                        .map(|next| (at(next), left_operand)),
                ),
            }
        }
        Some(takers)
    }

    /// Whether an operand may leave one of `tokens` to a looser operator that begins like one that
    /// it could take.
    fn may_be_callers(&self, function: FunctionId, tokens: &TokenSet) -> bool {
        self.networks[function].shared_operators.intersects(tokens)
    }
}

/// Makes one of the sequences that differ in only one place.
fn joined(sequences: Sequences) -> Sequences {
    let mut all = Sequences::new();
    for sequence in sequences {
        let difference = |known: &Vec<TokenSet>| {
            let mut places = (0..known.len()).filter(|&at| Some(&known[at]) != sequence.get(at));
            places.next().filter(|_| known.len() == sequence.len() && places.next().is_none())
        };
        match all.iter_mut().find_map(|known| Some((difference(known)?, known))) {
            Some((at, known)) => _ = known[at].add(&sequence[at]),
            None => all.push(sequence),
        }
    }
    all
}
