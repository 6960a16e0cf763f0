//! Turns the code and the patterns of one rule into what the rule shows. A rule is flat, so a
//! variable gets primes until it looks like no other name of the rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Module;
use crate::front::racket::ast::{BinderId, Clause, ExprId, Kind, LambdaId, Origin};
use crate::ir::Prim;
use crate::support::{IdSet, deep};
use crate::surface::{Body, Expr, Heading, Variable};
use crate::syntax::{ABBREVIATIONS, NodeId, Shape, write_symbol};

/// What a clause asks of its nth subject, as it is written.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub keyword: &'static str,
    pub clause: &'a Clause,
    pub index: usize,
}

pub(super) struct Scope<'a> {
    module: &'a Module<'a>,
    /// The variables that the left side takes apart, and those that the rule reads.
    pub refined: FxHashMap<BinderId, Written<'a>>,
    pub used: IdSet<BinderId>,
    /// The variables of a pattern that stand for all of a subject.
    pub aliases: FxHashMap<BinderId, Expr>,
    /// These variables are shown as `_`.
    pub hidden: IdSet<BinderId>,
    variables: FxHashMap<BinderId, Variable>,
    shown: FxHashSet<String>,
}

fn word(text: &str) -> Expr {
    Expr::Verbatim(text.into())
}

fn body(result: Expr) -> Body {
    Body { lines: vec![], result }
}

/// A quasiquote and an unquote cancel.
fn prefixed(mark: &str, inner: Expr) -> Expr {
    match (mark, &inner) {
        ("`", Expr::Prefixed(second, datum)) if second == "," => (**datum).clone(),
        (",", Expr::Prefixed(second, datum)) if second == "`" || second == "'" => (**datum).clone(),
        _ => Expr::Prefixed(mark.into(), Box::new(inner)),
    }
}

impl<'a> Scope<'a> {
    /// For a rule that evaluates these.
    pub fn new(module: &'a Module<'a>, code: impl IntoIterator<Item = ExprId>) -> Self {
        let (ast, mut used, mut shown) = (module.ast, IdSet::default(), FxHashSet::default());
        for id in code.into_iter().flat_map(|id| ast.within(id)) {
            match ast.variable(id) {
                Some(binder) if ast.binders[binder].is_global => {
                    _ = shown.insert(ast.name(binder).into())
                }
                Some(binder) => _ = used.insert(binder),
                None => shown.extend(ast.library(id).map(String::from)),
            }
        }
        let (refined, aliases, hidden, variables) = Default::default();
        Scope { module, refined, used, aliases, hidden, variables, shown }
    }

    pub fn fresh(&mut self, name: &str) -> Variable {
        let mut variable = Variable { name: name.into(), primes: 0 };
        while !self.shown.insert(variable.to_string().replace(['’', '\''], "′")) {
            variable.primes += 1;
        }
        variable
    }

    fn variable(&mut self, binder: BinderId) -> Variable {
        if let Some(same) = self.same_as(binder) {
            return self.variable(same);
        }
        if !self.variables.contains_key(&binder) {
            let variable = self.fresh(self.module.ast.name(binder));
            self.variables.insert(binder, variable);
        }
        self.variables[&binder].clone()
    }

    /// The variable that is all of its pattern.
    fn same_as(&self, binder: BinderId) -> Option<BinderId> {
        let Written { keyword, clause, index } = *self.refined.get(&binder)?;
        let tree = self.module.ast.trees(keyword, clause).swap_remove(index);
        tree.variable()
    }

    /// A variable where it is bound.
    pub fn binder(&mut self, binder: BinderId) -> Expr {
        if self.hidden.contains(binder)
            || self.module.ast.name(binder) == "_" && !self.used.contains(binder)
        {
            return Expr::Wildcard;
        }
        match self.refined.get(&binder).copied() {
            Some(written) if self.used.contains(binder) && self.same_as(binder).is_none() => {
                Expr::Named(self.variable(binder), Box::new(self.pattern(written)))
            }
            Some(written) => self.pattern(written),
            None => Expr::Variable(self.variable(binder)),
        }
    }

