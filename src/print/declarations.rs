//! The user's declarations, where a pass has changed them: data that has lost
//! records, data as codata, and codata as data.

use super::layout::{CURLY, Piece, ROUND, WIDTH};
use super::terms::Printer;
use crate::ir::{Atom, DataId, Object, Objects, Program, TagId, Term, Type};
use crate::resolve::{Defined, Outline};
use crate::source::Span;
use crate::syntax::write_symbol;

pub(super) struct Declarations<'a> {
    pub printer: Printer<'a>,
    pub program: &'a Program,
    pub outline: &'a Outline,
}

impl<'a> Declarations<'a> {
    /// Whether all that a type stood for has become functions.
    pub fn is_gone(&self, ty: Type) -> bool {
        self.program.has_lost(ty, self.printer.speller.symbols)
    }

    /// Whether the declaration of a record still says what is true.
    pub fn is_intact(&self, tag: TagId) -> bool {
        !self.is_gone(Type::Record(tag))
            && !self.printer.speller.symbols.tags[tag].types().iter().any(|&ty| self.is_gone(ty))
    }

    fn type_name(&self, ty: Type) -> String {
        write_symbol(&self.printer.speller.symbols.type_name(if self.is_gone(ty) {
            Type::Any
        } else {
            ty
        }))
        .into()
    }

    fn record(&self, tag: TagId, names: impl Iterator<Item = Option<String>>) -> Piece<'a> {
        let Printer { layout, speller, .. } = self.printer;
        let field = |(name, &ty): (Option<String>, &Type)| match (name, self.type_name(ty)) {
            (None, ty) => layout.atom(ty),
            (Some(name), ty)
                if ty == "Any" && !name.starts_with(|c: char| c.is_ascii_uppercase()) =>
            {
                layout.atom(name)
            }
            (Some(name), ty) => layout.atom(format!("[{ty} {name}]")),
        };
        layout.call(
            CURLY,
            layout.atom(speller.tag(tag)),
            names.zip(speller.symbols.tags[tag].types()).map(field).collect(),
            WIDTH - 3,
        )
    }

    fn declared(&self, tag: TagId) -> Piece<'a> {
        self.record(
            tag,
            self.printer
                .speller
                .field_names(tag)
                .into_iter()
                .map(|name| name.map(|name| write_symbol(&name).into())),
        )
    }

    fn comments(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Piece<'a>> {
        spans.into_iter().map(|span| self.printer.comment(span)).collect()
    }

    /// A top-level form with the comments about it above.
    pub fn headed(&self, subject: Defined, form: String) -> String {
        self.outline
            .about(subject)
            .iter()
            .map(|&span| format!("{}\n", self.printer.source.slice(span).trim_end()))
            .collect::<String>()
            + &form
    }

    pub fn structure(&self, tag: TagId) -> String {
        self.printer
            .layout
            .call(ROUND, self.printer.layout.atom("def-struct"), vec![self.declared(tag)], WIDTH)
            .render()
    }

    pub fn data(&self, data: DataId) -> String {
        let (layout, symbols) = (self.printer.layout, self.printer.speller.symbols);
        let mut body = vec![];
        for &ty in symbols.data[data].alternatives.iter().filter(|&&ty| !self.is_gone(ty)) {
            match ty {
                Type::Record(tag) if symbols.data[data].own.contains(&tag) => {
                    body.extend(
                        self.comments(self.outline.about(Defined::Record(tag)).iter().copied()),
                    );
                    body.push(self.declared(tag).alone());
                }
                _ => body.push(layout.atom(self.type_name(ty)).alone()),
            }
        }
        layout
            .special(
                layout.atom(format!("def-data {}", self.type_name(Type::Data(data)))),
                None,
                body,
                WIDTH,
            )
            .render()
    }

    pub fn codata(&self, objects: &Objects) -> String {
        let Printer { layout, speller, .. } = self.printer;
        let mut body = vec![];
        for signature in &objects.signatures {
            let inner =
                signature.body.statements.iter().filter_map(|statement| statement.comment());
            body.extend(self.comments(
                self.outline.about(Defined::Function(signature.id)).iter().copied().chain(inner),
            ));
            let marks = self
                .printer
                .annotations(speller.symbols.funs[signature.id].marks)
                .into_iter()
                .map(|word| layout.atom(word));
            let parts = marks
                .chain(signature.params.iter().map(|param| self.printer.parameter(param)))
                .collect();
            body.push(
                layout
                    .call(
                        ROUND,
                        layout.atom(speller.atom(Atom::Global(signature.id))),
                        parts,
                        WIDTH - 3,
                    )
                    .alone(),
            );
        }
        layout
            .special(
                layout.atom(format!("def-codata {}", self.type_name(Type::Data(objects.data)))),
                None,
                body,
                WIDTH,
            )
            .render()
    }

    pub fn object(&self, data: DataId, object: &Object) -> String {
        let Printer { layout, speller, .. } = self.printer;
        let (methods, mut body) = (object.scope.body.result.operands(), vec![]);
        for (i, (method, comments)) in methods.iter().zip(&object.comments).enumerate() {
            let Term::Fun(method) = method else { continue };
            let room = WIDTH - 2 - usize::from(i + 1 == methods.len());
            let params = method.params.iter().map(|param| self.printer.parameter(param)).collect();
            let head = layout.call(
                ROUND,
                layout.atom(speller.atom(Atom::Global(method.id))),
                params,
                room - 1,
            );
            body.extend(self.comments(comments.iter().copied()));
            body.push(
                layout
                    .branch(
                        [head]
                            .into_iter()
                            .chain(self.printer.block(&method.body, room, 1))
                            .collect(),
                        room,
                    )
                    .alone(),
            );
        }
        let record = self.record(
            object.tag,
            object.scope.params.iter().map(|field| Some(speller.atom(Atom::Var(field.var)).into())),
        );
        layout
            .special(
                layout.atom(format!("def-object {}", self.type_name(Type::Data(data)))),
                Some(record),
                body,
                WIDTH,
            )
            .render()
    }
}
