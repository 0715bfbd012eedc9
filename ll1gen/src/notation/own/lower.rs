//! From the generated parser's nodes, which are undamaged, to the syntax tree of all notations.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use regex_syntax::hir::Hir;

use super::parser::{Element, Node, Rule, Token};
use super::token_text;
use crate::diagnostic::{Diagnostic, Edit};
use crate::grammar::Repetition;
use crate::notation::syntax::{
    self, Alternative, Body, Directive, Item, ItemKind, Lexical, MAX_DEPTH, Question, Word,
};
use crate::notation::{CONDITIONS, Notation, spelling};
use crate::source::{FileId, Span};

/// Each method gives `None` after an error that it has reported.
pub(super) struct Lowering<'d> {
    file: FileId,
    /// Where the parsed text starts in the file.
    offset: usize,
    depth: usize,
    /// The `///` comments, by the offset of the token that they stand before.
    pub docs: HashMap<usize, Vec<String>>,
    /// The names of the rules with parameters. `None` in a directive, which cannot use them.
    pub templates: Option<&'d HashSet<String>>,
    /// Those of the rule at hand, which hide rules of their names.
    parameters: Vec<Word>,
    pub diagnostics: &'d mut Vec<Diagnostic>,
}

impl<'d> Lowering<'d> {
    pub fn new(file: FileId, offset: usize, diagnostics: &'d mut Vec<Diagnostic>) -> Self {
        Lowering {
            file,
            offset,
            depth: 0,
            docs: HashMap::new(),
            templates: None,
            parameters: Vec::new(),
            diagnostics,
        }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, self.offset + range.start..self.offset + range.end)
    }

    pub fn directive(&mut self, node: Node) -> Option<Directive> {
        let head = node.children().take_while(|&child| kind(child) != Some(Token::Eq));
        let mut words = Vec::from_iter(head.filter_map(|child| self.argument(child))).into_iter();
        let value = Some(self.choice(node)?).filter(|value| !value.is_empty());
        Some(Directive { name: words.next()?, arguments: words.collect(), value })
    }

    fn argument(&mut self, element: Element) -> Option<Word> {
        if kind(element) == Some(Token::Pattern) {
            return Some(Word::name(element.text(), self.span(element.span())));
        }
        let Some(label) = element.as_node() else { return self.word(element) };
        let name = self.words(label).pop()?;
        Some(Word::name(format!("#{}", name.text), self.span(label.span())))
    }

    pub fn rule(&mut self, node: Node) -> Option<syntax::Rule> {
        let name = self.words(node).pop()?;
        self.parameters = children(node, Rule::Parameters).flat_map(|it| self.words(it)).collect();
        let alternatives = self.choice(node)?;
        let is_lexical = syntax::is_in_capitals(&name.text) || is_pattern(&alternatives);
        let lexical = if is_lexical { Lexical::Yes } else { Lexical::No };
        let rule = syntax::Rule::new(name, Notation::Ll1gen, Body::Choice(alternatives), lexical);
        Some(syntax::Rule { doc: self.doc(node), parameters: self.parameters.clone(), ..rule })
    }

    fn doc(&mut self, node: Node) -> Vec<String> {
        self.docs.remove(&node.span().start).unwrap_or_default()
    }

    /// The choice inside `parent`.
    fn choice(&mut self, parent: Node) -> Option<Vec<Alternative>> {
        if parent.rule() == Rule::Group {
            let errors = commas(parent).map(|comma| stray_comma(self.span(comma.span())));
            self.diagnostics.append(&mut errors.collect());
        }
        Some(self.choices(parent)?.into_iter().flatten().collect())
    }

    /// The choices inside `parent`, of which a use has one for each argument.
    fn choices(&mut self, parent: Node) -> Option<Vec<Vec<Alternative>>> {
        if self.depth > MAX_DEPTH {
            let start = parent.span().start;
            return self.refuse(syntax::too_deep(self.span(start..start + 1)));
        }
        self.depth += 1;
        let choices = children(parent, Rule::Choice)
            .map(|it| children(it, Rule::Alternative).map(|node| self.alternative(node)).collect())
            .collect();
        self.depth -= 1;
        choices
    }

    fn alternative(&mut self, node: Node) -> Option<Alternative> {
        let written: Vec<_> = children(node, Rule::Item).collect();
        let start = node.span().start;
        let span = self.span(start..written.last().map_or(start, |last| last.span().end));
        let items = written.chunk_by(|&left, &right| self.is_use(left, right));
        let items = Vec::from_iter(items.filter(|parts| parts.len() > 1 || parts[0].text() != "ε"));
        let items = items.into_iter().map(|parts| self.item(parts)).collect::<Option<_>>()?;
        let (label, mistake) = (self.word_in(node, Rule::Label), self.word_in(node, Rule::Mistake));
        Some(Alternative { label, mistake, doc: self.doc(node), ..Alternative::new(items, span) })
    }

    /// Whether the item `left` ends in a name whose arguments begin the item `right`. With commas
    /// they can be nothing else.
    fn is_use(&self, left: Node, right: Node) -> bool {
        let last = children(left, Rule::Term).last().and_then(|term| term.children().next_back());
        let name = last.filter(|&last| kind(last) == Some(Token::Name));
        let first =
            children(right, Rule::Term).next().and_then(|it| children(it, Rule::Group).next());
        let group = first.filter(|_| right.text().starts_with('('));
        let (Some(templates), Some(name), Some(group)) = (self.templates, name, group) else {
            return false;
        };
        let name = token_text::name(name.text());
        let is_hidden = self.parameters.iter().any(|parameter| parameter.text == name);
        templates.contains(&name) && !is_hidden || commas(group).next().is_some()
    }

    /// `parts` were parsed as items, and each use in the item has split it before its arguments.
    /// `a - b - c` is `a - ( b | c )`, which does not nest.
    fn item(&mut self, parts: &[Node]) -> Option<Item> {
        let mut terms: Vec<Vec<Element>> = Vec::new();
        for &part in parts {
            let mut own = children(part, Rule::Term).map(|term| Vec::from_iter(term.children()));
            if let Some(name) = terms.last_mut() {
                name.extend(own.next()?);
            }
            terms.extend(own);
        }
        let mut terms = terms.iter().map(|term| self.term(term));
        let mut item = terms.next()??;
        let exceptions = terms.map(|term| term.map(Alternative::of)).collect::<Option<Vec<_>>>()?;
        if let Some(last) = exceptions.last() {
            let span = Span { end: last.span.end, ..item.span };
            let exception = Item::new(ItemKind::Group(Repetition::Once, exceptions), span);
            item = Item::new(ItemKind::Except(Box::new(item), Box::new(exception)), span);
        }
        Some(Item { field: self.word_in(parts[0], Rule::Field), ..item })
    }

    fn term(&mut self, parts: &[Element]) -> Option<Item> {
        let span = self.span(parts.first()?.span().start..parts.last()?.span().end);
        let mut parts = parts.iter().copied().peekable();
        let count = parts.next_if(|&part| kind(part) == Some(Token::Count));
        let primary = self.primary(parts.nth(usize::from(count.is_some()))?)?;
        let primary = match parts.next_if(|part| part.as_node().is_some()) {
            Some(group) => self.with_arguments(primary, group.as_node()?)?,
            None => primary,
        };
        let item = match parts.next().map(Element::text) {
            Some("?") => primary.repeated(Repetition::Optional, span),
            Some("*") => primary.repeated(Repetition::ZeroOrMore, span),
            Some(_) => primary.repeated(Repetition::OneOrMore, span),
            None => primary,
        };
        let item = match parts.next() {
            Some(_) => Item::new(ItemKind::Lazy(Box::new(item)), span),
            None => item,
        };
        match count.map(|count| count.text().parse()) {
            None => Some(item),
            Some(Ok(count)) => Some(Item::new(ItemKind::Times(count, Box::new(item)), span)),
            Some(Err(_)) => self.refuse(Diagnostic::error(span, "this count is too large")),
        }
    }

    fn with_arguments(&mut self, name: Item, group: Node) -> Option<Item> {
        let span = Span { end: self.span(group.span()).end, ..name.span };
        let ItemKind::Name(name) = name.kind else {
            return self.refuse(Diagnostic::error(span, "`ε` takes no arguments"));
        };
        let choices = children(group, Rule::Choice).zip(self.choices(group)?);
        let written = choices.filter(|(node, _)| !node.text().is_empty());
        let arguments = written.map(|(node, mut choice)| match &mut choice[..] {
            [Alternative { items, label: None, mistake: None, .. }] if items.len() == 1 => {
                items.remove(0)
            }
            _ => Item::new(ItemKind::Group(Repetition::Once, choice), self.span(node.span())),
        });
        Some(Item::new(ItemKind::Use(name, arguments.collect()), span))
    }

    fn primary(&mut self, element: Element) -> Option<Item> {
        let span = self.span(element.span());
        let kind = match element.as_node() {
            Some(node) if node.rule() == Rule::Condition => self.condition(node, span)?,
            Some(node) => self.compound(node, span)?,
            None if kind(element) == Some(Token::Pattern) => {
                let hir = token_text::pattern(element.text(), span);
                let hir = hir.map_err(|error| self.diagnostics.push(*error));
                ItemKind::Regex(Box::new(hir.unwrap_or_else(|()| Hir::fail())))
            }
            None => match self.word(element)? {
                Word { text, quoted: true, .. } => ItemKind::Literal(text),
                Word { text, .. } if text == "ε" => ItemKind::Literal(String::new()),
                Word { text, .. } => ItemKind::Name(text),
            },
        };
        Some(Item::new(kind, span))
    }

    fn compound(&mut self, node: Node, span: Span) -> Option<ItemKind> {
        if let [first, last] = &self.words(node)[..] {
            return ItemKind::range(&first.text, &last.text)
                .or_else(|| self.refuse(syntax::bad_range(span)));
        }
        let alternatives = self.choice(node)?;
        Some(match node.text().as_bytes()[0] {
            b'&' => ItemKind::Guard(alternatives),
            b'[' => ItemKind::Group(Repetition::Optional, alternatives),
            b'{' => ItemKind::Group(Repetition::ZeroOrMore, alternatives),
            _ => ItemKind::Group(Repetition::Once, alternatives),
        })
    }

    fn condition(&mut self, node: Node, span: Span) -> Option<ItemKind> {
        let is_negated = node.text().starts_with('!');
        let tokens = node.children().filter(|child| child.as_token().is_some());
        let name = tokens.map(Element::text).find(|text| text.starts_with('@'));
        let (question, is_opposite) = match name {
            None => (Question::Ahead, false),
            Some("@after") => (Question::After, false),
            Some("@new_line") => (Question::NewLine, false),
            Some("@same_line") => (Question::NewLine, true),
            Some("@adjacent") => (Question::Adjacent, false),
            Some(name) => return self.refuse(unknown_condition(name, span)),
        };
        Some(ItemKind::condition(question, is_negated != is_opposite, self.choice(node)?))
    }

    /// The word in the child of `parent` that is a `rule`, if it has one.
    fn word_in(&mut self, parent: Node, rule: Rule) -> Option<Word> {
        self.words(children(parent, rule).next()?).pop()
    }

    /// The names and literals that `node` holds directly.
    fn words(&mut self, node: Node) -> Vec<Word> {
        node.children().filter_map(|child| self.word(child)).collect()
    }

    fn word(&mut self, element: Element) -> Option<Word> {
        let span = self.span(element.span());
        match kind(element)? {
            Token::Name => Some(Word::name(token_text::name(element.text()), span)),
            Token::Literal => Some(Word {
                text: token_text::literal(element.text(), span, self.diagnostics),
                quoted: true,
                span,
            }),
            _ => None,
        }
    }

    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        None
    }
}

