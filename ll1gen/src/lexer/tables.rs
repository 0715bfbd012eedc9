//! The automaton in the form in which the runtime reads it.

use ll1gen_runtime::v1 as rt;

use super::dfa::{DEAD, Dfa, START, State};
use crate::grammar::TokenId;

/// A state that goes on after this many of the 95 printable ASCII characters takes any text but
/// for some delimiters. Letters and digits, of which names are made, are only 62.
const FREE_TEXT: usize = 80;

/// See `rt::Automaton` for the fields.
#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub classes: Vec<u16>,
    pub ranges: Vec<u32>,
    pub transitions: Vec<State>,
    pub accepts: Vec<u16>,
    pub bodies: Vec<u16>,
}

impl Tables {
    pub(super) fn new(dfa: &Dfa) -> Tables {
        let beyond_ascii = || dfa.alphabet.ranges_from('\u{80}');
        let ascii = ('\0'..='\x7F').map(|c| dfa.alphabet.class(c));
        let classes: Vec<u16> = ascii.chain(beyond_ascii().map(|(_, class)| class)).collect();
        let kind = |state| dfa.accepted(state).unwrap_or(TokenId::END).0;

        let goals = dfa.nearest_tokens();
        let body = |state| {
            let printable = classes[usize::from(b' ')..=usize::from(b'~')].iter();
            let taken = printable.filter(|&&class| dfa.row(state)[usize::from(class)] != DEAD);
            let is_body =
                state != START && kind(state) == TokenId::END.0 && taken.count() >= FREE_TEXT;
            if is_body { goals[usize::from(state)].0 } else { TokenId::END.0 }
        };
        Tables {
            ranges: beyond_ascii().map(|(start, _)| start.into()).collect(),
            transitions: dfa.transitions.clone(),
            accepts: dfa.states().map(kind).collect(),
            bodies: dfa.states().map(body).collect(),
            classes,
        }
    }

    pub(super) fn to_runtime(&self) -> rt::Automaton<'_> {
        let Tables { classes, ranges, transitions, accepts, bodies } = self;
        rt::Automaton { classes, ranges, transitions, accepts, bodies }
    }
}
