//! One error, warning or note, as data.

use super::{Location, Source, Span};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The command could not do its job.
    Error,
    /// It could, but the result may not be what was meant.
    Warning,
    /// It left something as it was, and says why.
    Note,
}

/// One item of a [`Report`](super::Report).
///
/// ```
/// let source = semt::Source::new("typo.rkt", "(def main (term)\n  trem)")?;
/// let report = semt::transform(&source, &semt::Options::default()).unwrap_err();
/// let typo = &report.diagnostics()[0];
/// assert_eq!((typo.severity(), typo.file()), (semt::Severity::Error, "typo.rkt"));
/// assert_eq!(typo.span().map(|span| (span.start.line, span.start.column)), Some((2, 3)));
/// assert_eq!(typo.message(), "unbound name `trem`");
/// assert_eq!(typo.help(), Some("did you mean `term`?"));
/// # Ok::<(), semt::Report>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// A pass knows only spans. The report adds the source that they are in.
    pub(super) source: Option<Source>,
    pub(super) severity: Severity,
    pub(super) message: String,
    /// The first label is the place of the fault; the others explain it.
    pub(super) labels: Vec<(Span, String)>,
    pub(super) notes: Vec<String>,
    pub(super) help: Option<String>,
}

/// Errors that stopped a step. Never empty.
pub(crate) type Faults = Vec<Diagnostic>;

impl Diagnostic {
    /// Whether it is an error, a warning or a note.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The name of the source that it is about. That of a command's nth value is `<value n>`.
    pub fn file(&self) -> &str {
        self.source.as_ref().map_or("", Source::name)
    }

    /// Its place in that file, unless it is about the whole file or a flag.
    pub fn span(&self) -> Option<Location> {
        self.labels().next().map(|(span, _)| span)
    }

    /// The headline.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to fix it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Its own place and then the others that explain it, each with a text that may be empty.
    pub fn labels(&self) -> impl Iterator<Item = (Location, &str)> {
        self.labels.iter().filter_map(|(span, text)| {
            let source = self.source.as_ref()?;
            let [start, end] =
                [span.start(), span.end()].map(|offset| source.line_and_column(offset));
            Some((Location { bytes: span.range(), start, end }, text.as_str()))
        })
    }

    /// Further explanations, such as the way that a function takes to a call.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self {
            source: None,
            severity: Severity::Error,
            message: message.into(),
            labels: vec![],
            notes: vec![],
            help: None,
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Says what a pass left as it was.
    pub(crate) fn note(message: impl Into<String>) -> Self {
        Self::error(message).into_note()
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub(crate) fn into_note(self) -> Self {
        Self { severity: Severity::Note, ..self }
    }

    pub(crate) fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Says how to fix the fault.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(super) fn says_the_same(&self, other: &Diagnostic) -> bool {
        (self.severity, &self.message, &self.labels, &self.notes, &self.help)
            == (other.severity, &other.message, &other.labels, &other.notes, &other.help)
    }

    pub(crate) fn place(&self) -> Option<Span> {
        self.labels.first().map(|label| label.0)
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<Diagnostic> for Faults {
    fn from(fault: Diagnostic) -> Faults {
        vec![fault]
    }
}
