//! A trace of ordinary Racket, which runs the machine's module with marks in it.

use super::graph::{Kind, Node, Rooted};
use super::text::fit;
use super::{DEFAULT_FUEL, Follower, Sink, TraceOptions, figure_of, show, show_result};
use crate::bridge::{Driver, Failure, Marks, Racket, Reply};
use crate::commands::ordinary::{Machine, check_expression, request, seconds};
use crate::commands::run::Run;
use crate::front::racket;
use crate::pipeline::Options;
use crate::rules::{Frames, Role, RuleSet};
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::support::{Id, list};
use crate::syntax::write_string;

/// Derives the machine of a module of ordinary Racket, and has Racket evaluate an `expression`
/// there, by default the file's first own call of the evaluator. Otherwise as [`trace`](crate::trace).
pub fn trace_in_racket(
    source: &Source,
    expression: Option<&str>,
    options: &TraceOptions,
    racket: &mut dyn Racket,
    write: &mut dyn FnMut(&str) -> bool,
) -> Result<Run, Report> {
    expression.map(check_expression).transpose()?;
    let (mut warnings, report) = (vec![], |faults| Report::new(source, faults));
    let mut driver = Driver::start(racket, "trace");
    let machine = Machine::new(source, &options.derivation, &mut warnings).map_err(report)?;
    let expression = match expression {
        Some(given) => given.into(),
        None => first_call(source, &options.derivation, &mut warnings).map_err(report)?,
    };
    let (ast, seconds) = (&machine.ast, seconds(options.timeout));
    let mut marks = Marks::new(ast);
    marks.show_steps(&machine.modes);
    marks.watch_arms(machine.modes.iter().filter_map(|&mode| ast.lambdas[mode].body));
    let lost = |fault| report(vec![fault]);
    if let Some(failure) =
        driver.load(&source.saved_alike(&machine.source), Some(&marks), seconds).map_err(lost)?
    {
        // The user knows the source, which fails alike unless the machine is at fault.
        let own = racket::read(source, &[]).ok();
        let own =
            driver.load(source, own.as_ref().map(Marks::new).as_ref(), seconds).map_err(lost)?;
        return Err(match own {
            Some(failure) => lost(failure.of_loading(source)),
            None => lost(failure.of_stage(options.derivation.stage)),
        });
    }
    let (rules, frames) = machine.rules();
    let figure = figure_of(&rules, source, options, &mut warnings);
    let follower = Follower::new(&rules, &figure, options, write);
    let mut tracer = Tracer {
        rules: &rules,
        frames,
        marks: &marks,
        follower,
        nodes: vec![],
        printed: String::new(),
    };
    let arguments =
        format!("0 {} {}", write_string(&expression), options.fuel.unwrap_or(DEFAULT_FUEL));
    let last = driver
        .request("trace", seconds, &arguments, &mut |reply| tracer.listen(&reply))
        .map_err(lost)?;
    let steps = tracer.follower.steps;
    let results = match Failure::of(&last, seconds) {
        Some(failure) => Err(failure.of_run(steps)),
        None => Ok((0..last.items.len()).filter_map(|i| last.number(i)).collect()),
    };
    if steps == 0 && results.is_ok() {
        let modes = rules.with_role(Role::Mode).map(|mode| &mode.name);
        warnings.push(
            Diagnostic::warning("the expression takes no step of the machine").with_help(format!(
                "let it call one of {}, or name another evaluator with --focus",
                list(modes)
            )),
        );
    }
    Ok(Run { result: tracer.finish(results).map_err(lost), steps, warnings: report(warnings) })
}

fn first_call(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<String, Faults> {
    let (ast, survey) = racket::survey(source, &request(options), &mut vec![])?;
    let Some((id, text)) =
        survey.own_calls(&ast).into_iter().find_map(|id| Some((id, ast.closed(id)?)))
    else {
        let fault = Diagnostic::error("the file has no call of its evaluator to trace");
        return Err(fault
            .with_help("give an expression after the file, such as \"(run '(+ 1 2))\"")
            .into());
    };
    notes.push(
        Diagnostic::note("traced the file's first own call of the evaluator").at(ast.place(id), ""),
    );
    Ok(source.restore_line_ends(text))
}

struct Tracer<'a> {
    rules: &'a RuleSet,
    frames: Frames,
    marks: &'a Marks<'a>,
    follower: Follower<'a>,
    nodes: Vec<Node>,
    /// Since the last step.
    printed: String,
}

impl Tracer<'_> {
    fn listen(&mut self, reply: &Reply) -> bool {
        match (&*reply.kind, reply.number(0)) {
            ("node", Some(id)) => self.node(id, reply),
            ("arm", Some(arm)) => self.follower.arm(&self.marks.arms[arm]),
            ("step", Some(mode)) => self.step(mode, reply.number(1).unwrap_or(0), reply.numbers(2)),
            _ => self.printed += reply.text(0),
        }
        self.follower.is_wanted
    }

    fn node(&mut self, id: usize, reply: &Reply) {
        let kind =
            Kind::ALL.into_iter().find(|kind| kind.name() == reply.text(1)).unwrap_or_default();
        let mut node =
            Node { kind, text: reply.text(2).into(), parts: reply.numbers(3), link: None };
        if let (Kind::Record, Some(link)) = (kind, self.frames.get(&node.text)) {
            (node.kind, node.link) = (Kind::Frame, link.filter(|&link| link < node.parts.len()));
        }
        if let Sink::Page(page) = &mut self.follower.sink {
            page.define(id, node.clone());
        }
        self.nodes.resize_with(self.nodes.len().max(id + 1), Node::default);
        self.nodes[id] = node;
    }

    fn end_step(&mut self) {
        self.follower.give_up();
        let printed = std::mem::take(&mut self.printed);
        match &mut self.follower.sink {
            _ if printed.is_empty() => {}
            Sink::Lines(lines) => self.follower.is_wanted &= lines.output(&printed),
            Sink::Page(page) => page.output(&printed),
        }
    }

    fn step(&mut self, mode: usize, depth: usize, arguments: Vec<usize>) {
        self.end_step();
        let Some(function) =
            self.rules.with_role(Role::Mode).find(|function| function.id.index() == mode)
        else {
            return;
        };
        match &mut self.follower.sink {
            Sink::Lines(lines) => {
                let shown: Vec<Rooted> =
                    arguments.iter().map(|&id| Rooted(id, &self.nodes)).collect();
                show(lines, self.follower.figure, function, &shown, depth)
            }
            Sink::Page(page) => page.configuration(function, arguments, depth),
        }
        self.follower.step(function);
    }

    /// Gives the results in brief.
    fn finish(mut self, results: Result<Vec<usize>, Diagnostic>) -> Result<String, Diagnostic> {
        const BRIEF: usize = 200;
        self.end_step();
        let shown = || results.iter().flatten().map(|&id| Rooted(id, &self.nodes));
        match self.follower.sink {
            Sink::Lines(mut lines) => {
                shown().for_each(|result| show_result(&mut lines, self.follower.figure, result))
            }
            Sink::Page(page) => {
                page.finish(results.clone().map_err(|fault| fault.message().into()), true)
            }
        }
        let texts: Vec<String> = shown().map(|result| fit(&result, BRIEF)).collect();
        results.map(|_| texts.join("\n"))
    }
}
