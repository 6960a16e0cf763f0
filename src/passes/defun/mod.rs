//! Selective defunctionalization (Reynolds): ANF in, IDL out.
//!
//! ```text
//! [(fun (x ...) e)] = {F y ...}         y ... are its free variables, and its space's
//!                                       apply function gets the case ({F y ...} [e])
//! [g]               = {G}               g is top-level or a builtin: ({G} (g x ...))
//! [(f x ...)]       = (apply f x ...)   f is a variable
//! ```
//!
//! Functions of a kept space stay. Where a builtin that is now a record meets
//! them, the call tests for it first.

mod families;
mod plan;

use std::mem::take;

use families::Draft;
use plan::Plan;
pub(crate) use plan::Replace;
use rustc_hash::FxHashMap;

use crate::analysis::{Flow, SpaceId, Spaces};
use crate::ir::anf::{
    Command, Expr, {self},
};
use crate::ir::{
    Atom, Block, Branch, Builtin, Family, Fun, FunId, FunKind, Literal, Param, Pattern, Program,
    SiteId, Statement, Symbols, Tag, TagId, Term, VarId,
};
use crate::support::{IdVec, deep};

pub(crate) fn transform(
    program: &anf::Program,
    flow: &Flow,
    spaces: &Spaces,
    symbols: &mut Symbols,
    replace: Replace,
) -> Program {
    let mut pass = Defun {
        plan: Plan::new(flow, spaces, symbols, replace),
        replace,
        flow,
        spaces,
        drafts: spaces.all.table(),
        constants: FxHashMap::default(),
        aliases: symbols.vars.table(),
        depth: 0,
        captured: vec![],
        symbols,
    };
    let defs = program.defs.iter().map(|def| pass.kept(def)).collect();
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
    plan: Plan,
    replace: Replace,
    flow: &'a Flow<'a>,
    spaces: &'a Spaces,
    symbols: &'a mut Symbols,
    drafts: IdVec<SpaceId, Option<Box<Draft>>>,
    /// The records of top-level functions and builtins.
    constants: FxHashMap<Atom, TagId>,
    aliases: IdVec<VarId, Option<Alias>>,
    depth: u32,
    /// The free variables of the innermost replaced function, with their aliases outside it.
    captured: Vec<(VarId, Option<Alias>)>,
}

