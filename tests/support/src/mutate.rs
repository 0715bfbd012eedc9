//! Seeded mistakes in valid programs.

use std::ops::Range;

use ll1gen_runtime::{Language, Parse};

/// Tokens, at least, from where one mistake is noticed to the next mistake.
const GAP: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Delete,
    Insert,
    Replace,
    Swap,
    Misspell,
    LoseLine,
    DoubleLine,
}

impl Kind {
    /// The mistakes of a single token.
    pub const SMALL: [Kind; 5] =
        [Kind::Delete, Kind::Insert, Kind::Replace, Kind::Swap, Kind::Misspell];
}

/// A valid program, with the tokens that are not trivia.
pub struct Program {
    pub text: String,
    tokens: Vec<Range<usize>>,
    keywords: Vec<Range<usize>>,
}

impl Program {
    pub fn new<L: Language>(parse: &Parse<L>) -> Program {
        assert!(parse.errors().is_empty(), "{}", parse.errors()[0]);
        let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
        let keywords = tokens.clone().filter(|token| {
            token.name().starts_with(char::is_alphabetic)
                && token.name() == token.text().to_lowercase()
        });
        Program {
            text: parse.source().to_owned(),
            tokens: tokens.map(|token| token.span()).collect(),
            keywords: keywords.map(|token| token.span()).collect(),
        }
    }

    /// How many tokens start before `offset`.
    fn index_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.start < offset)
    }

    fn line_around(&self, offset: usize) -> Range<usize> {
        let start = self.text[..offset].rfind('\n').map_or(0, |at| at + 1);
        start..self.text[offset..].find('\n').map_or(self.text.len(), |at| offset + at + 1)
    }
}

pub struct Mutant {
    pub text: String,
    pub mistakes: Vec<Mistake>,
}

pub struct Mistake {
    pub kind: Kind,
    /// From the start of the token before the edit to that of the token at which the oracle stops.
    pub place: Range<usize>,
}

impl Mutant {
    /// Whether errors at these offsets are one for each mistake, each in its place.
    pub fn is_located_by(&self, offsets: &[usize]) -> bool {
        let is_within = |(mistake, offset): (&Mistake, &usize)| {
            (mistake.place.start..=mistake.place.end).contains(offset)
        };
        offsets.len() == self.mistakes.len() && self.mistakes.iter().zip(offsets).all(is_within)
    }
}

struct Edit {
    kind: Kind,
    span: Range<usize>,
    text: String,
    /// How many bytes after the start of the edit the oracle stops.
    noticed: usize,
}

pub struct Mutator<'a> {
    programs: &'a [Program],
    /// The offset of the first token that no valid program could have, if there is one.
    oracle: &'a dyn Fn(&str) -> Option<usize>,
    keywords: Vec<String>,
    state: u64,
}

impl<'a> Mutator<'a> {
    pub fn new(programs: &'a [Program], oracle: &'a dyn Fn(&str) -> Option<usize>) -> Self {
        let words = |program: &'a Program| {
            program.keywords.iter().map(|span| program.text[span.clone()].to_lowercase())
        };
        Mutator { programs, oracle, keywords: programs.iter().flat_map(words).collect(), state: 1 }
    }

    /// Mutants with `mistakes` mistakes each, whose kinds are taken from `kinds` in turn.
    /// Every token is equally likely to be hit, and each mistake alone makes its program invalid.
    pub fn mutants(&mut self, count: usize, mistakes: usize, kinds: &[Kind]) -> Vec<Mutant> {
        let roomy = |program: &&Program| program.tokens.len() > 4 * GAP * (mistakes - 1);
        let programs = self.programs.iter().filter(roomy);
        let by_token: Vec<_> = programs.flat_map(|p| p.tokens.iter().map(move |_| p)).collect();
        let mut kinds = kinds.iter().copied().cycle();
        let mutant = |_| {
            let program = *self.pick(&by_token);
            self.mutant(program, &kinds.by_ref().take(mistakes).collect::<Vec<_>>())
        };
        (0..count).map(mutant).collect()
    }

    fn mutant(&mut self, program: &Program, kinds: &[Kind]) -> Mutant {
        let edits = loop {
            let mut edits: Vec<_> = kinds.iter().map(|&kind| self.mistake(program, kind)).collect();
            edits.sort_by_key(|edit| edit.span.start);
            let are_apart = |pair: &[Edit]| {
                let noticed = pair[0].span.end + pair[0].noticed.saturating_sub(pair[0].text.len());
                program.index_at(pair[1].span.start) >= program.index_at(noticed) + GAP
            };
            if edits.windows(2).all(are_apart) {
                break edits;
            }
        };
        let (mut text, mut mistakes, mut done) = (String::new(), Vec::new(), 0);
        for Edit { kind, span, text: new, noticed } in edits {
            text += &program.text[done..span.start];
            let previous = program.index_at(span.start).checked_sub(1);
            let back = span.start - previous.map_or(0, |index| program.tokens[index].start);
            mistakes.push(Mistake { kind, place: text.len() - back..text.len() + noticed });
            text += &new;
            done = span.end;
        }
        Mutant { text: text + &program.text[done..], mistakes }
    }

    fn mistake(&mut self, program: &Program, kind: Kind) -> Edit {
        loop {
            let (span, text) = self.draw(program, kind);
            let mutant = [&program.text[..span.start], &text, &program.text[span.end..]].concat();
            if let Some(offset) = (self.oracle)(&mutant) {
                return Edit { kind, noticed: offset.saturating_sub(span.start), span, text };
            }
        }
    }

    /// Blanks keep neighbouring tokens from joining.
    fn draw(&mut self, program: &Program, kind: Kind) -> (Range<usize>, String) {
        let text = |span: &Range<usize>| &program.text[span.clone()];
        let (token, other) = (self.pick(&program.tokens).clone(), self.pick(&program.tokens));
        match kind {
            Kind::Delete => (token, " ".to_owned()),
            Kind::Insert => (token.start..token.start, format!(" {} ", text(other))),
            Kind::Replace => (token, format!(" {} ", text(other))),
            Kind::Swap => {
                let pair = &program.tokens[self.below(program.tokens.len() - 1)..];
                let between = text(&(pair[0].end..pair[1].start));
                let swapped = format!(" {} {between} {} ", text(&pair[1]), text(&pair[0]));
                (pair[0].start..pair[1].end, swapped)
            }
            Kind::Misspell if program.keywords.is_empty() => self.draw(program, Kind::Replace),
            Kind::Misspell => {
                let keyword = self.pick(&program.keywords);
                (keyword.clone(), format!(" {} ", self.misspell(text(keyword))))
            }
            Kind::LoseLine => (program.line_around(token.start), String::new()),
            Kind::DoubleLine => {
                let line = program.line_around(token.start);
                (line.start..line.start, text(&line).to_owned())
            }
        }
    }

    /// Drops, doubles, changes or transposes a letter. The result is not a keyword.
    fn misspell(&mut self, word: &str) -> String {
        loop {
            let (mut letters, at) = (Vec::from_iter(word.chars()), self.below(word.len()));
            match self.below(4) {
                0 => _ = letters.remove(at),
                1 => letters.insert(at, letters[at]),
                2 => letters[at] = char::from(b'a' + self.below(26) as u8),
                _ => letters.swap(at, (at + 1).min(word.len() - 1)),
            }
            let misspelt = String::from_iter(letters);
            if !self.keywords.contains(&misspelt.to_lowercase()) {
                return misspelt;
            }
        }
    }

    fn pick<'i, T>(&mut self, items: &'i [T]) -> &'i T {
        &items[self.below(items.len())]
    }

    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }
}
