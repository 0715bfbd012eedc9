//! The LL(1) table, and the cells in it that hold more than one alternative.

use std::collections::{BTreeMap, HashSet};

use super::{Conflict, ConflictKind};
use super::{Element, Fact, Position, RowId, Sets, Terminals};
use crate::grammar::{Grammar, Guard, RuleId, Symbol, TokenId, TokenSet};

/// What is needed to predict a production among the others of its row.
struct Prediction {
    first: TokenSet,
    nullable: bool,
    guarded: bool,
    /// No declaration can make such a production work as it is written.
    left_recursive: bool,
    /// It is only a condition. Two of those leave the same tree, and so are no rivals.
    is_condition: bool,
    /// In a grammar with conditions, the terminals that predict it.
    terminals: Option<Terminals>,
}

impl Sets {
    /// A row of the table: for each token, the productions that it predicts, in order.
    /// Guards and `%greedy` are not applied, and a condition only where it rules a token out.
    pub fn cells(&self, row: RowId) -> BTreeMap<TokenId, Vec<usize>> {
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        for (production, body) in self.bnf[row].productions.iter().enumerate() {
            let (mut tokens, nullable) = self.first_of_elements(&body.elements);
            if nullable {
                tokens.add(self.follow(row));
            }
            if let Some(refined) = self.refined.as_ref().filter(|_| self.reachable(row)) {
                tokens = tokens.intersection(&refined.predicting(self, row, production).tokens());
            }
            for token in tokens.iter() {
                cells.entry(token).or_default().push(production);
            }
        }
        cells
    }

    /// The pairs of productions in a cell that no guard, condition or `%greedy` tells apart. To keep
    /// their number linear, each production is paired with only one earlier production.
    pub fn rivals(&self, grammar: &Grammar, row: RowId) -> Vec<(TokenId, [usize; 2])> {
        let count = self.bnf[row].productions.len();
        if count < 2 {
            return Vec::new();
        }
        let predictions: Vec<_> =
            (0..count).map(|production| self.prediction(grammar, row, production)).collect();
        let mut rivals = Vec::new();
        for (token, cell) in self.cells(row).into_iter().filter(|(_, cell)| cell.len() > 1) {
            let greedy = is_greedy(grammar, self.bnf[row].rule, token);
            for (place, &later) in cell.iter().enumerate() {
                let clashes = |&&earlier: &&usize| {
                    !is_settled([&predictions[earlier], &predictions[later]], token, greedy)
                };
                rivals.extend(cell[..place].iter().find(clashes).map(|&one| (token, [one, later])));
            }
        }
        rivals
    }

    /// Whether the guards of a row let it take a production, when these tokens are the next.
    pub fn guards_allow(&self, row: RowId, production: usize, upcoming: &[TokenId]) -> bool {
        let fits = |(set, &found): (&TokenSet, &TokenId)| {
            set.iter().any(|token| self.begins_with(Element::Token(token), found))
        };
        let matches = |sets: &Vec<TokenSet>| {
            sets.iter().zip(upcoming.iter().chain(std::iter::repeat(&TokenId::END))).all(fits)
        };
        let holds = |guard: &Guard| guard.sequences.iter().any(matches);
        let productions = &self.bnf[row].productions;
        match productions.iter().position(|body| body.guard.as_ref().is_some_and(holds)) {
            Some(taken) => taken == production,
            None => productions[production].guard.is_none(),
        }
    }

    fn prediction(&self, grammar: &Grammar, row: RowId, production: usize) -> Prediction {
        let body = &self.bnf[row].productions[production];
        let (first, nullable) = self.first_of_elements(&body.elements);
        let mut corners = self.leading(Position { row, production, index: 0 });
        let left_recursive = corners.any(|corner| self.is_left_recursive(corner));
        let alternative = self.bnf.alternatives(grammar, row).get(production);
        let terminals = self.refined.as_ref().map(|it| it.predicting(self, row, production));
        let is_condition =
            terminals.is_some() && alternative.and_then(|it| it.as_condition()).is_some();
        let guarded = body.guard.is_some();
        Prediction { first, nullable, guarded, left_recursive, is_condition, terminals }
    }

