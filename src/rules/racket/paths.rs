//! The paths through a function's choices in tail position, each as a rule that stands alone.
//!
//! As in IDL, a match on a parameter moves into the left side while nothing that can fail comes
//! before it, and an earlier clause that could take the same value becomes a condition.
//! Bindings and effects are conditions too, in the order in which they happen.

use super::Module;
use super::conditions::{Step, Writer};
use super::scope::{Scope, Written};
use crate::front::racket::ast::{
    Atom, BinderId, ExprId, Item, Kind, LambdaId, Match, Target, Tree,
};
use crate::ir::{Connective, FunId, SiteId};
use crate::rules::{Decision, End, Function, Role, Rule, labels};
use crate::support::{Id, deep};
use crate::surface::Expr;

#[derive(Clone, Copy)]
enum Rest {
    Expr(ExprId),
    /// The value of the last test.
    Tested,
    False,
}

struct Walker<'a> {
    module: &'a Module<'a>,
    lambda: LambdaId,
    steps: Vec<Step<'a>>,
    labels: Vec<String>,
    rules: Vec<Rule>,
    decisions: Vec<Decision>,
}

/// A choice is known by the number of its expression, and a test has its true arm first.
pub(super) fn function(module: &Module, name: &str, lambda: LambdaId, role: Role) -> Function {
    let (ast, labels) = (module.ast, vec![name.to_string()]);
    let mut walker =
        Walker { module, lambda, steps: vec![], labels, rules: vec![], decisions: vec![] };
    if let Some(body) = ast.lambdas[lambda].body {
        walker.tail(body);
    }
    let params =
        ast.lambdas[lambda].formals.binders().map(|binder| ast.name(binder).into()).collect();
    let Walker { rules, decisions, .. } = walker;
    Function { id: FunId::new(lambda.index()), name: name.into(), role, params, rules, decisions }
}

/// The rule by which a mode starts a run, if it is called without its optional arguments.
pub(super) fn start(module: &Module, mode: LambdaId) -> Option<Function> {
    let (ast, formals) = (module.ast, &module.ast.lambdas[mode].formals);
    let name = ast.lambda_name(mode).filter(|_| formals.has_defaults())?;
    let (mut scope, mut patterns, mut parts) = (Scope::new(module, []), vec![], vec![]);
    for param in &formals.params {
        parts.push(match param.default {
            Some(default) => scope.expr(default),
            None => scope.binder(param.binder),
        });
        patterns.extend(parts.last().filter(|_| param.default.is_none()).cloned());
    }
    let end = End::Transition(Expr::Configuration(name.into(), parts));
    let rules =
        vec![Rule { name: "start".into(), patterns, conditions: vec![], end, has_effect: false }];
    let (id, role) = (FunId::new(mode.index()), Role::Main);
    Some(Function { id, name: name.into(), role, params: vec![], rules, decisions: vec![] })
}

