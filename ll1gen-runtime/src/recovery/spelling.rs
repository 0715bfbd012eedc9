//! Telling whether some text was meant to be a literal token.

use crate::tables::Tables;

/// A kind of token, as messages speak of it.
#[derive(Clone, Copy)]
pub(super) struct Kind<'a> {
    /// How it is written, if that is always the same; otherwise its name.
    pub text: &'a str,
    pub description: &'a str,
    pub is_literal: bool,
}

impl<'a> Kind<'a> {
    /// A named token counts as a literal if messages call it by its text.
    #[inline(never)]
    pub fn of(tables: &'a Tables, kind: u16) -> Kind<'a> {
        let name = tables.token(kind);
        let quoted = name.description.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
        let spelt = quoted
            .filter(|text| !name.is_literal && !text.is_empty() && !text.contains(['`', ' ']));
        let is_literal = name.is_literal || spelt.is_some();
        Kind { text: spelt.unwrap_or(&name.text), description: &name.description, is_literal }
    }
}

/// Whether `written` is `literal` but for case and a slip or, in a long word, two. A slip is a
/// letter dropped, added, changed or transposed. Symbols are too short for any but the last.
pub(super) fn is_misspelling(written: &str, literal: &str) -> bool {
    const LONG: usize = 7;
    if written.len().abs_diff(literal.len()) > 2 {
        return false;
    }
    if !is_word(literal) {
        return written == literal || written.chars().eq(literal.chars().rev());
    }
    let slips = if literal.len() >= LONG { 2 } else { 1 };
    is_word(written) && is_within(slips, written.as_bytes(), literal.as_bytes())
}

/// Whether two symbols differ by a character more or less, as `=` and `:=`.
#[inline(never)]
pub(super) fn is_lookalike(written: &str, literal: &str) -> bool {
    !is_word(literal)
        && !written.is_empty()
        && written.len().abs_diff(literal.len()) == 1
        && (literal.contains(written) || written.contains(literal))
}

#[inline(never)]
pub(super) fn is_word(text: &str) -> bool {
    text.contains(char::is_alphabetic)
}

#[inline(never)]
pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(char::is_whitespace)
}

fn is_within(slips: usize, a: &[u8], b: &[u8]) -> bool {
    let same = a.iter().zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let (a, b) = (&a[same..], &b[same..]);
    if slips == 0 || a.is_empty() || b.is_empty() {
        return a.len() + b.len() <= slips;
    }
    let rest_is_within = |from_a, from_b| is_within(slips - 1, &a[from_a..], &b[from_b..]);
    let is_transposed = matches!(
        (a, b),
        (&[w, x, ..], &[y, z, ..]) if [w, x].eq_ignore_ascii_case(&[z, y])
    );
    rest_is_within(1, 1)
        || rest_is_within(1, 0)
        || rest_is_within(0, 1)
        || is_transposed && rest_is_within(2, 2)
}

#[cfg(test)]
mod tests {
    use super::is_misspelling;

    #[test]
    fn a_word_may_have_one_slip_and_a_long_one_two() {
        for written in ["BGEIN", "begn", "beggin", "begun", "Begin", "egin"] {
            assert!(is_misspelling(written, "begin"), "{written}");
        }
        assert!(!is_misspelling("bgn", "begin"));
        assert!(is_misspelling("proceedur", "procedure"));
        assert!(!is_misspelling("proc", "procedure"));
        assert!(!is_misspelling("1", "a"));
    }

    #[test]
    fn a_symbol_may_only_be_transposed() {
        assert!(is_misspelling("=>", ">="));
        assert!(!is_misspelling("=", ":="));
    }
}
