//! Reads off the rules where values flow.

use std::mem::take;

use indexmap::IndexMap;

use super::flow::Flow;
use super::{RESULT, SortId, Sorts, skeleton};
use crate::figure::names::stem;
use crate::figure::rule::{Function, Kind, Rule};
use crate::figure::term::{Head, Term, library};
use crate::rules::{Role, RuleSet};
use crate::support::deep;
use crate::surface::Variable;

pub(in crate::figure) fn infer(set: &RuleSet, functions: &[Function]) -> Sorts {
    let lists = set
        .lists()
        .into_iter()
        .flat_map(|list| [list.name, list.nil, list.cons].map(|name| (name, list)));
    let arities =
        functions.iter().map(|function| (&*function.name, function.params.len())).collect();
    let (sorts, constraints, fixed, owners, variables) = Default::default();
    let mut flow =
        Flow { set, sorts, constraints, fixed, owners, lists: lists.collect(), arities, variables };
    flow.grammar();
    flow.terms_of(functions);
    for function in functions {
        if function.role == Role::Main {
            for i in 0..function.rules.first().map_or(0, |rule| rule.left.parts.len()) {
                let declared = set.inputs.get(i).and_then(|ty| flow.declared(ty));
                let from = declared.unwrap_or_else(|| flow.unknown());
                flow.send(from, &function.name, i);
            }
        }
        let variables = function.rules.iter().map(|rule| flow.rule(function, rule)).collect();
        flow.sorts.variables.push(variables);
    }
    flow.sorts.solve(flow.constraints);
    flow.sorts
}

/// `parts` gets what stands in the holes of `form`.
fn fits<'t>(form: &Term, term: &'t Term, parts: &mut Vec<&'t Term>) -> bool {
    if form.is_wildcard() {
        parts.push(term);
        return term.head != Head::Repeat;
    }
    let is_alike =
        form.head == term.head && form.head != Head::Repeat && form.parts.len() == term.parts.len();
    is_alike
        && form.parts.iter().zip(&term.parts).all(|(form, term)| deep(|| fits(form, term, parts)))
}

/// Whether both a form and its one variable are named after a number, as in `(Num n)`.
fn is_numeral(pattern: &Term, hole: &Term) -> bool {
    let form = pattern.keyword().or(pattern.head.name()).unwrap_or_default().to_lowercase();
    ["num", "int", "lit", "const"].iter().any(|word| form.contains(word))
        && hole
            .variable()
            .is_some_and(|own| matches!(stem(&own.name), "n" | "i" | "num" | "number"))
}

