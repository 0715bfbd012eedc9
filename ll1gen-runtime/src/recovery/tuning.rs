//! Every number that was tuned, in one place.

/// The odds of each kind of slip, relative to the chance of the tokens that it changes.
pub(super) mod odds {
    pub const LOST_TOKEN: f64 = 0.3;
    /// For leaving out a name or a value.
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
    /// For an operator with nothing after it.
    pub const DANGLING: f64 = 0.1;
    pub const WRONG_TOKEN: f64 = 0.05;
    pub const WRONG_CLOSER: f64 = 0.05;
    /// For a stray token that resembles the one beside it, or a wrong one that resembles the right
    /// one.
    pub const LOOKALIKE: f64 = 0.5;
    /// For a symbol in place of its double, as `=` for `==`, or the other way round.
    pub const DOUBLING: f64 = 25.0;
    pub const SWAP: f64 = 0.01;
    pub const LOST_QUOTE: f64 = 0.5;
    /// For a quote too many, no quotes at all, or a lost backslash.
    pub const ODD_QUOTE: f64 = 0.05;
    pub const STRAY_TEXT: f64 = 0.001;
    /// A repair that removes lines is not tried if its odds are below this.
    pub const LEAST_STRAY: f64 = 1e-9;
    /// For text that hardly comes by chance, such as nearly a keyword or the opener of a comment.
    pub const DISTINCTIVE: f64 = 100.0;
    /// For a separator that the same list has elsewhere.
    pub const CONSISTENT: f64 = 10.0;
    /// For a separator where the same list has another one elsewhere.
    pub const INCONSISTENT: f64 = 0.001;
    /// The chance that the closer of the innermost bracket comes next.
    pub const CLOSER_IS_NEXT: f64 = 0.2;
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
    /// For a blank or a line break that a condition wants.
    pub const LOST_GAP: f64 = 0.5;
    /// A factor for one that a condition forbids. It is high, as tokens seldom fit by chance once that is gone.
    pub const SURPLUS_GAP: f64 = 1000.0;
    /// For each token that the parser takes before it notices a slip, down to `FAR_BACK`.
    pub const UNNOTICED: f64 = 0.4;
    pub const FAR_BACK: f64 = 0.1;
    /// The chances of a word and of a symbol within a string.
    pub const QUOTED_WORD: f64 = 0.4;
    pub const QUOTED_SYMBOL: f64 = 0.02;
    /// For each point of penalty for indentation.
    pub const BAD_INDENT: f64 = 0.12;
    /// For needing a second slip to explain the input. The odds of that slip are a further factor.
    pub const ANOTHER_SLIP: f64 = 1e-4;
    /// The bounds of the odds of a second slip. The lower one is also used where no small edit is
    /// found.
    pub const LEAST_SECOND: f64 = 1e-3;
    pub const MOST_SECOND: f64 = 20.0;
    /// For each time that a repair has been made before, up to `MOST_REPEATS`.
    pub const REPEAT: f64 = 4.0;
    /// A repair is a rival of the best if it parses as far, and has at least this share of its
    /// odds.
    pub const RIVAL: f64 = 0.05;
    /// A repair with lower odds is compared with larger ones, however far it parses.
    pub const PLAUSIBLE: f64 = 0.05;

    /// How often a context must occur for its counts to weigh as much as those of a shorter one.
    pub const SMOOTHING: f64 = 8.0;
    /// This is added to the number of tokens, so that a kind which does not occur still has a
    /// chance.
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

/// How many tokens are kept before an error, and read after it.
pub(super) const RECENT_STEPS: usize = 40;
/// How far before the error an edit may start, unless it changes a bracket or a quote.
pub(super) const REACH_BACK: usize = 6;
/// How far before an oddly indented line an edit may start, and how many such lines are tried.
pub(super) const SUSPECT_REACH: usize = 3;
pub(super) const MOST_SUSPECTS: usize = 24;
/// How many tokens a large edit may remove, if it inserts none, one, two or three.
pub(super) const MOST_REMOVED: [usize; 4] = [32, 16, 1, 0];
/// How many may be inserted between two lines, where a whole one may have been lost.
pub(super) const LOST_LINE: usize = 8;
/// How many of the states that insertions of one length lead to are followed further: the least,
/// and half of what is left of the input's allowance.
pub(super) const MOST_STATES: usize = 32;
pub(super) const LEAST_STATES: usize = 3;
/// Each such state teaches the recogniser a step for every kind of token, which takes time and memory.
/// So the allowance is in proportion to the input. Its first few line breaks add enough to find a lost
/// line.
pub(super) const TOKENS_PER_STATE: usize = 4;
pub(super) const STATES_PER_BREAK: usize = 100;
pub(super) const MOST_BREAKS: usize = 16;
/// How many lines may be stray together, or may lie within a string that is mended.
pub(super) const STRAY_LINES: usize = 8;
/// The longest line, in bytes, that is repaired as a line. A longer one was not typed by a person.
pub(super) const LONGEST_LINE: usize = 2000;
/// How many states are kept to go on from where nothing can be repaired.
pub(super) const RESTARTS: usize = 16;

// How far edits must get, in tokens past the error and past themselves.

pub(super) const LEAST_PROGRESS: usize = 3;
pub(super) const CLOSE: usize = 6;
/// There are so many large edits that some get a little way by chance.
pub(super) const LARGE_PROGRESS: usize = 30;
/// A small edit that gets this far is not compared with large ones.
pub(super) const CONVINCING: usize = 100;
/// Rivals parse on for this many tokens, since a wrong bracket shows only at its other end.
pub(super) const HORIZON: usize = 10_000;
/// Like `HORIZON`, once only one is left.
pub(super) const LONE_HORIZON: usize = 1000;
/// A repair that has been made this often is a habit, and need only get past the error.
pub(super) const HABIT: usize = 2;
/// For how many edits that fail early the second slip is looked for.
pub(super) const SECOND_SEARCHES: usize = 4;
pub(super) const MOST_INDENT_PENALTY: usize = 6;
pub(super) const MOST_REPEATS: usize = 5;

// Work is counted in tokens read. The budget starts in proportion to the input, within two bounds, and
// grows with each token that parses, so that all repair together is linear.

pub(super) const LEAST_BUDGET: usize = 200_000;
pub(super) const MOST_BUDGET: usize = 4_000_000;
pub(super) const INITIAL_PER_TOKEN: usize = 200;
pub(super) const BUDGET_PER_TOKEN: usize = 4;
/// A long token counts once for each so many bytes.
pub(super) const BYTES_PER_STEP: usize = 64;

#[inline(never)]
pub(super) fn power(base: f64, exponent: usize) -> f64 {
    core::iter::repeat_n(base, exponent.min(64)).product()
}
