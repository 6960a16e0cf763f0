//! `semt transform FILE`, and the classic `semt FILE`.

use std::path::Path;

use semt::{Emit, FigureOptions, Options, Stage};

use crate::args::{Classic, Figure, Files, Transform};
use crate::console::{self, Failure, note};
use crate::moving::moved;
use crate::self_test::self_test;
use crate::{coq, files};

const DEFAULT_FOLDER: &str = "out";

pub fn classic(mut args: Classic) -> Result<(), Failure> {
    let file = args.file.unwrap_or_default();
    args.files.output.get_or_insert(DEFAULT_FOLDER.into());
    derive(&file, &args.files, args.marks.options())
}

pub fn transform(args: Transform) -> Result<(), Failure> {
    let mut options = args.marks.options();
    (options.stage, options.emit) = (args.stage, args.emit);
    if (args.emit.is_first_order() || args.emit == Emit::Coq) && args.stage < Stage::Defun {
        let needed = if args.emit == Emit::Coq { "a machine" } else { "a first-order program" };
        let message = format!(
            "`--emit {}` needs {needed}, which `--stage {}` is not",
            args.emit.name(),
            args.stage
        );
        return Err(Failure::Usage(
            message,
            "leave out --stage, or choose `defun` or a later one".into(),
        ));
    }
    options.figure = figure(args.figure, args.emit)?;
    derive(&args.file, &args.files, options)
}

/// Fails on a flag that the form has no use for.
fn figure(args: Figure, emit: Emit) -> Result<FigureOptions, Failure> {
    let flags = [
        ("--natural", args.natural),
        ("--only", !args.only.is_empty()),
        ("--no-helpers", args.no_helpers),
        ("--no-rule-names", args.no_rule_names),
        ("--verbatim", args.verbatim && emit != Emit::Dot),
    ];
    if let Some((flag, _)) = flags.into_iter().find(|flag| flag.1)
        && !matches!(emit, Emit::Latex | Emit::Markdown)
    {
        let message = format!("`{flag}` is for a figure, which `--emit {}` is not", emit.name());
        return Err(Failure::Usage(message, "add `--emit latex` or `--emit markdown`".into()));
    }
    let mut figure = FigureOptions::default();
    (figure.natural, figure.only, figure.verbatim) = (args.natural, args.only, args.verbatim);
    (figure.no_helpers, figure.no_rule_names) = (args.no_helpers, args.no_rule_names);
    Ok(figure)
}

/// Prints the result, or writes it and the earlier stages that `wanted` asks for.
fn derive(input: &Path, wanted: &Files, mut options: Options) -> Result<(), Failure> {
    let source = files::read(input)?;
    options.read_siblings(&source, |path| files::read_sibling(input, path));

    let result = semt::transform(&source, &options)?;
    console::show(&result.warnings);
    let runnable = wanted.intermediate || wanted.self_test;
    let place = match wanted.output.as_deref().filter(|&path| !files::is_stdin(path)) {
        Some(place) => place,
        None if runnable || wanted.debug => Path::new(DEFAULT_FOLDER),
        None => return console::print(&result.text),
    };
    // A module keeps its extension, since other files require it by that.
    let own =
        input.extension().and_then(|own| own.to_str()).filter(|own| matches!(*own, "scm" | "ss"));
    let is_own = options.emit == Emit::Racket
        && place.extension().is_none_or(|given| given != "rkt")
        && source.is_ordinary_racket();
    let extension = own.filter(|_| is_own).unwrap_or(options.emit.extension());
    let mut destination = files::destination(place, input, extension);
    if options.emit == Emit::Coq {
        destination = coq::destination(destination, place);
    }
    let text = if options.emit.extension() == "rkt" {
        let moved = moved(&result, input, &destination)?;
        console::show(&moved.warnings);
        moved.text
    } else {
        result.text
    };

    let mut written = vec![];
    for stage in options.stage.with_earlier().into_iter().filter(|&stage| stage != Stage::Machine) {
        for (extension, labels) in
            [runnable.then_some(("rkt", false)), wanted.debug.then_some(("dbg", true))]
                .into_iter()
                .flatten()
        {
            (options.stage, options.labels, options.emit) = (stage, labels, Emit::Racket);
            let mut name = destination.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{stage}.{extension}"));
            let path = destination.with_file_name(name);
            let text = moved(&semt::transform(&source, &options)?, input, &path)?.text;
            written.push((path, text));
        }
    }
    written.push((destination.clone(), text));
    let is_surprise = destination != place && place.extension().is_some() && !place.exists();
    files::write_all(&written, Some(input))?;
    if is_surprise {
        let path = destination.display();
        note(format!("wrote {path}: -o names a folder unless it ends in .{extension}"));
    }
    if !wanted.self_test {
        return Ok(());
    }
    let stages = written.into_iter().map(|file| file.0).filter(|path| {
        path.extension()
            .is_some_and(|extension| ["rkt", "scm", "ss"].iter().any(|known| extension == *known))
    });
    // A module may test itself in a way that no library records.
    let silence = if source.is_ordinary_racket() { "no failures" } else { "no tests" };
    self_test((!files::is_stdin(input)).then(|| input.into()).into_iter().chain(stages), silence)
}
