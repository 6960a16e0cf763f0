//! The grammar of the terms that an evaluator takes: what its paths ask for, and what the
//! file's types declare. Where both are silent, the name of a variable suggests what it holds.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::explore;
use super::sketch::{Form, Sketch, Sort};
use crate::front::racket::Survey;
use crate::front::racket::ast::{Ast, Atom, Contract, Declarations, kind_of};
use crate::support::{IdVec, deep, ids};

ids! { ShapeId }

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Atom(Atom),
    /// `number?` or its like.
    Kind(&'static str),
    /// A variable of the term's language, which is more likely bound here than used, or not.
    Name {
        is_use: bool,
    },
    /// A symbol that the file quotes.
    Word,
    Procedure,
    Pair([ShapeId; 2]),
    /// Any number of the first, and then the second.
    Repeat([ShapeId; 2]),
    /// By its constructor.
    Record(String, Vec<ShapeId>),
    /// A nonterminal. None of its alternatives is one.
    Choice(Vec<ShapeId>),
    /// Mostly this, and now and then anything.
    Guess(ShapeId),
}

#[derive(Default)]
pub(super) struct Grammar {
    pub shapes: IdVec<ShapeId, Shape>,
    /// What a wrong guess may be.
    pub anything: Vec<ShapeId>,
}

pub(super) struct Builder<'a> {
    ast: &'a Ast,
    survey: &'a Survey,
    declarations: &'a Declarations,
    pub grammar: Grammar,
    known: FxHashMap<Shape, ShapeId>,
    forms: FxHashMap<Sort, Vec<Sketch>>,
    sorts: FxHashMap<Sort, ShapeId>,
    types: FxHashMap<String, ShapeId>,
    /// What stands where nothing else is known.
    term: ShapeId,
}

/// Without the digits and marks at its end, or a prefix such as `saved-`.
fn stem(name: &str) -> String {
    let name = name.to_lowercase();
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || "^'′_".contains(c));
    name.rsplit(['-', '.']).next().unwrap_or(name).into()
}

fn is_name(stem: &str) -> bool {
    const NAMES: [&str; 17] = [
        "x",
        "y",
        "z",
        "id",
        "ident",
        "identifier",
        "var",
        "variable",
        "varname",
        "name",
        "sym",
        "symbol",
        "param",
        "parameter",
        "formal",
        "bvar",
        "label",
    ];
    NAMES.contains(&stem)
}

impl<'a> Builder<'a> {
    pub fn new(ast: &'a Ast, survey: &'a Survey, declarations: &'a Declarations) -> Self {
        let mut grammar = Grammar::default();
        let term = grammar.shapes.push(Shape::Choice(vec![]));
        let (known, forms, sorts, types) = Default::default();
        Builder { ast, survey, declarations, grammar, known, forms, sorts, types, term }
    }

    /// `term` is the evaluator's own sort.
    pub fn finish(mut self, term: Option<ShapeId>) -> Grammar {
        let (name, number) =
            (self.add(Shape::Name { is_use: false }), self.add(Shape::Kind("number?")));
        self.grammar.shapes[self.term] = term
            .map_or(Shape::Choice(vec![name, number]), |term| self.grammar.shapes[term].clone());
        let (names, terms) = (self.list_of(name), self.list_of(self.term));
        let others = [Shape::Word, Shape::Kind("boolean?")].map(|shape| self.add(shape));
        self.grammar.anything =
            [&[name, name, number, names, terms, self.term, self.term], &others[..]].concat();
        self.grammar
    }

    fn add(&mut self, shape: Shape) -> ShapeId {
        *self.known.entry(shape).or_insert_with_key(|shape| self.grammar.shapes.push(shape.clone()))
    }

    fn list_of(&mut self, item: ShapeId) -> ShapeId {
        let null = self.add(Shape::Atom(Atom::Null));
        self.add(Shape::Repeat([item, null]))
    }

    /// What each path asks of the terms of a sort.
    fn forms(&mut self, sort: &Sort) -> Vec<Sketch> {
        if let Some(known) = self.forms.get(sort) {
            return known.clone();
        }
        // A field may be reached again from the forms of its holder.
        self.forms.insert(sort.clone(), vec![]);
        let forms = match &sort.field {
            None => {
                let root = (sort.function, sort.parameter);
                explore::forms(self.ast, self.survey, self.declarations, root)
            }
            Some(field) => {
                let holders = self.alternatives(&Sort::of(sort.function, sort.parameter));
                holders.iter().filter_map(|holder| holder.field(field)).cloned().collect()
            }
        };
        self.forms.insert(sort.clone(), forms.clone());
        forms
    }

