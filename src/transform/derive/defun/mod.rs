//! Selective defunctionalization (Reynolds): ANF in, IDL out.
//!
//! ```text
//! [(fun (x ...) e)] = {F y ...}         y ... are its free variables, and its space's
//!                                       apply function gets the case ({F y ...} [e])
//! [g]               = {G}               g is top-level or a builtin: ({G} (g x ...))
//! [(f x ...)]       = (apply f x ...)   f is a variable
//! ```
//!
//! Functions of a space that is marked `#:no-defun` stay, and `calls` sees to their calls.

mod apply;

use std::mem::take;

use apply::ApplyBuilder;
use rustc_hash::FxHashMap;

use super::calls::{Calls, guarded_call};
use crate::analysis::{Analyzed, Flow, SpaceId, Spaces, environments};
use crate::ir::anf::{self};
use crate::ir::{
    Atom, Block, Branch, Builtin, Fun, FunId, FunKind, Pattern, Program, SiteId, Symbols, Tag,
    TagId, Term, VarId,
};
use crate::support::{IdSet, IdVec};
use crate::transform::anf::Denormalize;

pub(crate) fn defunctionalize(analyzed: &Analyzed, symbols: &mut Symbols) -> Program {
    let (program, spaces) = (analyzed.program(), analyzed.spaces());
    let replaced = spaces.all.ids().filter(|&id| !spaces.all[id].is_kept(symbols)).collect();
    let mut pass = Defun {
        calls: Calls::new(analyzed, &replaced),
        replaced,
        flow: analyzed.flow(),
        spaces,
        defs: program.defs.iter().map(|def| (def.id, def)).collect(),
        applies: spaces.all.table(),
        globals: FxHashMap::default(),
        aliases: symbols.vars.table(),
        depth: 0,
        captured: vec![],
        symbols,
    };
    let defs = program.defs.iter().map(|def| pass.function(def)).collect();
    if pass.symbols.focus.is_some() {
        pass.find_roles(program);
    }
    pass.finish(defs)
}

/// What stands for a variable in the function that is being written.
#[derive(Clone, Copy)]
struct Alias {
    var: VarId,
    /// How many replaced functions were open around it.
    depth: u32,
    is_used: bool,
}

struct Defun<'a> {
    calls: Calls<'a>,
    /// The spaces whose functions become records.
    replaced: IdSet<SpaceId>,
    defs: FxHashMap<FunId, &'a anf::Fun>,
    flow: &'a Flow,
    spaces: &'a Spaces,
    symbols: &'a mut Symbols,
    applies: IdVec<SpaceId, Option<Box<ApplyBuilder>>>,
    /// The records of top-level functions.
    globals: FxHashMap<FunId, TagId>,
    aliases: IdVec<VarId, Option<Alias>>,
    depth: u32,
    /// The free variables of the innermost replaced function, with their aliases outside it.
    captured: Vec<(VarId, Option<Alias>)>,
}

