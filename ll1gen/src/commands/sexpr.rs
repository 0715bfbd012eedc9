//! S-expressions with labels, as `parse --labels` prints them and a corpus holds them.
//!
//! A tree is a flat list of pieces, so nothing here recurses.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use ll1gen_runtime::{Dynamic, Element, Event, Node};
use serde_json::Value;

use super::labels::Labels;
use crate::grammar::{Grammar, TokenId};

/// A node that would pass this column is broken into a line for each child.
const WIDTH: usize = 80;
/// Deeper levels are indented no further, so that the text of a deep tree is linear in size.
const MAX_INDENT: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Sexpr(Vec<Piece>);

#[derive(Clone)]
struct Piece {
    kind: Kind,
    field: Option<String>,
    variant: Option<String>,
    /// Where it stands in the text that it was read from.
    span: Range<usize>,
}

#[derive(Clone, PartialEq, Eq)]
enum Kind {
    /// A `(` and the words after it, as in `(expr` or `(!missing NAME`.
    Open(String),
    Token(String),
    Close,
}

/// Where a text is malformed, and how.
pub(super) type Malformed = (Range<usize>, &'static str);

impl Sexpr {
    pub fn of<'t>(grammar: &Grammar, root: Node<'t, Dynamic>, labels: &Labels<'t>) -> Sexpr {
        let plain = |kind| Piece { kind, field: None, variant: None, span: 0..0 };
        let labelled = |kind, element: Element<'t, Dynamic>| {
            let label = labels.of(element);
            let [field, variant] = [label.field, label.variant].map(|it| it.map(str::to_owned));
            Piece { field, variant, ..plain(kind) }
        };
        let open = |name: &str| Kind::Open(name.to_owned());
        let text = |text: &str| Kind::Token(text.to_owned());
        let mut pieces = Vec::new();
        for event in root.walk() {
            match event {
                Event::Enter(node) => pieces.push(labelled(open(node.name()), node.into())),
                Event::Leave(_) => pieces.push(plain(Kind::Close)),
                Event::Token(token) if token.is_trivia() => {}
                Event::Token(token) if token.is_skipped() => {
                    pieces.extend([open("!skipped"), text(token.text()), Kind::Close].map(plain));
                }
                Event::Token(token) => pieces.push(labelled(text(token.text()), token.into())),
                Event::Missing(hole) => {
                    let is_literal =
                        hole.kind().is_some_and(|it| grammar[TokenId(it)].is_literal());
                    let head = match hole.name() {
                        Some(name) if !is_literal => Kind::Open(format!("!missing {name}")),
                        _ => open("!missing"),
                    };
                    pieces.push(labelled(head, Element::Missing(hole)));
                    pieces.extend(hole.name().filter(|_| is_literal).map(text).map(plain));
                    pieces.push(plain(Kind::Close));
                }
            }
        }
        Sexpr(pieces)
    }

    /// Reads the tree in `range`, which may hold none. A `;` begins a comment.
    pub fn read(text: &str, range: Range<usize>) -> Result<Sexpr, Malformed> {
        let (mut pieces, mut open) = (Vec::<Piece>::new(), Vec::new());
        let mut field: Option<Range<usize>> = None;
        let mut at = range.start;
        while let Some(first) = text[at..range.end].chars().next() {
            let span = at..at + lexeme_length(&text[at..range.end]);
            let lexeme = &text[span.clone()];
            at = span.end;
            let kind = match first {
                _ if first == ';' || first.is_whitespace() => continue,
                _ if open.is_empty() && !pieces.is_empty() => {
                    return Err((span, "the tree has ended before this"));
                }
                '(' => Kind::Open(String::new()),
                _ if open.is_empty() => return Err((span, "a tree begins with `(`")),
                '"' => match serde_json::from_str(lexeme) {
                    Ok(text) => Kind::Token(text),
                    Err(_) => return Err((span, "a token is written as a string of JSON")),
                },
                _ if field.is_some() => return Err((span, "a label needs a node or a token")),
                ')' => Kind::Close,
                _ if lexeme.ends_with(':') => {
                    field = Some(span);
                    continue;
                }
                _ if pieces.last_mut().is_some_and(|last| last.add_word(lexeme, at)) => continue,
                _ => return Err((span, "a token needs quotes, and a node parentheses")),
            };
            match kind {
                Kind::Open(_) => open.push(span.clone()),
                Kind::Close => _ = open.pop(),
                Kind::Token(_) => {}
            }
            let span = field.as_ref().map_or(span.start, |field| field.start)..span.end;
            let field = field.take().map(|field| text[field.start..field.end - 1].to_owned());
            pieces.push(Piece { kind, field, variant: None, span });
        }
        open.pop().map_or(Ok(Sexpr(pieces)), |span| Err((span, "this `(` is not closed")))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_labels(&self) -> bool {
        self.0.iter().any(|piece| piece.field.is_some() || piece.variant.is_some())
    }

    pub fn without_labels(self) -> Sexpr {
        let bare = |piece| Piece { field: None, variant: None, ..piece };
        Sexpr(self.0.into_iter().map(bare).collect())
    }

    /// Leaves out the labels that `expected` does not have, as far as the two agree from each end.
    pub fn labelled_like(&self, expected: &Sexpr) -> Sexpr {
        let mut tree = self.clone();
        let adopt = |(found, expected): (&mut Piece, &Piece)| {
            expected.allows(found).then(|| found.clone_from(expected))
        };
        let before = tree.0.iter_mut().zip(&expected.0).map_while(adopt).count();
        let rest = tree.0[before..].iter_mut().rev().zip(expected.0[before..].iter().rev());
        rest.map_while(adopt).for_each(drop);
        tree
    }

    /// The place of the first piece that is not the same in `found`.
    pub fn first_difference(&self, found: &Sexpr) -> Option<Range<usize>> {
        let differs = |(ours, theirs): &(&Piece, &Piece)| {
            (&ours.kind, &ours.field, &ours.variant)
                != (&theirs.kind, &theirs.field, &theirs.variant)
        };
        self.0.iter().zip(&found.0).find(differs).map(|(piece, _)| piece.span.clone())
    }

    /// The tree laid out for reading.
    pub fn lines(&self) -> Vec<String> {
        let texts: Vec<_> = self.0.iter().map(Piece::to_string).collect();
        // For each piece that opens a node: the width of that node on one line.
        let (mut widths, mut open, mut column) = (vec![0; texts.len()], Vec::new(), 0);
        for (index, piece) in self.0.iter().enumerate() {
            column += usize::from(piece.kind != Kind::Close);
            if let Kind::Open(_) = piece.kind {
                open.push((index, column));
            }
            column += texts[index].chars().count();
            if let Some((index, start)) = open.pop_if(|_| piece.kind == Kind::Close) {
                widths[index] = column - start;
            }
        }
        let (mut lines, mut line) = (Vec::new(), String::new());
        // For each open node, whether it is broken.
        let mut broken = Vec::new();
        for (index, piece) in self.0.iter().enumerate() {
            let indent = 2 * broken.len().min(MAX_INDENT);
            match (&piece.kind, broken.last()) {
                (Kind::Close, _) => _ = broken.pop(),
                (_, Some(true)) => lines.push(std::mem::replace(&mut line, " ".repeat(indent))),
                (_, Some(false)) => line.push(' '),
                (_, None) => {}
            }
            line += &texts[index];
            if let Kind::Open(_) = piece.kind {
                broken.push(broken.last() != Some(&false) && indent + widths[index] > WIDTH);
            }
        }
        lines.extend((!line.is_empty()).then_some(line));
        lines
    }
}

