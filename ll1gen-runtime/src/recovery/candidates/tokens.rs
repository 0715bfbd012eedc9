//! Edits that remove, insert, replace, swap or respell tokens.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::Candidates;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::Configuration;
use crate::recovery::customs::are_synonyms;
use crate::recovery::repair::{Slip, text_edit, would_join};
use crate::recovery::spelling::{is_lookalike, is_misspelling, is_word};
use crate::recovery::tuning::{LOST_LINE, MOST_REMOVED, MOST_STATES, REACH_BACK};
use crate::recovery::word::{Gap, Word, before_blanks};

impl Candidates<'_, '_> {
    /// Every slip of one token, at the error or at most `back` tokens before it.
    pub fn small(&mut self, back: usize) {
        let site = self.site;
        for at in (site.error.saturating_sub(back)..=site.error).rev() {
            for (kind, _) in site.reader.insertable(site.before(at).config) {
                self.splice(at, 0, &[kind]);
                self.splice(at, 1, &[kind]);
                self.respell(at, kind);
            }
            // Of two equal tokens in a line, it is the second that is too many.
            if at == site.error || !site.repeats(at + 1) || site.starts_line(at + 1) {
                self.splice(at, 1, &[]);
            }
            if at + 1 < site.last() && site.kind(at) != site.kind(at + 1) {
                self.replace(Slip::Swapped, at, 2, &[site.kind(at + 1), site.kind(at)]);
            }
        }
    }

    /// Slips of one bracket and what goes with it, from the token `first` to the error.
    pub fn brackets(&mut self, places: RangeInclusive<usize>) {
        let (site, tables) = (self.site, self.site.reader.tables);
        let is_bracket = |kind| tables.is_opener(kind) || tables.is_closer(kind);
        for at in places.rev() {
            for (kind, _) in site.reader.insertable(site.before(at).config) {
                if is_bracket(kind) {
                    self.splice(at, 0, &[kind]);
                }
                if is_bracket(kind) && (is_bracket(site.kind(at)) || site.starts_line(at)) {
                    self.splice(at, 1, &[kind]);
                }
                self.respell(at, kind);
            }
            if is_bracket(site.kind(at)) {
                self.splice(at, 1, &[]);
            }
            if site.is_after_line(at) {
                self.closings(at);
            }
        }
    }

    /// Inserts or removes several closers and separators, which often share a line, or inserts a
    /// closing tag such as `{% end %}`.
    pub fn closings(&mut self, at: usize) {
        const LONGEST: usize = 4;
        let (site, tables) = (self.site, self.site.reader.tables);
        let mut pending = alloc::vec![(site.before(at).config, Vec::new())];
        while let Some((config, kinds)) = pending.pop() {
            let expected = site.reader.expected(config);
            let was_closer = kinds.last().is_none_or(|&last| tables.is_closer(last));
            for (kind, after) in site.reader.insertable(config) {
                let parts =
                    expected.is_separator(kind) || Some(kind) == site.reader.layout.line_end;
                let may_begin_tag = kinds.is_empty() && tables.is_opener(kind);
                if tables.is_closer(kind) || was_closer && parts || may_begin_tag {
                    let longer = [&kinds[..], &[kind]].concat();
                    let closes = || {
                        site.reader
                            .recogniser
                            .borrow_mut()
                            .closes_bracket(site.before(at).config, after)
                    };
                    if longer.len() > 1 && (!tables.is_opener(longer[0]) || closes()) {
                        self.splice(at, 0, &longer);
                    }
                    pending.extend((longer.len() < LONGEST).then_some((after, longer)));
                }
            }
        }
        let is_symbol = |&at: &usize| tables.is_closer(site.kind(at)) || !is_word(site.text(at));
        let run = (at..site.last()).take(LONGEST).take_while(is_symbol).count();
        for removed in (2..=run).filter(|_| tables.is_closer(site.kind(at))) {
            self.splice(at, removed, &[]);
        }
    }

