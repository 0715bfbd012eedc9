//! Edits that remove text which is not of the language at all, whatever tokens it seems to have.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::Candidates;
use crate::lex::tokens::{END, INVALID};
use crate::recovery::customs::{COMMENTS, CONFLICT};
use crate::recovery::repair::Slip;
use crate::recovery::tuning::{LONGEST_LINE, STRAY_LINES};
use crate::recovery::word::{before_blanks, line_end, past_break};

/// In bytes: how far off the end of a comment or of a conflict is looked for.
const LONGEST_BLOCK: usize = 64 * 1024;

impl Candidates<'_, '_> {
    /// For text that begins in the line of the error, or in the two before.
    pub fn stray_text(&mut self) {
        let site = self.site;
        let own_line = site.line_start(site.error).unwrap_or(0);
        let earlier = |at: usize| site.line_start(at.saturating_sub(1)).unwrap_or(0);
        // A broken string costs no other token, unless its quote is an apostrophe.
        let start = site.word(site.error).start();
        let is_string = site.reader.fault(site.error_step()).is_some()
            && !site.reader.source[..start].ends_with(char::is_alphabetic);
        for at in (earlier(earlier(own_line))..=site.error).filter(|&at| site.kind(at) != END) {
            if site.text(at).trim().is_empty() {
                continue;
            }
            self.comment(at);
            if site.starts_line(at) {
                self.conflict(at);
            }
            // An input that ends too early was cut off: what it has is not at fault.
            if site.kind(site.error) == END || is_string || at < earlier(own_line) {
                continue;
            }
            let is_spaced = site.word(at).trivia > 0;
            if site.starts_line(at) {
                self.lines(Slip::StrayText, at, STRAY_LINES);
            } else if at + 2 >= site.error
                && is_spaced
                && at < site.last()
                && !site.is_after_line(at + 1)
            {
                self.lines(Slip::StrayText, at, 1);
            }
        }
    }

    /// The comment at the error may have been meant to end with one of its first lines.
    pub fn open_comment(&mut self) {
        self.lines(Slip::OpenComment, self.site.error, STRAY_LINES);
    }

    /// The broken token at the error is taken for what it began as, or else for nothing.
    pub fn as_attempted(&mut self, attempted: u16) {
        let (at, word) = (self.site.error, self.site.word(self.site.error));
        let mut draft = self.draft(at);
        if attempted < self.site.reader.tables.first_trivia {
            self.assume(&mut draft, word.replaced_by(attempted));
        }
        self.skip_to(&mut draft, word.end());
        self.add(Slip::Tokens, draft, 1, word.span(), None);
    }

    /// Removes from the token `at` to the end of its line, and of each of the next few.
    fn lines(&mut self, slip: Slip, at: usize, most: usize) {
        let (source, start) = (self.site.reader.source, self.site.word(at).start());
        let mut from = start;
        for _ in 0..most {
            let Some(end) = line_end(source, from, LONGEST_LINE) else { return };
            if !source[from..end].trim().is_empty() {
                self.remove(slip, at, start..end, String::new());
            }
            from = past_break(source, end);
        }
    }

    fn remove(&mut self, slip: Slip, at: usize, span: Range<usize>, text: String) {
        let mut draft = self.draft(self.site.before_indentation(at));
        self.skip_to(&mut draft, span.end);
        self.offer(slip, draft, span.clone(), (span, text));
    }

    fn comment(&mut self, at: usize) {
        let (site, source) = (self.site, self.site.reader.source);
        let start = site.word(at).start();
        let is_apart = site.word(at).trivia > 0 || site.starts_line(at) || at == site.error;
        for (opener, closer) in COMMENTS {
            if !is_apart || !source[start..].starts_with(opener) {
                continue;
            }
            let Some(end) = self.comment_end(start, opener, closer) else { continue };
            let body = &source[start + opener.len()..end - closer.len()];
            let is_told = !body.trim().is_empty() || site.kind(at) == INVALID || opener.len() > 1;
            if is_told {
                let own = self.own_comment(at, body).unwrap_or_default();
                self.remove(Slip::Comment(opener.len()), at, start..end, own);
            }
        }
    }

