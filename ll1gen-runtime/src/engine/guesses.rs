//! Guessing at the choices that would be costly to decide.
//!
//! In an ambiguous phrase such as `yield yield yield …` both sides of each choice stay alive to the
//! end, and their readings multiply. But the first side wins whenever it leads to any reading. So a
//! pass may take it once it has survived a few tokens, and if that pass ends without an error, every
//! guess was right. That is only done for an input that has proved costly.

/// How much the recogniser may learn in a pass before the input counts as costly.
const MOST_LEARNT: usize = 1 << 17;
/// After how many costly tokens a choice is guessed at, in one pass after another.
const HORIZONS: [u32; 3] = [2, 4, 16];

/// How the choices of a pass are made.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Guesses {
    /// Each is decided, whatever it costs.
    #[default]
    Never,
    /// Each is decided, but the pass gives up if the recogniser grows beyond this size.
    NotYet(Option<usize>),
    /// With this index into `HORIZONS`.
    Made(usize),
}

impl Guesses {
    /// How many costly tokens a choice looks at, once the recogniser has which size. It has `size` now.
    #[inline]
    pub(super) fn patience(&mut self, size: usize) -> (u32, usize) {
        match self {
            Guesses::Never => (u32::MAX, usize::MAX),
            Guesses::NotYet(most) => (1, *most.get_or_insert(size + MOST_LEARNT)),
            Guesses::Made(round) => (HORIZONS[*round], 0),
        }
    }

    /// For the pass after one that has an error. `None` if no other can do better.
    pub fn next(self, was_too_costly: bool) -> Option<Guesses> {
        match self {
            Guesses::NotYet(_) if was_too_costly => Some(Guesses::Made(0)),
            Guesses::Never | Guesses::NotYet(_) => None,
            Guesses::Made(round) if round + 1 < HORIZONS.len() && !was_too_costly => {
                Some(Guesses::Made(round + 1))
            }
            Guesses::Made(_) => Some(Guesses::Never),
        }
    }
}
