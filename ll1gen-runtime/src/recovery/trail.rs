//! The one reading that is pursued: its tokens so far, and the places that a repair may go back to.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::reader::{Reader, Reading, Step};
use super::repair::Repair;
use super::tuning::{LANDMARKS, MOST_SUSPECTS, RECENT_STEPS, SUSPECT_REACH};
use super::word::{Origin, Word};
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::tree::{Change, SKIPPED};

/// A token at which a bracket may have been lost or added, long before that is noticed.
#[derive(Clone, Copy)]
pub(super) struct Suspect {
    /// The reading a few tokens earlier.
    pub from: Reading,
    pub tokens_back: usize,
    start: usize,
}

pub(super) struct Trail<'a, 't> {
    pub reader: &'a Reader<'a, 't>,
    pub reading: Reading,
    /// The last steps, none of them before the last repair.
    pub recent: VecDeque<Step>,
    /// In order, and none before the last repair.
    pub suspects: Vec<Suspect>,
    /// The readings before the first lines that differ in what they allow.
    pub landmarks: Vec<Reading>,
    /// The first tokens of the lines that enclose this one by their indentation, outermost first.
    pub enclosing: Vec<Step>,
    pub tokens: Tokens,
    pub changes: Vec<Change>,
}

impl<'a, 't> Trail<'a, 't> {
    /// `first` are the tokens as first lexed, of which a byte-order mark is kept.
    pub fn new(reader: &'a Reader<'a, 't>, function: u16, first: &[Lexeme]) -> Self {
        let reading = reader.start(function, first);
        let mut tokens = Tokens { source_len: reader.source.len(), ..Tokens::default() };
        tokens.list.reserve_exact(first.len() + first.len() / 16);
        tokens.list.extend(&first[..reading.lexemes as usize]);
        let (recent, suspects, enclosing, changes) = Default::default();
        let landmarks = alloc::vec![reading];
        Trail { reader, reading, recent, suspects, landmarks, enclosing, tokens, changes }
    }

    /// Reads up to the next token that cannot be taken, and tells how many were and which that is.
    pub fn next_error(&mut self) -> Option<(usize, Word)> {
        for count in 0.. {
            let before = self.reading;
            let word =
                self.reader.lex_into(before.config, &mut self.reading.spot, &mut self.tokens);
            if !self.reader.take(&mut self.reading, word) {
                self.go_back(before);
                return Some((count, word));
            } else if word.kind == END {
                break;
            }
            self.note(Step { before, word });
        }
        None
    }

    fn note(&mut self, step: Step) {
        let Step { before, word } = &step;
        let depth = self.reading.bracket.depth;
        if depth < before.bracket.depth && word.margin == Some(before.bracket.anchor) {
            let opened = before.bracket.opener.start();
            while self.suspects.pop_if(|suspect| suspect.start > opened).is_some() {}
        }
        // As in `else if`, which may have been meant as one word and no new bracket.
        let follows_divider = || {
            self.recent.back().is_some_and(|last| {
                last.word.margin == Some(before.bracket.anchor)
                    && last.before.bracket.depth == before.bracket.depth
            })
        };
        if self.reading.misfits > before.misfits
            || depth > before.bracket.depth.max(1) && word.margin.is_none() && follows_divider()
        {
            self.suspect(&step);
        }
        if word.margin.is_some() {
            while self.enclosing.pop_if(|outer| outer.word.margin >= word.margin).is_some() {}
            self.enclosing.push(step);
            let is_new =
                |landmarks: &[Reading]| landmarks.iter().all(|it| it.config != before.config);
            if self.landmarks.len() < LANDMARKS && is_new(&self.landmarks) {
                self.landmarks.push(*before);
            }
        }
        if self.recent.len() == RECENT_STEPS {
            self.recent.pop_front();
        }
        self.recent.push_back(step);
    }

    /// The first and the last are kept: a lost closer shows first, and a surplus one last.
    fn suspect(&mut self, step: &Step) {
        if self.suspects.len() == MOST_SUSPECTS {
            self.suspects.remove(MOST_SUSPECTS / 3);
        }
        let tokens_back = self.recent.len().min(SUSPECT_REACH);
        let from = self.recent.get(self.recent.len() - tokens_back).unwrap_or(step).before;
        self.suspects.push(Suspect { from, tokens_back, start: step.word.start() });
    }

    fn go_back(&mut self, reading: Reading) {
        self.reading = reading;
        self.tokens.list.truncate(reading.lexemes as usize);
        self.tokens.broken.clear();
    }

    /// Goes on from a reading that does not follow from the tokens, which are kept as they are.
    pub fn jump(&mut self, reading: Reading) {
        self.cover(reading.spot.offset(), 0);
        self.settle(reading);
    }

    pub fn make(&mut self, repair: &Repair) {
        self.go_back(repair.from.before);
        let mut reading = self.reading;
        for &word in &repair.meant {
            self.reader.take(&mut reading, word);
            if word.origin == Origin::Inserted {
                self.put(word.kind, self.reading.spot.offset(), None);
                continue;
            }
            self.cover(word.start(), SKIPPED);
            match word.origin {
                Origin::InPlaceOf(kind) => self.put(word.kind, word.start(), Some(kind)),
                _ => self.tokens.push(word.kind, word.start()),
            }
            self.reading.spot = self.reader.lexing.moved(self.reading.spot, word.end());
        }
        self.cover(repair.resume.spot.offset(), SKIPPED);
        self.settle(Reading { spot: repair.resume.spot, ..reading });
    }

    fn put(&mut self, kind: u16, start: usize, replaced: Option<u16>) {
        self.changes.push(Change { index: self.tokens.list.len() as u32, replaced });
        self.tokens.push(kind, start);
    }

    /// Adds the tokens up to `offset`, with `flag` on those that are not trivia.
    fn cover(&mut self, offset: usize, flag: u16) {
        let (Reading { config, spot, .. }, list) = (&mut self.reading, self.tokens.list.len());
        while spot.offset() < offset {
            self.reader.lex_into(*config, spot, &mut self.tokens);
        }
        let is_cut = spot.offset() > offset;
        *spot = self.reader.lexing.moved(*spot, offset);
        let kept =
            self.tokens.list[list..].partition_point(|token| (token.start as usize) < offset);
        let is_trivia = |kind: u16| kind >= self.reader.tables.first_trivia;
        let is_cut = is_cut && list + kept == self.tokens.list.len();
        self.tokens.list.truncate(list + kept);
        if let Some(last) = self.tokens.list[list..].last_mut().filter(|_| is_cut) {
            last.kind = INVALID;
        }
        for token in self.tokens.list[list..].iter_mut().filter(|token| !is_trivia(token.kind)) {
            token.kind |= flag;
        }
    }

    fn settle(&mut self, reading: Reading) {
        self.reading = Reading { lexemes: self.tokens.list.len() as u32, ..reading };
        self.recent.clear();
        self.suspects.clear();
    }

    /// Adds the rest of the input, which is not checked.
    pub fn give_up(&mut self) {
        let Reading { config, spot, .. } = &mut self.reading;
        while self.reader.lex_into(*config, spot, &mut self.tokens).kind != END {}
    }
}
