//! `semt trace`

use std::io::{BufWriter, IsTerminal, Write};
use std::time::{Duration, Instant};

use semt::TraceOptions;

use crate::args::Trace;
use crate::console::{self, Failure};
use crate::files;
use crate::racket::with_racket;
use crate::run::expression;

pub fn trace(args: Trace) -> Result<(), Failure> {
    let source = files::read(&args.file)?;
    let mut options = TraceOptions::default();
    let columns = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.parse().ok())
        .filter(|&columns| columns > 0);
    let terminal = || {
        terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| usize::from(width.0))
    };
    options.width =
        args.width.or_else(terminal).or(columns).unwrap_or(options.width).min(1_000_000);
    (options.derivation, options.fuel, options.html) = (args.marks.options(), args.fuel, args.html);
    (options.timeout, options.derivation.figure.verbatim) = (args.timeout, args.verbatim);
    options.derivation.read_siblings(&source, |path| files::read_sibling(&args.file, path));

    let (mut out, mut kept, mut written) =
        (BufWriter::new(std::io::stdout().lock()), String::new(), Ok(()));
    let (started, is_terminal) = (Instant::now(), std::io::stdout().is_terminal());
    let mut write = |text: &str| {
        if args.output.is_some() {
            kept += text;
        } else {
            // A reader sees the first lines at once; a long trace is written in blocks.
            let is_urgent = is_terminal || started.elapsed() < Duration::from_millis(200);
            written = out
                .write_all(text.as_bytes())
                .and_then(|()| if is_urgent { out.flush() } else { Ok(()) });
        }
        written.is_ok()
    };
    let run = if source.is_ordinary_racket() {
        let expression = expression(&args.values)?;
        with_racket(|racket| {
            Ok(semt::trace_in_racket(&source, expression, &options, racket, &mut write)?)
        })?
    } else {
        semt::trace(&source, &args.values, &options, &mut write)?
    };
    written.and_then(|()| out.flush()).map_err(Failure::of_stdout)?;
    console::show(&run.warnings);
    if let Some(place) = &args.output {
        files::write_all(
            &[(files::destination(place, &args.file, "html"), kept)],
            Some(&args.file),
        )?;
    }
    run.result.map(drop).map_err(Failure::from)
}
