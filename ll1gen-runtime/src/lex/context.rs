//! Longest match among only those tokens that can come next.
//!
//! There is one automaton of all tokens. What each of its states means in a context is worked out
//! when that is first asked.

use alloc::vec::Vec;

use crate::collections::Interner;
use crate::lex::automaton::{DEAD, DfaView, Prospect, START, Surroundings};
use crate::lex::layout::Layout;
use crate::lex::lexicon::Lexicon;
use crate::lex::look_around::Place;
use crate::lex::scan::ShortCut;
use crate::lex::tokens::INVALID;
use crate::tables::{Tables, contains};

/// What `%contextual` needs to know of some kinds of token.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contextual<'a> {
    pub(crate) free_text: &'a [u16],
    pub(crate) sometimes_tight: &'a [u16],
    short_cuts: &'a [(&'a [u64], bool, ShortCut)],
}

impl<'a> Contextual<'a> {
    pub const fn new() -> Contextual<'a> {
        Contextual { free_text: &[], sometimes_tight: &[], short_cuts: &[] }
    }

    /// These match almost any text, so an error does not say that it found one.
    pub const fn with_free_text(self, free_text: &'a [u16]) -> Contextual<'a> {
        Contextual { free_text, ..self }
    }

    /// These words stand both in `%tight` rules and in others.
    pub const fn with_sometimes_tight(self, sometimes_tight: &'a [u16]) -> Contextual<'a> {
        Contextual { sometimes_tight, ..self }
    }

    /// Code for some contexts, each with the bit set of the tokens that can come next there, and
    /// whether trivia can.
    pub const fn with_short_cuts(self, short_cuts: &'a [(&'a [u64], bool, ShortCut)]) -> Self {
        Contextual { short_cuts, ..self }
    }
}

/// Stands for the tokens that are considered at some place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Context(u32);

impl Context {
    /// The context in which nothing is known of the parser. It has all tokens but free text.
    pub(crate) const ANY: Context = Context(0);
}

/// Bit sets of the tokens that can come next.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NextTokens {
    pub touching: Vec<u64>,
    pub after_trivia: Vec<u64>,
    /// After trivia that holds a line break.
    pub after_break: Vec<u64>,
}

impl NextTokens {
    pub const NONE: NextTokens =
        NextTokens { touching: Vec::new(), after_trivia: Vec::new(), after_break: Vec::new() };
}

/// The tokens that are considered in one context.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Wanted {
    /// The bit set of those that can come next.
    next: Vec<u64>,
    /// Those that may come in place of trivia, and lose a tie against `next`.
    trivia: Vec<u64>,
    /// Words among them that may end within a longer one.
    tight: Vec<u16>,
    /// What is considered after trivia, if that is not the same.
    spaced: Option<Context>,
    /// What is considered after a line break, if that is not the same as after other trivia.
    broken: Option<Context>,
}

/// What a state means in a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Unknown,
    Dead,
    /// No token ends here, but one may further on.
    Open,
    Token(u16),
    /// The token ends here unless a letter, a digit or `_` follows.
    Word(u16),
    /// The state is a rare one, whose prospects must be read each time.
    Involved,
}

#[derive(Clone, Debug)]
struct KnownContext {
    short_cut: Option<ShortCut>,
    verdicts: Vec<Verdict>,
}

/// A context as [`Contextual::with_short_cuts`] knows it, and what each state means there.
#[derive(Clone, Debug)]
pub struct ContextTable {
    pub next: Vec<u64>,
    pub allows_trivia: bool,
    pub verdicts: Vec<Verdict>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Contexts {
    /// A [`Context`] is an index into both of these.
    wanted: Interner<Wanted>,
    entries: Vec<KnownContext>,
}

impl Contexts {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds [`Context::ANY`], which must be the first.
    pub fn add_any(
        &mut self,
        contextual: Contextual<'_>,
        layout: Option<Layout<'_>>,
        tables: &Tables,
    ) {
        let usual = (0..tables.first_trivia).filter(|kind| !contextual.free_text.contains(kind));
        let (next, trivia) = (set_of(usual, tables), trivia(layout, tables));
        self.add(Wanted { next, trivia, ..Wanted::default() }, contextual);
    }