    pub fn pattern(&mut self, Written { keyword, clause, index }: Written) -> Expr {
        let nodes = &self.module.ast.nodes;
        match (keyword, &clause.pattern.nodes[..]) {
            ("match", [first, ..]) => self.node(*first),
            ("match*", [first, ..]) => {
                nodes.items(*first).get(index).map_or(Expr::Wildcard, |&part| self.node(part))
            }
            (_, &[variant, fields]) => {
                Expr::Struct(nodes.word(variant).into(), self.nodes(nodes.items(fields)))
            }
            ("case", &[data]) if nodes.list(data).is_some() => {
                let quote = |datum| Expr::Prefixed("'".into(), Box::new(datum));
                let mut all: Vec<Expr> =
                    self.nodes(nodes.items(data)).into_iter().map(quote).collect();
                if all.len() == 1 {
                    all.remove(0)
                } else {
                    Expr::List(b'(', [vec![word("or")], all].concat())
                }
            }
            _ => Expr::Wildcard,
        }
    }

    pub fn expr(&mut self, id: ExprId) -> Expr {
        let (ast, expr) = (self.module.ast, &self.module.ast.exprs[id]);
        match &expr.kind {
            _ if expr.origin != Origin::Part => self.node(expr.node),
            Kind::Void => Expr::Call(Box::new(Expr::Function("void".into())), vec![]),
            Kind::Lambda(lambda) => self.lambda("lambda", *lambda),
            Kind::Logic(connective, [left, right]) => {
                Expr::Logic(*connective, Box::new((self.expr(*left), body(self.expr(*right)))))
            }
            Kind::Block(block) if block.items.is_empty() => self.expr(block.result),
            Kind::Expanded(_) | Kind::Block(_)
                if let Some(first) = ast.start_of_body(expr.node, id) =>
            {
                let forms =
                    ast.nodes.items(expr.node).iter().copied().skip_while(|&form| form != first);
                let start = vec![word("let"), Expr::List(b'(', vec![])];
                Expr::List(b'(', [start, self.nodes(&Vec::from_iter(forms))].concat())
            }
            Kind::Constant
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Call(_)
            | Kind::Build(_)
            | Kind::If(..)
            | Kind::Match(_)
            | Kind::Block(_)
            | Kind::Capture { .. }
            | Kind::Nested { .. }
            | Kind::Expanded(_) => self.list(expr.node),
        }
    }

    fn lambda(&mut self, keyword: &str, id: LambdaId) -> Expr {
        let lambda = &self.module.ast.lambdas[id];
        let mut params = self.nodes(&lambda.formals.nodes);
        if lambda.formals.rest.is_some() {
            params.insert(params.len() - 1, word("."));
        }
        let heading = Heading { keyword: Some(keyword.into()), params, ..Heading::default() };
        let result = lambda.body.map_or(Expr::Wildcard, |result| self.expr(result));
        Expr::Fun(Box::new((heading, body(result))))
    }

    fn nodes(&mut self, nodes: &[NodeId]) -> Vec<Expr> {
        nodes.iter().map(|&node| self.node(node)).collect()
    }

