//! Edits that remove, insert, replace, swap or respell tokens.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::Candidates;
use crate::collections::sort_by_key;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::Configuration;
use crate::recovery::conventions::are_synonyms;
use crate::recovery::repair::{Slip, text_edit, would_join};
use crate::recovery::spelling::{is_lookalike, is_misspelling, is_word};
use crate::recovery::token::{Gap, Token, before_blanks};
use crate::recovery::tuning::{LOST_LINE, MOST_REMOVED, MOST_STATES, REACH_BACK};

impl Candidates<'_, '_> {
    /// Every slip of one token, at the error or at most `back` tokens before it.
    pub fn small(&mut self, back: usize) {
        let window = self.window;
        for at in (window.error.saturating_sub(back)..=window.error).rev() {
            for (kind, _) in window.reader.insertable(window.before(at).config) {
                self.splice(at, 0, &[kind]);
                self.splice(at, 1, &[kind]);
                self.respell(at, kind);
            }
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
            for (kind, _) in window.reader.insertable(window.before(at).config) {
                if is_bracket(kind) {
                    self.splice(at, 0, &[kind]);
                }
                if is_bracket(kind) && (is_bracket(window.kind(at)) || window.starts_line(at)) {
                    self.splice(at, 1, &[kind]);
                }
                self.respell(at, kind);
            }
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
                let parts = window.reader.is_separator(config, kind)
                    || Some(kind) == window.reader.layout.line_end;
                let may_begin_tag = kinds.is_empty() && tables.is_opener(kind);
                if tables.is_closer(kind) || was_closer && parts || may_begin_tag {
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

    /// Edits of several tokens that start at the error, just before it, or with its line.
    pub fn large(&mut self) {
        let window = self.window;
        for at in (window.error.saturating_sub(REACH_BACK)..=window.error).rev() {
            (2..=MOST_REMOVED[0]).for_each(|removed| self.splice(at, removed, &[]));
            if at + 1 >= window.error || Some(at) == window.line_start(window.error) {
                self.insertions(at);
            }
        }
    }

    /// Searches the insertions breadth first, keeping one for each configuration. Those that leave
    /// the fewest rules open are extended.
    fn insertions(&mut self, at: usize) {
        let (window, reader) = (self.window, self.window.reader);
        let mut seen: Vec<Configuration> = Vec::new();
        let mut level = alloc::vec![(window.before(at).config, Vec::new())];
        let longest = if window.is_after_line(at) { LOST_LINE } else { MOST_REMOVED.len() - 1 };
        for length in 1..=longest {
            let least_removed = if length == 1 { 2 } else { 0 };
            let most_removed =
                MOST_REMOVED.get(length).copied().unwrap_or(0).min(window.last() - at);
            let mut next = Vec::new();
            for (config, inserted) in &level {
                for (kind, after) in reader.insertable(*config) {
                    let Err(place) = seen.binary_search(&after) else { continue };
                    seen.insert(place, after);
                    let longer = [&inserted[..], &[kind]].concat();
                    (least_removed..=most_removed)
                        .for_each(|count| self.splice(at, count, &longer));
                    next.push((after, longer));
                }
            }
            sort_by_key(&mut next, |&(config, _)| reader.recogniser.borrow().depth(config) as u64);
            next.truncate(MOST_STATES);
            level = next;
        }
    }

    /// A literal that is misspelt, is split in two, or has run into the word after it.
    fn respell(&mut self, at: usize, kind: u16) {
        let (window, name) = (self.window, self.window.name(kind));
        if !name.is_literal || at == window.last() {
            return;
        }
        let (found, written) = (window.name(window.kind(at)), window.text(at));
        if !found.is_literal && is_misspelling(written, name.text)
            || are_synonyms(written, name.text)
        {
            self.replace(Slip::Misspelt, at, 1, &[kind]);
        }
        if at + 1 < window.last()
            && written.len() + window.text(at + 1).len() <= name.text.len() + 1
        {
            let joined = [written, window.text(at + 1)].concat();
            let is_symbol = !is_word(&joined) && !window.is_after_line(at + 1);
            if joined.eq_ignore_ascii_case(name.text)
                || is_symbol && is_misspelling(&joined, name.text)
                || are_synonyms(&joined, name.text)
            {
                self.replace(Slip::Misspelt, at, 2, &[kind]);
            }
        }
        if let Some((head, tail)) = written.split_at_checked(name.text.len())
            && !found.is_literal
            && head.eq_ignore_ascii_case(name.text)
        {
            let is_tail = |kind: &u16| {
                window.name(*kind).is_literal && tail.eq_ignore_ascii_case(window.name(*kind).text)
            };
            if let Some(second) = (0..window.reader.tables.first_trivia).find(is_tail) {
                self.replace(Slip::Misspelt, at, 1, &[kind, second]);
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
        let is_cut_off = window.kind(window.error) == END
            && !(removed == 1 && window.is_separator(at, window.kind(at)) && self.ends_whole(at));
        // Cutting into a later line would join a broken part to a sound one, and spoil that too.
        let spans_lines = removed > 2 && (at + 1..at + removed).any(|at| window.starts_line(at));
        if removed > 0 && is_cut_off || spans_lines && !window.is_after_line(at + removed) {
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

    fn replace(&mut self, slip: Slip, at: usize, removed: usize, inserted: &[u16]) -> Option<()> {
        let window = self.window;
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
        self.gets_past_error(draft.state).then_some(())?;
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
