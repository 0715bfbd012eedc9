//! The parse that the repairs are made to: its tokens so far, and the places that a repair may go
//! back to.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::reader::{ParseState, Reader, Step};
use super::repair::Repair;
use super::token::{Origin, Token};
use super::tuning::{MOST_SUSPECTS, RECENT_STEPS, RESTARTS, SUSPECT_REACH};
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recogniser::Configuration;
use crate::tree::{Change, SKIPPED};

/// A token at which a bracket may have been lost or added, long before that is noticed.
#[derive(Clone, Copy)]
pub(super) struct Suspect {
    /// The state a few tokens earlier.
    pub from: ParseState,
    pub tokens_back: usize,
    start: usize,
}

/// Notes in which situation the last token was taken from this configuration, as the text may say
/// otherwise.
pub(super) type Assume = fn(&mut MainParse, Configuration, Token);

pub(super) struct MainParse<'a, 't> {
    pub reader: &'a Reader<'a, 't>,
    pub state: ParseState,
    /// The last steps, none of them before the last repair.
    pub recent: VecDeque<Step>,
    /// In order, and none before the last repair.
    pub suspects: Vec<Suspect>,
    /// The states before the first lines of the input, each with another configuration. `resume`
    /// tries them.
    pub restarts: Vec<ParseState>,
    /// The first tokens of the lines that enclose this one by their indentation, outermost first.
    pub enclosing: Vec<Step>,
    pub tokens: Tokens,
    pub changes: Vec<Change>,
    /// The situations of the tokens in each repair and right after it, if they can matter.
    pub assumed: Vec<(u32, u16)>,
    assume: Option<Assume>,
}

impl<'a, 't> MainParse<'a, 't> {
    /// `first` are the tokens as first lexed, of which a byte-order mark is kept.
    pub fn new(
        reader: &'a Reader<'a, 't>,
        function: u16,
        first: &[Lexeme],
        assume: Option<Assume>,
    ) -> Self {
        let state = reader.start(function, first);
        let mut tokens = Tokens { source_len: reader.source.len(), ..Tokens::default() };
        tokens.list.reserve_exact(first.len() + first.len() / 16);
        tokens.list.extend(&first[..state.lexemes as usize]);
        let recent = VecDeque::with_capacity(RECENT_STEPS);
        let (suspects, enclosing, changes, assumed) = Default::default();
        let restarts = alloc::vec![state];
        MainParse {
            reader,
            state,
            recent,
            suspects,
            restarts,
            enclosing,
            tokens,
            changes,
            assumed,
            assume,
        }
    }

    /// Reads up to the next token that cannot be taken, and tells how many were and which that is.
    pub fn next_error(&mut self) -> Option<(usize, Token)> {
        for count in 0.. {
            let before = self.state;
            let token =
                self.reader.lex_into(before.config, &mut self.state.position, &mut self.tokens);
            if !self.reader.take(&mut self.state, token) {
                self.go_back(before);
                return Some((count, token));
            } else if count == 0 {
                self.assume(before.config, token);
            }
            if token.kind == END {
                break;
            }
            self.note(Step { before, token });
        }
        None
    }

    fn note(&mut self, step: Step) {
        let Step { before, token } = &step;
        let depth = self.state.bracket.depth;
        if depth < before.bracket.depth && token.margin == Some(before.bracket.opener_margin) {
            let opened = before.bracket.opener.start();
            while self.suspects.pop_if(|suspect| suspect.start > opened).is_some() {}
        }
        // As in `else if`, which may have been meant as one word and no new bracket.
        let follows_divider = || {
            self.recent.back().is_some_and(|last| {
                last.token.margin == Some(before.bracket.opener_margin)
                    && last.before.bracket.depth == before.bracket.depth
            })
        };
        if self.state.indent_penalty > before.indent_penalty
            || depth > before.bracket.depth.max(1) && token.margin.is_none() && follows_divider()
        {
            self.suspect(&step);
        }
        if token.margin.is_some() {
            while self.enclosing.pop_if(|outer| outer.token.margin >= token.margin).is_some() {}
            self.enclosing.push(step);
            let is_new =
                |restarts: &[ParseState]| restarts.iter().all(|it| it.config != before.config);
            if self.restarts.len() < RESTARTS && is_new(&self.restarts) {
                self.restarts.push(*before);
            }
        }
        if self.recent.len() == RECENT_STEPS {
            self.recent.pop_front();
        }
        self.recent.push_back(step);
    }

