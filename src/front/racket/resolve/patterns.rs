//! What a pattern binds, and from where. The matching itself stays with Racket.

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{
    BinderId, ExprId, FieldId, Member, Nesting, Origin, Pattern, Piece, is_ellipsis,
};
use crate::front::racket::library::{Functions, Sort, row};
use crate::support::deep;
use crate::syntax::{NodeId, Shape};

/// Where a part of a pattern stands.
#[derive(Clone, Copy)]
struct Context {
    piece: Piece,
    /// It is all of that piece, and not a part.
    is_whole: bool,
    repeats: bool,
    standing: Standing,
}

/// What an identifier is at some place in a pattern.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// A variable that each match binds here.
    Sure,
    /// One that another alternative of an `or` may bind instead.
    Alternative,
    /// Under `not`, it binds nothing.
    Negated,
    /// Under a form that is not known, it may be a variable or not.
    Doubtful,
}

impl Context {
    fn of(piece: Piece) -> Context {
        Context { piece, is_whole: true, repeats: false, standing: Standing::Sure }
    }

    fn under(self, standing: Standing) -> Context {
        let is_settled = matches!(self.standing, Standing::Negated | Standing::Doubtful);
        if is_settled { self } else { Context { standing, ..self } }
    }
}

impl Resolver<'_> {
    /// Binds the variables of what stands before the body of a clause.
    pub(super) fn clause_pattern(&mut self, keyword: &str, heading: &[NodeId]) -> Pattern {
        let mut pattern = Pattern::default();
        let subject = |i| Context::of(Piece::Subject(i));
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
                    self.pattern_variable(name, Context::of(piece), &mut pattern);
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
            | Meaning::Expander(_)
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
        if earlier.is_none() && context.standing == Standing::Negated {
            return out.words.push(node);
        }
        if earlier.is_none()
            && context.standing == Standing::Doubtful
            && !self.declared.contains_key(&node)
            && self.meaning_quietly(node) != Some(Meaning::UNKNOWN)
        {
            out.doubt.get_or_insert(node);
        }
        let is_declared = self.declared.get(&node).copied();
        let hides = earlier.is_none()
            && is_declared.is_none()
            && matches!(self.meaning_quietly(node), Some(Meaning::Variable(_)));
        let binder = earlier.unwrap_or_else(|| {
            let binder = is_declared.unwrap_or_else(|| self.bind(node));
            out.binders.push(binder);
            binder
        });
        self.hiding.extend(hides.then_some(binder));
        let is_list = context.repeats
            || matches!(context.piece, Piece::Field(field) if context.is_whole && self.ast.fields[field].is_list);
        let binder_is_list = &mut self.ast.binders[binder].is_list;
        *binder_is_list = is_list && (earlier.is_none() || *binder_is_list);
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
                let context = Context { is_whole: false, ..context };
                let items = self.items(inner).unwrap_or_default();
                match self.ast.nodes.text(node).get(..2) {
                    Some("#&") => self.pattern(inner, context, out),
                    Some("#s") => self.patterns(items.get(1..).unwrap_or_default(), context, out),
                    Some("#h") => {}
                    _ => self.patterns(&items, context, out),
                }
            }
            Shape::List(_) => deep(|| self.compound_pattern(node, context, out)),
            Shape::Keyword(_) | Shape::Literal => {}
        }
    }

    /// `match` looks for a match expander, then for some spellings, then for a struct, and then
    /// for the other spellings. So a struct can be named `app`, but not `cons`.
    fn compound_pattern(&mut self, node: NodeId, context: Context, out: &mut Pattern) {
        let items = self.ast.nodes.items(node).to_vec();
        let Some((&head, parts)) = items.split_first() else { return };
        if let Some(pattern) = self.inner_step(node) {
            return self.pattern(pattern, context, out);
        }
        let context = Context { is_whole: false, ..context };
        let meaning = self.meaning_quietly(head).unwrap_or(Meaning::UNKNOWN);
        let is_record = matches!(meaning, Meaning::Member(Member::Constructor(_)))
            || matches!(meaning, Meaning::Library(imported) if imported.sort == Sort::Record);
        let word = self.ast.nodes.word(head).to_string();
        let is_known = match (meaning, meaning.standard(), &*word, parts) {
            (Meaning::Expander(index), ..) => self.expanded_pattern(index, node, context, out),
            (Meaning::Syntax(definition), ..) => {
                out.doubt = out.doubt.or(self.makes_up_names(definition).then_some(head));
                false
            }
            (_, Some("=="), ..) => {
                self.pattern_word(head, out);
                for &part in parts {
                    self.pattern_test(part, Nesting::Around(0), out);
                }
                true
            }
            (_, Some("struct*"), _, &[name, fields]) => {
                self.pattern_word(head, out);
                self.pattern_word(name, out);
                for field in self.ast.nodes.items(fields).to_vec() {
                    let inner = self.ast.nodes.items(field).get(1..).unwrap_or_default().to_vec();
                    self.patterns(&inner, context, out);
                }
                true
            }
            _ if self.structural_pattern(&word, parts, context, out) => true,
            _ if is_record => {
                out.records.push(head);
                self.record_pattern(head, parts, context, out);
                true
            }
            _ => self.late_pattern(&word, node, parts, context, out),
        };
        if !is_known {
            self.pattern_word(head, out);
            self.patterns(parts, context.under(Standing::Doubtful), out);
        }
    }

    /// Only the variables that the user has written are in scope outside a match expander.
    fn expanded_pattern(
        &mut self,
        index: usize,
        node: NodeId,
        context: Context,
        out: &mut Pattern,
    ) -> bool {
        let made = self.ast.nodes.next();
        let Some(expanded) = self.expand(index, node) else { return false };
        self.pattern_word(self.ast.nodes.items(node)[0], out);
        let words = out.words.len();
        // An `app` in it is not printed, and so cannot be left to the body.
        self.pattern(expanded, context.under(Standing::Alternative), out);
        let given: Vec<NodeId> = out.words.drain(words..).filter(|&word| word < made).collect();
        out.words.extend(given);
        out.occurrences.retain(|occurrence| occurrence.0 < made);
        out.binders.retain(|&binder| {
            self.ast.binders[binder].node < made || self.is_used_by_test(binder, &out.tests)
        });
        true
    }

    fn is_used_by_test(&self, binder: BinderId, tests: &[ExprId]) -> bool {
        tests.iter().any(|&test| self.ast.mentions(test).any(|other| other == binder))
    }

    /// The patterns that no struct can hide. Gives whether it is one.
    fn structural_pattern(
        &mut self,
        word: &str,
        parts: &[NodeId],
        context: Context,
        out: &mut Pattern,
    ) -> bool {
        match (word, parts) {
            ("or", _) => self.patterns(parts, context.under(Standing::Alternative), out),
            ("not", _) => self.patterns(parts, context.under(Standing::Negated), out),
            (
                "and" | "list" | "list*" | "list-rest" | "list-no-order" | "cons" | "mcons"
                | "mlist" | "vector" | "box" | "var",
                _,
            ) => self.patterns(parts, context, out),
            ("regexp" | "pregexp", [test, parts @ ..]) => {
                self.pattern_test(*test, Nesting::Around(0), out);
                self.patterns(parts, context, out);
            }
            ("struct", &[name, fields]) => {
                self.record_pattern(name, &self.items(fields).unwrap_or_default(), context, out)
            }
            ("hash-table", _) => {
                for (i, &entry) in parts.iter().enumerate() {
                    let next = parts.get(i + 1).map_or("", |&next| self.ast.nodes.word(next));
                    let context =
                        Context { repeats: context.repeats || is_ellipsis(next), ..context };
                    let pair = self.items(entry).filter(|pair| pair.len() == 2);
                    self.patterns(&pair.unwrap_or(vec![entry]), context, out);
                }
            }
            _ => return false,
        }
        true
    }

    /// The patterns that a struct of the same name hides. Gives whether it is one.
    fn late_pattern(
        &mut self,
        word: &str,
        node: NodeId,
        parts: &[NodeId],
        context: Context,
        out: &mut Pattern,
    ) -> bool {
        match (word, parts) {
            ("quote", _) => {}
            ("quasiquote", &[datum]) => {
                self.for_each_unquoted(datum, 1, &mut |this, part, repeats| {
                    let repeats = context.repeats || repeats;
                    this.pattern(part, Context { repeats, ..context }, out)
                })
            }
            ("app", &[function, name]) if self.postpone(function, name, context, out) => {
                self.pattern_variable(name, context, out);
                if let Some(occurrence) = out.occurrences.last_mut() {
                    occurrence.0 = node;
                }
            }
            ("?" | "app", [test, parts @ ..]) => {
                self.pattern_test(*test, Nesting::Calling, out);
                self.patterns(parts, context, out);
                if self.library_word(*test) == "list?"
                    && word == "?"
                    && context.standing == Standing::Sure
                {
                    for &(_, binder, _) in out.occurrences.iter().filter(|at| parts.contains(&at.0))
                    {
                        self.ast.binders[binder].is_list = true;
                    }
                }
            }
            // Since Racket 8.11: `(hash key pattern ... option ...)`.
            ("hash", _) => {
                let count = parts
                    .iter()
                    .take_while(|&&part| self.ast.nodes.keyword(part).is_none())
                    .count();
                for entry in parts[..count].chunks(2) {
                    self.hash_entry(entry, context, out);
                }
                self.patterns(&parts[count..], context, out);
            }
            // And `(hash* [key pattern #:default expression] ... option ...)`.
            ("hash*", _) => {
                let count = parts
                    .iter()
                    .take_while(|&&part| self.ast.nodes.keyword(part).is_none())
                    .count();
                for &entry in &parts[..count] {
                    self.hash_entry(&self.items(entry).unwrap_or_default(), context, out);
                }
                self.patterns(&parts[count..], context, out);
            }
            _ => return false,
        }
        true
    }

    fn hash_entry(&mut self, entry: &[NodeId], context: Context, out: &mut Pattern) {
        let [key, value, ref default @ ..] = *entry else { return };
        for &expression in [key].iter().chain(default.last()) {
            self.pattern_test(expression, Nesting::Around(0), out);
        }
        self.pattern(value, context, out);
    }

    fn pattern_word(&mut self, node: NodeId, out: &mut Pattern) {
        self.meaning(node);
        out.words.push(node);
    }

    /// Racket may match in any order, so an `app` that cannot fail may wait for the body.
    fn postpone(
        &mut self,
        function: NodeId,
        name: NodeId,
        context: Context,
        out: &Pattern,
    ) -> bool {
        let nodes = &self.ast.nodes;
        let fits = self.lessons.apps.contains(&nodes[function].place)
            && !self.lessons.unfit.contains(&nodes[function].place)
            && nodes.identifier(name).is_some()
            && nodes.word(name) != "_"
            && !context.repeats
            && context.standing == Standing::Sure
            && out.binders.iter().all(|&binder| self.ast.name(binder) != nodes.word(name));
        self.postponed.as_mut().filter(|_| fits).map(|all| all.push([name, function])).is_some()
    }

    fn record_pattern(
        &mut self,
        name: NodeId,
        parts: &[NodeId],
        context: Context,
        out: &mut Pattern,
    ) {
        self.pattern_word(name, out);
        let fields = self.fields_of(name);
        if fields.len() != parts.len() {
            return self.patterns(parts, context, out);
        }
        for (&part, field) in parts.iter().zip(fields) {
            self.pattern(
                part,
                Context { piece: Piece::Field(field), is_whole: true, ..context },
                out,
            );
        }
    }

    /// An expression that `match` evaluates, and perhaps calls.
    fn pattern_test(&mut self, node: NodeId, nesting: Nesting, out: &mut Pattern) {
        if self.is_declaring {
            return;
        }
        let is_active = |imported| {
            matches!(row(imported, Some(1)).functions, Functions::Measures | Functions::Calls(_))
        };
        let meaning = self.meaning(node);
        if matches!(meaning, Some(Meaning::Member(_)))
            || matches!(meaning, Some(Meaning::Library(imported)) if !is_active(imported))
        {
            out.inspects |= matches!(self.meaning_quietly(node), Some(Meaning::Library(imported)) if row(imported, Some(1)).functions != Functions::Ignores);
            return out.words.push(node);
        }
        let kind = self.nested(node, nesting, |this| vec![this.expr(node)]);
        out.inspects = true;
        let test = self.push(node, Origin::Whole, kind);
        out.tests.push(test);
        // Whether it sees the pattern's own variables, or those that they hide, is up to `match`.
        let is_doubtful = |&id: &ExprId| {
            self.ast
                .variable(id)
                .is_some_and(|binder| self.hiding.contains(binder) && out.binders.contains(&binder))
        };
        out.doubt =
            out.doubt.or(self.ast.within(test).find(is_doubtful).map(|id| self.ast.exprs[id].node));
    }
}
