//! The operators of a rule, and the precedence that they still need.

use super::{Conflict, ConflictKind};
use crate::analysis::{Element, Link, Position, RowId, Sets, is_greedy};
use crate::grammar::{Fixity, Grammar, Precedence, RuleId, TokenId, TokenSet};
use crate::source::Span;

/// How an operator stands to its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Infix,
    Prefix,
    Postfix,
}

impl Role {
    /// From whether an alternative begins, and whether it ends, with an operand.
    pub fn of(begins: bool, ends: bool) -> Option<Role> {
        match (begins, ends) {
            (true, true) => Some(Role::Infix),
            (true, false) => Some(Role::Postfix),
            (false, true) => Some(Role::Prefix),
            (false, false) => None,
        }
    }

    /// After a left operand, any fixity but `%prefix` will do.
    pub fn is_declared(self, grammar: &Grammar, token: TokenId) -> bool {
        let fits = |level: &&Precedence| (level.fixity == Fixity::Prefix) == (self == Role::Prefix);
        let mut declared = grammar.precedence.iter().filter(fits).flat_map(|level| &level.tokens);
        declared.any(|&(declared, _)| declared == token)
    }

    fn fixity(self) -> Fixity {
        match self {
            Role::Infix => Fixity::Left,
            Role::Prefix => Fixity::Prefix,
            Role::Postfix => Fixity::Postfix,
        }
    }

    pub fn directive(self) -> &'static str {
        match self {
            Role::Infix => "%left",
            Role::Prefix => "%prefix",
            Role::Postfix => "%postfix",
        }
    }
}

/// An alternative with an operand at one end or both.
struct Operator {
    role: Role,
    /// Its first element.
    at: Position,
    /// What it can begin with, after any left operand.
    tokens: TokenSet,
    undeclared: TokenSet,
    /// The tokens to declare, so that none of those is left.
    wanted: TokenSet,
}

pub(super) struct Operators {
    members: Vec<RowId>,
    all: Vec<Operator>,
    /// The tokens that can continue a complete operand.
    pub continuing: TokenSet,
    /// A line for each alternative whose operators lack one, in the usual order.
    pub missing: Vec<(Role, TokenSet)>,
}

impl Operators {
    pub fn new(grammar: &Grammar, sets: &Sets, rule: RuleId) -> Operators {
        let productions = |row: RowId| &sets.bnf[row].productions;
        let rows = grammar.rule_ids().map(RowId::from);
        let members: Vec<_> =
            rows.filter(|&row| sets.rank(row) == sets.rank(rule.into())).collect();
        let operands: Vec<_> = members.iter().copied().map(Element::Row).collect();
        // A prefix operator may have a rule of its own, which is a whole alternative of a member.
        let wholes = members.iter().flat_map(|&row| productions(row)).filter_map(|body| {
            let [whole] = body.elements[..] else { return None };
            whole.row().filter(|row| !members.contains(row))
        });
        let mut all = Vec::new();
        for row in members.iter().copied().chain(wholes) {
            for (production, body) in productions(row).iter().enumerate() {
                let [first, .., last] = body.elements[..] else { continue };
                let (begins, ends) = (operands.contains(&first), operands.contains(&last));
                let Some(role) = Role::of(begins, ends) else { continue };
                let tokens = sets.first_of_elements(&body.elements[usize::from(begins)..]).0;
                let is_ranked = sets
                    .bnf
                    .alternatives(grammar, row)
                    .get(production)
                    .is_some_and(|it| it.precedence.is_some());
                let undeclared: TokenSet = tokens
                    .iter()
                    .filter(|&token| !is_ranked && !role.is_declared(grammar, token))
                    .collect();
                // A lambda is best ranked by its arrow, and not by the bracket that it begins with.
                let arrow = match body.elements[..] {
                    [_, .., Element::Token(arrow), _]
                        if role == Role::Prefix && undeclared == tokens =>
                    {
                        Some(arrow)
                    }
                    _ => None,
                };
                let ranks_arrow = |line: &Precedence| {
                    matches!(line.fixity, Fixity::Right | Fixity::Prefix)
                        && line.tokens.iter().any(|it| Some(it.0) == arrow)
                };
                let undeclared = if grammar.precedence.iter().any(ranks_arrow) {
                    TokenSet::default()
                } else {
                    undeclared
                };
                let is_word = tokens.single().is_some_and(|it| {
                    grammar[it].is_literal() && grammar[it].name.starts_with(char::is_alphabetic)
                });
                let wanted = arrow
                    .filter(|_| !undeclared.is_empty() && !is_word)
                    .map_or(undeclared.clone(), TokenSet::of);
                all.push(Operator {
                    wanted,
                    role,
                    at: Position { row, production, index: 0 },
                    tokens,
                    undeclared,
                });
            }
        }
        all.sort_by_key(|operator| operator.role);

        // Without an operand at its end, no operator competes with another.
        let compete = all.iter().any(|operator| operator.role != Role::Postfix);
        let (mut continuing, mut missing) = (TokenSet::default(), Vec::new());
        for Operator { role, tokens, wanted, .. } in &all {
            if *role != Role::Prefix {
                continuing.add(tokens);
            }
            let is_listed = |token: &TokenId| {
                missing.iter().any(|(known, tokens): &(Role, TokenSet)| {
                    (*known == Role::Prefix) == (*role == Role::Prefix) && tokens.contains(*token)
                })
            };
            let tokens: TokenSet = wanted.iter().filter(|token| !is_listed(token)).collect();
            if compete && !tokens.is_empty() {
                missing.push((*role, tokens));
            }
        }
        Operators { members, all, continuing, missing }
    }

