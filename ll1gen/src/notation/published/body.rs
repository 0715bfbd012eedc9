//! Parses the body of a published rule.

use super::guess::Guess;
use super::scan::{Kind, Token};
use super::{Reader, class};
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::syntax::{Alternative, Item, ItemKind, MAX_DEPTH, bad_range, too_deep};
use crate::source::Span;

/// These stand for the empty sequence, unless there is a rule of that name.
const EPSILONS: [&str; 6] = ["ε", "ϵ", "ɛ", "𝜀", "𝜖", "%empty"];

const MEND: &str = "mend the rule, or replace it with one of the same name in the including file";

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// `start` is the offset after the head. Warnings, and at most one error, go to `problems`.
pub(super) fn parse(
    reader: &Reader,
    tokens: &[Token],
    start: usize,
    problems: &mut Vec<Diagnostic>,
) -> Vec<Alternative> {
    if is_prose(reader, tokens) && reader.guesses(Guess::WordsAsProse, reader.span_of(tokens)) {
        return vec![Alternative::of(Item::new(ItemKind::Prose, reader.span_of(tokens)))];
    }
    let mut parser = Parser { reader, tokens, end: start, depth: 0, problems };
    let parsed = parser.choice().and_then(|alternatives| match parser.tokens {
        [] => Ok(alternatives),
        _ => Err(parser.unexpected()),
    });
    parsed.unwrap_or_else(|error| {
        problems.push(*error);
        vec![Alternative::new(Vec::new(), reader.span_of(tokens))]
    })
}

/// Whether the body is a description in words: three undefined names in a row, of which one is
/// common in descriptions.
fn is_prose(reader: &Reader, tokens: &[Token]) -> bool {
    let unknown = |token: &Token| matches!(&token.kind, Kind::Word(word) if !reader.rule_names.contains(word.as_str()));
    let is_telling = |token: &Token| matches!(&token.kind, Kind::Word(word) if Guess::WordsAsProse.has_cue(word) && word.to_uppercase() != *word);
    let mut runs = tokens.split(|token| !unknown(token));
    runs.any(|run| run.len() >= 3 && run.iter().any(is_telling))
}

