//! A table-driven parse, shown as its steps or as a leftmost derivation.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::foresight::Reach;
use super::grid::{Cell, Grid};
use super::machine::{Cells, Machine, Move, Predictor, Repair, Word};
use super::{Layout, Workbench, spaced};
use crate::analysis::{Element, RowId};
use crate::diagnostic::wording::counted;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::source::Span;

// Each line shows only so many columns of what may be long, which keeps the output linear.
const STACK_WIDTH: usize = 46;
const INPUT_WIDTH: usize = 34;
const FORM_WIDTH: usize = 200;

pub(crate) struct Trace<'t> {
    bench: &'t Workbench<'t>,
    table: Vec<Cells>,
    /// For each row, the cells that no guard or `%greedy` settles.
    conflicts: Vec<TokenSet>,
    /// How each token is shown.
    spellings: Vec<String>,
    start: RuleId,
    input: &'t [Word<'t>],
    recovers: bool,
    script: Option<Vec<usize>>,
}

struct Turn {
    stack: String,
    input: String,
    action: &'static str,
    subject: String,
    is_error: bool,
    remark: Option<String>,
}

impl<'t> Trace<'t> {
    /// `input` ends with the end token. Unless the parse `recovers`, it stops at an error.
    pub fn new(
        bench: &'t Workbench<'t>,
        start: RuleId,
        input: &'t [Word<'t>],
        recovers: bool,
    ) -> Self {
        let table = bench.sets.bnf.row_ids().map(|row| bench.sets.cells(row)).collect();
        let conflicts = bench.sets.bnf.row_ids().map(|row| bench.conflicts(row)).collect();
        Trace {
            bench,
            table,
            conflicts,
            spellings: spellings(bench),
            start,
            input,
            recovers,
            script: None,
        }
    }

    /// Follows these predictions in place of the table's. The trace stops where they do not fit the
    /// input.
    pub fn following(self, predictions: Vec<usize>) -> Self {
        Trace { script: Some(predictions), recovers: false, ..self }
    }

    fn machine(&self, recovers: bool) -> Machine<'_> {
        let predictor =
            self.script.as_deref().map_or(Predictor::Table(&self.table), Predictor::Script);
        Machine::new(self.bench.sets, predictor, self.start, self.input, recovers)
    }

    pub fn write_steps(&self, out: &mut dyn Write, layout: Layout) -> io::Result<()> {
        let rows = self.steps().enumerate().map(|(index, step)| {
            let prefix = if step.is_error { "error: " } else { "" };
            let remark = step.remark.map_or(String::new(), |remark| format!("  ({remark})"));
            let action = format!("{prefix}{} {}{remark}", step.action, step.subject);
            vec![
                Cell::plain((index + 1).to_string()),
                Cell::code(step.stack),
                Cell::code(step.input),
                Cell::code(action.trim_end()).alarming_if(step.is_error),
            ]
        });
        Grid::titled(&["Step", "Stack", "Input", "Action"], rows).write(out, layout)
    }

    /// One object a line.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.steps().try_for_each(|Turn { stack, input, action, subject, is_error, remark }| {
            let mut object = json!({
                "stack": stack, "input": input, "action": action, "subject": subject, "error": is_error,
            });
            if let Some(remark) = remark {
                object["remark"] = remark.into();
            }
            writeln!(out, "{object}")
        })
    }

    /// A line for each prediction. It ends at the first error, after which nothing is derived.
    pub fn write_derivation(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut machine = self.machine(false);
        let mut matched = Vec::new();
        writeln!(out, "   {}", self.bench.name(self.start.into()))?;
        while let Some(next) = machine.decide() {
            machine.make(next);
            match next {
                Move::Match(token) => matched.push(Element::Token(token)),
                Move::Predict(..) => {
                    let backwards = |elements: &[Element]| {
                        fitting(
                            elements.iter().rev().map(|&e| self.element(e).to_owned()),
                            FORM_WIDTH,
                        )
                    };
                    let form =
                        backwards(&matched).into_iter().rev().chain(backwards(&machine.stack));
                    let form = spaced(form);
                    writeln!(out, "=> {}", if form.is_empty() { "ε" } else { &form })?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn steps(&self) -> impl Iterator<Item = Turn> + Clone {
        let mut machine = self.machine(self.recovers);
        // Whether a step has told of the looks at the current word.
        let mut is_told = false;
        std::iter::from_fn(move || {
            let next = machine.decide()?;
            let remark = self.remark(&machine.input[0], next, &mut is_told);
            let step = Turn { remark, ..self.step(&machine, next) };
            machine.make(next);
            Some(step)
        })
    }

    fn step(&self, machine: &Machine<'_>, next: Move) -> Turn {
        let (action, subject, is_error) = match next {
            Move::Predict(row, _) if self.bench.sets.bnf[row].condition().is_some() => {
                ("test", self.bench.name(row).to_owned(), false)
            }
            Move::Predict(row, production) => {
                let is_mistake = self.bench.sets.bnf[row].productions[production].is_mistake;
                ("predict", self.production(row, production), is_mistake)
            }
            Move::Match(token) => ("match", self.spellings[token.index()].clone(), false),
            Move::Accept => ("accept", String::new(), false),
            Move::Skip => ("skip", self.word(&machine.input[0]), true),
            Move::Pop(row) => ("pop", self.bench.name(row).to_owned(), true),
            Move::Insert(token) => ("insert", self.spellings[token.index()].clone(), true),
            Move::Reject => ("reject", self.word(&machine.input[0]), true),
        };
        let stack = machine.stack.iter().rev().chain([&Element::Token(TokenId::END)]);
        let input = machine.input.iter().enumerate().filter(|&(index, word)| {
            word.repair != Some(Repair::Insert) || index == 0 && machine.inserted
        });
        Turn {
            stack: fitting(stack.map(|&e| self.element(e).to_owned()), STACK_WIDTH).join(" "),
            input: fitting(input.map(|(_, word)| self.word(word)), INPUT_WIDTH).join(" "),
            action,
            subject,
            is_error,
            remark: None,
        }
    }

    /// How a step was chosen, if the table does not say.
    fn remark(&self, word: &Word<'_>, next: Move, is_told: &mut bool) -> Option<String> {
        self.script.as_ref()?;
        let looked = |tokens: usize| format!("looked at {}", counted(tokens, "token"));
        let Move::Predict(row, _) = next else {
            // After a shared prefix, the parser chooses between productions that are long predicted.
            let untold = !std::mem::take(is_told);
            return word.looks.iter().map(|look| look.1).max().filter(|_| untold).map(looked);
        };
        let Some(settlement) = self.bench.foresight.settlement(row, word.token) else {
            return self.conflicts[row.0].contains(word.token).then(|| "decided later".to_owned());
        };
        let is_own = |ways: &[Span; 2]| ways.iter().any(|way| settlement.places.contains(way));
        let seen = word.looks.iter().filter(|look| is_own(&look.0)).map(|look| look.1).max();
        *is_told |= seen.is_some();
        match settlement.reach {
            Reach::Tokens(most) => Some(format!("looked at up to {most} tokens")),
            Reach::Unbounded => seen.map(looked),
        }
    }

    fn production(&self, row: RowId, production: usize) -> String {
        let elements = &self.bench.sets.bnf[row].productions[production].elements;
        let body = spaced(elements.iter().map(|&element| self.element(element).to_owned()));
        format!("{} -> {}", self.bench.name(row), if body.is_empty() { "ε" } else { &body })
    }

    fn element(&self, element: Element) -> &str {
        match element {
            Element::Token(token) => &self.spellings[token.index()],
            Element::Row(row) => self.bench.name(row),
        }
    }

    /// The word's text, short and on one line; or its token, if it has no text.
    fn word(&self, word: &Word<'_>) -> String {
        const LONGEST: usize = 20;
        if word.text.is_empty() {
            return self.spellings[word.token.index()].clone();
        }
        let visible =
            |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
        let ellipsis = word.text.chars().nth(LONGEST).map(|_| "…".to_owned());
        word.text.chars().take(LONGEST).map(visible).chain(ellipsis).collect()
    }
}

/// As in the textbooks a literal has no quotes, unless it could be taken for something else.
fn spellings(bench: &Workbench<'_>) -> Vec<String> {
    let grammar = bench.grammar;
    let named = grammar.tokens.iter().filter(|token| !token.is_literal()).map(|token| &token.name);
    let names: BTreeSet<&str> =
        bench.names.iter().chain(named).map(String::as_str).chain(["$", "ε", "…"]).collect();
    let spelling = |id: TokenId| {
        let text = &grammar[id].name;
        let is_clear = !names.contains(&**text)
            && !text.contains(|c: char| c.is_whitespace() || c.is_control());
        if is_clear { text.clone() } else { grammar.token_text(id) }
    };
    grammar.token_ids().map(spelling).collect()
}

/// The first word, as many more as fit in `width` columns, and an ellipsis for the rest.
fn fitting(words: impl Iterator<Item = String>, width: usize) -> Vec<String> {
    let (mut kept, mut used) = (Vec::new(), 0);
    for word in words {
        used += word.width() + 1;
        if used > width && !kept.is_empty() {
            kept.push("…".to_owned());
            break;
        }
        kept.push(word);
    }
    kept
}
