//! All that a grammar says about its tokens.

use crate::lex::conditional::{self, Find};
use crate::lex::context::Contextual;
use crate::lex::layout::Layout;
use crate::lex::lexicon::Lexicon;
use crate::lex::look_around::LookAround;
use crate::lex::scan::ShortCut;
use crate::lex::tokens::Tokens;

/// The tokens that are looked for while a lexer is in one mode.
#[derive(Clone, Copy, Debug)]
pub struct Mode<'a> {
    pub(crate) lexicon: &'a Lexicon<'a>,
    pub(crate) short_cut: Option<ShortCut>,
    pub(crate) empty: Option<u16>,
    /// If it has tokens with conditions: its starts, and the code that only such a mode links.
    pub(crate) conditional: Option<(&'a [u16], Find)>,
}

impl<'a> Mode<'a> {
    pub const fn new(lexicon: &'a Lexicon<'a>) -> Mode<'a> {
        Mode { lexicon, short_cut: None, empty: None, conditional: None }
    }

    pub const fn with_short_cut(self, short_cut: ShortCut) -> Mode<'a> {
        Mode { short_cut: Some(short_cut), ..self }
    }

    /// For a mode that has tokens with conditions, the states that [`LookAround`] chooses among.
    pub const fn with_starts(self, starts: &'a [u16]) -> Mode<'a> {
        Mode { conditional: Some((starts, conditional::find)), ..self }
    }

    /// Where nothing else matches, a token of this kind matches the empty text.
    pub const fn or_empty(self, kind: u16) -> Mode<'a> {
        Mode { empty: Some(kind), ..self }
    }
}

/// What the lexer does when it has matched a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Enters this mode, and remembers the present one.
    Push(u16),
    /// Goes back to the mode that was remembered last.
    Pop,
    /// Enters this mode in place of the present one.
    Enter(u16),
    /// Gives the token this kind.
    As(u16),
    /// Makes the text the beginning of the next token.
    More,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexer<'a> {
    pub(crate) modes: &'a [Mode<'a>],
    commands: &'a [(u16, Command)],
    pub(crate) layout: Option<Layout<'a>>,
    pub(crate) contextual: Option<Contextual<'a>>,
    pub(crate) look_around: Option<&'a LookAround<'a>>,
}

impl<'a> Lexer<'a> {
    /// It begins in the first of `modes`.
    pub const fn new(modes: &'a [Mode<'a>]) -> Lexer<'a> {
        assert!(!modes.is_empty());
        Lexer { modes, commands: &[], layout: None, contextual: None, look_around: None }
    }

    /// Each with the kind of token that it is for, and sorted by that.
    pub const fn with_commands(self, commands: &'a [(u16, Command)]) -> Lexer<'a> {
        Lexer { commands, ..self }
    }

    pub const fn with_layout(self, layout: Layout<'a>) -> Lexer<'a> {
        Lexer { layout: Some(layout), ..self }
    }

    /// Gives the conditions of its tokens.
    pub const fn with_look_around(self, look_around: &'a LookAround<'a>) -> Lexer<'a> {
        Lexer { look_around: Some(look_around), ..self }
    }

    /// Considers only the tokens that can come next. There must be one mode, with all prospects.
    pub const fn in_context(self, contextual: Contextual<'a>) -> Lexer<'a> {
        Lexer { contextual: Some(contextual), ..self }
    }

    /// Whether the token at an offset depends on what stands before it.
    pub fn has_state(&self) -> bool {
        !self.commands.is_empty()
            || self.layout.is_some()
            || self.contextual.is_some()
            || self.look_around.is_some()
    }

    /// Adds the tokens of `source[from..]` to `out`, as those of the first mode and by its tables.
    pub fn interpret(&self, source: &str, from: usize, out: &mut Tokens) {
        self.modes[0].lexicon.interpret(source, from, out);
    }

    pub(crate) fn all_commands(&self) -> &'a [(u16, Command)] {
        self.commands
    }

    pub(crate) fn commands(&self, kind: u16) -> impl Iterator<Item = Command> + use<'a> {
        let later = &self.commands[self.commands.partition_point(|entry| entry.0 < kind)..];
        later.iter().take_while(move |entry| entry.0 == kind).map(|entry| entry.1)
    }
}
