//! What the commands share for ordinary Racket: its machine, and expressions in its module.

use indexmap::IndexSet;

use crate::back::module::{self, Page};
use crate::front::racket::ast::{Ast, LambdaId};
use crate::front::racket::{self, Request};
use crate::ir::{FunId, Symbols};
use crate::pipeline::{self, Options, Stage};
use crate::rules::{self, Frames, RuleSet};
use crate::source::{Diagnostic, Faults, Report, Source, Span};
use crate::support::shell_word;
use crate::syntax::Nodes;

/// The seconds that a module may take to load, and an expression to run, unless the user says.
const DEFAULT_TIMEOUT: u64 = 10;

pub(super) fn seconds(timeout: Option<u64>) -> f64 {
    timeout.unwrap_or(DEFAULT_TIMEOUT) as f64
}

pub(super) fn request(options: &Options) -> Request<'_> {
    Request {
        focus: &options.focus,
        is_unfocused: options.no_focus,
        atomic: &options.atomic,
        no_defun: &options.no_defun,
        adds_continuations: options.stage >= Stage::Cps && !options.is_natural(),
        keeps_functions: options.stage < Stage::Defun,
        simplifies: options.stage == Stage::Machine,
        siblings: &options.siblings,
    }
}

/// The text of a stage, with the line ends of its source.
pub(super) fn derive(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Faults> {
    let machine = Machine::new(source, options, warnings)?;
    if options.stage == Stage::Machine && !machine.has_nested_run {
        warnings.extend(machine.judge(source, options));
    }
    Ok(source.restore_line_ends(machine.source.text().into()))
}

fn modes<'s>(symbols: &'s Symbols, name: impl Fn(FunId) -> Option<&'s str>) -> Vec<String> {
    let others = symbols.funs.ids().filter(|&id| Some(id) != symbols.host.evaluator);
    let ids = symbols
        .host
        .evaluator
        .into_iter()
        .chain(others)
        .filter(|&id| !symbols.funs[id].is_atomic());
    let written = |id: FunId| symbols.funs[id].written_name().map(|name| &symbols.words[name]);
    ids.filter_map(|id| name(id).or(written(id))).map(String::from).collect()
}

/// Does a `job` on the pure core of a module of ordinary Racket, written as IDL. Also gives the
/// name of the function that its `main` calls.
pub(super) fn as_idl<T>(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
    job: impl FnOnce(&Source, &Options) -> Result<T, Faults>,
) -> Result<(T, String), Faults> {
    let (ast, survey) = racket::survey(source, &request(options), notes)?;
    let translation = racket::translate(&ast, &survey, options.emit.name())?;
    let options = Options {
        focus: translation.evaluators,
        emit: options.emit,
        stage: options.stage,
        ..Options::default()
    };
    let idl = Source::decoded(&format!("{} as IDL", source.name()), translation.text);
    // A place in the IDL is none in the source.
    let result = job(&idl, &options).map_err(|faults| {
        let message = format!("`--emit {}` cannot express this evaluator", options.emit.name());
        let faults = faults.iter().map(Diagnostic::message);
        faults
            .fold(Diagnostic::error(message), Diagnostic::with_note)
            .with_help("choose `racket`, `latex`, `markdown` or `dot`")
    })?;
    Ok((result, translation.entry))
}

/// A stage as it is printed and read back. It has the name of its source, and so its siblings.
pub(super) struct Machine {
    pub source: Source,
    pub ast: Ast,
    pub modes: Vec<LambdaId>,
    evaluator: Option<String>,
    page: Page,
    /// A warning has said so.
    has_nested_run: bool,
}

/// `semt` has printed something else than it has derived.
fn own_fault(detail: &str, place: Option<Span>) -> Diagnostic {
    let fault = Diagnostic::error(format!("the derived module does not read back: {detail}"))
        .with_note("this is a fault of `semt`, not of your file; nothing has been written")
        .with_help("please report it with this file; moving the code to a function of its own may avoid it");
    place.into_iter().fold(fault, |fault, place| fault.at(place, "in what is made of this"))
}

