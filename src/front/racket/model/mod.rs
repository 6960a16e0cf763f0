//! Where a module's functions go. The module is written as a program of the core language that
//! has the same flow and nothing else, and the analysis of that language runs on it.
//!
//! The analysis ignores order, so the model is one block in which a variable may be bound often:
//! `(let x y)` says that what `y` holds may be in `x`. A pair, list or hash is just all that it
//! holds. A mutable one adds a cell, whose function takes what is stored later. Each field of a
//! struct is a variable. Every function and call has the same number of arguments.
//!
//! The module is open: any of its names may be used from outside, with any arguments.

mod forms;
mod library;
mod statements;

use rustc_hash::FxHashMap;

use super::ast::{Ast, BinderId, Call, ExprId, FieldId, Kind, LambdaId};
use crate::analysis::{Detail, Flow, Set, Signature, analyze};
use crate::ir::anf::{self, Command};
use crate::ir::host::Group;
use crate::ir::{FunId, FunKind, Function, Marks, Place, SiteId, Symbols, Tag, TagId, VarId};
use crate::source::Span;
use crate::support::{Id, IdSet, IdVec};
use crate::syntax::NodeId;

/// Further arguments share the last position.
const WIDEST: usize = 6;

/// `None` holds no function.
type Value = Option<VarId>;

/// A function that some call may reach.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Callee {
    Lambda(LambdaId),
    /// The function of a library or of a record that this expression names.
    Named(ExprId),
    /// One that a library has made, such as the result of `compose`.
    Made,
    /// A struct that may be a procedure, which calls one of its fields,
    Field,
    /// or one of its options, with that struct as one more argument.
    Method,
    /// A contract around one of the others.
    Proxy,
    /// One that a caller of the module has passed in.
    #[default]
    Foreign,
}

/// What it means that a value holds a function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// It is that function, or has it in a list, a hash or the like.
    Callable,
    /// Or in a field of a struct, or in a variable of a closure.
    Reachable,
}

pub(super) struct Facts {
    flow: Flow,
    signature: Signature,
    values: IdVec<ExprId, Value>,
    callees: IdVec<FunId, (Callee, Value)>,
    escaped: VarId,
    stored: VarId,
}

impl Facts {
    fn set(&self, value: Value) -> Set {
        self.flow.functions_of(value?, self.signature)
    }

    /// The functions that an expression may give, or hold in what it gives.
    pub fn of(&self, id: ExprId) -> Set {
        self.set(self.values[id])
    }

    pub fn held_by(&self, binder: BinderId) -> Set {
        self.set(Some(var(binder)))
    }

    /// Those that code outside the module, or a library, may get hold of.
    pub fn escaped(&self) -> Set {
        self.set(Some(self.escaped))
    }

    /// Those that are assigned to a variable, put into something mutable, or raised.
    pub fn stored(&self) -> Set {
        self.set(Some(self.stored))
    }

    /// Each function, with those that Racket may call when that one is called.
    pub fn members(&self, set: Set) -> impl Iterator<Item = (Callee, Set)> {
        let funs = self.flow.functions_in(set).into_iter();
        let members = funs.map(|fun| self.callees.get(fun).copied().unwrap_or_default());
        members.map(|(callee, called)| (callee, self.set(called)))
    }

    /// The members that the file spells out.
    pub fn lambdas(&self, set: Set) -> impl Iterator<Item = LambdaId> {
        self.members(set).filter_map(|member| {
            if let Callee::Lambda(lambda) = member.0 { Some(lambda) } else { None }
        })
    }
}

