//! Finds every derivation of an input, and strikes out those that precedence forbids.
//!
//! This is the filter on trees known as deep priority conflicts. It shares nothing with the
//! precedence climbing that a generated parser does.

use std::collections::HashMap;
use std::ops::Range;

use super::{Fixity, Operator, OperatorGrammar, Part, Spelling};

impl OperatorGrammar {
    /// The trees of `text` that precedence allows, as S-expressions.
    pub fn trees(&self, text: &str) -> Vec<String> {
        let text: Vec<char> = text.chars().collect();
        let mut chart = Chart { grammar: self, text: &text, trees: HashMap::new() };
        for length in 1..=text.len() {
            for start in 0..=text.len() - length {
                let trees = chart.derive(start..start + length);
                chart.trees.insert(start..start + length, trees);
            }
        }
        chart.trees(0..text.len()).iter().map(|tree| tree.sexpr.clone()).collect()
    }
}

#[derive(Default)]
struct Tree<'g> {
    sexpr: String,
    /// The operators that are reached by going down into left operands. In `a * b + c`, both.
    left_edge: Vec<&'g Operator>,
    /// The operators that are reached by going down into last operands. In `a + b * c`, both.
    right_edge: Vec<&'g Operator>,
    /// The first tokens of the options that were left out at its end.
    open_options: Vec<Part>,
    /// The first tokens of the operators with a left operand that no two tokens enclose.
    exposed: Vec<char>,
}

/// For each part of an operator, the tree of the operand or nothing for a token.
type Children<'c, 'g> = Vec<Option<&'c Tree<'g>>>;

struct Chart<'g> {
    grammar: &'g OperatorGrammar,
    text: &'g [char],
    trees: HashMap<Range<usize>, Vec<Tree<'g>>>,
}

impl<'g> Chart<'g> {
    fn trees(&self, span: Range<usize>) -> &[Tree<'g>] {
        self.trees.get(&span).map_or(&[], Vec::as_slice)
    }

    /// All shorter spans are in the chart already.
    fn derive(&self, span: Range<usize>) -> Vec<Tree<'g>> {
        let mut trees = Vec::new();
        let brackets = [Part::Token('('), Part::Operand, Part::Token(')')];
        for atom in [&[Part::Token('x')][..], &brackets] {
            for children in self.splits(atom, span.clone()) {
                let sexpr = format!("(e {})", children_text(atom, &children, None));
                trees.push(Tree { sexpr, ..Tree::default() });
            }
        }
        for (number, operator) in self.grammar.operators.iter().enumerate() {
            let mut forms = vec![operator.parts.clone()];
            forms.push([&operator.parts[..], &operator.optional].concat());
            forms.dedup();
            for parts in forms {
                let all = self.splits(&parts, span.clone());
                let allowed = all.iter().filter(|it| self.allows(operator, &parts, it));
                trees.extend(allowed.map(|children| node(number, operator, &parts, children)));
            }
        }
        trees
    }

    /// Every way in which the parts match the span.
    fn splits(&self, parts: &[Part], span: Range<usize>) -> Vec<Children<'_, 'g>> {
        let Some((first, rest)) = parts.split_first() else {
            return Vec::from_iter(span.is_empty().then(Vec::new));
        };
        let mut splits = Vec::new();
        for end in span.start + 1..=span.end {
            let heads: Children = match first {
                Part::Token(token) if self.text[span.start..end] == [*token] => vec![None],
                Part::Token(_) => Vec::new(),
                Part::Operand => self.trees(span.start..end).iter().map(Some).collect(),
            };
            for head in heads {
                let tails = self.splits(rest, end..span.end);
                splits.extend(tails.iter().map(|tail| [&[head], &tail[..]].concat()));
            }
        }
        splits
    }

    fn allows(&self, operator: &Operator, parts: &[Part], children: &Children) -> bool {
        // Where `inner` and `operator` compete for an operand, does `inner` get it?
        let wins = |inner: &Operator, if_level_is_same: Fixity| {
            inner.level > operator.level
                || inner.level == operator.level
                    && self.grammar.levels[inner.level] == if_level_is_same
        };
        children.iter().enumerate().all(|(place, child)| {
            let Some(child) = child else { return true };
            let next = parts.get(place + 1);
            let is_greedy = next.is_none_or(|next| !child.open_options.contains(next));
            is_greedy
                && if place == 0 {
                    child.right_edge.iter().all(|inner| wins(inner, Fixity::Left))
                } else if is_last(operator, place) {
                    child.left_edge.iter().all(|inner| wins(inner, Fixity::Right))
                } else {
                    // An operand between two tokens ends at the second.
                    !child.exposed.iter().any(|token| Some(&Part::Token(*token)) == next)
                }
        })
    }
}

/// Whether nothing need follow the operand at this place. It then has the operator's level.
fn is_last(operator: &Operator, place: usize) -> bool {
    place + 1 >= operator.parts.len()
}

fn node<'g>(
    number: usize,
    operator: &'g Operator,
    parts: &[Part],
    children: &Children<'_, 'g>,
) -> Tree<'g> {
    let token_rule = operator.shape().filter(|_| operator.spelling == Spelling::TokenInRule);
    let inside = children_text(parts, children, token_rule);
    let sexpr = match operator.spelling {
        Spelling::OwnRule => format!("(e (r{number} {inside}))"),
        _ => format!("(e {inside})"),
    };
    let mut tree = Tree { sexpr, ..Tree::default() };
    if let Some(left) = children[0] {
        tree.left_edge = [&[operator], &left.left_edge[..]].concat();
        tree.exposed.extend(operator.first_token());
    }
    if let Some(last) = children[children.len() - 1] {
        tree.right_edge = [&[operator], &last.right_edge[..]].concat();
        tree.open_options.clone_from(&last.open_options);
    }
    if parts == operator.parts {
        tree.open_options.extend(operator.optional.first());
    }
    for (place, child) in children.iter().enumerate() {
        let outer = child.filter(|_| place == 0 || is_last(operator, place));
        tree.exposed.extend(outer.iter().flat_map(|child| &child.exposed));
    }
    tree
}

fn children_text(parts: &[Part], children: &Children, token_rule: Option<&str>) -> String {
    let text = |(part, child): (&Part, &Option<&Tree>)| match (part, token_rule) {
        (Part::Operand, _) => child.unwrap().sexpr.clone(),
        (Part::Token(token), None) => format!("\"{token}\""),
        (Part::Token(token), Some(rule)) => format!("({rule} \"{token}\")"),
    };
    Vec::from_iter(parts.iter().zip(children).map(text)).join(" ")
}
