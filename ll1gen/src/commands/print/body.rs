//! The alternatives and items of a rule, each on one line.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::regex::{literal_pattern, regex_text};
use super::{Printer, spelt};
use crate::grammar::{Repetition, quoted};
use crate::notation::Notation;
use crate::notation::syntax::{Alternative, Condition, Item, ItemKind, Question};

/// Whether the item is a predicate that is bound to `true`.
fn is_true(item: &Item) -> bool {
    matches!(
        item.kind,
        ItemKind::Condition(Condition { question: Question::Always, is_negated: false, .. })
    )
}

pub(super) struct BodyPrinter<'a> {
    pub printer: &'a Printer<'a>,
    /// The notation that the rule was written in.
    pub notation: Notation,
    pub in_token: bool,
}

impl BodyPrinter<'_> {
    fn choice(&self, alternatives: &[Alternative]) -> String {
        alternatives.iter().map(|it| self.alternative(it)).collect::<Vec<_>>().join(" | ")
    }

    pub fn alternative(&self, alternative: &Alternative) -> String {
        let written = alternative.items.iter().enumerate().filter(|(_, item)| !is_true(item));
        let mut items: Vec<String> = Vec::new();
        for (index, item) in written {
            let text = self.item(item);
            let looks_ahead = matches!(
                item.kind,
                ItemKind::Condition(Condition { question: Question::Ahead, is_negated: false, .. })
            );
            // Where `&( )` would be a guard, something empty has to stand before it.
            let next =
                (index + 1..alternative.items.len()).find(|&it| !is_true(&alternative.items[it]));
            items.push(match looks_ahead && !self.in_token {
                true if next.is_some_and(|it| alternative.is_before_loop(it - 1)) => {
                    format!("( \"\" {text} )")
                }
                true if items.is_empty() => format!("\"\" {text}"),
                _ => text,
            });
        }
        let empty = items.is_empty().then(|| "ε".to_owned());
        let mistake =
            alternative.mistake.iter().map(|message| format!("!{}", quoted(&message.text)));
        items.into_iter().chain(empty).chain(mistake).collect::<Vec<_>>().join(" ")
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
            ItemKind::Condition(condition) => self.condition(condition),
            ItemKind::Use(..) => unreachable!("uses have been written out"),
            ItemKind::Predicate(_) => "ε".to_owned(),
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

    fn condition(&self, Condition { question, is_negated, sought }: &Condition) -> String {
        let (sign, sought) = (if *is_negated { "!" } else { "" }, self.choice(sought));
        match (question, is_negated) {
            (Question::Ahead, false) => format!("&( {sought} )"),
            (Question::Ahead, true) => format!("!( {sought} )"),
            (Question::After, _) => format!("{sign}@after( {sought} )"),
            (Question::NewLine, false) => "@new_line".to_owned(),
            (Question::NewLine, true) => "@same_line".to_owned(),
            (Question::Adjacent, _) => format!("{sign}@adjacent"),
            (Question::Always, false) => "ε".to_owned(),
            (Question::Always, true) if self.in_token => regex_text(&Hir::fail()),
            (Question::Always, true) => "@new_line @same_line".to_owned(),
        }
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
        let Printer { written, selection, .. } = self.printer;
        match written.definitions.target(&item.kind) {
            Some(id) => match selection.copies.get(&id).filter(|_| self.in_token) {
                Some(copy) => copy.clone(),
                None => spelt(&written.definitions[id].name.text),
            },
            None if matches!(
                self.notation,
                Notation::Ll1gen | Notation::Antlr | Notation::Abnf
            ) =>
            {
                spelt(name)
            }
            None => self.literal(name),
        }
    }

    fn literal(&self, text: &str) -> String {
        match self.printer.phrase(text).filter(|_| !self.in_token) {
            Some(name) => name.to_owned(),
            None if text.is_empty() => "ε".to_owned(),
            None => quoted(text),
        }
    }

    fn regex(&self, item: &Item, hir: &Hir) -> String {
        match (self.notation, hir.kind()) {
            (Notation::Ll1gen, _) => self.source(item).replace('\u{a0}', " "),
            (Notation::Abnf, HirKind::Concat(_)) if self.source(item).ends_with('"') => {
                literal_pattern(self.source(item).split('"').nth(1).unwrap_or_default(), true)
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
        &self.printer.sources[item.span.file].text[item.span.range()]
    }
}
