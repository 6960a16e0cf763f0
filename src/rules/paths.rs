//! The paths through a function's choices, each as a rule that stands alone.
//!
//! A match on a parameter, or on a part of one, moves into the left side as long
//! as nothing that can fail comes before it. An earlier branch that could take
//! the same value becomes a condition, so no two rules overlap.

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::{Function, Role, labels};
use crate::ir::{
    Atom, Block, Connective, Fun, FunId, Literal, Match, Pattern, Prim, SiteId, Statement, Term,
    VarId,
};
use crate::naming::Named;
use crate::support::{IdSet, deep};
use crate::surface::{Expr, Lower};

pub(crate) struct Rule {
    pub name: String,
    /// One for each parameter.
    pub patterns: Vec<Expr>,
    /// In the order in which they are tried.
    pub conditions: Vec<Condition>,
    pub end: End,
    /// In ordinary Racket, it assigns, stores or prints.
    pub has_effect: bool,
}

pub(crate) enum Condition {
    /// `if value matches pattern`
    Matches {
        value: Expr,
        pattern: Expr,
    },
    /// `if value does not match pattern`
    Avoids {
        value: Expr,
        pattern: Expr,
    },
    Test(Expr, bool),
    /// `where pattern = value`
    Where {
        pattern: Expr,
        value: Expr,
    },
    /// `do effect`, in ordinary Racket.
    Effect(Expr),
}

/// The right side of a rule.
pub(crate) enum End {
    /// A configuration, or a call of a function that was kept.
    Transition(Expr),
    Result(Expr),
    Error(Expr),
}

impl End {
    pub fn expr(&self) -> &Expr {
        let (End::Transition(expr) | End::Result(expr) | End::Error(expr)) = self;
        expr
    }
}

impl Condition {
    /// What it evaluates.
    pub fn value(&self) -> &Expr {
        let (Condition::Matches { value, .. }
        | Condition::Avoids { value, .. }
        | Condition::Test(value, _)
        | Condition::Effect(value)
        | Condition::Where { value, .. }) = self;
        value
    }

    /// That, and its pattern if it has one.
    pub fn sides(&self) -> Vec<&Expr> {
        match self {
            Condition::Matches { value, pattern }
            | Condition::Avoids { value, pattern }
            | Condition::Where { pattern, value } => vec![value, pattern],
            Condition::Test(value, _) | Condition::Effect(value) => vec![value],
        }
    }
}

/// A node of the tree of a function's choices.
pub(crate) enum Decision {
    /// The site of a choice, the name so far, and the node for each arm.
    Choice(SiteId, String, Vec<usize>),
    /// An index into the function's rules.
    Rule(usize),
}

/// What a path has done so far.
#[derive(Clone, Copy)]
enum Step<'p> {
    Matches(&'p Term, &'p Pattern),
    Avoids(&'p Term, &'p Pattern),
    Test(&'p Term, bool),
    Let(&'p Term, &'p Pattern),
    Name(&'p Term, VarId),
}

impl<'p> Step<'p> {
    fn term(self) -> &'p Term {
        let (Step::Matches(term, _)
        | Step::Avoids(term, _)
        | Step::Test(term, _)
        | Step::Let(term, _)
        | Step::Name(term, _)) = self;
        term
    }

    /// A match on a boolean as a test, and a test without its `not`s.
    fn plainest(self) -> Self {
        let (mut test, mut holds) = match self {
            Step::Matches(term, &Pattern::Literal(Literal::Boolean(value)))
                if !value || term.is_comparison() =>
            {
                (term, value)
            }
            Step::Avoids(term, &Pattern::Literal(Literal::Boolean(value)))
                if !value || term.is_comparison() =>
            {
                (term, !value)
            }
            Step::Test(term, holds) => (term, holds),
            Step::Matches(..) | Step::Avoids(..) | Step::Let(..) | Step::Name(..) => return self,
        };
        while let Some((Prim::Not, [inner])) = test.primitive_call() {
            (test, holds) = (inner, !holds);
        }
        Step::Test(test, holds)
    }
}

/// The rules of one function, and the tree of its choices.
pub(super) fn function(
    fun: &Fun,
    role: Role,
    named: &Named,
    modes: &IdSet<FunId>,
    hides_not: bool,
) -> Function {
    let name =
        named.names.fun(fun.id).map_or_else(|| named.unit.symbols.fun_name(fun.id), String::from);
    let mut walker = Walker {
        fun,
        named,
        modes,
        hides_not,
        steps: vec![],
        labels: vec![name.clone()],
        rules: vec![],
        decisions: vec![],
    };
    walker.block(&fun.body);
    let params = fun.params.iter().map(|param| named.var(param.var).into()).collect();
    Function { id: fun.id, name, role, params, rules: walker.rules, decisions: walker.decisions }
}

