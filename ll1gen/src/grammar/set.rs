//! Sets of tokens.

use super::TokenId;

/// A bit set. The last word is never zero, so that equal sets compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenSet(Vec<u64>);

impl TokenSet {
    pub fn of(token: TokenId) -> TokenSet {
        TokenSet::from_iter([token])
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.word(token.index() / 64) >> (token.index() % 64) & 1 == 1
    }

    /// Adds a token, and returns whether it is new.
    pub fn insert(&mut self, token: TokenId) -> bool {
        let is_new = !self.contains(token);
        self.0.resize(self.0.len().max(token.index() / 64 + 1), 0);
        self.0[token.index() / 64] |= 1 << (token.index() % 64);
        is_new
    }

    pub fn remove(&mut self, token: TokenId) {
        if let Some(word) = self.0.get_mut(token.index() / 64) {
            *word &= !(1 << (token.index() % 64));
            self.trim();
        }
    }

    /// Adds all tokens of `other`, and returns whether any is new.
    pub fn add(&mut self, other: &TokenSet) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let mut grew = false;
        for (word, added) in self.0.iter_mut().zip(&other.0) {
            grew |= added & !*word != 0;
            *word |= added;
        }
        grew
    }

    pub fn union(&self, other: &TokenSet) -> TokenSet {
        let mut union = self.clone();
        union.add(other);
        union
    }

    pub fn intersection(&self, other: &TokenSet) -> TokenSet {
        self.masked(|index| other.word(index))
    }

    pub fn difference(&self, other: &TokenSet) -> TokenSet {
        self.masked(|index| !other.word(index))
    }

    pub fn intersects(&self, other: &TokenSet) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn is_subset(&self, other: &TokenSet) -> bool {
        self.0.iter().enumerate().all(|(index, word)| word & !other.word(index) == 0)
    }

    pub fn first(&self) -> Option<TokenId> {
        self.iter().next()
    }

    /// The token, if there is exactly one.
    pub fn single(&self) -> Option<TokenId> {
        self.first().filter(|_| self.len() == 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let bit = (rest != 0).then(|| rest.trailing_zeros())?;
                rest &= rest - 1;
                Some(TokenId(index as u16 * 64 + bit as u16))
            })
        })
    }

    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    fn masked(&self, mask: impl Fn(usize) -> u64) -> TokenSet {
        let words = self.0.iter().enumerate().map(|(index, word)| word & mask(index));
        let mut set = TokenSet(words.collect::<Vec<_>>());
        set.trim();
        set
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl FromIterator<TokenId> for TokenSet {
    fn from_iter<I: IntoIterator<Item = TokenId>>(tokens: I) -> TokenSet {
        let mut set = TokenSet::default();
        for token in tokens {
            set.insert(token);
        }
        set
    }
}
