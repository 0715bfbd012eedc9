//! Panic mode for tables in which the kind of the current token decides every choice.
//!
//! This is the textbook's table-driven parser. There is only one way to parse the input, so the
//! walker's call stack says all that the recogniser would, and a parser that is generated without
//! repair need not link that. It finds the errors of `panic`, but follows no brackets, and so adds
//! no note about one that is not closed.

use alloc::vec::Vec;

use super::expected::{Expected, Vocabulary};
use super::message::Unexpected;
use super::tuning::LEAST_PROGRESS;
use super::{Diagnosis, Input, Relexer};
use crate::collections::{mix, pair};
use crate::engine::{Session, Walker};
use crate::lex::tokens::{END, INVALID, Tokens};
use crate::recogniser::Route;
use crate::tables::{Control, Place, Requirement, Tables, Test, contains};

pub(super) fn diagnose<'t>(input: &Input<'_, 't>, _: &mut Session<'t>) -> Diagnosis {
    let (tables, tokens, source) = (input.setup.tables, &input.tokens.list, input.source);
    let (mut walker, vocabulary) =
        (Walker::in_panic_mode(input.setup, tokens, Vec::new()), Vocabulary::new(tables));
    let offset =
        |index: usize| tokens.get(index).map_or(source.len(), |token| token.start as usize);
    let kind_of = |text: &str| {
        let (Relexer::Plain(lex), mut found) = (input.relexer, Tokens::default()) else {
            return None;
        };
        lex(text, 0, &mut found);
        if let [only] = found.list[..] { Some(only.kind) } else { None }
    };
    // An error is not reported while `quiet` is above zero, as it may follow from the one before.
    let (mut reports, mut previous_end, mut quiet) = (Vec::new(), None, 0usize);
    let mut path = Path::default();
    while input.end.is_none_or(|end| offset(walker.engine.pos) < end) {
        let (at, stack) = (walker.engine.pos, &walker.places[..]);
        let (kind, span) = (tokens[at].kind, offset(at)..offset(at + 1));
        if !path.follow(tables, stack, kind, false) {
            if quiet == 0 {
                let expected = &expected(tables, &vocabulary, stack);

                let error = Unexpected {
                    tables,
                    source,
                    kind,
                    span,
                    previous_end,
                    expected,
                    kind_of: &kind_of,
                };
                reports.push(match kind {
                    INVALID => error.invalid(input.tokens.fault(offset(at))),
                    _ => error
                        .chained(&|| path.route.is_forbidden)
                        .unwrap_or_else(|| error.in_place_of_expected()),
                });
            }
            quiet = LEAST_PROGRESS;
        }
        if !walker.take_token(&mut |_, _, _| false) {
            break;
        }
        (previous_end, quiet) = (Some(offset(walker.last_taken() + 1)), quiet.saturating_sub(1));
    }
    Diagnosis { reports, tokens: tokens.clone(), ..Diagnosis::default() }
}

fn expected(tables: &Tables, vocabulary: &Vocabulary, stack: &[Place]) -> Expected {
    let path = |kind| {
        let mut path = Path::default();
        path.follow(tables, stack, kind, true).then_some(path)
    };
    let route = |kind| path(kind).unwrap_or_default().route;
    Expected::new(tables, vocabulary, &|kind| Some(path(kind)?.hash(tables)), &route)
}

/// What the parser does from a call stack up to a token.
#[derive(Default)]
struct Path {
    route: Route,
    /// Where the function at `route.depth` goes on, and then each of `route.begins`.
    places: Vec<Place>,
}

impl Path {
    /// Whether the token is taken. If `is_strict`, no error production may take it.
    #[inline(never)]
    fn follow(&mut self, tables: &Tables, mut stack: &[Place], kind: u16, is_strict: bool) -> bool {
        let (Path { route, places }, mut call_level, mut was_sought) = (self, 0, false);
        places.clear();
        route.begins.clear();
        route.is_forbidden = false;
        loop {
            let Some(place) = places.last_mut() else {
                route.depth = stack.len();
                let Some((&caller, outer)) = stack.split_last() else { return kind == END };
                places.push(caller);
                (stack, was_sought) = (outer, false);
                continue;
            };
            let ((control, next), otherwise) = (tables.control(place.at), place.at + 1);
            place.at = next;
            match control {
                Control::Take { accepts } => return contains(tables.set(accepts), kind),
                Control::Call(function) => {
                    let level = core::mem::take(&mut call_level);
                    places.push(Place { at: tables.function(function).entry, level });
                    route.begins.push(function);
                }
                Control::Return => _ = (places.pop(), route.begins.pop()),
                Control::WithLevel(level) => call_level = level,
                Control::Test(Test::Level(test)) if !test.admits(place.level) => {
                    place.at = otherwise
                }
                Control::Test(Test::At { set, .. }) => {
                    was_sought = contains(tables.set(set), kind);
                    place.at = if was_sought { next } else { otherwise };
                }
                Control::Fail => {
                    route.is_forbidden = was_sought;
                    return false;
                }
                Control::Mistaken if is_strict => return false,
                Control::Require(Requirement::End) if kind != END => return false,
                // The tables have no `Choose`, and no test of a situation.
                Control::Pass
                | Control::Mistaken
                | Control::Require(_)
                | Control::Test(_)
                | Control::Choose => {}
            }
        }
    }

    /// A hash of the call stack after the token, among the paths from one stack.
    fn hash(&self, tables: &Tables) -> u64 {
        let places = self.places.iter().filter_map(|&place| tables.next_to_read(place));
        places.fold(self.route.depth as u64, |hash, place| {
            mix(hash) ^ pair(place.at, place.level.into())
        })
    }
}
