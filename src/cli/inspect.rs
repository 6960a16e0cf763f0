//! The commands that report on a program: `run`, `check` and `analyze`.

use semt::{CheckOptions, RunOptions};

use crate::args::{Analyze, Check, Run};
use crate::console::{self, Failure, note};
use crate::files;
use crate::progress::Progress;

pub fn run(args: Run) -> Result<(), Failure> {
    let mut options = RunOptions::default();
    options.fuel = args.fuel;
    let run = semt::run(&files::read(&args.file)?, &args.values, &options)?;
    console::show(&run.warnings);
    let printed = run
        .result
        .map_err(Failure::from)
        .and_then(|value| console::print(&value).and_then(|()| console::print("\n")));
    if args.steps {
        note(format!("steps: {}", run.steps));
    }
    printed
}

pub fn check(args: Check) -> Result<(), Failure> {
    let source = files::read(&args.file)?;
    let mut options = CheckOptions::default();
    (options.derivation, options.cases, options.seed, options.fuel) =
        (args.marks.options(), args.cases, args.seed, args.fuel);
    options.against = args.against.as_deref().map(files::read).transpose()?;
    let mut progress = Progress::new();
    let verdict = semt::check_with_progress(&source, &options, &mut |done, most| {
        progress.show(|| format!("checking: {done} of {most} cases"))
    });
    drop(progress);
    let verdict = verdict?;
    console::show(&verdict.warnings);
    let printed = console::print(&verdict.text);
    if verdict.passed { printed } else { Err(Failure::Explained) }
}

pub fn analyze(args: Analyze) -> Result<(), Failure> {
    let analysis = semt::analyze(&files::read(&args.file)?, &args.marks.options(), args.format)?;
    console::show(&analysis.warnings);
    let printed = console::print(&analysis.text);
    if analysis.conflicts.is_empty() { printed } else { Err(analysis.conflicts.into()) }
}
