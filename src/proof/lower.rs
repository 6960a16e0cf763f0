//! From terms to the model's expressions. The theorem is about the result, so this is trusted.
//!
//! ```text
//! (let p a) e   = (match a (p e))
//! (if a b c)    = (match a (#f c) (_ b))
//! (and a b)     = (match a (#f #f) (_ b))
//! (or a b)      = (match a (#f b) (x x))
//! ```

use super::program::{Arm, Expr, ExprId, Form, Function, Head, Label, Operation, Program, Style};
use crate::ir::{
    Atom, Block, Builtin, Connective, Fun, Literal, Pattern, SiteId, Statement, Symbols, TagId,
    Term, VarId,
};
use crate::rules::{self, Decision};
use crate::source::Span;
use crate::support::{IdSet, deep};

/// An `error` that is not among the `written` stands for some other failure. The `rules` of a
/// machine give its labels.
pub(super) fn lower(
    defs: &[Fun],
    written: &IdSet<SiteId>,
    rules: &[rules::Function],
    symbols: &mut Symbols,
) -> Program {
    let mut lower = Lower { program: Program::default(), written, rules, symbols };
    for def in defs {
        lower.function(def, true);
    }
    lower.program
}

/// A node in the tree of a function's choices.
type Node<'a> = Option<(&'a rules::Function, usize)>;

struct Lower<'a> {
    program: Program,
    written: &'a IdSet<SiteId>,
    rules: &'a [rules::Function],
    symbols: &'a mut Symbols,
}

impl Lower<'_> {
    fn push(&mut self, form: Form, site: Option<SiteId>) -> ExprId {
        self.program.exprs.push(Expr { form, site, label: None })
    }

    fn build(&mut self, head: Head, fields: Vec<ExprId>) -> ExprId {
        self.push(Form::Do(Operation::Build(head), fields), None)
    }

    fn function(&mut self, fun: &Fun, is_global: bool) {
        let rules = self.rules.iter().find(|rules| rules.id == fun.id);
        let body = self.block(&fun.body, rules.map(|rules| (rules, 0)));
        let params = fun.params.iter().map(|param| param.var).collect();
        let function = Function { captured: fun.free_variables(), params, body, is_global };
        self.program.functions.insert(Head::Function(fun.id), function);
    }

    fn constructor(&mut self, tag: TagId) -> Head {
        let head = Head::Constructor(tag);
        if !self.program.functions.contains_key(&head) {
            let count = self.symbols.tags[tag].arity();
            let params: Vec<VarId> = (0..count).map(|_| self.symbols.fresh_named("x")).collect();
            let fields = params.iter().map(|&param| self.push(Form::Var(param), None)).collect();
            let body = self.build(Head::Data(tag), fields);
            let function = Function { captured: vec![], params, body, is_global: true };
            self.program.functions.insert(head, function);
        }
        head
    }

    fn block(&mut self, block: &Block, node: Node) -> ExprId {
        let mut lets = vec![];
        for statement in &block.statements {
            lets.push(match statement {
                Statement::Let(site, pattern, value) => {
                    (Some(*site), pattern.clone(), self.term(value, None))
                }
                Statement::Name(var, value) => (None, Pattern::Bind(*var), self.term(value, None)),
                Statement::Comment(_) => continue,
            });
        }
        let mut body = deep(|| self.term(&block.result, node));
        for (site, pattern, value) in lets.into_iter().rev() {
            let arm = Arm { pattern, body, span: None };
            body = self.push(Form::Match(Style::Let, value, vec![arm]), site);
        }
        self.labelled(body, node)
    }

    fn labelled(&mut self, id: ExprId, node: Node) -> ExprId {
        self.program.exprs[id].label = node.map(|(function, at)| match &function.decisions[at] {
            Decision::Choice(_, name, _) => Label { name: name.clone(), is_one_rule: false },
            Decision::Rule(rule) => {
                Label { name: function.rules[*rule].name.clone(), is_one_rule: true }
            }
        });
        id
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<ExprId> {
        terms.iter().map(|term| deep(|| self.term(term, None))).collect()
    }

    fn term(&mut self, term: &Term, node: Node) -> ExprId {
        let child = |i: usize| {
            let (function, at) = node?;
            let Decision::Choice(_, _, children) = &function.decisions[at] else { return None };
            Some((function, children[i]))
        };
        let (form, site) = match term {
            Term::Atom(atom) => return self.atom(*atom),
            Term::Record(tag, fields) => {
                let fields = self.terms(fields);
                return self.build(Head::of_tag(*tag, self.symbols), fields);
            }
            Term::Call(site, parts) => (Form::Do(Operation::Apply, self.terms(parts)), Some(*site)),
            Term::Error(site, parts) => {
                let mut operation = Operation::Abort;
                if let Term::Atom(Atom::Literal(Literal::String(text))) = parts[0]
                    && self.written.contains(*site)
                {
                    operation = Operation::Raise(text);
                }
                (Form::Do(operation, self.terms(&parts[1..])), None)
            }
            Term::Fun(fun) => {
                self.function(fun, false);
                (Form::Fun(Head::Function(fun.id)), None)
            }
            Term::Match(choice) => {
                let (subject, mut arms) = (self.term(&choice.subject, None), vec![]);
                for (i, branch) in choice.branches.iter().enumerate() {
                    let body = self.block(&branch.body, child(i));
                    let span = Some(branch.span).filter(|&span| span != Span::default());
                    arms.push(Arm { pattern: branch.pattern.clone(), body, span });
                }
                (Form::Match(Style::Match, subject, arms), Some(choice.site))
            }
            Term::If(site, parts) => {
                let (test, [yes, no]) = &**parts;
                let (test, yes) = (self.term(test, None), self.block(yes, child(0)));
                let no = self.block(no, child(1));
                (when(Style::If, test, Pattern::Wildcard, yes, no), Some(*site))
            }
            Term::Logic(site, connective, parts) => {
                let (test, rest) = (self.term(&parts.0, None), self.block(&parts.1, child(0)));
                let form = if *connective == Connective::And {
                    let no = self.build(Head::FALSE, vec![]);
                    when(Style::And, test, Pattern::Wildcard, rest, self.labelled(no, child(1)))
                } else {
                    let var = self.symbols.fresh_value(Span::default());
                    let yes = self.push(Form::Var(var), None);
                    when(Style::Or, test, Pattern::Bind(var), self.labelled(yes, child(1)), rest)
                };
                (form, Some(*site))
            }
        };
        self.push(form, site)
    }

    fn atom(&mut self, atom: Atom) -> ExprId {
        let head = match atom {
            Atom::Var(var) => return self.push(Form::Var(var), None),
            Atom::Literal(literal) => Head::Literal(literal),
            Atom::Global(fun) => Head::Function(fun),
            Atom::Builtin(Builtin::Prim(prim)) => Head::Prim(prim),
            Atom::Builtin(Builtin::Constructor(tag)) => self.constructor(tag),
            Atom::Builtin(Builtin::Host(_)) => unreachable!("only IDL is proved"),
        };
        self.build(head, vec![])
    }
}

fn when(style: Style, test: ExprId, pattern: Pattern, yes: ExprId, no: ExprId) -> Form {
    let no = Arm { pattern: Pattern::Literal(Literal::Boolean(false)), body: no, span: None };
    Form::Match(style, test, vec![no, Arm { pattern, body: yes, span: None }])
}
