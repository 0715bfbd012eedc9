//! Messages that need no repair: they say what was found, and what could have stood there.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use super::{MOST_QUOTED, bare, character_at, quoted};
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::{END, Fault};
use crate::recovery::expected::Expected;
use crate::recovery::spelling::{Kind, is_blank, is_word};
use crate::tables::Tables;

pub(super) const MISINDENTED: &str = "this line is not indented like any block that encloses it";

/// A token that the parser cannot take.
pub(in crate::recovery) struct Unexpected<'a> {
    pub tables: &'a Tables,
    pub source: &'a str,
    pub kind: u16,
    pub span: Range<usize>,
    /// Where the token before it ends, if there is one.
    pub previous_end: Option<usize>,
    pub expected: &'a Expected,
    /// The kind of token that a whole text would be in its place.
    pub kind_of: &'a dyn Fn(&str) -> Option<u16>,
}

impl Unexpected<'_> {
    /// For text that is no token. `fault` has the kind that it began as, and what is wrong with it.
    pub fn invalid(&self, fault: Option<(u16, Fault)>) -> Report {
        let description = |kind| &*self.tables.token(kind).description;
        let (span, message) = match fault {
            None => {
                let is_single = character_at(self.source, self.span.start).end >= self.span.end;
                let noun = if is_single { "character" } else { "text" };
                (self.span.clone(), format!("unexpected {noun} {}", quoted(self.text())))
            }
            Some((attempted, Fault::Unclosed)) => {
                let message = format!("unclosed {}", bare(description(attempted)));
                (character_at(self.source, self.span.start), message)
            }
            Some((attempted, Fault::Malformed(offset))) => {
                let span = character_at(self.source, offset);
                let character = quoted(&self.source[span.clone()]);
                (span, format!("unexpected {character} in {}", description(attempted)))
            }
            Some((_, Fault::Misindented)) => (self.span.clone(), MISINDENTED.to_string()),
        };
        self.report(ErrorKind::InvalidToken, span, message)
    }

    /// For the second operator of `a < b < c`, where that is `%nonassoc`. `is_forbidden` tells
    /// whether a test looks for the token in order to refuse it.
    pub fn chained(&self, is_forbidden: &dyn Fn() -> bool) -> Option<Report> {
        (self.tables.nonassoc.contains(&self.kind) && is_forbidden()).then(|| {
            let message =
                format!("{} cannot be chained with the operator before it", quoted(self.text()));
            self.report(ErrorKind::Unexpected, self.span.clone(), message)
        })
    }

    /// Says what could have stood in the place of the token.
    pub fn in_place_of_expected(&self) -> Report {
        self.in_place_of(&self.expected.describe(self.tables))
    }

    /// Says that the token stands where something else is `wanted`.
    pub fn in_place_of(&self, wanted: &str) -> Report {
        let (name, text) = (Kind::of(self.tables, self.kind), self.text());
        let found = found(self.tables, self.kind, text);
        let wants_name = self.expected.is_one_name(self.tables);
        let message = if wanted.is_empty() {
            format!("unexpected {}", bare(&found))
        } else if name.is_literal && is_word(text) && wants_name {
            format!("expected {wanted}, found the keyword {found}")
        } else if !name.is_literal
            && (wants_name && text.starts_with(char::is_alphabetic) || self.begins_as_expected())
        {
            format!("expected {wanted}, found {found}, which was read as {}", name.description)
        } else {
            format!("expected {wanted}, found {found}")
        };
        let span = match self.previous_end {
            Some(end) if self.kind == END => end..end,
            _ => self.span.clone(),
        };
        self.report(ErrorKind::Unexpected, span, message)
    }

    /// Whether the text begins like a token that could stand here, so that its kind is a surprise.
    fn begins_as_expected(&self) -> bool {
        let text = self.text();
        let prefixes = (1..text.len()).filter_map(|end| text.get(..end));
        prefixes.take(MOST_QUOTED).any(|prefix| {
            // A name that happens to begin with a keyword surprises nobody.
            let is_keyword = |kind| Kind::of(self.tables, kind).is_literal && is_word(prefix);

            (self.kind_of)(prefix)
                .is_some_and(|kind| kind != END && self.expected.allows(kind) && !is_keyword(kind))
        })
    }

    #[inline(never)]
    fn text(&self) -> &str {
        &self.source[self.span.clone()]
    }

    #[inline(never)]
    fn report(&self, kind: ErrorKind, span: Range<usize>, message: String) -> Report {
        self.completed(Report::new(kind, span, message))
    }

    /// Adds the token that was found, and those that were expected.
    pub fn completed(&self, mut report: Report) -> Report {
        report.found = Some((self.kind, self.span.clone()));
        report.expected = self.expected.kinds().to_vec();
        report
    }
}

/// What to call a token of this kind and text.
pub(super) fn found(tables: &Tables, kind: u16, text: &str) -> String {
    let name = Kind::of(tables, kind);

    let description = match text {
        "" if name.is_literal => &tables.token(END).description,
        _ if name.is_literal && text.starts_with(['\n', '\r']) && !is_blank(name.text) => {
            "a line break"
        }
        _ if is_blank(text) => name.description,
        _ => return quoted(text),
    };
    description.to_string()
}
