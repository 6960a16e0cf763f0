//! Recognizes the terms that stand for Racket's code.

use super::host::{Host, HostTables, Text, Written};
use super::{Atom, Builtin, Fun, Statement, Term};

impl Text {
    /// The `fun` whose body stands in a hole, if the nth operand is one.
    pub fn code<'t>(&self, index: usize, operands: &'t [Term]) -> Option<&'t Fun> {
        if let Term::Fun(code) = &operands[index]
            && index >= self.strict
        {
            Some(code)
        } else {
            None
        }
    }
}

impl HostTables {
    pub fn text(&self, atom: Atom) -> Option<&Text> {
        let Atom::Builtin(Builtin::Host(id)) = atom else { return None };
        if let Host::Text(text) = &self.operations[id] { Some(text) } else { None }
    }

    /// The text that a term calls, and the operands.
    pub fn text_call<'t>(&self, term: &'t Term) -> Option<(&Text, &'t [Term])> {
        let (Term::Call(_, parts) | Term::Error(_, parts)) = term else { return None };
        let Term::Atom(operator) = parts[0] else { return None };
        Some((self.text(operator)?, &parts[1..]))
    }

    /// Whether it is the `(void)` that stands for an arm which is left out.
    pub fn is_void(&self, term: &Term) -> bool {
        let Term::Call(_, parts) = term else { return false };
        matches!(parts[..], [Term::Atom(Atom::Builtin(Builtin::Host(id)))] if matches!(self.operations[id], Host::Library("void")))
    }

    pub fn form_of<Value>(&self, statement: &Statement<Value>) -> Option<Written> {
        let Statement::Let(site, ..) = statement else { return None };
        self.written.get(site).copied()
    }
}
