//! From the `Ast` and its `Plan` to a program of the core language.
//!
//! Only what is rebuilt becomes a term of its own. The rest becomes `text`, and each operand is
//! named at once, so that the statements of a `let` can join those of the block around it.

mod blocks;
mod boundary;
mod calls;
mod forms;
mod functions;
mod labels;
mod terms;
mod text;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Ast, BinderId, ExprId, LambdaId, is_ellipsis};
use super::plan::Plan;
use super::resolve::Resolved;
use crate::ir::host::{Group, Host, HostModule, Written};
use crate::ir::{
    Atom, Binding, Builtin, Fun, FunId, Hint, Module, Outline, Pattern, Place, PoolId, Program,
    SiteId, Statement, Symbols, Tag, TagId, Term, Unit, Var, VarId, Word,
};
use crate::source::{Source, Span};
use crate::support::{Id, IdSet, IdVec};
use crate::syntax::{Envelope, Identifier, NodeId};

type Statements = Vec<Statement<Term>>;

struct Lowering<'a> {
    ast: &'a Ast,
    plan: &'a Plan,
    symbols: Symbols,
    defs: Vec<Fun>,
    /// What stands for each variable in the function that is being lowered.
    vars: IdVec<BinderId, Option<VarId>>,
    used: IdSet<BinderId>,
    /// The variables that are still to be put into their boxes.
    unboxed: IdSet<BinderId>,
    /// Those that get their boxes only at the end of their `let`.
    deferred: IdSet<BinderId>,
    /// The expressions that take no step, and are lowered as results all the same.
    results: IdSet<ExprId>,
    /// The definition that a direct call of a serious function goes to.
    workers: FxHashMap<LambdaId, FunId>,
    /// The function through which a pool is called, if its members are marked.
    dispatchers: FxHashMap<PoolId, FunId>,
    /// The user's names for the variables of the prelude's loops.
    hints: FxHashMap<Identifier, Word>,
    groups: FxHashMap<(Group, usize), TagId>,
    labels: FxHashMap<String, TagId>,
    comments: FxHashSet<Span>,
    /// The functions that have left the current top-level form.
    lifted: Vec<(FunId, Vec<Span>)>,

    here: Place,
    depth: u16,
}

pub(super) fn lower(source: &Source, resolved: Resolved, plan: &Plan) -> Unit {
    let ast = &resolved.ast;
    let mut symbols = Symbols::new();
    // So that no generated name is one of the file's.
    for word in ast.nodes.spellings() {
        symbols.words.intern(word);
    }
    symbols.host.records = Some(forms::records(&resolved));
    let mut lowering = Lowering {
        ast,
        plan,
        symbols,
        defs: vec![],
        vars: ast.binders.table(),
        used: ast.exprs.ids().filter_map(|id| ast.variable(id)).collect(),
        unboxed: IdSet::default(),
        deferred: IdSet::default(),
        results: IdSet::default(),
        workers: FxHashMap::default(),
        dispatchers: FxHashMap::default(),
        hints: FxHashMap::default(),
        groups: FxHashMap::default(),
        labels: FxHashMap::default(),
        comments: FxHashSet::default(),
        lifted: vec![],
        here: Place { span: Span::default(), owner: FunId::new(0), branch: None },
        depth: 0,
    };
    lowering.symbols.host.has_frames = plan.has_frames;
    lowering.symbols.host.is_delimited = plan.is_delimited;
    lowering.symbols.host.has_nested_run = plan.has_nested_run;
    if plan.packs_results {
        let host = &mut lowering.symbols.host;
        host.unpack =
            Some(["apply", "values"].map(|name| host.operations.push(Host::Library(name))));
    }
    let registry = lowering.root("main", Span::default());
    lowering.declare_functions(&resolved.defined);
    lowering.symbols.host.evaluator =
        plan.evaluators.iter().find_map(|lambda| lowering.workers.get(lambda).copied());
    lowering.declare_pools();
    if let Some((constructor, _)) = plan.tuples.constructor
        && let Term::Atom(Atom::Builtin(Builtin::Host(name))) =
            lowering.operation(constructor, &[], &mut vec![])
    {
        lowering.symbols.host.tuple = Some(name);
    }
    let forms = ast.forms.iter().map(|form| lowering.form(form)).collect();
    lowering.boundary(registry);
    let Lowering { symbols, defs, .. } = lowering;
    let dialect = forms::dialect(&resolved, plan);
    let host = Some(HostModule { nodes: resolved.ast.nodes, forms, dialect });
    let module = Module {
        source: source.clone(),
        envelope: Envelope::default(),
        outline: Outline::default(),
        written: Program::default(),
        main: registry,
        host,
    };
    Unit { module, symbols, program: Program { defs, ..Program::default() } }
}

