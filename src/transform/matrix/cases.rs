//! One column of the matrix: what a consumer does for each record.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{
    Atom, Block, Branch, Hint, Instance, Match, Pattern, Statement, Symbols, TagId, Term, VarId,
};
use crate::source::Span;

/// What one consumer does for one record.
pub(crate) struct Case {
    pub tag: TagId,
    pub fields: Vec<VarId>,
    pub body: Block,
    pub span: Span,
    pub comments: Box<[Span]>,
}

/// Whether a disentangled match consumes any of `tags`.
pub(crate) fn is_consumer(choice: &Match, tags: &FxHashSet<TagId>) -> bool {
    choice.branches.iter().any(|branch| branch.pattern.tag().is_some_and(|tag| tags.contains(&tag)))
}

/// A case for each of `tags`, in their order. Only the branches for other kinds of value stay in `choice`.
pub(crate) fn take_cases(choice: &mut Match, tags: &[TagId], symbols: &mut Symbols) -> Vec<Case> {
    let mut own: FxHashMap<TagId, Option<Branch<Block>>> =
        tags.iter().map(|&tag| (tag, None)).collect();
    let mut otherwise = None;
    for branch in take(&mut choice.branches) {
        match branch.pattern.tag().and_then(|tag| own.get_mut(&tag)) {
            Some(slot) => _ = slot.get_or_insert(branch),
            None if branch.pattern.is_irrefutable() => {
                otherwise = Some(branch);
                break;
            }
            None => choice.branches.push(branch),
        }
    }
    let span = symbols.sites[choice.site].span;
    let case = |&tag: &TagId| {
        let branch = own.remove(&tag).flatten().unwrap_or_else(|| match otherwise.clone() {
            Some(mut copy) => {
                let mut instance = Instance::new(symbols);
                take(&mut copy.pattern).for_each_binder(|var| {
                    _ = instance.replacements.insert(var, choice.subject.clone())
                });
                instance.block(&mut copy.body);
                // A comment stays with the first copy only.
                if let Some(original) = &mut otherwise {
                    original.comments = Box::default();
                }
                copy
            }
            None => {
                let message = Atom::string("no matching clause", symbols);
                Branch::new(
                    span,
                    Pattern::Wildcard,
                    Term::Error(choice.site, [Term::Atom(message)].into()).into(),
                )
            }
        });
        let arity = symbols.tags[tag].arity();
        let field = |i: usize| match branch.pattern.parts().get(i) {
            Some(Pattern::Bind(var)) => *var,
            _ => {
                let (var, name) = (
                    symbols.fresh_value(span),
                    symbols.tags[symbols.original(tag)].field_names()[i],
                );
                symbols.set_hint(var, name.map_or(Hint::Value, Hint::Written));
                var
            }
        };
        let fields = (0..arity).map(field).collect();
        Case { tag, fields, body: branch.body, span: branch.span, comments: branch.comments }
    };
    tags.iter().map(case).collect()
}

/// Puts `call` where the cases were taken from.
pub(crate) fn put_call(term: &mut Term, call: Block, symbols: &Symbols) {
    let Term::Match(choice) = term else { return };
    if choice.branches.is_empty() && call.statements.is_empty() {
        *term = call.result.clone();
    } else {
        choice.branches.push(Branch::new(symbols.sites[choice.site].span, Pattern::Wildcard, call));
    }
}

impl Case {
    /// Makes the body build its record anew wherever it uses `subject`, which it will not see.
    pub fn rebuild(&mut self, subject: Option<VarId>, symbols: &mut Symbols) {
        let Some(subject) = subject.filter(|subject| self.body.free_variables().contains(subject))
        else {
            return;
        };
        let (again, mut instance) = (symbols.copy_var(subject), Instance::new(symbols));
        instance.replacements.insert(subject, again.into());
        instance.block(&mut self.body);
        let record =
            Term::Record(self.tag, self.fields.iter().map(|&field| field.into()).collect());
        self.body.statements.insert(0, Statement::Name(again, record));
    }

    /// What the cases use from around the match, in the order of its binding.
    pub fn free_variables(cases: &[Case]) -> Vec<VarId> {
        let mut free: Vec<VarId> = cases
            .iter()
            .flat_map(|case| {
                case.body.free_variables().into_iter().filter(|var| !case.fields.contains(var))
            })
            .collect();
        free.sort();
        free.dedup();
        free
    }

    pub fn into_branch(self) -> Branch<Block> {
        let pattern =
            Pattern::Record(self.tag, self.fields.into_iter().map(Pattern::Bind).collect());
        Branch { span: self.span, comments: self.comments, pattern, body: self.body }
    }
}
