//! The brackets that are open, and the ones that seem by their indentation to be wrongly paired.
//!
//! A lost closer is noticed only at the end of the outermost bracket, and a lost opener at a
//! closer too many. Indentation tells where the loss really is.

use alloc::vec::Vec;

use super::input::{Input, Layout};
use super::site::Site;
use crate::lex::tokens::Lexeme;
use crate::tables::Tables;

#[derive(Clone, Copy)]
pub(super) struct Opener {
    pub token: Lexeme,
    /// The depth of the function that took it.
    depth: usize,
    /// An opener within it that took a closer which lines up with this one.
    pub robber: Option<Lexeme>,
}

#[derive(Default)]
pub(super) struct Brackets {
    open: Vec<Opener>,
    /// The first closer that is indented further than its opener, since brackets last lined up.
    pub early_closer: Option<Lexeme>,
}

impl Brackets {
    /// As they are before the site's token `at`. Only the innermost are copied.
    pub fn before(site: &Site, at: usize) -> Brackets {
        const SPARE: usize = 8;
        let Brackets { open, early_closer } = site.brackets;
        let open = open[open.len().saturating_sub(at + SPARE)..].to_vec();
        let mut brackets = Brackets { open, early_closer: *early_closer };
        let mut scout = site.scout;
        for (index, &token) in site.tokens[..at].iter().enumerate() {
            scout = site.read(scout, index).unwrap_or(scout);
            brackets.take(token, site.scouts.depth(scout), site.input, site.layout);
        }
        brackets
    }

    /// The opener that a token of this kind would close, if a function at `depth` took it.
    pub fn closed_by(&self, kind: u16, depth: usize, tables: &Tables) -> Option<Opener> {
        let opener = self.open.iter().rfind(|opener| opener.depth <= depth)?;
        tables.brackets.contains(&(opener.token.kind, kind)).then_some(*opener)
    }

    /// Whether a token of this kind is a closer, and has no opener among the innermost.
    pub fn is_unmatched(&self, kind: u16, tables: &Tables) -> bool {
        let closes = |opener: &Opener| tables.brackets.contains(&(opener.token.kind, kind));
        tables.is_closer(kind) && !self.open.iter().any(closes)
    }

    /// `depth` is that of the scout after the token.
    pub fn take(&mut self, token: Lexeme, depth: usize, input: Input, layout: &Layout) {
        let closes = |open: &Opener| input.tables.brackets.contains(&(open.token.kind, token.kind));
        while self.open.pop_if(|open| open.depth > depth && !closes(open)).is_some() {}
        if let Some(opener) = self.open.pop_if(|open| closes(open)) {
            if layout.starts_line(token.start) {
                self.compare_indentation(opener, token, layout);
            }
        } else if input.tables.is_opener(token.kind) {
            self.open.push(Opener { token, depth, robber: None });
        }
    }

    fn compare_indentation(&mut self, opener: Opener, closer: Lexeme, layout: &Layout) {
        let indentation = |token: Lexeme| layout.indentation(token.start);
        if indentation(closer) == indentation(opener.token) {
            self.early_closer = None;
        } else if indentation(closer) > indentation(opener.token) {
            self.early_closer.get_or_insert(closer);
        } else if let Some(outer) = self.open.last_mut()
            && indentation(closer) == indentation(outer.token)
        {
            outer.robber.get_or_insert(opener.robber.unwrap_or(opener.token));
        }
    }
}
