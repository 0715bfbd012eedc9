//! Finds what each comment belongs to, and spells it with `//`.

use std::collections::BTreeMap;

use crate::notation::Written;
use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Top,
    /// Its place among the written directives.
    Directive(usize),
    /// A rule, and one of its alternatives. The first one stands for the rule too.
    Alternative(usize, usize),
    Bottom,
}

#[derive(Default)]
pub(super) struct Comments {
    /// Whole lines, some of them empty.
    before: BTreeMap<Owner, Vec<String>>,
    beside: BTreeMap<Owner, Vec<String>>,
}

impl Comments {
    pub fn new(written: &Written, sources: &Sources) -> Comments {
        let anchors = anchors(written);
        let mut comments = Comments::default();
        for &span in &written.files.comments {
            let text = &sources[span.file].text;
            let in_file = |anchor: &&(Span, Owner)| anchor.0.file == span.file;
            let (earlier, later) =
                anchors.split_at(anchors.partition_point(|(anchor, _)| *anchor < span));
            let ends_on_its_line = |anchor: &&(Span, Owner)| {
                let gap = text.get(anchor.0.end as usize..span.start as usize);
                anchor.1 != Owner::Top && gap.is_none_or(|gap| !gap.contains(['\n', '\r']))
            };
            let lines = lines(&text[span.range()]);
            if let Some(&(_, owner)) = earlier.last().filter(in_file).filter(ends_on_its_line) {
                comments.beside.entry(owner).or_default().extend(lines);
                continue;
            }
            let is_header = span.file == written.files.root && earlier.is_empty();
            let owner = match later.first().filter(in_file) {
                Some((_, Owner::Directive(_))) if is_header => Owner::Top,
                next => next.map_or(Owner::Bottom, |anchor| anchor.1),
            };
            let all = comments.before.entry(owner).or_default();
            let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
            if is_blank_line(&before[before.trim_end().len()..])
                && all.last().is_none_or(|it| !it.is_empty())
            {
                all.push(String::new());
            }
            all.extend(lines);
            all.extend(
                is_blank_line(&after[..after.len() - after.trim_start().len()]).then(String::new),
            );
        }
        comments
    }

    pub fn before(&self, owner: Owner) -> &[String] {
        self.before.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// The lines for `code`, with the comments that stood above it and beside it.
    pub fn round(&self, owner: Owner, code: String) -> Vec<String> {
        let mut lines = self.before(owner).to_vec();
        match self.beside.get(&owner).map_or(&[][..], Vec::as_slice) {
            [only] if !code.is_empty() => lines.push(format!("{code} {only}")),
            several => {
                lines.extend(several.iter().cloned().chain(Some(code).filter(|it| !it.is_empty())))
            }
        }
        lines
    }

    /// Whether a comment stands inside a rule at this alternative, which then needs a line of its own.
    pub fn breaks_line(&self, owner: Owner) -> bool {
        let is_first = matches!(owner, Owner::Alternative(_, 0));
        self.beside.contains_key(&owner) || !is_first && self.before.contains_key(&owner)
    }
}

/// All that has a text of its own, in the order of the text.
fn anchors(written: &Written) -> Vec<(Span, Owner)> {
    let mut anchors = Vec::new();
    let mut files_with_header = Vec::new();
    for (place, directive) in written.files.written.iter().enumerate() {
        let span = directive.name.span;
        if !directive.is_implied() {
            let end = directive.arguments.last().map_or(span.end, |last| last.span.end);
            anchors.push((Span { end, ..span }, Owner::Directive(place)));
        } else if matches!(&*directive.name.text, "lookahead" | "lenient_tokens")
            && !files_with_header.contains(&span.file)
        {
            files_with_header.push(span.file);
            anchors.push((span, Owner::Top));
        }
    }
    for id in written.definitions.ids() {
        let rule = &written.definitions[id];
        let is_unwritten =
            rule.alternatives().first().is_none_or(|first| first.span == rule.name.span);
        if !rule.is_helper && !is_unwritten {
            let places = rule.alternatives().iter().enumerate();
            anchors.push((rule.name.span, Owner::Alternative(id, 0)));
            anchors.extend(places.map(|(place, it)| (it.span, Owner::Alternative(id, place))));
        }
    }
    anchors.sort();
    anchors
}

fn is_blank_line(gap: &str) -> bool {
    gap.matches('\n').count() > 1
}

fn lines(comment: &str) -> Vec<String> {
    let block = [("/*", "*/"), ("(*", "*)")]
        .into_iter()
        .find_map(|(open, close)| comment.strip_prefix(open)?.strip_suffix(close));
    let Some(block) = block else {
        let text = match comment.strip_prefix("//") {
            Some(_) => return vec![comment.trim_end().to_owned()],
            None => comment.trim_start_matches([';', '#']),
        };
        return vec![line(text.strip_prefix(' ').unwrap_or(text))];
    };
    let block = block.trim_matches('*').trim().replace("\r\n", "\n");
    let (first, rest) = block.split_once(['\n', '\r']).unwrap_or((&block, ""));
    let rest: Vec<_> = rest.split_terminator(['\n', '\r']).collect();
    let indentation = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin =
        rest.iter().filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or(0);
    let rest = rest.iter().map(|line| line.get(margin..).unwrap_or(""));
    let without_star = |text: &str| match text.strip_prefix('*') {
        Some(rest) if rest.is_empty() || rest.starts_with(' ') => line(rest.get(1..).unwrap_or("")),
        _ => line(text),
    };
    std::iter::once(first).chain(rest).map(without_star).collect()
}

fn line(text: &str) -> String {
    format!("// {text}").trim_end().to_owned()
}
