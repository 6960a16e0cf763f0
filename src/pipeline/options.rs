//! What to derive, and how far.

use super::Stage;
use crate::back::Emit;
use crate::figure::FigureOptions;
use crate::front::racket;
use crate::source::Source;
use crate::support::shell_word;
use crate::syntax::ordinary_racket;

/// The choices of a derivation. Start from `Options::default()`.
///
/// A function is named as `eval`, or as `eval#2` for the second `fun` inside `eval`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where to stop.
    pub stage: Stage,
    /// What to write.
    pub emit: Emit,
    /// Functions whose whole spaces count as `#:atomic`.
    pub atomic: Vec<String>,
    /// Functions whose whole spaces count as `#:no-defun`.
    pub no_defun: Vec<String>,
    /// If not empty, whatever cannot lead to a call of these counts as `#:atomic`.
    pub focus: Vec<String>,
    /// Whether the helpers of an IDL file with no `#:atomic` become modes of its machine too.
    pub no_focus: bool,
    /// Whether the output shows the label of each function and call, in comments.
    pub labels: bool,
    /// What the figure shows, in the forms that are one.
    pub figure: FigureOptions,
    /// The files that a module of ordinary Racket requires. See [`Options::read_siblings`].
    pub(crate) siblings: Vec<(String, Source)>,
}

impl Options {
    /// Makes known the files that `source` requires by their paths, whose macros and functions a
    /// derivation of ordinary Racket must see. `read` gets each path as seen from the folder of
    /// `source`, and gives the file's bytes if it can.
    pub fn read_siblings(
        &mut self,
        source: &Source,
        mut read: impl FnMut(&str) -> Option<Vec<u8>>,
    ) {
        if ordinary_racket(source.text()).is_some() {
            // Racket reads a stray byte in a comment, and these files are only looked at.
            let decode = |path: &str, bytes: Vec<u8>| {
                Source::new(path, String::from_utf8_lossy(&bytes).into_owned()).ok()
            };
            self.siblings = racket::siblings(source, |path| decode(path, read(path)?));
        }
    }

    /// Whether the output is a figure of the evaluator.
    pub(crate) fn is_natural(&self) -> bool {
        self.figure.natural
            && !self.figure.verbatim
            && matches!(self.emit, Emit::Latex | Emit::Markdown)
    }

    /// The flags that ask for these marks, each after a space.
    pub(crate) fn flags(&self) -> String {
        let flags =
            [("--atomic", &self.atomic), ("--no-defun", &self.no_defun), ("--focus", &self.focus)];
        let given = flags.into_iter().filter(|(_, names)| !names.is_empty());
        let given = given.map(|(flag, names)| format!(" {flag} {}", shell_word(&names.join(","))));
        given.chain(self.no_focus.then(|| " --no-focus".into())).collect()
    }
}
