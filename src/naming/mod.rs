//! Gives every id its spelling: the one place where names are chosen.
//!
//! Generated top-level names avoid every identifier of the file. Local names
//! are chosen a definition at a time, so an edit elsewhere changes none of them.

mod events;
mod functions;
mod locals;
mod records;
mod registry;

use registry::Registry;
pub(crate) use registry::{camel, kebab};

use crate::ir::{FunId, Program, Symbols, TagId, VarId, Word};
use crate::resolve::Module;
use crate::support::IdVec;

pub(crate) struct Names {
    pub vars: IdVec<VarId, Option<Word>>,
    pub funs: IdVec<FunId, Option<Word>>,
    pub tags: IdVec<TagId, Option<Word>>,
    /// The type of each family of several records, in the order of the program.
    pub families: Vec<Option<Word>>,
    /// The user's top-level functions that had to make way for a keyword.
    pub displaced: Vec<FunId>,
}

pub(crate) fn choose(program: &Program, module: &Module, symbols: &mut Symbols) -> Names {
    let mut names = Names {
        vars: symbols.vars.table(),
        funs: symbols.funs.table(),
        tags: symbols.tags.table(),
        families: vec![],
        displaced: vec![],
    };
    let mut registry = Registry::new(&module.envelope, std::mem::take(&mut symbols.words));
    records::name_records(program, symbols, &mut registry, &mut names);
    functions::name_functions(program, symbols, &mut registry, &mut names);
    symbols.words = registry.words;
    locals::name_locals(program, symbols, &mut names);
    names
}
