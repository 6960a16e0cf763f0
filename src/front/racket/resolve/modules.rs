//! Whole modules: the user's file, the files that it requires, and their submodules.

use std::mem::replace;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Declared;
use super::imports::{Exports, library_at};
use super::opens::{Open, search_libraries};
use super::scope::{Meaning, Scope};
use super::{Lessons, Resolver};
use crate::front::racket::ast::{Ast, Form, LambdaId, LambdaKind};
use crate::front::racket::language::{Language, read, unsupported};
use crate::front::racket::library::Library;
use crate::source::{Diagnostic, Source, Span};
use crate::support::{Id, IdSet, IdVec, deep};
use crate::syntax::{Name, NodeId, Nodes};

pub(in crate::front::racket) struct Resolved {
    pub ast: Ast,
    /// Where the language is named.
    pub heading: Span,
    /// The names to which the file, or a module that it requires, gives a meaning of its own.
    pub defined: FxHashSet<String>,
    pub imported: Visible,
    /// The form that Racket puts around each call, literal or unbound name, if the file has its own.
    pub implicit: Option<(&'static str, Span)>,
}

/// The names that a module has from libraries.
#[derive(Clone, Default)]
pub(in crate::front::racket) struct Visible {
    opens: Vec<Open>,
    /// The standard names that it requires one by one.
    picked: FxHashSet<&'static str>,
}

impl Visible {
    /// Whether it has a standard name.
    pub fn has(&self, name: &str) -> bool {
        self.picked.contains(name)
            || search_libraries(&self.opens, name).is_some_and(|found| found.name == Some(name))
    }

    /// A required module of which nothing is known, and which may have this name.
    pub fn unread(&self, name: &str) -> Option<NodeId> {
        self.opens.iter().find(|open| open.may_hide(name))?.unread()
    }
}

/// The module that is being read.
#[derive(Default)]
pub(super) struct Module {
    /// Its file, as `siblings` names it. That of the user is empty.
    pub path: String,
    /// It is not the user's, and so cannot change.
    is_required: bool,
    /// Each part of its `require` forms, with what that brings in.
    pub required: Vec<(NodeId, Exports)>,
    pub provides: Vec<NodeId>,
}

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

/// The files that the one at `from` may require or include.
pub(in crate::front::racket) fn required_paths(source: &Source, from: &str) -> Vec<String> {
    let text = source.text();
    let mut nodes = Nodes::default();
    let mut paths = vec![];
    let has_path = [".rkt\"", ".scm\"", ".ss\""].iter().any(|end| text.contains(end));
    if !(has_path && text.contains("require") || text.contains("include")) {
        return paths;
    }
    let mut pending = vec![];
    for form in read(&mut nodes, source).map(|contents| contents.forms).unwrap_or_default() {
        nodes.for_each_node(form, |node| {
            let head = nodes.head(node);
            pending.extend((head.ends_with("require") || head == "include").then_some(node));
        });
    }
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
    let mut assigned = FxHashSet::default();
    loop {
        let mut resolver = Resolver::new(source, siblings, lessons, &assigned);
        let contents = read(&mut resolver.ast.nodes, source)?;
        let language = contents.language.ok_or_else(|| unsupported(source, contents.heading))?;
        resolver.ast.forms = resolver.module_body(&contents.forms, language);
        if let Some(fault) = resolver.runaway {
            return Err(fault);
        }
        resolver.check_field_contracts();
        resolver.note_provided();
        // A variable may be assigned after the place at which it was taken to be fixed.
        let late = resolver.assigned_late();
        if late.is_empty() {
            return Ok(resolver.finish(contents.heading));
        }
        assigned.extend(late);
    }
}

impl<'a> Resolver<'a> {
    fn new(
        source: &Source,
        siblings: &'a [(String, Source)],
        lessons: &'a Lessons,
        assigned: &'a FxHashSet<String>,
    ) -> Resolver<'a> {
        let opens = Vec::from_iter(Library::named("racket").map(Open::new));
        Resolver {
            ast: Ast::default(),
            lessons,
            siblings,
            modules: FxHashMap::default(),
            module: Module::default(),
            inner_modules: FxHashMap::default(),
            submodules: vec![],
            scopes: IdVec::from_iter([Scope { opens, ..Scope::default() }]),
            scope: Resolver::root(),
            main: Resolver::root(),
            marks: IdVec::default(),
            macros: vec![],
            prelude: FxHashMap::default(),
            assigned,
            taken_as_fixed: IdSet::default(),
            macros_may_assign: false,
            maybe_defined: FxHashSet::default(),
            quotations: 0,
            opaque: None,
            uses_match: false,
            field_contracts: vec![],
            variants: FxHashMap::default(),
            hiding: IdSet::default(),
            declared: FxHashMap::default(),
            definitions: FxHashMap::default(),
            children: vec![],
            postponed: None,
            owner: LambdaId::new(0),
            is_frozen: false,
            is_declaring: false,
            fuel: 1_000_000 + 20 * source.text().len(),
            depth: 0,
            runaway: None,
        }
    }

