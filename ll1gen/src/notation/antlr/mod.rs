//! Reads the grammars of ANTLR 4, with the parser that was generated from `antlr.ebnf`.
//!
//! A file becomes rules and directives of our own model. What depends on other files, or on the
//! rules that an including file replaces, is left to `link`.

mod body;
mod commands;
mod link;
mod operators;
mod options;
#[rustfmt::skip]
pub(super) mod parser;
mod properties;
mod text;

use std::collections::HashSet;

pub(super) use link::link;

use super::generated::{children, report_errors, spans_of};
use super::syntax::{self, Directive, File, Item, ItemKind, Rule, Word};
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::Repetition;
use crate::source::{FileId, Span};
use commands::Commands;
use parser::{Node, Token};

/// Reads a file from the folder of this one. `None` if it has been read already, or cannot be.
pub(super) type Import<'a> = dyn FnMut(&Word) -> Option<(FileId, String)> + 'a;

/// Whether the text begins as only a grammar of ANTLR does.
pub(super) fn has_header(mut text: &str) -> bool {
    loop {
        text = text.trim_start();
        match text_after(text, "//", "\n").or_else(|| text_after(text, "/*", "*/")) {
            Some(rest) => text = rest,
            None => break,
        }
    }
    let header = text.split_once(';').map_or("", |(header, _)| header);
    match header.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        ["grammar", name] | ["lexer" | "parser", "grammar", name] => {
            name.chars().all(|c| c.is_alphanumeric() || c == '_')
        }
        _ => false,
    }
}

fn text_after<'t>(text: &'t str, open: &str, close: &str) -> Option<&'t str> {
    Some(text.strip_prefix(open)?.split_once(close)?.1)
}

pub(super) fn read(
    file: FileId,
    text: &str,
    import: &mut Import,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    let mut grammar = Grammar::default();
    let mut pending = grammar.add_file(file, text, diagnostics);
    while let Some(name) = pending.pop() {
        if let Some((file, text)) = import(&file_of(&name)) {
            pending.extend(grammar.add_file(file, &text, diagnostics));
        }
    }
    grammar.finish(diagnostics)
}

/// A grammar with those that it imports. Of two rules with one name, the first to be read stays.
#[derive(Default)]
struct Grammar {
    /// Its name, once the first file has been read.
    name: Option<Word>,
    /// The lexer of a parser grammar.
    vocabulary: Option<Word>,
    ignores_case: bool,
    names: HashSet<String>,
    parser_rules: Vec<Rule>,
    lexer_rules: Vec<LexerRule>,
    /// From `tokens { }`.
    declared_tokens: Vec<Word>,
    comments: Vec<Span>,
}

struct LexerRule {
    rule: Rule,
    /// `None` for a fragment.
    mode: Option<Word>,
    ignores_case: bool,
    commands: Commands,
}

