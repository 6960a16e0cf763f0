//! Names that mean one thing to IDL, and another in the Racket module around it.

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Builtin, Term, Unit};
use crate::source::{Diagnostic, Faults, Span};

/// Fails if the surrounding Racket defines a keyword or a primitive that the program uses.
/// In Racket that use would mean the definition.
pub(crate) fn refuse_shadowed(Unit { module, program, .. }: &Unit) -> Result<(), Faults> {
    let outside = &module.envelope.definitions;
    let mut hidden = vec![];
    for def in program.scopes().filter(|_| !outside.is_empty()) {
        def.body.walk(&mut |term| {
            let mut name = term.keyword().map(|keyword| keyword.name());
            if let Term::Atom(Atom::Builtin(Builtin::Prim(prim))) = term {
                name = Some(prim.name());
            }
            hidden.extend(outside.iter().find(|definition| Some(definition.0.as_str()) == name));
        });
    }
    hidden.sort();
    hidden.dedup();
    let fault = |(name, span): &(String, Span)| {
        Diagnostic::error(format!("this definition of `{name}` hides the one that IDL needs"))
            .at(*span, "defined outside the markers")
            .with_note("in Racket it would also hold between the markers")
            .with_help("rename it, or move it into the submodule that uses it")
    };
    if hidden.is_empty() { Ok(()) } else { Err(hidden.into_iter().map(fault).collect()) }
}

/// Fails if Racket would find two definitions of one name. A record also defines its
/// predicate and its accessors there.
pub(super) fn refuse_duplicates(Unit { module, symbols, .. }: &Unit) -> Result<(), Faults> {
    let mut all: Vec<(String, Span, &str)> = vec![];
    for (tag, record) in symbols.tags.iter() {
        let names = symbols.racket_names(tag).into_iter();
        all.extend(names.map(|name| (name, record.span(), "this record defines it")));
    }
    for function in symbols.funs.values() {
        let name = function.written_name().map(|name| symbols.words[name].to_string());
        all.extend(name.map(|name| (name, function.place.span, "defined here")));
    }
    for (name, span) in &module.envelope.definitions {
        all.push((name.clone(), *span, "defined outside the markers"));
    }
    let (mut seen, mut faults) = (FxHashMap::default(), vec![]);
    let is_inside = |span: Span| module.envelope.region.range().contains(&span.start());
    for (name, span, label) in &all {
        let (first, first_label) = *seen.entry(name).or_insert((*span, *label));
        if first != *span && is_inside(first) {
            faults.push(
                Diagnostic::error(format!("Racket would define `{name}` twice"))
                    .at(*span, *label)
                    .at(first, first_label)
                    .with_help("rename one of them; a record {T f} defines `T`, `T?` and `T-f`"),
            );
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(faults) }
}