/// The length of the string, comment, word or single character at the start of `text`.
fn lexeme_length(text: &str) -> usize {
    let line_length = || text.find(['\r', '\n']).unwrap_or(text.len());
    let ends_word = |it: char| it.is_whitespace() || "()\";".contains(it);
    match text.chars().next() {
        Some(';') => line_length(),
        Some('"') => {
            let mut is_escaped = true;
            let closing = text.find(|it| {
                let closes = it == '"' && !is_escaped;
                is_escaped = it == '\\' && !is_escaped;
                closes || it == '\n'
            });
            closing.map_or(text.len(), |at| at + usize::from(text[at..].starts_with('"')))
        }
        Some(first) if ends_word(first) => first.len_utf8(),
        _ => text.find(ends_word).unwrap_or(text.len()),
    }
}

impl Piece {
    /// Adds a word that ends at `end` to the head of a node, unless this is none. A rule's name has
    /// several words in some notations.
    fn add_word(&mut self, word: &str, end: usize) -> bool {
        let (Kind::Open(name), None) = (&mut self.kind, &self.variant) else { return false };
        let (word, variant) = word.split_once('#').map_or((word, None), |it| (it.0, Some(it.1)));
        *name = format!("{name} {word}").trim().to_owned();
        (self.variant, self.span.end) = (variant.map(str::to_owned), end);
        true
    }

    /// Whether `found` is the same, but for labels that this one leaves out.
    fn allows(&self, found: &Piece) -> bool {
        self.kind == found.kind
            && (self.field.is_none() || self.field == found.field)
            && (self.variant.is_none() || self.variant == found.variant)
    }
}

impl Display for Piece {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.field.iter().try_for_each(|field| write!(f, "{field}:"))?;
        match &self.kind {
            Kind::Open(name) => write!(f, "({name}")?,
            Kind::Token(text) => write!(f, "{}", Value::from(&**text))?,
            Kind::Close => f.write_str(")")?,
        }
        self.variant.iter().try_for_each(|variant| write!(f, "#{variant}"))
    }
}

/// The tree on one line.
impl Display for Sexpr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, piece)| {
            let blank = if index == 0 || piece.kind == Kind::Close { "" } else { " " };
            write!(f, "{blank}{piece}")
        })
    }
}
