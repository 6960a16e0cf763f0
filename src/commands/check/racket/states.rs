//! Follows a term into the state of a machine, where a driver hides the rules.
//!
//! In `(define (run e) (loop (Ev e (Mt))))` no pattern meets `e`. Its forms are those that `loop`
//! asks of the first field of an `Ev`. When a step puts a part of the term into the next state,
//! as from ``(Ev `(suc ,e) k)`` to `(Ev e (Suc k))`, that part has the forms of its new field.

use super::explore::{Explorer, State, Value, Ways};
use super::sketch::{Field, Form, Path, Sort};
use crate::front::racket::ast::{Call, ExprId, Kind, LambdaId, Tree};
use crate::syntax::NodeId;

/// The way to item `index` of a list.
fn item(index: usize) -> Path {
    [vec![1; index], vec![0]].concat()
}

/// A value with each of the `values` at its one of the `paths`, if any is part of the term.
fn holding(holder: &Form, paths: &[Path], values: &[Option<Value>]) -> Option<Value> {
    let mut fields = vec![];
    for (path, value) in paths.iter().zip(values) {
        if let Some(Value::Part(part)) = value {
            fields.push((Field { holder: holder.clone(), path: path.clone() }, part.clone()));
        }
    }
    (!fields.is_empty()).then_some(Value::Holder(fields))
}

impl Explorer<'_> {
    /// The value of a call of a constructor, `list` or `cons`, on operands with these `values`.
    pub fn constructed(&self, call: &Call, values: &[Option<Value>]) -> Option<Value> {
        let ast = self.ast;
        let first = ast.exprs[call.operands.first()?.1].node;
        let tag = ast.nodes.items(first).get(1).filter(|_| ast.nodes.head(first) == "quote");
        let (holder, paths): (Form, Vec<Path>) = match ast.library(call.operator) {
            Some("list") => (self.list_form(tag), (0..values.len()).map(item).collect()),
            Some("cons") => (self.list_form(tag), vec![vec![0], vec![1]]),
            _ if matches!(ast.exprs[call.operator].kind, Kind::Member(_)) => {
                let name = ast.nodes.word(ast.exprs[call.operator].node);
                let mut records = self.declarations.records.iter();
                let (tag, _) = records.find(|record| record.1.constructor == name)?;
                let paths = (0..=u8::MAX).take(values.len()).map(|index| vec![index]);
                (Form::Record(tag.clone(), values.len()), paths.collect())
            }
            _ => return None,
        };
        holding(&holder, &paths, values)
    }

    /// The ways to evaluate a quasiquoted list whose items are its only unquoted `parts`.
    pub fn quasiquoted(&mut self, id: ExprId, parts: &[ExprId], state: &State) -> Option<Ways> {
        let nodes = &self.ast.nodes;
        let node = self.ast.exprs[id].node;
        let list = nodes.items(node).get(1).filter(|_| nodes.head(node) == "quasiquote")?;
        let items = nodes.proper(*list)?;
        let unquoted = (0..items.len()).filter(|&index| nodes.head(items[index]) == "unquote");
        let paths: Vec<Path> = unquoted.map(item).collect();
        if paths.len() != parts.len() {
            return None;
        }
        let holder = self.list_form(items.first());
        let mut ways = vec![];
        for (state, values) in self.operands(parts.iter().copied(), state.clone()) {
            ways.push((state, holding(&holder, &paths, &values)));
        }
        (!ways.is_empty()).then_some(ways)
    }

    /// What a list is known by, given the datum that it starts with.
    fn list_form(&self, first: Option<&NodeId>) -> Form {
        if let Some(Tree::Atom(tag)) = first.map(|&datum| self.ast.quoted(datum, None)) {
            return Form::Atom(tag);
        }
        Form::Pair
    }

    /// Gives the parts of the term in an argument the sorts of their `fields`, if that argument is
    /// a first state or a next one. An environment or a closure holds parts too, but is neither.
    pub fn pass_state(
        &self,
        (function, parameter): (LambdaId, usize),
        fields: &[(Field, Path)],
        state: &mut State,
    ) {
        let is_next = (function, parameter) == self.root;
        for (field, part) in fields {
            if is_next || part.is_empty() && !self.survey.recursive.contains(self.root.0) {
                let sort = Sort { function, parameter, field: Some(field.clone()) };
                state.sketch.at(part).add_sort(sort);
            }
        }
    }
}
