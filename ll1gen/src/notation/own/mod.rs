//! Reads our own notation.

mod token_text;

use super::Notation;
use super::syntax::*;
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::source::{FileId, Span};

pub(super) fn read(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> File {
    let mut reader = Reader { file, text, at: 0, end: 0, depth: 0, diagnostics };
    let mut result = File::default();
    reader.advance(0);
    while reader.at < text.len() {
        if reader.entry(&mut result).is_none() {
            break;
        }
    }
    result
}

pub(super) fn directive(
    text: &str,
    span: Span,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Directive> {
    let blanked = " ".repeat(span.start as usize) + &text[span.range()];
    read(span.file, &blanked, diagnostics).directives.pop()
}

/// Lexical by its name, or because it is nothing but patterns.
fn is_lexical(name: &str, alternatives: &[Alternative]) -> bool {
    fn is_pattern(alternatives: &[Alternative]) -> bool {
        let kinds = || {
            alternatives.iter().flat_map(|alternative| &alternative.items).map(|item| &item.kind)
        };
        let holds_pattern = |kind: &ItemKind| match kind {
            ItemKind::Regex(_) => true,
            ItemKind::Group(_, inner) => is_pattern(inner),
            _ => false,
        };
        alternatives.iter().all(|alternative| alternative.items.len() == 1)
            && kinds().any(holds_pattern)
            && kinds().all(|kind| holds_pattern(kind) || matches!(kind, ItemKind::Literal(_)))
    }
    is_in_capitals(name) || is_pattern(alternatives)
}

struct Reader<'a> {
    file: FileId,
    text: &'a str,
    at: usize,
    end: usize,
    depth: usize,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, length: usize) -> Span {
        let start = self.at;
        self.end = start + length;
        let mut rest = &self.text[self.end..];
        loop {
            rest = rest.trim_start();
            if rest.starts_with("//") {
                rest = rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else if let Some((_, after)) =
                rest.strip_prefix("(*").and_then(|rest| rest.split_once("*)"))
            {
                rest = after;
            } else {
                break;
            }
        }
        self.at = self.text.len() - rest.len();
        self.since(start)
    }

    fn since(&self, start: usize) -> Span {
        Span::new(self.file, start..self.end.max(start))
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text) && self.advance(text.len()).end > 0
    }

    fn expected<T>(&mut self, what: &str) -> Option<T> {
        let span = Span::new(self.file, self.at..self.at);
        self.diagnostics.push(Diagnostic::error(span, format!("expected {what}")));
        None
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        if self.eat(text) { Some(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn delimited(&self) -> Option<&'a str> {
        let rest = self.rest();
        let mut escaped = false;
        for (at, c) in rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
            if !escaped && rest.starts_with(c) {
                return Some(&rest[..=at]);
            }
            escaped = !escaped && c == '\\';
        }
        None
    }

    fn word(&mut self) -> Option<Word> {
        let rest = self.rest();
        if rest.starts_with(['"', '\'']) {
            let text = self.delimited()?;
            let span = self.advance(text.len());
            return Some(Word {
                text: token_text::literal(text, span, self.diagnostics),
                quoted: true,
                span,
            });
        }
        let length = if rest.starts_with('<') {
            rest.find('>')? + 1
        } else {
            let tail =
                rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-');
            rest.len() - tail.trim_start_matches('\'').len()
        };
        (length > 0).then(|| Word::name(token_text::name(&rest[..length]), self.advance(length)))
    }

    fn entry(&mut self, file: &mut File) -> Option<()> {
        let line_end = self.at + self.rest().find('\n').unwrap_or(self.rest().len());
        let is_directive = self.eat("%");
        let name = self.word().or_else(|| self.expected("a name"))?;
        if is_directive {
            let mut arguments = Vec::new();
            while self.at < line_end {
                arguments.push(self.word().or_else(|| self.expected("a name or a literal"))?);
            }
            file.directives.push(Directive { name, arguments });
            return Some(());
        }
        self.expect("=")?;
        let alternatives = self.choice(";")?;
        let lexical =
            if is_lexical(&name.text, &alternatives) { Lexical::Yes } else { Lexical::No };
        file.rules.push(Rule::new(name, Notation::Ll1gen, Body::Choice(alternatives), lexical));
        Some(())
    }

    fn choice(&mut self, closer: &str) -> Option<Vec<Alternative>> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            self.diagnostics.push(too_deep(self.since(self.at)));
            return None;
        }
        let mut alternatives = vec![self.alternative()?];
        while self.eat("|") {
            alternatives.push(self.alternative()?);
        }
        self.depth -= 1;
        self.expect(closer).map(|()| alternatives)
    }

    fn alternative(&mut self) -> Option<Alternative> {
        let start = self.at;
        let mut items = Vec::new();
        while !self.rest().starts_with(['|', ';', ')', ']', '}', '!', '#']) {
            let mut item = self.item()?;
            if self.eat("-") {
                let kind = ItemKind::Except(Box::new(item), Box::new(self.item()?));
                item = Item::new(kind, self.since(start));
            }
            if !matches!(&item.kind, ItemKind::Name(name) if name == "ε") {
                items.push(item);
            }
        }
        let span = self.since(start);
        let mistake = if self.eat("!") { self.word() } else { None };
        let label = if self.eat("#") { self.word() } else { None };
        Some(Alternative { items, label, mistake, span })
    }

    fn item(&mut self) -> Option<Item> {
        let start = self.at;
        let kind = if self.eat("&") {
            self.expect("(")?;
            ItemKind::Guard(self.choice(")")?)
        } else if self.eat("(") {
            ItemKind::Group(Repetition::Once, self.choice(")")?)
        } else if self.eat("[") {
            ItemKind::Group(Repetition::Optional, self.choice("]")?)
        } else if self.eat("{") {
            ItemKind::Group(Repetition::ZeroOrMore, self.choice("}")?)
        } else if let Some(text) = self.delimited().filter(|text| text.starts_with('/')) {
            let span = self.advance(text.len());
            ItemKind::Regex(Box::new(token_text::pattern(text, span, self.diagnostics)))
        } else {
            let word = self.word().or_else(|| self.expected("an item"))?;
            if !word.quoted && self.eat(":") {
                return Some(Item { field: Some(word), ..self.item()? });
            } else if !word.quoted {
                ItemKind::Name(word.text)
            } else if self.eat("..") {
                let range = ItemKind::range(
                    &word.text,
                    &self.word().or_else(|| self.expected("a literal"))?.text,
                );
                range.or_else(|| {
                    self.diagnostics.push(bad_range(self.since(start)));
                    None
                })?
            } else {
                ItemKind::Literal(word.text)
            }
        };
        let item = Item::new(kind, self.since(start));
        let operators = [
            ("?", Repetition::Optional),
            ("*", Repetition::ZeroOrMore),
            ("+", Repetition::OneOrMore),
        ];
        Some(match operators.into_iter().find(|(text, _)| self.eat(text)) {
            Some((_, repetition)) => item.repeated(repetition, self.since(start)),
            None => item,
        })
    }
}
