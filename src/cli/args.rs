//! The command line, which is also the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use semt::{CheckOptions, Emit, Format, Options, Pass, ReverseStage, Stage};

/// Derives the abstract machine that corresponds to an evaluator in ordinary Racket or in IDL.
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

`run`, `trace` and `check` run a file of ordinary Racket with `racket`, and -t runs any file with
`raco test`. No other command runs your file; `check --prove` runs only `coqc`.

Exit codes: 0 success; 1 a fault in the input, or a failed run or check; 2 a wrong call; 130 Ctrl-C.")]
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
  semt transform eval.rkt --focus eval      Take `eval` for the evaluator, without its helpers
  semt transform eval.rkt --emit latex -o machine.tex
  semt transform eval.rkt --emit latex --natural -o evaluator.tex
  semt transform eval.rkt --emit coq -o Machine.v
  semt transform eval.rkt --no-defun 'extend#1' -o machine.rkt")]
    Transform(Transform),
    /// Evaluate an expression inside a module, or call the `main` of IDL
    #[command(after_help = "\
A file of ordinary Racket is run with `racket`. IDL needs no Racket.

Examples:
  semt run interp.rkt \"(run '(+ 1 2))\"
  semt run cek.rkt '{App {Lam \"x\" \"x\"} 1}'
  semt transform cek.rkt | semt run - --steps '{Lam \"x\" \"x\"}'")]
    Run(Run),
    /// Run the machine, and show each configuration with the rule that fires
    #[command(after_help = "\
A file of ordinary Racket is run with `racket`. IDL needs no Racket.

Examples:
  semt trace interp.rkt \"(run '(+ 1 2))\"
  semt trace interp.rkt                     Trace the file's first own call of the evaluator
  semt trace cek.rkt '{App {Lam \"x\" \"x\"} 1}'
  semt trace cek.rkt '{App {Lam \"x\" \"x\"} 1}' --html -o trace.html")]
    Trace(Trace),
    /// Compare an evaluator with every stage of its derivation, on generated inputs
    #[command(after_help = "\
A file of ordinary Racket is run with `racket`, as is the other one. IDL needs no Racket.

Examples:
  semt check eval.rkt
  semt check eval.rkt --prove
  semt check eval.rkt --call '(value-of _ (empty-env))'
  semt check eval.rkt --against my-machine.rkt --cases 100000")]
    Check(Check),
    /// Show the function spaces, with their members and call sites
    #[command(after_help = "\
Examples:
  semt analyze eval.rkt
  semt analyze eval.rkt --format dot | dot -Tsvg > spaces.svg")]
    Analyze(Analyze),
    /// Turn a machine in IDL back into an evaluator
    #[command(after_help = "\
Examples:
  semt reverse machine.rkt
  semt reverse machine.rkt --type Cont,Closure --stage refun")]
    Reverse(Reverse),
    /// Apply one classic transformation to IDL
    #[command(after_help = "\
Passes:
  transpose               Data and its consumers to codata and its objects, or back
  lift                    Lambda lifting
  closures                Closure conversion
  step                    The machine as a `step` function on a type of states
  scott, church, parigot  Data as functions

Examples:
  semt rewrite lift eval.rkt
  semt rewrite transpose eval.rkt --type Val")]
    Rewrite(Rewrite),
    /// Print a completion script for your shell
    #[command(after_help = "\
Example:
  source <(semt completions bash)")]
    Completions { shell: clap_complete::Shell },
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
    #[arg(long, default_value = "machine", value_parser = one_of(&Stage::Machine.with_earlier(), Stage::name))]
    pub stage: Stage,
    /// The form to write the machine in
    #[arg(long, default_value = "racket", value_parser = one_of(Emit::ALL, Emit::name))]
    pub emit: Emit,
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub marks: Marks,
    #[command(flatten)]
    pub figure: Figure,
}

#[derive(Args)]
#[command(next_help_heading = "The figure (--emit latex or markdown)")]
pub struct Figure {
    /// Show the evaluator, as the rules of a big-step semantics
    #[arg(long, conflicts_with = "stage")]
    pub natural: bool,
    /// Show only these parts: `grammar`, `helpers`, or the rules of a function, by its name
    #[arg(long, value_name = "PART,...", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Leave out the auxiliary functions
    #[arg(long)]
    pub no_helpers: bool,
    /// Leave out the names of the rules
    #[arg(long)]
    pub no_rule_names: bool,
    /// Show the rules as code, with the names of the source and no notation; also for dot
    #[arg(long, conflicts_with = "natural")]
    pub verbatim: bool,
}

