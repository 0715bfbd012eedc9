//! Reads grammars as standards and textbooks print them: one reader, steered by a `Dialect`.

mod body;
mod class;
mod detect;
mod dialect;
mod guess;
mod head;
mod layout;
mod scan;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

pub(super) use detect::detect;

use super::syntax::{Body, Directive, File, Lexical, Rule, Word, is_in_capitals, is_phrase};
use super::{Notation, own, spelling};
use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, Span};
use dialect::Dialect;
use guess::Guess;
use layout::{Entry, Layout};
use scan::{Kind, Token};

struct Reader<'t> {
    file: FileId,
    text: &'t str,
    dialect: Dialect,
    rule_names: HashSet<&'t str>,
    /// From each name without its blanks to its first definition, where blanks mean nothing.
    spellings: HashMap<String, &'t str>,
    /// Where each guess was first made.
    guesses: RefCell<BTreeMap<Guess, Span>>,
}

pub(super) fn read(
    file: FileId,
    text: &str,
    notation: Notation,
    detected: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    let dialect = detect::dialect(text, notation);
    let dialect = if detected { dialect } else { dialect.to_the_letter() };
    let all_tokens = scan::scan(text, dialect);
    let tokens = significant(text, &all_tokens, dialect);
    let names = tokens.iter().filter_map(|token| match &token.kind {
        Kind::Head(head) => Some(head.name.as_str()),
        _ => None,
    });
    let spellings = names.clone().rev().filter(|_| dialect.is_exact && dialect.commas);
    let spellings = spellings.map(|name| (name.replace(' ', ""), name)).collect();
    let (rule_names, guesses) = (names.collect(), RefCell::default());
    let reader = Reader { file, text, dialect, rule_names, spellings, guesses };
    let layout = layout::split(&reader, &tokens, diagnostics);
    diagnostics.extend(reader.summary(&layout, detected));
    layout
        .entries
        .iter()
        .flat_map(|entry| entry.body)
        .for_each(|token| reader.note_spelling(token));
    let comments = reader.comments(&all_tokens, &layout.headings);

    let lines = all_tokens.iter().filter(|token| token.kind == Kind::Directive);
    let mut directives: Vec<_> = lines
        .filter_map(|line| own::directive(text, reader.span(line.place.clone()), diagnostics))
        .collect();
    let rules = reader.rules(layout.entries);
    for pass in rules.iter().filter(|rule| rule.name.text == head::PASS) {
        directives.push(Directive::implied("skip", pass.name.span, vec![pass.name.clone()]));
    }
    diagnostics.extend(reader.guesses.take().into_iter().map(|(guess, span)| guess.note(span)));
    File { rules, directives, comments }
}

/// Drops directives, and comments unless they describe an alternative that would be empty.
fn significant(text: &str, tokens: &[Token], dialect: Dialect) -> Vec<Token> {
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
            && !Guess::CommentAsProse.cues().iter().any(|word| comment.contains(word))
            && !(dialect.is_exact && dialect.commas)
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
            let name = self.rule_named(&head.name).unwrap_or(&head.name);
            let place = *places.entry(name).or_insert(rules.len());
            if let Some(rule) = rules.get_mut(place).filter(|_| self.dialect.repeated_heads)
                && let Body::Choice(earlier) = &mut rule.body
            {
                earlier.extend(alternatives);
                rule.problems.extend(problems);
                rule.continued_at.push(name_span);
                continue;
            }
            let seems_lexical =
                among_terminals || capitals_are_tokens && place > 0 && is_in_capitals(&head.name);
            let lexical = if seems_lexical { Lexical::UnlessItUsesSyntax } else { Lexical::No };
            let (name, notation) = (Word::name(name, name_span), self.dialect.notation);
            let rule = Rule::new(name, notation, Body::Choice(alternatives), lexical);
            rules.push(Rule { problems, has_loose_blanks: !self.dialect.is_exact, ..rule });
        }
        rules
    }

    /// The name of the rule in this file that `name` stands for.
    fn rule_named(&self, name: &str) -> Option<&'t str> {
        self.spellings.get(&name.replace(' ', "")).or(self.rule_names.get(name)).copied()
    }

    /// Returns whether the guess is allowed, and if so records that it was made.
    fn guesses(&self, guess: Guess, span: Span) -> bool {
        let is_allowed = !(self.dialect.is_exact && guess.defies_standards());
        if is_allowed {
            self.guesses.borrow_mut().entry(guess).or_insert(span);
        }
        is_allowed
    }

    /// Notes the guesses that went into one token.
    fn note_spelling(&self, token: &Token) {
        let (span, written) = (self.span(token.place.clone()), &self.text[token.place.clone()]);
        let guess = match &token.kind {
            Kind::Literal(_) | Kind::Class { .. } if written.contains('\\') => {
                if self.dialect.escapes { Guess::Escapes } else { Guess::NoEscapes }
            }
            Kind::Literal(text) if is_phrase(text) => Guess::LooseBlanks,
            Kind::Literal(text)
                if text.len() == 1
                    && written.matches(text.as_str()).count() > 2
                    && !written.starts_with('#') =>
            {
                Guess::TripledQuote
            }
            Kind::Comment => Guess::CommentAsProse,
            _ => return,
        };
        self.guesses(guess, span);
    }

    /// The spans of the comments and headings. Line comments are found here, as the scanner makes
    /// no tokens of them.
    fn comments(&self, tokens: &[Token], headings: &[Span]) -> Vec<Span> {
        let mut comments = headings.to_vec();
        let mut end = 0;
        let places = tokens.iter().map(|token| (token.place.clone(), token.kind == Kind::Comment));
        for (place, is_comment) in places.chain([(self.text.len()..self.text.len(), false)]) {
            for line in self.text[end..place.start].split_inclusive('\n') {
                let start = end + line.len() - line.trim_start().len();
                comments.extend(
                    line.contains(|c: char| c.is_ascii_graphic())
                        .then(|| self.span(start..start + line.trim().len())),
                );
                end += line.len();
            }
            end = place.end;
            comments.extend(is_comment.then(|| self.span(place)));
        }
        comments.sort();
        comments
    }

    /// The notes that say how the file was read.
    fn summary(&self, layout: &Layout, detected: bool) -> Vec<Diagnostic> {
        let Some(first) = layout.entries.first() else { return Vec::new() };
        let Dialect { title, notation, .. } = self.dialect;
        let count = self.rule_names.len() - usize::from(self.rule_names.contains(head::PASS));
        let plural = if count == 1 { "" } else { "s" };
        let message = format!("read {count} rule{plural} in {title} (`{notation}`)");
        let note = Diagnostic::new(Level::Note, first.name_span, message);
        let headings = layout.headings.first().map(|&span| {
            let lines = spelling::list(layout.headings.iter().map(|span| &self.text[span.range()]));
            Diagnostic::new(Level::Note, span, format!("passed over as headings: {lines}"))
        });
        std::iter::once(if detected { note.help(OVERRIDE) } else { note }).chain(headings).collect()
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
