//! One program under test, and what it means for two to give the same answer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Stage;
use crate::commands::check::case::Call;
use crate::commands::check::outcome::{Answer, Opaque, Outcome};
use crate::eval::{
    Arms, Cause, Code, FUNCTION, Input, Limits, Observer, Stop, Value, ValuePrinter, Vm, compile,
};
use crate::front::idl;
use crate::ir::{Atom, Literal, Symbols, TagId, Term, Unit};
use crate::source::{Diagnostic, Report, Source};
use crate::support::{IdSet, IdVec, count};

/// A program, compiled, with how its records correspond to those of the program that it is
/// compared with.
pub(crate) struct Subject {
    pub unit: Unit,
    pub code: Code,
    pub stage: Option<Stage>,
    /// Its own tag for each tag of the first subject, unless it is the first.
    own_tags: Option<IdVec<TagId, Option<TagId>>>,
    /// Records that the program it is compared with lacks. They may stand for functions.
    pub opaque: IdSet<TagId>,
    messages: FxHashSet<String>,
}

impl Subject {
    pub fn load(
        source: &Source,
        stage: Option<Stage>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Subject, Report> {
        let unit = idl::load(source, warnings).map_err(|faults| Report::new(source, faults))?;
        let Unit { symbols, program, .. } = &unit;
        let mut messages = FxHashSet::default();
        for def in &program.defs {
            def.body.walk(&mut |term| {
                if let (Term::Error(..), Some(Term::Atom(Atom::Literal(Literal::String(text))))) =
                    (term, term.operands().first())
                {
                    messages.insert(symbols.strings[*text].to_string());
                }
            });
        }
        let code = compile(program, symbols, Arms::Marked);
        Ok(Subject { opaque: IdSet::default(), unit, code, stage, own_tags: None, messages })
    }

    /// Its string literals, other than error messages.
    pub fn data_strings(&self) -> impl Iterator<Item = &str> {
        self.unit.symbols.strings.iter().filter(|text| !self.messages.contains(*text))
    }

    /// Pairs its records with those of `first`, by name and number of fields.
    pub fn relate(&mut self, first: &mut Subject) -> Result<(), Report> {
        let [own, wanted] =
            [&*self, &*first].map(|subject| subject.unit.module.parameter_types().len());
        if own != wanted {
            let fault = Diagnostic::error(format!(
                "this `main` takes {}, but that of {} takes {wanted}",
                count(own, "value"),
                first.unit.module.source.name()
            ))
            .at(self.unit.symbols.funs[self.unit.module.main].place.span, "")
            .with_help("give both the same parameters");
            return Err(Report::new(&self.unit.module.source, fault.into()));
        }
        let key =
            |symbols: &Symbols, tag: TagId| (symbols.tag_name(tag), symbols.tags[tag].arity());
        let by_name: FxHashMap<_, _> =
            self.unit.symbols.tags.ids().map(|tag| (key(&self.unit.symbols, tag), tag)).collect();
        let own_tags: IdVec<TagId, _> = first
            .unit
            .symbols
            .tags
            .ids()
            .map(|tag| by_name.get(&key(&first.unit.symbols, tag)).copied())
            .collect();
        self.opaque = self.unit.symbols.tags.ids().collect();
        for (tag, own) in own_tags.iter() {
            match own {
                Some(own) => self.opaque.remove(*own),
                None => first.opaque.insert(tag),
            };
        }
        self.own_tags = Some(own_tags);
        Ok(())
    }

    #[cfg(test)]
    pub fn run(&self, input: &Input, limits: Limits, observer: &mut impl Observer) -> Outcome {
        self.run_with(input, &[], limits, &self.opaque, observer)
    }

    /// Runs `main` and then the `calls`, whose records are those of the first subject.
    /// A call that cannot be made gives no answer.
    pub fn run_with(
        &self,
        input: &Input,
        calls: &[Call<Input>],
        limits: Limits,
        opaque: &IdSet<TagId>,
        observer: &mut impl Observer,
    ) -> Outcome {
        let own_tag = |tag: TagId| self.own_tags.as_ref().map_or(Some(tag), |own| own[tag]);
        let mut vm = Vm::new(&self.code, limits);
        let mut result = vm.run(self.unit.module.main, input, own_tag, observer);
        for call in calls {
            let shown = result.ok().and_then(|value| self.show(value, &vm, limits, &self.opaque));
            let function = shown.and_then(|(_, parts)| parts.get(call.function).copied());
            let Some(function) = function.filter(|&f| vm.arity(f) == Some(call.arity)) else {
                return Outcome::Silent;
            };
            result = vm.call(function, &call.arguments, own_tag, observer);
        }
        self.outcome(result, &vm, limits, opaque).unwrap_or(Outcome::Silent)
    }

    /// The text of a value and its opaque parts, unless it is too large.
    fn show(
        &self,
        value: Value,
        vm: &Vm,
        limits: Limits,
        opaque: &IdSet<TagId>,
    ) -> Option<(String, Vec<Value>)> {
        let mut printer = ValuePrinter::new(vm.heap(), &self.unit.symbols);
        let is_opaque = |tag: TagId| opaque.contains(tag);
        printer.is_opaque = &is_opaque;
        let text = printer.up_to(value, limits.bytes / 16).ok()?;
        let parts = if text.contains(FUNCTION) { printer.opaque_parts(value) } else { vec![] };
        Some((text, parts))
    }

    fn outcome(
        &self,
        result: Result<Value, Stop>,
        vm: &Vm,
        limits: Limits,
        opaque: &IdSet<TagId>,
    ) -> Option<Outcome> {
        let answer = |values: &[Value], gap: &str| {
            let mut answer = Answer::default();
            for &value in values {
                let (text, parts) = self.show(value, vm, limits, opaque)?;
                answer.text += gap;
                answer.text += &text;
                answer.opaque.extend(parts.into_iter().map(|part| match part.tag() {
                    Some(_) => Opaque::Record,
                    None => Opaque::Function(vm.arity(part)),
                }));
            }
            Some(answer)
        };
        let printer = ValuePrinter::new(vm.heap(), &self.unit.symbols);
        Some(match result.map_err(|stop| stop.cause) {
            Ok(value) => Outcome::Value(answer(&[value], "")?),
            Err(Cause::Raised(parts)) => {
                Outcome::Raised(printer.text(parts[0]).into(), answer(&parts[1..], " ")?)
            }
            Err(Cause::Fuel(_) | Cause::Memory) => Outcome::Silent,
            Err(cause @ Cause::NoMatch(_)) => Outcome::NoMatch(printer.message(&cause)),
            Err(cause) => Outcome::Failed(printer.message(&cause)),
        })
    }

    /// Whether `other` giving `theirs` is the same behaviour as this program giving `ours`.
    pub fn agrees(&self, ours: &Outcome, other: &Subject, theirs: &Outcome) -> bool {
        use Outcome::{Failed, NoMatch, Raised, Value};
        match (ours, theirs) {
            (Value(ours), Value(theirs)) => ours.agrees(theirs),
            (Raised(text, ours), Raised(same, theirs)) => text == same && ours.agrees(theirs),
            (NoMatch(_), NoMatch(_)) | (Failed(_), Failed(_) | NoMatch(_)) => true,
            // One program may put into words what the other leaves to the language.
            (Failed(_), Raised(text, _)) => !self.messages.contains(text),
            (NoMatch(_), Raised(text, _)) if text == "no matching clause" => true,
            // A stage must keep a failed match; a program by another hand need not.
            _ if other.stage.is_some() => false,
            (NoMatch(_), Failed(_)) => true,
            (NoMatch(_), Raised(text, _)) => !self.messages.contains(text),
            (Raised(text, _), Failed(_) | NoMatch(_)) => !other.messages.contains(text),
            _ => false,
        }
    }
}
