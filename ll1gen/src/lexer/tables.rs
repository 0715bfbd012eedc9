//! The automaton in the form in which the runtime reads it.

use ll1gen_runtime::v2 as rt;

use super::dfa::{DEAD, Dfa, Ending, START, State};
use crate::grammar::TokenId;

/// A state that goes on after this many of the 95 printable ASCII characters takes any text but
/// for some delimiters. Letters and digits, of which names are made, are only 62.
pub(super) const FREE_TEXT: usize = 80;

/// See `rt::Automaton` and `rt::Lexicon::with_prospects` for the fields.
#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub classes: Vec<u16>,
    pub ranges: Vec<u32>,
    pub transitions: Vec<State>,
    pub accepts: Vec<u16>,
    pub bodies: Vec<u16>,
    pub firsts: Vec<u32>,
    pub prospects: Vec<u32>,
}

impl Tables {
    pub(super) fn new(dfa: &Dfa) -> Tables {
        let beyond_ascii = || dfa.alphabet.ranges_from('\u{80}');
        let ascii = ('\0'..='\x7F').map(|c| dfa.alphabet.class(c));
        let classes: Vec<_> = ascii.chain(beyond_ascii().map(|(_, class)| class)).collect();
        let kind = |state| dfa.accepted(state).unwrap_or(TokenId::END).0;
        let goals = dfa.nearest_tokens();
        let quoted = quoted_states(dfa);
        let body = |state| {
            let row = dfa.row(state);
            let taken = printable_targets(dfa, state).filter(|&target| target != DEAD).count();
            let is_body = taken >= FREE_TEXT || quoted[usize::from(state)] && row.contains(&state);
            let is_open = state != START && kind(state) == TokenId::END.0;
            if is_body && is_open { goals[usize::from(state)].0 } else { TokenId::END.0 }
        };
        Tables {
            ranges: beyond_ascii().map(|(start, _)| start.into()).collect(),
            transitions: dfa.transitions.clone(),
            accepts: dfa.states().map(kind).collect(),
            bodies: dfa.states().map(body).collect(),
            classes,
            firsts: Vec::new(),
            prospects: Vec::new(),
        }
    }

    pub(super) fn with_prospects(mut self, of_states: &[Vec<Ending>]) -> Tables {
        if of_states.iter().any(|entries| !entries.is_empty()) {
            self.firsts.push(0);
            for entries in of_states {
                self.prospects.extend(entries.iter().map(|(token, it)| it.encode(token.0)));
                self.firsts.push(self.prospects.len() as u32);
            }
        }
        self
    }

    pub(super) fn to_runtime(&self) -> rt::Automaton<'_> {
        let Tables { classes, ranges, transitions, accepts, bodies, .. } = self;
        rt::Automaton { classes, ranges, transitions, accepts, bodies }
    }
}

/// Where each printable ASCII character leads from `state`.
pub(super) fn printable_targets(dfa: &Dfa, state: State) -> impl Iterator<Item = State> {
    (' '..='~').map(move |c| dfa.step(state, c))
}

/// For each state, whether it lies after an opening quote and before the end of any token.
/// A loop there is the body of a string, however few characters it allows.
fn quoted_states(dfa: &Dfa) -> Vec<bool> {
    let mut quoted = vec![false; dfa.len()];
    let after_quotes = |&start: &State| ['"', '\'', '`'].map(|quote| dfa.step(start, quote));
    let mut pending: Vec<_> = dfa.starts.iter().chain([&START]).flat_map(after_quotes).collect();
    while let Some(state) = pending.pop() {
        if state != DEAD && dfa.accepted(state).is_none() && !quoted[usize::from(state)] {
            quoted[usize::from(state)] = true;
            pending.extend(dfa.row(state));
        }
    }
    quoted
}