impl Machine {
    pub fn new(
        source: &Source,
        options: &Options,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Machine, Faults> {
        let request = request(options);
        let mut notes = vec![];
        let unit = racket::load(source, &request, &mut notes)?;
        let has_nested_run = unit.symbols.host.has_nested_run;
        let (mut page, names) = match unit
            .symbols
            .host
            .first_capture()
            .filter(|_| options.is_natural())
        {
            Some(site) => {
                let message = "a control operator has no big-step rule, so it is shown as a term, and so are closures";
                warnings.push(Diagnostic::note(message).at(unit.symbols.sites[site].span, ""));
                (Page::of(source.text()), modes(&unit.symbols, |_| None))
            }
            None => {
                warnings.append(&mut notes);
                let named = pipeline::derive_module(unit, options, warnings)?;
                let names = modes(&named.unit.symbols, |id| named.names.fun(id));
                (module::file(&named, !request.adds_continuations), names)
            }
        };
        if !page.faults.is_empty() {
            return Err(page.faults);
        }
        let is_derived = page.text != source.text();
        let source = Source::decoded(source.name(), std::mem::take(&mut page.text));
        let ast = racket::read(&source, &options.siblings).map_err(|faults| {
            own_fault(
                faults[0].message(),
                faults[0].place().and_then(|place| page.source_of(place)),
            )
        })?;
        if is_derived && let Some(node) = module::misbound(&page, &ast) {
            let detail = format!("`{}` is not bound to what was meant", ast.nodes.word(node));
            return Err(own_fault(&detail, page.source_of(ast.nodes[node].span)).into());
        }
        let is_mode = |entry: &(&str, LambdaId)| names.iter().any(|name| name == entry.0);
        let modes = ast.functions().into_iter().filter(is_mode).map(|entry| entry.1).collect();
        Ok(Machine {
            source,
            ast,
            modes,
            evaluator: names.into_iter().next(),
            page,
            has_nested_run,
        })
    }

    /// The calls that keep it from being a machine, by their places in the source.
    fn waiting_calls(&self) -> Vec<Option<Span>> {
        let calls = racket::waiting_calls(&self.ast, &self.modes).into_iter();
        calls
            .map(|id| Some(self.ast.place(id)).filter(|&place| place != Span::default()))
            .map(|place| self.page.source_of(place?))
            .collect()
    }

    /// Says if it is no machine, or was one already.
    fn judge(&self, source: &Source, options: &Options) -> Option<Diagnostic> {
        const MOST_SHOWN: usize = 3;
        let waiting = self.waiting_calls();
        if waiting.is_empty() {
            let name = self.evaluator.as_ref().filter(|_| self.source.text() == source.text())?;
            return Some(Diagnostic::note(format!(
                "`{name}` is a machine already, and stays as it is"
            )));
        }
        let places = IndexSet::<Span>::from_iter(waiting.into_iter().flatten());
        let help = match better_focus(source, options, &Vec::from_iter(places.iter().copied())) {
            Some(names) => format!("`--focus {}` gives a machine", shell_word(&names.join(","))),
            None if !options.atomic.is_empty() => "leave out `--atomic`".into(),
            None => "let the evaluator make such calls itself: define in this file each function between them, and name those with `--focus`".into(),
        };
        if places.is_empty() {
            let evaluator =
                self.modes.first().map(|&mode| self.ast.nodes[self.ast.lambdas[mode].node].span);
            let warning = Diagnostic::warning(
                "the result may be no machine: a call in a file that this one requires may wait for it",
            );
            let place = evaluator.and_then(|span| self.page.source_of(span));
            return Some(warning.at(place.unwrap_or_default(), "").with_help(help));
        }
        let mut warning =
            Diagnostic::warning("the result is no machine: a call still waits on Racket's stack");
        for place in places.into_iter().take(MOST_SHOWN) {
            warning = warning.at(place, "this may enter itself again before it returns");
        }
        Some(warning.with_help(help))
    }

    pub fn rules(&self) -> (RuleSet, Frames) {
        rules::of_module(&self.source, &self.ast, &self.modes, self.evaluator.as_deref())
    }
}

/// The names for `--focus` that add the functions around these `places`, if that gives a machine.
fn better_focus(source: &Source, options: &Options, places: &[Span]) -> Option<Vec<String>> {
    let (ast, survey) = racket::survey(source, &request(options), &mut vec![]).ok()?;
    let mut focus: IndexSet<String> =
        survey.evaluators.iter().map(|&id| racket::title(&ast, id)).collect();
    for id in ast.exprs.ids().filter(|&id| places.contains(&ast.place(id))) {
        focus.insert(racket::title(&ast, ast.exprs[id].owner));
    }
    let options = Options { focus: focus.into_iter().collect(), ..options.clone() };
    let machine = Machine::new(source, &options, &mut vec![]).ok()?;
    (!machine.has_nested_run && machine.waiting_calls().is_empty()).then_some(options.focus)
}

/// Fails unless `text` is one S-expression.
pub(super) fn check_expression(text: &str) -> Result<(), Report> {
    let (source, mut nodes) = (Source::new("<expression>", text)?, Nodes::default());
    let help = "write one Racket expression, in quotes for the shell: \"(run '(+ 1 2))\"";
    let fault = match nodes.read(&source, 0).as_deref() {
        Ok([_]) => return Ok(()),
        Ok([]) => Diagnostic::error("the expression is empty").with_help(help),
        Ok([_, second, ..]) => Diagnostic::error("a second expression follows the first")
            .at(nodes[*second].span, "")
            .with_help(help),
        Err(fault) => fault.clone(),
    };
    Err(Report::new(&source, vec![fault]))
}
