//! `ll1gen fmt`

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::{Failure, Outcome, files, load};
use crate::api::output;
use crate::commands::format::{Refusal, format};
use crate::diagnostic::Level;
use crate::notation::{Notation, Reading};
use crate::source::encoding;

const EXAMPLES: &str = "\
Examples:
  ll1gen fmt calc.ebnf            Format the file in place
  ll1gen fmt --check *.ebnf       Fail if one of the files is not formatted
  ll1gen fmt - < calc.ebnf        Print the formatted text";

/// Format grammars in ll1gen's own notation, in place
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Fmt {
    /// The grammar files; `-` is standard input, which goes to standard output
    #[arg(value_name = "GRAMMAR", required = true)]
    paths: Vec<PathBuf>,

    /// Write nothing, and fail if a file would change
    #[arg(long)]
    check: bool,

    /// With `ll1gen`, take the files to be in our notation, and do not detect it
    #[arg(long, value_name = "NAME", display_order = 800)]
    notation: Option<Notation>,
}

impl Fmt {
    /// Goes on after a file that fails, and ends with the gravest failure.
    pub fn run(self, console: &Console) -> Outcome {
        let failures = self.paths.iter().filter_map(|path| self.file(console, path).err());
        failures.max().map_or(Ok(()), Err)
    }

    fn file(&self, console: &Console, path: &Path) -> Outcome {
        let bytes = files::read(console, path)?;
        let refuse = |refusal| self.explain(console, path, &bytes, refusal);
        let text = encoding::decode(&bytes).map_err(|_| refuse(Refusal::SyntaxError))?;
        let formatted = format(path, &text, self.notation).map_err(refuse)?;
        let is_formatted = output::is_current(text.as_bytes(), &formatted);
        if files::is_stream(path) && !self.check {
            files::write(console, None, &formatted)
        } else if is_formatted {
            Ok(())
        } else if self.check {
            let same = text.lines().zip(formatted.lines()).take_while(|(old, new)| old == new);
            let message =
                format!("not formatted, from line {}; run `ll1gen fmt`", same.count() + 1);
            Err(Failure::Rejected.because(console, path, &message))
        } else {
            if text.as_bytes() != bytes {
                console.about_file(Level::Warning, path, "it was UTF-16, and is written as UTF-8");
            }
            files::write(console, Some(path), &formatted)
        }
    }

    fn explain(&self, console: &Console, path: &Path, bytes: &[u8], refusal: Refusal) -> Failure {
        let message = match refusal {
            Refusal::SyntaxError => {
                return load::rejected(console, &Reading::new(path, bytes, self.notation).0);
            }
            Refusal::OtherNotation(other) => format!(
                "this is read as `{other}`, and only our own notation is formatted; \
                 `ll1gen convert` translates it"
            ),
            Refusal::Ambiguous(other) => format!(
                "once formatted, this would be read as `{other}`; \
                 any directive, such as `%start`, marks a file as ours"
            ),
        };
        Failure::Rejected.because(console, path, &message)
    }
}