    fn note_provided(&mut self) {
        // The contracts of the user's `provide` are between it and others.
        let wrapping = self.ast.wrapping.clone();
        let fields = self.ast.fields.clone();
        for form in std::mem::take(&mut self.module.provides) {
            for (_, meaning) in self.provided(form).names {
                if let Meaning::Variable(binder) = meaning {
                    self.ast.provided.insert(binder);
                }
            }
        }
        self.ast.wrapping = wrapping;
        self.ast.fields = fields;
    }

    fn assigned_late(&self) -> Vec<String> {
        let binders = &self.ast.binders;
        let is_late = |&id: &_| self.taken_as_fixed.contains(id) && binders[id].is_assigned;
        binders.ids().filter(is_late).map(|id| self.ast.name(id).into()).collect()
    }

    fn finish(self, heading: Span) -> Resolved {
        let mut defined = FxHashSet::default();
        let mut imported = Visible::default();
        for scope in std::iter::successors(Some(self.main), |&scope| self.scopes[scope].parent) {
            for (id, meaning) in &self.scopes[scope].bindings {
                let word = self.ast.nodes.spelling(id.name);
                match meaning.standard().filter(|&standard| standard == word) {
                    Some(standard) => imported.picked.insert(standard),
                    None => defined.insert(word.to_string()),
                };
            }
            for open in self.scopes[scope].opens.iter().rev() {
                defined.extend(open.hidden_names().into_iter().map(String::from));
                imported.opens.insert(0, open.clone());
            }
        }
        let own = |word: &'static str| {
            let nodes = &self.ast.nodes;
            let is_own = |scope: &Scope| {
                !scope.is_global && scope.bindings.keys().any(|id| nodes.spelling(id.name) == word)
            };
            let is_local = nodes.find(word).is_some() && self.scopes.values().any(is_own);
            let mut written = (0..nodes.next().index()).map(NodeId::new);
            (defined.contains(word) || is_local).then(|| {
                let place =
                    written.find(|&node| self.ast.is_written(node) && nodes.word(node) == word);
                (word, place.map_or(heading, |node| nodes[node].place))
            })
        };
        let implicit = ["#%app", "#%datum", "#%top"].into_iter().find_map(own);
        Resolved { ast: self.ast, heading, defined, imported, implicit }
    }

    /// Leaves the module's top level as the current scope. Its parent has what the module
    /// requires, and the parent of that has its language.
    fn module_body(&mut self, nodes: &[NodeId], language: Language) -> Vec<Form> {
        let opens = Vec::from_iter(Library::named(language.library()).map(Open::new));
        let mut scope = self.scopes.push(Scope { opens, is_global: true, ..Scope::default() });
        for _ in 0..2 {
            scope = self.scopes.push(Scope {
                parent: Some(scope),
                is_global: true,
                ..Scope::default()
            });
        }
        self.scope = scope;
        if !self.module.is_required {
            self.main = scope;
            self.uses_match = self.ast.nodes.find("match").is_some()
                && !matches!(language, Language::Eopl | Language::Plai);
        }
        let mut declared = vec![];
        for &node in nodes {
            let mut items = vec![];
            self.declare(node, &mut items);
            declared.push((node, items));
        }
        let mut forms = vec![];
        for (node, items) in declared {
            self.is_frozen = self.is_test(node, &items)
                || self.module.is_required
                || self.library_head(node) == "include";
            let owner = self.new_lambda(node, LambdaKind::Scope);
            self.owner = owner;
            self.ast.lambdas[owner].parent = None;
            let items = items.into_iter().map(|item| self.definition(item)).collect();
            forms.push(Form { node, owner, items });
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

    /// What the module with this path exports, if it can be read.
    pub(super) fn module_at(&mut self, spec: NodeId) -> Option<Exports> {
        let nodes = &self.ast.nodes;
        match (nodes.head(spec), nodes.items(spec)) {
            ("file", &[_, path]) => self.sibling(path),
            ("quote", &[_, name]) => {
                self.submodule(&self.module.path.clone(), nodes.identifier(name)?.name)
            }
            ("submod", &[_, base, name]) => {
                let name = nodes.identifier(name)?.name;
                let base = nodes.string(base)?;
                if base == "." || base == ".." {
                    return self.submodule(&self.module.path.clone(), name);
                }
                self.module_at(self.ast.nodes.items(spec)[1])?;
                self.submodule(&join(&self.module.path, &base), name)
            }
            _ if nodes.string(spec).is_some() => self.sibling(spec),
            _ => Some(Exports { names: vec![], opens: vec![Open::new(library_at(nodes, spec)?)] }),
        }
    }

    /// The forms of the file that an `include` names.
    pub(super) fn included(&mut self, path: NodeId) -> Option<Vec<NodeId>> {
        let path = join(&self.module.path, &self.ast.nodes.string(path)?);
        let source = &self.siblings.iter().find(|sibling| sibling.0 == path)?.1;
        self.fuel = self.fuel.checked_sub(1000)?;
        self.ast.nodes.read(source, 0).ok()
    }

    /// Resolves the file that a string names, once.
    fn sibling(&mut self, path: NodeId) -> Option<Exports> {
        let path = join(&self.module.path, &self.ast.nodes.string(path)?);
        if let Some(known) = self.modules.get(&path) {
            return Some(known.clone());
        }
        let source = &self.siblings.iter().find(|sibling| sibling.0 == path)?.1;
        let contents = read(&mut self.ast.nodes, source).ok()?;
        let language = contents.language.unwrap_or(Language::Racket);
        Some(self.required_module(path.clone(), path, &contents.forms, language))
    }

    fn submodule(&mut self, path: &str, name: Name) -> Option<Exports> {
        let nodes = &self.ast.nodes;
        let is_named = |&&form: &&NodeId| nodes.word(nodes.items(form)[1]) == nodes.spelling(name);
        let form = *self.inner_modules.get(path)?.iter().rfind(is_named)?;
        let key = format!("{}\n{}", path, form.index());
        if let Some(known) = self.modules.get(&key) {
            return Some(known.clone());
        }
        let language = Language::named(nodes.text(nodes.items(form)[2]))?;
        let forms = nodes.items(form)[3..].to_vec();
        self.submodules.extend(nodes[form].file.is_main().then_some(form));
        Some(self.required_module(key, path.into(), &forms, language))
    }

    fn required_module(
        &mut self,
        key: String,
        path: String,
        forms: &[NodeId],
        language: Language,
    ) -> Exports {
        self.modules.insert(key.clone(), Exports::default());
        let module =
            replace(&mut self.module, Module { path, is_required: true, ..Module::default() });
        let outer = (self.scope, self.owner, self.is_frozen, self.opaque.take());
        let forms = deep(|| self.module_body(forms, language));
        let mut exports = Exports::default();
        if language == Language::Plai {
            exports = self.all_defined();
        }
        for form in std::mem::take(&mut self.module.provides) {
            exports.add(self.provided(form));
        }
        self.ast.required.extend(forms);
        self.modules.insert(key, exports.clone());
        self.module = module;
        (self.scope, self.owner, self.is_frozen, self.opaque) = outer;
        exports
    }
}
