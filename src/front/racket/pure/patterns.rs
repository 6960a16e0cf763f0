//! Patterns and quoted data, as IDL.

use super::Writer;
use crate::front::racket::ast::{Atom, Clause, Tree};
use crate::support::deep;
use crate::syntax::{NodeId, write_string};

impl Writer<'_> {
    pub(super) fn cons(&mut self, first: &str, rest: &str) -> String {
        self.need("(def-data List");
        format!("{{Cons {first} {rest}}}")
    }

    /// The one pattern that a clause asks of each subject. A guard may only ask for a kind.
    pub(super) fn heading(&mut self, keyword: &str, clause: &Clause) -> Vec<Tree> {
        let (ast, mut trees) = (self.ast, self.ast.trees(keyword, clause));
        let Some(guard) = clause.guard else { return trees };
        let test = ast
            .call(guard)
            .filter(|call| ast.library(call.operator).is_some() && call.operands.len() == 1);
        let tested = test.and_then(|call| ast.variable(call.operands[0].1));
        match (test, trees.iter_mut().find(|tree| tested.is_some() && tree.variable() == tested)) {
            (Some(call), Some(tree)) => {
                *tree = Tree::And(vec![Tree::Test(ast.exprs[call.operator].node), tree.clone()])
            }
            _ => _ = self.refuse(ast.exprs[guard].node, "`#:when`"),
        }
        trees
    }

    /// A pattern, or with no variables a datum, that stands at `node`.
    pub(super) fn pattern(&mut self, tree: &Tree, node: NodeId) -> String {
        match tree {
            Tree::Any => "_".into(),
            Tree::Bind(binder) => self.name(*binder),
            Tree::Atom(atom) => self.atom(atom, node),
            Tree::Pair(parts) => {
                let [first, rest] = parts.each_ref().map(|part| deep(|| self.pattern(part, node)));
                self.cons(&first, &rest)
            }
            Tree::Record(name, fields) if self.is_plain_record(name) => {
                let fields: String =
                    fields.iter().map(|field| format!(" {}", self.pattern(field, node))).collect();
                format!("{{{}{fields}}}", self.tag(name))
            }
            Tree::Or(any) if let [only] = &any[..] => self.pattern(only, node),
            Tree::And(all)
                if let [Tree::Test(test), inner @ ..] = &all[..]
                    && inner.len() < 2
                    && inner.iter().all(Tree::is_irrefutable) =>
            {
                let inner = inner.first().map_or("_".into(), |inner| self.pattern(inner, node));
                self.test(*test, &inner)
                    .unwrap_or_else(|| self.refuse(*test, "this test in a pattern"))
            }
            Tree::Repeat(_) => self.refuse(node, "`...` in a pattern"),
            Tree::Record(..) | Tree::Test(_) | Tree::And(_) | Tree::Or(_) | Tree::Other => {
                self.refuse(node, "this pattern or datum")
            }
        }
    }

    /// A subtype would have to match the patterns of its parent.
    pub(super) fn is_plain_record(&self, name: &str) -> bool {
        let records = &self.declarations.records;
        records.contains_key(name)
            && records.values().all(|record| record.parent.as_deref() != Some(name))
    }

    /// The pattern for what a predicate holds of. Only a base type can have an `inner` variable.
    pub(super) fn test(&mut self, predicate: NodeId, inner: &str) -> Option<String> {
        let (ast, name) = (self.ast, self.ast.nodes.word(predicate));
        if ast.functions().iter().any(|function| function.0 == name) {
            return None;
        }
        let base = match name {
            "number?" | "integer?" | "exact-integer?" => "Integer",
            "boolean?" => "Boolean",
            "symbol?" | "string?" => {
                self.texts[usize::from(name == "string?")].get_or_insert(predicate);
                "String"
            }
            _ if inner != "_" => return None,
            "null?" | "empty?" => return Some(self.atom(&Atom::Null, predicate)),
            "pair?" | "cons?" => return Some(self.cons("_", "_")),
            _ => {
                let record =
                    name.strip_suffix('?').filter(|record| self.is_plain_record(record))?;
                let fields = " _".repeat(self.declarations.records[record].fields.len());
                return Some(format!("{{{}{fields}}}", self.tag(record)));
            }
        };
        Some(format!("[{base} {inner}]"))
    }

    pub(super) fn atom(&mut self, atom: &Atom, node: NodeId) -> String {
        match atom {
            Atom::Null => {
                self.need("(def-data List");
                "{Nil}".into()
            }
            Atom::Symbol(name) => {
                self.texts[0].get_or_insert(node);
                write_string(name)
            }
            Atom::Literal(text) if atom.kind() == "string?" => {
                self.texts[1].get_or_insert(node);
                text.clone()
            }
            Atom::Literal(text)
                if atom.kind() == "boolean?" || text.parse::<num_bigint::BigInt>().is_ok() =>
            {
                text.clone()
            }
            Atom::Literal(text) => self.refuse(node, &format!("`{text}`")),
        }
    }
}