    /// The context in which these tokens can come next. `tight` are the words that a `%tight` rule
    /// would take there.
    pub fn add_next_tokens(
        &mut self,
        next_tokens: &NextTokens,
        tight: Vec<u16>,
        contextual: Contextual<'_>,
        layout: Option<Layout<'_>>,
        tables: &Tables,
    ) -> Context {
        let as_lexed = |kinds: &[u64]| {
            let ending = layout.iter().filter(|layout| contains(kinds, layout.seen_as));
            let mut set = set_of(ending.map(|layout| layout.newline), tables);
            set.iter_mut().zip(kinds).for_each(|(word, more)| *word |= more);
            set
        };
        let NextTokens { touching, after_trivia, after_break } = next_tokens;
        let allows_trivia = after_trivia.iter().chain(after_break).any(|&word| word != 0);
        let trivia = if allows_trivia { trivia(layout, tables) } else { Vec::new() };
        let mut wanted = Wanted { next: as_lexed(after_break), trivia, tight, ..Wanted::default() };
        if after_trivia != after_break {
            wanted.broken = Some(self.add(wanted.clone(), contextual));
            wanted.next = as_lexed(after_trivia);
        }
        if touching != after_trivia {
            wanted.spaced = allows_trivia.then(|| self.add(wanted.clone(), contextual));
            wanted.next = as_lexed(touching);
        }
        self.add(wanted, contextual)
    }

    fn add(&mut self, wanted: Wanted, contextual: Contextual<'_>) -> Context {
        let key = (&wanted.next[..], !wanted.trivia.is_empty());
        let short_cut = contextual.short_cuts.iter().find(|it| (it.0, it.1) == key).map(|it| it.2);
        let index = self.wanted.intern(wanted);
        if index as usize == self.entries.len() {
            self.entries.push(KnownContext { short_cut, verdicts: Vec::new() });
        }
        Context(index)
    }

    /// Describes each context but [`Context::ANY`], in the order in which they were added.
    pub fn describe(&self, lexicon: &Lexicon<'_>, tables: &Tables) -> Vec<ContextTable> {
        let describe = |wanted: &Wanted| {
            // Code that declines within a word is right whichever words are tight.
            let wanted = &Wanted { tight: Vec::new(), ..wanted.clone() };
            let view = InContext {
                lexicon,
                tables,
                context: Context::ANY,
                wanted,
                verdicts: &mut [],
                surroundings: Surroundings::NONE,
                is_opened: false,
            };
            let verdicts =
                (0..lexicon.states.len() as u16).map(|state| view.judge(state)).collect();
            ContextTable {
                next: wanted.next.clone(),
                allows_trivia: !wanted.trivia.is_empty(),
                verdicts,
            }
        };
        self.wanted.iter().skip(1).map(describe).collect()
    }

    /// Whether a token of this kind can come next in `context`.
    pub fn has(&self, context: Context, kind: u16) -> bool {
        contains(&self.wanted[context.0 as usize].next, kind)
    }

    #[inline]
    pub fn after_trivia(&self, context: Context, has_break: impl FnOnce() -> bool) -> Context {
        let Wanted { spaced, broken, .. } = self.wanted[context.0 as usize];
        broken.filter(|_| has_break()).or(spaced).unwrap_or(context)
    }

