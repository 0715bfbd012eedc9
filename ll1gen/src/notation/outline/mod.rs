//! Marks each name, literal and directive in the files of a grammar, for an editor. It works on a
//! grammar with errors too.
//!
//! A notation with a generated parser is marked from its tokens, which exist even while a rule is
//! half typed. The other notations are marked from the rules that could be read.

mod abnf;
mod antlr;
mod own;
mod published;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::directive::Directives;
use super::include::{self, Files, normalize, with_plain_line_ends};
use super::syntax::{Directive, Lexical};
use super::{Notation, ReadFile, add_decoded, in_our_notation};
use crate::diagnostic::has_errors;
use crate::source::{FileId, Sources, Span};

/// What a piece of text is. Names are spelt as their [`key`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Definition {
        name: String,
        whole: Span,
        is_lexical: bool,
    },
    Use(String),
    /// The name of a label, without the `#`: on an alternative, or in a directive.
    Label {
        name: String,
        is_definition: bool,
    },
    /// The name of a directive, with its `%`.
    Directive {
        name: String,
        whole: Span,
    },
    /// It names this file, relative to its own.
    File(String),
    Keyword,
    /// The name of a field or a parameter, which means nothing outside its rule.
    Field,
    Literal,
    Pattern,
    Count,
    Operator,
    Comment,
}

type Marks = BTreeMap<Span, Mark>;

pub(crate) struct Outline {
    pub marks: Marks,
    /// Whether every file could be read without an error.
    pub is_whole: bool,
    /// The notation of each file.
    notations: Vec<Notation>,
    directives: Vec<Directive>,
}

impl Outline {
    /// Reads `root`, and adds the files that it includes to `sources` as a `Reading` does.
    pub fn new(
        root: FileId,
        sources: &mut Sources,
        include_dirs: &[PathBuf],
        read: &mut ReadFile,
    ) -> Outline {
        let mut diagnostics = Vec::new();
        let files = include::gather(root, sources, None, include_dirs, read, &mut diagnostics);
        let (mut marks, mut notations) = (Marks::new(), Vec::new());
        while let Some(source) = sources.files().get(notations.len()) {
            let (file, text) = (FileId(notations.len() as u32), with_plain_line_ends(&source.text));
            let named = files.notations.get(&file).copied();
            let notation = named.unwrap_or_else(|| include::notation_of(&source.path, &text));
            let found = match notation {
                Notation::Ll1gen => own::marks(file, &text),
                Notation::Antlr => antlr::marks(file, &text),
                Notation::Abnf => abnf::marks(file, &text),
                _ => published::marks(file, &text, &files),
            };
            add_unread(file, &found, sources, include_dirs, read);
            marks.extend(found);
            notations.push(notation);
        }
        apply_directives(&mut marks, &files);
        spell_abnf_alike(&mut marks, &notations);
        let directives = files.written.into_iter().filter(|each| !each.is_implied()).collect();
        Outline { marks, is_whole: !has_errors(&diagnostics), notations, directives }
    }

    pub fn notation(&self, file: FileId) -> Notation {
        self.notations[file.0 as usize]
    }

    pub fn is_all_ours(&self) -> bool {
        self.notations.iter().all(|&notation| notation == Notation::Ll1gen)
    }

    pub fn marks_in(&self, file: FileId) -> impl DoubleEndedIterator<Item = (Span, &Mark)> {
        let all = Span::new(file, 0..0)..=Span::new(file, u32::MAX as usize..u32::MAX as usize);
        self.marks.range(all).map(|(span, mark)| (*span, mark))
    }

    /// What to remove to be rid of an argument of a directive: it and the blanks before it, or the
    /// whole directive if that could not stand without it.
    pub fn removal(&self, argument: Span) -> Option<Span> {
        let (directive, index) = self.directives.iter().find_map(|directive| {
            Some((directive, directive.arguments.iter().position(|word| word.span == argument)?))
        })?;
        let mut rest = Directive {
            name: directive.name.clone(),
            arguments: directive.arguments.clone(),
            value: None,
        };
        rest.arguments.remove(index);
        if rest.arguments.is_empty() || Directives::default().add(&rest).is_err() {
            return Some(span_of(directive));
        }
        let before = directive.arguments[..index].last().unwrap_or(&directive.name);
        Some(Span { start: before.span.end, ..argument })
    }
}

