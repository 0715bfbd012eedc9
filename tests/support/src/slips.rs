//! Seeded slips of the kinds that people commit, in their shares.
//!
//! Unlike a mutant, a slip leaves the layout as a person would: no blank marks its place.

use std::ops::Range;

use ll1gen_runtime::{Dynamic, Parser, Recovery};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    LostComma,
    ExtraComma,
    StrayText,
    Quote,
    LostCloser,
    ExtraCloser,
    /// The word or symbol that ends a heading, such as `then`.
    LostHeadEnd,
    Equals,
    DanglingOperator,
    Several,
    /// A key that is missed, hit by accident or taken for another, or a habit of another language.
    Other,
}

/// What the slips of one language are made of.
pub struct Dialect {
    /// In percent.
    pub shares: &'static [(Slip, usize)],
    pub closers: &'static [&'static str],
    pub head_ends: &'static [&'static str],
    pub operators: &'static [&'static str],
    /// What begins and ends a comment elsewhere.
    pub foreign_comments: &'static [(&'static str, &'static str)],
    /// A token, and what people write in its place.
    pub confusions: &'static [(&'static str, &'static str)],
}

pub const DATA: Dialect = Dialect {
    shares: &[
        (Slip::LostComma, 35),
        (Slip::ExtraComma, 29),
        (Slip::StrayText, 8),
        (Slip::Quote, 4),
        (Slip::LostCloser, 3),
        (Slip::Several, 7),
        (Slip::Other, 14),
    ],
    closers: &["}", "]"],
    head_ends: &[],
    operators: &[],
    foreign_comments: &[("//", ""), ("//", ""), ("#", ""), ("/*", " */")],
    confusions: &[
        (",", "."),
        (",", ";"),
        (",", "，"),
        (":", "="),
        (":", ";"),
        (":", ","),
        ("]", "}"),
        ("}", "]"),
        ("[", "{"),
        ("true", "True"),
        ("false", "False"),
        ("null", "None"),
    ],
};

pub const LUA: Dialect = Dialect {
    shares: &[
        (Slip::LostComma, 19),
        (Slip::ExtraComma, 7),
        (Slip::StrayText, 8),
        (Slip::Quote, 7),
        (Slip::LostCloser, 10),
        (Slip::ExtraCloser, 6),
        (Slip::LostHeadEnd, 4),
        (Slip::Equals, 5),
        (Slip::DanglingOperator, 4),
        (Slip::Several, 6),
        (Slip::Other, 24),
    ],
    closers: &["end", "end", ")", "}", "]"],
    head_ends: &["then"],
    operators: &["..", "and", "or", "+"],
    foreign_comments: &[("//", ""), ("//", ""), ("#", ""), ("-", ""), ("/*", " */")],
    confusions: &[
        ("~=", "!="),
        ("elseif", "else if"),
        ("elseif", "elif"),
        ("then", "do"),
        ("do", "then"),
        ("and", "&&"),
        ("or", "||"),
        ("not", "!"),
        ("end", "}"),
        (",", "."),
        ("=", ":"),
        (")", "}"),
        ("}", ")"),
        ("..", "."),
    ],
};

pub const GO: Dialect = Dialect {
    closers: &["}", "}", ")", "]"],
    head_ends: &["{"],
    operators: &["&&", "||", "+"],
    foreign_comments: &[("#", ""), ("--", ""), ("/", "")],
    confusions: &[("&&", "and"), ("||", "or"), ("func", "function"), (",", "."), (")", "}")],
    ..LUA
};

pub const PYTHON: Dialect = Dialect {
    closers: &[")", "]", "}"],
    head_ends: &[":"],
    operators: &["and", "or", "+"],
    foreign_comments: &[("//", ""), ("/*", " */")],
    confusions: &[("elif", "else if"), ("and", "&&"), ("or", "||"), (":", ";"), (")", "]")],
    ..LUA
};

const REMARKS: [&str; 8] = [
    "TODO",
    "not used",
    "check this later",
    "it's needed for the old version, don't remove",
    "see https://example.org/issues/12",
    "default: 10 (in seconds)",
    "Add more entries here.",
    "FIXME: breaks if the list is empty",
];

/// A valid text, with the tokens that can be seen.
pub struct Original {
    pub text: String,
    tokens: Vec<Range<usize>>,
}

impl Original {
    pub fn new(parser: &Parser<Dynamic>, text: String) -> Option<Original> {
        let parse = parser.clone().recovery(Recovery::None).parse(&text);
        let seen = parse.root().tokens().filter(|t| !t.is_trivia() && !t.text().trim().is_empty());
        let tokens = Vec::from_iter(seen.map(|token| token.span()));
        parse.errors().is_empty().then_some(())?;
        Some(Original { text, tokens })
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(|span| &self.text[span.clone()])
    }

