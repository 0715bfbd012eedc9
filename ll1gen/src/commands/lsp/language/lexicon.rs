//! Guesses which tokens are keywords, strings and numbers, since a grammar does not say.

use ll1gen_runtime::{Dynamic, Event, Parse, Token};
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::commands::lsp::colours::{Colour, Coloured};
use crate::grammar::{self, Grammar, Pattern, TokenKind, look};

const QUOTES: [char; 3] = ['"', '\'', '`'];
/// They only give structure, and so are no operators.
const PUNCTUATION: [&str; 8] = ["(", ")", "[", "]", "{", "}", ",", ";"];

/// The sort of each kind of token.
pub(super) struct Lexicon(Vec<Sort>);

enum Sort {
    Keyword(String),
    Quote,
    /// Its colour, if any, does not depend on its text.
    Fixed(Option<Colour>),
    /// Its colour, unless its text looks like a string or a number.
    Varying(Option<Colour>),
}

impl Lexicon {
    pub fn new(grammar: &Grammar) -> Lexicon {
        Lexicon(grammar.tokens.iter().map(sort).collect())
    }

    /// Its spelling, if this kind of token is a keyword.
    pub fn keyword(&self, kind: u16) -> Option<&str> {
        match self.0.get(usize::from(kind))? {
            Sort::Keyword(text) => Some(text),
            _ => None,
        }
    }

    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        (0..self.0.len()).filter_map(|kind| self.keyword(kind as u16))
    }

    pub fn colour(&self, token: Token<'_, Dynamic>) -> Option<Colour> {
        match self.0[usize::from(token.kind())] {
            _ if token.is_trivia() => is_comment(token).then_some(Colour::Comment),
            Sort::Keyword(_) => Some(Colour::Keyword),
            Sort::Quote => Some(Colour::String),
            Sort::Fixed(colour) => colour,
            Sort::Varying(colour) => colour_of_text(token.text()).or(colour),
        }
    }

    /// A string may also be a node, with its quotes as tokens and other nodes inside.
    pub fn colours(&self, parse: &Parse<'_, Dynamic>) -> Coloured {
        let (mut coloured, mut quoted_at, mut depth) = (Coloured::new(), Vec::new(), 0);
        for event in parse.root().walk() {
            match event {
                Event::Enter(_) => depth += 1,
                Event::Leave(_) => {
                    quoted_at.pop_if(|&mut at| at == depth);
                    depth -= 1;
                }
                Event::Token(token) => {
                    let sort = &self.0[usize::from(token.kind())];
                    if matches!(sort, Sort::Quote)
                        && quoted_at.pop_if(|&mut at| at == depth).is_none()
                    {
                        quoted_at.push(depth);
                    }
                    let is_quoted =
                        matches!(sort, Sort::Varying(_)) && quoted_at.last() == Some(&depth);
                    let colour = if is_quoted && !token.is_trivia() {
                        Some(Colour::String)
                    } else {
                        self.colour(token)
                    };
                    coloured.extend(colour.map(|colour| (token.span(), colour)));
                }
                _ => {}
            }
        }
        coloured
    }
}

/// Trivia that is more than white space and continued lines.
pub(super) fn is_comment(token: Token<'_, Dynamic>) -> bool {
    token.is_trivia()
        && !token.text().chars().all(|c| c.is_whitespace() || "\\\u{feff}".contains(c))
}

fn sort(token: &grammar::Token) -> Sort {
    let spelling = match &token.kind {
        TokenKind::Literal { .. } => Some(token.name.clone()),
        TokenKind::Pattern(pattern) => spelling(pattern, &mut 256),
        _ => None,
    };
    let Some(text) = spelling else { return Sort::Varying(colour_of_name(&token.name)) };
    if text.chars().any(char::is_alphabetic) && !text.starts_with('\\') {
        Sort::Keyword(text)
    } else if text.chars().all(|c| QUOTES.contains(&c)) {
        Sort::Quote
    } else if text.trim().is_empty() || PUNCTUATION.contains(&text.as_str()) {
        Sort::Fixed(None)
    } else {
        Sort::Fixed(colour_of_text(&text).or(Some(Colour::Operator)))
    }
}

fn colour_of_text(text: &str) -> Option<Colour> {
    // As in `b"..."` and `r#"..."#`, but not in the name `x'`.
    let unprefixed =
        text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || "@#$".contains(c));
    let is_quoted = |quote| unprefixed.strip_prefix(quote).is_some_and(|rest| rest.contains(quote));
    if QUOTES.into_iter().any(is_quoted) && unprefixed.len() + 3 >= text.len() {
        return Some(Colour::String);
    }
    let unsigned = text.trim_start_matches(['+', '-', '.']);
    (unsigned.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(' '))
        .then_some(Colour::Number)
}

/// Guesses from the name of the token, for such texts as Lua's `[[...]]` and Pascal's `$FF`.
fn colour_of_name(name: &str) -> Option<Colour> {
    let name = name.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    if has(&["comment"]) {
        Some(Colour::Comment)
    } else if has(&["string"]) {
        Some(Colour::String)
    } else {
        has(&["number", "numeral", "integer", "float"]).then_some(Colour::Number)
    }
}

/// The one text that a pattern matches, case aside: ANTLR's grammars spell keywords as `[Ii] [Ff]`.
/// It gives up after `budget` steps, as fragments are shared.
fn spelling(pattern: &Pattern, budget: &mut usize) -> Option<String> {
    *budget = budget.checked_sub(1)?;
    match pattern {
        Pattern::Regex(regex) => regex_spelling(regex),
        Pattern::Sequence(parts) => parts.iter().map(|part| spelling(part, budget)).collect(),
        Pattern::Choice(parts) => only(parts.iter().map(|part| spelling(part, budget))),
        _ => None,
    }
}

fn regex_spelling(regex: &Hir) -> Option<String> {
    match regex.kind() {
        HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok(),
        HirKind::Class(Class::Unicode(class)) => {
            only(class.iter().flat_map(|range| range.start()..=range.end()).map(|c| Some(c.into())))
        }
        _ if look::is_condition(regex) => Some(String::new()),
        HirKind::Capture(group) => regex_spelling(&group.sub),
        HirKind::Concat(parts) => parts.iter().map(regex_spelling).collect(),
        HirKind::Alternation(parts) => only(parts.iter().map(regex_spelling)),
        _ => None,
    }
}

/// The first text, if the others differ from it only in case.
fn only(mut texts: impl Iterator<Item = Option<String>>) -> Option<String> {
    let folded = |text: &str| text.to_uppercase().to_lowercase();
    let first = texts.next()??;
    texts.all(|text| text.is_some_and(|text| folded(&text) == folded(&first))).then_some(first)
}
