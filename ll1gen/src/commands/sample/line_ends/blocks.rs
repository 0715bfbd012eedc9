//! Finds a block that has lines of its own, but stands in a pair of `outside`.

use std::collections::{BTreeMap, VecDeque};

use super::directive;
use super::trial::Trials;
use crate::analysis::{Element, Position, RowId};
use crate::commands::sample::draw::{MAX_TOKENS, Route};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Newline, TokenId};
use crate::lexer::sample::Sampler;
use crate::pipeline::Compiled;

type Pair = (TokenId, TokenId);

/// How many needless tokens each attempt at an example may have. The shortest sentence may lose
/// its line end without harm.
const SPARE_TOKENS: [u64; 6] = [0, 2, 3, 4, 6, 8];

/// What stands round a place in the grammar.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Setting {
    /// Lines can end here.
    Open,
    /// A pair of `outside` decides. `block` is the innermost undeclared pair within that.
    Bracketed { bracket: Pair, block: Option<Pair> },
}

/// A line end in a rule that no line break can give, and the pair that `inside` would need.
struct Suspect {
    route: Route,
    bracket: Pair,
    block: Pair,
}

pub(super) fn losses(trials: &mut Trials, mended: &mut Newline) -> Vec<Diagnostic> {
    std::iter::from_fn(|| {
        let suspects = suspects(trials, mended);
        suspects.iter().find_map(|suspect| prove(trials, mended, suspect))
    })
    .collect()
}

/// The warning, if an input shows the loss. The block is then added to `mended`.
fn prove(trials: &mut Trials, mended: &mut Newline, suspect: &Suspect) -> Option<Diagnostic> {
    let Compiled { grammar, sets, lexer, .. } = trials.compiled;
    let &Suspect { ref route, bracket, block } = suspect;
    let mut newline = mended.clone();
    newline.brackets.retain(|pair| pair.0 != block.0);
    newline.blocks.extend(Some(block).filter(|_| !newline.brackets.is_empty()));
    let mut changed = grammar.clone();
    changed.lexing.newline = Some(newline.clone());
    let sampler = Sampler::new(lexer, &changed);
    let mishap = SPARE_TOKENS.into_iter().find_map(|spare| {
        let example = trials.example(&sampler, route, spare)?;
        trials.mishap(&example, &example.text).filter(|_| !trials.keeps_line_end(&example))
    })?;
    *mended = newline;
    let text =
        |pair: Pair| format!("{} {}", grammar.token_text(pair.0), grammar.token_text(pair.1));
    let (message, line) =
        (format!("no line ends here within `{}`", text(bracket)), directive(grammar, mended));
    let warning = Diagnostic::warning(sets.bnf.span(*route.steps.last()?), message)
        .label("`outside` makes this line break trivia")
        .note(mishap);
    Some(warning.help(format!("to let lines end in `{}`, write:\n    {line}", text(block))))
}

/// Searches the rules breadth first, so the plainest nesting comes first.
fn suspects(trials: &Trials, newline: &Newline) -> Vec<Suspect> {
    let Compiled { grammar, sets, .. } = trials.compiled;
    let starts = grammar.starts.iter().map(|&start| (RowId::from(start), Setting::Open));
    let mut pending: VecDeque<_> = starts.collect();
    let mut came_from: BTreeMap<_, _> = pending.iter().map(|&start| (start, None)).collect();
    let mut line_ends = Vec::new();
    while let Some((row, outer)) = pending.pop_front() {
        for at in sets.bnf.positions(row) {
            let cost = sets.shortest.production(sets.bnf.production(at));
            let setting = setting(trials, newline, at, outer);
            match sets.bnf[at] {
                _ if cost.is_none_or(|cost| cost >= MAX_TOKENS) => {}
                Element::Token(token) if token == newline.seen_as => {
                    line_ends.push((at, outer, setting))
                }
                Element::Row(inner) if !came_from.contains_key(&(inner, setting)) => {
                    came_from.insert((inner, setting), Some((at, outer)));
                    pending.push_back((inner, setting));
                }
                _ => {}
            }
        }
    }
    let suspect = |&(at, outer, setting): &(Position, Setting, Setting)| {
        let Setting::Bracketed { bracket, block } = setting else { return None };
        let ends_lines_elsewhere = line_ends.iter().any(|it| it.0 == at && it.2 == Setting::Open);
        let block = match (ends_lines_elsewhere, newline.seen_as == newline.token) {
            (true, _) => block?,
            (false, true) => block.unwrap_or(bracket),
            // The token has a text of its own, which is meant here, as in `for ( ; ; )`.
            (false, false) => return None,
        };
        let up =
            std::iter::successors(Some((at, outer)), |&(at, outer)| came_from[&(at.row, outer)]);
        let mut steps: Vec<_> = up.map(|(at, _)| at).collect();
        steps.reverse();
        Some(Suspect { route: Route { steps, fork: None }, bracket, block })
    };
    line_ends.iter().filter_map(suspect).collect()
}

/// The setting of an element, where that of its row is `outer`. Only pairs that open and close in
/// one production are seen.
fn setting(trials: &Trials, newline: &Newline, at: Position, outer: Setting) -> Setting {
    let bnf = &trials.compiled.sets.bnf;
    let (before, mut setting) = (bnf.before(at), outer);
    for (index, open) in
        before.iter().enumerate().filter_map(|(index, it)| Some((index, it.token()?)))
    {
        let is_open = |pair: &Pair| {
            let close = Element::Token(pair.1);
            pair.0 == open && bnf.after(at).contains(&close) && !before[index..].contains(&close)
        };
        let is_declared = newline.brackets.iter().chain(&newline.blocks).any(|pair| pair.0 == open);
        if let Some(bracket) = newline.brackets.iter().copied().find(is_open) {
            setting = Setting::Bracketed { bracket, block: None };
        } else if newline.blocks.iter().any(is_open) {
            setting = Setting::Open;
        } else if let Setting::Bracketed { block, .. } = &mut setting
            && !is_declared
        {
            *block = pair_of(trials, open).filter(is_open).or(*block);
        }
    }
    setting
}

/// A token and its closer, which must follow it wherever it stands. That is the matching bracket,
/// or else a word that ends the production, such as `end`.
fn pair_of(trials: &Trials, open: TokenId) -> Option<Pair> {
    let Compiled { grammar, sets, .. } = trials.compiled;
    let is_plain = |token: TokenId| grammar[token].is_literal() && token != trials.newline.seen_as;
    let places = trials.joints.places(open);
    let after = sets.bnf.after(*places.first().filter(|_| is_plain(open))?);
    let bracket = "([{".chars().zip(")]}".chars()).find(|it| grammar[open].name.ends_with(it.0));
    let close = match bracket {
        Some((_, close)) => {
            after.iter().filter_map(|it| it.token()).find(|&it| grammar[it].name.starts_with(close))
        }
        None => {
            after.last()?.token().filter(|&it| grammar[it].name.starts_with(char::is_alphabetic))
        }
    };
    let close = close.filter(|&close| close != open && is_plain(close))?;
    let is_closed = |&at: &Position| sets.bnf.after(at).contains(&Element::Token(close));
    places.iter().all(is_closed).then_some((open, close))
}
