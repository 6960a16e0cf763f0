//! Inlines the calls that make a transition do nothing but pass control on:
//!
//! - of an apply function with one caller, or with one small case, unless the user named it;
//! - of a top-level function that only its own case in an apply function calls;
//! - of a function that only builds a record, or only calls another.
//!
//! The rules of the evaluator never move into a helper.
//! It runs before let-inlining, while all arguments are still atoms.

use std::mem::take;

use super::kinds::{helpers, trivial};
use crate::ir::host::{Scoping, Text};
use crate::ir::{
    Block, Defined, Fun, FunId, FunKind, Instance, Module, Program, Statement, Symbols, Tag, Term,
};
use crate::source::Span;
use crate::support::{IdVec, deep};

/// A body of at most this many terms may be copied.
const SMALL: usize = 16;
/// So may a larger one that is all that an apply function does.
const ONE_RULE: usize = 48;
/// Inlined code may hold inlined code this many times over, so that a long chain of helpers stays readable.
const MOST_LAYERS: u32 = 6;

pub(super) fn inline_calls(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    let mut callees: IdVec<FunId, Callee> = symbols.funs.table();
    for def in &program.defs {
        def.body.for_each_global(|fun| callees[fun].uses += 1);
    }
    for family in &program.families {
        if let Some(apply) = family.apply {
            callees[apply].is_candidate =
                symbols.funs[apply].marks.apply.is_none() && !module.is_root(apply, symbols);
            callees[apply].is_continue = family.is_continuation;
        }
        for &tag in family.tags.iter().filter(|_| family.apply.is_some()) {
            if let Tag::Function { fun, .. } = symbols.tags[tag]
                && callees[fun].uses == 1
                && (module.outline.has_definition(fun) || is_copy(fun, module, symbols))
                && !module.is_root(fun, symbols)
            {
                let comments = module.outline.about(Defined::Function(fun));
                (callees[fun].is_candidate, callees[fun].comments) = (true, comments.into());
            }
        }
    }
    for def in program.defs.iter().filter(|def| symbols.host.lifted.contains(def.id)) {
        callees[def.id].is_candidate =
            def.body.statements.is_empty() && def.body.result.direct_call().is_some();
    }
    for fun in trivial(program, module, symbols) {
        (callees[fun].is_candidate, callees[fun].is_trivial) = (true, true);
    }
    for fun in helpers(program, symbols) {
        callees[fun].is_helper = true;
    }
    let order: Vec<FunId> = program.defs.iter().map(|def| def.id).collect();
    for def in take(&mut program.defs) {
        let id = def.id;
        callees[id].def = Some(Box::new(def));
    }
    let mut inliner = Inliner { callees, symbols };
    for &fun in order.iter() {
        inliner.visit(fun);
    }
    let mut callees = inliner.callees;
    for family in &mut program.families {
        family.apply = family.apply.filter(|&apply| !callees[apply].is_gone());
        if let Some(&Tag::Function { fun, .. }) = family.tags.last().map(|&tag| &symbols.tags[tag])
            && callees[family.home].is_gone()
        {
            family.home = symbols.funs[fun].place.owner;
        }
    }
    program.defs = order
        .into_iter()
        .filter_map(|fun| {
            if callees[fun].is_gone() { None } else { callees[fun].def.take().map(|def| *def) }
        })
        .collect();
}

/// Whether a pass has made it from a definition of the source.
fn is_copy(fun: FunId, module: &Module, symbols: &Symbols) -> bool {
    module.host.is_none() && matches!(symbols.funs[fun].kind, FunKind::Made(_))
}

#[derive(Default)]
struct Callee {
    /// Absent while its own body is being worked on.
    def: Option<Box<Fun>>,
    uses: u32,
    is_candidate: bool,
    /// It is the apply function of a space of continuations.
    is_continue: bool,
    /// It only builds a record, or only calls another.
    is_trivial: bool,
    is_helper: bool,
    visited: bool,
    comments: Box<[Span]>,
    layers: u32,
    shape: Shape,
}

impl Callee {
    fn is_gone(&self) -> bool {
        self.is_candidate && self.uses == 0
    }
}

/// What decides whether a body reads well in place of its call.
#[derive(Clone, Copy, Default)]
struct Shape {
    is_small: bool,
    is_recursive: bool,
    /// It ends in a choice between several cases.
    branches: bool,
    /// It may call a function that is not atomic.
    is_serious: bool,
}

struct Inliner<'s> {
    callees: IdVec<FunId, Callee>,
    symbols: &'s mut Symbols,
}

