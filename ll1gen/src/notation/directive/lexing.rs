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
    /// Each opener is followed by its closer.
    pub outside: Vec<Word>,
    pub after: Vec<Word>,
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

pub(super) fn newline(token: &Word, clauses: &[Word]) -> Option<Newline> {
    let begins_clause = |word: &Word| matches!(keyword(word), Some("as" | "outside" | "after"));
    let mut newline =
        Newline { token: token.clone(), seen_as: None, outside: Vec::new(), after: Vec::new() };
    for clause in clauses.chunk_by(|_, next| !begins_clause(next)) {
        match (keyword(&clause[0])?, &clause[1..]) {
            ("as", [token]) if newline.seen_as.is_none() => newline.seen_as = Some(token.clone()),
            ("outside", pairs @ [_, ..]) if pairs.len() % 2 == 0 => {
                newline.outside.extend_from_slice(pairs);
            }
            ("after", tokens @ [_, ..]) => newline.after.extend_from_slice(tokens),
            _ => return None,
        }
    }
    Some(newline)
}
