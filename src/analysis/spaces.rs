//! Function spaces: the classes of functions that shared calls link.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::sets::{SetId, View};
use super::{Call, Flow, Signature, values};
use crate::ir::{Builtin, FunId, SiteId, Symbols};
use crate::support::{Id, IdVec, ids};

ids! { SpaceId }

/// Functions that must all be called in one way, because some call may reach several of them.
#[derive(Clone)]
pub(crate) struct Space {
    pub signature: Signature,
    pub members: Vec<FunId>,
    /// Builtins are guests: they work at these calls and link nothing.
    pub builtins: Vec<Builtin>,
    /// The calls that reach a member or a guest. Direct calls of builtins are in no space.
    pub calls: Vec<Call>,
    /// The continuations that its builtins return to, if it is in CPS.
    pub returns_to: Option<SpaceId>,
}

impl Space {
    pub fn is_atomic(&self, symbols: &Symbols) -> bool {
        self.members.iter().all(|&member| symbols.funs[member].is_atomic())
    }

    pub fn is_kept(&self, symbols: &Symbols) -> bool {
        self.members.iter().any(|&member| symbols.funs[member].marks.no_defun)
    }
}

/// All the spaces, and the space of each function and each call.
#[derive(Clone)]
pub(crate) struct Spaces {
    pub all: IdVec<SpaceId, Space>,
    pub of_fun: IdVec<FunId, Option<SpaceId>>,
    pub of_site: IdVec<SiteId, Option<SpaceId>>,
}

/// Its nodes are the functions, then the builtins of calls that only builtins reach.
struct Linker<'a> {
    flow: &'a Flow,
    symbols: &'a Symbols,
    classes: UnionFind<usize>,
    linked: FxHashSet<SetId>,
    guests: IndexSet<(Builtin, usize), FxBuildHasher>,
}

impl Linker<'_> {
    /// Links all that `call` reaches, and gives a node of that class.
    fn link_call(&mut self, call: &Call) -> Option<usize> {
        let sets = &self.flow.store.sets;
        if let Some(functions) = sets.within(self.flow.operators(call), call.signature.group(), 0) {
            return Some(self.link(functions));
        }
        let mut class = None;
        for builtin in guests(self.flow, self.symbols, call) {
            let (index, is_new) = self.guests.insert_full((builtin, call.signature.arity));
            let node =
                if is_new { self.classes.new_set() } else { self.symbols.funs.len() + index };
            self.classes.union(*class.get_or_insert(node), node);
        }
        class
    }

    /// Unites a set of functions, and gives one of them. A subtree that sets share is done once.
    fn link(&mut self, functions: SetId) -> usize {
        let sets = &self.flow.store.sets;
        let first = values::function(sets.first(functions)).index();
        if sets.only(functions).is_none() && self.linked.insert(functions) {
            let others: Vec<usize> = match sets.view(functions) {
                View::Few(few) => {
                    few.into_iter().map(|closure| values::function(closure).index()).collect()
                }
                View::Halves(left, right) => vec![self.link(left), self.link(right)],
            };
            for other in others {
                self.classes.union(first, other);
            }
        }
        first
    }
}

/// The builtins that come to `call` as values and take its number of arguments.
fn guests(flow: &Flow, symbols: &Symbols, call: &Call) -> Vec<Builtin> {
    if call.is_direct() {
        return vec![];
    }
    flow.builtins(call)
        .filter(|&builtin| symbols.arity(builtin).accepts(call.signature.arity))
        .collect()
}

impl Spaces {
    pub fn new(flow: &Flow, symbols: &Symbols) -> Spaces {
        let classes = UnionFind::new(symbols.funs.len());
        let mut linker = Linker {
            flow,
            symbols,
            classes,
            linked: FxHashSet::default(),
            guests: IndexSet::default(),
        };
        let nodes: Vec<Option<usize>> =
            flow.calls.iter().map(|call| linker.link_call(call)).collect();
        let mut classes = linker.classes;
        let functions = || symbols.funs.ids().filter_map(|fun| Some((fun, flow.signature(fun)?)));

        // Functions that ask for one apply function get one.
        let mut by_apply = FxHashMap::default();
        for (fun, signature) in functions() {
            if let Some((name, _)) = symbols.funs[fun].marks.apply {
                classes
                    .union(*by_apply.entry((name, signature)).or_insert(fun.index()), fun.index());
            }
        }

        // In ordinary Racket any function may start a run, so the machine has one kind of stack.
        let mut by_signature = FxHashMap::default();
        for (fun, signature) in functions().filter(|_| symbols.host.records.is_some()) {
            let pool = symbols.host.pool_of_fun.get(&fun).copied();
            if pool.is_some() || symbols.funs[fun].is_continuation() {
                classes.union(
                    *by_signature.entry((pool, signature)).or_insert(fun.index()),
                    fun.index(),
                );
            }
        }

        // A builtin's case in an apply function returns to the continuations of all its calls.
        let calls =
            || flow.calls.iter().zip(&nodes).filter_map(|(call, &node)| Some((call, node?)));
        let mut returns = FxHashMap::default();
        if flow.calls.iter().any(|call| call.is_return) {
            let at_site: FxHashMap<_, _> = calls()
                .filter(|(call, _)| !call.is_return)
                .map(|(call, node)| (call.site, classes.find(node)))
                .collect();
            for (call, node) in calls().filter(|(call, _)| call.is_return) {
                classes.union(*returns.entry(at_site[&call.site]).or_insert(node), node);
            }
        }

        let mut spaces = Spaces {
            all: IdVec::default(),
            of_fun: symbols.funs.table(),
            of_site: symbols.sites.table(),
        };
        let mut of_class = vec![None; classes.len()];
        let mut space_of = |all: &mut IdVec<SpaceId, Space>, node: usize, signature: Signature| {
            *of_class[classes.find_mut(node)].get_or_insert_with(|| {
                all.push(Space {
                    signature,
                    members: vec![],
                    builtins: vec![],
                    calls: vec![],
                    returns_to: None,
                })
            })
        };
        for (fun, signature) in functions() {
            let space = space_of(&mut spaces.all, fun.index(), signature);
            spaces.all[space].members.push(fun);
            spaces.of_fun[fun] = Some(space);
        }
        for (call, node) in calls() {
            let id = space_of(&mut spaces.all, node, call.signature);
            let space = &mut spaces.all[id];
            space.calls.push(*call);
            for guest in guests(flow, symbols, call) {
                if let Err(at) = space.builtins.binary_search(&guest) {
                    space.builtins.insert(at, guest);
                }
            }
            if !call.is_return {
                spaces.of_site[call.site] = Some(id);
            } else if let Some(host) = spaces.of_site[call.site] {
                spaces.all[host].returns_to = Some(id);
            }
        }
        spaces
    }
}
