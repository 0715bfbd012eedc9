//! `ll1gen lsp`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::load::SearchPath;
use super::{Failure, Outcome, files};
use crate::commands::lsp::{self, Ending};
use crate::notation::Notation;

const EXAMPLES: &str = "\
Examples:
  ll1gen lsp                          Serve grammar files
  ll1gen lsp --grammar pascal.ebnf    Serve files in the language of that grammar

An editor starts this command, and talks to it on standard input and output.";

/// Run a language server, for grammar files or for the language of one grammar
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Lsp {
    /// Serve files in the language of this grammar, which is read again when it changes
    #[arg(long, value_name = "GRAMMAR")]
    grammar: Option<PathBuf>,

    /// Start at this rule of that grammar, which need not be named in %start
    #[arg(long, value_name = "RULE", requires = "grammar")]
    start: Option<String>,

    /// Do not detect the notation of that grammar
    #[arg(long, value_name = "NAME", requires = "grammar")]
    notation: Option<Notation>,

    #[command(flatten)]
    search: SearchPath,

    /// Some editors add this to every server's arguments
    #[arg(long, hide = true)]
    stdio: bool,

    /// Some editors add this too. The server needs no watch on them, as it ends with its input
    #[arg(long = "clientProcessId", value_name = "ID", hide = true)]
    client_process_id: Option<String>,
}

impl Lsp {
    pub fn run(self, console: &Console) -> Outcome {
        // An editor knows a file only by its absolute path.
        let absolute = |folder: PathBuf| std::path::absolute(&folder).unwrap_or(folder);
        let include_dirs = self.search.include_dirs.into_iter().map(absolute).collect();
        let ending = match self.grammar {
            None => lsp::serve_grammars(include_dirs),
            Some(path) if files::is_stream(&path) => {
                let message = "standard input belongs to the editor; name the grammar's file";
                return Err(Failure::Unusable.because(console, &path, message));
            }
            Some(path) => {
                files::read(console, &path)?;
                lsp::serve_language(lsp::Origin {
                    path,
                    notation: self.notation,
                    start: self.start,
                    include_dirs,
                })
            }
        };
        match ending {
            Ending::AfterShutdown => Ok(()),
            Ending::Abrupt => Err(Failure::Rejected),
        }
    }
}
