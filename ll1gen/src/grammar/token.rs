//! Tokens and the patterns that define them.

use std::sync::Arc;

use regex_syntax::hir::{Class, Hir, HirKind};

use super::{case, look};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenId(pub u16);

impl TokenId {
    pub const END: TokenId = TokenId(0);
    pub const INVALID: TokenId = TokenId(1);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The name as written; for a literal, its text.
    pub name: String,
    pub kind: TokenKind,
    /// Where it is defined; for a literal, its first use.
    pub span: Span,
    /// Of two named tokens that match the same text, the lower rank wins.
    pub rank: usize,
    /// From `%name`: what error messages call it.
    pub display: Option<String>,
    /// The `%contextual` keywords that count as this token wherever the grammar does not ask for
    /// the keyword.
    pub contextual_words: Vec<TokenId>,
    /// The lexer never makes this token, because only unreachable rules of a published grammar use
    /// it.
    pub is_dormant: bool,
    /// From `%punctuation`: it gets a field only where it has a label.
    pub is_punctuation: bool,
    /// From `%spanned`: a field of `owned` that can hold it keeps its tokens, even literals.
    pub is_spanned: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum TokenKind {
    /// The end of the input.
    End,
    /// Text that is no token.
    Invalid,
    /// Trivia that no rule defines: a byte-order mark, or what a user's lexer left out.
    Gap,
    /// Matches `name`, or one of the spellings from `%alias`.
    Literal {
        aliases: Vec<String>,
        ignore_case: bool,
        /// A blank in the text stands for any white space, as in `'INSERT DATA'`.
        loose_blanks: bool,
    },
    Pattern(Arc<Pattern>),
    /// `%nested`: from `open` to the `close` that balances it.
    Nested {
        open: String,
        close: String,
    },
    Delimited(Arc<Delimiters>),
    /// Made by `%newline` or `%indent`, and not by a pattern of its own.
    Layout,
    /// Declared without a pattern: only a user's lexer makes it, or `%on OTHER as`.
    External,
}

/// `%delimited`: a token goes from the opener to the first closer.
#[derive(Debug)]
pub(crate) struct Delimiters {
    pub opener: Hir,
    /// The text that ends the token. In it, `$1` is a group of the opener and `$$` a dollar sign.
    pub closer: String,
}

impl Token {
    pub fn is_literal(&self) -> bool {
        matches!(self.kind, TokenKind::Literal { .. })
    }

    /// The one text of a named token like `IF = "if"`, and whether its letters may be of either case.
    pub fn fixed_text(&self) -> Option<(String, bool)> {
        const LONGEST: usize = 128;
        let TokenKind::Pattern(pattern) = &self.kind else { return None };
        let mut places = Vec::new();
        pattern.spell(&mut places, &mut { LONGEST * 4 })?;
        let any_case = places.iter().any(|chars| chars.len() > 1);
        let letter = |chars: &Vec<char>| {
            let usual = chars.iter().rfind(|c| c.is_lowercase()).or(chars.first())?;
            (*chars == case::variants(*usual, any_case)).then_some(*usual)
        };
        let text: String = places.iter().map(letter).collect::<Option<_>>()?;
        (1..=LONGEST).contains(&text.len()).then_some((text, any_case))
    }
}

/// What a token matches. Fragments are shared, so a walk must not expand them without a bound.
#[derive(Debug)]
pub(crate) enum Pattern {
    /// Literals and classes too. Matches only UTF-8. See [`look`] for its look-around.
    Regex(Hir),
    Sequence(Vec<Arc<Pattern>>),
    Choice(Vec<Arc<Pattern>>),
    Repeat {
        pattern: Arc<Pattern>,
        min: u32,
        max: Option<u32>,
        /// It stops at the first place where the rest of the token matches.
        is_lazy: bool,
    },
    /// `A - B`: what the first matches and the second does not. Both are plain.
    Except(Arc<Pattern>, Arc<Pattern>),
    /// `EOF`
    End,
    /// A use of a rule within itself: an index into [`Lexing::recursive`](super::Lexing::recursive).
    Recursion(usize),
    /// `&( )` or `!( )`. What it looks for has a bounded length.
    Ahead {
        sought: Arc<Pattern>,
        is_negated: bool,
    },
    /// `@after( )`, with an index into [`Lexing::after`](super::Lexing::after).
    After {
        sought: usize,
        is_negated: bool,
    },
}

impl Pattern {
    pub fn parts(&self) -> Vec<&Arc<Pattern>> {
        match self {
            Pattern::Regex(_) | Pattern::End | Pattern::Recursion(_) | Pattern::After { .. } => {
                Vec::new()
            }
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts.iter().collect(),
            Pattern::Repeat { pattern, .. } | Pattern::Ahead { sought: pattern, .. } => {
                vec![pattern]
            }
            Pattern::Except(base, excluded) => vec![base, excluded],
        }
    }

    /// Whether this part of a pattern has no lazy loop, recursion, condition or `EOF`. Its own
    /// parts are not looked at.
    pub fn is_plain_itself(&self) -> bool {
        fn is_greedy(hir: &Hir) -> bool {
            !matches!(hir.kind(), HirKind::Repetition(it) if !it.greedy && Some(it.min) != it.max)
                && hir.kind().subs().iter().all(is_greedy)
        }
        match self {
            Pattern::Regex(hir) => is_greedy(hir) && !look::has_condition(hir),
            Pattern::Repeat { is_lazy, .. } => !is_lazy,
            Pattern::End
            | Pattern::Recursion(_)
            | Pattern::Ahead { .. }
            | Pattern::After { .. } => false,
            Pattern::Sequence(_) | Pattern::Choice(_) | Pattern::Except(..) => true,
        }
    }

    /// If the pattern has a fixed length, adds the characters that can stand at each place:
    /// `[Ii] "f"` adds `[I, i]` and `[f]`.
    fn spell(&self, places: &mut Vec<Vec<char>>, steps_left: &mut usize) -> Option<()> {
        *steps_left = steps_left.checked_sub(1)?;
        match self {
            Pattern::Regex(hir) => spell(hir, places),
            Pattern::Sequence(parts) => {
                parts.iter().try_for_each(|it| it.spell(places, steps_left))
            }
            Pattern::Choice(parts) => {
                let first = places.len();
                for (count, part) in parts.iter().enumerate() {
                    part.spell(places, steps_left)
                        .filter(|()| places.len() == first + count + 1)?;
                }
                let mut either = places.split_off(first).concat();
                either.sort();
                places.push(either);
                Some(())
            }
            _ => None,
        }
    }
}

fn spell(hir: &Hir, places: &mut Vec<Vec<char>>) -> Option<()> {
    /// No letter has this many cases.
    const TOO_MANY: usize = 5;
    match hir.kind() {
        _ if look::is_condition(hir) => return None,
        HirKind::Literal(text) => {
            places.extend(String::from_utf8_lossy(&text.0).chars().map(|c| vec![c]));
        }
        HirKind::Class(Class::Unicode(class)) => {
            places.push(class.iter().flat_map(|it| it.start()..=it.end()).take(TOO_MANY).collect());
        }
        HirKind::Concat(_) | HirKind::Capture(_) => {
            hir.kind().subs().iter().try_for_each(|part| spell(part, places))?;
        }
        _ => return None,
    }
    Some(())
}
