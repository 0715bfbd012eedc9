//! What the text of a name, a literal or a pattern means.

use regex_syntax::Error;
use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{Ast, CaptureName, ErrorKind, GroupKind};
use regex_syntax::hir::Hir;
use regex_syntax::hir::translate::TranslatorBuilder;

use crate::diagnostic::Diagnostic;
use crate::grammar::look::{self, LookAround};
use crate::notation::syntax::{MAX_DEPTH, looks_too_far, too_deep};
use crate::source::Span;

/// Text copied from a web page has these for blanks; one that is meant is written `\u{a0}`.
const NO_BREAK_SPACE: char = '\u{a0}';

/// `text` is a plain name, or any name in angle brackets.
pub(super) fn name(text: &str) -> String {
    let inner = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text);
    inner.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `text` has its quotes, and stands at `span`.
pub(super) fn literal(text: &str, span: Span, diagnostics: &mut Vec<Diagnostic>) -> String {
    let mut value = String::new();
    let mut inside = text.chars();
    let closer = inside.next().and(inside.next_back()).map_or(0, char::len_utf8);
    let mut rest = inside.as_str();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        value += &plain.replace(NO_BREAK_SPACE, " ");
        let (meaning, length) = escape(escaped);
        if meaning.is_none() {
            let start = span.end as usize - closer - escaped.len() - 1;
            let message = format!("unknown escape `\\{}`", &escaped[..length]);
            let error = Diagnostic::error(Span::new(span.file, start..start + 1 + length), message);
            diagnostics
                .push(error.help(r#"the escapes are \\ \" \' \n \r \t \0 \x7F and \u{10FFFF}"#));
        }
        value.push(meaning.unwrap_or(char::REPLACEMENT_CHARACTER));
        rest = &escaped[length..];
    }
    value + &rest.replace(NO_BREAK_SPACE, " ")
}

/// The meaning and the length of the escape that `text` continues, after the backslash.
fn escape(text: &str) -> (Option<char>, usize) {
    let code = |digits: &str| {
        let digits = Some(digits).filter(|digits| digits.chars().all(|c| c.is_ascii_hexdigit()))?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    if let Some((digits, _)) = text.strip_prefix("u{").and_then(|rest| rest.split_once('}')) {
        return (code(digits), digits.len() + 3);
    }
    if let Some(digits) = text.strip_prefix('x').and_then(|rest| rest.get(..2)) {
        return (code(digits).filter(char::is_ascii), 3);
    }
    match text.chars().next() {
        Some('n') => (Some('\n'), 1),
        Some('r') => (Some('\r'), 1),
        Some('t') => (Some('\t'), 1),
        Some('0') => (Some('\0'), 1),
        Some(c @ ('\\' | '"' | '\'')) => (Some(c), 1),
        other => (None, other.map_or(0, char::len_utf8)),
    }
}

/// `text` has its slashes, and stands at `span`.
pub(in crate::notation) fn pattern(text: &str, span: Span) -> Result<Hir, Box<Diagnostic>> {
    /// To the parser of patterns, a bracket is up to this many levels: a repetition, a group, a
    /// choice and a sequence.
    const LEVELS: usize = 4;
    /// The pattern is read once more for each look-around.
    const MOST_MARKS: usize = 256;
    let mut source = text[1..text.len() - 1].replace(NO_BREAK_SPACE, " ");
    if source.starts_with('*') {
        return Err(c_comment(span).into());
    }
    let offsets_hold = source.len() + 2 == text.len();
    let invalid = |error: Error| invalid_pattern(&error, span, offsets_hold);
    let limit = (MAX_DEPTH + 2) * LEVELS;
    let mut marks = Vec::new();
    let mut ast = loop {
        match ParserBuilder::new().nest_limit(limit as u32).build().parse(&source) {
            Ok(ast) if brackets(&ast) <= MAX_DEPTH => break ast,
            Err(error) if !matches!(error.kind(), ErrorKind::NestLimitExceeded(_)) => {
                let mark = disguise(&mut source, &error).filter(|_| marks.len() < MOST_MARKS);
                marks.push(mark.ok_or_else(|| invalid(error.into()))?);
            }
            _ => return Err(too_deep(span).into()),
        }
    };
    name_groups(&mut ast, &marks);
    let hir = TranslatorBuilder::new().multi_line(true).build().translate(&source, &ast);
    let hir = hir.map_err(|error| invalid(error.into()))?;
    if is_bounded(&hir) { Ok(hir) } else { Err(looks_too_far(span).into()) }
}

/// The parser of patterns refuses look-around. If that is the error, this makes a plain group of
/// the same length of it, and returns its offset and its mark.
fn disguise(
    source: &mut String,
    error: &regex_syntax::ast::Error,
) -> Option<(usize, &'static str)> {
    let (start, end) = (error.span().start.offset, error.span().end.offset);
    let written =
        source.get(start..end).filter(|_| *error.kind() == ErrorKind::UnsupportedLookAround)?;
    let mark = look::MARKS.into_iter().find(|mark| written.ends_with(mark))?;
    source.replace_range(end - mark.len()..end, if mark.len() == 2 { "?:" } else { "?u:" });
    Some((start, mark))
}

/// Names each disguised group by its mark.
fn name_groups(ast: &mut Ast, marks: &[(usize, &str)]) {
    match ast {
        Ast::Group(group) => {
            if let Some(&(_, mark)) = marks.iter().find(|it| it.0 == group.span.start.offset) {
                let name = CaptureName { span: group.span, name: mark.into(), index: 0 };
                group.kind = GroupKind::CaptureName { starts_with_p: false, name };
            }
            name_groups(&mut group.ast, marks);
        }
        Ast::Repetition(repetition) => name_groups(&mut repetition.ast, marks),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(|it| name_groups(it, marks)),
        Ast::Concat(sequence) => sequence.asts.iter_mut().for_each(|it| name_groups(it, marks)),
        _ => {}
    }
}

fn is_bounded(hir: &Hir) -> bool {
    LookAround::of(hir).is_none_or(|it| look::longest(it.sought) <= look::FARTHEST)
        && hir.kind().subs().iter().all(is_bounded)
}

/// How deeply groups nest.
fn brackets(ast: &Ast) -> usize {
    let deepest = |parts: &[Ast]| parts.iter().map(brackets).max().unwrap_or(0);
    match ast {
        Ast::Group(group) => brackets(&group.ast) + 1,
        Ast::Repetition(repetition) => brackets(&repetition.ast),
        Ast::Alternation(choice) => deepest(&choice.asts),
        Ast::Concat(sequence) => deepest(&sequence.asts),
        _ => 0,
    }
}

pub(super) fn c_comment(span: Span) -> Diagnostic {
    Diagnostic::error(span, "`/* */` is not a comment here").help("write `// ...` or `(* ... *)`")
}

fn invalid_pattern(error: &Error, whole: Span, offsets_hold: bool) -> Diagnostic {
    let (why, place) = match error {
        Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
        Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
        other => (other.to_string(), None),
    };
    let base = whole.start as usize + 1;
    let span = place.filter(|_| offsets_hold).map_or(whole, |place| {
        Span::new(whole.file, base + place.start.offset..base + place.end.offset)
    });
    Diagnostic::error(span, format!("invalid pattern: {why}"))
}
