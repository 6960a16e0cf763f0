//! `semt init`: all that a user needs besides the binary.

use std::path::Path;

use crate::console::{Failure, note};
use crate::files;

const FILES: [(&str, &str); 2] = [
    ("idl.rkt", include_str!("../../racket-lib/idl.rkt")),
    ("eval.rkt", include_str!("starter.rkt")),
];

pub fn init(dir: &Path) -> Result<(), Failure> {
    let files = FILES.map(|(name, text)| (dir.join(name), text.to_string()));
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Failure::new(
            format!("{} exists already, so nothing was written", taken.display()),
            "choose another folder, or move that file away",
        ));
    }
    files::write_all(&files, None)?;
    let [library, starter] = files.each_ref().map(|file| file.0.display());
    note(format!("wrote {library} and {starter}\nnext: semt transform {starter}"));
    Ok(())
}
