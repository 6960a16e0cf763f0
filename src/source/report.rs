//! Diagnostics as the user sees them.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::diagnostic::Severity;
use super::{Diagnostic, Source, Span};

/// More than this many messages are counted, not shown.
const MOST_SHOWN: usize = 20;

/// The errors or warnings about one [`Source`], in the order of the file.
#[derive(Clone, Debug)]
pub struct Report {
    source: Source,
    diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn new(source: &Source, mut diagnostics: Vec<Diagnostic>) -> Report {
        diagnostics.sort_by_key(|d| (d.severity, d.labels.first().map(|label| label.0)));
        diagnostics.dedup_by(|a, b| a.says_the_same(b));
        for diagnostic in &mut diagnostics {
            diagnostic.source = Some(source.clone());
        }
        Report { source: source.clone(), diagnostics }
    }

    /// Whether there is nothing to report.
    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// All of them as data, the errors first.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The headline of each diagnostic.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.diagnostics.iter().map(Diagnostic::message)
    }

    /// The full text with ANSI colours. `Display` gives the same without them.
    pub fn colored(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let mut parts: Vec<String> = self
            .diagnostics
            .iter()
            .take(MOST_SHOWN)
            .map(|d| renderer.render(&[self.group(d)]) + "\n")
            .collect();
        if self.diagnostics.len() > MOST_SHOWN {
            parts.push(format!("... and {} more\n", self.diagnostics.len() - MOST_SHOWN));
        }
        parts.join("\n")
    }

    fn group<'a>(&'a self, diagnostic: &'a Diagnostic) -> Group<'a> {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&diagnostic.message));
        if diagnostic.labels.is_empty() {
            group = group.element(Origin::path(self.source.name()));
        } else {
            let labels = diagnostic.labels.iter().enumerate().map(|(i, (span, label))| {
                let kind = if i == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(self.first_line(*span))
                    .label(Some(label.as_str()).filter(|label| !label.is_empty()))
            });
            group = group.element(
                Snippet::source(self.source.text()).path(self.source.name()).annotations(labels),
            );
        }
        group
            .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)))
    }

    /// A form of many lines is recognized by its first.
    fn first_line(&self, span: Span) -> std::ops::Range<usize> {
        let length = self.source.slice(span).lines().next().map_or(0, str::len);
        span.start()..span.start() + length
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Report {}
