//! Hash tables, which `alloc` lacks, and a small sort. A B-tree is too slow for a look-up at every
//! token, and each kind of one adds several kilobytes to a program.

mod interner;
mod list_memo;
mod memo;
mod sort;
mod stack_pool;

pub(crate) use interner::Interner;
pub(crate) use list_memo::ListMemo;
pub(crate) use memo::{Memo, mix, pair};
pub(crate) use sort::sort_by_key;
pub(crate) use stack_pool::{Stack, StackPool};
