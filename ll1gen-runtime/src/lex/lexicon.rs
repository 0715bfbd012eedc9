//! The table-driven lexer. It defines what the tokens of any text are; the code of a generated
//! lexer is a short cut for the usual cases, and leaves all others to this one.

use core::ops::Range;

use crate::lex::automaton::{Automaton, DfaView, States, Surroundings, Whole};
use crate::lex::broken;
use crate::lex::enclosed::{self, Delimited, Reach};
use crate::lex::keywords::Keywords;
use crate::lex::longest::{Failures, Run};
use crate::lex::machine::Program;
use crate::lex::scan::Match;
use crate::lex::tokens::{Fault, Tokens};

/// How many bytes recursive tokens may read in vain: so many times the input, and so many more.
/// Openers that are never closed would otherwise take quadratic time.
const IN_VAIN: (usize, usize) = (8, 1 << 18);

/// The tokens of a language, or of one of its modes.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'a> {
    pub(crate) states: States<'a>,
    pub(crate) first_trivia: u16,
    keywords: Option<&'a Keywords<'a>>,
    nested: &'a [(u16, &'a str, &'a str)],
    program: Program<'a>,
    delimited: &'a [Delimited<'a>],
    recursive: &'a [(u16, u32)],
    ranks: &'a [u16],
    /// These are pointers, so that only a lexer with such tokens links the machine.
    end_of_delimited: EndOfDelimited,
    run_recursive: RunRecursive,
    always_backs_up: bool,
}

type EndOfDelimited = fn(&Delimited<'_>, Program<'_>, &str, Range<usize>) -> Option<usize>;
type RunRecursive = fn(Program<'_>, u32, &str, usize, Surroundings<'_>) -> Option<Reach>;

/// What the text at some offset is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found {
    Token { kind: u16, end: usize },
    Broken { attempted: u16, fault: Fault, end: usize },
    Nothing,
}

/// What has been learnt about one text, so that lexing it takes linear time.
#[derive(Default)]
pub(crate) struct LexMemo {
    failures: Failures,
    /// How far the tables have looked. A short cut is not used before this offset, as it could read
    /// the same text again and again.
    pub seen: usize,
    in_vain: usize,
}

impl<'a> Lexicon<'a> {
    /// Tokens of the kind `first_trivia` and above are skipped by the parser.
    pub const fn new(automaton: Automaton<'a>, first_trivia: u16) -> Lexicon<'a> {
        Lexicon {
            states: States::new(automaton),
            first_trivia,
            keywords: None,
            nested: &[],
            program: Program::EMPTY,
            delimited: &[],
            recursive: &[],
            ranks: &[],
            end_of_delimited: |_, _, _, _| None,
            run_recursive: |_, _, _, _, _| None,
            always_backs_up: false,
        }
    }

    /// Adds keywords, which win ties. The automaton must be able to read each to its end.
    pub const fn with_keywords(self, keywords: &'a Keywords<'a>) -> Lexicon<'a> {
        Lexicon { keywords: Some(keywords), ..self }
    }

    /// Adds tokens that nest, as kind, opener and closer. The automaton matches their openers.
    pub const fn with_nested(self, nested: &'a [(u16, &'a str, &'a str)]) -> Lexicon<'a> {
        Lexicon { nested, ..self }
    }

    /// Tells more of the states. Those of state `n` are `prospects[firsts[n]..firsts[n + 1]]`.
    pub const fn with_prospects(self, firsts: &'a [u32], prospects: &'a [u32]) -> Lexicon<'a> {
        Lexicon { states: States { firsts, prospects, ..self.states }, ..self }
    }

