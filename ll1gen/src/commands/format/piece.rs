//! A rule or a directive as a flat list of tokens and comments, with what stands between them.

use super::uses::Uses;
use crate::notation::own_parser::{Event, Node, Rule, SyntaxToken, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    Tight,
    Space,
    Break,
    BlankLine,
}

impl Gap {
    /// The gap that the author's white space asks for.
    pub fn of(blanks: &str) -> Gap {
        match blanks.matches('\n').count() {
            0 => Gap::Space,
            1 => Gap::Break,
            _ => Gap::BlankLine,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The `=` of a rule, or the bracket that opens a group: a choice comes next.
    Opener,
    /// The `;` of a rule, or the bracket that closes a group.
    Closer,
    Bar,
    /// The `#` of an alternative's label.
    Label,
    Comment,
    Other,
}

#[derive(Debug)]
pub(super) struct Piece {
    pub text: String,
    pub role: Role,
    /// What stands before it, unless the line is too long.
    pub gap: Gap,
    /// It begins an item, or is a bar, and so may be moved to a new line.
    pub may_begin_line: bool,
    /// How many choices it stands in. An opener and its closer stand outside theirs.
    pub depth: usize,
}

pub(super) fn is_blank(token: SyntaxToken) -> bool {
    matches!(token.kind(), Token::Space | Token::Gap)
}

/// The author's line breaks are kept before items and bars, and round comments.
pub(super) fn pieces(node: Node, uses: &Uses) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut parents, mut written, mut depth) = (Vec::new(), Gap::Space, 0);
    let (mut previous, mut begins_item) = (None, false);
    for event in node.walk() {
        let token = match event {
            Event::Token(token) if is_blank(token) => {
                written = written.max(Gap::of(token.text()));
                continue;
            }
            Event::Token(token) => token,
            Event::Enter(node) => {
                begins_item |= node.rule() == Rule::Item;
                parents.push(node.rule());
                continue;
            }
            Event::Leave(_) => {
                parents.pop();
                continue;
            }
            Event::Missing(_) => continue,
        };
        let parent = *parents.last().expect("a token is inside the node that is walked");
        let role = role(token, parent);
        if let ([head], Rule::Parameters, false) = (&mut pieces[..], parent, token.is_trivia()) {
            head.text += if token.kind() == Token::Comma { ", " } else { token.text() };
            written = Gap::Space;
            continue;
        }
        let starts_item = role != Role::Comment && std::mem::take(&mut begins_item);
        let last = pieces.last().map(|last| last.role);
        let is_in_use = uses.is_tight_before(token);
        let may_begin_line = role == Role::Bar
            || starts_item && !is_in_use && !matches!(last, Some(Role::Opener | Role::Bar));
        let gap = if role == Role::Comment || last == Some(Role::Comment) || may_begin_line {
            written
        } else if is_in_use
            || previous.is_some_and(|previous| clings(previous, (token.kind(), parent)))
        {
            Gap::Tight
        } else {
            Gap::Space
        };
        // A bar at the end of a line moves to the start of the next.
        if let Some(bar) = pieces.last_mut().filter(|last| starts_item && last.role == Role::Bar) {
            bar.gap = bar.gap.max(written);
        }
        depth -= usize::from(role == Role::Closer);
        let text = if role == Role::Comment { token.text().trim_end() } else { token.text() };
        pieces.push(Piece { text: text.to_owned(), role, gap, may_begin_line, depth });
        depth += usize::from(role == Role::Opener);
        (previous, written) = (Some((token.kind(), parent)), Gap::Space);
    }
    pieces
}

fn role(token: SyntaxToken, parent: Rule) -> Role {
    match (token.kind(), parent) {
        _ if token.is_trivia() => Role::Comment,
        (Token::Eq, Rule::Defines) => Role::Opener,
        (
            Token::LParen | Token::LBracket | Token::LBrace,
            Rule::Group | Rule::Guard | Rule::Condition,
        ) => Role::Opener,
        (Token::Semi, Rule::Rule) => Role::Closer,
        (
            Token::RParen | Token::RBracket | Token::RBrace,
            Rule::Group | Rule::Guard | Rule::Condition,
        ) => Role::Closer,
        (Token::Pipe, _) => Role::Bar,
        (Token::Hash, _) => Role::Label,
        _ => Role::Other,
    }
}

/// Whether no blank stands between two tokens, each given with the rule that takes it.
fn clings((left, left_rule): (Token, Rule), (right, right_rule): (Token, Rule)) -> bool {
    match (left, right) {
        (_, Token::Comma) => true,
        (Token::Count, _) => false,
        (Token::Hash | Token::Bang | Token::Amp | Token::AtAfter | Token::DotDot, _)
        | (_, Token::DotDot) => true,
        (Token::Colon, _) => left_rule == Rule::Field,
        (_, Token::Colon) => right_rule == Rule::Field,
        (_, Token::Question | Token::Star | Token::Plus) => true,
        _ => false,
    }
}
