//! One step of a derivation: two programs, and which of their functions are the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Form, Head, Operation, Program};
use super::term::{LEFT, RIGHT};
use crate::ir::{Builtin, FunId, SiteId, Symbols, Tag, TagId};
use crate::support::IdSet;

/// What the passes between two programs may have done.
pub(crate) enum Change {
    /// Inlined functions, and uncurried others.
    Reshape,
    /// Added continuations, and made records of functions. Each record has an apply function.
    Defunctionalize(FxHashMap<TagId, FunId>),
    /// Inlined functions, merged frames, and moved calls that cannot fail.
    Simplify,
}

pub(super) struct Step<'a> {
    pub programs: [&'a Program; 2],
    pub change: &'a Change,
    pub symbols: &'a Symbols,
    /// The calls that cannot fail, as the analysis shows for one program or the other.
    pub safe: IdSet<SiteId>,
    /// For each side, the origins of its functions, each with one of its copies.
    functions: [FxHashMap<Head, Head>; 2],
    /// The records that the second program builds, and the functions that it calls at each site.
    built: FxHashSet<Head>,
    calls: FxHashSet<(SiteId, Head)>,
}

impl<'a> Step<'a> {
    pub fn new(
        programs: [&'a Program; 2],
        change: &'a Change,
        safe: IdSet<SiteId>,
        symbols: &'a Symbols,
    ) -> Self {
        let (functions, built, calls) = Default::default();
        let mut step = Step { programs, change, symbols, safe, functions, built, calls };
        step.functions = programs.map(|program| {
            program.functions.keys().map(|&head| (step.origin(head), head)).collect()
        });
        for expr in programs[RIGHT].exprs.values() {
            if let Form::Do(Operation::Build(head), _) = expr.form {
                step.built.insert(head);
            } else if let Form::Do(Operation::Apply, parts) = &expr.form {
                step.calls.extend(expr.site.zip(programs[RIGHT].constant(parts[0])));
            }
        }
        step
    }

    /// The function of the source that a copy, or a record, stands for.
    pub fn origin(&self, head: Head) -> Head {
        let original = |fun: FunId| Head::Function(self.symbols.funs[fun].copy_of.unwrap_or(fun));
        match (head, head.record().map(|tag| &self.symbols.tags[tag])) {
            (Head::Function(fun), _) | (_, Some(&Tag::Function { fun, .. })) => original(fun),
            (_, Some(Tag::Builtin(Builtin::Prim(prim)))) => Head::Prim(*prim),
            (_, Some(Tag::Builtin(Builtin::Constructor(tag)))) => Head::Constructor(*tag),
            _ => head,
        }
    }

    /// Whether one side has this function, or a copy of it.
    pub fn has(&self, side: usize, head: Head) -> bool {
        matches!(head, Head::Prim(_)) || self.functions[side].contains_key(&self.origin(head))
    }

    /// Whether it is a record of the first program that the simplifier has done away with.
    pub fn is_gone(&self, head: Head) -> bool {
        head.record().is_some() && !self.built.contains(&head)
    }

    pub fn is_frame(&self, head: Head) -> bool {
        head.record().is_some_and(|tag| self.symbols.is_frame(tag))
    }

    /// The apply function of a frame that this step has added.
    pub fn continued_by(&self, head: Head) -> Option<Head> {
        let Change::Defunctionalize(applies) = self.change else { return None };
        let tag = head.record().filter(|_| self.is_frame(head))?;
        applies.get(&tag).copied().map(Head::Function)
    }

    /// Whether the second program still calls `callee` at this site.
    pub fn still_calls(&self, site: Option<SiteId>, callee: Head) -> bool {
        site.is_some_and(|site| self.calls.contains(&(site, callee)))
    }

    /// How often this step has uncurried a function of this `arity`, and how many parameters that has added.
    /// `copy` is what it has become, if that is known.
    pub fn uncurried(&self, head: Head, copy: Option<Head>, arity: usize) -> [usize; 2] {
        let [left, right] = self.programs;
        let fits = left.functions.get(&head).is_some_and(|before| before.params.len() == arity);
        if !fits || !matches!(self.change, Change::Reshape) {
            return [0, 0];
        }
        let other = self.functions[RIGHT].get(&self.origin(head));
        let mut candidates = copy.iter().chain([&head]).chain(other);
        match candidates.find_map(|head| right.functions.get_key_value(head)) {
            Some((&Head::Function(fun), after)) => {
                let gained = after.params.len().saturating_sub(arity);
                [self.symbols.funs[fun].uncurried, gained]
            }
            _ => [0, 0],
        }
    }

    /// Whether a function of the first program has a choice in it, and so is never copied.
    pub fn branches(&self, head: Head) -> bool {
        let is_choice = |form: &Form| matches!(form, Form::Match(_, _, arms) if arms.len() > 1);
        let left = self.programs[LEFT];
        left.functions.get(&head).is_some_and(|function| left.has(function.body, &is_choice))
    }
}
