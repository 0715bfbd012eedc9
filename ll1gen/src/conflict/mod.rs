//! Choices that the next token does not decide, and how to tell the author.

mod advice;
mod case;
mod compare;
mod condition_advice;
mod diagnose;
mod example;
mod input;
mod losses;
mod message;
mod operators;
mod search;
#[cfg(feature = "cli")]
mod second_token;
mod settled;
#[cfg(feature = "cli")]
mod strict_advice;
mod tree;
mod trial;
mod wording;

#[cfg(feature = "cli")]
pub(crate) use input::{input_text, shortest_words};
pub(crate) use losses::greedy_loss;
pub(crate) use message::explain;
#[cfg(feature = "cli")]
pub(crate) use message::explain_strict;

use crate::analysis::{Conflict, ConflictKind};
