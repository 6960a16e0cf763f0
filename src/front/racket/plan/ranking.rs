//! Orders the recursive groups of a module by how likely each is to be its evaluator.
//!
//! Those that look like one come first, and among them those that the module provides or tests. A
//! substitution is none, and neither is a function that only takes another's results apart.

use rustc_hash::FxHashSet;

use super::graph::{Caller, Graph, Vertex, vertex};
use crate::analysis::evaluator::Traits;
use crate::front::racket::ast::{Ast, Atom, ExprId, Form, Kind, LambdaId, Member, Target, Tree};
use crate::support::IdSet;
use crate::syntax::NodeId;

/// A recursive group, by its most telling function.
pub(super) struct Candidate {
    pub lambda: LambdaId,
    pub group: Vec<LambdaId>,
    pub traits: Traits,
}

struct Ranker<'a> {
    ast: &'a Ast,
    candidates: &'a [Candidate],
    /// What each candidate may call, at any remove.
    reached: Vec<IdSet<Vertex>>,
}

/// The likeliest first.
pub(super) fn rank(ast: &Ast, graph: &Graph, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    /// Only so many have a chance, which keeps the cost linear.
    const RIVALS: usize = 12;
    candidates.sort_by_key(|candidate| (-candidate.traits.score(), candidate.lambda));
    let rivals = &candidates[..candidates.len().min(RIVALS)];
    if rivals.len() < 2 {
        return candidates;
    }
    let from = |starts: Vec<LambdaId>| {
        let inner =
            ast.lambdas.ids().filter(|&id| ast.ancestors(id).any(|outer| starts.contains(&outer)));
        graph.reachable_from(inner, |edge| edge.caller != Caller::Unknown)
    };
    let reached = rivals.iter().map(|rival| from(vec![rival.lambda])).collect();
    let ranker = Ranker { ast, candidates: rivals, reached };
    let uses = [from(provided(ast)), from(tests(ast))];
    let helpers: Vec<bool> = (0..rivals.len()).map(|i| ranker.is_helper(i)).collect();
    let best = (0..rivals.len()).find(|&i| !helpers[i]).map_or(0, |i| rivals[i].traits.score());
    let mut keys = vec![];
    for (rival, is_helper) in rivals.iter().zip(helpers) {
        let is_likely = rival.traits.hint(-1) == 0 && 5 * rival.traits.score() >= 3 * best;
        let unused = uses.iter().filter(|used| !used.contains(vertex(rival.lambda))).count();
        keys.push((
            rival.lambda,
            (
                is_helper,
                !is_likely && rival.traits.score() < best,
                if is_likely { unused } else { 0 },
            ),
        ));
    }
    candidates[..keys.len()].sort_by_key(|candidate| {
        keys.iter().find(|key| key.0 == candidate.lambda).map(|key| key.1)
    });
    candidates
}

/// The top-level forms that define what the module provides.
fn provided(ast: &Ast) -> Vec<LambdaId> {
    let is_provided =
        |target: &Target| target.binders().iter().any(|&binder| ast.provided.contains(binder));
    let forms =
        ast.forms.iter().filter(|form| form.items.iter().any(|item| is_provided(&item.target)));
    forms.map(|form| form.owner).collect()
}

/// The top-level forms that are tests, or submodules with tests.
fn tests(ast: &Ast) -> Vec<LambdaId> {
    let is_test = |form: &&Form| {
        ast.lambdas[form.owner].is_frozen
            || form
                .items
                .iter()
                .any(|item| matches!(ast.exprs[item.value].form, "module+" | "module*"))
    };
    ast.forms.iter().filter(is_test).map(|form| form.owner).collect()
}

