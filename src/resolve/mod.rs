//! From S-expressions to a program with unique binders.
//!
//! Parsing and name resolution are one walk, since a user may bind `if` or `fun`:
//! what a form is depends on what is in scope.

mod comments;
mod declarations;
mod functions;
mod outline;
mod patterns;
mod scope;
mod terms;

use rustc_hash::FxHashMap;

use crate::ir::{DataId, Fun, FunId, FunKind, Place, Program, Symbols, Type, Word};
use crate::source::{Diagnostic, Faults, Source, Span};
use crate::support::Id;
use crate::syntax::{self, Envelope};
use comments::Comments;
pub(crate) use outline::{Item, Outline};
use scope::Scope;

/// How deep the brackets of a file may be nested.
pub(crate) const MAX_DEPTH: usize = 2000;

const DEFINERS: [&str; 3] = ["def", "def-data", "def-struct"];

/// A file, understood.
pub(crate) struct Module {
    pub source: Source,
    pub envelope: Envelope,
    pub outline: Outline,
    pub program: Program,
    pub main: FunId,
}

impl Module {
    pub fn main(&self) -> &Fun {
        self.program.defs.iter().find(|def| def.id == self.main).expect("a module has a `main`")
    }

    pub fn parameter_types(&self) -> Vec<Type> {
        self.main().params.iter().map(|param| param.ty.map_or(Type::Any, |ty| ty.1)).collect()
    }

    /// Where the surrounding Racket names a top-level function.
    pub fn mention(&self, fun: FunId, symbols: &Symbols) -> Option<Span> {
        match symbols.funs[fun].kind {
            FunKind::Global(name) => self.envelope.mentions.get(&symbols.words[name]).copied(),
            _ => None,
        }
    }
}

pub(crate) fn load(
    source: &Source,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Module, Symbols), Faults> {
    let envelope = Envelope::find(source.text())?;
    let reading = syntax::read(source.text(), envelope.region, MAX_DEPTH)?;
    let mut symbols = Symbols::default();
    let mut resolver = Resolver {
        scope: Scope::new(&mut symbols.words),
        symbols,
        envelope: &envelope,
        comments: Comments::new(source.text(), &reading.comments),
        diagnostics: vec![],
        types: FxHashMap::default(),
        record_names: FxHashMap::default(),
        here: Place { span: Span::default(), owner: FunId::new(0), branch: None },
        lambdas: 0,
        depth: 0,
    };
    let functions = resolver.declare(&reading.data);
    let main = resolver.main();
    let defs = reading
        .data
        .iter()
        .zip(&functions)
        .filter_map(|(datum, &fun)| resolver.definition(fun?, datum))
        .collect();
    let Resolver { mut symbols, diagnostics, .. } = resolver;
    let Some(main) = main.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) else {
        return Err(diagnostics);
    };
    warnings.extend(diagnostics);
    symbols.funs[main].entry = true;
    let outline = Outline::new(source.text(), envelope.region, &reading, &functions);
    let program = Program { defs, families: vec![] };
    Ok((Module { source: source.clone(), envelope, outline, program, main }, symbols))
}

/// Goes on after a fault, with a stand-in, so that one run reports all of them.
struct Resolver<'a> {
    symbols: Symbols,
    scope: Scope,
    envelope: &'a Envelope,
    comments: Comments<'a>,
    diagnostics: Vec<Diagnostic>,
    types: FxHashMap<Word, DataId>,
    /// Each `#:name` so far.
    record_names: FxHashMap<Word, Span>,
    here: Place,
    /// How many `fun`s the current definition has had, and how many are open.
    lambdas: u32,
    depth: u16,
}

impl Resolver<'_> {
    /// Reports a form of the wrong shape.
    fn malformed<T: Default>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        mend: impl Into<String>,
    ) -> T {
        self.diagnostics.push(Diagnostic::error(message).at(span, "").help(mend));
        T::default()
    }

    fn duplicate(&mut self, message: String, second: Span, first: Span) {
        self.diagnostics.push(
            Diagnostic::error(message)
                .at(second, "")
                .at(first, "first here")
                .help("rename or remove one of the two"),
        );
    }
}

fn is_tag(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
}
