//! Data as functions, in the three encodings that Koopman, Plasmeijer and Jansen compare.
//!
//! A value takes one handler for each record of its type. For `{Cons x rest}`:
//!
//! ```text
//! Scott     (fun (nil cons) (cons x rest))
//! Parigot   (fun (nil cons) (cons x rest (fun () (rest nil cons))))
//! Church    (fun (nil cons) (cons x (rest nil cons)))
//! ```
//!
//! IDL is strict, so every handler is a function, also that of a record with no
//! fields, and Parigot's fold is delayed. A Church value can only be folded: to
//! match on one, a fold rebuilds it as a Scott value, which takes linear time.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Flow;
use crate::ir::{
    Atom, Block, Defined, Fun, FunId, Module, Param, Pattern, SiteId, Statement, Symbols, TagId,
    Term, Type, Unit, VarId, Word,
};
use crate::source::{Diagnostic, Faults};
use crate::support::kebab;
use crate::transform::matrix::{
    Case, Choice, Obstacle, Usage, all_types, chosen_types, find_foreign_values, flow_of,
    is_consumer, put_call, take_cases, unnest,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Scott,
    Church,
    Parigot,
}

/// Encodes the types in `names` or fails; with no names, all that it can, with a note for the
/// rest.
pub(crate) fn encode(
    unit: &mut Unit,
    encoding: Encoding,
    names: &[String],
    notes: &mut Vec<Diagnostic>,
) -> Result<(), Faults> {
    let mut types = if names.is_empty() { all_types(unit) } else { chosen_types(unit, names)? };
    let flow = flow_of(unit);
    let (usage, mut refusals) = (Usage::new(&flow, unit), vec![]);
    let mut refuse = |choice: Choice, obstacle: &Obstacle| {
        let (report, what, help): (fn(String) -> Diagnostic, _, _) = match names {
            [] => (
                Diagnostic::note,
                "stays data",
                "to encode only some types, and hear nothing of the rest, name them with `--type`",
            ),
            _ => (
                Diagnostic::error,
                "cannot be encoded",
                "remove that obstacle, or choose another type",
            ),
        };
        refusals.push(obstacle.diagnostic(report, &format!("`{}` {what}", choice.name), help));
    };
    let mut seen = FxHashSet::default();
    for choice in std::mem::take(&mut types) {
        let is_empty =
            choice.tags.is_empty().then(|| Obstacle::new("it has no records", choice.span));
        let is_shared = choice
            .tags
            .iter()
            .any(|tag| seen.contains(tag))
            .then(|| Obstacle::new("it shares a record with another type", choice.span));
        match usage.obstacle(&choice.tags, true).cloned().or(is_empty).or(is_shared) {
            Some(obstacle) => refuse(choice, &obstacle),
            None => {
                seen.extend(choice.tags.iter().copied());
                types.push(choice);
            }
        }
    }
    let recursive = loop {
        let before = unit.program.clone();
        match disentangle(unit, &types) {
            Ok(recursive) => break recursive,
            Err((i, obstacle)) => refuse(types.remove(i), &obstacle),
        }
        unit.program = before;
    };
    if !names.is_empty() && !refusals.is_empty() {
        return Err(refusals);
    }
    notes.append(&mut refusals);
    for choice in types.iter() {
        replace(unit, choice, encoding, &recursive);
    }
    Ok(())
}

type Fields = FxHashSet<(TagId, usize)>;

/// Gives the recursive fields, or a type that cannot be encoded beside the others.
fn disentangle(unit: &mut Unit, types: &[Choice]) -> Result<Fields, (usize, Obstacle)> {
    let sets: Vec<FxHashSet<TagId>> =
        types.iter().map(|choice| choice.tags.iter().copied().collect()).collect();
    unnest(&mut unit.program, &sets.iter().flatten().copied().collect(), &mut unit.symbols)
        .map_err(|tangle| {
            (
                sets.iter().position(|tags| tags.contains(&tangle.tag)).unwrap_or(0),
                Obstacle::new("this pattern cannot be taken apart", tangle.span),
            )
        })?;
    let flow = flow_of(unit);
    for (i, foreign) in find_foreign_values(unit, &flow, &sets).iter().enumerate().rev() {
        if let Some(first) = foreign.first() {
            return Err((i, first.describe(unit)));
        }
    }
    Ok(sets.iter().flat_map(|tags| recursive_fields(&flow, tags)).collect())
}

