//! The directives: those that were written, and those that say what the notation implied.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::comments::Owner;
use super::{Converter, spelt};
use crate::grammar::quoted;
use crate::notation::is_in_capitals;
use crate::notation::syntax::{Body, Directive, ItemKind, Word};

const WIDTH: usize = 100;

impl Converter<'_> {
    pub(super) fn directives(&self) -> Vec<String> {
        let starts = self.grammar.starts.iter().map(|&start| spelt(&self.grammar[start].name));
        let mut lines = list("start", starts);
        let mut said = HashSet::new();
        for (place, directive) in self.written.files.written.iter().enumerate() {
            let mut own = self.directive(directive);
            own.retain(|line| !directive.is_implied() || said.insert(line.clone()));
            lines.extend(self.comments.round(Owner::Directive(place), own.join("\n")));
        }
        lines.extend(list("skip", self.white_space().map(|(name, _)| name.to_owned())));
        lines.extend(self.roles());
        lines.extend(self.precedence());
        lines
    }

    /// No line for one that is said in another way, or that speaks only of rules that are left out.
    fn directive(&self, directive: &Directive) -> Vec<String> {
        let name = directive.name.text.as_str();
        let definition =
            |word: &Word| self.written.definitions.find(&word.text).filter(|_| !word.quoted);
        let is_kept = |word: &&Word| definition(word).is_none_or(|id| self.selection.has(id));
        let kept: Vec<_> = directive.arguments.iter().filter(is_kept).collect();
        let subject = directive.arguments.first();
        let is_replaced = subject.and_then(definition).is_some_and(|id| {
            matches!(name, "nested" | "delimited")
                && Some(self.written.definitions[id].name.span) != subject.map(|it| it.span)
        });
        let is_idle = subject.is_some_and(|it| kept.is_empty() || name == "name" && !is_kept(&it));
        let words = |words: &[&Word]| -> Vec<String> {
            words.iter().map(|word| self.argument(directive, word)).collect()
        };
        match name {
            "include" | "start" | "token" | "syntax" => Vec::new(),
            _ if is_replaced || is_idle => Vec::new(),
            "mode" if directive.is_implied() => {
                let (mode, tokens) = directive.arguments.split_first().expect("it names its mode");
                // A token that a rule or `%skip` asks for is in the first mode anyway.
                let asked =
                    if mode.text == "default" { self.tokens_asked_for() } else { HashSet::new() };
                let tokens: Vec<_> =
                    tokens.iter().filter(|it| !asked.contains(it.text.as_str())).collect();
                list(&format!("mode {}", mode.text), words(&tokens))
            }
            "skip" | "ignore_case" | "match_case" if directive.is_implied() && !kept.is_empty() => {
                list(name, words(&kept))
            }
            _ => vec![format!("%{name} {}", words(&kept).join(" ")).trim_end().to_owned()],
        }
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
            None => spelt(&word.text),
        }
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

    /// Of the rules whose name or body does not tell what they are.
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
        let is_token = |id: usize| match definitions[id].body {
            Body::Choice(_) => self.selection.is_token[id] && !seems_lexical(id),
            Body::External => true,
            _ => false,
        };
        let is_syntax = &self.selection.is_syntax;
        [
            list("token", those(&is_token)),
            list("syntax", those(&|id| is_syntax[id] && (seems_lexical(id) || has_pattern(id)))),
            list("inline", those(&|id| is_syntax[id] && definitions[id].is_helper)),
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

/// As many lines as the arguments fill.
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
