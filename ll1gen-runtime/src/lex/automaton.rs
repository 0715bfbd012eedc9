//! The tables of a lexer's automaton.

use crate::lex::look_around::{LookAround, Place};
use crate::lex::tokens::END;

pub(crate) const DEAD: u16 = 0;
pub(crate) const START: u16 = 1;

/// A deterministic automaton over classes of characters. State 0 is dead and state 1 the start.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a> {
    /// The class of each ASCII character, and then of each range in `ranges`.
    pub classes: &'a [u16],
    /// The first code points of the ranges that make up the rest of Unicode, from 128 up.
    pub ranges: &'a [u32],
    /// For each state, a row with the next state for each class.
    pub transitions: &'a [u16],
    /// For each state, the kind of token that ends there, or 0.
    pub accepts: &'a [u16],
    /// For each state, the kind of string or comment in whose body it lies, or 0.
    pub bodies: &'a [u16],
}

/// What a state of the automaton means for one kind of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Prospect {
    Matches,
    /// It matches, unless a letter, a digit or `_` follows.
    MatchesWord,
    /// It would match, but the text is that of the literal which comes first in this state.
    Reserved,
    /// It matches if the input ends here, and then beats those that merely match.
    MatchesAtEnd,
    /// It may match further on.
    Later,
    /// Like `Later`, and the state lies in the body of a string or a comment.
    InBody,
    /// It nests more deeply than the automaton can follow.
    Deep,
    /// It matches if the text that follows meets the condition with this number.
    MatchesIf(u16),
}

impl Prospect {
    const PLAIN: [Prospect; 7] = [
        Prospect::Matches,
        Prospect::MatchesWord,
        Prospect::Reserved,
        Prospect::MatchesAtEnd,
        Prospect::Later,
        Prospect::InBody,
        Prospect::Deep,
    ];
    /// An entry has three bits for the prospect, sixteen for the kind, and then the condition.
    const CONDITION_SHIFT: u32 = 19;

    /// As an entry of [`Lexicon::with_prospects`](crate::lex::lexicon::Lexicon::with_prospects).
    pub fn encode(self, kind: u16) -> u32 {
        let tag = Prospect::PLAIN.iter().take_while(|&&plain| plain != self).count() as u32;
        let condition = if let Prospect::MatchesIf(number) = self { number } else { 0 };
        u32::from(condition) << Prospect::CONDITION_SHIFT | u32::from(kind) << 3 | tag
    }

    #[inline]
    fn decode(entry: u32) -> (u16, Prospect) {
        let conditional = Prospect::MatchesIf((entry >> Prospect::CONDITION_SHIFT) as u16);
        ((entry / 8) as u16, *Prospect::PLAIN.get(entry as usize % 8).unwrap_or(&conditional))
    }
}

/// What the conditions in a token need to know of its place.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub look_around: Option<&'a LookAround<'a>>,
    /// The state in which the token begins.
    pub start: u16,
    /// The group of the token before it.
    pub last: u8,
}

impl Surroundings<'_> {
    /// Those in a lexer with no conditions.
    pub const NONE: Surroundings<'static> =
        Surroundings { look_around: None, start: START, last: 0 };

    pub fn holds(&self, condition: u16, place: Place<'_>) -> bool {
        self.look_around.is_some_and(|it| it.holds(condition, place))
    }
}

/// An automaton, with the prospects of its states.
#[derive(Clone, Copy, Debug)]
pub(crate) struct States<'a> {
    pub automaton: Automaton<'a>,
    pub class_count: usize,
    /// Where the prospects of each state begin, and where the last end. It is empty if there are
    /// none.
    pub firsts: &'a [u32],
    pub prospects: &'a [u32],
}

impl<'a> States<'a> {
    pub const fn new(automaton: Automaton<'a>) -> States<'a> {
        let class_count = automaton.transitions.len() / automaton.accepts.len();
        States { automaton, class_count, firsts: &[], prospects: &[] }
    }

    pub fn len(&self) -> usize {
        self.automaton.accepts.len()
    }

    #[inline]
    pub fn step(&self, state: u16, c: char) -> u16 {
        let Automaton { classes, ranges, transitions, .. } = self.automaton;
        let index = match c as u32 {
            code @ ..128 => code as usize,
            code => 127 + ranges.partition_point(|&first| first <= code),
        };
        transitions[usize::from(state) * self.class_count + usize::from(classes[index])]
    }

    /// The next state for each class.
    #[inline]
    pub fn row(&self, state: u16) -> &'a [u16] {
        &self.automaton.transitions[usize::from(state) * self.class_count..]
    }

    /// The state after the first character of `text`, and the length of that.
    #[cold]
    pub fn step_wide(&self, state: u16, text: &str) -> (u16, usize) {
        text.chars().next().map_or((DEAD, 0), |c| (self.step(state, c), c.len_utf8()))
    }

    /// The prospect of each kind of token that is still possible. The earlier kind wins a tie.
    #[inline]
    pub fn prospects(&self, state: u16) -> impl Iterator<Item = (u16, Prospect)> + Clone + use<'a> {
        let entries = match self.firsts.get(usize::from(state)..) {
            Some(&[first, end, ..]) => &self.prospects[first as usize..end as usize],
            _ => &[],
        };
        entries.iter().map(|&entry| Prospect::decode(entry))
    }
}

/// An automaton that is restricted to the tokens which are looked for at some place.
pub(crate) trait DfaView {
    /// Whether the token that follows is looked for in the same way.
    const HOLDS_FOR_NEXT_TOKEN: bool;

    /// Two views have the same number only if they behave alike.
    fn id(&self) -> u32;
    fn considers(&self, kind: u16) -> bool;
    /// The state in which a token begins.
    fn start(&mut self) -> u16;
    fn step(&mut self, state: u16, c: char) -> u16;
    /// The kind of token that ends in `state`, if `rest` follows.
    fn accepted(&mut self, state: u16, rest: &str) -> Option<u16>;
    /// The kind of string or comment in whose body `state` lies.
    fn body(&self, state: u16) -> Option<u16>;
    fn is_deep(&self, state: u16) -> bool;
    fn surroundings(&self) -> Surroundings<'_> {
        Surroundings::NONE
    }
}

/// Considers all the tokens of one mode.
pub(crate) struct Whole<'s> {
    pub states: &'s States<'s>,
    pub mode: u16,
}

impl DfaView for Whole<'_> {
    const HOLDS_FOR_NEXT_TOKEN: bool = true;

    fn id(&self) -> u32 {
        self.mode.into()
    }

    fn considers(&self, _: u16) -> bool {
        true
    }

    fn start(&mut self) -> u16 {
        START
    }

    #[inline]
    fn step(&mut self, state: u16, c: char) -> u16 {
        self.states.step(state, c)
    }

    #[inline]
    fn accepted(&mut self, state: u16, rest: &str) -> Option<u16> {
        if rest.is_empty()
            && let Some((kind, _)) =
                self.states.prospects(state).find(|entry| entry.1 == Prospect::MatchesAtEnd)
        {
            return Some(kind);
        }
        Some(self.states.automaton.accepts[usize::from(state)]).filter(|&kind| kind != END)
    }

    #[inline]
    fn body(&self, state: u16) -> Option<u16> {
        Some(self.states.automaton.bodies[usize::from(state)]).filter(|&kind| kind != END)
    }

    #[inline]
    fn is_deep(&self, state: u16) -> bool {
        self.states.prospects(state).any(|entry| entry.1 == Prospect::Deep)
    }
}
