//! Keeps the relative paths of a Racket file right when it is written to another folder.

use std::path::{Component, Path, PathBuf};

use semt::{Lookup, Output};

use crate::console::Failure;
use crate::files::{absolute, folder, resolve};

/// What was made from `input`, with paths that work at `destination`, which none of them may name.
pub fn moved(output: &Output, input: &Path, destination: &Path) -> Result<Output, Failure> {
    let (from, to, target) = (folders(input), folders(destination), resolve(destination));
    let mut is_needed = false;
    let moved = output.moved(&destination.to_string_lossy(), |path, lookup| {
        let found = |folder: &PathBuf| find(folder, path, lookup);
        let wanted = from.iter().map(found).find(|file| file.exists());
        // A module that is not beside the input may be beside the output.
        let Some(wanted) = wanted.or((lookup == Lookup::Place).then(|| found(&from[0]))) else {
            is_needed |= found(&to[0]) == target;
            return None;
        };
        is_needed |= wanted == target;
        if to.iter().all(|folder| found(folder) == wanted) {
            return None;
        }
        let mut relative = to.iter().filter_map(|folder| pathdiff::diff_paths(&wanted, folder));
        let works = |path: &PathBuf| {
            to.iter().all(|folder| resolve(&simplify(&folder.join(path))) == wanted)
        };
        let path = relative.find(works).unwrap_or_else(|| wanted.clone());
        let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        Some(if path.is_empty() { ".".into() } else { path })
    });
    if is_needed {
        let message = format!(
            "{} is a file that the input needs, and would be overwritten",
            destination.display()
        );
        return Err(Failure::new(message, "choose another place with -o"));
    }
    Ok(moved)
}

/// The folder of `file` as it is written, and as it really is. Racket takes `..` from the path
/// that it was given, so behind a symbolic link the two lead to different places.
fn folders(file: &Path) -> [PathBuf; 2] {
    [simplify(folder(&absolute(file))), folder(&resolve(file)).into()]
}

/// The real file that `path` means to a module in `folder`.
fn find(folder: &Path, path: &str, lookup: Lookup) -> PathBuf {
    let mut above = folder.ancestors().filter(|_| lookup == Lookup::Upward);
    let folder = above.find(|folder| folder.join(path).exists()).unwrap_or(folder);
    resolve(&simplify(&folder.join(path)))
}

/// Without `..`, whatever links it passes.
fn simplify(path: &Path) -> PathBuf {
    let mut simple = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir { _ = simple.pop() } else { simple.push(part) }
    }
    simple
}