impl Defun<'_> {
    /// Notes what each space is for, so that it can be named by that.
    fn find_roles(&mut self, program: &anf::Program) {
        let (lookups, mut signatures) = (environments(program, self.spaces), vec![]);
        for (id, space) in self.spaces.all.iter() {
            if let Some(builder) = &mut self.applies[id] {
                if lookups.contains(id) {
                    builder.make_environment(space, self.symbols);
                }
                if !signatures.contains(&space.signature) {
                    signatures.push(space.signature);
                }
            }
        }
        for def in &program.defs {
            for param in def.all_params() {
                for &signature in &signatures {
                    let held = self.flow.held_by(param.var, signature);
                    let space = held.and_then(|member| self.spaces.of_fun[member]);
                    if let Some(builder) = space.and_then(|space| self.applies[space].as_mut()) {
                        builder.family.serves.push(def.id);
                    }
                }
            }
        }
    }

    /// Adds the apply functions, once all their cases are known.
    fn finish(mut self, mut defs: Vec<Fun>) -> Program {
        for (id, space) in self.spaces.all.iter() {
            if self.replaced.contains(id) && !space.builtins.is_empty() {
                let arguments: Vec<Term> =
                    self.apply(id).params.iter().map(|&param| param.into()).collect();
                let cases = self.builtin_cases(id, space.calls[0].site, &arguments);
                self.apply(id).cases.extend(cases);
            }
        }
        let mut families = vec![];
        for id in self.spaces.all.ids() {
            if let Some(builder) = self.applies[id].take() {
                let (family, apply) = builder.finish(self.symbols);
                families.push(family);
                defs.push(apply);
            }
        }
        families.extend(self.calls.undeclared(&families, defs[0].id, self.symbols));
        Program { defs, families, ..Program::default() }
    }

    fn apply(&mut self, space: SpaceId) -> &mut ApplyBuilder {
        self.applies[space].get_or_insert_with(|| {
            Box::new(ApplyBuilder::new(&self.spaces.all[space], self.symbols))
        })
    }

    /// The space of `fun`, if its functions become records.
    fn replaced(&self, fun: FunId) -> Option<SpaceId> {
        self.spaces.of_fun[fun].filter(|&space| self.replaced.contains(space))
    }

    fn alias(&mut self, var: VarId, alias: VarId) {
        self.aliases[var] = Some(Alias { var: alias, depth: self.depth, is_used: false });
    }

    /// A use of `var`, which captures it if it is bound outside the replaced function.
    fn var(&mut self, var: VarId) -> Term {
        match &mut self.aliases[var] {
            Some(alias) if alias.depth == self.depth => {
                alias.is_used = true;
                alias.var.into()
            }
            &mut outer => {
                let field = self.symbols.copy_var(var);
                self.captured.push((var, outer));
                self.alias(var, field);
                field.into()
            }
        }
    }

    /// The record of a top-level function, whose case calls it.
    fn global(&mut self, fun: FunId, space: SpaceId) -> TagId {
        if let Some(&tag) = self.globals.get(&fun) {
            return tag;
        }
        let site = self.symbols.sites.push(self.symbols.funs[fun].place);
        let arguments = self.apply(space).params.iter().map(|&param| param.into());
        let (call, def) = (Term::call(site, Atom::Global(fun), arguments), self.defs[&fun]);
        self.propose_names(space, def, |_, _| true);
        let tag = self.add_case(space, def, [].into(), call.into());
        self.globals.insert(fun, tag);
        tag
    }

    fn add_case(
        &mut self,
        space: SpaceId,
        fun: &anf::Fun,
        fields: Box<[VarId]>,
        body: Block,
    ) -> TagId {
        let patterns = fields.iter().map(|&field| Pattern::Bind(field)).collect();
        let tag = self.symbols.tags.push(Tag::Function { fun: fun.id, fields });
        let span = self.symbols.funs[fun.id].place.span;
        self.apply(space).add_case(fun, Branch::new(span, Pattern::Record(tag, patterns), body));
        tag
    }

    /// Offers the names of a member's parameters to its apply function.
    fn propose_names(&mut self, space: SpaceId, fun: &anf::Fun, counts: fn(&Self, VarId) -> bool) {
        for (i, param) in fun.params.iter().enumerate() {
            let name = self.symbols.vars[param.var]
                .word()
                .filter(|&name| counts(self, param.var) && &self.symbols.words[name] != "_");
            self.apply(space).proposals.extend(name.map(|name| (i, name)));
        }
    }

    /// The record that stands for a `fun`, whose body becomes a case of the apply function.
    fn record(&mut self, fun: &anf::Fun, space: SpaceId) -> Term {
        let is_halt = self.symbols.funs[fun.id].kind == FunKind::Halt;
        if let Some(halt) = self.apply(space).family.halt.filter(|_| is_halt) {
            return Term::Record(halt, [].into());
        }
        let outer = take(&mut self.captured);
        self.depth += 1;
        for (i, param) in fun.all_params().enumerate() {
            let shared = self.apply(space).params[i];
            self.alias(param.var, shared);
        }
        if let Some(&itself) = self.symbols.host.selves.get(&fun.id) {
            let subject = self.apply(space).subject;
            self.alias(itself, subject);
        }
        let body =
            match (is_halt && fun.continuation.is_some()).then(|| self.meta_space()).flatten() {
                // This one stands for all of its kind, so it must return even if nothing calls it.
                Some(meta) => {
                    let site = self.symbols.sites.push(self.symbols.funs[fun.id].place);
                    let parts =
                        self.apply(space).params.iter().rev().map(|&param| param.into()).collect();
                    self.invoke(Some(meta), site, parts).into()
                }
                None => self.block(&fun.body),
            };
        self.depth -= 1;
        self.propose_names(space, fun, |pass, var| {
            pass.aliases[var].is_some_and(|alias| alias.is_used)
        });

        let mut captured = std::mem::replace(&mut self.captured, outer);
        captured.sort_by_key(|&(var, _)| (self.symbols.vars[var].binding, var));
        let fields = captured
            .iter()
            .filter_map(|&(var, outer)| std::mem::replace(&mut self.aliases[var], outer))
            .map(|alias| alias.var)
            .collect();
        let tag = self.add_case(space, fun, fields, body);
        let signature = self.spaces.all[space].signature;
        let is_member = |&(var, _): &(VarId, _)| {
            self.flow
                .held_by(var, signature)
                .is_some_and(|held| self.spaces.of_fun[held] == Some(space))
        };
        let chains = !self.symbols.funs[fun.id].is_continuation() && captured.iter().any(is_member);
        let apply = self.apply(space);
        apply.chained += usize::from(chains);
        apply.family.halt = apply.family.halt.or(is_halt.then_some(tag));
        Term::Record(tag, captured.iter().map(|&(var, _)| self.var(var)).collect())
    }

    /// The space of the continuations that `shift` and `reset` have added, if any.
    fn meta_space(&self) -> Option<SpaceId> {
        let host = &self.symbols.host;
        self.symbols
            .funs
            .ids()
            .filter(|&fun| host.is_meta(fun))
            .find_map(|fun| *self.spaces.of_fun.get(fun)?)
    }

    /// Calls `parts[0]`, a value of `space`.
    fn invoke(&mut self, space: Option<SpaceId>, site: SiteId, mut parts: Vec<Term>) -> Term {
        match space {
            Some(space) if self.replaced.contains(space) => {
                Term::call(site, Atom::Global(self.apply(space).id), parts)
            }
            Some(space) => {
                let cases = self.builtin_cases(space, site, &parts[1..]);
                guarded_call(site, parts, cases, self.symbols)
            }
            // Only a function that nothing calls returns to a continuation that nothing passes.
            None => {
                parts.insert(0, Term::Atom(Atom::string("not a function:", self.symbols)));
                Term::Error(site, parts.into())
            }
        }
    }

    /// The cases for the builtins of a space. The continuations that they return to are records too.
    fn builtin_cases(
        &mut self,
        id: SpaceId,
        site: SiteId,
        arguments: &[Term],
    ) -> Vec<Branch<Block>> {
        let space = &self.spaces.all[id];
        let mut cases = self.calls.builtin_cases(id, site, arguments, self.symbols);
        for case in cases.iter_mut().filter(|_| space.signature.cps) {
            case.body.result =
                self.invoke(space.returns_to, site, case.body.result.operands().to_vec());
        }
        cases
    }
}