impl<'a> Walker<'a> {
    /// Gives the index of its decision.
    fn tail(&mut self, id: ExprId) -> usize {
        let (ast, node) = (self.module.ast, self.module.ast.exprs[id].node);
        let is_loop = ast.nodes.head(node) == "let"
            && ast
                .nodes
                .items(node)
                .get(1)
                .is_some_and(|&name| ast.nodes.identifier(name).is_some());
        let arms = match &ast.exprs[id].kind {
            Kind::Block(block) if !is_loop => {
                let is_code =
                    |item: &&Item| !matches!(item.target, Target::Macro | Target::Declaration);
                self.steps.extend(block.items.iter().filter(is_code).map(Step::Item));
                return deep(|| self.tail(block.result));
            }
            Kind::If([test, yes, _], _) if ast.nodes.text(ast.exprs[*test].node) == "#t" => {
                self.labels.push("else".into());
                return self.tail(*yes);
            }
            Kind::If([test, yes, no], clause) => {
                let goes_on = clause.is_some()
                    && matches!(ast.exprs[*no].kind, Kind::If(_, Some((_, false))));
                let label = ast.label_of_test(*test).or_else(|| self.module.label_of_kind(*test));
                vec![
                    (
                        vec![Step::Test(*test, true)],
                        label.filter(|_| clause.is_some()).unwrap_or("then".into()),
                        Rest::Expr(*yes),
                    ),
                    (
                        vec![Step::Test(*test, false)],
                        if goes_on { "" } else { "else" }.into(),
                        Rest::Expr(*no),
                    ),
                ]
            }
            Kind::Logic(connective, [left, right]) => {
                let [yes, no] = match connective {
                    Connective::And => [Rest::Expr(*right), Rest::False],
                    Connective::Or => [Rest::Tested, Rest::Expr(*right)],
                };
                vec![
                    (vec![Step::Test(*left, true)], "then".into(), yes),
                    (vec![Step::Test(*left, false)], "else".into(), no),
                ]
            }
            Kind::Match(choice) => self.clauses(choice),
            Kind::Constant
            | Kind::Void
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Lambda(_)
            | Kind::Call(_)
            | Kind::Build(_)
            | Kind::Block(_)
            | Kind::Capture { .. }
            | Kind::Nested { .. }
            | Kind::Expanded(_) => return self.rule(Rest::Expr(id)),
        };
        let (here, steps, labels) = (self.decisions.len(), self.steps.len(), self.labels.len());
        self.decisions.push(Decision::Rule(0));
        let mut children = vec![];
        for (more, label, rest) in arms {
            self.steps.extend(more);
            self.labels.extend(Some(label).filter(|label| !label.is_empty()));
            children.push(match rest {
                Rest::Expr(arm) => deep(|| self.tail(arm)),
                Rest::Tested | Rest::False => self.rule(rest),
            });
            self.steps.truncate(steps);
            self.labels.truncate(labels);
        }
        self.decisions[here] =
            Decision::Choice(SiteId::new(id.index()), labels::join(&self.labels), children);
        here
    }

    fn clauses(&self, choice: &'a Match) -> Vec<(Vec<Step<'a>>, String, Rest)> {
        let (module, ast) = (self.module, self.module.ast);
        let demands: Vec<Vec<Tree>> =
            choice.clauses.iter().map(|clause| module.demands(choice.keyword, clause)).collect();
        let mut arms = vec![];
        for (i, clause) in choice.clauses.iter().enumerate() {
            let overlaps = |&j: &usize| {
                demands[j].iter().zip(&demands[i]).all(|(this, that)| module.overlaps(this, that))
            };
            let mut steps: Vec<Step> =
                (0..i).filter(overlaps).map(|j| Step::Avoids(choice, &choice.clauses[j])).collect();
            steps.push(Step::Matches(choice, clause));
            let label = match (ast.label_of_clause(choice.keyword, clause), &demands[i][..]) {
                _ if choice.clauses.len() == 1 && self.labels.len() > 1 => String::new(),
                (Some(label), _) => label
                    .strip_suffix("Cont")
                    .filter(|stem| !stem.is_empty())
                    .unwrap_or(&label)
                    .into(),
                (None, [Tree::Atom(Atom::Null), ..]) => "Null".into(),
                (None, [Tree::Atom(Atom::Literal(text))]) => {
                    text.replace("#t", "true").replace("#f", "false").chars().take(12).collect()
                }
                (None, [Tree::Pair(_), ..]) => "Pair".into(),
                (None, [Tree::Repeat(_), ..]) => "List".into(),
                (None, _) => clause
                    .guard
                    .and_then(|guard| {
                        ast.label_of_test(guard).or_else(|| module.label_of_kind(guard))
                    })
                    .unwrap_or("else".into()),
            };
            arms.push((steps, label, Rest::Expr(clause.body)));
        }
        arms
    }

