//! The grammar without nesting: each rule, group, option and loop is a row of the LL(1) table.
//!
//! ```text
//! ( a | b )    G = a | b
//! [ a ]        G = a | ε
//! { a }        G = a G | ε
//! a+           G = a H  and  H = a H | ε
//! ```

use crate::grammar::{
    Alternative, Condition, Grammar, Guard, Item, ItemKind, Repetition, RuleId, Symbol, TokenId,
};
use crate::source::Span;

/// The rows of the rules come first, under the rules' own numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RowId(pub usize);

impl From<RuleId> for RowId {
    fn from(rule: RuleId) -> RowId {
        RowId(rule.index())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Element {
    Token(TokenId),
    Row(RowId),
}

impl Element {
    pub fn token(self) -> Option<TokenId> {
        match self {
            Element::Token(token) => Some(token),
            Element::Row(_) => None,
        }
    }

    pub fn row(self) -> Option<RowId> {
        match self {
            Element::Row(row) => Some(row),
            Element::Token(_) => None,
        }
    }
}

impl From<Symbol> for Element {
    fn from(symbol: Symbol) -> Element {
        match symbol {
            Symbol::Token(token) => Element::Token(token),
            Symbol::Rule(rule) => Element::Row(rule.into()),
        }
    }
}

/// Where an element stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Position {
    pub row: RowId,
    pub production: usize,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// The rule that this row is, or that holds this group.
    pub rule: RuleId,
    /// Where a group stands in the row round it; `None` for a rule.
    pub parent: Option<Position>,
    /// `Once` for a rule. The second row of `a+` is `ZeroOrMore`.
    pub repetition: Repetition,
    /// The alternatives as written, and then an empty one if the row may be skipped.
    pub productions: Vec<Production>,
    /// The span of the rule's name, or of the group.
    pub span: Span,
    pub uses: Vec<Position>,
}

impl Row {
    /// The condition that the row stands for, if it is one.
    pub fn condition(&self) -> Option<&Condition> {
        self.productions.first()?.condition.as_ref()
    }

    /// The productions that the author wrote.
    pub fn written(&self) -> &[Production] {
        &self.productions[..self.productions.len() - usize::from(self.repetition.may_skip())]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Production {
    /// One for each item, and in a loop one more, which goes round again.
    pub elements: Vec<Element>,
    /// The span of each element.
    pub spans: Vec<Span>,
    pub guard: Option<Guard>,
    /// A condition is a row with one empty production, which has this.
    pub condition: Option<Condition>,
    pub is_mistake: bool,
    /// One of its items is a condition that never holds.
    pub is_dead: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Bnf {
    pub rows: Vec<Row>,
}

impl Bnf {
    pub fn new(grammar: &Grammar) -> Bnf {
        let mut bnf = Bnf { rows: Vec::new() };
        for rule in grammar.rule_ids() {
            bnf.add_row(rule, None, Repetition::Once, grammar[rule].span);
        }
        for rule in grammar.rule_ids() {
            bnf.rows[rule.index()].productions =
                bnf.lower(rule.into(), &grammar[rule].alternatives);
        }
        for position in bnf.row_ids().flat_map(|row| bnf.positions(row)).collect::<Vec<_>>() {
            if let Element::Row(used) = bnf[position] {
                bnf.rows[used.0].uses.push(position);
            }
        }
        bnf
    }

    pub fn row_ids(&self) -> impl Iterator<Item = RowId> + use<> {
        (0..self.rows.len()).map(RowId)
    }

    /// The positions of all the elements of a row.
    pub fn positions(&self, row: RowId) -> impl Iterator<Item = Position> + '_ {
        self[row].productions.iter().enumerate().flat_map(move |(production, body)| {
            (0..body.elements.len()).map(move |index| Position { row, production, index })
        })
    }

    pub fn production(&self, position: Position) -> &Production {
        &self[position.row].productions[position.production]
    }

    pub fn before(&self, position: Position) -> &[Element] {
        &self.production(position).elements[..position.index]
    }

    pub fn after(&self, position: Position) -> &[Element] {
        &self.production(position).elements[position.index + 1..]
    }

    pub fn span(&self, position: Position) -> Span {
        self.production(position).spans[position.index]
    }

    /// Whether this is the element that makes a loop go round again.
    pub fn is_repeat(&self, position: Position) -> bool {
        self[position.row].repetition.may_repeat() && self.after(position).is_empty()
    }

    /// The token or rule that an element is; `None` for a group.
    pub fn symbol(&self, element: Element) -> Option<Symbol> {
        match element {
            Element::Token(token) => Some(Symbol::Token(token)),
            Element::Row(row) => self[row].parent.is_none().then_some(Symbol::Rule(self[row].rule)),
        }
    }

    /// The positions that lead from a row's rule down to it.
    pub fn path(&self, row: RowId) -> Vec<Position> {
        let up = std::iter::successors(self[row].parent, |position| self[position.row].parent);
        let mut path: Vec<_> = up.collect();
        path.reverse();
        path
    }

    /// The group that a row was made from; `None` for a rule.
    pub fn item<'g>(&self, grammar: &'g Grammar, row: RowId) -> Option<&'g Item> {
        let parent = self[row].parent?;
        Some(&self.alternatives(grammar, parent.row)[parent.production].items[parent.index])
    }

