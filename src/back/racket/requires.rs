//! Rewrites the relative `require`s of a file that goes to another folder.

use crate::syntax::{Envelope, write_string};

/// `new_path` gives the replacement for a path, if it needs one.
pub(crate) fn relocate(text: &str, mut new_path: impl FnMut(&str) -> Option<String>) -> String {
    let (mut out, mut at) = (String::with_capacity(text.len()), 0);
    for require in Envelope::find(text).map(|envelope| envelope.requires).unwrap_or_default() {
        if let Some(path) = new_path(&require.path).filter(|_| require.span.start() >= at) {
            out += &text[at..require.span.start()];
            out += &if is_module_path(&path) {
                write_string(&path)
            } else {
                format!("(file {})", write_string(&path))
            };
            at = require.span.end();
        }
    }
    out + &text[at..]
}

/// Whether Racket takes `path` as a plain string; any other needs `(file ...)`.
fn is_module_path(path: &str) -> bool {
    let (folders, _) = path.rsplit_once('/').unwrap_or(("..", path));
    path.chars().all(|c| c.is_ascii_alphanumeric() || "-+_/.".contains(c))
        && folders
            .split('/')
            .all(|folder| folder == ".." || !folder.is_empty() && !folder.contains('.'))
}