    /// Gives the patterns of delimited and recursive tokens.
    pub const fn with_program(self, program: Program<'a>) -> Lexicon<'a> {
        Lexicon { program, ..self }
    }

    /// Adds tokens that run to a closer. The automaton matches their openers.
    pub const fn with_delimited(self, delimited: &'a [Delimited<'a>]) -> Lexicon<'a> {
        Lexicon { delimited, end_of_delimited: enclosed::end_of_delimited, ..self }
    }

    /// Adds recursive tokens, as kind and pattern. `ranks` has a number for each kind of token,
    /// and the lower wins a tie.
    pub const fn with_recursive(self, recursive: &'a [(u16, u32)], ranks: &'a [u16]) -> Self {
        Lexicon { recursive, ranks, run_recursive: enclosed::run_recursive, ..self }
    }

    /// Takes a shorter match even where a comment or a string seems to have been left open.
    pub const fn always_backing_up(self) -> Lexicon<'a> {
        Lexicon { always_backs_up: true, ..self }
    }

    /// Adds the tokens of `source[from..]` to `out`. `short_cut` is a
    /// [`ShortCut`](crate::lex::scan::ShortCut), which is inlined here.
    pub fn lex(
        &self,
        source: &str,
        from: usize,
        out: &mut Tokens,
        short_cut: impl Fn(&[u8]) -> Match<'_> + Copy,
    ) {
        let mut at = from;
        while at < source.len() {
            at = out.fill(source.as_bytes(), at, short_cut);
            if at < source.len() {
                at = self.lex_stretch(source, at, at + 1, out);
            }
        }
    }

    /// Like `lex`, with no short cut.
    pub fn interpret(&self, source: &str, from: usize, out: &mut Tokens) {
        self.lex_stretch(source, from, source.len(), out);
    }

    /// Lexes by the tables up to `until`, and on through all text that they have looked at.
    #[inline(never)]
    fn lex_stretch(&self, source: &str, mut at: usize, until: usize, out: &mut Tokens) -> usize {
        let mut memo = LexMemo { seen: until, ..LexMemo::default() };
        let view = &mut Whole { states: &self.states, mode: 0 };
        while at < memo.seen {
            at = match self.find(view, source, at, &mut memo) {
                Found::Token { kind, end } => {
                    out.push(kind, at);
                    end
                }
                Found::Broken { attempted, fault, end } => {
                    out.push_broken(attempted, at, fault);
                    end
                }
                Found::Nothing => {
                    out.push_invalid(at);
                    at + source[at..].chars().next().map_or(1, char::len_utf8)
                }
            };
        }
        at
    }

    /// The token at `start`, among those that `view` considers.
    pub(crate) fn find(
        &self,
        view: &mut impl DfaView,
        source: &str,
        start: usize,
        memo: &mut LexMemo,
    ) -> Found {
        let mut run = self.run(view, source, start, memo);
        memo.seen = memo.seen.max(run.stop);
        if run.went_deep
            && let Some(attempted) = self.match_recursive(view, source, start, &mut run, memo)
        {
            return Found::Broken { attempted, fault: Fault::Unclosed, end: source.len() };
        }
        match (self.broken(view, source, run, memo), run.longest) {
            (Some(attempted), _) => {
                let (fault, end) = broken::read(view, source, start);
                Found::Broken { attempted, fault, end }
            }
            (None, Some((kind, end))) => match self.end_of(kind, source, start, end) {
                Some(end) => Found::Token { kind, end },
                None => {
                    Found::Broken { attempted: kind, fault: Fault::Unclosed, end: source.len() }
                }
            },
            (None, None) => Found::Nothing,
        }
    }

    /// Whether the automaton matches only the opener of such a token.
    pub(crate) fn is_enclosed(&self, kind: u16) -> bool {
        self.nested.iter().any(|nested| nested.0 == kind)
            || self.delimited.iter().any(|delimited| delimited.kind == kind)
    }

    fn run(&self, view: &mut impl DfaView, source: &str, start: usize, memo: &mut LexMemo) -> Run {
        let run = memo.failures.run(view, source, start);
        Run { longest: self.keyword(source.as_bytes(), start, run).or(run.longest), ..run }
    }

    /// The longest keyword that is no shorter than the automaton's match.
    fn keyword(&self, text: &[u8], start: usize, run: Run) -> Option<(u16, usize)> {
        let keywords = self.keywords?;
        let shortest = run.longest.map_or(start + 1, |(_, end)| end);
        let mut ends = (shortest..=run.stop.min(start + keywords.max_len)).rev();
        ends.find_map(|end| Some((keywords.find(&text[start..], &text[end..])?, end)))
    }

    /// Matches the recursive tokens, and puts the longest in `run`. Returns the kind of one that is
    /// best reported as unclosed.
    #[cold]
    fn match_recursive(
        &self,
        view: &impl DfaView,
        source: &str,
        start: usize,
        run: &mut Run,
        memo: &mut LexMemo,
    ) -> Option<u16> {
        let merit = |&(kind, end): &(u16, usize)| (end, !self.ranks[usize::from(kind)]);
        let mut unclosed = None;
        for &(kind, entry) in self.recursive.iter().filter(|token| view.considers(token.0)) {
            let Some(reach) =
                (self.run_recursive)(self.program, entry, source, start, view.surroundings())
            else {
                return Some(kind);
            };
            memo.seen = memo.seen.max(reach.stop);
            memo.in_vain += reach.stop - reach.longest.unwrap_or(start);
            if reach.is_open && memo.in_vain.saturating_sub(IN_VAIN.1) / IN_VAIN.0 > source.len() {
                return Some(kind);
            }
            let found = reach.longest.map(|end| (kind, end));
            run.longest = run.longest.into_iter().chain(found).max_by_key(merit);
            if reach.is_open && found.is_none() {
                unclosed = Some(kind);
            }
        }
        run.body = None;
        let is_comment = |kind| kind >= self.first_trivia && !self.always_backs_up;
        unclosed.filter(|&kind| run.longest.is_none() || is_comment(kind))
    }

    /// The kind of the string or comment that `run` failed to finish, if one bad token describes
    /// the text better than a shorter match does.
    fn broken<V: DfaView>(
        &self,
        view: &mut V,
        source: &str,
        run: Run,
        memo: &mut LexMemo,
    ) -> Option<u16> {
        let (attempted, body_at) = run.body?;
        let Some((shorter, end)) = run.longest else { return Some(attempted) };
        if body_at <= end || shorter >= self.first_trivia || self.always_backs_up {
            return None;
        }
        // As with `/*`, which would otherwise be a division and a product.
        let endless_comment = attempted >= self.first_trivia && run.stop == source.len();
        // As with `'it''s`, where backing up would only move the error off the opening quote.
        let string_goes_on = V::HOLDS_FOR_NEXT_TOKEN
            && run.opened.is_some_and(|opened| opened < end)
            && self.run(view, source, end, memo).longest.is_none();
        (endless_comment || string_goes_on).then_some(attempted)
    }

    /// The end of a token that the automaton matched up to `end`, unless it is never closed.
    fn end_of(&self, kind: u16, source: &str, start: usize, end: usize) -> Option<usize> {
        if let Some((_, open, close)) = self.nested.iter().find(|nested| nested.0 == kind) {
            enclosed::balance(source.as_bytes(), end, open.as_bytes(), close.as_bytes())
        } else if let Some(delimited) = self.delimited.iter().find(|token| token.kind == kind) {
            (self.end_of_delimited)(delimited, self.program, source, start..end)
        } else {
            Some(end)
        }
    }
}
