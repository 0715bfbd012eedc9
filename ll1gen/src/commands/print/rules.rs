//! The rules, in the order of their definition, with their comments.

use std::borrow::Cow;

use super::body::BodyPrinter;
use super::comments::Owner;
use super::regex::{literal_pattern, regex_text};
use super::{Printer, laid_out, spelt};
use crate::grammar::{Pattern, Token, TokenId, TokenKind, quoted};
use crate::notation::syntax::{Alternative, Body, Rule};

const LEFT_OUT: &str =
    "// Rules that nothing leads to stand in comments, so that they make no tokens.";

impl Printer<'_> {
    pub(super) fn replaced_rules(&self) -> Vec<String> {
        let rules = self.replacement.iter().flat_map(|replacement| &replacement.rules);
        rules.flat_map(|rule| self.definition(&rule.name.text, rule, None, false)).collect()
    }

    pub(super) fn rules(&self) -> Vec<String> {
        let (definitions, selection) = (&self.written.definitions, &self.selection);
        // Of two named tokens that match the same text the first wins, as these literals did.
        let phrase = |(&id, name)| format!("{name} = {} ;", phrase_text(&self.grammar[id]));
        let mut lines: Vec<_> = selection.phrases.iter().map(phrase).collect();
        let (mut was_long, mut has_left_out) = (true, false);
        for id in definitions.ids().filter(|&id| matches!(definitions[id].body, Body::Choice(_))) {
            let mut own = self.rule(id);
            if own.is_empty() {
                continue;
            }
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
        let made_up = self.made_up_tokens().filter_map(|(_, token)| made_up_definition(token));
        let made_up: Vec<_> = made_up.collect();
        lines.extend((!made_up.is_empty()).then(String::new));
        lines.extend(made_up);
        lines
    }

    /// The named tokens that no rule defines: the white space that is skipped round a published
    /// grammar, and the classes of `%characters`, which only rewritten rules mention.
    pub(super) fn made_up_tokens(&self) -> impl Iterator<Item = (TokenId, &Token)> {
        let is_mentioned = |id| self.replacement.as_ref().is_some_and(|it| it.tokens.contains(id));
        let gap = self.grammar.first_trivia();
        self.grammar.token_ids().zip(&self.grammar.tokens).filter(move |&(id, token)| {
            matches!(token.kind, TokenKind::Pattern(_) | TokenKind::External)
                && (id > gap || is_mentioned(id))
                && self.written.definitions.find(&token.name).is_none()
        })
    }

    /// The name of the token that stands for a literal with loose blanks.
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
        let (rule, selection) = (&self.written.definitions[id], &self.selection);
        let is_lexical = selection.is_only_lexical(id);
        let mut lines = match is_lexical || self.replacement.is_none() {
            true => self.definition(&rule.name.text, rule, Some(id), is_lexical),
            false => Vec::new(),
        };
        if let Some(copy) = selection.copies.get(&id) {
            lines.extend(self.definition(copy, rule, Some(id), true));
        }
        let is_code = |line: &&mut String| !line.is_empty() && !line.starts_with("//");
        for line in lines.iter_mut().filter(is_code).filter(|_| !selection.has(id)) {
            line.insert_str(0, "// ");
        }
        lines
    }

    /// `id` is that of a rule that was written.
    fn definition(
        &self,
        name: &str,
        rule: &Rule,
        id: Option<usize>,
        in_token: bool,
    ) -> Vec<String> {
        let body = BodyPrinter { printer: self, notation: rule.notation, in_token };
        let looped = id.filter(|_| in_token).and_then(|id| self.written.definitions.as_loops(id));
        let alternatives =
            looped.map_or(Cow::Borrowed(rule.alternatives()), |only| Cow::Owned(vec![only]));
        let labelled = |(place, alternative): (usize, &Alternative)| {
            let made_up = id.and_then(|id| self.selection.operators.get(&(id, place)));
            let label = made_up.or(alternative.label.as_ref().map(|it| &it.text));
            body.alternative(alternative)
                + &label.map_or(String::new(), |label| format!(" #{}", spelt(label)))
        };
        let mut rows: Vec<_> = alternatives.iter().enumerate().map(labelled).collect();

        // A copy of a rule does not repeat its comments.
        let owner =
            |place| id.filter(|_| name == rule.name.text).map(|id| Owner::Alternative(id, place));
        let places = 0..rule.alternatives().len().max(1);
        if !places.clone().filter_map(owner).any(|it| self.comments.breaks_line(it)) {
            rows = vec![rows.join(" | ")];
        }
        let mut lines = Vec::new();
        for place in places {
            let head = if place == 0 { spelt(name) + " =" } else { "|".to_owned() };
            let end = if place + 1 == rows.len() { " ;" } else { "" };
            let code = rows.get(place).map(|row| format!("{head} {row}{end}"));
            match owner(place) {
                Some(owner) => lines.extend(self.comments.round(owner, code.unwrap_or_default())),
                None => lines.extend(code),
            }
        }
        // The layout decides which rules get blank lines round them, and must precede a `//`.
        let blank = lines.iter().take_while(|line| line.is_empty()).cloned();
        blank.chain(laid_out(lines.join("\n")).lines().map(str::to_owned)).collect()
    }
}

fn made_up_definition(token: &Token) -> Option<String> {
    let TokenKind::Pattern(pattern) = &token.kind else { return None };
    let (pattern, suffix) = match &**pattern {
        Pattern::Repeat { pattern, .. } => (&**pattern, "+"),
        class => (class, ""),
    };
    let Pattern::Regex(class) = pattern else { return None };
    Some(format!("{} = {}{suffix} ;", spelt(&token.name), regex_text(class)))
}

fn phrase_text(token: &Token) -> String {
    let TokenKind::Literal { aliases, ignore_case, .. } = &token.kind else {
        return quoted(&token.name);
    };
    let spelling = |text: &String| literal_pattern(text, *ignore_case).replace(' ', r"[\t\n\r ]+");
    std::iter::once(&token.name).chain(aliases).map(spelling).collect::<Vec<_>>().join(" | ")
}
