//! What outlives a parse: the plain data of a generated module `owned`, and an [`OwnedParse`].

mod data;
mod direct;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

pub use data::{Content, Data, Detach, WithoutSpans, without_spans};
pub use direct::{Buffers, Direct, Leaf, Level};

use crate::engine::stack_address;
use crate::error::{Error, ErrorKind, Report};
use crate::language::Language;
use crate::parser::Generated;
use crate::tree::{
    Cursor, Element, Errors, Handle, Holds, Made, Mode, Node, OwnedParse, Parse, Token, Wanted,
};
use crate::typed::{Shape, View};

impl<L: Generated> Parse<'_, L> {
    /// The same parse with a copy of the source, so that it borrows nothing.
    pub fn into_owned(self) -> OwnedParse<L> {
        self.detach(L::tables())
    }
}

/// The stack that the levels of a tree may take, which leaves a quarter of a thread's 2 MiB.
pub const OWNED_STACK_BYTES: usize = 1_536_000;

/// A type that is made of one child.
pub trait Own<'s, L>: Sized {
    /// `None` if the child does not fit, or nests too deeply.
    fn own(child: Handle<'_, L>, owner: Owner<'_, 's>) -> Option<Self>;
}

impl<'s, L, T: Own<'s, L>> Own<'s, L> for Box<T> {
    #[inline]
    fn own(child: Handle<'_, L>, owner: Owner<'_, 's>) -> Option<Self> {
        T::own(child, owner).map(Box::new)
    }
}

/// The type of a rule.
pub trait OwnRule<'s, L>: Sized {
    /// The number of the rule.
    const RULE: u16;
    /// When that makes a node.
    const MADE: Made;
    /// What such a node can hold.
    const HOLDS: Holds = Holds::Nodes;
    /// The stack that one level of it may take to clone, compare, print or drop.
    const STACK_BYTES: usize;

    /// Reads the children of a node.
    fn read(cursor: &mut Cursor<'_, '_, L>, owner: Owner<'_, 's>) -> Option<Self>;
}

/// What all levels of one tree share while it is built.
struct Building<'s> {
    source: &'s str,
    shapes: &'static [Shape<'static>],
    stack: StackRange,
    /// The bytes of the node at which the stack ran out, and its depth.
    too_deep: Cell<Option<(Range<usize>, usize)>>,
}

/// Builds the children of one node.
#[derive(Clone, Copy)]
pub struct Owner<'o, 's> {
    building: &'o Building<'s>,
    stack_left: usize,
}

impl<'s> Owner<'_, 's> {
    /// Takes the current child, which must be wanted, for a field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child<L: Language, T: Own<'s, L>>(
        self,
        cursor: &mut Cursor<'_, '_, L>,
        wanted: impl Wanted,
    ) -> Option<T> {
        T::own(cursor.take(wanted)?, self)
    }

    /// The text and the span of a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token<L: Language>(self, child: Handle<'_, L>) -> Option<(Cow<'s, str>, Range<usize>)> {
        let span = child.as_token()?.span();
        Some((self.building.source.get(span.clone())?.into(), span))
    }

    /// Builds one level of the tree.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn node<L: Language, T: OwnRule<'s, L>>(mut self, node: Handle<'_, L>) -> Option<T> {
        if self.stack_left < T::STACK_BYTES || !self.building.stack.holds_here() {
            self.refuse(node);
            return None;
        }
        self.stack_left -= T::STACK_BYTES;
        match (T::MADE, node.node_of(T::RULE)) {
            (Made::Always, node) => self.children(node?),
            (Made::Sometimes, Some(node)) => self.children_apart(node),
            _ => self.only_child(node),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn only_child<L: Language, T: OwnRule<'s, L>>(self, child: Handle<'_, L>) -> Option<T> {
        T::read(Cursor::alone(child).as_mut()?, self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<L: Language, T: OwnRule<'s, L>>(self, node: Node<'_, L>) -> Option<T> {
        if node.is_in_correct_input() {
            self.read(node, Mode::Trusting(T::HOLDS))
        } else {
            self.children_beside_errors(node)
        }
    }

    #[cold]
    #[inline(never)]
    fn children_beside_errors<L: Language, T: OwnRule<'s, L>>(
        self,
        node: Node<'_, L>,
    ) -> Option<T> {
        self.read(node, Mode::Checking)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<L: Language, T: OwnRule<'s, L>>(self, node: Node<'_, L>, mode: Mode) -> Option<T> {
        Cursor::read_node(
            node,
            mode,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |cursor| T::read(cursor, self),
        )
    }

    /// A collapsed rule mostly makes no node. Without the code for one, a chain of such rules is
    /// small enough to be inlined, and its value is then made in one piece.
    #[inline(never)]
    fn children_apart<L: Language, T: OwnRule<'s, L>>(self, node: Node<'_, L>) -> Option<T> {
        self.children(node)
    }

    #[cold]
    #[inline(never)]
    fn refuse<L: Language>(self, node: Handle<'_, L>) {
        let node = node.element();
        let holder = node.as_node().or(node.as_token().map(Token::parent));
        let depth = holder.map_or(0, |holder| holder.ancestors().count());
        self.building.too_deep.set(Some((node.span(), depth)));
    }

    /// For a rule whose next few children do not always tell how to go on.
    #[inline]
    pub fn oracle(self, rule: u16) -> Oracle {
        Oracle { shapes: self.building.shapes, rule, steps: None }
    }
}

