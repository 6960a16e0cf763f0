//! Who calls whom.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::analysis::Set;
use crate::front::racket::ast::{Ast, ExprId, Kind, LambdaId};
use crate::front::racket::library::{Effect, effect};
use crate::front::racket::model::{Facts, is_indirect};
use crate::support::{Id, IdSet, IdVec, ids};

ids! {
    /// A function, or after those a set of functions that some call may reach.
    Vertex,
}

pub(super) fn vertex(lambda: LambdaId) -> Vertex {
    Vertex::new(lambda.index())
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Vertex,
    pub to: Vertex,
    /// Racket makes the call, so that the machine cannot.
    pub is_nested: bool,
}

pub(super) struct Graph {
    pub edges: Vec<Edge>,
    outgoing: IdVec<Vertex, Vec<usize>>,
    incoming: IdVec<Vertex, Vec<usize>>,
    /// The functions that each vertex stands for, and whether there may be others.
    pub callees: IdVec<Vertex, (Vec<LambdaId>, bool)>,
    /// What each call may reach.
    pub calls: IdVec<ExprId, Option<Vertex>>,
    /// The forms and library calls from which Racket may reach a vertex.
    pub nested: Vec<(ExprId, Vertex)>,
    sets: FxHashMap<(Set, Option<usize>), Vertex>,
}

impl Graph {
    pub fn new(ast: &Ast, facts: &Facts) -> Graph {
        let mut graph = Graph {
            edges: vec![],
            outgoing: IdVec::default(),
            incoming: IdVec::default(),
            callees: ast.lambdas.ids().map(|lambda| (vec![lambda], false)).collect(),
            calls: ast.exprs.table(),
            nested: vec![],
            sets: FxHashMap::default(),
        };
        for (id, expr) in ast.exprs.iter() {
            let mut handed = vec![];
            if let Kind::Nested { scope, parts, is_known } = &expr.kind {
                graph.nested.push((id, vertex(*scope)));
                let is_function = |&&part: &&ExprId| {
                    ast.is_function(part) || *is_known && ast.call(part).is_none()
                };
                handed.extend(parts.iter().filter(is_function));
            } else if let Kind::Capture { binder: None, escape, .. } = expr.kind {
                graph.edges.push(Edge {
                    from: vertex(expr.owner),
                    to: vertex(escape),
                    is_nested: false,
                });
            } else if let Kind::Call(call) = &expr.kind {
                let operands = call.operands.iter().map(|operand| operand.1);
                let has_keywords = call.operands.iter().any(|operand| operand.0.is_some());
                let count = (!call.spreads).then_some(call.operands.len());
                let is_function = |&id: &ExprId| ast.is_function(id);
                match ast.library(call.operator).map(effect) {
                    Some(Effect::Calls) => handed = ast.function_operands(call),
                    Some(Effect::Unknown) => handed.extend(operands.filter(is_function)),
                    _ if ast.library(call.operator) == Some("hash-ref") => {
                        handed.extend(operands.skip(2))
                    }
                    _ if !is_indirect(ast, call) => graph.calls[id] = ast.callee(call).map(vertex),
                    _ if has_keywords => handed.push(call.operator),
                    _ => {
                        graph.calls[id] =
                            Some(graph.set(ast, facts, facts.of(call.operator), count))
                    }
                }
            } else if ast.library(id).is_some_and(|name| effect(name) == Effect::Calls)
                && !is_called(ast, id)
            {
                let all = graph.set(ast, facts, facts.escaped(), None);
                graph.nested.push((id, all));
            }
            for function in handed {
                let set = graph.set(ast, facts, facts.of(function), None);
                graph.nested.push((id, set));
            }
            graph.edges.extend(graph.calls[id].map(|to| Edge {
                from: vertex(expr.owner),
                to,
                is_nested: false,
            }));
        }
        for &(id, to) in &graph.nested {
            graph.edges.push(Edge { from: vertex(ast.exprs[id].owner), to, is_nested: true });
        }
        (graph.outgoing, graph.incoming) = (graph.callees.table(), graph.callees.table());
        for (i, edge) in graph.edges.iter().enumerate() {
            graph.outgoing[edge.from].push(i);
            graph.incoming[edge.to].push(i);
        }
        graph
    }

    /// The vertex for the functions of a set that take `count` arguments.
    fn set(&mut self, ast: &Ast, facts: &Facts, set: Set, count: Option<usize>) -> Vertex {
        *self.sets.entry((set, count)).or_insert_with(|| {
            let accepts = |&lambda: &LambdaId| {
                let lambda = &ast.lambdas[lambda];
                lambda.kind.is_continuation()
                    || count.is_none_or(|count| lambda.formals.accepts(count))
            };
            let members: Vec<Option<LambdaId>> = facts.members(set).collect();
            let lambdas: Vec<LambdaId> =
                members.iter().copied().flatten().filter(accepts).collect();
            let from = Vertex::new(self.callees.len());
            self.edges.extend(lambdas.iter().map(|&lambda| Edge {
                from,
                to: vertex(lambda),
                is_nested: false,
            }));
            self.callees.push((lambdas, members.contains(&None)))
        })
    }

    /// `starts`, and all that has a path to one of them, or with `forward` from one.
    pub fn reach(
        &self,
        starts: impl IntoIterator<Item = LambdaId>,
        forward: bool,
        may_pass: impl Fn(&Edge) -> bool,
    ) -> IdSet<Vertex> {
        let (mut reached, mut pending) =
            (IdSet::default(), Vec::from_iter(starts.into_iter().map(vertex)));
        while let Some(here) = pending.pop() {
            if reached.insert(here) {
                let edges = if forward { &self.outgoing[here] } else { &self.incoming[here] };
                let edges = edges.iter().map(|&i| &self.edges[i]).filter(|edge| may_pass(edge));
                pending.extend(edges.map(|edge| if forward { edge.to } else { edge.from }));
            }
        }
        reached
    }

    /// The groups of vertices that are recursive together.
    pub fn cycles(&self) -> Vec<Vec<Vertex>> {
        let pairs =
            self.edges.iter().map(|edge| (edge.from.index() as u32, edge.to.index() as u32));
        let graph = DiGraph::<(), ()>::from_edges(pairs);
        let mut cycles = vec![];
        for group in tarjan_scc(&graph) {
            if group.len() > 1 || graph.contains_edge(group[0], group[0]) {
                cycles.push(group.into_iter().map(|node| Vertex::new(node.index())).collect());
            }
        }
        cycles
    }
}

fn is_called(ast: &Ast, id: ExprId) -> bool {
    ast.exprs[id].parent.and_then(|parent| ast.call(parent)).is_some_and(|call| call.operator == id)
}