#[derive(Args)]
pub struct Run {
    /// The program, or - for standard input
    pub file: PathBuf,
    /// One Racket expression; or for IDL, a value for each parameter of `main`
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    pub values: Vec<String>,
    /// Stop after N steps; a step is a call of one of the program's functions
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Print the number of steps on standard error
    #[arg(long)]
    pub steps: bool,
    /// Ordinary Racket: stop loading, or the run, after so many seconds; 0 is never [default: 10]
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<u64>,
    /// Ordinary Racket: print the fields of structs that are not transparent
    #[arg(long)]
    pub reveal: bool,
}

#[derive(Args)]
pub struct Trace {
    /// The evaluator or machine, or - for standard input
    pub file: PathBuf,
    /// One Racket expression; or for IDL, a value for each parameter of `main`
    #[arg(value_name = "EXPR", allow_negative_numbers = true)]
    pub values: Vec<String>,
    /// Stop after N steps [default: 10000; never for IDL as text]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// Ordinary Racket: stop loading, or the run, after so many seconds; 0 is never [default: 10]
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<u64>,
    /// Cut lines to N columns [default: the terminal's, else $COLUMNS, else 1000]
    #[arg(long, value_name = "N", conflicts_with = "html")]
    pub width: Option<usize>,
    /// Write one page to step through in a browser
    #[arg(long)]
    pub html: bool,
    /// Show values as code, although the file declares notation
    #[arg(long)]
    pub verbatim: bool,
    /// The folder to write the page to, or the file if PATH ends in .html
    #[arg(short, long, value_name = "PATH", requires = "html")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub marks: Marks,
}

#[derive(Args)]
pub struct Check {
    /// The evaluator, or - for standard input
    pub file: PathBuf,
    /// Prove the machine right, with Coq's `coqc`, in place of trying inputs
    #[arg(long, conflicts_with_all = ["against", "cases", "seed", "fuel", "call", "timeout"])]
    pub prove: bool,
    /// Compare with this program instead, such as a machine derived by hand
    #[arg(long, value_name = "OTHER", conflicts_with_all = ["atomic", "no_defun", "focus", "no_focus"])]
    pub against: Option<PathBuf>,
    /// How many different inputs to try [default: 10000, or 50000 with --against; in Racket, at most 8 s of them]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub cases: Option<usize>,
    /// The same seed gives the same inputs
    #[arg(long, value_name = "N", default_value_t = CheckOptions::default().seed)]
    pub seed: u64,
    /// How many steps a case may take before it counts as giving no answer
    #[arg(long, value_name = "N", default_value_t = CheckOptions::default().fuel)]
    pub fuel: u64,
    /// Ordinary Racket: how to call the evaluator, with _ for the term [default: as the file shows]
    #[arg(long, value_name = "EXPR")]
    pub call: Option<String>,
    /// Ordinary Racket: stop loading a module after so many seconds; 0 is never [default: 10]
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<u64>,
    #[command(flatten)]
    pub marks: Marks,
}

#[derive(Args)]
pub struct Analyze {
    /// The evaluator, or - for standard input
    pub file: PathBuf,
    /// Text to read, an S-expression for Racket, or a graph for Graphviz
    #[arg(long, default_value = "text", value_parser = one_of(Format::ALL, Format::name))]
    pub format: Format,
    #[command(flatten)]
    pub marks: Marks,
}

#[derive(Args)]
pub struct Reverse {
    /// The machine, or - for standard input
    pub file: PathBuf,
    /// Where to stop: after refunctionalization, or in direct style
    #[arg(long, default_value = "direct", value_parser = one_of(ReverseStage::ALL, ReverseStage::name))]
    pub stage: ReverseStage,
    /// The data types or tags to turn into functions [default: those that stay inside the program]
    #[arg(long = "type", value_name = "T,...", value_delimiter = ',')]
    pub types: Vec<String>,
    /// The folder to write to, or the file if PATH ends in .rkt
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Rewrite {
    #[arg(value_parser = one_of(Pass::ALL, Pass::name))]
    pub pass: Pass,
    /// The program, or - for standard input
    pub file: PathBuf,
    /// The types to transpose or encode [default for an encoding: all that can be]
    #[arg(long = "type", value_name = "T,...", value_delimiter = ',')]
    pub types: Vec<String>,
    /// The folder to write to, or the file if PATH ends in .rkt
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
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
    /// Take these functions for the evaluator; whatever cannot lead to them is atomic
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    focus: Vec<String>,
    /// Do not look for the evaluator of an IDL file: its helpers become modes too
    #[arg(long, conflicts_with = "focus")]
    no_focus: bool,
}

impl Marks {
    pub fn options(self) -> Options {
        let mut options = Options::default();
        (options.atomic, options.no_defun) = (self.atomic, self.no_defun);
        (options.focus, options.no_focus) = (self.focus, self.no_focus);
        options
    }
}

/// Parses the name of one of the library's choices.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: &[T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T> {
    let all = all.to_vec();
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(move |given| {
        all.iter().copied().find(|&choice| name(choice) == given).ok_or("no such choice")
    })
}
