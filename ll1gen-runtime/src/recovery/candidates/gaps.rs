//! Edits that only a grammar with conditions or `%tight` rules needs.

use alloc::string::String;

use super::Candidates;
use crate::error::TextEdit;
use crate::lex::tokens::END;
use crate::recovery::repair::{Slip, text_edit, would_join};
use crate::recovery::spelling::{is_blank, is_misspelling};
use crate::recovery::token::Token;
use crate::recovery::tuning::odds::SURPLUS_GAP;
use crate::tables::situation::{GAP, SPACED};

impl Candidates<'_, '_> {
    /// Adds these edits at the error, and at most `back` tokens before it.
    pub fn gaps(&mut self, back: usize) {
        let window = self.window;
        for at in (window.error.saturating_sub(back)..=window.error).rev() {
            for token in window.reader.with_other_gaps(&window.steps[at]) {
                self.change_gap(at, token);
            }
            self.insert_after_gap(at);
            self.put_text(at);
        }
    }

    /// Goes on at `token`, which is the one at `at` with another gap before it.
    fn change_gap(&mut self, at: usize, token: Token) -> Option<()> {
        let (window, mut draft) = (self.window, self.draft(at));
        let (source, gap) =
            (window.reader.source, window.before(at).position.offset()..token.start());
        self.skip_to(&mut draft, token.start());
        draft.state.config = draft.state.config.before(token.gap_flags());
        self.gets_past_error(draft.state).then_some(())?;
        let edit = match token.gap_flags() {
            GAP => Some(TextEdit { span: gap.start..gap.start, text: "\n".into() }),
            // A comment is never taken away.
            _ if !gap.is_empty() && !is_blank(&source[gap.clone()]) => None,
            SPACED => Some(TextEdit { span: gap, text: " ".into() }),
            _ if would_join(&source[..gap.start], &source[gap.end..]) => return None,
            _ => Some(TextEdit { span: gap, text: String::new() }),
        };
        self.add(Slip::Gap, draft, 0, token.span(), edit);
        if token.gap_flags() < window.token(at).gap_flags() {
            self.found.last_mut()?.odds *= SURPLUS_GAP;
        }
        Some(())
    }

    /// Inserts the tokens that can stand only after the gap before the token `at`, as the first word
    /// of a statement can only on its own line. Other insertions go before that gap.
    fn insert_after_gap(&mut self, at: usize) {
        let (window, reader, next) = (self.window, self.window.reader, self.window.token(at));
        let (before, after) = (window.before(at).config, reader.at(&window.steps[at]));
        if before == after || next.kind == END {
            return;
        }
        let usual = reader.insertable(before);
        for (kind, _) in reader.insertable(after).into_iter().filter(|it| !usual.contains(it)) {
            let mut token = Token::inserted(kind, next.start()).with_gap(next.gap_flags());
            (token.gap, token.margin) = (next.gap, next.margin);
            let (mut draft, span) = (self.draft(at), token.span());
            self.skip_to(&mut draft, next.start());
            if self.assume(&mut draft, token).is_some() && self.gets_past_error(draft.state) {
                let name = window.name(kind);
                let text = name.is_literal.then(|| String::from(name.text));
                let edit = text.map(|text| text_edit(reader.source, span.clone(), text));
                self.add(Slip::Tokens, draft, 0, span, edit);
            }
        }
    }

    /// Puts a text that a condition asks for in place of the token at `at`, or before it.
    fn put_text(&mut self, at: usize) {
        let (window, reader) = (self.window, self.window.reader);
        let (before, written) = (window.before(at), window.token(at));
        for (kind, text, spelling) in reader.with_texts(before.config) {
            let inserted = Token::inserted(kind, before.position.offset());
            for (mut token, removed) in [(inserted, 0), (written.replaced_by(kind), 1)] {
                token.situation |= text;
                let (mut draft, Some(next)) = (self.draft(at), window.steps.get(at + removed))
                else {
                    continue;
                };
                let is_taken = self.assume(&mut draft, token).is_some();
                draft.state.position = draft.state.position.skipped_to(next.before.position);
                if is_taken && self.gets_past_error(draft.state) {
                    let is_misspelt = removed == 1 && is_misspelling(window.text(at), spelling);
                    let edit = text_edit(reader.source, token.span(), spelling.into());
                    let slip = if is_misspelt { Slip::Misspelt } else { Slip::Tokens };
                    self.add(slip, draft, removed, token.span(), Some(edit));
                }
            }
        }
    }
}
