//! A grammar file as it was read, whatever its notation. Names are still text.

use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::Notation;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Delimiters, Fixity, Repetition, case, look};
use crate::source::Span;

/// How deep groups and operators may nest in a rule. It lets every later stage recurse.
pub(super) const MAX_DEPTH: usize = 64;

/// The end of the input, unless a rule has this name.
pub(crate) const END: &str = "EOF";

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this is nested more than {MAX_DEPTH} levels deep"))
        .help("move some of the levels into rules of their own")
}

pub(super) fn looks_too_far(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a token can look at only a bounded number of characters")
        .note(format!(
            "a condition may look at up to {}, so that lexing takes linear time",
            look::FARTHEST
        ))
        .help("leave out a loop at its end, or give the loop a bound, as in `/ {0,8}/`")
}

#[derive(Debug, Default)]
pub(super) struct File {
    pub rules: Vec<Rule>,
    pub directives: Vec<Directive>,
    /// The spans of the comments, with their delimiters.
    pub comments: Vec<Span>,
}

/// A name, the text of a literal, or in a directive a `#Label` or a `/pattern/`.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub text: String,
    pub quoted: bool,
    pub span: Span,
}

impl Word {
    pub fn name(text: impl Into<String>, span: Span) -> Word {
        Word { text: text.into(), quoted: false, span }
    }

    /// The name of a label without its `#`; `None` for any other word.
    pub fn label(&self) -> Option<&str> {
        self.text.strip_prefix('#').filter(|_| !self.quoted)
    }
}

#[derive(Debug)]
pub(crate) struct Directive {
    /// Without the `%`.
    pub name: Word,
    pub arguments: Vec<Word>,
    /// What stands after its `=`.
    pub value: Option<Vec<Alternative>>,
}

impl Directive {
    /// A directive that is not written but implied, as by a published notation. Its name has an
    /// empty span.
    pub fn implied(name: &str, at: Span, arguments: Vec<Word>) -> Directive {
        Directive { name: Word::name(name, Span { end: at.start, ..at }), arguments, value: None }
    }

    pub fn is_implied(&self) -> bool {
        self.name.span.range().is_empty()
    }
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub name: Word,
    pub parameters: Vec<Word>,
    /// Its name in each later head that adds alternatives to it.
    pub continued_at: Vec<Span>,
    pub notation: Notation,
    pub body: Body,
    pub lexical: Lexical,
    /// Faults in its body. They are dropped if the rule is replaced, since that is how a published
    /// file is mended.
    pub problems: Vec<Diagnostic>,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// It has taken the place of a published rule.
    pub replaces_published: bool,
    /// ABNF's `=/`: its alternatives are added to those of another rule.
    pub extends: bool,
    /// It spells out a part of another rule, and makes no node.
    pub is_helper: bool,
    /// The written rule of which it is a rewritten copy.
    pub origin: Option<String>,
    /// A blank in a literal that [`is_phrase`] stands for any white space.
    pub has_loose_blanks: bool,
}

/// What its own file says about whether a rule is lexical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lexical {
    Yes,
    /// A lexer rule of ANTLR whose matches do not reach the parser under its name.
    Unseen,
    /// A published rule in capitals, which may be no more than an acronym.
    UnlessItUsesSyntax,
    No,
}

#[derive(Debug)]
pub(crate) enum Body {
    Choice(Vec<Alternative>),
    /// `%nested`
    Nested {
        open: String,
        close: String,
    },
    /// `%delimited`
    Delimited(Arc<Delimiters>),
    /// `%token`, with no rule of that name.
    External,
}

impl Rule {
    pub fn new(name: Word, notation: Notation, body: Body, lexical: Lexical) -> Rule {
        Rule {
            name,
            parameters: Vec::new(),
            continued_at: Vec::new(),
            notation,
            body,
            lexical,
            problems: Vec::new(),
            doc: Vec::new(),
            replaces_published: false,
            extends: false,
            is_helper: false,
            origin: None,
            has_loose_blanks: false,
        }
    }

    pub fn helper(name: Word, notation: Notation, alternatives: Vec<Alternative>) -> Rule {
        Rule {
            is_helper: true,
            ..Rule::new(name, notation, Body::Choice(alternatives), Lexical::No)
        }
    }