    /// Code, a pattern, or a part of a datum.
    pub fn node(&mut self, node: NodeId) -> Expr {
        let (module, nodes) = (self.module, &self.module.ast.nodes);
        let id = module.exprs.get(&node).copied();
        if let Some(&binder) = module.variables.get(&node) {
            return match self.aliases.get(&binder) {
                Some(subject) => subject.clone(),
                None if id.is_some() => Expr::Variable(self.variable(binder)),
                None => self.binder(binder),
            };
        }
        match nodes[node].shape {
            Shape::Symbol(_) if nodes.word(node) == "_" => Expr::Wildcard,
            Shape::Symbol(_) if let Some(id) = id => {
                let name = nodes.word(node);
                let prim =
                    Prim::ALL.iter().find(|prim| Some(prim.name()) == module.ast.library(id));
                prim.map_or_else(|| Expr::Function(name.into()), |&prim| Expr::Prim(prim))
            }
            Shape::Symbol(_) => word(&write_symbol(nodes.word(node))),
            Shape::Keyword(_) => word(nodes.word(node)),
            Shape::Literal => match nodes.text(node) {
                text @ ("#t" | "#f") => Expr::Boolean(text == "#t"),
                text if text.parse::<i64>().is_ok() => Expr::Integer(text.into()),
                text => nodes.string(node).map_or_else(|| word(text), Expr::String),
            },
            Shape::Prefixed(inner) => {
                let mark = &nodes.text(node)
                    [..nodes[inner].span.start().saturating_sub(nodes[node].span.start())];
                prefixed(mark, self.node(inner))
            }
            Shape::List(_) => {
                deep(|| id.and_then(|id| self.compound(id)).unwrap_or_else(|| self.list(node)))
            }
        }
    }

    /// The forms that have a notation of their own.
    fn compound(&mut self, id: ExprId) -> Option<Expr> {
        let (ast, node) = (self.module.ast, self.module.ast.exprs[id].node);
        let (head, items) = (ast.nodes.head(node), ast.nodes.items(node));
        match (&ast.exprs[id].kind, items) {
            _ if ast.is_application(id) => {
                let operands = self.nodes(&items[1..]);
                Some(self.application(id, operands))
            }
            (Kind::Lambda(lambda), [_, _, _]) if ast.lambdas[*lambda].formals.is_simple() => {
                Some(self.lambda(head, *lambda))
            }
            (Kind::If(_, None), &[_, test, yes, no]) if head == "if" => Some(Expr::If(Box::new((
                self.node(test),
                [body(self.node(yes)), body(self.node(no))],
            )))),
            (Kind::Logic(connective, _), &[_, left, right]) if matches!(head, "and" | "or") => {
                Some(Expr::Logic(*connective, Box::new((self.node(left), body(self.node(right))))))
            }
            _ => None,
        }
    }

    /// A call with these `operands`. That of a mode shows the defaults of those that are left out.
    pub fn application(&mut self, id: ExprId, mut operands: Vec<Expr>) -> Expr {
        let (module, ast) = (self.module, self.module.ast);
        let operator = ast.nodes.items(ast.exprs[id].node)[0];
        let name = ast.nodes.word(operator);
        if let Some(mode) = module.mode(id) {
            let rest = ast.lambdas[mode].formals.params.iter().skip(operands.len());
            let defaults: Vec<ExprId> = rest.filter_map(|param| param.default).collect();
            operands.extend(defaults.into_iter().map(|default| self.expr(default)));
            return Expr::Configuration(name.into(), operands);
        }
        let is_global = !module.variables.contains_key(&operator);
        match module
            .declarations
            .records
            .iter()
            .find(|entry| is_global && entry.1.constructor == name)
        {
            Some((record, _)) => Expr::Struct(record.clone(), operands),
            None if is_global && name == "error" => Expr::Error(operands),
            None if is_global && !name.is_empty() && !module.exprs.contains_key(&operator) => {
                Expr::Call(Box::new(Expr::Function(name.into())), operands)
            }
            None => Expr::Call(Box::new(self.node(operator)), operands),
        }
    }

    fn list(&mut self, node: NodeId) -> Expr {
        let (module, nodes) = (self.module, &self.module.ast.nodes);
        let (Some(list), items) = (nodes.list(node), nodes.items(node)) else {
            return self.node(node);
        };
        let head = nodes.head(node);
        if let (b'\'', Some(row)) = (list.bracket, ABBREVIATIONS.iter().find(|row| row.1 == head)) {
            return prefixed(row.0, self.node(items[1]));
        }
        if items.first().is_some_and(|first| module.records.contains(*first)) {
            return Expr::Struct(head.into(), self.nodes(&items[1..]));
        }
        let mut parts = self.nodes(items);
        if list.is_dotted {
            parts.insert(parts.len() - 1, word("."));
        }
        Expr::List(list.bracket, parts)
    }
}