/// The notation that a file is taken to be in.
pub(crate) fn detect(path: &Path, text: &str) -> Notation {
    include::notation_of(path, &with_plain_line_ends(text))
}

/// A name as any notation writes it, in the spelling of ours.
pub(crate) fn key(written: &str) -> String {
    in_our_notation(&bare(written).split_whitespace().collect::<Vec<_>>().join(" "))
}

/// A name without its angle brackets.
pub(crate) fn bare(written: &str) -> &str {
    written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(written)
}

/// From the `%` to the last argument.
fn span_of(directive: &Directive) -> Span {
    let end = directive.arguments.last().unwrap_or(&directive.name).span.end;
    Span { start: directive.name.span.start.saturating_sub(1), end, ..directive.name.span }
}

/// A grammar of ANTLR with a syntax error asks for no other file, but has their names all the same.
fn add_unread(
    file: FileId,
    marks: &Marks,
    sources: &mut Sources,
    include_dirs: &[PathBuf],
    read: &mut ReadFile,
) {
    const MAX_FILES: usize = 64;
    for mark in marks.values() {
        let Mark::File(name) = mark else { continue };
        for path in include::places(&sources[file].path, name, include_dirs) {
            let is_known = sources.files().iter().any(|it| normalize(&it.path) == normalize(&path));
            if is_known || sources.files().len() >= MAX_FILES {
                break;
            }
            if let Ok(bytes) = read(&path) {
                let _ = add_decoded(sources, &path, &bytes);
                break;
            }
        }
    }
}

/// Directives name files, define tokens and make rules lexical.
fn apply_directives(marks: &mut Marks, files: &Files) {
    for directive @ Directive { name, arguments, .. } in &files.written {
        for (index, word) in arguments.iter().enumerate() {
            if name.text == "include" && index == 0 {
                marks.insert(word.span, Mark::File(word.text.clone()));
            } else if let Some(mark @ Mark::Use(_)) = marks.get_mut(&word.span)
                && !directive.is_implied()
                && directive.is_keyword(index)
            {
                *mark = Mark::Keyword;
            }
        }
    }
    let tokens: HashSet<_> = files.directives.tokens.iter().map(|word| &word.text).collect();
    let lexical = files
        .rules
        .iter()
        .filter(|rule| rule.lexical != Lexical::No || tokens.contains(&rule.name.text));
    for head in lexical.flat_map(|rule| rule.continued_at.iter().chain([&rule.name.span])) {
        if let Some(Mark::Definition { is_lexical, .. }) = marks.get_mut(head) {
            *is_lexical = true;
        }
    }
    // A token has no rule of its own if `%nested` or the like defines it, or `%token` declares it.
    let mut defined: HashSet<_> = definitions(marks).map(|(_, name)| name.clone()).collect();
    let heads: HashSet<_> = files.rules.iter().map(|rule| rule.name.span).collect();
    for directive in files.written.iter().filter(|directive| !directive.is_implied()) {
        for word in &directive.arguments {
            let name = key(&word.text);
            if heads.contains(&word.span)
                || tokens.contains(&word.text) && defined.insert(name.clone())
            {
                marks.insert(
                    word.span,
                    Mark::Definition { name, whole: span_of(directive), is_lexical: true },
                );
            }
        }
    }
}

/// ABNF ignores case, so its names get the spelling of their definition, its own if it has one.
fn spell_abnf_alike(marks: &mut Marks, notations: &[Notation]) {
    let is_abnf = |span: &Span| notations[span.file.0 as usize] == Notation::Abnf;
    let (in_abnf, others): (Vec<_>, Vec<_>) =
        definitions(marks).partition(|(span, _)| is_abnf(span));
    let mut spellings = HashMap::new();
    for (_, name) in in_abnf.into_iter().chain(others) {
        spellings.entry(name.to_ascii_lowercase()).or_insert_with(|| name.clone());
    }
    for (_, mark) in marks.iter_mut().filter(|(span, _)| is_abnf(span)) {
        if let Mark::Definition { name, .. } | Mark::Use(name) = mark {
            *name =
                spellings.entry(name.to_ascii_lowercase()).or_insert_with(|| name.clone()).clone();
        }
    }
}

fn definitions(marks: &Marks) -> impl Iterator<Item = (&Span, &String)> {
    marks.iter().filter_map(|(span, mark)| match mark {
        Mark::Definition { name, .. } => Some((span, name)),
        _ => None,
    })
}
