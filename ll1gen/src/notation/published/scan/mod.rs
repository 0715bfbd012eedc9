//! Splits a published grammar into tokens. What is wrong is a token too, so scanning never fails.

mod symbols;

use std::ops::Range;

use super::class;
use super::dialect::{self, Dialect};
use super::head::{self, Head};
use crate::grammar::Repetition;
use crate::notation::directive;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Head(Head),
    Word(String),
    /// `<name>`
    Angled(String),
    Literal(String),
    /// A literal that runs to the end of its line.
    Unclosed(String),
    /// `[a-z]`
    Class {
        escapes: bool,
    },
    Number,
    /// `? ... ?`, or a reference to another document.
    Prose,
    /// Only block comments, since one can stand in place of a body.
    Comment,
    /// A line of our own notation, such as `%start`.
    Directive,
    Bar,
    /// The brackets of a group, an option or a loop.
    Open(Repetition),
    Close(Repetition),
    Postfix(Repetition),
    Minus,
    Comma,
    Ellipsis,
    Terminator,
    Stray,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub place: Range<usize>,
    /// Nothing but comments and white space is before it on its line.
    pub starts_line: bool,
}

const PUNCTUATION: [(&str, Kind); 15] = [
    ("...", Kind::Ellipsis),
    ("..", Kind::Ellipsis),
    ("…", Kind::Ellipsis),
    ("|", Kind::Bar),
    ("(", Kind::Open(Repetition::Once)),
    (")", Kind::Close(Repetition::Once)),
    ("[", Kind::Open(Repetition::Optional)),
    ("]", Kind::Close(Repetition::Optional)),
    ("{", Kind::Open(Repetition::ZeroOrMore)),
    ("}", Kind::Close(Repetition::ZeroOrMore)),
    ("?", Kind::Postfix(Repetition::Optional)),
    ("*", Kind::Postfix(Repetition::ZeroOrMore)),
    ("+", Kind::Postfix(Repetition::OneOrMore)),
    ("-", Kind::Minus),
    (",", Kind::Comma),
];

/// ISO 14977 has these for keyboards without bars and brackets.
const ISO_SPELLINGS: [(&str, Kind); 6] = [
    ("(/", Kind::Open(Repetition::Optional)),
    ("/)", Kind::Close(Repetition::Optional)),
    ("(:", Kind::Open(Repetition::ZeroOrMore)),
    (":)", Kind::Close(Repetition::ZeroOrMore)),
    ("/", Kind::Bar),
    ("!", Kind::Bar),
];

/// Each opening quote, and what closes it.
const QUOTES: [(char, &[char]); 9] = [
    ('"', &['"']),
    ('\'', &['\'']),
    ('‘', &['’']),
    ('’', &['’']),
    ('“', &['”']),
    ('”', &['”']),
    ('„', &['“', '”']),
    ('«', &['»']),
    ('`', &['`', '\'']),
];

/// A literal, a class or a symbol is looked for in this much of a line, so that scanning is linear.
const MAX_TOKEN: usize = 4000;

pub(super) fn scan(text: &str, dialect: Dialect) -> Vec<Token> {
    let mut scanner = Scanner {
        text,
        at: 0,
        line_end: 0,
        chunk_end: 0,
        dialect,
        tokens: Vec::new(),
        open: Vec::new(),
        starts_line: true,
        in_pass: false,
    };
    while let Some(c) = text[scanner.at..].chars().next() {
        if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') {
            scanner.starts_line |= c == '\n';
            scanner.at += c.len_utf8();
        } else {
            scanner.step();
        }
    }
    scanner.tokens
}

pub(super) struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
    line_end: usize,
    chunk_end: usize,
    pub dialect: Dialect,
    pub tokens: Vec<Token>,
    /// The brackets that are open in this rule.
    pub open: Vec<Repetition>,
    pub starts_line: bool,
    /// `@pass` is a pattern of another syntax, with escapes.
    in_pass: bool,
}

