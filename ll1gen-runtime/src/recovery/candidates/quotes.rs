//! Edits that move where a string begins or ends, after which the rest of its line is lexed again.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::Candidates;
use crate::lex::tokens::{END, INVALID};
use crate::position::floor_boundary;
use crate::recovery::conventions::{QUOTES, is_quote};
use crate::recovery::repair::{Misquote, Slip};
use crate::recovery::spelling::is_blank;
use crate::recovery::token::line_end;
use crate::recovery::tuning::{LONGEST_LINE, STRAY_LINES};

/// How many places are tried for the end of a string, from the front of its text and from the back.
const ENDS: usize = 12;

/// A text that may have been meant as a string.
struct Meant {
    /// The index of the window's token that it begins with.
    at: usize,
    quote: char,
    /// Its bytes, with any quotes that it has, right or wrong.
    span: Range<usize>,
    body: Range<usize>,
}

impl Candidates<'_, '_> {
    /// Adds the edits of strings that begin in the line of the error, or in the one before.
    pub fn quotes(&mut self) {
        let window = self.window;
        let previous = window.line_start(window.error.saturating_sub(1)).unwrap_or(0);
        // Most lines have no quote, and need no closer look.
        let (source, error) = (window.reader.source, window.token(window.error));
        let end = line_end(source, error.end(), LONGEST_LINE).unwrap_or(error.end());
        let text = &source[window.token(previous).start().min(end)..end];
        if error.kind != INVALID && !text.contains(is_quote) {
            return;
        }
        let may_lack_opener = QUOTES.map(|quote| error.kind == INVALID || text.contains(quote));
        for at in (previous..=window.error).filter(|&at| !is_blank(window.text(at))) {
            let first = window.text(at).chars().next().filter(|&first| is_quote(first));
            if let Some(quote) = first {
                self.surplus_quote(at, quote);
            }
            match first.filter(|&first| self.is_own_quote(at, first)) {
                Some(quote) => self.ends_of_string(at, quote),
                None => {
                    let start = window.token(at).start();
                    let Some(limit) = line_end(source, start, LONGEST_LINE) else { continue };
                    for (quote, may_lack_opener) in QUOTES.into_iter().zip(may_lack_opener) {
                        if may_lack_opener || first.is_some() {
                            self.unopened_string(at, quote, first, limit);
                        }
                    }
                }
            }
        }
    }

    /// Whether the language has strings in this quote.
    fn is_own_quote(&self, at: usize, quote: char) -> bool {
        self.string_kind(at, quote, "a").is_some()
    }

    #[inline(never)]
    fn string_kind(&self, at: usize, quote: char, body: &str) -> Option<u16> {
        let kind = self.window.reader.kind_of(&quoted(quote, body), self.window.before(at));
        kind.filter(|&kind| kind != INVALID && kind != END)
    }

    fn surplus_quote(&mut self, at: usize, quote: char) {
        let (mut draft, start) = (self.draft(at), self.window.token(at).start());
        let (source, span) = (self.window.reader.source, start..start + quote.len_utf8());
        let rest = &source[start..line_end(source, start, LONGEST_LINE).unwrap_or(span.end)];
        if !is_odd(rest, quote) && !rest[quote.len_utf8()..].starts_with(quote) {
            return;
        }
        self.skip_to(&mut draft, span.end);
        // What was a string does not become a comment.
        let (next, _) = self.window.reader.advance(&mut { draft.state });
        if next.start() == span.end || source[span.end..].starts_with(char::is_whitespace) {
            self.offer(Slip::Quotes(Misquote::Surplus), draft, span.clone(), (span, String::new()));
        }
    }

    /// Tries other ends for a string that has its opening quote.
    fn ends_of_string(&mut self, at: usize, quote: char) {
        let (source, token) = (self.window.reader.source, self.window.token(at));
        let (width, start) = (quote.len_utf8(), token.start() + quote.len_utf8());
        let meant =
            |body_end, end| Meant { at, quote, span: token.start()..end, body: start..body_end };
        let Some(limit) = line_end(source, start, LONGEST_LINE) else { return };
        let is_closed = token.kind != INVALID && token.end() <= limit;
        let body = start
            ..limit
                .min(if is_closed { floor_boundary(source, token.end() - 1) } else { token.end() })
                .max(start);
        let lacks_quote = !is_closed || is_odd(&source[token.start()..limit], quote);
        let ends = if lacks_quote { boundaries(source, body) } else { Vec::new() };
        for end in ends {
            match source[end..].chars().next().filter(|&next| is_quote(next)) {
                Some(next) if next == quote => {}
                Some(wrong) => {
                    self.string(Misquote::WrongQuote, meant(end, end + wrong.len_utf8()))
                }
                None => self.string(Misquote::Unclosed, meant(end, end)),
            }
        }
        let mut reach = limit;
        for _ in 0..if token.kind == INVALID { STRAY_LINES } else { 0 } {
            reach = line_end(source, source.len().min(reach + 1), LONGEST_LINE).unwrap_or(reach);
        }
        let quotes = Vec::from_iter(
            source[start..reach].char_indices().filter(|it| it.1 == quote).map(|it| start + it.0),
        );
        let ends = quotes.iter().enumerate().filter(|&(_, &end)| !is_closed || end >= token.end());
        for (inner_quotes, &end) in ends.take(ENDS) {
            // Quotes with nothing between them are two strings, or one quote too many.
            let has_words = || source[quotes[0]..quotes[1]].contains(char::is_alphanumeric);
            if inner_quotes == 0 || inner_quotes % 2 == 0 && has_words() {
                self.string(Misquote::Unescaped, meant(end, end + width));
            }
            // Lines are joined only up to the first quote that could end the string.
            if end > limit {
                break;
            }
        }
        if is_closed && at + 1 == self.window.error {
            self.misplaced_quote(at, quote);
        }
    }

