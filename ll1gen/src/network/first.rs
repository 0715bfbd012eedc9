//! First sets within a function.

use crate::grammar::TokenSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct First {
    pub tokens: TokenSet,
    /// The function can return without a token: the ε of the textbook. Any token may then come.
    pub can_end: bool,
}

impl First {
    pub fn end() -> First {
        First { tokens: TokenSet::default(), can_end: true }
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty() && !self.can_end
    }

    pub fn add(&mut self, other: &First) {
        self.tokens.add(&other.tokens);
        self.can_end |= other.can_end;
    }

    pub fn intersection(&self, other: &First) -> First {
        First {
            tokens: self.tokens.intersection(&other.tokens),
            can_end: self.can_end && other.can_end,
        }
    }

    pub fn difference(&self, other: &First) -> First {
        First {
            tokens: self.tokens.difference(&other.tokens),
            can_end: self.can_end && !other.can_end,
        }
    }

    pub fn is_subset(&self, other: &First) -> bool {
        self.tokens.is_subset(&other.tokens) && self.can_end <= other.can_end
    }
}

impl From<TokenSet> for First {
    fn from(tokens: TokenSet) -> First {
        First { tokens, can_end: false }
    }
}
