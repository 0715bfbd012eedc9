//! The tokens that can come at a place, and how a message names them briefly.

use alloc::string::String;
use alloc::vec::Vec;

use super::spelling::{Kind, is_word};
use crate::collections::sort_by_key;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::{Configuration, Lookahead, Recogniser, Route};
use crate::tables::{Op, Tables, UNNAMED, contains, only_member};

/// A longer list is cut down to what the outermost rules are waiting for.
const MOST_NAMED: usize = 4;
/// A rule is named instead of its first tokens if it has this many.
const GROUP: usize = 3;

/// The contextual keywords of a grammar: the words that some rule also takes as a name.
pub(super) struct Vocabulary<'t> {
    /// The kind of a name, and the set of the tokens that a rule takes as one.
    names: Vec<(u16, &'t [u64])>,
}

impl<'t> Vocabulary<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        let mut names = Vec::new();
        for op in tables.ops() {
            if let Op::Expect { token, accepts } = op
                && token != UNNAMED
                && !tables.token(token).is_literal
                && only_member(tables.set(accepts)) != Some(token)
                && !names.contains(&(token, tables.set(accepts)))
            {
                names.push((token, tables.set(accepts)));
            }
        }
        Vocabulary { names }
    }

    /// Whether `word` is nothing but a name at some place, where `leads_alike` tells whether a name
    /// would lead to the same state as it does.
    #[inline]
    pub fn is_only_a_name(&self, word: u16, mut leads_alike: impl FnMut(u16) -> bool) -> bool {
        self.names
            .iter()
            .any(|&(name, words)| word != name && contains(words, word) && leads_alike(name))
    }
}

/// Tokens that can come next, and that have the same route and lead to the same state.
pub(super) struct Choice {
    kinds: Vec<u16>,
    /// Stands for the state after one of them.
    next: u64,
    /// The depth of the innermost function that they belong to and that has begun already.
    depth: usize,
    /// The functions that would begin with them, outermost first.
    begins: Vec<u16>,
}

#[derive(Default)]
pub(super) struct Expected {
    kinds: Vec<u16>,
    /// These leave out the contextual keywords that would only be names here.
    choices: Vec<Choice>,
}

impl Expected {
    /// `take` tells whether a token can come, with a number for the state after it.
    pub fn new(
        tables: &Tables,
        vocabulary: &Vocabulary,
        take: &dyn Fn(u16) -> Option<u64>,
        route: &dyn Fn(u16) -> Route,
    ) -> Expected {
        let mut expected = Expected::default();
        for kind in (0..tables.first_trivia).filter(|&kind| kind != INVALID) {
            let Some(next) = take(kind) else { continue };
            expected.kinds.push(kind);
            if vocabulary.is_only_a_name(kind, |name| take(name) == Some(next)) {
                continue;
            }
            let Route { depth, begins, .. } = route(kind);
            let is_alike =
                |it: &&mut Choice| (it.next, it.depth, &it.begins) == (next, depth, &begins);
            match expected.choices.iter_mut().find(is_alike) {
                Some(choice) => choice.kinds.push(kind),
                None => {
                    expected.choices.push(Choice { kinds: alloc::vec![kind], next, depth, begins })
                }
            }
        }
        expected
    }

    pub fn allows(&self, kind: u16) -> bool {
        self.kinds.binary_search(&kind).is_ok()
    }

    /// All kinds that can come, in order.
    pub fn kinds(&self) -> &[u16] {
        &self.kinds
    }

    /// The separators among them, each with whether it ends as many rules as any other.
    pub fn separators(
        &self,
        recogniser: &mut Recogniser,
        before: Configuration,
        tables: &Tables,
    ) -> Vec<(u16, bool)> {
        separators(&self.choices, recogniser, before, tables)
    }

    pub fn choice(&self, kind: u16) -> Option<&Choice> {
        self.choices.iter().find(|choice| choice.kinds.contains(&kind))
    }