    /// The kind and the end of the token at `start`, in the usual case that it needs no backing up.
    #[inline(always)]
    pub fn short_cut<'l>(
        &self,
        context: Context,
        lexicon: impl FnOnce() -> &'l Lexicon<'l>,
        source: &str,
        start: usize,
    ) -> Option<(u16, usize)> {
        let entry = &self.entries[context.0 as usize];
        let Some(short_cut) = entry.short_cut else {
            return entry.by_verdicts(lexicon(), source, start);
        };
        let (kind, rest) = short_cut(&source.as_bytes()[start..])?;
        Some((kind, source.len() - rest.len()))
    }
}

impl KnownContext {
    /// The short cut for a context that has no code: runs the tables with the verdicts that are
    /// known.
    #[inline(never)]
    fn by_verdicts(
        &self,
        lexicon: &Lexicon<'_>,
        source: &str,
        start: usize,
    ) -> Option<(u16, usize)> {
        let (states, text, verdicts) = (&lexicon.states, source.as_bytes(), &self.verdicts);
        let ascii: &[u16; 128] = states.automaton.classes.first_chunk()?;
        let (mut state, mut verdict, mut end) = (START, Verdict::Open, start);
        'states: loop {
            let row = states.row(state);
            let (next, len) = loop {
                let Some(&byte) = text.get(end) else { break 'states };
                let (next, len) = match ascii.get(usize::from(byte)) {
                    Some(&class) => (row[usize::from(class)], 1),
                    None => states.step_wide(state, &source[end..]),
                };
                if next != state {
                    break (next, len);
                }
                end += len;
            };
            match *verdicts.get(usize::from(next))? {
                Verdict::Dead => break,
                Verdict::Unknown | Verdict::Involved => return None,
                known => (state, verdict, end) = (next, known, end + len),
            }
        }
        match verdict {
            Verdict::Token(kind) => Some((kind, end)),
            Verdict::Word(kind) if !goes_on_as_word(&source[end..]) => Some((kind, end)),
            _ => None,
        }
    }
}

/// The kinds of trivia. A line break is among them, as layout may make it trivia.
fn trivia(layout: Option<Layout<'_>>, tables: &Tables) -> Vec<u64> {
    let skipped = tables.first_trivia..tables.tokens.len() as u16;
    set_of(skipped.chain(layout.map(|layout| layout.newline)), tables)
}

fn set_of(kinds: impl Iterator<Item = u16>, tables: &Tables) -> Vec<u64> {
    let mut set = alloc::vec![0; tables.tokens.len().div_ceil(64)];
    kinds.for_each(|kind| set[usize::from(kind / 64)] |= 1 << (kind % 64));
    set
}

#[inline]
pub fn goes_on_as_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}

/// A lexicon as it is in one context.
pub(crate) struct InContext<'v> {
    lexicon: &'v Lexicon<'v>,
    tables: &'v Tables,
    context: Context,
    wanted: &'v Wanted,
    verdicts: &'v mut [Verdict],
    surroundings: Surroundings<'v>,
    /// The opener of an enclosed token has matched, and so no pattern can win any more.
    is_opened: bool,
}

