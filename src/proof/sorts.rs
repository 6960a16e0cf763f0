//! Sorts: which pairs of values stand for one another in the two programs.
//!
//! A sort is a set of productions. The search finds them as a flow analysis would, with one
//! production for each pair of places that build a value.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::program::{ExprId, Head};
use super::term::Term;
use crate::ir::{Base, Literal, Symbols, TagId, Type};
use crate::support::{IdVec, ids};

ids! {
    ProductionId,
    /// A sort that grows while the search goes on.
    SortId,
}

pub(crate) type Sort = Rc<BTreeSet<ProductionId>>;

pub(crate) enum Production {
    Anything,
    /// The same base value on both sides, and none that a pattern names.
    Other(Base),
    /// A term for each side, and a sort for each of their holes.
    Shape([Term; 2], Vec<SortId>),
}

/// A question about the head of a value.
#[derive(Clone, Copy)]
pub(super) enum Test {
    Head(Head),
    Kind(Base),
    Function,
}

impl Test {
    pub fn of_head(self, head: Head) -> bool {
        match self {
            Test::Head(wanted) => head == wanted,
            Test::Kind(base) => matches!(head, Head::Literal(literal) if literal.base() == base),
            Test::Function => head.is_function(),
        }
    }
}

/// What tells the productions of one shape apart.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Built([Option<ExprId>; 2]),
    Within(SortId),
}

#[derive(Default)]
pub(crate) struct Grammar {
    pub productions: IdVec<ProductionId, Production>,
    pub sorts: IdVec<SortId, Sort>,
    /// Those that some pattern names.
    pub literals: IndexSet<Literal, FxBuildHasher>,
    /// The sorts of the types that inputs may have, or have as parts.
    pub types: IndexMap<Type, SortId, FxBuildHasher>,
    /// Those that have grown since the search last looked.
    pub(super) grown: Vec<SortId>,
    shapes: FxHashMap<([Term; 2], Origin), ProductionId>,
    others: FxHashMap<Option<Base>, ProductionId>,
    inputs: FxHashMap<TagId, ProductionId>,
}

impl Grammar {
    pub(super) fn new(literals: impl IntoIterator<Item = Literal>) -> Grammar {
        let literals = [false, true].map(Literal::Boolean).into_iter().chain(literals).collect();
        Grammar { literals, ..Grammar::default() }
    }

    pub(super) fn fresh(&mut self) -> SortId {
        self.sorts.push(Sort::default())
    }

    pub(super) fn add(&mut self, sort: SortId, more: impl IntoIterator<Item = ProductionId>) {
        let before = self.sorts[sort].len();
        for production in more {
            if !self.sorts[sort].contains(&production) {
                Rc::make_mut(&mut self.sorts[sort]).insert(production);
            }
        }
        if self.sorts[sort].len() > before {
            self.grown.push(sort);
        }
    }

    /// `Other`, or with no base `Anything`.
    pub(super) fn other(&mut self, base: Option<Base>) -> ProductionId {
        let production = base.map_or(Production::Anything, Production::Other);
        *self.others.entry(base).or_insert_with(|| self.productions.push(production))
    }

    pub(super) fn shape(&mut self, sides: [Term; 2], holes: usize, origin: Origin) -> ProductionId {
        let origin = if holes == 0 { Origin::Built([None; 2]) } else { origin };
        *self.shapes.entry((sides.clone(), origin)).or_insert_with(|| {
            let holes = (0..holes).map(|_| self.sorts.push(Sort::default())).collect();
            self.productions.push(Production::Shape(sides, holes))
        })
    }

    pub(super) fn constant(&mut self, head: Head) -> ProductionId {
        if let Head::Literal(literal) = head
            && !self.literals.contains(&literal)
        {
            return self.other(Some(literal.base()));
        }
        self.shape([head.into(), head.into()], 0, Origin::Built([None; 2]))
    }

    /// The sides and the holes of a shape.
    pub(super) fn parts(&self, id: ProductionId) -> Option<(&[Term; 2], &[SortId])> {
        let Production::Shape(sides, holes) = &self.productions[id] else { return None };
        Some((sides, holes))
    }

    /// The sort of each value of a type, paired with itself. It is whole after `complete_types`.
    pub(super) fn of_type(&mut self, ty: Type) -> SortId {
        *self.types.entry(ty).or_insert_with(|| self.sorts.push(Sort::default()))
    }

    pub(super) fn complete_types(&mut self, symbols: &Symbols) {
        let mut next = 0;
        while let Some((&ty, &sort)) = self.types.get_index(next) {
            next += 1;
            let (mut pending, mut seen) = (vec![ty], BTreeSet::new());
            while let Some(ty) = pending.pop() {
                match ty {
                    _ if !seen.insert(ty) => {}
                    Type::Any | Type::Data(_) => {
                        self.of_type(ty);
                        pending.extend(alternatives(ty, symbols));
                    }
                    Type::Base(base) => self.add_base(sort, base),
                    Type::Record(tag) => {
                        let production = self.input(tag, symbols);
                        self.add(sort, [production]);
                    }
                }
            }
        }
    }

    fn add_base(&mut self, sort: SortId, base: Base) {
        let mut all = Vec::from_iter((base != Base::Boolean).then(|| self.other(Some(base))));
        for literal in self.literals.clone().into_iter().filter(|literal| literal.base() == base) {
            all.push(self.constant(Head::Literal(literal)));
        }
        self.add(sort, all);
    }

    fn input(&mut self, tag: TagId, symbols: &Symbols) -> ProductionId {
        let holes: Vec<_> = symbols.tags[tag].types().iter().map(|&ty| self.of_type(ty)).collect();
        if holes.is_empty() {
            return self.constant(Head::Data(tag));
        }
        let side = Term::new(Head::Data(tag), (0..holes.len()).map(Term::Hole).collect());
        let production = Production::Shape([side.clone(), side], holes);
        *self.inputs.entry(tag).or_insert_with(|| self.productions.push(production))
    }

    /// The outcome of a test on one side of a production, if that shows its head.
    pub(super) fn passes(&self, test: Test, id: ProductionId, side: usize) -> Option<bool> {
        match &self.productions[id] {
            Production::Anything => None,
            Production::Other(base) => Some(matches!(test, Test::Kind(kind) if kind == *base)),
            Production::Shape(sides, _) => Some(test.of_head(sides[side].head()?)),
        }
    }

    pub(super) fn decides(&self, test: Test, sort: &Sort, side: usize) -> Option<bool> {
        let first = self.passes(test, *sort.first()?, side)?;
        sort.iter().all(|&id| self.passes(test, id, side) == Some(first)).then_some(first)
    }
}

/// What a value of a type may be. For `Any` that is a base value or a record of the source.
pub(crate) fn alternatives(ty: Type, symbols: &Symbols) -> Vec<Type> {
    match ty {
        Type::Any => {
            let tags = symbols.tags.ids().filter(|&tag| !Head::of_tag(tag, symbols).is_function());
            Base::ALL.map(Type::Base).into_iter().chain(tags.map(Type::Record)).collect()
        }
        Type::Data(data) => symbols.data[data].alternatives.clone(),
        Type::Base(_) | Type::Record(_) => vec![ty],
    }
}
