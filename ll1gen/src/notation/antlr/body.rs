//! From the generated parser's nodes, which are undamaged, to the bodies of rules.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::commands::Commands;
use super::link::ANY_TOKEN;
use super::parser::{Element, Node, Rule, Token};
use super::{names, option, passed_over, text};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Fixity, Repetition};
use crate::notation::Notation;
use crate::notation::generated::children;
use crate::notation::syntax::{
    self, Alternative, Body, Item, ItemKind, Lexical, MAX_DEPTH, Rank, Word,
};
use crate::source::{FileId, Span};

type Lowered<T> = Result<T, Box<Diagnostic>>;

/// The rule, and after it the helpers that stand for its lazy loops.
pub(super) fn parser_rules(
    name: Word,
    node: Node,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<syntax::Rule> {
    let mut lowering = Lowering::new(&name, Reads::Tokens);
    let mut alternatives = lowering.body(node);
    for (place, (alternative, node)) in alternatives.iter_mut().zip(choice(node)).enumerate() {
        let is_right =
            option(name.span.file, node, "assoc").is_some_and(|side| side.text == "right");
        alternative.rank =
            fixity(&name.text, alternative, is_right).map(|fixity| Rank { fixity, place });
    }
    let is_left_recursive = |alternative: &Alternative| {
        alternative.rank.is_some_and(|rank| rank.fixity != Fixity::Prefix)
    };
    if !alternatives.iter().any(is_left_recursive) {
        alternatives.iter_mut().for_each(|alternative| alternative.rank = None);
    }
    for command in choice(node).flat_map(|alternative| children(alternative, Rule::Command)) {
        diagnostics.push(Diagnostic::error(
            lowering.span(command),
            "only a lexer rule can have a command",
        ));
    }
    let helpers = std::mem::take(&mut lowering.helpers);
    std::iter::once(lowering.rule(alternatives, Lexical::No)).chain(helpers).collect()
}

pub(super) fn lexer_rule(
    name: Word,
    node: Node,
    ignores_case: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> (syntax::Rule, Commands) {
    let mut lowering = Lowering::new(&name, Reads::Characters { ignores_case });
    let alternatives = lowering.body(node);
    let mut commands = Commands::default();
    for command in choice(node).flat_map(|alternative| children(alternative, Rule::Command)) {
        if alternatives.len() > 1 {
            let error = Diagnostic::error(lowering.span(command), MISPLACED_COMMAND);
            diagnostics.push(error.help("put the alternatives in parentheses"));
        } else if let Err(error) = commands.add(name.span.file, command) {
            diagnostics.push(*error);
        }
    }
    (lowering.rule(alternatives, Lexical::Yes), commands)
}

const MISPLACED_COMMAND: &str = "a command stands at the end of a rule's only alternative";

/// ANTLR looks only at the first and the last element, and into no group. Predicates at the
/// end do not count.
fn fixity(rule: &str, alternative: &Alternative, is_right: bool) -> Option<Fixity> {
    let end =
        alternative.items.iter().rposition(|item| !matches!(item.kind, ItemKind::Predicate(_)));
    let [first, .., last] = &alternative.items[..=end?] else { return None };
    let is_operand = |item: &Item| matches!(&item.kind, ItemKind::Name(name) if name == rule);
    match (is_operand(first), is_operand(last)) {
        (true, true) => Some(if is_right { Fixity::Right } else { Fixity::Left }),
        (true, false) => Some(Fixity::Postfix),
        (false, true) => Some(Fixity::Prefix),
        (false, false) => None,
    }
}

/// The alternatives of a rule or a group.
fn choice<'a>(parent: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    children(parent, Rule::Choice).flat_map(|choice| children(choice, Rule::Alternative))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reads {
    Tokens,
    Characters { ignores_case: bool },
}

struct Lowering<'n> {
    name: &'n Word,
    file: FileId,
    reads: Reads,
    depth: usize,
    actions: Vec<Span>,
    problems: Vec<Diagnostic>,
    helpers: Vec<syntax::Rule>,
}

impl<'n> Lowering<'n> {
    fn new(name: &'n Word, reads: Reads) -> Self {
        let (actions, problems, helpers) = (Vec::new(), Vec::new(), Vec::new());
        Lowering { name, file: name.span.file, reads, depth: 0, actions, problems, helpers }
    }

