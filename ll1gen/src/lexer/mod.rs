//! From the tokens of a grammar to a minimal automaton and a table of keywords.
//!
//! The runtime's `Lexicon` runs those, here and in generated code alike: it is where longest
//! match and the handling of bad input are defined.

mod alphabet;
mod check;
mod dfa;
mod keywords;
mod minimize;
mod regex;
pub(crate) mod sample;
mod tables;
mod terms;
#[cfg(test)]
pub(crate) mod tests;

use ll1gen_runtime::v1 as rt;

use alphabet::Alphabet;
pub(crate) use dfa::{DEAD, Dfa, START, State, nearest};
pub(crate) use keywords::Keyword;
use regex::Regexes;
pub(crate) use tables::Tables;
use terms::{Term, TermKind};

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{Grammar, TokenId, TokenKind};

const MAX_CLASSES: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Lexer {
    /// Minimal, and without the keywords.
    pub dfa: Dfa,
    pub tables: Tables,
    /// In order of priority.
    pub keywords: Vec<Keyword>,
    /// The tokens that nest, with their openers and closers.
    pub nested: Vec<(TokenId, String, String)>,
    first_trivia: TokenId,
    /// With the keywords spelt out: each state knows the token that really wins there.
    whole: Dfa,
}

impl Lexer {
    /// `None` if an error was added to `diagnostics`.
    pub fn new(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexer> {
        let mut found = Vec::new();
        let lexer = Lexer::build(grammar, &mut found).map_err(|refusal| found.push(*refusal)).ok();
        let lexer = lexer.filter(|_| !has_errors(&found));
        found.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.append(&mut found);
        lexer
    }

    fn build(
        grammar: &Grammar,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Lexer, Box<Diagnostic>> {
        let too_large = |token| check::too_large(grammar, token);
        let regexes = &mut Regexes::new();
        let terms =
            terms::terms(grammar, regexes).map_err(|token| check::too_deep(grammar, token))?;
        diagnostics.extend(check::empty_matches(grammar, &terms, regexes));
        let alphabet = &Alphabet::new(&regexes.sets, MAX_CLASSES)
            .ok_or_else(|| too_large(terms[terms.len() - 1].token))?;

        let is_named = |term: &&Term| matches!(term.kind, TermKind::Pattern | TermKind::Opener);
        let named: Vec<_> = terms.iter().filter(is_named).cloned().collect();
        let patterns = Dfa::new(&named, regexes, alphabet).map_err(too_large)?.minimized();
        let whole = Dfa::new(&terms, regexes, alphabet).map_err(too_large)?;
        diagnostics.extend(check::losers(grammar, &terms, &whole, regexes));

        let (keywords, rest) = keywords::extract(&terms, &patterns, regexes);
        let dfa = Dfa::new(&rest, regexes, alphabet).map_err(too_large)?.minimized();
        let nested = |token: TokenId| match &grammar[token].kind {
            TokenKind::Nested { open, close } => Some((token, open.clone(), close.clone())),
            _ => None,
        };
        Ok(Lexer {
            tables: Tables::new(&dfa),
            dfa,
            keywords,
            nested: grammar.token_ids().filter_map(nested).collect(),
            first_trivia: grammar.first_trivia(),
            whole,
        })
    }

    /// Adds the tokens of `source[from..]` to `out`, as the generated lexer would.
    pub fn lex(&self, source: &str, from: usize, out: &mut rt::Tokens) {
        let keywords: Vec<_> = self.keywords.iter().map(Keyword::to_runtime).collect();
        let nested: Vec<_> =
            self.nested.iter().map(|(id, open, close)| (id.0, &**open, &**close)).collect();
        rt::Lexicon::new(self.tables.to_runtime(), self.first_trivia.0)
            .with_keywords(&rt::Keywords::new(&keywords))
            .with_nested(&nested)
            .interpret(source, from, out);
    }
}
