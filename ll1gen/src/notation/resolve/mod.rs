//! Name resolution: turns rules and directives, in which names are still text, into a `Grammar`.

mod after;
mod characters;
mod conditions;
mod declarations;
mod definitions;
mod lexing;
mod lookahead;
pub(super) mod matcher;
mod pattern;
mod roles;
mod rules;
mod tokens;
mod undecided;
mod undefined;
mod unreached;

use std::collections::{BTreeMap, HashMap};

use super::directive::Directives;
use super::include::Files;
use super::syntax::Word;
use super::{Notation, predicates};
use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Grammar, RuleId};
use crate::source::{Sources, Span};
use characters::Characters;
use definitions::{DefinitionId, Definitions};
use pattern::Patterns;
use roles::Roles;
use tokens::TokenTable;
use undefined::Undefined;

/// The most rules, and the most tokens: the tree has fourteen bits for a kind.
const MAX_SYMBOLS: usize = 16_000;

struct Resolver<'a> {
    sources: &'a Sources,
    definitions: &'a Definitions,
    directives: &'a Directives,
    roles: &'a Roles,
    rule_ids: HashMap<DefinitionId, RuleId>,
    tokens: TokenTable,
    patterns: Patterns,
    characters: Characters,
    undefined: Undefined,
    /// What stands inside each guard, which is expanded when all rules are known.
    guards: BTreeMap<Span, Vec<grammar::Alternative>>,
    /// Likewise for each condition.
    conditions: BTreeMap<Span, conditions::Pending>,
    /// What a condition looks for is being resolved, and so literals make no tokens.
    is_in_condition: bool,
    /// The code and the place of each predicate that no `%predicate` binds.
    unbound: Vec<(String, Span)>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// All files as one: the rule that each name stands for, and what part it plays.
pub(crate) struct Written {
    pub files: Files,
    pub definitions: Definitions,
    pub roles: Roles,
}

impl Written {
    pub(super) fn new(
        mut files: Files,
        start: Option<&str>,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Written> {
        let starts = files.directives.starts.clone();
        let prevailing = starts
            .iter()
            .filter(|start| !starts.iter().any(|other| files.overrides(other.span, start.span)));
        files.directives.starts = prevailing.cloned().collect();

        predicates::bind(&mut files.rules, &files.directives.predicates, diagnostics);
        let definitions = Definitions::new(&mut files, sources, diagnostics)?;
        if let Some(extra) = definitions.ids().nth(MAX_SYMBOLS) {
            diagnostics.push(too_many("rules", definitions[extra].name.span));
            return None;
        }
        for word in &mut files.directives.starts {
            word.text = definitions.start_name(&word.text).to_owned();
        }
        let mut roles = Roles::new(&definitions, &files);
        if roles.syntax.is_empty() {
            diagnostics.push(no_syntax_rule(&definitions, Span::new(files.root, 0..0)));
            return None;
        }
        let is_start = |id| {
            files
                .directives
                .starts
                .iter()
                .any(|word: &Word| definitions.find(&word.text) == Some(id))
        };
        let start = start.and_then(|name| definitions.find(definitions.start_name(name)));
        if let Some(id) = start.filter(|&id| roles.syntax.contains(&id) && !is_start(id)) {
            files.directives.starts = vec![definitions[id].name.clone()];
            roles = Roles::new(&definitions, &files);
        }
        Some(Written { files, definitions, roles })
    }

    /// The grammar is sound only if no error was added.
    pub(super) fn resolve(
        &self,
        sources: &Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Grammar> {
        let Written { files, definitions, roles } = self;
        let mut resolver = Resolver {
            sources,
            definitions,
            directives: &files.directives,
            roles,
            rule_ids: roles.syntax.iter().copied().zip((0..).map(RuleId)).collect(),
            tokens: TokenTable::new(&files.directives, Span::new(files.root, 0..0)),
            patterns: Patterns::default(),
            characters: Characters::default(),
            undefined: Undefined::default(),
            guards: BTreeMap::new(),
            conditions: BTreeMap::new(),
            is_in_condition: false,
            unbound: Vec::new(),
            diagnostics,
        };
        resolver.grammar()
    }
}

impl Resolver<'_> {
    fn grammar(&mut self) -> Option<Grammar> {
        self.mark_skipped();
        self.split_characters();
        let mut rules = self.rules();
        rules.append(&mut self.characters.helpers);
        if let Some(extra) = rules.get(MAX_SYMBOLS) {
            self.diagnostics.push(too_many("rules", extra.span));
            return None;
        }
        self.make_unneeded_tokens_dormant(&rules);
        self.finish_tokens();
        self.make_unneeded_replacements_dormant();
        self.report_undefined();
        let tokens = std::mem::take(&mut self.tokens.list);
        if let Some(extra) = tokens.get(MAX_SYMBOLS) {
            self.diagnostics.push(too_many("tokens", extra.span));
            return None;
        }
        let mut grammar = Grammar {
            rules,
            tokens,
            starts: Vec::new(),
            precedence: Vec::new(),
            greedy: Vec::new(),
            lexing: grammar::Lexing::default(),
        };
        let skips = grammar.first_trivia().index() + 1 < grammar.tokens.len();
        let is_open = |&&id: &&usize| {
            self.definitions[id].is_published() && self.roles.is_needed_as_syntax[id]
        };
        for &id in self.roles.syntax.iter().filter(is_open) {
            self.report_undecided(id, skips);
        }
        self.declare(&mut grammar);
        grammar.lexing.after = self.tokens_after(&grammar);
        self.rank_by_order(&mut grammar);
        self.expand_lookahead(&mut grammar);
        self.diagnostics.extend(predicates::unbound(&self.unbound));
        Some(grammar)
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(span, message).help(help));
    }
}

fn too_many(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the grammar has more than {MAX_SYMBOLS} {what}"))
}

fn no_syntax_rule(definitions: &Definitions, start_of_file: Span) -> Diagnostic {
    let Some(first) = definitions.ids().next() else {
        return Diagnostic::error(start_of_file, "the grammar is empty: it has no rules")
            .help(r#"a rule looks like `list = "[" { list } "]" ;`"#);
    };
    let name = &definitions[first].name;
    if definitions[first].notation == Notation::Antlr {
        return Diagnostic::error(name.span, "this grammar has only lexer rules")
            .help("name the file of the parser grammar, whose `tokenVocab` leads here");
    }
    Diagnostic::error(name.span, "the grammar has tokens, but no syntax rule")
        .note("a rule is lexical if its name is in capitals, its body is a pattern, or `%token` names it")
        .help(format!("add a rule such as `start = {{ {} }} ;`", name.text))
}
