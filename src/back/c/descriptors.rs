//! What the runtime needs to know of a program's records, types and strings.

use indexmap::IndexSet;

use super::{identifier, string};
use crate::back::spellings::Spellings;
use crate::eval::Types;
use crate::ir::{Base, StringId, Tag, TagId, Type, Unit};
use crate::naming::Named;
use crate::support::Id;
use crate::syntax::write_symbol;

pub(super) struct Descriptors<'d> {
    named: &'d Named,
    tags: Spellings<TagId>,
    literals: IndexSet<StringId>,
    /// The most words that any function allocates between two checks of the heap.
    pub most_allocated: usize,
}

impl<'d> Descriptors<'d> {
    pub fn new(named: &'d Named) -> Self {
        Descriptors {
            named,
            tags: Spellings::new([], |name, n| format!("{name}_{n}")),
            literals: IndexSet::new(),
            most_allocated: 0,
        }
    }

    pub fn tag(&mut self, tag: TagId) -> String {
        self.tags.get(tag, || format!("TAG_{}", identifier(self.named.tag(tag))))
    }

    /// The index of a string literal.
    pub fn literal(&mut self, text: StringId) -> usize {
        self.literals.insert_full(text).0
    }

    /// The tables as C. It runs after the code, which collects the literals and the allocation
    /// bound.
    pub fn write(&mut self) -> String {
        let Unit { symbols, module, .. } = &self.named.unit;
        let mut used = IndexSet::from([Type::Any]);
        let mut indices = |types: &[Type]| {
            types.iter().map(|&ty| format!("{}, ", used.insert_full(ty).0)).collect::<String>()
        };
        let parameters = module.parameter_types();
        let mut out = String::from(
            "/* ---- The data of this machine -------------------------------------------- */\n\nenum {\n",
        );
        for tag in symbols.tags.ids().filter(|&tag| self.named.names.tag(tag).is_some()) {
            out += &format!("  {} = FIRST_TAG + {},\n", self.tag(tag), 2 * tag.index());
        }
        // One literal more than there are, since C has no empty arrays.
        let (count, literals, most) =
            (parameters.len(), self.literals.len() + 1, self.most_allocated);
        out += &format!(
            "  PARAMETER_COUNT = {count},\n  LITERAL_COUNT = {literals},\n  MOST_ALLOCATED = {most}\n}};\n\n"
        );
        out += &format!(
            "static const int parameter_types[] = {{{}-1}};\n\nstatic const Record records[] = {{\n",
            indices(&parameters)
        );
        for (tag, kind) in symbols.tags.iter() {
            out += &if let Tag::Declared { fields, .. } = kind {
                let name = string(&write_symbol(&symbols.tag_name(tag)));
                format!("  {{{name}, {}, (const int[]){{{}-1}}}},\n", fields.len(), indices(fields))
            } else {
                format!("  {{NULL, {}, NULL}},\n", kind.arity())
            };
        }
        out += "  {NULL, 0, NULL}\n};\n\nstatic const Type types[] = {\n";
        let types = Types::new(symbols);
        for &ty in &used {
            let head = |alternative: &Type| match *alternative {
                Type::Base(Base::Integer) => Some("HEAD_INTEGER".into()),
                Type::Base(Base::String) => Some("HEAD_UNIQUE_STRING".into()),
                Type::Base(Base::Boolean) => Some("HEAD_BOOLEAN".into()),
                Type::Record(tag) if matches!(symbols.tags[tag], Tag::Declared { .. }) => {
                    Some(self.tag(tag))
                }
                Type::Any | Type::Data(_) | Type::Record(_) => None,
            };
            let heads: String =
                types.alternatives(ty).iter().filter_map(head).map(|head| head + ", ").collect();
            out +=
                &format!("  {{{}, (const int[]){{{heads}-1}}}},\n", string(&symbols.type_name(ty)));
        }
        out += "};\n\nstatic const Text literals[] = {\n";
        out.extend(
            self.literals
                .iter()
                .map(|&text| &symbols.strings[text])
                .map(|text| format!("  {{{}, {}}},\n", string(text), text.len())),
        );
        out + "  {\"\", 0}\n};\n"
    }
}
