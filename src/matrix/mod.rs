//! What the passes that change the representation of data share.
//!
//! They see a type as a matrix with a row for each record and a column for each
//! place that consumes it. `unnest` makes every such place one flat match,
//! `cases` takes its column out, and `usage` says whether that is safe.

mod cases;
mod unnest;
mod usage;

pub(crate) use cases::{Case, is_consumer, put_call, take_cases};
use rustc_hash::FxHashSet;
pub(crate) use unnest::unnest;
pub(crate) use usage::{Obstacle, Strays, Usage};

use crate::analysis::{Detail, Flow, analyze};
use crate::derive::{Derived, finish};
use crate::ir::{
    Atom, Block, Fun, FunId, FunKind, Function, Marks, Position, Program, SiteId, Statement,
    Symbols, TagId, Term, Type, VarId,
};
use crate::passes::anf::{denormalize, normalize};
use crate::passes::inline::inline_lets;
use crate::resolve::{
    Module, {self},
};
use crate::source::{Diagnostic, Faults, Source, Span};
use crate::support::{closest, list};

/// A program under change. All its operands are atoms, so moving code moves no step past another.
pub(crate) struct Draft {
    pub module: Module,
    pub symbols: Symbols,
    pub program: Program,
}

/// A data type or a record that the user has named.
pub(crate) struct Choice {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    pub tags: Vec<TagId>,
}

impl Draft {
    /// Every function that the surrounding Racket names is an entry point, and none is dropped.
    pub fn open(source: &Source, warnings: &mut Vec<Diagnostic>) -> Result<Draft, Faults> {
        let (module, mut symbols) = resolve::load(source, warnings)?;
        for def in &module.program.defs {
            symbols.funs[def.id].entry |= module.mention(def.id, &symbols).is_some();
        }
        let defs =
            denormalize(&normalize(&module.program.defs.iter().collect::<Vec<_>>(), &mut symbols));
        let program = Program { defs, codata: module.program.codata.clone(), ..Program::default() };
        Ok(Draft { module, symbols, program })
    }

    pub fn close(mut self, warnings: &mut Vec<Diagnostic>) -> Derived {
        // Copying code may have copied a `#:name`, which can stand only once.
        let mut names = FxHashSet::default();
        for def in &self.program.defs {
            def.body.walk(&mut |term| {
                if let Term::Fun(fun) = term {
                    let marks = &mut self.symbols.funs[fun.id].marks;
                    marks.name = marks.name.filter(|name| names.insert(name.0));
                }
            });
            let marks = &mut self.symbols.funs[def.id].marks;
            marks.name = marks.name.filter(|name| names.insert(name.0));
        }
        inline_lets(&mut self.program, &self.symbols);
        finish(self.module, self.symbols, self.program, warnings)
    }

    /// Runs the analysis. Its variables and sites are those of the draft.
    pub fn with_flow<T>(&mut self, read: impl FnOnce(&Flow, &Draft) -> T) -> T {
        let normal = normalize(&self.program.defs.iter().collect::<Vec<_>>(), &mut self.symbols);
        read(&analyze(&normal, &self.symbols, Detail::Values), self)
    }

    /// Each `def-data`, and each record that is in none.
    pub fn types(&self) -> Vec<Choice> {
        let symbols = &self.symbols;
        let data = symbols
            .data
            .iter()
            .map(|(id, data)| (Type::Data(id), data.span, data.records().collect()));
        let lone = self.module.outline.items.iter().filter_map(|item| match item.defined {
            resolve::Defined::Record(tag)
                if symbols.data.values().all(|data| data.records().all(|listed| listed != tag)) =>
            {
                Some((Type::Record(tag), symbols.tags[tag].span(), vec![tag]))
            }
            _ => None,
        });
        data.chain(lone)
            .map(|(ty, span, tags)| Choice { name: symbols.type_name(ty), ty, span, tags })
            .collect()
    }

    /// The types that `--type` names, each by itself or by one of its tags.
    pub fn chosen(&self, names: &[String]) -> Result<Vec<Choice>, Faults> {
        let mut types = self.types();
        let tags = || {
            types.iter().enumerate().flat_map(|(i, choice)| {
                choice.tags.iter().map(move |&tag| (self.symbols.tag_name(tag), i))
            })
        };
        let known: Vec<(String, usize)> =
            types.iter().map(|choice| choice.name.clone()).zip(0..).chain(tags()).collect();
        let (mut wanted, mut faults) = (vec![false; types.len()], vec![]);
        for name in names {
            match known.iter().find(|known| known.0 == *name) {
                Some(&(_, i)) => wanted[i] = true,
                None => {
                    let near = closest(name, known.iter().map(|known| known.0.as_str()))
                        .map(|near| format!("did you mean `{near}`?"));
                    let mend = near.unwrap_or_else(|| {
                        format!(
                            "the types of this file are {}",
                            list(types.iter().map(|choice| &choice.name))
                        )
                    });
                    faults.push(
                        Diagnostic::error(format!("`--type {name}` names no type or record"))
                            .help(mend),
                    );
                }
            }
        }
        let mut wanted = wanted.into_iter();
        types.retain(|_| wanted.next() == Some(true));
        if faults.is_empty() { Ok(types) } else { Err(faults) }
    }
}

/// Ways to build code that several passes need.
impl Symbols {
    /// A top-level function that would like to be called `wish`, to stand beside `beside`.
    pub fn new_global(&mut self, wish: &str, beside: FunId, atomic: bool) -> FunId {
        let (kind, place) = (FunKind::Made(self.wishes.intern(wish)), self.funs[beside].place);
        self.funs.push(Function::new(kind, place, Marks { atomic, ..Marks::default() }))
    }

    pub fn new_lambda(
        &mut self,
        site: SiteId,
        atomic: bool,
        params: Vec<VarId>,
        body: Block,
    ) -> Term {
        let id = self.funs.push(Function::new(
            FunKind::Lambda(0, Position::Elsewhere),
            self.sites[site],
            Marks { atomic, ..Marks::default() },
        ));
        Term::Fun(Box::new(Fun { id, params: params.into_iter().map(Into::into).collect(), body }))
    }

    pub fn new_call(
        &mut self,
        site: SiteId,
        operator: Atom,
        operands: impl IntoIterator<Item = Term>,
    ) -> Term {
        Term::call(self.copy_site(site), operator, operands)
    }

    /// Names `value` in `statements`, and gives the name.
    pub fn name_value(&mut self, value: Term, statements: &mut Vec<Statement<Term>>) -> VarId {
        let var = self.fresh_value(Span::default());
        statements.push(Statement::Name(var, value));
        var
    }
}
