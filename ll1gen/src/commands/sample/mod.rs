//! Valid sentences of a grammar, as text.
//!
//! Precedence, `%greedy`, guards and conditions rule out some of what the rules derive, so the real parser
//! judges each sentence, and one that it refuses is drawn again.

mod draw;
mod joints;
pub(crate) mod line_ends;
pub(crate) mod rivals;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ll1gen_runtime::{Dynamic, Parser, Recovery};

use crate::analysis::{Contexts, Element, Position, Production, Row, RowId, Sets, is_greedy};
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::lexer::Lexer;
use crate::lexer::sample::{Sampler, Sentence};
use crate::pipeline::Compiled;
use crate::source::Span;
use draw::{Choice, Derivation, Drawer, MAX_TOKENS, Route};

/// How often a sentence is drawn before giving up.
const ATTEMPTS: u64 = 200;

pub(crate) struct Samples<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    start: RuleId,
    parser: Parser<'a, Dynamic>,
    sampler: Sampler<'a>,
    drawer: Drawer<'a>,
    /// The tokens that only the user's own lexer can make.
    external: BTreeSet<TokenId>,
}

/// Sentences that together take every alternative.
#[derive(Default)]
pub(crate) struct Cover {
    pub sentences: Vec<String>,
    /// The alternatives for which no sentence was found that the parser accepts.
    pub missed: BTreeSet<Span>,
}

#[derive(Clone, Copy)]
enum Spelling {
    Shortest,
    Random,
}

