//! The result of a parse in a form that any two parsers can be compared by.

use std::ops::Range;

use ll1gen_runtime::{Error, Event, Language, Parse, Recovery};

pub const RECOVERIES: [Recovery; 3] = [Recovery::Repair, Recovery::Panic, Recovery::None];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub sexpr: String,
    /// As `Display` writes them.
    pub errors: Vec<String>,
    /// All else that the errors hold, and the kind and span of all that is in the tree.
    details: Vec<String>,
}

impl Outcome {
    /// Verifies the parse too.
    pub fn of<L: Language>(parse: &Parse<L>) -> Outcome {
        verify(parse);
        let error = |error: &Error<L>| {
            let expected: Vec<_> = error.expected().iter().map(|&t| parse.token_name(t)).collect();
            let (kind, span, found) = (error.kind(), error.span(), error.found_span());
            format!("{:?}", (kind, span, found, expected, error.repair(), error.related()))
        };
        let parts = parse.root().walk().map(|event| match event {
            Event::Token(token) => format!("{} {token:?}", token.name()),
            other => format!("{other:?}"),
        });
        Outcome {
            sexpr: parse.sexpr(),
            errors: parse.errors().iter().map(Error::to_string).collect(),
            details: parse.errors().iter().map(error).chain(parts).collect(),
        }
    }
}

/// Asserts what holds for every parse: the tokens add up to the source, each part lies inside its
/// parent and after the one before, errors are in order, and damage comes with an error.
pub fn verify<L: Language>(parse: &Parse<L>) {
    let source = parse.source();
    let (mut offset, mut open) = (0, Vec::<Range<usize>>::new());
    for event in parse.root().walk() {
        match event {
            Event::Enter(node) => {
                assert_eq!(node.span().start, offset, "{node:?} in {source:?}");
                assert!(open.last().is_none_or(|parent| node.span().end <= parent.end));
                open.push(node.span());
            }
            Event::Leave(node) => {
                assert_eq!(open.pop().map(|span| span.end), Some(offset), "{node:?} in {source:?}");
            }
            Event::Token(token) => {
                assert_eq!(token.span().start, offset, "{token:?} in {source:?}");
                offset = token.span().end;
            }
            Event::Missing(missing) => assert_eq!(missing.span(), offset..offset),
        }
    }
    assert_eq!(offset, source.len());
    assert_eq!(parse.root().tokens().map(|token| token.text()).collect::<String>(), source);
    assert!(parse.errors().is_sorted_by_key(|error| error.span().start));
    assert!(parse.errors().iter().all(|error| source.get(error.span()).is_some()));
    assert!(!parse.root().has_damage() || !parse.errors().is_empty(), "{source:?}");
}
