//! The state of one pass over the tokens. Rule functions drive it through [`Descent`], and the
//! tables through [`Walker`], so both make the same tree.

mod build;
mod conditions;
mod depth;
mod descent;
mod guesses;
mod lookahead;
mod panic_mode;
mod pass;
mod short_choices;
mod walker;

use alloc::vec::Vec;

pub use build::{Chain, Mark};
pub(crate) use depth::stack_address;
pub use descent::{Choice, Continuation, Decision, Descent, Set, Sync, WideDescent};
pub(crate) use guesses::Guesses;
pub(crate) use lookahead::{Chooser, Session};
pub use lookahead::{Look, Probe};
pub(crate) use pass::Pass;
pub(crate) use walker::Walker;

use crate::lex::tokens::{END, Lexeme};
use crate::recogniser::Limit;
use crate::tables::{Control, Extensions, Op, Place, Tables, Test, UNNAMED, contains};
use crate::tree::RawNode;
use build::{Closing, Rewound};

/// What a pass does at an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnError {
    /// Ends at once, and leaves the tokens as they are for another pass.
    Abandon,
    /// Marks the rest of the input as skipped.
    Stop,
    /// Skips to a token of the sync set.
    Panic,
}

/// What is the same for every pass over an input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setup<'t> {
    pub tables: &'t Tables,
    pub extensions: Extensions<'t>,
    /// The function of the start rule.
    pub start: u16,
    pub nesting_limit: u32,
    /// How many levels the rule functions are sure to have the stack for. At most the limit.
    pub safe_levels: u32,
    /// How many calls deep a choice may look.
    pub lookahead_depth: u32,
}

#[derive(Debug)]
pub struct Engine<'t> {
    tables: &'t Tables,
    extensions: Extensions<'t>,
    start: u16,
    session: Session<'t>,
    /// The last token is `END`, and no other is.
    tokens: Vec<Lexeme>,
    /// The index of the current token, which is never trivia.
    pub(crate) pos: usize,
    /// The kind of the current token. It is wide, since a wide load after a narrow store stalls.
    current: usize,
    /// One past the last token that was taken or skipped.
    end: usize,
    first_trivia: u16,
    nesting_limit: u32,
    safe_levels: u32,
    lookahead_depth: u32,
    stack_base: usize,
    /// The rule functions have run out of stack before the nesting limit.
    needs_walker: bool,

    nodes: Vec<RawNode>,
    /// The start of the token or node that was added last. A node that starts there has one child.
    last_child: Mark,
    /// What `close` does now. It differs from `usual_closing` only while functions return for a
    /// tail call.
    closing: Closing,
    usual_closing: Closing,
    deferred: Vec<build::Deferred>,
    rewound: Rewound,
    /// Contextual keywords that were taken as names: the token's index, and its kind in the tree.
    renamed: Vec<(u32, u16)>,
    mistakes: Option<pass::Mistakes>,

    on_error: OnError,
    has_error: bool,
    /// The limit that was exceeded, and the index of the token at which it was.
    exceeded: Option<(Limit, usize)>,
    /// The position of the last error, and how many there have been at it.
    stuck: (usize, u32),
    /// How many tail calls there have been at the end of an input that has an error.
    idle_rounds: u32,
}

impl<'t> Engine<'t> {
    /// Builds a tree if it is given a vector for the nodes.
    pub(crate) fn new(
        setup: Setup<'t>,
        mut session: Session<'t>,
        tokens: Vec<Lexeme>,
        nodes: Option<Vec<RawNode>>,
        on_error: OnError,
    ) -> Self {
        let Setup { tables, extensions, start, nesting_limit, safe_levels, lookahead_depth } =
            setup;
        session.begin_pass(tokens.len());
        let closing = if nodes.is_some() { Closing::Build } else { Closing::Discard };
        let mut engine = Engine {
            tables,
            extensions,
            start,
            session,
            tokens,
            pos: 0,
            current: END.into(),
            end: 0,
            first_trivia: tables.first_trivia,
            nesting_limit,
            safe_levels,
            lookahead_depth,
            stack_base: stack_address(),
            needs_walker: false,
            nodes: nodes.unwrap_or_default(),
            last_child: Mark::NOWHERE,
            closing,
            usual_closing: closing,
            deferred: Vec::new(),
            rewound: Rewound::default(),
            renamed: Vec::new(),
            mistakes: None,
            on_error,
            has_error: false,
            exceeded: None,
            stuck: (0, 0),
            idle_rounds: 0,
        };
        engine.seek(0);
        engine.check_edge_of_root();
        engine
    }

