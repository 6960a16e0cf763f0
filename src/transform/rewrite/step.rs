//! The machine made explicit: a type of states, a function from each state to the next, and a loop.
//!
//! ```text
//! (def m (x ...) e)   = ({M x ...} [e])       a case of `step`, for each mode m
//! [(m a ...)]         = {M a ...}
//! [v]                 = {Final v}
//! (m a ...)           = (run {M a ...})       anywhere else
//! ```

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::analysis::modes;
use crate::ir::{
    Atom, Block, Branch, Connective, Defined, Family, Fun, FunId, Param, Pattern, Statement,
    Symbols, TagId, Term, Unit,
};
use crate::source::Span;
use crate::support::{camel, deep};
use crate::transform::derive::entries::find_entries;

pub(crate) fn make_steps_explicit(Unit { module, symbols, program }: &mut Unit) {
    find_entries(module, symbols);
    let found = modes::find(program, symbols, module.main);
    let modes: Vec<FunId> =
        program.defs.iter().map(|def| def.id).filter(|&fun| found.contains(fun)).collect();
    let Some(&last) = modes.last() else { return };
    let values = program.used_as_values(symbols);
    let mut pass =
        Stepper::new(program.defs.iter().filter(|def| found.contains(def.id)), last, symbols);
    let mut cases = vec![];
    for def in program.defs.iter_mut().filter(|def| found.contains(def.id)) {
        cases.push(pass.case(def, module.outline.about(Defined::Function(def.id))));
    }
    // A mode that is a value, or that Racket names, lives on as a call of the loop.
    program.defs.retain(|def| {
        !found.contains(def.id)
            || values.contains(def.id)
            || module.mention(def.id, pass.symbols).is_some()
    });
    program.defs.extend(pass.functions(cases));
    for def in &mut program.defs {
        pass.nested_runs(&mut def.body);
    }
    let states = modes.iter().map(|mode| pass.states[mode]).chain([pass.last]).collect();
    let called = Some(symbols.words.intern("state"));
    program.families.push(Family { called, ..Family::plain(states, modes[0]) });
}

struct Stepper<'s> {
    states: FxHashMap<FunId, TagId>,
    last: TagId,
    step: FunId,
    run: FunId,
    symbols: &'s mut Symbols,
}

impl<'s> Stepper<'s> {
    fn new<'p>(
        modes: impl Iterator<Item = &'p Fun>,
        beside: FunId,
        symbols: &'s mut Symbols,
    ) -> Self {
        let (value, mut states) = (symbols.fresh_value(Span::default()), FxHashMap::default());
        for mode in modes {
            let fields = mode.params.iter().map(|param| param.var).collect();
            states
                .insert(mode.id, symbols.fresh_record(&camel(&symbols.fun_name(mode.id)), fields));
        }
        let last = symbols.fresh_record("Final", [value].into());
        Stepper {
            states,
            last,
            step: symbols.fresh_global("step", beside, true),
            run: symbols.fresh_global("run", beside, false),
            symbols,
        }
    }

    /// Takes the body of a mode, and leaves it a call of itself, which becomes a run.
    fn case(&mut self, def: &mut Fun, comments: &[Span]) -> Branch<Block> {
        let (place, mut body) = (self.symbols.funs[def.id].place, take(&mut def.body));
        self.tail(&mut body);
        let field = |param: &mut Param| {
            let own = param.var;
            param.var = self.symbols.copy_var(own);
            self.symbols.name_wildcard(param.var);
            Pattern::Bind(own)
        };
        let pattern =
            Pattern::Record(self.states[&def.id], def.params.iter_mut().map(field).collect());
        def.body = Term::call(
            self.symbols.sites.push(place),
            Atom::Global(def.id),
            def.params.iter().map(|param| param.var.into()),
        )
        .into();
        Branch { span: place.span, comments: comments.into(), pattern, body }
    }

    /// The state that `term` enters, if it calls a mode. It takes the operands.
    fn state(&self, term: &mut Term) -> Option<Term> {
        let tag = term.direct_call().and_then(|(callee, operands)| {
            self.states
                .get(&callee)
                .filter(|&&tag| self.symbols.tags[tag].arity() == operands.len())
        })?;
        Some(Term::Record(*tag, term.operands_mut()[1..].iter_mut().map(take).collect()))
    }

    /// Makes each path through `block` give the next state.
    fn tail(&mut self, block: &mut Block) {
        if let Term::Logic(site, connective, parts) = &mut block.result {
            let (mut left, right) = take(&mut **parts);
            let arms = match connective {
                Connective::And => [right, Term::Atom(Atom::FALSE).into()],
                Connective::Or => {
                    let value = self.symbols.fresh_value(Default::default());
                    block
                        .statements
                        .push(Statement::Name(value, std::mem::replace(&mut left, value.into())));
                    [Term::from(value).into(), right]
                }
            };
            block.result = Term::If(*site, Box::new((left, arms)));
        }
        match &mut block.result {
            Term::Error(..) => {}
            choice @ (Term::Match(_) | Term::If(..)) => {
                choice.for_each_block_mut(|arm| deep(|| self.tail(arm)))
            }
            end @ (Term::Atom(_)
            | Term::Call(..)
            | Term::Record(..)
            | Term::Fun(_)
            | Term::Logic(..)) => {
                *end =
                    self.state(end).unwrap_or_else(|| Term::Record(self.last, [take(end)].into()))
            }
        }
    }

    /// Makes each remaining call of a mode a run of the loop.
    fn nested_runs(&mut self, block: &mut Block) {
        block.rewrite(&mut |term| {
            if let Term::Call(site, _) = *term
                && let Some(state) = self.state(term)
            {
                *term = Term::call(site, Atom::Global(self.run), [state]);
            }
        });
    }

    /// `step` and `run`.
    fn functions(&mut self, cases: Vec<Branch<Block>>) -> [Fun; 2] {
        let place = self.symbols.funs[self.step].place;
        let (site, [before, now], value) = (
            self.symbols.sites.push(place),
            ["state"; 2].map(|name| self.symbols.fresh_named(name)),
            self.symbols.fresh_value(place.span),
        );
        let again = Term::call(
            site,
            Atom::Global(self.run),
            [Term::call(site, Atom::Global(self.step), [now.into()])],
        );
        let done = Branch::new(
            place.span,
            Pattern::Record(self.last, [Pattern::Bind(value)].into()),
            Term::from(value).into(),
        );
        let body = Term::matching(
            site,
            now.into(),
            vec![done, Branch::new(place.span, Pattern::Wildcard, again.into())],
        )
        .into();
        [
            Fun {
                id: self.step,
                params: vec![before.into()],
                body: Term::matching(site, before.into(), cases).into(),
            },
            Fun { id: self.run, params: vec![now.into()], body },
        ]
    }
}
