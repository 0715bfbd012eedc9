//! The hash tables that `alloc` lacks. A B-tree is too slow for a look-up at every token, and each
//! kind of one adds several kilobytes to a program.

mod interner;
mod memo;
mod stack_pool;

pub(crate) use interner::Interner;
pub(crate) use memo::{Memo, mix, pair};
pub(crate) use stack_pool::{Stack, StackPool};
