//! Imports run one way: down the layers of the architecture page, and in no circle inside one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use petgraph::graphmap::DiGraphMap;
use syn::visit::{self, Visit};

use crate::corpus::root;

/// The path of a module or an item, from the crate's root.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    name: Name,
    /// All that it names by a path, and what each of its `use`s brings in.
    mentions: Vec<Name>,
    imports: BTreeMap<String, Name>,
}

impl Module {
    /// A path that starts with neither `crate` nor `super` is taken to start at a child.
    fn absolute(&self, path: &[String]) -> Name {
        let mut name = self.name.clone();
        for segment in path {
            match segment.as_str() {
                "crate" => name.clear(),
                "super" => _ = name.pop(),
                "self" => {}
                _ => name.push(segment.clone()),
            }
        }
        name
    }

    fn import(&mut self, mut path: Name, tree: &syn::UseTree) {
        let (item, alias) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree);
            }
            syn::UseTree::Group(group) => {
                for tree in &group.items {
                    self.import(path.clone(), tree);
                }
                return;
            }
            syn::UseTree::Name(name) => (&name.ident, &name.ident),
            syn::UseTree::Rename(rename) => (&rename.ident, &rename.rename),
            syn::UseTree::Glob(_) => {
                panic!("{:?} imports `*`, which hides what it uses", self.name)
            }
        };
        path.push(item.to_string());
        self.mentions.push(self.absolute(&path));
        self.imports.insert(alias.to_string(), self.absolute(&path));
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(vec![], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments: Name =
            path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        self.mentions.push(self.absolute(&segments));
        visit::visit_path(self, path);
    }

    /// The `crate` of `pub(crate)` is no import.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn add(&mut self, name: Name, text: &str) {
        let mut module = Module { name: name.clone(), ..Module::default() };
        module.visit_file(&syn::parse_file(text).unwrap());
        self.0.insert(name, module);
    }

    fn add_folder(&mut self, folder: &Path, name: &Name) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let child = [&name[..], &[stem.into()]].concat();
            if path.is_dir() && child != ["cli"] && child != ["testing"] {
                self.add_folder(&path, &child);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let name = if ["mod", "lib"].contains(&stem) { name.clone() } else { child };
                self.add(name, &fs::read_to_string(&path).unwrap());
            }
        }
    }

    /// The module that defines `item`, behind any re-exports.
    fn home<'a>(&'a self, item: &'a [String]) -> &'a Name {
        let module = (0..=item.len()).rev().find_map(|length| self.0.get(&item[..length])).unwrap();
        match item.get(module.name.len()).and_then(|next| module.imports.get(next)) {
            Some(origin) if !origin.starts_with(&item[..=module.name.len()]) => self.home(origin),
            _ => &module.name,
        }
    }

    /// What is wrong, given the top-level modules from the lowest up.
    fn faults(&self, layers: &[&str]) -> BTreeSet<String> {
        let (mut faults, mut siblings) = (BTreeSet::new(), DiGraphMap::<&[String], ()>::new());
        let rank = |name: &[String]| layers.iter().position(|layer| *layer == name[0]);
        for (from, module) in self.0.iter().filter(|(name, _)| !name.is_empty()) {
            if rank(from).is_none() {
                faults.insert(format!("{} is in no layer", from[0]));
            }
            for to in module.mentions.iter().map(|item| self.home(item)) {
                if to.is_empty() || rank(to) > rank(from) {
                    faults.insert(format!(
                        "{} imports from above: {}",
                        from.join("::"),
                        to.join("::")
                    ));
                }
                // A module is a part of those around it, and so may use them.
                if let Some(fork) = from.iter().zip(to).position(|(a, b)| a != b) {
                    siblings.add_edge(&from[..=fork], &to[..=fork], ());
                }
            }
        }
        for circle in
            petgraph::algo::tarjan_scc(&siblings).into_iter().filter(|part| part.len() > 1)
        {
            let names: BTreeSet<String> = circle.iter().map(|name| name.join("::")).collect();
            faults.insert(format!("a circle: {}", Vec::from_iter(names).join(", ")));
        }
        faults
    }
}

#[test]
fn imports_follow_the_layers_of_the_architecture_page() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split_once("| layer |").unwrap().1.split("\n\n").next().unwrap();
    let layers: Vec<&str> =
        table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    for layer in &layers {
        assert!(root().join("src").join(layer).is_dir(), "there is no layer {layer}");
    }
    let mut semt = Crate::default();
    semt.add_folder(&root().join("src"), &vec![]);
    assert_eq!(semt.faults(&layers), BTreeSet::new());
}

#[test]
fn the_judge_of_imports_finds_each_kind_of_fault() {
    let mut wrong = Crate::default();
    for (name, text) in [
        ("", "pub use high::Top;"),
        ("low", "pub use b::B;"),
        ("low a", "use super::B; fn f(_: crate::Top) {}"),
        ("low b", "use super::a::{f as g};"),
        ("high", "pub struct Top;"),
        ("extra", ""),
    ] {
        wrong.add(name.split_whitespace().map(String::from).collect(), text);
    }
    assert_eq!(
        Vec::from_iter(wrong.faults(&["low", "high"])),
        ["a circle: low::a, low::b", "extra is in no layer", "low::a imports from above: high"]
    );
}
