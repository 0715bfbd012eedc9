//! What can be wrong with the tokens of a grammar.

use ll1gen_runtime::for_generator::Prospect;

use super::ModeLexer;
use super::alphabet::Alphabet;
use super::dfa::{Dfa, is_match, may_match};
use super::regex::Regexes;
use super::sample::shortest_texts;
use super::terms::{MAX_DEPTH, Term, TermKind};
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::{Grammar, ItemKind, ModeId, TokenId, TokenKind, for_each_item};

pub(crate) fn token_in_quotes(grammar: &Grammar, token: TokenId) -> String {
    let text = grammar.token_text(token);
    if grammar[token].is_literal() { text } else { format!("`{text}`") }
}

pub(super) fn too_deep(grammar: &Grammar, token: TokenId) -> Diagnostic {
    let message = format!("the token {} is nested too deeply", token_in_quotes(grammar, token));
    Diagnostic::error(grammar[token].span, message)
        .note(format!("a pattern and its fragments may have {MAX_DEPTH} levels"))
}

pub(super) fn too_large(grammar: &Grammar, token: TokenId) -> Diagnostic {
    let message =
        format!("the token {} makes the lexer too large", token_in_quotes(grammar, token));
    Diagnostic::error(grammar[token].span, message)
        .label("its automaton needs too many states")
        .note("a lexer needs a state for all that it must remember, such as the count of a long repeat, or the last 20 characters for `[ab]*a[ab]{20}`")
        .help("match more loosely, and check the token's text after parsing")
}

pub(super) fn left_recursive(grammar: &Grammar, token: TokenId) -> Diagnostic {
    let name = token_in_quotes(grammar, token);
    let message = format!("a part of the token {name} uses itself before it takes a character");
    Diagnostic::error(grammar[token].span, message).help("write that part as a loop")
}

pub(super) fn empty_matches(
    grammar: &Grammar,
    terms: &[Term],
    regexes: &Regexes,
) -> Vec<Diagnostic> {
    let report = |term: &Term| {
        let message =
            format!("the token {} matches the empty string", token_in_quotes(grammar, term.token));
        Diagnostic::error(grammar[term.token].span, message)
            .label("a token must take at least one character")
            .help("write `+` for `*`, and make the token optional in the rules that use it")
    };
    let lexing = &grammar.lexing;
    let is_wrong = |term: &&Term| {
        let mut rare = regexes.rare_prospects(&term.regex);
        let is_empty =
            regexes.nullable(term.regex) || rare.any(|it| matches!(it, Prospect::MatchesIf(_)));
        // The empty token of a mode is taken without a test.
        let may_be_empty = match lexing.switches_mode(term.token) {
            true => term.starts.iter().all(|&start| regexes.nullable(start)),
            false => lexing.is_lenient,
        };
        is_empty && (term.kind == TermKind::Opener || !may_be_empty)
    };
    terms.iter().filter(is_wrong).map(report).collect()
}

/// Reports each token that wins in no state of any mode.
pub(super) fn losers(
    grammar: &Grammar,
    terms: &[Term],
    modes: &[ModeLexer],
    regexes: &mut Regexes,
) -> Vec<Diagnostic> {
    let mut settled = vec![false; grammar.tokens.len()];
    for endings in modes.iter().flat_map(|mode| &mode.whole.endings) {
        let best = endings.iter().position(is_match).unwrap_or(endings.len());
        for (place, ending) in endings.iter().enumerate() {
            // In its own context, a token need not be the best.
            let wins = place <= best || !may_match(ending) || grammar.lexing.is_contextual;
            settled[ending.0.index()] |= wins;
        }
    }
    let mut diagnostics = Vec::new();
    for term in terms {
        // One that matches the empty string has its error already.
        if !std::mem::replace(&mut settled[term.token.index()], true)
            && !regexes.nullable(term.regex)
        {
            let mode =
                grammar.lexing.mode_ids().find(|&it| grammar.lexing.is_in_mode(term.token, it));
            let dfa = &modes[mode.map_or(0, ModeId::index)].whole;
            let mut diagnostic = match example(term, regexes, &dfa.alphabet) {
                Some(text) => shadowed(grammar, term.token, &text, dfa),
                None => unmatchable(grammar, term.token),
            };
            diagnostic.level = match is_used(grammar, term.token) {
                _ if grammar.lexing.is_lenient => Level::Note,
                true => Level::Error,
                false => Level::Warning,
            };
            diagnostics.push(diagnostic);
        }
    }
    diagnostics
}

fn example(term: &Term, regexes: &mut Regexes, alphabet: &Alphabet) -> Option<String> {
    let alone = Dfa::new(std::slice::from_ref(term), regexes, alphabet).ok()?;
    shortest_texts(&alone, |state| alone.candidates(state)).remove(&term.token)
}

fn is_used(grammar: &Grammar, token: TokenId) -> bool {
    let mut used = false;
    for rule in &grammar.rules {
        for_each_item(&rule.alternatives, &mut |item| {
            used |= matches!(item.kind, ItemKind::Token(other) if other == token);
        });
    }
    used
}

fn unmatchable(grammar: &Grammar, token: TokenId) -> Diagnostic {
    let message = format!("the token {} matches nothing", token_in_quotes(grammar, token));
    Diagnostic::error(grammar[token].span, message).label("no text fits this pattern")
}

fn shadowed(grammar: &Grammar, token: TokenId, text: &str, dfa: &Dfa) -> Diagnostic {
    let name = token_in_quotes(grammar, token);
    let diagnostic =
        Diagnostic::error(grammar[token].span, format!("the token {name} can never win"))
            .label("all that it matches is taken by other tokens");
    // The winner is a shorter match if it is the opener of a nested token.
    let mut prefixes = text.char_indices().rev().map(|(at, c)| &text[..at + c.len_utf8()]);
    let Some(winner) = prefixes.find_map(|prefix| dfa.winner(prefix)) else { return diagnostic };
    let rival = token_in_quotes(grammar, winner);
    let (rule, help) = match grammar[winner].kind {
        TokenKind::Literal { .. } if grammar[token].is_literal() => {
            ("two literals match the same text", "use one of them throughout".to_string())
        }
        TokenKind::Literal { .. } => (
            "of two matches of the same length, a literal wins",
            format!("use {name} in place of {rival}, or the other way round"),
        ),
        TokenKind::Nested { .. } => (
            "a nested token takes whatever begins with its opener",
            format!("define {name} with `%nested` too"),
        ),
        TokenKind::Delimited(_) => (
            "a delimited token takes whatever begins with its opener",
            format!("define {name} with `%delimited` too"),
        ),
        _ => (
            "of two matches of the same length, the token that is defined first wins",
            format!("define {name} before {rival}, or use {rival} in its place"),
        ),
    };
    let taken = format!("{rival} takes `{}`, for example", printable(text));
    diagnostic.related(grammar[winner].span, taken).note(rule).help(help)
}

pub(crate) fn printable(text: &str) -> String {
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(escape).collect()
}
