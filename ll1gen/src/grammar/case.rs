//! What it means to ignore case: Unicode's simple case folding, except that an ASCII letter matches
//! only ASCII letters. So `k` does not match the Kelvin sign, and a keyword can be compared a byte
//! at a time.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// Adds the other cases of all members.
pub(crate) fn fold(class: &mut ClassUnicode) {
    let ascii = ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7F')]);
    let mut within = class.clone();
    within.intersect(&ascii);
    within.case_fold_simple();
    within.intersect(&ascii);
    class.difference(&ascii);
    class.case_fold_simple();
    class.difference(&ascii);
    class.union(&within);
}

/// The characters that `c` stands for, sorted.
pub(crate) fn variants(c: char, any_case: bool) -> Vec<char> {
    match c {
        _ if !any_case => vec![c],
        'a'..='z' | 'A'..='Z' => vec![c.to_ascii_uppercase(), c.to_ascii_lowercase()],
        '\0'..='\x7F' => vec![c],
        _ => {
            let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
            fold(&mut class);
            class.iter().flat_map(|range| range.start()..=range.end()).collect()
        }
    }
}

/// A key that two texts share exactly if they differ only in case.
pub(crate) fn key(text: &str) -> String {
    text.chars().map(|c| variants(c, true)[0]).collect()
}

/// Whether it makes a difference to ignore the case of `text`.
pub(crate) fn matters(text: &str) -> bool {
    text.chars().any(|c| variants(c, true).len() > 1)
}
