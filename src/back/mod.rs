//! Back ends: each writes a named program in one language.

mod c;
pub(crate) mod coq;
mod dot;
mod latex;
mod markdown;
pub(crate) mod module;
pub(crate) mod racket;
mod redex;
mod spellings;

use crate::figure::{Figure, FigureOptions};
use crate::naming::Named;
use crate::rules::RuleSet;
use crate::source::{Diagnostic, Span};

/// The form in which a machine is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit {
    /// The module of the source, with the machine in place of the evaluator.
    #[default]
    Racket,
    /// A document with the figure that a paper would print.
    Latex,
    /// The rules as tables.
    Markdown,
    /// A Graphviz graph of the modes and rules.
    Dot,
    /// A PLT Redex model.
    Redex,
    /// A C11 program.
    C,
    /// A Coq file that proves the machine right. A stage before `defun` is taken to mean that one.
    Coq,
}

/// The shape of program that a back end needs. The list of passes says how each is reached.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum View {
    /// Definitions, as near to the user's as can be.
    #[default]
    Source,
    /// Modes and rules.
    Rules,
    /// First-order rules, with no choice inside one.
    FlatRules,
    /// First-order definitions.
    Code,
    /// The definitions of `Source`, with codata as data.
    Proof,
}

impl View {
    pub const ALL: &[View] = &[View::Source, View::Rules, View::FlatRules, View::Code, View::Proof];

    pub fn is_first_order(self) -> bool {
        match self {
            View::Source | View::Rules | View::Proof => false,
            View::FlatRules | View::Code => true,
        }
    }
}

struct BackEnd {
    name: &'static str,
    extension: &'static str,
    view: View,
}

impl Emit {
    /// All the forms.
    pub const ALL: &[Emit] =
        &[Emit::Racket, Emit::Latex, Emit::Markdown, Emit::Dot, Emit::Redex, Emit::C, Emit::Coq];

    fn back_end(self) -> BackEnd {
        let (name, extension, view) = match self {
            Emit::Racket => ("racket", "rkt", View::Source),
            Emit::Latex => ("latex", "tex", View::Rules),
            Emit::Markdown => ("markdown", "md", View::Rules),
            Emit::Dot => ("dot", "dot", View::Rules),
            Emit::Redex => ("redex", "rkt", View::FlatRules),
            Emit::C => ("c", "c", View::Code),
            Emit::Coq => ("coq", "v", View::Proof),
        };
        BackEnd { name, extension, view }
    }

    /// The name that `--emit` knows it by.
    pub fn name(self) -> &'static str {
        self.back_end().name
    }

    /// The usual extension of such a file.
    pub fn extension(self) -> &'static str {
        self.back_end().extension
    }

    /// Whether it has no functions as values. Such a form ignores `#:no-defun`,
    /// and takes a stage before `defun` to mean that one.
    pub fn is_first_order(self) -> bool {
        self.view().is_first_order()
    }

    pub(crate) fn view(self) -> View {
        self.back_end().view
    }

    /// Writes a program that was derived for its view. Only Racket can show `labels`.
    pub(crate) fn write(self, named: Named, labels: bool) -> String {
        match self {
            Emit::Racket => racket::file(&named, labels),
            Emit::Redex => redex::model(&RuleSet::new(&named), &named),
            Emit::C => c::program(named),
            Emit::Latex | Emit::Markdown | Emit::Dot => unreachable!("it is a figure"),
            Emit::Coq => unreachable!("it needs more than the machine"),
        }
    }

    /// For the forms that show rules. `find` gives the place of a character in the source.
    pub(crate) fn typeset(
        self,
        rules: &RuleSet,
        figure: &Figure,
        options: &FigureOptions,
        find: &dyn Fn(char) -> Option<Span>,
        warnings: &mut Vec<Diagnostic>,
    ) -> String {
        match self {
            Emit::Latex => latex::document(figure, options, find, warnings),
            Emit::Markdown => markdown::document(figure, options),
            Emit::Dot => dot::graph(rules, figure),
            Emit::Racket | Emit::Redex | Emit::C | Emit::Coq => unreachable!("it is no figure"),
        }
    }
}