impl Ranker<'_> {
    fn is_helper(&self, index: usize) -> bool {
        let mut others = (0..self.candidates.len()).filter(|&other| !self.calls(index, other));
        others.any(|other| {
            other != index && (self.substitutes(index, other) || self.consumes(index, other))
        })
    }

    fn calls(&self, caller: usize, callee: usize) -> bool {
        self.reached[caller].contains(vertex(self.candidates[callee].lambda))
    }

    /// Whether the one only rebuilds terms, around a name and its value, for the other.
    fn substitutes(&self, index: usize, other: usize) -> bool {
        let traits = &self.candidates[index].traits;
        let rebuilds = traits.used == 0 && traits.parameters > 2 && traits.hint(1) == 0;
        self.calls(other, index)
            && self.candidates[other].traits.hint(-1) == 0
            && (rebuilds || traits.names.contains("subst") && traits.hint(1) == 0)
    }

    /// Whether the one takes apart only what the other builds, and which is no term of that one.
    fn consumes(&self, index: usize, other: usize) -> bool {
        let evaluates = |i: usize| {
            let traits = &self.candidates[i].traits;
            self.calls(other, i) && traits.hint(1) > 0 && traits.hint(-1) == 0
        };
        if self.candidates[index].traits.parameters > 1
            || self.calls(other, index)
            || !(0..self.candidates.len()).any(evaluates)
        {
            return false;
        }
        let taken = self.tags(index, Self::matched);
        !taken.is_empty()
            && taken.is_subset(&self.tags(other, Self::built))
            && taken.is_disjoint(&self.tags(other, Self::matched))
    }

    /// The symbols and records that `find` sees in the code that a candidate reaches.
    fn tags(
        &self,
        index: usize,
        find: fn(&Ast, ExprId, &mut FxHashSet<String>),
    ) -> FxHashSet<String> {
        let mut tags = FxHashSet::default();
        for (id, expr) in self.ast.exprs.iter() {
            if self.reached[index].contains(vertex(expr.owner)) {
                find(self.ast, id, &mut tags);
            }
        }
        tags
    }

    fn matched(ast: &Ast, id: ExprId, tags: &mut FxHashSet<String>) {
        let Kind::Match(choice) = &ast.exprs[id].kind else { return };
        for mut tree in choice.clauses.iter().flat_map(|clause| ast.trees(choice.keyword, clause)) {
            if let Tree::Pair(pair) = tree {
                [tree, _] = *pair;
            }
            if let Tree::Record(tag, _) | Tree::Atom(Atom::Symbol(tag)) = tree {
                tags.insert(tag);
            }
        }
    }

    fn built(ast: &Ast, id: ExprId, tags: &mut FxHashSet<String>) {
        let expr = &ast.exprs[id];
        if matches!(expr.kind, Kind::Member(Member::Constructor(_)))
            || matches!(expr.form, "quote" | "quasiquote")
        {
            ast.nodes
                .for_each_symbol(expr.node, |word, _| _ = tags.insert(ast.nodes.word(word).into()));
        }
    }
}

/// The name of the method that most looks like an evaluator, and what is known of it.
pub(super) fn method(ast: &Ast) -> Option<(NodeId, Traits)> {
    let nodes = &ast.nodes;
    let mut methods = vec![];
    for class in ast.exprs.values().filter(|expr| matches!(expr.form, "class" | "class*" | "mixin"))
    {
        for &member in nodes.items(class.node).iter().filter(|&&member| ast.is_written(member)) {
            let [_, mut name, ref body @ ..] = *nodes.items(member) else { continue };
            while let Some(&inner) = nodes.items(name).first() {
                name = inner;
            }
            let mut calls = 0;
            for &form in body {
                nodes.for_each_node(form, |list| {
                    let words = nodes.items(list).iter().filter(|_| nodes.head(list) != "super");
                    calls += words.filter(|&&word| nodes.word(word) == nodes.word(name)).count();
                });
            }
            let parameters = nodes.items(nodes.items(member)[1]).len();
            let names = nodes.word(name).into();
            let traits = Traits { names, parameters, calls, used: calls, ..Traits::default() };
            if nodes.head(member).starts_with("define")
                && (calls > 0 || traits.is_named_as_evaluator())
            {
                methods.push((name, traits));
            }
        }
    }
    methods.into_iter().rev().max_by_key(|method| method.1.score())
}
