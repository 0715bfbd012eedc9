//! All that `ll1gen check` finds, as the protocol's diagnostics.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity};

use super::fix;
use super::project::{Project, ROOT};
use crate::commands::lsp::lock;
use crate::commands::lsp::service::{Finding, Findings, MAX_FINDINGS};
use crate::diagnostic::{Diagnostic, Level};
use crate::pipeline::Compiled;
use crate::source::{FileId, Sources, Span};

pub(super) struct Verdict {
    pub diagnostics: Vec<Diagnostic>,
    pub compiled: Option<Compiled>,
}

/// Filled by the first check that needs it, while any other waits.
type Slot = Arc<OnceLock<Arc<Verdict>>>;

/// A cache of the results for the grammars that were checked last. Every change has all documents
/// checked, and this makes it cheap for those that the change does not concern.
#[derive(Default)]
pub(super) struct Verdicts(Mutex<VecDeque<(Sources, Slot)>>);

impl Verdicts {
    pub fn reach(&self, project: &Project) -> Arc<Verdict> {
        const MOST_KEPT: usize = 32;
        let slot = {
            let mut kept = lock(&self.0);
            let slot = slot_of(&kept, project).unwrap_or_default();
            kept.retain(|(sources, _)| sources[ROOT].path != project.sources[ROOT].path);
            kept.push_front((project.sources.clone(), slot.clone()));
            kept.truncate(MOST_KEPT);
            slot
        };
        slot.get_or_init(|| Arc::new(judge(project))).clone()
    }

    /// The cached result, if there is one. It does not wait for a check that is running.
    pub fn known(&self, project: &Project) -> Option<Arc<Verdict>> {
        slot_of(&lock(&self.0), project)?.get().cloned()
    }
}

fn slot_of(kept: &VecDeque<(Sources, Slot)>, project: &Project) -> Option<Slot> {
    let found = kept.iter().find(|(sources, _)| {
        let (old, new) = (sources.files().iter(), project.sources.files().iter());
        old.map(|file| (&file.path, &file.text)).eq(new.map(|file| (&file.path, &file.text)))
    });
    found.map(|(_, slot)| slot.clone())
}

fn judge(project: &Project) -> Verdict {
    let (grammar, mut diagnostics) = project.load();
    let compiled = grammar.and_then(|grammar| {
        crate::typed::check(&grammar, &mut diagnostics);
        Compiled::new(grammar, &mut diagnostics)
    });
    Verdict { diagnostics, compiled }
}

/// Notes are left to the hover. An error in an included file is also shown at the `%include`,
/// since that file may not be open.
pub(super) fn findings(project: &Project, diagnostics: &[Diagnostic]) -> Findings {
    let mut shown: Vec<_> = diagnostics.iter().filter(|each| each.level != Level::Note).collect();
    shown.sort_by_key(|diagnostic| (diagnostic.level, diagnostic.span.file != project.here));
    let mut findings = Findings::new();
    for diagnostic in shown.into_iter().take(MAX_FINDINGS) {
        let Some(location) = project.location(diagnostic.span) else {
            let start = Span::new(project.here, 0..0);
            add(&mut findings, project, start, finding(project, diagnostic));
            continue;
        };
        let finding = finding(project, diagnostic);
        let include = leading_to(project, project.here, diagnostic.span.file);
        if let Some(include) = include.filter(|_| diagnostic.level == Level::Error) {
            let mut echo = finding.clone();
            let name = project.sources[diagnostic.span.file].path.file_name().unwrap_or_default();
            let place = format!("{}:{}: ", name.display(), location.range.start.line + 1);
            echo.diagnostic.message.insert_str(0, &place);
            let cause =
                DiagnosticRelatedInformation { location, message: diagnostic.message.clone() };
            echo.diagnostic.related_information.get_or_insert_default().insert(0, cause);
            add(&mut findings, project, include, echo);
        }
        add(&mut findings, project, diagnostic.span, finding);
    }
    findings
}

fn add(findings: &mut Findings, project: &Project, span: Span, mut finding: Finding) {
    if let Some(location) = project.location(span) {
        finding.diagnostic.range = location.range;
        findings.entry(location.uri).or_default().push(finding);
    }
}

/// The `%include` in `from` by which `to` is read. A file has a higher number than its first includer.
fn leading_to(project: &Project, from: FileId, to: FileId) -> Option<Span> {
    let included = project.includes(from).filter(|&(_, file)| from < file && file <= to);
    included.max_by_key(|&(_, file)| file).map(|(span, _)| span)
}

/// A diagnostic in the protocol's form, but without its range.
fn finding(project: &Project, diagnostic: &Diagnostic) -> Finding {
    let Diagnostic { level, message, label, notes, help, fixes, .. } = diagnostic;
    let lines = [message, label].into_iter().filter(|line| !line.is_empty()).cloned();
    let lines = lines.chain(notes.iter().map(|note| format!("note: {note}")));
    let lines = lines.chain(help.iter().map(|help| format!("help: {help}")));
    let related =
        diagnostic.other_places(&project.sources).into_iter().filter_map(|(span, message)| {
            Some(DiagnosticRelatedInformation {
                location: project.location(span)?,
                message: message.to_owned(),
            })
        });
    let is_error = *level == Level::Error;
    let diagnostic = lsp_types::Diagnostic {
        severity: Some(if is_error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        source: Some("ll1gen".to_owned()),
        message: lines.collect::<Vec<_>>().join("\n"),
        related_information: Some(related.collect()).filter(|all: &Vec<_>| !all.is_empty()),
        ..lsp_types::Diagnostic::default()
    };
    let fixes =
        fixes.iter().filter_map(|fix| Some((fix.title.clone(), fix::changes(project, fix)?)));
    Finding { diagnostic, fixes: fixes.collect() }
}
