//! What the functions `parse` and `validate` of a generated module keep from one call to the next.
//!
//! A [`Parser`] learns its recogniser's automaton as it goes. Those functions make a new parser each
//! time, so they borrow a recogniser from a static pool and put it back afterwards. A thread never
//! waits: it passes over a slot that another is using, and starts with nothing if it finds nothing.

use alloc::boxed::Box;

#[cfg(target_has_atomic = "8")]
use try_lock::TryLock;

use super::{Generated, Parser};
#[cfg(target_has_atomic = "8")]
use crate::engine::stack_address;
use crate::recogniser::Recogniser;

type Learnt = Box<Recogniser<'static>>;

/// How many recognisers are kept at most. One that is in use takes no slot.
#[cfg(target_has_atomic = "8")]
const SLOTS: usize = 16;

/// The recognisers of one language that no parser is using. Without atomic operations it keeps none.
pub struct Cache {
    #[cfg(target_has_atomic = "8")]
    slots: [Slot; SLOTS],
}

/// Each has a cache line to itself, so that threads do not slow each other down.
#[cfg(target_has_atomic = "8")]
#[repr(align(64))]
struct Slot(TryLock<Option<Learnt>>);

impl Cache {
    /// A cache that holds nothing yet.
    pub const fn new() -> Cache {
        Cache {
            #[cfg(target_has_atomic = "8")]
            slots: [const { Slot(TryLock::new(None)) }; SLOTS],
        }
    }

    /// Calls `visit` with each slot that no other thread is at, until it gives something.
    #[cfg(target_has_atomic = "8")]
    fn find<T>(&self, mut visit: impl FnMut(&mut Option<Learnt>) -> Option<T>) -> Option<T> {
        // Threads have their stacks far apart, so most of them begin at a slot of their own.
        let first =
            (crate::collections::mix((stack_address() >> 20) as u64) >> 32) as usize % SLOTS;
        let slots = self.slots[first..].iter().chain(&self.slots[..first]);
        slots.filter_map(|slot| slot.0.try_lock()).find_map(|mut slot| visit(&mut slot))
    }

    #[cfg(not(target_has_atomic = "8"))]
    fn find<T>(&self, _: impl FnMut(&mut Option<Learnt>) -> Option<T>) -> Option<T> {
        None
    }

    fn take(&self) -> Option<Learnt> {
        self.find(Option::take)
    }

    fn keep(&self, learnt: Learnt) {
        let mut learnt = Some(learnt);
        self.find(|slot| slot.is_none().then(|| *slot = learnt.take()));
    }
}

impl core::fmt::Debug for Cache {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let mut kept = 0;
        self.find(|slot| {
            kept += usize::from(slot.is_some());
            None::<()>
        });
        f.debug_struct("Cache").field("kept", &kept).finish()
    }
}

impl Default for Cache {
    fn default() -> Self {
        Cache::new()
    }
}

/// Runs `task` with a new parser that knows what earlier such parsers have learnt.
#[inline]
pub fn with_cached_parser<L: Generated, T>(
    start: Option<L::Start>,
    task: impl FnOnce(&mut Parser<'static, L>) -> T,
) -> T {
    let mut parser = Parser::<L>::new();
    parser.driver.start = start.map_or(0, L::start_index);
    // Correct input may need no recogniser at all, so one is taken only when it is asked for.
    parser.driver.session.earlier = Some(|| L::cache()?.take());
    let outcome = task(&mut parser);
    if let Some(cache) = L::cache()
        && let Some(learnt) = parser.driver.session.recogniser.take()
    {
        cache.keep(learnt);
    }
    outcome
}
