//! Finds a skipped comment that takes with it a line break that the rules need.

use super::directive;
use super::trial::Trials;
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::{Newline, TokenId};
use crate::lexer::sample::Sampler;
use crate::lexer::token_in_quotes;
use crate::pipeline::Compiled;

/// Trivia that begins like this joins two lines on purpose, even if a remark may follow.
const CONTINUATION_MARKS: [&str; 4] = ["\\", "...", "&", "_"];
/// How many sentences are tried for each token that can begin a line.
const ROUTES: usize = 3;

pub(super) fn losses(trials: &mut Trials, mended: &mut Newline) -> Vec<Diagnostic> {
    let (Compiled { grammar, lexer, .. }, newline) = (trials.compiled, trials.newline);
    let sampler = Sampler::new(lexer, grammar);
    let is_suspect = |token: &TokenId| {
        *token > grammar.first_trivia() && *token != newline.token && !newline.also.contains(token)
    };
    let mut found = Vec::new();
    for token in grammar.token_ids().filter(is_suspect) {
        // Trivia that can hold no letter is no comment, but white space or a line's continuation.
        let Some(comment) = sampler.first_mode().with_line_break(token) else { continue };
        if CONTINUATION_MARKS.iter().any(|mark| comment.trim_start().starts_with(mark)) {
            continue;
        }
        let Some(mishap) = mishap(trials, &sampler, &comment) else { continue };
        mended.also.push(token);
        let (name, line) = (token_in_quotes(grammar, token), directive(grammar, mended));
        // Languages differ on comments of several lines, so that may be meant.
        let (level, message, help) = if comment.ends_with('\n') {
            let help = format!("leave the line break out of {name}, or write");
            (Level::Warning, format!("{name} skips the line end after it"), help)
        } else {
            let help = "to let it end the line, write".to_owned();
            (Level::Note, format!("a line break within {name} ends no line"), help)
        };
        let diagnostic = Diagnostic::new(level, grammar[token].span, message).note(mishap);
        found.push(diagnostic.help(format!("{help}:\n    {line}")));
    }
    found
}

/// What goes wrong with some two lines if only `comment` parts them.
fn mishap(trials: &mut Trials, sampler: &Sampler, comment: &str) -> Option<String> {
    let (grammar, line_end) = (&trials.compiled.grammar, trials.newline.seen_as);
    grammar.token_ids().filter(|&next| next != line_end).find_map(|next| {
        trials.joints.between(line_end, next).iter().take(ROUTES).find_map(|route| {
            let example = trials.example(sampler, route, 0)?;
            trials.mishap(&example, &example.text).is_none().then_some(())?;
            let (before, after) =
                (&example.text[..example.line_end.start], &example.text[example.line_end.end..]);
            let blank = if sampler.first_mode().winner(" ").is_some() { " " } else { "" };
            trials.mishap(&example, &[before, blank, comment, after].concat())
        })
    })
}
