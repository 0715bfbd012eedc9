//! Reads ABNF, with the parser that was generated from `abnf.ebnf`.
//!
//! Its rules are syntax rules that hold characters, under `%characters` and `%lookahead`. What
//! depends on other files, or on the rules that an including file replaces, is left to `link`.

mod body;
mod link;
mod loops;
#[rustfmt::skip]
pub(super) mod parser;
mod scopes;

pub(super) use link::{implied_by_tokens, join_namesakes, link};
pub(super) use scopes::separate_files;

use super::Notation;
use super::generated::{MAX_ERRORS, children, report_errors, spans_of};
use super::syntax::{self, Body, Directive, File, Lexical, Rule, Word};
use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, Span};
use parser::{Node, Token};

/// Appendix B.1 of RFC 5234 defines these for every grammar.
const CORE_RULES: &str = r#"
    ALPHA  = %x41-5A / %x61-7A
    BIT    = "0" / "1"
    CHAR   = %x01-7F
    CR     = %x0D
    CRLF   = CR LF
    CTL    = %x00-1F / %x7F
    DIGIT  = %x30-39
    DQUOTE = %x22
    HEXDIG = DIGIT / %x41-46 / %x61-66
    HTAB   = %x09
    LF     = %x0A
    LWSP   = *( WSP / CRLF WSP )
    OCTET  = %x00-FF
    SP     = %x20
    VCHAR  = %x21-7E
    WSP    = SP / HTAB
"#;

pub(super) fn read(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> File {
    let parse = parser::parse_file(text);
    if report_errors(file, &parse, diagnostics) {
        return File::default();
    }
    let names = parse.root().tokens().filter(|it| matches!(it.kind(), Token::Head | Token::Name));
    let names = names.map(|token| leading_name(file, token.text(), token.span().start));
    diagnostics
        .extend(names.filter(|name| name.text.contains('_')).take(MAX_ERRORS).map(underscore));
    let mut rules = Vec::new();
    for node in children(parse.root(), parser::Rule::Rule) {
        diagnostics.extend(stray_line(file, text, node));
        rules.push(rule(file, node));
    }
    let Some(first) = rules.first().map(|rule| rule.name.span) else { return File::default() };
    let count = rules.iter().filter(|rule| !rule.extends).count();
    let message =
        format!("read {count} rule{} in ABNF (`abnf`)", if count == 1 { "" } else { "s" });
    diagnostics.push(Diagnostic::new(Level::Note, first, message));
    let directives =
        ["characters", "lookahead"].map(|name| Directive::implied(name, first, Vec::new()));
    let comments = spans_of(file, &parse, &[Token::Comment]);
    File { rules, directives: directives.into(), comments }
}

fn rule(file: FileId, node: Node) -> Rule {
    let head = node.children().next().expect("a rule has a head");
    let name = leading_name(file, head.text(), head.span().start);
    let (alternatives, problems) = match body::alternatives(file, node, 0) {
        Ok(alternatives) => (alternatives, Vec::new()),
        Err(error) => (vec![syntax::Alternative::new(Vec::new(), name.span)], vec![*error]),
    };
    let rule = Rule::new(name, Notation::Abnf, Body::Choice(alternatives), Lexical::No);
    Rule { problems, extends: head.text().ends_with('/'), ..rule }
}

/// The name with which `text` begins, which stands at `start`.
fn leading_name(file: FileId, text: &str, start: usize) -> Word {
    let is_after = |c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_';
    let length = text.find(is_after).unwrap_or(text.len());
    Word::name(&text[..length], Span::new(file, start..start + length))
}

fn underscore(name: Word) -> Diagnostic {
    Diagnostic::error(name.span, "a name in ABNF cannot have `_`")
        .help("a name begins with a letter, and goes on with letters, digits and `-`")
}

/// A rule goes on only over lines that are indented further. So the words of a page's header, copied
/// with the rules round it, do not become part of one.
fn stray_line(file: FileId, text: &str, rule: Node) -> Option<Diagnostic> {
    let margin = |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t', '\u{a0}']);
        let width = |c| if c == '\t' { 8 } else { 1 };
        (before.is_empty() || before.ends_with('\n'))
            .then(|| text[before.len()..at].chars().map(width).sum::<usize>())
    };
    let own = margin(rule.span().start).unwrap_or(0);
    let mut names = rule.tokens().filter(|token| token.kind() == Token::Name);
    let stray = names.find(|name| margin(name.span().start).is_some_and(|width| width <= own))?;
    let error =
        Diagnostic::error(Span::new(file, stray.span()), "this line is not part of any rule");
    Some(error.help("if it continues the rule above, indent it further; if not, put `;` before it"))
}

/// The core rules. Their spans point into no file, so each must be placed before it is used.
fn core_rules() -> Vec<Rule> {
    read(FileId::default(), CORE_RULES, &mut Vec::new()).rules
}
