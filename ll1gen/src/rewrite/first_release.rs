//! Keeps the trees of the grammars that the first release accepted.
//!
//! ```text
//! %prefix "if"
//! %left "+"
//! e = "if" e "then" e [ "else" e ] | e "+" e | NAME ;
//! ```
//!
//! Today the level of `"if"` restricts both branches, and an operand between two tokens ends at the
//! second. The first release restricted only the very last operand. It had no `%lookahead`, no conditions, no
//! precedence for labels as in `%left #Sum`, and no method but factoring. Any grammar that needs none
//! of those is still read its way.

use super::fixpoint::solve;
use crate::analysis::Sets;
use crate::determinize::{Method, Request, determinize};
use crate::grammar::{Grammar, Rule, TokenSet};
use crate::network::Networks;
use crate::precedence::{Ranking, final_calls};

/// The networks with that reading of precedence; `None` if the first release refused the grammar.
pub(crate) fn networks<'g>(grammar: &'g Grammar, sets: &'g Sets) -> Option<Networks<'g>> {
    let is_ranked = |rule: &Rule| rule.alternatives.iter().any(|it| it.precedence.is_some());
    if sets.refined.is_some()
        || grammar.rules.iter().any(|rule| rule.looks_ahead || is_ranked(rule))
    {
        return None;
    }
    let mut ranking = Ranking::with_operands(grammar, sets, final_calls);
    for family in &mut ranking.families {
        (family.delimiters, family.left_to_callers) = (TokenSet::default(), TokenSet::default());
    }
    let networks = Networks::new(grammar, sets, ranking);
    let factored = solve(&networks, 1, &|context, function| {
        determinize(context, Request::new(function, Method::Factor))
    });
    factored.is_complete().then_some(networks)
}
