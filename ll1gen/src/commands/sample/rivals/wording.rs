//! What is said of a token that takes another's text.

use super::Misreading;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::{printable, token_in_quotes as name};

pub(super) fn swallowed_blank(
    grammar: &Grammar,
    token: TokenId,
    taker: TokenId,
    example: &str,
) -> Diagnostic {
    let (needed, skipped) = (name(grammar, token), name(grammar, taker));
    Diagnostic::warning(
        grammar[taker].span,
        format!("{skipped} skips text that is needed as {needed}"),
    )
    .label("this is the longer match")
    .related(grammar[token].span, "needed here")
    .note(format!("for example, all of `{}` is skipped", printable(example)))
    .help(format!(r"leave that white space out of {skipped}, as `/[ \t]+/` leaves out line breaks"))
}

pub(super) fn misreading(grammar: &Grammar, found: &Misreading) -> Diagnostic {
    let Misreading { words, sentence, victim, taker, taken, fits } = found;
    let text = |range: &std::ops::Range<usize>| printable(&sentence.text[range.clone()]);
    let is_tie = *taken == sentence.spans[*victim];
    // A token that merely grows too long takes the text of the one after it.
    let grows = !is_tie && !grammar[words[*victim].token].is_literal() && victim + 1 < words.len();
    let token = words[victim + usize::from(grows)].token;
    let (needed, taking) = (name(grammar, token), name(grammar, *taker));
    let message = format!("{taking} takes text that is needed as {needed}");
    let example = printable(sentence.text.trim_end());
    let reading = if grammar[*taker].is_literal() { "one token" } else { &taking };
    let warning = Diagnostic::warning(grammar[*taker].span, message)
        .label(if is_tie { "this wins the tie" } else { "this is the longer match" })
        .related(grammar[token].span, format!("{needed} loses"))
        .note(format!("`{example}` is refused, since `{}` is read as {reading}", text(taken)));
    if !fits && !grammar.lexing.is_contextual {
        warning
            .help("add `%contextual`, so that only the tokens that can come next are considered")
            .declare("%contextual".into())
    } else if grammar[*taker].is_literal() {
        warning.help(format!("write {taking} as its parts, in a rule that is `%tight`"))
    } else {
        warning.help(format!("change {taking} so that it does not match `{}`", text(taken)))
    }
}
