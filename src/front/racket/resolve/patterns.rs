//! What a pattern binds, and from where. The matching itself stays with Racket.

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{FieldId, Member, Origin, Pattern, Piece, is_ellipsis};
use crate::support::deep;
use crate::syntax::{NodeId, Shape};

/// Where a part of a pattern stands.
#[derive(Clone, Copy)]
struct Context {
    piece: Piece,
    repeats: bool,
}

impl Resolver<'_> {
    /// Binds the variables of what stands before the body of a clause.
    pub(super) fn clause_pattern(&mut self, keyword: &str, heading: &[NodeId]) -> Pattern {
        let mut pattern = Pattern::default();
        let subject = |i| Context { piece: Piece::Subject(i), repeats: false };
        match (keyword, heading) {
            ("match", _) => self.pattern(heading[0], subject(0), &mut pattern),
            ("match*", _) => {
                for (i, part) in self.ast.nodes.items(heading[0]).to_vec().into_iter().enumerate() {
                    self.pattern(part, subject(i), &mut pattern);
                }
            }
            (_, &[variant, names]) => {
                let fields = self.fields_of(variant);
                for (i, name) in self.ast.nodes.items(names).to_vec().into_iter().enumerate() {
                    let piece =
                        fields.get(i).map_or(Piece::Subject(0), |&field| Piece::Field(field));
                    self.pattern_variable(name, Context { piece, repeats: false }, &mut pattern);
                }
            }
            _ if self.library_word(heading[0]) == "else" => pattern.words.push(heading[0]),
            _ => {}
        }
        pattern
    }

    fn fields_of(&mut self, name: NodeId) -> Vec<FieldId> {
        let Some(id) = self.ast.nodes.identifier(name) else { return vec![] };
        // A variant is named apart from the variables around it.
        match self.lookup_in(id, self.scope) {
            Meaning::Member(Member::Constructor(index)) => self.ast.constructors[index].clone(),
            Meaning::Member(_)
            | Meaning::Variable(_)
            | Meaning::Macro(_)
            | Meaning::Syntax(_)
            | Meaning::Library(_) => self
                .variants
                .get(&id.name)
                .map_or(vec![], |&index| self.ast.constructors[index].clone()),
        }
    }

    fn pattern_variable(&mut self, node: NodeId, context: Context, out: &mut Pattern) {
        let id = self.ast.nodes.identifier(node);
        let earlier = out
            .binders
            .iter()
            .copied()
            .find(|&binder| self.ast.nodes.identifier(self.ast.binders[binder].node) == id);
        let is_declared = self.declared.get(&node).copied();
        let binder = earlier.unwrap_or_else(|| {
            let binder = is_declared.unwrap_or_else(|| self.bind(node));
            out.binders.push(binder);
            binder
        });
        self.ast.binders[binder].is_list = context.repeats;
        out.occurrences.push((node, binder, context.piece));
    }

    fn patterns(&mut self, parts: &[NodeId], context: Context, out: &mut Pattern) {
        for (i, &part) in parts.iter().enumerate() {
            let repeats =
                parts.get(i + 1).is_some_and(|&next| is_ellipsis(self.ast.nodes.word(next)));
            self.pattern(part, Context { repeats: context.repeats || repeats, ..context }, out);
        }
    }

    fn pattern(&mut self, node: NodeId, context: Context, out: &mut Pattern) {
        match self.ast.nodes[node].shape {
            Shape::Symbol(_)
                if self.ast.nodes.word(node) == "_" || is_ellipsis(self.ast.nodes.word(node)) => {}
            Shape::Symbol(_) => self.pattern_variable(node, context, out),
            Shape::Prefixed(inner) => {
                self.patterns(&self.items(inner).unwrap_or_default(), context, out)
            }
            Shape::List(_) => deep(|| self.compound_pattern(node, context, out)),
            Shape::Keyword(_) | Shape::Literal => {}
        }
    }

    fn compound_pattern(&mut self, node: NodeId, context: Context, out: &mut Pattern) {
        let items = self.ast.nodes.items(node).to_vec();
        let Some((&head, parts)) = items.split_first() else { return };
        let word = self.ast.nodes.word(head).to_string();
        if let Some(pattern) = self.inner_step(node) {
            return self.pattern(pattern, context, out);
        }
        match (&*word, parts) {
            ("quote", _) => {}
            ("quasiquote", &[datum]) => {
                self.for_each_unquoted(datum, 1, &mut |this, part, repeats| {
                    this.pattern(
                        part,
                        Context { repeats: context.repeats || repeats, ..context },
                        out,
                    )
                })
            }
            ("app", &[function, name]) if self.postpone(function, name, context) => {
                self.pattern_variable(name, context, out);
                if let Some(occurrence) = out.occurrences.last_mut() {
                    occurrence.0 = node;
                }
            }
            ("?" | "app" | "regexp" | "pregexp", [test, parts @ ..]) => {
                self.pattern_test(*test, out);
                self.patterns(parts, context, out);
            }
            ("==", _) => {
                self.meaning(head);
                out.words.push(head);
                for &part in parts {
                    self.pattern_test(part, out);
                }
            }
            ("struct", &[name, fields]) => {
                self.record_pattern(name, &self.items(fields).unwrap_or_default(), context, out)
            }
            ("struct*", &[name, fields]) => {
                out.words.push(name);
                for field in self.ast.nodes.items(fields).to_vec() {
                    let inner = self.ast.nodes.items(field).get(1..).unwrap_or_default().to_vec();
                    self.patterns(&inner, context, out);
                }
            }
            ("hash-table", _) => {
                for &entry in parts {
                    let pair = self
                        .ast
                        .nodes
                        .proper(entry)
                        .filter(|pair| pair.len() == 2)
                        .map(<[NodeId]>::to_vec);
                    self.patterns(&pair.unwrap_or(vec![entry]), context, out);
                }
            }
            // `match` knows these by their spelling.
            (
                "and" | "or" | "not" | "list" | "list*" | "list-rest" | "list-no-order" | "cons"
                | "mcons" | "vector" | "box" | "var",
                _,
            ) if !matches!(self.meaning_quietly(head), Some(Meaning::Member(_))) => {
                self.patterns(parts, context, out)
            }
            _ => self.record_pattern(head, parts, context, out),
        }
    }

    /// Racket may match in any order, so an `app` that cannot fail may wait for the body.
    fn postpone(&mut self, function: NodeId, name: NodeId, context: Context) -> bool {
        let nodes = &self.ast.nodes;
        let fits = self.lessons.apps.contains(&nodes[function].place)
            && nodes.identifier(name).is_some()
            && nodes.word(name) != "_"
            && !context.repeats;
        self.postponed.as_mut().filter(|_| fits).map(|all| all.push([name, function])).is_some()
    }

    fn meaning_quietly(&self, node: NodeId) -> Option<Meaning> {
        Some(self.lookup_in(self.ast.nodes.identifier(node)?, self.scope))
    }

    fn record_pattern(
        &mut self,
        name: NodeId,
        parts: &[NodeId],
        context: Context,
        out: &mut Pattern,
    ) {
        self.meaning(name);
        out.words.push(name);
        let fields = self.fields_of(name);
        if fields.len() != parts.len() {
            return self.patterns(parts, context, out);
        }
        for (&part, field) in parts.iter().zip(fields) {
            self.pattern(part, Context { piece: Piece::Field(field), ..context }, out);
        }
    }

    /// An expression that `match` evaluates, and perhaps calls.
    fn pattern_test(&mut self, node: NodeId, out: &mut Pattern) {
        if self.is_declaring {
            return;
        }
        if let Some(Meaning::Library(_) | Meaning::Member(_)) = self.meaning(node) {
            out.inspects |= self.ast.nodes.word(node).contains("procedure");
            return out.words.push(node);
        }
        let kind = self.nested(node, true, |this| vec![this.expr(node)]);
        out.inspects = true;
        out.tests.push(self.push(node, Origin::Whole, kind));
    }
}
