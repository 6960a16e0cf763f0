//! `def-codata` and `def-object`.
//!
//! Codata is the same matrix of constructors and consumers as data, written by
//! rows instead of columns. So an object becomes a record and an observation a
//! function that matches on it, and no pass needs to know of codata.

use std::cmp::Reverse;

use super::declarations::Pending;
use super::{Defined, Resolver};
use crate::ir::{
    Binding, Block, Branch, Codata, DataId, Fun, FunId, Hint, Param, Pattern, Place, Position,
    TagId, Term, Type, Var,
};
use crate::source::{Diagnostic, Span};
use crate::support::{count, list};
use crate::syntax::Datum;

/// An observation, with the methods found so far.
pub(super) struct Observation {
    fun: FunId,
    span: Span,
    /// The object comes first.
    params: Vec<Param>,
    methods: Vec<Branch<Block>>,
    lambdas: u32,
}

impl Resolver<'_> {
    pub(super) fn declare_codata<'d>(
        &mut self,
        name: &Datum,
        observations: &'d [Datum<'d>],
        pending: &mut Pending<'d>,
    ) -> Option<Defined> {
        let data = self.declare_type(name)?;
        let mut observers = vec![];
        for observation in observations {
            match observation.list() {
                Some([name, rest @ ..]) => {
                    let fun = self.declare_function(name);
                    observers.extend(fun);
                    pending.observations.extend(fun.map(|fun| (fun, data, observation.span, rest)));
                }
                _ => self.malformed(
                    observation.span,
                    "expected an observation",
                    "write (name parameter ...), without the object itself",
                ),
            }
        }
        self.codata.push(Codata { data, observers });
        Some(Defined::Codata(data))
    }

    /// Runs once every type has a name.
    pub(super) fn declare_observation(
        &mut self,
        fun: FunId,
        data: DataId,
        span: Span,
        mut parts: &[Datum],
    ) {
        self.annotate(fun, &mut parts);
        let (mark, first) = (self.scope.mark(), self.symbols.vars.len());
        let own: Vec<Param> =
            parts.iter().filter_map(|param| self.parameter(param, first, false)).collect();
        self.scope.leave(mark);
        let mut name = self.symbols.words[self.symbols.data[data].name].to_lowercase();
        while own
            .iter()
            .any(|param| self.symbols.vars[param.var].word() == self.symbols.words.find(&name))
        {
            name.push('*');
        }
        let hint = Hint::Written(self.symbols.words.intern(&name));
        let object =
            self.symbols.vars.push(Var { hint, binding: Binding::Parameter(Reverse(0)), span });
        let params = [object.into()].into_iter().chain(own).collect();
        self.observations
            .insert(fun, Observation { fun, span, params, methods: vec![], lambdas: 0 });
    }

    /// Makes the record of a `def-object` an alternative of its codata type.
    pub(super) fn adopt_object(&mut self, tag: TagId, ty: &Datum) {
        match self.known_type(ty, Diagnostic::error) {
            Type::Data(data) if self.codata.iter().any(|codata| codata.data == data) => {
                self.symbols.add_own_record(data, tag);
                self.objects.insert(tag, data);
            }
            Type::Any if ty.symbol() != Some("Any") => {}
            Type::Any | Type::Base(_) | Type::Data(_) | Type::Record(_) => self.malformed(
                ty.span,
                "an object needs a codata type",
                "declare the type with (def-codata Type (observation parameter ...) ...)",
            ),
        }
    }

    /// Resolves the methods of an object, which must define each observation once.
    pub(super) fn object(&mut self, tag: TagId, datum: &Datum) {
        let (Some(&data), Some([_, _, _, methods @ ..])) = (self.objects.get(&tag), datum.list())
        else {
            return;
        };
        let observers = self
            .codata
            .iter()
            .find(|codata| codata.data == data)
            .map(|codata| codata.observers.clone())
            .unwrap_or_default();
        let mut defined: Vec<Option<Span>> = vec![None; observers.len()];
        self.comments.enter(datum.span);
        let mut last = None;
        for method in methods {
            let Some((head, (name, params), body)) = method
                .list()
                .and_then(<[Datum]>::split_first)
                .and_then(|(head, body)| Some((head, head.form()?, body)))
            else {
                self.malformed::<()>(
                    method.span,
                    "expected the definition of an observation",
                    "write ((name parameter ...) body)",
                );
                continue;
            };
            let names = || observers.iter().map(|&fun| self.symbols.fun_name(fun));
            let Some(i) = names().position(|known| known == name) else {
                let (message, help) = (
                    format!(
                        "`{}` has no observation `{name}`",
                        self.symbols.type_name(Type::Data(data))
                    ),
                    format!("its observations are {}", list(names())),
                );
                self.malformed::<()>(head.span, message, help);
                continue;
            };
            match defined[i].replace(head.span) {
                Some(first) => {
                    self.duplicate(format!("this object defines `{name}` twice"), head.span, first)
                }
                None => self.method(observers[i], tag, method.span, (head.span, params), body),
            }
            last = Some(observers[i]);
        }
        let method = last.and_then(|fun| self.observations[&fun].methods.last_mut());
        if let Some(method) = method {
            method.comments =
                [&method.comments, self.comments.before(datum.span.end())].concat().into();
        }
        for (fun, _) in observers.iter().zip(defined).filter(|(_, place)| place.is_none()) {
            let name = self.symbols.fun_name(*fun);
            let fault = Diagnostic::error(format!(
                "`{}` does not define `{name}`",
                self.symbols.tag_name(tag)
            ))
            .at(self.symbols.tags[tag].span(), "")
            .at(self.observations[fun].span, "declared here")
            .with_help(format!("add (({name} ...) body): an object defines every observation"));
            self.diagnostics.push(fault);
        }
    }

    /// Adds a method to its observation, as the branch for `tag`.
    fn method(
        &mut self,
        fun: FunId,
        tag: TagId,
        span: Span,
        (head, params): (Span, &[Datum]),
        body: &[Datum],
    ) {
        let Observation { params: shared, span: declared, lambdas, .. } = &self.observations[&fun];
        if params.len() + 1 != shared.len() {
            let fault = Diagnostic::error(format!(
                "`{}` has {}, not {}",
                self.symbols.fun_name(fun),
                count(shared.len() - 1, "parameter"),
                params.len()
            ));
            return self.diagnostics.push(
                fault
                    .at(head, "")
                    .at(*declared, "declared here")
                    .with_help("give it the parameters of its declaration"),
            );
        }
        let (shared, above, mark) =
            (shared.clone(), self.comments.before(span.start()), self.scope.mark());
        (self.here, self.lambdas) =
            (Place { branch: Some(tag), ..self.symbols.funs[fun].place }, *lambdas);
        let record = &self.symbols.tags[tag];
        let (names, place) = (record.field_names().to_vec(), record.span());
        let field = |name: Option<_>| {
            name.map_or(Pattern::Wildcard, |name| {
                let var = self.symbols.vars.push(Var {
                    hint: Hint::Written(name),
                    binding: Binding::Match,
                    span: place,
                });
                self.scope.bind(name, var);
                Pattern::Bind(var)
            })
        };
        let pattern = Pattern::Record(tag, names.into_iter().map(field).collect());
        let first = self.symbols.vars.len();
        let own: Vec<_> = params.iter().map(|param| self.parameter(param, first, false)).collect();
        // Every method's names stand for the parameters of the one function.
        for (own, shared) in own.into_iter().zip(&shared[1..]) {
            let name = own
                .and_then(|own| self.symbols.vars[own.var].word())
                .filter(|&name| &self.symbols.words[name] != "_");
            if let Some(name) = name {
                self.scope.bind(name, shared.var);
                if self.symbols.vars[shared.var]
                    .word()
                    .is_some_and(|declared| &self.symbols.words[declared] == "_")
                {
                    self.symbols.set_hint(shared.var, Hint::Written(name));
                }
            }
        }
        let body = self.block(span, body, Position::Result);
        self.scope.leave(mark);
        let comments = [above, self.comments.within_or_after(span)].concat().into();
        self.observations.entry(fun).and_modify(|observation| {
            observation.methods.push(Branch { span, comments, pattern, body });
            observation.lambdas = self.lambdas;
        });
    }

    /// The function of each observation, once all objects are resolved.
    pub(super) fn observers(&mut self) -> Vec<Fun> {
        let observer = |Observation { fun, params, methods, span, .. }| {
            let site = self.symbols.sites.push(Place { span, ..self.symbols.funs[fun].place });
            Fun {
                id: fun,
                body: Term::matching(site, params[0].var.into(), methods).into(),
                params,
            }
        };
        std::mem::take(&mut self.observations).into_values().map(observer).collect()
    }
}
