//! Programs in IDL, which the built-in evaluator runs.
//!
//! `examples` finds the inputs of the files' tests, `inputs` makes and mutates values of `main`'s
//! types, and `edits` makes slight changes to the `leads`, which nearly show a difference. `subject`
//! runs a program and says which outcomes count as the same, and `shrink` makes a difference small.

mod edits;
mod examples;
mod inputs;
mod leads;
mod shrink;
mod subject;

#[cfg(test)]
pub(crate) use examples::examples;
pub(crate) use inputs::Generator;
pub(crate) use subject::Subject;

use super::case::Case;
use super::outcome::{Answer, Observation, Outcome};
use super::path::{Behaviour, Path};
use super::programs::{Program, Programs};
use crate::back::racket;
use crate::eval::{Input, Limits};
use crate::front::idl;
use crate::pipeline::{self, Options};
use crate::source::{Diagnostic, Report, Source};
use crate::support::{IdSet, shell_word};

pub(super) struct Idl<'s> {
    pub subjects: &'s [Subject],
    pub generator: Generator<'s>,
    pub limits: Limits,
}

/// The source, and then the other program or else each stage.
pub(super) fn subjects(
    source: &Source,
    against: Option<&Source>,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Subject>, Report> {
    let mut subjects = vec![Subject::load(source, None, warnings)?];
    match against {
        Some(other) => subjects.push(Subject::load(other, None, &mut vec![])?),
        None => {
            for stage in options.stage.with_earlier() {
                subjects.push(stage_of(source, &Options { stage, ..options.clone() }, warnings)?);
            }
        }
    }
    let (first, others) = subjects.split_at_mut(1);
    others.iter_mut().try_for_each(|other| other.relate(&mut first[0]))?;
    Ok(subjects)
}

/// A stage as it is printed and read back, so that naming and printing are checked too.
pub(crate) fn stage_of(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Subject, Report> {
    let named = idl::load(source, warnings)
        .and_then(|unit| pipeline::derive(unit, options, options.emit.view(), warnings));
    let text = racket::file(&named.map_err(|faults| Report::new(source, faults))?, false);
    Subject::load(
        &Source::decoded(&format!("{} ({})", source.name(), options.stage), text),
        Some(options.stage),
        &mut vec![],
    )
}

impl Programs for Idl<'_> {
    type Input = Input;

    fn list(&self) -> Vec<Program<'_>> {
        let mut programs = vec![];
        for Subject { unit, code, stage, .. } in self.subjects {
            programs.push(Program {
                source: &unit.module.source,
                stage: *stage,
                arms: &code.arms,
                is_watched: stage.is_none(),
            });
        }
        programs
    }

    fn examples(&self) -> Vec<Input> {
        examples::examples(self.subjects)
    }

    fn next(&mut self, done: usize) -> Input {
        self.generator.next(done)
    }

    fn offer(&mut self, input: Input, behaviour: Behaviour, gave_value: bool) {
        if let Some(leads) = &mut self.generator.leads {
            leads.offer(&input, gave_value);
        }
        self.generator.pool.offer(input, behaviour, gave_value);
    }

    fn choose_functions(&mut self, count: usize) -> Vec<usize> {
        const MOST: usize = 3;
        self.generator.some_of(count, MOST)
    }

    fn arity(&self, [ours, theirs]: [&Answer; 2], index: usize) -> Option<usize> {
        ours.common_arity(theirs, index)
    }

    fn arguments(&mut self, arity: usize, case: &Case<Input>, _: usize) -> Input {
        self.generator.arguments(arity, &case.input)
    }

    fn run(
        &mut self,
        program: usize,
        Case { input, calls }: &Case<Input>,
        patience: u64,
        path: Option<&mut Path>,
    ) -> Observation {
        let (subject, limits) = (&self.subjects[program], self.limits.times(patience));
        Observation::from(match path {
            Some(path) if let (Some(leads), []) = (&mut self.generator.leads, &calls[..]) => {
                let mut watcher = leads.watcher(program, subject, path);
                subject.run_with(input, calls, limits, &subject.opaque, &mut watcher)
            }
            Some(path) => subject.run_with(input, calls, limits, &subject.opaque, path),
            None => subject.run_with(input, calls, limits, &subject.opaque, &mut ()),
        })
    }

    fn reveal(
        &mut self,
        program: usize,
        Case { input, calls }: &Case<Input>,
        patience: u64,
    ) -> Option<Observation> {
        let outcome = self.subjects[program].run_with(
            input,
            calls,
            self.limits.times(patience),
            &IdSet::default(),
            &mut (),
        );
        (!outcome.is_silent()).then(|| outcome.into())
    }

    fn agree(&self, other: usize, [ours, theirs]: [&Outcome; 2]) -> bool {
        self.subjects[0].agrees(ours, &self.subjects[other], theirs)
    }

    fn shrink(
        &mut self,
        input: Input,
        tries: usize,
        shows: &mut dyn FnMut(&mut Self, &Input) -> bool,
    ) -> Input {
        shrink::shrink(
            self,
            |this, input, at| shrink::lighter(input, at, &this.generator),
            input,
            tries,
            shows,
        )
    }

    fn command(&self, case: &Case<Input>, _: &[Observation; 2]) -> (String, Vec<String>) {
        let symbols = &self.subjects[0].unit.symbols;
        let values =
            case.input.write(symbols).into_iter().map(|value| format!(" {}", shell_word(&value)));
        let mut lines = vec![];
        for call in &case.calls {
            let arguments: String =
                call.arguments.write(symbols).iter().map(|value| format!(" {value}")).collect();
            lines.push(format!(
                "gives a value; with f for its function number {}, (f{arguments})",
                call.function + 1
            ));
        }
        (values.collect(), lines)
    }
}
