//! Names without a rule: errors in our notation, and terminals in a published one.

use std::collections::{BTreeMap, HashSet};

use super::Resolver;
use crate::diagnostic::{Diagnostic, Level};
use crate::notation::Notation;
use crate::notation::spelling::{self, in_our_notation};
use crate::notation::syntax::{Item, ItemKind, Rule, is_in_capitals};
use crate::source::{FileId, Span};

/// Looking for a near name takes time in proportion to the grammar.
const MAX_SUGGESTIONS: usize = 200;

#[derive(Default)]
pub(super) struct Undefined {
    /// The first use of each name in each file.
    uses: BTreeMap<FileId, Vec<Use>>,
    seen: HashSet<(FileId, String)>,
    suggestions: usize,
}

struct Use {
    name: String,
    span: Span,
    notation: Notation,
    in_token: bool,
    in_angles: bool,
}

impl Undefined {
    pub fn record(&mut self, rule: &Rule, item: &Item, name: &str, in_token: bool) {
        let span = item.span;
        if self.seen.insert((span.file, name.into())) {
            let in_angles =
                rule.notation == Notation::Angle && matches!(item.kind, ItemKind::Name(_));
            let first =
                Use { name: name.into(), span, notation: rule.notation, in_token, in_angles };
            self.uses.entry(span.file).or_default().push(first);
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn report_undefined(&mut self) {
        for (file, uses) in std::mem::take(&mut self.undefined.uses) {
            if matches!(uses[0].notation, Notation::Antlr | Notation::Abnf) {
                self.report_missing(&uses);
                continue;
            } else if uses[0].notation != Notation::Ll1gen {
                self.report_terminals(file, &uses);
                continue;
            }
            for Use { name, span, .. } in uses {
                let error = self.not_defined(&name, span);
                self.diagnostics.push(error);
            }
        }
    }

    pub(super) fn not_defined(&mut self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("`{name}` is not defined"));
        let help = match self.near_name(name) {
            Some(near) => return error.did_you_mean(&in_our_notation(near)),
            None if is_in_capitals(name) => {
                format!(
                    "define the token, as in `{name} = /.../ ;`, or write `%token {name}` if your own lexer makes it"
                )
            }
            None => format!("add a rule for it, or write \"{name}\" in quotes for the literal"),
        };
        error.help(help)
    }

    /// ANTLR and ABNF have no bare terminals. Such a rule is often in another document.
    fn report_missing(&mut self, uses: &[Use]) {
        let mut needed = HashSet::new();
        for id in self.definitions.ids().filter(|&id| self.roles.is_needed[id]) {
            self.definitions[id].for_each_name(&mut |name, _| _ = needed.insert(name));
        }
        for Use { name, span, .. } in uses {
            let blocks_parser = needed.contains(name.as_str());
            let warning = Diagnostic::warning(*span, format!("`{name}` is not defined"));
            let warning = match self.near_name(name) {
            Some(near) => warning.did_you_mean(near),
            None => warning.help(format!(
                "include this grammar in a file of your own, and there define `{name}` or include the grammar that does"
            )),
        };
            self.diagnostics.push(Diagnostic { blocks_parser, ..warning });
        }
    }

    fn near_name(&mut self, name: &str) -> Option<&'a str> {
        self.undefined.suggestions += 1;
        (self.undefined.suggestions <= MAX_SUGGESTIONS).then(|| self.definitions.nearest(name))?
    }

    /// Warns of the names that do not look like keywords, and lists the others in one note.
    fn report_terminals(&mut self, file: FileId, uses: &[Use]) {
        let keyword_style = self.keyword_style(file, uses);
        let used: HashSet<&usize> =
            self.definitions.uses.iter().flatten().chain(&self.roles.first).collect();
        let mut keywords = Vec::new();
        for terminal in uses {
            let name = terminal.name.as_str();
            let is_keyword = !terminal.in_angles
                && match terminal.notation {
                    Notation::Arrow | Notation::Angle => true,
                    _ => !terminal.in_token && keyword_style.is_some_and(|style| style(name)),
                };
            // `return` beside `Return` is no slip, unless nothing else leads to that rule.
            let near = self.near_name(name).filter(|near| {
                let is_orphan = self.definitions.find(near).is_some_and(|id| !used.contains(&id));
                let is_long_typo = name.len() > 4 && !near.eq_ignore_ascii_case(name);
                // Nor is `MODULE` in the rule `module`.
                let is_own_keyword =
                    name.chars().all(char::is_uppercase) && near.eq_ignore_ascii_case(name);
                !is_keyword
                    || name.len() > 2
                        && !is_own_keyword
                        && spelling::one_edit_apart(name, near)
                        && (is_orphan || is_long_typo)
            });
            let ours = in_our_notation(name);
            let help = match near {
                Some(near) => format!(
                    "did you mean `{near}`? Then write `{ours} = {} ;` in the including file",
                    in_our_notation(near)
                ),
                None if !is_keyword => format!(
                    "define it in the including file: `{ours} = /.../ ;`, or `%token {ours}` if your own lexer makes it"
                ),
                None if self.is_run_together(name) => {
                    "if it is several symbols, put blanks between them; if not, put it in quotes"
                        .into()
                }
                None => {
                    keywords.push(terminal);
                    continue;
                }
            };
            let message = format!("`{name}` is not defined, so it matches its own spelling");
            self.diagnostics.push(Diagnostic::warning(terminal.span, message).help(help));
        }
        if let Some(first) = keywords.first().filter(|first| first.notation != Notation::Arrow) {
            let names = spelling::list(keywords.iter().map(|keyword| keyword.name.as_str()));
            let message = format!("words without a rule are taken as keywords: {names}");
            self.diagnostics.push(Diagnostic::new(Level::Note, first.span, message));
        }
    }

    /// How keywords are spelt in a file that quotes none, as when the original had them in bold
    /// type: in the case that most undefined names have.
    fn keyword_style(&self, file: FileId, uses: &[Use]) -> Option<fn(&str) -> bool> {
        let mut quotes_words = false;
        for id in self.definitions.ids().filter(|&id| self.definitions[id].name.span.file == file) {
            self.definitions[id].for_each_item(&mut |item| {
                quotes_words |= matches!(&item.kind, ItemKind::Literal(text) if text.len() > 1 && text.chars().all(char::is_alphabetic));
            });
        }
        let styles: [fn(&str) -> bool; 2] = [
            |name| name.chars().all(char::is_uppercase),
            |name| name.chars().all(char::is_lowercase),
        ];
        let count =
            |style: &fn(&str) -> bool| uses.iter().filter(|terminal| style(&terminal.name)).count();
        styles.into_iter().max_by_key(count).filter(|style| !quotes_words && count(style) >= 4)
    }

    /// Whether a symbol such as `(E)`, `(+` or `aSb` seems to be several.
    fn is_run_together(&self, symbol: &str) -> bool {
        let is_rule = |name: &str| self.definitions.find(name).is_some();
        let mut words = symbol.split(|c: char| !c.is_alphanumeric() && !"_-'".contains(c));
        let mut capitals = symbol.chars().filter(|c| c.is_uppercase()).peekable();
        words.any(|word| word != symbol && is_rule(word))
            || symbol.len() > 1 && symbol.contains('(') != symbol.contains(')')
            || (2..=5).contains(&symbol.len())
                && capitals.peek().is_some()
                && capitals.all(|c| is_rule(&c.to_string()))
    }
}
