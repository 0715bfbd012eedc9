//! Reads grammars as standards and textbooks print them: one reader, steered by a `Dialect`.

mod body;
mod class;
mod detect;
mod dialect;
mod head;
mod layout;
mod scan;
mod symbols;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub(super) use detect::detect;

use super::syntax::{Body, Directive, File, Lexical, Rule, Word, is_in_capitals};
use super::{Notation, own, spelling};
use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, Span};
use dialect::Dialect;
use layout::{Entry, Layout};
use scan::{Kind, Token};

struct Reader<'t> {
    file: FileId,
    text: &'t str,
    dialect: Dialect,
    rule_names: HashSet<&'t str>,
}

pub(super) fn read(
    file: FileId,
    text: &str,
    notation: Notation,
    detected: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    let dialect = detect::dialect(text, notation);
    let all_tokens = scan::scan(text, dialect);
    let tokens = significant(text, &all_tokens);
    let names = tokens.iter().filter_map(|token| match &token.kind {
        Kind::Head(head) => Some(head.name.as_str()),
        _ => None,
    });
    let reader = Reader { file, text, dialect, rule_names: names.collect() };
    let layout = layout::split(&reader, &tokens, diagnostics);
    diagnostics.extend(reader.assumptions(&layout, detected));

    let lines = all_tokens.iter().filter(|token| token.kind == Kind::Directive);
    let mut directives: Vec<_> = lines
        .filter_map(|line| own::directive(text, reader.span(line.place.clone()), diagnostics))
        .collect();
    let rules = reader.rules(layout.entries);
    for pass in rules.iter().filter(|rule| rule.name.text == head::PASS) {
        directives.push(Directive::implied("skip", pass.name.span, vec![pass.name.clone()]));
    }
    File { rules, directives, comments: Vec::new() }
}

/// Drops directives, and comments unless they describe an alternative that would be empty.
fn significant(text: &str, tokens: &[Token]) -> Vec<Token> {
    let describes = |index: usize| {
        let comment = text[tokens[index].place.clone()].to_lowercase();
        let opens = |token: &Token| {
            matches!(token.kind, Kind::Head(_))
                || token.kind == Kind::Bar && !tokens[index].starts_line
        };
        let closes =
            |token: &Token| matches!(token.kind, Kind::Head(_) | Kind::Bar | Kind::Terminator);
        tokens[..index].last().is_some_and(opens)
            && tokens[index..].iter().find(|token| token.kind != Kind::Comment).is_none_or(closes)
            && !["empty", "nothing", "none", "epsilon", "ε"]
                .iter()
                .any(|word| comment.contains(word))
    };
    let kept = tokens.iter().enumerate().filter(|&(index, token)| match token.kind {
        Kind::Comment => describes(index),
        _ => token.kind != Kind::Directive,
    });
    kept.map(|(_, token)| token.clone()).collect()
}

impl<'t> Reader<'t> {
    fn rules(&self, entries: Vec<Entry>) -> Vec<Rule> {
        // Capitals set tokens apart only where other rules are not in capitals; and never the start.
        let capitals_are_tokens = self.dialect.notation != Notation::Arrow
            && self.rule_names.iter().any(|name| name.chars().any(char::is_lowercase));
        let mut rules: Vec<Rule> = Vec::new();
        let mut places = HashMap::new();
        for Entry { head, name_span, body, among_terminals, mut problems } in entries {
            let start = name_span.start as usize - head.place.start + head.length;
            let alternatives = body::parse(self, body, start, &mut problems);
            let place = *places.entry(&head.name).or_insert(rules.len());
            if let Some(Rule { body: Body::Choice(earlier), problems: earlier_problems, .. }) =
                rules.get_mut(place).filter(|_| self.dialect.repeated_heads)
            {
                earlier.extend(alternatives);
                earlier_problems.extend(problems);
                continue;
            }
            let seems_lexical =
                among_terminals || capitals_are_tokens && place > 0 && is_in_capitals(&head.name);
            let lexical = if seems_lexical { Lexical::UnlessItUsesSyntax } else { Lexical::No };
            let (name, notation) = (Word::name(&head.name, name_span), self.dialect.notation);
            let rule = Rule::new(name, notation, Body::Choice(alternatives), lexical);
            rules.push(Rule { problems, ..rule });
        }
        rules
    }

    /// The note that says how the file was read.
    fn assumptions(&self, layout: &Layout, detected: bool) -> Option<Diagnostic> {
        let Dialect { title, notation, .. } = self.dialect;
        let count = self.rule_names.len() - usize::from(self.rule_names.contains(head::PASS));
        let message = format!(
            "read {count} rule{} in {title} (`{notation}`)",
            if count == 1 { "" } else { "s" }
        );
        let mut note = Diagnostic::new(Level::Note, layout.entries.first()?.name_span, message);
        let bodies = layout.entries.iter().flat_map(|entry| entry.body);
        let mut texts =
            bodies.filter(|token| matches!(token.kind, Kind::Literal(_) | Kind::Class { .. }));
        if texts.any(|token| self.text[token.place.clone()].contains('\\')) {
            note = note.note(if self.dialect.escapes {
                r"a backslash is taken as an escape, as in C: `\t` is a tab"
            } else {
                "a backslash is taken as an ordinary character"
            });
        }
        if !layout.headings.is_empty() {
            note = note.note(format!(
                "passed over as headings: {}",
                spelling::list(layout.headings.iter().copied())
            ));
        }
        Some(if detected { note.help(OVERRIDE) } else { note })
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    fn span_of(&self, tokens: &[Token]) -> Span {
        self.span(
            tokens
                .first()
                .zip(tokens.last())
                .map_or(0..0, |(first, last)| first.place.start..last.place.end),
        )
    }

    fn written(&self, tokens: &[Token]) -> &'t str {
        &self.text[self.span_of(tokens).range()]
    }

    fn indentation(&self, token: &Token) -> usize {
        let blanks = self.text[..token.place.start]
            .chars()
            .rev()
            .take_while(|&c| c != '\n' && c.is_whitespace());
        blanks.map(|c| if c == '\t' { 8 } else { 1 }).sum()
    }

    fn unreadable(&self, tokens: &[Token], message: &str) -> Diagnostic {
        let is_comment =
            self.written(tokens).starts_with("(*") || self.written(tokens).starts_with("/*");
        Diagnostic::error(
            self.span_of(tokens),
            if is_comment { "this comment is not closed" } else { message },
        )
        .note(format!("the file is read as {}; {OVERRIDE}", self.dialect.title))
    }
}

const OVERRIDE: &str =
    "`--notation`, or a word after the file's name in `%include`, chooses another notation";