/// The addresses that the stack may reach. Building takes several times the stack of all else if it
/// is not optimised, so it is measured.
struct StackRange {
    lowest: usize,
    len: usize,
}

impl StackRange {
    /// So many bytes from the caller's frame, whichever way the stack grows.
    #[inline(always)]
    fn from_here(bytes: usize) -> StackRange {
        StackRange { lowest: stack_address().wrapping_sub(bytes), len: bytes.saturating_mul(2) }
    }

    #[inline(always)]
    fn holds_here(&self) -> bool {
        stack_address().wrapping_sub(self.lowest) <= self.len
    }
}

/// Tells what the matcher makes of a node. That runs at the first question.
pub struct Oracle {
    shapes: &'static [Shape<'static>],
    rule: u16,
    steps: Option<Vec<u32>>,
}

impl Oracle {
    /// Where the shape has the step that takes the current child, or zero after the last child.
    pub fn step<L: Language>(&mut self, cursor: &Cursor<'_, '_, L>) -> Option<u32> {
        if self.steps.is_none() {
            self.steps = View::new(self.shapes, self.rule, cursor.parent.element()).steps();
        }
        Some(self.steps.as_ref()?.get(cursor.passed).copied().unwrap_or(0))
    }
}

/// Builds the data for a node of `parse`, with `stack_bytes` for its levels.
pub fn own<'s, L: Language, T: OwnRule<'s, L>>(
    parse: &Parse<'s, L>,
    node: Element<'_, L>,
    shapes: &'static [Shape<'static>],
    stack_bytes: usize,
) -> Result<T, Errors<L>> {
    let (source, span) = (parse.source(), node.span());
    assert!(core::ptr::eq(source, node.source()), "the node is not of this parse");
    let touching = || {
        let touches =
            |error: &&Error<L>| error.span().start <= span.end && span.start <= error.span().end;
        parse.errors().iter().filter(touches)
    };
    // An error production leaves no damage, so it must be looked for.
    let is_inside = |at: Range<usize>| span.start <= at.start && at.end <= span.end;
    let is_mistaken = touching().any(|it| it.kind() == ErrorKind::Mistake && is_inside(it.span()));
    let building = Building {
        source,
        shapes,
        stack: StackRange::from_here(stack_bytes),
        too_deep: Cell::new(None),
    };
    let owner = Owner { building: &building, stack_left: stack_bytes };
    if !is_mistaken && let Some(built) = owner.node(node.into()) {
        return Ok(built);
    }
    let one = |kind, span, message| {
        Error::from_reports(alloc::vec![Report::new(kind, span, message)], source)
    };
    Err(Errors(match building.too_deep.into_inner() {
        Some((span, levels)) => {
            let message =
                format!("this is nested too deeply: it lies {levels} levels down in the tree");
            one(ErrorKind::TooDeep, span, message)
        }
        None if touching().next().is_some() => touching().cloned().collect(),
        None if !parse.errors().is_empty() => parse.errors().into(),
        None => one(ErrorKind::Unexpected, span, String::from("this was parsed as another rule")),
    }))
}

/// Gives the type of a rule its constructors, given its handle and the table of shapes in `ast`.
#[doc(hidden)]
#[macro_export]
macro_rules! __owned_node_v2 {
    (
        $Type:ident $($s:lifetime)? from $Handle:ident in $shapes:ident
        $(, start $Start:ident $(, first by $direct:path, with $advance:path)?)?
    ) => {
        impl<'s> $crate::v2::Own<'s, Language> for owned::$Type$(<$s>)? {
            #[inline]
            fn own(child: Handle<'_>, owner: Owner<'_, 's>) -> Option<Self> {
                owner.node(child)
            }
        }

        impl<'s> owned::$Type$(<$s>)? {
            $(
                /// Parses `source`. The error holds all its syntax errors, or else tells where its
                /// tree is too deep.
                #[inline]
                pub fn parse(source: &'s str) -> Result<Self, Errors> {
                    $(if let Some(data) = $crate::v2::Direct::parse(source, $advance, $direct) {
                        return Ok(data);
                    })?
                    let start = Some(Start::$Start);
                    let parse = $crate::v2::with_cached_parser(start, |it: &mut Parser| it.parse(source));
                    let parse = parse.into_result()?;
                    Self::from_node(&parse, ast::$Handle::root(&parse))
                }
            )?

            /// Makes it from a typed node, unless that has an error in it or is too deep.
            ///
            /// # Panics
            /// If the node is not of `parse`.
            #[inline]
            pub fn from_node(parse: &Parse<'s>, node: ast::$Handle<'_>) -> Result<Self, Errors> {
                Self::from_node_with_stack(parse, node, $crate::v2::OWNED_STACK_BYTES)
            }

            /// Like [`from_node`](Self::from_node), but the tree may be as deep as `stack_bytes`
            /// allow. Each thread that works on it must have so much stack to spare.
            #[inline]
            pub fn from_node_with_stack(
                parse: &Parse<'s>,
                node: ast::$Handle<'_>,
                stack_bytes: usize,
            ) -> Result<Self, Errors> {
                $crate::v2::own(parse, node.element(), ast::$shapes, stack_bytes)
            }
        }
    };
}