    fn word(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |span| &self.text[span.clone()])
    }

    /// Without its line break.
    fn line(&self, index: usize) -> Range<usize> {
        let at = self.tokens[index].start;
        let end = self.text[at..].find(['\r', '\n']).map_or(self.text.len(), |end| at + end);
        self.text[..at].rfind('\n').map_or(0, |start| start + 1)..end
    }

    fn starts_line(&self, index: usize) -> bool {
        index < self.tokens.len() && self.before(index).trim().is_empty()
    }

    fn before(&self, index: usize) -> &str {
        &self.text[self.line(index).start..self.tokens[index].start]
    }

    /// A token that has a line to itself takes the line with it, and a word takes a blank.
    fn without(&self, index: usize) -> Change {
        let (line, span) = (self.line(index), self.tokens[index].clone());
        if self.text[line.clone()].trim() == self.word(index) {
            return (line.start.saturating_sub(1)..line.end, String::new());
        }
        let has_blank = !self.starts_line(index) && self.before(index).ends_with(' ');
        (span.start - usize::from(has_blank)..span.end, String::new())
    }
}

/// Some bytes, and what takes their place.
type Change = (Range<usize>, String);

pub struct Slipped<'a> {
    pub slip: Slip,
    pub original: &'a Original,
    pub text: String,
    /// For each slip, the first and last line that its fix touches.
    pub lines: Vec<(usize, usize)>,
}

impl Slipped<'_> {
    /// Whether there is one error for each slip, within a line of its fix, and whether the repairs
    /// give back the original's tokens.
    pub fn judge(&self, parser: &Parser<Dynamic>) -> (bool, bool) {
        let errors = parser.clone().validate(&self.text);
        let is_located = errors.len() == self.lines.len()
            && errors.iter().zip(&self.lines).all(|(error, (first, last))| {
                (first - 1..=last + 1).contains(&error.position().line)
            });
        let mut repaired = self.text.clone();
        for edit in errors.iter().rev().filter_map(|error| error.repair()) {
            repaired.replace_range(edit.span.clone(), &edit.text);
        }
        let repaired = Original::new(parser, repaired);
        (is_located, repaired.is_some_and(|repaired| repaired.words().eq(self.original.words())))
    }
}

pub struct Typist<'a> {
    parser: &'a Parser<'a, Dynamic>,
    dialect: &'a Dialect,
    state: u64,
}

impl<'a> Typist<'a> {
    pub fn new(parser: &'a Parser<'a, Dynamic>, dialect: &'a Dialect, seed: u64) -> Self {
        Typist { parser, dialect, state: seed }
    }

