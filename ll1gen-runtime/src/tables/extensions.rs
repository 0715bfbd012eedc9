//! The tables that came after `v1`. A new one is a new method, so that this can grow.

use super::Conditions;
use super::situation::SPACED;

/// What a grammar has beyond its [`Tables`](super::Tables).
#[derive(Clone, Copy, Debug, Default)]
pub struct Extensions<'t> {
    /// In order.
    pub(crate) tight_rules: &'t [u16],
    pub(crate) has_own_limit: bool,
    pub(crate) conditions: Option<&'t Conditions>,
}

impl<'t> Extensions<'t> {
    pub const NONE: Self = Extensions { tight_rules: &[], has_own_limit: false, conditions: None };

    /// The `%tight` rules, in order.
    pub const fn with_tight_rules(mut self, rules: &'t [u16]) -> Self {
        self.tight_rules = rules;
        self
    }

    /// The nesting limit of the tables is the generator's own, and no promise to a user that input
    /// can be as deep.
    pub const fn with_own_limit(mut self) -> Self {
        self.has_own_limit = true;
        self
    }

    pub const fn with_conditions(mut self, conditions: &'t Conditions) -> Self {
        self.conditions = Some(conditions);
        self
    }

    /// The flags of a [situation](super::situation) that make a difference in this grammar.
    #[inline]
    pub(crate) fn mask(&self) -> u16 {
        let spacing = if self.tight_rules.is_empty() { 0 } else { SPACED };
        spacing | self.conditions.map_or(0, |conditions| conditions.mask)
    }

    pub(crate) fn is_tight(&self, rule: u16) -> bool {
        self.tight_rules.binary_search(&rule).is_ok()
    }
}
