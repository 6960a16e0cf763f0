//! Names for the fields of records.

use super::Named;
use crate::ir::{Hint, Symbols, Tag, TagId};

impl Named {
    /// A generated field is called what its case calls it, unless that had to move aside or is gone.
    pub fn field_names(&self, tag: TagId) -> Vec<Option<String>> {
        let Symbols { words, vars, tags, .. } = &self.unit.symbols;
        let fields = match &tags[tag] {
            Tag::Declared { field_names, .. } => {
                return field_names
                    .iter()
                    .map(|name| name.map(|name| words[name].into()))
                    .collect();
            }
            Tag::Function { fields, .. } | Tag::Made { fields, .. } => &fields[..],
            Tag::Builtin(_)
            | Tag::Variant { .. }
            | Tag::Occurrence { .. }
            | Tag::Group { .. }
            | Tag::Label(_) => &[],
        };
        let mut names = vec![];
        for &field in fields {
            let stem = match (vars[field].hint, self.names.var(field)) {
                (Hint::Written(word), _) if &words[word] != "_" => &words[word],
                (_, Some(name)) if name != "_" => name,
                (Hint::Continuation, _) => "k",
                _ => "v",
            };
            let (mut name, mut n) = (Some(stem.to_string()), 0);
            while names.contains(&name) {
                n += 1;
                name = Some(format!("{stem}{n}"));
            }
            names.push(name);
        }
        names
    }
}
