//! The result of the commands that give one text.

use crate::back::racket::{
    Lookup, {self},
};
use crate::source::{Diagnostic, Faults, Report, Source};

/// The text that a command produced, and its warnings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The result.
    pub text: String,
    /// What the user should know although the command succeeded.
    pub warnings: Report,
}

impl Output {
    /// The text of a Racket file as it must read in another folder. `new_path`
    /// sees each path that the file `require`s, and may give a replacement.
    pub fn relocated(&self, mut new_path: impl FnMut(&str) -> Option<String>) -> String {
        self.moved("", |path, lookup| (lookup == Lookup::Code).then(|| new_path(path))?).text
    }

    /// As [`relocated`](Self::relocated), for every kind of relative path. The warnings are for
    /// those that it cannot adjust, in a file called `name`.
    pub fn moved(
        &self,
        name: &str,
        mut new_path: impl FnMut(&str, Lookup) -> Option<String>,
    ) -> Output {
        let (text, warnings) = racket::relocate(&self.text, &mut new_path);
        Output { text, warnings: Report::new(&Source::decoded(name, self.text.clone()), warnings) }
    }
}

/// Runs `job`, and places its warnings or its faults in `source`.
pub(super) fn output(
    source: &Source,
    job: impl FnOnce(&mut Vec<Diagnostic>) -> Result<String, Faults>,
) -> Result<Output, Report> {
    let mut warnings = vec![];
    match job(&mut warnings) {
        Ok(text) => Ok(Output { text, warnings: Report::new(source, warnings) }),
        Err(faults) => Err(Report::new(source, faults)),
    }
}
