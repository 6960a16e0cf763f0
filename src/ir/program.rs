//! A whole program: its functions, and what has become of its data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, DataId, Fun, FunId, Hint, Symbols, TagId, Term, Type, VarId, Word};
use crate::source::Span;
use crate::support::{IdSet, IdVec, cycles};

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub defs: Vec<Fun>,
    /// The records that passes have added to those of the source.
    pub families: Vec<Family>,
    /// Each frame that also stands for others, with the first of those.
    pub twins: FxHashMap<TagId, TagId>,
    /// The records of the source that have become functions.
    pub retired: FxHashSet<TagId>,
    /// The types that are to be printed as codata.
    pub codata: Vec<Codata>,
    /// Those types once they are turned by rows, at the very end. Their observers are then not in `defs`.
    pub objects: Vec<Objects>,
}

/// The records that replace the functions of one space, and what they are for.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub tags: Vec<TagId>,
    /// The record of the identity function.
    pub halt: Option<TagId>,
    /// `None` once no apply function is left.
    pub apply: Option<FunId>,
    pub is_continuation: bool,
    /// Its functions look a key up, or hand it on to one of their kind.
    pub is_environment: bool,
    /// The top-level functions that take its records as an argument.
    pub serves: Vec<FunId>,
    /// How many parameters its functions had in the source.
    pub arity: usize,
    /// The top-level function that calls them most.
    pub home: FunId,
    /// The name that the user mostly calls them by.
    pub called: Option<Word>,
}

impl Family {
    /// Records that replace no function space.
    pub fn plain(tags: Vec<TagId>, home: FunId) -> Family {
        Family {
            tags,
            halt: None,
            apply: None,
            is_continuation: false,
            is_environment: false,
            serves: vec![],
            arity: 0,
            home,
            called: None,
        }
    }
}

/// A type whose records only `observers` match on, each on its first parameter.
#[derive(Clone, Debug)]
pub(crate) struct Codata {
    pub data: DataId,
    pub observers: Vec<FunId>,
}

/// A codata type by rows.
#[derive(Clone, Debug)]
pub(crate) struct Objects {
    pub data: DataId,
    /// The observers, without their first parameter and their match.
    pub signatures: Vec<Fun>,
    pub objects: Vec<Object>,
    pub is_as_written: bool,
}

/// One row: a record with its method for each observer.
#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub tag: TagId,
    /// In a form that naming can walk: the parameters are the fields, and the result is a record of the methods.
    pub scope: Fun,
    /// For each method.
    pub comments: Vec<Box<[Span]>>,
}

impl Program {
    /// How often each variable is used.
    pub fn uses(&self, symbols: &Symbols) -> IdVec<VarId, u32> {
        let mut uses: IdVec<VarId, u32> = symbols.vars.table();

        for def in &self.defs {
            def.body.walk(&mut |term| {
                if let Some(var) = term.var() {
                    uses[var] += 1;
                }
                // A text may use these any number of times, so nothing may move into it.
                if let Some((text, operands)) = symbols.host.text_call(term) {
                    for var in operands[text.strict..].iter().filter_map(Term::var) {
                        uses[var] += u32::from(symbols.vars[var].hint != Hint::Hole);
                    }
                }
            });
        }
        uses
    }

    /// The sets of definitions that mention one another, or themselves.
    pub fn recursive_groups(&self) -> Vec<Vec<FunId>> {
        let mut mentions = vec![];
        for def in &self.defs {
            def.body.for_each_global(|fun| mentions.push((def.id, fun)));
        }
        cycles(mentions)
    }

    /// The top-level functions that are mentioned other than to call them.
    pub fn used_as_values(&self, symbols: &Symbols) -> IdSet<FunId> {
        let mut mentions: IdVec<FunId, i32> = symbols.funs.table();
        for def in &self.defs {
            def.body.walk(&mut |term| match (term, term.direct_call()) {
                (Term::Atom(Atom::Global(fun)), _) => mentions[*fun] += 1,
                (_, Some((fun, _))) => mentions[fun] -= 1,
                _ => {}
            });
        }
        mentions.ids().filter(|&fun| mentions[fun] > 0).collect()
    }

    /// Whether all that a type stood for has become functions.
    pub fn has_lost(&self, ty: Type, symbols: &Symbols) -> bool {
        let is_retired = |ty: &Type| matches!(ty, Type::Record(tag) if self.retired.contains(tag));
        let Type::Data(data) = ty else { return is_retired(&ty) };
        let alternatives = &symbols.data[data].alternatives;
        !alternatives.is_empty() && alternatives.iter().all(is_retired)
    }

    /// The top-level functions, observers included.
    pub fn functions(&self) -> impl Iterator<Item = &Fun> {
        self.defs.iter().chain(self.objects.iter().flat_map(|objects| &objects.signatures))
    }

    /// All that binds names at the top level.
    pub fn scopes(&self) -> impl Iterator<Item = &Fun> {
        self.functions().chain(
            self.objects.iter().flat_map(|objects| &objects.objects).map(|object| &object.scope),
        )
    }
}
