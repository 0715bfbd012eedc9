//! Edits that remove, insert, replace, swap or respell tokens.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Range, RangeInclusive};

use super::Candidates;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::Configuration;
use crate::recovery::conventions::Synonyms;
use crate::recovery::reader::ParseState;
use crate::recovery::repair::{Slip, text_edit, would_join};
use crate::recovery::spelling::{is_lookalike, is_misspelling, is_word};
use crate::recovery::token::{Gap, Token, before_blanks};
use crate::recovery::tuning::LONGEST_LINE;
use crate::tables::situation::NEW_LINE;

impl Candidates<'_, '_> {
    /// Every slip of one token, at the error or at most `back` tokens before it.
    pub fn small(&mut self, back: usize) {
        let window = self.window;
        for at in (window.error.saturating_sub(back)..=window.error).rev() {
            let insertable = window.reader.insertable(window.before(at).config);
            for &(kind, _) in &insertable {
                self.splice(at, 0, &[kind]);
                self.splice(at, 1, &[kind]);
            }
            self.respell(at, &insertable);
            // Of two equal tokens in a line, it is the second that is too many.
            if at == window.error || !window.repeats(at + 1) || window.starts_line(at + 1) {
                self.splice(at, 1, &[]);
            }
            if at + 1 < window.last() && window.kind(at) != window.kind(at + 1) {
                self.replace(Slip::Swapped, at, 2, &[window.kind(at + 1), window.kind(at)]);
            }
        }
    }

    /// Adds the edits of one bracket, or of a few closers, at each of these tokens.
    pub fn brackets(&mut self, places: RangeInclusive<usize>) {
        let (window, tables) = (self.window, self.window.reader.tables);
        let is_bracket = |kind| tables.is_opener(kind) || tables.is_closer(kind);
        for at in places.rev() {
            let insertable = window.reader.insertable(window.before(at).config);
            for &(kind, _) in &insertable {
                if is_bracket(kind) {
                    self.splice(at, 0, &[kind]);
                }
                if is_bracket(kind) && (is_bracket(window.kind(at)) || window.starts_line(at)) {
                    self.splice(at, 1, &[kind]);
                }
            }
            self.respell(at, &insertable);
            if is_bracket(window.kind(at)) {
                self.splice(at, 1, &[]);
            }
            if window.is_after_line(at) {
                self.closings(at);
            }
        }
    }

    /// Inserts or removes several closers and separators, which often share a line, or inserts a
    /// closing tag such as `{% end %}`.
    pub fn closings(&mut self, at: usize) {
        const LONGEST: usize = 4;
        let (window, tables) = (self.window, self.window.reader.tables);
        let mut pending = alloc::vec![(window.before(at).config, Vec::new())];
        while let Some((config, kinds)) = pending.pop() {
            let was_closer = kinds.last().is_none_or(|&last| tables.is_closer(last));
            for (kind, after) in window.reader.insertable(config) {
                let parts = || {
                    window.reader.is_separator(config, kind)
                        || Some(kind) == window.reader.layout.line_end
                };
                let may_begin_tag = kinds.is_empty() && tables.is_opener(kind);
                if tables.is_closer(kind) || was_closer && parts() || may_begin_tag {
                    let longer = [&kinds[..], &[kind]].concat();
                    let closes = || window.reader.closes_bracket(window.before(at).config, after);
                    if longer.len() > 1 && (!tables.is_opener(longer[0]) || closes()) {
                        self.splice(at, 0, &longer);
                    }
                    pending.extend((longer.len() < LONGEST).then_some((after, longer)));
                }
            }
        }
        let is_symbol =
            |&at: &usize| tables.is_closer(window.kind(at)) || !is_word(window.text(at));
        let run = (at..window.last()).take(LONGEST).take_while(is_symbol).count();
        for removed in (2..=run).filter(|_| tables.is_closer(window.kind(at))) {
            self.splice(at, removed, &[]);
        }
    }

    /// Tries the latest repairs again, and removing the token at the error.
    pub fn again(&mut self) {
        for earlier in self.history.iter() {
            if let Some(at) = self.window.error.checked_sub(earlier.back) {
                self.splice(at, earlier.removed.len(), &earlier.inserted);
            }
        }
        self.splice(self.window.error, 1, &[]);
    }

