//! The `semt` command: arguments, files and exit codes around the library.

mod args;
mod console;
mod files;
mod init;
mod transform;

use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use console::Failure;

fn main() -> ExitCode {
    match dispatch(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn dispatch(cli: Cli) -> Result<(), Failure> {
    match cli.command {
        None => transform::classic(cli.classic),
        Some(Command::Transform(args)) => transform::transform(args),
        Some(Command::Init { dir }) => init::init(&dir),
    }
}
