//! Terms as a file shows them: with their annotations, types, comments and labels.

use super::comments::Shown;
use crate::ir::{Fun, Marks, Param, SiteId, Term, Unit, VarId, Word};
use crate::naming::Named;
use crate::source::Span;
use crate::support::Id;
use crate::surface::{Expr, Heading, Lower, Variable};
use crate::syntax::write_symbol;

#[derive(Clone, Copy)]
pub(super) struct InFile<'n> {
    pub named: &'n Named,
    /// Whether functions and calls show their labels.
    pub labels: bool,
    pub shown: &'n Shown,
}

impl InFile<'_> {
    /// The heading of a function that is to show these `marks`.
    pub fn marked_heading(self, fun: &Fun, marks: Marks) -> Heading {
        let words = &self.named.unit.symbols.words;
        let with_name = |keyword: &str, name: Option<(Word, Span)>| {
            name.map(|name| format!("{keyword} {}", write_symbol(&words[name.0])))
        };
        let annotations = [
            marks.atomic.then(|| "#:atomic".into()),
            marks.no_defun.then(|| "#:no-defun".into()),
            with_name("#:name", marks.name),
            with_name("#:apply", marks.apply),
        ];
        Heading {
            keyword: None,
            label: self.labels.then(|| format!("#|f{}|#", fun.id.index())),
            annotations: annotations.into_iter().flatten().collect(),
            params: fun.params.iter().map(|param| self.parameter(param)).collect(),
        }
    }

    /// With its type, unless that has become functions.
    fn parameter(mut self, param: &Param) -> Expr {
        let Unit { symbols, program, .. } = &self.named.unit;
        match param.ty.filter(|ty| !program.has_lost(ty.1, symbols)) {
            Some((ty, _)) => Expr::Verbatim(format!(
                "[{} {}]",
                write_symbol(&symbols.words[ty]),
                self.variable(param.var)
            )),
            None => self.binder(param.var),
        }
    }
}

impl<'n> Lower<'n> for InFile<'n> {
    fn named(&self) -> &'n Named {
        self.named
    }

    fn variable(&mut self, var: VarId) -> Variable {
        Variable { name: self.named.var(var).into(), primes: 0 }
    }

    fn call(&mut self, site: SiteId, operator: &Term, operands: &[Term]) -> Expr {
        let mut operands = self.terms(operands);
        if self.labels {
            operands.push(Expr::Verbatim(format!("#|c{}|#", site.index())));
        }
        Expr::Call(Box::new(self.term(operator)), operands)
    }

    fn heading(&mut self, fun: &Fun) -> Heading {
        self.marked_heading(fun, self.named.unit.symbols.funs[fun.id].marks)
    }

    fn comment(&self, span: Span) -> Option<String> {
        self.shown.add(span);
        Some(self.named.unit.module.source.slice(span).trim_end().into())
    }
}
