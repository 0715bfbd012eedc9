//! From the tokens of a sentence to its text: with trivia, line breaks, indentation and modes.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use super::{Sampler, Speller};
use crate::analysis::{Gap, Setting};
use crate::grammar::{Command, ModeId, Newline, TokenId};

const INDENT: &str = "    ";
/// How many stacks of modes are tried in order to come to a token.
const MAX_DETOURS: usize = 200;

/// A token of a sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'g> {
    pub token: TokenId,
    /// No trivia may stand before it.
    pub touches: bool,
    /// The trivia before it must hold a line break.
    pub begins_line: bool,
    /// The text that a condition asks of it.
    pub text: Option<&'g str>,
}

impl<'g> Word<'g> {
    pub fn new(token: TokenId, touches: bool) -> Word<'g> {
        Word { token, touches, begins_line: false, text: None }
    }

    pub fn set(self, Setting { gap, text }: Setting<'g>) -> Word<'g> {
        let (touches, begins_line) = (self.touches || gap == Gap::Nothing, gap == Gap::LineBreak);
        Word { touches, begins_line, text: text.map(|it| it.text.as_str()), ..self }
    }
}

pub(crate) struct Sentence {
    pub text: String,
    /// Of each word.
    pub spans: Vec<Range<usize>>,
}

/// Text that is to be one match of the lexer.
pub(super) struct Piece {
    text: String,
    mode: ModeId,
    touches: bool,
    /// It is a word of the sentence, or the last part of one.
    is_word: bool,
}

impl Piece {
    pub fn free(text: &str) -> Piece {
        Piece { text: text.into(), mode: ModeId::DEFAULT, touches: false, is_word: true }
    }

    fn touching(text: String, is_word: bool) -> Piece {
        Piece { text, mode: ModeId::DEFAULT, touches: true, is_word }
    }
}

/// What `%newline` and `%indent` remember.
#[derive(Default)]
struct Lines {
    level: usize,
    /// The openers of the open pairs of `outside` and `inside`.
    openers: Vec<TokenId>,
    /// The last token of this line.
    last: Option<TokenId>,
}

impl Lines {
    fn may_end(&self, newline: &Newline, next: Option<&Word>) -> bool {
        let ends_line = |last| newline.after.is_empty() || newline.after.contains(&last);
        let is_block = |open: &TokenId| newline.blocks.iter().any(|pair| pair.0 == *open);
        self.openers.last().is_none_or(is_block)
            && self.last.is_some_and(ends_line)
            && next.is_none_or(|next| !newline.not_before.contains(&next.token))
    }

    fn note(&mut self, newline: &Newline, token: TokenId) {
        self.last = Some(token);
        let pairs = || newline.brackets.iter().chain(&newline.blocks);
        if pairs().any(|(open, close)| self.openers.last() == Some(open) && *close == token) {
            self.openers.pop();
        } else if pairs().any(|pair| pair.0 == token) {
            self.openers.push(token);
        }
    }
}

