//! The records and types that the module and its siblings declare, with their contracts.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::{Ast, Form};
use crate::syntax::{NodeId, Nodes};

#[derive(Default)]
pub(crate) struct Declarations {
    /// By the name that patterns use.
    pub records: IndexMap<String, Record>,
    /// The variants of each `define-type`, `define-datatype` and nonterminal of SLLGEN.
    pub types: IndexMap<String, Vec<String>>,
    /// The type that each predicate stands for.
    predicates: FxHashMap<String, String>,
}

pub(crate) struct Record {
    pub constructor: String,
    pub parent: Option<String>,
    pub fields: Vec<(String, Contract)>,
    /// An option such as `#:guard`, by which it is more than its fields.
    pub behaviour: Option<NodeId>,
}

#[derive(Clone)]
pub(crate) enum Contract {
    Any,
    Predicate(String),
    List(Box<Contract>),
}

fn contract(nodes: &Nodes, node: NodeId) -> Contract {
    match (nodes.word(node), nodes.head(node), nodes.items(node)) {
        (_, "listof" | "list-of" | "non-empty-listof", &[_, item]) => {
            Contract::List(Box::new(contract(nodes, item)))
        }
        ("", ..) => Contract::Any,
        (name, ..) => Contract::Predicate(name.into()),
    }
}

/// `x`, `[x contract]`, or `[x #:mutable]`.
fn field(nodes: &Nodes, node: NodeId) -> (String, Contract) {
    match *nodes.items(node) {
        [name, test] if nodes.keyword(test).is_none() => {
            (nodes.word(name).into(), contract(nodes, test))
        }
        [name, ..] => (nodes.word(name).into(), Contract::Any),
        [] => (nodes.word(node).into(), Contract::Any),
    }
}

/// Whether a word among the `options` of a struct changes how it is built, called or compared.
fn has_behaviour(nodes: &Nodes, options: &[NodeId], node: NodeId) -> bool {
    let next = options.iter().skip_while(|&&option| option != node).nth(1);
    let only_prints = next.is_some_and(|&next| nodes.word(next).ends_with(":custom-write"));
    let keyword = nodes.keyword(node).map(|_| nodes.word(node).trim_start_matches("#:"));
    matches!(keyword, Some("guard" | "auto" | "property" | "methods" | "super")) && !only_prints
}

impl Declarations {
    pub fn new(ast: &Ast) -> Declarations {
        let (nodes, mut all) = (&ast.nodes, Declarations::default());
        for item in ast.required.iter().chain(&ast.forms).flat_map(|form: &Form| &form.items) {
            let operands = nodes.items(item.node).get(1..).unwrap_or_default();
            match (nodes.head(item.node), operands) {
                ("define-type", [name, variants @ ..]) => {
                    all.add_type(nodes, *name, format!("{}?", nodes.word(*name)), variants)
                }
                ("define-datatype", [name, predicate, variants @ ..]) => {
                    all.add_type(nodes, *name, nodes.word(*predicate).into(), variants)
                }
                ("struct" | "struct/contract" | "serializable-struct", _) => {
                    all.add_struct(nodes, "", operands)
                }
                ("define-struct" | "define-struct/contract", _) => {
                    all.add_struct(nodes, "make-", operands)
                }
                ("sllgen:make-define-datatypes", &[tokens, grammar]) => {
                    all.add_grammar(nodes, rows(ast, tokens), rows(ast, grammar))
                }
                _ => {}
            }
        }
        all
    }

    /// The type that a predicate tests for.
    pub fn type_of(&self, predicate: &str) -> Option<&str> {
        self.predicates.get(predicate).map(String::as_str)
    }

    /// The type that has a variant.
    pub fn owner(&self, variant: &str) -> Option<&str> {
        let has = |entry: &(&String, &Vec<String>)| entry.1.iter().any(|own| own == variant);
        self.types.iter().find(has).map(|entry| entry.0.as_str())
    }

