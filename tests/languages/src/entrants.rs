//! The parsers of each language, behind one interface.

use std::hint::black_box;

use ll1gen_runtime::v2::{Generated, with_cached_parser};
use ll1gen_runtime::{ErrorKind, Parser, Recovery};

use crate::Result;
use crate::language::Language;

/// Parses, drops what it built, and says whether the text is valid.
pub type Accepts = Box<dyn FnMut(&str) -> bool>;

pub struct Entrant {
    pub name: &'static str,
    pub new_parser: Box<dyn Fn() -> Accepts>,
}

/// The first error in a text.
pub struct Refusal {
    pub kind: ErrorKind,
    pub line: usize,
    pub message: String,
}

/// A parser that ll1gen generated.
pub trait Ours {
    /// Builds the tree, and drops it.
    fn refusal(&mut self, text: &str) -> Option<Refusal>;
    /// Whether the text is valid, by what the generated function `parse` does.
    fn plain_call(&self) -> fn(&str) -> bool;
    /// Where the first node of a rule starts.
    fn start_of(&mut self, rule: &str, text: &str) -> Option<usize>;
}

impl<L: Generated> Ours for Parser<'static, L> {
    fn refusal(&mut self, text: &str) -> Option<Refusal> {
        black_box(self.parse(text)).errors().first().map(|error| Refusal {
            kind: error.kind(),
            line: error.position().line,
            message: error.to_string(),
        })
    }

    fn plain_call(&self) -> fn(&str) -> bool {
        |text| black_box(with_cached_parser::<L, _>(None, |it| it.parse(text))).errors().is_empty()
    }

    fn start_of(&mut self, rule: &str, text: &str) -> Option<usize> {
        let parse = self.parse(text);
        let nodes = parse.root().descendants().filter(|node| node.name() == rule);
        nodes.map(|node| node.span().start).min()
    }
}

/// How to make our parser for a language.
pub fn ours(language: &Language) -> Result<fn(Recovery) -> Box<dyn Ours>> {
    match language.name {
        #[cfg(feature = "java")]
        "Java" => Ok(|recovery| Box::new(java::Parser::new().recovery(recovery))),
        #[cfg(feature = "go")]
        "Go" => Ok(|recovery| Box::new(go::Parser::new().recovery(recovery))),
        #[cfg(feature = "python")]
        "Python" => Ok(|recovery| Box::new(python::Parser::new().recovery(recovery))),
        #[cfg(feature = "toml")]
        "TOML" => Ok(|recovery| Box::new(toml::Parser::new().recovery(recovery))),
        #[cfg(feature = "lua")]
        "Lua" => Ok(|recovery| Box::new(lua::Parser::new().recovery(recovery))),
        #[cfg(feature = "sqlite")]
        "SQLite" => Ok(|recovery| Box::new(sqlite::Parser::new().recovery(recovery))),
        #[cfg(feature = "javascript")]
        "JavaScript" => Ok(|recovery| Box::new(javascript::Parser::new().recovery(recovery))),
        #[cfg(feature = "rust")]
        "Rust" => Ok(|recovery| Box::new(rust::Parser::new().recovery(recovery))),
        #[cfg(feature = "postgresql")]
        "PostgreSQL" => Ok(|recovery| Box::new(postgresql::Parser::new().recovery(recovery))),
        name => Err(format!("{name} needs the feature `{}`", name.to_lowercase()).into()),
    }
}

/// Ours, which the others are compared with, and then the peers.
pub fn all(language: &Language) -> Result<Vec<Entrant>> {
    let new_ours = ours(language)?;
    let kept = move || -> Accepts {
        let mut parser = new_ours(Recovery::default());
        Box::new(move |text| parser.refusal(text).is_none())
    };
    let ours = [Entrant { name: "ll1gen", new_parser: Box::new(kept) }];
    #[cfg(feature = "peers")]
    let peers = peers::of(language.name).iter();
    #[cfg(feature = "peers")]
    let peers = peers.map(|&(name, new)| Entrant { name, new_parser: Box::new(new) });
    #[cfg(not(feature = "peers"))]
    let peers = [];
    Ok(ours.into_iter().chain(peers).collect())
}

/// Ours, as a caller has it who keeps no parser. What it learns in one round is there in the next.
pub fn plain_call(language: &Language) -> Result<Entrant> {
    let accepts = ours(language)?(Recovery::default()).plain_call();
    let new_parser = Box::new(move || -> Accepts { Box::new(accepts) });
    Ok(Entrant { name: "ll1gen, the function `parse`", new_parser })
}
