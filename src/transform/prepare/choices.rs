//! Gives each `match`, `if`, `and` and `or` a site that no copy of it shares.
//!
//! A trace learns which rule fires from the sites of the choices that a run makes.

use crate::ir::{Program, Symbols};

pub(crate) fn number_choices(program: &mut Program, symbols: &mut Symbols) {
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            if let Some(site) = term.choice_mut() {
                *site = symbols.copy_site(*site);
            }
        });
    }
}
