//! Inputs of `main`'s types, fresh or mutated from those that were worth keeping.
//!
//! Nearly all uniformly random terms stop at an unbound variable. So names and
//! indices come from small pools, and a name is usually one that a record
//! around it has just mentioned, which is where binders are.

use std::rc::Rc;

use fastrand::Rng;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::leads::Leads;
use super::subject::Subject;
use crate::commands::check::pool::Pool;
use crate::eval::{Input, Node, Types};
use crate::ir::{Base, TagId, Type};
use crate::source::{Diagnostic, Faults};
use crate::support::{Id, IdVec, deep};

/// Mutation stops growing an input at this many nodes.
pub(super) const LARGEST: usize = 120;
/// Most faults are found within so many cases. After them, every other case follows a lead.
const FIRST_CASES: usize = 2000;
const MOST_NODES: usize = 10_000;
const NAMES: [&str; 3] = ["x", "y", "z"];

pub(crate) struct Generator<'s> {
    pub types: Types<'s>,
    parameters: Vec<Type>,
    /// The number of nodes of each record's smallest value; `None` if it has no finite one.
    sizes: IdVec<TagId, Option<usize>>,
    /// The alternatives of each type that have values, smallest first.
    pub(super) choices: FxHashMap<Type, Vec<Type>>,
    strings: Vec<Rc<str>>,
    integers: Vec<BigInt>,
    pub(super) pool: Pool<Input>,
    pub(super) leads: Option<Leads>,

    /// The records that the current case favours, by their index modulo 64. Faults that
    /// need a few forms to meet are found sooner without the rest (swarm testing, Groce et al.).
    swarm: u64,
    /// How many of the `NAMES` it has, and whether it takes the records around a name for its scope.
    names: usize,
    is_lexical: bool,
    /// The names and integers of the input that is being made, for its new parts to use again.
    leaves: Vec<Node>,
    pub(super) rng: Rng,
}

impl<'s> Generator<'s> {
    /// Fails if no input can be made that all the subjects understand.
    pub fn new(subjects: &'s [Subject], seed: u64) -> Result<Self, Faults> {
        let (first, written) =
            (&subjects[0], || subjects.iter().filter(|subject| subject.stage.is_none()));
        let mut generator = Generator {
            types: Types::new(&first.unit.symbols),
            parameters: first.unit.module.parameter_types(),
            sizes: first.unit.symbols.tags.table(),
            choices: FxHashMap::default(),
            strings: written()
                .flat_map(Subject::data_strings)
                .map(Rc::from)
                .chain(["".into()])
                .collect(),
            integers: written()
                .flat_map(|subject| subject.unit.symbols.integers())
                .flat_map(|n| [n - 1, n.clone(), n.clone(), n + 1])
                .collect(),
            pool: Pool::new(|input| input.nodes.len()),
            leads: Leads::new(subjects),
            names: NAMES.len(),
            is_lexical: true,
            swarm: 0,
            leaves: vec![],
            rng: Rng::with_seed(seed),
        };
        generator.measure(subjects)?;
        Ok(generator)
    }

