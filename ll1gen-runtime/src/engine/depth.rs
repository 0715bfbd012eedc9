//! How deeply the rule functions may nest.
//!
//! The nesting limit is the same for both back ends, but the stack of the rule functions may be too
//! small for it. Such a parser says how many levels are sure to fit. Beyond those it measures its
//! stack, and when that grows large it leaves the input to the [`Walker`](super::Walker).

use super::Engine;
use crate::recogniser::Limit;

/// Beyond the levels that are sure to fit, rule functions go on while they use less than this.
const STACK_BYTES: usize = 256 << 10;

#[inline(always)]
pub(crate) fn stack_address() -> usize {
    let marker = 0_u8;
    core::ptr::from_ref(&marker).addr()
}

impl Engine<'_> {
    /// Whether a rule function may go deeper than `depth`, which is not sure to fit. If not, the pass ends.
    #[cold]
    #[inline(never)]
    pub(super) fn may_nest(&mut self, depth: u32) -> bool {
        let is_allowed = depth < self.nesting_limit;
        if is_allowed && stack_address().abs_diff(self.stack_base) < STACK_BYTES {
            return true;
        }
        self.needs_walker |= is_allowed;
        self.give_up(Limit::TooDeep, self.pos);
        false
    }
}
