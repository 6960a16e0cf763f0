//! Judges whether a module has the form of a machine: nothing that can lead to a mode waits for
//! itself. In `(+ (interp a) 1)`, inside `interp`, the call does.

use super::graph::{Caller, Graph, Vertex, vertex};
use crate::front::racket::ast::{Ast, ExprId, LambdaId};
use crate::front::racket::model::{Depth, survey};
use crate::support::{IdSet, IdVec, cycles};

/// The calls and forms that keep the module from being a machine with these `modes`.
pub(crate) fn waiting_calls(ast: &Ast, modes: &[LambdaId]) -> Vec<ExprId> {
    let facts = survey(ast, Depth::Callable);
    let graph = Graph::new(ast, &facts);
    // A function that a mode gives, as in a monad, may do the rest of its work.
    let bodies = modes.iter().filter_map(|&mode| ast.lambdas[mode].body);
    let given = bodies.flat_map(|body| facts.lambdas(facts.of(body)));
    let workers = given.filter(|&id| ast.lambdas[id].binder.is_none()).chain(modes.iter().copied());
    let leads = graph.callers_of(workers, |edge| edge.caller != Caller::Unknown);
    let inside = made_or_called(ast, &graph, modes);
    let mut edges = vec![];
    for edge in graph.edges.iter().filter(|edge| edge.caller != Caller::Unknown) {
        if leads.contains(edge.to)
            && inside.contains(edge.from)
            && !edge.site.is_some_and(|id| ast.is_boundary(id))
        {
            edges.push(edge);
        }
    }
    let mut groups: IdVec<Vertex, Option<usize>> = graph.callees.table();
    for (number, cycle) in
        cycles(edges.iter().map(|edge| (edge.from, edge.to))).into_iter().enumerate()
    {
        for member in cycle {
            groups[member] = Some(number);
        }
    }
    let mut waiting = vec![];
    for edge in edges {
        let is_recursive = groups[edge.from].is_some() && groups[edge.from] == groups[edge.to];
        waiting.extend(
            edge.site.filter(|&id| is_recursive && !(ast.is_tail(id) && graph.calls[id].is_some())),
        );
    }
    waiting.dedup();
    waiting
}

/// The modes, and each function that they may call or make, at any remove.
fn made_or_called(ast: &Ast, graph: &Graph, modes: &[LambdaId]) -> IdSet<Vertex> {
    let mut starts = modes.to_vec();
    loop {
        let reached =
            graph.reachable_from(starts.iter().copied(), |edge| edge.caller != Caller::Unknown);
        let known = starts.len();
        for (id, lambda) in ast.lambdas.iter().filter(|lambda| !reached.contains(vertex(lambda.0)))
        {
            starts.extend(
                lambda.parent.filter(|&parent| reached.contains(vertex(parent))).map(|_| id),
            );
        }
        if starts.len() == known {
            return reached;
        }
    }
}
