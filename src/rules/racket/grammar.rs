//! The data of a machine in ordinary Racket: the types that it declares, and the patterns that its
//! modes tell apart.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Module;
use super::scope::{Scope, Written};
use crate::front::racket::ast::{BinderId, Contract, ExprId, Kind, Target, Tree, kind_of};
use crate::rules::grammar::Field;
use crate::rules::{Function, Production, Sort};
use crate::support::camel;
use crate::surface::{Expr, Variable};

/// The records that are frames, each with the field that holds the rest of its stack.
pub(crate) type Frames = FxHashMap<String, Option<usize>>;

/// A mode takes apart one of its parameters.
struct Dispatch<'a> {
    subject: &'a str,
    forms: Vec<(Tree, Expr)>,
}

impl Dispatch<'_> {
    /// A lone record is a captured continuation, as a value.
    fn is_stack(&self) -> bool {
        is_continuation(self.subject) && self.forms.len() > 1
    }
}

/// What authors call a continuation, and so does a derivation.
fn is_continuation(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || "^*'′_".contains(c));
    stem.split(['-', '/']).any(|word| {
        matches!(word, "k" | "κ" | "mk" | "sk" | "fk" | "cont" | "kont" | "continuation" | "stack")
    })
}

pub(super) fn productions(module: &Module, functions: &[Function]) -> (Vec<Production>, Frames) {
    let (declarations, mentioned) = (&module.declarations, mentioned(functions));
    let (mut types, mut frames) = (IndexMap::<String, Vec<Expr>>::new(), Frames::default());
    let mut listed = FxHashSet::default();
    let dispatches = dispatches(module);
    let widest = dispatches
        .iter()
        .filter(|dispatch| !dispatch.is_stack() && !matches!(dispatch.subject, "f" | "v"))
        .map(|dispatch| dispatch.forms.len())
        .max();
    for dispatch in dispatches {
        let (is_stack, Dispatch { subject, forms }) = (dispatch.is_stack(), dispatch);
        let name = match subject {
            "mk" if is_stack => "MetaCont".into(),
            "k" | "κ" | "cont" | "kont" | "stack" if is_stack => "Cont".into(),
            _ if is_stack => camel(subject) + "Cont",
            "f" | "v" => "Value".into(),
            _ if Some(forms.len()) == widest && !types.contains_key("Term") => "Term".into(),
            _ => "Value".into(),
        };
        for (tree, form) in forms {
            if let (Tree::Record(record, fields), true) = (&tree, is_stack) {
                frames.insert(record.clone(), link(module, subject, fields));
            }
            // Lists of values are no part of a grammar.
            if name != "Term" && tree.record().is_none() {
                continue;
            }
            let is_typed = tree.record().is_some_and(|record| declarations.owner(record).is_some());
            let form = tree.record().and_then(|record| declared(module, record)).unwrap_or(form);
            if !is_typed && listed.insert(form.to_string()) {
                types.entry(name.clone()).or_default().push(form);
            }
        }
    }
    let mut all = IndexMap::new();
    for (name, variants) in &declarations.types {
        if variants.iter().any(|variant| mentioned.contains(&**variant)) {
            all.insert(
                name.clone(),
                variants.iter().filter_map(|variant| declared(module, variant)).collect(),
            );
        }
    }
    let untyped = declarations
        .records
        .keys()
        .filter(|&name| mentioned.contains(&**name) && declarations.owner(name).is_none());
    for form in untyped
        .filter_map(|name| declared(module, name))
        .filter(|form| listed.insert(form.to_string()))
    {
        types.entry("Value".into()).or_default().push(form);
    }
    let is_stack = |forms: &[Expr]| matches!(forms.first(), Some(Expr::Struct(name, _)) if frames.contains_key(name));
    let mut productions = vec![];
    for (is_declared, (mut name, forms)) in all
        .clone()
        .into_iter()
        .map(|entry| (true, entry))
        .chain(types.into_iter().map(|entry| (false, entry)))
    {
        let is_open = !is_declared && name == "Value";
        if !is_declared && all.contains_key(&name) {
            name.insert_str(0, "Other");
        }
        let is_continuation = is_stack(&forms);
        let alternatives = forms.into_iter().map(|form| alternative(module, form)).collect();
        productions.push(Production { name, is_open, is_continuation, alternatives });
    }
    productions.sort_by_key(|production| (production.is_continuation, production.is_open));
    (productions, frames)
}