impl Flow<'_> {
    fn rule(&mut self, function: &Function, rule: &Rule) -> IndexMap<Variable, SortId> {
        for (i, pattern) in rule.left.parts.iter().enumerate() {
            let place = self.place(&function.name, i);
            self.pattern(pattern, place);
        }
        for condition in &rule.conditions {
            let value = self.term(&condition.value);
            if condition.kind != Kind::Avoids {
                self.pattern(&condition.pattern, value);
            } else if !matches!(condition.pattern.head, Head::Boolean(_) | Head::Record(_)) {
                self.constraints.excluded.push(value);
            }
        }
        let result = self.term(&rule.right);
        self.send(result, &function.name, RESULT);
        take(&mut self.variables)
    }

    /// For a record or a piece of syntax that is the same wherever it stands: its type, and its
    /// holes with theirs.
    fn nominal_parts<'t>(&mut self, term: &'t Term) -> Option<(SortId, Vec<(&'t Term, SortId)>)> {
        let mut holes = vec![];
        let is_record =
            matches!(&term.head, Head::Record(name) if !self.lists.contains_key(&**name));
        let mut form =
            (is_record || term.head == Head::Datum).then(|| skeleton(term, &mut holes))?;
        if !is_record
            && !self.owners.contains_key(&form)
            && let Some((general, parts)) = self.form_of(term)
        {
            (form, holes) = (general, parts.into_iter().map(|part| (part, false)).collect());
        }
        if !is_record && term.keyword().is_none() && !self.owners.contains_key(&form) {
            return None;
        }
        let (id, parts) = self.nominal(form, None);
        for (&(_, is_repeated), &part) in holes.iter().zip(&parts) {
            if is_repeated {
                let list = self.list().0;
                self.flow(list, part);
            }
        }
        Some((id, holes.into_iter().map(|hole| hole.0).zip(parts).collect()))
    }

    /// The declared form that a nested S-expression such as `((λ x t) u)` has, with its subterms.
    fn form_of<'t>(&self, term: &'t Term) -> Option<(Term, Vec<&'t Term>)> {
        let declared = self.owners.iter().filter(|owner| self.sorts.get(*owner.1).fixed.is_some());
        declared.filter(|owner| owner.0.keyword() == term.keyword()).find_map(|(form, _)| {
            let mut parts = vec![];
            fits(form, term, &mut parts).then(|| (form.clone(), parts))
        })
    }

    fn pattern(&mut self, pattern: &Term, place: SortId) {
        let (witness, holes) = if let Some(variable) = pattern.variable() {
            self.constraints.inputs.push(place);
            self.variables.entry(variable.clone()).or_insert(place);
            return;
        } else if let Head::Typed(ty) = &pattern.head {
            let base = self.fixed(ty);
            self.sorts.all[place].is_tested = true;
            (base, vec![(&pattern.parts[0], base)])
        } else if let Some((id, holes)) = self.nominal_parts(pattern) {
            if self.sorts.all[id].fixed.is_some() {
                self.flow(place, id);
            }
            if let [(hole, place)] = holes[..]
                && is_numeral(pattern, hole)
            {
                let number = self.number();
                self.constraints.numerals.push((place, number));
            }
            (id, holes)
        } else if pattern.is_constructor()
            || pattern.is_literal()
            || matches!(pattern.library(), Some(("box", _)))
        {
            let parts: Vec<SortId> = pattern.parts.iter().map(|_| self.part()).collect();
            (self.build(pattern, &parts), pattern.parts.iter().zip(parts).collect())
        } else {
            let is_same = pattern.head == Head::Named
                || matches!(pattern.library(), Some(("and" | "or" | "?", _)));
            let inner = if is_same { place } else { self.unknown() };
            (place, pattern.parts.iter().map(|part| (part, inner)).collect())
        };
        self.constraints.witnesses.push((place, witness));
        for (hole, place) in holes {
            deep(|| self.pattern(hole, place));
        }
    }

    fn term(&mut self, term: &Term) -> SortId {
        if let Some((id, holes)) = self.nominal_parts(term) {
            for (hole, place) in holes {
                let value = deep(|| self.term(hole));
                self.flow(value, place);
            }
            return id;
        } else if matches!(term.head, Head::Lambda | Head::Let | Head::Case) {
            return deep(|| self.binder(term));
        } else if let Some(result) = deep(|| self.comprehension(term)) {
            return result;
        }
        let parts: Vec<SortId> = term.parts.iter().map(|part| deep(|| self.term(part))).collect();
        self.build(term, &parts)
    }

    /// The type of a term whose parts have these.
    fn build(&mut self, term: &Term, parts: &[SortId]) -> SortId {
        match &term.head {
            Head::Variable(variable) => match self.variables.get(variable) {
                Some(&known) => known,
                None => {
                    let unknown = self.unknown();
                    *self.variables.entry(variable.clone()).or_insert(unknown)
                }
            },
            Head::Number(_) => self.number(),
            Head::String(_) => self.fixed("String"),
            Head::Boolean(_) => self.fixed("Boolean"),
            Head::Symbol(_) => self.built(term.head.clone(), &[]),
            Head::Record(name) if let Some(&list) = self.lists.get(&**name) => {
                let (id, item) = self.own_list(list);
                self.constraints.flows.extend(parts.iter().copied().zip([item, id]));
                id
            }
            Head::Call(name) | Head::Mode(name) => self.call(name, parts),
            Head::Global(name) if let Some(&count) = self.arities.get(&**name) => {
                let params: Vec<SortId> = (0..count).map(|_| self.part()).collect();
                let result = self.call(name, &params);
                self.function(params, result)
            }
            Head::Library(name) => self.provided(name, term, parts),
            Head::Datum if term.parts.iter().all(|part| part.head != Head::Repeat) => {
                self.provided("list", term, parts)
            }
            Head::Apply => self.apply(parts),
            Head::Wildcard
            | Head::Global(_)
            | Head::Word(_)
            | Head::Record(_)
            | Head::Datum
            | Head::Repeat
            | Head::Typed(_)
            | Head::Named
            | Head::Lambda
            | Head::Let
            | Head::Case
            | Head::Code(_)
            | Head::Node(_) => self.unknown(),
        }
    }

    fn call(&mut self, name: &str, operands: &[SortId]) -> SortId {
        if self.arities.contains_key(name) {
            for (i, &operand) in operands.iter().enumerate() {
                self.send(operand, name, i);
            }
            return self.place(name, RESULT);
        }
        match self.set.racket.as_ref().and_then(|racket| racket.field(name)) {
            Some((record, i)) => self.place(record, i),
            None if name.ends_with('?') => self.fixed("Boolean"),
            None => self.unknown(),
        }
    }

    fn function(&mut self, mut parts: Vec<SortId>, result: SortId) -> SortId {
        parts.push(result);
        let id = self.built(library("->", vec![]).head, &parts);
        self.sorts.all[id].has_function = true;
        id
    }

    /// Racket's `for/fold` with one accumulator, and `for/list`.
    fn comprehension(&mut self, term: &Term) -> Option<SortId> {
        let (state, clauses, body) = match &term.parts[..] {
            [word, state, clauses, body] if word.head == Head::Word("for/fold".into()) => {
                (&state.parts[..], clauses, body)
            }
            [word, clauses, body] if word.head == Head::Word("for/list".into()) => {
                (&[][..], clauses, body)
            }
            _ => return None,
        };
        if state.len() > 1
            || state.iter().chain(&clauses.parts).any(|clause| clause.parts.len() != 2)
        {
            return None;
        }
        for clause in &clauses.parts {
            let list = self.term(&clause.parts[1]);
            let item = self.items(list);
            self.pattern(&clause.parts[0], item);
        }
        let (mut result, mut each) = self.list();
        if let [clause] = state {
            let first = self.term(&clause.parts[1]);
            result = self.fresh();
            each = result;
            self.flow(first, result);
            self.pattern(&clause.parts[0], result);
        }
        let value = self.term(body);
        self.flow(value, each);
        Some(result)
    }

    fn binder(&mut self, term: &Term) -> SortId {
        let (last, others) =
            (&term.parts[term.parts.len() - 1], &term.parts[..term.parts.len() - 1]);
        if term.head == Head::Case {
            let (subject, result) = (self.term(&term.parts[0]), self.fresh());
            for case in term.parts[1..].chunks(2) {
                self.pattern(&case[0], subject);
                let value = self.term(&case[1]);
                self.flow(value, result);
            }
            return result;
        } else if term.head == Head::Let {
            for binding in others.chunks(2) {
                let value = self.term(&binding[1]);
                self.pattern(&binding[0], value);
            }
            return self.term(last);
        }
        let params: Vec<SortId> = others.iter().map(|_| self.part()).collect();
        for (param, &place) in others.iter().zip(&params) {
            self.pattern(param, place);
        }
        let result = self.term(last);
        self.function(params, result)
    }
}
