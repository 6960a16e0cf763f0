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

use crate::Options;
use crate::derive::{Derived, derive, finish};
use crate::ir::{
    Atom, Block, Branch, Connective, Family, Fun, FunId, Param, Pattern, Statement, Symbols, Tag,
    TagId, Term, VarId,
};
use crate::machine::modes;
use crate::naming::camel;
use crate::passes::entries::live_definitions;
use crate::resolve::{Defined, load};
use crate::source::{Diagnostic, Faults, Source, Span};
use crate::support::deep;

pub(super) fn explicit_machine(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Derived, Faults> {
    // Read back, so that the machine's own definitions keep their text and place.
    let machine = Source::decoded(source.name(), derive(source, options, warnings)?.racket(false));
    let (module, mut symbols) = load(&machine, &mut vec![])?;
    live_definitions(&module, &mut symbols, &mut vec![]);
    let is_mode = modes::find(&module.program, &symbols, module.main);
    let mut program = module.program.clone();
    let modes: Vec<FunId> =
        program.defs.iter().map(|def| def.id).filter(|&fun| is_mode[fun]).collect();
    if let Some(&last) = modes.last() {
        let is_value = program.used_as_values(&symbols);
        let mut pass = Stepper::new(&program.defs, &modes, last, &mut symbols);
        let mut cases = vec![];
        for def in program.defs.iter_mut().filter(|def| is_mode[def.id]) {
            cases.push(pass.case(def, module.outline.about(Defined::Function(def.id))));
        }
        // A mode that is a value, or that Racket names, lives on as a call of the loop.
        program.defs.retain(|def| {
            !is_mode[def.id] || is_value[def.id] || module.mention(def.id, pass.symbols).is_some()
        });
        program.defs.extend(pass.functions(cases));
        program.defs.iter_mut().for_each(|def| pass.nested_runs(&mut def.body));
        let mut family = Family::plain(
            modes.iter().map(|mode| pass.states[mode]).chain([pass.last]).collect(),
            modes[0],
        );
        family.called = Some(pass.symbols.words.intern("state"));
        program.families.push(family);
    }
    Ok(finish(module, symbols, program, &mut vec![]))
}

struct Stepper<'s> {
    states: FxHashMap<FunId, TagId>,
    last: TagId,
    step: FunId,
    run: FunId,
    symbols: &'s mut Symbols,
}

impl<'s> Stepper<'s> {
    fn new(defs: &[Fun], modes: &[FunId], beside: FunId, symbols: &'s mut Symbols) -> Self {
        let value = symbols.fresh_value(Default::default());
        let state = |wish: &str, fields: Box<[VarId]>, symbols: &mut Symbols| {
            let tag = Tag::Made { wish: symbols.wishes.intern(wish), fields };
            symbols.tags.push(tag)
        };
        let modes = defs.iter().filter(|def| modes.contains(&def.id));
        let states = modes
            .map(|def| {
                (
                    def.id,
                    state(
                        &camel(&symbols.fun_name(def.id)),
                        def.params.iter().map(|param| param.var).collect(),
                        symbols,
                    ),
                )
            })
            .collect();
        let last = state("Final", [value].into(), symbols);
        Stepper {
            states,
            last,
            step: symbols.new_global("step", beside, true),
            run: symbols.new_global("run", beside, false),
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

    fn state(&self, term: &mut Term) -> Option<Term> {
        let tag = term.direct_call().and_then(|(callee, operands)| {
            self.states
                .get(&callee)
                .filter(|&&tag| self.symbols.tags[tag].arity() == operands.len())
        })?;
        Some(Term::Record(*tag, term.operands_mut()[1..].iter_mut().map(take).collect()))
    }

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
            end => {
                *end =
                    self.state(end).unwrap_or_else(|| Term::Record(self.last, [take(end)].into()))
            }
        }
    }

    fn nested_runs(&mut self, block: &mut Block) {
        block.rewrite(&mut |term| {
            if let Term::Call(site, _) = *term
                && let Some(state) = self.state(term)
            {
                *term = Term::call(site, Atom::Global(self.run), [state]);
            }
        });
    }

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
