//! Edits that only a grammar with conditions or `%tight` rules needs.

use alloc::string::String;

use super::Candidates;
use crate::error::TextEdit;
use crate::lex::tokens::END;
use crate::recovery::repair::{Slip, text_edit};
use crate::recovery::spelling::{is_blank, is_misspelling};
use crate::recovery::token::Token;
use crate::tables::situation::{GAP, NEW_LINE, SPACED};

impl Candidates<'_, '_> {
    /// Adds these edits at the error, and at most `back` tokens before it.
    pub fn gaps(&mut self, back: usize) {
        let window = self.window;
        for at in (window.error.saturating_sub(back)..=window.error).rev() {
            for token in window.reader.with_other_gaps(&window.steps[at]) {
                self.change_gap(at, token);
            }
            self.insert_after_gap(at);
            self.respell_text(at);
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
        let text = match token.gap_flags() {
            GAP => "\n",
            SPACED => " ",
            _ => "",
        };
        // A comment is never taken away.
        let edit = match gap.is_empty() || is_blank(&source[gap.clone()]) {
            true => Some(text_edit(source, gap.clone(), text.into())).filter(|it| it.text == text),
            false => {
                (text == "\n").then(|| TextEdit { span: gap.start..gap.start, text: text.into() })
            }
        };
        // Words that would run together cannot be made to touch.
        (edit.is_some() || !is_blank(&source[gap])).then_some(())?;
        self.add(Slip::Gap, draft, 0, token.span(), edit);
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

    /// Gives the token at `at` a text that a condition asks for, if its own is a misspelling of that.
    fn respell_text(&mut self, at: usize) -> Option<()> {
        let (window, conditions) = (self.window, self.window.reader.extensions.conditions?);
        let (written, position) = (window.token(at), window.steps.get(at + 1)?.before.position);
        for text in conditions.texts().skip(1) {
            let (spelling, mut draft) = (conditions.spelling(text)?, self.draft(at));
            let mut token = written.replaced_by(written.kind);
            token.situation = token.situation & NEW_LINE | text;
            if is_misspelling(window.text(at), spelling)
                && window.reader.take(&mut draft.state, token)
            {
                draft.meant.push(token);
                draft.state.position = position;
                if self.gets_past_error(draft.state) {
                    let edit = TextEdit { span: token.span(), text: spelling.into() };
                    self.add(Slip::Misspelt, draft, 1, token.span(), Some(edit));
                }
            }
        }
        Some(())
    }
}
