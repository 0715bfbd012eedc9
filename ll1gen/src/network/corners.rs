//! The left corners of each rule: the calls that it can make before it has taken a token.

use crate::analysis::Sets;
use crate::grammar::{Alternative, Grammar, ItemKind, RuleId};
use crate::source::Span;

pub(crate) struct Corner {
    pub rule: RuleId,
    pub span: Span,
    /// What stands before it and takes no token.
    pub behind: Option<Obstacle>,
}

#[derive(Clone, Copy)]
pub(crate) enum Obstacle {
    Rule(RuleId, Span),
    Guard(Span),
    Condition(Span),
    Mistake(Span),
}

/// For each rule.
pub(crate) fn all(grammar: &Grammar, sets: &Sets) -> Vec<Vec<Corner>> {
    let mut all: Vec<_> = grammar.rules.iter().map(|_| Vec::new()).collect();
    for (rule, corners) in grammar.rules.iter().zip(&mut all) {
        collect(sets, &rule.alternatives, None, corners);
    }
    all
}

/// The corners as a graph of rules.
pub(crate) fn edges(corners: &[Vec<Corner>]) -> Vec<Vec<usize>> {
    corners.iter().map(|own| own.iter().map(|corner| corner.rule.index()).collect()).collect()
}

/// Returns whether the alternatives can be empty, and if so what the next item would be behind.
fn collect(
    sets: &Sets,
    alternatives: &[Alternative],
    behind: Option<Obstacle>,
    corners: &mut Vec<Corner>,
) -> Option<Option<Obstacle>> {
    let mut after = None;
    for alternative in alternatives {
        let guard = alternative.guard.as_ref().map(|guard| Obstacle::Guard(guard.span));
        let end =
            alternative.items.iter().try_fold(behind.or(guard), |behind, item| match &item.kind {
                ItemKind::Token(_) => None,
                ItemKind::Condition(_) => Some(behind.or(Some(Obstacle::Condition(item.span)))),
                ItemKind::Rule(rule) => {
                    corners.push(Corner { rule: *rule, span: item.span, behind });
                    sets.nullable(*rule)
                        .then_some(behind.or(Some(Obstacle::Rule(*rule, item.span))))
                }
                ItemKind::Group(repetition, inner) => {
                    let mistake = inner.iter().find(|alternative| alternative.mistake.is_some());
                    let start = corners.len();
                    let end = collect(sets, inner, behind, corners);
                    for corner in &mut corners[start..] {
                        let within = |a: &&Alternative| a.holds(corner.span);
                        corner.behind = corner
                            .behind
                            .or(mistake.filter(within).map(|a| Obstacle::Mistake(a.span)));
                    }
                    end.or(repetition.may_skip().then_some(behind))
                }
            });
        after = match (after, end) {
            (Some(Some(obstacle)), _) => Some(Some(obstacle)),
            _ => end.or(after),
        };
    }
    after
}
