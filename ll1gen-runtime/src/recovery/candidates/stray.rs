//! Edits that remove text which is not of the language at all, whatever tokens it seems to have.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::Candidates;
use crate::lex::tokens::{END, INVALID};
use crate::recovery::conventions::{COMMENTS, CONFLICT};
use crate::recovery::repair::Slip;
use crate::recovery::spelling::is_blank;
use crate::recovery::token::{before_blanks, line_end, past_break};
use crate::recovery::tuning::{LONGEST_LINE, STRAY_LINES};

/// How many bytes ahead the end of a comment or of a merge conflict is looked for.
const LONGEST_BLOCK: usize = 64 * 1024;

impl Candidates<'_, '_> {
    /// Adds the removals of text that begins in the line of the error, or in the two before.
    pub fn stray_text(&mut self) {
        let window = self.window;
        let own_line = window.line_start(window.error).unwrap_or(0);
        let earlier = |at: usize| window.line_start(at.saturating_sub(1)).unwrap_or(0);
        // A broken string is not removed as stray text, unless its quote may be an apostrophe.
        let start = window.token(window.error).start();
        let is_string = window.reader.fault(window.error_step()).is_some()
            && !window.reader.source[..start].ends_with(char::is_alphabetic);
        for at in (earlier(earlier(own_line))..=window.error).filter(|&at| window.kind(at) != END) {
            if is_blank(window.text(at)) {
                continue;
            }
            self.comment(at);
            if window.starts_line(at) {
                self.conflict(at);
            }
            // An input that ends too early was cut off: what it has is not at fault.
            if window.kind(window.error) == END || is_string || at < earlier(own_line) {
                continue;
            }
            let is_spaced = window.token(at).trivia > 0;
            if window.starts_line(at) {
                self.lines(Slip::StrayText, at, STRAY_LINES);
            } else if at + 2 >= window.error
                && is_spaced
                && at < window.last()
                && !window.is_after_line(at + 1)
            {
                self.lines(Slip::StrayText, at, 1);
            }
        }
    }

    /// The comment at the error may have been meant to end with one of its first lines.
    pub fn open_comment(&mut self) {
        self.lines(Slip::OpenComment, self.window.error, STRAY_LINES);
    }

    /// The broken token at the error is taken for what it began as, or else for nothing.
    pub fn as_attempted(&mut self, attempted: u16) {
        let (at, token) = (self.window.error, self.window.token(self.window.error));
        let mut draft = self.draft(at);
        if attempted < self.window.reader.tables.first_trivia {
            self.assume(&mut draft, token.replaced_by(attempted));
        }
        self.skip_to(&mut draft, token.end());
        self.add(Slip::Tokens, draft, 1, token.span(), None);
    }

    /// Removes from the token `at` to the end of its line, and of each of the next few.
    fn lines(&mut self, slip: Slip, at: usize, most: usize) {
        let (source, start) = (self.window.reader.source, self.window.token(at).start());
        let mut from = start;
        for _ in 0..most {
            let Some(end) = line_end(source, from, LONGEST_LINE) else { return };
            if !is_blank(&source[from..end]) {
                self.remove(slip, at, start..end, String::new());
            }
            from = past_break(source, end);
        }
    }

    #[inline(never)]
    fn remove(&mut self, slip: Slip, at: usize, span: Range<usize>, text: String) {
        let mut draft = self.draft(self.window.before_indentation(at));
        self.skip_to(&mut draft, span.end);
        self.offer(slip, draft, span.clone(), (span, text));
    }

    fn comment(&mut self, at: usize) {
        let (window, source) = (self.window, self.window.reader.source);
        let start = window.token(at).start();
        let is_apart = window.token(at).trivia > 0 || window.starts_line(at) || at == window.error;
        for (opener, closer) in COMMENTS {
            if !is_apart || !source[start..].starts_with(opener) {
                continue;
            }
            let Some(end) = self.comment_end(start, opener, closer) else { continue };
            let body = &source[start + opener.len()..end - closer.len()];
            let is_comment = !is_blank(body) || window.kind(at) == INVALID || opener.len() > 1;
            if is_comment {
                let own = self.own_comment(at, body).unwrap_or_default();
                self.remove(Slip::Comment(opener.len()), at, start..end, own);
            }
        }
    }

    /// Comments in consecutive lines count as one.
    fn comment_end(&self, start: usize, opener: &str, closer: &str) -> Option<usize> {
        let (source, body) = (self.window.reader.source, start + opener.len());
        if !closer.is_empty() {
            return Some(
                self.find(body, &|rest| rest.starts_with(closer.as_bytes()))? + closer.len(),
            );
        }
        let mut end = line_end(source, start, LONGEST_LINE)?;
        while let Some(next) = source[end..].trim_start().strip_prefix(opener)
            && let Some(further) = line_end(source, source.len() - next.len(), LONGEST_LINE)
            && further - start < LONGEST_BLOCK
        {
            end = further;
        }
        self.window.reader.charge((end - start) / 16);
        Some(end)
    }

    /// The same words as a comment of this language, if it has one of the usual kinds.
    fn own_comment(&self, at: usize, body: &str) -> Option<String> {
        let mut comments = COMMENTS.iter().map(|(opener, closer)| {
            let blank = if closer.is_empty() || body.ends_with(' ') { "" } else { " " };
            format!("{opener}{body}{blank}{closer}")
        });
        let (window, source) = (self.window, self.window.reader.source);
        let start = window.token(at).start();
        let end = line_end(source, start, LONGEST_LINE)?;
        let is_comment =
            |text: &String| window.reader.kind_of(text, window.before(at)) == Some(END);
        let is_last = source[start..end].trim_end().len() <= body.len() + 4;
        comments.find(is_comment).filter(|_| is_last && !body.contains('\n'))
    }

    /// Keeps our side of a merge conflict, or theirs, or neither.
    fn conflict(&mut self, at: usize) -> Option<()> {
        let (source, start) = (self.window.reader.source, self.window.token(at).start());
        let [open, ancestor, middle, close] = CONFLICT;
        CONFLICT.iter().find(|marker| source[start..].starts_with(*marker))?;
        let line = |start: usize| Some(start..line_end(source, start, LONGEST_LINE)?);
        let first = line(start)?;
        self.remove(Slip::ConflictMarker, at, first.clone(), String::new());
        let marker = |from: usize, markers: &[&str]| {
            let begins =
                |rest: &[u8]| markers.iter().any(|it| rest[1..].starts_with(it.as_bytes()));
            line(self.find(from, &|rest| rest[0] == b'\n' && begins(rest))? + 1)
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
        // Both sides are dropped only if neither parses, which is still better than an error for
        // each marker.
        let found = self.found.len();
        for side in sides {
            let mut draft = self.draft(self.window.before_indentation(at));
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
    #[inline(never)]
    fn find(&self, from: usize, test: &dyn Fn(&[u8]) -> bool) -> Option<usize> {
        let source = self.window.reader.source.as_bytes();
        let limit = source.len().min(from + LONGEST_BLOCK);
        let found = (from..limit).find(|&at| test(&source[at..]));
        self.window.reader.charge((found.unwrap_or(limit) - from) / 16);
        found
    }
}
