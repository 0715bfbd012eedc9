//! Regular expressions, interned, and their derivatives. Derivatives need no special treatment
//! for `A - B`, and never expand a shared fragment or a counted repeat further than input can go.

use std::collections::HashMap;
use std::rc::Rc;

use ll1gen_runtime::for_generator::Prospect;

use super::alphabet::{Alphabet, CharSet, Class};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Regex(u32);

impl Regex {
    pub const NOTHING: Regex = Regex(0);
    pub const EMPTY: Regex = Regex(1);
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    /// Sorted, and none is itself a union.
    Union(Rc<[Regex]>),
    Empty,
    /// An index into `Regexes::sets`.
    Set(usize),
    Concat(Regex, Regex),
    Repeat(Regex, u32, Option<u32>),
    Except(Regex, Regex),
    /// A state of the runtime's machine, with what holds there besides matching. It is part of
    /// no other regex than a union, and its derivatives are given.
    State(usize, Vec<Prospect>),
}

/// What is left to match after a character of each class, sorted, without `NOTHING`.
pub(super) type Derivatives = Rc<[(Class, Regex)]>;

struct Entry {
    form: Form,
    nullable: bool,
    derivatives: Option<Derivatives>,
}

pub(super) struct Regexes {
    entries: Vec<Entry>,
    ids: HashMap<Form, Regex>,
    set_ids: HashMap<CharSet, Regex>,
    pub sets: Vec<CharSet>,
    /// Grows with the time and the memory that have been spent.
    pub work: usize,
}

impl Regexes {
    pub fn new() -> Regexes {
        let (ids, set_ids) = Default::default();
        let mut regexes = Regexes { entries: Vec::new(), ids, set_ids, sets: Vec::new(), work: 0 };
        regexes.intern(Form::Union(Rc::new([])), false);
        regexes.intern(Form::Empty, true);
        regexes
    }

    fn intern(&mut self, form: Form, nullable: bool) -> Regex {
        self.work += 4;
        *self.ids.entry(form).or_insert_with_key(|form| {
            self.entries.push(Entry { form: form.clone(), nullable, derivatives: None });
            Regex(self.entries.len() as u32 - 1)
        })
    }

    fn entry(&self, regex: Regex) -> &Entry {
        &self.entries[regex.0 as usize]
    }

    pub fn nullable(&self, regex: Regex) -> bool {
        self.entry(regex).nullable
    }

    pub fn set(&mut self, set: CharSet) -> Regex {
        if let Some(&known) = self.set_ids.get(&set) {
            return known;
        }
        let regex = self.intern(Form::Set(self.sets.len()), false);
        self.sets.push(set.clone());
        self.set_ids.insert(set, regex);
        regex
    }

