//! The forms and the higher-order functions that `prelude.rkt` explains.

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{Expander, Import, Kind};
use crate::source::Source;
use crate::syntax::{Identifier, Name, Node, NodeId, Shape};

const PRELUDE: &str = include_str!("../prelude.rkt");

impl Resolver<'_> {
    fn prelude_macro(&mut self, name: Name) -> Option<usize> {
        if let Some(&known) = self.prelude.get(&name) {
            return Some(known);
        }
        let word = match self.ast.nodes.spelling(name) {
            "semt:next" if self.uses_match => "semt:next/match",
            "semt:next" => "semt:next/if",
            "call-with-current-continuation" => "call/cc",
            "call-with-escape-continuation" => "call/ec",
            word => word,
        };
        let start = PRELUDE.find(&format!("(define-syntax {word}\n"))?;
        let text = PRELUDE[start..].split("\n\n").next()?;
        let forms = self.ast.nodes.read(&Source::decoded("prelude", text.into()), 0).ok()?;
        let rules = self.read_macro(forms[0], Self::root(), false)?;
        self.macros.push(rules);
        Some(*self.prelude.entry(name).or_insert(self.macros.len() - 1))
    }

    /// An identifier for a name of Racket's or of the prelude, whatever is in scope.
    pub(super) fn library_symbol(&mut self, word: &str, beside: NodeId) -> NodeId {
        let name = self.ast.nodes.intern(word);
        let mark = Some(self.marks.push((None, Self::root())));
        let shape = Shape::Symbol(Identifier { name, mark });
        let node = self.ast.nodes.push(Node { shape, is_written: false, ..self.ast.nodes[beside] });
        self.ast.imports.insert(node, Import::Library);
        node
    }

    /// `(word operand ...)`, placed at `like`.
    pub(super) fn library_list(&mut self, word: &str, operands: &[NodeId], like: NodeId) -> NodeId {
        let items = [&[self.library_symbol(word, like)], operands].concat();
        self.round_list(&items, like)
    }

    pub(super) fn round_list(&mut self, items: &[NodeId], like: NodeId) -> NodeId {
        let list = self.ast.nodes.make_list(like, items, None);
        self.ast.nodes.set_bracket(list, b'(');
        list
    }

    /// What the prelude makes of a list that starts with one of its names.
    pub(super) fn expand_prelude(&mut self, node: NodeId) -> Option<NodeId> {
        let Meaning::Library(name) = self.meaning(*self.ast.nodes.items(node).first()?)? else {
            return None;
        };
        let index = self.prelude_macro(name)?;
        self.expand(index, node)
    }

    /// Takes a step that only the prelude knows, so that its result is printed in its place.
    pub(super) fn inner_step(&mut self, node: NodeId) -> Option<NodeId> {
        let nodes = &self.ast.nodes;
        let is_inner = nodes.head(node).starts_with("semt:")
            || nodes.items(node).get(1).is_some_and(|&first| nodes.word(first) == "#:over");
        let result = (is_inner && !nodes[node].is_written).then(|| self.expand_prelude(node))??;
        self.ast.nodes.replace(node, result);
        Some(result)
    }

    pub(super) fn derived_form(
        &mut self,
        name: Name,
        word: &str,
        node: NodeId,
        items: &[NodeId],
    ) -> Option<Kind> {
        let position = match word {
            "thunk" | "match-lambda" | "match-lambda*" | "match-lambda**" | "case-lambda"
            | "begin0" => {
                return self.expansion(Expander::Macro, |this| this.expand_prelude(node));
            }
            "curry" | "curryr" if self.lessons.curries.contains(&self.ast.nodes[node].place) => {
                return self.expansion(Expander::Macro, |this| this.expand_prelude(node));
            }
            "do" => return self.expansion(Expander::Library, |this| this.expand_prelude(node)),
            "map" | "for-each" | "foldl" | "foldr" | "andmap" | "ormap" | "filter"
            | "filter-not" | "filter-map" | "append-map" | "count" | "findf" | "memf" | "assf" => 1,
            "call/cc"
            | "call/ec"
            | "call-with-current-continuation"
            | "call-with-escape-continuation"
                if self.lessons.keeps_control.is_none() =>
            {
                1
            }
            "build-list" if self.is_movable(*items.get(2)?) => 2,
            "hash-ref" | "hash-ref!" if self.is_lambda(*items.get(3)?) => 3,
            "call-with-values"
                if self.is_lambda(*items.get(1)?) && self.is_lambda(*items.get(2)?) =>
            {
                1
            }
            _ if word == "for" || word.starts_with("for/") || word.starts_with("for*") => {
                return self.expansion(Expander::Library, |this| this.for_loop(word, node, items));
            }
            _ => return None,
        };
        let function = *items.get(position)?;
        if let Some(Meaning::Library(_) | Meaning::Member(_)) = self.meaning(function) {
            return None;
        }
        self.prelude_macro(name)?;
        self.expansion(Expander::Library, |this| {
            let node = if this.is_movable(function) {
                node
            } else {
                this.library_list("semt:call", items, node)
            };
            this.expand_prelude(node)
        })
    }

    pub(super) fn is_lambda(&mut self, node: NodeId) -> bool {
        matches!(self.library_head(node), "lambda" | "λ" | "thunk" | "match-lambda")
    }

    /// Whether it gives the same function whenever it is evaluated.
    pub(super) fn is_movable(&mut self, node: NodeId) -> bool {
        match self.ast.nodes.identifier(node) {
            Some(id) => id.mark.is_some() || !self.assigned.contains(&id.name),
            None => self.is_lambda(node),
        }
    }

    /// Brings a `for` to the shape that the prelude takes: no `for*`, and known lists marked.
    fn for_loop(&mut self, word: &str, node: NodeId, items: &[NodeId]) -> Option<NodeId> {
        let at = if word.ends_with("/fold") { 2 } else { 1 };
        let (mut clauses, mut is_guard) = (vec![], false);
        for clause in self.items(*items.get(at)?)? {
            if std::mem::take(&mut is_guard) {
                clauses.push(clause);
            } else if self.ast.nodes.keyword(clause).is_some() {
                is_guard = matches!(self.ast.nodes.word(clause), "#:when" | "#:unless")
                    && !clauses.is_empty();
                clauses.push(is_guard.then_some(clause)?);
            } else {
                clauses.push(self.for_clause(clause)?);
                if word.starts_with("for*") {
                    let always =
                        self.ast.nodes.read(&Source::decoded("prelude", "#:when #t".into()), 0);
                    clauses.extend(always.ok()?);
                }
            }
        }
        let body = items.get(at + 1..).filter(|body| !body.is_empty() && !clauses.is_empty())?;
        if body.iter().any(|&form| self.ast.nodes.keyword(form).is_some()) {
            return None;
        }
        let clauses = self.round_list(&clauses, node);
        let plain = self.library_list(
            &word.replace('*', ""),
            &[&items[1..at], &[clauses], body].concat(),
            node,
        );
        self.expand_prelude(plain)
    }

    fn for_clause(&mut self, clause: NodeId) -> Option<NodeId> {
        let [name, sequence] = self.items(clause)?[..] else { return None };
        let is_list = matches!(self.meaning(sequence), Some(Meaning::Variable(binder))
            if self.ast.binders[binder].is_list && self.is_movable(sequence));
        if !is_list {
            return Some(clause);
        }
        let sequence = self.library_list("in-list", &[sequence], clause);
        Some(self.ast.nodes.make_list(clause, &[name, sequence], None))
    }
}