impl<'a> Samples<'a> {
    /// `start` is an index into the grammar's start rules.
    pub fn new(compiled: &'a Compiled, start: usize, seed: u64) -> Samples<'a> {
        let Compiled { grammar, sets, lexer, .. } = compiled;
        Samples {
            grammar,
            sets,
            start: grammar.starts[start],
            parser: compiled.parser().start(start).recovery(Recovery::None),
            sampler: Sampler::new(lexer, grammar),
            drawer: Drawer::new(grammar, sets, grammar.starts[start].into(), seed),
            external: Lexer::externals(grammar).collect(),
        }
    }

    /// `None` here and below if no sentence of a reasonable size was found.
    pub fn shortest(&mut self) -> Option<String> {
        self.fewest_tokens()?;
        (0..ATTEMPTS).find_map(|attempt| {
            let derivation = self.drawer.derive(self.start.into(), &Route::default(), attempt / 16);
            self.accepted(&derivation, Spelling::Shortest)
        })
    }

    /// A sentence of at most `size` tokens, or a shortest one if there is none.
    pub fn random(&mut self, size: u64) -> Option<String> {
        let mut spare = size.min(MAX_TOKENS).saturating_sub(self.fewest_tokens()?);
        spare -= self.drawer.rng.below(spare * 3 / 4 + 1);
        let drawn = (0..ATTEMPTS).find_map(|_| {
            let derivation = self.drawer.derive(self.start.into(), &Route::default(), spare);
            // A smaller sentence has fewer chances to break a declaration.
            spare -= spare / 8;
            self.accepted(&derivation, Spelling::Random)
        });
        drawn.or_else(|| self.shortest())
    }

    /// Short sentences that take each alternative, and that also skip each option and loop.
    pub fn cover(&mut self) -> Cover {
        let contexts = Contexts::around(self.sets, &[self.start]);
        let mut cover = Cover::default();
        let mut covered = BTreeSet::new();
        for target in self.targets(&contexts) {
            if covered.contains(&(target.row, target.production)) {
                continue;
            }
            if let Some((sentence, choices)) = self.through(&contexts, target) {
                covered.extend(choices.iter().map(|choice| (choice.row, choice.production)));
                cover.sentences.push(sentence);
            }
        }
        let spans = |is_covered: bool| -> BTreeSet<Span> {
            let written = |at: &Position| at.production < self.sets.bnf[at.row].written().len();
            let targets = self.targets(&contexts).into_iter().filter(written);
            let kept =
                targets.filter(|at| covered.contains(&(at.row, at.production)) == is_covered);
            kept.map(|at| self.sets.bnf.production(at).span).collect()
        };
        cover.missed = &spans(false) - &spans(true);
        cover
    }

    /// The productions that a correct sentence can take. Those in long sentences come first, as
    /// they take many others on their way.
    fn targets(&self, contexts: &Contexts) -> Vec<Position> {
        let mut targets = Vec::new();
        for row in self.sets.bnf.row_ids().filter(|&row| self.sets.bnf[row].condition().is_none()) {
            let productions = self.sets.bnf[row].productions.iter().enumerate();
            for (production, body) in productions.filter(|(_, body)| !body.is_dead) {
                let costs = contexts.cost(row).zip(self.sets.shortest.production(body));
                let length = costs.map(|(around, own)| around.saturating_add(own));
                let target = Position { row, production, index: body.elements.len() };
                targets.extend(length.filter(|&l| l < MAX_TOKENS).map(|l| (Reverse(l), target)));
            }
        }
        targets.sort();
        targets.into_iter().map(|(_, target)| target).collect()
    }

    /// The first attempt is a shortest sentence; later ones stray further and further from it.
    fn through(&mut self, contexts: &Contexts, target: Position) -> Option<(String, Vec<Choice>)> {
        (0..ATTEMPTS).find_map(|attempt| {
            let detours = self.drawer.rng.below(attempt / 8 + 1);
            let mut steps = self.drawer.route(contexts, target.row, detours);
            steps.push(target);
            let route = Route { steps, fork: None };
            let derivation = self.drawer.derive(self.start.into(), &route, attempt / 4);
            let is_followed = derivation.choices.iter().all(|&it| self.is_taken(&derivation, it));
            let sentence =
                self.accepted(&derivation, Spelling::Shortest).filter(|_| is_followed)?;
            Some((sentence, derivation.choices))
        })
    }

    /// Whether the parser takes the alternative that was drawn. Precedence, `%greedy` or a guard
    /// may make it take another.
    fn is_taken(
        &self,
        derivation: &Derivation,
        Choice { row, production, offset }: Choice,
    ) -> bool {
        let upcoming = &derivation.words[offset..];
        let upcoming: &Vec<_> = &upcoming.iter().map(|word| word.token).collect();
        let Row { rule, productions, .. } = &self.sets.bnf[row];
        let is_grabbed = |&next: &TokenId| {
            let is_open = |body: &Production| {
                body.guard.is_none() && self.sets.first_of_elements(&body.elements).0.contains(next)
            };
            is_greedy(self.grammar, *rule, next) && productions.iter().any(is_open)
        };
        self.sets.guards_allow(row, production, upcoming)
            && !(productions[production].elements.is_empty()
                && upcoming.first().is_some_and(is_grabbed))
    }

    fn fewest_tokens(&self) -> Option<u64> {
        let start = Element::Row(RowId::from(self.start));
        self.sets.shortest.cost(start).filter(|&cost| cost < MAX_TOKENS)
    }

    /// The text of a derivation, if it parses without error.
    fn accepted(&mut self, derivation: &Derivation, spelling: Spelling) -> Option<String> {
        let words = (!derivation.fails_condition).then_some(&derivation.words)?;
        let sentence = self.sampler.write(words, |speller, token| match spelling {
            Spelling::Shortest => speller.shortest(token).to_owned(),
            Spelling::Random => {
                speller.random(token, &mut |n| self.drawer.rng.below(n as u64) as usize)
            }
        });
        let Sentence { text, spans } = self.sampler.respaced(words, sentence);
        // Only the user's own lexer could make some tokens, so there the tokens are judged.
        let is_valid = match words.iter().any(|word| self.external.contains(&word.token)) {
            true => {
                let tokens = words.iter().map(|word| word.token.0).zip(spans);
                self.parser.parse_tokens(&text, tokens).errors().is_empty()
            }
            false => self.parser.validate(&text).is_empty(),
        };
        match spelling {
            // The shortest text of a token may be that of a rival in the same context.
            Spelling::Shortest if !is_valid && self.grammar.lexing.is_contextual => {
                self.accepted(derivation, Spelling::Random)
            }
            _ => is_valid.then_some(text),
        }
    }
}
