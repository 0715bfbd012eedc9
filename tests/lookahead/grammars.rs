//! The random grammars, for the build script and for the tests.

use crate::random::{RandomGrammar, Rng};

/// Mostly `%lookahead` for all rules, and otherwise for some, or beside precedence.
pub fn draw(seed: u64) -> RandomGrammar {
    let mut grammar = match seed % 10 {
        9 => RandomGrammar::with_declarations(seed / 10),
        _ => RandomGrammar::new(seed),
    };
    let mut rng = Rng(seed);
    let some = (0..grammar.rules.len()).filter(|_| seed % 10 == 8 && rng.below(2) == 0);
    let names: String = some.map(|rule| format!(" r{rule}")).collect();
    grammar.directives.insert(0, format!("%lookahead{names}"));
    grammar
}
