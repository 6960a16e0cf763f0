//! The parts of an expression.

use super::{Ast, BinderId, Block, Expansion, ExprId, Kind, Pattern};
use crate::support::Id;

impl Ast {
    pub fn for_each_child(&self, kind: &Kind, mut visit: impl FnMut(ExprId)) {
        let mut all = |children: &[ExprId]| children.iter().for_each(|&child| visit(child));
        match kind {
            Kind::Constant
            | Kind::Void
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_) => {}
            Kind::Assign(target, value) => all(&[*target, *value]),
            Kind::Lambda(lambda) => {
                let lambda = &self.lambdas[*lambda];
                all(lambda.contract.as_slice());
                for param in &lambda.formals.params {
                    all(param.default.as_slice());
                }
                all(lambda.body.as_slice());
            }
            Kind::Call(call) => {
                all(&[call.operator]);
                for &(_, operand) in &call.operands {
                    all(&[operand]);
                }
            }
            Kind::Build(parts) | Kind::Nested { parts, .. } => all(parts),
            Kind::If(parts, _) => all(parts),
            Kind::Logic(_, parts) => all(parts),
            Kind::Match(choice) => {
                all(&choice.subjects);
                for clause in &choice.clauses {
                    all(&clause.pattern.tests);
                    all(clause.guard.as_slice());
                    all(&[clause.body]);
                }
            }
            Kind::Block(block) => {
                for item in &block.items {
                    all(item.target.tests());
                    all(&[item.value]);
                }
                all(&[block.result]);
            }
            Kind::Capture { body, .. } => all(&[*body]),
            Kind::Expanded(expansion) => all(&[expansion.inner]),
        }
    }

    /// Visits the variables that an expression binds itself.
    pub fn for_each_binder(&self, kind: &Kind, mut visit: impl FnMut(BinderId)) {
        let mut all = |binders: &[BinderId]| binders.iter().for_each(|&binder| visit(binder));
        if let Kind::Lambda(lambda) = kind {
            all(&Vec::from_iter(self.lambdas[*lambda].formals.binders()));
        } else if let Kind::Capture { binder, .. } = kind {
            all(binder.as_slice());
        } else if let Kind::Match(choice) = kind {
            for clause in &choice.clauses {
                all(&clause.pattern.binders);
            }
        } else if let Kind::Block(block) = kind {
            for item in &block.items {
                all(item.target.binders());
            }
        }
    }

    /// The patterns of a `match` or of a block.
    pub fn patterns(&self, id: ExprId) -> impl Iterator<Item = &Pattern> {
        let kind = &self.exprs[id].kind;
        let clauses = if let Kind::Match(choice) = kind { &choice.clauses[..] } else { &[] };
        let items = if let Kind::Block(block) = kind { &block.items[..] } else { &[] };
        let bound = items.iter().filter_map(|item| item.target.pattern());
        clauses.iter().map(|clause| &clause.pattern).chain(bound)
    }

    /// Visits the parts whose value may be that of the whole.
    pub fn for_each_tail(&self, kind: &Kind, mut visit: impl FnMut(ExprId)) {
        match kind {
            Kind::If([_, yes, no], _) => {
                visit(*yes);
                visit(*no);
            }
            Kind::Match(choice) => {
                for clause in &choice.clauses {
                    visit(clause.body);
                }
            }
            Kind::Logic(_, [_, last])
            | Kind::Block(Block { result: last, .. })
            | Kind::Capture { body: last, .. }
            | Kind::Expanded(Expansion { inner: last, .. }) => visit(*last),
            Kind::Constant
            | Kind::Void
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Lambda(_)
            | Kind::Call(_)
            | Kind::Build(_)
            | Kind::Nested { .. } => {}
        }
    }

    /// Whether its value is that of the function that it is in.
    pub fn is_tail(&self, mut id: ExprId) -> bool {
        while let Some(parent) = self.exprs[id].parent {
            if let Kind::Lambda(lambda) = self.exprs[parent].kind {
                return self.lambdas[lambda].body == Some(id);
            }
            let mut is_tail = false;
            self.for_each_tail(&self.exprs[parent].kind, |tail| is_tail |= tail == id);
            if !is_tail {
                return false;
            }
            id = parent;
        }
        false
    }

    /// All that it holds, and then itself.
    pub fn within(&self, id: ExprId) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        (self.exprs[id].first.index()..=id.index()).map(ExprId::new)
    }
}
