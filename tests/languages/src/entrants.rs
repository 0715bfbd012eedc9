//! The parsers of each language, behind one interface.

use std::hint::black_box;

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
    /// Where the first node of a rule starts.
    fn start_of(&mut self, rule: &str, text: &str) -> Option<usize>;
}

impl<L: ll1gen_runtime::Language> Ours for Parser<'static, L> {
    fn refusal(&mut self, text: &str) -> Option<Refusal> {
        black_box(self.parse(text)).errors().first().map(|error| Refusal {
            kind: error.kind(),
            line: error.position().line,
            message: error.to_string(),
        })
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

/// Ours, as a caller has it who keeps no parser.
pub fn forgetful(language: &Language) -> Result<Entrant> {
    let new_ours = ours(language)?;
    let accepts = move |text: &str| new_ours(Recovery::default()).refusal(text).is_none();
    let new_parser = Box::new(move || -> Accepts { Box::new(accepts) });
    Ok(Entrant { name: "ll1gen, a new `Parser` for each file", new_parser })
}