    /// The forms of a sort, also those of the functions that it only passes its term to.
    fn alternatives(&mut self, sort: &Sort) -> Vec<Sketch> {
        let mut seen = IndexSet::from([sort.clone()]);
        let mut all = vec![];
        let mut at = 0;
        while let Some(sort) = seen.get_index(at) {
            for sketch in self.forms(sort) {
                if matches!(sketch.form, Form::Open | Form::List) && !sketch.sorts.is_empty() {
                    seen.extend(sketch.sorts);
                } else {
                    all.push(sketch);
                }
            }
            at += 1;
        }
        all
    }

    /// How many forms a sort tells apart.
    pub fn breadth(&mut self, sort: &Sort) -> usize {
        self.alternatives(sort).iter().filter(|sketch| sketch.form != Form::Open).count()
    }

    /// Whether all that is asked of it is to be a number.
    pub fn is_number(&mut self, sort: &Sort) -> bool {
        let mut sketches = self.alternatives(sort);
        sketches.retain(|sketch| sketch.form != Form::Open);
        let is_number = |sketch: &Sketch| {
            matches!(&sketch.form, Form::Kind(kind) if kind == "number?")
                || matches!(&sketch.form, Form::Atom(atom) if atom.kind() == "number?")
        };
        !sketches.is_empty() && sketches.iter().all(is_number)
    }

    /// Whether its terms are put into the first state of a machine.
    pub fn is_injected(&mut self, sort: &Sort) -> bool {
        let is_in_state = |sketch: &Sketch| sketch.sorts.iter().any(|sort| sort.field.is_some());
        self.forms(sort).iter().any(is_in_state)
    }

    /// A list of `count` numbers, but for the `term` at `index`.
    pub fn among_numbers(&mut self, term: ShapeId, index: usize, count: usize) -> ShapeId {
        let number = self.add(Shape::Kind("number?"));
        let mut list = self.add(Shape::Atom(Atom::Null));
        for i in (0..count).rev() {
            list = self.add(Shape::Pair([if i == index { term } else { number }, list]));
        }
        list
    }

    pub fn sort(&mut self, sort: &Sort) -> ShapeId {
        if let Some(&known) = self.sorts.get(sort) {
            return known;
        }
        let id = self.grammar.shapes.push(Shape::Choice(vec![]));
        self.sorts.insert(sort.clone(), id);
        let mut all = vec![];
        let sketches = self.alternatives(sort);
        let is_list = sketches
            .iter()
            .all(|sketch| matches!(sketch.form, Form::Open | Form::Pair | Form::Atom(Atom::Null)))
            && sketches.iter().any(|sketch| sketch.form == Form::Atom(Atom::Null));
        for sketch in sketches {
            let shapes = match &sketch.form {
                Form::Open if is_list => vec![],
                Form::Open => {
                    vec![self.add(Shape::Name { is_use: true }), self.add(Shape::Kind("number?"))]
                }
                Form::Kind(kind) if kind == "symbol?" => {
                    vec![self.add(Shape::Name { is_use: true })]
                }
                Form::Kind(kind) if let Some(ty) = self.declarations.type_of(kind) => {
                    self.variants(ty)
                }
                Form::List => vec![self.list_of(self.term)],
                Form::Kind(_) | Form::Atom(_) | Form::Pair | Form::Repeat | Form::Record(..) => {
                    vec![deep(|| {
                        self.shape(
                            &sketch,
                            Slot { is_alone: holes(&sketch) == 1, ..Slot::default() },
                        )
                    })]
                }
            };
            for shape in shapes {
                all.extend((!all.contains(&shape)).then_some(shape));
            }
        }
        // A list may be walked with no test for its end.
        if all.iter().all(
            |&shape| matches!(self.grammar.shapes[shape], Shape::Pair([_, tail]) if tail == id),
        ) {
            all.push(self.add(Shape::Atom(Atom::Null)));
        }
        self.grammar.shapes[id] = Shape::Choice(all);
        id
    }

    fn variants(&mut self, ty: &str) -> Vec<ShapeId> {
        let variants = &self.declarations.types[ty];
        variants.iter().map(|variant| self.record(variant, &[])).collect()
    }

    /// A contract says more of a field than its uses do.
    fn record(&mut self, name: &str, parts: &[Sketch]) -> ShapeId {
        let declared = self.declarations.records.get(name);
        let count = declared.map_or(parts.len(), |record| record.fields.len());
        let mut fields = vec![];
        for i in 0..count {
            let field = declared.map(|record| &record.fields[i]);
            let slot =
                Slot { name: field.map(|field| &*field.0), is_alone: count == 1, is_tail: false };
            let contract = field.and_then(|field| self.contract(&field.1, count == 1));
            fields.push(
                contract.unwrap_or_else(|| {
                    self.shape(parts.get(i).unwrap_or(&Sketch::default()), slot)
                }),
            );
        }
        self.add(Shape::Record(declared.map_or(name, |record| &record.constructor).into(), fields))
    }

