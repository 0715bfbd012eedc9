//! Whether `%greedy` has made an alternative impossible, and not just chosen between two trees.

use ll1gen_runtime::{Dynamic, ErrorKind, Parser, Recovery};

use super::wording::block;
use crate::analysis::{Contexts, Element, RowId, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::Lexer;
use crate::lexer::sample::Sampler;

/// Longer sentences are not tried, nor any more once this many tokens have been in all.
const MOST_TOKENS: (u64, u64) = (60, 20_000);

/// Parses the shortest sentence of each alternative, and warns of the first that is refused.
pub(crate) fn greedy_loss(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    parser: Parser<'_, Dynamic>,
) -> Option<Diagnostic> {
    let bnf = &sets.bnf;
    // A guard refuses sentences too, and is meant to.
    let has_guard = |row: RowId| bnf[row].productions.iter().any(|body| body.guard.is_some());
    if grammar.greedy.is_empty() || bnf.row_ids().any(has_guard) {
        return None;
    }
    let (contexts, mut budget) = (Contexts::around(sets, &grammar.starts[..1]), MOST_TOKENS.1);
    let mut parser = parser.recovery(Recovery::None);
    for row in bnf.row_ids() {
        for body in bnf[row].written() {
            let (Some(around), Some(own)) = (contexts.cost(row), sets.shortest.production(body))
            else {
                continue;
            };
            if around.saturating_add(own) > MOST_TOKENS.0 {
                continue;
            }
            budget = budget.checked_sub(around + own)?;
            let mut elements: Vec<Element> = body.elements.clone();
            for at in contexts.path(row) {
                elements = [bnf.before(at), &elements, bnf.after(at)].concat();
            }
            let tokens: Vec<_> = sets.shortest.tokens(bnf, &elements).collect();
            let Some(greedy) = grammar.greedy.iter().find(|it| tokens.contains(&it.token)) else {
                continue;
            };
            let spanned = tokens.iter().zip(0..).map(|(&TokenId(id), at)| (id, at..at + 1));
            let source = " ".repeat(tokens.len());
            let parse = parser.parse_tokens(&source, spanned);
            if parse.errors().iter().any(|error| error.kind() != ErrorKind::TooDeep) {
                let sampler = Sampler::new(lexer, grammar);
                let text = sampler
                    .join(&tokens.iter().map(|&token| sampler.shortest(token)).collect::<Vec<_>>());
                let word = grammar.token_text(greedy.token);
                let warning = Diagnostic::warning(
                    greedy.span,
                    format!("`%greedy {word}` makes the parser refuse valid input"),
                )
                .related(body.span, "even the shortest input with this is refused")
                .note(block("that input is", &[text]))
                .help(format!("a later place needs the `{word}` that is always taken earlier"));
                return Some(warning);
            }
        }
    }
    None
}
