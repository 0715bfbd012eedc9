//! The operations that rule functions are made of.

use super::situation::SPACED;

/// In place of a kind of token: no particular one.
pub const UNNAMED: u16 = 0;

/// One step of a rule function. Each is stored with the index of the step that comes next, and most
/// stand for the method of [`Descent`](crate::v1::Descent) with the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Takes a token of the set `accepts`, as a `token` unless that is [`UNNAMED`].
    Expect {
        token: u16,
        accepts: u32,
    },
    /// The current token must be the end of the input, which is not taken.
    ExpectEnd,
    /// No trivia may stand before the current token.
    ExpectTouch,
    /// Calls a function, adding the set `follow` to the sync set.
    Call {
        function: u16,
        follow: u32,
    },
    /// Like `Call`, where no choice within the callee looks past its end. So those choices are not
    /// shown the callers.
    CallAlone {
        function: u16,
        follow: u32,
    },
    /// A call after which the function only closes nodes.
    LastCall {
        function: u16,
    },
    Tail {
        function: u16,
    },
    /// Gives the call that comes next a precedence level other than 0.
    WithLevel {
        level: u16,
    },
    /// Goes on to the step that comes next if the token `ahead` is in the set, and otherwise to the
    /// one that is stored after this one.
    IfAt {
        ahead: u16,
        set: u32,
    },
    /// Likewise, if this call's level is at most `level`.
    IfLevelAtMost {
        level: u16,
    },
    /// Likewise, if this call's level is `level`.
    IfLevelIs {
        level: u16,
    },
    /// Likewise, if no trivia stands before the current token.
    IfTouching,
    /// Likewise, if the [situation](super::situation) of the token `ahead` has some flags. The upper
    /// half of `test` selects them, and the lower half has their values.
    IfSituation {
        ahead: u16,
        test: u32,
    },
    /// A condition does not hold. That is an error, after which parsing goes on as if it did.
    Refuse,
    /// Likewise, unless only the other way can parse the input.
    Choose,
    Jump,
    /// The token or call that comes next belongs to an error production.
    Mistaken,
    Recover {
        follow: u32,
    },
    /// Skips to a token of this set or of the sync set.
    Resync {
        wanted: u32,
    },
    Nest,
    Open {
        mark: u32,
    },
    Close {
        rule: u16,
        mark: u32,
    },
    Collapse {
        rule: u16,
        mark: u32,
    },
    Mistake {
        message: u16,
        mark: u32,
    },
    Chain {
        mark: u32,
    },
    Defer {
        rule: u16,
        mark: u32,
    },
    DeferCollapse {
        rule: u16,
        mark: u32,
    },
    CloseChain {
        mark: u32,
    },
    Rewind {
        mark: u32,
    },
    Resume,
    Rename {
        token: u16,
    },
    Return,
}

/// An operation of a running function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub(crate) at: u32,
    /// The loosest operator that the function may take.
    pub(crate) level: u16,
}

impl Place {
    /// In a list of callers, stands for those that a choice is not shown.
    pub(crate) const HIDDEN: Place = Place { at: u32::MAX, level: 0 };

    /// Another operation of the same function.
    #[inline]
    pub(crate) fn with(self, at: u32) -> Place {
        Place { at, ..self }
    }
}

impl From<u32> for Place {
    #[inline]
    fn from(at: u32) -> Place {
        Place { at, level: 0 }
    }
}

impl From<(u32, u16)> for Place {
    #[inline]
    fn from((at, level): (u32, u16)) -> Place {
        Place { at, level }
    }
}

/// What an operation means for the language, trees and recovery aside.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Control {
    Pass,
    Take {
        accepts: u32,
    },
    /// Fails unless the test holds.
    Require(Requirement),
    Test(Test),
    Choose,
    WithLevel(u16),
    Call(u16),
    Mistaken,
    Fail,
    Return,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Requirement {
    End,
    Touch,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    At { ahead: u16, set: u32 },
    Level(LevelTest),
    Situation { ahead: u16, test: SituationTest },
}

/// The `test` of an [`Op::IfSituation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SituationTest(pub u32);

impl SituationTest {
    const TOUCHING: SituationTest = SituationTest((SPACED as u32) << 16);

