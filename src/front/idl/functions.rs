//! What `def` and `fun` share: annotations, parameters and a body.

use std::cmp::Reverse;

use super::scope::Meaning;
use super::{DEFINERS, Resolver};
use crate::ir::{
    Atom, Binding, Fun, FunId, FunKind, Function, Hint, Marks, Param, Place, Position, Statement,
    Term, Var, Word,
};
use crate::source::{Diagnostic, Span};
use crate::support::{Id, list};
use crate::syntax::{Datum, Kind};

const ANNOTATIONS: [&str; 4] = ["#:atomic", "#:no-defun", "#:name", "#:apply"];

impl Resolver<'_> {
    pub(super) fn definition(&mut self, id: FunId, datum: &Datum) -> Option<Fun> {
        let whole = self.comments.enter_function(datum.span);
        self.here = self.symbols.funs[id].place;
        self.lambdas = 0;
        let shape = "(def name (parameter ...) body)";
        let mut fun = self.function(id, datum.span, datum.list()?.get(2..)?, shape)?;
        let rest = self.comments.before(whole.end());
        fun.body.statements.extend(rest.iter().copied().map(Statement::Comment));
        Some(fun)
    }

    pub(super) fn lambda(&mut self, span: Span, parts: &[Datum], position: Position) -> Term {
        self.lambdas += 1;
        let kind = FunKind::Lambda(self.lambdas, position);
        let id = self.symbols.funs.push(Function::new(
            kind,
            Place { span, ..self.here },
            Marks::default(),
        ));
        self.depth += 1;
        let fun = self.function(id, span, parts, "(fun (parameter ...) body)");
        self.depth -= 1;
        fun.map(|fun| Term::Fun(Box::new(fun))).unwrap_or_default()
    }

    fn function(&mut self, id: FunId, span: Span, mut parts: &[Datum], shape: &str) -> Option<Fun> {
        self.annotate(id, &mut parts);
        let function = &self.symbols.funs[id];
        let is_main =
            matches!(function.kind, FunKind::Global(name) if &self.symbols.words[name] == "main");
        let Some(params) = parts.first().and_then(Datum::list) else {
            let span = parts.first().map_or(span, |part| part.span);
            return self.malformed(
                span,
                "expected a list of parameters",
                format!("write {shape}; a constant is a function of no parameters"),
            );
        };
        if parts.len() == 1 && function.written_name().is_some() && self.is_term(params) {
            let name = self.symbols.fun_name(id);
            return self.malformed(
                parts[0].span,
                "IDL has no constants: a `def` is a function",
                format!("write (def {name} () ...), and call it as ({name})"),
            );
        }
        let (mark, first) = (self.scope.mark(), self.symbols.vars.len());
        let params =
            params.iter().filter_map(|param| self.parameter(param, first, is_main)).collect();
        let body = self.block(span, &parts[1..], Position::Result);
        self.scope.leave(mark);
        Some(Fun { id, params, body })
    }

    /// Whether a list that stands for the parameters reads as a term instead.
    fn is_term(&mut self, items: &[Datum]) -> bool {
        let is_parameter = |item: &Datum| match item.list() {
            Some([ty, _]) => ty.symbol().is_some_and(|ty| ty.starts_with(char::is_uppercase)),
            _ => item.symbol().is_some(),
        };
        let head = items.first().and_then(Datum::symbol).unwrap_or_default();
        let is_known =
            self.symbols.words.find(head).is_some_and(|word| self.scope.get(word).is_some());
        is_known || !items.iter().all(is_parameter)
    }

    /// `first` is the index that the function's first parameter has.
    pub(super) fn parameter(
        &mut self,
        datum: &Datum,
        first: usize,
        is_main: bool,
    ) -> Option<Param> {
        let (ty, name) = match datum.list() {
            Some([ty, name]) => {
                // Only the types of `main` mean anything.
                let meaning = self
                    .known_type(ty, if is_main { Diagnostic::error } else { Diagnostic::warning });
                (ty.symbol().map(|text| (self.symbols.words.intern(text), meaning)), name)
            }
            _ => (None, datum),
        };
        let text = self.name(name, "a parameter", "write `name` or [Type name]")?;
        let word = self.symbols.words.intern(text);
        if let Some(Meaning::Value(Atom::Var(earlier))) = self.scope.get(word)
            && earlier.index() >= first
            && text != "_"
        {
            self.duplicate(
                format!("two parameters are called `{text}`"),
                name.span,
                self.symbols.vars[earlier].span,
            );
        }
        let binding = Binding::Parameter(Reverse(self.depth));
        let var =
            self.symbols.vars.push(Var { hint: Hint::Written(word), binding, span: name.span });
        if text != "_" {
            self.scope.bind(word, var);
        }
        Some(Param { var, ty })
    }

    /// Takes the annotations off the front of `parts`.
    pub(super) fn annotate(&mut self, id: FunId, parts: &mut &[Datum]) {
        let mut marks = Marks::default();
        while let Some((&Datum { kind: Kind::Keyword(keyword), span }, rest)) = parts.split_first()
        {
            *parts = rest;
            let argument = rest.first().filter(|datum| datum.symbol().is_some());
            match (keyword, argument) {
                ("#:atomic", _) => marks.atomic = true,
                ("#:no-defun", _) => marks.no_defun = true,
                ("#:name", None) => self.malformed(
                    span,
                    "`#:name` needs the name of a record",
                    "write, say, #:name Closure",
                ),
                ("#:apply", None) => self.malformed(
                    span,
                    "`#:apply` needs the name of a function",
                    "write, say, #:apply apply-closure",
                ),
                ("#:name" | "#:apply", Some(argument)) => {
                    *parts = &rest[1..];
                    let (slot, word) = match keyword {
                        "#:name" => (&mut marks.name, self.record_name(argument)),
                        _ => (&mut marks.apply, self.apply_name(argument)),
                    };
                    if let Some((_, first)) =
                        word.and_then(|word| slot.replace((word, argument.span)))
                    {
                        self.duplicate(
                            format!("this function has two `{keyword}` annotations"),
                            argument.span,
                            first,
                        );
                    }
                }
                _ => {
                    *parts = &rest[usize::from(argument.is_some())..];
                    let help = self
                        .suggestion(keyword, ANNOTATIONS.into_iter())
                        .unwrap_or(format!("the annotations are {}", list(ANNOTATIONS)));
                    self.malformed(span, format!("unknown annotation `{keyword}`"), help)
                }
            }
        }
        self.symbols.annotate(id, marks);
    }

    /// The argument of `#:name`, which no other record may have.
    fn record_name(&mut self, datum: &Datum) -> Option<Word> {
        let text = self.capitalized(datum, "record")?;
        let word = self.symbols.words.intern(text);
        if let Some(tag) = self.scope.tag(word) {
            let fault = Diagnostic::error(format!("`#:name {text}` names a record that exists"))
                .at(datum.span, "")
                .at(self.symbols.tags[tag].span(), "declared here")
                .with_help("choose a new name: the function gets a record of its own");
            self.diagnostics.push(fault);
        } else if let Some(first) = self.record_names.insert(word, datum.span) {
            self.duplicate(format!("two functions have `#:name {text}`"), datum.span, first);
        }
        Some(word)
    }

    /// The argument of `#:apply`, which no definition may have.
    fn apply_name(&mut self, datum: &Datum) -> Option<Word> {
        let text = self.name(datum, "a function", "")?;
        let word = self.symbols.words.intern(text);
        if self.scope.top_level(word).is_some() || DEFINERS.contains(&text) {
            let message = format!("`#:apply {text}` takes a name that is in use");
            return self.malformed(
                datum.span,
                message,
                "choose a new name: the apply function is a definition of its own",
            );
        }
        Some(word)
    }
}
