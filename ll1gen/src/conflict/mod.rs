//! Choices that the next token does not decide, and how to tell the author.

mod case;
mod diagnose;
mod example;
mod fix;
mod lookahead;
mod losses;
mod message;
mod operators;
mod search;
mod settled;
mod tree;
mod wording;

pub(crate) use losses::greedy_loss;
pub(crate) use message::explain;
pub(crate) use message::explain_strict;

use crate::analysis::{Conflict, ConflictKind};
