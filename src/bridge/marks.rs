//! The places at which the driver adds code to a module. `driver/marks.rkt` lists the kinds.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;

use crate::eval::Arm;
use crate::front::racket::ast::{
    Ast, BinderId, Expander, ExprId, Kind, LambdaId, LambdaKind, Origin,
};
use crate::front::racket::title;
use crate::ir::SiteId;
use crate::source::Source;
use crate::support::Id;
use crate::syntax::{NodeId, write_string};

pub(crate) struct Marks<'a> {
    ast: &'a Ast,
    /// The details of each kind of mark at an offset. A macro may use the code there twice.
    marks: IndexMap<(usize, &'static str), String>,
    /// By their numbers. A choice is known by that of its expression.
    pub arms: Vec<Arm>,
    /// The bytes of the source at which no mark may stand.
    quoted: FixedBitSet,
}

/// The text inside each use of a macro that may quote its parts. With `must` as a macro that
/// prints its test, a mark inside `(must (positive? n))` would be printed too.
fn quoted_text(ast: &Ast) -> FixedBitSet {
    let mut quoted = FixedBitSet::new();
    for id in ast.exprs.ids().filter(|&id| ast.verbatim.contains(id)) {
        let expr = &ast.exprs[id];
        let mut uses = vec![expr.node];
        if let Kind::Expanded(expansion) = &expr.kind {
            if matches!(expansion.by, Expander::Library | Expander::Combinator) {
                continue;
            }
            // In a body, the uses are those forms that have given way to their expansions.
            if let Kind::Block(block) = &ast.exprs[expansion.inner].kind
                && ast.exprs[expansion.inner].node == expr.node
            {
                uses = ast.nodes.items(expr.node).to_vec();
                uses.retain(|&form| form != ast.exprs[block.result].node);
                uses.retain(|&form| block.items.iter().all(|item| item.node != form));
            }
        }
        for node in uses.into_iter().filter(|&node| ast.is_written(node)) {
            let span = ast.nodes[node].span;
            quoted.grow(span.end());
            quoted.insert_range(span.start() + 1..span.end());
        }
    }
    quoted
}

impl<'a> Marks<'a> {
    pub fn new(ast: &'a Ast) -> Self {
        Marks { ast, marks: IndexMap::new(), arms: vec![], quoted: quoted_text(ast) }
    }

    fn is_quoted(&self, node: NodeId) -> bool {
        self.quoted.contains(self.ast.nodes[node].span.start())
    }

    /// The functions that the user wrote, outside forms that are not understood.
    fn functions(&self) -> Vec<LambdaId> {
        let is_own = |&id: &LambdaId| {
            let lambda = &self.ast.lambdas[id];
            lambda.kind == LambdaKind::Written
                && !lambda.is_frozen
                && self.ast.is_written(lambda.node)
                && !self.is_quoted(lambda.node)
        };
        self.ast.lambdas.ids().filter(is_own).collect()
    }

    /// `None` for a `define/match`, and for the outer function of a curried one.
    fn body(&self, id: LambdaId) -> Option<NodeId> {
        let lambda = &self.ast.lambdas[id];
        self.ast.start_of_body(lambda.node, lambda.body?)
    }

    fn names(&self, binders: impl IntoIterator<Item = BinderId>) -> String {
        binders
            .into_iter()
            .map(|binder| format!(" {}", write_string(self.ast.name(binder))))
            .collect()
    }

    /// Each call of a function takes a step.
    pub fn count_calls(&mut self) {
        for body in self.functions().into_iter().filter_map(|id| self.body(id)).collect::<Vec<_>>()
        {
            self.marks.insert(self.key(body, "call"), String::new());
        }
    }

    /// Each call of a mode is shown, and so is what each `lambda` has captured.
    pub fn show_steps(&mut self, modes: &[LambdaId]) {
        let ast = self.ast;
        for id in self.functions() {
            let lambda = &ast.lambdas[id];
            if modes.contains(&id) {
                let clause = ast.nodes.items(lambda.node).get(2).map(|&clause| (clause, "cases"));
                let details = format!(" {}{}", id.index(), self.names(lambda.formals.binders()));
                self.marks.extend(
                    self.body(id)
                        .map(|body| (body, "mode"))
                        .or(clause)
                        .map(|(node, kind)| (self.key(node, kind), details)),
                );
            } else if matches!(ast.nodes.head(lambda.node), "lambda" | "λ") && !ast.is_top_level(id)
            {
                let captured = ast.captured(id).into_iter().filter(|&binder| ast.is_users(binder));
                let details = format!(" {}{}", write_string(&title(ast, id)), self.names(captured));
                self.marks.insert(self.key(lambda.node, "closure"), details);
            }
        }
    }

    /// Each arm in these definitions says when it is taken.
    pub fn watch_arms(&mut self, definitions: impl IntoIterator<Item = ExprId>) {
        let ast = self.ast;
        for id in definitions.into_iter().flat_map(|value| ast.within(value)) {
            let (expr, choice) = (&ast.exprs[id], SiteId::new(id.index()));
            if ast.lambdas[expr.owner].is_frozen {
                continue;
            }
            if let Kind::If([test, ..], _) | Kind::Logic(_, [test, _]) = expr.kind {
                let test = &ast.exprs[test];
                if test.origin == Origin::Whole && !matches!(test.kind, Kind::Constant) {
                    let span = ast.nodes[test.node].span;
                    let arm = |index, what| Arm { span, what, choice, index };
                    self.add_arms(
                        test.node,
                        "test",
                        [arm(0, "a success of"), arm(1, "a failure of")],
                    );
                }
            } else if let Kind::Match(dispatch) = &expr.kind {
                for (index, clause) in dispatch.clauses.iter().enumerate() {
                    if let Some(&body) =
                        ast.nodes.items(clause.node).get(clause.pattern.nodes.len())
                        && ast.is_written(clause.node)
                    {
                        let span = ast.nodes[clause.node].span;
                        self.add_arms(
                            body,
                            "arm",
                            [Arm { span, what: "the branch", choice, index }],
                        );
                    }
                }
            }
        }
    }

    fn key(&self, node: NodeId, kind: &'static str) -> (usize, &'static str) {
        (self.ast.nodes[node].span.start(), kind)
    }

    fn add_arms<const N: usize>(&mut self, node: NodeId, kind: &'static str, arms: [Arm; N]) {
        if self.ast.is_written(node)
            && !self.is_quoted(node)
            && !self.marks.contains_key(&self.key(node, kind))
        {
            self.marks.insert(self.key(node, kind), format!(" {}", self.arms.len()));
            self.arms.extend(arms);
        }
    }

    /// At one place, a mark on an expression is applied before one on the body that it starts.
    pub(super) fn write(&self, source: &Source) -> String {
        let mut marks: Vec<_> =
            self.marks.iter().map(|(&(start, kind), details)| (start, kind, details)).collect();
        marks.sort_by_key(|&(start, kind, _)| (start, kind != "closure", kind != "test"));
        let (mut text, mut at, mut position) = (String::from("("), 0, 1);
        for (start, kind, details) in marks {
            position += source.text()[at..start].chars().count();
            at = start;
            text += &format!("({position} {kind}{details})");
        }
        text + ")"
    }
}