    /// Moves the rule and everything in it to `span`.
    pub fn placed_at(mut self, span: Span) -> Rule {
        let place = |all: &mut [Alternative]| all.iter_mut().for_each(|it| it.span = span);
        self.name.span = span;
        place(self.alternatives_mut());
        self.for_each_item_mut(&mut |item| {
            item.span = span;
            if let ItemKind::Group(_, alternatives) = &mut item.kind {
                place(alternatives);
            }
        });
        self
    }

    pub fn stands_for_published(&self) -> bool {
        self.is_published() || self.replaces_published
    }

    pub fn is_published(&self) -> bool {
        self.notation != Notation::Ll1gen
    }

    pub fn alternatives(&self) -> &[Alternative] {
        match &self.body {
            Body::Choice(alternatives) => alternatives,
            Body::Nested { .. } | Body::Delimited(_) | Body::External => &[],
        }
    }

    pub fn alternatives_mut(&mut self) -> &mut [Alternative] {
        match &mut self.body {
            Body::Choice(alternatives) => alternatives,
            _ => &mut [],
        }
    }

    pub fn for_each_name<'r>(&'r self, visit: &mut impl FnMut(&'r str, Span)) {
        self.for_each_item(&mut |item| {
            if let ItemKind::Name(name) = &item.kind {
                visit(name, item.span);
            }
        });
    }

    pub fn rename_uses(&mut self, rename: &impl Fn(&mut String)) {
        self.for_each_item_mut(&mut |item| {
            if let ItemKind::Name(name) = &mut item.kind {
                rename(name);
            }
        });
    }

    /// Calls `change` on every item, and then on the items inside the changed one.
    pub fn for_each_item_mut(&mut self, change: &mut impl FnMut(&mut Item)) {
        for item in self.alternatives_mut().iter_mut().flat_map(|it| &mut it.items) {
            item.walk_mut(change);
        }
    }

    /// Calls `visit` on every item, each before what it holds.
    pub fn for_each_item<'r>(&'r self, visit: &mut impl FnMut(&'r Item)) {
        for item in self.alternatives().iter().flat_map(|alternative| &alternative.items) {
            item.walk(visit);
        }
    }
}

/// Whether the name is one that makes a rule lexical: `ID` and `VAR_1`, but not `E` or `E'`.
pub(crate) fn is_in_capitals(name: &str) -> bool {
    name.chars().count() >= 2
        && name.chars().any(char::is_uppercase)
        && name.chars().all(|c| c.is_uppercase() || c.is_ascii_digit() || "_- ".contains(c))
}

/// Whether a literal is several words, like `INSERT DATA`.
pub(super) fn is_phrase(text: &str) -> bool {
    text.contains(' ') && text.split(' ').all(|word| word.chars().any(char::is_alphabetic))
}

/// An operator of ANTLR binds the tighter, the earlier its alternative stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rank {
    pub fixity: Fixity,
    pub place: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub items: Vec<Item>,
    pub label: Option<Word>,
    pub mistake: Option<Word>,
    pub rank: Option<Rank>,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    pub span: Span,
}

impl Alternative {
    pub fn new(items: Vec<Item>, span: Span) -> Alternative {
        Alternative { items, label: None, mistake: None, rank: None, doc: Vec::new(), span }
    }

    /// Whether an option or a loop comes after the item with this index.
    pub fn is_before_loop(&self, index: usize) -> bool {
        let next = self.items.get(index + 1).map(|next| &next.kind);
        matches!(next, Some(ItemKind::Group(repetition, _)) if *repetition != Repetition::Once)
    }

