//! A program seen as a machine: its modes and their rules.
//!
//! A rule is one path through a function's choices to a tail call, a result or an
//! error. Traces and all typeset forms share this view.

mod grammar;
mod labels;
mod paths;
mod racket;
mod scope;

pub(crate) use grammar::{Production, Sort};
pub(crate) use paths::{Condition, Decision, End, Rule};
pub(crate) use racket::{Frames, of_module};

use crate::analysis::modes;
use crate::ir::{Fun, FunId, Prim, TagId, Term, Unit};
use crate::naming::Named;
use crate::source::Source;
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
    /// `main`, the functions of the source in order, then the generated ones.
    pub functions: Vec<Function>,
    pub grammar: Vec<Production>,
    /// The records of IDL that are frames of a continuation.
    pub frames: IdSet<TagId>,
}

impl RuleSet {
    pub fn new(named: &Named) -> RuleSet {
        let Unit { program, symbols, module } = &named.unit;
        let modes = modes::find(program, symbols, module.main);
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
        funs.sort_by_key(|fun| fun.1 != Role::Main);
        let hides_not = program.defs.iter().any(|def| named.fun(def.id) == Prim::Not.name());
        let mut functions: Vec<Function> = funs
            .into_iter()
            .map(|(fun, role)| paths::function(fun, role, named, &modes, hides_not))
            .collect();
        labels::make_unique(&mut functions);
        let (grammar, frames) = grammar::productions(named, &functions);
        RuleSet { title: title(&module.source), functions, grammar, frames }
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Function> {
        self.functions.iter().filter(move |function| function.role == role)
    }

    /// The rules of `main` and of the modes, as a paper groups them, with a heading for each group.
    pub fn sections(&self) -> Vec<(&'static str, Vec<(&Function, &Rule)>)> {
        let rules = |role: Role| {
            self.with_role(role)
                .flat_map(|function| function.rules.iter().map(move |rule| (function, rule)))
        };
        let (finals, transitions) =
            rules(Role::Mode).partition(|(_, rule)| matches!(rule.end, End::Result(_)));
        let all = [
            ("Initial configurations", rules(Role::Main).collect()),
            ("Final configurations", finals),
            ("Transitions", transitions),
            ("Auxiliary functions", rules(Role::Helper).collect::<Vec<_>>()),
        ];
        all.into_iter().filter(|section| !section.1.is_empty()).collect()
    }
}

fn title(source: &Source) -> String {
    source.name().rsplit(['/', '\\']).next().unwrap_or_default().into()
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
