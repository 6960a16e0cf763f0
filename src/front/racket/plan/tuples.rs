//! Finds out whether every step of the machine gives a pair, a list or a struct that its frame
//! takes apart at once. The fields then go to the frame as `values` would, and only the end of a
//! run builds the record.

use rustc_hash::FxHashMap;

use super::Planner;
use super::combinators::is_positional;
use crate::front::racket::ast::{Atom, BinderId, ExprId, Kind, LambdaKind, Target, Tree};
use crate::support::IdSet;

#[derive(Default)]
pub(in crate::front::racket) struct Tuples {
    /// The operator of one call that builds the record, and its number of fields.
    pub constructor: Option<(ExprId, usize)>,
    /// The calls that build it, and the choices and blocks that end in those.
    pub results: IdSet<ExprId>,
    /// For each step that something waits for, the variable that gets each field.
    pub fields: FxHashMap<ExprId, Vec<Option<BinderId>>>,
}

impl Planner<'_> {
    pub(super) fn find_tuples(&self) -> Option<Tuples> {
        let (ast, plan, mut tuples) = (self.ast, &self.plan, Tuples::default());
        // What a function from outside gives is not known.
        if plan.pools.values().any(|pool| pool.is_open || pool.is_kept) {
            return None;
        }
        let mut pending = vec![];
        for (_, lambda) in ast.lambdas.iter().filter(|(id, _)| plan.serious.contains(*id)) {
            pending.push(
                lambda
                    .body
                    .filter(|_| lambda.kind == LambdaKind::Written && lambda.contract.is_none())?,
            );
        }
        let (mut tail_steps, mut name) = (IdSet::default(), None);
        while let Some(id) = pending.pop() {
            let kind = &ast.exprs[id].kind;
            if plan.steps.contains(id) {
                tail_steps.insert(id);
            } else if matches!(kind, Kind::If(..) | Kind::Match(_) | Kind::Block(_)) {
                tuples.results.insert(id);
                ast.for_each_tail(kind, |tail| pending.push(tail));
            } else if !ast.never_returns(id, 0) {
                let call = ast.call(id).filter(|call| is_positional(call))?;
                let found =
                    (self.constructor(call.operator, call.operands.len())?, call.operands.len());
                if *name.get_or_insert(found) != found {
                    return None;
                }
                tuples.results.insert(id);
                tuples.constructor = Some((call.operator, found.1));
            }
        }
        let (name, count) = name.filter(|name| name.1 > 1)?;
        for id in ast.exprs.ids().filter(|&id| plan.steps.contains(id) && !tail_steps.contains(id))
        {
            let parts = parts(self.pattern_for(id)?, name).filter(|parts| parts.len() == count)?;
            let fields = parts.iter().map(|part| part.is_irrefutable().then(|| part.variable()));
            let fields: Vec<_> = fields.collect::<Option<_>>()?;
            // A variable that is used before this step has its box by then.
            let is_early = |binder: &BinderId| {
                let outer = ast.exprs[id].parent.into_iter().flat_map(|outer| ast.within(outer));
                outer
                    .take_while(|&inner| inner < id)
                    .any(|inner| ast.variable(inner) == Some(*binder))
            };
            if fields.iter().flatten().any(is_early) {
                return None;
            }
            tuples.fields.insert(id, fields);
        }
        Some(tuples)
    }

    /// The name of `operator`, if it builds a record of `count` fields and checks none of them.
    fn constructor(&self, operator: ExprId, count: usize) -> Option<&str> {
        let (ast, nodes) = (self.ast, &self.ast.nodes);
        if let Some(name) = ast.library(operator) {
            return (name == "list" || name == "cons" && count == 2).then_some(name);
        }
        let name = nodes.word(ast.exprs[operator].node);
        let declares = |node| match nodes.items(node) {
            [_, declared, fields, options @ ..] => {
                nodes.head(node) == "struct"
                    && nodes.word(*declared) == name
                    && nodes.items(*fields).len() == count
                    && nodes.items(*fields).iter().all(|&field| nodes.identifier(field).is_some())
                    && options
                        .iter()
                        .all(|&option| matches!(nodes.word(option), "#:transparent" | "#:prefab"))
            }
            _ => false,
        };
        let is_declared = ast.forms.iter().any(|form| declares(form.node));
        (matches!(ast.exprs[operator].kind, Kind::Member(_)) && is_declared).then_some(name)
    }

    /// The one pattern that the value of `id` must fit.
    fn pattern_for(&self, id: ExprId) -> Option<Tree> {
        let ast = self.ast;
        let outer = &ast.exprs[ast.exprs[id].parent?].kind;
        if let Kind::Match(choice) = outer
            && let ([clause], true) = (&choice.clauses[..], choice.subjects == [id])
        {
            let is_plain = choice.keyword == "match"
                && clause.guard.is_none()
                && clause.pattern.nodes.len() == 1;
            return is_plain.then(|| ast.tree(clause.pattern.nodes[0], &clause.pattern));
        }
        let Kind::Block(block) = outer else { return None };
        let Target::Pattern(pattern) = &block.items.iter().find(|item| item.value == id)?.target
        else {
            return None;
        };
        let [node] = pattern.nodes[..] else { return None };
        Some(ast.tree(node, pattern))
    }
}

/// The patterns for the fields, if it takes apart what the function `name` builds.
fn parts(mut tree: Tree, name: &str) -> Option<Vec<Tree>> {
    let mut items = vec![];
    while let Tree::Pair(pair) = tree {
        let [first, rest] = *pair;
        items.push(first);
        tree = rest;
    }
    match (name, tree) {
        ("cons", last) => Some([items, vec![last]].concat()),
        ("list", Tree::Atom(Atom::Null)) => Some(items),
        (_, Tree::Record(record, fields)) if record == name && items.is_empty() => Some(fields),
        _ => None,
    }
}