impl Grammar {
    /// Gives the imports of the file, the last one first.
    fn add_file(
        &mut self,
        file: FileId,
        text: &str,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Word> {
        let parse = parser::parse_file(text);
        if report_errors(file, &parse, diagnostics) {
            return Vec::new();
        }
        let root = parse.root();
        self.comments.extend(spans_of(file, &parse, &[Token::Comment]));
        let texts = spans_of(file, &parse, &[Token::Literal, Token::Set]).into_iter();
        let damaged = texts.filter(|span| text[span.range()].contains(char::REPLACEMENT_CHARACTER));
        diagnostics.extend(damaged.map(undecoded));
        options::check(file, root, diagnostics);
        if self.name.is_none() {
            self.take_options(file, root, diagnostics);
        }
        let mut imports = Vec::new();
        let mut mode = Word::name(commands::FIRST_MODE, Span::new(file, 0..0));
        let mut own_names = Vec::new();
        for node in root.children().filter_map(|child| child.as_node()) {
            match node.rule() {
                parser::Rule::Imports => {
                    let named = children(node, parser::Rule::Import);
                    imports.extend(named.filter_map(|import| names(file, import).last()));
                }
                parser::Rule::Tokens => self.declared_tokens.extend(names(file, node)),
                parser::Rule::Mode => mode = names(file, node).last().unwrap_or(mode),
                parser::Rule::Code | parser::Rule::Handler => {
                    diagnostics.push(passed_over(Span::new(file, node.span())));
                }
                parser::Rule::Rule => {
                    own_names.extend(self.add_rule(file, node, &mode, diagnostics));
                }
                _ => {}
            }
        }
        self.names.extend(own_names);
        imports.reverse();
        imports
    }

    /// Reads the `options { }`. ANTLR ignores those of an imported grammar.
    fn take_options(&mut self, file: FileId, root: Node, diagnostics: &mut Vec<Diagnostic>) {
        self.name = names(file, root).next();
        self.ignores_case = ignores_case(file, root).unwrap_or(false);
        self.vocabulary = option(file, root, "tokenVocab");
        if let Some(class) = option(file, root, "superClass") {
            let message = format!("the class `{}` is passed over", class.text);
            diagnostics.push(Diagnostic::warning(class.span, message).note(NO_CODE));
        }
    }

    /// Adds a rule unless one of its name has been read already, and returns the name if it did.
    fn add_rule(
        &mut self,
        file: FileId,
        node: Node,
        mode: &Word,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<String> {
        let name = names(file, node).next().filter(|name| !self.names.contains(&name.text))?;
        let text = name.text.clone();
        if is_token_name(&text) {
            let is_fragment = node.children().any(|child| child.text() == "fragment");
            let ignores_case = ignores_case(file, node).unwrap_or(self.ignores_case);
            let (mut rule, commands) = body::lexer_rule(name, node, ignores_case, diagnostics);
            if ignores_case != self.ignores_case {
                disown_literal(&mut rule);
            }
            let mode = (!is_fragment).then(|| mode.clone());
            self.lexer_rules.push(LexerRule { rule, mode, ignores_case, commands });
        } else {
            self.parser_rules.extend(body::parser_rules(name, node, diagnostics));
        }
        Some(text)
    }

    /// Adds to the first warning about code which tokens are lost with that code.
    fn name_tokens_of_code(&self, diagnostics: &mut [Diagnostic]) {
        let is_made = |token: &Word| {
            self.lexer_rules.iter().filter_map(LexerRule::yields).any(|it| it.text == token.text)
        };
        let lost = self.declared_tokens.iter().filter(|token| !is_made(token));
        let lost: Vec<_> = lost.map(|token| token.text.as_str()).collect();
        // The lexer of a parser grammar is not read yet, and may make them.
        if self.vocabulary.is_none()
            && !lost.is_empty()
            && let Some(warning) = diagnostics.iter_mut().find(|it| it.notes == [NO_CODE])
        {
            *warning = warning.clone().help(format!(
                "no lexer rule makes `{}`; for tokens of indentation, include this grammar in a \
                 file with `%newline` and `%indent`",
                lost.join("`, `")
            ));
        }
    }

    fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> File {
        let Some(name) = self.name.take() else { return File::default() };
        let count = self.names.len();
        let plural = if count == 1 { "" } else { "s" };
        let message = format!("read {count} rule{plural} in the notation of ANTLR 4 (`antlr`)");
        diagnostics.push(Diagnostic::new(Level::Note, name.span, message));

        // To a grammar with a lexer of its own, `tokenVocab` gives only the numbers of tokens.
        self.vocabulary.take_if(|_| !self.lexer_rules.is_empty());
        let mut directives = Vec::new();
        if !self.parser_rules.is_empty() {
            let starts = starts(&self.parser_rules);
            directives.push(Directive::implied("start", name.span, starts));
            directives.push(Directive::implied("lookahead", name.span, Vec::new()));
        }
        if let Some(lexer) = &self.vocabulary {
            let arguments = vec![file_of(lexer), Word::name("antlr", lexer.span)];
            let last =
                self.parser_rules.iter().map(|rule| rule.name.span).max().unwrap_or(lexer.span);
            // So the rules of the lexer come after those of the parser.
            let end = Span { start: last.end, ..last };
            directives.push(Directive::implied("include", end, arguments));
        }
        self.declared_tokens.retain(|token| !self.names.contains(&token.text));
        self.name_tokens_of_code(diagnostics);
        directives.extend(commands::directives(&mut self, name.span, diagnostics));
        let mut rules = self.parser_rules;
        rules.extend(self.lexer_rules.into_iter().map(|lexer_rule| lexer_rule.rule));
        File { rules, directives, comments: self.comments }
    }
}

/// In ANTLR, `X : 'x' ;` makes the literal `'x'` mean `X`, but not if the rule has its own
/// `caseInsensitive` option. This puts the literal in parentheses, so that `link` does not name it.
fn disown_literal(rule: &mut Rule) {
    if let [alternative] = rule.alternatives_mut()
        && let [item @ Item { kind: ItemKind::Literal(_), .. }] = &mut alternative.items[..]
    {
        *item = item.clone().repeated(Repetition::Once, item.span);
    }
}

/// The rule that ends in `EOF`. Of several, those that no other uses; and with none, the first rule.
fn starts(rules: &[Rule]) -> Vec<Word> {
    let mut used = HashSet::new();
    for rule in rules {
        rule.for_each_name(&mut |name, _| used.extend((name != rule.name.text).then_some(name)));
    }
    let mut starts: Vec<_> = rules.iter().filter(|rule| ends_input(rule.alternatives())).collect();
    if starts.len() > 1 {
        starts.retain(|rule| !used.contains(rule.name.text.as_str()));
    }
    if starts.is_empty() {
        starts.push(&rules[0]);
    }
    starts.into_iter().map(|rule| rule.name.clone()).collect()
}

/// Some alternative ends in `EOF`, and not merely in a choice such as `( NEWLINE | EOF )`.
fn ends_input(alternatives: &[syntax::Alternative]) -> bool {
    let mut last_items = alternatives.iter().filter_map(|alternative| alternative.items.last());
    last_items.any(|last| matches!(&last.kind, ItemKind::Name(name) if name == syntax::END))
}

fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn file_of(grammar: &Word) -> Word {
    Word { text: format!("{}.g4", grammar.text), quoted: true, span: grammar.span }
}

/// The names that `node` holds directly, without their arguments.
fn names<'a>(file: FileId, node: Node<'a>) -> impl Iterator<Item = Word> + 'a {
    let tokens = node.children().filter_map(|child| child.as_token());
    tokens.filter(|token| matches!(token.kind(), Token::Name | Token::Call)).map(move |token| {
        let name = token.text().split('[').next().unwrap_or_default().trim_end();
        let start = token.span().start;
        Word::name(name, Span::new(file, start..start + name.len()))
    })
}

