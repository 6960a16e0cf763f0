//! `semt run`

use std::io::Write;

use semt::{Run, RunOptions, Source, Stream};

use crate::args;
use crate::console::{self, Failure, note};
use crate::files;
use crate::racket::with_racket;

pub fn run(args: args::Run) -> Result<(), Failure> {
    let (source, mut options) = (files::read(&args.file)?, RunOptions::default());
    (options.fuel, options.timeout, options.reveal) = (args.fuel, args.timeout, args.reveal);
    let run = if source.is_ordinary_racket() {
        let expression = expression(&args.values)?.ok_or_else(|| wrong_count("no"))?;
        in_racket(&source, expression, &options)?
    } else {
        semt::run(&source, &args.values, &options)?
    };
    console::show(&run.warnings);
    let printed = match run.result {
        Ok(value) if value.is_empty() => Ok(()),
        Ok(value) => console::print(&value).and_then(|()| console::print("\n")),
        Err(report) => Err(report.into()),
    };
    if args.steps {
        note(format!("steps: {}", run.steps));
    }
    printed
}

/// What stands after a file of ordinary Racket.
pub fn expression(values: &[String]) -> Result<Option<&str>, Failure> {
    match values {
        [] | [_] => Ok(values.first().map(String::as_str)),
        _ => Err(wrong_count("more than one")),
    }
}

fn wrong_count(count: &str) -> Failure {
    Failure::Usage(
        format!("{count} expression follows the file, which is ordinary Racket"),
        "write one, in quotes for the shell: \"(run '(+ 1 2))\"".into(),
    )
}

/// Passes on what it prints, and ends the last line of that.
fn in_racket(source: &Source, expression: &str, options: &RunOptions) -> Result<Run, Failure> {
    let (mut written, mut is_mid_line) = (Ok(()), false);
    let run = with_racket(|racket| {
        Ok(semt::run_in_racket(source, expression, options, racket, &mut |stream, text| {
            match stream {
                Stream::Output => {
                    (written, is_mid_line) = (console::print(text), !text.ends_with('\n'))
                }
                Stream::Error => _ = std::io::stderr().write_all(text.as_bytes()),
            }
            written.is_ok()
        })?)
    })?;
    written?;
    console::print(if is_mid_line { "\n" } else { "" })?;
    Ok(run)
}