    /// Moves to the first token from `pos` that is not trivia.
    #[inline]
    fn seek(&mut self, mut pos: usize) {
        let mut kind = self.tokens[pos].kind;
        while kind >= self.first_trivia {
            pos += 1;
            kind = self.tokens[pos].kind;
        }
        (self.pos, self.current) = (pos, kind.into());
    }

    #[inline]
    fn kind(&self) -> u16 {
        self.current as u16
    }

    /// Takes the current token, unless that is the end. A choice that gives up goes there, after its
    /// caller has seen another token. The test replaces a bounds check, so it costs nothing.
    #[inline]
    fn bump(&mut self) {
        if self.pos + 1 < self.tokens.len() {
            self.last_child = self.open();
            self.end = self.pos + 1;
            self.seek(self.end);
        }
    }

    /// Trivia at both ends of the input belongs to the root, so a tight one allows none.
    #[inline(never)]
    fn check_edge_of_root(&mut self) {
        if self.extensions.is_tight(self.start_rule()) {
            self.expect_touch();
        }
    }

    fn start_rule(&self) -> u16 {
        self.tables.function(self.start).rule
    }

    /// The kinds of the tokens that are not trivia, from the current one to the end.
    #[inline]
    fn upcoming(&self) -> impl Iterator<Item = u16> {
        let kinds = self.tokens[self.pos..].iter().map(|token| token.kind);
        kinds.filter(|&kind| kind < self.first_trivia)
    }

    #[inline]
    fn nth(&self, ahead: usize) -> u16 {
        self.tokens[self.index_ahead(ahead)].kind
    }

    /// The index of the token that is `ahead` tokens past the current one, or else of the end.
    #[inline]
    fn index_ahead(&self, ahead: usize) -> usize {
        let mut index = self.pos;
        for _ in 0..ahead {
            index += usize::from(index + 1 < self.tokens.len());
            while self.tokens[index].kind >= self.first_trivia {
                index += 1;
            }
        }
        index
    }

    /// Whether the test `op` at `place` holds; `None` if it is no test. `choose` decides a `Choose`.
    #[inline]
    fn holds(
        &mut self,
        op: Op,
        place: Place,
        choose: impl FnOnce(&mut Self) -> bool,
    ) -> Option<bool> {
        Some(match op.control() {
            Control::Test(Test::At { ahead: 0, set }) => {
                contains(self.tables.set(set), self.kind())
            }
            Control::Test(Test::At { ahead, set }) => {
                contains(self.tables.set(set), self.nth(ahead.into()))
            }
            Control::Test(Test::Level(test)) => test.admits(place.level),
            Control::Test(Test::Situation { ahead, test }) => {
                test.admits(self.situation(ahead.into()))
            }
            Control::Choose => choose(self),
            _ => return None,
        })
    }

    /// Takes the current token if it is in `accepts`. In the tree it gets the kind `token`, unless
    /// that is `UNNAMED`.
    #[inline]
    fn eat_as(&mut self, token: u16, accepts: &[u64]) -> bool {
        let found = contains(accepts, self.kind());
        if found {
            if self.kind() != token && token != UNNAMED {
                self.rename(token);
            }
            self.bump();
        }
        found
    }

    /// Gives the current token another kind in the tree.
    fn rename(&mut self, token: u16) {
        self.renamed.push((self.pos as u32, token));
    }
}