impl Sampler<'_> {
    /// A text that lexes as `words`, if the grammar allows it. `spell` gives that of one token.
    pub fn write(
        &self,
        words: &[Word],
        mut spell: impl FnMut(&Speller, TokenId) -> String,
    ) -> Sentence {
        let (mut pieces, mut lines, mut modes) =
            (Vec::new(), Lines::default(), vec![ModeId::DEFAULT]);
        for (index, &Word { token, mut touches, begins_line, text }) in words.iter().enumerate() {
            if begins_line {
                pieces.push(Piece::touching("\n".into(), false));
                touches = true;
            }
            if let Some(newline) = &self.grammar.lexing.newline {
                let (indent, dedent) = newline.indentation.unzip();
                if Some(token) == indent || Some(token) == dedent {
                    let step = if Some(token) == indent { 1 } else { -1 };
                    lines.level = lines.level.saturating_add_signed(step);
                    pieces.push(Piece::touching(String::new(), true));
                    continue;
                } else if token == newline.token
                    || token == newline.seen_as && lines.may_end(newline, words.get(index + 1))
                {
                    pieces.push(Piece::touching(self.shortest(newline.token).into(), true));
                    lines.last = None;
                    continue;
                } else if lines.last.is_none() {
                    pieces.push(Piece::touching(INDENT.repeat(lines.level), false));
                    touches = true;
                }
                lines.note(newline, token);
            }
            let way = self.way_to(token, &modes).unwrap_or(vec![token]);
            for (count, &step) in (1..).zip(&way) {
                let mode = modes[modes.len() - 1];
                let given = text.filter(|_| way.len() == 1).map(str::to_owned);
                let text = given.unwrap_or_else(|| spell(&self.modes[mode.index()], step));
                pieces.push(Piece { text, mode, touches, is_word: count == way.len() });
                touches |= self.obey(step, &mut modes).is_none();
            }
        }
        self.assemble(pieces)
    }

    /// The fewest matches that give rules `token` and nothing else, from this stack of modes.
    fn way_to(&self, token: TokenId, modes: &[ModeId]) -> Option<Vec<TokenId>> {
        let commanding = || self.grammar.lexing.commands.iter().map(|&(token, _)| token);
        let mut pending = VecDeque::from([(modes.to_vec(), Vec::new())]);
        let mut seen = BTreeSet::new();
        while let Some((modes, way)) = pending.pop_front().filter(|_| seen.len() < MAX_DETOURS) {
            let speller = &self.modes[modes.last()?.index()];
            for step in [token].into_iter().chain(commanding()) {
                let (mut modes, way) = (modes.clone(), [&way[..], &[step]].concat());
                match self.obey(step, &mut modes) {
                    _ if !speller.shortest.contains_key(&step) => {}
                    Some(made) if made == token => return Some(way),
                    Some(made) if made < self.grammar.first_trivia() => {}
                    _ if seen.insert(modes.clone()) => pending.push_back((modes, way)),
                    _ => {}
                }
            }
        }
        None
    }

    /// Carries out the commands of `token`. Returns what it becomes, unless it asks for more.
    fn obey(&self, token: TokenId, modes: &mut Vec<ModeId>) -> Option<TokenId> {
        let mut made = Some(token);
        for command in self.grammar.lexing.commands_of(token) {
            let last = modes.len() - 1;
            match command {
                Command::Push(mode) => modes.push(mode),
                Command::Pop if last == 0 => modes[0] = ModeId::DEFAULT,
                Command::Pop => modes.truncate(last),
                Command::Enter(mode) => modes[last] = mode,
                Command::As(other) => made = Some(other),
                Command::More => made = None,
            }
        }
        made
    }

    /// Puts between the pieces what keeps them apart: a blank where the grammar skips one, and
    /// other trivia where that is needed.
    pub(super) fn assemble(&self, pieces: Vec<Piece>) -> Sentence {
        // Where a token ends depends only on what follows it, so this works from the back.
        let (mut reversed, mut separators) = (Vec::<char>::new(), Vec::new());
        let mut next: Option<&Piece> = None;
        for piece in pieces.iter().rev() {
            let separator = match next.filter(|next| !next.touches && !piece.text.is_empty()) {
                Some(next) => self.separator(piece, next.mode, &reversed),
                None => "",
            };
            reversed.extend(piece.text.chars().chain(separator.chars()).rev());
            separators.push(separator);
            next = Some(piece).filter(|piece| !piece.text.is_empty() || piece.touches).or(next);
        }
        let mut sentence = Sentence { text: String::new(), spans: Vec::new() };
        for (piece, separator) in pieces.iter().zip(separators.into_iter().rev()) {
            let start = sentence.text.len();
            sentence.spans.extend(piece.is_word.then_some(start..start + piece.text.len()));
            sentence.text.extend([&piece.text, separator]);
        }
        sentence
    }

    /// What to put after `piece`, where the lexer is in `mode` and `reversed` follows.
    fn separator(&self, piece: &Piece, mode: ModeId, reversed: &[char]) -> &str {
        let (own, then) = (&self.modes[piece.mode.index()], &self.modes[mode.index()]);
        let fits = |separator: &&String| {
            let after = || reversed.iter().rev().copied();
            then.stays_whole(separator, after())
                && own.stays_whole(&piece.text, separator.chars().chain(after()))
        };
        // Under `%contextual` most of the tokens that could go on are not considered.
        let fitting =
            then.separators.iter().find(fits).filter(|_| !self.grammar.lexing.is_contextual);
        fitting.unwrap_or(&then.separators[0])
    }
}
