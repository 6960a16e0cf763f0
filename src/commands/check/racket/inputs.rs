//! Terms of a grammar, fresh or mutated from those that were worth keeping. As for IDL, names
//! come from a small pool, and a name is usually one that a form around it has just bound.

use std::rc::Rc;

use fastrand::Rng;

use super::grammar::{Grammar, Shape, ShapeId};
use super::term::{Entry, Input, Node, part};
use crate::commands::check::pool::Pool;
use crate::front::racket::ast::Atom;
use crate::support::{IdVec, deep};

/// Mutation stops growing a term at this many nodes.
const LARGEST: usize = 250;
pub(super) const NAMES: [&str; 3] = ["x", "y", "z"];
const PROCEDURES: [&str; 6] = ["+", "-", "*", "<", "zero?", "list"];
/// The size of a shape that has no finite term.
const ENDLESS: usize = 1000;

pub(super) struct Generator {
    pub grammar: Grammar,
    /// How many nonterminals the smallest term of each shape takes.
    sizes: IdVec<ShapeId, usize>,
    /// The symbols that the file quotes, and its other literals.
    words: Vec<Atom>,
    literals: Vec<Atom>,
    pub entries: Vec<Rc<Entry>>,
    pub pool: Pool<Input>,
    rng: Rng,
    /// The alternatives that the current case favours, and how many of the `NAMES` it has.
    swarm: u64,
    names: usize,
    scope: Vec<Atom>,
}