    /// Earlier repairs, and dropping the token.
    pub fn again(&mut self) {
        for earlier in self.precedents.iter() {
            if let Some(at) = self.site.error.checked_sub(earlier.back) {
                self.splice(at, earlier.removed.len(), &earlier.inserted);
            }
        }
        self.splice(self.site.error, 1, &[]);
    }

    /// Edits of several tokens that start at the error, just before it, or with its line.
    pub fn large(&mut self) {
        let site = self.site;
        for at in (site.error.saturating_sub(REACH_BACK)..=site.error).rev() {
            (2..=MOST_REMOVED[0]).for_each(|removed| self.splice(at, removed, &[]));
            if at + 1 >= site.error || Some(at) == site.line_start(site.error) {
                self.insertions(at);
            }
        }
    }

    /// Breadth first, with one way to each state. What ends the most rules is tried first.
    fn insertions(&mut self, at: usize) {
        let (site, reader) = (self.site, self.site.reader);
        let mut seen: Vec<Configuration> = Vec::new();
        let mut level = alloc::vec![(site.before(at).config, Vec::new())];
        let longest = if site.is_after_line(at) { LOST_LINE } else { MOST_REMOVED.len() - 1 };
        for length in 1..=longest {
            let least_removed = if length == 1 { 2 } else { 0 };
            let most_removed = MOST_REMOVED.get(length).copied().unwrap_or(0).min(site.last() - at);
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
            next.sort_by_key(|&(config, _)| reader.recogniser.borrow().depth(config));
            next.truncate(MOST_STATES);
            level = next;
        }
    }