pub(super) fn survey(ast: &Ast, depth: Depth) -> Facts {
    let mut symbols = Symbols::new();
    for _ in ast.binders.ids() {
        symbols.fresh_value(Span::default());
    }
    let place = Place { span: Span::default(), owner: FunId::new(0), branch: None };
    let function = Function::new(FunKind::Rest, place, Marks::default());
    let calls = ast.exprs.ids().filter_map(|id| ast.call(id)).filter(|call| is_indirect(ast, call));
    let mut fresh = || symbols.fresh_value(Span::default());
    let mut model = Model {
        ast,
        depth,
        width: calls.map(|call| call.operands.len()).max().unwrap_or(0).clamp(1, WIDEST),
        unknown: fresh(),
        escaped: fresh(),
        answers: fresh(),
        stored: fresh(),
        raised: fresh(),
        options: FxHashMap::default(),
        primitives: FxHashMap::default(),
        is_coarse: false,
        coarse: None,
        proxy: fresh(),
        opened: vec![],
        results: ast.lambdas.ids().map(|_| fresh()).collect(),
        fields: ast.fields.ids().map(|_| fresh()).collect(),
        closures: ast.lambdas.table(),
        values: IdVec::default(),
        callees: IdVec::default(),
        tuples: vec![],
        statements: vec![],
        site: symbols.sites.push(place),
        cell: symbols.tags.push(Tag::Group { group: Group::Binders, arity: 1 }),
        function,
        symbols,
    };
    let mut required: IdSet<LambdaId> = ast.required.iter().map(|form| form.owner).collect();
    for (id, lambda) in ast.lambdas.iter() {
        if lambda.parent.is_some_and(|parent| required.contains(parent)) {
            required.insert(id);
        }
    }
    for id in ast.exprs.ids() {
        model.is_coarse = required.contains(ast.exprs[id].owner);
        let value = model.expr(id);
        model.values.push(value);
    }
    for item in ast.forms.iter().chain(&ast.required).flat_map(|form| &form.items) {
        model.item(item);
    }
    model.contracts();
    model.outside();
    let Model { mut symbols, statements, values, callees, escaped, stored, width, .. } = model;
    let body = anf::Expr { statements, result: Command::default() };
    let module =
        anf::Fun { id: symbols.funs.push(function), params: vec![], continuation: None, body };
    let flow = analyze(&anf::Program { defs: vec![module] }, &symbols, Detail::Functions);
    Facts {
        flow,
        signature: Signature { arity: width, cps: false },
        values,
        callees,
        escaped,
        stored,
    }
}

/// Whether only the analysis can tell what it calls.
pub(super) fn is_indirect(ast: &Ast, call: &Call) -> bool {
    ast.callee(call).is_none()
        && !matches!(ast.exprs[call.operator].kind, Kind::Library(_) | Kind::Member(_))
}

struct Model<'a> {
    ast: &'a Ast,
    depth: Depth,
    symbols: Symbols,
    statements: Vec<anf::Statement>,
    width: usize,
    /// What may come from outside, and all that may go there.
    unknown: VarId,
    escaped: VarId,
    /// What any `reset` may give.
    answers: VarId,
    stored: VarId,
    /// What a handler may get.
    raised: VarId,
    options: FxHashMap<NodeId, VarId>,
    /// The functions of libraries for which one value serves many places.
    primitives: FxHashMap<Option<&'static str>, Value>,
    /// This code is in another file, which may be large. There all the functions of which nothing
    /// is known count as one, which has these arguments and results.
    is_coarse: bool,
    coarse: Option<(VarId, Value)>,
    /// It stands beside each function that a contract wraps.
    proxy: VarId,
    /// Where several results may arrive, and then count as one value.
    opened: Vec<VarId>,
    results: IdVec<LambdaId, VarId>,
    fields: IdVec<FieldId, VarId>,
    closures: IdVec<LambdaId, Value>,
    values: IdVec<ExprId, Value>,
    callees: IdVec<FunId, (Callee, Value)>,
    tuples: Vec<(usize, TagId)>,
    cell: TagId,
    site: SiteId,
    function: Function,
}

/// The first variables of the model are the binders.
fn var(binder: BinderId) -> VarId {
    VarId::new(binder.index())
}
