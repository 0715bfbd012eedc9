//! The situations that a grammar's conditions tell apart.
//!
//! Take `call = NAME @same_line "(" ")"`. To that rule, a `(` on the same line and a `(` on a new
//! one are two terminals. In general a *terminal* is a token in a *situation*, and a situation
//! answers all that conditions ask about one place, except which tokens come next: the gap, the last
//! token, and the text of the next. Over terminals, First and Follow are as exact as ever.

use crate::grammar::{Condition, Grammar, Sought, Spelling, TokenId, TokenSet};

/// The runtime has so many bits for the number of a text, and for the class of the last token.
pub(super) const MAX_TEXTS: usize = 127;
pub(super) const MAX_CLASSES: usize = 63;
pub(super) const MAX_SITUATIONS: usize = 4096;

/// A set of classes of the last token. The highest bit stands for no token at all.
pub(crate) type Lasts = u64;
pub(crate) const NO_TOKEN: Lasts = 1 << MAX_CLASSES;

#[derive(Clone, Debug)]
pub(crate) struct Situation {
    is_new_line: bool,
    is_adjacent: bool,
    /// The number of the next token's text, from 1; 0 if no condition asks for that text.
    text: usize,
    /// The class of the last token, as its bit in [`Lasts`].
    last: usize,
    /// The tokens that can come next in it.
    pub tokens: TokenSet,
}

#[derive(Clone, Debug)]
pub(crate) struct Situations {
    pub all: Vec<Situation>,
    /// The facts that a situation answers.
    pub facts: Vec<Condition>,
    /// The texts that conditions ask for. Those of the last token come first.
    pub spellings: Vec<Spelling>,
    pub last_spellings: usize,
    /// For each token. Two tokens have the same class if no `@after` tells them apart.
    pub classes: Vec<u8>,
    /// A token of each class.
    members: Vec<TokenId>,
    /// The tokens that a condition asks for as the next.
    pub tested: TokenSet,
    /// Every token.
    pub alphabet: TokenSet,
}

/// A set of tokens for each situation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Terminals(Vec<TokenSet>);

impl Situations {
    /// `None` if the conditions exceed a limit.
    pub(super) fn new(grammar: &Grammar, conditions: &[&Condition]) -> Option<Situations> {
        let alphabet: TokenSet = grammar.token_ids().collect();
        let mut this = Situations {
            all: Vec::new(),
            facts: Vec::new(),
            spellings: Vec::new(),
            last_spellings: 0,
            classes: Vec::new(),
            members: Vec::new(),
            tested: TokenSet::default(),
            alphabet,
        };
        let mut facts = Vec::from_iter(conditions.iter().flat_map(|condition| condition.facts()));
        facts.sort_by_key(|fact| !matches!(fact, Condition::At(Condition::LAST, _)));
        for fact in facts {
            this.add(fact);
            (this.spellings.len() <= MAX_TEXTS).then_some(())?;
        }
        this.classify(grammar)?;
        this.enumerate()?;
        Some(this)
    }

    fn add(&mut self, fact: &Condition) {
        if let Condition::At(offset, Sought { tokens, text }) = fact {
            self.spellings.extend(text.clone().filter(|text| !self.spellings.contains(text)));
            match offset {
                &Condition::LAST => self.last_spellings = self.spellings.len(),
                0 => _ = self.tested.add(tokens),
                _ => {}
            }
        }
        if is_of_situation(fact) && !self.facts.contains(fact) {
            self.facts.push(fact.clone());
        }
    }

    fn classify(&mut self, grammar: &Grammar) -> Option<()> {
        let answers = |token: TokenId| {
            let holds = |fact: &Condition| matches!(fact, Condition::At(Condition::LAST, Sought { tokens, text: None }) if tokens.contains(token));
            Vec::from_iter(self.facts.iter().map(holds))
        };
        // The end comes first and no `@after` names it, so the class 0 is that of all such tokens.
        let mut known = Vec::new();
        for token in grammar.token_ids() {
            let answers = answers(token);
            let class = known.iter().position(|other| *other == answers).unwrap_or_else(|| {
                known.push(answers);
                self.members.push(token);
                known.len() - 1
            });
            (known.len() * (self.last_spellings + 1) <= MAX_CLASSES).then_some(())?;
            self.classes.push(class as u8);
        }
        Some(())
    }

    fn enumerate(&mut self) -> Option<()> {
        let values = |fact| if self.facts.contains(fact) { &[false, true][..] } else { &[false] };
        let (lines, gaps) = (values(&Condition::NewLine), values(&Condition::Adjacent));
        let mut texts = vec![(0, self.alphabet.clone())];
        for fact in &self.facts {
            if let Condition::At(0, Sought { tokens, text: Some(text) }) = fact {
                texts.push((self.number(text), tokens.clone()));
            }
        }
        let end = TokenSet::of(TokenId::END);
        for last in self.last_classes().chain([MAX_CLASSES]) {
            for (&is_new_line, &is_adjacent) in
                lines.iter().flat_map(|a| gaps.iter().map(move |b| (a, b)))
            {
                for (text, tokens) in &texts {
                    let tokens = match (is_new_line, last == MAX_CLASSES) {
                        // A line begins at both ends of the input, and only there without trivia.
                        (false, true) if lines.len() > 1 => continue,
                        (false, false) if lines.len() > 1 => tokens.difference(&end),
                        (true, false) if is_adjacent => tokens.intersection(&end),
                        _ => tokens.clone(),
                    };
                    self.all.push(Situation {
                        is_new_line,
                        is_adjacent,
                        text: *text,
                        last,
                        tokens,
                    });
                }
            }
            (self.all.len() <= MAX_SITUATIONS).then_some(())?;
        }
        Some(())
    }

