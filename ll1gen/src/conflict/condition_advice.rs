//! The conditions that might settle a conflict, and where each would stand.

use super::case::{Case, Places};
use super::tree::Tree;
use super::wording::{any_token, block};
use crate::analysis::{Position, RowId, Sets};
use crate::diagnostic::{Edit, Fix};
use crate::grammar::{
    Alternative, Condition, Grammar, Item, ItemKind, Repetition, Sought, TokenId, TokenSet,
};
use crate::source::Span;

/// A condition, to be put before an item.
pub(super) struct Insertion {
    /// It may be just past the last item of its alternative.
    at: Position,
    condition: Condition,
    /// Those on which it is to settle a choice.
    pub tokens: Vec<TokenId>,
    /// One piece of advice is enough on each subject.
    pub subject: Subject,
    pub is_about_gaps: bool,
    purpose: String,
    refusal: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Gap,
    NextToken,
}

pub(super) struct Proposer<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub places: &'a Places<'a>,
    pub case: &'a Case,
}

impl Proposer<'_> {
    /// The likeliest first. None has been tried.
    pub fn insertions(&self) -> Vec<Insertion> {
        let mut all = self.of_gaps();
        all.extend(self.after_line_break());
        all.extend(self.before_wider_alternative());
        all
    }

    /// Only the kinds of gap that the grammar asks about already.
    fn of_gaps(&self) -> Vec<Insertion> {
        let facts = self.sets.refined.as_ref().map_or(&[][..], |it| &it.situations.facts);
        let kinds = [
            (Condition::NewLine.negated(), "on the same line", "at the beginning of a line"),
            (Condition::Adjacent, "with no blank before it", "after a blank or other trivia"),
            (Condition::Adjacent.negated(), "after a blank", "right after another token"),
        ];
        let mut all = Vec::new();
        for (condition, place, refused) in kinds {
            let is_used = facts.contains(condition.facts()[0]);
            let takers = self.case.conflict.places.iter().filter_map(|&it| self.narrowest(it));
            all.extend(takers.filter(|&at| is_used && !self.has_condition(at)).map(|at| {
                Insertion {
                    at,
                    condition: condition.clone(),
                    tokens: self.case.tokens.clone(),
                    subject: Subject::Gap,
                    is_about_gaps: true,
                    purpose: format!("to take {} only {place}", self.tokens_text()),
                    refusal: format!("that refuses it there {refused}"),
                }
            }));
        }
        all
    }

    /// Keeps the `@new_line` that lets a phrase end from holding before these tokens.
    fn after_line_break(&self) -> Option<Insertion> {
        let (bnf, approach) = (&self.sets.bnf, self.case.approach.as_ref()?);
        let conditions = approach.trees[1].conditions(bnf).into_iter();
        let (row, ..) = { conditions }.find(|&(_, at, condition)| {
            at == approach.at && asks_for_line_break(condition) && self.case.is_take_or_end()
        })?;
        let (place, tokens) = (bnf[row].parent?, self.tokens_text());
        Some(Insertion {
            at: Position { index: place.index + 1, ..place },
            condition: self.not_next(&self.case.tokens),
            tokens: self.case.tokens.clone(),
            subject: Subject::NextToken,
            is_about_gaps: true,
            purpose: format!("to let a line that begins with {tokens} go on with the line before"),
            refusal: "that refuses every such line that cannot".to_owned(),
        })
    }

    /// For a block beside an expression that can be an object: one alternative begins only with the
    /// contested literal, and the other with much else.
    fn before_wider_alternative(&self) -> Option<Insertion> {
        let (bnf, (mut takers, token)) = (&self.sets.bnf, self.parting()?);
        let first = |at: Position| self.sets.first_of_elements(&bnf.production(at).elements);
        takers.sort_by_key(|&at| first(at).0.len());
        let [narrow, wide] = takers;
        let applies = self.grammar[token].is_literal()
            && (narrow.row, narrow.index, wide.index) == (wide.row, 0, 0)
            && first(narrow) == (TokenSet::of(token), false)
            && matches!(first(wide), (tokens, false) if tokens.len() > 1)
            && !self.sets.leading(wide).any(|at| self.sets.is_left_recursive(at));
        let tokens = any_token(self.grammar, &[token]);
        applies.then(|| Insertion {
            at: wide,
            condition: self.not_next(&[token]),
            tokens: vec![token],
            subject: Subject::NextToken,
            is_about_gaps: false,
            purpose: format!("to leave {tokens} to the alternative that always begins with it"),
            refusal: format!("that refuses the other wherever it begins with {tokens}"),
        })
    }

    /// The item at or below a place before which a condition bears on the fewest other tokens.
    fn narrowest(&self, place: Span) -> Option<Position> {
        let (bnf, tokens) = (&self.sets.bnf, self.tokens());
        let first = |at: Position| self.sets.first_of_elements(&[bnf[at]]).0;
        let mut at = self.places.taker(place, self.case.conflict.token?)?;
        while let Some(row) = bnf[at].row() {
            let corners = self.sets.corners(row).filter(|&it| first(it).intersects(&tokens));
            let is_own = bnf[row].parent.is_some() || bnf[row].uses.len() == 1;
            let is_wider = bnf[row].repetition != Repetition::Once || !first(at).is_subset(&tokens);
            match Vec::from_iter(corners)[..] {
                [only] if is_own && is_wider && !bnf.is_repeat(only) => at = only,
                _ => break,
            }
        }
        // Before an option it would bear on what follows, too.
        Some(at).filter(|&at| !bnf.is_repeat(at) && !self.sets.all_nullable(&[bnf[at]]))
    }

    /// The first choice at which the two readings differ, and its token.
    fn parting(&self) -> Option<([Position; 2], TokenId)> {
        let Some([one, other]) = &self.case.trees else {
            // Without an ambiguity, only a grammar that has conditions may want to lose sentences.
            let (&[token], Some(_)) = (&self.case.tokens[..], &self.sets.refined) else {
                return None;
            };
            let [one, other] = self.case.conflict.places.map(|it| self.places.taker(it, token));
            return Some(([one?, other?], token));
        };
        let pair = one.nodes().zip(other.nodes()).find(|(a, b)| a.production != b.production)?;
        let (row, token) = (pair.0.element.row()?, *one.sentence().get(pair.0.tokens.start)?);
        let start = |node: &Tree| Position { row, production: node.production, index: 0 };
        Some(([start(pair.0), start(pair.1)], token))
    }

    fn has_condition(&self, at: Position) -> bool {
        let before = self.sets.bnf.before(at).last().and_then(|it| it.row());
        before.is_some_and(|row| self.sets.bnf[row].condition().is_some())
    }

    fn tokens(&self) -> TokenSet {
        self.case.tokens.iter().copied().collect()
    }

    fn tokens_text(&self) -> String {
        any_token(self.grammar, &self.case.tokens)
    }

    fn not_next(&self, tokens: &[TokenId]) -> Condition {
        let alone = |&token| vec![Sought::from(self.grammar.accepted_as(token))];
        Condition::matching(0, tokens.iter().map(alone).collect()).negated()
    }
}

