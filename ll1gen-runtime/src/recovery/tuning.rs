//! Every number that was tuned, in one place.

/// The odds of slips, each beside the chance of what it changes.
pub(super) mod odds {
    pub const LOST_TOKEN: f64 = 0.3;
    /// A name or a value.
    pub const LOST_WORD: f64 = 0.03;
    pub const LOST_SEPARATOR: f64 = 1.5;
    pub const LOST_CLOSER: f64 = 1.0;
    /// A token is likelier to be left out at the end of a line.
    pub const AT_LINE_END: f64 = 4.0;
    pub const STRAY_TOKEN: f64 = 0.03;
    /// A word or a value is less often stray than punctuation is.
    pub const STRAY_WORD: f64 = 0.02;
    pub const SURPLUS_SEPARATOR: f64 = 3.0;
    pub const SURPLUS_CLOSER: f64 = 0.1;
    /// An operator with nothing after it.
    pub const DANGLING: f64 = 0.1;
    pub const WRONG_TOKEN: f64 = 0.05;
    pub const WRONG_CLOSER: f64 = 0.05;
    /// A stray or wrong token that resembles the one beside it, or the right one.
    pub const LOOKALIKE: f64 = 0.5;
    /// A symbol for its double, or the other way round.
    pub const DOUBLING: f64 = 25.0;
    pub const SWAP: f64 = 0.01;
    pub const LOST_QUOTE: f64 = 0.5;
    /// A quote too many, none at all, or a lost backslash.
    pub const ODD_QUOTE: f64 = 0.05;
    pub const STRAY_TEXT: f64 = 0.001;
    pub const LEAST_STRAY: f64 = 1e-9;
    /// Text that hardly comes by chance: nearly a keyword, or the opener of a comment.
    pub const TELLING: f64 = 100.0;
    /// For a token that also stands in the same place of the same list.
    pub const IN_STEP: f64 = 10.0;
    /// For one that the same list has another in place of.
    pub const OUT_OF_STEP: f64 = 0.001;
    /// The chance that the closer of the innermost bracket comes next.
    pub const OWED: f64 = 0.2;
    /// For removing an opener that the parser has taken.
    pub const BEGUN: f64 = 0.02;
    /// For each token after the first that one slip leaves out.
    pub const FURTHER_TOKEN: f64 = 0.3;
    /// For each token after the first that it removes.
    pub const FURTHER_STRAY: f64 = 0.05;
    /// For each line after the first that is stray.
    pub const FURTHER_LINE: f64 = 0.05;
    /// For each line break among tokens that are removed.
    pub const LINE_BREAK: f64 = 0.01;
    /// For each token that the parser takes before it notices a slip, down to `FAR_BACK`.
    pub const UNNOTICED: f64 = 0.4;
    pub const FAR_BACK: f64 = 0.1;
    /// The chances of a word and of a symbol within a string.
    pub const QUOTED_WORD: f64 = 0.4;
    pub const QUOTED_SYMBOL: f64 = 0.02;
    /// For each step by which a line is badly indented.
    pub const MISFIT: f64 = 0.12;
    /// For needing a second slip to explain the input, beside the odds of that.
    pub const ANOTHER_SLIP: f64 = 1e-4;
    /// Those odds count within these bounds, and as the lower where no small edit is found.
    pub const LEAST_SECOND: f64 = 1e-3;
    pub const MOST_SECOND: f64 = 20.0;
    /// For each time that a repair has been made before, up to `MOST_REPEATS`.
    pub const REPEAT: f64 = 4.0;
    /// A repair is a rival to the best if it lasts as long and has these odds beside it.
    pub const RIVAL: f64 = 0.05;
    /// A repair with lower odds is compared with larger ones, however long it lasts.
    pub const PLAUSIBLE: f64 = 0.05;

    /// How many sightings a context needs to count for as much as a shorter one.
    pub const DOUBT: f64 = 8.0;
    /// Stands in for the tokens of a longer input, in which every kind would occur.
    pub const UNSEEN: f64 = 50.0;
    /// No spacing is less likely than this.
    pub const GAP_FLOOR: f64 = 0.03;
}

// The statistics of the input.

/// How many tokens on each side of the first error are counted.
pub(super) const SAMPLE: usize = 20_000;
/// How many tokens of a line that is lexed again are weighed.
pub(super) const LONGEST_WINDOW: usize = 24;

// Where edits are tried, in tokens unless it says otherwise.

/// How many are kept before an error, and read after it.
pub(super) const RECENT_STEPS: usize = 40;
/// How far before the error an edit may start, unless it changes a bracket or a quote.
pub(super) const REACH_BACK: usize = 6;
/// The same before a line that is oddly indented, and how many such lines are tried.
pub(super) const SUSPECT_REACH: usize = 3;
pub(super) const MOST_SUSPECTS: usize = 24;
/// How many a large edit may remove, for each number that it inserts.
pub(super) const MOST_REMOVED: [usize; 4] = [32, 16, 1, 0];
/// How many may be inserted between two lines, where a whole one may have been lost.
pub(super) const LOST_LINE: usize = 8;
/// How many of the states that insertions of one length lead to are followed further.
pub(super) const MOST_STATES: usize = 32;
/// How many lines may be stray together, or may lie within a string that is mended.
pub(super) const STRAY_LINES: usize = 8;
/// In bytes. A longer line is no unit of meaning, and nobody typed it.
pub(super) const LONGEST_LINE: usize = 2000;
/// How many readings are kept to go on from where nothing can be repaired.
pub(super) const LANDMARKS: usize = 16;

// How far edits must get, in tokens past the error and past themselves.

pub(super) const LEAST_PROGRESS: usize = 3;
pub(super) const CLOSE: usize = 6;
/// There are so many large edits that some get a little way by chance.
pub(super) const LARGE_PROGRESS: usize = 30;
/// A small edit that gets this far is not compared with large ones.
pub(super) const CONVINCING: usize = 100;
/// Rivals run on for this long: a wrong bracket is found out only at its other end.
pub(super) const HORIZON: usize = 10_000;
/// The same for the last one left.
pub(super) const LONE_HORIZON: usize = 1000;
/// A repair that has been made this often is a habit, and need only get past the error.
pub(super) const HABIT: usize = 2;
/// For how many edits that fail early the second slip is looked for.
pub(super) const SECOND_SEARCHES: usize = 4;
pub(super) const MOST_MISFITS: usize = 6;
pub(super) const MOST_REPEATS: usize = 5;

// Work is counted in tokens read. The budget starts at `SAVINGS` and grows with each token that
// parses, so that all repair together is linear.

pub(super) const SAVINGS: usize = 4_000_000;
pub(super) const EARNINGS: usize = 4;
/// A long token counts once for each so many bytes.
pub(super) const BYTES_PER_STEP: usize = 64;

pub(super) fn power(base: f64, exponent: usize) -> f64 {
    core::iter::repeat_n(base, exponent.min(64)).product()
}