impl Lowering<'_> {
    fn site(&mut self, span: Span) -> SiteId {
        self.symbols.sites.push(Place { span, ..self.here })
    }

    fn written_site(&mut self, node: NodeId, written: Written) -> SiteId {
        let site = self.site(self.ast.nodes[node].place);
        self.symbols.host.written.insert(site, written);
        site
    }

    fn word(&mut self, node: NodeId) -> Word {
        self.symbols.words.intern(self.ast.nodes.word(node))
    }

    fn fresh(&mut self, hint: Hint) -> VarId {
        self.symbols.vars.push(Var { hint, binding: Binding::Let, span: Span::default() })
    }

    fn fresh_values(&mut self, count: usize) -> Vec<VarId> {
        (0..count).map(|_| self.fresh(Hint::Value)).collect()
    }

    /// A new variable, which stands for `binder` from now on.
    fn bind(&mut self, binder: BinderId, binding: Binding) -> VarId {
        let node = self.ast.binders[binder].node;
        let proposed = self.ast.nodes.identifier(node).and_then(|id| self.hints.get(&id).copied());
        let hint = match (self.ast.name(binder), self.ast.is_users(binder)) {
            (name, _) if (name == "_" || is_ellipsis(name)) && self.used.contains(binder) => {
                Hint::Value
            }
            ("v" | "v1", false) => Hint::Value,
            ("xs*", false) => {
                Hint::Written(proposed.unwrap_or_else(|| self.symbols.words.intern("xs")))
            }
            _ => Hint::Written(proposed.unwrap_or_else(|| self.word(node))),
        };
        let var = self.symbols.vars.push(Var { hint, binding, span: self.ast.nodes[node].place });
        *self.vars[binder].insert(var)
    }

    fn var(&self, binder: BinderId) -> VarId {
        self.vars[binder].expect("a variable is bound before it is used")
    }

    fn group(&mut self, group: Group, arity: usize) -> TagId {
        let tags = &mut self.symbols.tags;
        *self.groups.entry((group, arity)).or_insert_with(|| tags.push(Tag::Group { group, arity }))
    }

    fn pattern_of(&mut self, group: Group, vars: &[VarId]) -> Pattern {
        match *vars {
            [only] if group == Group::Values => Pattern::Bind(only),
            _ => Pattern::Record(
                self.group(group, vars.len()),
                vars.iter().copied().map(Pattern::Bind).collect(),
            ),
        }
    }

    /// The result of a function that gives these atoms.
    fn values(&mut self, mut atoms: Vec<Term>) -> Term {
        if atoms.len() == 1 {
            atoms.remove(0)
        } else {
            Term::Record(self.group(Group::Values, atoms.len()), atoms.into())
        }
    }

    fn host(&mut self, host: Host) -> Atom {
        Atom::Builtin(Builtin::Host(self.symbols.host.operations.push(host)))
    }

    /// A call of a function of Racket's.
    fn library(&mut self, name: &'static str, operands: Vec<Term>) -> Term {
        let (operator, site) = (self.host(Host::Library(name)), self.site(self.here.span));
        Term::call(site, operator, operands)
    }

    /// An atom for the value of `term`.
    fn name(&mut self, term: Term, hint: Hint, out: &mut Statements) -> Term {
        if let Term::Atom(_) = term {
            return term;
        }
        let var = self.fresh(hint);
        out.push(Statement::Name(var, term));
        var.into()
    }

    fn effect(&mut self, term: Term, out: &mut Statements) {
        if !self.symbols.host.is_void(&term) {
            out.push(Statement::Let(self.site(self.here.span), Pattern::Wildcard, term));
        }
    }

    /// Adds the comments about `node`, unless they have their place.
    fn comment(&mut self, node: NodeId, out: &mut Statements) {
        let fresh =
            self.ast.nodes.comments_of(node).iter().filter(|&&span| self.comments.insert(span));
        out.extend(fresh.copied().map(Statement::Comment));
    }
}