impl Denormalize for Defun<'_> {
    fn bind(&mut self, var: VarId) {
        self.alias(var, var);
    }

    fn atom(&mut self, atom: Atom) -> Term {
        let tag = match atom {
            Atom::Var(var) => return self.var(var),
            Atom::Literal(_) | Atom::Builtin(Builtin::Host(_)) => None,
            Atom::Global(fun) => self.replaced(fun).map(|space| self.global(fun, space)),
            Atom::Builtin(builtin) if self.calls.needs_record(builtin) == Some(false) => None,
            Atom::Builtin(builtin) => Some(self.calls.record(builtin, self.symbols)),
        };
        tag.map_or(Term::Atom(atom), |tag| Term::Record(tag, [].into()))
    }

    fn function(&mut self, fun: &anf::Fun) -> Fun {
        let params = self.calls.padded_params(fun, self.symbols);
        for param in fun.all_params() {
            self.bind(param.var);
        }
        Fun { id: fun.id, params, body: self.block(&fun.body) }
    }

    fn lambda(&mut self, fun: &anf::Fun) -> Term {
        match self.replaced(fun.id) {
            Some(space) => self.record(fun, space),
            None => Term::Fun(Box::new(self.function(fun))),
        }
    }

    fn call(&mut self, call: &anf::Call) -> Term {
        let arguments = self.calls.padded_arguments(call);
        if call.operator.is_function() {
            return Term::call(call.site, call.operator, self.atoms(&arguments));
        }
        let mut parts = vec![self.atom(call.operator)];
        parts.extend(self.atoms(&arguments));
        self.invoke(self.spaces.of_site[call.site], call.site, parts)
    }
}