    /// A literal among `wanted` that is misspelt, is split in two, or has run into the word after it.
    fn respell(&mut self, at: usize, wanted: &[(u16, Configuration)]) {
        let window = self.window;
        if at == window.last() {
            return;
        }
        let (found, written) = (window.name(window.kind(at)), window.text(at));
        let next = window.text(at + 1);
        let can_join = at + 1 < window.last() && written.len() + next.len() <= LONGEST_LINE;
        let joined = if can_join { [written, next].concat() } else { String::new() };
        let is_symbol = !is_word(&joined) && !window.is_after_line(at + 1);
        let (synonyms, joined_synonyms) = (Synonyms::of(written), Synonyms::of(&joined));
        for &(kind, _) in wanted {
            let name = window.name(kind);
            if !name.is_literal {
                continue;
            }
            if !found.is_literal && is_misspelling(written, name.text)
                || synonyms.contains(name.text)
            {
                self.replace(Slip::Misspelt, at, 1, &[kind]);
            }
            if can_join
                && joined.len() <= name.text.len() + 1
                && (joined.eq_ignore_ascii_case(name.text)
                    || is_symbol && is_misspelling(&joined, name.text)
                    || joined_synonyms.contains(name.text))
            {
                self.replace(Slip::Misspelt, at, 2, &[kind]);
            }
            if let Some((head, tail)) = written.split_at_checked(name.text.len())
                && !found.is_literal
                && head.eq_ignore_ascii_case(name.text)
            {
                let is_tail = |kind: &u16| {
                    window.name(*kind).is_literal
                        && tail.eq_ignore_ascii_case(window.name(*kind).text)
                };
                if let Some(second) = (0..window.reader.tables.first_trivia).find(is_tail) {
                    self.replace(Slip::Misspelt, at, 1, &[kind, second]);
                }
            }
        }
    }

    /// Removes `removed` tokens from `at` on, and inserts others.
    pub(super) fn splice(&mut self, at: usize, removed: usize, inserted: &[u16]) {
        let window = self.window;
        if at + removed > window.last()
            || removed > 0 && inserted.last() == Some(&window.kind(at + removed - 1))
        {
            return;
        }
        // An input that ends too early was cut off: what it has is not at fault.
        let is_cut_off = removed > 0
            && window.kind(window.error) == END
            && !(removed == 1 && window.is_separator(at, window.kind(at)) && self.ends_whole(at));
        // Cutting into a later line would join a broken part to a sound one, and spoil that too.
        let spans_lines = removed > 2 && (at + 1..at + removed).any(|at| window.starts_line(at));
        if is_cut_off || spans_lines && !window.is_after_line(at + removed) {
            return;
        }
        self.replace(Slip::Tokens, at, removed, inserted);
    }

    /// Whether the input ends after this token, with a line break and with no bracket open.
    fn ends_whole(&self, at: usize) -> bool {
        let window = self.window;
        let rest = &window.reader.source[window.token(at).end()..];
        at + 1 == window.error && window.before(at).bracket.depth == 0 && rest.contains('\n')
    }

    /// Whether the tokens are a closer in brackets of its own, and go at most one token before the error.
    fn is_closing_tag(&self, at: usize, inserted: &[u16]) -> bool {
        let (window, tables) = (self.window, self.window.reader.tables);
        let &[open, token, close] = inserted else { return false };
        let is_near = !window.is_suspect && (at..=at + 1).contains(&window.error);
        is_near && tables.is_closer(token) && tables.brackets.contains(&(open, close))
    }

    /// Whether the token at `at` is easily written for this kind: they differ by one character, or
    /// both are separators.
    fn resembles(&self, at: usize, kind: u16) -> bool {
        let (window, meant) = (self.window, self.window.name(kind));
        let is_separator = |kind| window.is_separator(at, kind);
        meant.is_literal && is_lookalike(window.text(at), meant.text)
            || at == window.error && is_separator(kind) && is_separator(window.kind(at))
    }

    /// The flag `NEW_LINE` if the first of these tokens has it. With them removed, the next one does.
    #[inline(never)]
    fn kept_break(&self, removed: Range<usize>) -> u16 {
        if removed.is_empty() { 0 } else { self.window.token(removed.start).situation & NEW_LINE }
    }

