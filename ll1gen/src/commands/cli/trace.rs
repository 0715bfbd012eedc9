//! `ll1gen trace`

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use ll1gen_runtime::{Dynamic, Event, Parse};

use super::console::Console;
use super::input::{self, ParseOptions, RecoveryMode, Runner};
use super::load::{self, GrammarFile, StartRule};
use super::transform::read_back;
use super::views::Format;
use super::{Outcome, files};
use crate::analysis::{self, Sets};
use crate::commands::print::Original;
use crate::commands::transform::transform;
use crate::commands::workbench::choices::{Choices, probe};
use crate::commands::workbench::derivation::predictions;
use crate::commands::workbench::{Foresight, Repair, Trace, Word, Workbench};
use crate::diagnostic::Level;
use crate::grammar::{Grammar, NodePolicy, TokenId};
use crate::pipeline::Compiled;
use crate::rewrite::unshaped;
use crate::source::Span;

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
        let (mut reading, grammar, written, start) = self.start.read(console, &self.grammar)?;
        let compiled = load::compile(console, &mut reading, grammar)?;
        let Compiled { grammar, sets, .. } = &compiled;
        let foresight = Foresight::of(&compiled);
        // A table knows nothing of conditions, or of the trivia between tokens.
        let minds_trivia = sets.refined.is_some() || grammar.rules.iter().any(|it| it.is_tight);
        let may_have_table = foresight.is_empty() && !minds_trivia;
        if may_have_table && analysis::is_ll1(grammar, sets) {
            return self.by_table(
                console,
                &compiled,
                start,
                grammar,
                &Vec::from_iter(grammar.token_ids()),
            );
        }
        let note = |message| console.about_file(Level::Note, reading.path(), message);
        let original = Original { grammar, written: &written, sources: &reading.sources };
        let transformed = may_have_table.then(|| transform(original, sets).ok()).flatten();
        if let Some(transformed) = transformed.filter(|it| it.kept.is_empty()) {
            note("not LL(1) as written, so this traces the grammar that `transform` prints");
            let (_, traced) = read_back(console, &reading, &transformed.printed.text)?;
            let tokens = transformed.printed.tokens_in(grammar, &traced);
            return self.by_table(console, &compiled, start, &traced, &tokens);
        }
        note("a table alone cannot parse this, so the predictions are those of the real parser");
        let bench = Workbench::new(grammar, sets).with(foresight);
        let explicit = with_all_nodes(grammar);
        let explicit = explicit.map(|it| load::compile(console, &mut reading, it)).transpose()?;
        let parser = explicit.as_ref().unwrap_or(&compiled);
        Runner::new(console, &compiled, start, &self.options).run(&self.file, |parsed| {
            self.by_parser(console, &bench, parser, start, parsed.parse.source())
        })
    }

    /// `traced` is LL(1), and has the language of `compiled`, whose tokens it knows as `tokens`.
    fn by_table(
        &self,
        console: &Console,
        compiled: &Compiled,
        start: usize,
        traced: &Grammar,
        tokens: &[TokenId],
    ) -> Outcome {
        let sets = Sets::new(traced);
        let bench = Workbench::new(traced, &sets);
        Runner::new(console, compiled, start, &self.options).run(&self.file, |parsed| {
            let mut words = self.words(&parsed.parse, |_| Vec::new());
            words.iter_mut().for_each(|word| word.token = tokens[word.token.index()]);
            let recovers = self.options.recovery != RecoveryMode::None;
            self.print(console, &Trace::new(&bench, traced.starts[start], &words, recovers))
        })
    }

    /// In `compiled`, every rule makes a node.
    fn by_parser(
        &self,
        console: &Console,
        bench: &Workbench<'_>,
        compiled: &Compiled,
        start: usize,
        source: &str,
    ) -> Outcome {
        let (parse, looks) = probe(&mut self.options.parser(compiled, start), source, None);
        let (choices, mut by_offset) =
            (Choices::new(compiled), BTreeMap::<_, BTreeMap<_, _>>::new());
        // After an error there is a second pass, whose looks replace those of the first.
        for look in &looks {
            by_offset.entry(look.from).or_default().insert(choices.places(look), look.tokens);
        }
        let looks_at = |offset| by_offset.get(&offset).cloned().into_iter().flatten().collect();
        let words = self.words(&parse, looks_at);
        let trace = Trace::new(bench, compiled.grammar.starts[start], &words, false);
        let productions = predictions(&compiled.sets, parse.root()).into_iter().map(|(_, it)| it);
        self.print(console, &trace.following(productions.collect()))
    }

    fn print(&self, console: &Console, trace: &Trace<'_>) -> Outcome {
        files::print(console, |out| match self.format.layout() {
            _ if self.derivation => trace.write_derivation(out),
            Some(layout) => trace.write_steps(out, layout),
            None => trace.write_json(out),
        })
    }

    /// The tokens of the input. Repairs are taken from the real parser, so that the two agree.
    fn words<'p>(
        &self,
        parse: &'p Parse<'_, Dynamic>,
        looks_at: impl Fn(usize) -> Vec<([Span; 2], usize)>,
    ) -> Vec<Word<'p>> {
        let repairs = self.options.recovery == RecoveryMode::Repair && !self.derivation;
        let word =
            |kind, text, repair| Word { token: TokenId(kind), text, repair, looks: Vec::new() };
        let words = parse.root().walk().filter_map(|event| match event {
            Event::Token(token) if !token.is_trivia() => {
                let repair = (repairs && token.is_skipped()).then_some(Repair::Delete);
                let looks = looks_at(token.span().start);
                Some(Word { looks, ..word(token.kind(), token.text(), repair) })
            }
            Event::Missing(missing) if repairs => {
                Some(word(missing.kind()?, "", Some(Repair::Insert)))
            }
            _ => None,
        });
        words.chain([word(TokenId::END.0, "", None)]).collect()
    }
}

/// The grammar without `%inline` and `%collapse`, if it has them.
pub(super) fn with_all_nodes(grammar: &Grammar) -> Option<Grammar> {
    grammar.rules.iter().find(|rule| rule.node != NodePolicy::Always)?;
    let mut grammar = grammar.clone();
    grammar.rules.iter_mut().for_each(|rule| rule.node = NodePolicy::Always);
    if !has_parser(&grammar) {
        // Factoring cannot put off the new nodes for long enough.
        grammar.rules.iter_mut().for_each(|rule| rule.looks_ahead = true);
    }
    Some(grammar)
}

fn has_parser(grammar: &Grammar) -> bool {
    let sets = Sets::new(grammar);
    grammar.rules.iter().all(|rule| rule.looks_ahead) || unshaped(grammar, &sets).is_some()
}