    /// As in "an expression or `)`".
    pub fn describe(&self, tables: &Tables) -> String {
        // Each name has the depth of its rule, and the innermost come first.
        let mut names: Vec<(usize, &str)> = Vec::new();
        let outermost = self.choices.iter().map(|choice| choice.depth).min().unwrap_or(0);
        for choice in &self.choices {
            let group = self.group(choice, tables);
            for &kind in &choice.kinds {
                let name = group.unwrap_or(&tables.token(kind).description);
                let depth = if tables.is_closer(kind) { outermost } else { choice.depth };
                if names.iter().all(|&(_, known)| known != name) {
                    names
                        .insert(names.iter().take_while(|it| it.0 >= depth).count(), (depth, name));
                }
            }
        }
        // A long list loses its innermost, which only go on with what is complete already.
        let mut names = &names[..];
        while let [(innermost, _), .., (last, _)] = *names
            && names.len() > MOST_NAMED
            && innermost != last
        {
            names = &names[names.iter().take_while(|it| it.0 == innermost).count()..];
        }
        list(&mut names.iter().map(|&(_, name)| name), " or ")
    }

    /// Whether one rule stands for all that can come.
    pub fn is_one_group(&self, tables: &Tables) -> bool {
        let mut groups = self.choices.iter().map(|choice| self.group(choice, tables));
        groups.next().flatten().is_some_and(|first| groups.all(|group| group == Some(first)))
    }

    /// Whether only one kind of token can come, and it has no fixed text.
    pub fn is_one_name(&self, tables: &Tables) -> bool {
        let is_name = |kind| kind != END && !Kind::of(tables, kind).is_literal;
        matches!(&self.choices[..], [choice] if matches!(choice.kinds[..], [kind] if is_name(kind)))
    }

    /// The description of a rule that can begin with these tokens and with several others.
    pub fn group<'t>(&self, choice: &Choice, tables: &'t Tables) -> Option<&'t str> {
        let covered = |function: u16| -> usize {
            let begun = |other: &&Choice| other.begins.contains(&function);
            self.choices.iter().filter(begun).map(|other| other.kinds.len()).sum()
        };
        let scored = choice.begins.iter().rev().map(|&at| (covered(at), tables.function(at)));
        let (covered, function) =
            scored.max_by_key(|(covered, rule)| (*covered, rule.prominence))?;
        (covered >= GROUP).then(|| &*tables.rule(function.rule).description)
    }
}

/// A separator is a token such as `,` or `;`.
///
/// It is found among the punctuation that can come next and is no bracket, by sorting that by the
/// depth of the rule which takes it. The outermost levels are separators, up to the first level
/// that has many tokens, as a level of operators does. A token after which the list may end, as a
/// trailing comma does, does not count towards the number of levels.
fn separators(
    choices: &[Choice],
    recogniser: &mut Recogniser,
    before: Configuration,
    tables: &Tables,
) -> Vec<(u16, bool)> {
    /// The most separators on one level, and the most levels.
    const MOST: usize = 2;
    let (pending, mut symbols) = (recogniser.pending_closers(before), Vec::new());
    for choice in choices {
        let Some(after) = recogniser.take(before, Lookahead::of(choice.kinds[0]).strict()) else {
            continue;
        };
        let is_level = recogniser.pending_closers(after).count == pending.count;
        let may_end = recogniser.take(after, Lookahead::of(pending.first.unwrap_or(END))).is_some();
        let is_symbol = |&&kind: &&u16| {
            let Kind { is_literal, text, .. } = Kind::of(tables, kind);
            is_level && is_literal && !is_word(text) && !tables.is_closer(kind)
        };
        symbols.extend(
            choice.kinds.iter().filter(is_symbol).map(|&kind| (choice.depth, kind, may_end)),
        );
    }
    sort_by_key(&mut symbols, |&(depth, kind, _)| (depth as u64) << 16 | u64::from(kind));
    let (mut separators, mut levels) = (Vec::new(), 0);
    for level in symbols.chunk_by(|a, b| a.0 == b.0).take_while(|level| level.len() <= MOST) {
        let may_end = level.iter().any(|symbol| symbol.2);
        let is_main = separators.is_empty();
        separators.extend(level.iter().filter(|it| it.2 == may_end).map(|it| (it.1, is_main)));
        levels += usize::from(!may_end);
        if levels == MOST {
            break;
        }
    }
    separators
}

/// As in "a, b or c".
#[inline(never)]
pub(super) fn list(names: &mut dyn ExactSizeIterator<Item = &str>, last: &str) -> String {
    let mut text = String::from(names.next().unwrap_or(""));
    while let Some(name) = names.next() {
        text += if names.len() == 0 { last } else { ", " };
        text += name;
    }
    text
}
