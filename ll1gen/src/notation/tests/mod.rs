//! Grammars in, and rules, tokens and messages out.

mod abnf;
mod antlr;
mod files;
mod own;
mod published;
mod standards;

use super::resolve::matcher;
use super::*;
use crate::diagnostic::Level;
use crate::grammar::Token;

struct Loaded {
    grammar: Option<Grammar>,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

fn one(text: &str) -> Loaded {
    files(&[("main", text)])
}

/// `own` includes `published`.
fn including(own: &str, published: &str) -> Loaded {
    files(&[("main", &format!("%include \"spec\"\n{own}")), ("spec", published)])
}

/// The first file is the root.
fn files(files: &[(&str, &str)]) -> Loaded {
    files_in(None, files)
}

fn files_in(notation: Option<Notation>, files: &[(&str, &str)]) -> Loaded {
    let mut sources = Sources::default();
    let root = sources.add(files[0].0.into(), files[0].1.into());
    let mut read = |path: &Path| {
        let found = files.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    };
    let mut diagnostics = Vec::new();
    let grammar = load(root, &mut sources, notation, &mut read, &mut diagnostics);
    assert_eq!(grammar.is_none(), has_errors(&diagnostics));
    for diagnostic in &diagnostics {
        assert!(sources[diagnostic.span.file].text.get(diagnostic.span.range()).is_some());
    }
    Loaded { grammar, sources, diagnostics }
}

impl Loaded {
    #[track_caller]
    fn grammar(&self) -> &Grammar {
        self.grammar.as_ref().unwrap_or_else(|| panic!("refused: {:#?}", self.problems()))
    }

    #[track_caller]
    fn rules(&self) -> String {
        let grammar = self.grammar();
        grammar.rule_ids().map(|rule| grammar.rule_text(rule)).collect::<Vec<_>>().join(" ; ")
    }

    /// From the first after `Invalid`.
    #[track_caller]
    fn tokens(&self) -> String {
        let grammar = self.grammar();
        grammar
            .token_ids()
            .skip(2)
            .map(|token| grammar.token_text(token))
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[track_caller]
    fn token(&self, name: &str) -> &Token {
        self.grammar().tokens.iter().find(|token| token.name == name).expect("the token exists")
    }

    #[track_caller]
    fn assert_matches(&self, token: &str, yes: &[&str], no: &[&str]) {
        for text in yes.iter().chain(no) {
            assert_eq!(
                matcher::matches(self.token(token), text),
                yes.contains(text),
                "{token} on {text:?}"
            );
        }
    }

    /// Errors and warnings, as `level at "text": message (help)`.
    fn problems(&self) -> Vec<String> {
        let problems = self.diagnostics.iter().filter(|diagnostic| diagnostic.level != Level::Note);
        let describe = |Diagnostic { level, span, message, help, .. }: &Diagnostic| {
            let text = &self.sources[span.file].text[span.range()];
            format!("{level:?} at «{text}»: {message} ({})", help.as_deref().unwrap_or_default())
        };
        problems.map(describe).collect()
    }

    /// There is one problem for each of `expected`, which holds all the parts between its `…`.
    #[track_caller]
    fn assert_problems(&self, expected: &[&str]) -> &Loaded {
        let problems = self.problems();
        let fits = |(problem, parts): (&String, &&str)| {
            parts.split('…').all(|part| problem.contains(part))
        };
        assert!(
            problems.len() == expected.len() && problems.iter().zip(expected).all(fits),
            "expected {expected:#?}, found {problems:#?}"
        );
        self
    }

    /// What the notes say.
    fn notes(&self) -> String {
        let notes = self.diagnostics.iter().filter(|diagnostic| diagnostic.level == Level::Note);
        notes.flat_map(|note| note.notes.iter().chain([&note.message])).cloned().collect()
    }
}

#[test]
fn every_notation_reads_back_from_its_name() {
    for (notation, _) in NAMES {
        assert_eq!(notation.to_string().parse(), Ok(notation));
    }
    assert!("yacc".parse::<Notation>().unwrap_err().contains("w3c, iso"));
}
