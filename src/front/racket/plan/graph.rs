//! Who calls whom.

use rustc_hash::FxHashMap;

use crate::analysis::Set;
use crate::front::racket::ast::{Ast, Call, ExprId, Kind, LambdaId, Nesting};
use crate::front::racket::model::{Callee, Facts, is_indirect};
use crate::support::{Id, IdSet, IdVec, cycles, deep, ids};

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
    pub caller: Caller,
    /// The call or the form, unless it leads from a set to one of its members.
    pub site: Option<ExprId>,
}

/// Who makes a call.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caller {
    /// The user's code, so that the machine can make it too.
    File,
    Racket,
    /// Code that is not known has been handed a value, and may call the functions in it.
    Unknown,
}

impl Edge {
    pub fn is_nested(&self) -> bool {
        self.caller != Caller::File
    }
}

/// The functions that a vertex stands for.
#[derive(Default)]
pub(super) struct Callees {
    pub lambdas: Vec<LambdaId>,
    /// There may be others.
    pub is_open: bool,
    /// A contract may stand before one, which only a call by Racket would check.
    is_proxied: bool,
    /// What Racket may call when one of the others is called.
    through: Vec<(Callee, Vertex)>,
}

pub(super) struct Graph {
    pub edges: Vec<Edge>,
    outgoing: IdVec<Vertex, Vec<usize>>,
    incoming: IdVec<Vertex, Vec<usize>>,
    pub callees: IdVec<Vertex, Callees>,
    /// What each call may reach.
    pub calls: IdVec<ExprId, Option<Vertex>>,
    /// The forms and calls from which Racket may reach a vertex, in their order.
    pub nested: Vec<(ExprId, Vertex)>,
    /// The functions that a call may give the wrong number of arguments.
    pub misfits: IdSet<LambdaId>,
    sets: FxHashMap<(Set, Option<usize>), Vertex>,
}

impl Graph {
    pub fn new(ast: &Ast, facts: &Facts) -> Graph {
        let only = |lambda| Callees { lambdas: vec![lambda], ..Callees::default() };
        let mut graph = Graph {
            edges: vec![],
            outgoing: IdVec::default(),
            incoming: IdVec::default(),
            callees: ast.lambdas.ids().map(only).collect(),
            calls: ast.exprs.table(),
            nested: vec![],
            misfits: IdSet::default(),
            sets: FxHashMap::default(),
        };
        for (id, expr) in ast.exprs.iter() {
            let from = vertex(expr.owner);
            let site = Some(id);
            let mut handed = vec![];
            if let Kind::Nested { scope, parts, nesting } = &expr.kind {
                graph.add_nested(ast, id, vertex(*scope), Caller::Racket);
                handed.clone_from(parts);
                match *nesting {
                    Nesting::Around(index) => _ = handed.remove(index),
                    Nesting::Delayed => handed.clear(),
                    Nesting::Opaque | Nesting::Calling => {}
                }
            } else if let Kind::Capture { binder: None, escape, .. } = expr.kind {
                graph.edges.push(Edge { from, to: vertex(escape), caller: Caller::File, site });
            } else if let Kind::Call(call) = &expr.kind {
                handed = graph.add_call(ast, facts, id, call);
            }
            for part in handed.into_iter().filter(|&part| facts.of(part).is_some()) {
                let to = graph.set(ast, facts, facts.of(part), None);
                let is_sure = ast.is_function(part) || !ast.is_unknown(id);
                graph.add_nested(
                    ast,
                    id,
                    to,
                    if is_sure { Caller::Racket } else { Caller::Unknown },
                );
            }
            graph.edges.extend(graph.calls[id].map(|to| Edge {
                from,
                to,
                caller: Caller::File,
                site,
            }));
        }
        graph.outgoing = graph.callees.table();
        graph.incoming = graph.callees.table();
        for (i, edge) in graph.edges.iter().enumerate() {
            graph.outgoing[edge.from].push(i);
            graph.incoming[edge.to].push(i);
        }
        graph
    }

    fn add_nested(&mut self, ast: &Ast, id: ExprId, to: Vertex, caller: Caller) {
        self.nested.push((id, to));
        self.edges.push(Edge { from: vertex(ast.exprs[id].owner), to, caller, site: Some(id) });
    }