    /// The alternatives that a row's productions were made from.
    pub fn alternatives<'g>(&self, grammar: &'g Grammar, row: RowId) -> &'g [Alternative] {
        match self.item(grammar, row) {
            Some(Item { kind: ItemKind::Group(_, alternatives), .. }) => alternatives,
            Some(_) => &[],
            None => &grammar[self[row].rule].alternatives,
        }
    }

    /// For each row, the rows that it has at the positions that `keep` accepts.
    pub fn edges(&self, keep: impl Fn(Position) -> bool) -> Vec<Vec<usize>> {
        let used = |row| {
            let kept = self.positions(row).filter(|&position| keep(position));
            kept.filter_map(|position| Some(self[position].row()?.0)).collect::<Vec<_>>()
        };
        self.row_ids().map(used).collect()
    }

    fn add_row(
        &mut self,
        rule: RuleId,
        parent: Option<Position>,
        repetition: Repetition,
        span: Span,
    ) -> RowId {
        let (productions, uses) = (Vec::new(), Vec::new());
        self.rows.push(Row { rule, parent, repetition, productions, span, uses });
        RowId(self.rows.len() - 1)
    }

    fn lower(&mut self, row: RowId, alternatives: &[Alternative]) -> Vec<Production> {
        let lower = |(production, alternative): (usize, &Alternative)| Production {
            elements: (alternative.items.iter().enumerate())
                .map(|(index, item)| self.lower_item(Position { row, production, index }, item))
                .collect::<Vec<_>>(),
            spans: alternative.items.iter().map(|item| item.span).collect(),
            guard: alternative.guard.clone(),
            condition: None,
            is_mistake: alternative.mistake.is_some(),
            is_dead: alternative.items.iter().any(|it| it.condition() == Some(&Condition::FALSE)),
            span: alternative.span,
        };
        alternatives.iter().enumerate().map(lower).collect()
    }

    fn lower_item(&mut self, position: Position, item: &Item) -> Element {
        let rule = self[position.row].rule;
        let (repetition, alternatives) = match &item.kind {
            ItemKind::Token(token) => return Element::Token(*token),
            ItemKind::Rule(rule) => return Element::Row((*rule).into()),
            ItemKind::Group(repetition, alternatives) => (*repetition, alternatives),
            ItemKind::Condition(condition) => {
                let row = self.add_row(rule, Some(position), Repetition::Once, item.span);
                let condition = Some(condition.clone());
                self.rows[row.0].productions =
                    vec![Production { condition, span: item.span, ..Production::default() }];
                return Element::Row(row);
            }
        };
        let row = self.add_row(rule, Some(position), repetition, item.span);
        let last = match repetition {
            Repetition::OneOrMore => {
                self.add_row(rule, Some(position), Repetition::ZeroOrMore, item.span)
            }
            _ => row,
        };
        let mut productions = self.lower(row, alternatives);
        for production in productions.iter_mut().filter(|_| repetition.may_repeat()) {
            production.elements.push(Element::Row(last));
            production.spans.push(item.span);
        }
        if last != row {
            self.rows[row.0].productions = productions.clone();
        }
        if repetition != Repetition::Once {
            productions.push(Production { span: item.span, ..Production::default() });
        }
        self.rows[last.0].productions = productions;
        Element::Row(row)
    }
}

impl std::ops::Index<RowId> for Bnf {
    type Output = Row;

    fn index(&self, row: RowId) -> &Row {
        &self.rows[row.0]
    }
}

impl std::ops::Index<Position> for Bnf {
    type Output = Element;

    fn index(&self, position: Position) -> &Element {
        &self.production(position).elements[position.index]
    }
}
