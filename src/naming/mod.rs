//! Gives every id its spelling. Passes only propose names; they are chosen here.
//!
//! Generated top-level names avoid every identifier of the file. Local names
//! are chosen a definition at a time, so an edit elsewhere changes none of them.

mod events;
mod fields;
mod functions;
mod groups;
mod interfaces;
mod locals;
mod origins;
mod records;
mod registry;
mod roles;

use registry::Registry;

use crate::ir::{FunId, TagId, Unit, VarId, Word, Words};
use crate::source::Diagnostic;
use crate::support::IdVec;

/// A finished program, with all that it takes to show it.
pub(crate) struct Named {
    pub unit: Unit,
    pub names: Names,
}

/// The spelling of each id that a program uses.
pub(crate) struct Names {
    /// The words of the file, and those made here. So naming leaves `Symbols` as it is.
    words: Words,
    vars: IdVec<VarId, Option<Word>>,
    funs: IdVec<FunId, Option<Word>>,
    tags: IdVec<TagId, Option<Word>>,
    /// The type of each family of several records, in the order of the program.
    families: Vec<Option<Word>>,
    /// The user's top-level functions that had to make way for a keyword.
    pub displaced: Vec<FunId>,
}

pub(crate) fn name(unit: Unit, warnings: &mut Vec<Diagnostic>) -> Named {
    let Unit { module, symbols, program } = &unit;
    let mut names = Names {
        words: symbols.words.clone(),
        vars: symbols.vars.table(),
        funs: symbols.funs.table(),
        tags: symbols.tags.table(),
        families: vec![],
        displaced: vec![],
    };
    let mut registry = Registry::new(&module.envelope, symbols);
    let roles = roles::roles(program, symbols);
    records::name_records(program, &roles, symbols, &mut registry, &mut names);
    functions::name_functions(program, &roles, symbols, &mut registry, &mut names);
    names.words = registry.words;
    locals::name_locals(program, symbols, &mut names);
    warnings.extend(interfaces::changed_interfaces(program, &names, module, symbols));
    Named { unit, names }
}

/// Each is `None` for an id that the program does not use.
impl Names {
    pub fn var(&self, var: VarId) -> Option<&str> {
        Some(&self.words[(*self.vars.get(var)?)?])
    }

    /// Also `None` for a `fun`.
    pub fn fun(&self, fun: FunId) -> Option<&str> {
        Some(&self.words[self.funs[fun]?])
    }

    pub fn tag(&self, tag: TagId) -> Option<&str> {
        Some(&self.words[self.tags[tag]?])
    }

    /// The type of the program's nth family, unless that has only one record.
    pub fn family(&self, index: usize) -> Option<&str> {
        Some(&self.words[self.families[index]?])
    }
}

/// For ids that the program uses.
impl Named {
    pub fn var(&self, var: VarId) -> &str {
        self.names.var(var).expect("every binder is named")
    }

    pub fn fun(&self, fun: FunId) -> &str {
        self.names.fun(fun).expect("every definition is named")
    }

    pub fn tag(&self, tag: TagId) -> &str {
        self.names.tag(tag).expect("every record in use is named")
    }
}
