//! The forms of `transform` that show rules, and the figure that a trace goes by.

use super::ordinary::Machine;
use crate::back::{Emit, View};
use crate::figure::{Figure, FigureOptions};
use crate::front::idl;
use crate::pipeline::{self, Options, Stage};
use crate::rules::{Role, RuleSet};
use crate::source::{Diagnostic, Faults, Source};
use crate::support::{closest, list};
use crate::syntax::find_outside_comments;

pub(super) fn typeset(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Faults> {
    let mut options = options.clone();
    options.figure.natural = options.is_natural();
    if options.figure.natural {
        options.stage = Stage::Machine;
    }
    let rules = rules(source, &options, warnings)?;
    let is_needed = options.emit != Emit::Dot || Figure::is_declared_in(source);
    let mut figure =
        if is_needed { figure(&rules, source, &options, warnings) } else { Figure::default() };
    if options.emit != Emit::Dot {
        select(&mut figure, &options.figure)?;
    }
    let find = |c| find_outside_comments(source.text(), c).or_else(|| source.find(c));
    Ok(options.emit.typeset(&rules, &figure, &options.figure, &find, warnings))
}

fn rules(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<RuleSet, Faults> {
    if source.is_ordinary_racket() {
        return Ok(Machine::new(source, options, warnings)?.rules().0);
    }
    let unit = idl::load(source, warnings)?;
    let named = pipeline::derive(unit, options, View::Rules, warnings)?;
    Ok(if options.is_natural() { RuleSet::natural(&named) } else { RuleSet::new(&named) })
}

/// Of `set`, which `options` have derived from `source`.
pub(super) fn figure(
    set: &RuleSet,
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Figure {
    // An earlier stage lacks frames that a notation may be for.
    let other = || {
        if options.stage != Stage::Machine {
            return None;
        }
        let mut other = Options { emit: Emit::Markdown, ..options.clone() };
        other.figure.natural = !options.is_natural();
        rules(source, &other, &mut vec![]).ok()
    };
    let own = FigureOptions { natural: options.is_natural(), ..options.figure.clone() };
    Figure::new(set, source, &own, other, warnings)
}

/// Keeps the parts that are asked for. Fails if one is not there.
fn select(figure: &mut Figure, options: &FigureOptions) -> Result<(), Diagnostic> {
    let functions = figure.functions.iter().filter(|function| function.role != Role::Anonymous);
    let mut parts = vec!["grammar", "helpers"];
    parts.extend(functions.map(|function| &*function.name));
    if let Some(name) = options.only.iter().find(|name| !parts.contains(&name.as_str())) {
        let help = match closest(name, parts.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("its parts are {}", list(parts)),
        };
        return Err(
            Diagnostic::error(format!("--only: the figure has no part `{name}`")).with_help(help)
        );
    }
    let is_wanted =
        |name: &str| options.only.is_empty() || options.only.iter().any(|part| part == name);
    figure.grammar.retain(|_| is_wanted("grammar"));
    figure.functions.retain(|function| match function.role {
        Role::Helper => !options.no_helpers && (is_wanted("helpers") || is_wanted(&function.name)),
        Role::Main | Role::Mode | Role::Anonymous => is_wanted(&function.name),
    });
    Ok(())
}