    #[inline]
    pub fn admits(self, situation: u16) -> bool {
        situation & (self.0 >> 16) as u16 == self.0 as u16
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum LevelTest {
    AtMost(u16),
    Is(u16),
}

impl LevelTest {
    #[inline]
    pub fn admits(self, level: u16) -> bool {
        match self {
            LevelTest::AtMost(most) => level <= most,
            LevelTest::Is(wanted) => level == wanted,
        }
    }
}

impl Op {
    #[inline(always)]
    pub(crate) fn control(self) -> Control {
        match self {
            Op::Expect { accepts, .. } => Control::Take { accepts },
            Op::Call { function, .. }
            | Op::CallAlone { function, .. }
            | Op::LastCall { function }
            | Op::Tail { function } => Control::Call(function),
            Op::WithLevel { level } => Control::WithLevel(level),
            Op::IfAt { ahead, set } => Control::Test(Test::At { ahead, set }),
            Op::IfLevelAtMost { level } => Control::Test(Test::Level(LevelTest::AtMost(level))),
            Op::IfLevelIs { level } => Control::Test(Test::Level(LevelTest::Is(level))),
            Op::IfTouching => {
                Control::Test(Test::Situation { ahead: 0, test: SituationTest::TOUCHING })
            }
            Op::IfSituation { ahead, test } => {
                Control::Test(Test::Situation { ahead, test: SituationTest(test) })
            }
            Op::ExpectEnd => Control::Require(Requirement::End),
            Op::ExpectTouch => Control::Require(Requirement::Touch),
            Op::Choose => Control::Choose,
            Op::Mistaken => Control::Mistaken,
            Op::Recover { .. } | Op::Refuse => Control::Fail,
            Op::Return => Control::Return,
            Op::Jump | Op::Resync { .. } | Op::Nest | Op::Rename { .. } => Control::Pass,
            Op::Open { .. } | Op::Close { .. } | Op::Collapse { .. } | Op::Mistake { .. } => {
                Control::Pass
            }
            Op::Chain { .. } | Op::Defer { .. } | Op::DeferCollapse { .. } => Control::Pass,
            Op::CloseChain { .. } | Op::Rewind { .. } | Op::Resume => Control::Pass,
        }
    }
}

/// Writes the encoding and the decoding from one list of opcodes, 16-bit and 32-bit operands.
macro_rules! opcodes {
    ($($code:literal $name:ident [$($short:ident)?] [$($long:ident)?],)*) => {
        impl Op {
            pub(super) const WORDS: usize = 3;

            pub fn encode(self, next: u32) -> [u32; Op::WORDS] {
                match self {
                    $(Op::$name { $($short,)? $($long)? } => {
                        [$code $(| u32::from($short) << 5)?, 0 $(| $long)?, next]
                    })*
                }
            }

            #[inline(always)]
            pub(super) fn decode(head: u32, long: u32) -> Op {
                match head & 31 {
                    $($code => Op::$name { $($short: (head >> 5) as u16,)? $($long: long)? },)*
                    _ => Op::Return,
                }
            }
        }
    };
}

opcodes! {
    0 Return [] [],
    1 Expect [token] [accepts],
    2 Call [function] [follow],
    3 LastCall [function] [],
    4 Tail [function] [],
    5 WithLevel [level] [],
    6 IfAt [ahead] [set],
    7 IfLevelAtMost [level] [],
    8 IfLevelIs [level] [],
    9 Jump [] [],
    10 Mistaken [] [],
    11 Recover [] [follow],
    12 Resync [] [wanted],
    13 Nest [] [],
    14 Open [] [mark],
    15 Close [rule] [mark],
    16 Collapse [rule] [mark],
    17 Mistake [message] [mark],
    18 Chain [] [mark],
    19 Defer [rule] [mark],
    20 DeferCollapse [rule] [mark],
    21 CloseChain [] [mark],
    22 Rewind [] [mark],
    23 Resume [] [],
    24 Rename [token] [],
    25 IfTouching [] [],
    26 Choose [] [],
    27 ExpectEnd [] [],
    28 ExpectTouch [] [],
    29 CallAlone [function] [follow],
    30 IfSituation [ahead] [test],
    31 Refuse [] [],
}