impl<'v> InContext<'v> {
    pub fn new(
        lexicon: &'v Lexicon<'v>,
        tables: &'v Tables,
        contexts: &'v mut Contexts,
        context: Context,
        surroundings: Surroundings<'v>,
    ) -> InContext<'v> {
        let wanted = &contexts.wanted[context.0 as usize];
        let verdicts = &mut contexts.entries[context.0 as usize].verdicts;
        verdicts.resize(lexicon.states.len(), Verdict::Unknown);
        InContext { lexicon, tables, context, wanted, verdicts, surroundings, is_opened: false }
    }

    fn prospects(&self, state: u16) -> impl Iterator<Item = (u16, Prospect)> + Clone {
        self.lexicon.states.prospects(state).filter(|&(kind, _)| self.considers(kind))
    }

    /// The token that wins in `state`. With `splits_word`, a letter, a digit or `_` comes next.
    /// `rest` is the text that follows, if it is known.
    fn winner(&self, state: u16, splits_word: bool, rest: Option<&str>) -> Option<u16> {
        let Wanted { next, tight, .. } = self.wanted;
        let merit = |(kind, prospect)| match prospect {
            Prospect::MatchesAtEnd if rest == Some("") => Some((0, kind)),
            Prospect::MatchesIf(it) if !self.surroundings.holds(it, Place::before(rest?)) => None,
            Prospect::MatchesWord if splits_word && !tight.contains(&kind) => None,
            Prospect::Matches | Prospect::MatchesWord | Prospect::MatchesIf(_) => {
                Some((if contains(next, kind) { 1 } else { 2 }, kind))
            }
            // Backing up would make two names of a reserved word.
            Prospect::Reserved => {
                let (literal, _) = self.lexicon.states.prospects(state).next()?;
                Some((3, if self.considers(literal) { INVALID } else { literal }))
            }
            _ => None,
        };
        self.prospects(state).filter_map(merit).min_by_key(|merit| merit.0).map(|merit| merit.1)
    }

    fn verdict(&mut self, state: u16) -> Verdict {
        match self.verdicts[usize::from(state)] {
            _ if self.is_opened => self.judge(state),
            Verdict::Unknown => {
                self.verdicts[usize::from(state)] = self.judge(state);
                self.verdicts[usize::from(state)]
            }
            known => known,
        }
    }

    fn judge(&self, state: u16) -> Verdict {
        let is_rare = |(_, prospect)| {
            matches!(prospect, Prospect::MatchesAtEnd | Prospect::Deep | Prospect::MatchesIf(_))
        };
        let winners = [false, true].map(|splits_word| self.winner(state, splits_word, None));
        let opens = winners.iter().flatten().any(|&kind| self.lexicon.is_enclosed(kind));
        match winners {
            _ if self.prospects(state).next().is_none() => Verdict::Dead,
            _ if opens || self.prospects(state).any(is_rare) => Verdict::Involved,
            [None, _] => Verdict::Open,
            [Some(kind), other] if other == Some(kind) => Verdict::Token(kind),
            [Some(kind), _] => Verdict::Word(kind),
        }
    }
}

impl DfaView for InContext<'_> {
    const HOLDS_FOR_NEXT_TOKEN: bool = false;

    fn id(&self) -> u32 {
        self.context.0 * 2 + u32::from(self.is_opened)
    }

    fn considers(&self, kind: u16) -> bool {
        let Wanted { next, trivia, .. } = self.wanted;
        let outlasts_opener =
            || self.tables.token(kind).is_literal || self.lexicon.is_enclosed(kind);
        (contains(next, kind) || contains(trivia, kind)) && (!self.is_opened || outlasts_opener())
    }

    fn start(&mut self) -> u16 {
        self.is_opened = false;
        self.surroundings.start
    }

    fn step(&mut self, state: u16, c: char) -> u16 {
        let next = self.lexicon.states.step(state, c);
        if self.verdict(next) == Verdict::Dead { DEAD } else { next }
    }

    fn accepted(&mut self, state: u16, rest: &str) -> Option<u16> {
        match self.verdict(state) {
            Verdict::Token(kind) => Some(kind),
            Verdict::Unknown | Verdict::Dead | Verdict::Open => None,
            Verdict::Word(_) | Verdict::Involved => {
                let kind = self.winner(state, goes_on_as_word(rest), Some(rest))?;
                self.is_opened |= self.lexicon.is_enclosed(kind);
                Some(kind)
            }
        }
    }

    fn body(&self, state: u16) -> Option<u16> {
        self.prospects(state).find(|entry| entry.1 == Prospect::InBody).map(|entry| entry.0)
    }

    fn is_deep(&self, state: u16) -> bool {
        self.verdicts[usize::from(state)] == Verdict::Involved
            && self.prospects(state).any(|entry| entry.1 == Prospect::Deep)
    }

    fn surroundings(&self) -> Surroundings<'_> {
        self.surroundings
    }
}
