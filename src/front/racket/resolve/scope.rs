//! What each identifier means.

use rustc_hash::FxHashMap;

use super::Resolver;
use crate::front::racket::ast::{Binder, BinderId, Import, Member};
use crate::support::{Id, ids};
use crate::syntax::{Identifier, Name, NodeId};

ids! { ScopeId }

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Variable(BinderId),
    /// A macro with rules, by its index.
    Macro(usize),
    /// Any other macro, by its definition.
    Syntax(NodeId),
    Member(Member),
    Library(Name),
}

#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    pub bindings: FxHashMap<Identifier, Meaning>,
    /// It is the top level of a file, or holds what that imports.
    pub is_global: bool,
}

impl Resolver<'_> {
    /// The scope of the prelude, in which nothing is bound.
    pub(super) fn root() -> ScopeId {
        ScopeId::new(0)
    }

    /// Runs `work` in a new scope inside the current one.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope;
        self.enter();
        let result = work(self);
        self.scope = outer;
        result
    }

    pub(super) fn enter(&mut self) {
        self.scope = self.scopes.push(Scope { parent: Some(self.scope), ..Scope::default() });
    }

    pub(super) fn define(&mut self, id: Identifier, meaning: Meaning) {
        self.scopes[self.scope].bindings.insert(id, meaning);
    }

    /// Binds the identifier at `node` in the current scope.
    pub(super) fn bind(&mut self, node: NodeId) -> BinderId {
        let is_global = self.scopes[self.scope].is_global;
        let binder = self.ast.binders.push(Binder {
            node,
            is_global,
            is_assigned: false,
            is_list: false,
            lambda: None,
            bound_by: None,
        });
        if let Some(id) = self.ast.nodes.identifier(node) {
            self.define(id, Meaning::Variable(binder));
        }
        binder
    }

    /// The meaning, and whether it is not local.
    fn search(&self, mut id: Identifier, mut start: ScopeId) -> (Meaning, bool) {
        loop {
            for scope in std::iter::successors(Some(start), |&scope| self.scopes[scope].parent) {
                if let Some(&meaning) = self.scopes[scope].bindings.get(&id) {
                    return (meaning, self.scopes[scope].is_global);
                }
            }
            let Some(mark) = id.mark else { break };
            (id.mark, start) = self.marks[mark];
        }
        let plain = |prefix: &String| {
            self.ast.nodes.find(self.ast.nodes.spelling(id.name).strip_prefix(prefix)?)
        };
        (Meaning::Library(self.prefixes.iter().find_map(plain).unwrap_or(id.name)), true)
    }

    pub(super) fn lookup_in(&self, id: Identifier, scope: ScopeId) -> Meaning {
        self.search(id, scope).0
    }

    pub(super) fn is_outermost(&self, id: Identifier) -> bool {
        self.search(id, self.scope).1
    }

    /// What `node` means here, if it is an identifier.
    pub(super) fn meaning(&mut self, node: NodeId) -> Option<Meaning> {
        let id = self.ast.nodes.identifier(node)?;
        let (meaning, is_outermost) = self.search(id, self.scope);
        if is_outermost && id.mark.is_some() && !self.ast.nodes[node].file.is_main() {
            if let Meaning::Library(_) = meaning {
                self.ast.imports.insert(node, Import::Library);
            } else if self.lookup_in(Identifier { mark: None, ..id }, self.main) != meaning {
                self.ast.imports.insert(node, Import::Hidden);
            }
        }
        Some(meaning)
    }

    /// The library name that `node` is, or else the empty string.
    pub(super) fn library_word(&mut self, node: NodeId) -> &str {
        if let Some(Meaning::Library(name)) = self.meaning(node) {
            self.ast.nodes.spelling(name)
        } else {
            ""
        }
    }

    /// The library name that a list starts with, or else the empty string.
    pub(super) fn library_head(&mut self, node: NodeId) -> &str {
        match self.ast.nodes.items(node).first() {
            Some(&head) => self.library_word(head),
            None => "",
        }
    }
}
