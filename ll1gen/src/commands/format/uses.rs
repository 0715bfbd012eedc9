//! Finds the uses of rules with parameters, which are written `list(a, b)` and not like a group.

use std::collections::HashSet;

use crate::notation::own_parser::{Element, Event, Node, Rule, SyntaxToken, Token};

/// The offsets of each use's brackets, and of the token after its opening one.
#[derive(Default)]
pub(super) struct Uses(HashSet<usize>);

impl Uses {
    /// An included file is not read, so beside one a `(` that touches a name is taken for a use.
    pub fn new(file: Node) -> Uses {
        let rules = file.children().filter_map(Element::as_node);
        let has_parameters = |rule: &Node| {
            rule.children().filter_map(Element::as_node).any(|it| it.rule() == Rule::Parameters)
        };
        let names = rules.filter(has_parameters).filter_map(|rule| rule.children().next());
        let templates = HashSet::<_>::from_iter(names.map(Element::text));
        let includes = file.children().any(|child| child.text().starts_with("%include"));
        let (mut uses, mut name) = (Uses::default(), None::<SyntaxToken>);
        for event in file.walk() {
            match event {
                Event::Token(token) if !token.is_trivia() => {
                    name = (token.kind() == Token::Name).then_some(token);
                }
                Event::Enter(group) if group.rule() == Rule::Group => {
                    let Some(name) = name.filter(|_| group.text().starts_with('(')) else {
                        continue;
                    };
                    if templates.contains(name.text())
                        || group.children().any(|child| child.text() == ",")
                        || includes && name.span().end == group.span().start
                    {
                        let tokens = group.tokens().filter(|token| !token.is_trivia());
                        uses.0.extend(tokens.take(2).map(|token| token.span().start));
                        uses.0.insert(group.span().end - 1);
                    }
                }
                _ => {}
            }
        }
        uses
    }

    pub fn is_tight_before(&self, token: SyntaxToken) -> bool {
        self.0.contains(&token.span().start)
    }
}
