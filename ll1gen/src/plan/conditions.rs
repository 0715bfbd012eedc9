//! Conditions as the runtime has them: tests of the flags in a token's situation.

use ll1gen_runtime::for_generator::Op;
use ll1gen_runtime::for_generator::situation::{LAST, NEW_LINE, SPACED, TEXT, with_number};
use ll1gen_runtime::v2 as rt;

use crate::analysis::Situations;
use crate::grammar::{Condition, Sought, Spelling};

/// The arguments of [`rt::Conditions::new`], and its result.
#[derive(Debug)]
pub(crate) struct ConditionTables {
    pub mask: u16,
    pub spellings: Vec<Spelling>,
    pub last_spellings: u16,
    pub classes: Vec<u8>,
    pub for_runtime: rt::Conditions,
}

impl ConditionTables {
    /// `None` if the conditions ask only for the kinds of the next tokens.
    pub(super) fn new(situations: &Situations) -> Option<ConditionTables> {
        let flags = |fact: &Condition| match fact {
            Condition::NewLine => NEW_LINE,
            Condition::Adjacent => SPACED,
            Condition::At(Condition::LAST, _) => LAST,
            _ => TEXT,
        };
        let (spellings, mut classes) = (situations.spellings.clone(), situations.classes.clone());
        let texts = if spellings.is_empty() { 0 } else { TEXT };
        let mask = situations.facts.iter().map(flags).fold(texts, |all, own| all | own);
        while classes.pop_if(|class| *class == 0).is_some() {}
        let last_spellings = situations.last_spellings as u16;
        let own =
            spellings.iter().map(|it| rt::Spelling::new(it.text.clone().into(), it.ignores_case));
        let for_runtime =
            rt::Conditions::new(mask, own.collect(), last_spellings, classes.clone().into());
        (mask != 0).then_some(ConditionTables {
            mask,
            spellings,
            last_spellings,
            classes,
            for_runtime,
        })
    }
}

/// The tests of which one must hold for a fact that is not about the kind of a later token.
pub(super) fn tests(situations: Option<&Situations>, fact: &Condition) -> Vec<Op> {
    let test = |ahead: i8, field: u16, number: usize| Op::IfSituation {
        ahead: ahead as u16,
        test: u32::from(field) << 16 | u32::from(with_number(field, number as u16)),
    };
    match (fact, situations) {
        (Condition::NewLine, _) => vec![test(0, NEW_LINE, 1)],
        (Condition::At(Condition::LAST, sought), Some(situations)) => {
            let classes =
                situations.last_classes().filter(|&class| situations.is_last(class, sought));
            classes.map(|class| test(0, LAST, class)).collect()
        }
        (Condition::At(ahead, Sought { text: Some(text), .. }), Some(situations)) => {
            vec![test(*ahead, TEXT, situations.number(text))]
        }
        _ => vec![Op::IfTouching],
    }
}
