//! What can come next within a function.

use crate::grammar::TokenSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Look {
    pub tokens: TokenSet,
    /// The function can return first, so that any other token may come as well.
    pub can_end: bool,
}

impl Look {
    pub fn end() -> Look {
        Look { tokens: TokenSet::default(), can_end: true }
    }

    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty() && !self.can_end
    }

    pub fn add(&mut self, other: &Look) {
        self.tokens.add(&other.tokens);
        self.can_end |= other.can_end;
    }

    pub fn intersection(&self, other: &Look) -> Look {
        Look {
            tokens: self.tokens.intersection(&other.tokens),
            can_end: self.can_end && other.can_end,
        }
    }

    pub fn difference(&self, other: &Look) -> Look {
        Look {
            tokens: self.tokens.difference(&other.tokens),
            can_end: self.can_end && !other.can_end,
        }
    }

    pub fn is_subset(&self, other: &Look) -> bool {
        self.tokens.is_subset(&other.tokens) && self.can_end <= other.can_end
    }
}

impl From<TokenSet> for Look {
    fn from(tokens: TokenSet) -> Look {
        Look { tokens, can_end: false }
    }
}
