//! The directives that make tokens depend on their place, as text.

use crate::grammar::{Command, Grammar, ModeId, Newline, TokenId};

pub(super) fn directives(grammar: &Grammar) -> Vec<String> {
    let lexing = &grammar.lexing;
    let flags = [
        ("%contextual", lexing.is_contextual),
        ("%lenient_tokens", lexing.is_lenient),
        ("%recursive", !lexing.recursive.is_empty()),
    ];
    let mut lines: Vec<String> =
        flags.iter().filter(|flag| flag.1).map(|flag| flag.0.to_owned()).collect();
    lines.extend(clause(grammar, "%reserved", lexing.reserved.iter()));
    for mode in &lexing.modes {
        lines.extend(clause(grammar, &format!("%mode {}", mode.name), mode.tokens.iter()));
    }
    let mode =
        |id: ModeId| lexing.modes.get(id.index()).map_or(ModeId::DEFAULT_NAME, |it| &it.name);
    for &(token, command) in &lexing.commands {
        let command = match command {
            Command::Push(id) => format!("push {}", mode(id)),
            Command::Pop => "pop".to_owned(),
            Command::Enter(id) => format!("enter {}", mode(id)),
            Command::As(other) => format!("as {}", grammar.token_text(other)),
            Command::More => "more".to_owned(),
        };
        lines.push(format!("%on {} {command}", grammar.token_text(token)));
    }
    if let Some(Newline { token, seen_as, brackets, after, indentation, .. }) = &lexing.newline {
        let clauses = [
            clause(grammar, "%newline", [*token]),
            clause(grammar, "as", Some(*seen_as).filter(|seen_as| seen_as != token)),
            clause(grammar, "outside", brackets.iter().flat_map(|&(open, close)| [open, close])),
            clause(grammar, "after", after.iter().copied()),
        ];
        lines.push(clauses.into_iter().flatten().collect::<Vec<_>>().join(" "));
        lines.extend(clause(grammar, "%indent", indentation.iter().flat_map(|it| [it.0, it.1])));
    }
    lines
}

/// Nothing if there are no tokens.
fn clause(
    grammar: &Grammar,
    head: &str,
    tokens: impl IntoIterator<Item = TokenId>,
) -> Option<String> {
    let tokens: Vec<_> = tokens.into_iter().map(|token| grammar.token_text(token)).collect();
    (!tokens.is_empty()).then(|| format!("{head} {}", tokens.join(" ")))
}
