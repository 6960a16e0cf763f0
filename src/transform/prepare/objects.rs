//! Turns the matrix of a codata type by rows, to be printed as objects.
//!
//! ```text
//! (def f (x a) (match x ({C y} e) ({D} d)))   =   (def-object T {C y} ((f a) e))
//!                                                  (def-object T {D} ((f a) d))
//! ```
//!
//! A type whose observers a pass has given another shape is printed as data.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{
    Block, Codata, Fun, FunId, Hint, Instance, Module, Object, Objects, Pattern, Program, Symbols,
    TagId, Term, VarId,
};
use crate::support::Id;

pub(crate) fn form_objects(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    for Codata { data, observers } in std::mem::take(&mut program.codata) {
        let tags: Vec<TagId> = symbols.data[data].records().collect();
        let find =
            |program: &'_ Program, fun: FunId| program.defs.iter().position(|def| def.id == fun);
        let defs: Vec<&Fun> =
            observers.iter().filter_map(|&fun| Some(&program.defs[find(program, fun)?])).collect();
        if !defs.iter().all(|def| is_observer(def, &tags))
            || is_matched_elsewhere(program, &tags, &observers)
            || tags.iter().any(|tag| program.retired.contains(tag))
        {
            continue;
        }
        let is_same = |def: &&Fun| {
            find(&module.written, def.id).is_some_and(|i| module.written.defs[i] == **def)
                && symbols.funs[def.id].marks == symbols.funs[def.id].written
        };
        let is_as_written = module.written.codata.iter().any(|written| written.data == data)
            && defs.len() == observers.len()
            && defs.iter().all(is_same);
        let mut signatures: Vec<Fun> =
            program.defs.extract_if(.., |def| observers.contains(&def.id)).collect();
        signatures.sort_by_key(|def| observers.iter().position(|&fun| fun == def.id));
        let objects = tags.iter().map(|&tag| object(tag, &mut signatures, symbols)).collect();
        for signature in &mut signatures {
            signature.params.remove(0);
            signature.body.result = Term::default();
        }
        program.objects.push(Objects { data, signatures, objects, is_as_written });
    }
}

/// One match on the first parameter, with one flat case for each tag, and no other use of that parameter.
pub(crate) fn is_observer(def: &Fun, tags: &[TagId]) -> bool {
    let (Some(object), Term::Match(choice)) =
        (def.params.first().map(|param| param.var), &def.body.result)
    else {
        return false;
    };
    let mut uses = 0;
    def.body.walk(&mut |term| uses += usize::from(term.var() == Some(object)));
    let flat = choice
        .branches
        .iter()
        .filter(|case| case.pattern.parts().iter().all(Pattern::is_irrefutable));
    let cases: FxHashSet<TagId> = flat.filter_map(|case| case.pattern.tag()).collect();
    def.body.statements.iter().all(|statement| statement.value().is_none())
        && (uses, choice.subject.var(), choice.branches.len()) == (1, Some(object), tags.len())
        && tags.iter().all(|tag| cases.contains(tag))
}

/// Whether any pattern but the cases of the `observers` names one of `tags`.
fn is_matched_elsewhere(program: &Program, tags: &[TagId], observers: &[FunId]) -> bool {
    let (tags, mut patterns) = (FxHashSet::from_iter(tags), 0);
    let mut expected = 0;
    for def in &program.defs {
        expected += if observers.contains(&def.id) { tags.len() } else { 0 };
        def.body.for_each_pattern(&mut |pattern| {
            pattern.walk(&mut |part| {
                patterns += usize::from(part.tag().is_some_and(|tag| tags.contains(&tag)))
            })
        });
    }
    patterns != expected
}

/// Takes the cases for `tag` out of `observers`.
fn object(tag: TagId, observers: &mut [Fun], symbols: &mut Symbols) -> Object {
    let span = symbols.tags[tag].span();
    let fields: Vec<VarId> =
        (0..symbols.tags[tag].arity()).map(|_| symbols.fresh_value(span)).collect();
    let (mut hints, mut methods, mut comments) =
        (symbols.tags[tag].field_names().to_vec(), vec![], vec![]);
    for observer in observers {
        let Term::Match(choice) = &mut observer.body.result else { continue };
        let Some(case) = choice.branches.iter_mut().find(|case| case.pattern.tag() == Some(tag))
        else {
            continue;
        };
        let mut replacements = FxHashMap::<VarId, Term>::default();
        for ((part, &field), hint) in case.pattern.parts().iter().zip(&fields).zip(&mut hints) {
            part.for_each_binder(|var| {
                *hint = hint.or(symbols.vars[var].word());
                replacements.insert(var, field.into());
            });
        }
        let mut params = observer.params[1..].to_vec();
        for param in &mut params {
            let own = symbols.copy_var(param.var);
            replacements.insert(param.var, own.into());
            *param = own.into();
        }
        let mut body = std::mem::take(&mut case.body);
        let mut instance = Instance::new(symbols);
        instance.replacements = replacements;
        instance.block(&mut body);
        comments.push(std::mem::take(&mut case.comments));
        methods.push(Term::Fun(Box::new(Fun { id: observer.id, params, body })));
    }
    for (&field, hint) in fields.iter().zip(hints) {
        symbols.set_hint(field, hint.map_or(Hint::Value, Hint::Written));
    }
    let body = Block { statements: vec![], result: Term::Record(tag, methods.into()) };
    Object {
        tag,
        comments,
        scope: Fun { id: Id::new(0), params: fields.into_iter().map(Into::into).collect(), body },
    }
}
