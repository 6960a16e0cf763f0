//! Expressions, as IDL.

use super::Writer;
use crate::front::racket::ast::{Atom, Call, ExprId, Kind, Match, Member, Origin, Target, Tree};
use crate::ir::Prim;
use crate::ir::host::Binder as Form;
use crate::support::deep;
use crate::syntax::{NodeId, write_string};

impl Writer<'_> {
    /// Statements, and then a term.
    pub(super) fn body(&mut self, id: ExprId) -> String {
        let ast = self.ast;
        let Kind::Block(block) = &ast.exprs[id].kind else { return self.term(id) };
        let mut forms = vec![];
        for (i, item) in block.items.iter().enumerate() {
            let later: Vec<_> =
                block.items[i..].iter().flat_map(|item| item.target.binders()).collect();
            if ast.mentions(item.value).any(|binder| later.contains(&&binder)) {
                return self.refuse(ast.exprs[id].node, "a loop or a local recursion");
            }
            // The bindings of a `let` do not see each other.
            for &binder in item.target.binders().iter().filter(|_| block.form == Form::Let) {
                if block.items[i + 1..]
                    .iter()
                    .flat_map(|item| ast.mentions(item.value))
                    .any(|other| ast.name(other) == ast.name(binder))
                {
                    self.rename(binder);
                }
            }
            let pattern = match &item.target {
                Target::Macro => continue,
                Target::Nothing => "_".into(),
                Target::Values(binders) if let &[binder] = &binders[..] => self.name(binder),
                Target::Pattern(pattern) => {
                    self.pattern(&ast.tree(pattern.nodes[0], pattern), pattern.nodes[0])
                }
                Target::Values(_) | Target::Declaration => self.refuse_form(ast.exprs[id].node),
            };
            forms.push(format!("(let {pattern} {})", self.term(item.value)));
        }
        forms.push(deep(|| self.body(block.result)));
        forms.join(" ")
    }

    fn term(&mut self, id: ExprId) -> String {
        let (ast, node) = (self.ast, self.ast.nodes.current(self.ast.exprs[id].node));
        deep(|| match &ast.exprs[id].kind {
            Kind::Constant | Kind::Build(_) => {
                match (ast.nodes.head(node), ast.nodes.items(node)) {
                    ("quasiquote", &[_, datum]) => self.quasi(id, datum),
                    ("quote", &[_, datum]) => self.pattern(&ast.quoted(datum, None), node),
                    (_, []) => self.pattern(&ast.quoted(node, None), node),
                    _ => self.refuse_form(node),
                }
            }
            Kind::Variable(binder) if ast.binders[*binder].is_global => match ast.known(*binder) {
                _ if !ast.definitions().contains_key(binder) => {
                    self.refuse(node, "a name from another file")
                }
                Some(_) => self.name(*binder),
                None => format!("({})", self.name(*binder)),
            },
            Kind::Variable(binder) => self.name(*binder),
            Kind::Library(_) => self.library(id, None),
            Kind::Lambda(lambda) => {
                let body =
                    ast.lambdas[*lambda].body.map(|body| self.body(body)).unwrap_or_default();
                format!("(fun ({}) {body})", self.parameters(*lambda))
            }
            Kind::Call(call) if ast.is_application(id) && !call.spreads => self.call(node, call),
            Kind::If([test, yes, _], _) if ast.nodes.text(ast.exprs[*test].node) == "#t" => {
                self.term(*yes)
            }
            Kind::If([test, yes, no], _)
                if [yes, no].iter().any(|&&arm| matches!(ast.exprs[arm].kind, Kind::Block(_))) =>
            {
                format!(
                    "(match {} (#f {}) (_ {}))",
                    self.term(*test),
                    self.body(*no),
                    self.body(*yes)
                )
            }
            Kind::If(parts, _) => format!("(if {})", self.terms(*parts)),
            Kind::Logic(connective, parts) => {
                format!("({} {})", connective.keyword().name(), self.terms(*parts))
            }
            Kind::Match(choice) => self.dispatch(choice),
            Kind::Block(block) if block.items.is_empty() => self.term(block.result),
            Kind::Block(_) => format!("(match #f (_ {}))", self.body(id)),
            Kind::Expanded(expansion) => self.term(expansion.inner),
            Kind::Void if ast.exprs[id].origin == Origin::Part => {
                self.refuse(node, "the void of an arm that is left out")
            }
            Kind::Void
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Call(_)
            | Kind::Capture { .. }
            | Kind::Nested { .. } => self.refuse_form(node),
        })
    }

    fn terms(&mut self, ids: impl IntoIterator<Item = ExprId>) -> String {
        ids.into_iter().map(|id| self.term(id)).collect::<Vec<_>>().join(" ")
    }

    fn quasi(&mut self, id: ExprId, datum: NodeId) -> String {
        let (ast, nodes) = (self.ast, &self.ast.nodes);
        let (items, tail) = match nodes.split(datum) {
            ([items @ .., comma, inner], None) if nodes.word(*comma) == "unquote" => {
                let part = ast.within(id).rfind(|&part| ast.exprs[part].node == *inner);
                (items, part.map_or_else(|| "_".into(), |part| self.term(part)))
            }
            ([head, _], None) if matches!(nodes.word(*head), "unquote-splicing" | "quasiquote") => {
                return self.refuse(datum, "`,@` or a nested quasiquote");
            }
            (items @ [_, ..], Some(tail)) => (items, self.quasi(id, tail)),
            (items, tail) => (
                items,
                self.pattern(
                    &tail.map_or(Tree::Atom(Atom::Null), |tail| ast.quoted(tail, None)),
                    datum,
                ),
            ),
        };
        items.iter().rfold(tail, |rest, &item| {
            let first = deep(|| self.quasi(id, item));
            self.cons(&first, &rest)
        })
    }

    fn dispatch(&mut self, choice: &Match) -> String {
        let (mut clauses, is_one) = (String::new(), choice.subjects.len() == 1);
        let together = |this: &mut Self, parts: Vec<String>| {
            parts.into_iter().rev().reduce(|rest, first| this.cons(&first, &rest))
        };
        for clause in &choice.clauses {
            let (mut trees, node) = (self.heading(choice.keyword, clause), clause.pattern.nodes[0]);
            // The data of a `case` take a branch each.
            let rows = match trees.pop_if(|tree| {
                is_one && matches!(tree, Tree::Or(_)) && clause.pattern.binders.is_empty()
            }) {
                Some(Tree::Or(any)) => any.into_iter().map(|tree| vec![tree]).collect(),
                _ => vec![trees],
            };
            for row in rows {
                let patterns = row.iter().map(|tree| self.pattern(tree, node)).collect();
                clauses += &format!(
                    " ({} {})",
                    together(self, patterns).unwrap_or("_".into()),
                    self.body(clause.body)
                );
            }
        }
        let subjects = choice.subjects.iter().map(|&subject| self.term(subject)).collect();
        format!("(match {}{clauses})", together(self, subjects).unwrap_or("#f".into()))
    }

    /// A name of Racket's, which may be called on so many operands.
    fn library(&mut self, id: ExprId, count: Option<usize>) -> String {
        let (name, node) = (self.ast.library(id).unwrap_or_default(), self.ast.exprs[id].node);
        let takes = |line: &str| {
            line.split(['(', ')']).nth(2).map(|params| params.split_whitespace().count())
        };
        if matches!(name, "number->string" | "string-append") {
            self.texts[1].get_or_insert(node);
        }
        match name {
            "null" | "empty" => self.atom(&Atom::Null, node),
            "true" | "false" => format!("#{}", &name[..1]),
            "eq?" | "eqv?" if self.has_lists && self.need("(def same? ").is_some() => {
                "same?".into()
            }
            "eqv?" | "symbol=?" => "eq?".into(),
            _ if count.is_none()
                && let Some(pattern) = self.test(node, "_") =>
            {
                format!("(fun (v) (match v ({pattern} #t) (_ #f)))")
            }
            "string=?" => "equal?".into(),
            _ if Prim::ALL.iter().any(|prim| prim.name() == name) => name.into(),
            _ => match self.need(&format!("(def {name} ")) {
                Some(line) if count.is_none() || takes(line) == count => name.into(),
                Some(_) => self.refuse(node, &format!("`{name}` with these operands")),
                None => self.refuse(node, &format!("`{name}`")),
            },
        }
    }

    fn call(&mut self, node: NodeId, call: &Call) -> String {
        let (ast, operator) = (self.ast, &self.ast.exprs[call.operator]);
        let (name, operands) = (
            ast.nodes.word(operator.node),
            Vec::from_iter(call.operands.iter().map(|operand| operand.1)),
        );
        let records = || self.declarations.records.iter();
        let built =
            records().find(|entry| entry.1.constructor == name).map(|entry| entry.0.clone());
        let field = records().find_map(|(tag, record)| {
            let index =
                record.fields.iter().position(|field| name == format!("{tag}-{}", field.0))?;
            Some((tag.clone(), index, record.fields.len()))
        });
        match (&operator.kind, &operands[..]) {
            (Kind::Variable(_), _) => {
                format!("({} {})", self.term(call.operator), self.terms(operands))
            }
            _ if let Some(record) = built => {
                format!("{{{} {}}}", self.tag(&record), self.terms(operands))
            }
            (Kind::Member(Member::Accessor(_)), &[subject])
                if let Some((tag, index, count)) =
                    field.filter(|field| self.is_plain_record(&field.0)) =>
            {
                let fields: String =
                    (0..count).map(|i| if i == index { " field" } else { " _" }).collect();
                format!("(match {} ({{{}{fields}}} field))", self.term(subject), self.tag(&tag))
            }
            (_, &[subject]) if let Some(pattern) = self.test(operator.node, "_") => {
                format!("(match {} ({pattern} #t) (_ #f))", self.term(subject))
            }
            (Kind::Library(_), _)
                if matches!(name, "error" | "eopl:error" | "raise-user-error") =>
            {
                self.error(&operands)
            }
            (Kind::Library(_), _) if name == "list" => {
                let (items, null) = (
                    Vec::from_iter(operands.into_iter().map(|item| self.term(item))),
                    self.atom(&Atom::Null, node),
                );
                items.iter().rfold(null, |rest, first| self.cons(first, &rest))
            }
            (Kind::Library(_), _) => format!(
                "({} {})",
                self.library(call.operator, Some(operands.len())),
                self.terms(operands)
            ),
            _ => format!("({} {})", self.term(call.operator), self.terms(operands)),
        }
    }

    /// The name and the text that it starts with, and then its values.
    fn error(&mut self, mut operands: &[ExprId]) -> String {
        let (ast, mut words) = (self.ast, vec![]);
        while let [first, rest @ ..] = operands
            && words.len() < 2
        {
            let node = ast.exprs[*first].node;
            let symbol = ast
                .nodes
                .items(node)
                .get(1)
                .filter(|_| ast.nodes.head(node) == "quote" && words.is_empty());
            let Some(word) =
                ast.nodes.string(node).or(symbol.map(|&symbol| ast.nodes.word(symbol).into()))
            else {
                break;
            };
            words.push(word);
            operands = rest;
        }
        format!(
            "(error {} {})",
            write_string(&words.join(": ")),
            self.terms(operands.iter().copied())
        )
    }
}
