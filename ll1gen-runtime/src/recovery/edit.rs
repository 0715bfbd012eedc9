//! Making the tokens that the second pass parses.

use alloc::vec::Vec;

use crate::lex::tokens::Lexeme;
use crate::tables::Tables;
use crate::tree::{Change, SKIPPED};

/// From the token `index` on, `removed` tokens that are not trivia give way to others.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub index: u32,
    pub removed: usize,
    pub inserted: Vec<u16>,
}

/// A new token takes the place of a removed one while there are any, so that both end up in the same
/// node. The others are empty, and stand right after the token before them.
pub(crate) fn apply(
    edits: &[Edit],
    tokens: Vec<Lexeme>,
    tables: &Tables,
) -> (Vec<Lexeme>, Vec<Change>) {
    if edits.is_empty() {
        return (tokens, Vec::new());
    }
    let is_trivia = |token: &Lexeme| (tables.first_trivia..SKIPPED).contains(&{ token.kind });
    let added: usize = edits.iter().map(|edit| edit.inserted.len()).sum();
    let (mut out, mut changes) = (Vec::with_capacity(tokens.len() + added), Vec::new());
    let mut done = 0;
    for edit in edits {
        let between = &tokens[done..(edit.index as usize).max(done)];
        let kept = between.iter().rposition(|token| !is_trivia(token)).map_or(0, |last| last + 1);
        out.extend_from_slice(&between[..kept]);
        done += kept;
        let mut inserted = edit.inserted.iter().copied();
        for _ in 0..edit.removed {
            let trivia = tokens[done..].iter().take_while(|token| is_trivia(token)).count();
            out.extend_from_slice(&tokens[done..done + trivia]);
            let old = tokens[done + trivia];
            done += trivia + 1;
            let new = inserted.next();
            changes
                .extend(new.map(|_| Change { index: out.len() as u32, replaced: Some(old.kind) }));
            out.push(Lexeme { kind: new.unwrap_or(old.kind | SKIPPED), ..old });
        }
        for kind in inserted {
            changes.push(Change { index: out.len() as u32, replaced: None });
            out.push(Lexeme { start: tokens[done].start, kind });
        }
    }
    out.extend_from_slice(&tokens[done..]);
    (out, changes)
}
