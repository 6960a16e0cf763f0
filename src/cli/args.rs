//! The command line, which is also the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use semt::{Options, Stage};

/// Derives the abstract machine that corresponds to an evaluator written in IDL.
#[derive(Parser)]
#[command(
    name = "semt",
    version,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
#[command(after_help = "\
Examples:
  semt init demo                    Start from a small evaluator
  semt transform demo/eval.rkt      Print its machine
  semt demo/eval.rkt -t             Write every stage to out/, and test each

Exit codes: 0 success; 1 a fault in the input, or a failed run or check; 2 a wrong call.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub classic: Classic,
}

#[derive(Subcommand)]
pub enum Command {
    /// Derive the machine of an evaluator
    #[command(after_help = "\
Examples:
  semt transform eval.rkt                   Print the machine
  semt transform eval.rkt --stage cps       Stop after the CPS transformation
  semt transform eval.rkt --focus eval      Keep helpers out of the transitions
  semt transform eval.rkt --no-defun 'extend#1' -o machine.rkt")]
    Transform(Transform),
    /// Write the Racket library and a starter evaluator; never overwrites
    #[command(after_help = "\
Example:
  semt init demo && semt transform demo/eval.rkt -o demo/out && raco test demo/out/eval.rkt")]
    Init {
        /// The folder for idl.rkt and eval.rkt
        dir: PathBuf,
    },
}

/// `semt FILE`: the machine goes to a folder.
#[derive(Args)]
pub struct Classic {
    /// An evaluator, whose machine is written to out/FILE
    #[arg(required = true)]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub marks: Marks,
}

#[derive(Args)]
pub struct Transform {
    /// The evaluator, or - for standard input
    pub file: PathBuf,
    /// Where to stop; `inline` is the paper's pipeline, `machine` adds the simplifier
    #[arg(long, default_value = "machine", value_parser = one_of(Stage::ALL, Stage::name))]
    pub stage: Stage,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub marks: Marks,
}

#[derive(Args)]
pub struct Files {
    /// The folder to write to, or the file if PATH has the output's extension
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Also write each earlier stage, as NAME-anf.rkt and so on
    #[arg(short, long)]
    pub intermediate: bool,
    /// Also write each earlier stage with labels, as NAME-anf.dbg and so on
    #[arg(short, long)]
    pub debug: bool,
    /// Run `raco test` on the source and on each stage; implies -i
    #[arg(short = 't', long)]
    pub self_test: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Shaping the machine (NAME#2 is the second `fun` inside NAME)")]
pub struct Marks {
    /// Keep these functions, and all that share a space with them, in direct style
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    atomic: Vec<String>,
    /// Keep these functions, and all that share a space with them, as functions
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    no_defun: Vec<String>,
    /// Make atomic whatever cannot lead to a call of these functions
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    focus: Vec<String>,
}

impl Marks {
    pub fn options(self) -> Options {
        let mut options = Options::default();
        (options.atomic, options.no_defun, options.focus) =
            (self.atomic, self.no_defun, self.focus);
        options
    }
}

/// Parses the name of one of the library's choices.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(move |given| {
        all.iter().copied().find(|&choice| name(choice) == given).ok_or("no such choice")
    })
}