/// The fields that hold values of their own type and nothing else. Declared types are not enforced, so flow decides.
fn recursive_fields(flow: &Flow, tags: &FxHashSet<TagId>) -> Fields {
    let (mut own, mut mixed) = (Fields::default(), Fields::default());
    for (tag, i, kinds) in flow.field_kinds(tags) {
        if !kinds.tags.is_empty() {
            own.insert((tag, i));
        }
        if kinds.functions
            || !kinds.bases.is_empty()
            || kinds.tags.iter().any(|held| !tags.contains(held))
        {
            mixed.insert((tag, i));
        }
    }
    &own - &mixed
}

/// Replaces each construction by a call of a maker, and each match by a call of the value.
fn replace(
    Unit { program, symbols, module }: &mut Unit,
    choice: &Choice,
    encoding: Encoding,
    recursive: &Fields,
) {
    let first = program.defs.iter().find(|def| mentions(&def.body, &choice.tags)).map(|def| def.id);
    program.retired.extend(&choice.tags);
    let Some(first) = first else { return };
    let site = symbols.sites.push(symbols.funs[first].place);
    let is_flat = !recursive.iter().any(|field| choice.tags.contains(&field.0));
    let makers = choice
        .tags
        .iter()
        .map(|&tag| (tag, symbols.fresh_global(&maker_name(tag, module, symbols), first, false)))
        .collect();
    let view = (encoding == Encoding::Church && !is_flat).then(|| {
        symbols.fresh_global(&format!("{}-case", kebab(&choice.name, true)), first, false)
    });
    let mut encoder =
        Encoder { tags: &choice.tags, encoding, recursive, makers, view, site, symbols };
    let tags: FxHashSet<TagId> = choice.tags.iter().copied().collect();
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            if let Term::Record(tag, fields) = term
                && tags.contains(tag)
            {
                *term = encoder.call(encoder.makers[tag], take(fields));
            } else if let Term::Match(consumer) = term
                && is_consumer(consumer, &tags)
            {
                encoder.matching(term);
            }
        });
    }
    let mut made = vec![];
    for &tag in &choice.tags {
        let (mut maker, comments) =
            (encoder.maker(tag), module.outline.about(Defined::Record(tag)));
        maker.body.statements.extend(comments.iter().copied().map(Statement::Comment));
        made.push(maker);
    }
    program.defs.extend(made.into_iter().chain(encoder.view()));
}

/// `cons`, unless the file has a use for that name.
fn maker_name(tag: TagId, module: &Module, symbols: &Symbols) -> String {
    let name = kebab(&symbols.tag_name(tag), true);
    if symbols.words.find(&name).is_some() || module.envelope.mentions.contains_key(&name) {
        format!("make-{name}")
    } else {
        name
    }
}

fn mentions(block: &Block, tags: &[TagId]) -> bool {
    let mut found = false;
    block.walk(&mut |term| found |= matches!(term, Term::Record(tag, _) if tags.contains(tag)));
    block.for_each_pattern(&mut |pattern| {
        found |= pattern.tag().is_some_and(|tag| tags.contains(&tag))
    });
    found
}

struct Encoder<'a> {
    tags: &'a [TagId],
    encoding: Encoding,
    recursive: &'a Fields,
    makers: FxHashMap<TagId, FunId>,
    /// From a Church value to a Scott value with Church parts.
    view: Option<FunId>,
    site: SiteId,
    symbols: &'a mut Symbols,
}