    /// Every file is equally likely to be hit, and each slip alone makes it invalid.
    pub fn slips<'o>(&mut self, originals: &'o [Original], count: usize) -> Vec<Slipped<'o>> {
        let shares = self.dialect.shares.iter();
        let slips = Vec::from_iter(shares.flat_map(|&(slip, share)| vec![slip; share]));
        let slipped = |index| loop {
            let original = self.pick(originals);
            if let Some(slipped) = self.slip(original, slips[index * slips.len() / count]) {
                break slipped;
            }
        };
        (0..count).map(slipped).collect()
    }

    fn slip<'o>(&mut self, original: &'o Original, slip: Slip) -> Option<Slipped<'o>> {
        let everywhere = 0..original.tokens.len();
        let mut changes = Vec::new();
        if slip == Slip::Several {
            let kinds = [Slip::LostComma, Slip::LostComma, Slip::ExtraComma, Slip::Other];
            let (first, second) = (*self.pick(&kinds), *self.pick(&kinds));
            changes.push(self.harmful(original, first, everywhere.clone())?);
            let next = original.tokens.partition_point(|token| token.start <= changes[0].0.end) + 1;
            changes.push(self.harmful(original, second, next..everywhere.end.min(next + 12))?);
            (changes[0].0.end < changes[1].0.start).then_some(())?;
        } else {
            changes.push(self.harmful(original, slip, everywhere)?);
        }
        let (mut text, mut lines, mut done) = (String::new(), Vec::new(), 0);
        let line = |text: &str| text.matches('\n').count() + 1;
        for (span, new) in changes {
            text += &original.text[done..span.start];
            // A line that is put back comes after the one where the text now breaks off.
            let first = line(&text) + usize::from(original.text[span.clone()].starts_with('\n'));
            text += &new;
            lines.push((first, first.max(line(&text))));
            done = span.end;
        }
        Some(Slipped { slip, original, text: text + &original.text[done..], lines })
    }

    fn harmful(&mut self, original: &Original, slip: Slip, among: Range<usize>) -> Option<Change> {
        let (span, new) = self.change(original, slip, among)?;
        let text = [&original.text[..span.start], &new, &original.text[span.end..]].concat();
        let errors = self.parser.clone().recovery(Recovery::None).validate(&text);
        (!errors.is_empty()).then_some((span, new))
    }

    fn change(&mut self, file: &Original, slip: Slip, among: Range<usize>) -> Option<Change> {
        let (dialect, roll) = (self.dialect, self.below(100));
        let closer = *self.pick(dialect.closers);
        let (meant, written) = *self.pick(dialect.confusions);
        let is_target = |&at: &usize| {
            let (word, next) = (file.word(at), file.word(at + 1));
            match slip {
                // Most are lost where a line was added to a list.
                Slip::LostComma => word == "," && (roll < 20 || file.starts_line(at + 1)),
                Slip::ExtraComma if roll < 80 => word != "," && dialect.closers.contains(&next),
                Slip::ExtraComma if roll < 88 => word == ",",
                Slip::ExtraComma => word != "," && (next.is_empty() || file.starts_line(at + 1)),
                Slip::StrayText => file.starts_line(at),
                Slip::Quote => word.len() > 2 && word.starts_with(['"', '\'']),
                Slip::LostCloser | Slip::ExtraCloser => word == closer,
                Slip::LostHeadEnd => dialect.head_ends.contains(&word),
                Slip::Equals => word == if roll < 75 { "==" } else { "=" },
                Slip::DanglingOperator => {
                    ["", ")", ",", "then", "{", ":"].contains(&next) || file.starts_line(at + 1)
                }
                Slip::Other | Slip::Several => roll >= 40 || word == meant,
            }
        };
        let targets = Vec::from_iter(among.filter(is_target));
        let at = *targets.get(self.below(targets.len().max(1)))?;
        let (span, word) = (file.tokens[at].clone(), file.word(at));
        let after = |text: String| (span.end..span.end, text);
        Some(match slip {
            Slip::LostComma | Slip::LostCloser | Slip::LostHeadEnd => file.without(at),
            Slip::ExtraComma => after(",".into()),
            Slip::StrayText => self.stray_text(file, at),
            Slip::Quote => (span, self.misquoted(word)),
            Slip::ExtraCloser if file.starts_line(at) && roll < 70 => {
                let (line, blanks) = (file.line(at), file.before(at));
                let blanks = if roll < 35 { blanks } else { &blanks[..blanks.len() / 2] };
                (line.end..line.end, format!("\n{blanks}{word}"))
            }
            Slip::ExtraCloser if word.len() > 1 => {
                let line = file.line(at.saturating_sub(1 + self.below(20)));
                (line.end..line.end, format!(" {word}"))
            }
            Slip::ExtraCloser => after(word.into()),
            Slip::Equals => (span, if word == "=" { "==" } else { "=" }.into()),
            Slip::DanglingOperator => after(format!(" {}", self.pick(dialect.operators))),
            Slip::Other | Slip::Several if roll < 40 => (span, written.into()),
            Slip::Other | Slip::Several if roll < 60 => file.without(at),
            Slip::Other | Slip::Several => (span, self.mistyped(word)),
        })
    }

    /// At the line that the token `at` begins.
    fn stray_text(&mut self, file: &Original, at: usize) -> Change {
        let (line, blanks) = (file.line(at), file.before(at));
        let other = file.line(self.below(file.tokens.len()));
        let (own, other) = (&file.text[line.clone()], file.text[other].trim());
        let (open, close) = *self.pick(self.dialect.foreign_comments);
        let (remark, more) = (*self.pick(&REMARKS), *self.pick(&REMARKS));
        let above = |text: String| (line.start..line.start, format!("{blanks}{text}\n"));
        let conflict = |ours: &str, theirs: &str| {
            (line.clone(), format!("<<<<<<< HEAD\n{ours}\n=======\n{theirs}\n>>>>>>> 4f2a9c1"))
        };
        let edited = own.replacen(char::is_alphanumeric, "x", 1);
        match self.below(12) {
            0 | 1 => above(format!("{open} {remark}{close}")),
            2 => above(format!("{open}{other}{close}")),
            3 if close.is_empty() => above(format!("{open} {remark}\n{blanks}{open} {more}")),
            3 => above(format!("{open} {remark}\n{blanks}   {more}{close}")),
            4 | 5 => (line.end..line.end, format!(" {open} {remark}{close}")),
            6 => conflict(own, &edited),
            7 => conflict(&edited, own),
            8 => above((*self.pick(&["=======", ">>>>>>> main", "<<<<<<< HEAD"])).into()),
            9 => above(remark.into()),
            _ => above(other.into()),
        }
    }

    fn misquoted(&mut self, string: &str) -> String {
        let (quote, body) = (&string[..1], &string[1..string.len() - 1]);
        let other = if quote == "'" { '"' } else { '\'' };
        match self.below(12) {
            0..4 => format!("{quote}{body}"),
            4..7 => format!("{body}{quote}"),
            7 => format!("{string}{quote}"),
            8 => format!("{quote}{string}"),
            9 => format!("{quote}{body}{other}"),
            10 => format!("“{body}”"),
            _ => body.into(),
        }
    }

    fn mistyped(&mut self, word: &str) -> String {
        let mut letters = Vec::from_iter(word.chars());
        let (at, last) = (self.below(letters.len()), letters.len() - 1);
        let key = char::from(*self.pick(b"aswxi1.;:/\\`+-=[](){}"));
        match self.below(5) {
            0 => _ = letters.remove(at),
            1 => letters.swap(at, (at + 1).min(last)),
            2 => letters.insert(at, letters[at]),
            3 => letters.insert(at, key),
            _ => letters.push(key),
        }
        String::from_iter(letters)
    }

    fn pick<'i, T>(&mut self, items: &'i [T]) -> &'i T {
        &items[self.below(items.len())]
    }

    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }
}