    /// The patterns that move into the left side, and the steps that remain as conditions.
    fn left_side(&self) -> (Vec<(BinderId, Written<'a>)>, Vec<Step<'a>>) {
        let (module, ast) = (self.module, self.module.ast);
        let mut open: Vec<BinderId> = ast.lambdas[self.lambda].formals.binders().collect();
        let (mut refined, mut remaining, mut is_safe) = (vec![], vec![], true);
        for &step in &self.steps {
            match step {
                Step::Matches(choice, clause)
                    if is_safe && let Some(subjects) = take_open(module, choice, &mut open) =>
                {
                    let trees = ast.trees(choice.keyword, clause);
                    for (index, (subject, tree)) in subjects.into_iter().zip(trees).enumerate() {
                        if let Tree::Any = tree {
                            open.push(subject);
                        } else {
                            refined.push((
                                subject,
                                Written { keyword: choice.keyword, clause, index },
                            ));
                            plain_variables(&tree, &mut open);
                        }
                    }
                    remaining.extend(clause.guard.map(|guard| Step::Test(guard, true)));
                    continue;
                }
                Step::Test(test, true) => {
                    let start = remaining
                        .iter()
                        .rposition(|step| !matches!(step, Step::Test(..)))
                        .map_or(0, |at| at + 1);
                    let is_implied = |step: &mut Step| matches!(*step, Step::Test(other, false) if module.excludes(test, other));
                    remaining.extract_if(start.., is_implied).for_each(drop);
                }
                Step::Matches(..) | Step::Avoids(..) | Step::Test(..) | Step::Item(_) => {}
            }
            is_safe &= match step {
                Step::Avoids(choice, _) => {
                    choice.subjects.iter().all(|&subject| ast.variable(subject).is_some())
                }
                Step::Test(test, _) => ast.variable(test).is_some(),
                Step::Matches(..) | Step::Item(_) => false,
            };
            remaining.push(step);
        }
        (refined, remaining)
    }

    /// Makes a rule of the current path, and gives the index of its decision.
    fn rule(&mut self, rest: Rest) -> usize {
        let (module, ast, (refined, steps)) = (self.module, self.module.ast, self.left_side());
        let mut code = vec![];
        if let Rest::Expr(id) = rest {
            code.push(id);
        }
        for &step in &steps {
            match step {
                Step::Matches(choice, clause) | Step::Avoids(choice, clause) => code.extend(
                    choice.subjects.iter().chain(&clause.guard).chain(&clause.pattern.tests),
                ),
                Step::Test(test, _) => code.push(test),
                Step::Item(item) => code.push(item.value),
            }
        }
        // What the next configuration goes on to do is no effect of this rule.
        let acts = |id: ExprId| ast.has_effect(id, &module.effectful);
        let has_effect = code.iter().any(|&id| match (rest, ast.call(id)) {
            (Rest::Expr(end), Some(call)) if end == id && module.mode(id).is_some() => {
                call.operands.iter().any(|operand| acts(operand.1))
            }
            _ => acts(id),
        });
        let mut scope = Scope::new(module, code);
        scope.refined.extend(refined);
        let params = ast.lambdas[self.lambda].formals.binders();
        let patterns = params.map(|binder| scope.binder(binder)).collect();
        let mut writer = Writer::new(module, scope);
        for &step in &steps {
            writer.step(step);
        }
        let end = match rest {
            Rest::False => End::Result(Expr::Boolean(false)),
            Rest::Tested => End::Result(writer.last_test()),
            Rest::Expr(id) => {
                let shown = writer.sequenced(id);
                let calls_a_value = ast
                    .call(id)
                    .and_then(|call| ast.variable(call.operator))
                    .is_some_and(|binder| !ast.binders[binder].is_global);
                if ast.never_returns(id, 0) {
                    End::Error(shown)
                } else if module.mode(id).is_some() || calls_a_value {
                    End::Transition(shown)
                } else {
                    End::Result(shown)
                }
            }
        };
        self.rules.push(Rule {
            name: labels::join(&self.labels),
            patterns,
            conditions: writer.conditions,
            end,
            has_effect,
        });
        self.decisions.push(Decision::Rule(self.rules.len() - 1));
        self.decisions.len() - 1
    }
}

/// The subjects of a match, if they are different variables of the left side. They are then taken.
fn take_open(module: &Module, choice: &Match, open: &mut Vec<BinderId>) -> Option<Vec<BinderId>> {
    let (ast, mut rest, mut subjects) = (module.ast, open.clone(), vec![]);
    for &subject in &choice.subjects {
        let binder = ast.variable(subject).filter(|&binder| !ast.binders[binder].is_assigned)?;
        subjects.push(rest.swap_remove(rest.iter().position(|&other| other == binder)?));
    }
    *open = rest;
    Some(subjects)
}

/// The variables that stand for one part each.
fn plain_variables(tree: &Tree, out: &mut Vec<BinderId>) {
    let parts = match tree {
        Tree::Bind(binder) => return out.push(*binder),
        Tree::Pair(parts) => &parts[..],
        Tree::Record(_, parts) | Tree::And(parts) => parts,
        Tree::Any | Tree::Atom(_) | Tree::Repeat(_) | Tree::Test(_) | Tree::Or(_) | Tree::Other => {
            &[]
        }
    };
    for part in parts {
        deep(|| plain_variables(part, out));
    }
}
