//! The table-driven lexer. It defines what the tokens of any text are; the code of a generated
//! lexer is a short cut for the usual cases, and leaves all others to this one.

use crate::lex::automaton::{Automaton, Lens, States, Whole};
use crate::lex::broken;
use crate::lex::enclosed::{self, Delimited};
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
    always_backs_up: bool,
}

/// What the text at some offset is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found {
    Token { kind: u16, end: usize },
    Broken { attempted: u16, fault: Fault, end: usize },
    Nothing,
}

/// What keeps the lexing of one text linear.
#[derive(Default)]
pub(crate) struct Hindsight {
    failures: Failures,
    /// How far the text has been looked at. Were the short cut to read that again and again,
    /// lexing would take quadratic time.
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
        Lexicon { delimited, ..self }
    }

    /// Adds recursive tokens, as kind and pattern. `ranks` has a number for each kind of token,
    /// and the lower wins a tie.
    pub const fn with_recursive(self, recursive: &'a [(u16, u32)], ranks: &'a [u16]) -> Self {
        Lexicon { recursive, ranks, ..self }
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

    /// Lexes up to `until`, and on through all text that has been looked at.
    #[inline(never)]
    fn lex_stretch(&self, source: &str, mut at: usize, until: usize, out: &mut Tokens) -> usize {
        let mut hindsight = Hindsight { seen: until, ..Hindsight::default() };
        let lens = &mut Whole { states: &self.states, mode: 0 };
        while at < hindsight.seen {
            at = match self.find(lens, source, at, &mut hindsight) {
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

    /// The token at `start`, among those that `lens` considers.
    pub(crate) fn find(
        &self,
        lens: &mut impl Lens,
        source: &str,
        start: usize,
        hindsight: &mut Hindsight,
    ) -> Found {
        let mut run = self.run(lens, source, start, hindsight);
        hindsight.seen = hindsight.seen.max(run.stop);
        if run.went_deep
            && let Some(attempted) = self.go_deep(lens, source, start, &mut run, hindsight)
        {
            return Found::Broken { attempted, fault: Fault::Unclosed, end: source.len() };
        }
        match (self.broken(lens, source, run, hindsight), run.longest) {
            (Some(attempted), _) => {
                let (fault, end) = broken::read(lens, source, start);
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

    fn run(
        &self,
        lens: &mut impl Lens,
        source: &str,
        start: usize,
        hindsight: &mut Hindsight,
    ) -> Run {
        let run = hindsight.failures.run(lens, source, start);
        Run { longest: self.keyword(source.as_bytes(), start, run).or(run.longest), ..run }
    }

    /// The longest keyword that is no shorter than the automaton's match.
    fn keyword(&self, text: &[u8], start: usize, run: Run) -> Option<(u16, usize)> {
        let keywords = self.keywords?;
        let shortest = run.longest.map_or(start + 1, |(_, end)| end);
        let mut ends = (shortest..=run.stop.min(start + keywords.max_len)).rev();
        ends.find_map(|end| Some((keywords.find(&text[start..], &text[end..])?, end)))
    }

    /// Lets the recursive tokens compete for `run`. Returns one that is best taken as unclosed.
    #[cold]
    fn go_deep(
        &self,
        lens: &impl Lens,
        source: &str,
        start: usize,
        run: &mut Run,
        hindsight: &mut Hindsight,
    ) -> Option<u16> {
        let merit = |&(kind, end): &(u16, usize)| (end, !self.ranks[usize::from(kind)]);
        let mut unclosed = None;
        for &(kind, entry) in self.recursive.iter().filter(|token| lens.considers(token.0)) {
            let Some(reach) = enclosed::descend(self.program, entry, source, start) else {
                return Some(kind);
            };
            hindsight.seen = hindsight.seen.max(reach.stop);
            hindsight.in_vain += reach.stop - reach.longest.unwrap_or(start);
            if reach.is_open
                && hindsight.in_vain.saturating_sub(IN_VAIN.1) / IN_VAIN.0 > source.len()
            {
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

    /// The kind of string or comment that `run` failed to finish, if it is better taken as one
    /// bad token than backed out of.
    fn broken<V: Lens>(
        &self,
        lens: &mut V,
        source: &str,
        run: Run,
        hindsight: &mut Hindsight,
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
            && self.run(lens, source, end, hindsight).longest.is_none();
        (endless_comment || string_goes_on).then_some(attempted)
    }

    /// The end of a token that the automaton matched up to `end`, unless it is never closed.
    fn end_of(&self, kind: u16, source: &str, start: usize, end: usize) -> Option<usize> {
        if let Some((_, open, close)) = self.nested.iter().find(|nested| nested.0 == kind) {
            enclosed::balance(source.as_bytes(), end, open.as_bytes(), close.as_bytes())
        } else if let Some(delimited) = self.delimited.iter().find(|token| token.kind == kind) {
            let closer = delimited.closer(self.program, &source[start..end]);
            Some(end + source[end..].find(&closer)? + closer.len())
        } else {
            Some(end)
        }
    }
}