impl Generator {
    pub fn new(grammar: Grammar, atoms: Vec<Atom>, seed: u64) -> Generator {
        let mut sizes: IdVec<ShapeId, usize> = grammar.shapes.ids().map(|_| ENDLESS).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (id, shape) in grammar.shapes.iter() {
                let size = match shape {
                    Shape::Atom(_)
                    | Shape::Kind(_)
                    | Shape::Name { .. }
                    | Shape::Word
                    | Shape::Procedure => 0,
                    Shape::Pair(parts) => sizes[parts[0]] + sizes[parts[1]],
                    Shape::Record(_, fields) => fields.iter().map(|&field| sizes[field]).sum(),
                    Shape::Repeat([item, tail]) => sizes[*tail] + usize::from(sizes[*item] > 0),
                    Shape::Guess(only) => sizes[*only],
                    Shape::Choice(all) => {
                        all.iter().map(|&one| sizes[one] + 1).min().unwrap_or(ENDLESS)
                    }
                };
                has_changed |= size < sizes[id];
                sizes[id] = sizes[id].min(size);
            }
        }
        let (words, literals) = atoms.into_iter().partition(|atom| matches!(atom, Atom::Symbol(_)));
        let (pool, rng) = (Pool::new(|input: &Input| input.term.len() / 2), Rng::with_seed(seed));
        Generator {
            grammar,
            sizes,
            words,
            literals,
            entries: vec![],
            pool,
            rng,
            swarm: 0,
            names: 1,
            scope: vec![],
        }
    }

    /// An input to try after `done` others.
    pub fn next(&mut self, done: usize) -> Option<Input> {
        let mutates = self.rng.u8(..4) > 0;
        let kept = self.pool.start(mutates, &mut self.rng);
        let Some((mut input, shape)) =
            kept.and_then(|input| input.entry.shape.map(|shape| (input, shape)))
        else {
            let entry = self.rng.choice(&self.entries)?.clone();
            return Some(Input { term: self.fresh(entry.shape?, (3 + done / 30).min(16)), entry });
        };
        self.begin();
        for _ in 0..[1, 1, 2, 3][self.rng.usize(..4)] {
            self.mutate(&mut input.term, shape);
        }
        Some(input)
    }

    fn begin(&mut self) {
        self.swarm = if self.rng.u8(..4) == 0 { u64::MAX } else { self.rng.u64(..) };
        self.names = [1, 2, 2, 3, 3][self.rng.usize(..5)];
        self.scope.clear();
    }

    pub fn fresh(&mut self, shape: ShapeId, most: usize) -> Vec<Node> {
        let (mut term, budget) = (vec![], self.rng.usize(1..=most));
        self.begin();
        self.grow(shape, budget, 1, &mut term);
        term
    }

    /// Replaces one part by another of its shape.
    fn mutate(&mut self, term: &mut Vec<Node>, root: ShapeId) {
        let choices = self.grammar.choices(term, root);
        let index = if self.rng.u8(..5) == 0 { 0 } else { self.rng.usize(..choices.len()) };
        let (at, shape) = choices[index];
        self.scope.clear();
        for &(before, shape) in &choices[..index] {
            if let (Node::Atom(name @ Atom::Symbol(_)), false) =
                (&term[before], matches!(self.grammar.shapes[shape], Shape::Choice(_)))
            {
                self.scope.push(name.clone());
            }
        }
        let (mut new, budget, length) = (vec![], self.rng.usize(1..8), self.length());
        self.grow(shape, budget, length, &mut new);
        // A part of the new term may be the old one, or any part of this term or a kept one.
        let donor = match self.rng.u8(..4) {
            0 => Some((at, term.clone())),
            1 => Some((choices[self.rng.usize(..choices.len())].0, term.clone())),
            2 => self.pool.donor(&mut self.rng).and_then(|donor| {
                let choices = self.grammar.choices(&donor.term, donor.entry.shape?);
                Some((self.rng.choice(choices)?.0, donor.term))
            }),
            _ => None,
        };
        if let Some((from, donor)) = donor {
            let mut holes = self.grammar.choices(&new, shape);
            holes.retain(|hole| self.grammar.suits(&donor, from, hole.1));
            if let Some((hole, _)) = self.rng.choice(holes) {
                new.splice(part(&new, hole), donor[part(&donor, from)].iter().cloned());
            }
        }
        if new.len() <= part(term, at).len() || term.len() + new.len() <= LARGEST {
            term.splice(part(term, at), new);
        }
    }

    fn length(&mut self) -> usize {
        [0, 1, 1, 1, 1, 2, 2, 2, 3][self.rng.usize(..9)]
    }

    /// Appends a term of about `budget` nonterminals. The lists of one form mostly have one `length`.
    fn grow(&mut self, id: ShapeId, budget: usize, length: usize, out: &mut Vec<Node>) {
        match self.grammar.shapes[id].clone() {
            Shape::Atom(atom) => out.push(Node::Atom(atom)),
            Shape::Kind(kind) => out.push(Node::Atom(self.literal(kind))),
            Shape::Name { is_use } => out.push(Node::Atom(self.name(is_use))),
            Shape::Word => {
                out.push(Node::Atom(self.rng.choice(&self.words).cloned().unwrap_or(Atom::Null)))
            }
            Shape::Procedure => {
                out.push(Node::Code(PROCEDURES[self.rng.usize(..PROCEDURES.len())].into()))
            }
            Shape::Pair(parts) => self.compound(Node::Pair, &parts, budget, length, out),
            Shape::Record(name, fields) => {
                self.compound(Node::Record(name, fields.len()), &fields, budget, length, out)
            }
            Shape::Repeat([item, tail]) => {
                let count = if self.rng.u8(..6) == 0 { self.length() } else { length };
                let count = if budget == 0 && self.sizes[item] > 0 { 0 } else { count };
                let share =
                    budget.saturating_sub(1) / (count + usize::from(self.sizes[tail] > 0)).max(1);
                for _ in 0..count {
                    out.push(Node::Pair);
                    deep(|| self.grow(item, share, length, out));
                }
                self.grow(tail, share, length, out);
            }
            Shape::Guess(likely) => {
                let is_wrong = budget > 0 && self.rng.u8(..12) == 0;
                let shape = self.rng.choice(&self.grammar.anything).copied().filter(|_| is_wrong);
                deep(|| {
                    self.grow(shape.unwrap_or(likely), budget - usize::from(is_wrong), length, out)
                });
            }

            Shape::Choice(all) if self.sizes[id] == ENDLESS && (budget == 0 || all.is_empty()) => {
                out.push(Node::Atom(Atom::Null))
            }
            Shape::Choice(all) => {
                let (shape, outer, length) =
                    (self.choose(&all, budget), self.scope.len(), self.length());
                deep(|| self.grow(shape, budget.saturating_sub(1), length, out));
                // The names of a form reach no further, but those of a list of bindings do.
                if !all.iter().any(|&one| self.grammar.shapes[one] == Shape::Atom(Atom::Null))
                    || all.len() > 3
                {
                    self.scope.truncate(outer);
                }
            }
        }
    }

    fn choose(&mut self, all: &[ShapeId], budget: usize) -> ShapeId {
        let least = all.iter().map(|&shape| self.sizes[shape]).min().unwrap_or(0);
        let wants_more = budget > 2 && self.rng.u8(..10) < 9;
        let affordable: Vec<ShapeId> =
            all.iter().copied().filter(|&shape| self.sizes[shape] <= budget.max(least)).collect();
        let mut chosen = 0;
        for _ in 0..8 {
            chosen = self.rng.usize(..affordable.len());
            let shape = affordable[chosen];
            let is_unbound = self.scope.is_empty() && self.is_use(shape) && self.rng.u8(..4) > 0;
            let is_apt = match self.sizes[shape] > least {
                true => self.swarm >> (chosen % 64) & 1 == 1,
                false => {
                    !wants_more
                        && !is_unbound
                        && (self.is_use(shape) || self.rng.u8(..4) < self.appeal(shape))
                }
            };
            if is_apt {
                break;
            }
        }
        affordable[chosen]
    }

    /// What a leaf holds, through any record or guess around that.
    fn core(&self, shape: ShapeId) -> &Shape {
        let shapes = &self.grammar.shapes;
        let inner = if let Shape::Record(_, fields) = &shapes[shape]
            && let &[only] = &fields[..]
        {
            only
        } else {
            shape
        };
        &shapes[if let Shape::Guess(likely) = shapes[inner] { likely } else { inner }]
    }

    fn is_use(&self, shape: ShapeId) -> bool {
        *self.core(shape) == Shape::Name { is_use: true }
    }

    /// In quarters. Most operations take numbers, and variables come first where there are any.
    fn appeal(&self, shape: ShapeId) -> u8 {
        let alone = if *self.core(shape) == Shape::Kind("number?") { 4 } else { 2 };
        if self.scope.is_empty() { alone } else { alone / 2 }
    }

    fn compound(
        &mut self,
        node: Node,
        parts: &[ShapeId],
        budget: usize,
        length: usize,
        out: &mut Vec<Node>,
    ) {
        out.push(node);
        let mut rest: usize = parts.iter().map(|&part| self.sizes[part]).sum();
        let mut spare = budget.saturating_sub(rest);
        for &part in parts {
            let own = self.sizes[part];
            rest -= own;
            let share = match (own, rest) {
                (0, _) => 0,
                (_, 0) => spare,
                _ => self.rng.usize(..=(2 * spare * own / (own + rest)).min(spare)),
            };
            spare -= share;
            deep(|| self.grow(part, own.min(budget) + share, length, out));
        }
    }

    fn name(&mut self, is_use: bool) -> Atom {
        let known = match self.rng.u8(..20) {
            0..17 if is_use && !self.scope.is_empty() => self.rng.choice(&self.scope),
            0..19 if is_use => self.rng.choice(&self.words),
            0..4 => self.rng.choice(&self.scope),
            _ => None,
        };
        let name = known
            .cloned()
            .unwrap_or_else(|| Atom::Symbol(NAMES[self.rng.usize(..self.names)].into()));
        self.scope.extend((!is_use).then(|| name.clone()));
        name
    }

    /// Mostly a plain one; else one of the file's, or a number beside that.
    fn literal(&mut self, kind: &str) -> Atom {
        let own: Vec<&Atom> = self.literals.iter().filter(|atom| atom.kind() == kind).collect();
        if let Some(atom) = self.rng.choice(own).filter(|_| self.rng.u8(..5) == 0) {
            let near = atom.integer().map(|n| n.saturating_add(self.rng.i64(-1..=1)));
            return near.map_or_else(|| atom.clone(), |n| Atom::Literal(n.to_string()));
        }
        Atom::Literal(match kind {
            "boolean?" => ["#t", "#f"][self.rng.usize(..2)].into(),
            "string?" => format!("\"{}\"", NAMES[self.rng.usize(..self.names)]),
            "char?" => format!("#\\{}", NAMES[self.rng.usize(..self.names)]),
            _ if self.rng.u8(..5) == 0 => self.rng.i32(-5..=12).to_string(),
            _ => [0, 0, 0, 1, 1, 2, 3][self.rng.usize(..7)].to_string(),
        })
    }

    /// Some of the plainest terms of a shape.
    pub fn simplest(&mut self, shape: ShapeId) -> Vec<Vec<Node>> {
        let mut terms = vec![];
        for budget in [0, 0, 0, 0, 0, 0, 1, 1] {
            let mut term = vec![];
            (self.names, self.scope) = (1, vec![Atom::Symbol(NAMES[0].into())]);
            self.grow(shape, budget, 0, &mut term);
            terms.extend((!terms.contains(&term)).then_some(term));
        }
        terms
    }
}
