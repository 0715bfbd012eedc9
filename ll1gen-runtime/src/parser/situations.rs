//! Finds the situation of every token before a pass, so that a condition is a test of a few bits.

use super::Driver;
use crate::lex::tokens::{END, Lexeme, SKIPPED, Situated};
use crate::recovery::Gaps;
use crate::tables::Conditions;
use crate::tables::situation::{LAST, NEW_LINE, SPACED, has_break};

/// What a parser with conditions or `%tight` rules needs.
pub(super) struct Conditional {
    pub situate: fn(&mut Driver<'_>, &str, &[Lexeme], Assumed),
    pub gaps: Gaps,
}

/// The situations that repair has assumed, each after the index of its token. They are in order.
type Assumed<'a> = &'a [(u32, u16)];

impl Conditional {
    pub const PART: Conditional = Conditional { situate, gaps: Gaps::PART };
}

fn situate(driver: &mut Driver<'_>, source: &str, tokens: &[Lexeme], mut assumed: Assumed) {
    let (situations, first_trivia) = (&mut driver.session.situations, driver.tables.first_trivia);
    situations.clear();
    if driver.extensions.conditions.is_none() && assumed.is_empty() {
        return;
    }
    let conditions = driver.extensions.conditions.unwrap_or(Conditions::TIGHT);
    let (mask, mut next) = (driver.extensions.mask(), Situated { situation: NEW_LINE, last: END });
    situations.extend(tokens.iter().enumerate().map(|(index, &Lexeme { start, kind })| {
        let end = tokens.get(index + 1).map_or(start, |token| token.start);
        let text = source.as_bytes().get(start as usize..end as usize).unwrap_or_default();
        if kind >= first_trivia {
            let is_byte_order_mark = index == 0 && kind == first_trivia;
            if kind < SKIPPED && !is_byte_order_mark {
                next.situation |= if has_break(text) { SPACED | NEW_LINE } else { SPACED };
            }
            return Situated::default();
        }
        let mut situation = next.situation | conditions.text(text);
        while let Some(&(at, meant)) = assumed.first().filter(|it| it.0 as usize <= index) {
            situation = if at as usize == index { situation & LAST | meant } else { situation };
            assumed = &assumed[1..];
        }
        situation = (situation | if kind == END { NEW_LINE } else { 0 }) & mask;
        let after = Situated { situation: conditions.after(kind, situation), last: kind };
        Situated { situation, ..core::mem::replace(&mut next, after) }
    }));
}
