//! The top-level forms, and the way in which the file writes Racket.

use std::mem::take;

use super::Lowering;
use crate::front::racket::ast::{Ast, Form, Item, Kind, LambdaId, Origin};
use crate::front::racket::library::home;
use crate::front::racket::plan::Plan;
use crate::front::racket::resolve::Resolved;
use crate::ir::host::{Dialect, Host, Part, Records, TopForm};
use crate::ir::{Block, Fun, Term};

pub(super) fn records(resolved: &Resolved) -> Records {
    let uses = |word| {
        resolved.imported.has(word)
            && resolved.ast.nodes.find(word).is_some()
            && !resolved.defined.contains(word)
    };
    if uses("type-case") {
        Records::Type
    } else if uses("cases") {
        Records::Datatype
    } else {
        Records::Struct
    }
}

/// The `lambda` that a definition is written with, if any.
fn lambda_keyword(ast: &Ast, lambda: LambdaId) -> Option<&'static str> {
    let word = ast.nodes.word(ast.exprs[ast.lambdas[lambda].expr?].keyword?);
    ["lambda", "λ"].into_iter().find(|&known| known == word)
}

pub(super) fn dialect(resolved: &Resolved, plan: &Plan) -> Dialect {
    let ast = &resolved.ast;
    let is_users = |&lambda: &LambdaId| ast.nodes[ast.lambdas[lambda].node].file.is_main();
    let count = |word| {
        ast.lambdas
            .ids()
            .filter(is_users)
            .filter(|&lambda| lambda_keyword(ast, lambda) == Some(word))
            .count()
    };
    let evaluator =
        ast.lambdas.ids().find(|&lambda| plan.serious.contains(lambda) && ast.is_top_level(lambda));
    let mut brackets = [0; 2];
    for expr in ast.exprs.values().filter(|expr| plan.serious.contains(expr.owner)) {
        let mut clauses = vec![];
        if let Kind::If(_, Some((clause, _))) = expr.kind {
            clauses.push(clause);
        } else if let Kind::Match(choice) = &expr.kind {
            clauses.extend(choice.clauses.iter().map(|clause| clause.node));
        }
        for clause in clauses.into_iter().filter(|&clause| ast.nodes[clause].is_written) {
            brackets[usize::from(ast.nodes.text(clause).starts_with('('))] += 1;
        }
    }
    let imported = resolved.imported.clone();
    let visible = resolved.imported.clone();
    let defined = resolved.defined.clone();
    Dialect {
        language: resolved.heading,
        has_square_brackets: brackets[0] >= brackets[1],
        lambda: if count("λ") > count("lambda") { "λ" } else { "lambda" },
        defines_with_lambda: evaluator
            .is_some_and(|lambda| lambda_keyword(ast, lambda).is_some() && is_users(&lambda)),
        unknown: ast.unknown_names().map(|node| ast.nodes.word(node).into()).collect(),
        is_hidden: Box::new(move |name| {
            defined.contains(name) || !visible.has(name) && visible.unread(name).is_some()
        }),
        lacking: Box::new(move |name| (!imported.has(name)).then(|| home(name))),
        home,
    }
}

impl Lowering<'_> {
    pub(super) fn form(&mut self, form: &Form) -> TopForm {
        let (ast, mut parts) = (self.ast, vec![]);
        if form.items.iter().any(|item| self.plan.changed.contains(item.value)) {
            self.comments.extend(ast.nodes.comments_of(form.node));
            for item in &form.items {
                self.top_level(item, &mut parts);
            }
        }
        TopForm {
            span: ast.nodes[form.node].span,
            parts,
            lifted: take(&mut self.lifted),
            is_active: self.plan.active.contains(form.owner),
            is_require: ast.nodes.head(form.node) == "require",
        }
    }

    fn top_level(&mut self, item: &Item, parts: &mut Vec<Part>) {
        let (ast, plan) = (self.ast, self.plan);
        let (binder, span) = (item.target.binders().first().copied(), ast.nodes[item.node].place);
        let name = binder.map_or("main", |binder| ast.name(binder));
        let is_rebuilt = plan.rebuilt.contains(item.value);
        if let Some(lambda) =
            ast.lambda(item.value).filter(|&lambda| is_rebuilt && ast.is_top_level(lambda))
        {
            return self.top_function(name, lambda, parts);
        }
        let (id, mut body) = (self.root(name, span), Block::default());
        self.at(id, |this| {
            match binder.filter(|_| is_rebuilt && ast.exprs[item.value].origin != Origin::Whole) {
                Some(_) => {
                    body = this.block(item.value);
                    parts.push(Part::Value(id));
                }
                None => {
                    let (text, operands) =
                        this.text(&[item.node], vec![], &mut body.statements, |text| {
                            text.definition(item)
                        });
                    body.result =
                        Term::call(this.site(span), this.host(Host::Text(text)), operands);
                    parts.push(Part::Code(id));
                }
            }
        });
        self.defs.push(Fun { id, params: vec![], body });
    }

    fn top_function(&mut self, name: &str, lambda: LambdaId, parts: &mut Vec<Part>) {
        let (ast, span) = (self.ast, self.ast.nodes[self.ast.lambdas[lambda].node].place);
        let keyword =
            lambda_keyword(ast, lambda).filter(|_| ast.nodes[ast.lambdas[lambda].node].is_written);
        let outer = self.root(name, span);
        let fun = self.workers.get(&lambda).copied().unwrap_or(outer);
        let is_wrapped = fun != outer && self.needs_wrapper(lambda);
        let def = self.at(if is_wrapped { outer } else { fun }, |this| {
            this.function(fun, lambda, !is_wrapped)
        });
        self.defs.push(def);
        if fun == outer || !self.plan.passes_continuations {
            return parts.push(Part::Function { fun, entry: None, keyword });
        }
        // The rest of the module calls it as before, and so starts a run.
        let entry = self.at(outer, |this| {
            let (params, mut body) =
                (this.parameters(ast.lambdas[lambda].formals.binders()), Block::default());
            if is_wrapped {
                this.header(lambda, &mut body.statements);
            }
            body.result =
                this.call_worker(lambda, params.iter().map(|&param| param.into()).collect());
            Fun { id: outer, params: params.into_iter().map(Into::into).collect(), body }
        });
        self.defs.push(entry);
        parts.extend(is_wrapped.then_some(Part::Function { fun: outer, entry: None, keyword }));
        parts.push(Part::Function { fun, entry: (!is_wrapped).then_some(outer), keyword });
    }
}
