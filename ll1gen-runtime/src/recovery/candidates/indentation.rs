//! Edits of the margin of a line, where indentation is part of the grammar.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Candidates;
use crate::error::TextEdit;
use crate::lex::tokens::INVALID;
use crate::recovery::reader::Step;
use crate::recovery::repair::Slip;
use crate::recovery::word::before_blanks;

impl Candidates<'_, '_> {
    /// Indents the line of the error, or the one before, like one nearby or one of `enclosing`.
    pub fn indentation(&mut self, enclosing: &[Step]) {
        let (site, source) = (self.site, self.site.reader.source);
        let Some(first) = (site.error..=site.last()).find(|&at| !site.is_indentation(at)) else {
            return;
        };
        if site.reader.layout.indentation.is_none() || !site.starts_line(first) {
            return;
        }
        let starts = site.steps.iter().chain(enclosing).filter(|step| step.word.margin.is_some());
        let margin = |start: usize| &source[before_blanks(source, start)..start];
        let mut margins = Vec::from_iter(starts.map(|step| margin(step.word.start())).chain([""]));
        let previous = first.checked_sub(1).and_then(|at| site.line_start(at));
        let step = margins.iter().filter(|margin| !margin.is_empty()).min().unwrap_or(&"    ");
        let deeper = previous.map(|at| [margin(site.word(at).start()), step].concat());
        margins.extend(deeper.as_deref());
        margins.sort_unstable();
        margins.dedup();
        for at in [Some(first), previous].into_iter().flatten() {
            for other in margins.iter().filter(|&&other| other != margin(site.word(at).start())) {
                self.reindent(at, other);
            }
        }
    }

    /// `at` is the first token of its line. The lexer is shown it with the other margin.
    fn reindent(&mut self, at: usize, margin: &str) -> Option<()> {
        let (site, reader, start) = (self.site, self.site.reader, self.site.word(at).start());
        let (mut draft, text) =
            (self.draft(site.before_indentation(at)), [margin, site.text(at)].concat());
        let line = draft.reading.spot.offset();
        self.skip_to(&mut draft, 0);
        loop {
            let mut spot = draft.reading.spot;
            let word = reader.lex_scrap(&text, draft.reading.config, &mut spot)?;
            if !reader.is_indentation(word.kind) {
                (!word.span().is_empty()).then_some(())?;
                break;
            }
            let place = if word.start() < margin.len() { line } else { start };
            draft.meant.push(word.over(place..place));
            draft.reading.spot = spot;
            reader.take(&mut draft.reading, word).then_some(())?;
        }
        // The line has begun, so its real margin is not looked at.
        reader.lexing.assume(&mut draft.reading.spot, INVALID);
        self.skip_to(&mut draft, start);
        // A line that is wrongly indented may well begin with a slip too.
        let is_at_fault = site.is_indentation(site.error) && at > site.error;
        if is_at_fault || self.gets_past_error(draft.reading) {
            let span = before_blanks(reader.source, start)..start;
            let edit = TextEdit { span: span.clone(), text: margin.to_string() };
            self.add(Slip::Indentation, draft, 0, span, Some(edit));
        }
        Some(())
    }
}
