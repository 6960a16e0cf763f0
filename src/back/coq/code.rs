//! Programs and types in the notation of `syntax.v`.

use pretty::{Arena, DocAllocator};
use rustc_hash::FxHashMap;

use super::names::{Names, infix, variant};
use super::text::{Doc, inert, string};
use crate::ir::{Literal, Pattern, Type, VarId};
use crate::proof::{Arm, ExprId, Form, Function, Head, Operation, Program, Style, alternatives};
use crate::support::deep;

/// The levels of the notation, from the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Call,
    Infix,
    Logic,
    Any,
}

/// `open item, item close`, filled.
fn list<'a>(open: Doc<'a>, items: Vec<Doc<'a>>, close: &'static str) -> Doc<'a> {
    let arena = open.0;
    // `()` is one token.
    if items.is_empty() {
        return open.append(close);
    }
    let items = arena.intersperse(items, arena.text(",").append(arena.line()));
    open.append(arena.line_().append(items).nest(2)).append(close).group()
}

/// `<< item; item >>`, a line for each.
fn items<'a>(arena: &'a Arena<'a>, items: Vec<Doc<'a>>) -> Doc<'a> {
    if items.is_empty() {
        return arena.text("[]");
    }
    let items = arena.intersperse(items, arena.text(";").append(arena.hardline()));
    arena.text("<<").append(arena.hardline().append(items).nest(2)).append(" >>")
}

/// The declared types, and those others that they or `inputs` mention.
pub(super) fn types<'a>(arena: &'a Arena<'a>, inputs: &[Type], names: &mut Names) -> Doc<'a> {
    let symbols = &names.named.unit.symbols;
    let mut all: Vec<Type> = symbols.data.ids().map(Type::Data).collect();
    let (mut mentioned, mut lines) = (inputs.to_vec(), vec![]);
    for next in 0.. {
        for ty in mentioned.drain(..) {
            if !matches!(ty, Type::Base(_)) && !all.contains(&ty) {
                all.push(ty);
            }
        }
        let Some(&ty) = all.get(next) else { break };
        let (start, mut cases) = (format!("type {} :=", names.of_type(ty)), vec![]);
        for case in alternatives(ty, symbols) {
            let Type::Record(tag) = case else {
                mentioned.push(case);
                cases.push(arena.text(names.of_type(case)));
                continue;
            };
            let fields = symbols.tags[tag].types();
            mentioned.extend(fields);
            let fields: Vec<String> = fields.iter().map(|&field| names.of_type(field)).collect();
            cases.push(arena.text(format!(
                "{}[{}]",
                names.head(Head::Data(tag)),
                fields.join(", ")
            )));
        }
        if !cases.is_empty() {
            let cases = arena.intersperse(cases, arena.softline().append("| "));
            lines.push(arena.text(start).append(arena.softline().append(cases).nest(2)));
        }
    }
    items(arena, lines)
}

pub(super) fn program<'a>(
    arena: &'a Arena<'a>,
    program: &Program,
    is_machine: bool,
    names: &mut Names,
) -> Doc<'a> {
    let (spelled, scope) = Default::default();
    let mut printer = Printer { arena, program, is_machine, names, spelled, scope };
    let globals = program.functions.iter().filter(|(_, function)| function.is_global);
    items(arena, globals.map(|(&head, function)| printer.definition(head, function)).collect())
}

struct Printer<'a, 'p, 'n> {
    arena: &'a Arena<'a>,
    program: &'p Program,
    is_machine: bool,
    names: &'p mut Names<'n>,
    spelled: FxHashMap<VarId, String>,
    scope: Vec<VarId>,
}

impl<'a> Printer<'a, '_, '_> {
    /// Brings variables into scope for `body`. None may hide one that the body uses.
    fn bind(&mut self, vars: &[VarId], body: ExprId) {
        let outer = self.scope.len();
        for &var in vars {
            let proposal = self.names.proposal(var, self.is_machine);
            let is_free = |text: &String| {
                let hidden = self.scope.iter().rposition(|other| self.spelled[other] == *text);
                hidden.is_none_or(|at| {
                    let is_use = |form: &Form| matches!(form, Form::Var(v) if *v == self.scope[at]);
                    at < outer && !self.program.has(body, &is_use)
                })
            };
            let text = (1..).map(|n| variant(&proposal, n)).find(is_free).unwrap_or_default();
            self.spelled.insert(var, text);
            self.scope.push(var);
        }
    }

    fn var(&mut self, var: VarId) -> String {
        self.names.variable(&self.spelled[&var])
    }

    fn vars(&mut self, vars: &[VarId]) -> String {
        format!("({})", Vec::from_iter(vars.iter().map(|&var| self.var(var))).join(", "))
    }

    /// `start`, the name of the rule if the body is one, and the body.
    fn clause(&mut self, start: Doc<'a>, body: ExprId, level: Level) -> Doc<'a> {
        let label = self.program.exprs[body].label.as_ref().filter(|label| label.is_one_rule);
        let label = label.map(|label| format!(" (* {} *)", inert(&label.name)));
        let body = self.arena.line().append(self.expr(body, level));
        start.append(label).append(body.nest(2).group())
    }

    fn definition(&mut self, head: Head, function: &Function) -> Doc<'a> {
        self.scope.clear();
        self.bind(&function.params, function.body);
        let start = format!("def {}{} :=", self.names.head(head), self.vars(&function.params));
        self.clause(self.arena.text(start), function.body, Level::Any)
    }

