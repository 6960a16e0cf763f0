//! What a `require` brings in, and what a `provide` gives out.
//!
//! ```text
//! (require (prefix-in r: racket/base))    r:or is the `or` of Racket
//! (require (only-in "a.rkt" [f g]))       g is the `f` of that file
//! (require (only-in unread/module h))     h is unknown
//! ```

use super::Resolver;
use super::opens::{Open, search_libraries};
use super::scope::{Meaning, ScopeId};
use crate::front::racket::library::Library;
use crate::syntax::{Identifier, Name, NodeId, Nodes};

/// The names that a module gives, or a part of a `require` or a `provide`.
#[derive(Clone, Default)]
pub(super) struct Exports {
    pub names: Vec<(Name, Meaning)>,
    pub opens: Vec<Open>,
}

impl Exports {
    pub fn unread(spec: NodeId) -> Exports {
        Exports { names: vec![], opens: vec![Open::of_unread(spec)] }
    }

    pub fn add(&mut self, other: Exports) {
        self.names.extend(other.names);
        self.opens.extend(other.opens);
    }

    fn get(&self, name: Name, nodes: &Nodes) -> Meaning {
        let own = self.names.iter().rfind(|export| export.0 == name).map(|export| export.1);
        let imported = || search_libraries(&self.opens, nodes.spelling(name)).map(Meaning::Library);
        own.or_else(imported).unwrap_or(Meaning::UNKNOWN)
    }

    fn remove(&mut self, name: Name, nodes: &Nodes) {
        self.names.retain(|export| export.0 != name);
        for open in &mut self.opens {
            open.leave_out(nodes.spelling(name));
        }
    }

    fn prefixed(mut self, prefix: NodeId, nodes: &mut Nodes) -> Exports {
        let prefix = nodes.word(prefix).to_string();
        for (name, _) in &mut self.names {
            *name = nodes.intern(&format!("{prefix}{}", nodes.spelling(*name)));
        }
        for open in &mut self.opens {
            open.add_prefix(&prefix);
        }
        self
    }
}

/// The library that `racket/list` or `(lib "list.ss" "mzlib")` names.
pub(super) fn library_at(nodes: &Nodes, spec: NodeId) -> Option<&'static Library> {
    if nodes.head(spec) != "lib" {
        return Library::named(nodes.word(spec));
    }
    let mut parts = vec![];
    for &part in &nodes.items(spec)[1..] {
        parts.push(nodes.string(part)?);
    }
    if matches!(&parts[..], [file] if file.contains('.') && !file.contains('/')) {
        parts.push("mzlib".into());
    }
    let file = parts.first()?.trim_end_matches(".ss").trim_end_matches(".rkt").to_string();
    parts.remove(0);
    parts.push(file);
    Library::named(&parts.join("/"))
}

