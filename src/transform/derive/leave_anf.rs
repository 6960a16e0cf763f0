//! Leaves ANF with every function still a function: ANF in, IDL out.
//!
//! A continuation becomes the last parameter or argument, with the care that `calls` takes.

use super::calls::{Calls, guarded_call};
use crate::analysis::{Analyzed, Spaces};
use crate::ir::{Atom, Fun, Program, Symbols, Term, anf};
use crate::support::IdSet;
use crate::transform::anf::Denormalize;

pub(crate) fn leave_anf(analyzed: &Analyzed, symbols: &mut Symbols) -> Program {
    let calls = Calls::new(analyzed, &IdSet::default());
    let mut pass = LeaveAnf { calls, spaces: analyzed.spaces(), symbols };
    let defs: Vec<Fun> = analyzed.program().defs.iter().map(|def| pass.function(def)).collect();
    Program {
        families: pass.calls.undeclared(&[], defs[0].id, pass.symbols),
        defs,
        ..Program::default()
    }
}

struct LeaveAnf<'a> {
    calls: Calls<'a>,
    spaces: &'a Spaces,
    symbols: &'a mut Symbols,
}

impl Denormalize for LeaveAnf<'_> {
    fn atom(&mut self, atom: Atom) -> Term {
        if let Atom::Builtin(builtin) = atom
            && self.calls.needs_record(builtin) == Some(true)
        {
            return Term::Record(self.calls.record(builtin, self.symbols), [].into());
        }
        Term::Atom(atom)
    }

    fn function(&mut self, fun: &anf::Fun) -> Fun {
        let params = self.calls.padded_params(fun, self.symbols);
        Fun { id: fun.id, params, body: self.block(&fun.body) }
    }

    fn call(&mut self, call: &anf::Call) -> Term {
        let mut parts = vec![Term::Atom(call.operator)];
        parts.extend(self.atoms(&self.calls.padded_arguments(call)));
        let cases = match self.spaces.of_site[call.site].filter(|_| !call.operator.is_function()) {
            Some(space) => self.calls.builtin_cases(space, call.site, &parts[1..], self.symbols),
            None => vec![],
        };
        guarded_call(call.site, parts, cases, self.symbols)
    }
}
