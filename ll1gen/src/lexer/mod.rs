//! From the tokens of a grammar to a minimal automaton and a table of keywords for each mode.
//!
//! The runtime's `Lexicon` runs those, here and in generated code alike: it is where longest
//! match and the handling of bad input are defined.

mod alphabet;
mod check;
mod conditions;
mod consensus;
mod context;
mod dfa;
mod diagram;
mod explore;
mod keywords;
mod lend;
mod minimize;
mod ordered;
mod program;
mod regex;
pub(crate) mod sample;
mod tables;
mod terms;
#[cfg(test)]
pub(crate) mod tests;

use alphabet::Alphabet;
pub(crate) use check::{printable, token_in_quotes};
pub(crate) use conditions::LookAroundTables;
pub(crate) use context::Contextual;
pub(crate) use dfa::{DEAD, Dfa, START, State, nearest};
pub(crate) use keywords::Keyword;
pub(crate) use program::Program;
use regex::Regexes;
pub(crate) use tables::Tables;
use terms::{Lowering, Term, TermKind};

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{Grammar, Lexing, ModeId, TokenId, TokenKind, TokenSet};

const MAX_CLASSES: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct Lexer {
    /// By `ModeId`.
    pub modes: Vec<ModeLexer>,
    pub enclosed: Enclosed,
    pub contextual: Option<Contextual>,
    /// If a token has conditions.
    pub look_around: Option<LookAroundTables>,
    pub lexing: Lexing,
    pub first_trivia: TokenId,
}

#[derive(Clone, Debug)]
pub(crate) struct ModeLexer {
    /// Minimal, and without the keywords.
    pub dfa: Dfa,
    pub tables: Tables,
    /// In order of priority.
    pub keywords: Vec<Keyword>,
    /// The token that matches the empty text where nothing else matches.
    pub empty: Option<TokenId>,
    /// With the keywords spelt out: each state knows all the tokens that match there.
    whole: Dfa,
    /// The tokens that have conditions.
    conditional: TokenSet,
}

/// The tokens that no automaton can read to their end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Enclosed {
    /// With their openers and closers.
    pub nested: Vec<(TokenId, String, String)>,
    /// With the pattern of their openers in `program`, and their closers.
    pub delimited: Vec<(TokenId, u32, String)>,
    /// With their patterns in `program`.
    pub recursive: Vec<(TokenId, u32)>,
    pub program: Program,
    /// If any is recursive, the priority of each token.
    pub ranks: Vec<u16>,
}

type Refusal = Box<Diagnostic>;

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

    fn build(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Result<Lexer, Refusal> {
        let mut lowering = Lowering::new(grammar);
        let mut terms = lowering.terms().map_err(|token| check::too_deep(grammar, token))?;
        let alphabet = &Alphabet::new(&lowering.regexes.sets, MAX_CLASSES)
            .ok_or_else(|| check::too_large(grammar, terms[terms.len() - 1].token))?;
        let (enclosed, look_around) = ordered::enclose(&mut terms, &mut lowering, alphabet)?;
        let regexes = &mut lowering.regexes;
        diagnostics.extend(check::empty_matches(grammar, &terms, regexes));

        let mode = |id| ModeLexer::new(grammar, id, &terms, regexes, alphabet);
        let modes = grammar.lexing.mode_ids().map(mode).collect::<Result<Vec<_>, _>>();
        let modes = modes.map_err(|token| check::too_large(grammar, token))?;
        diagnostics.extend(check::losers(grammar, &terms, &modes, regexes));
        Ok(Lexer {
            contextual: grammar
                .lexing
                .is_contextual
                .then(|| Contextual::new(grammar, &modes[0].dfa)),
            modes,
            enclosed,
            look_around,
            lexing: grammar.lexing.clone(),
            first_trivia: grammar.first_trivia(),
        })
    }

    /// The tokens that only a user's lexer can make.
    pub fn externals(grammar: &Grammar) -> impl Iterator<Item = TokenId> {
        let is_external = |&token: &TokenId| {
            matches!(grammar[token].kind, TokenKind::External)
                && grammar.lexing.makers(token).next().is_none()
        };
        grammar.token_ids().filter(is_external)
    }
}

impl ModeLexer {
    /// Fails with the token that is most to blame if an automaton grows too large.
    fn new(
        grammar: &Grammar,
        id: ModeId,
        terms: &[Term],
        regexes: &mut Regexes,
        alphabet: &Alphabet,
    ) -> Result<ModeLexer, TokenId> {
        let is_here = |term: &&Term| grammar.lexing.is_in_mode(term.token, id);
        let terms: Vec<_> = terms.iter().filter(is_here).cloned().collect();
        let is_empty =
            |term: &&Term| regexes.nullable(term.regex) && grammar.lexing.switches_mode(term.token);
        let empty = terms.iter().find(is_empty).map(|term| term.token);
        let conditional =
            terms.iter().filter(|it| !it.starts.is_empty()).map(|it| it.token).collect();
        if grammar.lexing.is_contextual {
            let whole = context::automaton(grammar, &terms, regexes, alphabet)?;
            let dfa = whole.minimized().with_consensus(true);
            let tables = Tables::new(&dfa).with_prospects(&context::prospects(&dfa));
            return Ok(ModeLexer { dfa, tables, keywords: Vec::new(), empty, whole, conditional });
        }

        // A pattern with conditions cannot be relied on to read a keyword.
        let is_pattern = |term: &&Term| {
            matches!(term.kind, TermKind::Pattern | TermKind::Opener) && term.starts.is_empty()
        };
        let patterns: Vec<_> = terms.iter().filter(is_pattern).cloned().collect();
        let patterns = Dfa::new(&patterns, regexes, alphabet)?.winners_only().minimized();
        let whole = Dfa::new(&terms, regexes, alphabet)?;
        let (keywords, rest) = keywords::extract(&terms, &patterns, &whole, regexes);
        let dfa = Dfa::new(&rest, regexes, alphabet)?.winners_only().minimized();
        let dfa = dfa.with_consensus(false);
        let tables = Tables::new(&dfa).with_prospects(&dfa.rare_endings());
        Ok(ModeLexer { dfa, tables, keywords, empty, whole, conditional })
    }
}

impl Enclosed {
    /// Whether the automaton matches only the opener of `token`.
    pub fn has_opener(&self, token: TokenId) -> bool {
        self.nested.iter().any(|nested| nested.0 == token)
            || self.delimited.iter().any(|delimited| delimited.0 == token)
    }
}