struct Walker<'p> {
    fun: &'p Fun,
    named: &'p Named,
    modes: &'p IdSet<FunId>,
    hides_not: bool,
    steps: Vec<Step<'p>>,
    labels: Vec<String>,
    rules: Vec<Rule>,
    decisions: Vec<Decision>,
}

/// One way to go on from a choice.
struct Arm<'p> {
    steps: Vec<Step<'p>>,
    label: String,
    rest: Rest<'p>,
}

enum Rest<'p> {
    Block(&'p Block),
    End(&'p Term),
}

impl<'p> Walker<'p> {
    /// Gives the index of the block's decision.
    fn block(&mut self, block: &'p Block) -> usize {
        self.steps.extend(block.statements.iter().filter_map(|statement| match statement {
            Statement::Let(_, pattern, value) => Some(Step::Let(value, pattern)),
            Statement::Name(var, value) => Some(Step::Name(value, *var)),
            Statement::Comment(_) => None,
        }));
        let tested = |test: &'p Term, holds: bool, rest| Arm {
            steps: vec![Step::Test(test, holds)],
            label: if holds { "then" } else { "else" }.into(),
            rest,
        };
        let (site, arms) = match &block.result {
            Term::Match(choice) => (choice.site, self.branches(choice)),
            Term::If(site, parts) => {
                let (test, [yes, no]) = &**parts;
                (
                    *site,
                    vec![
                        tested(test, true, Rest::Block(yes)),
                        tested(test, false, Rest::Block(no)),
                    ],
                )
            }
            Term::Logic(site, connective, parts) => {
                let ((left, right), goes_on) = (&**parts, *connective == Connective::And);
                let short_cut = Rest::End(if goes_on { &FALSE } else { left });
                (
                    *site,
                    vec![
                        tested(left, goes_on, Rest::Block(right)),
                        tested(left, !goes_on, short_cut),
                    ],
                )
            }
            Term::Atom(_) | Term::Call(..) | Term::Record(..) | Term::Error(..) | Term::Fun(_) => {
                return self.rule(&block.result);
            }
        };
        let (here, steps, labels) = (self.decisions.len(), self.steps.len(), self.labels.len());
        self.decisions.push(Decision::Rule(0));
        let mut children = vec![];
        for arm in arms {
            self.steps.extend(arm.steps);
            self.labels.extend(Some(arm.label).filter(|label| !label.is_empty()));
            children.push(match arm.rest {
                Rest::Block(block) => deep(|| self.block(block)),
                Rest::End(end) => self.rule(end),
            });
            self.steps.truncate(steps);
            self.labels.truncate(labels);
        }
        self.decisions[here] = Decision::Choice(site, labels::join(&self.labels), children);
        here
    }

    /// An arm for each branch, which first avoids the earlier branches that overlap it.
    fn branches(&self, choice: &'p Match) -> Vec<Arm<'p>> {
        // By tag, so that a long match is not compared with itself branch by branch.
        let (mut tagged, mut untagged) = (FxHashMap::<_, Vec<&Pattern>>::default(), vec![]);
        let labels = labels::of_branches(choice, self.labels.len() == 1, self.named);
        let mut arms: Vec<Arm> = vec![];
        for (i, (branch, label)) in choice.branches.iter().zip(labels).enumerate() {
            let pattern = &branch.pattern;
            let rivals: Vec<&Pattern> = match pattern.tag() {
                Some(tag) => {
                    tagged.get(&tag).into_iter().flatten().chain(&untagged).copied().collect()
                }
                None => choice.branches[..i].iter().map(|earlier| &earlier.pattern).collect(),
            };
            let mut steps: Vec<Step> = rivals
                .into_iter()
                .filter(|rival| rival.overlaps(pattern))
                .map(|rival| Step::Avoids(&choice.subject, rival))
                .collect();
            steps.push(Step::Matches(&choice.subject, pattern));
            pattern.tag().map_or(&mut untagged, |tag| tagged.entry(tag).or_default()).push(pattern);
            arms.push(Arm { steps, label, rest: Rest::Block(&branch.body) });
        }
        arms
    }

    /// Makes a rule of the current path, and gives the index of its decision.
    fn rule(&mut self, end: &'p Term) -> usize {
        let (refined, steps) = self.left_side();
        let mut scope = Scope::new(
            self.fun,
            self.named,
            self.modes,
            &refined,
            steps.iter().map(|step| step.term()).chain([end]),
        );
        let patterns = self.fun.params.iter().map(|param| scope.binder(param.var)).collect();
        let condition = |step: Step| {
            let step = step.plainest();
            let value = scope.term(step.term());
            match step {
                Step::Matches(_, pattern) if !pattern.is_irrefutable() => {
                    Condition::Matches { value, pattern: scope.pattern(pattern) }
                }
                Step::Matches(_, pattern) | Step::Let(_, pattern) => {
                    Condition::Where { value, pattern: scope.pattern(pattern) }
                }
                Step::Avoids(_, pattern) => {
                    Condition::Avoids { value, pattern: scope.excluded(pattern) }
                }
                // The file has a `not` of its own.
                Step::Test(_, false) if self.hides_not => {
                    Condition::Matches { value, pattern: Expr::Boolean(false) }
                }
                Step::Test(_, holds) => Condition::Test(value, holds),
                Step::Name(_, var) => Condition::Where { value, pattern: scope.binder(var) },
            }
        };
        let conditions = steps.into_iter().map(condition).collect();
        let shown = scope.term(end);
        let end = if matches!(shown, Expr::Error(_)) {
            End::Error(shown)
        } else if matches!(shown, Expr::Configuration(..)) || end.calls_a_value() {
            End::Transition(shown)
        } else {
            End::Result(shown)
        };
        let name = labels::join(&self.labels);
        self.rules.push(Rule { name, patterns, conditions, end, has_effect: false });
        self.decisions.push(Decision::Rule(self.rules.len() - 1));
        self.decisions.len() - 1
    }

    /// The patterns that move into the left side, and the steps that remain as conditions.
    fn left_side(&self) -> (FxHashMap<VarId, &'p Pattern>, Vec<Step<'p>>) {
        let mut open: Vec<VarId> = self.fun.params.iter().map(|param| param.var).collect();
        let (mut refined, mut remaining, mut is_safe) = (FxHashMap::default(), vec![], true);
        for (i, &step) in self.steps.iter().enumerate() {
            let pairs: Option<Vec<(VarId, &Pattern)>> = match step {
                // What was tested against the earlier branches has been evaluated.
                Step::Matches(term, Pattern::Wildcard)
                    if cannot_fail(term)
                        || i > 0 && matches!(self.steps[i - 1], Step::Avoids(..)) =>
                {
                    continue;
                }
                Step::Matches(Term::Record(tag, fields), Pattern::Record(wanted, parts))
                    if tag == wanted =>
                {
                    fields
                        .iter()
                        .zip(parts)
                        .map(|(field, part)| Some((field.var()?, part)))
                        .collect()
                }
                Step::Matches(term, pattern) | Step::Let(term, pattern) => {
                    term.var().map(|var| vec![(var, pattern)])
                }
                Step::Avoids(..) | Step::Test(..) | Step::Name(..) => None,
            };
            let is_open = |pairs: &Vec<(VarId, &Pattern)>| {
                (0..pairs.len()).all(|i| {
                    open.contains(&pairs[i].0)
                        && pairs[..i].iter().all(|earlier| earlier.0 != pairs[i].0)
                })
            };
            let Some(pairs) = pairs.filter(|pairs| is_safe && is_open(pairs)) else {
                is_safe &= cannot_fail(step.term());
                remaining.push(step);
                continue;
            };
            let repeated = if let Step::Matches(_, whole) | Step::Let(_, whole) = step {
                whole.repeated()
            } else {
                vec![]
            };
            for (var, pattern) in pairs.into_iter().filter(|pair| *pair.1 != Pattern::Wildcard) {
                open.retain(|&other| other != var);
                pattern.for_each_binder(|inner| {
                    open.extend(Some(inner).filter(|inner| !repeated.contains(inner)))
                });
                refined.insert(var, pattern);
            }
        }
        (refined, remaining)
    }
}

static FALSE: Term = Term::Atom(Atom::FALSE);

/// Whether a test may be passed over, since evaluating it shows in no way.
fn cannot_fail(term: &Term) -> bool {
    match term.primitive_call() {
        Some((prim, operands)) => {
            prim.is_total()
                && prim.arity().accepts(operands.len())
                && operands.iter().all(cannot_fail)
        }
        None => term.is_value(),
    }
}
