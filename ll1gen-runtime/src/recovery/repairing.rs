//! The main loop of repair: read up to an error, search for an edit, report it, and go on.

use alloc::vec::Vec;

use super::doubt::Doubt;
use super::habits::Habits;

use super::reader::Reader;
use super::search::{Effort, Search};
use super::site::Site;
use super::trail::Trail;
use super::tuning::{CLOSE, RECENT_STEPS};
use super::{Diagnosis, Input, message, resume};
use crate::lex::tokens::END;

pub(super) fn diagnose<'t>(input: &Input<'_, 't>, reader: &Reader<'_, 't>) -> Diagnosis {
    let (tables, first_pass) = (input.setup.tables, &input.tokens.list);

    let mut trail = Trail::new(reader, input.setup.start, first_pass);
    let (mut reports, mut search, mut doubt) = (Vec::new(), None, Doubt::default());
    while let Some((taken, word)) = trail.next_error() {
        if input.ends_at(word, reader, &mut reports) {
            trail.give_up();
            break;
        }
        let search = search.get_or_insert_with(|| {
            Search::new(Habits::new(input.source, first_pass, tables.first_trivia, word.start()))
        });
        search.earn(taken);
        let (effort, brackets) = (search.effort(&trail), reader.outer.borrow().len());
        let ahead = if effort >= Effort::Some { RECENT_STEPS } else { CLOSE };
        let site = Site::at_error(&trail, ahead);
        let is_cut_off = word.kind == END && doubt.is_too_near(&site, taken);
        let repairs = if is_cut_off { Vec::new() } else { search.run(&trail, &site) };
        if !doubt.explains(&site, taken, repairs.first()) {
            reports.push(message::report(&site, &repairs));
        }
        // The brackets that only the losing candidates opened are dropped.
        let needed = repairs.first().map_or(0, |it| it.from.before.bracket.outer_count());
        reader.outer.borrow_mut().truncate(brackets.max(needed));
        doubt.note(&site, taken, repairs.first());
        if let Some(repair) = repairs.first() {
            trail.make(repair);
        } else if let Some(reading) = resume::resumption(&trail, search.effort(&trail)) {
            trail.jump(reading);
        } else {
            trail.give_up();
            break;
        }
    }
    Diagnosis { reports, tokens: trail.tokens.list, changes: trail.changes }
}
