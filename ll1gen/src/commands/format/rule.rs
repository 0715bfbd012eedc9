//! Breaks a rule into lines.
//!
//! A decision looks no further than the next break, and every break that is made here is one that
//! `piece` keeps. So formatting again changes nothing.

use super::WIDTH;
use super::line::{Line, width};
use super::piece::{Gap, Piece, Role};

/// Lines hang under the `=` or the bracket of their choice, but no further right than this.
pub(super) const MAX_INDENT: usize = 60;

/// A choice that is being written.
#[derive(Clone, Copy)]
struct Choice {
    /// The column of its bars.
    indent: usize,
    /// Each alternative begins a line.
    is_spread: bool,
}

/// The name is padded to `name_width`.
pub(super) fn lines(pieces: &[Piece], name_width: usize) -> Vec<Line> {
    let name = &pieces[0].text;
    let mut line = Line::new(0, name);
    line.push(Gap::Tight, &" ".repeat(name_width.saturating_sub(width(name))));
    let (mut lines, mut choices) = (Vec::new(), Vec::<Choice>::new());
    for (index, piece) in pieces.iter().enumerate().skip(1) {
        let rest = &pieces[index..];
        let choice = choices.last().copied().unwrap_or(Choice { indent: 0, is_spread: false });
        let indent = choice.indent + if is_under_opener(rest) { 0 } else { 2 };
        let is_too_long = || {
            let length = rest[1..]
                .iter()
                .take(WIDTH)
                .take_while(|next| !is_break_beside(piece, next))
                .count();
            line.width() > indent && !fits(line.width(), rest, 1 + length)
        };
        if piece.gap >= Gap::Break
            || piece.role == Role::Bar && choice.is_spread
            || piece.may_begin_line && is_too_long()
        {
            lines.push(std::mem::replace(&mut line, Line::new(indent, &piece.text)));
            lines.extend((piece.gap == Gap::BlankLine).then(Line::default));
        } else if piece.role == Role::Comment {
            line.remark(&piece.text);
        } else {
            if piece.role == Role::Label {
                line.begin_label();
            }
            line.push(piece.gap, &piece.text);
        }
        match piece.role {
            Role::Opener => {
                let under = line.width() - 1;
                let indent = if under <= MAX_INDENT { under } else { choice.indent + 2 };
                choices.push(Choice {
                    indent,
                    is_spread: is_spread(&rest[1..], piece.depth + 1, line.width()),
                });
            }
            Role::Closer => _ = choices.pop(),
            _ => {}
        }
    }
    lines.push(line);
    lines
}

/// Bars and closers stand under their opener, and so do the comments above them.
fn is_under_opener(rest: &[Piece]) -> bool {
    const MOST_COMMENTS: usize = 100;
    let next = rest.iter().take(MOST_COMMENTS).find(|piece| piece.role != Role::Comment);
    next.is_some_and(|next| matches!(next.role, Role::Bar | Role::Closer))
}

/// Whether a line can end before `next` without splitting what `first` begins.
fn is_break_beside(first: &Piece, next: &Piece) -> bool {
    let is_in_same_alternative =
        first.role == Role::Bar && next.role != Role::Bar && next.depth == first.depth;
    next.gap >= Gap::Break
        || next.may_begin_line && next.depth <= first.depth && !is_in_same_alternative
}

/// Whether the first `count` pieces fit after `column`. A comment that ends the line does not count.
fn fits(mut column: usize, pieces: &[Piece], count: usize) -> bool {
    let ends_line = pieces.get(count).is_none_or(|next| next.gap >= Gap::Break);
    let comments =
        pieces[..count].iter().rev().take_while(|piece| ends_line && piece.role == Role::Comment);
    pieces[..count - comments.count()].iter().all(|piece| {
        column += usize::from(piece.gap != Gap::Tight) + width(&piece.text);
        column <= WIDTH
    })
}

/// A choice takes one line, or a line for each alternative. Only a list of single words fills its
/// lines. `rest` begins with the choice, whose pieces are at `depth` or deeper.
fn is_spread(rest: &[Piece], depth: usize, column: usize) -> bool {
    let (choice, after) = rest.split_at(rest.iter().take_while(|p| p.depth >= depth).count());
    let mut alternatives = choice.split(|piece| piece.role == Role::Bar);
    if alternatives.all(|pieces| pieces.iter().filter(|p| p.role != Role::Comment).count() <= 1) {
        return false;
    }
    let clinging = after.iter().take_while(|piece| !piece.may_begin_line && piece.gap < Gap::Break);
    choice.iter().any(|piece| piece.gap >= Gap::Break)
        || choice.iter().filter(|piece| piece.role == Role::Label).count() > 1
        || !fits(column, rest, choice.len() + clinging.count())
}
