//! The commands that report on a program: `check` and `analyze`.

use semt::CheckOptions;

use crate::args::{Analyze, Check};
use crate::console::{self, Failure};
use crate::progress::Progress;
use crate::racket::with_racket;
use crate::{coq, files};

pub fn check(args: Check) -> Result<(), Failure> {
    let source = files::read(&args.file)?;
    let mut options = CheckOptions::default();
    (options.derivation, options.cases, options.seed, options.fuel) =
        (args.marks.options(), args.cases, args.seed, args.fuel);
    options.against = args.against.as_deref().map(files::read).transpose()?;
    (options.call, options.timeout) = (args.call, args.timeout);
    options.derivation.read_siblings(&source, |path| files::read_sibling(&args.file, path));
    if args.prove {
        return coq::prove(&source, &options.derivation);
    }
    options.read_siblings_of_other(|path| files::read_sibling(args.against.as_ref()?, path));
    let mut progress = Progress::new();
    let mut show = |done, most| progress.show(|| format!("checking: {done} of {most} cases"));
    let verdict = if source.is_ordinary_racket() {
        with_racket(|racket| Ok(semt::check_in_racket(&source, &options, racket, &mut show)?))
    } else if options.call.is_some() {
        Err(Failure::Usage(
            "--call is for ordinary Racket".into(),
            "leave it out; IDL is called by its `main`".into(),
        ))
    } else {
        semt::check_with_progress(&source, &options, &mut show).map_err(Failure::from)
    };
    drop(progress);
    let verdict = verdict?;
    console::show(&verdict.warnings);
    let printed = console::print(&verdict.text);
    if verdict.passed { printed } else { Err(Failure::Explained) }
}

pub fn analyze(args: Analyze) -> Result<(), Failure> {
    let (source, mut options) = (files::read(&args.file)?, args.marks.options());
    options.read_siblings(&source, |path| files::read_sibling(&args.file, path));
    let analysis = semt::analyze(&source, &options, args.format)?;
    console::show(&analysis.warnings);
    let printed = console::print(&analysis.text);
    if analysis.conflicts.is_empty() { printed } else { Err(analysis.conflicts.into()) }
}
