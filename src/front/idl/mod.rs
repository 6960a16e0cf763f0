//! From S-expressions to a program with unique binders.
//!
//! Parsing and name resolution are one walk, since a user may bind `if` or `fun`:
//! what a form is depends on what is in scope.

mod clashes;
mod codata;
mod comments;
mod declarations;
mod functions;
mod outline;
mod patterns;
mod scope;
mod terms;

use bumpalo::Bump;
pub(crate) use clashes::refuse_shadowed;
use codata::Observation;
use comments::Comments;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use scope::Scope;

use crate::ir::{
    Codata, DataId, Defined, FunId, Module, Place, Program, Symbols, TagId, Unit, Word,
};
use crate::source::{Diagnostic, Faults, Source, Span};
use crate::support::Id;
use crate::syntax::{
    Envelope, Header, MAX_DEPTH, ordinary_racket, {self},
};

const DEFINERS: [&str; 5] = ["def", "def-data", "def-struct", "def-codata", "def-object"];

/// Reads a file of IDL. It reports all faults at once.
pub(crate) fn load(source: &Source, warnings: &mut Vec<Diagnostic>) -> Result<Unit, Faults> {
    if let Some(Header::Line(span) | Header::Form(span)) = ordinary_racket(source.text()) {
        let help = "if this is IDL, put `; begin interpreter` on a line before its definitions, and `; end interpreter` after them";
        let fault = Diagnostic::error("this is ordinary Racket, and what was asked for needs IDL")
            .at(span, "")
            .with_note("`reverse`, `rewrite` and the built-in evaluator read IDL only")
            .with_help(help);
        return Err(fault.into());
    }
    let envelope = Envelope::find(source.text())?;
    let arena = Bump::new();
    let reading = syntax::read(source.text(), envelope.region, MAX_DEPTH, &arena)?;
    let mut symbols = Symbols::new();
    let mut resolver = Resolver {
        scope: Scope::new(&mut symbols.words),
        symbols,
        envelope: &envelope,
        comments: Comments::new(source.text(), &reading.comments),
        diagnostics: vec![],
        types: FxHashMap::default(),
        record_names: FxHashMap::default(),
        here: Place { span: Span::default(), owner: FunId::new(0), branch: None },
        codata: vec![],
        observations: IndexMap::new(),
        objects: FxHashMap::default(),
        naming: vec![],
        lambdas: 0,
        depth: 0,
    };
    let defined = resolver.declare(&reading.data);
    let main = resolver.main();
    let mut defs = vec![];
    for (datum, what) in reading.data.iter().zip(&defined) {
        match *what {
            Some(Defined::Function(fun)) => defs.extend(resolver.definition(fun, datum)),
            Some(Defined::Object(_, tag)) => resolver.object(tag, datum),
            _ => {}
        }
    }
    defs.extend(resolver.observers());
    let Resolver { mut symbols, diagnostics, codata, .. } = resolver;
    let Some(main) = main.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) else {
        return Err(diagnostics);
    };
    warnings.extend(diagnostics);
    symbols.make_entry(main);
    let outline =
        outline::outline(source.text(), envelope.region, &reading, &defined, &symbols, &codata);
    let program = Program { defs, codata, ..Program::default() };
    let module = Module {
        source: source.clone(),
        envelope,
        outline,
        written: program.clone(),
        main,
        host: None,
    };
    let unit = Unit { module, symbols, program };
    clashes::refuse_duplicates(&unit)?;
    refuse_shadowed(&unit)?;
    Ok(unit)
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
    codata: Vec<Codata>,
    observations: IndexMap<FunId, Observation>,
    /// The type of each object.
    objects: FxHashMap<TagId, DataId>,
    here: Place,
    /// The names of the `let`s whose values are being resolved.
    naming: Vec<Word>,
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
        help: impl Into<String>,
    ) -> T {
        self.diagnostics.push(Diagnostic::error(message).at(span, "").with_help(help));
        T::default()
    }

    fn duplicate(&mut self, message: String, second: Span, first: Span) {
        self.diagnostics.push(
            Diagnostic::error(message)
                .at(second, "")
                .at(first, "first here")
                .with_help("rename or remove one of the two"),
        );
    }
}

fn is_tag(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
}
