//! Local variables that a macro may assign without `semt` seeing it.
//!
//! Frames and records hold copies of variables, so an assignment is lost if a copy has been made
//! before it and is read after it. With no rules for `bump!`, that may happen to `n` here:
//!
//! ```text
//! (let ([f (λ () (interp e n))]) (bump! n) (f))
//! ```
//!
//! So `n` gets a box, and inside the form it is an identifier macro that reads and writes the box.

use rustc_hash::FxHashMap;

use super::Planner;
use crate::front::racket::ast::{BinderId, ExprId, Kind, LambdaId, LambdaKind};
use crate::front::racket::resolve::Lessons;
use crate::source::{Diagnostic, Span};

/// What an assignment means to another place of its variable.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Reading {
    Never,
    /// It sees the new value, if both places have the variable by its own name.
    Later,
    /// It may see a copy.
    Stale,
}

impl Planner<'_> {
    /// Each form whose assignment may be lost, with the variable. Notes the others that are read.
    pub(super) fn hidden_assignments(&mut self) -> Vec<(ExprId, BinderId)> {
        let ast = self.ast;
        let mut lost = vec![];
        let mut places = FxHashMap::<BinderId, Vec<ExprId>>::default();
        for id in ast.exprs.ids().filter(|_| !ast.exposed.is_empty()) {
            if let Some(binder) = ast.variable(id) {
                places.entry(binder).or_default().push(id);
            }
        }
        for &(form, binder) in &ast.exposed {
            if !ast.binders[binder].bound_by.is_some_and(|by| self.plan.changed.contains(by)) {
                continue;
            }
            let others =
                places.get(&binder).into_iter().flatten().filter(|&&id| !ast.holds(form, id));
            let own = (self.function_of(form) != self.home(binder)).then_some(Reading::Stale);
            let readings = others.map(|&other| self.reading(form, other)).chain(own);
            match readings.max().unwrap_or(Reading::Never) {
                Reading::Never => {}
                Reading::Later => _ = self.plan.assigning.insert(form),
                Reading::Stale => lost.push((form, binder)),
            }
        }
        lost
    }

    /// Asks for a box for each such variable. Gives whether there is any.
    pub(super) fn learn_assignments(&mut self, lessons: &mut Lessons) -> Result<bool, Diagnostic> {
        let ast = self.ast;
        let lost = self.hidden_assignments();
        for &(form, binder) in &lost {
            let name = ast.name(binder);
            let fault = may_assign(self.form_name(form), name, ast.place(form));
            if !self.has_aliases {
                return Err(fault);
            }
            lessons.assigned.insert((ast.nodes[ast.binders[binder].node].place, name.into()));
            lessons.first_assignment.get_or_insert(
                fault
                    .into_warning()
                    .with_note("the variable gets a box, and the form an alias for that"),
            );
        }
        Ok(!lost.is_empty())
    }

    /// Whether it is a variable inside a form that is not understood, which reaches its box by an alias.
    pub(super) fn is_aliased(&self, id: ExprId) -> bool {
        let ast = self.ast;
        self.has_aliases
            && ast.variable(id).is_some_and(|binder| !self.plan.early.contains(binder))
            && ast.around(id).any(|outer| ast.is_opaque(outer))
            && ast.around(id).all(|outer| ast.exprs[outer].form != "#%variable-reference")
    }

    /// The function in which an expression stands.
    fn function_of(&self, id: ExprId) -> Option<LambdaId> {
        self.written(self.ast.exprs[id].owner)
    }

    fn home(&self, binder: BinderId) -> Option<LambdaId> {
        self.written(self.ast.home(binder)?)
    }

    /// The nearest function from `lambda` outwards that the machine may make a copy for.
    fn written(&self, lambda: LambdaId) -> Option<LambdaId> {
        let is_moved = |&id: &LambdaId| {
            self.ast.lambdas[id].kind == LambdaKind::Written && self.plan.serious.contains(id)
        };
        self.ast.ancestors(lambda).find(is_moved)
    }

    fn reading(&self, form: ExprId, other: ExprId) -> Reading {
        let ast = self.ast;
        let Some(both) = ast.around(form).find(|&outer| ast.holds(outer, other)) else {
            return Reading::Stale;
        };
        let part = |inner: ExprId| {
            ast.around(inner).find(|&part| ast.exprs[part].parent == Some(both)).unwrap_or(inner)
        };
        let kind = &ast.exprs[both].kind;
        let mut tails = 0;
        ast.for_each_tail(kind, |tail| {
            tails += usize::from(tail == part(form) || tail == part(other))
        });
        let is_sequence =
            matches!(kind, Kind::If(..) | Kind::Match(_) | Kind::Logic(..) | Kind::Block(_));
        let is_alias = matches!(kind, Kind::Block(_)) && part(other) == other && other < form;
        let is_now = ast.exprs[other].owner == ast.exprs[form].owner;
        if tails == 2 {
            Reading::Never
        } else if self.function_of(form) != self.function_of(other) || is_alias {
            Reading::Stale
        } else if is_sequence && other < form && is_now {
            Reading::Never
        } else if !self.plan.stepping.contains(both)
            || is_sequence && !self.plan.stepping.contains(part(form))
        {
            Reading::Later
        } else {
            Reading::Stale
        }
    }
}

pub(crate) fn may_assign(form: &str, variable: &str, place: Span) -> Diagnostic {
    Diagnostic::error(format!("`{form}` may be a macro that assigns `{variable}`, which the machine copies"))
        .at(place, "")
        .with_help("call it from a function of its own; or define it with `syntax-rules`, in a file that can be read")
}
