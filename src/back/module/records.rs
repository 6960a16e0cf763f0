//! The declarations of generated records, in the way that the file declares its own.

use indexmap::IndexMap;

use super::Printer;
use super::layout::{Code, Style};
use crate::ir::host::{Pool, Records};
use crate::ir::{Family, Hint, Pattern, Tag, TagId};
use crate::syntax::write_symbol;

impl<'a> Printer<'a> {
    fn pool(&self, family: &Family) -> Option<&'a Pool> {
        let host = &self.symbols.host;
        let of_member = family
            .tags
            .iter()
            .find_map(|&tag| host.pool_of_fun.get(&self.symbols.tags[tag].function()?));
        of_member.map(|&pool| &host.pools[pool]).or_else(|| {
            host.pools.values().find(|pool| pool.wrapper == family.tags.first().copied())
        })
    }

    /// The name of a family that is declared as one type with variants. A closure is always a
    /// struct, since only that can be a procedure, and is compared by identity.
    fn type_name(&self, index: usize) -> Option<&'a str> {
        let family = &self.named.unit.program.families[index];
        self.named.names.family(index).filter(|_| {
            self.symbols.host.records != Some(Records::Struct) && self.pool(family).is_none()
        })
    }

    /// The form that takes a generated record apart, and the type that it names.
    pub(super) fn dispatcher(&self, pattern: Option<&Pattern>) -> (&'static str, Option<Code>) {
        let family = pattern.and_then(Pattern::tag).and_then(|tag| self.families.get(&tag));
        match family.and_then(|&index| self.type_name(index)) {
            Some(name) if self.symbols.host.records == Some(Records::Type) => {
                ("type-case", Some(Code::atom(name)))
            }
            Some(name) => ("cases", Some(Code::atom(name))),
            None => ("match", None),
        }
    }

    fn fields(&self, tag: TagId) -> Vec<Code> {
        self.named
            .field_names(tag)
            .iter()
            .flatten()
            .map(|name| Code::atom(write_symbol(name)))
            .collect()
    }

    /// The forms that declare these families. Those of one kind stand together, under one comment.
    pub(super) fn declarations(&mut self, order: Vec<usize>) -> Vec<Vec<Code>> {
        let mut kinds = IndexMap::<&str, Vec<Code>>::new();
        for (heading, forms) in order.into_iter().filter_map(|index| self.declare(index)) {
            kinds.entry(heading).or_insert_with(|| vec![Code::comment(heading)]).extend(forms);
        }
        kinds.into_values().collect()
    }

    /// The comment for the nth family, and its forms.
    fn declare(&mut self, index: usize) -> Option<(&'static str, Vec<Code>)> {
        let (symbols, family) = (self.symbols, &self.named.unit.program.families[index]);
        let is_record = |&tag: &TagId| {
            !symbols.tags[tag].function().is_some_and(|fun| symbols.host.is_guest(fun))
        };
        let tags: Vec<TagId> = family.tags.iter().copied().filter(is_record).collect();
        let heading = match self.pool(family) {
            _ if tags.is_empty() => return None,
            None if symbols.is_meta_frame(tags[0]) => ";; Frames of the meta-continuation",
            None => ";; Frames",
            Some(_) if family.is_continuation => ";; Continuations",
            Some(_) if family.apply.is_none() && symbols.tags[tags[0]].function().is_none() => {
                ";; Marks the functions that take a continuation"
            }
            Some(_) if family.arity == 0 => ";; Thunks",
            Some(_) => ";; Functions",
        };
        let mut forms = vec![];
        if let Some(name) = self.type_name(index) {
            forms.push(self.variants(name, &tags));
            return Some((heading, forms));
        }
        let mut property = self.pool(family).and_then(|pool| self.procedure(pool));
        let parent =
            self.named.names.family(index).filter(|_| tags.len() > 1 && property.is_some());
        if let Some(name) = parent {
            let items =
                [Code::atom(name), Code::atom("()")].into_iter().chain(property.take()).collect();
            forms.push(self.form("struct", Style::Block(3), items));
        }
        for tag in tags {
            let mut items = vec![self.tag(tag)];
            items.extend(parent.map(Code::atom));
            items.push(Code::list(b'(', Style::Column, self.fields(tag)));
            let style =
                if property.is_some() { Style::Block(3) } else { Style::Body(items.len() + 1) };
            items.extend(property.take());
            forms.push(self.form("struct", style, items));
        }
        Some((heading, forms))
    }

    /// The property by which Racket calls a record.
    fn procedure(&mut self, pool: &Pool) -> Option<Code> {
        let entry = self.defs[&pool.entry?];
        let params = entry.params.iter().map(|param| self.variable(param.var)).collect();
        let mut items = vec![Self::formals(params, pool.takes_list)];
        items.extend(self.body(&entry.body.statements, &entry.body.result));
        let function = self.form(self.dialect.lambda, Style::Body(2), items);
        let name = self.spelling("prop:procedure");
        Some(Code::option(format!("#:property {name}"), function))
    }

    fn variants(&mut self, name: &str, tags: &[TagId]) -> Code {
        let is_plai = self.symbols.host.records == Some(Records::Type);
        let (predicate, mut items) = (format!("{name}?"), vec![Code::atom(name)]);
        if !is_plai {
            items.push(Code::atom(&*predicate));
        }
        let heading = items.len() + 1;
        let is_only = self
            .named
            .unit
            .program
            .families
            .iter()
            .filter(|family| self.pool(family).is_none())
            .count()
            == 1;
        for &tag in tags {
            let mut variant = vec![self.tag(tag)];
            let Tag::Function { fields, .. } = &self.symbols.tags[tag] else { continue };
            for (&var, name) in fields.iter().zip(self.fields(tag)) {
                let contract = match self.symbols.vars[var].hint == Hint::Continuation && is_only {
                    true => Code::atom(&*predicate),
                    false => self.library(if is_plai { "any/c" } else { "always?" }),
                };
                variant.push(Code::list(b'(', Style::Column, vec![name, contract]));
            }
            items.push(Code::list(self.bracket(), Style::Call, variant));
        }
        self.form(
            if is_plai { "define-type" } else { "define-datatype" },
            Style::Block(heading),
            items,
        )
    }
}
