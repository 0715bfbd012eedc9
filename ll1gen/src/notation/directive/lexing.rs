//! The directives that make tokens depend on their place.

use crate::notation::syntax::Word;

#[derive(Debug, Default)]
pub(in crate::notation) struct Lexing {
    /// The name of a `%contextual` that has no arguments.
    pub contextual: Option<Word>,
    pub reserved: Vec<Word>,
    pub is_lenient: bool,
    pub all_recursive: bool,
    pub recursive: Vec<Word>,
    /// The name of a mode, and some of its tokens.
    pub modes: Vec<(Word, Vec<Word>)>,
    pub commands: Vec<(Word, Command)>,
    /// There may be only one of each.
    pub newlines: Vec<Newline>,
    pub indents: Vec<[Word; 2]>,
}

#[derive(Debug)]
pub(in crate::notation) enum Command {
    Push(Word),
    Pop,
    Enter(Word),
    As(Word),
    More,
}

#[derive(Debug)]
pub(in crate::notation) struct Newline {
    pub token: Word,
    pub seen_as: Option<Word>,
    /// Here and in `inside`, each opener is followed by its closer.
    pub outside: Vec<Word>,
    pub inside: Vec<Word>,
    pub after: Vec<Word>,
    pub not_before: Vec<Word>,
    pub also: Vec<Word>,
}

fn keyword(word: &Word) -> Option<&str> {
    Some(word.text.as_str()).filter(|_| !word.quoted)
}

/// `None` here and below if the words are not what the directive takes.
pub(super) fn commands(mut words: &[Word]) -> Option<Vec<Command>> {
    let mut commands = Vec::new();
    while let [verb, rest @ ..] = words {
        let command;
        (command, words) = match (keyword(verb)?, rest) {
            ("pop", _) => (Command::Pop, rest),
            ("more", _) => (Command::More, rest),
            ("push", [mode, rest @ ..]) if !mode.quoted => (Command::Push(mode.clone()), rest),
            ("enter", [mode, rest @ ..]) if !mode.quoted => (Command::Enter(mode.clone()), rest),
            ("as", [token, rest @ ..]) => (Command::As(token.clone()), rest),
            _ => return None,
        };
        commands.push(command);
    }
    Some(commands)
}

/// The clauses of `%newline`, each with what it does.
pub(crate) const NEWLINE_CLAUSES: [(&str, &str); 6] = [
    ("after", "a line ends only after these tokens"),
    ("also", "this trivia ends the line too, if it holds a line break"),
    ("as", "rules see a line end as this token"),
    ("inside", "lines end again in these pairs"),
    ("not before", "no line ends before these tokens"),
    ("outside", "no line ends in these pairs"),
];

/// The name of the clause that `words` begin with, and the words after that name.
fn clause(words: &[Word]) -> Option<(&'static str, &[Word])> {
    NEWLINE_CLAUSES.iter().find_map(|&(name, _)| {
        let (head, rest) = words.split_at_checked(name.split(' ').count())?;
        head.iter().map(keyword).eq(name.split(' ').map(Some)).then_some((name, rest))
    })
}

/// Whether the argument of `%newline` with this index is part of the name of a clause.
pub(super) fn names_clause(words: &[Word], index: usize) -> bool {
    (1..=index).any(|at| clause(&words[at..]).is_some_and(|it| index < words.len() - it.1.len()))
}

pub(super) fn newline(token: &Word, mut words: &[Word]) -> Option<Newline> {
    let [mut seen_as, mut outside, mut inside, mut after, mut not_before, mut also] =
        [const { Vec::new() }; 6];
    while !words.is_empty() {
        let (name, rest) = clause(words)?;
        let end = (0..rest.len()).find(|&at| clause(&rest[at..]).is_some());
        let arguments;
        (arguments, words) = rest.split_at(end.unwrap_or(rest.len()));
        let list = match (name, arguments.len()) {
            ("as", 1) if seen_as.is_empty() => &mut seen_as,
            ("outside", count @ 2..) if count % 2 == 0 => &mut outside,
            ("inside", count @ 2..) if count % 2 == 0 => &mut inside,
            ("after", 1..) => &mut after,
            ("not before", 1..) => &mut not_before,
            ("also", 1..) => &mut also,
            _ => return None,
        };
        list.extend_from_slice(arguments);
    }
    let (token, seen_as) = (token.clone(), seen_as.pop());
    Some(Newline { token, seen_as, outside, inside, after, not_before, also })
}