    /// Tries as a string a text that begins with no quote, or with a `wrong` one. Its line ends at
    /// `limit`.
    fn unopened_string(&mut self, at: usize, quote: char, wrong: Option<char>, limit: usize) {
        let (window, source, token) =
            (self.window, self.window.reader.source, self.window.token(at));
        let start = token.start() + wrong.map_or(0, char::len_utf8);
        let meant =
            |body_end, end| Meant { at, quote, span: token.start()..end, body: start..body_end };
        // Where the quotes pair off, the first of them opens a string.
        let rest = &source[start..limit];
        let is_unpaired = is_odd(rest, quote);
        // Words are seldom meant as a string where the language has a use for them as they are.
        let may_be_bare = wrong.is_none() && at == window.error && token.kind == INVALID;
        if !(wrong.is_some() || is_unpaired || may_be_bare) || !self.is_own_quote(at, quote) {
            return;
        }
        let quotes = rest.char_indices().filter(|&(_, next)| is_quote(next));
        for (length, closer) in quotes.take(ENDS) {
            let (end, past) = (start + length, start + length + closer.len_utf8());
            match wrong {
                Some(_) => self.string(Misquote::WrongQuote, meant(end, past)),
                None if closer == quote && is_unpaired => {
                    self.string(Misquote::Unopened, meant(end, past))
                }
                None => {}
            }
            if closer == quote {
                break;
            }
        }
        if may_be_bare {
            let has_quote = |&end: &usize| source[start..end].contains(is_quote);
            for end in boundaries(source, start..limit).into_iter().filter(|end| !has_quote(end)) {
                if source[start..end].contains(char::is_alphabetic) {
                    self.string(Misquote::Bare, meant(end, end));
                }
            }
        }
    }

    /// Moves the closing quote before a symbol, as in `"a," "b"`.
    fn misplaced_quote(&mut self, at: usize, quote: char) -> Option<()> {
        let (source, token) = (self.window.reader.source, self.window.token(at));
        let (start, closing) =
            (token.start() + quote.len_utf8(), floor_boundary(source, token.end() - 1));
        let inside = source.get(start..closing)?.trim_end();
        let end = start + inside.strip_suffix(|c: char| c.is_ascii_punctuation())?.len();
        let text = |kind| self.window.name(kind).text;
        let is_closed_here = |&(opener, closer): &(u16, u16)| {
            inside.ends_with(text(closer)) && inside.contains(text(opener))
        };
        (!self.window.reader.tables.brackets.iter().any(is_closed_here)).then_some(())?;
        let mut draft = self.draft(at);
        self.assume(&mut draft, token.replaced_by(token.kind).over(token.start()..end))?;
        self.skip_to(&mut draft, end);
        self.read_to(&mut draft, closing)?;
        self.skip_to(&mut draft, token.end());
        let edit = (end..token.end(), format!("{quote}{}", &source[end..closing]));
        self.offer(Slip::Quotes(Misquote::Misplaced), draft, end..token.end(), edit);
        Some(())
    }

    fn string(&mut self, slip: Misquote, Meant { at, quote, span, body }: Meant) {
        let (window, source) = (self.window, self.window.reader.source);
        let needs_escapes = matches!(slip, Misquote::Unescaped | Misquote::WrongQuote);
        let inside = match needs_escapes {
            true => self.escaped(at, quote, &source[body.clone()]),
            false => source[body].to_string(),
        };
        let text = quoted(quote, &inside);
        let Some(kind) =
            self.string_kind(at, quote, &inside).filter(|_| text != source[span.clone()])
        else {
            return;
        };
        let mut draft = self.draft(at);
        if self.assume(&mut draft, window.token(at).replaced_by(kind).over(span.clone())).is_none()
        {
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

    /// The body of a string, with a backslash wherever the lexer needs one.
    fn escaped(&self, at: usize, quote: char, body: &str) -> String {
        let is_string = |body: &str| self.string_kind(at, quote, body).is_some();
        let (mut text, mut characters) = (String::with_capacity(2 * body.len()), body.chars());
        while let Some(character) = characters.next() {
            let (needs_backslash, written) = match character {
                '\\' => {
                    let digits = characters
                        .clone()
                        .skip(1)
                        .take(8)
                        .take_while(char::is_ascii_alphanumeric)
                        .count();
                    let length = characters.clone().next().map_or(0, char::len_utf8) + digits;
                    let is_escape = is_string(&format!("\\{}", &characters.as_str()[..length]));
                    (true, is_escape.then(|| characters.next()).flatten().unwrap_or('\\'))
                }
                '\n' if !is_string("\n") => (true, 'n'),
                '\r' if !is_string("\r") => (true, 'r'),
                '\t' if !is_string("\t") => (true, 't'),
                _ => (character == quote, character),
            };
            if needs_backslash {
                text.push('\\');
            }
            text.push(written);
        }
        text
    }
}

#[inline(never)]
fn quoted(quote: char, body: &str) -> String {
    let mut bytes = [0; 4];
    let quote: &str = quote.encode_utf8(&mut bytes);
    [quote, body, quote].concat()
}

/// Whether the quotes of a text that have no backslash are odd in number.
#[inline(never)]
fn is_odd(text: &str, quote: char) -> bool {
    text.split(quote).filter(|part| !part.ends_with('\\')).count() % 2 == 0
}

/// The offsets in `range`, its ends included, at which a string could end: not inside a word, and
/// not between a blank and a word. Only the first and the last few are given.
#[inline(never)]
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
