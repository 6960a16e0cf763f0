//! Statements as the forms of a body.

use super::Printer;
use super::layout::{Code, Style};
use crate::ir::host::{Binder, Group, Written};
use crate::ir::{Block, Pattern, Statement, Term, VarId};
use crate::support::deep;
use crate::syntax::NodeId;

/// A statement that binds, with the statement after it that has its text.
struct Binding<'t> {
    binder: Binder,
    /// The form that it was part of, and its own clause.
    origin: Option<(NodeId, NodeId)>,
    kind: Kind,
    pattern: Pattern,
    value: &'t Term,
    text: Option<&'t Term>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Variable,
    Values,
    Pattern,
    /// They are all text.
    Definitions,
}

impl Binding<'_> {
    fn size(&self) -> usize {
        1 + usize::from(self.text.is_some())
    }

    fn vars(&self) -> Vec<VarId> {
        let mut vars = vec![];
        self.pattern.for_each_binder(|var| vars.push(var));
        vars
    }

    fn is_sequential(&self) -> bool {
        self.kind != Kind::Definitions && self.binder != Binder::Define
    }
}

impl Printer<'_> {
    /// A block where Racket takes one expression.
    pub(super) fn expression(&mut self, block: &Block) -> Code {
        let mut forms = self.body(&block.statements, &block.result);
        if forms.len() == 1 {
            return forms.remove(0);
        }
        if forms.iter().filter(|form| !form.is_comment()).count() == 1 {
            return Code::lines(forms);
        }
        if !self.defines(&block.statements) {
            return self.form("begin", Style::Block(1), forms);
        }
        forms.insert(0, Code::atom("()"));
        self.form("let", Style::Block(2), forms)
    }

    /// Whether a definition stands among the first forms of a body.
    fn defines(&self, statements: &[Statement<Term>]) -> bool {
        let first = statements.iter().position(Statement::binds);
        first
            .and_then(|at| self.binding(&statements[at..]))
            .is_some_and(|binding| binding.binder == Binder::Define)
    }

    fn binding<'t>(&self, statements: &'t [Statement<Term>]) -> Option<Binding<'t>> {
        let (host, first) = (&self.symbols.host, statements.first().filter(|first| first.binds())?);
        let (binder, origin) = match host.form_of(first) {
            Some(Written::Binding { binder, form, clause }) => (binder, Some((form, clause))),
            _ => (Binder::Let, None),
        };
        let pattern = if let Statement::Let(_, pattern, _) = first {
            pattern.clone()
        } else {
            Pattern::Bind(first.var()?)
        };
        let next = statements.get(1).and_then(|next| Some((host.form_of(next)?, next.value()?)));
        let (kind, text) = match (next, pattern.tag().map(|tag| self.symbols.tags[tag].group())) {
            (Some((Written::Definitions, text)), _) => (Kind::Definitions, Some(text)),
            (Some((Written::Pattern, text)), _) => (Kind::Pattern, Some(text)),
            (_, Some(Some(Group::Values))) => (Kind::Values, None),
            (_, Some(_)) => (Kind::Pattern, None),
            (_, None) => (Kind::Variable, None),
        };
        Some(Binding { binder, origin, kind, pattern, value: first.value()?, text })
    }

    fn texts(&mut self, text: Option<&Term>) -> Option<Vec<Code>> {
        let (text, operands) = self.symbols.host.text_call(text?)?;
        Some(self.text(text, operands))
    }

    /// The left side of a binding, and its value.
    fn sides(&mut self, binding: &Binding) -> Vec<Code> {
        let mut sides = self.texts(binding.text).unwrap_or_else(|| {
            let is_unused = |var: &VarId| self.named.var(*var) == "_";
            let mut unused = binding.vars().into_iter().filter(is_unused).enumerate().skip(1);
            // The variables of `let-values` must differ, used or not.
            match (binding.kind, unused.next()) {
                (Kind::Values, Some(_)) => {
                    let name = |(i, var): (usize, VarId)| {
                        if self.named.var(var) == "_" {
                            Code::atom("_".repeat(i + 1))
                        } else {
                            self.variable(var)
                        }
                    };
                    vec![Code::list(
                        b'(',
                        Style::Column,
                        binding.vars().into_iter().enumerate().map(name).collect(),
                    )]
                }
                _ => vec![self.pattern(&binding.pattern)],
            }
        });
        sides.push(self.term(binding.value));
        sides
    }

    pub(super) fn body(&mut self, mut statements: &[Statement<Term>], result: &Term) -> Vec<Code> {
        let mut forms = vec![];
        while let Some(statement) = statements.first() {
            let Some(binding) = self.binding(statements) else {
                forms.extend(
                    statement.comment().and_then(|span| self.comment(span)).map(Code::comment),
                );
                forms.extend(statement.value().map(|value| self.term(value)));
                statements = &statements[1..];
                continue;
            };
            if binding.binder != Binder::Define {
                forms.push(deep(|| self.scope(binding, statements, result)));
                return forms;
            }
            let keyword = match binding.kind {
                Kind::Variable | Kind::Definitions => "define",
                Kind::Values => "define-values",
                Kind::Pattern => "match-define",
            };
            if binding.kind == Kind::Definitions {
                forms.extend(self.texts(binding.text).unwrap_or_default());
            } else {
                let sides = self.sides(&binding);
                forms.push(self.form(keyword, Style::Definition, sides));
            }
            statements = &statements[binding.size()..];
        }
        // A captured continuation that is a variable by now needs no scope of its own.
        if let Term::Match(choice) = result
            && !self.has_control
            && self.symbols.host.is_capture(choice.site)
            && let inner = &choice.branches[0].body
            && !self.defines(&inner.statements)
        {
            forms.extend(deep(|| self.body(&inner.statements, &inner.result)));
        } else {
            forms.push(self.term(result));
        }
        forms
    }

    fn is_list(&self, pattern: &Pattern) -> bool {
        matches!(
            pattern.tag().and_then(|tag| self.symbols.tags[tag].group()),
            Some(Group::List { .. })
        )
    }

    /// Takes a list of arguments or results apart. The wrong number of them is an arity error.
    fn arguments(
        &mut self,
        binding: &Binding,
        statements: &[Statement<Term>],
        result: &Term,
    ) -> Code {
        let is_dotted = binding.pattern.tag().and_then(|tag| self.symbols.tags[tag].group())
            == Some(Group::List { is_dotted: true });
        let mut arity =
            Code::atom((binding.pattern.parts().len() - usize::from(is_dotted)).to_string());
        if is_dotted {
            arity = self.form("arity-at-least", Style::Call, vec![arity]);
        }
        let mut fitting = vec![self.pattern(&binding.pattern)];
        fitting.extend(self.body(statements, result));
        let error = vec![
            self.library("raise-arity-error"),
            Code::atom("'procedure"),
            arity,
            Code::atom("given"),
        ];
        let other = vec![Code::atom("given"), self.form("apply", Style::Call, error)];
        let clauses =
            [fitting, other].map(|items| Code::list(self.bracket(), Style::Clause(1), items));
        let items = std::iter::once(self.term(binding.value)).chain(clauses).collect();
        self.form("match", Style::Block(2), items)
    }

    /// A `let` or one of its relatives for the first bindings, around all the rest.
    fn scope(&mut self, first: Binding, statements: &[Statement<Term>], result: &Term) -> Code {
        if let (keyword, Some(ty)) = self.dispatcher(Some(&first.pattern)) {
            let mut clause = self.case(&first.pattern, true);
            clause.extend(self.body(&statements[1..], result));
            let items = vec![
                ty,
                self.term(first.value),
                Code::list(self.bracket(), Style::Clause(2), clause),
            ];
            return self.form(keyword, Style::Block(3), items);
        }
        if self.is_list(&first.pattern) {
            return self.arguments(&first, &statements[1..], result);
        }
        let (mut clauses, mut rest, mut bound, mut is_parallel) =
            (vec![], statements, vec![], true);
        loop {
            let comments =
                rest.iter().take_while(|statement| statement.comment().is_some()).count();
            let fits = |next: &Binding| {
                next.kind == first.kind
                    && self.dispatcher(Some(&next.pattern)).1.is_none()
                    && !self.is_list(&next.pattern)
                    && if first.is_sequential() {
                        next.is_sequential()
                    } else {
                        next.origin.map(|origin| origin.0) == first.origin.map(|origin| origin.0)
                    }
            };
            let Some(binding) = self.binding(&rest[comments..]).filter(fits) else { break };
            for span in rest[..comments].iter().filter_map(Statement::comment) {
                clauses.extend(self.comment(span).map(Code::comment));
            }
            if binding.kind == Kind::Definitions {
                clauses.extend(self.texts(binding.text).unwrap_or_default());
            } else {
                binding.value.walk(&mut |term| {
                    is_parallel &= term.var().is_none_or(|var| !bound.contains(&var))
                });
                is_parallel &= binding.binder != Binder::LetStar
                    && (bound.is_empty() || binding.kind != Kind::Pattern);
                for var in binding.vars() {
                    is_parallel &=
                        bound.iter().all(|&other| self.named.var(other) != self.named.var(var));
                    bound.push(var);
                }
                let own = binding.origin.filter(|origin| {
                    self.nodes
                        .items(origin.0)
                        .get(1)
                        .is_some_and(|&all| self.nodes.items(all).contains(&origin.1))
                });
                let own = own.filter(|origin| {
                    self.nodes[origin.1].is_written && binding.binder != Binder::Local
                });
                let bracket = own
                    .and_then(|origin| self.nodes.list(origin.1))
                    .map_or(self.bracket(), |list| list.bracket);
                clauses.push(Code::list(bracket, Style::Call, self.sides(&binding)));
            }
            rest = &rest[comments + binding.size()..];
        }
        let keyword = match (first.kind, is_parallel || clauses.len() == 1) {
            (Kind::Definitions, _) if first.binder == Binder::Local => "local",
            (Kind::Definitions, _)
                if first
                    .origin
                    .is_some_and(|origin| self.nodes.head(origin.0) == "letrec-values") =>
            {
                "letrec-values"
            }
            (Kind::Definitions, _) => "letrec",
            (Kind::Variable, true) => "let",
            (Kind::Variable, false) => "let*",
            (Kind::Values, true) => "let-values",
            (Kind::Values, false) => "let*-values",
            (Kind::Pattern, true) => "match-let",
            (Kind::Pattern, false) => "match-let*",
        };
        let mut items = vec![Code::list(
            if keyword == "local" { self.bracket() } else { b'(' },
            Style::Bindings,
            clauses,
        )];
        items.extend(self.body(rest, result));
        self.form(keyword, Style::Block(2), items)
    }
}
