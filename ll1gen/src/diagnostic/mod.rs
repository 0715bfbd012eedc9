//! Messages about a grammar, as data.

pub(crate) mod render;
pub(crate) mod wording;

use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Error,
    Warning,
    /// Something that was assumed or done; only `check` shows these.
    Note,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "note",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub level: Level,
    pub message: String,
    pub span: Span,
    /// Stands under `span`; may be empty.
    pub label: String,
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// What an editor can do about it, the best first. `help` says the same in words.
    pub fixes: Vec<Fix>,
    /// A warning that becomes an error when a parser is wanted, and not just the analysis.
    pub blocks_parser: bool,
}

impl Diagnostic {
    pub fn new(level: Level, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            level,
            message: message.into(),
            span,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
            blocks_parser: false,
        }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Level::Error, span, message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Level::Warning, span, message)
    }

    pub fn label(mut self, label: impl Into<String>) -> Diagnostic {
        self.label = label.into();
        self
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related.push((span, label.into()));
        self
    }

    /// The related places, and the uses of rules with parameters that lead to any of its places.
    pub fn other_places(&self, sources: &Sources) -> Vec<(Span, &str)> {
        let mut places = Vec::from_iter(self.related.iter().map(|(span, text)| (*span, &**text)));
        let spans = [self.span].into_iter().chain(self.related.iter().map(|&(span, _)| span));
        for used_at in spans.flat_map(|span| sources.uses(span)) {
            let place = (Span::new(used_at.file, used_at.range()), "in this use");
            if !places.contains(&place) {
                places.push(place);
            }
        }
        places
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn fix(mut self, title: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), edits: edits.into() });
        self
    }

    /// Offers to add this line to the grammar.
    pub fn declare(self, line: String) -> Diagnostic {
        self.fix(format!("Add `{line}`"), [Edit::Declare(line)])
    }

    /// Suggests `near`, as it is written, for the text that the diagnostic points at.
    pub fn did_you_mean(self, near: &str) -> Diagnostic {
        let edit = Edit::Replace(self.span, near.to_owned());
        self.help(format!("did you mean `{near}`?")).fix(format!("Change to `{near}`"), [edit])
    }
}

/// Edits that mend what a diagnostic reports.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    /// An order, as in "Add `%greedy "else"`".
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Edit {
    /// An empty span inserts, and an empty text removes.
    Replace(Span, String),
    /// Adds lines of directives, or a rule, to the grammar's own file, beside others of their kind.
    Declare(String),
    /// Takes this argument out of its directive, and the directive with its last argument.
    Undeclare(Span),
}

pub(crate) fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.level == Level::Error)
}