    fn span(&self, node: Node) -> Span {
        Span::new(self.file, node.span())
    }

    fn rule(mut self, alternatives: Vec<Alternative>, lexical: Lexical) -> syntax::Rule {
        if let Some((&first, others)) = self.actions.split_first() {
            let warning = others.iter().take(3).fold(passed_over(first), |warning, &other| {
                warning.related(other, "and so is this")
            });
            self.problems.push(warning);
        }
        let body = Body::Choice(alternatives);
        let rule = syntax::Rule::new(self.name.clone(), Notation::Antlr, body, lexical);
        syntax::Rule { problems: self.problems, ..rule }
    }

    /// A body that cannot be read is a problem of its rule, which the including file can replace.
    fn body(&mut self, node: Node) -> Vec<Alternative> {
        for code in children(node, Rule::Code) {
            self.actions.push(self.span(code));
        }
        self.alternatives(node).unwrap_or_else(|error| {
            self.problems.push(*error);
            self.helpers.clear();
            vec![Alternative::new(Vec::new(), self.name.span)]
        })
    }

    fn alternatives(&mut self, parent: Node) -> Lowered<Vec<Alternative>> {
        choice(parent).map(|node| self.alternative(node)).collect()
    }

    fn alternative(&mut self, node: Node) -> Lowered<Alternative> {
        let mut items = Vec::new();
        for child in node.children().filter_map(Element::as_node) {
            match child.rule() {
                Rule::Element => items.push(self.element(child)?),
                Rule::Action => items.extend(self.action(child)),
                Rule::Command if self.depth > 0 => {
                    return Err(Diagnostic::error(self.span(child), MISPLACED_COMMAND).into());
                }
                _ => {}
            }
        }
        let start = node.span().start;
        let span = match (items.first(), items.last()) {
            (Some(first), Some(last)) => Span { end: last.span.end, ..first.span },
            _ => Span::new(self.file, start..start),
        };
        Ok(Alternative { label: names(self.file, node).next(), ..Alternative::new(items, span) })
    }

    /// The item for a predicate. Other code is passed over.
    fn action(&mut self, node: Node) -> Option<Item> {
        let span = self.span(node);
        if node.children().all(|child| child.text() != "?") {
            self.actions.push(span);
            return None;
        }
        let code = node.children().next()?.text();
        Some(Item::new(ItemKind::Predicate(code[1..code.len() - 1].to_owned()), span))
    }

    fn element(&mut self, node: Node) -> Lowered<Item> {
        let mut parts = node.children().skip_while(|part| part.as_node().is_none());
        let atom = parts.next().and_then(Element::as_node).expect("an element has an atom");
        let mut item = self.atom(atom)?;
        let span = Span { end: node.span().end as u32, ..item.span };
        item.field = names(self.file, node).next().filter(|_| self.reads == Reads::Tokens);
        let repetition = match parts.next().map(Element::text) {
            Some("?") => Repetition::Optional,
            Some("*") => Repetition::ZeroOrMore,
            Some(_) => Repetition::OneOrMore,
            None => return Ok(item),
        };
        let field = item.field.take();
        let item = match (parts.next(), self.reads) {
            (None, _) => item.repeated(repetition, span),
            (Some(_), Reads::Tokens) => {
                return Ok(self.lazily(Item { field, ..item }, repetition, span));
            }
            (Some(_), _) => {
                Item::new(ItemKind::Lazy(Box::new(item.repeated(repetition, span))), span)
            }
        };
        Ok(Item { field, ..item })
    }

    /// The earlier alternative wins, so `x??` is `( | x )`, and `x*?` is a rule `loop = | x loop`.
    fn lazily(&mut self, item: Item, repetition: Repetition, span: Span) -> Item {
        let group = |alternatives| Item::new(ItemKind::Group(Repetition::Once, alternatives), span);
        let stop = Alternative::new(Vec::new(), span);
        if repetition == Repetition::Optional {
            return group(vec![stop, Alternative::of(item)]);
        }
        let name = format!("{}-loop{}", self.name.text, self.helpers.len() + 1);
        let again = Item::new(ItemKind::Name(name.clone()), span);
        let alternatives = match repetition {
            Repetition::ZeroOrMore => vec![stop, Alternative::new(vec![item, again.clone()], span)],
            _ => {
                let rest = group(vec![stop, Alternative::of(again.clone())]);
                vec![Alternative::new(vec![item, rest], span)]
            }
        };
        self.helpers.push(syntax::Rule::helper(
            Word::name(name, span),
            Notation::Antlr,
            alternatives,
        ));
        again
    }

