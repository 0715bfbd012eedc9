//! The rules, in the order of their definition.

use std::borrow::Cow;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::comments::Owner;
use super::{Converter, spelt};
use crate::commands::transform::regex_text;
use crate::grammar::{Pattern, Repetition, Token, TokenKind, quoted};
use crate::notation::Notation;
use crate::notation::syntax::{Alternative, Body, Item, ItemKind, Rule};

const WIDTH: usize = 100;
const LEFT_OUT: &str =
    "// Rules that nothing leads to stand in comments, so that they make no tokens.";

impl Converter<'_> {
    pub(super) fn rules(&self) -> Vec<String> {
        let (definitions, selection) = (&self.written.definitions, &self.selection);
        let has_body = |&id: &usize| matches!(definitions[id].body, Body::Choice(_));
        let mut lines = Vec::new();
        // Of two named tokens that match the same text, the first wins; a literal used to.
        lines.extend(
            selection
                .phrases
                .iter()
                .map(|(&id, name)| format!("{name} = {} ;", phrase_text(&self.grammar[id]))),
        );
        let (mut was_long, mut has_left_out) = (true, false);
        for id in definitions.ids().filter(has_body) {
            let mut own = self.rule(id);
            if !selection.has(id) && !std::mem::replace(&mut has_left_out, true) {
                own.insert(0, LEFT_OUT.to_owned());
            }
            let is_long = own.len() > 1;
            if (is_long || was_long)
                && lines.last().is_some_and(|line| !line.is_empty())
                && !own[0].is_empty()
            {
                lines.push(String::new());
            }
            was_long = is_long;
            lines.append(&mut own);
        }
        lines.extend(
            self.white_space().map(|(name, blank)| format!("\n{name} = {}+ ;", regex_text(blank))),
        );
        lines
    }

    /// The token that was made up to be skipped round a published grammar, and what it repeats.
    pub(super) fn white_space(&self) -> Option<(&str, &Hir)> {
        let token = self
            .grammar
            .tokens
            .last()
            .filter(|it| self.written.definitions.find(&it.name).is_none())?;
        let TokenKind::Pattern(pattern) = &token.kind else { return None };
        let Pattern::Repeat { pattern, .. } = &**pattern else { return None };
        let Pattern::Regex(blank) = &**pattern else { return None };
        Some((&token.name, blank))
    }

    pub(super) fn phrase(&self, text: &str) -> Option<&str> {
        let is_it = |token: &Token| match token.kind {
            TokenKind::Literal { ignore_case: true, .. } => {
                token.name.to_lowercase() == text.to_lowercase()
            }
            _ => token.name == text,
        };
        self.selection
            .phrases
            .iter()
            .find(|(id, _)| is_it(&self.grammar[**id]))
            .map(|(_, name)| name.as_str())
    }

    fn rule(&self, id: usize) -> Vec<String> {
        let rule = &self.written.definitions[id];
        let printer = |in_token| Printer { converter: self, rule, id, in_token };
        let name = spelt(&rule.name.text);
        let mut lines = printer(self.selection.is_lexical[id] && !self.selection.is_syntax[id])
            .definition(&name, true);
        if let Some(copy) = self.selection.copies.get(&id) {
            lines.extend(printer(true).definition(copy, false));
        }
        let is_code = |line: &&mut String| !line.is_empty() && !line.starts_with("//");
        for line in lines.iter_mut().filter(is_code).filter(|_| !self.selection.has(id)) {
            line.insert_str(0, "// ");
        }
        lines
    }
}

fn phrase_text(token: &Token) -> String {
    let TokenKind::Literal { aliases, ignore_case, .. } = &token.kind else {
        return quoted(&token.name);
    };
    let spelling = |text: &String| pattern(text, *ignore_case).replace(' ', r"[\t\n\r ]+");
    std::iter::once(&token.name).chain(aliases).map(spelling).collect::<Vec<_>>().join(" | ")
}

/// With Unicode's cases, the Kelvin sign would stand for `k`.
fn pattern(text: &str, ignores_case: bool) -> String {
    let flags = match text.is_ascii() {
        _ if !ignores_case => "",
        true => "(?i-u)",
        false => "(?i)",
    };
    let visible = |character: char| match character {
        '/' => r"\/".to_owned(),
        ' ' => " ".to_owned(),
        _ if character.is_control() || character.is_whitespace() => {
            character.escape_default().to_string()
        }
        _ => character.to_string(),
    };
    format!("/{flags}{}/", String::from_iter(regex_syntax::escape(text).chars().map(visible)))
}

struct Printer<'a> {
    converter: &'a Converter<'a>,
    rule: &'a Rule,
    id: usize,
    in_token: bool,
}