    /// Adds a suspect. If there are too many, the earliest and the latest are kept: a lost closer
    /// shows first, and a surplus one last.
    fn suspect(&mut self, step: &Step) {
        if self.suspects.len() == MOST_SUSPECTS {
            self.suspects.remove(MOST_SUSPECTS / 3);
        }
        let tokens_back = self.recent.len().min(SUSPECT_REACH);
        let from = self.recent.get(self.recent.len() - tokens_back).unwrap_or(step).before;
        self.suspects.push(Suspect { from, tokens_back, start: step.token.start() });
    }

    fn go_back(&mut self, state: ParseState) {
        self.state = state;
        self.tokens.list.truncate(state.lexemes as usize);
        self.tokens.broken.clear();
    }

    #[inline(never)]
    fn assume(&mut self, config: Configuration, token: Token) {
        if let Some(assume) = self.assume {
            assume(self, config, token);
        }
    }

    /// Goes on from a state that does not follow from the tokens, which are kept as they are.
    pub fn jump(&mut self, state: ParseState) {
        self.cover(state.position.offset(), 0);
        self.settle(state);
    }

    /// Applies a repair to the tokens, and goes on after it.
    pub fn make(&mut self, repair: &Repair) {
        self.go_back(repair.from.before);
        let mut state = self.state;
        for &token in &repair.meant {
            let config = state.config;
            self.reader.take(&mut state, token);
            // A token is inserted before the trivia, unless it is to have that before itself.
            let mut start = self.state.position.offset();
            if token.origin != Origin::Inserted || token.trivia > 0 {
                start = token.start();
                self.cover(start, SKIPPED);
                self.state.position = self.reader.lexing.moved(self.state.position, token.end());
            }
            if token.origin != Origin::Written {
                let replaced =
                    if let Origin::InPlaceOf(kind) = token.origin { Some(kind) } else { None };
                self.changes.push(Change { index: self.tokens.list.len() as u32, replaced });
            }
            self.tokens.push(token.kind, start);
            self.assume(config, token);
        }
        self.cover(repair.resume.position.offset(), SKIPPED);
        let ParseState { config, position, .. } = repair.resume;
        self.settle(ParseState { config, position, ..state });
    }

    /// Adds the tokens up to `offset`, with `flag` on those that are not trivia.
    fn cover(&mut self, offset: usize, flag: u16) {
        let (ParseState { config, position, .. }, list) = (&mut self.state, self.tokens.list.len());
        while position.offset() < offset {
            self.reader.lex_into(*config, position, &mut self.tokens);
        }
        let is_cut = position.offset() > offset;
        *position = self.reader.lexing.moved(*position, offset);
        let kept =
            self.tokens.list[list..].partition_point(|token| (token.start as usize) < offset);
        let is_trivia = |kind: u16| kind >= self.reader.tables.first_trivia;
        let is_cut = is_cut && list + kept == self.tokens.list.len();
        self.tokens.list.truncate(list + kept);
        if let Some(last) = self.tokens.list[list..].last_mut().filter(|_| is_cut) {
            last.kind = INVALID;
        }
        for token in self.tokens.list[list..].iter_mut().filter(|token| !is_trivia(token.kind)) {
            token.kind |= flag;
        }
    }

    fn settle(&mut self, state: ParseState) {
        self.state = ParseState { lexemes: self.tokens.list.len() as u32, ..state };
        self.recent.clear();
        self.suspects.clear();
    }

    /// Adds the rest of the input, which is not checked.
    pub fn give_up(&mut self) {
        let ParseState { config, position, .. } = &mut self.state;
        while self.reader.lex_into(*config, position, &mut self.tokens).kind != END {}
    }
}
