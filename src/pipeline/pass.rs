//! What the list says of each pass.

use std::ops::RangeInclusive;

use super::Stage;
use crate::analysis::{Analyzed, Mark};
use crate::back::View;
use crate::ir::{Module, Program, Symbols, anf};
use crate::source::{Diagnostic, Faults};
use crate::transform::derive::flags::Flags;
use crate::transform::derive::reshape::Reshaper;

pub(super) struct Pass {
    pub name: &'static str,
    pub phase: Phase,
    /// The derivations that run it: those to one of these stages, for one of these views.
    pub stages: RangeInclusive<Stage>,
    pub views: &'static [View],
    /// The one language that needs it, if not both do.
    pub language: Option<Language>,
    /// What it needs all members of a function space to agree on.
    pub marks: &'static [Mark],
    pub action: Action,
}

/// What a program was read from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Idl,
    Racket,
}

/// The three parts of the list. Some commands need only one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    Analyze,
    Derive,
    Prepare,
}

impl Phase {
    pub const ALL: &[Phase] = &[Phase::Analyze, Phase::Derive, Phase::Prepare];
}

/// A pass's code, by the forms of program that it takes and gives.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Terms(fn(&mut Program, &mut Context)),
    IntoAnf(fn(&Program, &mut Context) -> anf::Program),
    Anf(fn(&mut Analyzed, &mut Context) -> Result<(), Faults>),
    FromAnf(fn(&Analyzed, &mut Context) -> Program),
}

/// All that a pass may use besides the program. It knows neither the stage nor the view.
pub(super) struct Context<'a> {
    pub module: &'a Module,
    pub symbols: &'a mut Symbols,
    pub flags: &'a Flags,
    /// The marks that the passes of this derivation read.
    pub marks: Vec<Mark>,
    pub warnings: &'a mut Vec<Diagnostic>,
}

impl Context<'_> {
    pub fn reshaper(&mut self) -> Reshaper<'_> {
        Reshaper { module: self.module, flags: self.flags, symbols: self.symbols }
    }
}

pub(super) const fn analyze(name: &'static str, action: Action) -> Pass {
    Pass::new(Phase::Analyze, name, action)
}

pub(super) const fn derive(name: &'static str, action: Action) -> Pass {
    Pass::new(Phase::Derive, name, action)
}

pub(super) const fn prepare(name: &'static str, action: Action) -> Pass {
    Pass::new(Phase::Prepare, name, action)
}

impl Pass {
    /// A pass that every derivation runs.
    const fn new(phase: Phase, name: &'static str, action: Action) -> Pass {
        Pass {
            name,
            phase,
            stages: Stage::Anf..=Stage::Machine,
            views: View::ALL,
            language: None,
            marks: &[],
            action,
        }
    }

    pub const fn at(self, stages: RangeInclusive<Stage>) -> Pass {
        Pass { stages, ..self }
    }

    pub const fn only_for(self, views: &'static [View]) -> Pass {
        Pass { views, ..self }
    }

    pub const fn only_in(self, language: Language) -> Pass {
        Pass { language: Some(language), ..self }
    }

    pub const fn reads(self, marks: &'static [Mark]) -> Pass {
        Pass { marks, ..self }
    }

    pub fn serves(&self, stage: Stage, view: View, language: Language) -> bool {
        self.stages.contains(&stage)
            && self.views.contains(&view)
            && self.language.is_none_or(|only| only == language)
    }
}
