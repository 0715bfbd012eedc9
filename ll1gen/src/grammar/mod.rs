//! The grammar as its author wrote it, with every name resolved.

pub(crate) mod case;
mod condition;
mod display;
pub(crate) mod graph;
mod lexing;
pub(crate) mod look;
mod set;
mod token;
pub(crate) mod words;

pub(crate) use condition::{Condition, Sought, Spelling};
pub(crate) use display::quoted;
pub(crate) use lexing::{Command, Lexing, Mode, ModeId, Newline};
pub(crate) use set::TokenSet;
pub(crate) use token::{Delimiters, Pattern, Token, TokenId, TokenKind};

use crate::source::{CopyId, Span};

#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    /// The syntax rules, in the order of their definition.
    pub rules: Vec<Rule>,
    /// `End`, `Invalid`, the tokens that rules can use, `Gap`, and then the skipped tokens.
    pub tokens: Vec<Token>,
    /// Not empty, and without repeats.
    pub starts: Vec<RuleId>,
    /// Loosest first.
    pub precedence: Vec<Precedence>,
    pub greedy: Vec<Greedy>,
    pub lexing: Lexing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RuleId(pub u16);

impl RuleId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// As written, without the angle brackets of BNF.
    pub name: String,
    /// The span of the name in the rule's definition.
    pub span: Span,
    pub alternatives: Vec<Alternative>,
    pub node: NodePolicy,
    /// From `%name`: what error messages call it.
    pub display: Option<String>,
    /// `%lookahead`: its choices look as far ahead as it takes.
    pub looks_ahead: bool,
    /// `%tight`: no trivia stands between the children of its nodes.
    pub is_tight: bool,
    /// A guard or a condition names it, so it is of use even if no rule calls it.
    pub is_looked_for: bool,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    /// For a rule that was made up while the grammar was read, the written rule that it comes from.
    pub origin: Option<String>,
}

impl Rule {
    /// The name by which the grammar's author knows it.
    pub fn written_name(&self) -> &str {
        self.origin.as_deref().unwrap_or(&self.name)
    }
}

/// When a use of a rule makes a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodePolicy {
    Always,
    /// `%inline`
    Never,
    /// `%collapse`
    UnlessSingleChild,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Alternative {
    pub guard: Option<Guard>,
    pub items: Vec<Item>,
    /// `#Label`; only on the alternatives of a rule, not those of a group.
    pub label: Option<String>,
    /// `!"message"`: this is an error production. It cannot be empty.
    pub mistake: Option<String>,
    /// The line of [`Grammar::precedence`] that names its label. That line then gives it its level,
    /// whatever its tokens are.
    pub precedence: Option<usize>,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    pub span: Span,
}

/// `&( ... )`: the alternative is taken if the next tokens match, and never otherwise.
/// The guards of one choice are tried in order, before its other alternatives.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    /// It matches if any of these sequences does. None is empty.
    pub sequences: Vec<Vec<TokenSet>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// `name:`
    pub field: Option<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ItemKind {
    /// [`TokenId::END`] is `EOF`, which takes no input and leaves no trace in the tree.
    Token(TokenId),
    Rule(RuleId),
    /// `x?` and `( x )?` are both a group of one alternative, like `[ x ]`.
    Group(Repetition, Vec<Alternative>),
    /// It takes no input and leaves no trace in the tree. A reading ends where it does not hold.
    Condition(Condition),
}

impl Item {
    pub fn condition(&self) -> Option<&Condition> {
        if let ItemKind::Condition(condition) = &self.kind { Some(condition) } else { None }
    }
}

impl Alternative {
    /// Whether `span` is in it. What a rule with parameters stands for is written elsewhere.
    pub fn holds(&self, span: Span) -> bool {
        let is_in = |item: &Item| match &item.kind {
            _ if item.span.contains(span) => true,
            ItemKind::Group(_, inner) => inner.iter().any(|it| it.holds(span)),
            _ => false,
        };
        self.span.contains(span) || span.copy != CopyId::default() && self.items.iter().any(is_in)
    }