    fn literal(&self, literal: Literal) -> String {
        let symbols = &self.names.named.unit.symbols;
        match literal {
            Literal::Boolean(value) => value.to_string(),
            Literal::String(id) => string(&symbols.strings[id]),
            Literal::Integer(id) => {
                let digits = symbols.integer(id).to_string();
                if digits.starts_with('-') { format!("({digits})") } else { digits }
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Wildcard => "_".into(),
            Pattern::Bind(var) | Pattern::Repeat(var) => self.var(*var),
            Pattern::Literal(literal) => self.literal(*literal),
            Pattern::Typed(base, inner) => format!("{} : {}", self.pattern(inner), base.name()),
            Pattern::Record(tag, fields) => {
                let name = self.names.head(Head::of_tag(*tag, &self.names.named.unit.symbols));
                let fields = Vec::from_iter(fields.iter().map(|field| self.pattern(field)));
                if fields.is_empty() { name } else { format!("{name}[{}]", fields.join(", ")) }
            }
        }
    }

    fn enter(&mut self, arm: &Arm) -> String {
        let mut vars = vec![];
        arm.pattern.for_each_binder(|var| vars.push(var));
        self.bind(&vars, arm.body);
        self.pattern(&arm.pattern)
    }

    fn expr(&mut self, id: ExprId, allowed: Level) -> Doc<'a> {
        let outer = self.scope.len();
        let (doc, level) = deep(|| self.form(&self.program.exprs[id].form));
        self.scope.truncate(outer);
        if level > allowed { doc.nest(1).parens() } else { doc }
    }

    fn exprs(&mut self, ids: &[ExprId]) -> Vec<Doc<'a>> {
        ids.iter().map(|&id| self.expr(id, Level::Any).group()).collect()
    }

    fn form(&mut self, form: &Form) -> (Doc<'a>, Level) {
        let (arena, program) = (self.arena, self.program);
        if let Some((sign, left, right)) = infix(form, program) {
            let (left, right) = (self.expr(left, Level::Call), self.expr(right, Level::Call));
            let rest = arena.line().append(sign).append(" ").append(right);
            return (left.append(rest.nest(2)).group(), Level::Infix);
        }
        match form {
            Form::Var(var) => (arena.text(self.var(*var)), Level::Call),
            Form::Do(operation, parts) => self.operation(*operation, parts),
            Form::Match(style, subject, arms) => self.choice(*style, *subject, arms),
            Form::Fun(head) => {
                let function = &program.functions[head];
                let (tag, captured) = (self.names.head(*head), self.vars(&function.captured));
                self.bind(&function.params, function.body);
                let start = format!("fun {} as {tag}{captured} =>", self.vars(&function.params));
                (self.clause(arena.text(start), function.body, Level::Any), Level::Any)
            }
        }
    }

    fn operation(&mut self, operation: Operation, parts: &[ExprId]) -> (Doc<'a>, Level) {
        // A failure is in parentheses as an operator, where it would take the arguments.
        let (start, [open, close], level) = match operation {
            Operation::Apply => {
                let callee = self.expr(parts[0], Level::Call).append("(");
                return (list(callee, self.exprs(&parts[1..]), ")"), Level::Call);
            }
            Operation::Build(Head::Literal(literal)) => {
                let text = self.literal(literal);
                let escape = if text.starts_with('(') { "$" } else { "" };
                return (self.arena.text(format!("{escape}{text}")), Level::Call);
            }
            Operation::Build(head) => (self.names.head(head), ["[", "]"], Level::Call),
            Operation::Raise(text) => {
                let text = self.literal(Literal::String(text));
                (format!("error {text}"), ["(", ")"], Level::Infix)
            }
            Operation::Abort => ("stuck".into(), ["(", ")"], Level::Infix),
        };
        let start = self.arena.text(start);
        (
            if parts.is_empty() {
                start
            } else {
                list(start.append(open), self.exprs(parts), close)
            },
            level,
        )
    }

    fn choice(&mut self, style: Style, subject: ExprId, arms: &[Arm]) -> (Doc<'a>, Level) {
        let (arena, outer) = (self.arena, self.scope.len());
        let is_logic = matches!(style, Style::And | Style::Or);
        let subject = self.expr(subject, if is_logic { Level::Infix } else { Level::Any });
        let around = |before: String, after: &'static str| {
            let inner = arena.line().append(subject.clone()).nest(2);
            arena.text(before).append(inner).append(arena.line()).append(after).group()
        };
        match style {
            Style::Let => {
                let start = around(format!("let {} :=", self.enter(&arms[0])), "in");
                (start.append(arena.line()).append(self.expr(arms[0].body, Level::Any)), Level::Any)
            }
            Style::If => {
                let yes = self.clause(around("if".into(), "then"), arms[1].body, Level::Any);
                let no = self.clause(arena.text("else"), arms[0].body, Level::Any);
                (yes.append(arena.line()).append(no).group(), Level::Any)
            }
            Style::And | Style::Or => {
                let (sign, rest) = if style == Style::And { (" &&", 1) } else { (" ||", 0) };
                let short = self.program.exprs[arms[1 - rest].body].label.as_ref();
                let short = short.map(|label| format!(" (* {} *)", inert(&label.name)));
                let start = subject.append(short).append(sign);
                (self.clause(start, arms[rest].body, Level::Logic), Level::Logic)
            }
            Style::Match => {
                let mut doc = around("match".into(), "with");
                for arm in arms {
                    let start = arena.text(format!("| {} =>", self.enter(arm)));
                    doc += arena.hardline().append(self.clause(start, arm.body, Level::Any));
                    self.scope.truncate(outer);
                }
                (
                    doc.append(if arms.is_empty() { arena.space() } else { arena.hardline() })
                        .append("end"),
                    Level::Call,
                )
            }
        }
    }
}
