//! Reading sources, and writing results whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Component, Path, PathBuf};

use semt::Source;

use crate::console::Failure;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn read(path: &Path) -> Result<Source, Failure> {
    // One byte past the limit is enough to refuse the file.
    let load = |input: &mut dyn Read| {
        let mut bytes = vec![];
        input.take(Source::MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let (name, bytes) = if is_stdin(path) {
        ("<stdin>".into(), load(&mut io::stdin()))
    } else {
        (path.to_string_lossy(), File::open(path).and_then(|mut file| load(&mut file)))
    };
    let bytes = bytes.map_err(|error| {
        let help = match error.kind() {
            ErrorKind::NotFound => {
                "check the path; `semt init DIR` writes an evaluator to start from"
            }
            ErrorKind::IsADirectory => "name a file in that folder",
            _ => "check that the file is yours to read",
        };
        Failure::new(format!("cannot read {name}: {error}"), help)
    })?;
    Ok(Source::new(&name, bytes)?)
}

/// A file that `input` requires. Racket looks for `x.rkt` where `x.ss` is written, and back.
pub fn read_sibling(input: &Path, path: &str) -> Option<Vec<u8>> {
    let path = folder(input).join(path);
    let other = match path.extension()?.to_str()? {
        "ss" => "rkt",
        "rkt" => "ss",
        same => same,
    };
    let is_small = |path: &PathBuf| {
        path.metadata().is_ok_and(|meta| meta.is_file() && meta.len() <= Source::MAX_BYTES as u64)
    };
    fs::read([path.clone(), path.with_extension(other)].into_iter().find(is_small)?).ok()
}

/// The file that `-o` means for a result with this extension.
pub fn destination(output: &Path, input: &Path, extension: &str) -> PathBuf {
    if output.extension().is_some_and(|given| given.eq_ignore_ascii_case(extension))
        && !output.is_dir()
    {
        return output.into();
    }
    let name = input.file_name().filter(|_| !is_stdin(input)).unwrap_or("stdin".as_ref());
    output.join(name).with_extension(extension)
}

pub fn folder(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The real absolute path, as far as it exists.
pub fn resolve(path: &Path) -> PathBuf {
    let mut real = PathBuf::new();
    for part in absolute(path).components() {
        match part {
            Component::ParentDir => _ = real.pop(),
            _ => real.push(part),
        }
        // On Windows, a drive without its root means the current folder there.
        if real.has_root() {
            real = real.canonicalize().map_or(real, plain);
        }
    }
    real
}

pub fn absolute(path: &Path) -> PathBuf {
    plain(std::path::absolute(path).unwrap_or_else(|_| path.into()))
}

/// Without the `\\?\` that Windows puts before a real path. With it, a path is not equal to its
/// usual spelling, and names no file once its `\` have become the `/` of a `require`.
fn plain(path: PathBuf) -> PathBuf {
    match path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(rest) if rest.get(1..3) == Some(r":\") => rest.into(),
        Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}").into(),
        _ => path,
    }
}

/// Writes all the files, or none if any cannot be written. `input` is never replaced.
pub fn write_all(files: &[(PathBuf, String)], input: Option<&Path>) -> Result<(), Failure> {
    let input = input.filter(|input| !is_stdin(input)).map(resolve);
    for (path, _) in files {
        if Some(resolve(path)) == input {
            return Err(Failure::new(
                format!("{} is the input, and would be overwritten", path.display()),
                "choose another place with -o",
            ));
        }
        if path.exists() && !path.is_file() {
            return Err(cannot_write(path, &"it is not an ordinary file"));
        }
    }
    let staged = files
        .iter()
        .map(|(path, text)| stage(path, text).map_err(|error| cannot_write(path, &error)))
        .collect::<Result<Vec<_>, _>>()?;
    staged.into_iter().zip(files).try_for_each(|(file, (path, _))| {
        file.persist(resolve(path)).map(drop).map_err(|error| cannot_write(path, &error.error))
    })
}

/// A temporary file beside `path`, so that renaming it is atomic.
fn stage(path: &Path, text: &str) -> io::Result<tempfile::NamedTempFile> {
    let real = resolve(path);
    let existing = fs::metadata(&real).map(|meta| meta.permissions()).ok();
    if existing.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    fs::create_dir_all(folder(&real))?;
    let mut file = tempfile::Builder::new()
        .prefix(".semt")
        .make_in(folder(&real), |path| File::create_new(path))?;
    existing.map_or(Ok(()), |permissions| file.as_file().set_permissions(permissions))?;
    file.write_all(text.as_bytes())?;
    Ok(file)
}

fn cannot_write(path: &Path, cause: &dyn std::fmt::Display) -> Failure {
    Failure::new(
        format!("cannot write {}: {cause}", path.display()),
        "choose a place that you can write to",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_real_paths_of_windows_get_their_usual_spelling() {
        for (real, usual) in [
            (r"\\?\C:\a b\eval.rkt", r"C:\a b\eval.rkt"),
            (r"\\?\UNC\server\share\eval.rkt", r"\\server\share\eval.rkt"),
            (r"\\?\Volume{1}\eval.rkt", r"\\?\Volume{1}\eval.rkt"),
            ("/a/eval.rkt", "/a/eval.rkt"),
        ] {
            assert_eq!(plain(real.into()).to_str(), Some(usual));
        }
    }
}