    /// A literal that is misspelt, is split in two, or has run into the word after it.
    fn respell(&mut self, at: usize, kind: u16) {
        let (site, name) = (self.site, self.site.name(kind));
        if !name.is_literal || at == site.last() {
            return;
        }
        let (found, written) = (site.name(site.kind(at)), site.text(at));
        if !found.is_literal && is_misspelling(written, name.text)
            || are_synonyms(written, name.text)
        {
            self.replace(Slip::Misspelt, at, 1, &[kind]);
        }
        if at + 1 < site.last() && written.len() + site.text(at + 1).len() <= name.text.len() + 1 {
            let joined = [written, site.text(at + 1)].concat();
            let is_symbol = !is_word(&joined) && !site.is_after_line(at + 1);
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
                site.name(*kind).is_literal && tail.eq_ignore_ascii_case(site.name(*kind).text)
            };
            if let Some(second) = (0..site.reader.tables.first_trivia).find(is_tail) {
                self.replace(Slip::Misspelt, at, 1, &[kind, second]);
            }
        }
    }

    /// Removes `removed` tokens from `at` on, and inserts others.
    pub(super) fn splice(&mut self, at: usize, removed: usize, inserted: &[u16]) {
        let site = self.site;
        if at + removed > site.last()
            || removed > 0 && inserted.last() == Some(&site.kind(at + removed - 1))
        {
            return;
        }
        // An input that ends too early was cut off: what it has is not at fault.
        let is_cut_off = site.kind(site.error) == END
            && !(removed == 1 && site.is_separator(at, site.kind(at)) && self.ends_whole(at));
        // Cutting into a later line would join a broken part to a sound one, and spoil that too.
        let spans_lines = removed > 2 && (at + 1..at + removed).any(|at| site.starts_line(at));
        if removed > 0 && is_cut_off || spans_lines && !site.is_after_line(at + removed) {
            return;
        }
        self.replace(Slip::Tokens, at, removed, inserted);
    }

    /// Whether the input ends after this token, with a line break and with no bracket open.
    fn ends_whole(&self, at: usize) -> bool {
        let site = self.site;
        let rest = &site.reader.source[site.word(at).end()..];
        at + 1 == site.error && site.before(at).bracket.depth == 0 && rest.contains('\n')
    }

    /// By a character more or less, or as one separator does another.
    fn resembles(&self, at: usize, kind: u16) -> bool {
        let (site, meant) = (self.site, self.site.name(kind));
        let is_separator = |kind| site.is_separator(at, kind);
        meant.is_literal && is_lookalike(site.text(at), meant.text)
            || at == site.error && is_separator(kind) && is_separator(site.kind(at))
    }

    fn replace(&mut self, slip: Slip, at: usize, removed: usize, inserted: &[u16]) -> Option<()> {
        let site = self.site;
        // The margin of a line is mended only as a whole.
        let touches_margin = [at, at + removed.saturating_sub(1)].map(|at| site.is_indentation(at));
        if touches_margin.contains(&true) && site.kind(at + removed) != END
            || inserted.contains(&INVALID)
        {
            return None;
        }
        let mut draft = self.draft(at);
        for (index, &kind) in inserted.iter().enumerate() {
            let word = match index {
                _ if index < removed => site.word(at + index).replaced_by(kind),
                0 => self.placed(at, kind),
                _ => Word::inserted(kind, site.before(at + removed).spot.offset()),
            };
            self.assume(&mut draft, word)?;
        }
        draft.reading.spot = draft.reading.spot.skipped_to(site.before(at + removed).spot);
        self.gets_past_error(draft.reading).then_some(())?;
        let slip = match (slip, removed, inserted) {
            (Slip::Tokens, 1, []) if site.repeats(at) => Slip::Repeated,
            (Slip::Tokens, 1, &[kind]) if self.resembles(at, kind) => Slip::Lookalike,
            _ => slip,
        };
        let span = match removed {
            0 => self.insertion_point(at)..self.insertion_point(at),
            _ => site.word(at).start()..site.word(at + removed - 1).end(),
        };
        let text = match slip {
            Slip::Swapped => {
                let between = &site.reader.source[site.word(at).end()..site.word(at + 1).start()];
                Some([site.text(at + 1), between, site.text(at)].concat())
            }
            _ => match inserted.split_last() {
                Some((&last, line))
                    if removed == 0 && site.is_lost_line(at, last) && !line.is_empty() =>
                {
                    let margin = &site.reader.source
                        [before_blanks(site.reader.source, span.start)..span.start];
                    self.spelt(line).map(|text| text + "\n" + margin)
                }
                _ => self.spelt(inserted),
            },
        };
        let edit = text.map(|text| text_edit(site.reader.source, span.clone(), text));
        self.add(slip, draft, removed, span, edit);
        Some(())
    }

    /// Between two lines, an opener belongs to the one that such tokens usually stand in.
    fn placed(&self, at: usize, kind: u16) -> Word {
        let (before, next) = (self.site.before(at), self.site.word(at));
        let mut word = Word::inserted(kind, before.spot.offset());
        let breaks = |left, right| self.habits.gap(left, Gap::Break, right);
        if next.margin.is_some()
            && !self.site.reader.tables.is_closer(kind)
            && breaks(before.last[1], kind) > breaks(kind, next.kind)
        {
            word.margin = next.margin;
        }
        word
    }

    /// Right after the token before, unless there is none or only a margin follows it.
    fn insertion_point(&self, at: usize) -> usize {
        let (site, before) = (self.site, self.site.before(at));
        let (source, start, end) =
            (site.reader.source, before.spot.offset(), site.word(at).start());
        let is_margin =
            source[..start].ends_with(['\n', '\r']) && before_blanks(source, end) <= start;
        if before.last[1] == END || is_margin { end } else { start }
    }

    fn spelt(&self, kinds: &[u16]) -> Option<String> {
        let mut text = String::new();
        for token in kinds.iter().map(|&kind| self.site.name(kind)) {
            let blank = if would_join(&text, token.text) { " " } else { "" };
            text.extend([blank, token.is_literal.then_some(token.text)?]);
        }
        Some(text)
    }
}
