//! Draws operator grammars in which precedence leaves no input two trees, and inputs for them.

use super::Part::{Operand, Token};
use super::{Fixity, Operator, OperatorGrammar, Part, Rank, Spelling};
use crate::random::Rng;

impl OperatorGrammar {
    /// An odd seed gives a grammar with `%lookahead`.
    pub fn new(seed: u64) -> OperatorGrammar {
        use Fixity::{Left, Nonassoc, Postfix, Prefix, Right};
        let mut rng = Rng(seed);
        let count = 2 + rng.below(4);
        let fixities = [Left, Left, Right, Nonassoc, Prefix, Postfix];
        let levels = (0..count).map(|_| *rng.pick(&fixities)).collect();
        let grammar =
            OperatorGrammar { levels, operators: Vec::new(), has_lookahead: seed % 2 == 1 };
        let unused = ('A'..='Z').chain('a'..='w').rev().collect();
        let mut drawer = Drawer { has_labels: rng.one_in(2), rng, grammar, unused };
        // An operator may share a token with an earlier one, which can be looser or tighter.
        let mut levels: Vec<_> = (0..count).collect();
        levels.extend((0..drawer.rng.below(3)).map(|_| drawer.rng.below(count)));
        while !levels.is_empty() {
            let level = levels.swap_remove(drawer.rng.below(levels.len()));
            drawer.add_operator(level);
        }
        drawer.grammar
    }

    /// A sentence of the rules, with this many operators. Precedence may leave it no tree.
    pub fn sentence(&self, operators: usize, rng: &mut Rng) -> String {
        if operators == 0 {
            return "x".to_owned();
        } else if rng.one_in(12) {
            return format!("({})", self.sentence(operators, rng));
        }
        let operator = rng.pick(&self.operators);
        let mut parts = operator.parts.clone();
        if rng.one_in(2) {
            parts.extend(&operator.optional);
        }
        let mut shares = vec![0; parts.iter().filter(|part| **part == Operand).count()];
        for _ in 1..operators {
            let operand = rng.below(shares.len());
            shares[operand] += 1;
        }
        let text = |part| match part {
            Token(token) => token.to_string(),
            Operand => self.sentence(shares.pop().unwrap(), rng),
        };
        parts.into_iter().map(text).collect()
    }
}

struct Drawer {
    rng: Rng,
    grammar: OperatorGrammar,
    has_labels: bool,
    unused: Vec<char>,
}

impl Drawer {
    fn add_operator(&mut self, level: usize) {
        let token = self.fresh();
        let mut operator = Operator {
            level,
            parts: Vec::new(),
            optional: Vec::new(),
            rank: Rank::ByTokens(vec![token]),
            spelling: Spelling::Plain,
        };
        if self.has_labels && self.rng.one_in(3) {
            operator.rank = Rank::ByLabel;
        }
        operator.parts = match self.grammar.levels[level] {
            Fixity::Prefix => self.prefix(token, &mut operator),
            Fixity::Postfix => self.postfix(token, &mut operator),
            _ => self.infix(token, &mut operator),
        };
        let is_groupable = operator.shape().is_some() && matches!(operator.rank, Rank::ByTokens(_));
        operator.spelling = match self.rng.below(6) {
            0 => Spelling::OwnRule,
            1 | 2 if is_groupable => Spelling::TokenInGroup,
            3 | 4 if is_groupable => Spelling::TokenInRule,
            _ => Spelling::Plain,
        };
        self.grammar.operators.push(operator);
    }

    fn infix(&mut self, token: char, operator: &mut Operator) -> Vec<Part> {
        let fixity = self.grammar.levels[operator.level];
        // The manual states as a limit that `%nonassoc` goes wrong where operators share a token.
        let has_nonassoc = self.grammar.levels.contains(&Fixity::Nonassoc);
        let may_begin_alike =
            fixity != Fixity::Nonassoc && !(has_nonassoc && self.grammar.has_lookahead);
        let shared = self.unshared_infix_token(|fixity| fixity != Fixity::Nonassoc);
        match (self.rng.below(10), shared) {
            // `a ? b : c`
            (0 | 1, _) => vec![Operand, Token(token), Operand, Token(self.fresh()), Operand],
            // `a between b and c`, beside `a and b`
            (2 | 3, Some(closer)) => vec![Operand, Token(token), Operand, Token(closer), Operand],
            // `a > > b`, beside `a > b`
            (4 | 5, Some(first)) if self.has_labels && may_begin_alike => {
                operator.rank = Rank::ByLabel;
                vec![Operand, Token(first), Token(token), Operand]
            }
            // `x = a`
            (6, _) if fixity == Fixity::Right && !self.has_labels && !self.has_juxtaposition() => {
                vec![Token('x'), Token(token), Operand]
            }
            // `f a`
            (7, _) if self.allows_juxtaposition() => {
                operator.rank = Rank::ByTokens(vec!['x', '(']);
                vec![Operand, Operand]
            }
            _ => vec![Operand, Token(token), Operand],
        }
    }

    fn prefix(&mut self, token: char, operator: &mut Operator) -> Vec<Part> {
        match (self.rng.below(5), self.unshared_infix_token(|_| true)) {
            // `- a`, beside `a - b`
            (0 | 1, Some(infix)) => {
                if let Rank::ByTokens(tokens) = &mut operator.rank {
                    *tokens = vec![infix];
                }
                vec![Token(infix), Operand]
            }
            // `if a then b else c`. The manual leaves its meaning to the factoring, unless there is
            // `%lookahead` or a ranked label.
            (2 | 3, _) if self.grammar.has_lookahead || matches!(operator.rank, Rank::ByLabel) => {
                operator.optional = vec![Token(self.fresh()), Operand];
                vec![Token(token), Operand, Token(self.fresh()), Operand]
            }
            _ => vec![Token(token), Operand],
        }
    }

    fn postfix(&mut self, token: char, operator: &mut Operator) -> Vec<Part> {
        match self.rng.below(4) {
            // `a [ b ]`
            0 => vec![Operand, Token(token), Operand, Token(self.fresh())],
            // `f ( a )`, beside the atom `( a )`
            1 if self.uses('(') == 0 && !self.has_juxtaposition() => {
                if let Rank::ByTokens(tokens) = &mut operator.rank {
                    *tokens = vec!['('];
                }
                vec![Operand, Token('('), Operand, Token(')')]
            }
            _ => vec![Operand, Token(token)],
        }
    }

    fn fresh(&mut self) -> char {
        self.unused.pop().unwrap()
    }

    fn uses(&self, token: char) -> usize {
        self.grammar.operators.iter().filter(|it| it.parts.contains(&Token(token))).count()
    }

    /// The token of an infix operator, if no other operator has it.
    fn unshared_infix_token(&self, fits: impl Fn(Fixity) -> bool) -> Option<char> {
        let infix = self.grammar.operators.iter().filter(|it| it.shape() == Some("infix"));
        let infix = infix.filter(|operator| fits(self.grammar.levels[operator.level]));
        infix.filter_map(Operator::first_token).find(|&token| self.uses(token) == 1)
    }

    fn has_juxtaposition(&self) -> bool {
        self.grammar.operators.iter().any(|operator| operator.first_token().is_none())
    }

    /// Only the atoms may begin an operand, and no other operator may begin as they do.
    fn allows_juxtaposition(&self) -> bool {
        !self.grammar.levels.contains(&Fixity::Prefix)
            && self.uses('(') + self.uses('x') == 0
            && !self.has_juxtaposition()
    }
}
