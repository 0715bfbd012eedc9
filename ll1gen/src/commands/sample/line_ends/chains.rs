//! Finds an optional line end before a token such as `.` or `else`, where the line could also just
//! end. One token cannot tell those apart, which makes a conflict or a choice that looks ahead.

use super::directive;
use crate::analysis::{self, Contexts, Element, Position, Sets};
use crate::commands::sample::draw::Drawer;
use crate::commands::sample::joints::Joints;
use crate::diagnostic::{Diagnostic, Level, has_errors};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::sample::Sampler;
use crate::lexer::{Lexer, printable};

/// The note that suggests `not before`. It needs no parser, so it can stand beside a conflict.
pub(crate) fn advice(grammar: &Grammar, sets: &Sets) -> Option<Diagnostic> {
    let newline = grammar.lexing.newline.as_ref()?;
    let (mut optional, mut line_starts) = (Vec::new(), TokenSet::default());
    for at in line_ends(sets, newline.seen_as) {
        let (next, can_end) = sets.first_of_elements(sets.bnf.after(at));
        if !sets.all_nullable(&[sets.bnf[at]]) {
            line_starts.add(&next);
            if can_end {
                line_starts.add(sets.follow(at.row));
            }
        } else if !can_end
            && begins_sequel(sets, at)
            && sets.follow(at.row).contains(newline.seen_as)
        {
            optional.push((at, next));
        }
    }
    // `not before` would take away the line end before a token that can begin a line.
    optional.retain(|(_, next)| {
        next.iter().all(|it| it != newline.seen_as && !line_starts.contains(it))
    });
    let tokens: TokenSet = optional.iter().flat_map(|(_, next)| next.iter()).collect();
    let ((first, next), others) = optional.split_first()?;
    let example = example(grammar, sets, newline.seen_as, next.iter().next()?)?;

    let mut mended = newline.clone();
    mended.not_before.extend(tokens.iter());
    let message = format!(
        "one token cannot tell whether a line ends here, or goes on with `{}`",
        grammar.set_text(next)
    );
    let note = Diagnostic::new(Level::Note, sets.bnf.span(*first), message)
        .label("an optional line end")
        .note(format!(
            "in `{}`, only the token after the line break tells",
            printable(example.trim_end())
        ))
        .help(format!(
            "take the optional line end out of the rule, and write:\n    {}",
            directive(grammar, &mended)
        ));
    Some(others.iter().fold(note, |note, (at, _)| note.related(sets.bnf.span(*at), "and this one")))
}

/// The outermost elements that hold line ends and no other token, such as `[ NL ]`, or a rule for it.
fn line_ends(sets: &Sets, line_end: TokenId) -> Vec<Position> {
    let bnf = &sets.bnf;
    let mut is_blank: Vec<_> =
        bnf.row_ids().map(|row| sets.first(row).iter().all(|it| it == line_end)).collect();
    let holds_no_other = |is_blank: &[bool], at: Position| match bnf[at] {
        Element::Token(token) => token == line_end,
        Element::Row(row) => is_blank[row.0],
    };
    while let Some(row) = bnf
        .row_ids()
        .find(|&row| is_blank[row.0] && !bnf.positions(row).all(|at| holds_no_other(&is_blank, at)))
    {
        is_blank[row.0] = false;
    }
    let rows = bnf.row_ids().filter(|&row| sets.reachable(row) && !is_blank[row.0]);
    let is_line_end =
        |&at: &Position| holds_no_other(&is_blank, at) && sets.begins_with(bnf[at], line_end);
    rows.flat_map(|row| bnf.positions(row)).filter(is_line_end).collect()
}

/// Whether the row could have ended at this place: it begins an option, a round of a loop, or the
/// rest of a left-recursive alternative.
fn begins_sequel(sets: &Sets, at: Position) -> bool {
    match sets.bnf.before(at) {
        [] => sets.nullable(at.row),
        [Element::Row(_)] => sets.is_left_recursive(Position { index: 0, ..at }),
        _ => false,
    }
}

/// A short text with a line break before `next`, unless the grammar has faults that come first.
fn example(grammar: &Grammar, sets: &Sets, line_end: TokenId, next: TokenId) -> Option<String> {
    let mut faults = Vec::new();
    analysis::lint(grammar, sets, &mut faults);
    let lexer = Lexer::new(grammar, &mut faults).filter(|_| !has_errors(&faults))?;
    let routes = Joints::new(sets, Contexts::around(sets, &grammar.starts)).between(line_end, next);
    let (route, sampler) = (routes.first()?, Sampler::new(&lexer, grammar));
    let start = route.steps[0].row;
    let derivation = Drawer::new(grammar, sets, start, 0).derive(start, route, 0);
    let sentence = sampler.write(&derivation.words, |speller, it| speller.shortest(it).to_owned());
    let span = sentence.spans.get(*derivation.on_route.first()?)?.clone();
    sentence.text[span].contains(['\n', '\r']).then_some(sentence.text)
}
