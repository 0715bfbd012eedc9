//! The commands and modes of lexer rules, as directives.

use std::collections::{HashMap, HashSet};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::parser::Node;
use super::{Grammar, LexerRule};
use crate::diagnostic::Diagnostic;
use crate::grammar::Repetition;
use crate::notation::Notation;
use crate::notation::syntax::{
    Alternative, Body, Directive, END, Item, ItemKind, Lexical, Rule, Word,
};
use crate::source::{FileId, Span};

pub(super) const FIRST_MODE: &str = "DEFAULT_MODE";

#[derive(Default)]
pub(super) struct Commands {
    /// Of `skip`, `more` and `type`, the last one counts.
    outcome: Outcome,
    is_off_channel: bool,
    /// Its `pushMode`, `popMode` and `mode` commands, as arguments of `%on`.
    mode_changes: Vec<Word>,
}

#[derive(Default)]
enum Outcome {
    #[default]
    Itself,
    Skip,
    More,
    Type(Word),
    /// `type(EOF)`: the parser is given nothing more.
    End,
}

impl Commands {
    pub fn add(&mut self, file: FileId, command: Node) -> Result<(), Box<Diagnostic>> {
        let span = Span::new(file, command.span());
        let mut words = command.children().step_by(2);
        let name = words.next().map_or("", |name| name.text());
        let argument =
            words.next().map(|word| Word::name(word.text(), Span::new(file, word.span())));
        let mut change = |verb, mode: Option<Word>| {
            self.mode_changes.push(Word::name(verb, span));
            self.mode_changes.extend(mode.as_ref().map(our_mode));
        };
        // ANTLR takes `Skip` for `skip`.
        let name: String =
            name.chars().take(1).flat_map(char::to_lowercase).chain(name.chars().skip(1)).collect();
        match (name.as_str(), argument) {
            ("skip", None) => self.outcome = Outcome::Skip,
            ("more", None) => self.outcome = Outcome::More,
            ("type", Some(token)) if token.text == END => self.outcome = Outcome::End,
            ("type", Some(token)) => self.outcome = Outcome::Type(token),
            ("channel", Some(channel)) => {
                self.is_off_channel = !matches!(&*channel.text, "DEFAULT_TOKEN_CHANNEL" | "0");
            }
            ("popMode", None) => change("pop", None),
            ("pushMode", mode @ Some(_)) => change("push", mode),
            ("mode", mode @ Some(_)) => change("enter", mode),
            _ => {
                let error =
                    Diagnostic::error(span, format!("unknown command `{}`", command.text()));
                let help = "the commands are `skip`, `more`, `type(TOKEN)`, `channel(NAME)`, \
                            `mode(NAME)`, `pushMode(NAME)` and `popMode`";
                return Err(error.help(help).into());
            }
        }
        Ok(())
    }

    fn is_trivia(&self) -> bool {
        match self.outcome {
            Outcome::Skip | Outcome::End => true,
            Outcome::More => false,
            _ => self.is_off_channel,
        }
    }
}

impl LexerRule {
    /// The token that the parser sees where this rule matches.
    pub(super) fn yields(&self) -> Option<&Word> {
        match &self.commands.outcome {
            _ if self.mode.is_none() || self.commands.is_trivia() => None,
            Outcome::Itself => Some(&self.rule.name),
            Outcome::Type(other) => Some(other),
            Outcome::Skip | Outcome::More | Outcome::End => None,
        }
    }
}

fn our_mode(mode: &Word) -> Word {
    let name = match mode.text.as_str() {
        FIRST_MODE | "0" => "default",
        "default" => "default-mode",
        other => other,
    };
    Word::name(name, mode.span)
}

