//! The pipeline: runs the passes in order, up to a stage.

use crate::analysis::{Detail, Mark, Spaces, analyze, conflicts, lints};
use crate::ir::{FunId, Program, Symbols, Tag, Type, anf};
use crate::machine::modes;
use crate::naming::{
    Names, {self},
};
use crate::passes::cps::{Continuations, Conventions};
use crate::passes::defun::Replace;
use crate::passes::flags::Flags;
use crate::passes::{
    cps, defun, ending, entries, inline, legalize, outline, shallow, simplify, sweep, {self},
};
use crate::print::{
    Speller, {self},
};
use crate::resolve::{
    Defined, Module, {self},
};
use crate::source::{Diagnostic, Faults, Source, Span};
use crate::{Emit, Options, Stage};

/// A stage of a derivation, with all that it takes to show it.
pub(crate) struct Derived {
    pub module: Module,
    pub symbols: Symbols,
    pub program: Program,
    pub names: Names,
}

impl Derived {
    pub fn speller(&self) -> Speller<'_> {
        Speller::new(&self.symbols, &self.names)
    }

    /// Makes messages call generated records by the names that they are printed with.
    pub fn adopt_names(&mut self) {
        for tag in self.symbols.tags.ids() {
            if let (Some(name), Tag::Function { .. } | Tag::Builtin(_)) =
                (self.names.tags[tag], &self.symbols.tags[tag])
            {
                let arity = self.symbols.tags[tag].arity();
                self.symbols.tags[tag] = Tag::Declared {
                    name,
                    span: Span::default(),
                    fields: vec![Type::Any; arity],
                    field_names: vec![None; arity],
                };
            }
        }
    }

    pub fn racket(&self, labels: bool) -> String {
        print::file(&self.program, &self.module, &self.speller(), labels)
    }
}

pub(crate) fn derive(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Derived, Faults> {
    let (module, mut symbols) = resolve::load(source, warnings)?;
    let program = stage(&module, &mut symbols, options, warnings)?;
    Ok(name(module, symbols, program, warnings))
}

fn stage(
    module: &Module,
    symbols: &mut Symbols,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Faults> {
    let stage =
        if options.emit.is_first_order() { options.stage.max(Stage::Defun) } else { options.stage };
    let (mut normal, flags) = normalize(module, symbols, options, warnings)?;
    let spaces = first_analysis(&mut normal, module, symbols, &flags, stage, warnings)?;
    if stage >= Stage::Cps {
        let continuations = if stage == Stage::Machine {
            Continuations::WhereNeeded
        } else {
            Continuations::Everywhere
        };
        let conventions = Conventions::new(spaces, symbols, continuations);
        cps::transform(&mut normal, &conventions, symbols);
    }

    let flow = analyze(&normal, symbols, Detail::Functions);
    let spaces = Spaces::new(&flow, symbols);
    let replace = if stage >= Stage::Defun { Replace::Unmarked } else { Replace::Nothing };
    let mut program = defun::transform(&normal, &flow, &spaces, symbols, replace);

    drop((flow, spaces));
    drop(normal);

    if stage < Stage::Defun && options.emit == Emit::Racket {
        program.codata = module.program.codata.clone();
    }
    let is_root = |fun: FunId, symbols: &Symbols| {
        symbols.funs[fun].entry || module.mention(fun, symbols).is_some()
    };
    let mut roots: Vec<FunId> =
        module.program.defs.iter().map(|def| def.id).filter(|&fun| is_root(fun, symbols)).collect();
    roots.sort();
    // The simplifier counts callers, so functions that nothing calls must go first.
    if stage == Stage::Machine {
        sweep::sweep(&mut program, &roots, symbols);
    }
    match stage {
        Stage::Anf | Stage::Cps | Stage::Defun => {}
        Stage::Inline => _ = inline::inline_lets(&mut program, symbols),
        Stage::Machine => {
            let is_movable = |fun: FunId| {
                module.outline.has_definition(fun) && roots.binary_search(&fun).is_err()
            };
            let movable =
                |fun| is_movable(fun).then(|| module.outline.about(Defined::Function(fun)));
            simplify::simplify(&mut program, &movable, symbols);
        }
    }
    sweep::sweep(&mut program, &roots, symbols);
    let shows_rules = !matches!(options.emit, Emit::Racket | Emit::C);
    if shows_rules {
        prepare_rules(&mut program, options.emit, module, symbols);
    }
    make_printable(&mut program, symbols);
    Ok(program)
}

fn prepare_rules(program: &mut Program, emit: Emit, module: &Module, symbols: &mut Symbols) {
    let is_mode = modes::find(program, symbols, module.main);
    ending::move_ending(program, &is_mode, module, symbols);
    if emit == Emit::Redex {
        outline::outline_inner_choices(program, symbols);
    }
    outline::outline_long_paths(program, symbols);
}

fn make_printable(program: &mut Program, symbols: &mut Symbols) {
    legalize::legalize(program, symbols);
    shallow::limit_depth(program, symbols);
}

/// The definitions that stay, in ANF, and the functions that the flags name.
pub(crate) fn normalize(
    module: &Module,
    symbols: &mut Symbols,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(anf::Program, Flags), Faults> {
    let flags = Flags::resolve(options, symbols)?;
    let live = entries::live_definitions(module, symbols, warnings);
    Ok((passes::anf::normalize(&live, symbols), flags))
}

/// Finds the spaces of the source, marks them by the flags, and refuses those that `stage` cannot handle.
pub(crate) fn first_analysis(
    normal: &mut anf::Program,
    module: &Module,
    symbols: &mut Symbols,
    flags: &Flags,
    stage: Stage,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Spaces, Faults> {
    let marks: &[Mark] = match stage {
        Stage::Anf => &[],
        Stage::Cps => &[Mark::Atomic],
        _ => &[Mark::Atomic, Mark::NoDefun, Mark::Apply],
    };
    let mut attempt = |normal: &anf::Program, symbols: &mut Symbols| {
        let flow = analyze(normal, symbols, Detail::Functions);
        let spaces = Spaces::new(&flow, symbols);
        flags.apply(&spaces, symbols);
        let faults = conflicts(&flow, &spaces, symbols, &module.source, marks);
        if !faults.is_empty() {
            return Err(faults);
        }
        warnings.extend(lints(normal, &flow, &spaces, symbols));
        Ok(spaces)
    };
    let faults = match attempt(normal, symbols) {
        Ok(spaces) => return Ok(spaces),
        Err(faults) => faults,
    };
    // A conflict that arises only in branches that nothing takes is no conflict.
    let dead = analyze(normal, symbols, Detail::Branches).dead_branches;
    if dead.is_empty() {
        return Err(faults);
    }
    let pruned = passes::prune::prune(normal, dead, symbols);
    let spaces = attempt(normal, symbols)?;
    warnings.extend(pruned);
    Ok(spaces)
}

/// The last steps of every command that prints a program.
pub(crate) fn finish(
    module: Module,
    mut symbols: Symbols,
    mut program: Program,
    warnings: &mut Vec<Diagnostic>,
) -> Derived {
    make_printable(&mut program, &mut symbols);
    name(module, symbols, program, warnings)
}

fn name(
    module: Module,
    mut symbols: Symbols,
    mut program: Program,
    warnings: &mut Vec<Diagnostic>,
) -> Derived {
    passes::objects::form_objects(&mut program, &module, &mut symbols);
    let names = naming::choose(&program, &module, &mut symbols);
    warnings.extend(entries::changed_interfaces(&program, &names, &module, &symbols));
    Derived { module, symbols, program, names }
}
