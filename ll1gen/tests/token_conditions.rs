//! Random tokens with conditions, against a matcher that tries every way through each of them.

use std::collections::BTreeSet;

use ll1gen::Grammar;
use test_support::random::Rng;

const SETS: [&str; 8] = ["a", "a", "b", "-", "ab", "aé", "b-\n", "\r\n"];
const ANCHORS: [&str; 6] = ["^", "$", r"\A", r"\z", r"\b", r"\B"];
const LETTERS: [&str; 11] = ["a", "a", "a", "b", "b", "-", "-", "é", " ", "\n", "\r"];
/// In the order of their priority. The last two are the trivia and any other character.
const NAMES: [&str; 6] = ["T0", "T1", "T2", "T3", "SP", "CC"];

#[derive(Debug)]
enum Part {
    Set(&'static str),
    Anchor(&'static str),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Optional(Box<Part>),
    Loop(Box<Part>),
    /// Each with whether it is negated.
    Ahead(bool, Box<Part>),
    Behind(bool, Box<Part>),
    After(bool, [&'static str; 2]),
}

/// Where a part is drawn.
#[derive(Clone, Copy)]
struct Room {
    depth: usize,
    is_bounded: bool,
    in_pattern: bool,
}

impl Part {
    fn draw(rng: &mut Rng, room: Room) -> Part {
        let Some(depth) = room.depth.checked_sub(1) else { return Part::Set(SETS[rng.below(8)]) };
        let (inner, is_negated) = (Room { depth, ..room }, rng.below(2) == 0);
        let sought = Room { is_bounded: true, ..inner };
        match rng.below(12) {
            0 => Part::Anchor(ANCHORS[rng.below(6)]),
            1 => Part::Choice(vec![Part::draw(rng, inner), Part::draw(rng, inner)]),
            2 => Part::Optional(Part::draw(rng, inner).into()),
            3 | 4 if !room.is_bounded => Part::Loop(Part::draw(rng, inner).into()),
            5 | 6 => Part::Ahead(is_negated, Part::draw(rng, sought).into()),
            7 => Part::Behind(
                is_negated,
                Part::draw(rng, Room { in_pattern: true, ..sought }).into(),
            ),
            8 if !room.in_pattern => {
                Part::After(is_negated, [NAMES[rng.below(4)], NAMES[rng.below(4)]])
            }
            _ => Part::Sequence(vec![Part::draw(rng, inner), Part::draw(rng, inner)]),
        }
    }

    fn as_rule(&self) -> String {
        let join = |parts: &[Part], by| Vec::from_iter(parts.iter().map(Part::as_rule)).join(by);
        match self {
            Part::Sequence(parts) => join(parts, " "),
            Part::Choice(parts) => format!("( {} )", join(parts, " | ")),
            Part::Optional(part) => format!("[ {} ]", part.as_rule()),
            Part::Loop(part) => format!("{{ {} }}", part.as_rule()),
            Part::Ahead(not, part) => {
                format!("{}( {} )", if *not { '!' } else { '&' }, part.as_rule())
            }
            Part::After(not, [a, b]) => {
                format!("{}@after( {a} | {b} )", if *not { "!" } else { "" })
            }
            Part::Set(_) | Part::Anchor(_) | Part::Behind(..) => format!("/{}/", self.as_pattern()),
        }
    }

    fn as_pattern(&self) -> String {
        let join = |parts: &[Part], by| Vec::from_iter(parts.iter().map(Part::as_pattern)).join(by);
        let sign = |is_negated| if is_negated { '!' } else { '=' };
        match self {
            Part::Set(set) => format!("[{}]", set.escape_debug().to_string().replace('-', r"\-")),
            Part::Anchor(anchor) => anchor.to_string(),
            Part::Sequence(parts) => join(parts, ""),
            Part::Choice(parts) => format!("({})", join(parts, "|")),
            Part::Optional(part) => format!("({})?", part.as_pattern()),
            Part::Loop(part) => format!("({})*", part.as_pattern()),
            Part::Ahead(not, part) => format!("(?{}{})", sign(*not), part.as_pattern()),
            Part::Behind(not, part) => format!("(?<{}{})", sign(*not), part.as_pattern()),
            Part::After(..) => unreachable!("none is drawn in a pattern"),
        }
    }

    /// Where a match from `at` can end, if `last` is the token before this one.
    fn ends(&self, text: &[char], at: usize, last: &str) -> BTreeSet<usize> {
        let ends = |part: &Part, at| part.ends(text, at, last);
        let then =
            |starts: &BTreeSet<usize>, part| starts.iter().flat_map(|&at| ends(part, at)).collect();
        let only_if = |holds: bool| BTreeSet::from_iter(holds.then_some(at));
        let (before, after) = (text[..at].last().copied(), text.get(at).copied());
        let is_within_crlf = (before, after) == (Some('\r'), Some('\n'));
        let ends_line = |c| matches!(c, None | Some('\r' | '\n')) && !is_within_crlf;
        let is_word = |c: Option<char>| c.is_some_and(char::is_alphabetic);
        match self {
            Part::Set(set) => {
                after.filter(|&c| set.contains(c)).map(|_| at + 1).into_iter().collect()
            }
            Part::Anchor("^") => only_if(ends_line(before)),
            Part::Anchor("$") => only_if(ends_line(after)),
            Part::Anchor(r"\A") => only_if(before.is_none()),
            Part::Anchor(r"\z") => only_if(after.is_none()),
            Part::Anchor(boundary) => {
                only_if((is_word(before) != is_word(after)) == (*boundary == r"\b"))
            }
            Part::Sequence(parts) => {
                parts.iter().fold([at].into(), |starts, part| then(&starts, part))
            }
            Part::Choice(parts) => parts.iter().flat_map(|part| ends(part, at)).collect(),
            Part::Optional(part) => &ends(part, at) | &[at].into(),
            Part::Loop(part) => {
                let (mut all, mut newest) = (BTreeSet::new(), BTreeSet::from([at]));
                while !newest.is_empty() {
                    all.extend(&newest);
                    newest = &then(&newest, part) - &all;
                }
                all
            }
            Part::Ahead(not, part) => only_if(ends(part, at).is_empty() == *not),
            Part::Behind(not, part) => {
                only_if((0..=at).any(|from| ends(part, from).contains(&at)) != *not)
            }
            Part::After(not, names) => only_if(names.contains(&last) != *not),
        }
    }
}

/// The names and the texts of the longest matches.
fn expected(tokens: &[Part], source: &str) -> Vec<(&'static str, String)> {
    let text: Vec<_> = source.chars().collect();
    let (mut found, mut at, mut last) = (Vec::new(), 0, "");
    while at < text.len() {
        let ends = tokens.iter().map(|token| token.ends(&text, at, last).pop_last());
        let ends = ends.chain([(text[at] == ' ').then_some(at + 1), Some(at + 1)]);
        let matches = NAMES.into_iter().zip(ends.collect::<Vec<_>>()).rev();
        let (name, end) = matches.max_by_key(|it| it.1).unwrap();
        found.push((name, text[at..end.unwrap()].iter().collect()));
        (at, last) = (end.unwrap(), if name == "SP" { last } else { name });
    }
    found
}

#[test]
fn tokens_are_the_longest_matches_whose_conditions_hold() {
    for seed in 0..120 {
        let rng = &mut Rng(seed);
        let mut text = String::from(["", "%contextual\n"][rng.below(2)]);
        text += "%skip SP\ns = { T0 | T1 | T2 | T3 | CC } ;\n";
        let mut tokens = Vec::new();
        for name in &NAMES[..4] {
            let in_pattern = rng.below(3) == 0;
            let parts = [2, 0, 3]
                .map(|depth| Part::draw(rng, Room { depth, is_bounded: false, in_pattern }));
            let token = Part::Sequence(parts.into());
            let body =
                if in_pattern { format!("/{}/", token.as_pattern()) } else { token.as_rule() };
            // No input holds a name. It keeps the grammar valid if the rest can never win.
            text += &format!("{name} = {body} | '{name}' ;\n");
            tokens.push(token);
        }
        text += r"SP = / / ; CC = /[-abé\r\n]/ ;";
        let grammar = Grammar::from_text(&text).unwrap();
        let mut parser = grammar.parser();
        for round in 0..30 {
            let source: String = (0..rng.below(14)).map(|_| *rng.pick(&LETTERS)).collect();
            let marked = format!("{}{source}", if round % 5 == 0 { "\u{feff}" } else { "" });
            let parse = parser.parse(&marked);
            let found = parse.root().tokens().filter(|token| NAMES.contains(&token.name()));
            let found: Vec<_> =
                found.map(|token| (token.name(), token.text().to_owned())).collect();
            assert_eq!(found, expected(&tokens, &source), "{marked:?} with\n{text}");
        }
    }
}