impl Printer<'_> {
    fn definition(&self, name: &str, with_comments: bool) -> Vec<String> {
        let Converter { comments, selection, .. } = self.converter;
        let written = self.rule.alternatives();
        let looped =
            self.in_token.then(|| self.converter.written.definitions.as_loops(self.id)).flatten();
        let alternatives = looped.map_or(Cow::Borrowed(written), |only| Cow::Owned(vec![only]));
        let labelled = |(place, alternative): (usize, &Alternative)| {
            let label = selection
                .operators
                .get(&(self.id, place))
                .or(alternative.label.as_ref().map(|it| &it.text));
            self.alternative(alternative)
                + &label.map_or(String::new(), |label| format!(" #{}", spelt(label)))
        };
        let mut rows: Vec<_> = alternatives.iter().enumerate().map(labelled).collect();
        let owner = |place| Owner::Alternative(self.id, place);
        let line = rows.join(" | ");
        let is_plain = alternatives.iter().all(|it| it.label.is_none() && it.rank.is_none());
        if is_plain
            && name.len() + line.len() + 5 <= WIDTH
            && !(1..written.len()).any(|it| comments.has_any(owner(it)))
        {
            rows = vec![line];
        }
        let margin = " ".repeat(name.chars().count());
        let mut lines = Vec::new();
        for place in 0..written.len().max(1) {
            let head = if place == 0 { format!("{name} =") } else { format!("{margin} |") };
            let end = if place + 1 == rows.len() { " ;" } else { "" };
            let code = rows.get(place).map_or(String::new(), |row| format!("{head} {row}{end}"));
            lines.extend(if with_comments {
                comments.round(owner(place), code)
            } else {
                Vec::from_iter(Some(code).filter(|it| !it.is_empty()))
            });
        }
        lines
    }

    fn choice(&self, alternatives: &[Alternative]) -> String {
        alternatives.iter().map(|it| self.alternative(it)).collect::<Vec<_>>().join(" | ")
    }

    fn alternative(&self, alternative: &Alternative) -> String {
        let items = alternative.items.iter().map(|item| self.item(item));
        let empty = alternative.items.is_empty().then(|| "ε".to_owned());
        let mistake =
            alternative.mistake.iter().map(|message| format!("!{}", quoted(&message.text)));
        items.chain(empty).chain(mistake).collect::<Vec<_>>().join(" ")
    }

    fn item(&self, item: &Item) -> String {
        let text = match &item.kind {
            ItemKind::Name(name) | ItemKind::Terminal(name) => self.symbol(item, name),
            ItemKind::Literal(text) => self.literal(text),
            ItemKind::Regex(hir) => self.regex(item, hir),
            ItemKind::Group(Repetition::Once, inner) => format!("( {} )", self.choice(inner)),
            ItemKind::Group(Repetition::Optional, inner) => format!("[ {} ]", self.choice(inner)),
            ItemKind::Group(Repetition::ZeroOrMore, inner) => {
                format!("{{ {} }}", self.choice(inner))
            }
            ItemKind::Group(Repetition::OneOrMore, _) => self.with_suffix(item),
            ItemKind::Lazy(group) => self.with_suffix(group) + "?",
            ItemKind::Guard(inner) => format!("&( {} )", self.choice(inner)),
            ItemKind::Times(count, inner) => format!("{count} * {}", self.operand(inner)),
            ItemKind::Except(kept, left_out) => {
                format!("{} - {}", self.operand(kept), self.operand(left_out))
            }
            // It stays a name without a rule, which the reader of our notation asks for.
            ItemKind::Prose => {
                let words =
                    self.source(item).split(|c: char| c.is_whitespace() || "<>".contains(c));
                format!("<{}>", words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
            }
        };
        item.field.iter().fold(text, |text, field| format!("{}:{text}", spelt(&field.text)))
    }

    fn with_suffix(&self, group: &Item) -> String {
        let ItemKind::Group(repetition, inner) = &group.kind else { return self.operand(group) };
        let suffix = match repetition {
            Repetition::Once => "",
            Repetition::Optional => "?",
            Repetition::ZeroOrMore => "*",
            Repetition::OneOrMore => "+",
        };
        match &inner[..] {
            [Alternative { items, mistake: None, .. }] if items.len() == 1 => {
                self.operand(&items[0]) + suffix
            }
            _ => format!("( {} ){suffix}", self.choice(inner)),
        }
    }

    /// In parentheses, unless it binds as tightly as a name.
    fn operand(&self, item: &Item) -> String {
        match &item.kind {
            ItemKind::Group(Repetition::Once, inner)
                if self.in_token && inner.len() == 1 && inner[0].items.len() == 1 =>
            {
                self.operand(&inner[0].items[0])
            }
            ItemKind::Group(Repetition::OneOrMore, _)
            | ItemKind::Lazy(_)
            | ItemKind::Times(..)
            | ItemKind::Except(..) => {
                format!("( {} )", self.item(item))
            }
            _ if item.field.is_some() => format!("( {} )", self.item(item)),
            _ => self.item(item),
        }
    }

    fn symbol(&self, item: &Item, name: &str) -> String {
        let Converter { written, selection, .. } = self.converter;
        match written.definitions.target(&item.kind) {
            Some(id) => match selection.copies.get(&id).filter(|_| self.in_token) {
                Some(copy) => copy.clone(),
                None => spelt(&written.definitions[id].name.text),
            },
            None if matches!(
                self.rule.notation,
                Notation::Ll1gen | Notation::Antlr | Notation::Abnf
            ) =>
            {
                spelt(name)
            }
            None => self.literal(name),
        }
    }

    fn literal(&self, text: &str) -> String {
        match self.converter.phrase(text).filter(|_| !self.in_token) {
            Some(name) => name.to_owned(),
            None if text.is_empty() => "ε".to_owned(),
            None => quoted(text),
        }
    }

    fn regex(&self, item: &Item, hir: &Hir) -> String {
        match (self.rule.notation, hir.kind()) {
            (Notation::Ll1gen, _) => self.source(item).replace('\u{a0}', " "),
            (Notation::Abnf, HirKind::Concat(_)) if self.source(item).ends_with('"') => {
                pattern(self.source(item).split('"').nth(1).unwrap_or_default(), true)
            }
            (_, HirKind::Class(Class::Unicode(class)))
                if class.ranges().len() == 1 && class.is_ascii() =>
            {
                let range = class.ranges()[0];
                format!(
                    "{}..{}",
                    quoted(&range.start().to_string()),
                    quoted(&range.end().to_string())
                )
            }
            _ => regex_text(hir),
        }
    }

    fn source(&self, item: &Item) -> &str {
        &self.converter.sources[item.span.file].text[item.span.range()]
    }
}
