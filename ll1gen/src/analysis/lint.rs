//! Faults of a grammar that are not conflicts. Later stages rely on the errors being absent.

use std::collections::HashSet;

use super::graph::{Components, cheapest_path, reachable};
use super::situations::{MAX_CLASSES, MAX_SITUATIONS, MAX_TEXTS};
use super::{Bnf, Element, Position, RowId, Sets};
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::{Command, Condition, Grammar, Repetition, RuleId, Sought, TokenId, TokenSet};
use crate::notation::{in_our_notation, list};

/// More places than this would bury the message.
const MAX_PLACES: usize = 6;

/// Reports an error for each reachable rule that no parser could be made of, and warns of unused
/// rules and tokens.
pub(crate) fn lint(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) {
    let mut lint = Lint { grammar, sets, bnf: &sets.bnf, found: Vec::new() };
    for row in sets.bnf.row_ids().filter(|&row| sets.reachable(row)) {
        lint.empty_loop(row);
        lint.empty_mistakes(row);
    }
    lint.too_many_situations();
    let cyclic = lint.cycles();
    lint.endless_rules(&cyclic);
    let faults = lint.found.len();
    lint.unused_rules();
    lint.unused_tokens();
    // ANTLR says nothing of these, so its grammars are full of them.
    for unused in lint.found[faults..].iter_mut().filter(|_| grammar.lexing.is_lenient) {
        unused.level = Level::Note;
    }
    lint.found.sort_by_key(|diagnostic| (diagnostic.level, diagnostic.span));
    // The two rows of `a+` have the same faults.
    lint.found.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    diagnostics.append(&mut lint.found);
}

struct Lint<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    bnf: &'a Bnf,
    found: Vec<Diagnostic>,
}

