//! `semt analyze`: the function spaces of a program, for people and for scripts.

mod formats;
mod racket;
mod sexp;

use crate::analysis::{Space, Spaces};
use crate::front::idl;
use crate::ir::{FunKind, Function, Module, Symbols};
use crate::pipeline::{Goal, Phase, Version};
use crate::source::{Report, Source, Span};
use crate::support::Id;
use crate::{Options, Stage, pipeline};

/// How [`analyze`] writes what it finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For reading.
    #[default]
    Text,
    /// One S-expression, for Racket's `read`.
    Sexp,
    /// A Graphviz graph of which space calls which.
    Dot,
}

impl Format {
    /// All the formats.
    pub const ALL: &[Format] = &[Format::Text, Format::Sexp, Format::Dot];

    /// The name that `--format` knows it by.
    pub fn name(self) -> &'static str {
        ["text", "sexp", "dot"][self as usize]
    }

    fn write(self, spaces: &[Description], source: &Source) -> String {
        match self {
            Format::Text => formats::text(spaces, source),
            Format::Sexp => sexp::sexp(spaces, source),
            Format::Dot => formats::graph(spaces, source),
        }
    }
}

/// The result of [`analyze`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The spaces, those with conflicts included.
    pub text: String,
    /// What would stop a derivation.
    pub conflicts: Report,
    /// What else the user should know.
    pub warnings: Report,
}

/// Describes the function spaces of a program, with the marks that `options` gives them.
pub fn analyze(source: &Source, options: &Options, format: Format) -> Result<Analysis, Report> {
    let (mut warnings, report) = (vec![], |diagnostics| Report::new(source, diagnostics));
    if source.is_ordinary_racket() {
        let descriptions = racket::describe(source, options, &mut warnings).map_err(report)?;
        return Ok(Analysis {
            text: format.write(&descriptions, source),
            conflicts: report(vec![]),
            warnings: report(warnings),
        });
    }
    let mut unit = idl::load(source, &mut warnings).map_err(report)?;
    let mut goal = Goal::new(options, options.emit.view(), &unit.symbols).map_err(report)?;
    // Whatever would stop any stage is a conflict.
    goal.stage = Stage::Machine;
    let mut history = vec![];
    let outcome =
        pipeline::run(&mut unit, &goal, &[Phase::Analyze], &mut warnings, Some(&mut history));
    let Some((_, Version::Anf(analyzed))) = history.pop() else {
        unreachable!("the analysis ends in ANF")
    };
    let descriptions = describe(analyzed.spaces(), &unit.module, &unit.symbols);
    Ok(Analysis {
        text: format.write(&descriptions, source),
        conflicts: report(outcome.err().unwrap_or_default()),
        warnings: report(warnings),
    })
}

/// One space. A property is `None` where its members disagree.
struct Description {
    arity: usize,
    atomic: Option<bool>,
    defunctionalized: Option<bool>,
    /// A top-level function that is only ever called by name.
    is_direct: bool,
    apply: Option<String>,
    members: Vec<(String, Span)>,
    builtins: Vec<String>,
    calls: Vec<CallSite>,
}

struct CallSite {
    span: Span,
    caller: String,
    /// The index of the caller's description, unless the call is in no function.
    from: Option<usize>,
}

/// In the order of the source.
fn describe(spaces: &Spaces, module: &Module, symbols: &Symbols) -> Vec<Description> {
    let values = module.written.used_as_values(symbols);
    let start = |space: &Space| {
        let first_call = || space.calls.iter().map(|call| symbols.sites[call.site].span).min();
        space.members.iter().map(|&fun| symbols.funs[fun].place.span).min().or_else(first_call)
    };
    let mut order: Vec<_> = spaces.all.iter().collect();
    order.sort_by_cached_key(|(_, space)| start(space));
    let mut index = vec![0; order.len()];
    for (i, (id, _)) in order.iter().enumerate() {
        index[id.index()] = i;
    }

    let describe = |space: &Space| {
        let functions = || space.members.iter().map(|&fun| &symbols.funs[fun]);
        let agreed = |has: fn(&Function) -> bool| {
            if functions().all(has) { Some(true) } else { (!functions().any(has)).then_some(false) }
        };
        let is_direct = matches!(space.members[..], [only] if matches!(symbols.funs[only].kind, FunKind::Global(_)) && !values.contains(only));
        let mut members: Vec<_> = space
            .members
            .iter()
            .map(|&fun| (symbols.fun_name(fun), symbols.funs[fun].place.span))
            .collect();
        members.sort_by_key(|member| member.1);
        let calls = space.calls.iter().filter_map(|call| {
            Some(CallSite {
                span: symbols.sites[call.site].span,
                caller: symbols.fun_name(call.caller),
                from: Some(index[spaces.of_fun[call.caller]?.index()]),
            })
        });
        let mut calls: Vec<CallSite> = calls.collect();
        calls.sort_by_key(|call| call.span);
        Description {
            arity: space.signature.arity,
            atomic: agreed(Function::is_atomic),
            defunctionalized: if is_direct {
                Some(false)
            } else {
                agreed(|function| !function.marks.no_defun)
            },
            is_direct,
            apply: functions()
                .find_map(|function| function.marks.apply)
                .map(|name| symbols.words[name.0].into()),
            members,
            builtins: space.builtins.iter().map(|&builtin| symbols.builtin_name(builtin)).collect(),
            calls,
        }
    };
    order.into_iter().map(|(_, space)| describe(space)).collect()
}