    /// Whether the input parses far enough after the edit. Most edits fail here, where they cost least.
    fn makes_progress(&self, at: usize, removed: usize, inserted: &[u16]) -> Option<()> {
        let (window, reader) = (self.window, self.window.reader);
        let ParseState { mut config, mut position, .. } = *window.before(at);
        for (index, &kind) in inserted.iter().enumerate() {
            let written = if index < removed { window.token(at + index) } else { Token::default() };
            config = reader.after(config, written.replaced_by(kind))?;
            if reader.lexer_has_state {
                reader.lexing.assume(&mut position, kind);
            }
        }
        position = position.skipped_to(window.before(at + removed).position);
        config = config.before(self.kept_break(at + inserted.len()..at + removed));
        let (error, mut progress) = (window.before(window.error).position.offset(), 0);
        for next in at + removed..=window.last() {
            let token = match reader.lexer_has_state {
                true => reader.lex(config, &mut position),
                false => window.token(next),
            };
            config = reader.after(config, token)?;
            progress += usize::from(token.start() >= error);
            if progress == self.least_progress || token.kind == END {
                break;
            }
        }
        Some(())
    }

    fn replace(&mut self, slip: Slip, at: usize, removed: usize, inserted: &[u16]) -> Option<()> {
        let window = self.window;
        self.makes_progress(at, removed, inserted)?;
        // The margin of a line is mended only as a whole.
        let touches_margin =
            [at, at + removed.saturating_sub(1)].map(|at| window.is_indentation(at));
        if touches_margin.contains(&true) && window.kind(at + removed) != END
            || inserted.contains(&INVALID)
        {
            return None;
        }
        let mut draft = self.draft(at);
        for (index, &kind) in inserted.iter().enumerate() {
            let token = match index {
                _ if index < removed => window.token(at + index).replaced_by(kind),
                0 => self.placed(at, kind),
                _ => Token::inserted(kind, window.before(at + removed).position.offset()),
            };
            self.assume(&mut draft, token)?;
        }
        draft.state.position =
            draft.state.position.skipped_to(window.before(at + removed).position);
        draft.state.config =
            draft.state.config.before(self.kept_break(at + inserted.len()..at + removed));
        // A lexer with state may have made progress through empty tokens, or through parts of the error.
        (!window.reader.lexer_has_state || self.gets_past_error(draft.state)).then_some(())?;
        let slip = match (slip, removed, inserted) {
            (Slip::Tokens, 1, []) if window.repeats(at) => Slip::Repeated,
            (Slip::Tokens, 1, &[kind]) if self.resembles(at, kind) => Slip::Lookalike,
            (Slip::Tokens, 0, _) if self.is_closing_tag(at, inserted) => Slip::ClosingTag,
            _ => slip,
        };
        let span = match removed {
            0 => self.insertion_point(at)..self.insertion_point(at),
            _ => window.token(at).start()..window.token(at + removed - 1).end(),
        };
        let text = match slip {
            Slip::Swapped => {
                let between =
                    &window.reader.source[window.token(at).end()..window.token(at + 1).start()];
                Some([window.text(at + 1), between, window.text(at)].concat())
            }
            _ => match inserted.split_last() {
                Some((&last, line))
                    if removed == 0 && window.is_lost_line(at, last) && !line.is_empty() =>
                {
                    let margin = &window.reader.source
                        [before_blanks(window.reader.source, span.start)..span.start];
                    self.spelt(line).map(|text| text + "\n" + margin)
                }
                _ => self.spelt(inserted),
            },
        };
        let edit = text.map(|text| text_edit(window.reader.source, span.clone(), text));
        self.add(slip, draft, removed, span, edit);
        Some(())
    }

    /// The token to insert. Between two lines it goes in the line where the input usually has its
    /// kind.
    fn placed(&self, at: usize, kind: u16) -> Token {
        let (before, next) = (self.window.before(at), self.window.token(at));
        let mut token = Token::inserted(kind, before.position.offset());
        let breaks = |left, right| self.model.gap(left, Gap::Break, right);
        if next.margin.is_some()
            && !self.window.reader.tables.is_closer(kind)
            && breaks(before.last[1], kind) > breaks(kind, next.kind)
        {
            token.margin = next.margin;
        }
        token
    }

    /// The offset for an insertion. It is right after the token before, unless there is none or
    /// that ends its line.
    #[inline(never)]
    fn insertion_point(&self, at: usize) -> usize {
        let (window, before) = (self.window, self.window.before(at));
        let (source, start, end) =
            (window.reader.source, before.position.offset(), window.token(at).start());
        let is_margin =
            source[..start].ends_with(['\n', '\r']) && before_blanks(source, end) <= start;
        if before.last[1] == END || is_margin { end } else { start }
    }

    fn spelt(&self, kinds: &[u16]) -> Option<String> {
        let mut text = String::new();
        for token in kinds.iter().map(|&kind| self.window.name(kind)) {
            let blank = if would_join(&text, token.text) { " " } else { "" };
            text.extend([blank, token.is_literal.then_some(token.text)?]);
        }
        Some(text)
    }
}