    /// The shortest sequence of symbols that a rule can have read when it comes to this row in it.
    fn prefix(&self, row: RowId) -> Vec<Symbol> {
        let before = |position| self.shortest.symbols(&self.bnf, self.bnf.before(position));
        self.bnf.path(row).into_iter().flat_map(before).collect()
    }

    fn conflict(
        &self,
        grammar: &Grammar,
        row: RowId,
        token: TokenId,
        pair: [usize; 2],
    ) -> Conflict {
        let rule = self.bnf[row].rule;
        let bodies = pair.map(|production| &self.bnf[row].productions[production]);
        let takes = bodies.map(|body| self.first_of_elements(&body.elements).0.contains(token));
        let mut conflict = Conflict {
            rule,
            prefix: self.prefix(row),
            token: takes.contains(&true).then_some(token),
            places: bodies.map(|body| body.span),
            kind: ConflictKind::Alternatives,
        };
        if takes[0] != takes[1] {
            let taker = bodies[usize::from(takes[1])];
            let ender = bodies[usize::from(takes[0])];
            let steps = self.why_follow(grammar, row, token).unwrap_or_default();
            let follower = steps.iter().find(|step| matches!(step.fact, Fact::Follows(..)));
            conflict.places = [taker.span, follower.map_or(ender.span, |step| step.span)];
            conflict.kind = ConflictKind::TakeOrEnd(rule);
        }
        conflict
    }
}

fn is_settled(predictions: [&Prediction; 2], token: TokenId, greedy: bool) -> bool {
    let [one, other] = predictions;
    let take_or_end = one.first.contains(token) != other.first.contains(token);
    let both = one.terminals.as_ref().zip(other.terminals.as_ref()).map(|(a, b)| a.intersection(b));
    let is_excluded = both.is_some_and(|both| !both.tokens().contains(token))
        || one.is_condition && other.is_condition;
    let declared = is_excluded
        || one.guarded
        || other.guarded
        || greedy && take_or_end && !(one.nullable && other.nullable);
    declared && !one.left_recursive && !other.left_recursive
}

/// Whether `%greedy` applies to a token in a rule.
pub(crate) fn is_greedy(grammar: &Grammar, rule: RuleId, token: TokenId) -> bool {
    grammar.greedy.iter().any(|greedy| {
        let names_it =
            greedy.token == token || grammar[greedy.token].contextual_words.contains(&token);
        names_it && greedy.rule.is_none_or(|only| only == rule)
    })
}

/// Whether there are no [`conflicts`]. It is much quicker than explaining them.
pub(crate) fn is_ll1(grammar: &Grammar, sets: &Sets) -> bool {
    sets.bnf.row_ids().all(|row| !sets.reachable(row) || sets.rivals(grammar, row).is_empty())
}

/// Why the grammar is not LL(1) as written, in the order of its rules; empty if it is.
///
/// Guards, conditions and `%greedy` settle their choices, since they need no rewriting. Precedence does not.
pub(crate) fn conflicts(grammar: &Grammar, sets: &Sets) -> Vec<Conflict> {
    let mut seen = HashSet::new();
    let mut conflicts = Vec::new();
    for row in sets.bnf.row_ids().filter(|&row| sets.reachable(row)) {
        for (token, pair) in sets.rivals(grammar, row) {
            let conflict = sets.conflict(grammar, row, token, pair);
            // Two empty alternatives meet on every token that follows, and `a+` has two rows.
            if seen.insert((conflict.rule, sets.bnf[row].parent, pair, conflict.token)) {
                conflicts.push(conflict);
            }
        }
    }
    conflicts.sort_by_key(|conflict| conflict.rule);
    conflicts
}
