//! From the conditions in tokens to decision diagrams, and from those to the runtime's tables.
//!
//! The value of a character is its class. One more value, the *edge*, stands for what lies beyond
//! either end of the input. The value of the last token is its *group*, which it shares with the
//! tokens that no `@after` tells from it.

use std::collections::HashMap;

use ll1gen_runtime::v2 as rt;
use regex_syntax::hir::{Hir, HirKind, Look};

use super::alphabet::Alphabet;
use super::diagram::{Diagrams, FALSE, LAST_TOKEN, Node, Subject, TRUE};
use super::terms::{char_set, sets_of};
use crate::grammar::look::{self, LookAround};
use crate::grammar::{Grammar, Pattern};

/// How far conditions within conditions may look.
const FARTHEST: Subject = 2 * look::FARTHEST as Subject;
/// What one step through a pattern counts as work.
const STEP: usize = 20;

/// For each distance at which a match can end, when it does.
type Ends = Vec<(Subject, Node)>;

#[derive(Clone, Copy)]
pub(super) enum Part<'p> {
    Pattern(&'p Pattern),
    Hir(&'p Hir),
}

pub(super) struct Conditions<'a> {
    grammar: &'a Grammar,
    alphabet: &'a Alphabet,
    pub diagrams: Diagrams,
    /// By token.
    groups: Vec<usize>,
    pub group_count: usize,
    /// The diagrams that the runtime knows by their indices.
    pub numbered: Vec<Node>,
    /// Matches that end beyond this distance are of no interest.
    horizon: Subject,
}

/// See `rt::LookAround` for the fields.
#[derive(Clone, Debug)]
pub(crate) struct LookAroundTables {
    pub classes: Vec<(char, u16)>,
    pub groups: Vec<u8>,
    pub subjects: Vec<i16>,
    pub answers: Vec<u16>,
    pub roots: Vec<u16>,
}

impl LookAroundTables {
    pub(super) fn to_runtime(&self) -> rt::LookAround<'_> {
        let LookAroundTables { classes, groups, subjects, answers, roots } = self;
        rt::LookAround::new(classes, groups, subjects, answers, roots)
    }
}

/// The index of `item` in `list`, to which it is added if need be.
pub(super) fn index_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

