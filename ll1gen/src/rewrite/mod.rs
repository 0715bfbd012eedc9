//! From the rules as written to functions that always know what to do next, and that still build
//! the tree of the rules as written.
//!
//! ```text
//! statement = call | NAME "=" expr ;
//! call      = NAME "(" ")" ;
//! ```
//!
//! One token cannot tell these alternatives apart. The textbook's remedy is left factoring: read
//! `NAME` once, and choose at the token after it. Here that is done by the subset construction
//! ([`determinize`](crate::determinize)), which follows both alternatives together, into `call`, and
//! closes the node of `call` only once it has seen the `"("`. Where factoring does not work, or
//! would copy much, a choice looks at the next few tokens as in LL(k), or asks the runtime's
//! recogniser as in ANTLR's ALL(*).
//!
//! There are three phases, and each needs only the result of the one before:
//!
//! | phase | gives | answers |
//! |---|---|---|
//! | [`settle`] | [`Networks`] | What do left recursion, precedence and `%greedy` mean? |
//! | [`accept`] | [`Accepted`](accept::Accepted) | Can every choice be decided? The length of the code has no say. |
//! | [`shape`] | [`Functions`] | Which of the ways to decide them reads best? |

mod accept;
mod endless;
pub(crate) mod first_release;
mod fixpoint;
mod functions;
mod notes;
mod shape;
mod survey;

pub(crate) use accept::accept;
pub(crate) use functions::Functions;
pub(crate) use notes::Methods;
pub(crate) use shape::shape;
pub(crate) use survey::{Survey, survey};

use crate::analysis::Sets;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::network::Networks;
use crate::precedence::Ranking;

/// The grammar has passed the lints. The errors are of recursion or loops that take no input.
pub(crate) fn settle<'g>(
    grammar: &'g Grammar,
    sets: &'g Sets,
) -> Result<Networks<'g>, Vec<Diagnostic>> {
    endless::check(grammar, sets)?;
    let ranking = Ranking::new(grammar, sets);
    let older = ranking.has_operators().then(|| first_release::networks(grammar, sets));
    Ok(older.flatten().unwrap_or_else(|| Networks::new(grammar, sets, ranking)))
}

/// The functions as acceptance leaves them, for a caller that will not write them as Rust.
pub(crate) fn unshaped(grammar: &Grammar, sets: &Sets) -> Option<Functions> {
    accept(settle(grammar, sets).ok()?).map(|accepted| Functions::new(accepted, None))
}