    /// The classes of the last token: one for each class of kind and each text.
    pub fn last_classes(&self) -> std::ops::Range<usize> {
        0..self.members.len() * (self.last_spellings + 1)
    }

    /// The number of a text, from 1.
    pub fn number(&self, text: &Spelling) -> usize {
        self.spellings.iter().position(|known| known == text).map_or(0, |index| index + 1)
    }

    /// Whether a last token of this class is the one sought.
    pub fn is_last(&self, class: usize, sought: &Sought) -> bool {
        let texts = self.last_spellings + 1;
        class != MAX_CLASSES
            && match &sought.text {
                Some(text) => class % texts == self.number(text),
                None => sought.tokens.contains(self.members[class / texts]),
            }
    }

    /// The classes of the last token once one of these has been taken. `EOF` takes none.
    pub fn lasts(&self, tokens: &TokenSet) -> Lasts {
        let texts = self.last_spellings + 1;
        let bits = |token: TokenId| match token {
            TokenId::END => NO_TOKEN,
            _ => ((1 << texts) - 1) << (usize::from(self.classes[token.index()]) * texts),
        };
        tokens.iter().fold(0, |all, token| all | bits(token))
    }

    /// The situations that can arise after one of `lasts`, and before one of `tokens`.
    pub fn between(&self, lasts: Lasts, tokens: &TokenSet) -> impl Iterator<Item = usize> {
        let is_possible =
            move |it: &Situation| lasts >> it.last & 1 == 1 && it.tokens.intersects(tokens);
        (0..self.all.len()).filter(move |&index| is_possible(&self.all[index]))
    }

    /// Whether one of the `facts`, or its negation, holds in the situation with this index. `None`
    /// for any other condition.
    pub fn answer(&self, index: usize, fact: &Condition) -> Option<bool> {
        let situation = &self.all[index];
        Some(match fact {
            Condition::Not(inner) => !self.answer(index, inner)?,
            Condition::NewLine => situation.is_new_line,
            Condition::Adjacent if self.facts.contains(fact) => situation.is_adjacent,
            Condition::At(Condition::LAST, sought) => self.is_last(situation.last, sought),
            Condition::At(0, Sought { text: Some(text), .. }) => {
                situation.text == self.number(text)
            }
            _ => return None,
        })
    }

    /// The terminals before which the condition may have this value. Later tokens may be any.
    pub fn admitted(&self, condition: &Condition, value: bool) -> Terminals {
        Terminals(
            (0..self.all.len()).map(|index| self.admitted_in(index, condition, value)).collect(),
        )
    }

    fn admitted_in(&self, index: usize, condition: &Condition, value: bool) -> TokenSet {
        let (parts, needs_all) = match condition {
            Condition::Not(inner) => return self.admitted_in(index, inner, !value),
            Condition::All(parts) => (parts, value),
            Condition::Any(parts) => (parts, !value),
            Condition::At(0, Sought { tokens, text: None }) if value => return tokens.clone(),
            Condition::At(0, Sought { tokens, text: None }) => {
                return self.alphabet.difference(tokens);
            }
            fact if self.answer(index, fact) == Some(!value) => return TokenSet::default(),
            _ => return self.alphabet.clone(),
        };
        let sets = parts.iter().map(|part| self.admitted_in(index, part, value));
        match needs_all {
            true => sets.fold(self.alphabet.clone(), |all, set| all.intersection(&set)),
            false => sets.fold(TokenSet::default(), |any, set| any.union(&set)),
        }
    }

    /// These tokens in every situation.
    pub fn anywhere(&self, tokens: &TokenSet) -> Terminals {
        Terminals(vec![tokens.clone(); self.all.len()])
    }

    /// These tokens in the situations with these indices, as far as they can come there.
    pub fn only_in(
        &self,
        indices: impl IntoIterator<Item = usize>,
        tokens: &TokenSet,
    ) -> Terminals {
        let mut terminals = self.anywhere(&TokenSet::default());
        for index in indices {
            terminals.0[index] = tokens.intersection(&self.all[index].tokens);
        }
        terminals
    }
}

fn is_of_situation(fact: &Condition) -> bool {
    !matches!(fact, Condition::At(1.., _) | Condition::At(0, Sought { text: None, .. }))
}

/// The last token after a phrase that ends in one of `own`, and stands after one of `before`.
pub(crate) fn last_after(before: Lasts, own: Lasts) -> Lasts {
    own & !NO_TOKEN | if own & NO_TOKEN == 0 { 0 } else { before }
}

impl Terminals {
    /// Adds all of `other`, and returns whether any is new.
    pub fn add(&mut self, other: &Terminals) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), TokenSet::default());
        self.0.iter_mut().zip(&other.0).fold(false, |grew, (own, other)| own.add(other) | grew)
    }

    pub fn intersection(&self, other: &Terminals) -> Terminals {
        Terminals(self.0.iter().zip(&other.0).map(|(own, other)| own.intersection(other)).collect())
    }

    pub fn without(&self, tokens: &TokenSet) -> Terminals {
        Terminals(self.0.iter().map(|own| own.difference(tokens)).collect())
    }

    /// The tokens that it has in some situation.
    pub fn tokens(&self) -> TokenSet {
        self.0.iter().fold(TokenSet::default(), |all, own| all.union(own))
    }

    /// Whether it has the same tokens in every situation.
    pub fn is_uniform(&self) -> bool {
        self.0.windows(2).all(|pair| pair[0] == pair[1])
    }
}

impl std::ops::Index<usize> for Terminals {
    type Output = TokenSet;

    fn index(&self, situation: usize) -> &TokenSet {
        &self.0[situation]
    }
}
