//! Properties of the stages that have no public API, for the targets in `tests/fuzz`.
//!
//! Each function panics if its property does not hold. A form feed in the input ends the grammar's
//! own file, and what follows is the content of every file that it includes.

use std::path::Path;

use super::{format, print};
use crate::diagnostic::{Edit, has_errors};
use crate::grammar::{Grammar, RuleId};
use crate::notation::outline::{Mark, Outline};
use crate::notation::{Notation, Options, Reading, Written, add_decoded};
use crate::source::{Sources, Span};

const PATH: &str = "fuzzed";

/// There is a grammar or an error, all places are in their files, and `convert` prints our notation.
pub fn read(bytes: &[u8], notation: Option<Notation>) {
    let (reading, loaded) = load(bytes, notation);
    assert_eq!(loaded.is_none(), has_errors(&reading.diagnostics));
    for diagnostic in &reading.diagnostics {
        let related = diagnostic.related.iter().map(|(span, _)| *span);
        let edits =
            diagnostic.fixes.iter().flat_map(|fix| &fix.edits).filter_map(|edit| match edit {
                Edit::Replace(span, _) | Edit::Undeclare(span) => Some(*span),
                Edit::Declare(_) => None,
            });
        related
            .chain(edits)
            .chain([diagnostic.span])
            .for_each(|span| assert_inside(&reading.sources, span));
    }
    if let Some((grammar, written)) = loaded {
        let text = print::as_written(print::Original {
            grammar: &grammar,
            written: &written,
            sources: &reading.sources,
        });
        assert!(format::format(Path::new(PATH), &text, Some(Notation::Ll1gen)).is_ok(), "{text}");
    }
}

/// All marks are in their files, and a rule holds its name.
pub fn outline(text: &str) {
    let (own, included) = split(text.as_bytes());
    let mut sources = Sources::default();
    let Ok(root) = add_decoded(&mut sources, Path::new(PATH), own) else { return };
    for (span, mark) in Outline::new(root, &mut sources, &[], &mut |_| Ok(included.to_vec())).marks
    {
        assert_inside(&sources, span);
        if let Mark::Definition { whole, .. } | Mark::Directive { whole, .. } = mark {
            assert_inside(&sources, whole);
            assert!(whole.start <= span.start && span.end <= whole.end, "{span:?} in {whole:?}");
        }
    }
}

/// Formatting changes only white space, not the grammar, and nothing the second time.
pub fn format(text: &str) {
    let ours = Some(Notation::Ll1gen);
    let Ok(once) = format::format(Path::new(PATH), text, ours) else { return };
    assert_eq!(format::format(Path::new(PATH), &once, ours).as_ref(), Ok(&once));
    let printed = |text: &str| {
        text.replace(|c: char| c.is_whitespace() || "\u{200b}\u{feff}".contains(c), "")
    };
    assert_eq!(printed(text), printed(&once));
    if !text.contains(['\u{c}', '\0']) {
        let rules = |text: &str| {
            let (grammar, _) = load(text.as_bytes(), ours).1?;
            let docs = |rule: RuleId| {
                grammar[rule].alternatives.iter().map(|each| each.doc.clone()).collect::<Vec<_>>()
            };
            let described = |rule: RuleId| {
                (grammar.rule_definition(rule), grammar[rule].doc.clone(), docs(rule))
            };
            Some(grammar.rule_ids().map(described).collect::<Vec<_>>())
        };
        assert_eq!(rules(text), rules(&once));
    }
}

fn load(bytes: &[u8], notation: Option<Notation>) -> (Reading, Option<(Grammar, Written)>) {
    let (own, included) = split(bytes);
    let options = Options { notation, ..Options::default() };
    Reading::with(Path::new(PATH), own, options, &mut |_| Ok(included.to_vec()))
}

fn split(bytes: &[u8]) -> (&[u8], &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\x0c');
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

fn assert_inside(sources: &Sources, span: Span) {
    assert!(sources[span.file].text.get(span.range()).is_some(), "{span:?} is not in its file");
}
