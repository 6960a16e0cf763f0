//! The names of a module that are its own, and not its libraries'.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::front::racket::ast::{Ast, Declarations, Kind, Member};

#[derive(Default)]
pub(crate) struct Definitions {
    pub globals: FxHashSet<String>,
    pub records: IndexMap<String, Record>,
}

pub(crate) struct Record {
    pub fields: Vec<String>,
    /// It has no parent or child, and nothing assigns to its fields.
    pub is_plain: bool,
}

impl Definitions {
    pub(super) fn new(ast: &Ast, declarations: &Declarations) -> Definitions {
        let globals = ast.binders.ids().filter(|&binder| ast.binders[binder].is_global);
        let mut all = Definitions {
            globals: globals.map(|binder| ast.name(binder).into()).collect(),
            ..Definitions::default()
        };
        let mutators =
            ast.exprs.values().filter(|expr| matches!(expr.kind, Kind::Member(Member::Mutator(_))));
        let mutators: FxHashSet<&str> = mutators.map(|expr| ast.nodes.word(expr.node)).collect();
        for (name, record) in &declarations.records {
            let fields: Vec<String> = record.fields.iter().map(|field| field.0.clone()).collect();
            let is_assigned = |field: &String| mutators.contains(&*format!("set-{name}-{field}!"));
            let is_parent =
                declarations.records.values().any(|other| other.parent.as_ref() == Some(name));
            let is_plain = record.parent.is_none() && !is_parent && !fields.iter().any(is_assigned);
            all.globals.extend([name.clone(), format!("{name}?")]);
            all.globals.extend(fields.iter().map(|field| format!("{name}-{field}")));
            all.records.insert(name.clone(), Record { fields, is_plain });
        }
        all
    }

    /// The record that a function reads a field of, and the number of that.
    pub fn field(&self, selector: &str) -> Option<(&str, usize)> {
        selector.match_indices('-').find_map(|(at, _)| {
            let (name, record) = self.records.get_key_value(&selector[..at])?;
            Some((&**name, record.fields.iter().position(|field| *field == selector[at + 1..])?))
        })
    }
}
