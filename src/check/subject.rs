//! One program under test, and what it means for two to give the same answer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Stage;
use crate::eval::{Arms, Cause, Code, Input, Limits, Machine, Observer, Shower, compile};
use crate::ir::{Atom, Literal, Symbols, TagId, Term};
use crate::resolve::{
    Module, {self},
};
use crate::source::{Diagnostic, Report, Source};
use crate::support::{IdVec, count};

/// How a run ended, in terms that mean the same for every program.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Value(String),
    /// The text of an `error`, and its values.
    Raised(String, String),
    NoMatch(String),
    /// A failure whose wording is not part of the program's meaning.
    Failed(String),
    /// Out of fuel or of memory.
    Silent,
}

impl Outcome {
    pub fn is_silent(&self) -> bool {
        *self == Outcome::Silent
    }
}

pub(crate) struct Subject {
    pub module: Module,
    pub symbols: Symbols,
    pub code: Code,
    pub stage: Option<Stage>,
    /// Its own tag for each tag of the first subject, unless it is the first.
    own_tags: Option<IdVec<TagId, Option<TagId>>>,
    /// Records that the program it is compared with lacks. They stand for functions.
    pub opaque: IdVec<TagId, bool>,
    messages: FxHashSet<String>,
}

impl Subject {
    pub fn load(
        source: &Source,
        stage: Option<Stage>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Subject, Report> {
        let (module, symbols) =
            resolve::load(source, warnings).map_err(|faults| Report::new(source, faults))?;
        let mut messages = FxHashSet::default();
        for def in &module.program.defs {
            def.body.walk(&mut |term| {
                if let (Term::Error(..), Some(Term::Atom(Atom::Literal(Literal::String(text))))) =
                    (term, term.operands().first())
                {
                    messages.insert(symbols.strings[*text].to_string());
                }
            });
        }
        let code = compile(&module.program, &symbols, Arms::Marked);
        Ok(Subject {
            opaque: symbols.tags.table(),
            module,
            symbols,
            code,
            stage,
            own_tags: None,
            messages,
        })
    }

    /// Its string literals, other than error messages.
    pub fn data_strings(&self) -> impl Iterator<Item = &str> {
        self.symbols.strings.iter().filter(|text| !self.messages.contains(*text))
    }

    /// Pairs its records with those of `first`, by name and number of fields.
    pub fn relate(&mut self, first: &mut Subject) -> Result<(), Report> {
        let [own, wanted] = [&*self, &*first].map(|subject| subject.module.parameter_types().len());
        if own != wanted {
            let fault = Diagnostic::error(format!(
                "this `main` takes {}, but that of {} takes {wanted}",
                count(own, "value"),
                first.module.source.name()
            ))
            .at(self.symbols.funs[self.module.main].place.span, "")
            .help("give both the same parameters");
            return Err(Report::new(&self.module.source, fault.into()));
        }
        let key =
            |symbols: &Symbols, tag: TagId| (symbols.tag_name(tag), symbols.tags[tag].arity());
        let by_name: FxHashMap<_, _> =
            self.symbols.tags.ids().map(|tag| (key(&self.symbols, tag), tag)).collect();
        let own_tags: IdVec<TagId, _> = first
            .symbols
            .tags
            .ids()
            .map(|tag| by_name.get(&key(&first.symbols, tag)).copied())
            .collect();
        self.opaque = self.symbols.tags.ids().map(|_| true).collect();
        for (tag, own) in own_tags.iter() {
            match own {
                Some(own) => self.opaque[*own] = false,
                None => first.opaque[tag] = true,
            }
        }
        self.own_tags = Some(own_tags);
        Ok(())
    }

    pub fn run(&self, input: &Input, limits: Limits, observer: &mut impl Observer) -> Outcome {
        let mut machine = Machine::new(&self.code, limits);
        let result = machine.run(
            self.module.main,
            input,
            |tag| self.own_tags.as_ref().map_or(Some(tag), |own| own[tag]),
            observer,
        );
        let mut shower = Shower::new(&machine, &self.symbols);
        let is_opaque = |tag: TagId| self.opaque[tag];
        shower.is_opaque = &is_opaque;
        let show = |value| shower.up_to(value, limits.bytes / 16).ok();
        let outcome = match result.map_err(|stop| stop.cause) {
            Ok(value) => show(value).map(Outcome::Value),
            Err(Cause::Raised(parts)) => {
                let values: Option<String> =
                    parts[1..].iter().map(|&value| Some(format!(" {}", show(value)?))).collect();
                values.map(|values| Outcome::Raised(shower.text(parts[0]).into(), values))
            }
            Err(Cause::Fuel(_) | Cause::Memory) => None,
            Err(cause @ Cause::NoMatch(_)) => Some(Outcome::NoMatch(cause.message(&shower))),
            Err(cause) => Some(Outcome::Failed(cause.message(&shower))),
        };
        outcome.unwrap_or(Outcome::Silent)
    }

    /// Whether `other` giving `theirs` is the same behaviour as this program giving `ours`.
    pub fn agrees(&self, ours: &Outcome, other: &Subject, theirs: &Outcome) -> bool {
        use Outcome::{Failed, NoMatch, Raised, Value};
        match (ours, theirs) {
            (Value(_), Value(_)) | (Raised(..), Raised(..)) => ours == theirs,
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
