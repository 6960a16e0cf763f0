//! Whole files, and what they require of each other.

use std::mem::replace;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Declared;
use super::scope::{Meaning, Scope, ScopeId};
use super::{Lessons, Resolver};
use crate::front::racket::ast::{Ast, Form, LambdaId, LambdaKind};
use crate::front::racket::language::{Language, read, unsupported};
use crate::front::racket::library::row;
use crate::source::{Diagnostic, Source, Span};
use crate::support::{Id, IdVec};
use crate::syntax::{Identifier, Name, NodeId, Nodes};

pub(in crate::front::racket) struct Resolved {
    pub ast: Ast,
    pub language: Language,
    /// Where that is named.
    pub heading: Span,
    /// The names that the file defines, or imports from its siblings.
    pub defined: FxHashSet<String>,
    pub libraries: Vec<String>,
    /// A required module of which nothing is known.
    pub unknown_import: Option<NodeId>,
}

type Exports = Vec<(Name, Meaning)>;

/// `path` as seen from the folder of the user's file, if the file at `from` names it.
fn join(from: &str, path: &str) -> String {
    let mut parts: Vec<&str> =
        if path.starts_with('/') { vec![] } else { from.split('/').collect() };
    parts.pop();
    for part in path.split('/').filter(|&part| part != ".") {
        if part != ".." || parts.pop_if(|last| *last != "..").is_none() {
            parts.push(part);
        }
    }
    parts.join("/")
}

/// The files that the one at `from` may require.
pub(in crate::front::racket) fn required_paths(source: &Source, from: &str) -> Vec<String> {
    let text = source.text();
    let (mut nodes, mut paths) = (Nodes::default(), vec![]);
    if !text.contains("require")
        || ![".rkt\"", ".scm\"", ".ss\""].iter().any(|end| text.contains(end))
    {
        return paths;
    }
    let forms = read(&mut nodes, source).map(|contents| contents.forms).unwrap_or_default();
    let mut pending: Vec<NodeId> =
        forms.into_iter().filter(|&form| nodes.head(form).ends_with("require")).collect();
    while let Some(node) = pending.pop() {
        paths.extend(nodes.string(node).map(|path| join(from, &path)));
        pending.extend(
            nodes.items(node).iter().filter(|_| !matches!(nodes.head(node), "lib" | "planet")),
        );
    }
    paths
}

pub(in crate::front::racket) fn resolve(
    source: &Source,
    siblings: &[(String, Source)],
    lessons: &Lessons,
) -> Result<Resolved, Diagnostic> {
    let mut ast = Ast::default();
    let contents = read(&mut ast.nodes, source)?;
    let language = contents.language.ok_or_else(|| unsupported(source, contents.heading))?;
    let mut resolver = Resolver {
        assigned: assigned_names(&ast.nodes),
        uses_match: ast.nodes.find("match").is_some()
            && language != Language::Eopl
            && language != Language::Plai,
        ast,
        lessons,
        siblings,
        modules: FxHashMap::default(),
        path: String::new(),
        scopes: IdVec::from_iter([Scope::default()]),
        scope: Resolver::root(),
        main: Resolver::root(),
        marks: IdVec::default(),
        macros: vec![],
        prelude: FxHashMap::default(),
        form_rows: row("racket", "forms").into_iter().collect(),
        is_form: FxHashMap::default(),
        prefixes: vec![],
        libraries: vec![],
        unknown_import: None,
        variants: FxHashMap::default(),
        declared: FxHashMap::default(),
        children: vec![],
        postponed: None,
        owner: LambdaId::new(0),
        is_frozen: false,
        is_declaring: false,
        fuel: 1_000_000 + 20 * source.text().len(),
        depth: 0,
        runaway: None,
    };
    resolver.ast.forms = resolver.file(&contents.forms, Some(language));
    if let Some(fault) = resolver.runaway {
        return Err(fault);
    }
    let mut defined = FxHashSet::default();
    for scope in [Some(resolver.main), resolver.scopes[resolver.main].parent].into_iter().flatten()
    {
        for (id, &meaning) in &resolver.scopes[scope].bindings {
            if meaning != Meaning::Library(id.name) {
                defined.insert(resolver.ast.nodes.spelling(id.name).to_string());
            }
        }
    }
    let Resolver { ast, libraries, unknown_import, .. } = resolver;
    Ok(Resolved { ast, language, heading: contents.heading, defined, libraries, unknown_import })
}

fn assigned_names(nodes: &Nodes) -> FxHashSet<Name> {
    let all = (0..nodes.next().index()).map(NodeId::new).filter(|_| nodes.find("set!").is_some());
    let target =
        |node| nodes.identifier(*nodes.items(node).get(1).filter(|_| nodes.head(node) == "set!")?);
    all.filter_map(target).map(|id| id.name).collect()
}

