//! Look-around in patterns. A `Hir` has anchors but no `(?=…)`, so that and its like are kept as
//! groups whose names no pattern can spell.

use regex_syntax::hir::{Hir, HirKind};

/// How many characters a condition in a token may look at.
pub(crate) const FARTHEST: usize = 255;

/// What follows the `(` of each kind of look-around. It is also the name of its group.
pub(crate) const MARKS: [&str; 4] = ["?=", "?!", "?<=", "?<!"];

#[derive(Clone, Copy)]
pub(crate) struct LookAround<'h> {
    /// One of [`MARKS`].
    pub mark: &'h str,
    pub sought: &'h Hir,
}

impl LookAround<'_> {
    pub fn of(hir: &Hir) -> Option<LookAround<'_>> {
        let HirKind::Capture(group) = hir.kind() else { return None };
        let mark = group.name.as_deref().filter(|name| MARKS.contains(name))?;
        Some(LookAround { mark, sought: &group.sub })
    }

    pub fn is_behind(self) -> bool {
        self.mark.contains('<')
    }

    pub fn is_negated(self) -> bool {
        self.mark.ends_with('!')
    }
}

/// Whether it is an anchor, a word boundary or look-around.
pub(crate) fn is_condition(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Look(_)) || LookAround::of(hir).is_some()
}

pub(crate) fn has_condition(hir: &Hir) -> bool {
    is_condition(hir) || hir.kind().subs().iter().any(has_condition)
}

/// The most characters that it takes, or `usize::MAX` if there is no bound.
pub(crate) fn longest(hir: &Hir) -> usize {
    let parts = hir.kind().subs().iter().map(longest);
    match hir.kind() {
        _ if is_condition(hir) => 0,
        HirKind::Literal(text) => String::from_utf8_lossy(&text.0).chars().count(),
        HirKind::Class(_) => 1,
        HirKind::Repetition(repeat) => repeated(longest(&repeat.sub), repeat.max),
        HirKind::Alternation(_) => parts.max().unwrap_or(0),
        _ => parts.fold(0, usize::saturating_add),
    }
}

/// Like [`longest`], for at most `max` rounds of a part that takes `each`.
pub(crate) fn repeated(each: usize, max: Option<u32>) -> usize {
    each.saturating_mul(max.map_or(usize::MAX, |max| max as usize))
}

/// The highest number of a group. Look-around has the number 0.
pub(crate) fn group_count(hir: &Hir) -> usize {
    let own = if let HirKind::Capture(group) = hir.kind() { group.index as usize } else { 0 };
    hir.kind().subs().iter().map(group_count).fold(own, usize::max)
}
