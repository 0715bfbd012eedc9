//! The conditions in tokens, as decision diagrams over the text around a place.

/// The diagrams of one lexer. Each branch asks about the token before the present one, or about the
/// character at some distance.
#[derive(Clone, Copy, Debug)]
pub struct LookAround<'a> {
    classes: &'a [(char, u16)],
    groups: &'a [u8],
    subjects: &'a [i16],
    answers: &'a [u16],
    roots: &'a [u16],
    /// This is a pointer, so that only a lexer with conditions links the code.
    follow: fn(&LookAround<'_>, u16, Place<'_>) -> u16,
}

/// A place within a token.
#[derive(Clone, Copy, Debug)]
pub struct Place<'s> {
    pub before: &'s str,
    pub after: &'s str,
    /// The group of the token before this one.
    pub last: u8,
}

impl<'s> Place<'s> {
    pub fn new(source: &'s str, at: usize, last: u8) -> Place<'s> {
        let (before, after) = source.split_at_checked(at).unwrap_or_default();
        Place { before, after, last }
    }

    /// For a condition that only looks ahead.
    pub fn before(after: &'s str) -> Place<'s> {
        Place { before: "", after, last: 0 }
    }
}

impl<'a> LookAround<'a> {
    /// The subject of a branch that asks for the group of the last token.
    pub const LAST_TOKEN: i16 = i16::MIN;
    /// An answer or a root is the index of a branch, or else this plus an outcome.
    pub const OUTCOME: u16 = 1 << 15;
    /// The entry of a prospect has room for so many.
    pub const MAX_CONDITIONS: usize = 1 << 13;

    /// - `classes` has the first character and the class of each range. Class 0 is what lies beyond
    ///   the input.
    /// - `groups` has a number for each kind of token. It is 0 for the kinds beyond its end, and
    ///   before the first token.
    /// - `subjects` has for each branch the distance of its character, where 0 is the next one.
    /// - `answers` has a row for each branch, with an entry for each class or group.
    /// - `roots` has the diagram of each condition, whose outcome is 1 if it holds. The last one
    ///   tells from which of its starts an automaton reads a token.
    pub const fn new(
        classes: &'a [(char, u16)],
        groups: &'a [u8],
        subjects: &'a [i16],
        answers: &'a [u16],
        roots: &'a [u16],
    ) -> LookAround<'a> {
        LookAround { classes, groups, subjects, answers, roots, follow }
    }

    pub fn group(&self, kind: u16) -> u8 {
        self.groups.get(usize::from(kind)).copied().unwrap_or(0)
    }

    pub fn holds(&self, condition: u16, place: Place<'_>) -> bool {
        (self.follow)(self, self.roots[usize::from(condition)], place) == 1
    }

    /// The index of the start for a token that begins at `place`.
    pub fn start(&self, place: Place<'_>) -> usize {
        self.roots.last().map_or(0, |&root| (self.follow)(self, root, place).into())
    }
}

/// The outcome of a diagram.
fn follow(diagrams: &LookAround<'_>, mut node: u16, place: Place<'_>) -> u16 {
    let LookAround { classes, subjects, answers, .. } = *diagrams;
    let before = place.before.strip_prefix('\u{FEFF}').unwrap_or(place.before);
    let class = |c: char| classes[classes.partition_point(|range| range.0 <= c) - 1].1;
    while let Some(&subject) = subjects.get(usize::from(node)) {
        let value = match subject {
            LookAround::LAST_TOKEN => place.last.into(),
            _ if subject < 0 => before.chars().nth_back(!subject as usize).map_or(0, class),
            _ => place.after.chars().nth(subject as usize).map_or(0, class),
        };
        node = answers[usize::from(node) * (answers.len() / subjects.len()) + usize::from(value)];
    }
    node - LookAround::OUTCOME
}
