//! Edits of the margin of a line, where indentation is part of the grammar.

use alloc::collections::BTreeSet;
use alloc::string::{String, ToString};

use super::Candidates;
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
        let mut margins: BTreeSet<String> =
            starts.map(|step| margin(step.word.start()).to_string()).collect();
        let previous = first.checked_sub(1).and_then(|at| site.line_start(at));
        margins.insert(String::new());
        let step = margins.iter().find(|margin| !margin.is_empty()).map_or("    ", |step| step);
        let deeper = previous.map(|at| [margin(site.word(at).start()), step].concat());
        margins.extend(deeper);
        for at in [Some(first), previous].into_iter().flatten() {
            for other in margins.iter().filter(|&other| other != margin(site.word(at).start())) {
                self.reindent(at, other);
            }
        }
    }

    /// `at` is the first token of its line. The lexer is shown it with the other margin.
    fn reindent(&mut self, at: usize, margin: &str) -> Option<()> {
        let (site, reader, first) = (self.site, self.site.reader, self.site.word(at));
        let (mut draft, text) =
            (self.draft(site.before_indentation(at)), [margin, site.text(at)].concat());
        let line = draft.reading.spot.offset();
        self.skip_to(&mut draft, 0);
        loop {
            let word = reader.lex_scrap(&text, draft.reading.scout, &mut draft.reading.spot)?;
            let is_margin = reader.is_indentation(word.kind);
            let place = if word.start() == 0 && !margin.is_empty() { line } else { first.start() };
            let word = if is_margin { word.over(place..place) } else { first };
            (word.kind != INVALID && (is_margin || draft.reading.spot.offset() == text.len()))
                .then_some(())?;
            reader.take(&mut draft.reading, word).then(|| draft.meant.push(word))?;
            if !is_margin {
                break;
            }
        }
        self.skip_to(&mut draft, first.end());
        let span = before_blanks(reader.source, first.start())..first.start();
        self.offer(Slip::Indentation, draft, span.clone(), (span, margin.to_string()));
        Some(())
    }
}