    /// Gives the parts of the call whose functions Racket may call.
    fn add_call(&mut self, ast: &Ast, facts: &Facts, id: ExprId, call: &Call) -> Vec<ExprId> {
        if !is_indirect(ast, call) {
            self.calls[id] = ast.callee(call).map(vertex);
            return ast.function_operands(call);
        }
        if call.operands.iter().any(|operand| operand.0.is_some()) {
            return vec![call.operator];
        }
        let count = (!call.spreads).then_some(call.operands.len());
        let set = self.set(ast, facts, facts.of(call.operator), count);
        if self.callees[set].is_proxied {
            return vec![call.operator];
        }
        self.calls[id] = Some(set);
        for (callee, to) in self.callees[set].through.clone() {
            if !(matches!(callee, Callee::Field | Callee::Method) && ast.is_boundary(id)) {
                self.add_nested(ast, id, to, Caller::Racket);
            }
        }
        vec![]
    }

    /// The vertex for the functions of a set that take `count` arguments.
    fn set(&mut self, ast: &Ast, facts: &Facts, set: Set, count: Option<usize>) -> Vertex {
        /// More are not counted, so that a struct which is its own procedure ends the search.
        const MOST_ARGUMENTS: usize = 32;
        if let Some(&known) = self.sets.get(&(set, count)) {
            return known;
        }
        let from = self.callees.push(Callees::default());
        self.sets.insert((set, count), from);
        let mut callees = Callees::default();
        for (callee, called) in facts.members(set) {
            let Callee::Lambda(lambda) = callee else {
                callees.is_open = true;
                callees.is_proxied |= callee == Callee::Proxy;
                let count = match callee {
                    Callee::Method => {
                        count.filter(|&count| count < MOST_ARGUMENTS).map(|count| count + 1)
                    }
                    Callee::Field => count,
                    Callee::Lambda(_)
                    | Callee::Named(_)
                    | Callee::Made
                    | Callee::Proxy
                    | Callee::Foreign => None,
                };
                callees
                    .through
                    .extend(called.map(|_| (callee, deep(|| self.set(ast, facts, called, count)))));
                continue;
            };
            let accepts = |count| ast.lambdas[lambda].formals.accepts(count);
            if ast.lambdas[lambda].kind.is_continuation() || count.is_none_or(accepts) {
                callees.lambdas.push(lambda);
                self.edges.push(Edge {
                    from,
                    to: vertex(lambda),
                    caller: Caller::File,
                    site: None,
                });
            } else {
                callees.is_open = true;
                self.misfits.insert(lambda);
            }
        }
        callees.through.sort_by_key(|entry| entry.1);
        callees.through.dedup();
        self.edges.extend(callees.through.iter().map(|&(_, to)| Edge {
            from,
            to,
            caller: Caller::Racket,
            site: None,
        }));
        self.callees[from] = callees;
        from
    }

    /// `starts`, and all that has a path from one of them.
    pub fn reachable_from(
        &self,
        starts: impl IntoIterator<Item = LambdaId>,
        may_pass: impl Fn(&Edge) -> bool,
    ) -> IdSet<Vertex> {
        self.follow(starts, &self.outgoing, |edge| may_pass(edge).then_some(edge.to))
    }

    /// `ends`, and all that has a path to one of them.
    pub fn callers_of(
        &self,
        ends: impl IntoIterator<Item = LambdaId>,
        may_pass: impl Fn(&Edge) -> bool,
    ) -> IdSet<Vertex> {
        self.follow(ends, &self.incoming, |edge| may_pass(edge).then_some(edge.from))
    }

    fn follow(
        &self,
        starts: impl IntoIterator<Item = LambdaId>,
        edges: &IdVec<Vertex, Vec<usize>>,
        next: impl Fn(&Edge) -> Option<Vertex>,
    ) -> IdSet<Vertex> {
        let mut reached = IdSet::default();
        let mut pending = Vec::from_iter(starts.into_iter().map(vertex));
        while let Some(here) = pending.pop() {
            if reached.insert(here) {
                pending.extend(edges[here].iter().filter_map(|&i| next(&self.edges[i])));
            }
        }
        reached
    }

    /// What Racket may reach from one form or call.
    pub fn nested_in(&self, id: ExprId) -> impl Iterator<Item = Vertex> {
        let first = self.nested.partition_point(|nested| nested.0 < id);
        self.nested[first..].iter().take_while(move |nested| nested.0 == id).map(|nested| nested.1)
    }

    /// The groups of vertices that are recursive together.
    pub fn cycles(&self) -> Vec<Vec<Vertex>> {
        let known = self.edges.iter().filter(|edge| edge.caller != Caller::Unknown);
        cycles(known.map(|edge| (edge.from, edge.to)))
    }
}