impl Defun<'_> {
    fn finish(mut self, mut defs: Vec<Fun>) -> Program {
        let mut declared = vec![];
        for (id, space) in self.spaces.all.iter().filter(|(_, space)| !space.builtins.is_empty()) {
            if self.plan.replaced[id] {
                let params = self.draft(id).params.clone();
                let site = space.calls[0].site;
                let cases = self.builtin_cases(
                    id,
                    site,
                    &params.into_iter().map(Term::from).collect::<Vec<_>>(),
                );
                declared.extend(cases.iter().filter_map(|case| case.pattern.tag()));
                self.draft(id).cases.extend(cases);
            }
        }
        let mut families = vec![];
        for id in self.spaces.all.ids() {
            if let Some(draft) = self.drafts[id].take() {
                let (family, apply) = draft.finish(self.flow, self.symbols);
                families.push(family);
                defs.push(apply);
            }
        }
        // A builtin that no apply function handles still needs its record declared.
        let strays = self
            .symbols
            .tags
            .iter()
            .filter(|(tag, kind)| matches!(kind, Tag::Builtin(_)) && !declared.contains(tag));
        let home = defs[0].id;
        families.extend(strays.map(|(tag, _)| Family::plain(vec![tag], home)));
        Program { defs, families, ..Program::default() }
    }

    fn draft(&mut self, space: SpaceId) -> &mut Draft {
        self.drafts[space]
            .get_or_insert_with(|| Box::new(Draft::new(&self.spaces.all[space], self.symbols)))
    }

    /// The space of `fun`, if its functions become records.
    fn replaced(&self, fun: FunId) -> Option<SpaceId> {
        self.spaces.of_fun[fun].filter(|&space| self.plan.replaced[space])
    }

    fn padding(&self, space: Option<SpaceId>) -> usize {
        space.and_then(|space| self.plan.padding.get(&space)).copied().unwrap_or(0)
    }

    fn bind(&mut self, var: VarId, alias: VarId) {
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
                self.bind(var, field);
                field.into()
            }
        }
    }

    fn atom(&mut self, atom: Atom) -> Term {
        let is_record = match atom {
            Atom::Var(var) => return self.var(var),
            Atom::Literal(_) => false,
            Atom::Global(fun) => self.replaced(fun).is_some(),
            Atom::Builtin(builtin) => self.is_record(builtin),
        };
        if is_record { Term::Record(self.constant(atom), [].into()) } else { Term::Atom(atom) }
    }

    fn is_record(&self, builtin: Builtin) -> bool {
        self.plan.builtins.get(&builtin).copied().unwrap_or(self.replace == Replace::Unmarked)
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Box<[Term]> {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    fn constant(&mut self, atom: Atom) -> TagId {
        if let Some(&tag) = self.constants.get(&atom) {
            return tag;
        }
        let tag = match atom {
            Atom::Builtin(builtin) => self.symbols.tags.push(Tag::Builtin(builtin)),
            Atom::Global(fun) => {
                let space = self.replaced(fun).expect("only a replaced function has a record");
                let site = self.symbols.sites.push(self.symbols.funs[fun].place);
                let call = Term::call(
                    site,
                    atom,
                    self.draft(space).params.iter().map(|&param| param.into()),
                );
                self.flow
                    .function(fun)
                    .into_iter()
                    .for_each(|def| self.wish(space, def, |_, _| true));
                self.add_case(space, fun, [].into(), call.into())
            }
            _ => unreachable!("only functions have records"),
        };
        self.constants.insert(atom, tag);
        tag
    }

    fn add_case(&mut self, space: SpaceId, fun: FunId, fields: Box<[VarId]>, body: Block) -> TagId {
        let patterns = fields.iter().map(|&field| Pattern::Bind(field)).collect();
        let tag = self.symbols.tags.push(Tag::Function { fun, fields });
        let case =
            Branch::new(self.symbols.funs[fun].place.span, Pattern::Record(tag, patterns), body);
        self.draft(space).cases.push(case);
        tag
    }

    /// Offers the names of a member's parameters to its apply function.
    fn wish(&mut self, space: SpaceId, fun: &anf::Fun, counts: fn(&Self, VarId) -> bool) {
        for (i, param) in fun.params.iter().enumerate() {
            let name = self.symbols.vars[param.var]
                .word()
                .filter(|&name| counts(self, param.var) && &self.symbols.words[name] != "_");
            self.draft(space).wishes.extend(name.map(|name| (i, name)));
        }
    }

    fn kept(&mut self, fun: &anf::Fun) -> Fun {
        let mut params = fun.params.clone();
        params.extend(fun.continuation.map(Param::from));
        params.iter().for_each(|param| self.bind(param.var, param.var));
        for _ in 0..self.padding(self.spaces.of_fun[fun.id]) {
            params.push(self.symbols.fresh_value(Default::default()).into());
        }
        Fun { id: fun.id, params, body: self.block(&fun.body) }
    }

    fn record(&mut self, fun: &anf::Fun, space: SpaceId) -> Term {
        let is_halt = self.symbols.funs[fun.id].kind == FunKind::Halt;
        if let Some(halt) = self.draft(space).family.halt.filter(|_| is_halt) {
            return Term::Record(halt, [].into());
        }
        let outer = take(&mut self.captured);
        self.depth += 1;
        for (i, param) in
            fun.params.iter().map(|param| param.var).chain(fun.continuation).enumerate()
        {
            let shared = self.draft(space).params[i];
            self.bind(param, shared);
        }
        let body = self.block(&fun.body);
        self.depth -= 1;
        self.wish(space, fun, |pass, var| pass.aliases[var].is_some_and(|alias| alias.is_used));

        let mut captured = std::mem::replace(&mut self.captured, outer);
        captured.sort_by_key(|&(var, _)| (self.symbols.vars[var].binding, var));
        let fields = captured
            .iter()
            .filter_map(|&(var, outer)| std::mem::replace(&mut self.aliases[var], outer))
            .map(|alias| alias.var)
            .collect();
        let tag = self.add_case(space, fun.id, fields, body);
        let signature = self.spaces.all[space].signature;
        let is_member = |&(var, _): &(VarId, _)| {
            self.flow
                .held_by(var, signature)
                .is_some_and(|held| self.spaces.of_fun[held] == Some(space))
        };
        let chains = !self.symbols.funs[fun.id].is_continuation() && captured.iter().any(is_member);
        let draft = self.draft(space);
        draft.chained += usize::from(chains);
        draft.family.halt = draft.family.halt.or(is_halt.then_some(tag));
        Term::Record(tag, captured.iter().map(|&(var, _)| self.var(var)).collect())
    }

    fn block(&mut self, expr: &Expr) -> Block {
        deep(|| {
            let statements = expr.statements.iter().map(|statement| {
                let statement = statement.map(|command| self.command(command));
                statement.for_each_binder(|var| self.bind(var, var));
                statement
            });
            Block { statements: statements.collect(), result: self.command(&expr.result) }
        })
    }

    fn command(&mut self, command: &Command) -> Term {
        match command {
            Command::Atom(atom) => self.atom(*atom),
            Command::Call(call) => self.call(call),
            Command::Record(tag, fields) => Term::Record(*tag, self.atoms(fields)),
            Command::Error(site, parts) => Term::Error(*site, self.atoms(parts)),
            Command::Fun(fun) => match self.replaced(fun.id) {
                Some(space) => self.record(fun, space),
                None => Term::Fun(Box::new(self.kept(fun))),
            },
            Command::Match(site, subject, branches) => {
                let subject = self.atom(*subject);
                let branches = branches.iter().map(|branch| {
                    branch.pattern.for_each_binder(|var| self.bind(var, var));
                    branch.with_body(self.block(&branch.body))
                });
                Term::matching(*site, subject, branches.collect())
            }
            Command::If(site, test, arms) => Term::If(
                *site,
                Box::new((self.atom(*test), arms.each_ref().map(|arm| self.block(arm)))),
            ),
            Command::Logic(site, connective, left, right) => {
                Term::Logic(*site, *connective, Box::new((self.atom(*left), self.block(right))))
            }
        }
    }

    fn call(&mut self, call: &anf::Call) -> Term {
        let (site, space) = (call.site, self.spaces.of_site[call.site]);
        let is_direct = matches!(call.operator, Atom::Global(_) | Atom::Builtin(_));
        let mut parts = Vec::with_capacity(
            1 + call.operands.len()
                + usize::from(call.continuation.is_some())
                + usize::from(!is_direct),
        );
        parts.push(if is_direct { Term::Atom(call.operator) } else { self.atom(call.operator) });
        parts.extend(
            call.operands
                .iter()
                .copied()
                .chain(call.continuation.map(Atom::Var))
                .map(|atom| self.atom(atom)),
        );
        parts.extend(std::iter::repeat_n(Term::default(), self.padding(space)));
        if is_direct { Term::Call(site, parts.into()) } else { self.invoke(space, site, parts) }
    }

    /// Calls `parts[0]`, a value of `space`.
    fn invoke(&mut self, space: Option<SpaceId>, site: SiteId, mut parts: Vec<Term>) -> Term {
        match space {
            Some(space) if self.plan.replaced[space] => {
                parts.insert(0, Term::Atom(Atom::Global(self.draft(space).apply)));
                Term::Call(site, parts.into())
            }
            Some(space)
                if self.spaces.all[space]
                    .builtins
                    .iter()
                    .any(|&builtin| self.is_record(builtin)) =>
            {
                let (subject, mut branches) =
                    (parts[0].clone(), self.builtin_cases(space, site, &parts[1..]));
                branches.push(Branch::new(
                    self.symbols.sites[site].span,
                    Pattern::Wildcard,
                    Term::Call(site, parts.into()).into(),
                ));
                Term::matching(site, subject, branches)
            }
            // Only a function that nothing calls returns to a continuation that nothing passes.
            None if self.replace == Replace::Unmarked => {
                parts.insert(
                    0,
                    Term::Atom(Atom::Literal(Literal::String(
                        self.symbols.strings.intern("not a function:"),
                    ))),
                );
                Term::Error(site, parts.into())
            }
            _ => Term::Call(site, parts.into()),
        }
    }

    fn builtin_cases(
        &mut self,
        id: SpaceId,
        site: SiteId,
        arguments: &[Term],
    ) -> Vec<Branch<Block>> {
        let space = &self.spaces.all[id];
        let (operands, rest) = arguments.split_at(space.signature.arity);
        let span = self.symbols.sites[site].span;
        let records: Vec<Builtin> =
            space.builtins.iter().copied().filter(|&builtin| self.is_record(builtin)).collect();
        let case = |builtin: Builtin| {
            let mut body = Block::from(match builtin {
                Builtin::Prim(_) => Term::call(site, Atom::Builtin(builtin), operands.to_vec()),
                Builtin::Constructor(tag) => Term::Record(tag, operands.into()),
            });
            if space.signature.cps {
                let value = self.symbols.fresh_value(span);
                body.statements.push(Statement::Name(value, take(&mut body.result)));
                body.result =
                    self.invoke(space.returns_to, site, vec![rest[0].clone(), value.into()]);
            }
            Branch::new(
                span,
                Pattern::Record(self.constant(Atom::Builtin(builtin)), [].into()),
                body,
            )
        };
        records.into_iter().map(case).collect()
    }
}
