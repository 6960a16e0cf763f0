//! The function spaces of a module of ordinary Racket.

use super::{CallSite, Description};
use crate::commands::ordinary::request;
use crate::front::racket::ast::{ExprId, LambdaId, LambdaKind};
use crate::front::racket::{self, Space, title};
use crate::pipeline::{Options, Stage};
use crate::source::{Diagnostic, Faults, Source};

/// In the order of the source.
pub(super) fn describe(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Description>, Faults> {
    let options = Options { stage: Stage::Machine, ..options.clone() };
    let (ast, survey) = racket::survey(source, &request(&options), notes)?;
    let (place, mut spaces) = (|id: LambdaId| ast.nodes[ast.lambdas[id].node].place, survey.spaces);
    spaces.sort_by_key(|space| space.members.iter().map(|&member| place(member)).min());
    let name = |id: LambdaId| match ast.lambdas[id].kind {
        LambdaKind::Escape | LambdaKind::Shift => "continuation".into(),
        LambdaKind::Written | LambdaKind::Scope | LambdaKind::Reset => title(&ast, id),
    };
    let call_site = |&id: &ExprId| {
        let space_of = |lambda| spaces.iter().position(|space| space.members.contains(&lambda));
        let caller =
            ast.ancestors(ast.exprs[id].owner).find_map(|outer| Some((outer, space_of(outer)?)));
        CallSite {
            span: ast.place(id),
            caller: caller.map_or("module".into(), |caller| name(caller.0)),
            from: caller.map(|caller| caller.1),
        }
    };
    let is_value = |lambda: LambdaId| {
        let is_use =
            |id: ExprId| ast.variable(id).and_then(|binder| ast.known(binder)) == Some(lambda);
        ast.binder_of(lambda).is_none()
            || ast.exprs.ids().any(|id| is_use(id) && !ast.is_operator(id))
    };
    let describe = |space: &Space| {
        let mut calls: Vec<CallSite> = space.calls.iter().map(call_site).collect();
        calls.sort_by_key(|call| call.span);
        calls.dedup_by_key(|call| call.span);
        let written = space
            .members
            .iter()
            .map(|&member| &ast.lambdas[member])
            .find(|lambda| lambda.body.is_some());
        Description {
            arity: written.map_or(1, |lambda| lambda.formals.binders().count()),
            atomic: Some(!space.is_serious),
            defunctionalized: Some(space.is_defunctionalized),
            is_direct: matches!(space.members[..], [only] if !is_value(only)),
            apply: None,
            members: space.members.iter().map(|&member| (name(member), place(member))).collect(),
            builtins: Vec::from_iter(space.is_open.then(|| "any-other-function".into())),
            calls,
        }
    };
    Ok(spaces.iter().map(describe).collect())
}
