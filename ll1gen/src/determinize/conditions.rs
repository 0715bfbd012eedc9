//! What conditions tell about a set of configurations.
//!
//! In `{ @same_line "(" e ")" } end` with `end = ";" | @new_line`, a `(` leaves two configurations.
//! Their [outlooks](Outlook) show that each needs another situation, so the case is split by
//! `@same_line`, and each part keeps one. Neither has to move, or to inline a rule, for that.

use super::Determinizer;
use super::case::Case;
use super::config::Config;
use crate::analysis::{Outlook, Situations, Terminals};
use crate::flow;
use crate::grammar::{Condition, Sought, TokenId, TokenSet};
use crate::network::{First, PointKind};

/// In a set of tokens, this one stands for any other, as no rule or condition can name it.
const OTHER: TokenId = TokenId::INVALID;

impl<'n> Determinizer<'_, 'n> {
    /// `None` in a grammar without conditions.
    pub(super) fn situations(&self) -> Option<&'n Situations> {
        self.networks.sets.refined.as_ref().map(|refined| &refined.situations)
    }

    /// `None` if no condition has a say before the configuration's next token.
    pub(super) fn outlook(&self, config: &Config) -> Option<Outlook> {
        let (networks, situations) = (self.networks, self.situations()?);
        let mut points = config.next_points(config.point, networks);
        points
            .any(|point| networks[point].outlook.is_some())
            .then(|| config.outlook_from(config.point, networks, situations))
    }

    /// The situations that the input may be in.
    fn possible(&self, situations: &Situations, case: &Case) -> Vec<usize> {
        let configs = self.states[self.current].0.configs.iter().chain(&case.configs);
        let lasts =
            configs.fold(u64::MAX, |lasts, config| lasts & self.networks[config.point].lasts);
        let agrees = |&index: &usize| {
            case.assumed.iter().all(|(tested, held)| match tested {
                flow::Condition::Holds(fact) => situations.answer(index, fact) != Some(!held),
                _ => true,
            })
        };
        situations.between(lasts, &with_other(&case.tokens)).filter(agrees).collect()
    }

    /// Like `own_first`, less the tokens that conditions rule out in this case.
    pub(super) fn own_first_in(&self, case: &Case, config: &Config) -> (First, bool) {
        let (mut first, conditional) = self.own_first(config);
        if let Some((situations, outlook)) = self.situations().zip(self.outlook(config)) {
            let possible = situations.only_in(self.possible(situations, case), &first.tokens);
            first.tokens = outlook.takes.intersection(&possible).tokens();
        }
        (first, conditional)
    }

    /// The terminals of the case that its configurations take, and before which `enders` can end.
    pub(super) fn contested_terminals(&self, case: &Case, enders: &[Config]) -> Terminals {
        let Some(situations) = self.situations() else { return Terminals::default() };
        let outlook = |configs: &[Config]| {
            configs.iter().fold(Outlook::default(), |mut all, config| {
                all.add(&config.outlook_from(config.point, self.networks, situations));
                all
            })
        };
        let possible = situations.only_in(self.possible(situations, case), &case.tokens.tokens);
        possible.intersection(&outlook(&case.configs).takes).intersection(&outlook(enders).ends)
    }

    /// Drops the configurations that conditions rule out. If that depends on the token or on the
    /// situation, it gives finer cases instead.
    pub(super) fn refine(&self, case: &mut Case) -> Option<Vec<Case>> {
        let situations =
            self.situations().filter(|_| case.configs.len() > 1 && !case.is_chosen())?;
        let outlooks = Vec::from_iter(case.configs.iter().map(|config| self.outlook(config)));
        let follow = self.doubtful_follow(case);
        // Two questions for each outlook, and perhaps one for the callers.
        let sets = outlooks.iter().flatten().flat_map(|outlook| [&outlook.takes, &outlook.ends]);
        let sets = Some(Vec::from_iter(sets.chain(follow))).filter(|sets| !sets.is_empty())?;

        let (tokens, mut answers) = (with_other(&case.tokens), Vec::new());
        for index in self.possible(situations, case) {
            let here = tokens.intersection(&situations.all[index].tokens);
            let mut parts = sets.iter().map(|set| here.intersection(&set[index]));
            if let Some(mut part) = parts.find(|part| !part.is_empty() && *part != here) {
                let can_end = part.contains(OTHER);
                part.remove(OTHER);
                return case.is_among(&First { tokens: part, can_end }).err();
            }
            answers
                .push((index, Vec::from_iter(sets.iter().map(|set| set[index].intersects(&here)))));
        }
        let (index, first) = answers.first()?;
        let differences = |other: usize| {
            let differs = move |fact: &&Condition| {
                situations.answer(*index, fact) != situations.answer(other, fact)
            };
            situations.facts.iter().filter(differs)
        };
        let others = answers.iter().filter(|(_, answers)| answers != first);
        if let Some((other, answers)) = others.min_by_key(|(other, _)| differences(*other).count())
            && let Some(fact) = differences(*other).next()
        {
            // The test is for the side on which the earlier configuration does more.
            let holds = situations.answer(if first > answers { *index } else { *other }, fact)?;
            case.narrowed = true;
            return Some(case.split_by(literal(fact, holds)));
        }
        // Situations that no fact tells apart differ only in what came last, so all their answers count.
        let mut all = first.clone();
        for (_, answers) in &answers {
            all.iter_mut().zip(answers).for_each(|(all, own)| *all |= own);
        }
        case.is_uncontested |= follow.is_some() && all.last() == Some(&false);
        let mut pairs = all.chunks(2);
        let survives = |outlook: &Option<_>| outlook.is_none() || pairs.next() != Some(&[false; 2]);
        let (count, mut survivors) =
            (outlooks.len(), Vec::from_iter(outlooks.iter().map(survives)));
        // Where all are ruled out, the last will find the error by itself.
        survivors[count - 1] |= !survivors.contains(&true);
        let mut survivors = survivors.into_iter();
        case.configs.retain(|_| survivors.next() == Some(true));
        case.moved |= case.configs.len() < count;
        case.narrowed |= case.configs.len() < count || case.is_uncontested;
        None
    }

    /// What can follow the function, if the case has to ask that and the situation has a say.
    fn doubtful_follow(&self, case: &Case) -> Option<&'n Terminals> {
        let (networks, function, tokens) =
            (self.networks, self.request.function, &case.tokens.tokens);
        let follow = networks.uses.refined_follow(function);
        let is_contested = !case.ends_are_settled
            && !case.is_uncontested
            && !case.tokens.can_end
            && tokens.intersects(&self.request.contested)
            && !tokens.intersects(&networks[function].shared_operators);
        let is_doubtful = || !follow.is_uniform() || follow[0] != *networks.uses.follow(function);
        let has_ender = || case.configs.iter().any(|config| self.own_first(config).0.can_end);
        (is_contested && is_doubtful() && has_ender()).then_some(follow)
    }

    /// Whether the condition holds; or finer cases, if this one does not tell.
    pub(super) fn holds(&self, condition: &Condition, case: &Case) -> Result<bool, Vec<Case>> {
        condition.evaluate(&mut |fact, wanted| {
            if let Condition::At(0, Sought { tokens, text }) = fact {
                let is_among = case.is_among(&tokens.clone().into())?;
                if !is_among || text.is_none() {
                    return Ok(is_among);
                }
            }
            self.known(fact, case).ok_or_else(|| case.split_by(literal(fact, wanted)))
        })
    }

    /// Whether a fact holds, if that follows from those that have been tested.
    fn known(&self, fact: &Condition, case: &Case) -> Option<bool> {
        if let Some(situations) = self.situations().filter(|it| it.facts.contains(fact)) {
            let mut answers =
                self.possible(situations, case).into_iter().map(|it| situations.answer(it, fact));
            let first = answers.next().unwrap_or(Some(false));
            return first.filter(|_| answers.all(|other| other == first));
        }
        case.assumed.iter().find_map(|(tested, held)| match tested {
            flow::Condition::Holds(Condition::Not(tested)) => implied(tested, !held, fact),
            flow::Condition::Holds(tested) => implied(tested, *held, fact),
            _ => None,
        })
    }

    /// Moves the only configuration of a case past a condition that is known to hold there.
    pub(super) fn pass_known_condition(&self, case: &mut Case) {
        let [config] = &case.configs[..] else { return };
        if let PointKind::Test { condition, then, otherwise: None } =
            &self.networks[config.point].kind
            && self.situations().is_some()
            && matches!(self.holds(condition, case), Ok(true))
        {
            case.configs = vec![config.clone().moved_to(*then, self.networks)];
            case.narrowed = true;
        }
    }

    /// If all configurations need the same condition, that and the configurations once it holds.
    pub(super) fn past_condition(
        &self,
        configs: &[Config],
    ) -> Option<(&'n Condition, Vec<Config>)> {
        let (networks, mut common) = (self.networks, None);
        let moved = |config: &Config| match &networks[config.point].kind {
            PointKind::Test { condition, then, otherwise: None }
                if *common.get_or_insert(condition) == condition =>
            {
                Some(config.clone().moved_to(*then, networks))
            }
            _ => None,
        };
        let moved = configs.iter().map(moved).collect::<Option<_>>()?;
        Some((common?, moved))
    }
}

fn with_other(First { tokens, can_end }: &First) -> TokenSet {
    tokens.union(&can_end.then_some(OTHER).into_iter().collect())
}

/// The test that a fact has this value.
fn literal(fact: &Condition, value: bool) -> flow::Condition {
    flow::Condition::Holds(if value { fact.clone() } else { fact.clone().negated() })
}

/// What it says of `fact` that `tested` has this value.
fn implied(tested: &Condition, value: bool, fact: &Condition) -> Option<bool> {
    let (Condition::At(at, tested), Condition::At(offset, sought)) = (tested, fact) else {
        return (tested == fact).then_some(value);
    };
    let covers = |wide: &Sought, narrow: &Sought| {
        wide == narrow || wide.text.is_none() && narrow.tokens.is_subset(&wide.tokens)
    };
    let is_apart = !tested.tokens.intersects(&sought.tokens)
        || tested.text.is_some() && sought.text.is_some() && tested.text != sought.text;
    match value {
        _ if at != offset => None,
        true if covers(sought, tested) => Some(true),
        true => is_apart.then_some(false),
        false => covers(tested, sought).then_some(false),
    }
}