    fn contract(&mut self, contract: &Contract, is_alone: bool) -> Option<ShapeId> {
        let predicate = match contract {
            Contract::Any => return None,
            Contract::List(item) => {
                return self.contract(item, false).map(|item| self.list_of(item));
            }
            Contract::Predicate(predicate) => predicate,
        };
        if let Some(ty) = self.declarations.type_of(predicate) {
            if !self.types.contains_key(ty) {
                let id = self.grammar.shapes.push(Shape::Choice(vec![]));
                self.types.insert(ty.into(), id);
                self.grammar.shapes[id] = Shape::Choice(self.variants(ty));
            }
            return Some(self.types[ty]);
        }
        Some(self.add(match kind_of(predicate) {
            _ if is_name(predicate.trim_end_matches('?')) => Shape::Name { is_use: is_alone },
            _ if predicate == "procedure?" => Shape::Procedure,
            Some("null?" | "pair?") | None => return None,
            Some(kind) => Shape::Kind(kind),
        }))
    }

    fn shape(&mut self, sketch: &Sketch, slot: Slot) -> ShapeId {
        let inner = |is_tail| Slot { name: None, is_tail, ..slot };
        let shape = match &sketch.form {
            Form::Open | Form::List => return self.open(sketch, slot),
            Form::Kind(kind) => {
                return self
                    .contract(&Contract::Predicate(kind.clone()), slot.is_alone)
                    .unwrap_or(self.term);
            }
            Form::Record(name, _) => return self.record(name, &sketch.parts),
            Form::Atom(atom) => Shape::Atom(atom.clone()),
            Form::Pair => Shape::Pair([
                self.shape(&sketch.parts[0], inner(false)),
                self.shape(&sketch.parts[1], inner(true)),
            ]),
            Form::Repeat => {
                let item = self.shape(&sketch.parts[0], Slot { is_alone: false, ..inner(false) });
                let tail = self.shape(&sketch.parts[1], inner(true));
                // The variable under an ellipsis is called like the list.
                Shape::Repeat([self.item_of(item), tail])
            }
        };
        self.add(shape)
    }

    fn item_of(&mut self, shape: ShapeId) -> ShapeId {
        if let Shape::Guess(list) = self.grammar.shapes[shape]
            && let Shape::Repeat([item, _]) = self.grammar.shapes[list]
        {
            return self.add(Shape::Guess(item));
        }
        shape
    }

    /// A part whose form the path has not asked for.
    fn open(&mut self, sketch: &Sketch, slot: Slot) -> ShapeId {
        let sorts = sketch.sorts.iter().rev().map(|sort| (self.breadth(sort), sort));
        if let Some((1.., sort)) = sorts.max_by_key(|entry| entry.0) {
            return self.sort(sort);
        }
        let names = sketch.name.map(|binder| self.ast.name(binder)).into_iter().chain(slot.name);
        let stems: Vec<String> = names.map(stem).collect();
        let any = |test: &dyn Fn(&str) -> bool| stems.iter().any(|stem| test(stem));
        let is_passed = sketch.sorts.iter().any(|sort| sort.field.is_none());
        let is_list = slot.is_tail || sketch.form == Form::List;
        let name = self.add(Shape::Name { is_use: slot.is_alone || is_passed && !is_list });
        let likely = if any(&|stem| {
            stem.strip_suffix(['s', '*']).is_some_and(|one| is_name(one) || one == "arg")
        }) {
            self.list_of(name)
        } else if slot.is_tail && stems.is_empty() && !is_passed {
            self.add(Shape::Atom(Atom::Null))
        } else if is_list {
            let item = self.add(Shape::Guess(self.term));
            return self.list_of(item);
        } else if any(&is_name)
            || any(&|stem| matches!(stem, "f" | "k" | "c" | "i") && !slot.is_alone)
            || is_passed
        {
            name
        } else if any(&|stem| matches!(stem, "op" | "operator" | "prim" | "p")) {
            let both = vec![self.add(Shape::Word), self.add(Shape::Procedure)];
            self.add(Shape::Choice(both))
        } else if slot.is_alone && !any(&|stem| matches!(stem, "body" | "b")) {
            let both = vec![self.add(Shape::Kind("number?")), name];
            self.add(Shape::Choice(both))
        } else {
            self.term
        };
        // No guess makes a list improper.
        if slot.is_tail { likely } else { self.add(Shape::Guess(likely)) }
    }
}

/// Where a part stands.
#[derive(Clone, Copy, Default)]
struct Slot<'a> {
    /// That of its field.
    name: Option<&'a str>,
    /// It is the only part of its form that may vary.
    is_alone: bool,
    /// It is the rest of a list.
    is_tail: bool,
}

fn holes(sketch: &Sketch) -> usize {
    match sketch.form {
        Form::Atom(_) => 0,
        Form::Open | Form::List | Form::Kind(_) => 1,
        Form::Pair | Form::Repeat | Form::Record(..) => sketch.parts.iter().map(holes).sum(),
    }
}
