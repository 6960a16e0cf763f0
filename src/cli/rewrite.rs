//! `semt reverse` and `semt rewrite`: one program in, one out.

use std::path::Path;

use semt::{Output, Pass, ReverseOptions, RewriteOptions};

use crate::args::{Reverse, Rewrite};
use crate::console::{self, Failure};
use crate::files;
use crate::moving::moved;

pub fn reverse(args: Reverse) -> Result<(), Failure> {
    let mut options = ReverseOptions::default();
    (options.stage, options.types) = (args.stage, args.types);
    deliver(
        &semt::reverse(&files::read(&args.file)?, &options)?,
        &args.file,
        args.output.as_deref(),
    )
}

pub fn rewrite(args: Rewrite) -> Result<(), Failure> {
    let (name, derivation) = (args.pass.name(), args.marks.options());
    let is_marked = [&derivation.atomic, &derivation.no_defun, &derivation.focus]
        .iter()
        .any(|names| !names.is_empty())
        || derivation.no_focus;
    if !args.pass.takes_types() && !args.types.is_empty() {
        return Err(Failure::Usage(format!("`{name}` takes no --type"), "leave it out".into()));
    } else if args.pass != Pass::Step && is_marked {
        return Err(Failure::Usage(
            format!("`{name}` derives no machine"),
            "leave out --atomic, --no-defun, --focus and --no-focus".into(),
        ));
    } else if args.pass == Pass::Transpose && args.types.is_empty() {
        return Err(Failure::Usage(
            "`transpose` needs a type".into(),
            "name it with --type".into(),
        ));
    }
    let mut options = RewriteOptions::default();
    (options.types, options.derivation) = (args.types, derivation);
    deliver(
        &semt::rewrite(&files::read(&args.file)?, args.pass, &options)?,
        &args.file,
        args.output.as_deref(),
    )
}

/// Prints the result, or writes it to `place`.
fn deliver(output: &Output, input: &Path, place: Option<&Path>) -> Result<(), Failure> {
    console::show(&output.warnings);
    let Some(place) = place.filter(|&place| !files::is_stdin(place)) else {
        return console::print(&output.text);
    };
    let destination = files::destination(place, input, "rkt");
    let moved = moved(output, input, &destination)?;
    console::show(&moved.warnings);
    files::write_all(&[(destination, moved.text)], Some(input))
}
