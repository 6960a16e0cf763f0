//! A definition flattened to what matters for its variables' names: scopes, binders and uses.

use crate::ir::{Atom, Binders, Block, Builtin, Fun, FunId, Keyword, Prim, Term, VarId};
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
    Flattener { events }.scope(Binders::Params(&def.params), &def.body);
}

struct Flattener<'a> {
    events: &'a mut Vec<Event>,
}

impl Flattener<'_> {
    /// Binders whose names must differ.
    fn group(&mut self, vars: Vec<VarId>, are_parameters: bool) {
        self.events.push(Event::Group { size: vars.len() as u32, are_parameters });
        self.events.extend(vars.into_iter().map(Event::Bind));
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            let Some(value) = statement.value() else { continue };
            self.events.push(Event::Keyword(Keyword::Let));
            self.term(value);
            let mut vars = vec![];
            statement.for_each_binder(|var| vars.push(var));
            self.group(vars, false);
        }
        self.term(&block.result);
    }

    fn scope(&mut self, binders: Binders, block: &Block) {
        self.events.push(Event::Enter);
        let mut vars = vec![];
        binders.for_each_var(|var| vars.push(var));
        self.group(vars, matches!(binders, Binders::Params(_)));
        self.block(block);
        self.events.push(Event::Leave);
    }

    fn term(&mut self, term: &Term) {
        if let Term::Atom(atom) = *term {
            return self.events.extend(match atom {
                Atom::Var(var) => Some(Event::Use(var)),
                Atom::Global(fun) => Some(Event::Global(fun)),
                Atom::Builtin(Builtin::Prim(prim)) => Some(Event::Prim(prim)),
                Atom::Literal(_) | Atom::Builtin(_) => None,
            });
        }
        self.events.extend(term.keyword().map(Event::Keyword));
        for operand in term.operands() {
            self.term(operand);
        }
        term.for_each_scope(|binders, block| deep(|| self.scope(binders, block)));
    }
}
