//! A grammar file as it was read, whatever its notation. Names are still text.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::Notation;
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::source::Span;

/// How deep groups and operators may nest in a rule. It lets every later stage recurse.
pub(super) const MAX_DEPTH: usize = 64;

pub(super) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this is nested more than {MAX_DEPTH} levels deep"))
        .help("move some of the levels into rules of their own")
}

#[derive(Debug, Default)]
pub(super) struct File {
    pub rules: Vec<Rule>,
    pub directives: Vec<Directive>,
}

/// A name, the text of a literal, or in a directive a `#Label`.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: String,
    pub quoted: bool,
    pub span: Span,
}

impl Word {
    pub fn name(text: impl Into<String>, span: Span) -> Word {
        Word { text: text.into(), quoted: false, span }
    }

    /// Without its `#`, if it is a label.
    pub fn label(&self) -> Option<&str> {
        self.text.strip_prefix('#').filter(|_| !self.quoted)
    }
}

#[derive(Debug)]
pub(super) struct Directive {
    /// Without the `%`.
    pub name: Word,
    pub arguments: Vec<Word>,
}

#[derive(Debug)]
pub(super) struct Rule {
    pub name: Word,
    pub notation: Notation,
    pub body: Body,
    pub lexical: Lexical,
    /// Reported only if the rule is used, since replacing it is how a published file is mended.
    pub problems: Vec<Diagnostic>,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// It has taken the place of a published rule.
    pub replaces_published: bool,
}

/// What its own file says about whether a rule is lexical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lexical {
    Yes,
    /// A published rule in capitals, which may be no more than an acronym.
    UnlessItUsesSyntax,
    No,
}

#[derive(Debug)]
pub(super) enum Body {
    Choice(Vec<Alternative>),
    /// `%nested`
    Nested {
        open: String,
        close: String,
    },
    /// `%token`, with no rule of that name.
    External,
}

impl Rule {
    pub fn new(name: Word, notation: Notation, body: Body, lexical: Lexical) -> Rule {
        let (problems, doc) = (Vec::new(), Vec::new());
        Rule { name, notation, body, lexical, problems, doc, replaces_published: false }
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
            Body::Nested { .. } | Body::External => &[],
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

#[derive(Debug)]
pub(super) struct Alternative {
    pub items: Vec<Item>,
    pub label: Option<Word>,
    pub mistake: Option<Word>,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    pub span: Span,
}

impl Alternative {
    pub fn new(items: Vec<Item>, span: Span) -> Alternative {
        Alternative { items, label: None, mistake: None, doc: Vec::new(), span }
    }

    pub fn of(item: Item) -> Alternative {
        let span = item.span;
        Alternative::new(vec![item], span)
    }
}

#[derive(Debug)]
pub(super) struct Item {
    pub kind: ItemKind,
    pub field: Option<Word>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum ItemKind {
    Name(String),
    /// A bare word where rules are `<names>`: a token of the including file, or else a literal.
    Terminal(String),
    Literal(String),
    /// A pattern, a range or a class.
    Regex(Box<Hir>),
    Group(Repetition, Vec<Alternative>),
    /// `&( ... )`
    Guard(Vec<Alternative>),
    /// `3 * x`
    Times(u32, Box<Item>),
    /// `x*?`, `x+?` or `x??`, round the group that repeats.
    Lazy(Box<Item>),
    /// `a - b`
    Except(Box<Item>, Box<Item>),
    /// A special sequence, or a body in words.
    Prose,
}

impl ItemKind {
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

    fn walk<'r>(&'r self, visit: &mut impl FnMut(&'r Item)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(_, alternatives) | ItemKind::Guard(alternatives) => {
                for item in alternatives.iter().flat_map(|alternative| &alternative.items) {
                    item.walk(visit);
                }
            }
            ItemKind::Times(_, item) | ItemKind::Lazy(item) => item.walk(visit),
            ItemKind::Except(item, exception) => {
                item.walk(visit);
                exception.walk(visit);
            }
            _ => {}
        }
    }
}
