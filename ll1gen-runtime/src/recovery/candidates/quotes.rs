//! Edits that move where a string begins or ends, after which the rest of its line is lexed again.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::Candidates;
use crate::lex::tokens::{END, INVALID};
use crate::recovery::customs::{QUOTES, is_quote};
use crate::recovery::repair::{Misquote, Slip};
use crate::recovery::tuning::{LONGEST_LINE, STRAY_LINES};
use crate::recovery::word::line_end;

/// How many places are tried for the end of a string, from the front of its text and from the back.
const ENDS: usize = 12;

/// A text that may have been meant as a string.
struct Meant {
    /// The site's token that it begins with.
    at: usize,
    quote: char,
    /// With the quotes that it has, right or wrong.
    span: Range<usize>,
    body: Range<usize>,
}

impl Candidates<'_, '_> {
    /// For strings that begin in the line of the error, or in the one before.
    pub fn quotes(&mut self) {
        let site = self.site;
        let previous = site.line_start(site.error.saturating_sub(1)).unwrap_or(0);
        for at in (previous..=site.error).filter(|&at| !site.text(at).trim().is_empty()) {
            let first = site.text(at).chars().next().filter(|&first| is_quote(first));
            if let Some(quote) = first {
                self.surplus_quote(at, quote);
            }
            let is_own = |quote: char| self.string_kind(at, &format!("{quote}a{quote}")).is_some();
            match first.filter(|&first| is_own(first)) {
                Some(quote) => self.ends_of_string(at, quote),
                None => {
                    for quote in
                        QUOTES.map(|quote| is_own(quote).then_some(quote)).into_iter().flatten()
                    {
                        self.unopened_string(at, quote, first);
                    }
                }
            }
        }
    }

    fn string_kind(&self, at: usize, text: &str) -> Option<u16> {
        let kind = self.site.reader.kind_of(text, self.site.before(at));
        kind.filter(|&kind| kind != INVALID && kind != END)
    }

    fn surplus_quote(&mut self, at: usize, quote: char) {
        let (mut draft, start) = (self.draft(at), self.site.word(at).start());
        let (source, span) = (self.site.reader.source, start..start + quote.len_utf8());
        let rest = &source[start..line_end(source, start, LONGEST_LINE).unwrap_or(span.end)];
        if !is_odd(rest, quote) && !rest[quote.len_utf8()..].starts_with(quote) {
            return;
        }
        self.skip_to(&mut draft, span.end);
        // What was a string does not become a comment.
        let (next, _) = self.site.reader.advance(&mut { draft.reading });
        if next.start() == span.end || source[span.end..].starts_with(char::is_whitespace) {
            self.offer(Slip::Quotes(Misquote::Surplus), draft, span.clone(), (span, String::new()));
        }
    }

    /// The string has its opening quote.
    fn ends_of_string(&mut self, at: usize, quote: char) {
        let (source, word) = (self.site.reader.source, self.site.word(at));
        let start = word.start() + 1;
        let meant =
            |body_end, end| Meant { at, quote, span: word.start()..end, body: start..body_end };
        let Some(limit) = line_end(source, start, LONGEST_LINE) else { return };
        let is_closed = word.kind != INVALID && word.end() <= limit;
        let body = start..limit.min(word.end() - usize::from(is_closed)).max(start);
        let lacks_quote = !is_closed || is_odd(&source[word.start()..limit], quote);
        for end in boundaries(source, body).into_iter().filter(|_| lacks_quote) {
            match source[end..].chars().next().filter(|&next| is_quote(next)) {
                Some(next) if next == quote => {}
                Some(wrong) => {
                    self.string(Misquote::WrongQuote, meant(end, end + wrong.len_utf8()))
                }
                None => self.string(Misquote::Unclosed, meant(end, end)),
            }
        }
        let mut reach = limit;
        for _ in 0..if word.kind == INVALID { STRAY_LINES } else { 0 } {
            reach = line_end(source, source.len().min(reach + 1), LONGEST_LINE).unwrap_or(reach);
        }
        let quotes = source[start..reach].match_indices(quote).map(|(end, _)| start + end);
        for end in quotes.filter(|&end| !is_closed || end >= word.end()).take(ENDS) {
            // Quotes with nothing between them are two strings, or one quote too many.
            let mut parts = source[start..end].split(quote);
            if parts.clone().count() == 1
                || parts.nth(1).is_some_and(|it| it.contains(char::is_alphanumeric))
                    && source[start..end].matches(quote).count() % 2 == 0
            {
                self.string(Misquote::Unescaped, meant(end, end + 1));
            }
            // Lines are joined only up to the first quote that could end the string.
            if end > limit {
                break;
            }
        }
        if is_closed && at + 1 == self.site.error {
            self.misplaced_quote(at, quote);
        }
    }