impl Resolver<'_> {
    pub(super) fn require(&mut self, specs: &[NodeId]) {
        let scope = &self.scopes[self.scope];
        let into = scope.parent.filter(|_| scope.is_global).unwrap_or(self.scope);
        for &spec in specs {
            let imports = self.imports(spec);
            self.import_into(into, spec, imports);
        }
    }

    pub(super) fn import_into(&mut self, scope: ScopeId, spec: NodeId, imports: Exports) {
        self.module.required.push((spec, imports.clone()));
        let scope = &mut self.scopes[scope];
        for (name, meaning) in imports.names {
            scope.bindings.insert(Identifier { name, mark: None }, meaning);
        }
        scope.opens.extend(imports.opens);
    }

    fn imports(&mut self, spec: NodeId) -> Exports {
        let operands = self.ast.nodes.items(spec).get(1..).unwrap_or_default().to_vec();
        let mut all = Exports::default();
        match (self.ast.nodes.head(spec), &operands[..]) {
            ("for-meta", [phase, specs @ ..]) if self.ast.nodes.text(*phase) == "0" => {
                for &spec in specs {
                    all.add(self.imports(spec));
                }
            }
            ("for-syntax" | "for-meta", specs) => {
                let nodes = &self.ast.nodes;
                self.macros_may_assign |= specs.iter().any(|&spec| nodes.string(spec).is_some());
            }
            ("for-template" | "for-label", _) => {}
            ("combine-in", specs) => {
                for &spec in specs {
                    all.add(self.imports(spec));
                }
            }
            ("only-in" | "only", [inner, names @ ..]) => {
                let inner = self.imports(*inner);
                for [old, new] in self.renamings(names) {
                    all.names.push((new, inner.get(old, &self.ast.nodes)));
                }
            }
            ("except-in" | "all-except", [inner, names @ ..]) => {
                all = self.imports(*inner);
                for [name, _] in self.renamings(names) {
                    all.remove(name, &self.ast.nodes);
                }
            }
            ("rename-in", [inner, names @ ..]) => {
                all = self.imports(*inner);
                let mut renamed = vec![];
                for [old, new] in self.renamings(names) {
                    renamed.push((new, all.get(old, &self.ast.nodes)));
                    all.remove(old, &self.ast.nodes);
                }
                all.names.extend(renamed);
            }
            ("prefix-in" | "prefix", &[prefix, inner]) => {
                all = self.imports(inner).prefixed(prefix, &mut self.ast.nodes);
            }
            _ => all = self.module_at(spec).unwrap_or_else(|| Exports::unread(spec)),
        }
        all
    }

    /// The old and the new name of each `x` or `[x y]`.
    fn renamings(&self, items: &[NodeId]) -> Vec<[Name; 2]> {
        let nodes = &self.ast.nodes;
        let renaming = |&node: &NodeId| {
            let pair = <[NodeId; 2]>::try_from(nodes.items(node)).unwrap_or([node; 2]);
            let [old, new] = pair.map(|name| nodes.identifier(name));
            Some([old?.name, new?.name])
        };
        items.iter().filter_map(renaming).collect()
    }

    /// What the module defines itself.
    pub(super) fn all_defined(&self) -> Exports {
        let mut all = Exports::default();
        for (id, &meaning) in &self.scopes[self.scope].bindings {
            all.names.extend(id.mark.is_none().then_some((id.name, meaning)));
        }
        all
    }

    fn export(&self, [old, new]: [Name; 2]) -> (Name, Meaning) {
        (new, self.lookup_in(Identifier { name: old, mark: None }, self.scope))
    }

    /// What a `provide`, or a part of one, exports.
    pub(super) fn provided(&mut self, spec: NodeId) -> Exports {
        let operands = self.ast.nodes.items(spec).get(1..).unwrap_or_default().to_vec();
        let mut all = Exports::default();
        match (self.ast.nodes.head(spec), &operands[..]) {
            ("for-syntax" | "for-template" | "for-label" | "for-meta", _) => {}
            ("all-defined-out" | "all-defined", _) => all = self.all_defined(),
            ("all-from-out" | "all-from", modules) => {
                let nodes = &self.ast.nodes;
                for (required, imports) in &self.module.required {
                    let mut is_named = false;
                    nodes.for_each_node(*required, |part| {
                        is_named |= modules.iter().any(|&one| nodes.text(one) == nodes.text(part));
                    });
                    if is_named {
                        all.add(imports.clone());
                    }
                }
            }
            ("struct-out" | "struct", &[name, ..]) => all = self.members_of(name),
            ("rename-out", pairs) => {
                all.names.extend(self.renamings(pairs).into_iter().map(|pair| self.export(pair)));
            }
            ("rename", &[old, new, ..]) => {
                let pair = self.round_list(&[old, new], spec);
                all.names.extend(self.renamings(&[pair]).into_iter().map(|pair| self.export(pair)));
            }
            ("prefix-out", &[prefix, inner]) => {
                all = self.provided(inner).prefixed(prefix, &mut self.ast.nodes);
            }
            ("except-out", [inner, others @ ..]) => {
                all = self.provided(*inner);
                for &other in others {
                    for (name, _) in self.provided(other).names {
                        all.remove(name, &self.ast.nodes);
                    }
                }
            }
            ("provide" | "#%provide" | "combine-out" | "protect-out", specs) => {
                for &inner in specs {
                    all.add(self.provided(inner));
                }
            }
            ("provide/contract" | "contract-out", clauses) => {
                for &clause in clauses {
                    all.add(self.provided_with_contract(clause));
                }
            }
            ("", []) => {
                all.names.extend(self.renamings(&[spec]).into_iter().map(|pair| self.export(pair)));
            }
            _ => all = Exports::unread(spec),
        }
        all
    }

    /// `[name contract]`, `(rename old new contract)` or `(struct name ([field contract] ...))`.
    fn provided_with_contract(&mut self, clause: NodeId) -> Exports {
        let items = self.ast.nodes.items(clause).to_vec();
        let [first, .., contract] = items[..] else { return Exports::default() };
        let exports = self.provided(if items.len() == 2 { first } else { clause });
        for &(_, meaning) in &exports.names {
            self.put_under_contract(meaning, contract);
        }
        exports
    }

    /// The constructor, the predicate and the other functions of a struct.
    fn members_of(&self, name: NodeId) -> Exports {
        let nodes = &self.ast.nodes;
        let name = nodes.word(nodes.items(name).first().copied().unwrap_or(name));
        let mut all = Exports::default();
        for scope in std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].parent) {
            for (id, &meaning) in &self.scopes[scope].bindings {
                if matches!(meaning, Meaning::Member(_)) && nodes.spelling(id.name).contains(name) {
                    all.names.push((id.name, meaning));
                }
            }
        }
        all.names.reverse();
        all
    }
}