    /// Comments in consecutive lines count as one.
    fn comment_end(&self, start: usize, opener: &str, closer: &str) -> Option<usize> {
        let (source, body) = (self.site.reader.source, start + opener.len());
        if !closer.is_empty() {
            return Some(
                self.find(body, |rest| rest.starts_with(closer.as_bytes()))? + closer.len(),
            );
        }
        let mut end = line_end(source, start, LONGEST_LINE)?;
        while let Some(next) = source[end..].trim_start().strip_prefix(opener)
            && let Some(further) = line_end(source, source.len() - next.len(), LONGEST_LINE)
            && further - start < LONGEST_BLOCK
        {
            end = further;
        }
        self.site.reader.charge((end - start) / 16);
        Some(end)
    }

    /// The same words as a comment of this language, if it has one of the usual kinds.
    fn own_comment(&self, at: usize, body: &str) -> Option<String> {
        let mut comments = COMMENTS.iter().map(|(opener, closer)| {
            let blank = if closer.is_empty() || body.ends_with(' ') { "" } else { " " };
            format!("{opener}{body}{blank}{closer}")
        });
        let (site, source) = (self.site, self.site.reader.source);
        let start = site.word(at).start();
        let end = line_end(source, start, LONGEST_LINE)?;
        let is_comment = |text: &String| site.reader.kind_of(text, site.before(at)) == Some(END);
        let is_last = source[start..end].trim_end().len() <= body.len() + 4;
        comments.find(is_comment).filter(|_| is_last && !body.contains('\n'))
    }

    /// Keeps our side of a merge conflict, or theirs, or neither.
    fn conflict(&mut self, at: usize) -> Option<()> {
        let (source, start) = (self.site.reader.source, self.site.word(at).start());
        let [open, ancestor, middle, close] = CONFLICT;
        CONFLICT.iter().find(|marker| source[start..].starts_with(*marker))?;
        let line = |start: usize| Some(start..line_end(source, start, LONGEST_LINE)?);
        let first = line(start)?;
        self.remove(Slip::ConflictMarker, at, first.clone(), String::new());
        let marker = |from: usize, markers: &[&str]| {
            let begins =
                |rest: &[u8]| markers.iter().any(|it| rest[1..].starts_with(it.as_bytes()));
            line(self.find(from, |rest| rest[0] == b'\n' && begins(rest))? + 1)
        };
        let last = marker(first.end, &[close])?;
        let mut sides = alloc::vec![last.start..last.start];
        if source[start..].starts_with(open) {
            let ours = first.end..marker(first.end, &[ancestor, middle])?.start;
            let theirs = marker(first.end, &[middle])?.end..last.start;
            sides.splice(
                0..0,
                [ours, theirs]
                    .into_iter()
                    .filter(|side| side.start <= side.end && side.end <= last.start),
            );
        }
        // Any side is better than none, and none is better than an error for each marker.
        let found = self.found.len();
        for side in sides {
            let mut draft = self.draft(self.site.before_indentation(at));
            self.skip_to(&mut draft, side.start);
            if (side.is_empty() && self.found.len() > found)
                || self.read_to(&mut draft, side.end).is_none()
            {
                continue;
            }
            self.skip_to(&mut draft, last.end);
            let kept = source[side].trim_matches(['\r', '\n']).into();
            let whole = before_blanks(source, start)..last.end;
            self.offer(Slip::Conflict, draft, whole.clone(), (whole, kept));
        }
        Some(())
    }

    /// The first offset from `from` on at which the rest of the source passes a test.
    fn find(&self, from: usize, test: impl Fn(&[u8]) -> bool) -> Option<usize> {
        let source = self.site.reader.source.as_bytes();
        let limit = source.len().min(from + LONGEST_BLOCK);
        let found = (from..limit).find(|&at| test(&source[at..]));
        self.site.reader.charge((found.unwrap_or(limit) - from) / 16);
        found
    }
}
