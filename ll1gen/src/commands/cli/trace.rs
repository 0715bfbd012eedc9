//! `ll1gen trace`

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use ll1gen_runtime::{Dynamic, Event, Parse};

use super::console::Console;
use super::input::{self, ParseOptions, RecoveryMode, Runner};
use super::load::{self, GrammarFile, StartRule};
use super::views::Format;
use super::{Outcome, files, transform};
use crate::analysis::Sets;
use crate::commands::workbench::{Repair, Trace, Word, Workbench};
use crate::diagnostic::Level;
use crate::grammar::{Grammar, TokenId};

const EXAMPLES: &str = "\
Examples:
  echo 'id + id * id' | ll1gen trace expr.bnf -
  echo 'id + id * id' | ll1gen trace expr.bnf - --derivation
  echo 'id * + id' | ll1gen trace expr.bnf - --recovery panic";

/// Show the table-driven parse of a file, step by step
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ShowTrace {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The file to parse; `-` is standard input
    file: PathBuf,

    #[command(flatten)]
    start: StartRule,

    /// Print the leftmost derivation and not the steps
    #[arg(long, conflicts_with = "format")]
    derivation: bool,

    /// How to print the steps
    #[arg(long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    options: ParseOptions,
}

impl ShowTrace {
    pub fn run(self, console: &Console) -> Outcome {
        input::check_streams(console, &self.grammar, &[&self.file])?;
        let (mut reading, grammar, start) = self.start.read(console, &self.grammar)?;
        let compiled = load::compile(console, &mut reading, grammar)?;
        let rewritten = transform::rewritten(console, &reading, &compiled)?;
        if rewritten.is_some() {
            let message =
                "not LL(1) as written, so this traces the grammar that `transform` prints";
            console.about_file(Level::Note, reading.path(), message);
        }
        let traced = rewritten.as_ref().map_or(&compiled.grammar, |(_, grammar)| grammar);
        let sets = Sets::new(traced);
        let bench = Workbench::new(traced, &sets);
        Runner::new(console, &compiled, start, &self.options).run(&self.file, |parsed| {
            let words = self.words(&parsed.parse, &same_tokens(&compiled.grammar, traced));
            let recovers = self.options.recovery != RecoveryMode::None;
            let trace = Trace::new(&bench, traced.starts[start], &words, recovers);
            files::print(console, |out| match self.format.layout() {
                _ if self.derivation => trace.write_derivation(out),
                Some(layout) => trace.write_steps(out, layout),
                None => trace.write_json(out),
            })
        })
    }

    /// The tokens of the input. Repairs are taken from the real parser, so that the two agree.
    fn words<'p>(&self, parse: &'p Parse<'_, Dynamic>, tokens: &[TokenId]) -> Vec<Word<'p>> {
        let repairs = self.options.recovery == RecoveryMode::Repair && !self.derivation;
        let word =
            |kind: u16, text, repair| Word { token: tokens[usize::from(kind)], text, repair };
        let words = parse.root().walk().filter_map(|event| match event {
            Event::Token(token) if !token.is_trivia() => {
                let repair = (repairs && token.is_skipped()).then_some(Repair::Delete);
                Some(word(token.kind(), token.text(), repair))
            }
            Event::Missing(missing) if repairs => {
                Some(word(missing.kind()?, "", Some(Repair::Insert)))
            }
            _ => None,
        });
        words.chain([Word { token: TokenId::END, text: "", repair: None }]).collect()
    }
}

/// For each token of `from`, that token in `to`.
fn same_tokens(from: &Grammar, to: &Grammar) -> Vec<TokenId> {
    let ids: BTreeMap<_, _> = to.token_ids().map(|id| (to.token_text(id), id)).collect();
    // `transform` writes a name or a phrase that has blanks as a name with underscores.
    let renamed = |id: TokenId| ids.get(&from[id].name.replace(' ', "_"));
    let same = |id| *ids.get(&from.token_text(id)).or(renamed(id)).unwrap_or(&TokenId::INVALID);
    from.token_ids().map(same).collect()
}
