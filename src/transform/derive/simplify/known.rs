//! Takes no record apart that the same function has built. Inlining leaves those.
//!
//! ```text
//! (let r {F a}) ... (let {F p} r) e              = (let r {F a}) ... (let p a) e
//! (let r {F a}) ... (match r ... ({F x} e) ...)  = (let r {F a}) ... e[a/x]
//! ```
//!
//! It runs before let-inlining, while all fields are still atoms.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::ir::{Block, Pattern, Program, Statement, Symbols, TagId, Term, VarId};
use crate::support::deep;

pub(super) fn use_known_fields(program: &mut Program, symbols: &Symbols) {
    // A machine stays as it is.
    if program.families.is_empty() {
        return;
    }
    let mut pass = Known { records: FxHashMap::default(), aliases: FxHashMap::default(), symbols };
    for def in &mut program.defs {
        pass.block(&mut def.body);
    }
}

struct Known<'s> {
    records: FxHashMap<VarId, (TagId, Box<[Term]>)>,
    aliases: FxHashMap<VarId, Term>,
    symbols: &'s Symbols,
}

impl Known<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut rest = take(block);
        loop {
            for statement in take(&mut rest.statements) {
                self.statement(statement, &mut block.statements);
            }
            block.result = take(&mut rest.result);
            let Some(taken) = self.choose(&mut block.result) else { break };
            rest = taken;
        }
        self.term(&mut block.result);
    }

    fn statement(&mut self, mut statement: Statement<Term>, out: &mut Vec<Statement<Term>>) {
        if let Some(value) = statement.value_mut() {
            self.term(value);
        }
        match (&statement, statement.value().and_then(|value| self.record(value))) {
            (Statement::Name(var, value), _)
                if value.var().is_some() && self.symbols.host.records.is_none() =>
            {
                self.aliases.insert(*var, value.clone());
                return;
            }
            (Statement::Name(var, _), Some(record)) => _ = self.records.insert(*var, record),
            (Statement::Let(site, pattern, _), Some((tag, fields)))
                if pattern.tag() == Some(tag) && pattern.repeated().is_empty() =>
            {
                for (part, field) in pattern.parts().iter().zip(fields) {
                    if part.is_irrefutable() {
                        self.bind(part, field);
                    } else {
                        self.statement(Statement::Let(*site, part.clone(), field), out);
                    }
                }
                return;
            }
            _ => {}
        }
        out.push(statement);
    }

    fn term(&mut self, term: &mut Term) {
        if let Some(alias) = term.var().and_then(|var| self.aliases.get(&var)) {
            *term = alias.clone();
        }
        for operand in term.operands_mut() {
            self.term(operand);
        }
        term.for_each_block_mut(|block| deep(|| self.block(block)));
    }

    fn record(&self, term: &Term) -> Option<(TagId, Box<[Term]>)> {
        let Term::Record(tag, fields) = term else {
            return self.records.get(&term.var()?).cloned();
        };
        let is_flat = fields.iter().all(|field| {
            field.is_value() && field.operands().is_empty() && !matches!(field, Term::Fun(_))
        });
        (is_flat && self.symbols.tags[*tag].group().is_none()).then(|| (*tag, fields.clone()))
    }

    /// The body of the branch that a match on a known record is sure to take.
    fn choose(&mut self, term: &mut Term) -> Option<Block> {
        let Term::Match(choice) = term else { return None };
        self.term(&mut choice.subject);
        let (tag, fields) =
            self.record(&choice.subject).filter(|_| self.symbols.host.records.is_none())?;
        let shape = Pattern::Record(tag, vec![Pattern::Wildcard; fields.len()].into());
        let branch = choice.branches.iter_mut().find(|branch| branch.pattern.overlaps(&shape))?;
        if !branch.pattern.parts().iter().all(Pattern::is_irrefutable) {
            return None;
        }
        self.bind(&branch.pattern, choice.subject.clone());
        for (part, field) in branch.pattern.parts().iter().zip(fields) {
            self.bind(part, field);
        }
        let mut body = take(&mut branch.body);
        body.statements.splice(..0, branch.comments.iter().copied().map(Statement::Comment));
        Some(body)
    }

    fn bind(&mut self, pattern: &Pattern, value: Term) {
        if let Pattern::Bind(var) = pattern {
            self.aliases.insert(*var, value);
        }
    }
}
