//! The railroad diagram of a rule, as SVG.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional,
    Repeat, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::html::{rule_anchor, token_anchor};
use crate::grammar::{Alternative, Grammar, Item, ItemKind, Repetition, RuleId, TokenId};

/// A sequence wider than this many pixels goes on in a new line.
const WIDTH: i64 = 780;
/// What the rails around a choice or a loop take from the width.
const RAILS: i64 = 50;
/// A choice of more single symbols than this is set in columns.
const COLUMN_HEIGHT: usize = 9;

pub(super) const STYLE: &str = include_str!("diagram.css");

type Track = Box<dyn Node>;

/// A diagram for the report, where each name is a link. It may shrink a little on a narrow page.
pub(super) fn linked(grammar: &Grammar, rule: RuleId) -> String {
    let mut diagram = Tracks { grammar, links: true }.diagram(rule);
    let width = diagram.width();
    let style = format!("max-width:{width}px;min-width:{}px", width * 2 / 3);
    diagram.attr("style".to_owned()).or_insert(style);
    diagram.to_string()
}

/// An SVG file. It brings its own background, so that it can stand on any page.
pub(crate) fn standalone(grammar: &Grammar, rule: RuleId) -> String {
    let mut diagram = Tracks { grammar, links: false }.diagram(rule);
    let (width, height) = (diagram.width(), diagram.height());
    diagram.attr("width".to_owned()).or_insert(width.to_string());
    diagram.attr("height".to_owned()).or_insert(height.to_string());
    diagram.add_css(STYLE);
    diagram.to_string()
}

struct Tracks<'g> {
    grammar: &'g Grammar,
    links: bool,
}