    pub fn of(item: Item) -> Alternative {
        let span = item.span;
        Alternative::new(vec![item], span)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: ItemKind,
    pub field: Option<Word>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    Name(String),
    /// A bare word where rules are `<names>`: a token of the including file, or else a literal.
    Terminal(String),
    Literal(String),
    /// A pattern, a range or a class.
    Regex(Box<Hir>),
    Group(Repetition, Vec<Alternative>),
    /// `&( ... )`. Where it has no choice to decide, it is a condition.
    Guard(Vec<Alternative>),
    Condition(Condition),
    /// ANTLR's `{TEXT}?`, until `%predicate` says what it means.
    Predicate(String),
    /// `list(x, ",")`, until it is written out.
    Use(String, Vec<Item>),
    /// `3 * x`
    Times(u32, Box<Item>),
    /// `x*?`, `x+?` or `x??`, round the group that repeats.
    Lazy(Box<Item>),
    /// `a - b`
    Except(Box<Item>, Box<Item>),
    /// A special sequence, or a body in words.
    Prose,
}

#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub question: Question,
    pub is_negated: bool,
    /// What `Ahead` and `After` look for.
    pub sought: Vec<Alternative>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// `!( ... )`, or a `&( ... )` that is never a guard.
    Ahead,
    After,
    NewLine,
    Adjacent,
    /// The `true` of a `%predicate`.
    Always,
}

impl ItemKind {
    pub fn condition(question: Question, is_negated: bool, sought: Vec<Alternative>) -> ItemKind {
        ItemKind::Condition(Condition { question, is_negated, sought })
    }

    /// `None` if the range is backwards, or its ends are not single characters.
    pub fn range(first: &str, last: &str) -> Option<ItemKind> {
        let (first, last) = (first.parse::<char>().ok()?, last.parse::<char>().ok()?);
        (first <= last)
            .then(|| ItemKind::class(ClassUnicode::new([ClassUnicodeRange::new(first, last)])))
    }

    pub fn class(class: ClassUnicode) -> ItemKind {
        ItemKind::Regex(Box::new(Hir::class(Class::Unicode(class))))
    }
}

/// Standards write ranges that begin or end in the surrogates, which no text holds.
pub(super) fn code_points(first: u32, last: u32) -> ClassUnicode {
    ClassUnicode::new([(0, 0xD7FF), (0xE000, 0x10FFFF)].into_iter().filter_map(|(low, high)| {
        let (first, last) = (char::from_u32(first.max(low))?, char::from_u32(last.min(high))?);
        (first <= last).then(|| ClassUnicodeRange::new(first, last))
    }))
}

pub(super) fn in_either_case(text: &str) -> Hir {
    let either_case = |c: char| {
        let mut class = code_points(c.into(), c.into());
        case::fold(&mut class);
        Hir::class(Class::Unicode(class))
    };
    Hir::concat(text.chars().map(either_case).collect())
}

pub(super) fn bad_range(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a range goes from one character to a later one")
}

impl Item {
    pub fn new(kind: ItemKind, span: Span) -> Item {
        Item { kind, field: None, span }
    }

    /// The item with `?`, `*` or `+` after it; `span` covers both.
    pub fn repeated(self, repetition: Repetition, span: Span) -> Item {
        let alternatives = match self.kind {
            ItemKind::Group(Repetition::Once, alternatives) => alternatives,
            _ => vec![Alternative::of(self)],
        };
        Item::new(ItemKind::Group(repetition, alternatives), span)
    }

    pub fn walk_mut(&mut self, change: &mut impl FnMut(&mut Item)) {
        change(self);
        match &mut self.kind {
            ItemKind::Group(_, alternatives)
            | ItemKind::Guard(alternatives)
            | ItemKind::Condition(Condition { sought: alternatives, .. }) => {
                for item in alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
                    item.walk_mut(change);
                }
            }
            ItemKind::Use(_, arguments) => arguments.iter_mut().for_each(|it| it.walk_mut(change)),
            ItemKind::Times(_, item) | ItemKind::Lazy(item) => item.walk_mut(change),
            ItemKind::Except(item, exception) => {
                item.walk_mut(change);
                exception.walk_mut(change);
            }
            _ => {}
        }
    }

    pub fn walk<'r>(&'r self, visit: &mut impl FnMut(&'r Item)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(_, alternatives)
            | ItemKind::Guard(alternatives)
            | ItemKind::Condition(Condition { sought: alternatives, .. }) => {
                for item in alternatives.iter().flat_map(|alternative| &alternative.items) {
                    item.walk(visit);
                }
            }
            ItemKind::Use(_, arguments) => arguments.iter().for_each(|it| it.walk(visit)),
            ItemKind::Times(_, item) | ItemKind::Lazy(item) => item.walk(visit),
            ItemKind::Except(item, exception) => {
                item.walk(visit);
                exception.walk(visit);
            }
            _ => {}
        }
    }
}
