//! What a pass leaves: the tree, and the errors that need no recovery to be found.

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

use super::{Engine, Mark, Session, Setup};
use crate::collections::sort_by_key;
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::{END, Lexeme};
use crate::recogniser::Limit;
use crate::tables::Tables;
use crate::tree::{RawNode, Tree};

/// The error productions that a pass has taken.
#[derive(Debug)]
pub(super) struct Mistakes {
    /// The message of each, its first token, and the token after its last.
    list: Vec<(u16, u32, u32)>,
    /// A pointer, so that only a parser with error productions links this function and its sort.
    report: fn(&Pass, &Tables, &mut Vec<Report>),
}

/// The fields are those of the [`Engine`].
pub(crate) struct Pass {
    pub tokens: Vec<Lexeme>,
    pub nodes: Vec<RawNode>,
    pub has_error: bool,
    pub needs_walker: bool,
    exceeded: Option<(Limit, usize)>,
    renamed: Vec<(u32, u16)>,
    mistakes: Option<Mistakes>,
}

impl<'t> Engine<'t> {
    /// Notes that the tokens since `mark` are an error production.
    pub(super) fn mistake(&mut self, mark: Mark, message: u16) {
        let none = || Mistakes { list: Vec::new(), report: Pass::report_mistakes };
        self.mistakes.get_or_insert_with(none).list.push((message, mark.token, self.end as u32));
    }

    /// Skips what the start rule has left, makes a node of that rule the root, and hands the
    /// session back.
    pub(crate) fn finish(mut self, session: &mut Session<'t>) -> Pass {
        if self.kind() != END {
            self.stop();
        }
        self.check_edge_of_root();
        self.close_root(self.start_rule());
        core::mem::swap(session, &mut self.session);
        let Engine { tokens, nodes, has_error, needs_walker, exceeded, renamed, mistakes, .. } =
            self;
        Pass { tokens, nodes, has_error, needs_walker, exceeded, renamed, mistakes }
    }
}

impl Pass {
    pub fn is_too_costly(&self) -> bool {
        matches!(self.exceeded, Some((Limit::TooCostly, _)))
    }

    /// The offset at which it exceeded a limit.
    pub fn limit_offset(&self) -> Option<usize> {
        self.exceeded.map(|(_, at)| self.offset(at))
    }

    /// Adds its error productions and its exceeded limit to `reports`, keeping those in order.
    #[inline]
    pub fn add_reports(&self, setup: Setup<'_>, reports: &mut Vec<Report>) {
        if let Some(mistakes) = &self.mistakes {
            (mistakes.report)(self, setup.tables, reports);
        }
        if let Some((limit, at)) = self.exceeded {
            let span = self.offset(at)..self.offset((at + 1).min(self.tokens.len() - 1));
            let index = reports.partition_point(|report| report.span.start <= span.start);
            let report = match limit {
                Limit::TooDeep => {
                    let message =
                        format!("this is nested more than {} levels deep", setup.nesting_limit);
                    Report::new(ErrorKind::TooDeep, span, message)
                }
                Limit::TooCostly => Report::too_costly(span),
            };
            reports.insert(index, report);
        }
    }

    pub fn into_tree<'a>(mut self, source: &'a str, tables: &'a Tables) -> Tree<'a> {
        for &(index, kind) in &self.renamed {
            let token = &mut self.tokens[index as usize];
            if token.kind < tables.first_trivia && token.kind != END {
                token.kind = kind;
            }
        }
        Tree::new(source, tables, self.tokens, self.nodes)
    }

    fn report_mistakes(&self, tables: &Tables, reports: &mut Vec<Report>) {
        for &(message, first, end) in self.mistakes.iter().flat_map(|mistakes| &mistakes.list) {
            let span = self.offset(first as usize)..self.offset(end.max(first) as usize);
            let message = tables.mistakes[usize::from(message)].to_string();
            reports.push(Report::new(ErrorKind::Mistake, span, message));
        }
        sort_by_key(reports, |report| report.span.start as u64);
    }

    fn offset(&self, token: usize) -> usize {
        self.tokens[token].start as usize
    }
}
