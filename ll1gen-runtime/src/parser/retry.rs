//! Running a pass again in another way, where the usual one has met a limit.

use alloc::vec::Vec;

use super::Driver;
use crate::engine::{Guesses, OnError, Pass};
use crate::lex::tokens::Lexeme;
use crate::tree::RawNode;

/// The type of [`pass`]. A parser that can meet neither limit is not given it.
pub(super) type Retrying = fn(&mut Driver<'_>, Vec<Lexeme>, Option<Vec<RawNode>>, OnError) -> Pass;

/// If the rule functions run out of stack, the walker takes over. If the choices are too costly,
/// they are guessed at.
pub(super) fn pass(
    driver: &mut Driver<'_>,
    mut tokens: Vec<Lexeme>,
    mut nodes: Option<Vec<RawNode>>,
    on_error: OnError,
) -> Pass {
    let (mut descend, builds_tree) = (driver.descend, nodes.is_some());
    // A tool that watches the choices must see each of them once.
    if driver.session.probe.is_none() {
        driver.session.guesses = Guesses::NotYet(None);
    }
    loop {
        // A pass that goes on after an error marks the tokens that it skips.
        let unmarked = (on_error != OnError::Abandon).then(|| tokens.clone());
        let pass = driver.pass_by(descend, tokens, nodes, on_error);
        let next_guesses = driver.session.guesses.next(pass.is_too_costly());
        match (driver.parts.walker, next_guesses) {
            (Some((_, walk)), _) if pass.needs_walker => descend = walk,
            (_, Some(guesses)) if pass.has_error => driver.session.guesses = guesses,
            _ => {
                driver.session.guesses = Guesses::Never;
                return pass;
            }
        }
        (tokens, nodes) = (unmarked.unwrap_or(pass.tokens), builds_tree.then_some(pass.nodes));
    }
}
