//! Classes of characters that no pattern tells apart. With them as its alphabet, an automaton
//! for `\w` is no larger than one for `[a-z]`.

use std::collections::HashMap;

pub(crate) type Class = u16;

/// Sorted, inclusive ranges.
pub(super) type CharSet = Vec<(char, char)>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Alphabet {
    /// The first character of each range, from NUL up, and the class of that range.
    ranges: Vec<(char, Class)>,
    len: usize,
}

impl Alphabet {
    /// The coarsest alphabet in which each of `sets` is a union of classes, unless it has more
    /// than `limit` of them.
    pub(super) fn new(sets: &[CharSet], limit: usize) -> Option<Alphabet> {
        let edges = sets.iter().flatten().flat_map(|&(first, last)| [Some(first), after(last)]);
        let mut starts: Vec<_> = edges.flatten().chain(Some('\0')).collect();
        starts.sort();
        starts.dedup();

        let mut labels = vec![0; starts.len()];
        // For each label, the last set that split it, and the label of the part within that set.
        let mut splits = vec![(usize::MAX, 0)];
        for (index, set) in sets.iter().enumerate() {
            for &(first, last) in set {
                let covered =
                    starts.partition_point(|&c| c < first)..starts.partition_point(|&c| c <= last);
                for label in &mut labels[covered] {
                    if splits[*label].0 != index {
                        splits[*label] = (index, splits.len());
                        splits.push((usize::MAX, 0));
                    }
                    *label = splits[*label].1;
                }
            }
        }
        Some(Alphabet::from_labels(starts.into_iter().zip(labels))).filter(|new| new.len <= limit)
    }

    /// Numbers the labels in the order of their first range.
    fn from_labels(labelled: impl Iterator<Item = (char, usize)>) -> Alphabet {
        let mut classes = HashMap::new();
        let number = |(start, label)| {
            let fresh = classes.len() as Class;
            (start, *classes.entry(label).or_insert(fresh))
        };
        let mut ranges: Vec<_> = labelled.map(number).collect();
        ranges.dedup_by_key(|range| range.1);
        Alphabet { ranges, len: classes.len() }
    }

    /// Makes one class of all that have the same label.
    pub(super) fn merged(&self, labels: &[usize]) -> Alphabet {
        let labelled =
            self.ranges.iter().map(|&(start, class)| (start, labels[usize::from(class)]));
        Alphabet::from_labels(labelled)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn class(&self, c: char) -> Class {
        self.ranges[self.range_of(c)].1
    }

    fn range_of(&self, c: char) -> usize {
        self.ranges.partition_point(|&(start, _)| start <= c) - 1
    }

    /// The classes that make up one of the sets that the alphabet was made from, sorted.
    pub(super) fn classes(&self, set: &[(char, char)]) -> Vec<Class> {
        let ranges =
            set.iter().flat_map(|&(a, b)| &self.ranges[self.range_of(a)..=self.range_of(b)]);
        let mut classes: Vec<_> = ranges.map(|range| range.1).collect();
        classes.sort();
        classes.dedup();
        classes
    }

    /// The first character of each class.
    pub(super) fn representatives(&self) -> Vec<char> {
        let mut firsts = vec!['\0'; self.len];
        for &(start, class) in self.ranges.iter().rev() {
            firsts[usize::from(class)] = start;
        }
        firsts
    }

    /// The characters of some classes, which are sorted.
    pub(super) fn characters(&self, classes: &[Class]) -> CharSet {
        let before = |&(next, _): &(char, Class)| ('\0'..next).next_back();
        let lasts = self.ranges[1..].iter().filter_map(before).chain([char::MAX]);
        let ranges = self.ranges.iter().zip(lasts);
        let members = ranges.filter(|((_, class), _)| classes.binary_search(class).is_ok());
        members.map(|(&(first, _), last)| (first, last)).collect()
    }

    /// The ranges that cover all characters from `first` up, each as its start and class.
    pub fn ranges_from(&self, first: char) -> impl Iterator<Item = (char, Class)> {
        self.ranges[self.range_of(first)..]
            .iter()
            .map(move |&(start, class)| (start.max(first), class))
    }
}

fn after(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}
