//! Loads the module and those that it is compared with, and finds how to call them.

use std::time::{Duration, Instant};

use super::inputs::{Generator, NAMES};
use super::subject::{Subject, atoms};
use super::{Modules, entries};
use crate::bridge::{Driver, Marks, Racket};
use crate::commands::check::CheckOptions;
use crate::commands::ordinary::{Machine, request, seconds};
use crate::front::racket::ast::{Ast, Declarations};
use crate::front::racket::{self, Survey};
use crate::pipeline::{Options, Stage};
use crate::source::{Diagnostic, Report, Source};

/// Unless the user says how many cases to try, none starts after this time.
const BUDGET: Duration = Duration::from_secs(8);
/// But the search has this long, however slowly the modules load.
const LEAST: Duration = Duration::from_secs(2);

/// The arms that matter are in the functions that lead to the evaluator, and all that those name.
fn marks<'a>(ast: &'a Ast, is_watched: &dyn Fn(&str) -> bool) -> Marks<'a> {
    let (mut marks, definitions) = (Marks::new(ast), ast.definitions());
    let named =
        ast.named_from(definitions.keys().copied().filter(|&binder| is_watched(ast.name(binder))));
    marks.count_calls();
    marks.watch_arms(
        definitions.into_iter().filter(|entry| named.contains(entry.0)).map(|entry| entry.1),
    );
    marks
}

impl<'r> Modules<'r> {
    pub fn load(
        source: &Source,
        options: &CheckOptions,
        racket: &'r mut dyn Racket,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Report> {
        let (deadline, report) =
            (options.cases.is_none().then(|| Instant::now() + BUDGET), |faults| {
                Report::new(source, faults)
            });
        let driver = Driver::start(racket, "check");
        // A file that is only compared need not be one that can be derived.
        let stage = if options.against.is_some() { Stage::Anf } else { Stage::Machine };
        let derivation = Options { stage, ..options.derivation.clone() };
        let (ast, survey) =
            racket::survey(source, &request(&derivation), warnings).map_err(report)?;
        let findings =
            entries::find(&ast, &survey, &Declarations::new(&ast), options.call.as_deref());
        let findings = findings.map_err(|fault| report(vec![fault]))?;
        let mut modules = Modules {
            driver,
            subjects: vec![],
            unshared: vec![],
            generator: Generator::new(findings.grammar, atoms(&ast), options.seed),
            examples: vec![],
            fuel: options.fuel,
            loading: seconds(options.timeout),
            is_traced: ast.traced.iter().any(|traced| {
                ast.known(traced.1).is_some_and(|lambda| survey.serious.contains(lambda))
            }),
            deadline,
            fault: None,
        };
        modules.add_all(source, &ast, &survey, options)?;
        let is_strict = options.against.is_some() || options.call.is_some();
        modules.choose_entries(findings.entries, is_strict).map_err(|fault| report(vec![fault]))?;
        modules
            .gather_examples(findings.calls, &findings.data, is_strict)
            .map_err(|fault| report(vec![fault]))?;
        modules.deadline = deadline.map(|deadline| deadline.max(Instant::now() + LEAST));
        Ok(modules)
    }

    fn add_all(
        &mut self,
        source: &Source,
        ast: &Ast,
        survey: &Survey,
        options: &CheckOptions,
    ) -> Result<(), Report> {
        let evaluators: Vec<&str> = survey.holders.iter().map(|&binder| ast.name(binder)).collect();
        self.add(source, None, ast, marks(ast, &|name| evaluators.contains(&name)))?;
        if let Some(other) = &options.against {
            let report = |faults| Report::new(other, faults);
            if !other.is_ordinary_racket() {
                let fault = Diagnostic::error(format!(
                    "this is no module of ordinary Racket, as {} is",
                    source.name()
                ));
                return Err(report(fault.with_help("compare two files in IDL, or two that start with `#lang` and have no IDL").into()));
            }
            let own = racket::read(other, &options.other.siblings).map_err(report)?;
            let is_entry = |name: &str| {
                ast.definitions()
                    .into_keys()
                    .any(|binder| survey.entries.contains(binder) && ast.name(binder) == name)
            };
            self.add(other, None, &own, marks(&own, &is_entry))?;
        }
        let mut stages: Vec<(Stage, Machine)> = vec![];
        for stage in options
            .derivation
            .stage
            .with_earlier()
            .into_iter()
            .filter(|_| options.against.is_none())
        {
            let machine =
                Machine::new(source, &Options { stage, ..options.derivation.clone() }, &mut vec![]);
            let machine = machine.map_err(|faults| Report::new(source, faults))?;
            // Loading takes long, so a text is loaded only as the last stage that has it.
            stages.pop_if(|last| {
                [source, &machine.source].iter().any(|same| same.text() == last.1.source.text())
            });
            stages.push((stage, machine));
        }
        for (stage, Machine { source: derived, ast, .. }) in stages {
            self.add(
                &source.saved_alike(&derived),
                Some(stage),
                &ast,
                marks(&ast, &|name| stage == Stage::Machine && evaluators.contains(&name)),
            )?;
        }
        self.find_foreign_tags();
        Ok(())
    }

    fn find_foreign_tags(&mut self) {
        let Some((first, others)) = self.subjects.split_first_mut() else { return };
        // The symbols of an input are the first module's, or made up.
        let is_input = |tag: &str| NAMES.iter().any(|name| tag.strip_prefix('\'') == Some(name));
        let is_record = |tag: &str| !tag.starts_with('\'');
        for other in others {
            other.foreign = other.tags.difference(&first.tags).cloned().collect();
            other.foreign.retain(|tag| !is_input(tag));
            first.foreign = first.tags.difference(&other.tags).cloned().collect();
            first.foreign.retain(|tag| is_record(tag) || tag.to_lowercase().starts_with("'clo"));
            for tag in first.tags.symmetric_difference(&other.tags) {
                if is_record(tag) && !self.unshared.contains(tag) {
                    self.unshared.push(tag.clone());
                }
            }
        }
    }

    fn add(
        &mut self,
        source: &Source,
        stage: Option<Stage>,
        ast: &Ast,
        marks: Marks,
    ) -> Result<(), Report> {
        let id = self.subjects.len();
        let report = |fault| Report::new(source, vec![fault]);
        let failure =
            match self.driver.compile(id, source.name(), source, Some(&marks)).map_err(report)? {
                None => self.driver.instantiate(id, self.loading, true).map_err(report)?,
                failure => failure,
            };
        self.subjects.push(Subject::new(source, stage, ast, marks.arms));
        match (failure, stage) {
            (None, _) => Ok(()),
            (Some(failure), None) => Err(report(failure.of_loading(source))),
            (Some(failure), Some(stage)) => Err(report(failure.of_stage(stage))),
        }
    }
}