fn asks_for_line_break(condition: &Condition) -> bool {
    match condition {
        Condition::All(parts) | Condition::Any(parts) => parts.iter().any(asks_for_line_break),
        fact => *fact == Condition::NewLine,
    }
}

impl Insertion {
    pub fn applied(&self, mut grammar: Grammar, sets: &Sets) -> Grammar {
        let mut alternatives = &mut grammar.rules[sets.bnf[self.at.row].rule.index()].alternatives;
        for step in sets.bnf.path(self.at.row) {
            match &mut alternatives[step.production].items[step.index].kind {
                ItemKind::Group(_, inner) => alternatives = inner,
                _ => unreachable!("a row with items is a rule or a group"),
            }
        }
        self.insert(&mut alternatives[self.at.production]);
        grammar
    }

    pub fn advice(&self, grammar: &Grammar, sets: &Sets) -> String {
        let mut alternative = self.alternative(grammar, sets).clone();
        self.insert(&mut alternative);
        let heading =
            format!("{}, write in `{}`", self.purpose, rule_name(grammar, sets, self.at.row));
        format!("{}\n{}", block(&heading, &[grammar.alternative_text(&alternative)]), self.refusal)
    }

    pub fn fix(&self, grammar: &Grammar, sets: &Sets) -> Fix {
        let (text, row) = (grammar.condition_text(&self.condition), &sets.bnf[self.at.row]);
        let alternative = self.alternative(grammar, sets);
        let (start, end) = (edge(alternative.span, false), edge(alternative.span, true));
        let edits = match self.at.index.checked_sub(1).map(|it| &alternative.items[it]) {
            Some(before) => vec![Edit::Replace(edge(before.span, true), format!(" {text}"))],
            // `x?` has no brackets to hold the condition.
            None if row.parent.is_some() && row.span.start == start.start => {
                let end = alternative.items.last().map_or(end, |last| edge(last.span, true));
                vec![
                    Edit::Replace(start, format!("( {text} ")),
                    Edit::Replace(end, " )".to_owned()),
                ]
            }
            None => match &alternative.guard {
                Some(guard) if guard.span.start >= start.start => {
                    vec![Edit::Replace(edge(guard.span, true), format!(" {text}"))]
                }
                _ => vec![Edit::Replace(start, format!("{text} "))],
            },
        };
        Fix { title: format!("Add `{text}` in `{}`", rule_name(grammar, sets, self.at.row)), edits }
    }

    fn alternative<'g>(&self, grammar: &'g Grammar, sets: &Sets) -> &'g Alternative {
        &sets.bnf.alternatives(grammar, self.at.row)[self.at.production]
    }

    fn insert(&self, alternative: &mut Alternative) {
        let next = alternative.items.get(self.at.index);
        let span = next.map_or(edge(alternative.span, true), |next| edge(next.span, false));
        let kind = ItemKind::Condition(self.condition.clone());
        alternative.items.insert(self.at.index, Item { kind, field: None, span });
    }
}

fn rule_name<'g>(grammar: &'g Grammar, sets: &Sets, row: RowId) -> &'g str {
    &grammar[sets.bnf[row].rule].name
}

/// The empty span at one end of another.
fn edge(span: Span, is_end: bool) -> Span {
    let offset = if is_end { span.end } else { span.start };
    Span { start: offset, end: offset, ..span }
}
