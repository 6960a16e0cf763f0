//! The rules of a machine in ordinary Racket, read off its text. So they are those of the module
//! that `transform` prints, and a machine written by hand has them too.

mod conditions;
mod definitions;
mod grammar;
mod overlap;
mod paths;
mod scope;

pub(crate) use definitions::Definitions;
pub(crate) use grammar::{Frames, base_type};
use rustc_hash::FxHashMap;

use super::{Builder, Function, Role, RuleSet, labels};
use crate::front::racket;
use crate::front::racket::ast::{
    Ast, BinderId, Declarations, ExprId, Kind, LambdaId, Origin, Target,
};
use crate::source::Source;
use crate::support::IdSet;
use crate::surface::Expr;
use crate::syntax::NodeId;

/// What all the rules of a module go by.
struct Module<'a> {
    ast: &'a Ast,
    declarations: Declarations,
    modes: &'a [LambdaId],
    effectful: IdSet<BinderId>,
    /// The expression that each node is, and the local variable that it is.
    exprs: FxHashMap<NodeId, ExprId>,
    variables: FxHashMap<NodeId, BinderId>,
    /// The names in patterns that are those of records.
    records: IdSet<NodeId>,
}

impl<'a> Module<'a> {
    fn new(ast: &'a Ast, modes: &'a [LambdaId]) -> Self {
        let (mut exprs, mut variables) = (FxHashMap::default(), FxHashMap::default());
        let (declarations, mut records) = (Declarations::new(ast), IdSet::default());
        for (id, binder) in ast.binders.iter() {
            variables.insert(binder.node, id);
        }
        for (id, expr) in ast.exprs.iter().filter(|expr| expr.1.origin != Origin::Part) {
            exprs.insert(expr.node, id);
            variables.extend(ast.variable(id).map(|binder| (expr.node, binder)));
        }
        for expr in ast.exprs.values() {
            let mut patterns = vec![];
            if let Kind::Match(choice) = &expr.kind {
                patterns.extend(choice.clauses.iter().map(|clause| &clause.pattern));
            } else if let Kind::Block(block) = &expr.kind {
                for item in &block.items {
                    if let Target::Pattern(pattern) = &item.target {
                        patterns.push(pattern);
                    }
                }
            }
            let words = patterns.iter().flat_map(|pattern| &pattern.words);
            records.extend(
                words
                    .copied()
                    .filter(|&word| declarations.records.contains_key(ast.nodes.word(word))),
            );
            let occurrences = patterns.iter().flat_map(|pattern| &pattern.occurrences);
            variables.extend(occurrences.map(|&(node, binder, _)| (node, binder)));
        }
        variables.retain(|_, binder| !ast.binders[*binder].is_global);
        Module { ast, declarations, modes, effectful: ast.effectful(), exprs, variables, records }
    }

    /// The mode that an expression calls.
    fn mode(&self, id: ExprId) -> Option<LambdaId> {
        self.ast.callee(self.ast.call(id)?).filter(|callee| self.modes.contains(callee))
    }
}

/// The functions that start a run, the `modes`, and the helpers that those name.
pub(crate) fn of_module(
    source: &Source,
    ast: &Ast,
    modes: &[LambdaId],
    evaluator: Option<&str>,
) -> (RuleSet, Frames) {
    let module = Module::new(ast, modes);
    let named = ast.named_from(modes.iter().filter_map(|&mode| ast.lambdas[mode].binder));
    let mut functions = vec![];
    for (name, lambda) in ast.functions() {
        let inside = || ast.lambdas[lambda].body.into_iter().flat_map(|body| ast.within(body));
        let role = if modes.contains(&lambda) {
            Role::Mode
        } else if ast.lambdas[lambda].binder.is_some_and(|binder| named.contains(binder)) {
            Role::Helper
        } else if inside().any(|id| module.mode(id).is_some()) {
            Role::Main
        } else {
            continue;
        };
        functions.push(paths::function(&module, name, lambda, role));
    }
    if functions.iter().all(|function| function.role != Role::Main) {
        functions.extend(modes.iter().find_map(|&mode| paths::start(&module, mode)));
    }
    functions
        .sort_by_key(|function| (function.role != Role::Main, Some(&*function.name) != evaluator));
    labels::make_unique(&mut functions);
    let (grammar, frames) = grammar::productions(&module, &functions);
    let builders = builders(ast, &functions);
    let rules = RuleSet {
        title: source.file_name().into(),
        functions,
        grammar,
        frames: IdSet::default(),
        inputs: vec![],
        builders,
        racket: Some(Definitions::new(ast, &module.declarations)),
    };
    (rules, frames)
}

fn builders(ast: &Ast, functions: &[Function]) -> Vec<Builder> {
    let mut found = vec![];
    for function in functions {
        if let [rule] = &function.rules[..]
            && let (Expr::Struct(record, fields), true) =
                (rule.end.expr(), rule.conditions.is_empty())
        {
            found.extend(Builder::new(&function.name, &rule.patterns, record, fields));
        }
    }
    for (name, id) in ast.functions() {
        if let Some(closure) = ast.lambdas[id].body.and_then(|body| ast.lambda(body)) {
            let params = Vec::from_iter(ast.lambdas[id].formals.binders());
            found.extend(Builder::new(
                name,
                &params,
                &racket::title(ast, closure),
                &Vec::from_iter(ast.captured(closure)),
            ));
        }
    }
    found
}
