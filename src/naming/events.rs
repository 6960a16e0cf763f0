//! A definition flattened to what matters for its variables' names: scopes, binders and uses.

use crate::ir::{Atom, Block, Builtin, Fun, FunId, Keyword, Pattern, Prim, Statement, Term, VarId};
use crate::support::deep;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Enter,
    Leave,
    /// The start of so many binders whose names must differ.
    Group {
        size: u32,
        are_parameters: bool,
    },
    Bind(VarId),
    Use(VarId),
    Global(FunId),
    Prim(Prim),
    Keyword(Keyword),
}

/// Replaces `events` by those of `def`.
pub(super) fn flatten(def: &Fun, events: &mut Vec<Event>) {
    events.clear();
    Flattener { events }.function(def);
}

struct Flattener<'a> {
    events: &'a mut Vec<Event>,
}

impl Flattener<'_> {
    fn function(&mut self, fun: &Fun) {
        self.events.extend([
            Event::Enter,
            Event::Group { size: fun.params.len() as u32, are_parameters: true },
        ]);
        self.events.extend(fun.params.iter().map(|param| Event::Bind(param.var)));
        self.block(&fun.body);
        self.events.push(Event::Leave);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let start = self.events.len();
        self.events.push(Event::Enter);
        pattern.for_each_binder(|var| self.events.push(Event::Bind(var)));
        self.events[start] =
            Event::Group { size: (self.events.len() - start - 1) as u32, are_parameters: false };
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            let Some(value) = statement.value() else { continue };
            self.events.push(Event::Keyword(Keyword::Let));
            self.term(value);
            match statement {
                Statement::Let(_, pattern, _) => self.pattern(pattern),
                _ => statement.for_each_binder(|var| self.pattern(&Pattern::Bind(var))),
            }
        }
        self.term(&block.result);
    }

    fn scoped(&mut self, pattern: &Pattern, block: &Block) {
        self.events.push(Event::Enter);
        self.pattern(pattern);
        self.block(block);
        self.events.push(Event::Leave);
    }

    fn term(&mut self, term: &Term) {
        if let Term::Atom(atom) = *term {
            return self.events.extend(match atom {
                Atom::Var(var) => Some(Event::Use(var)),
                Atom::Global(fun) => Some(Event::Global(fun)),
                Atom::Builtin(Builtin::Prim(prim)) => Some(Event::Prim(prim)),
                _ => None,
            });
        }
        self.events.extend(term.keyword().map(Event::Keyword));
        term.operands().iter().for_each(|operand| self.term(operand));
        match term {
            Term::Fun(fun) => deep(|| self.function(fun)),
            Term::Match(choice) => choice
                .branches
                .iter()
                .for_each(|branch| deep(|| self.scoped(&branch.pattern, &branch.body))),
            _ => term.for_each_block(|block| deep(|| self.scoped(&Pattern::Wildcard, block))),
        }
    }
}
