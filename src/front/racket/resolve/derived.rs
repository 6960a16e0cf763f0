//! The forms and the higher-order functions that `prelude.rkt` explains.

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{Expander, Import, Kind, Member, Nesting};
use crate::source::Source;
use crate::syntax::{Identifier, Node, NodeId, Shape};

const PRELUDE: &str = include_str!("../prelude.rkt");

/// The text of the macro with this name. Lines may end in any way.
fn definition(prelude: &str, name: &str) -> Option<String> {
    let mut definitions = prelude.split("\n(define-syntax ").skip(1);
    let rest = definitions.find(|rest| rest.split_whitespace().next() == Some(name))?;
    Some(format!("(define-syntax {rest}\n"))
}

impl Resolver<'_> {
    fn prelude_macro(&mut self, word: &str) -> Option<usize> {
        let word = match word {
            "semt:next" if self.uses_match => "semt:next/match",
            "semt:next" => "semt:next/if",
            "call-with-current-continuation" => "call/cc",
            "call-with-escape-continuation" => "call/ec",
            word => word,
        };
        if let Some(&known) = self.prelude.get(word) {
            return Some(known);
        }
        let source = Source::decoded("prelude", definition(PRELUDE, word)?);
        let forms = self.ast.nodes.read(&source, 0).ok()?;
        let rules = self.read_macro("define-syntax", forms[0], Self::root())?;
        self.prelude.insert(word.into(), self.macros.len());
        self.macros.push(rules);
        Some(self.macros.len() - 1)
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
        let head = *self.ast.nodes.items(node).first()?;
        let word = match self.ast.nodes.word(head) {
            own if own.starts_with("semt:") => own.to_string(),
            _ => self.library_word(head).to_string(),
        };
        let index = self.prelude_macro(&word)?;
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
        word: &str,
        node: NodeId,
        items: &[NodeId],
    ) -> Option<Kind> {
        let place = self.ast.nodes[node].place;
        let several = self.lessons.several.get(&place).copied();
        let position = match word {
            _ if self.lessons.unfit.contains(&place) && self.ast.nodes[node].is_written => {
                return None;
            }
            "begin0" if let Some(count) = several => return self.begin0(count, node, &items[1..]),
            "andmap" | "ormap" if several.is_some() => return None,
            "thunk" | "match-lambda" | "match-lambda*" | "match-lambda**" | "case-lambda"
            | "begin0" => {
                return self.expansion(Expander::Macro, |this| this.expand_prelude(node));
            }
            "curry" | "curryr" if self.lessons.curries.contains(&place) => {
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
        let has_keywords = items.iter().any(|&item| self.ast.nodes.keyword(item).is_some());
        if has_keywords
            || matches!(self.meaning(function), Some(Meaning::Library(_) | Meaning::Member(_)))
        {
            return None;
        }
        self.expansion(Expander::Library, |this| {
            let node = match this.is_movable(function) {
                true => this.checked(word, node, items).unwrap_or(node),
                false => this.library_list("semt:call", items, node),
            };
            this.expand_prelude(node)
        })
    }

    /// A loop with the checks that Racket makes before the first round, unless none can fail.
    fn checked(&mut self, word: &str, node: NodeId, items: &[NodeId]) -> Option<NodeId> {
        let (lists, arity) = match word {
            "map" | "for-each" | "andmap" | "ormap" | "filter" | "findf" | "memf" => {
                (items.get(2..)?, items.len() - 2)
            }
            "foldl" | "foldr" => (items.get(3..)?, items.len() - 2),
            _ => return None,
        };
        // The check itself goes on with the loop, on variables of the prelude.
        if self.ast.nodes.word(*lists.last()?) == "xs*" && !self.ast.nodes[lists[0]].is_written {
            return None;
        }
        let mut checks = vec![];
        if !self.takes(items[1], arity) {
            let arity = self.ast.nodes.read(&Source::decoded("prelude", arity.to_string()), 0);
            checks.extend(arity.ok()?);
        }
        // `findf` and `memf` meet the end of an improper list only if they get there.
        let is_eager = !matches!(word, "findf" | "memf" | "foldr");
        let is_doubtful = matches!(*lists, [list] if is_eager && !self.is_list(list));
        if checks.is_empty() && !is_doubtful {
            return None;
        }
        let name = self.library_symbol(word, node);
        let arities = self.round_list(&checks, node);
        let names = self.round_list(&Vec::from_iter(is_doubtful.then_some(name)), node);
        let none = self.round_list(&[], node);
        let operands = [&[name, arities, names, items[1], none], &items[2..]].concat();
        Some(self.library_list("semt:checked", &operands, node))
    }

    /// Whether it is plain to see that `function` takes `count` arguments.
    fn takes(&mut self, function: NodeId, count: usize) -> bool {
        let nodes = &self.ast.nodes;
        if let Some(Meaning::Variable(binder)) = self.meaning_quietly(function) {
            let lambda = self.ast.binders[binder].lambda.map(|lambda| &self.ast.lambdas[lambda]);
            if let Some(lambda) = lambda {
                return lambda.formals.accepts(count);
            }
            return match self.definitions.get(&binder).map(|&node| nodes.items(node)) {
                Some(&[_, name, value]) if nodes.list(name).is_none() => {
                    nodes.list(value).is_some() && self.takes(value, count)
                }
                Some(&[_, header, ..]) => self.fits(header, 1, count),
                _ => false,
            };
        }
        match (self.library_head(function), self.ast.nodes.items(function)) {
            ("lambda" | "λ", &[_, formals, ..]) => self.fits(formals, 0, count),
            ("curry" | "curryr", _) => {
                let place = self.ast.nodes[function].place;
                count == 1
                    && self.lessons.curries.contains(&place)
                    && !self.lessons.unfit.contains(&place)
            }
            (head, _) => head == "match-lambda" && count == 1,
        }
    }

    /// Whether the parameters after the first `skip` items of `formals` take `count` arguments.
    fn fits(&self, formals: NodeId, skip: usize, count: usize) -> bool {
        let nodes = &self.ast.nodes;
        let (params, rest) = nodes.split(formals);
        let is_curried =
            params[..skip.min(params.len())].iter().any(|&name| nodes.list(name).is_some());
        let params = params.get(skip..).unwrap_or_default();
        let least = params.iter().filter(|&&param| nodes.list(param).is_none()).count();
        !is_curried && least <= count && (rest.is_some() || count <= params.len())
    }

    /// Whether it is plain to see that it gives a list.
    fn is_list(&mut self, node: NodeId) -> bool {
        if let Some(Meaning::Variable(binder)) = self.meaning(node) {
            return self.ast.binders[binder].is_list && self.is_movable(node);
        }
        let items = self.ast.nodes.items(node).to_vec();
        match items.first().and_then(|&head| self.meaning(head)) {
            Some(Meaning::Member(Member::Accessor(field))) => self.ast.fields[field].is_list,
            Some(meaning) => match meaning.standard().unwrap_or_default() {
                "quote" => {
                    items.get(1).is_some_and(|&datum| self.ast.nodes.proper(datum).is_some())
                }
                "cons" | "cdr" | "append" => self.is_list(items[items.len() - 1]),
                name => matches!(
                    name,
                    "list"
                        | "map"
                        | "filter"
                        | "rest"
                        | "reverse"
                        | "range"
                        | "take"
                        | "build-list"
                        | "for/list"
                        | "vector->list"
                        | "string->list"
                        | "hash-keys"
                        | "hash->list"
                ),
            },
            None => false,
        }
    }

    /// A `begin0` whose first expression has `count` results, or any number.
    fn begin0(&mut self, count: Option<usize>, node: NodeId, operands: &[NodeId]) -> Option<Kind> {
        let Some(count) = count else {
            return Some(self.nested(node, Nesting::Around(0), |this| this.exprs(operands)));
        };
        self.expansion(Expander::Macro, |this| {
            let names: Vec<NodeId> = (0..count).map(|_| this.library_symbol("v", node)).collect();
            let names = this.round_list(&names, node);
            let form = this.library_list("semt:begin0", &[&[names], operands].concat(), node);
            this.expand_prelude(form)
        })
    }

    pub(super) fn is_lambda(&mut self, node: NodeId) -> bool {
        matches!(self.library_head(node), "lambda" | "λ" | "thunk" | "match-lambda")
    }

    /// Whether it gives the same value whenever it is evaluated.
    pub(super) fn is_movable(&mut self, node: NodeId) -> bool {
        match self.meaning(node) {
            Some(Meaning::Variable(binder)) if !self.assigned.contains(self.ast.name(binder)) => {
                self.taken_as_fixed.insert(binder);
                true
            }
            Some(Meaning::Variable(_)) => {
                let node = &self.ast.nodes[node];
                self.ast.nodes.files[node.file].name() == "prelude"
            }
            Some(meaning) => meaning.standard().is_some() || matches!(meaning, Meaning::Member(_)),
            None => self.is_lambda(node),
        }
    }

    /// Brings a `for` to the shape that the prelude takes: no `for*`, and known lists marked.
    fn for_loop(&mut self, word: &str, node: NodeId, items: &[NodeId]) -> Option<NodeId> {
        let at = if word.ends_with("/fold") { 2 } else { 1 };
        let mut clauses = vec![];
        let mut is_guard = false;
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
        if !word.starts_with("for*") && self.reads_in_parallel(items[at]) {
            return None;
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

    /// Whether a sequence that acts when it is read stands beside another. Racket reads from it
    /// only if all have a next position, which a stream cannot tell without reading.
    fn reads_in_parallel(&mut self, clauses: NodeId) -> bool {
        let mut sequences = vec![];
        for clause in self.items(clauses).unwrap_or_default() {
            sequences.extend(
                self.ast
                    .nodes
                    .items(clause)
                    .get(1)
                    .copied()
                    .filter(|_| self.ast.nodes.items(clause).len() == 2),
            );
        }
        sequences.len() > 1
            && sequences.into_iter().any(|sequence| {
                let head = self.library_head(sequence);
                head.contains("port")
                    || matches!(head, "in-producer" | "in-lines" | "in-bytes-lines")
            })
    }

    /// A list is walked as one, after a check if it may be none. Any other sequence goes through
    /// a stream.
    fn for_clause(&mut self, clause: NodeId) -> Option<NodeId> {
        let [name, mut sequence] = self.items(clause)?[..] else { return None };
        if let ("in-list", &[_, list]) =
            (self.library_head(sequence), self.ast.nodes.items(sequence))
        {
            if !self.is_list(list) && self.library_head(list) != "values" {
                let doubtful = self.library_list("values", &[list], clause);
                sequence = self.library_list("in-list", &[doubtful], clause);
            }
        } else if self.is_list(sequence) {
            sequence = self.library_list("in-list", &[sequence], clause);
        }
        Some(self.ast.nodes.make_list(clause, &[name, sequence], None))
    }
}

#[cfg(test)]
mod tests {
    use super::{PRELUDE, definition};

    #[test]
    fn the_prelude_may_have_any_line_ends() {
        let unix = PRELUDE.replace("\r\n", "\n");
        let windows = unix.replace('\n', "\r\n");
        for name in ["semt:call", "map", "for", "semt:optional"] {
            let words = |prelude: &str| {
                definition(prelude, name)
                    .unwrap()
                    .split_whitespace()
                    .map(String::from)
                    .collect::<Vec<_>>()
            };
            assert_eq!(words(&windows), words(&unix));
            assert_eq!(words(&unix)[1], name);
        }
    }
}
