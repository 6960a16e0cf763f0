//! The functions of the source that only make a record or a closure of their arguments, as `extend`
//! makes an `Extend`. Their notation holds for what they make.

use rustc_hash::FxHashMap;

use crate::ir::{Fun, Tag, Term, Unit, VarId};
use crate::naming::Named;

pub(crate) struct Builder {
    pub function: String,
    /// The name of the record, or that by which a trace shows the closure.
    pub record: String,
    /// For each field, the parameter that it holds. `None` if the record is the function itself.
    pub fields: Option<Vec<usize>>,
}

impl Builder {
    /// `None` unless the `fields` are just the `params`, in some order.
    pub(super) fn new<T: PartialEq>(
        function: &str,
        params: &[T],
        record: &str,
        fields: &[T],
    ) -> Option<Builder> {
        let is_whole =
            params.len() == fields.len() && params.iter().all(|param| fields.contains(param));
        let fields = fields.iter().map(|field| params.iter().position(|param| param == field));
        let fields = Some(fields.collect::<Option<_>>().filter(|_| is_whole)?);
        Some(Builder { function: function.into(), record: record.into(), fields })
    }
}

pub(super) fn builders(named: &Named) -> Vec<Builder> {
    let Unit { module, symbols, program } = &named.unit;
    // A pass may have copied a variable or a function, but the copy keeps its place.
    let builder = |def: &Fun, record: &str, fields: &[VarId]| {
        let params = Vec::from_iter(def.params.iter().map(|param| symbols.vars[param.var].span));
        let fields = Vec::from_iter(fields.iter().map(|&field| symbols.vars[field].span));
        Builder::new(&symbols.fun_name(def.id), &params, record, &fields)
    };
    let written: FxHashMap<_, &Fun> = module.written.defs.iter().map(|def| (def.id, def)).collect();
    let mut found = vec![];
    for (tag, entry) in symbols.tags.iter() {
        let (Tag::Function { fun, fields }, Some(record)) = (entry, named.names.tag(tag)) else {
            continue;
        };
        let place = symbols.funs[*fun].place;
        let Some(def) = written.get(&place.owner) else { continue };
        if place.span == symbols.funs[def.id].place.span && fields.is_empty() {
            found.push(Builder {
                function: symbols.fun_name(def.id),
                record: record.into(),
                fields: None,
            });
        } else if matches!(def.body.as_term(), Some(Term::Fun(own)) if symbols.funs[own.id].place.span == place.span)
        {
            found.extend(builder(def, record, fields));
        }
    }
    for def in &module.written.defs {
        if let Some(Term::Record(tag, fields)) = def.body.as_term()
            && let (Some(record), Some(fields)) =
                (named.names.tag(*tag), fields.iter().map(Term::var).collect::<Option<Vec<_>>>())
        {
            found.extend(builder(def, record, &fields));
        }
    }
    for def in &program.defs {
        if let Some(Term::Fun(kept)) = def.body.as_term() {
            found.extend(builder(def, &symbols.fun_name(kept.id), &kept.free_variables()));
        }
    }
    found
}
