//! The directives: those that were written, and those that say what the notation implied.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::comments::Owner;
use super::{Printer, spelt};
use crate::commands::format::WIDTH;
use crate::grammar::{Token, TokenKind, quoted};
use crate::notation::is_in_capitals;
use crate::notation::syntax::{Body, Directive, ItemKind, Word};

/// Several lines of these say the same as one.
const MAY_BE_SPLIT: [&str; 7] =
    ["collapse", "ignore_case", "inline", "lookahead", "match_case", "skip", "tight"];
/// These hold for the syntax rules as they were written, and not for rewritten ones.
const DECIDE_CHOICES: [&str; 7] =
    ["greedy", "left", "lookahead", "nonassoc", "postfix", "prefix", "right"];

impl Printer<'_> {
    pub(super) fn directives(&self) -> Vec<String> {
        let starts = self.grammar.starts.iter().map(|&start| spelt(&self.grammar[start].name));
        let mut lines = match &self.replacement {
            Some(new) => {
                new.directives.iter().flat_map(|it| self.lines(it, &it.arguments)).collect()
            }
            None => list("start", starts),
        };
        let mut said = HashSet::new();
        for (place, directive) in self.written.files.written.iter().enumerate() {
            let mut own = self.directive(directive);
            own.retain(|line| !directive.is_implied() || said.insert(line.clone()));
            lines.extend(self.comments.round(Owner::Directive(place), own.join("\n")));
        }
        lines.extend(self.about_made_up_tokens());
        lines.extend(self.roles());
        if self.replacement.is_none() {
            lines.extend(self.precedence());
        }
        lines
    }

    /// A written directive. It gets no line if another says the same, or if its rules are not printed.
    fn directive(&self, directive: &Directive) -> Vec<String> {
        let name = directive.name.text.as_str();
        let definition =
            |word: &Word| self.written.definitions.find(&word.text).filter(|_| !word.quoted);
        let is_printed = |id| self.prints_as_syntax(id) || self.selection.is_only_lexical(id);
        let words = &directive.arguments;
        let is_kept =
            |&at: &usize| directive.is_keyword(at) || definition(&words[at]).is_none_or(is_printed);
        let kept: Vec<_> = (0..words.len()).filter(is_kept).map(|at| words[at].clone()).collect();
        let subject = words.first();
        let is_replaced = subject.and_then(definition).is_some_and(|id| {
            matches!(name, "nested" | "delimited")
                && Some(self.written.definitions[id].name.span) != subject.map(|it| it.span)
        });
        let is_idle = subject.is_some() && (kept.is_empty() || name == "name" && !is_kept(&0));
        match name {
            "include" | "predicate" | "start" | "token" | "syntax" => Vec::new(),
            _ if is_replaced || is_idle => Vec::new(),
            _ if self.replacement.is_some() && DECIDE_CHOICES.contains(&name) => Vec::new(),
            // The token of a phrase matches its other spellings too.
            "alias" if subject.is_some_and(|it| self.phrase(&it.text).is_some()) => Vec::new(),
            "mode" if directive.is_implied() => {
                let (mode, tokens) = directive.arguments.split_first().expect("it names its mode");
                // A token that a rule or `%skip` asks for is in the first mode anyway.
                let asked =
                    if mode.text == "default" { self.tokens_asked_for() } else { HashSet::new() };
                let tokens = tokens.iter().filter(|it| !asked.contains(it.text.as_str()));
                list(&format!("mode {}", mode.text), tokens.map(|it| self.argument(directive, it)))
            }
            _ => self.lines(directive, &kept),
        }
    }

    fn lines(&self, directive: &Directive, arguments: &[Word]) -> Vec<String> {
        let name = directive.name.text.as_str();
        let words: Vec<_> = arguments.iter().map(|word| self.argument(directive, word)).collect();
        if directive.is_implied() && MAY_BE_SPLIT.contains(&name) && !words.is_empty() {
            return list(name, words);
        }
        vec![format!("%{name} {}", words.join(" ")).trim_end().to_owned()]
    }

    fn argument(&self, directive: &Directive, word: &Word) -> String {
        match self
            .phrase(&word.text)
            .filter(|_| word.quoted && !directive.name.text.ends_with("_case"))
        {
            Some(name) => name.to_owned(),
            None if !directive.is_implied() => {
                self.sources[word.span.file].text[word.span.range()].to_owned()
            }
            None if word.quoted => quoted(&word.text),
            None => word.label().map_or_else(|| spelt(&word.text), |it| format!("#{}", spelt(it))),
        }
    }

    fn about_made_up_tokens(&self) -> Vec<String> {
        let (skipped, classes): (Vec<_>, Vec<_>) =
            self.made_up_tokens().partition(|(id, _)| *id > self.grammar.first_trivia());
        let mut lines = list("skip", skipped.iter().map(|(_, token)| spelt(&token.name)));
        lines.extend(list("token", classes.iter().map(|(_, token)| spelt(&token.name))));
        for (_, token) in classes {
            let name =
                |display: &String| format!("%name {} {}", spelt(&token.name), quoted(display));
            lines.extend(token.display.iter().map(name));
        }
        lines
    }

    fn tokens_asked_for(&self) -> HashSet<&str> {
        let definitions = &self.written.definitions;
        let skipped = self.written.files.directives.skip.iter().flatten();
        let mut asked: HashSet<_> = skipped.map(|word| word.text.as_str()).collect();
        for id in definitions.ids().filter(|&id| self.selection.is_syntax[id]) {
            definitions[id].for_each_name(&mut |name, _| _ = asked.insert(name));
        }
        asked
    }

    /// `%token`, `%syntax` and `%inline`, for the rules whose name or body does not say what they are.
    fn roles(&self) -> Vec<String> {
        let definitions = &self.written.definitions;
        let by_characters = self.written.files.directives.by_characters;
        let those = |test: &dyn Fn(usize) -> bool| -> Vec<String> {
            definitions
                .ids()
                .filter(|&id| test(id))
                .map(|id| spelt(&definitions[id].name.text))
                .collect()
        };
        let seems_lexical =
            |id: usize| !by_characters && is_in_capitals(&definitions[id].name.text);
        let has_pattern = |id: usize| {
            let mut found = false;
            definitions[id]
                .for_each_item(&mut |item| found |= matches!(item.kind, ItemKind::Regex(_)));
            found && !by_characters
        };
        let is_indentation = |id: usize| {
            let made = |token: &Token| matches!(token.kind, TokenKind::Layout);
            self.grammar.tokens.iter().any(|it| made(it) && it.name == definitions[id].name.text)
        };
        let is_token = |id: usize| match definitions[id].body {
            Body::Choice(_) => self.selection.is_token[id] && !seems_lexical(id),
            Body::External => !is_indentation(id),
            _ => false,
        };
        let is_syntax = |id| self.prints_as_syntax(id);
        [
            list("token", those(&is_token)),
            list("syntax", those(&|id| is_syntax(id) && (seems_lexical(id) || has_pattern(id)))),
            list("inline", those(&|id| is_syntax(id) && definitions[id].is_helper)),
        ]
        .concat()
    }

    /// For each rule of ANTLR, its operators from the loosest to the tightest.
    fn precedence(&self) -> Vec<String> {
        let operators =
            self.selection.operators.iter().filter(|((id, _), _)| self.selection.is_syntax[*id]);
        let ranked = operators.filter_map(|(&(id, place), label)| {
            Some((id, self.written.definitions[id].alternatives()[place].rank?, label))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|&(id, rank, _)| (id, Reverse(rank.place)));
        let mut lines = Vec::new();
        for rule in ranked.chunk_by(|a, b| a.0 == b.0) {
            lines.push(String::new());
            lines.extend(
                rule.iter().map(|(_, rank, label)| {
                    format!("%{} #{}", rank.fixity.directive(), spelt(label))
                }),
            );
        }
        lines
    }
}

/// As many lines as the arguments fill, since the formatter cannot break a directive.
fn list(directive: &str, arguments: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for argument in arguments {
        match lines.last_mut().filter(|line| line.len() + argument.len() < WIDTH) {
            Some(line) => *line += &format!(" {argument}"),
            None => lines.push(format!("%{directive} {argument}")),
        }
    }
    lines
}