/// The value of an option in the `options { }` or the `< >` that `node` holds directly.
fn option(file: FileId, node: Node, name: &str) -> Option<Word> {
    let lists = children(node, parser::Rule::Options).chain(children(node, parser::Rule::Settings));
    let options = lists.flat_map(|list| children(list, parser::Rule::Option));
    let mut named =
        options.filter(|option| option.children().next().is_some_and(|first| first.text() == name));
    let value = named.next()?.children().skip(2).last()?;
    Some(Word::name(value.text().trim_matches('\''), Span::new(file, value.span())))
}

fn ignores_case(file: FileId, node: Node) -> Option<bool> {
    option(file, node, "caseInsensitive").map(|value| value.text == "true")
}

fn undecoded(span: Span) -> Diagnostic {
    Diagnostic::warning(span, "this holds U+FFFD, which stands for bytes that are not UTF-8")
        .help(r"save the file as UTF-8, or write `\uFFFD` if that character is meant")
}

const NO_CODE: &str = "a grammar of ll1gen holds no code: what this would do is not done";

/// Makes notes of the warnings about code. Whoever binds a predicate has read the base class, and
/// could not be rid of them in a grammar that is not theirs.
pub(super) fn excuse_code(diagnostics: &mut [Diagnostic]) {
    for diagnostic in diagnostics.iter_mut().filter(|it| it.notes == [NO_CODE]) {
        diagnostic.level = Level::Note;
    }
}

fn passed_over(span: Span) -> Diagnostic {
    Diagnostic::warning(span, "this action is passed over").note(NO_CODE)
}