    fn add_variant(&mut self, ty: &str, name: &str, fields: Vec<(String, Contract)>) {
        self.types.entry(ty.into()).or_default().push(name.into());
        self.records.insert(
            name.into(),
            Record { constructor: name.into(), parent: None, fields, behaviour: None },
        );
    }

    fn add_type(&mut self, nodes: &Nodes, name: NodeId, predicate: String, variants: &[NodeId]) {
        self.predicates.insert(predicate, nodes.word(name).into());
        for &variant in variants {
            if let [tag, fields @ ..] = nodes.items(variant) {
                let fields = fields.iter().map(|&node| field(nodes, node)).collect();
                self.add_variant(nodes.word(name), nodes.word(*tag), fields);
            }
        }
    }

    fn add_struct(&mut self, nodes: &Nodes, prefix: &str, operands: &[NodeId]) {
        let (name, parent, own) = match *operands {
            [name, parent, own, ..] if nodes.identifier(parent).is_some() => {
                (name, Some(parent), own)
            }
            [names, own, ..] if let [name, parent] = *nodes.items(names) => {
                (name, Some(parent), own)
            }
            [name, own, ..] => (name, None, own),
            _ => return,
        };
        let inherited = parent.and_then(|parent| self.records.get(nodes.word(parent)));
        let of_fields = nodes.items(own).iter().flat_map(|&field| nodes.items(field));
        let behaviour =
            of_fields.chain(operands).copied().find(|&node| has_behaviour(nodes, operands, node));
        let behaviour = behaviour.or(inherited.and_then(|parent| parent.behaviour));
        let mut fields = inherited.map_or(vec![], |parent| parent.fields.clone());
        fields.extend(nodes.items(own).iter().map(|&node| field(nodes, node)));
        let (name, parent) = (nodes.word(name), parent.map(|parent| nodes.word(parent).into()));
        self.records.insert(
            name.into(),
            Record { constructor: format!("{prefix}{name}"), parent, fields, behaviour },
        );
    }

    /// A production is a nonterminal, its items and a variant. A token ends in its kind of value.
    fn add_grammar(&mut self, nodes: &Nodes, tokens: &[NodeId], productions: &[NodeId]) {
        for &production in productions {
            if let [ty, items, variant] = *nodes.items(production) {
                self.predicates.insert(format!("{}?", nodes.word(ty)), nodes.word(ty).into());
                self.add_variant(
                    nodes.word(ty),
                    nodes.word(variant),
                    grammar_fields(nodes, tokens, nodes.items(items)),
                );
            }
        }
    }
}

fn grammar_fields(nodes: &Nodes, tokens: &[NodeId], items: &[NodeId]) -> Vec<(String, Contract)> {
    let mut fields = vec![];
    for &item in items {
        if let [_, repeated @ ..] = nodes.items(item) {
            let inner = grammar_fields(nodes, tokens, repeated).into_iter();
            fields.extend(inner.map(|(name, one)| (name + "s", Contract::List(Box::new(one)))));
        } else if nodes.identifier(item).is_some() {
            let token = tokens.iter().find(|&&token| nodes.head(token) == nodes.word(item));
            let kind = token.and_then(|&token| nodes.items(token).last().copied()).unwrap_or(item);
            let predicate = format!("{}?", nodes.word(kind).trim_start_matches("make-"));
            fields.push((nodes.word(item).into(), Contract::Predicate(predicate)));
        }
    }
    fields
}

/// The items of a quoted list, or of the one that a name is defined as.
fn rows(ast: &Ast, node: NodeId) -> &[NodeId] {
    let nodes = &ast.nodes;
    let mut items = ast.forms.iter().chain(&ast.required).flat_map(|form| &form.items);
    let definition = items.find(|item| {
        item.target.binders().iter().any(|&binder| ast.name(binder) == nodes.word(node))
    });
    let quoted = definition.map_or(node, |item| ast.exprs[item.value].node);
    nodes.items(quoted).get(1).map_or(&[], |&list| nodes.items(list))
}
