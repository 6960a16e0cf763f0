//! Takes no record apart that the same function has built. Inlining leaves those.
//!
//! ```text
//! (let r {F a}) ... (let {F x} r) e   = (let r {F a}) ... e[a/x]
//! ```

use rustc_hash::FxHashMap;

use crate::ir::{Pattern, Program, Statement, Symbols, Term};

pub(super) fn use_known_fields(program: &mut Program, symbols: &Symbols) {
    for def in &mut program.defs {
        let (mut records, mut fields) = (FxHashMap::default(), FxHashMap::default());
        def.body.for_each_statement(&mut |statement| {
            if let Statement::Name(var, Term::Record(tag, values)) = statement
                && symbols.tags[*tag].function().is_some()
                && values.iter().all(|value| value.var().is_some())
            {
                records.insert(*var, (*tag, values.clone()));
            }
        });
        def.body.rewrite_nested(&mut |block| {
            block.statements.retain(|statement| {
                let Statement::Let(_, Pattern::Record(wanted, parts), value) = statement else {
                    return true;
                };
                let known = value.var().and_then(|var| records.get(&var));
                let known = known
                    .filter(|(tag, _)| tag == wanted && parts.iter().all(Pattern::is_irrefutable));
                for (part, value) in parts.iter().zip(known.map_or(&[][..], |known| &known.1)) {
                    part.for_each_binder(|var| _ = fields.insert(var, value.clone()));
                }
                known.is_none()
            });
        });
        // A field may itself have been taken from a known record.
        def.body.rewrite(&mut |term| {
            while let Some(value) = term.var().and_then(|var| fields.get(&var)) {
                *term = value.clone();
            }
        });
    }
}
