//! Top-level forms as text: functions, the types of generated records, and the user's
//! declarations where a pass has changed them.

use pretty::Arena;

use super::terms::InFile;
use crate::ir::{
    Data, DataId, Defined, Fun, Marks, Object, Objects, Statement, TagId, Term, Type, Unit,
};
use crate::source::Span;
use crate::support::IdSet;
use crate::surface::{Heading, Lower, Printer};
use crate::syntax::{CURLY, Piece, ROUND, WIDTH, write_symbol};

#[derive(Clone, Copy)]
pub(super) struct Forms<'n> {
    unit: &'n Unit,
    pub terms: InFile<'n>,
}

/// Each form has an arena of its own, so a long file is never one document.
fn render(form: impl for<'a> FnOnce(Printer<'a>) -> Piece<'a>) -> String {
    form(Printer::new(&Arena::new())).render()
}

/// `(keyword name subject)`, with each of `rows` on a line of its own.
fn table<'a>(
    printer: Printer<'a>,
    keyword: &str,
    name: &str,
    subject: Option<Piece<'a>>,
    rows: Vec<Piece<'a>>,
) -> Piece<'a> {
    let head = printer.layout.atom(&format!("{keyword} {}", write_symbol(name)));
    printer.layout.special(head, subject, rows.into_iter().map(Piece::alone).collect(), WIDTH)
}

fn structure<'a>(printer: Printer<'a>, record: Piece<'a>) -> Piece<'a> {
    printer.layout.call(ROUND, printer.symbol("def-struct"), vec![record], WIDTH)
}

impl<'n> Forms<'n> {
    pub fn new(terms: InFile<'n>) -> Self {
        Forms { unit: &terms.named.unit, terms }
    }

    fn type_name(self, ty: Type) -> String {
        let Unit { symbols, program, .. } = self.unit;
        symbols.type_name(if program.has_lost(ty, symbols) { Type::Any } else { ty })
    }

