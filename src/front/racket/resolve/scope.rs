//! What each identifier means.

use rustc_hash::FxHashMap;

use super::Resolver;
use super::opens::{Open, search_libraries};
use crate::front::racket::ast::{Binder, BinderId, Import, Member};
use crate::front::racket::library::{Functions, Imported, row};
use crate::support::{Id, ids};
use crate::syntax::{Identifier, NodeId};

ids! { ScopeId }

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Variable(BinderId),
    /// A macro with rules, by its index.
    Macro(usize),
    /// A match expander with rules, by the same index.
    Expander(usize),
    /// Any other macro, by its definition.
    Syntax(NodeId),
    Member(Member),
    Library(Imported),
}

impl Meaning {
    pub const UNKNOWN: Meaning = Meaning::Library(Imported::UNKNOWN);

    /// The standard name that it stands for.
    pub fn standard(self) -> Option<&'static str> {
        if let Meaning::Library(imported) = self { imported.name } else { None }
    }
}

#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    pub bindings: FxHashMap<Identifier, Meaning>,
    /// The libraries that it imports.
    pub opens: Vec<Open>,
    /// It is the top level of a file, or holds what that imports.
    pub is_global: bool,
}

impl Resolver<'_> {
    /// The scope of the prelude, which has the names of `racket`.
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
        let word = self.ast.nodes.spelling(id.name);
        loop {
            let mut may_be_hidden = false;
            for scope in std::iter::successors(Some(start), |&scope| self.scopes[scope].parent) {
                let scope = &self.scopes[scope];
                if let Some(&meaning) = scope.bindings.get(&id) {
                    return (meaning, scope.is_global);
                }
                if id.mark.is_some() {
                    continue;
                }
                if let Some(imported) = search_libraries(&scope.opens, word) {
                    let imported = if may_be_hidden { doubted(imported) } else { imported };
                    return (Meaning::Library(imported), true);
                }
                may_be_hidden |= scope.opens.iter().any(|open| open.may_hide(word));
            }
            let Some(mark) = id.mark else { return (Meaning::UNKNOWN, true) };
            (id.mark, start) = self.marks[mark];
        }
    }

    pub(super) fn lookup_in(&self, id: Identifier, scope: ScopeId) -> Meaning {
        self.search(id, scope).0
    }

    /// What `node` means here, if it is an identifier.
    pub(super) fn meaning_quietly(&self, node: NodeId) -> Option<Meaning> {
        Some(self.lookup_in(self.ast.nodes.identifier(node)?, self.scope))
    }

    /// Whether no `require` can have brought in the identifier at `node`.
    pub(super) fn is_defined_here(&self, node: NodeId) -> bool {
        let Some(id) = self.ast.nodes.identifier(node).filter(|id| id.mark.is_none()) else {
            return false;
        };
        let word = self.ast.nodes.spelling(id.name);
        let mut scopes =
            std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].parent);
        self.maybe_defined.contains(&(id.name, self.module.path.clone()))
            || scopes.all(|scope| {
                let Scope { bindings, opens, .. } = &self.scopes[scope];
                !bindings.contains_key(&id)
                    && search_libraries(opens, word).is_none()
                    && !opens.iter().any(|open| open.may_hide(word))
            })
    }

    /// The same, for an identifier that may be printed. If a macro of another module has made it,
    /// this notes how the user's module can name it.
    pub(super) fn meaning(&mut self, node: NodeId) -> Option<Meaning> {
        let id = self.ast.nodes.identifier(node)?;
        let (meaning, is_outermost) = self.search(id, self.scope);
        if is_outermost && id.mark.is_some() && self.is_of_another_module(node) {
            let here = self.lookup_in(Identifier { mark: None, ..id }, self.main);
            if meaning.standard() == Some(self.ast.nodes.word(node)) {
                self.ast.imports.insert(node, Import::Library);
            } else if here != meaning {
                self.ast.imports.insert(node, Import::Hidden);
            }
        }
        Some(meaning)
    }

    fn is_of_another_module(&self, node: NodeId) -> bool {
        let node = &self.ast.nodes[node];
        let holds =
            |&module: &NodeId| self.ast.nodes[module].span.range().contains(&node.span.start());
        !node.file.is_main() || self.submodules.iter().any(holds)
    }

    /// The standard name that `node` stands for, or else the empty string.
    pub(super) fn library_word(&mut self, node: NodeId) -> &'static str {
        self.meaning(node).and_then(Meaning::standard).unwrap_or_default()
    }

    /// The standard name that a list starts with, or else the empty string.
    pub(super) fn library_head(&mut self, node: NodeId) -> &'static str {
        match self.ast.nodes.items(node).first() {
            Some(&head) => self.library_word(head),
            None => "",
        }
    }
}

/// A module that cannot be read may have a `map` of its own, which calls in another order.
fn doubted(imported: Imported) -> Imported {
    let name = imported.name.unwrap_or_default();
    let is_loop = matches!(row(imported, Some(2)).functions, Functions::Calls(Some(_)))
        || name.starts_with("fold");
    if is_loop && name != "apply" && !name.starts_with("call") {
        Imported { name: None, ..imported }
    } else {
        imported
    }
}