fn unknown_condition(name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, format!("unknown condition `{name}`"));
    let known = CONDITIONS.map(|(known, _)| known);
    match spelling::nearest(name, known) {
        Some(near) => error.help(format!("did you mean `{near}`?")),
        None => error.help(format!("the conditions are {}", spelling::list(known))),
    }
}

pub(super) fn stray_comma(span: Span) -> Diagnostic {
    Diagnostic::error(span, "there are no commas between items")
        .fix("Remove `,`", [Edit::Replace(span, " ".to_owned())])
}

fn commas<'a>(node: Node<'a>) -> impl Iterator<Item = Element<'a>> {
    node.children().filter(|&child| kind(child) == Some(Token::Comma))
}

fn kind(element: Element) -> Option<Token> {
    element.as_token().map(|token| token.kind())
}

fn children<'a>(node: Node<'a>, rule: Rule) -> impl Iterator<Item = Node<'a>> {
    node.children().filter_map(Element::as_node).filter(move |child| child.rule() == rule)
}

/// Whether a body is one pattern or range, perhaps repeated, or a choice of those and of literals.
pub(in crate::notation) fn is_pattern(alternatives: &[Alternative]) -> bool {
    let mut has_pattern = false;
    let is_simple = |alternative: &Alternative| match &alternative.items[..] {
        [Item { kind: ItemKind::Literal(_), .. }] => true,
        [Item { kind: ItemKind::Regex(_), .. }] => {
            has_pattern = true;
            true
        }
        [Item { kind: ItemKind::Group(_, inner), .. }] if is_pattern(inner) => {
            has_pattern = true;
            true
        }
        _ => false,
    };
    alternatives.iter().all(is_simple) && has_pattern
}