    fn comments<'a>(self, printer: Printer<'a>, spans: &[Span]) -> impl Iterator<Item = Piece<'a>> {
        spans
            .iter()
            .filter_map(move |&span| self.terms.comment(span))
            .map(move |text| printer.layout.comment(&text))
    }

    /// Each comment on a line of its own.
    pub fn lines(self, comments: &[Span]) -> String {
        comments
            .iter()
            .filter_map(|&span| self.terms.comment(span))
            .map(|text| text + "\n")
            .collect()
    }

    /// A top-level form with the comments about it above.
    pub fn headed(self, subject: Defined, form: String) -> String {
        self.lines(self.unit.module.outline.about(subject)) + &form
    }

    pub fn function(mut self, def: &Fun, marks: Marks) -> String {
        let (heading, body) = (self.terms.marked_heading(def, marks), self.terms.block(&def.body));
        render(|printer| printer.definition(self.terms.named.fun(def.id), &heading, &body))
    }

    /// The declaration of a record. A generated one has no types.
    fn record<'a>(self, printer: Printer<'a>, tag: TagId, names: Vec<Option<String>>) -> Piece<'a> {
        let (types, mut fields) = (self.unit.symbols.tags[tag].types(), vec![]);
        for (i, name) in names.iter().enumerate() {
            let ty = self.type_name(types.get(i).copied().unwrap_or(Type::Any));
            let is_implied = |name: &str| {
                types.is_empty()
                    || ty == "Any" && !name.starts_with(|c: char| c.is_ascii_uppercase())
            };
            fields.push(match name.as_deref().map(write_symbol) {
                None => printer.symbol(&ty),
                Some(name) if is_implied(&name) => printer.layout.atom(&name),
                Some(name) => printer.layout.atom(&format!("[{} {name}]", write_symbol(&ty))),
            });
        }
        printer.layout.call(
            CURLY,
            printer.symbol(self.terms.named.tag(tag)),
            fields,
            WIDTH - "  )".len(),
        )
    }

    fn declaration<'a>(self, printer: Printer<'a>, tag: TagId) -> Piece<'a> {
        self.record(printer, tag, self.terms.named.field_names(tag))
    }

    pub fn structure(self, tag: TagId) -> String {
        render(|printer| structure(printer, self.declaration(printer, tag)))
    }

    /// The program's nth family. A record that is `declared` already is only referred to.
    pub fn family(self, index: usize, declared: &mut IdSet<TagId>) -> Option<String> {
        let (named, tags) = (self.terms.named, &self.unit.program.families[index].tags);
        let Some(name) = named.names.family(index) else {
            return tags
                .first()
                .filter(|&&tag| declared.insert(tag))
                .map(|&tag| self.structure(tag));
        };
        Some(render(|printer| {
            let row = |&tag: &TagId| {
                if declared.insert(tag) {
                    self.declaration(printer, tag)
                } else {
                    printer.symbol(named.tag(tag))
                }
            };
            table(printer, "def-data", name, None, tags.iter().map(row).collect())
        }))
    }

    /// A type of the source, without the records that have become functions.
    pub fn data(self, data: DataId) -> String {
        let Unit { module, symbols, program } = self.unit;
        let Data { alternatives, own, .. } = &symbols.data[data];
        render(|printer| {
            let mut rows = vec![];
            for &ty in alternatives.iter().filter(|&&ty| !program.has_lost(ty, symbols)) {
                match ty.record().filter(|tag| own.contains(tag)) {
                    Some(tag) => {
                        rows.extend(
                            self.comments(printer, module.outline.about(Defined::Record(tag))),
                        );
                        rows.push(self.declaration(printer, tag));
                    }
                    None => rows.push(printer.symbol(&self.type_name(ty))),
                }
            }
            table(printer, "def-data", &self.type_name(Type::Data(data)), None, rows)
        })
    }

    pub fn codata(mut self, objects: &Objects) -> String {
        render(|printer| {
            let mut rows = vec![];
            for signature in &objects.signatures {
                let inner: Vec<Span> =
                    signature.body.statements.iter().filter_map(Statement::comment).collect();
                rows.extend(self.comments(
                    printer,
                    self.unit.module.outline.about(Defined::Function(signature.id)),
                ));
                rows.extend(self.comments(printer, &inner));
                let Heading { annotations, params, .. } = self.terms.heading(signature);
                let mut parts: Vec<Piece> =
                    annotations.iter().map(|word| printer.layout.atom(word)).collect();
                parts.extend(printer.operands(&params, WIDTH));
                let name = printer.symbol(self.terms.named.fun(signature.id));
                rows.push(printer.layout.call(ROUND, name, parts, WIDTH - "  )".len()));
            }
            table(printer, "def-codata", &self.type_name(Type::Data(objects.data)), None, rows)
        })
    }

    pub fn object(mut self, data: DataId, object: &Object) -> String {
        let (named, methods) = (self.terms.named, object.scope.body.result.operands());
        render(|printer| {
            let mut rows = vec![];
            for (i, (method, comments)) in methods.iter().zip(&object.comments).enumerate() {
                let Term::Fun(method) = method else { continue };
                let room = WIDTH - 2 - usize::from(i + 1 == methods.len());
                let params = printer.operands(&self.terms.heading(method).params, room);
                let mut items = vec![printer.layout.call(
                    ROUND,
                    printer.symbol(named.fun(method.id)),
                    params,
                    room - 1,
                )];
                items.extend(printer.body(&self.terms.block(&method.body), room, 1));
                rows.extend(self.comments(printer, comments));
                rows.push(printer.layout.branch(items, room));
            }
            let fields = object.scope.params.iter().map(|field| Some(named.var(field.var).into()));
            let record = self.record(printer, object.tag, fields.collect());
            table(printer, "def-object", &self.type_name(Type::Data(data)), Some(record), rows)
        })
    }
}
