//! Warns where the lexer's longest match takes text that the grammar needs as other tokens, as when
//! `>>` takes the two closers of `a<b<c>>`.
//!
//! Each warning rests on a sentence whose tokens the parser accepts, and whose text it refuses.
//! Most such sentences are no surprise, like `a--b` for a difference, so only some kinds are tried.

mod wording;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ll1gen_runtime::for_generator::goes_on_as_word;
use ll1gen_runtime::{Dynamic, Parser, Recovery};

use super::draw::{Drawer, Route};
use super::joints::Joints;
use crate::analysis::{Contexts, Element, RowId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenId, TokenKind};
use crate::lexer::Lexer;
use crate::lexer::sample::{Sampler, Sentence, Word};
use crate::pipeline::Compiled;

/// How many sentences are tried for one token or pair of tokens, and how many in all.
const TRIALS: (usize, usize) = (12, 2000);
/// A longer example would help no one.
const MAX_WORDS: usize = 60;
const MAX_WARNINGS: usize = 10;

/// A sentence that is lexed otherwise than it was written.
struct Misreading<'g> {
    words: Vec<Word<'g>>,
    sentence: Sentence,
    /// The index of the first token of the sentence that the lexer does not give back.
    victim: usize,
    /// The token that the lexer gives in its place.
    taker: TokenId,
    taken: Range<usize>,
    /// The parser could take that token there, so the context would not help.
    fits: bool,
}

struct Trials<'a> {
    grammar: &'a Grammar,
    parser: Parser<'a, Dynamic>,
    sampler: Sampler<'a>,
    drawer: Drawer<'a>,
    joints: Joints<'a>,
    trials_left: usize,
}

/// A grammar with modes, or with ANTLR's tokens, has said how it wants them told apart.
pub(crate) fn warnings(compiled: &Compiled) -> Vec<Diagnostic> {
    let Compiled { grammar, sets, lexer, .. } = compiled;
    if grammar.lexing.is_lenient || !grammar.lexing.modes.is_empty() {
        return Vec::new();
    }
    let mut trials = Trials {
        grammar,
        parser: compiled.parser().recovery(Recovery::None),
        sampler: Sampler::new(lexer, grammar),
        drawer: Drawer::new(grammar, sets, grammar.starts[0].into(), 0),
        joints: Joints::new(sets, Contexts::around(sets, &grammar.starts)),
        trials_left: TRIALS.1,
    };
    let external: BTreeSet<_> = Lexer::externals(grammar).collect();
    let is_lexed = |token: &TokenId| {
        !trials.joints.places(*token).is_empty()
            && !external.contains(token)
            && !matches!(grammar[*token].kind, TokenKind::End | TokenKind::Layout)
    };
    let tokens: Vec<_> = grammar.token_ids().filter(is_lexed).collect();
    let mut warnings = trials.swallowed_blanks(&tokens);
    let mut blamed = BTreeSet::new();
    for found in [trials.ties(&tokens), trials.overruns(&tokens)].into_iter().flatten() {
        if blamed.insert(found.taker) {
            warnings.push(wording::misreading(grammar, &found));
        }
    }
    warnings.truncate(MAX_WARNINGS);
    warnings
}

impl<'a> Trials<'a> {
    /// Trivia that takes a line break, or other white space, if a blank stands beside it.
    fn swallowed_blanks(&self, tokens: &[TokenId]) -> Vec<Diagnostic> {
        let (grammar, speller) = (self.grammar, self.sampler.first_mode());
        let is_loose = |token: &TokenId| {
            let mut places = self.joints.places(*token).iter();
            places.any(|at| !grammar[self.drawer.sets.bnf[at.row].rule].is_tight)
        };
        let newline = grammar.lexing.newline.as_ref().map(|newline| newline.token);
        let needed: BTreeSet<_> = tokens.iter().copied().filter(is_loose).chain(newline).collect();
        let warning = |token: TokenId| {
            let text = Some(speller.shortest(token)).filter(|text| text.trim().is_empty())?;
            [format!(" {text}"), format!("{text} "), text.repeat(2)].into_iter().find_map(
                |padded| {
                    let taker = speller.winner(&padded)?;
                    (taker > grammar.first_trivia() && taker != token)
                        .then(|| wording::swallowed_blank(grammar, token, taker, &padded))
                },
            )
        };
        needed.into_iter().filter_map(warning).collect()
    }

