//! Functions, and the `let` family.

use rustc_hash::FxHashSet;

use super::Resolver;
use crate::front::racket::ast::{
    BinderId, Block, Call, Expander, Expansion, ExprId, Formals, Item, Kind, LambdaId, LambdaKind,
    Nesting, Origin, Param, Pattern, Target,
};
use crate::ir::host::Binder as Form;
use crate::syntax::{Name, Node, NodeId};

/// A parameter as it is written: its keyword, its name and its default.
type Formal = (Option<Name>, NodeId, Option<NodeId>);

pub(super) struct Header {
    nodes: Vec<NodeId>,
    params: Vec<Formal>,
    rest: Option<NodeId>,
}

impl Header {
    pub fn names(&self) -> Vec<NodeId> {
        self.params.iter().map(|param| param.1).chain(self.rest).collect()
    }
}

impl Resolver<'_> {
    pub(super) fn header(&self, items: &[NodeId], rest: Option<NodeId>) -> Option<Header> {
        let nodes = &self.ast.nodes;
        let (mut params, mut keyword) = (vec![], None);
        for &item in items {
            match (nodes.keyword(item), nodes.proper(item)) {
                (Some(name), _) => keyword = Some(name),
                (_, Some(&[name, default])) => params.push((keyword.take(), name, Some(default))),
                _ => params.push((keyword.take(), item, None)),
            }
        }
        let header = Header { nodes: items.iter().copied().chain(rest).collect(), params, rest };
        header.names().iter().all(|&name| nodes.identifier(name).is_some()).then_some(header)
    }

    /// A function whose body `body` resolves.
    pub(super) fn lambda(
        &mut self,
        node: NodeId,
        header: &Header,
        body: impl FnOnce(&mut Self) -> ExprId,
    ) -> LambdaId {
        let lambda = self.new_lambda(node, LambdaKind::Written);
        self.inside(lambda, |this| {
            let mut formals = Formals { nodes: header.nodes.clone(), ..Formals::default() };
            for &(keyword, name, default) in &header.params {
                let default = default.map(|default| this.expr(default));
                formals.params.push(Param { binder: this.bind(name), keyword, default });
            }
            if let Some(rest) = header.rest {
                let binder = this.bind(rest);
                (formals.rest, this.ast.binders[binder].is_list) = (Some(binder), true);
            }
            this.ast.lambdas[lambda].formals = formals;
            this.ast.lambdas[lambda].body = Some(body(this));
        });
        lambda
    }

    pub(super) fn function(
        &mut self,
        node: NodeId,
        formals: NodeId,
        body: &[NodeId],
    ) -> Option<Kind> {
        let (items, rest) = self.ast.nodes.split(formals);
        let header = self.header(items, rest).filter(|_| !body.is_empty())?;
        Some(self.function_of(node, &header, body))
    }

    pub(super) fn function_of(&mut self, node: NodeId, header: &Header, body: &[NodeId]) -> Kind {
        let has_defaults = header.params.iter().any(|param| param.2.is_some());
        let Node { file, place, .. } = self.ast.nodes[node];
        if has_defaults && file.is_main() && self.lessons.optionals.contains(&place) {
            let expansion = self.expansion(Expander::Macro, |this| {
                let plain =
                    &header.nodes[..header.nodes.len() - usize::from(header.rest.is_some())];
                let formals = this.ast.nodes.make_list(node, plain, header.rest);
                let names = this.round_list(&header.names(), node);
                let form =
                    this.library_list("semt:optional", &[&[formals, names], body].concat(), node);
                this.expand_prelude(form)
            });
            return expansion.unwrap_or(Kind::Constant);
        }

        Kind::Lambda(self.lambda(node, header, |this| this.body(node, body)))
    }

    /// `((lambda (x ...) e) a ...)` is a `let`.
    pub(super) fn applied_lambda(&mut self, operator: NodeId, operands: &[NodeId]) -> Option<Kind> {
        if matches!(self.library_head(operator), "thunk" | "match-lambda") {
            return self.expansion(Expander::Macro, |this| {
                let lambda = this.expand_prelude(operator)?;
                Some(this.round_list(&[&[lambda], operands].concat(), operator))
            });
        }
        if !matches!(self.library_head(operator), "lambda" | "λ") {
            return None;
        }
        let items = self.items(operator).filter(|items| items.len() > 2)?;
        let names = self.items(items[1]).filter(|names| names.len() == operands.len())?;
        let nodes = &self.ast.nodes;
        if names.iter().any(|&name| nodes.identifier(name).is_none())
            || operands.iter().any(|&operand| nodes.keyword(operand).is_some())
        {
            return None;
        }
        let values = self.exprs(operands);
        Some(self.scoped(|this| {
            let mut bound = vec![];
            for ((name, value), &node) in names.into_iter().zip(values).zip(operands) {
                let target = Target::Values(vec![this.bind(name)]);
                bound.push(this.item(node, Some(items[0]), target, value));
            }
            Kind::Block(Block {
                form: Form::Let,
                items: bound,
                result: this.body(operator, &items[2..]),
            })
        }))
    }

    /// Whether a `match-let` does the same if it matches each value before it evaluates the next.
    fn may_match_in_turn(&mut self, clauses: &[NodeId]) -> bool {
        let mut earlier = FxHashSet::default();
        for (i, &clause) in clauses.iter().enumerate() {
            let [pattern, value] = *self.ast.nodes.items(clause) else { return true };
            let nodes = &self.ast.nodes;
            let mut names = vec![];
            names.extend(nodes.identifier(pattern));
            nodes.for_each_node(pattern, |list| {
                names.extend(
                    nodes.items(list).iter().skip(1).filter_map(|&name| nodes.identifier(name)),
                );
            });
            let is_flat = nodes.items(value).iter().all(|&item| nodes.list(item).is_none());
            let is_total = nodes.list(value).is_none()
                || is_flat && matches!(self.library_head(value), "list" | "quote");
            if i > 0 && !is_total || names.iter().any(|name| earlier.contains(name)) {
                return false;
            }
            earlier.extend(names);
        }
        true
    }

    /// Lets the code in scope see what a variable is bound to, before that is resolved.
    fn note_definition(&mut self, binder: BinderId, value: NodeId) {
        let name = self.ast.binders[binder].node;
        let definition = self.library_list("define", &[name, value], value);
        self.definitions.insert(binder, definition);
    }

    /// Also lets a variable and the function that it is defined as know each other.
    pub(super) fn item(
        &mut self,
        node: NodeId,
        keyword: Option<NodeId>,
        target: Target,
        value: ExprId,
    ) -> Item {
        if let (Target::Values(binders), Some(lambda)) = (&target, self.ast.lambda(value))
            && let [binder] = binders[..]
        {
            self.ast.binders[binder].lambda = Some(lambda);
            self.ast.lambdas[lambda].binder = Some(binder);
        }
        Item { node, keyword, target, value }
    }

    pub(super) fn binding_form(
        &mut self,
        word: &str,
        node: NodeId,
        operands: &[NodeId],
    ) -> Option<Kind> {
        let form = match word {
            "let" | "let-values" | "match-let" => Form::Let,
            "let*" | "let*-values" | "match-let*" => Form::LetStar,
            "letrec" | "letrec-values" => Form::Letrec,
            "local" => Form::Local,
            _ => return None,
        };
        let (&first, body) = operands.split_first().filter(|parts| !parts.1.is_empty())?;
        if word == "let" && self.ast.nodes.identifier(first).is_some() {
            return self.named_let(node, first, body);
        }
        let clauses = self.items(first)?;
        if word == "match-let" && !self.may_match_in_turn(&clauses) {
            return self.expansion(Expander::Macro, |this| this.expand_prelude(node));
        }
        if form == Form::Local {
            return Some(self.definitions(node, form, &clauses, Some(body)));
        }
        let mut pairs = vec![];
        for clause in clauses {
            let [target, value] = self.items(clause)?[..] else { return None };
            let names = if word.ends_with("-values") { self.items(target)? } else { vec![target] };
            let is_pattern = word.starts_with("match");
            if !is_pattern && names.iter().any(|&name| self.ast.nodes.identifier(name).is_none()) {
                return None;
            }
            pairs.push((clause, names, is_pattern, value));
        }
        Some(self.scoped(|this| {
            let bind = |this: &mut Self, names: &[NodeId], is_pattern: bool| match is_pattern {
                true => Target::Pattern(Pattern {
                    nodes: names.to_vec(),
                    ..this.clause_pattern("match", names)
                }),
                false => Target::Values(names.iter().map(|&name| this.bind(name)).collect()),
            };
            let (mut targets, mut values) = (vec![], vec![]);
            if form == Form::Let {
                values.extend(pairs.iter().map(|pair| this.expr(pair.3)));
            }
            for (_, names, is_pattern, value) in &pairs {
                if form == Form::LetStar {
                    values.push(this.expr(*value));
                    this.enter();
                }
                let target = bind(this, names, *is_pattern);
                if let (&[binder], false) = (target.binders(), *is_pattern) {
                    this.note_definition(binder, *value);
                }
                targets.push(target);
            }
            if form == Form::Letrec {
                values.extend(pairs.iter().map(|pair| this.expr(pair.3)));
            }
            let bound = pairs.iter().zip(targets).zip(values);
            let items = bound
                .map(|((pair, target), value)| this.item(pair.0, None, target, value))
                .collect();
            Kind::Block(Block { form, items, result: this.body(node, body) })
        }))
    }

    /// `(letrec ([name (lambda (x ...) body ...)]) (name init ...))`, with no `name` for the inits.
    fn named_let(&mut self, node: NodeId, name: NodeId, rest: &[NodeId]) -> Option<Kind> {
        let (&clauses, body) = rest.split_first().filter(|parts| !parts.1.is_empty())?;
        let (mut names, mut inits) = (vec![], vec![]);
        for clause in self.items(clauses)? {
            let [name, init] = self.items(clause)?[..] else { return None };
            names.push(name);
            inits.push(init);
        }
        let header = self.header(&names, None)?;
        let (made, outer) = (self.ast.nodes.next(), self.scope);
        let block = self.scoped(|this| {
            let binder = this.bind(name);
            let formals = this.round_list(&names, node);
            let function = this.library_list("lambda", &[&[formals], body].concat(), node);
            let clause = this.ast.nodes.make_list(node, &[name, function], None);
            this.note_definition(binder, function);
            let lambda = this.lambda(function, &header, |this| this.body(node, body));
            let lambda = this.push(function, Origin::Whole, Kind::Lambda(lambda));
            this.ast.exprs[lambda].keyword = this.ast.nodes.items(function).first().copied();
            let item = this.item(clause, None, Target::Values(vec![binder]), lambda);
            let operator = this.push(name, Origin::Whole, Kind::Variable(binder));
            this.scope = outer;
            let operands = inits.iter().map(|&init| (None, this.expr(init))).collect();
            let call = this.round_list(&[&[name], &inits[..]].concat(), node);
            let result = this.push(
                call,
                Origin::Made,
                Kind::Call(Call { operator, operands, spreads: false }),
            );
            Block { form: Form::Letrec, items: vec![item], result }
        });
        let inner = self.push(node, Origin::Part, Kind::Block(block));
        Some(Kind::Expanded(Expansion { inner, made, by: Expander::Library }))
    }

    pub(super) fn capture(
        &mut self,
        word: &str,
        node: NodeId,
        name: NodeId,
        body: &[NodeId],
    ) -> Option<Kind> {
        if self.lessons.keeps_control.is_some() {
            return self.racket_capture(node, name, body);
        }
        self.ast.nodes.identifier(name)?;
        let keyword = ["let/cc", "let/ec", "shift"].into_iter().find(|&known| known == word)?;
        let escape = self
            .new_lambda(node, if word == "shift" { LambdaKind::Shift } else { LambdaKind::Escape });
        Some(self.scoped(|this| Kind::Capture {
            keyword,
            binder: Some(this.bind(name)),
            escape,
            body: this.body(node, body),
        }))
    }

    pub(super) fn reset(&mut self, node: NodeId, body: &[NodeId]) -> Kind {
        let escape = self.new_lambda(node, LambdaKind::Reset);
        Kind::Capture {
            keyword: "reset",
            binder: None,
            escape,
            body: self.inside(escape, |this| this.body(node, body)),
        }
    }

    /// A control operator that stays. Its body is like that of a function that Racket calls.
    pub(super) fn racket_capture(
        &mut self,
        node: NodeId,
        name: NodeId,
        body: &[NodeId],
    ) -> Option<Kind> {
        let header = self.header(&[name], None)?;
        Some(self.nested(node, Nesting::Calling, |this| {
            let lambda = this.lambda(node, &header, |this| this.body(node, body));
            vec![this.push(node, Origin::Part, Kind::Lambda(lambda))]
        }))
    }
}