    fn atom(&mut self, node: Node) -> Lowered<Item> {
        if self.depth == MAX_DEPTH {
            return Err(syntax::too_deep(self.span(node)).into());
        }
        self.depth += 1;
        let kind = self.atom_kind(node);
        self.depth -= 1;
        let span = names(self.file, node).next().map_or(self.span(node), |name| name.span);
        Ok(Item::new(kind?, span))
    }

    fn atom_kind(&mut self, node: Node) -> Lowered<ItemKind> {
        let span = self.span(node);
        let is_range = node.children().nth(1).is_some_and(|second| second.text() == "..");
        Ok(match (first_token(node), self.reads) {
            (Token::Name | Token::Call, _) => {
                ItemKind::Name(names(self.file, node).next().expect("it begins with one").text)
            }
            (Token::LParen, _) => ItemKind::Group(Repetition::Once, self.alternatives(node)?),
            (Token::Literal, _) if !is_range => {
                let codes = text::codes(literal_tokens(node).next().unwrap_or_default(), span)?;
                // No text holds half of a surrogate pair.
                let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
                text.map_or_else(|| ItemKind::class(ClassUnicode::empty()), ItemKind::Literal)
            }
            (_, Reads::Characters { ignores_case }) => {
                ItemKind::class(self.class(node, ignores_case)?)
            }
            (Token::Dot, _) => ItemKind::Name(ANY_TOKEN.into()),
            (Token::Tilde, _) => {
                let any = Item::new(ItemKind::Name(ANY_TOKEN.into()), span);
                ItemKind::Except(Box::new(any), Box::new(self.atom(operand(node))?))
            }
            _ => {
                return Err(
                    Diagnostic::error(span, "only a lexer rule can hold a set or a range").into()
                );
            }
        })
    }

    /// An atom that matches one character.
    fn class(&mut self, node: Node, ignores_case: bool) -> Lowered<ClassUnicode> {
        let span = self.span(node);
        let not_a_set = || {
            let error = Diagnostic::error(span, "`~` takes a set, a range or a single character");
            Box::new(error.help("or several of those, as in `~('a' | [0-9])`"))
        };
        if self.depth == MAX_DEPTH {
            return Err(syntax::too_deep(span).into());
        }
        self.depth += 1;
        let mut class = ClassUnicode::empty();
        match first_token(node) {
            Token::Dot => class.push(ClassUnicodeRange::new('\0', char::MAX)),
            Token::Set => class = text::set(node.text(), span, ignores_case)?,
            Token::Literal => {
                let ends: Vec<_> =
                    literal_tokens(node).map(|it| text::codes(it, span)).collect::<Lowered<_>>()?;
                class = match ends.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
                    [&[only]] => text::range(only, only, ignores_case),
                    [&[first], &[last]] if first <= last => text::range(first, last, ignores_case),
                    [_] => return Err(not_a_set()),
                    _ => return Err(syntax::bad_range(span).into()),
                };
            }
            Token::Tilde => {
                class = self.class(operand(node), ignores_case)?;
                text::negate(&mut class);
            }
            Token::LParen => {
                for alternative in choice(node) {
                    let atoms: Vec<_> =
                        alternative.children().filter_map(Element::as_node).collect();
                    match atoms[..] {
                        [element]
                            if element.rule() == Rule::Element
                                && element.children().count() == 1 =>
                        {
                            class.union(&self.class(operand(element), ignores_case)?);
                        }
                        _ => return Err(not_a_set()),
                    }
                }
            }
            _ => return Err(not_a_set()),
        }
        self.depth -= 1;
        Ok(class)
    }
}

fn first_token(atom: Node) -> Token {
    atom.children().find_map(Element::as_token).expect("an atom begins with a token").kind()
}

fn operand(node: Node) -> Node {
    children(node, Rule::Atom).next().expect("it holds an atom")
}

fn literal_tokens<'a>(atom: Node<'a>) -> impl Iterator<Item = &'a str> {
    let tokens = atom.children().filter_map(Element::as_token);
    tokens.filter(|token| token.kind() == Token::Literal).map(|token| token.text())
}
