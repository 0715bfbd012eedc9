//! The difference between two texts, line by line.

/// How many equal lines are shown on each side of a change.
const CONTEXT: usize = 3;
/// A longer difference is cut off.
const MAX_LINES: usize = 60;
/// The search for common lines is quadratic, and is left out if its table would be larger.
const MAX_CELLS: usize = 1 << 22;

/// The lines that only `old` has after a `-`, and those that only `new` has after a `+`.
pub(crate) fn difference(old: &[String], new: &[String]) -> String {
    let marked = marked(old, new);
    let is_shown = |at: usize| {
        let near = &marked[at.saturating_sub(CONTEXT)..marked.len().min(at + CONTEXT + 1)];
        near.iter().any(|&(mark, _)| mark != ' ')
    };
    let mut lines = Vec::new();
    for (at, (mark, line)) in marked.iter().enumerate() {
        if is_shown(at) {
            lines.push(format!("{mark} {line}"));
        } else if at == 0 || is_shown(at - 1) {
            lines.push("  ...".to_owned());
        }
    }
    if lines.len() > MAX_LINES {
        let rest = lines.drain(MAX_LINES..).count();
        lines.push(format!("  ... and {rest} more"));
    }
    lines.join("\n")
}

/// All lines, where those of a longest common subsequence have a blank for their mark.
fn marked<'t>(old: &'t [String], new: &'t [String]) -> Vec<(char, &'t String)> {
    let before = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let (start, old, new) = (&old[..before], &old[before..], &new[before..]);
    let after = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let ((old, end), new) = (old.split_at(old.len() - after), &new[..new.len() - after]);
    let mut lines: Vec<_> = start.iter().map(|line| (' ', line)).collect();
    let (mut i, mut j) = (0, 0);
    if old.len().saturating_mul(new.len()) <= MAX_CELLS {
        // How many lines `old[i..]` and `new[j..]` have in common.
        let mut common = vec![vec![0_u32; new.len() + 1]; old.len() + 1];
        for i in (0..old.len()).rev() {
            for j in (0..new.len()).rev() {
                let both = common[i + 1][j + 1] + u32::from(old[i] == new[j]);
                common[i][j] = both.max(common[i + 1][j]).max(common[i][j + 1]);
            }
        }
        while i < old.len() && j < new.len() {
            let line = match old[i] == new[j] {
                true => (' ', &old[i]),
                false if common[i + 1][j] >= common[i][j + 1] => ('-', &old[i]),
                false => ('+', &new[j]),
            };
            (i, j) = (i + usize::from(line.0 != '+'), j + usize::from(line.0 != '-'));
            lines.push(line);
        }
    }
    for (mark, rest) in [('-', &old[i..]), ('+', &new[j..]), (' ', end)] {
        lines.extend(rest.iter().map(|line| (mark, line)));
    }
    lines
}
