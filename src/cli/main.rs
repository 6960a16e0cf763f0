//! The `semt` command: arguments, files and exit codes around the library.

mod args;
mod console;
mod coq;
mod files;
mod init;
mod inspect;
mod moving;
mod progress;
mod racket;
mod rewrite;
mod run;
mod self_test;
mod signals;
mod trace;
mod transform;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use args::{Cli, Command};
use console::Failure;

// A derivation makes many small nodes, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    // The library takes a new stack segment whenever little is left. Under a small
    // `ulimit -s` that would be at every step, so take one for good.
    match stacker::maybe_grow(4 << 20, 8 << 20, || {
        misspelt_command().map_or_else(|| dispatch(Cli::parse()), Err)
    }) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// Without this, the first word of `semt trasform eval.rkt` would be the file of the classic call.
fn misspelt_command() -> Option<Failure> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    if word == "help"
        || !word.chars().all(char::is_alphabetic)
        || Command::has_subcommand(&word)
        || Path::new(&word).exists()
    {
        return None;
    }
    let cli = Cli::command();
    let near = cli
        .get_subcommands()
        .map(clap::Command::get_name)
        .find(|name| strsim::osa_distance(name, &word) <= 2);
    let help = near.map_or("`semt --help` lists the commands".into(), |name| {
        format!("did you mean `semt {name}`?")
    });
    Some(Failure::Usage(format!("`{word}` is neither a command nor a file"), help))
}

fn dispatch(cli: Cli) -> Result<(), Failure> {
    match cli.command {
        None => transform::classic(cli.classic),
        Some(Command::Transform(args)) => transform::transform(args),
        Some(Command::Run(args)) => run::run(args),
        Some(Command::Check(args)) => inspect::check(args),
        Some(Command::Analyze(args)) => inspect::analyze(args),
        Some(Command::Trace(args)) => trace::trace(args),
        Some(Command::Reverse(args)) => rewrite::reverse(args),
        Some(Command::Rewrite(args)) => rewrite::rewrite(args),
        Some(Command::Completions { shell }) => {
            let mut script = vec![];
            clap_complete::generate(shell, &mut Cli::command(), "semt", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
        Some(Command::Init { dir }) => init::init(&dir),
    }
}