impl<'t> Scanner<'t> {
    /// The rest of the line.
    pub fn line(&self) -> &'t str {
        let limit = self.line_end.min(self.at + MAX_TOKEN);
        &self.text[self.at
            ..(self.at..=limit).rfind(|&end| self.text.is_char_boundary(end)).unwrap_or(limit)]
    }

    /// The text up to the next white space.
    pub fn chunk(&self) -> &'t str {
        let line = self.line();
        &line[..line.len().min(self.chunk_end - self.at)]
    }

    fn step(&mut self) {
        if self.at >= self.chunk_end {
            self.chunk_end = self.text[self.at..]
                .find(char::is_whitespace)
                .map_or(self.text.len(), |length| self.at + length);
        }
        if self.at >= self.line_end {
            self.line_end =
                self.text[self.at..].find('\n').map_or(self.text.len(), |length| self.at + length);
        }
        if let Some(length) = self.ignored() {
            self.at += length;
            return;
        }
        let (kind, length) = self.comment().or_else(|| self.line_starter()).unwrap_or_else(|| {
            if self.dialect.bare_symbols { symbols::next(self) } else { self.in_body() }
        });
        match &kind {
            Kind::Head(head) => (self.open, self.in_pass) = (Vec::new(), head.name == head::PASS),
            Kind::Open(bracket) => self.open.push(*bracket),
            Kind::Close(_) => _ = self.open.pop(),
            _ => {}
        }
        let starts_line = self.starts_line;
        self.starts_line &= kind == Kind::Comment;
        self.tokens.push(Token { kind, place: self.at..self.at + length, starts_line });
        self.at += length;
    }

    /// The length of a line comment, or of a constraint such as `[ WFC: Unique Att Spec ]`.
    fn ignored(&self) -> Option<usize> {
        let (line, dialect) = (self.line(), self.dialect);
        let before = &self.text[..self.at];
        let is_set_off = self.starts_line || before.ends_with("  ") || before.ends_with('\t');
        let is_code = line.starts_with("#x") && class::code_point(line).is_some()
            || dialect.classes
                && line
                    .strip_prefix('#')
                    .is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        let is_comment = line.starts_with("//")
            && (is_set_off || !dialect.bare_symbols)
            && !(dialect.is_exact && dialect.commas)
            || !is_code && self.starts_line && line.starts_with(dialect.comment_lines)
            || !is_code && dialect.hash_comments && line.starts_with('#');
        if is_comment {
            return Some(self.line_end - self.at);
        }
        let inner = line.strip_prefix('[').filter(|_| dialect.classes)?.trim_start();
        let is_constraint = |tag: &&str| {
            inner.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag))
        };
        ["wfc:", "vc:", "nsc:"]
            .iter()
            .find(|tag| is_constraint(tag))
            .and(line.find(']'))
            .map(|end| end + 1)
    }

    /// An unclosed comment makes all the rest a stray token.
    fn comment(&self) -> Option<(Kind, usize)> {
        let rest = &self.text[self.at..];
        let (open, close) =
            [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| rest.starts_with(open))?;
        if self.dialect.bare_symbols && !self.starts_line && !self.line()[2..].contains(close) {
            return None;
        }
        if self.dialect.dots_repeat && symbols::is_whole_body(self) {
            return None;
        } else if self.dialect.is_exact && self.dialect.commas && open == "(*" {
            return Some(
                iso_comment(rest)
                    .map_or((Kind::Stray, rest.len()), |length| (Kind::Comment, length)),
            );
        }
        let (mut depth, mut at) = (1, 2);
        while let Some(length) = rest[at..].find(close) {
            if self.dialect.commas {
                depth += rest[at..at + length].matches(open).count();
            }
            (depth, at) = (depth - 1, at + length + 2);
            if depth == 0 {
                return Some((Kind::Comment, at));
            }
        }
        Some((Kind::Stray, rest.len()))
    }

    fn line_starter(&self) -> Option<(Kind, usize)> {
        let line = self.line();
        if self.starts_line
            && line
                .strip_prefix('%')
                .is_some_and(|rest| directive::exists(&rest[..head::word(rest)]))
        {
            return Some((Kind::Directive, self.line_end - self.at));
        }
        let previous = self.tokens.iter().rev().take(4).find(|token| token.kind != Kind::Comment);
        if !self.starts_line && previous?.kind != Kind::Terminator {
            return None;
        }
        let head = head::parse(&self.text[self.at..], self.dialect.defines, self.dialect.commas)?;
        let length = head.length;
        Some((Kind::Head(head), length))
    }

    fn in_body(&self) -> (Kind, usize) {
        let line = self.line();
        let first = line.chars().next().unwrap_or_default();
        let spellings = if self.dialect.commas { &ISO_SPELLINGS[..] } else { &[] };
        let word = head::word(line);
        if let Some(token) = self.quoted().or_else(|| self.bracketed()) {
            token
        } else if word > 0 {
            (Kind::Word(head::name(&line[..word])), word)
        } else if first.is_ascii_digit() {
            (Kind::Number, line.bytes().take_while(u8::is_ascii_digit).count())
        } else if let Some((code, length)) = class::code_point(line) {
            (char::from_u32(code).map_or(Kind::Stray, |c| Kind::Literal(c.into())), length)
        } else if let Some((text, kind)) =
            spellings.iter().chain(&PUNCTUATION).find(|(text, _)| line.starts_with(text))
        {
            (kind.clone(), text.len())
        } else if line.starts_with("%empty") {
            (Kind::Literal(String::new()), "%empty".len())
        } else if self.dialect.terminators.contains(&first) {
            (Kind::Terminator, 1)
        } else {
            (Kind::Stray, first.len_utf8())
        }
    }

    /// A class, a special sequence, or something in angle brackets.
    fn bracketed(&self) -> Option<(Kind, usize)> {
        let line = self.line();
        if self.dialect.classes && line.starts_with('[') {
            let escapes = self.dialect.escapes || self.in_pass;
            let length = class::length(line, escapes)?;
            let is_link = line.starts_with("[http://") || line.starts_with("[https://");
            Some(if is_link {
                (Kind::Prose, length + head::word(&line[length..]))
            } else {
                (Kind::Class { escapes }, length)
            })
        } else if self.dialect.commas && line.starts_with('?') {
            let is_postfix = self.tokens.last().is_some_and(|last| {
                last.place.end == self.at
                    && matches!(last.kind, Kind::Word(_) | Kind::Literal(_) | Kind::Close(_))
            });
            let end = self.text[self.at + 1..].find('?').filter(|_| !is_postfix)?;
            Some((Kind::Prose, end + 2))
        } else if let Some(length) = head::angled(line) {
            Some((Kind::Angled(head::name(&line[..length])), length))
        } else {
            let inner =
                line.strip_prefix('<').filter(|inner| inner.starts_with(char::is_alphabetic))?;
            Some((Kind::Prose, inner.find('>')? + 2))
        }
    }

    pub fn quoted(&self) -> Option<(Kind, usize)> {
        let line = self.line();
        let (open, closers) = QUOTES.into_iter().find(|(open, _)| line.starts_with(*open))?;
        let inner = &line[open.len_utf8()..];
        // Wirth writes a quotation mark as `"""` or `""""`.
        let after_quotes = inner.trim_start_matches(closers[0]);
        if matches!((inner.len() - after_quotes.len()) / closers[0].len_utf8(), 2 | 3) {
            let plain = if matches!(open, '\'' | '‘' | '’') { "'" } else { "\"" };
            return Some((Kind::Literal(plain.into()), line.len() - after_quotes.len()));
        }
        let mut value = String::new();
        let mut chars = inner.chars();
        while let Some(c) = chars.next() {
            let escape = chars
                .clone()
                .next()
                .filter(|_| c == '\\' && self.dialect.escapes)
                .and_then(dialect::escaped);
            if closers.contains(&c) {
                return Some((Kind::Literal(value), line.len() - chars.as_str().len()));
            } else if escape.is_some() {
                chars.next();
            }
            value.push(escape.unwrap_or(if c == '\u{a0}' { ' ' } else { c }));
        }
        Some((Kind::Unclosed(value.trim_end().into()), line.trim_end().len()))
    }
}

/// The length of the comment at the start of `text`. In ISO 14977 it may hold other comments, and
/// quoted text that looks like their brackets.
fn iso_comment(text: &str) -> Option<usize> {
    let (mut depth, mut rest) = (0, text);
    loop {
        rest = &rest[rest.find(['(', '*', '"', '\''])?..];
        let is_in_word = text[..text.len() - rest.len()].ends_with(char::is_alphanumeric);
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\'') && !is_in_word);
        let length = if rest.starts_with("(*") || rest.starts_with("*)") {
            depth += if rest.starts_with('(') { 1 } else { -1 };
            2
        } else {
            let mut line =
                rest.char_indices().skip(1).take(MAX_TOKEN).take_while(|&(_, c)| c != '\n');
            quote.and_then(|quote| line.find(|&(_, c)| c == quote)).map_or(1, |(end, _)| end + 1)
        };
        rest = &rest[length..];
        if depth == 0 {
            return Some(text.len() - rest.len());
        }
    }
}
