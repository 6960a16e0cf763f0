//! Conditionals, and the forms that dispatch on a value.

use super::Resolver;
use crate::front::racket::ast::{
    Clause, Expander, ExprId, Kind, Match, Origin, Pattern, is_ellipsis,
};
use crate::ir::Connective;
use crate::support::deep;
use crate::syntax::{NodeId, Shape};

impl Resolver<'_> {
    pub(super) fn void(&mut self, node: NodeId) -> ExprId {
        self.push(node, Origin::Part, Kind::Void)
    }

    pub(super) fn one_armed(
        &mut self,
        is_when: bool,
        node: NodeId,
        test: NodeId,
        body: &[NodeId],
    ) -> Kind {
        let (test, body, void) = (self.expr(test), self.body(node, body), self.void(node));
        Kind::If(if is_when { [test, body, void] } else { [test, void, body] }, None)
    }

    pub(super) fn logic(
        &mut self,
        connective: Connective,
        node: NodeId,
        operands: &[NodeId],
    ) -> Kind {
        match *operands {
            [] => Kind::Constant,
            [only] => self.block(node, &[only]),
            [first, last] => Kind::Logic(connective, [self.expr(first), self.expr(last)]),
            [first, ref rest @ ..] => {
                let (first, rest) = (self.expr(first), deep(|| self.logic(connective, node, rest)));
                Kind::Logic(connective, [first, self.push(node, Origin::Part, rest)])
            }
        }
    }

    pub(super) fn cond(&mut self, node: NodeId, clauses: &[NodeId]) -> Option<Kind> {
        if clauses
            .iter()
            .any(|&clause| self.ast.nodes.proper(clause).is_none_or(<[NodeId]>::is_empty))
        {
            return None;
        }
        let Some(&first) = clauses.first() else { return Some(Kind::Constant) };
        let items = self.items(first)?;
        if self.library_word(items[0]) == "else" {
            return Some(self.block(first, &items[1..]));
        }
        Some(self.cond_clause(node, clauses, true))
    }

    fn is_arrow(&mut self, clause: NodeId) -> bool {
        let [_, arrow, _] = *self.ast.nodes.items(clause) else { return false };
        self.library_word(arrow) == "=>"
    }

    fn cond_clause(&mut self, node: NodeId, clauses: &[NodeId], is_first: bool) -> Kind {
        let (clause, rest) = (clauses[0], &clauses[1..]);
        let items = self.ast.nodes.items(clause).to_vec();
        if self.is_arrow(clause) {
            let expansion = self.expansion(Expander::Macro, |this| {
                let arrow = this.library_list(
                    "semt:arrow",
                    &[&[items[0], items[2]], rest].concat(),
                    clause,
                );
                this.expand_prelude(arrow)
            });
            return expansion.unwrap_or(Kind::Constant);
        }
        let test = self.expr(items[0]);
        if items.len() == 1 {
            return Kind::Logic(Connective::Or, [test, self.later_clauses(node, rest)]);
        }
        let body = self.body(clause, &items[1..]);
        Kind::If([test, body, self.later_clauses(node, rest)], Some((clause, is_first)))
    }

    fn later_clauses(&mut self, node: NodeId, clauses: &[NodeId]) -> ExprId {
        let Some(&clause) = clauses.first() else { return self.void(node) };
        let items = self.ast.nodes.items(clause).to_vec();
        if self.library_word(items[0]) == "else" {
            let id = self.inner_block(clause, &items[1..]);
            self.ast.exprs[id].keyword.get_or_insert(items[0]);
            return id;
        }
        // These have no counterpart in a `cond` of the machine, so the rest may stay one of its own.
        let (node, origin) = match self.is_arrow(clause) {
            true => (self.library_list("cond", clauses, node), Origin::Made),
            false => (node, Origin::Part),
        };
        let kind = deep(|| self.cond_clause(node, clauses, false));
        self.push(node, origin, kind)
    }

    pub(super) fn dispatch(
        &mut self,
        word: &str,
        node: NodeId,
        operands: &[NodeId],
    ) -> Option<Kind> {
        let keyword = ["case", "match", "match*", "type-case", "cases"]
            .into_iter()
            .find(|&known| known == word)?;
        let (ty, operands) = match keyword {
            "type-case" | "cases" => operands.split_first().map(|(ty, rest)| (Some(*ty), rest))?,
            _ => (None, operands),
        };
        let (&subject, clauses) = operands.split_first()?;
        let subjects = if keyword == "match*" { self.items(subject)? } else { vec![subject] };
        let mut clauses = clauses.to_vec();
        // Only `case` gives a value when no clause fits, and that must reach the frames too.
        if keyword == "case" && self.library_head(*clauses.last()?) != "else" {
            let void = self.library_list("void", &[], node);
            clauses.push(self.library_list("else", &[void], node));
        }
        self.clauses(keyword, ty, node, &subjects, &clauses)
    }

    pub(super) fn clauses(
        &mut self,
        keyword: &'static str,
        ty: Option<NodeId>,
        node: NodeId,
        subjects: &[NodeId],
        clauses: &[NodeId],
    ) -> Option<Kind> {
        let mut shapes = vec![];
        for (i, &clause) in clauses.iter().enumerate() {
            let items = self.items(clause)?;
            let guard =
                (self.ast.nodes.word(*items.get(1)?) == "#:when").then(|| items.get(2)).flatten();
            if guard
                .is_some_and(|&guard| self.lessons.guards.contains(&self.ast.nodes[guard].place))
                && self.matches_once(clause)
            {
                return self.guarded(keyword, node, subjects, &clauses[..i], &clauses[i..]);
            }
            let is_variant = ty.is_some() && self.ast.nodes.word(items[0]) != "else";
            let heading = if guard.is_some() { 3 } else { 1 + usize::from(is_variant) };
            let first = *items.get(heading)?;
            let has_list = !(is_variant || keyword == "match*")
                || self.items(items[usize::from(is_variant)]).is_some();
            if !has_list
                || self.ast.nodes.head(first) == "=>"
                || self.ast.nodes.keyword(first).is_some()
            {
                return None;
            }
            shapes.push((clause, items, heading));
        }
        let subjects = self.exprs(subjects);
        let mut clauses = vec![];
        for (node, items, heading) in shapes {
            clauses.push(self.scoped(|this| {
                let outer = std::mem::replace(&mut this.postponed, (heading == 1).then(Vec::new));
                let pattern = Pattern {
                    nodes: items[..heading].to_vec(),
                    ..this.clause_pattern(keyword, &items[..heading])
                };
                let postponed = std::mem::replace(&mut this.postponed, outer).unwrap_or_default();
                let guard = (heading == 3).then(|| this.expr(items[2]));
                Clause {
                    node,
                    pattern,
                    guard,
                    body: this.clause_body(node, &postponed, &items[heading..]),
                }
            }));
        }
        Some(Kind::Match(Match { keyword, ty, subjects, clauses }))
    }

    /// Whether the pattern of a clause fits a value in at most one way, and reads nothing that a
    /// guard may have changed. After a guard has failed, `match` tries the other ways.
    fn matches_once(&self, clause: NodeId) -> bool {
        let nodes = &self.ast.nodes;
        let mut is_plain = true;
        for &pattern in nodes.items(clause).iter().take(1) {
            nodes.for_each_node(pattern, |part| {
                let (items, tail) = nodes.split(part);
                let is_open = |item: &&NodeId| {
                    is_ellipsis(nodes.word(**item)) || nodes.head(**item) == "unquote-splicing"
                };
                let has_rest = tail.is_some()
                    || items
                        .iter()
                        .any(|&item| matches!(nodes.word(item), "unquote" | "list*" | "list-rest"));
                let is_compound =
                    |&item: &NodeId| nodes.list(item).is_some() && nodes.head(item) != "quote";
                let may_retry = match nodes.head(part) {
                    "list-no-order" | "hash-table" => true,
                    "or" => items.iter().any(is_compound),
                    _ => items.iter().filter(is_open).count() + usize::from(has_rest) > 1,
                };
                let is_mutable = matches!(nodes.head(part), "box" | "mcons" | "mlist" | "vector")
                    || matches!(nodes[part].shape, Shape::Prefixed(_));
                is_plain &= !may_retry && !is_mutable;
            });
        }
        is_plain
    }

    /// `(let ([x (f x)] ...) body ...)`, for each `(app f x)` that has been left to it.
    fn clause_body(&mut self, node: NodeId, postponed: &[[NodeId; 2]], body: &[NodeId]) -> ExprId {
        if postponed.is_empty() {
            return self.body(node, body);
        }
        let mut bindings = vec![];
        for &[name, function] in postponed {
            let call = self.round_list(&[function, name], function);
            bindings.push(self.ast.nodes.make_list(node, &[name, call], None));
        }
        let bindings = self.round_list(&bindings, node);
        let form = self.library_list("let", &[&[bindings], body].concat(), node);
        let id = self.expr(form);
        self.ast.exprs[id].origin = Origin::Made;
        id
    }

    /// A match whose first clause of `after` has a guard that evaluates.
    fn guarded(
        &mut self,
        keyword: &str,
        node: NodeId,
        subjects: &[NodeId],
        before: &[NodeId],
        after: &[NodeId],
    ) -> Option<Kind> {
        self.expansion(Expander::Macro, |this| {
            let are_names = subjects.iter().all(|&subject| {
                this.ast.nodes.identifier(subject).is_some() && this.is_movable(subject)
            });
            let (unnamed, named) =
                if are_names { (&[][..], subjects) } else { (subjects, &[][..]) };
            let [unnamed, named, before] =
                [unnamed, named, before].map(|items| this.round_list(items, node));
            let operands = [unnamed, named, this.library_symbol(keyword, node), before];
            let form = this.library_list("semt:guard", &[&operands, after].concat(), node);
            this.expand_prelude(form)
        })
    }
}