    /// What it asks for, if it is nothing but a condition, or `EOF`, which is like one.
    pub fn as_condition(&self) -> Option<Condition> {
        let Alternative { guard: None, mistake: None, items, .. } = self else { return None };
        match &items[..] {
            [Item { kind: ItemKind::Token(TokenId::END), .. }] => {
                Some(Condition::At(0, TokenSet::of(TokenId::END).into()))
            }
            [only] => only.condition().cloned(),
            _ => None,
        }
    }
}

impl Guard {
    pub fn as_condition(&self) -> Condition {
        let sought = |sets: &Vec<TokenSet>| sets.iter().cloned().map(Sought::from).collect();
        Condition::matching(0, self.sequences.iter().map(sought).collect())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repetition {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

impl Repetition {
    pub fn may_skip(self) -> bool {
        matches!(self, Repetition::Optional | Repetition::ZeroOrMore)
    }

    pub fn may_repeat(self) -> bool {
        matches!(self, Repetition::ZeroOrMore | Repetition::OneOrMore)
    }
}

/// One line of `%left`, `%right`, `%nonassoc`, `%prefix` or `%postfix`.
#[derive(Clone, Debug)]
pub(crate) struct Precedence {
    pub fixity: Fixity,
    pub tokens: Vec<(TokenId, Span)>,
    /// The labels on the line, without their `#`.
    pub labels: Vec<(String, Span)>,
}

impl Precedence {
    /// Whether the line comes from the order of ANTLR's alternatives, and not from a directive.
    pub fn is_implied(&self) -> bool {
        self.tokens.is_empty() && self.labels.is_empty()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

impl Fixity {
    /// The name of the directive, without its `%`.
    pub fn directive(self) -> &'static str {
        match self {
            Fixity::Left => "left",
            Fixity::Right => "right",
            Fixity::Nonassoc => "nonassoc",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
        }
    }
}

/// One token of `%greedy "else"`, or one token and rule of `%greedy "else" in rule`.
#[derive(Clone, Debug)]
pub(crate) struct Greedy {
    pub token: TokenId,
    pub rule: Option<RuleId>,
    pub span: Span,
}

impl Grammar {
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u16).map(RuleId)
    }

    pub fn token_ids(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.tokens.len() as u16).map(TokenId)
    }

    /// The `Gap` token. It and all later tokens are trivia.
    pub fn first_trivia(&self) -> TokenId {
        let gap = self.tokens.iter().rposition(|token| matches!(token.kind, TokenKind::Gap));
        TokenId(gap.expect("every grammar has the gap token") as u16)
    }

    pub fn conditions(&self) -> Vec<&Condition> {
        let mut conditions = Vec::new();
        for rule in &self.rules {
            for_each_item(&rule.alternatives, &mut |item| conditions.extend(item.condition()));
        }
        conditions
    }

    /// The tokens that `%greedy` names, for any rule.
    pub fn greedy_tokens(&self) -> TokenSet {
        self.greedy.iter().map(|greedy| greedy.token).collect()
    }

    /// What may stand where a rule says `token`: itself, and contextual keywords if it is a name.
    pub fn accepted_as(&self, token: TokenId) -> TokenSet {
        std::iter::once(token).chain(self[token].contextual_words.iter().copied()).collect()
    }

    /// The reverse of [`Grammar::accepted_as`]: leaves out the contextual keywords that a name in
    /// the set stands for anyway.
    pub fn without_contextual_words(&self, tokens: &TokenSet) -> TokenSet {
        let words = tokens.iter().flat_map(|token| &self[token].contextual_words);
        tokens.difference(&words.copied().collect())
    }
}

/// Calls `visit` on every item, a group before what it holds.
pub(crate) fn for_each_item<'g>(alternatives: &'g [Alternative], visit: &mut impl FnMut(&'g Item)) {
    for item in alternatives.iter().flat_map(|alternative| &alternative.items) {
        visit(item);
        if let ItemKind::Group(_, inner) = &item.kind {
            for_each_item(inner, visit);
        }
    }
}

impl std::ops::Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }
}

impl std::ops::Index<TokenId> for Grammar {
    type Output = Token;

    fn index(&self, token: TokenId) -> &Token {
        &self.tokens[token.index()]
    }
}