impl Resolver<'_> {
    /// Leaves the file's top level as the current scope. Its parent has what the file imports.
    fn file(&mut self, nodes: &[NodeId], language: Option<Language>) -> Vec<Form> {
        let imports = self.scopes.push(Scope { is_global: true, ..Scope::default() });
        self.scope =
            self.scopes.push(Scope { parent: Some(imports), is_global: true, ..Scope::default() });
        if self.path.is_empty() {
            self.main = self.scope;
        }
        match language {
            Some(Language::Plai) => _ = self.use_library("plai"),
            Some(Language::Eopl) => _ = self.use_library("eopl"),
            Some(Language::Racket | Language::Base | Language::Scheme) | None => {}
        }
        let mut declared = vec![];
        for &node in nodes {
            let mut items = vec![];
            self.declare(node, &mut items);
            declared.push((node, items));
        }
        let mut forms = vec![];
        for (node, items) in declared {
            let is_test = self.is_test(node, &items);
            self.is_frozen = is_test || !self.path.is_empty();
            let owner = self.new_lambda(node, LambdaKind::Scope);
            (self.owner, self.ast.lambdas[owner].parent) = (owner, None);
            forms.push(Form {
                node,
                owner,
                items: items.into_iter().map(|item| self.definition(item)).collect(),
            });
        }
        forms
    }

    /// Whether a top-level form only tries the module out, so that its functions come from outside.
    fn is_test(&mut self, node: NodeId, items: &[Declared]) -> bool {
        let head = self.ast.nodes.items(node).first().copied().and_then(|head| self.meaning(head));
        let is_imported =
            matches!(head, Some(Meaning::Macro(index)) if self.macros[index].scope != self.main);
        let is_named =
            ["test", "check", "assert"].iter().any(|word| self.ast.nodes.head(node).contains(word));
        (is_imported || is_named) && items.iter().all(Declared::is_expression)
    }

    /// Gives whether its special forms are known.
    fn use_library(&mut self, name: &str) -> bool {
        let name = match name {
            "eopl/eopl" | "eopl/datatype" => "eopl",
            "plai/datatype" => "plai",
            _ => name,
        };
        let forms = row(name, "forms");
        self.form_rows.extend(forms);
        self.is_form.clear();
        forms.is_some() || matches!(name.split('/').next(), Some("racket" | "scheme"))
    }

    pub(super) fn require(&mut self, specs: &[NodeId]) {
        let scope = &self.scopes[self.scope];
        let into = scope.parent.filter(|_| scope.is_global).unwrap_or(self.scope);
        for &spec in specs {
            if self.path.is_empty() && into != self.scope {
                self.libraries.push(self.ast.nodes.word(spec).into());
            }
            for (name, meaning) in self.imports(spec) {
                self.scopes[into].bindings.insert(Identifier { name, mark: None }, meaning);
            }
        }
    }

    fn imports(&mut self, spec: NodeId) -> Exports {
        let items = self.ast.nodes.items(spec).to_vec();
        let (head, word) =
            (self.ast.nodes.head(spec).to_string(), self.ast.nodes.word(spec).to_string());
        let exports = match (&*head, items.get(1..).unwrap_or_default()) {
            ("for-syntax" | "for-template" | "for-label" | "for-meta", _) => Some(vec![]),
            ("combine-in", specs) => {
                Some(specs.iter().flat_map(|&spec| self.imports(spec)).collect())
            }
            ("file", &[path]) => self.sibling(path),
            ("only-in" | "rename-in" | "except-in", [inner, names @ ..]) => {
                Some(self.select(&head, *inner, names))
            }
            ("prefix-in", &[prefix, inner]) => {
                let (prefix, exports) =
                    (self.ast.nodes.word(prefix).to_string(), self.imports(inner));
                self.prefixes.extend(exports.is_empty().then(|| prefix.clone()));
                Some(self.prefixed(&prefix, exports))
            }
            _ if !word.is_empty() => self.use_library(&word).then(Vec::new),
            _ => self.sibling(spec),
        };
        if exports.is_none() && self.scopes[self.scope].is_global {
            self.unknown_import.get_or_insert(spec);
        }
        exports.unwrap_or_default()
    }

    fn prefixed(&mut self, prefix: &str, mut exports: Exports) -> Exports {
        for (name, _) in &mut exports {
            *name = self.ast.nodes.intern(&format!("{prefix}{}", self.ast.nodes.spelling(*name)));
        }
        exports
    }

    /// The old and the new name of `x` or of `[x y]`.
    fn renaming(&self, node: NodeId) -> Option<[Name; 2]> {
        let pair = <[NodeId; 2]>::try_from(self.ast.nodes.items(node)).unwrap_or([node; 2]);
        let [old, new] = pair.map(|name| self.ast.nodes.identifier(name));
        Some([old?.name, new?.name])
    }

    fn select(&mut self, how: &str, inner: NodeId, names: &[NodeId]) -> Exports {
        let all = self.imports(inner);
        let names: Vec<[Name; 2]> = names.iter().filter_map(|&name| self.renaming(name)).collect();
        let mut selected: Exports = all
            .iter()
            .copied()
            .filter(|export| how != "only-in" && names.iter().all(|name| name[0] != export.0))
            .collect();
        for [old, new] in names.into_iter().filter(|_| how != "except-in") {
            selected.push((
                new,
                all.iter()
                    .find(|export| export.0 == old)
                    .map_or(Meaning::Library(old), |export| export.1),
            ));
        }
        selected
    }

    /// Resolves the file that a string names, once.
    fn sibling(&mut self, path: NodeId) -> Option<Exports> {
        let path = join(&self.path, &self.ast.nodes.string(path)?);
        if let Some(known) = self.modules.get(&path) {
            return Some(known.clone());
        }
        let source = &self.siblings.iter().find(|sibling| sibling.0 == path)?.1;
        let contents = read(&mut self.ast.nodes, source).ok()?;
        self.modules.insert(path.clone(), vec![]);
        let outer = (
            replace(&mut self.path, path),
            self.scope,
            self.owner,
            self.is_frozen,
            self.unknown_import.take(),
        );
        let forms = self.file(&contents.forms, contents.language);
        let mut exports = if contents.language == Some(Language::Plai) {
            self.all_of(Some(self.scope))
        } else {
            vec![]
        };
        let mut passes_on = false;
        for &form in &contents.forms {
            if matches!(self.ast.nodes.head(form), "provide" | "#%provide" | "provide/contract") {
                passes_on |= self.ast.nodes.text(form).contains("all-from");
                exports.extend(self.provided(form));
            }
        }
        let is_known = !passes_on || self.unknown_import.is_none();
        self.ast.required.extend(forms);
        self.modules.insert(self.path.clone(), exports.clone());
        (self.path, self.scope, self.owner, self.is_frozen, self.unknown_import) = outer;
        if !is_known {
            self.unknown_import.get_or_insert(contents.forms[0]);
        }
        Some(exports)
    }

    fn all_of(&self, scope: Option<ScopeId>) -> Exports {
        let bindings = scope.iter().flat_map(|&scope| &self.scopes[scope].bindings);
        bindings
            .filter(|entry| entry.0.mark.is_none())
            .map(|(id, &meaning)| (id.name, meaning))
            .collect()
    }

    /// What a `provide`, or a part of one, exports. It errs on the side of more.
    fn provided(&mut self, spec: NodeId) -> Exports {
        let operands = self.ast.nodes.items(spec).get(1..).unwrap_or_default().to_vec();
        let export = |this: &Self, [old, new]: [Name; 2]| {
            (new, this.lookup_in(Identifier { name: old, mark: None }, this.scope))
        };
        match (self.ast.nodes.head(spec), &operands[..]) {
            ("all-defined-out" | "all-defined", _) => self.all_of(Some(self.scope)),
            ("all-from-out" | "all-from", _) => self.all_of(self.scopes[self.scope].parent),
            ("struct-out" | "struct", &[name, ..]) => {
                let mut all = self.all_of(Some(self.scope));
                all.retain(|export| {
                    matches!(export.1, Meaning::Member(_))
                        && self.ast.nodes.spelling(export.0).contains(self.ast.nodes.word(name))
                });
                all
            }
            ("rename-out", _) => operands
                .iter()
                .filter_map(|&pair| Some(export(self, self.renaming(pair)?)))
                .collect(),
            ("prefix-out", &[prefix, inner]) => {
                let (prefix, exports) =
                    (self.ast.nodes.word(prefix).to_string(), self.provided(inner));
                self.prefixed(&prefix, exports)
            }
            ("except-out", &[inner, ..]) => self.provided(inner),
            (
                "provide" | "#%provide" | "provide/contract" | "contract-out" | "combine-out"
                | "protect-out",
                _,
            ) => operands.into_iter().flat_map(|inner| self.provided(inner)).collect(),
            _ => {
                let name = self
                    .ast
                    .nodes
                    .identifier(self.ast.nodes.items(spec).first().copied().unwrap_or(spec));
                name.map(|id| export(self, [id.name; 2])).into_iter().collect()
            }
        }
    }
}
