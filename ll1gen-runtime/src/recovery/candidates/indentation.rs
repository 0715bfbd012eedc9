//! Edits of the margin of a line, where indentation is part of the grammar.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Candidates;
use crate::error::TextEdit;
use crate::lex::tokens::INVALID;
use crate::recovery::reader::Step;
use crate::recovery::repair::Slip;
use crate::recovery::token::before_blanks;

impl Candidates<'_, '_> {
    /// Indents the line of the error, or the one before, like one nearby or one of `enclosing`.
    pub fn indentation(&mut self, enclosing: &[Step]) {
        let (window, source) = (self.window, self.window.reader.source);
        let Some(first) = (window.error..=window.last()).find(|&at| !window.is_indentation(at))
        else {
            return;
        };
        if window.reader.layout.indentation.is_none() || !window.starts_line(first) {
            return;
        }
        let starts =
            window.steps.iter().chain(enclosing).filter(|step| step.token.margin.is_some());
        let margin = |start: usize| margin_before(source, start);
        let mut margins = Vec::from_iter(starts.map(|step| margin(step.token.start())));
        let previous = first.checked_sub(1).and_then(|at| window.line_start(at));
        let step = margins.iter().filter(|margin| !margin.is_empty()).min().unwrap_or(&"    ");
        let deeper = previous.map(|at| [margin(window.token(at).start()), step].concat());
        margins.extend(deeper.as_deref());
        // The margins are tried in order, and each once.
        let next = |last: &&str| margins.iter().copied().filter(|margin| margin > last).min();
        let margins = core::iter::successors(Some(""), next);
        for at in [Some(first), previous].into_iter().flatten() {
            for other in margins.clone().filter(|&other| other != margin(window.token(at).start()))
            {
                self.reindent(at, other);
            }
        }
    }

    /// `at` is the first token of its line. The lexer is shown it with the other margin.
    fn reindent(&mut self, at: usize, margin: &str) -> Option<()> {
        let (window, reader, start) =
            (self.window, self.window.reader, self.window.token(at).start());
        let (mut draft, text) =
            (self.draft(window.before_indentation(at)), [margin, window.text(at)].concat());
        let line = draft.state.position.offset();
        self.skip_to(&mut draft, 0);
        loop {
            let mut position = draft.state.position;
            let token = reader.lex_other(&text, draft.state.config, &mut position)?;
            if !reader.is_indentation(token.kind) {
                (!token.span().is_empty()).then_some(())?;
                break;
            }
            let place = if token.start() < margin.len() { line } else { start };
            draft.meant.push(token.over(place..place));
            draft.state.position = position;
            reader.take(&mut draft.state, token).then_some(())?;
        }
        // The line has begun, so its real margin is not looked at.
        reader.lexing.assume(&mut draft.state.position, INVALID);
        self.skip_to(&mut draft, start);
        // A line that is wrongly indented may well begin with a slip too.
        let is_at_fault = window.is_indentation(window.error) && at > window.error;
        if is_at_fault || self.gets_past_error(draft.state) {
            let span = before_blanks(reader.source, start)..start;
            let edit = TextEdit { span: span.clone(), text: margin.to_string() };
            self.add(Slip::Indentation, draft, 0, span, Some(edit));
        }
        Some(())
    }
}

#[inline(never)]
fn margin_before(source: &str, offset: usize) -> &str {
    &source[before_blanks(source, offset)..offset]
}
