//! Suggests the further clauses of `%newline`, each with an input that shows why.

mod blocks;
mod chains;
mod comments;
mod trial;

pub(crate) use chains::advice;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Newline, TokenId};
use crate::pipeline::Compiled;
use trial::Trials;

/// The places where the rules need a line end, and the lexer does not give them one.
pub(crate) fn losses(compiled: &Compiled) -> Vec<Diagnostic> {
    let Some(newline) = &compiled.grammar.lexing.newline else { return Vec::new() };
    // Each suggestion builds on those before it, so that the last line has them all.
    let (mut trials, mut mended) = (Trials::new(compiled, newline), newline.clone());
    let mut found = blocks::losses(&mut trials, &mut mended);
    found.extend(comments::losses(&mut trials, &mut mended));
    found
}

/// The directive that declares `newline`.
fn directive(grammar: &Grammar, newline: &Newline) -> String {
    let pairs = |pairs: &[(TokenId, TokenId)]| pairs.iter().flat_map(|it| [it.0, it.1]).collect();
    let names = |tokens: &[TokenId]| {
        grammar.without_contextual_words(&tokens.iter().copied().collect()).iter().collect()
    };
    let clauses: [(&str, Vec<TokenId>); 7] = [
        ("%newline", vec![newline.token]),
        ("as", Vec::from_iter(Some(newline.seen_as).filter(|&it| it != newline.token))),
        ("after", names(&newline.after)),
        ("not before", names(&newline.not_before)),
        ("outside", pairs(&newline.brackets)),
        ("inside", pairs(&newline.blocks)),
        ("also", newline.also.clone()),
    ];
    let mut words = Vec::new();
    for (name, tokens) in clauses.into_iter().filter(|clause| !clause.1.is_empty()) {
        words.push(name.to_owned());
        words.extend(tokens.into_iter().map(|token| grammar.token_text(token)));
    }
    words.join(" ")
}
