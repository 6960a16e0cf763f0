//! How many results each expression may have: `(partition odd? xs)` has two, and a call of a
//! function has those of its body. A function from outside the module adds no number.

use rustc_hash::FxHashMap;

use crate::analysis::Set;
use crate::front::racket::ast::{Ast, Call, ExprId, Kind, LambdaId, LambdaKind, Nesting};
use crate::front::racket::library::{Effect, Imported, Results, Row, Sort, row};
use crate::front::racket::model::{Callee, Facts, is_indirect};
use crate::support::IdVec;

/// A set of numbers, as bits. The last bit stands for any number.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Counts(u64);

impl Counts {
    const ONE: Counts = Counts::exactly(1);
    const ANY: Counts = Counts::exactly(usize::MAX);

    pub const fn exactly(count: usize) -> Counts {
        Counts(1 << if count < 63 { count } else { 63 })
    }

    pub fn add(&mut self, other: Counts) {
        self.0 |= other.0;
    }

    /// Whether there may be none, or more than one.
    pub fn has_several(self) -> bool {
        self.0 & !Counts::ONE.0 != 0
    }

    /// The number, if it is always the same. What never returns counts as giving one.
    pub fn only(self) -> Option<usize> {
        match self.0.count_ones() {
            0 => Some(1),
            1 if self != Counts::ANY => Some(self.0.trailing_zeros() as usize),
            _ => None,
        }
    }
}

struct Counter<'a> {
    ast: &'a Ast,
    facts: &'a Facts,
    exprs: IdVec<ExprId, Counts>,
    /// The numbers of arguments that each continuation is called with.
    thrown: IdVec<LambdaId, Counts>,
    /// The results of a set of functions on so many arguments, in this round.
    sets: FxHashMap<(Set, Option<usize>), Counts>,
}

pub(super) fn count(ast: &Ast, facts: &Facts) -> IdVec<ExprId, Counts> {
    let mut counter = Counter {
        ast,
        facts,
        exprs: ast.exprs.table(),
        thrown: ast.lambdas.table(),
        sets: FxHashMap::default(),
    };
    loop {
        let mut has_grown = false;
        counter.sets.clear();
        for id in ast.exprs.ids() {
            let counts = counter.expr(id);
            has_grown |= counter.exprs[id] != counts;
            counter.exprs[id] = counts;
        }
        if !has_grown {
            return counter.exprs;
        }
    }
}

impl Counter<'_> {
    fn expr(&mut self, id: ExprId) -> Counts {
        let expr = &self.ast.exprs[id];
        let mut counts = self.exprs[id];
        self.ast.for_each_tail(&expr.kind, |tail| counts.add(self.exprs[tail]));
        counts.add(match &expr.kind {
            Kind::Constant
            | Kind::Void
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Lambda(_)
            | Kind::Build(_)
            | Kind::Logic(..) => Counts::ONE,
            Kind::If(..) | Kind::Match(_) | Kind::Block(_) | Kind::Expanded(_) => Counts::default(),
            Kind::Capture { escape, .. } => self.thrown[*escape],
            Kind::Call(call) => self.call(call),
            Kind::Nested { parts, nesting, .. } => self.nested(expr.form, parts, *nesting),
        });
        counts
    }

    fn nested(&mut self, form: &'static str, parts: &[ExprId], nesting: Nesting) -> Counts {
        match nesting {
            Nesting::Opaque if has_one_result(form) => Counts::ONE,
            Nesting::Opaque => Counts::ANY,
            Nesting::Delayed => Counts::ONE,
            Nesting::Calling => self.functions(self.facts.of(parts[0]), Some(1)),
            Nesting::Around(index) => {
                let mut counts = self.exprs[parts[index]];
                if form.starts_with("with-handlers") {
                    for &handler in parts[..index].iter().skip(1).step_by(2) {
                        counts.add(self.functions(self.facts.of(handler), Some(1)));
                    }
                }
                counts
            }
        }
    }

    fn call(&mut self, call: &Call) -> Counts {
        let ast = self.ast;
        let count = (!call.spreads).then_some(call.operands.len());
        if is_indirect(ast, call) {
            return self.functions(self.facts.of(call.operator), count);
        }
        if let Some(callee) = ast.callee(call) {
            return self.body(callee);
        }
        let Some(row) = ast.row(call) else { return Counts::ONE };
        let mut counts = results(row, count);
        if row.results == Results::Passed {
            for function in ast.function_operands(call) {
                counts.add(self.functions(self.facts.of(function), Some(1)));
            }
        }
        counts
    }

    fn body(&self, lambda: LambdaId) -> Counts {
        match self.ast.lambdas[lambda].body {
            Some(body) => self.exprs[body],
            None if self.ast.lambdas[lambda].kind == LambdaKind::Escape => Counts::default(),
            None => Counts::ONE,
        }
    }

    fn functions(&mut self, set: Set, count: Option<usize>) -> Counts {
        if let Some(&known) = self.sets.get(&(set, count)) {
            return known;
        }
        let ast = self.ast;
        let mut counts = Counts::default();
        self.sets.insert((set, count), counts);
        for (callee, called) in self.facts.members(set) {
            counts.add(match callee {
                Callee::Lambda(lambda) => self.body(lambda),
                Callee::Named(id) => match ast.exprs[id].kind.imported() {
                    Some(imported) => results(row(imported, count), count),
                    None => Counts::ONE,
                },
                Callee::Made | Callee::Field | Callee::Method | Callee::Proxy | Callee::Foreign => {
                    Counts::default()
                }
            });
            for lambda in self.facts.lambdas(called) {
                counts.add(self.body(lambda));
            }
        }
        let is_continuation = |lambda: LambdaId| ast.lambdas[lambda].kind.is_continuation();
        if let Some(count) = count.filter(|_| self.facts.lambdas(set).all(is_continuation)) {
            for lambda in self.facts.lambdas(set) {
                self.thrown[lambda].add(Counts::exactly(count));
            }
        }
        self.sets.insert((set, count), counts);
        counts
    }
}

/// Those of a library's function on `count` arguments, but for any that it passes on.
fn results(row: Row, count: Option<usize>) -> Counts {
    match row.results {
        _ if row.effect == Effect::Raises => Counts::default(),
        Results::Exactly(results) => Counts::exactly(results),
        Results::Each => count.map_or(Counts::ANY, Counts::exactly),
        Results::Passed => Counts::ONE,
        Results::Any => Counts::ANY,
    }
}

fn has_one_result(form: &'static str) -> bool {
    row(Imported { name: Some(form), sort: Sort::Form }, None).results == Results::Exactly(1)
}
