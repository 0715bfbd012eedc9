//! The main loop of repair: read up to an error, search for an edit, report it, and go on.

use alloc::vec::Vec;

use super::cascade::Cascade;
use super::main_parse::MainParse;
use super::ngrams::NgramModel;
use super::reader::Reader;
use super::search::{Effort, Search};
use super::tuning::{CLOSE, RECENT_STEPS};
use super::window::Window;
use super::{Diagnosis, Input, Relexer, TokenSource, message, resume};
use crate::collections::sort_by_key;
use crate::engine::Session;
use crate::lex::tokens::END;

pub(super) fn diagnose<'t>(input: &Input<'_, 't>, session: &mut Session<'t>) -> Diagnosis {
    let (mut diagnosis, mut steps) = (Diagnosis::default(), 0);
    session.share_recogniser(input.setup, |recogniser| {
        let mut run = |lexing: &dyn TokenSource| {
            let reader = Reader::new(input, lexing, recogniser);
            diagnosis = repair_all(input, &reader);
            steps = reader.work.get();
        };
        match input.relexer {
            Relexer::Scanning(scan) => scan(recogniser, &mut run),
            Relexer::None | Relexer::Plain(_) => run(&input.token_list()),
        }
    });
    if let Some(probe) = &mut session.probe {
        probe.repair_steps += steps;
    }
    diagnosis
}

fn repair_all(input: &Input, reader: &Reader) -> Diagnosis {
    let (tables, first_pass) = (input.setup.tables, &input.tokens.list);

    let mut main =
        MainParse::new(reader, input.setup.start, first_pass, input.gaps.map(|it| it.assume));
    let (mut reports, mut search, mut cascade) = (Vec::new(), None, Cascade::default());
    while let Some((taken, token)) = main.next_error() {
        if input.ends_at(token, reader, &mut reports) {
            main.give_up();
            break;
        }
        let search = search.get_or_insert_with(|| {
            let model =
                NgramModel::new(input.source, first_pass, tables.first_trivia, token.start());
            Search::new(model, input.source, input.gaps.map(|it| it.candidates))
        });
        search.add_budget(taken);
        let (effort, brackets) = (search.effort(&main), reader.outer.borrow().len());
        let ahead = if effort >= Effort::Some { RECENT_STEPS } else { CLOSE };
        let window = Window::at_error(&main, ahead);
        let is_cut_off = token.kind == END && cascade.is_too_near(&window, taken);
        let repairs = if is_cut_off { Vec::new() } else { search.run(&main, &window) };
        if !cascade.explains(&window, taken, repairs.first()) {
            reports.push(message::report(&window, &repairs, input.gaps.map(|it| it.report)));
        }
        // The brackets that only the losing candidates opened are dropped.
        let needed = repairs.first().map_or(0, |it| it.from.before.bracket.outer_count());
        reader.outer.borrow_mut().truncate(brackets.max(needed));
        cascade.note(&window, taken, repairs.first());
        if let Some(repair) = repairs.first() {
            main.make(repair);
        } else if let Some(state) = resume::resumption(&main, search.effort(&main)) {
            main.jump(state);
        } else {
            main.give_up();
            break;
        }
    }
    sort_by_key(&mut reports, |report| report.span.start as u64);
    Diagnosis { reports, tokens: main.tokens.list, changes: main.changes, assumed: main.assumed }
}
