//! A program seen as a machine: its modes and their rules.
//!
//! A rule is one path through a function's choices to a tail call, a result or an
//! error. Traces and all typeset forms share this view.

mod builders;
mod grammar;
mod labels;
mod paths;
mod racket;
mod scope;

pub(crate) use builders::Builder;
pub(crate) use grammar::{List, Production, Sort};
pub(crate) use paths::{Condition, Decision, End, Rule};
pub(crate) use racket::{Definitions, Frames, base_type, of_module};

use crate::analysis::modes;
use crate::ir::{Fun, FunId, Prim, TagId, Term, Unit};
use crate::naming::Named;
use crate::support::IdSet;
use crate::surface::Expr;

/// What a function is to the machine.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Its rules give the initial configurations.
    Main,
    Mode,
    /// A `fun` that is kept and not atomic: a mode without a name of its own.
    Anonymous,
    Helper,
}

pub(crate) struct Function {
    pub id: FunId,
    pub name: String,
    pub role: Role,
    pub params: Vec<String>,
    pub rules: Vec<Rule>,
    /// How to tell from a run which rule fires. The root comes first.
    pub decisions: Vec<Decision>,
}

/// All the rules of a program, and the grammar of its data.
pub(crate) struct RuleSet {
    /// The name of the source file, without its folder.
    pub title: String,
    /// `main`, the evaluator, the other functions of the source in order, then the generated ones.
    pub functions: Vec<Function>,
    pub grammar: Vec<Production>,
    /// The records of IDL that are frames of a continuation.
    pub frames: IdSet<TagId>,
    /// The types of the parameters of IDL's `main`.
    pub inputs: Vec<Sort>,
    pub builders: Vec<Builder>,
    /// `None` for IDL.
    pub racket: Option<Definitions>,
}

impl RuleSet {
    pub fn new(named: &Named) -> RuleSet {
        let Unit { program, symbols, module } = &named.unit;
        RuleSet::with_modes(named, modes::find(program, symbols, module.main))
    }

    /// For an evaluator in direct style, whose tail calls of helpers make no modes of those.
    pub fn natural(named: &Named) -> RuleSet {
        let ids = named.unit.program.defs.iter().map(|def| def.id);
        let modes: IdSet<FunId> =
            ids.filter(|&id| !named.unit.symbols.funs[id].is_atomic()).collect();
        if modes.is_empty() { RuleSet::new(named) } else { RuleSet::with_modes(named, modes) }
    }

    fn with_modes(named: &Named, modes: IdSet<FunId>) -> RuleSet {
        let Unit { program, symbols, module } = &named.unit;
        let mut funs: Vec<(&Fun, Role)> = vec![];
        for def in &program.defs {
            funs.push((
                def,
                if def.id == module.main {
                    Role::Main
                } else if modes.contains(def.id) {
                    Role::Mode
                } else {
                    Role::Helper
                },
            ));
            def.body.walk(&mut |term| {
                if let Term::Fun(fun) = term
                    && !symbols.funs[fun.id].is_atomic()
                {
                    funs.push((fun, Role::Anonymous));
                }
            });
        }
        let evaluator = symbols.focus.as_ref().and_then(|focus| focus.evaluator);
        funs.sort_by_key(|fun| (fun.1 != Role::Main, Some(fun.0.id) != evaluator));
        let hides_not = program.defs.iter().any(|def| named.fun(def.id) == Prim::Not.name());
        let mut functions: Vec<Function> = funs
            .into_iter()
            .map(|(fun, role)| paths::function(fun, role, named, &modes, hides_not))
            .collect();
        labels::make_unique(&mut functions);
        let (grammar, frames) = grammar::productions(named, &functions);
        let types = module.parameter_types().into_iter();
        let inputs = types.map(|ty| grammar::reference(ty, named)).collect();
        let (title, builders) = (module.source.file_name().into(), builders::builders(named));
        RuleSet { title, functions, grammar, frames, inputs, builders, racket: None }
    }

    /// The types of the grammar that are lists.
    pub fn lists(&self) -> Vec<List<'_>> {
        self.grammar.iter().filter_map(Production::as_list).collect()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Function> {
        self.functions.iter().filter(move |function| function.role == role)
    }
}

impl Function {
    /// The left side of one of its rules.
    pub fn left(&self, rule: &Rule) -> Expr {
        match self.role {
            Role::Main | Role::Helper => {
                Expr::Call(Box::new(Expr::Function(self.name.clone())), rule.patterns.clone())
            }
            Role::Mode | Role::Anonymous => {
                Expr::Configuration(self.name.clone(), rule.patterns.clone())
            }
        }
    }
}