impl Inliner<'_> {
    /// Callees come before callers, so a body is final when it is copied.
    fn visit(&mut self, fun: FunId) {
        if std::mem::replace(&mut self.callees[fun].visited, true) {
            return;
        }
        let Some(mut def) = self.callees[fun].def.take() else { return };
        self.block(&mut def.body, Caller { fun, code: fun, is_tail: true });
        if self.callees[fun].is_candidate {
            self.callees[fun].shape = self.shape(&def);
        }
        self.callees[fun].def = Some(def);
    }

    fn shape(&self, def: &Fun) -> Shape {
        let branches =
            matches!(&def.body.result, Term::Match(choice) if choice.branches.len() != 1);
        let (mut shape, mut size) = (Shape { branches, ..Shape::default() }, 0);
        let mut choices = 0;
        def.body.walk(&mut |term| {
            choices += usize::from(term.choice().is_some());
            // A `fun` is never copied: its annotations may stand only once.
            // Nor is a text with binders, which have one name each.
            let binds =
                |text: &Text| text.scoping.iter().any(|step| matches!(step, Scoping::Bind(_)));
            let is_unique = matches!(term, Term::Fun(_))
                || self.symbols.host.text_call(term).is_some_and(|(text, _)| binds(text));
            size += if is_unique { ONE_RULE + 1 } else { 1 };
            match term.direct_call() {
                Some((callee, _)) => {
                    shape.is_recursive |= callee == def.id;
                    shape.is_serious |= !self.symbols.funs[callee].is_atomic();
                }
                None => {
                    shape.is_serious |=
                        matches!(term, Term::Call(_, parts) if parts[0].var().is_some())
                }
            }
        });
        let is_one_rule = choices == 1 && self.symbols.funs[def.id].kind == FunKind::Apply;
        Shape { is_small: size <= if is_one_rule { ONE_RULE } else { SMALL } && !branches, ..shape }
    }

    /// An inlined body's statements go before the statement that called it.
    fn block(&mut self, block: &mut Block, caller: Caller) {
        let mut added = vec![];
        for at in 0..=block.statements.len() {
            let (before, rest) = block.statements.split_at_mut(at);
            let statements = match rest.first_mut() {
                Some(statement) => statement.value_mut().and_then(|value| {
                    self.term(value, before, Caller { is_tail: false, ..caller })
                }),
                None => self.term(&mut block.result, before, caller),
            };
            added.extend(statements.map(|statements| (at, statements)));
        }
        if !added.is_empty() {
            let (mut old, mut copied) = (take(&mut block.statements).into_iter(), 0);
            for (at, statements) in added {
                block.statements.extend(old.by_ref().take(at - copied).chain(statements));
                copied = at;
            }
            block.statements.extend(old);
        }
    }

    /// Gives the statements that must go before `term`, if it was inlined.
    fn term(
        &mut self,
        term: &mut Term,
        before: &[Statement<Term>],
        caller: Caller,
    ) -> Option<Vec<Statement<Term>>> {
        match term.direct_call() {
            Some((callee, arguments)) if self.callees[callee].is_candidate => {
                if !self.callees[callee].visited {
                    deep(|| self.visit(callee));
                }
                if self.is_worthwhile(callee, caller) {
                    let mut body = self.instantiate(callee, arguments, before, caller.fun);
                    *term = take(&mut body.result);
                    return Some(take(&mut body.statements));
                }
            }
            _ => {
                let caller = if let Term::Fun(fun) = term {
                    Caller { code: fun.id, is_tail: true, ..caller }
                } else {
                    caller
                };
                term.for_each_block_mut(|block| deep(|| self.block(block, caller)));
            }
        }
        None
    }

    /// Whether `fun` can be inlined here, and the result reads better than the call.
    fn is_worthwhile(&self, fun: FunId, caller: Caller) -> bool {
        let Callee { def, uses, layers, shape, is_trivial, is_helper, .. } = &self.callees[fun];
        let fits = match (
            self.symbols.funs[caller.code].is_atomic(),
            self.symbols.funs[fun].is_atomic(),
        ) {
            // Transitions stay out of atomic functions, and nested runs of the machine inside them.
            (true, false) => *is_trivial,
            (false, true) => !shape.is_serious,
            _ => true,
        };
        // A choice reads worse than a call as an operand, and one kind of stack is lost inside another.
        let is_buried = self.callees[fun].is_continue && self.callees[caller.fun].is_continue;
        let reads_well = !shape.branches || caller.is_tail && !is_buried;
        def.is_some()
            && fits
            && (*is_helper || *is_trivial || !self.callees[caller.fun].is_helper)
            && reads_well
            && !shape.is_recursive
            && *layers < MOST_LAYERS
            && (*uses == 1 || shape.is_small)
    }

    /// The body of `fun` for one call. Its last caller gets the original, and any other a copy.
    fn instantiate(
        &mut self,
        fun: FunId,
        arguments: &[Term],
        before: &[Statement<Term>],
        into: FunId,
    ) -> Block {
        let callee = &mut self.callees[fun];
        callee.uses -= 1;
        let (comments, layers) = (callee.comments.clone(), callee.layers);
        let def = if callee.uses == 0 { callee.def.take() } else { callee.def.clone() };
        let Fun { params, mut body, .. } = *def.expect("a function in progress is not inlined");
        if callee.uses > 0 {
            body.for_each_global(|used| self.callees[used].uses += 1);
        }
        self.callees[into].layers = self.callees[into].layers.max(layers + 1);

        let mut instance = Instance::new(self.symbols);
        instance
            .replacements
            .extend(params.iter().map(|param| param.var).zip(arguments.iter().cloned()));
        // An argument that was built for this call was built just before it.
        for statement in before.iter().rev().take(2 * arguments.len()) {
            if let Statement::Name(var, Term::Record(tag, fields)) = statement {
                instance.known.insert(*var, (*tag, fields.clone()));
            }
        }
        instance.block(&mut body);
        if self.symbols.funs[fun].kind == FunKind::Apply {
            body.single_case_to_let();
        }
        // Its comments stay where it stood, and not at each call.
        if self.callees[fun].is_trivial {
            body.statements.retain(|statement| statement.comment().is_none());
        }
        body.statements.splice(..0, comments.into_iter().map(Statement::Comment));
        body
    }
}

#[derive(Clone, Copy)]
struct Caller {
    /// The definition, and the innermost function in it.
    fun: FunId,
    code: FunId,
    is_tail: bool,
}