    /// Finds the smallest value of every type, or that one of `main`'s has none.
    fn measure(&mut self, subjects: &[Subject]) -> Result<(), Faults> {
        let (first, symbols) = (&subjects[0], self.types.symbols);
        let (mut seen, mut pending, mut tags) = (
            FxHashSet::default(),
            [&self.parameters[..], &Base::ALL.map(Type::Base)].concat(),
            vec![],
        );
        while let Some(ty) = pending.pop() {
            match ty {
                _ if !seen.insert(ty) => {}
                Type::Record(tag) if first.opaque.contains(tag) => {
                    let other = subjects[1].unit.module.source.name();
                    let fault = Diagnostic::error(format!(
                        "{other} has no record like `{}`, which `main` may be given",
                        symbols.tag_name(tag)
                    ));
                    return Err(fault
                        .at(symbols.tags[tag].span(), "")
                        .with_help("declare the same input types in both files")
                        .into());
                }
                Type::Record(tag) => {
                    tags.push(tag);
                    pending.extend(symbols.tags[tag].types());
                }
                // `Any` means only those records that both programs have.
                Type::Any => pending.extend(
                    symbols.tags.ids().filter(|&tag| !first.opaque.contains(tag)).map(Type::Record),
                ),
                Type::Data(data) => pending.extend(&symbols.data[data].alternatives),
                Type::Base(_) => {}
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let mut smallest = FxHashMap::default();
            for &tag in tags.iter().rev() {
                let fields = symbols.tags[tag]
                    .types()
                    .iter()
                    .map(|&ty| *smallest.entry(ty).or_insert_with(|| self.size(ty)));
                let size = fields
                    .sum::<Option<usize>>()
                    .map(|fields| fields + 1)
                    .filter(|&size| size <= MOST_NODES);
                if size.is_some_and(|size| self.sizes[tag].is_none_or(|old| size < old)) {
                    (self.sizes[tag], changed) = (size, true);
                }
            }
        }
        for ty in seen {
            let mut choices: Vec<Type> = self
                .types
                .alternatives(ty)
                .iter()
                .copied()
                .filter(|&choice| self.size(choice).is_some())
                .collect();
            choices.sort_by_key(|&choice| self.size(choice));
            self.choices.insert(ty, choices);
        }
        let params = first.unit.module.main().params.iter().zip(&self.parameters);
        let empty = params.filter(|(_, ty)| self.choices[ty].is_empty()).map(|(param, &ty)| {
            Diagnostic::error(format!(
                "the type `{}` has no finite value, so no input can be made",
                symbols.type_name(ty)
            ))
            .at(symbols.vars[param.var].span, "")
            .with_note(format!(
                "a type whose smallest value has over {} parts counts as such",
                MOST_NODES
            ))
            .with_help("give it an alternative that does not contain the type itself")
        });
        Some(empty.collect::<Faults>()).filter(|faults| !faults.is_empty()).map_or(Ok(()), Err)
    }

    /// The number of nodes of the smallest value of `ty`.
    fn size(&self, ty: Type) -> Option<usize> {
        match ty {
            Type::Base(_) | Type::Any => Some(1),
            Type::Record(tag) => self.sizes[tag],
            Type::Data(_) => {
                self.types.alternatives(ty).iter().filter_map(|&choice| self.size(choice)).min()
            }
        }
    }

    /// An input to try after `done` others.
    pub fn next(&mut self, done: usize) -> Input {
        self.swarm = if self.rng.u8(..4) == 0 { u64::MAX } else { self.rng.u64(..) };

        self.leaves.clear();
        (self.names, self.is_lexical) =
            ([1, 2, 2, 3, 3][self.rng.usize(..5)], self.rng.u8(..4) > 0);
        if done > FIRST_CASES
            && let Some(leads) = &mut self.leads
            && self.rng.bool()
            && let Some(mut input) = leads.choose(&mut self.rng)
        {
            self.pool.start(false, &mut self.rng);
            self.reuse_leaves_of(&input);
            self.edit(&mut input);
            return input;
        }
        let mutates = !self.parameters.is_empty() && self.rng.u8(..4) > 0;
        let Some(mut input) = self.pool.start(mutates, &mut self.rng) else {
            let (mut nodes, most) = (vec![], (4 + done / 20).min(30));
            for i in 0..self.parameters.len() {
                let budget = self.rng.usize(1..=most);
                self.grow(self.parameters[i], budget, &mut vec![], &mut nodes);
            }
            return Input { nodes };
        };
        self.reuse_leaves_of(&input);

        for _ in 0..[1, 1, 2, 3][self.rng.usize(..4)] {
            self.mutate(&mut input);
        }
        input
    }

    fn reuse_leaves_of(&mut self, input: &Input) {
        let is_leaf = |node: &&Node| matches!(node, Node::String(_) | Node::Integer(_));
        self.leaves.extend(input.nodes.iter().filter(is_leaf).cloned());
    }

    /// Arguments for a function that a case has given: parts of its input, or new base values.
    pub fn arguments(&mut self, arity: usize, input: &Input) -> Input {
        let mut nodes = vec![];
        for _ in 0..arity {
            if !input.nodes.is_empty() && self.rng.bool() {
                nodes.extend_from_slice(
                    &input.nodes[input.part(self.rng.usize(..input.nodes.len()))],
                );
            } else {
                let base = [Base::Integer, Base::Integer, Base::String, Base::Boolean]
                    [self.rng.usize(..4)];
                self.grow(Type::Base(base), 1, &mut vec![], &mut nodes);
            }
        }
        Input { nodes }
    }

    /// At most `most` different numbers below `count`.
    pub fn some_of(&mut self, count: usize, most: usize) -> Vec<usize> {
        if count <= most { (0..count).collect() } else { self.rng.choose_multiple(0..count, most) }
    }

    /// The type that each node's place has.
    pub fn places(&self, input: &Input) -> Vec<Type> {
        self.places_under(&self.parameters, input)
    }

    fn places_under(&self, roots: &[Type], input: &Input) -> Vec<Type> {
        let mut pending: Vec<Type> = roots.iter().rev().copied().collect();
        let place = |node: &Node| {
            let ty = pending.pop().unwrap_or(Type::Any);
            if let Node::Record(tag, _) = node {
                pending.extend(self.types.symbols.tags[*tag].types().iter().rev());
            }
            ty
        };
        input.nodes.iter().map(place).collect()
    }

    /// The `String` fields that come before node `at` in the records around it.
    fn scope_at(&self, input: &Input, at: usize) -> Vec<Rc<str>> {
        let (mut scope, mut next) = (vec![], 0);
        for (i, ty) in self.places(input).into_iter().enumerate().take(at) {
            if i == next {
                let end = input.part(i).end;
                next = if end <= at { end } else { i + 1 };
                if let (Node::String(name), Type::Base(_)) = (&input.nodes[i], ty) {
                    scope.push(name.clone());
                }
            }
        }
        scope
    }

    /// A small new value of type `ty`, for a place in the scope of node `at`.
    pub(super) fn small(&mut self, ty: Type, input: &Input, at: usize) -> Vec<Node> {
        let mut nodes = vec![];
        let budget = self.rng.usize(1..5);
        self.grow(ty, budget, &mut self.scope_at(input, at), &mut nodes);
        nodes
    }

    /// Replaces one part of `input` by a value of the same type.
    fn mutate(&mut self, input: &mut Input) {
        let at = if self.rng.u8(..4) == 0 { 0 } else { self.rng.usize(..input.nodes.len()) };
        let (part, ty) = (input.part(at), self.places(input)[at]);
        let (mut new, budget) = (Input::default(), self.rng.usize(1..24));
        self.grow(ty, budget, &mut self.scope_at(input, at), &mut new.nodes);
        // A part of the new value may be the old one, or any part of this input or a kept one.
        let donor = match self.rng.u8(..4) {
            0 => Some((at, input.clone())),
            2 => Some((self.rng.usize(..input.nodes.len()), input.clone())),
            1 => self
                .pool
                .donor(&mut self.rng)
                .map(|donor| (self.rng.usize(..donor.nodes.len()), donor)),
            _ => None,
        };
        if let Some((from, donor)) = donor {
            let hole = self.rng.usize(..new.nodes.len());
            if self.types.admits(self.places_under(&[ty], &new)[hole], &donor.nodes[from]) {
                new.nodes.splice(new.part(hole), donor.nodes[donor.part(from)].iter().cloned());
            }
        }
        if new.nodes.len() <= part.len() || input.nodes.len() + new.nodes.len() <= LARGEST {
            input.nodes.splice(part, new.nodes);
        }
    }

    /// Appends a value of about `budget` nodes. `scope` holds the names that records around it mention.
    fn grow(&mut self, ty: Type, budget: usize, scope: &mut Vec<Rc<str>>, nodes: &mut Vec<Node>) {
        let choices = &self.choices[&ty];
        let size = |choice: &Type| {
            if let Type::Record(tag) = choice { self.sizes[*tag].unwrap_or(0) } else { 1 }
        };
        let is_union = choices.len() > 1;
        let affordable =
            choices.partition_point(|choice| size(choice) <= budget.max(size(&choices[0])));
        let leaves = choices[..affordable].partition_point(|choice| size(choice) == 1);
        let from =
            if budget > 2 && leaves < affordable && self.rng.u8(..10) < 9 { leaves } else { 0 };
        // A bare string is a good choice where a name is in scope, and nearly always a wasted case elsewhere.
        let is_apt = |choice: &Type| match *choice {
            Type::Record(tag) => self.swarm >> (tag.index() % 64) & 1 == 1,
            Type::Any | Type::Base(_) | Type::Data(_) => {
                (*choice == Type::Base(Base::String)) != scope.is_empty()
            }
        };
        let mut choice = choices[self.rng.usize(from..affordable)];
        for _ in 0..if size(&choice) > 1 { 8 } else { 2 } {
            if !is_apt(&choice) {
                choice = choices[self.rng.usize(from..affordable)];
            }
        }
        let tag = match choice {
            Type::Record(tag) => tag,
            // Where a string is one kind of term among others, it is probably a use and not a binder.
            Type::Base(Base::String) => {
                return nodes.push(Node::String(self.string(scope, is_union)));
            }
            Type::Base(Base::Integer) => return nodes.push(Node::Integer(self.integer())),
            Type::Any | Type::Base(_) | Type::Data(_) => {
                return nodes.push(Node::Boolean(self.rng.bool()));
            }
        };
        let (fields, outer) = (self.types.symbols.tags[tag].types(), scope.len());
        nodes.push(Node::Record(tag, fields.len()));
        let mut spare = budget.saturating_sub(self.sizes[tag].unwrap_or(0));
        let mut compound = fields.iter().filter(|field| !matches!(field, Type::Base(_))).count();
        for &field in fields {
            if field == Type::Base(Base::String) {
                let name = self.string(scope, fields.len() == 1);
                scope.push(name.clone());
                nodes.push(Node::String(name));
                continue;
            }
            compound -= usize::from(!matches!(field, Type::Base(_)));
            let share = match field {
                Type::Base(_) => 0,
                _ if compound == 0 => spare,
                Type::Any | Type::Data(_) | Type::Record(_) => self.rng.usize(..=spare),
            };
            spare -= share;
            let least = self.size(self.choices[&field][0]).unwrap_or(1);
            deep(|| self.grow(field, least + share, scope, nodes));
        }
        scope.truncate(outer);
    }

    /// `is_use`: it stands where a variable would be used, and so should be in `scope`.
    fn string(&mut self, scope: &[Rc<str>], is_use: bool) -> Rc<str> {
        let string = match self.rng.u8(..20) {
            0..18 if is_use && self.is_lexical && !scope.is_empty() => {
                scope[self.rng.usize(..scope.len())].clone()
            }
            roll if roll >= 19 || roll % 2 == 0 && self.strings.len() > 1 && is_use => {
                self.strings[self.rng.usize(..self.strings.len())].clone()
            }

            roll if roll % 3 == 0
                && let Some(Node::String(name)) = self.rng.choice(&self.leaves) =>
            {
                name.clone()
            }
            _ => NAMES[self.rng.usize(..self.names)].into(),
        };
        self.leaves.push(Node::String(string.clone()));
        string
    }

    /// Mostly a small one, as an index is; else one near a literal of the programs, or a large
    /// one.
    fn integer(&mut self) -> BigInt {
        match self.rng.u8(..40) {
            0..3 if let Some(Node::Integer(n)) = self.rng.choice(&self.leaves) => n.clone(),
            0..24 => [0, 0, 0, 1, 1, 2, 3][self.rng.usize(..7)].into(),
            24..31 if !self.integers.is_empty() => {
                self.integers[self.rng.usize(..self.integers.len())].clone()
            }
            24..36 => self.rng.i32(-5..=12).into(),
            36..38 => self.rng.i32(-1000..=1000).into(),
            // Around the edges of machine words.
            _ => {
                ((BigInt::from(1) << [31, 32, 53, 60, 62, 63, 64, 100][self.rng.usize(..8)])
                    + self.rng.i32(-1..=1))
                    * [1, -1][self.rng.usize(..2)]
            }
        }
    }

    /// The plainest value of each of the first few alternatives of `ty`.
    pub fn simplest(&self, ty: Type) -> Vec<Vec<Node>> {
        let smallest = |&choice: &Type| {
            let (mut nodes, mut pending) = (vec![], vec![choice]);
            while let Some(ty) = pending.pop() {
                nodes.push(match ty {
                    Type::Record(tag) => {
                        let fields = self.types.symbols.tags[tag].types();
                        pending.extend(fields.iter().rev().map(|field| self.choices[field][0]));
                        Node::Record(tag, fields.len())
                    }
                    Type::Base(Base::Integer) => Node::Integer(0.into()),
                    Type::Base(Base::String) => Node::String(NAMES[0].into()),
                    Type::Any | Type::Base(_) | Type::Data(_) => Node::Boolean(false),
                });
            }
            nodes
        };
        self.choices[&ty].iter().take(8).map(smallest).collect()
    }
}