    /// Named tokens whose most ordinary text goes to another.
    fn ties(&mut self, tokens: &[TokenId]) -> Vec<Misreading<'a>> {
        let texts = self.sampler.first_mode().typical_texts();
        let mut found = Vec::new();
        for (&token, text) in texts.iter().filter(|entry| tokens.contains(entry.0)) {
            if self.sampler.first_mode().winner(text) != Some(token) {
                let mut routes = self.joints.to(token).into_iter().take(TRIALS.0);
                let spelling = BTreeMap::from([(token, text.as_str())]);
                found.extend(routes.find_map(|route| self.trial(&route, &spelling, false)));
            }
        }
        found
    }

    /// Tokens that run on into the next.
    fn overruns(&mut self, tokens: &[TokenId]) -> Vec<Misreading<'a>> {
        let mut found = Vec::new();
        let has_trivia = self.grammar.first_trivia().index() + 1 < self.grammar.tokens.len();
        let has_no_choice = !has_trivia || self.grammar.rules.iter().any(|rule| rule.is_tight);
        for (&left, &right) in tokens.iter().flat_map(|a| tokens.iter().map(move |b| (a, b))) {
            let (speller, grammar) = (self.sampler.first_mode(), self.grammar);
            let texts = [left, right].map(|token| speller.shortest(token));
            let is_suspect = !joins_words(texts[0], texts[1])
                && (grammar[left].is_literal() != grammar[right].is_literal()
                    || self.is_closer(left) && self.is_closer(right));
            let one_more: String = texts[0].chars().chain(texts[1].chars().take(1)).collect();
            if self.trials_left == 0
                || !(is_suspect || has_no_choice)
                || !speller.can_begin(&one_more)
            {
                continue;
            }
            for route in self.joints.between(left, right).into_iter().take(TRIALS.0) {
                let as_it_must_be =
                    has_no_choice.then(|| self.trial(&route, &BTreeMap::new(), false));
                let misreading = as_it_must_be.flatten().or_else(|| {
                    let glued = is_suspect.then(|| self.trial(&route, &BTreeMap::new(), true))?;
                    glued.filter(|misreading| self.is_surprise(misreading))
                });
                if misreading.is_some() {
                    found.extend(misreading);
                    break;
                }
            }
        }
        found
    }

    /// Whether some production has `token` after the bracket that it closes.
    fn is_closer(&self, token: TokenId) -> bool {
        let bracket = |c| "([{<".chars().zip(")]}>".chars()).find(|pair| pair.1 == c);
        let name = &self.grammar[token].name;
        let Some((open, _)) = name.chars().next_back().and_then(bracket) else { return false };
        let opens = |element: &Element| {
            element.token().is_some_and(|token| self.grammar[token].name.ends_with(open))
        };
        self.joints
            .places(token)
            .iter()
            .any(|&at| self.drawer.sets.bnf.before(at).iter().any(opens))
    }

    /// Whether the author of the tokens is likely not to have meant it.
    fn is_surprise(&self, found: &Misreading) -> bool {
        let Misreading { words, sentence, victim, taker, taken, .. } = found;
        let (grammar, next) = (self.grammar, &sentence.spans[victim + 1]);
        let (token, next_token) = (words[*victim].token, words[victim + 1].token);
        if grammar[token].is_literal() && grammar[next_token].is_literal() {
            return grammar[*taker].is_literal();
        } else if *taker > grammar.first_trivia()
            || !matches!(grammar[*taker].kind, TokenKind::Pattern(_))
        {
            return false;
        } else if grammar[token].is_literal() {
            // A sign is meant, and not a keyword or the dot of `.5`.
            let is_sign = !goes_on_as_word(&grammar[token].name) && grammar[token].name != ".";
            return is_sign && taken.end == next.end;
        }
        // Everyone knows that `1.x` and `f(1...)` begin with a float, but not that `1..9` does.
        let Some(third) = sentence.spans.get(victim + 2) else { return false };
        if taken.end >= next.end {
            let is_keyword = goes_on_as_word(&sentence.text[next.clone()]);
            return taken.end >= third.end && *taker != token && !is_keyword;
        }
        // Where `1.` and `.1` are both this token, its dots are well known.
        let mirrored = sentence.text[taken.end..next.end].to_owned() + self.sampler.shortest(token);
        let is_known =
            *taker == token && self.sampler.first_mode().winner(&mirrored) == Some(token);
        goes_on_as_word(&sentence.text[third.clone()]) && !is_known
    }

    /// Writes the sentence of `route`, perhaps with no blanks near its fork, and looks for an error
    /// that comes from the lexing of the first token on the route.
    fn trial(
        &mut self,
        route: &Route,
        spelling: &BTreeMap<TokenId, &str>,
        is_glued: bool,
    ) -> Option<Misreading<'a>> {
        self.trials_left = self.trials_left.checked_sub(1)?;
        let start = route.steps[0].row;
        let derivation = self.drawer.derive(start, route, 0);
        let (mut words, &victim) = (derivation.words, derivation.on_route.first()?);
        let text = |word: Word| self.sampler.shortest(word.token);
        for at in (victim.max(1)..words.len().min(victim + 3)).filter(|_| is_glued) {
            words[at].touches |= !joins_words(text(words[at - 1]), text(words[at]));
        }
        let sentence = self.sampler.write(&words, |speller, token| {
            spelling.get(&token).copied().unwrap_or(speller.shortest(token)).to_owned()
        });
        let index = self.grammar.starts.iter().position(|&rule| RowId::from(rule) == start)?;
        let mut parser = self.parser.clone().start(index);
        let kinds = words.iter().map(|word| word.token.0);
        let mut tokens: Vec<_> = kinds.zip(sentence.spans.iter().cloned()).collect();
        if words.len() > MAX_WORDS
            || parser.validate(&sentence.text).is_empty()
            || !parser.parse_tokens(&sentence.text, tokens.clone()).errors().is_empty()
        {
            return None;
        }
        let lexed = parser.tokenize(&sentence.text);
        let wrong = tokens.iter().position(|token| !token.1.is_empty() && !lexed.contains(token));
        let at = sentence.spans[wrong.filter(|&wrong| wrong == victim)?].start;
        let (taker, taken) =
            lexed.into_iter().find(|(_, span)| span.start == at && span.end > at)?;
        tokens.splice(victim.., [(taker, taken.clone())]);
        let errors = parser.parse_tokens(&sentence.text[..taken.end], tokens).errors().to_vec();
        let fits = errors.first().is_none_or(|error| error.found() != Some(taker));
        let taker = Some(TokenId(taker)).filter(|&taker| taker != TokenId::INVALID)?;
        Some(Misreading { words, sentence, victim, taker, taken, fits })
    }
}

/// Whether anyone would write a blank between the two.
fn joins_words(left: &str, right: &str) -> bool {
    let last = left.char_indices().last().map_or(0, |(at, _)| at);
    goes_on_as_word(&left[last..]) && goes_on_as_word(right)
}
