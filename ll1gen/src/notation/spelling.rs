//! Finding the name that was meant, and listing names in messages.

/// The candidate closest to `name`, if a slip of the hand could explain the difference.
pub(super) fn nearest<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    let folded = fold(name);
    let limit = (folded.len() / 3).min(3);
    let near = candidates.into_iter().filter(|candidate| {
        *candidate != name && candidate.chars().count().abs_diff(folded.len()) <= limit
    });
    let scored = near.map(|candidate| (edits(&folded, &fold(candidate)), candidate));
    scored
        .filter(|&(edits, _)| edits <= limit)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, name)| name)
}

/// Whether the names differ, apart from case, in at most one letter or one swap.
pub(super) fn one_edit_apart(a: &str, b: &str) -> bool {
    edits(&fold(a), &fold(b)) <= 1
}

/// Only the start of an absurdly long name is compared, as the cost is quadratic.
fn fold(name: &str) -> Vec<char> {
    name.chars()
        .flat_map(char::to_lowercase)
        .map(|c| if c == '-' { '_' } else { c })
        .take(80)
        .collect()
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn edits(a: &[char], b: &[char]) -> usize {
    let mut before: Vec<usize> = Vec::new();
    let mut above: Vec<_> = (0..=b.len()).collect();
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut best =
                (above[j] + usize::from(a[i] != b[j])).min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(before[j - 1] + 1);
            }
            row.push(best);
        }
        before = std::mem::replace(&mut above, row);
    }
    above[b.len()]
}

/// A name as it is written in our notation.
pub(crate) fn in_our_notation(name: &str) -> String {
    let name = name.replace(' ', "_");
    let stem = name.trim_end_matches('\'');
    let is_plain = stem.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && stem
            .split('-')
            .all(|part| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || c == '_'));
    if is_plain { name } else { format!("<{name}>") }
}

/// `` `a`, `b` and `c` ``, cut short if it is long.
pub(crate) fn list<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    const SHOWN: usize = 24;
    let mut parts: Vec<_> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if parts.len() > SHOWN + 1 {
        let rest = parts.split_off(SHOWN).len();
        parts.push(format!("{rest} more"));
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_found_and_strangers_are_not() {
        let names = ["expression", "hexDigit", "term", "Case"];
        assert_eq!(nearest("expresion", names), Some("expression"));
        assert_eq!(nearest("hexdigit", names), Some("hexDigit"));
        assert_eq!(nearest("temr", names), Some("term"));
        assert_eq!(nearest("case", names), Some("Case"));
        assert_eq!(nearest("factor", names), None);
    }
}