struct Parser<'a> {
    reader: &'a Reader<'a>,
    tokens: &'a [Token],
    /// The end of the last token that was taken.
    end: usize,
    depth: usize,
    problems: &'a mut Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Kind> {
        self.tokens.get(ahead).map(|token| &token.kind)
    }

    fn bump(&mut self) -> &'a Token {
        let token = &self.tokens[0];
        (self.tokens, self.end) = (&self.tokens[1..], token.place.end);
        token
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        (self.peek(0) == Some(kind)).then(|| self.bump()).is_some()
    }

    /// From the start of `first` to the end of what has been taken.
    fn since(&self, first: Span) -> Span {
        Span { end: self.end as u32, ..first }
    }

    fn unexpected(&self) -> Box<Diagnostic> {
        let Some(found) = self.tokens.get(..1) else {
            return Diagnostic::error(
                self.reader.span(self.end..self.end),
                "the rule ends too early",
            )
            .into();
        };
        let text: String =
            self.reader.written(found).lines().take(1).flat_map(str::chars).take(30).collect();
        self.reader.unreadable(found, &format!("`{text}` cannot stand here")).help(MEND).into()
    }

    fn choice(&mut self) -> Parsed<Vec<Alternative>> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat(&Kind::Bar) {
            alternatives.push(self.sequence()?);
        }
        fill_elisions(self.reader, &mut alternatives);
        Ok(alternatives)
    }

    fn sequence(&mut self) -> Parsed<Alternative> {
        let mut items: Vec<Item> = Vec::new();
        while !matches!(self.peek(0), None | Some(Kind::Bar | Kind::Close(_))) {
            // ISO 14977 lets the empty sequence stand between two commas.
            if !(self.reader.dialect.commas && self.eat(&Kind::Comma)) {
                items.push(self.term()?);
            }
        }
        let span = match (items.first(), items.last()) {
            (Some(first), Some(last)) => Span { end: last.span.end, ..first.span },
            _ => self.reader.span(self.end..self.end),
        };
        let is_alone = items.len() == 1;
        items.retain(|item| match &item.kind {
            ItemKind::Name(word) | ItemKind::Terminal(word)
                if !self.reader.rule_names.contains(word.as_str()) =>
            {
                !(EPSILONS.contains(&word.as_str())
                    || is_alone
                        && Guess::WordForEmpty.has_cue(word)
                        && self.reader.guesses(Guess::WordForEmpty, item.span))
            }
            _ => true,
        });
        Ok(Alternative::new(items, span))
    }

    /// `a - b - c` is `a - (b | c)`; but `"a" - "z"` seems to mean a range, and ISO's `{a}-` is `a+`.
    fn term(&mut self) -> Parsed<Item> {
        let mut item = self.factor()?;
        let mut exceptions = Vec::new();
        while self.eat(&Kind::Minus) {
            match (&mut item.kind, self.peek(0)) {
                (
                    ItemKind::Group(repetition @ Repetition::ZeroOrMore, _),
                    None | Some(Kind::Comma | Kind::Bar | Kind::Close(_)),
                ) => {
                    *repetition = Repetition::OneOrMore;
                }
                (_, None | Some(Kind::Comma | Kind::Bar | Kind::Close(_)))
                    if self.reader.dialect.commas =>
                {
                    exceptions
                        .push(Alternative::new(Vec::new(), self.reader.span(self.end..self.end)));
                }
                (ItemKind::Literal(first), Some(Kind::Literal(last)))
                    if first != last && self.reader.guesses(Guess::MinusAsRange, item.span) =>
                {
                    self.bump();
                    let span = self.since(item.span);
                    item = Item::new(
                        ItemKind::range(first, last).ok_or_else(|| bad_range(span))?,
                        span,
                    );
                }
                _ => exceptions.push(Alternative::of(self.factor()?)),
            }
        }
        let span = self.since(item.span);
        let Some(first) = exceptions.first() else { return Ok(item) };
        let exception_span = self.since(first.span);
        let exception = Item::new(ItemKind::Group(Repetition::Once, exceptions), exception_span);
        Ok(Item::new(ItemKind::Except(Box::new(item), Box::new(exception)), span))
    }

    fn factor(&mut self) -> Parsed<Item> {
        if self.peek(0) == Some(&Kind::Number)
            && self.peek(1) == Some(&Kind::Postfix(Repetition::ZeroOrMore))
        {
            let number = self.reader.span(self.bump().place.clone());
            let count = self.reader.text[number.range()].parse();
            let count = count.map_err(|_| Diagnostic::error(number, "this count is too large"))?;
            self.bump();
            let item = self.primary()?;
            return Ok(Item::new(ItemKind::Times(count, Box::new(item)), self.since(number)));
        }
        let mut item = self.primary()?;
        let Some(&Kind::Postfix(repetition)) = self.peek(0) else { return Ok(item) };
        self.bump();
        if let ItemKind::Group(bracket @ Repetition::ZeroOrMore, _) = &mut item.kind
            && self.reader.guesses(Guess::BracesOnlyGroup, item.span)
        {
            *bracket = Repetition::Once;
        }
        let span = self.since(item.span);
        // The SQL standard has `[ a ]...` for any number.
        if let ItemKind::Group(bracket @ Repetition::Optional, _) = &mut item.kind
            && self.reader.dialect.dots_repeat
        {
            *bracket = Repetition::ZeroOrMore;
            return Ok(Item { span, ..item });
        }
        Ok(item.repeated(repetition, span))
    }

    fn primary(&mut self) -> Parsed<Item> {
        let Some(token) = self.tokens.first() else { return Err(self.unexpected()) };
        let span = self.reader.span(token.place.clone());
        let written = &self.reader.text[span.range()];
        let kind = match &token.kind {
            Kind::Open(bracket) => return self.group(*bracket, span),
            Kind::Word(word) => return Ok(self.word(word, span)),
            Kind::Literal(first) => match (self.peek(1), self.peek(2)) {
                (Some(Kind::Ellipsis), Some(Kind::Literal(last))) => {
                    self.tokens = &self.tokens[2..];
                    ItemKind::range(first, last).ok_or_else(|| bad_range(span))?
                }
                _ => ItemKind::Literal(first.clone()),
            },
            Kind::Angled(name) => ItemKind::Name(name.clone()),
            Kind::Number => ItemKind::Literal(written.into()),
            Kind::Unclosed(text) => self.unclosed(text, span)?,
            Kind::Class { escapes } => {
                self.class(&written[1..written.len() - 1], *escapes, span)?
            }
            Kind::Prose | Kind::Comment | Kind::Ellipsis => ItemKind::Prose,
            _ => return Err(self.unexpected()),
        };
        self.bump();
        Ok(Item::new(kind, self.since(span)))
    }

    fn group(&mut self, bracket: Repetition, open: Span) -> Parsed<Item> {
        if self.depth == MAX_DEPTH {
            return Err(too_deep(open).into());
        }
        let follows_name = self.reader.text[..open.start as usize].ends_with('>');
        let is_doubtful = self.reader.dialect.bare_symbols && !self.reader.dialect.dots_repeat;
        if is_doubtful && bracket == Repetition::Optional && follows_name {
            let warning = Diagnostic::warning(open, "this `[` is read as the start of an option");
            self.problems.push(
                warning.help("put a blank before it; or, if it is a terminal, one on both sides"),
            );
        }
        self.bump();
        self.depth += 1;
        let alternatives = self.choice()?;
        self.depth -= 1;
        if self.eat(&Kind::Close(bracket)) {
            return Ok(Item::new(ItemKind::Group(bracket, alternatives), self.since(open)));
        }
        let error = Diagnostic::error(
            open,
            format!("this `{}` is not closed", &self.reader.text[open.range()]),
        );
        Err(Box::new(if is_doubtful {
            error.help("both brackets of an option or a loop touch what they hold; one that stands alone is a terminal")
        } else {
            error.help(MEND)
        }))
    }

    fn word(&mut self, word: &str, span: Span) -> Item {
        let dialect = self.reader.dialect;
        let mut name = word.to_owned();
        self.bump();
        while dialect.commas && matches!(self.peek(0), Some(Kind::Word(_) | Kind::Number)) {
            name = format!("{name} {}", &self.reader.text[self.bump().place.clone()]);
        }
        if dialect.bare_symbols && (word == "//" || dialect.angles && matches!(word, "{" | "[")) {
            let other = if word == "//" {
                "a comment, put two blanks before it"
            } else {
                "notation, let the brackets touch what they hold"
            };
            let warning = Diagnostic::warning(span, format!("`{word}` is read as a terminal"));
            self.problems.push(warning.help(format!("if it is one, quote it; if it is {other}; or replace the rule in the including file")));
        }
        let span = self.since(span);
        let named = |name: &str| {
            self.reader.rule_named(name).map(|name| Item::new(ItemKind::Name(name.into()), span))
        };
        // No name of a standard has a hyphen, so `letter-vowel` is an exception.
        let sides = name.split_once('-').filter(|_| dialect.is_exact);
        let except = sides.and_then(|(kept, left_out)| {
            Some(ItemKind::Except(named(kept)?.into(), named(left_out)?.into()))
        });
        match named(&name) {
            _ if dialect.angles => Item::new(ItemKind::Terminal(name), span),
            Some(rule) => rule,
            None => Item::new(except.unwrap_or(ItemKind::Name(name)), span),
        }
    }

    /// A single word can be taken to end with its line.
    fn unclosed(&mut self, text: &str, span: Span) -> Parsed<ItemKind> {
        if text.is_empty() || !text.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(self
                .reader
                .unreadable(&self.tokens[..1], "this quote is not closed")
                .help(MEND)
                .into());
        }
        let warning =
            Diagnostic::warning(span, format!("this quote is not closed; it is read as `{text}`"));
        self.problems.push(warning.help(MEND));
        Ok(ItemKind::Literal(text.into()))
    }

    fn class(&mut self, inner: &str, escapes: bool, span: Span) -> Parsed<ItemKind> {
        if class::looks_like_option(inner, |word| self.reader.rule_names.contains(word)) {
            let warning = Diagnostic::warning(
                span,
                "this is read as a class of characters, but it looks like an option",
            );
            self.problems.push(warning.help("if `[ ]` is an option throughout, the notation is `bracket`; or replace the rule in the including file"));
        }
        Ok(ItemKind::class(class::parse(inner, escapes).ok_or_else(|| bad_range(span))?))
    }
}

/// Spells out `"a" | "b" | … | "z"`.
fn fill_elisions(reader: &Reader, alternatives: &mut Vec<Alternative>) {
    let character = |alternative: &Alternative| match alternative.items.as_slice() {
        [
            Item {
                kind: ItemKind::Literal(text) | ItemKind::Name(text) | ItemKind::Terminal(text),
                ..
            },
        ] => text.parse::<char>().ok().filter(char::is_ascii_alphanumeric),
        _ => None,
    };
    let mut rest = std::mem::take(alternatives).into_iter().peekable();
    while let Some(alternative) = rest.next() {
        let span = alternative.span;
        let ends = alternatives.last().and_then(character).zip(rest.peek().and_then(character));
        match ends {
            Some((first, last))
                if first < last
                    && Guess::Elision.has_cue(&reader.text[span.range()])
                    && reader.guesses(Guess::Elision, span) =>
            {
                let literal =
                    |c: char| Alternative::of(Item::new(ItemKind::Literal(c.into()), span));
                alternatives
                    .extend((first..last).skip(1).filter(char::is_ascii_alphanumeric).map(literal));
            }
            _ => alternatives.push(alternative),
        }
    }
}