    /// The text begins with no quote, or with a `wrong` one.
    fn unopened_string(&mut self, at: usize, quote: char, wrong: Option<char>) {
        let (site, source, word) = (self.site, self.site.reader.source, self.site.word(at));
        let start = word.start() + wrong.map_or(0, char::len_utf8);
        let meant =
            |body_end, end| Meant { at, quote, span: word.start()..end, body: start..body_end };
        let Some(limit) = line_end(source, start, LONGEST_LINE) else { return };
        // Where the quotes pair off, the first of them opens a string.
        let rest = &source[start..limit];
        let quotes = rest.char_indices().filter(|&(_, next)| is_quote(next));
        for (length, closer) in quotes.take(ENDS) {
            let (end, past) = (start + length, start + length + closer.len_utf8());
            match wrong {
                Some(_) => self.string(Misquote::WrongQuote, meant(end, past)),
                None if closer == quote && is_odd(rest, quote) => {
                    self.string(Misquote::Unopened, meant(end, past))
                }
                None => {}
            }
            if closer == quote {
                break;
            }
        }
        // Words are seldom meant as a string where the language has a use for them as they are.
        if wrong.is_none() && at == site.error && word.kind == INVALID {
            let has_quote = |&end: &usize| source[start..end].contains(is_quote);
            for end in boundaries(source, start..limit).into_iter().filter(|end| !has_quote(end)) {
                if source[start..end].contains(char::is_alphabetic) {
                    self.string(Misquote::Bare, meant(end, end));
                }
            }
        }
    }

    /// As in `"a," "b"`.
    fn misplaced_quote(&mut self, at: usize, quote: char) -> Option<()> {
        let (source, word) = (self.site.reader.source, self.site.word(at));
        let inside = source[word.start() + 1..word.end() - 1].trim_end();
        let end = word.start() + 1 + inside.strip_suffix(|c: char| c.is_ascii_punctuation())?.len();
        let text = |kind| self.site.name(kind).text;
        let is_closed_here = |&(opener, closer): &(u16, u16)| {
            inside.ends_with(text(closer)) && inside.contains(text(opener))
        };
        (!self.site.reader.tables.brackets.iter().any(is_closed_here)).then_some(())?;
        let mut draft = self.draft(at);
        self.assume(&mut draft, word.replaced_by(word.kind).over(word.start()..end))?;
        self.skip_to(&mut draft, end);
        self.read_to(&mut draft, word.end() - 1)?;
        self.skip_to(&mut draft, word.end());
        let edit = (end..word.end(), format!("{quote}{}", &source[end..word.end() - 1]));
        self.offer(Slip::Quotes(Misquote::Misplaced), draft, end..word.end(), edit);
        Some(())
    }

    fn string(&mut self, slip: Misquote, Meant { at, quote, span, body }: Meant) {
        let (site, source) = (self.site, self.site.reader.source);
        let needs_escapes = matches!(slip, Misquote::Unescaped | Misquote::WrongQuote);
        let inside = match needs_escapes {
            true => self.escaped(at, quote, &source[body.clone()]),
            false => source[body].to_string(),
        };
        let text = format!("{quote}{inside}{quote}");
        let Some(kind) = self.string_kind(at, &text).filter(|_| text != source[span.clone()])
        else {
            return;
        };
        let mut draft = self.draft(at);
        if self.assume(&mut draft, site.word(at).replaced_by(kind).over(span.clone())).is_none() {
            return;
        }
        self.skip_to(&mut draft, span.end);
        let edit = match slip {
            Misquote::Unclosed => (span.end..span.end, quote.to_string()),
            Misquote::Unopened => (span.start..span.start, quote.to_string()),
            _ => (span.clone(), text),
        };
        self.offer(Slip::Quotes(slip), draft, span, edit);
    }

    /// With a backslash wherever the lexer does not take the body without one.
    fn escaped(&self, at: usize, quote: char, body: &str) -> String {
        let is_string =
            |body: &str| self.string_kind(at, &format!("{quote}{body}{quote}")).is_some();
        let (mut text, mut characters) = (String::new(), body.char_indices());
        while let Some((index, character)) = characters.next() {
            let rest = &body[index + character.len_utf8()..];
            match character {
                '\\' => {
                    let digits =
                        rest.chars().skip(1).take(8).take_while(char::is_ascii_alphanumeric);
                    let escape = String::from_iter(
                        ['\\'].into_iter().chain(rest.chars().take(1)).chain(digits),
                    );
                    text.push('\\');
                    text.push(if is_string(&escape) {
                        characters.next().map_or('\\', |next| next.1)
                    } else {
                        '\\'
                    });
                }
                '\n' | '\r' | '\t' if !is_string(&character.to_string()) => {
                    text.extend(character.escape_default())
                }
                _ if character == quote => text.extend(['\\', quote]),
                _ => text.push(character),
            }
        }
        text
    }
}

/// Whether the quotes of a text that have no backslash are odd in number.
fn is_odd(text: &str, quote: char) -> bool {
    text.split(quote).filter(|part| !part.ends_with('\\')).count() % 2 == 0
}

/// The offsets within `range`, or at its ends, where neither a word is cut nor a blank has just been.
fn boundaries(source: &str, range: Range<usize>) -> Vec<usize> {
    let is_boundary = |&at: &usize| {
        source.is_char_boundary(at)
            && !(source[..at].ends_with(char::is_alphanumeric)
                && source[at..].starts_with(char::is_alphanumeric))
            && (at == range.end
                || !source[..at].ends_with(' ')
                || !source[at..].starts_with(char::is_alphanumeric))
    };
    let mut all = Vec::from_iter((range.start..=range.end).filter(is_boundary));
    all.drain(ENDS.min(all.len())..all.len().saturating_sub(ENDS).max(ENDS.min(all.len())));
    all
}