    /// A balanced tree, so that a long sequence does not make for deep recursion.
    pub fn sequence(&mut self, parts: &[Regex]) -> Regex {
        match *parts {
            [] => Regex::EMPTY,
            [only] => only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let (left, right) = (self.sequence(left), self.sequence(right));
                self.concat(left, right)
            }
        }
    }

    fn concat(&mut self, left: Regex, right: Regex) -> Regex {
        match (left, right) {
            (Regex::NOTHING, _) | (_, Regex::NOTHING) => Regex::NOTHING,
            (Regex::EMPTY, only) | (only, Regex::EMPTY) => only,
            _ => {
                self.intern(Form::Concat(left, right), self.nullable(left) && self.nullable(right))
            }
        }
    }

    pub fn union(&mut self, parts: &[Regex]) -> Regex {
        let mut flat: Vec<_> = parts.iter().flat_map(|part| self.choices(part)).copied().collect();
        self.work += flat.len();
        flat.sort();
        flat.dedup();
        match *flat {
            [only] => only,
            _ => {
                let nullable = flat.iter().any(|&part| self.nullable(part));
                self.intern(Form::Union(flat.into()), nullable)
            }
        }
    }

    fn choices<'r>(&'r self, regex: &'r Regex) -> &'r [Regex] {
        match &self.entry(*regex).form {
            Form::Union(choices) => choices,
            _ => std::slice::from_ref(regex),
        }
    }

    pub fn repeat(&mut self, body: Regex, min: u32, max: Option<u32>) -> Regex {
        let min = if self.nullable(body) { 0 } else { min };
        match (min, max) {
            (_, Some(0)) => Regex::EMPTY,
            (1, Some(1)) => body,
            _ => self.intern(Form::Repeat(body, min, max), min == 0),
        }
    }

    pub fn except(&mut self, base: Regex, excluded: Regex) -> Regex {
        if base == Regex::NOTHING || excluded == Regex::NOTHING {
            return base;
        }
        self.intern(Form::Except(base, excluded), self.nullable(base) && !self.nullable(excluded))
    }

    pub fn state(&mut self, has_matched: bool, rare: Vec<Prospect>) -> Regex {
        self.intern(Form::State(self.entries.len(), rare), has_matched)
    }

    pub fn set_derivatives(&mut self, state: Regex, derivatives: Vec<(Class, Regex)>) {
        self.entries[state.0 as usize].derivatives = Some(derivatives.into());
    }

    pub fn rare_prospects<'r>(&'r self, regex: &'r Regex) -> impl Iterator<Item = Prospect> {
        let rare = |&choice| match &self.entry(choice).form {
            Form::State(_, rare) => &rare[..],
            _ => &[],
        };
        self.choices(regex).iter().flat_map(rare).copied()
    }

    pub fn derivatives(&mut self, regex: Regex, alphabet: &Alphabet) -> Derivatives {
        if let Some(known) = &self.entry(regex).derivatives {
            return known.clone();
        }
        let mut row = self.derive(regex, alphabet);
        row.retain(|&(_, rest)| rest != Regex::NOTHING);
        self.work += row.len();
        self.entries[regex.0 as usize].derivatives.insert(row.into()).clone()
    }

    fn derive(&mut self, regex: Regex, alphabet: &Alphabet) -> Vec<(Class, Regex)> {
        match self.entry(regex).form.clone() {
            Form::Empty | Form::State(..) => Vec::new(),
            Form::Set(set) => alphabet
                .classes(&self.sets[set])
                .into_iter()
                .map(|c| (c, Regex::EMPTY))
                .collect::<Vec<_>>(),
            Form::Union(choices) => {
                let mut row = Vec::new();
                for &choice in choices.iter() {
                    row.extend_from_slice(&self.derivatives(choice, alphabet));
                }
                self.unite(row)
            }
            Form::Concat(left, right) => {
                let mut row = self.derive_before(left, right, alphabet);
                if self.nullable(left) {
                    row.extend_from_slice(&self.derivatives(right, alphabet));
                    row = self.unite(row);
                }
                row
            }
            Form::Repeat(body, min, max) => {
                let rest = self.repeat(body, min.saturating_sub(1), max.map(|max| max - 1));
                self.derive_before(body, rest, alphabet)
            }
            Form::Except(base, excluded) => {
                let excluded = self.derivatives(excluded, alphabet);
                let base = self.derivatives(base, alphabet);
                let subtract = |&(class, rest)| match excluded.binary_search_by_key(&class, |e| e.0)
                {
                    Ok(found) => (class, self.except(rest, excluded[found].1)),
                    Err(_) => (class, rest),
                };
                base.iter().map(subtract).collect::<Vec<_>>()
            }
        }
    }

    /// The derivatives of `head`, each followed by `tail`. Choices are multiplied out, so that
    /// equal sets of them are seen to be equal.
    fn derive_before(
        &mut self,
        head: Regex,
        tail: Regex,
        alphabet: &Alphabet,
    ) -> Vec<(Class, Regex)> {
        let mut row = Vec::new();
        for alike in self.derivatives(head, alphabet).chunk_by(|a, b| a.1 == b.1) {
            let mut choices = self.choices(&alike[0].1).to_vec();
            for choice in choices.iter_mut() {
                *choice = self.concat(*choice, tail);
            }
            let rest = self.union(&choices);
            row.extend(alike.iter().map(|&(class, _)| (class, rest)));
        }
        row
    }

    /// Makes one entry of all that have the same class.
    fn unite(&mut self, mut row: Vec<(Class, Regex)>) -> Vec<(Class, Regex)> {
        self.work += row.len();
        group_by_class(&mut row, |choices| self.union(choices))
    }
}

/// Maps the values of each class to one. Neighbouring classes are mostly alike, and share a call.
pub(super) fn group_by_class<T: Copy + PartialEq, U: Copy>(
    row: &mut [(Class, T)],
    mut combine: impl FnMut(&[T]) -> U,
) -> Vec<(Class, U)> {
    row.sort_by_key(|entry| entry.0);
    let mut grouped: Vec<(Class, U)> = Vec::new();
    let mut values = Vec::new();
    for group in row.chunk_by(|a, b| a.0 == b.0) {
        let as_before =
            group.len() == values.len() && (0..group.len()).all(|i| group[i].1 == values[i]);
        let combined = if as_before {
            grouped[grouped.len() - 1].1
        } else {
            values.clear();
            values.extend(group.iter().map(|entry| entry.1));
            combine(&values)
        };
        grouped.push((group[0].0, combined));
    }
    grouped
}