impl Tracks<'_> {
    fn diagram(&self, rule: RuleId) -> Diagram<Sequence<Track>> {
        let body = self.choice(&self.grammar[rule].alternatives, WIDTH);
        let tracks: Vec<Track> = vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)];
        let mut diagram = Diagram::new(Sequence::new(tracks));
        diagram.attr("aria-label".to_owned()).or_insert(self.grammar.rule_text(rule));
        diagram
    }

    fn choice(&self, alternatives: &[Alternative], width: i64) -> Track {
        if let [only] = alternatives {
            return self.alternative(only, width);
        }
        let tracks: Vec<_> =
            alternatives.iter().map(|a| self.alternative(a, width - RAILS)).collect();
        let widest = tracks.iter().map(Node::width).max().unwrap_or_default();
        let fitting = (width / (widest + RAILS)).max(0) as usize;
        let columns = tracks.len().div_ceil(COLUMN_HEIGHT).min(fitting);
        if columns < 2 || !alternatives.iter().all(is_one_symbol) {
            return Box::new(Choice::new(tracks));
        }
        let height = tracks.len().div_ceil(columns);
        let mut tracks = tracks.into_iter().peekable();
        let column = || tracks.peek().is_some().then(|| tracks.by_ref().take(height).collect());
        Box::new(MultiChoice::new(std::iter::from_fn(column).collect()))
    }

    fn alternative(&self, alternative: &Alternative, width: i64) -> Track {
        let guard = alternative.guard.iter().map(|guard| self.grammar.guard_text(guard));
        let mut tracks: Vec<_> = guard.map(|text| Box::new(Comment::new(text)) as Track).collect();
        tracks.extend(self.sequence(&alternative.items, width));
        let track = wrapped(tracks, width);
        match &alternative.mistake {
            Some(_) => Box::new(LabeledBox::new(track, Comment::new("error".to_owned()))),
            None => track,
        }
    }

    fn sequence(&self, mut items: &[Item], width: i64) -> Vec<Track> {
        let mut tracks: Vec<Track> = Vec::new();
        while let [before @ .., last] = items {
            let Some((separator, repeated)) = self.as_list(before, last) else {
                tracks.push(self.item(last, width));
                items = before;
                continue;
            };
            let forward = wrapped(self.sequence(repeated, width - RAILS), width - RAILS);
            let back = wrapped(self.sequence(separator, width), width);
            tracks.push(Box::new(Repeat::new(forward, back)));
            items = &before[..before.len() - repeated.len()];
        }
        tracks.reverse();
        tracks
    }

    /// The `s` and the `x` of `x { s x }` or `x { x }`, which are drawn as one loop. `s` lies on
    /// the way back, from right to left, so it must not be a sequence.
    fn as_list<'i>(&self, before: &[Item], last: &'i Item) -> Option<(&'i [Item], &'i [Item])> {
        let ItemKind::Group(Repetition::ZeroOrMore, alternatives) = &last.kind else { return None };
        let [Alternative { guard: None, mistake: None, items, .. }] = &alternatives[..] else {
            return None;
        };
        let is_reversible = |item: &Item| match &item.kind {
            ItemKind::Group(_, alternatives) => alternatives.iter().all(is_one_symbol),
            _ => true,
        };
        let text = |item: &Item| self.grammar.item_text(item);
        let mut splits = (0..items.len().min(2)).map(|at| items.split_at(at));
        splits.find(|(separator, repeated)| {
            let earlier = before.iter().rev().take(repeated.len()).map(text);
            separator.iter().all(is_reversible) && earlier.eq(repeated.iter().rev().map(text))
        })
    }

    fn item(&self, item: &Item, width: i64) -> Track {
        match &item.kind {
            ItemKind::Token(token) => self.token(*token),
            ItemKind::Condition(it) => Box::new(Comment::new(self.grammar.condition_text(it))),
            ItemKind::Rule(rule) => {
                let name = self.grammar[*rule].name.clone();
                self.link(NonTerminal::new(name), rule_anchor(self.grammar, *rule))
            }
            ItemKind::Group(repetition, alternatives) => {
                let rails = i64::from(repetition.may_repeat()) + i64::from(repetition.may_skip());
                let mut track = self.choice(alternatives, width - rails * RAILS);
                if repetition.may_repeat() {
                    track = Box::new(Repeat::new(track, Empty));
                }
                if repetition.may_skip() { Box::new(Optional::new(track)) } else { track }
            }
        }
    }

    /// A literal goes without its quotes, unless that would make it hard to see.
    fn token(&self, id: TokenId) -> Track {
        let token = &self.grammar[id];
        let quoted = self.grammar.token_text(id);
        if !token.is_literal() {
            let mut terminal = Terminal::new(quoted);
            terminal.attr("data-named".to_owned()).or_default();
            return self.link(terminal, token_anchor(self.grammar, id));
        }
        let is_plain = token.name.trim() == token.name && !token.name.contains(char::is_control);
        Box::new(Terminal::new(if is_plain { token.name.clone() } else { quoted }))
    }

    fn link(&self, node: impl Node + 'static, anchor: String) -> Track {
        if self.links { Box::new(Link::new(node, format!("#{anchor}"))) } else { Box::new(node) }
    }
}

fn is_one_symbol(alternative: &Alternative) -> bool {
    alternative.guard.is_none()
        && matches!(
            alternative.items[..],
            [Item { kind: ItemKind::Token(_) | ItemKind::Rule(_), .. }]
        )
}

/// A sequence, broken into lines of at most `width` where that is possible.
fn wrapped(tracks: Vec<Track>, width: i64) -> Track {
    const GAP: i64 = 10;
    /// So little is not worth a line of its own.
    const ORPHAN: i64 = 90;
    let mut remaining: i64 = tracks.iter().map(|track| track.width() + GAP).sum();
    let mut lines: Vec<Sequence<Track>> = Vec::new();
    let mut used = 0;
    for track in tracks {
        let needed = track.width() + GAP;
        let limit = if remaining <= ORPHAN { width + ORPHAN } else { width };
        remaining -= needed;
        match lines.last_mut() {
            Some(line) if used + needed <= limit => {
                line.push(track);
                used += needed;
            }
            _ => {
                lines.push(Sequence::new(vec![track]));
                used = needed;
            }
        }
    }
    match lines.len() {
        0 => Box::new(Empty),
        1 => Box::new(lines.remove(0)),
        _ => Box::new(Stack::new(lines)),
    }
}