/// A record has the types that its contracts name.
fn alternative(module: &Module, form: Expr) -> Sort {
    let Expr::Struct(name, _) = &form else { return Sort::Form(form) };
    let Some(record) = module.declarations.records.get(name) else { return Sort::Form(form) };
    let field = |(name, contract): &(String, Contract)| Field {
        name: Some(name.clone()),
        sort: sort(module, contract),
    };
    Sort::Record(name.clone(), record.fields.iter().map(field).collect())
}

fn sort(module: &Module, contract: &Contract) -> Sort {
    match contract {
        Contract::Predicate(test) => {
            let declared = module.declarations.type_of(test).map(String::from);
            declared.or_else(|| base_type(test)).map_or(Sort::Any, Sort::Named)
        }
        Contract::List(item) => Sort::List(Box::new(sort(module, item))),
        Contract::Any => Sort::Any,
    }
}

/// `Number` for `number?`. A test for a list or a pair names no type.
pub(crate) fn base_type(predicate: &str) -> Option<String> {
    kind_of(predicate).filter(|kind| !matches!(*kind, "null?" | "pair?")).map(|_| camel(predicate))
}

/// A record with the names of its fields.
fn declared(module: &Module, name: &str) -> Option<Expr> {
    let fields = module.declarations.records.get(name)?.fields.iter();
    let fields = fields.map(|field| Expr::Variable(Variable { name: field.0.clone(), primes: 0 }));
    Some(Expr::Struct(name.into(), fields.collect()))
}

/// The field of a frame that is called most like the continuation that it was.
fn link(module: &Module, subject: &str, fields: &[Tree]) -> Option<usize> {
    let names: Vec<&str> = fields
        .iter()
        .map(|field| field.variable().map_or("", |binder| module.ast.name(binder)))
        .collect();
    let same = names
        .iter()
        .rposition(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()) == subject);
    let alike = || names.iter().position(|name| name.ends_with(&format!("-{subject}")));
    same.or_else(alike).or_else(|| names.iter().rposition(|name| is_continuation(name)))
}

fn dispatches<'a>(module: &'a Module) -> Vec<Dispatch<'a>> {
    let (ast, mut found) = (module.ast, vec![]);
    for lambda in module.modes.iter().map(|&mode| &ast.lambdas[mode]) {
        let param = |id: ExprId| {
            ast.variable(id)
                .filter(|binder: &BinderId| lambda.formals.binders().any(|own| own == *binder))
        };
        for id in lambda.body.into_iter().flat_map(|body| ast.within(body).rev()) {
            if let Kind::Match(choice) = &ast.exprs[id].kind {
                for (index, subject) in choice.subjects.iter().enumerate() {
                    let Some(subject) = param(*subject) else { continue };
                    let mut forms = vec![];
                    for clause in &choice.clauses {
                        let trees = [
                            ast.trees(choice.keyword, clause),
                            module.demands(choice.keyword, clause),
                        ];
                        let [Some(plain), Some(tree)] =
                            trees.map(|trees| trees.into_iter().nth(index))
                        else {
                            continue;
                        };
                        let mut scope = Scope::new(module, []);
                        let mut form =
                            scope.pattern(Written { keyword: choice.keyword, clause, index });
                        if let (true, Tree::Test(test)) = (plain.is_irrefutable(), &tree) {
                            form = Expr::List(
                                b'(',
                                vec![Expr::Verbatim("?".into()), scope.node(*test), form],
                            );
                        }
                        forms.extend((!tree.is_irrefutable()).then_some((tree, form)));
                    }
                    found.push(Dispatch { subject: ast.name(subject), forms });
                }
            } else if let Kind::Block(block) = &ast.exprs[id].kind {
                for item in &block.items {
                    if let (Target::Pattern(pattern), Some(subject)) =
                        (&item.target, param(item.value))
                    {
                        let form = Scope::new(module, []).node(pattern.nodes[0]);
                        found.push(Dispatch {
                            subject: ast.name(subject),
                            forms: vec![(ast.tree(pattern.nodes[0], pattern), form)],
                        });
                    }
                }
            }
        }
    }
    found
}

/// The records that the rules show.
fn mentioned(functions: &[Function]) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    for rule in functions.iter().flat_map(|function| &function.rules) {
        let sides = rule.conditions.iter().flat_map(|condition| condition.sides());
        for expr in rule.patterns.iter().chain(sides).chain([rule.end.expr()]) {
            expr.walk(&mut |part| {
                if let Expr::Struct(name, _) = part {
                    names.insert(name.as_str());
                }
            });
        }
    }
    names
}