impl Lint<'_> {
    /// The name of the rule that a row is, or stands in.
    fn name(&self, row: RowId) -> &str {
        self.grammar[self.bnf[row].rule].written_name()
    }

    fn is_rule(&self, position: Position) -> bool {
        self.bnf[position].row().is_some_and(|row| self.bnf[row].parent.is_none())
    }

    fn empty_loop(&mut self, row: RowId) {
        let group = &self.bnf[row];
        let empty = group.written().iter().find(|body| self.sets.all_nullable(&body.elements));
        let (Repetition::ZeroOrMore, Some(body)) = (group.repetition, empty) else { return };
        let message = format!("a loop in `{}` repeats something that can be empty", self.name(row));
        let mut error = Diagnostic::error(group.span, message)
            .label("this could go round for ever without reading a token")
            .help("make each round read a token: `{ [ x ] }` is `{ x }`, and `{ [ x ] [ y ] }` is `{ x | y }`");
        for inner in body.elements.iter().filter_map(|element| element.row()).take(MAX_PLACES) {
            if self.bnf[inner].parent.is_none() {
                let label = format!("`{}` can be empty", self.name(inner));
                error = error.related(self.bnf[inner].span, label);
            }
        }
        self.found.push(error);
    }

    fn too_many_situations(&mut self) {
        let first = self.bnf.rows.iter().find(|row| row.condition().is_some());
        let Some(row) = first.filter(|_| self.sets.refined.is_none()) else { return };
        let error =
            Diagnostic::error(row.span, "the conditions of this grammar tell too much apart");
        self.found.push(error.note(format!(
            "they may ask for {MAX_TEXTS} texts and {MAX_CLASSES} classes of last token, in \
             {MAX_SITUATIONS} combinations"
        )));
    }

    fn empty_mistakes(&mut self, row: RowId) {
        for body in &self.bnf[row].productions {
            if body.is_mistake && self.sets.all_nullable(&body.elements) {
                let message = format!("an error production in `{}` can be empty", self.name(row));
                let error = Diagnostic::error(body.span, message)
                    .label("this can match without reading a token")
                    .help("spell out the wrong tokens; one that is missing is reported anyway");
                self.found.push(error);
            }
        }
    }

    /// Reports rules that derive themselves and nothing else, and returns their rows.
    fn cycles(&mut self) -> HashSet<usize> {
        let alone: HashSet<Position> =
            self.bnf.row_ids().flat_map(|row| self.sole_positions(row)).collect();
        let components = Components::new(&self.bnf.edges(|at| alone.contains(&at)));
        let mut cyclic = HashSet::new();
        // Rules are numbered before groups, and no cycle is of groups alone.
        for members in components.members.iter().filter(|rows| self.sets.reachable(RowId(rows[0])))
        {
            let start = RowId(members[0]);
            let cycle = cheapest_path(start, &|row| {
                let edge = |at: Position| {
                    let next = self.bnf[at].row()?;
                    let stays = components.of[next.0] == components.of[start.0];
                    stays.then_some((1, at, (next != start).then_some(next)))
                };
                self.sole_positions(row).filter_map(edge).collect::<Vec<_>>()
            });
            if let Some(cycle) = cycle {
                self.found.push(self.cycle_error(start, &cycle));
                cyclic.extend(members.iter().copied());
            }
        }
        cyclic
    }

    /// The positions of the elements that can make up the whole row, since all beside them can be
    /// empty.
    fn sole_positions(&self, row: RowId) -> impl Iterator<Item = Position> {
        let is_last = |&at: &Position| self.sets.all_nullable(self.bnf.after(at));
        self.sets.corners(row).filter(is_last).filter(|&at| !self.bnf.is_repeat(at))
    }

    fn cycle_error(&self, start: RowId, cycle: &[Position]) -> Diagnostic {
        let name = self.name(start);
        let mut error = Diagnostic::error(self.bnf[start].span, format!("`{name}` derives itself"))
            .note(format!("whatever `{name}` matches would have endlessly many trees"))
            .help("remove one of these uses, or give it a token to read beside it");
        for &at in cycle.iter().filter(|&&at| self.is_rule(at)).take(MAX_PLACES) {
            let inner = self.bnf[at].row().map_or("", |row| self.name(row));
            let label = format!("`{}` can be just `{inner}`", self.name(at.row));
            error = error.related(self.bnf.span(at), label);
        }
        error
    }

    /// Reports the rules that can never finish. A rule that only uses such a rule is not reported.
    fn endless_rules(&mut self, cyclic: &HashSet<usize>) {
        let is_endless = |element| self.sets.shortest.cost(element).is_none();
        let edges = self.bnf.edges(|at| is_endless(self.bnf[at]));
        let components = Components::new(&edges);
        for (component, members) in components.members.iter().enumerate() {
            let endless = || members.iter().filter(|&&row| is_endless(Element::Row(RowId(row))));
            let is_cause =
                endless().flat_map(|&row| &edges[row]).all(|&row| components.of[row] == component);
            let Some(&first) = endless().next() else { continue };
            if is_cause && self.sets.reachable(RowId(first)) && !cyclic.contains(&first) {
                let uses = endless().flat_map(|&row| self.bnf.positions(RowId(row)));
                let uses = uses.filter(|&at| self.is_rule(at) && is_endless(self.bnf[at]));
                self.found.push(self.endless_error(RowId(first), uses));
            }
        }
    }

    fn endless_error(&self, row: RowId, uses: impl Iterator<Item = Position>) -> Diagnostic {
        let name = self.name(row);
        let mut error = Diagnostic::error(self.bnf[row].span, format!("`{name}` can never finish"))
            .label("no input matches this rule")
            .help("add an alternative that does not recurse, or make the recursion optional");
        for at in uses.take(MAX_PLACES) {
            let inner = self.bnf[at].row().map_or("", |row| self.name(row));
            error = error.related(self.bnf.span(at), format!("this needs another `{inner}`"));
        }
        error
    }

    fn unused_rules(&mut self) {
        const MOST_LISTED: usize = 5;
        // A written rule is in use if a rule that was made from it is.
        let reached = self.grammar.rule_ids().filter(|&rule| self.sets.reachable(rule));
        let used: HashSet<_> = reached.map(|rule| self.grammar[rule].written_name()).collect();
        let is_unused = |&rule: &RuleId| {
            let rule = &self.grammar[rule];
            rule.origin.is_none() && !rule.is_looked_for && !used.contains(rule.written_name())
        };
        let unused: Vec<_> = self.grammar.rule_ids().filter(is_unused).collect();
        if unused.len() > MOST_LISTED && 2 * unused.len() > self.grammar.rules.len() {
            return self.wrong_start(&unused);
        } else if unused.len() > MOST_LISTED {
            return self.many_unused(&unused);
        }
        for rule in unused {
            let row = &self.bnf[RowId::from(rule)];
            let name = &self.grammar[rule].name;
            let warning = Diagnostic::warning(row.span, format!("rule `{name}` is unused"));
            self.found.push(match row.uses.iter().find(|at| self.bnf[at.row].rule != rule) {
                Some(at) => {
                    warning.label(format!("used by `{}`, which is unused too", self.name(at.row)))
                }
                None => warning
                    .label("no start rule leads here")
                    .help("use it, remove it, or name it in `%start`"),
            });
        }
    }

    fn many_unused(&mut self, unused: &[RuleId]) {
        let names = list(unused.iter().map(|&rule| self.grammar[rule].name.as_str()));
        let message = format!("{} rules are unused: {names}", unused.len());
        let warning = Diagnostic::warning(self.bnf[RowId::from(unused[0])].span, message)
            .label("no start rule leads here")
            .help("use them, remove them, or name some in `%start`");
        self.found.push(warning);
    }

    /// Suggests another start rule where most rules are unused, as in a published grammar that does
    /// not begin with its start rule.
    fn wrong_start(&mut self, unused: &[RuleId]) {
        const MOST_COMPARED: usize = 20;
        let edges = self.bnf.edges(|_| true);
        let is_root = |&rule: &RuleId| {
            self.bnf[RowId::from(rule)].uses.iter().all(|at| self.bnf[at.row].rule == rule)
        };
        let reach = |&rule: &RuleId| {
            reachable(&edges, &[rule.index()]).iter().filter(|&&reached| reached).count()
        };
        let roots = unused.iter().copied().filter(is_root).take(MOST_COMPARED);
        let best = roots.max_by_key(reach).unwrap_or(unused[0]);
        let (name, start) = (&self.grammar[best].name, &self.grammar[self.grammar.starts[0]].name);
        let others = unused.len() - 1;
        let message = format!("rule `{name}` is unused, and so are {others} others");
        let warning = Diagnostic::warning(self.bnf[RowId::from(best)].span, message)
            .label(format!("the start rule `{start}` does not lead here"))
            .help(format!("to start here, add `%start {}`", in_our_notation(name)))
            .declare(format!("%start {}", in_our_notation(name)));
        self.found.push(warning);
    }

    fn unused_tokens(&mut self) {
        let mut used = TokenSet::from_iter([TokenId::END, TokenId::INVALID]);
        for body in self.bnf.rows.iter().flat_map(|row| &row.productions) {
            used.add(&body.elements.iter().filter_map(|element| element.token()).collect());
            for set in body.guard.iter().flat_map(|guard| guard.sequences.iter().flatten()) {
                used.add(set);
            }
        }
        for fact in self.grammar.conditions().into_iter().flat_map(Condition::facts) {
            if let Condition::At(_, Sought { tokens, text: None }) = fact {
                used.add(tokens);
            }
        }
        // Rules see these as other tokens, or as parts of them.
        let commands = self.grammar.lexing.commands.iter();
        let passed_on = commands.filter(|it| matches!(it.1, Command::As(_) | Command::More));
        used.add(&passed_on.map(|it| it.0).collect());
        let first_trivia = self.grammar.first_trivia();
        for token in self.grammar.token_ids().filter(|&t| t < first_trivia && !used.contains(t)) {
            let name = self.grammar.token_text(token);
            let mut warning =
                Diagnostic::warning(self.grammar[token].span, format!("token `{name}` is unused"))
                    .label("no rule takes it");
            if !self.grammar[token].is_literal() {
                warning = warning
                    .help(format!("if the parser should ignore it, add `%skip {name}`"))
                    .declare(format!("%skip {}", in_our_notation(&name)));
            }
            self.found.push(warning);
        }
    }
}
