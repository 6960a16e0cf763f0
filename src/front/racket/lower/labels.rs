//! What the user's code suggests as names: for the frames of a clause, and for a loop.

use super::Lowering;
use crate::front::racket::ast::{BinderId, Call, Clause, ExprId, Kind, LambdaId};
use crate::ir::{Hint, Tag, TagId};

impl Lowering<'_> {
    fn label(&mut self, name: Option<String>) -> Option<TagId> {
        let symbols = &mut self.symbols;
        let tag = self.labels.entry(name?).or_insert_with_key(|name| {
            let proposal = symbols.proposals.intern(name);
            symbols.tags.push(Tag::Label(proposal))
        });
        Some(*tag)
    }

    pub(super) fn label_of_clause(&mut self, keyword: &str, clause: &Clause) -> Option<TagId> {
        self.label(self.ast.label_of_clause(keyword, clause))
    }

    pub(super) fn label_of_test(&mut self, test: ExprId) -> Option<TagId> {
        self.label(self.ast.label_of_test(test))
    }

    /// What to call the value of a `part` of an expression: as the function that gets it does.
    pub(super) fn hint_for(&mut self, id: ExprId, part: ExprId) -> Hint {
        let (ast, Some(call)) = (self.ast, self.ast.call(id)) else { return Hint::Value };
        let Some(i) = call.operands.iter().position(|operand| operand.1 == part) else {
            return Hint::Function;
        };
        let formals = ast
            .callee(call)
            .map(|callee| &ast.lambdas[callee].formals)
            .filter(|formals| !formals.has_keywords());
        match formals
            .and_then(|formals| formals.params.get(i))
            .filter(|param| ast.is_users(param.binder) && ast.name(param.binder) != "_")
        {
            Some(param) => Hint::Written(self.word(ast.binders[param.binder].node)),
            None => Hint::Value,
        }
    }

    /// Whether the name of a local function says what it is for.
    pub(super) fn has_telling_name(&self, lambda: LambdaId) -> bool {
        const GENERIC: [&str; 12] = [
            "loop", "lp", "go", "iter", "helper", "help", "aux", "rec", "recur", "inner", "next",
            "walk",
        ];
        self.ast
            .lambda_name(lambda)
            .is_some_and(|name| name.chars().count() > 2 && !GENERIC.contains(&name))
    }

    /// For a loop of the prelude that `start` calls, its list and the user's variable for that.
    pub(super) fn list_of_loop(
        &self,
        lambda: LambdaId,
        start: ExprId,
    ) -> Option<(BinderId, BinderId)> {
        let ast = self.ast;
        let call = ast.call(start).filter(|call| ast.callee(call) == Some(lambda))?;
        let mut pairs = ast.lambdas[lambda].formals.binders().zip(&call.operands);
        let (binder, list) =
            pairs.find(|pair| !ast.is_users(pair.0) && ast.name(pair.0) == "xs")?;
        let converts = |call: &&Call| {
            matches!(ast.library(call.operator), Some("reverse" | "sequence->stream"))
        };
        let list = ast.call(list.1).filter(converts).map_or(list.1, |call| call.operands[0].1);
        let mut list = ast.variable(list)?;
        while !ast.is_users(list) {
            list = ast.variable(ast.value_of(list)?)?;
        }
        Some((binder, list))
    }

    /// What a local function could be called at the top level, best first.
    pub(super) fn names_for(&self, lambda: LambdaId) -> Vec<String> {
        let ast = self.ast;
        let is_named = |&outer: &LambdaId| ast.is_top_level(outer) || self.has_telling_name(outer);
        let owner =
            ast.ancestors(lambda).skip(1).find(is_named).and_then(|outer| ast.lambda_name(outer));
        let binder = ast.lambdas[lambda].binder;
        let start = binder.and_then(|binder| {
            let Kind::Block(block) = &ast.exprs[ast.binders[binder].bound_by?].kind else {
                return None;
            };
            Some(block.result)
        });
        let list = start.and_then(|start| self.list_of_loop(lambda, start)).map(|pair| pair.1);
        let own = list.or(binder).map_or("loop", |binder| ast.name(binder));
        let mut names = Vec::from_iter(self.has_telling_name(lambda).then(|| own.to_string()));
        names.push(format!(
            "{}-{own}",
            owner.unwrap_or("eval").trim_end_matches(['?', '!', '.', '*'])
        ));
        names
    }
}