/// The `%skip`, `%mode` and `%on` directives of the lexer rules. Those with no place of their own
/// are put at `header`.
pub(super) fn directives(
    grammar: &mut Grammar,
    header: Span,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Directive> {
    skip_what_follows_the_end(&mut grammar.lexer_rules);
    hide_unseen_rules(grammar);
    let rules = &grammar.lexer_rules;
    let mut directives = Vec::new();
    let mut add = |name, arguments| directives.push(Directive::implied(name, header, arguments));
    let those = |test: &dyn Fn(&LexerRule) -> bool| -> Vec<Word> {
        rules.iter().filter(|rule| test(rule)).map(|rule| rule.rule.name.clone()).collect()
    };
    if !grammar.declared_tokens.is_empty() {
        add("token", grammar.declared_tokens.clone());
    }
    if grammar.vocabulary.is_some() {
        return directives;
    }
    add("lenient_tokens", Vec::new());
    add("recursive", Vec::new());
    add("skip", those(&|rule| rule.mode.is_some() && rule.commands.is_trivia()));
    if grammar.ignores_case {
        add("ignore_case", Vec::new());
    }
    let exceptions = those(&|rule| rule.ignores_case != grammar.ignores_case);
    if !exceptions.is_empty() {
        add(if grammar.ignores_case { "match_case" } else { "ignore_case" }, exceptions);
    }

    let mut modes: Vec<Vec<Word>> = Vec::new();
    let mut places = HashMap::new();
    for (rule, mode) in rules.iter().filter_map(|rule| Some((rule, rule.mode.as_ref()?))) {
        let place = *places.entry(&mode.text).or_insert(modes.len());
        modes.resize_with(modes.len().max(place + 1), || vec![our_mode(mode)]);
        modes[place].push(rule.rule.name.clone());
    }
    modes.into_iter().for_each(|line| add("mode", line));

    for rule in rules.iter().filter(|rule| rule.mode.is_some()) {
        let name = &rule.rule.name;
        let mut line = [std::slice::from_ref(name), &rule.commands.mode_changes].concat();
        if let Outcome::More = rule.commands.outcome {
            line.push(Word::name("more", name.span));
            diagnostics.extend(rule.commands.is_off_channel.then(|| channel_of_more(name)));
        } else if let Some(other) = rule.yields().filter(|other| other.text != name.text) {
            line.extend([Word::name("as", other.span), other.clone()]);
        }
        if line.len() > 1 {
            add("on", line);
        }
    }
    directives
}

/// A rule with `type(EOF)` enters a mode in which all the rest of the input is trivia.
fn skip_what_follows_the_end(rules: &mut Vec<LexerRule>) {
    let mut last_mode = None;
    for ending in rules.iter_mut().filter(|rule| matches!(rule.commands.outcome, Outcome::End)) {
        let span = ending.rule.name.span;
        let mode = last_mode.get_or_insert_with(|| Word::name("after-end", span));
        ending.commands.mode_changes = vec![Word::name("enter", span), mode.clone()];
    }
    let Some(Word { span, .. }) = last_mode else { return };
    let any = ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)]);
    let any = Item::new(ItemKind::class(any), span);
    let body = Body::Choice(vec![Alternative::of(any.repeated(Repetition::OneOrMore, span))]);
    rules.push(LexerRule {
        rule: Rule::new(Word::name("AFTER-END", span), Notation::Antlr, body, Lexical::Yes),
        mode: last_mode,
        ignores_case: false,
        commands: Commands { outcome: Outcome::Skip, ..Commands::default() },
    });
}

/// Marks the rules whose matches never reach the parser under their own name, as with `skip`. If
/// another rule says `type(NAME)` of such a rule, `NAME` becomes a token without a pattern.
fn hide_unseen_rules(grammar: &mut Grammar) {
    let rules = &mut grammar.lexer_rules;
    let seen: HashSet<String> =
        rules.iter().filter_map(|rule| Some(rule.yields()?.text.clone())).collect();
    let mut renamed = HashSet::new();
    for rule in rules.iter_mut() {
        if rule.yields().is_none_or(|token| token.text != rule.rule.name.text) {
            rule.rule.lexical = Lexical::Unseen;
            if seen.contains(&rule.rule.name.text) {
                grammar.declared_tokens.push(rule.rule.name.clone());
                renamed.insert(rule.rule.name.text.clone());
            }
        }
    }
    let rename = |name: &mut String| {
        if renamed.contains(name) {
            name.push_str("-RULE");
        }
    };
    for LexerRule { rule, .. } in rules {
        rename(&mut rule.name.text);
        rule.rename_uses(&rename);
    }
}

fn channel_of_more(rule: &Word) -> Diagnostic {
    Diagnostic::warning(rule.span, format!("the channel of `{}` is passed over", rule.text))
        .note("after `more`, the rule that ends the token decides whether it is trivia")
}