impl Encoder<'_> {
    fn call(&mut self, fun: FunId, operands: impl IntoIterator<Item = Term>) -> Term {
        Term::fresh_call(self.site, Atom::Global(fun), operands, self.symbols)
    }

    fn apply(&mut self, operator: Term, operands: impl IntoIterator<Item = Term>) -> Term {
        Term::Call(
            self.symbols.copy_site(self.site),
            [operator].into_iter().chain(operands).collect(),
        )
    }

    fn lambda(&mut self, params: Vec<VarId>, body: impl Into<Block>) -> Term {
        Term::fresh_lambda(self.site, false, params, body.into(), self.symbols)
    }

    /// A parameter for each record of the type.
    fn handlers(&mut self) -> Vec<VarId> {
        self.tags
            .iter()
            .map(|&tag| {
                self.symbols
                    .fresh_named(&format!("on-{}", kebab(&self.symbols.tag_name(tag), true)))
            })
            .collect()
    }

    /// Each with whether it is recursive.
    fn fields(&mut self, tag: TagId) -> Vec<(VarId, bool)> {
        let record = self.symbols.tags[tag].clone();
        let field = |(i, (name, ty)): (usize, (&Option<Word>, &Type))| {
            let by_type =
                || if *ty == Type::Any { "value".into() } else { self.symbols.type_name(*ty) };
            let var = self.symbols.fresh_named(&kebab(
                &name.map_or_else(by_type, |name| self.symbols.words[name].into()),
                true,
            ));
            (var, self.recursive.contains(&(tag, i)))
        };
        record.field_names().iter().zip(record.types()).enumerate().map(field).collect()
    }

    /// The function that stands for the constructor `tag`.
    fn maker(&mut self, tag: TagId) -> Fun {
        let (fields, handlers) = (self.fields(tag), self.handlers());
        let mut arguments = vec![];
        for &(field, is_recursive) in &fields {
            let fold = |encoder: &mut Self| {
                encoder.apply(field.into(), handlers.iter().map(|&handler| handler.into()))
            };
            match (is_recursive, self.encoding) {
                (true, Encoding::Church) => arguments.push(fold(self)),
                (true, Encoding::Parigot) => {
                    let fold = fold(self);
                    arguments.extend([field.into(), self.lambda(vec![], fold)]);
                }
                _ => arguments.push(field.into()),
            }
        }
        let own = handlers[self.tags.iter().position(|&other| other == tag).unwrap_or(0)];
        let body = self.apply(own.into(), arguments);
        Fun {
            id: self.makers[&tag],
            params: fields.into_iter().map(|field| field.0.into()).collect(),
            body: self.lambda(handlers, body).into(),
        }
    }

    /// `(x (fun (y ...) (fun (nil cons) (cons y ...))) ...)`, where each recursive `y` is rolled up again.
    fn view(&mut self) -> Option<Fun> {
        let (id, value) = (self.view?, self.symbols.fresh_value(Default::default()));
        let mut algebra = vec![];
        for (i, &tag) in self.tags.iter().enumerate() {
            let (fields, handlers, mut statements) =
                (self.fields(tag), self.handlers(), Vec::<Statement<Term>>::new());
            let mut arguments = vec![];
            for &(field, is_recursive) in &fields {
                if !is_recursive {
                    arguments.push(field.into());
                    continue;
                }
                let (makers, rolled) = (
                    self.tags
                        .iter()
                        .map(|tag| Term::Atom(Atom::Global(self.makers[tag])))
                        .collect::<Vec<_>>(),
                    self.symbols.copy_var(field),
                );
                statements.push(Statement::Let(
                    self.site,
                    Pattern::Bind(rolled),
                    self.apply(field.into(), makers),
                ));
                arguments.push(rolled.into());
            }
            let choose = self.apply(handlers[i].into(), arguments);
            let result = self.lambda(handlers, choose);
            algebra.push(self.lambda(
                fields.into_iter().map(|field| field.0).collect(),
                Block { statements, result },
            ));
        }
        Some(Fun {
            id,
            params: vec![Param::from(value)],
            body: self.apply(value.into(), algebra).into(),
        })
    }

    /// Turns a match into a call of its subject, with a function for each case.
    fn matching(&mut self, term: &mut Term) {
        let Term::Match(consumer) = term else { return };
        let subject = consumer.subject.clone();
        let handler = |encoder: &mut Self, Case { tag, fields, mut body, comments, .. }| {
            let mut params = vec![];
            for (i, field) in fields.into_iter().enumerate() {
                let has_fold =
                    encoder.encoding == Encoding::Parigot && encoder.recursive.contains(&(tag, i));
                params.extend(
                    [field]
                        .into_iter()
                        .chain(has_fold.then(|| encoder.symbols.fresh_named("fold"))),
                );
            }
            body.statements.splice(0..0, comments.into_iter().map(Statement::Comment));
            encoder.lambda(params, body)
        };
        let handlers: Vec<Term> = take_cases(consumer, self.tags, self.symbols)
            .into_iter()
            .map(|case| handler(self, case))
            .collect();
        let subject = self.view.map_or(subject.clone(), |view| self.call(view, [subject]));
        let call = self.apply(subject, handlers);
        put_call(term, call.into(), self.symbols);
    }
}
