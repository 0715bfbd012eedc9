//! The tables that came after `v1`. A new one is a new method, so that this can grow.

/// What a grammar has beyond its [`Tables`](super::Tables).
#[derive(Clone, Copy, Debug, Default)]
pub struct Extensions<'t> {
    /// In order.
    pub(crate) tight_rules: &'t [u16],
}

impl<'t> Extensions<'t> {
    pub const NONE: Self = Extensions { tight_rules: &[] };

    /// The `%tight` rules, in order.
    pub const fn with_tight_rules(mut self, rules: &'t [u16]) -> Self {
        self.tight_rules = rules;
        self
    }

    pub(crate) fn is_tight(&self, rule: u16) -> bool {
        self.tight_rules.binary_search(&rule).is_ok()
    }
}
