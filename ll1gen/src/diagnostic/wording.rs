//! Small pieces of English.

use ll1gen_runtime::for_generator::repair_label;
use ll1gen_runtime::{Error, Language};

/// "1 rule", "2 rules".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The title of the fix that makes an error's repair.
pub(crate) fn repair_title<L: Language>(error: &Error<L>) -> String {
    let mut title = repair_label(error);
    if let Some(initial) = title.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    title
}
