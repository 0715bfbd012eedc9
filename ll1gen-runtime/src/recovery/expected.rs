//! What can come at a place, found by offering tokens to a scout, and how to say that briefly.

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::spelling::{Kind, is_word};
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::{Configuration, Lookahead, Recogniser, Route};
use crate::tables::{Op, Tables, contains};

/// A longer list is cut down to what the outermost rules are waiting for.
const MOST_NAMED: usize = 4;
/// A rule is named instead of its first tokens if it has this many.
const GROUP: usize = 3;

/// The words that a rule takes as a name, each with the kind of that name.
pub(super) struct Vocabulary(Vec<(u16, u16)>);

impl Vocabulary {
    pub fn new(tables: &Tables) -> Vocabulary {
        let mut takes = Vec::new();
        for at in 0..tables.op_count() as u32 {
            if let Op::Expect { token, accepts } = tables.op(at).0
                && token != END
                && !tables.token(token).is_literal
                && !takes.contains(&(token, accepts))
            {
                takes.push((token, accepts));
            }
        }
        let aliases = takes.into_iter().flat_map(|(name, accepts)| {
            let is_alias = move |&word: &u16| word != name && contains(tables.set(accepts), word);
            (0..tables.first_trivia).filter(is_alias).map(move |word| (word, name))
        });
        Vocabulary(aliases.collect())
    }

    /// Leaves out the words that lead just where a name does.
    pub fn drop_aliases(&self, taken: &mut Vec<(u16, Configuration)>) {
        let config = |kind| taken.binary_search_by_key(&kind, |it| it.0).ok().map(|at| taken[at].1);
        let mut is_alias = alloc::vec![false; taken.last().map_or(0, |it| usize::from(it.0) + 1)];
        for &(word, name) in self.0.iter().filter(|it| config(it.0).is_some()) {
            is_alias[usize::from(word)] |= config(word) == config(name);
        }
        taken.retain(|&(kind, _)| !is_alias[usize::from(kind)]);
    }
}

/// Tokens that can come next, and that all go the same way.
pub(super) struct Choice {
    kinds: Vec<u16>,
    /// Having taken one of them.
    config: Configuration,
    /// The depth of the innermost function that they belong to and that has begun already.
    depth: usize,
    /// The functions that would begin with them, outermost first.
    begins: Vec<u16>,
}

#[derive(Default)]
pub(super) struct Expected {
    kinds: Vec<u16>,
    /// Without the words that are only names here.
    choices: Vec<Choice>,
    separators: Vec<u16>,
}

impl Expected {
    pub fn after(
        recogniser: &mut Recogniser,
        before: Configuration,
        tables: &Tables,
        vocabulary: &Vocabulary,
    ) -> Expected {
        let lookahead = |kind| Lookahead::of(kind).strict();
        let kinds = (0..tables.first_trivia).filter(|&kind| kind != INVALID);
        let mut taken = Vec::from_iter(
            kinds.filter_map(|kind| Some((kind, recogniser.take(before, lookahead(kind))?))),
        );
        let kinds = taken.iter().map(|&(kind, _)| kind).collect();
        vocabulary.drop_aliases(&mut taken);
        let mut choices: Vec<Choice> = Vec::new();
        for (kind, config) in taken {
            let Route { depth, begins, .. } = recogniser.route(before, lookahead(kind));
            let is_alike = |choice: &&mut Choice| {
                (choice.config, choice.depth, &choice.begins) == (config, depth, &begins)
            };
            match choices.iter_mut().find(is_alike) {
                Some(choice) => choice.kinds.push(kind),
                None => choices.push(Choice { kinds: alloc::vec![kind], config, depth, begins }),
            }
        }
        let separators = separators(&choices, recogniser, before, tables);
        Expected { kinds, choices, separators }
    }

    /// In order.
    pub fn kinds(&self) -> &[u16] {
        &self.kinds
    }

    pub fn is_separator(&self, kind: u16) -> bool {
        self.separators.contains(&kind)
    }

    /// Whether it is a separator, and no other ends more rules.
    pub fn is_main_separator(&self, kind: u16) -> bool {
        let depth = |kind| self.choice(kind).map(|choice| choice.depth);
        self.is_separator(kind) && depth(kind) == depth(self.separators[0])
    }

    pub fn choice(&self, kind: u16) -> Option<&Choice> {
        self.choices.iter().find(|choice| choice.kinds.contains(&kind))
    }

    /// As in "an expression or `)`".
    pub fn describe(&self, tables: &Tables) -> String {
        let mut names: Vec<(usize, &str)> = Vec::new();
        let outermost = self.choices.iter().map(|choice| choice.depth).min().unwrap_or(0);
        for choice in &self.choices {
            let group = self.group(choice, tables);
            for &kind in &choice.kinds {
                let name = group.unwrap_or(&tables.token(kind).description);
                if names.iter().all(|&(_, known)| known != name) {
                    names.push((
                        if tables.is_closer(kind) { outermost } else { choice.depth },
                        name,
                    ));
                }
            }
        }
        names.sort_by_key(|&(depth, _)| Reverse(depth));
        // The innermost go first: they are optional ways to go on with what is already complete.
        while names.len() > MOST_NAMED && names[0].0 != names[names.len() - 1].0 {
            let innermost = names[0].0;
            names.retain(|&(depth, _)| depth != innermost);
        }
        list(names.iter().map(|&(_, name)| name), " or ")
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

    /// The rule that stands for these tokens and for several others.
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

/// Of the symbols that can follow a phrase, the separators are those that end the most rules, unless
/// they are many alike, as operators are. One that needs nothing after it does not hide the next.
fn separators(
    choices: &[Choice],
    recogniser: &mut Recogniser,
    before: Configuration,
    tables: &Tables,
) -> Vec<u16> {
    /// How many may end the same rules, and how many such levels count.
    const MOST: usize = 2;
    let (pending, mut symbols) = (recogniser.pending_closers(before), Vec::new());
    for choice in choices {
        let is_level = recogniser.pending_closers(choice.config).count == pending.count;
        let may_end =
            recogniser.take(choice.config, Lookahead::of(pending.first.unwrap_or(END))).is_some();
        let is_symbol = |&&kind: &&u16| {
            let Kind { is_literal, text, .. } = Kind::of(tables, kind);
            is_level && is_literal && !is_word(text) && !tables.is_closer(kind)
        };
        symbols.extend(
            choice.kinds.iter().filter(is_symbol).map(|&kind| (choice.depth, kind, may_end)),
        );
    }
    symbols.sort_unstable();
    let (mut separators, mut levels) = (Vec::new(), 0);
    for level in symbols.chunk_by(|a, b| a.0 == b.0).take_while(|level| level.len() <= MOST) {
        let may_end = level.iter().any(|symbol| symbol.2);
        separators.extend(level.iter().filter(|symbol| symbol.2 == may_end).map(|symbol| symbol.1));
        levels += usize::from(!may_end);
        if levels == MOST {
            break;
        }
    }
    separators
}

/// As in "a, b or c".
pub(super) fn list<'a>(names: impl ExactSizeIterator<Item = &'a str>, last: &str) -> String {
    let (mut text, count) = (String::new(), names.len());
    for (index, name) in names.enumerate() {
        let separator = if index + 1 == count { last } else { ", " };
        text.extend([if index == 0 { "" } else { separator }, name]);
    }
    text
}
