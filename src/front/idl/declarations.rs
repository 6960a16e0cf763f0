//! The top level: types, records and the names of functions, in any order.

use rustc_hash::FxHashMap;

use super::scope::Meaning;
use super::{DEFINERS, Defined, Resolver, is_tag};
use crate::ir::{
    Atom, Base, Builtin, Data, DataId, FunId, FunKind, Function, Marks, Place, Tag, TagId, Type,
    Word,
};
use crate::source::{Diagnostic, Span};
use crate::support::{Id, closest, count};
use crate::syntax::{Datum, Kind};

/// Declarations whose types wait until every name is known.
#[derive(Default)]
pub(super) struct Pending<'d> {
    pub observations: Vec<(FunId, DataId, Span, &'d [Datum<'d>])>,
    objects: Vec<(TagId, &'d Datum<'d>)>,
    fields: Vec<(TagId, &'d [Datum<'d>])>,
    alternatives: Vec<(DataId, &'d Datum<'d>)>,
}

fn is_built_in(name: &str) -> bool {
    name == "Any" || Base::named(name).is_some()
}

impl Resolver<'_> {
    /// Declares everything, and says what each definition defines.
    pub(super) fn declare<'d>(&mut self, definitions: &'d [Datum<'d>]) -> Vec<Option<Defined>> {
        let mut pending = Pending::default();
        let mut defined: Vec<_> =
            definitions.iter().map(|datum| self.declare_one(datum, &mut pending)).collect();
        for (tag, ty) in pending.objects {
            self.adopt_object(tag, ty);
        }
        for defined in defined.iter_mut().flatten() {
            if let Defined::Record(tag) = *defined
                && let Some(&data) = self.objects.get(&tag)
            {
                *defined = Defined::Object(data, tag);
            }
        }
        for (fun, data, span, parts) in pending.observations {
            self.declare_observation(fun, data, span, parts);
        }
        for (tag, fields) in pending.fields {
            let (types, names) = self.fields(fields);
            self.symbols.declare_fields(tag, types, names);
        }
        for (data, alternative) in pending.alternatives {
            let ty = self.known_type(alternative, Diagnostic::error);
            self.symbols.add_alternative(data, ty);
        }
        defined
    }

    fn declare_one<'d>(
        &mut self,
        datum: &'d Datum<'d>,
        pending: &mut Pending<'d>,
    ) -> Option<Defined> {
        match datum.form() {
            Some(("def", [name, ..])) => return self.declare_function(name).map(Defined::Function),
            Some(("def-struct", [record])) => {
                return self.declare_record(record, pending).map(Defined::Record);
            }
            Some(("def-codata", [name, observations @ ..])) => {
                return self.declare_codata(name, observations, pending);
            }
            Some(("def-object", [ty, record, ..])) => {
                let tag = self.declare_record(record, pending)?;
                pending.objects.push((tag, ty));
                return Some(Defined::Record(tag));
            }
            Some(("def-codata", _)) => self.malformed(
                datum.span,
                "this `def-codata` has no name",
                "write (def-codata Type (observation parameter ...) ...)",
            ),
            Some(("def-object", _)) => self.malformed(
                datum.span,
                "`def-object` needs a type and a record",
                "write (def-object Type {Tag field ...} ((observation parameter ...) body) ...)",
            ),
            Some(("def-data", [name, alternatives @ ..])) => {
                return self.declare_data(name, alternatives, pending).map(Defined::Data);
            }
            Some(("def", _)) => self.malformed(
                datum.span,
                "this `def` has no name",
                "write (def name (parameter ...) body)",
            ),
            Some(("def-struct", _)) => self.malformed(
                datum.span,
                "`def-struct` declares one record",
                "write (def-struct {Tag field ...})",
            ),
            Some(("def-data", _)) => self.malformed(
                datum.span,
                "this `def-data` has no name",
                "write (def-data Type alternative ...)",
            ),
            Some(("define", _)) => self.malformed(
                datum.span,
                "expected a definition",
                "write (def name (parameter ...) body); a constant is a function of no parameters, and other Racket goes outside the markers",
            ),
            form => {
                let help = form
                    .and_then(|form| self.suggestion(form.0, DEFINERS.into_iter()))
                    .unwrap_or(
                    "other Racket goes before `; begin interpreter` or after `; end interpreter`"
                        .into(),
                );
                self.malformed(datum.span, "expected a definition", help)
            }
        }
        None
    }

    pub(super) fn declare_function(&mut self, name: &Datum) -> Option<FunId> {
        let span = name.span;
        let text = self.name(name, "a function", "write (def name (parameter ...) body)")?;
        if DEFINERS.contains(&text) || text == "_" {
            return self.malformed(
                span,
                format!("a function cannot be called `{text}`"),
                "choose another name: this one is reserved",
            );
        }
        let word = self.symbols.words.intern(text);
        let place = Place { span, owner: FunId::new(self.symbols.funs.len()), branch: None };
        let fun =
            self.symbols.funs.push(Function::new(FunKind::Global(word), place, Marks::default()));
        match self.scope.get(word) {
            Some(Meaning::Value(Atom::Global(first))) => self.duplicate(
                format!("`{text}` is defined twice"),
                span,
                self.symbols.funs[first].place.span,
            ),
            _ => self.scope.define(word, Atom::Global(fun)),
        }
        Some(fun)
    }

    pub(super) fn declare_type(&mut self, name: &Datum) -> Option<DataId> {
        let text = self.capitalized(name, "type")?;
        let word = self.symbols.words.intern(text);
        let data = self.symbols.data.push(Data {
            name: word,
            span: name.span,
            alternatives: vec![],
            own: vec![],
        });
        if let Some(first) = self.types.insert(word, data) {
            self.duplicate(
                format!("the type `{text}` is defined twice"),
                name.span,
                self.symbols.data[first].span,
            );
        }
        Some(data)
    }

    fn declare_data<'d>(
        &mut self,
        name: &Datum,
        alternatives: &'d [Datum<'d>],
        pending: &mut Pending<'d>,
    ) -> Option<DataId> {
        let data = self.declare_type(name);
        for alternative in alternatives {
            if alternative.list().is_none() {
                pending.alternatives.extend(data.map(|data| (data, alternative)));
            } else if let (Some(tag), Some(data)) =
                (self.declare_record(alternative, pending), data)
            {
                self.symbols.add_own_record(data, tag);
            }
        }
        data
    }

    fn declare_record<'d>(
        &mut self,
        record: &'d Datum<'d>,
        pending: &mut Pending<'d>,
    ) -> Option<TagId> {
        let Some([name, fields @ ..]) = record.list() else {
            return self.malformed(record.span, "expected a record", "write {Tag field ...}");
        };
        let text = self.capitalized(name, "record")?;
        let word = self.symbols.words.intern(text);
        if let Some(first) = self.scope.tag(word) {
            self.duplicate(
                format!("the record `{text}` is declared twice"),
                name.span,
                self.symbols.tags[first].span(),
            );
            return None;
        }
        let tag = self.symbols.tags.push(Tag::Declared {
            name: word,
            span: record.span,
            fields: vec![],
            field_names: vec![],
        });
        self.scope.define(word, Atom::Builtin(Builtin::Constructor(tag)));
        pending.fields.push((tag, fields));
        Some(tag)
    }

    /// The type and the name of each field.
    fn fields(&mut self, fields: &[Datum]) -> (Vec<Type>, Vec<Option<Word>>) {
        let mut names = FxHashMap::default();
        let mut field = |field: &Datum| {
            let (ty, name) = match (field.symbol(), field.list()) {
                (Some(text), _) if is_tag(text) => {
                    return (self.known_type(field, Diagnostic::warning), None);
                }
                (Some(text), _) => (Type::Any, text),
                (_, Some([ty, Datum { kind: Kind::Symbol(name), .. }])) => {
                    (self.known_type(ty, Diagnostic::warning), *name)
                }
                _ => {
                    self.malformed::<()>(
                        field.span,
                        "expected a field",
                        "write a type, a name, or [Type name]",
                    );
                    return (Type::Any, None);
                }
            };
            if let Some(first) =
                names.insert(self.symbols.words.intern(name), field.span).filter(|_| name != "_")
            {
                self.duplicate(format!("two fields are called `{name}`"), field.span, first);
            }
            (ty, self.symbols.words.find(name).filter(|_| name != "_"))
        };
        fields.iter().map(&mut field).collect()
    }

    /// The type that `datum` names. An unknown one is reported and read as `Any`.
    pub(super) fn known_type(&mut self, datum: &Datum, report: fn(String) -> Diagnostic) -> Type {
        let Some(name) = datum.symbol().filter(|name| is_tag(name)) else {
            self.malformed::<()>(
                datum.span,
                "expected a type",
                "write Integer, String, Boolean, Any, or a declared type or record",
            );
            return Type::Any;
        };
        let word = self.symbols.words.intern(name);
        let found = (Base::named(name).map(Type::Base))
            .or_else(|| self.types.get(&word).map(|&data| Type::Data(data)))
            .or_else(|| self.scope.tag(word).map(Type::Record));
        if found.is_none() && name != "Any" {
            let known = self.symbols.data.values().map(|data| &self.symbols.words[data.name]);
            let help = self
                .suggestion(name, known.chain(Base::ALL.map(Base::name)).chain(["Any"]))
                .unwrap_or(format!("declare it with (def-data {name} ...), or write `Any`; a record goes in braces, as {{{name}}}"));
            self.diagnostics
                .push(report(format!("unknown type `{name}`")).at(datum.span, "").with_help(help));
        }
        found.unwrap_or(Type::Any)
    }

    /// The name of a type or record.
    pub(super) fn capitalized<'d>(&mut self, datum: &'d Datum, what: &str) -> Option<&'d str> {
        match datum.symbol() {
            Some(name) if is_built_in(name) => self.malformed(
                datum.span,
                format!("`{name}` is a built-in type"),
                format!("give the {what} another name"),
            ),
            Some(name) if is_tag(name) => Some(name),
            _ => self.malformed(
                datum.span,
                format!("expected the name of a {what}"),
                "start it with an upper-case letter, A to Z",
            ),
        }
    }

    /// The name of a function or parameter.
    pub(super) fn name<'d>(
        &mut self,
        datum: &'d Datum,
        what: &str,
        shape: &str,
    ) -> Option<&'d str> {
        match datum.symbol() {
            Some(name) if !is_tag(name) => Some(name),
            Some(name) => self.malformed(
                datum.span,
                format!("`{name}` cannot name {what}"),
                "start it in lower case: capitals are for types and records",
            ),
            None => self.malformed(datum.span, format!("expected the name of {what}"), shape),
        }
    }

    /// Reports a record, built or matched, that has not `given` fields.
    pub(super) fn check_fields(&mut self, tag: TagId, given: usize, span: Span) {
        let wanted = self.symbols.tags[tag].arity();
        if given != wanted {
            let edit = if given < wanted { "add" } else { "remove" };
            let fault = Diagnostic::error(format!(
                "`{}` has {}, not {given}",
                self.symbols.tag_name(tag),
                count(wanted, "field")
            ))
            .at(span, "")
            .at(self.symbols.tags[tag].span(), "declared here")
            .with_help(format!(
                "{edit} {}, or change the declaration",
                count(wanted.abs_diff(given), "field")
            ));
            self.diagnostics.push(fault);
        }
    }

    /// Finds `main`, or reports that there is none.
    pub(super) fn main(&mut self) -> Option<FunId> {
        let word = self.symbols.words.intern("main");
        if let Some(Meaning::Value(Atom::Global(main))) = self.scope.get(word) {
            return Some(main);
        }
        let (end, near) =
            (self.envelope.region.end(), closest("main", self.names_in_scope()).map(String::from));
        self.diagnostics.push(
            Diagnostic::error("there is no `main`")
                .at(Span::new(end, end), "the definitions end here")
                .with_help(near.map_or(
                    "add an entry point, such as (def main ([Term term]) (eval term))".into(),
                    |near| format!("is `{near}` meant to be `main`?"),
                )),
        );
        None
    }
}