/// The methods that give an `Option` give `None` if a condition is too large.
impl<'a> Conditions<'a> {
    pub fn new(grammar: &'a Grammar, alphabet: &'a Alphabet) -> Conditions<'a> {
        let mut known = Vec::new();
        let group = |token| {
            let sets = grammar.lexing.after.iter();
            index_in(&mut known, Vec::from_iter(sets.map(|set| set.contains(token))))
        };
        let groups = grammar.token_ids().map(group).collect();
        let (diagrams, numbered) = Default::default();
        Conditions {
            grammar,
            alphabet,
            diagrams,
            groups,
            group_count: known.len(),
            numbered,
            horizon: Subject::MAX,
        }
    }

    pub fn edge(&self) -> usize {
        self.alphabet.len()
    }

    pub fn number(&mut self, node: Node) -> Option<u16> {
        let index = index_in(&mut self.numbered, node);
        (index < rt::LookAround::MAX_CONDITIONS && !self.diagrams.exceeds(index))
            .then_some(index as u16)
    }

    /// The number of a part of a pattern that takes no text.
    pub fn add(&mut self, condition: Part) -> Option<u16> {
        let ends = self.ends(condition, 0)?;
        let node = self.any(ends);
        self.number(node)
    }

    /// How many characters before its place a diagram looks.
    pub fn reach_behind(&self, node: Node) -> Subject {
        match self.diagrams.top(node) {
            Some((LAST_TOKEN, answers)) => {
                answers.iter().map(|&it| self.reach_behind(it)).max().unwrap_or(0)
            }
            Some(&(distance, _)) => (-distance).max(0),
            None => 0,
        }
    }

    fn ends(&mut self, part: Part, at: Subject) -> Option<Ends> {
        if self.diagrams.exceeds(STEP) || at.abs() > FARTHEST {
            return None;
        }
        match part {
            Part::Pattern(pattern) => self.pattern(pattern, at),
            Part::Hir(hir) => self.hir(hir, at),
        }
    }

    fn pattern(&mut self, pattern: &Pattern, at: Subject) -> Option<Ends> {
        let parts = pattern.parts().into_iter().map(|part| Part::Pattern(part));
        match pattern {
            Pattern::Regex(hir) => self.hir(hir, at),
            Pattern::Sequence(_) => self.sequence(parts, at),
            Pattern::Choice(_) => self.choice(parts, at),
            Pattern::Repeat { pattern, min, max, .. } => {
                self.repeat(Part::Pattern(pattern), *min, *max, at)
            }
            Pattern::Except(base, excluded) => {
                let mut ends = self.ends(Part::Pattern(base), at)?;
                let last = ends.iter().map(|end| end.0).max().unwrap_or(at);
                for (end, excluded) in self.ends_up_to(last, Part::Pattern(excluded), at)? {
                    for (_, node) in ends.iter_mut().filter(|it| it.0 == end) {
                        *node = self.diagrams.choose(excluded, FALSE, *node);
                    }
                }
                Some(ends)
            }
            Pattern::End => Some(vec![(at, self.is_edge(at))]),
            Pattern::Recursion(_) => None,
            Pattern::Ahead { sought, is_negated } => {
                let ends = self.ends(Part::Pattern(sought), at)?;
                Some(self.tested(ends, *is_negated, at))
            }
            Pattern::After { sought, is_negated } => {
                let mut answers = vec![FALSE; self.group_count];
                for token in self.grammar.lexing.after.get(*sought)?.iter() {
                    answers[self.groups[token.index()]] = TRUE;
                }
                let node = self.diagrams.branch(LAST_TOKEN, answers);
                Some(self.tested(vec![(at, node)], *is_negated, at))
            }
        }
    }

    fn hir(&mut self, hir: &Hir, at: Subject) -> Option<Ends> {
        if let Some(around) = LookAround::of(hir) {
            let sought = Part::Hir(around.sought);
            let mut ends = Vec::new();
            if around.is_behind() {
                for start in at - look::longest(around.sought) as Subject..=at {
                    ends.extend(self.ends(sought, start)?.into_iter().filter(|end| end.0 == at));
                }
            } else {
                ends = self.ends(sought, at)?;
            }
            return Some(self.tested(ends, around.is_negated(), at));
        }
        let parts = hir.kind().subs().iter().map(Part::Hir);
        match hir.kind() {
            HirKind::Look(look) => Some(vec![(at, self.anchor(*look, at))]),
            HirKind::Literal(text) => {
                let (mut end, mut node) = (at, TRUE);
                for c in String::from_utf8_lossy(&text.0).chars() {
                    let fits = self.is_in(&[(c, c)], end);
                    (end, node) = (end + 1, self.diagrams.and(node, fits));
                    (end <= FARTHEST).then_some(())?;
                }
                Some(vec![(end, node)])
            }
            HirKind::Class(class) => Some(vec![(at + 1, self.is_in(&char_set(class), at))]),
            HirKind::Repetition(it) => self.repeat(Part::Hir(&it.sub), it.min, it.max, at),
            HirKind::Alternation(_) => self.choice(parts, at),
            HirKind::Empty | HirKind::Capture(_) | HirKind::Concat(_) => self.sequence(parts, at),
        }
    }

    /// Like `ends` for a part that may have no bound, where later ends do not matter.
    fn ends_up_to(&mut self, last: Subject, part: Part, at: Subject) -> Option<Ends> {
        let outer = std::mem::replace(&mut self.horizon, last);
        let ends = self.ends(part, at);
        self.horizon = outer;
        ends
    }

    fn sequence<'p>(
        &mut self,
        mut parts: impl Iterator<Item = Part<'p>>,
        at: Subject,
    ) -> Option<Ends> {
        parts.try_fold(vec![(at, TRUE)], |starts, part| self.then(&starts, part))
    }

    fn choice<'p>(&mut self, parts: impl Iterator<Item = Part<'p>>, at: Subject) -> Option<Ends> {
        let mut all = Vec::new();
        for part in parts {
            for end in self.ends(part, at)? {
                self.add_end(&mut all, end);
            }
        }
        Some(all)
    }

    fn repeat(&mut self, part: Part, min: u32, max: Option<u32>, at: Subject) -> Option<Ends> {
        let mut newest = self.sequence((0..min).map(|_| part), at)?;
        let mut all = newest.clone();
        for _ in min..max.unwrap_or(u32::MAX) {
            let before = all.clone();
            newest = self.then(&newest, part)?;
            newest.iter().for_each(|&end| self.add_end(&mut all, end));
            if all == before {
                break;
            }
        }
        Some(all)
    }

    /// The ends of `part`, if it begins at one of `starts`.
    fn then(&mut self, starts: &Ends, part: Part) -> Option<Ends> {
        let mut all = Vec::new();
        for &(start, before) in starts {
            for (end, node) in self.ends(part, start)? {
                let both = self.diagrams.and(before, node);
                self.add_end(&mut all, (end, both));
            }
        }
        (!self.diagrams.exceeds(STEP)).then_some(all)
    }

    fn add_end(&mut self, ends: &mut Ends, (end, node): (Subject, Node)) {
        match ends.iter_mut().find(|known| known.0 == end) {
            Some(known) => known.1 = self.diagrams.or(known.1, node),
            None if node == FALSE || end > self.horizon => {}
            None => ends.push((end, node)),
        }
    }

    fn any(&mut self, ends: Ends) -> Node {
        ends.into_iter().fold(FALSE, |any, (_, node)| self.diagrams.or(any, node))
    }

    /// The ends of a condition at `at`, which asks whether there is one of `ends`.
    fn tested(&mut self, ends: Ends, is_negated: bool, at: Subject) -> Ends {
        let found = self.any(ends);
        vec![(at, if is_negated { self.diagrams.not(found) } else { found })]
    }

    fn anchor(&mut self, look: Look, at: Subject) -> Node {
        let sets = sets_of(look);
        // For the anchors of a line, the first set is the carriage return and the last the line feed.
        let [before, after] = [at - 1, at].map(|at| self.is_in(&sets[0], at));
        let [feed_before, feed_after] =
            [at - 1, at].map(|at| self.is_in(&sets[sets.len() - 1], at));
        let [is_start, is_end] = [at - 1, at].map(|at| self.is_edge(at));
        let diagrams = &mut self.diagrams;
        let not_after = diagrams.not(after);
        match look {
            Look::Start => is_start,
            Look::End => is_end,
            Look::StartLF | Look::StartCRLF => {
                let after_lone_return = diagrams.choose(feed_after, FALSE, before);
                let after_break = diagrams.or(feed_before, after_lone_return);
                diagrams.or(is_start, after_break)
            }
            Look::EndLF | Look::EndCRLF => {
                let before_lone_feed = diagrams.choose(before, FALSE, feed_after);
                let before_break = diagrams.or(after, before_lone_feed);
                diagrams.or(is_end, before_break)
            }
            Look::WordAscii | Look::WordUnicode => diagrams.choose(before, not_after, after),
            Look::WordAsciiNegate | Look::WordUnicodeNegate => {
                diagrams.choose(before, after, not_after)
            }
            Look::WordStartAscii | Look::WordStartUnicode => diagrams.choose(before, FALSE, after),
            Look::WordEndAscii | Look::WordEndUnicode => diagrams.and(before, not_after),
            Look::WordStartHalfAscii | Look::WordStartHalfUnicode => diagrams.not(before),
            Look::WordEndHalfAscii | Look::WordEndHalfUnicode => not_after,
        }
    }

    fn is_in(&mut self, set: &[(char, char)], at: Subject) -> Node {
        self.is_one_of(self.alphabet.classes(set).into_iter().map(usize::from), at)
    }

    fn is_edge(&mut self, at: Subject) -> Node {
        self.is_one_of([self.edge()].into_iter(), at)
    }

    fn is_one_of(&mut self, values: impl Iterator<Item = usize>, at: Subject) -> Node {
        let mut answers = vec![FALSE; self.edge() + 1];
        values.for_each(|value| answers[value] = TRUE);
        self.diagrams.branch(at, answers)
    }

    /// The numbered diagrams and then `start`, with one class for all that they do not tell apart.
    pub fn tables(&self, start: Node) -> Option<LookAroundTables> {
        let (mut nodes, mut indices) = (Vec::new(), HashMap::new());
        let mut entry = |node, nodes: &mut Vec<Node>| match node {
            Node::Outcome(outcome) => Some(rt::LookAround::OUTCOME + outcome),
            Node::Branch(_) => {
                let index = *indices.entry(node).or_insert(nodes.len());
                nodes.extend((index == nodes.len()).then_some(node));
                u16::try_from(index).ok().filter(|&index| index < rt::LookAround::OUTCOME)
            }
        };
        let roots = self.numbered.iter().chain([&start]);
        let roots = roots.map(|&root| entry(root, &mut nodes)).collect::<Option<_>>()?;
        let mut rows: Vec<(Subject, Vec<u16>)> = Vec::new();
        while let Some((subject, answers)) =
            nodes.get(rows.len()).and_then(|&it| self.diagrams.top(it))
        {
            let row = answers.iter().map(|&answer| entry(answer, &mut nodes));
            rows.push((*subject, row.collect::<Option<_>>()?));
        }

        let mut columns = Vec::new();
        let label = |class: usize| {
            let of_characters = rows.iter().filter(|row| row.0 != LAST_TOKEN);
            index_in(&mut columns, Vec::from_iter(of_characters.map(|row| row.1[class])))
        };
        let merged = self.alphabet.merged(&Vec::from_iter((0..self.edge()).map(label)));
        let kept =
            merged.representatives().into_iter().map(|c| usize::from(self.alphabet.class(c)));
        let values: Vec<_> = [self.edge()].into_iter().chain(kept).collect();
        let width = values.len().max(self.group_count);
        let mut answers = Vec::new();
        for (index, (subject, row)) in rows.iter().enumerate() {
            match *subject {
                LAST_TOKEN => answers.extend(row),
                _ => answers.extend(values.iter().map(|&value| row[value])),
            }
            answers.resize((index + 1) * width, rt::LookAround::OUTCOME);
        }
        let mut groups: Vec<u8> =
            self.groups.iter().map(|&it| it.try_into().ok()).collect::<Option<_>>()?;
        groups.truncate(groups.iter().rposition(|&group| group != 0).map_or(0, |last| last + 1));
        Some(LookAroundTables {
            classes: merged.ranges_from('\0').map(|(first, class)| (first, class + 1)).collect(),
            groups,
            subjects: rows.iter().map(|row| row.0).collect(),
            answers,
            roots,
        })
    }
}
