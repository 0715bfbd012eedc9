//! Corpus files, in the layout of tree-sitter's: each test has a name, an input and a tree.

pub(super) mod coverage;
pub(super) mod difference;

use std::ops::Range;

use super::sexpr::Malformed;

/// The parts of a test, as places in its file.
pub(super) struct Case {
    pub name: Range<usize>,
    /// `:error`
    pub expects_error: bool,
    /// `:skip`
    pub is_skipped: bool,
    pub input: Range<usize>,
    /// From the end of the line of `-` to the next test.
    pub tree: Range<usize>,
}

struct Line<'t> {
    start: usize,
    /// Without the white space at its end.
    text: &'t str,
    /// The start of the next line.
    next: usize,
}

impl Line<'_> {
    fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// What follows, if the line begins with three or more of `mark`.
    fn after_rule(&self, mark: char) -> Option<&str> {
        let rest = self.text.trim_start_matches(mark);
        (self.text.len() - rest.len() >= 3).then_some(rest)
    }
}

/// The tests of a file. There is at least one.
pub(super) fn read(text: &str) -> Result<Vec<Case>, Malformed> {
    const NO_HEADER: &str = "a test begins with its name between two lines of `===`";
    let mut next = text.len() - text.trim_start_matches('\u{feff}').len();
    let lines = text[next..].split_inclusive('\n').map(|line| {
        let start = next;
        next += line.len();
        Line { start, text: line.trim_end(), next }
    });
    let lines: Vec<_> = lines.collect();
    // What follows the first `===` must follow all, so that an input can hold such lines too.
    let first = lines.iter().enumerate().find_map(|(at, line)| Some((at, line.after_rule('=')?)));
    let (mut at, suffix) = first.ok_or((0..0, NO_HEADER))?;
    let header_length = |at: usize| {
        let is_fence = |line: &Line<'_>| line.after_rule('=') == Some(suffix);
        let rest = is_fence(&lines[at]).then(|| &lines[at + 1..])?;
        let inside = rest.iter().position(|line| is_fence(line) || line.text.is_empty())?;
        (inside > 0 && is_fence(&rest[inside])).then_some(inside + 2)
    };
    let mut cases = Vec::new();
    while at < lines.len() {
        let body = at + header_length(at).ok_or((lines[at].span(), NO_HEADER))?;
        let end = (body..lines.len()).find(|&at| header_length(at).is_some());
        let end = end.unwrap_or(lines.len());
        cases.push(case(text, &lines[at + 1..body - 1], &lines[body..end], suffix)?);
        at = end;
    }
    Ok(cases)
}

fn case(text: &str, header: &[Line], body: &[Line], suffix: &str) -> Result<Case, Malformed> {
    let name = header[0].span();
    let mut attributes = header.iter().filter(|line| line.text.starts_with(':'));
    if let Some(unknown) = attributes.find(|line| ![":error", ":skip"].contains(&line.text)) {
        return Err((unknown.span(), "the attributes of a test are `:error` and `:skip`"));
    }
    let has = |attribute| header.iter().any(|line| line.text == attribute);
    let dividers = body.iter().filter(|line| line.after_rule('-') == Some(suffix));
    let Some(divider) = dividers.max_by_key(|line| line.text.len()) else {
        return Err((name, "this test has no line of `---` after its input"));
    };
    let input = &text[body[0].start..divider.start];
    let input = input.strip_suffix("\r\n").or(input.strip_suffix('\n')).unwrap_or(input);
    Ok(Case {
        name,
        expects_error: has(":error"),
        is_skipped: has(":skip"),
        input: body[0].start..body[0].start + input.len(),
        tree: divider.span().end..body[body.len() - 1].next,
    })
}

/// The file with new lines for the trees of some tests, which are in the order of the file.
pub(super) fn with_trees(text: &str, trees: &[(&Case, Vec<String>)]) -> String {
    let is_crlf = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
    let line_end = if is_crlf { "\r\n" } else { "\n" };
    let (mut updated, mut copied) = (String::new(), 0);
    for (case, lines) in trees {
        let gap = if case.tree.end < text.len() { line_end } else { "" };
        let tree = lines.join(line_end);
        updated.extend([&text[copied..case.tree.start], line_end, line_end, &tree, line_end, gap]);
        copied = case.tree.end;
    }
    updated + &text[copied..]
}
