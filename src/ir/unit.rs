//! A file under work.

use super::host::HostModule;
use super::{Fun, FunId, Outline, Program, Symbols, Type};
use crate::source::{Source, Span};
use crate::syntax::Envelope;

/// What a front end gives, the passes change, and a back end prints.
pub(crate) struct Unit {
    pub module: Module,
    pub symbols: Symbols,
    /// The definitions as they are now.
    pub program: Program,
}

/// A file as a front end has understood it. No pass changes it.
pub(crate) struct Module {
    pub source: Source,
    pub envelope: Envelope,
    pub outline: Outline,
    /// The definitions as the user wrote them.
    pub written: Program,
    pub main: FunId,
    /// For ordinary Racket, which has no envelope or outline. Its `main` is never printed.
    pub host: Option<HostModule>,
}

impl Module {
    pub fn main(&self) -> &Fun {
        self.written.defs.iter().find(|def| def.id == self.main).expect("a module has a `main`")
    }

    pub fn parameter_types(&self) -> Vec<Type> {
        self.main().params.iter().map(|param| param.ty.map_or(Type::Any, |ty| ty.1)).collect()
    }

    /// Whether the outside may use a function, so that no pass may drop it.
    pub fn is_root(&self, fun: FunId, symbols: &Symbols) -> bool {
        symbols.funs[fun].entry
            || symbols.funs[fun].is_exported
            || self.mention(fun, symbols).is_some()
    }

    /// Where the surrounding Racket names a top-level function.
    pub fn mention(&self, fun: FunId, symbols: &Symbols) -> Option<Span> {
        let name = symbols.funs[fun].written_name()?;
        self.envelope.mentions.get(&symbols.words[name]).copied()
    }
}
