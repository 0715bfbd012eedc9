//! Building the tree. A node is pushed when it closes, so any earlier place can become its start.

use alloc::vec::Vec;

use super::Engine;
use crate::lex::tokens::grow;
use crate::tree::RawNode;

/// A place between two tokens and two nodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub(super) token: u32,
    pub(super) nodes: u32,
}

impl Mark {
    pub(super) const NOWHERE: Mark = Mark { token: u32::MAX, nodes: 0 };
}

/// How many closes were deferred when a right-recursive list began.
#[derive(Clone, Copy, Debug)]
pub struct Chain(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Closing {
    Build,
    /// Functions are returning so that a tail call can be made; their nodes close after it.
    Defer,
    /// There is no tree.
    Discard,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Deferred {
    mark: Mark,
    rule: u16,
    collapse: bool,
}

/// A shared prefix can leave it open which nodes end within it. The parser then goes back to close
/// them, and sets aside here what came later.
#[derive(Debug, Default)]
pub(super) struct Rewound {
    /// The real `pos` and `end`, while rewound.
    present: Option<(usize, usize)>,
    /// The later nodes, last first.
    nodes: Vec<RawNode>,
    /// How many nodes there were before the rewind.
    total: usize,
}

impl Engine<'_> {
    #[inline]
    pub(super) fn open(&self) -> Mark {
        Mark { token: self.pos as u32, nodes: self.nodes.len() as u32 }
    }

    /// With `collapse`, makes no node that would have a single child.
    #[inline]
    pub(super) fn close(&mut self, mark: Mark, rule: u16, collapse: bool) {
        if self.closing != Closing::Build {
            if self.closing == Closing::Defer {
                self.defer(mark, rule, collapse);
            }
        } else if !(collapse && mark == self.last_child) {
            self.push_node(mark, rule, 0);
        }
    }

    #[inline]
    fn push_node(&mut self, mark: Mark, rule: u16, missing: u16) {
        let node = RawNode {
            first_token: mark.token,
            end_token: self.end as u32,
            descendants: (self.nodes.len() as u32).wrapping_sub(mark.nodes),
            rule,
            missing,
        };
        if self.nodes.len() == self.nodes.capacity() {
            grow(&mut self.nodes, self.pos, self.tokens.len());
        }
        self.nodes.push(node);
        self.last_child = mark;
    }

    /// Records that a token of this kind is missing here, or with `UNNAMED` that something is.
    #[inline(never)]
    pub(super) fn push_missing(&mut self, token: u16) {
        if self.closing == Closing::Build {
            self.push_node(self.open(), RawNode::MISSING, token);
        }
    }

    fn builds_tree(&self) -> bool {
        self.usual_closing == Closing::Build
    }

    pub(super) fn chain(&self) -> Chain {
        Chain(self.deferred.len() as u32)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn defer(&mut self, mark: Mark, rule: u16, collapse: bool) {
        if self.builds_tree() {
            self.deferred.push(Deferred { mark, rule, collapse });
        }
    }

    /// Closes the nodes deferred since `chain`, innermost first.
    pub(super) fn close_chain(&mut self, chain: Chain) {
        while self.deferred.len() > chain.0 as usize
            && let Some(Deferred { mark, rule, collapse }) = self.deferred.pop()
        {
            self.close(mark, rule, collapse);
        }
    }

    /// Defers every close until `end_unwinding` is called with the result.
    pub(super) fn begin_unwinding(&mut self) -> Chain {
        self.closing = Closing::Defer;
        self.chain()
    }

    pub(super) fn end_unwinding(&mut self, since: Chain) {
        self.closing = self.usual_closing;
        // Inner functions returned first, and their nodes must close first too.
        self.deferred[since.0 as usize..].reverse();
    }

    /// Acts as if the parser stood at `mark`, until `resume`. Marks must come in their order.
    pub(super) fn rewind(&mut self, mark: Mark) {
        if self.rewound.present.is_none() {
            self.rewound.present = Some((self.pos, self.end));
            self.rewound.total = self.nodes.len();
            self.rewound.nodes.extend(self.nodes.drain(mark.nodes as usize..).rev());
        }
        self.restore_nodes(self.rewound.total - mark.nodes as usize);
        self.pos = mark.token as usize;
        let before = &self.tokens[..self.pos];
        self.end = before.iter().rposition(|t| t.kind < self.first_trivia).map_or(0, |at| at + 1);
        // Skipped tokens look like trivia, but an earlier node may hold some.
        self.end = self.end.max(self.nodes.last().map_or(0, |last| last.end_token as usize));
        self.find_last_child();
    }

    pub(super) fn resume(&mut self) {
        self.restore_nodes(0);
        if let Some(present) = self.rewound.present.take() {
            (self.pos, self.end) = present;
        }
        self.find_last_child();
    }

    fn find_last_child(&mut self) {
        let (end, nodes) = (self.end as u32, self.nodes.len() as u32);
        self.last_child = match self.nodes.last() {
            Some(last) if last.end_token == end => {
                Mark { token: last.first_token, nodes: nodes - 1 - last.descendants }
            }
            _ => Mark { token: end.wrapping_sub(1), nodes },
        };
    }

    fn restore_nodes(&mut self, keep: usize) {
        self.nodes.extend(self.rewound.nodes.drain(keep..).rev());
    }

    /// The root holds all tokens, even where the start rule is inlined or collapsed.
    pub(super) fn close_root(&mut self, rule: u16) {
        if self.closing != Closing::Build {
            return;
        }
        let first = self.tokens.iter().position(|token| token.kind < self.first_trivia);
        let last = self.tokens[..self.tokens.len() - 1].iter();
        let end = last.map(|token| token.kind).rposition(|kind| kind < self.first_trivia);
        let is_whole = self.nodes.last().is_some_and(|last| {
            last.rule == rule
                && last.descendants as usize + 1 == self.nodes.len()
                && Some(last.first_token as usize) <= first
                && end.is_none_or(|end| last.end_token as usize > end)
        });
        if !is_whole {
            self.push_node(Mark::default(), rule, 0);
        }
        if let Some(root) = self.nodes.last_mut() {
            (root.first_token, root.end_token) = (0, self.tokens.len() as u32 - 1);
        }
    }
}