    /// Adds the missing lines.
    pub fn declare(&self, grammar: &mut Grammar) {
        grammar.precedence.extend(self.missing.iter().map(|(role, tokens)| Precedence {
            fixity: role.fixity(),
            tokens: tokens.iter().map(|token| (token, Span::default())).collect(),
            labels: Vec::new(),
        }));
    }

    /// Whether a conflict is about which operator gets an operand, and a declaration is missing.
    pub fn cause(&self, conflict: &Conflict) -> bool {
        !self.missing.is_empty()
            && matches!(conflict.kind, ConflictKind::TakeOrEnd(rule) if self.members.contains(&rule.into()))
            && conflict.token.is_some_and(|token| self.continuing.contains(token))
    }

    /// An operand between two operators of which one has no precedence, and how it comes there.
    pub fn unranked(&self, grammar: &Grammar, sets: &Sets) -> Option<(Conflict, Vec<Link>)> {
        let mut befores: Vec<_> = self.all.iter().filter(|it| it.role != Role::Postfix).collect();
        // The example is plainest if its last token is the one without a precedence.
        befores.sort_by_key(|it| !it.undeclared.is_empty());
        for before in befores {
            for after in self.all.iter().filter(|it| it.role != Role::Prefix) {
                let blames_after = before.undeclared.is_empty() || !after.undeclared.is_empty();
                let tokens = if blames_after { &after.undeclared } else { &after.tokens };
                let (left, next) = (after.at, Position { index: 1, ..after.at });
                let rule = sets.bnf[sets.bnf[left].row()?].rule;
                let Some(token) = tokens.iter().find(|&token| !is_greedy(grammar, rule, token))
                else {
                    continue;
                };
                let last = sets.bnf.production(before.at).elements.len() - 1;
                let links = vec![
                    Link::Ends(Position { index: last, ..before.at }),
                    Link::Next { at: left, next },
                ];
                return Some((open_end(sets, rule, token, next, next), links));
            }
        }
        None
    }
}

fn open_end(
    sets: &Sets,
    rule: RuleId,
    token: TokenId,
    taker: Position,
    follower: Position,
) -> Conflict {
    Conflict {
        rule,
        prefix: sets.shortest.symbols(&sets.bnf, sets.bnf.before(taker)).collect(),
        token: Some(token),
        places: [sets.bnf.span(taker), sets.bnf.span(follower)],
        kind: ConflictKind::TakeOrEnd(rule),
    }
}
