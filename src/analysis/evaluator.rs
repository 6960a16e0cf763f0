//! Tells which recursive function looks most like an evaluator.

use indexmap::IndexSet;

use super::{Analyzed, SpaceId, Spaces, environments};
use crate::ir::anf::{Command, Fun};
use crate::ir::{Atom, FunId, Symbols};
use crate::source::Diagnostic;
use crate::support::{self, IdSet, IdVec, list, shell_word};

/// Words in a name, and what they say for or against an evaluator.
const HINTS: [(&[&str], i32); 4] = [
    (&["eval", "interp", "value-of", "val-of", "valof", "meaning", "exec"], 12),
    (
        &[
            "calc",
            "infer",
            "type-of",
            "typeof",
            "typecheck",
            "run",
            "step",
            "reduce",
            "norm",
            "val",
        ],
        6,
    ),
    (
        &[
            "compile",
            "translat",
            "expand",
            "check",
            "lookup",
            "apply-env",
            "unify",
            "free",
            "occur",
        ],
        -4,
    ),
    (&["pars", "desugar", "subst", "print", "show", "pretty", "->", "?", "display"], -8),
];

/// What is known of a recursive function, in either language.
#[derive(Default)]
pub(crate) struct Traits {
    /// Its name, and those of the functions around it.
    pub names: String,
    pub parameters: usize,
    pub clauses: usize,
    /// Its recursive calls, and how many of them do more than fill a field.
    pub calls: usize,
    pub used: usize,
    /// It is recursive through some other function.
    pub is_mutual: bool,
}

impl Traits {
    /// An evaluator dispatches on a term, carries an environment, and uses the results of its own
    /// calls. A parser only builds data of them.
    pub fn score(&self) -> i32 {
        let shape = self.clauses.min(10)
            + self.calls.min(4)
            + self.used.min(8)
            + 4 * usize::from(self.parameters > 1)
            + 2 * usize::from(self.is_mutual);
        shape as i32 + self.hint(1) + self.hint(-1)
    }

    /// Whether its name starts as that of an evaluator does.
    pub fn is_named_as_evaluator(&self) -> bool {
        HINTS[0].0.iter().any(|word| self.names.starts_with(word))
    }

    /// What its name says for it, or against it.
    pub fn hint(&self, sign: i32) -> i32 {
        let names = self.names.to_lowercase();
        let mut hints = HINTS.iter().filter(|hint| hint.1.signum() == sign);
        hints.find(|hint| hint.0.iter().any(|word| names.contains(word))).map_or(0, |hint| hint.1)
    }
}

/// Says which function was taken, and which others there are.
pub(crate) fn note(taken: &str, others: impl Iterator<Item = String>) -> Diagnostic {
    Diagnostic::note(format!("took `{taken}` for the evaluator; {}", choices(others)))
}

pub(crate) fn choices(names: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 4;
    let names = Vec::from_iter(names.take(SHOWN).collect::<IndexSet<String>>());
    match &names[..] {
        [] => "`--focus NAME` takes another function".into(),
        [only] => format!("`--focus {}` takes that function", shell_word(only)),
        _ => format!("`--focus NAME` takes another, such as {}", list(names)),
    }
}

/// A definition that is recursive, or holds a function that is.
pub(crate) struct Candidate {
    pub def: FunId,
    /// Itself, and those functions. An environment is none of them.
    pub parts: Vec<FunId>,
    /// It inspects what it makes of a term, and goes on with the outcome: as weak-head reduction
    /// does for a normalizer.
    pub is_strategy: bool,
    cycle: usize,
    score: i32,
}

/// The definitions of an IDL program that may be its evaluator, the likeliest first.
pub(crate) fn candidates(analyzed: &Analyzed, symbols: &Symbols) -> Vec<Candidate> {
    let spaces = analyzed.spaces();
    let (cycles, lookups) = (cycles(spaces), environments(analyzed.program(), spaces));
    let cycle_of = |fun: FunId| cycles[spaces.of_fun[fun].filter(|&id| !lookups.contains(id))?];
    let mut found = vec![];
    for def in &analyzed.program().defs {
        let mut parts = vec![];
        def.for_each_function(|fun| parts.extend(cycle_of(fun.id).map(|_| fun.id)));
        let Some((cycle, size)) = parts.first().and_then(|&fun| cycle_of(fun)) else { continue };
        let is_recursive = |space: SpaceId| cycles[space].is_some_and(|other| other.0 == cycle);
        let traits = Traits {
            names: symbols.fun_name(def.id),
            is_mutual: size > 1,
            ..shape(def, spaces, is_recursive)
        };
        if traits.calls > 0 {
            parts.push(def.id);
            // What only builds data of its own results is a substitution, or the like.
            let score = traits.score() - 8 * i32::from(traits.used == 0);
            let is_strategy = traits.hint(-1) == 0 && reduces(def);
            found.push(Candidate { def: def.id, parts, is_strategy, cycle, score });
        }
    }
    found.sort_by_key(|candidate| -candidate.score);
    let mut seen = IndexSet::<usize>::default();
    found.retain(|candidate| seen.insert(candidate.cycle));
    found
}

/// For each space that can lead to itself, the number and the size of its cycle.
fn cycles(spaces: &Spaces) -> IdVec<SpaceId, Option<(usize, usize)>> {
    let mut edges = vec![];
    for (callee, space) in spaces.all.iter() {
        let callers = space.calls.iter().filter_map(|call| spaces.of_fun[call.caller]);
        edges.extend(callers.map(|caller| (caller, callee)));
    }
    let mut cycles: IdVec<SpaceId, _> = spaces.all.table();
    for (number, cycle) in support::cycles(edges).iter().enumerate() {
        for &space in cycle {
            cycles[space] = Some((number, cycle.len()));
        }
    }
    cycles
}

fn shape(def: &Fun, spaces: &Spaces, is_recursive: impl Fn(SpaceId) -> bool) -> Traits {
    let mut traits = Traits { parameters: def.params.len(), ..Traits::default() };
    let recurs = |command: &Command| matches!(command, Command::Call(call) if spaces.of_site[call.site].is_some_and(&is_recursive));
    let mut results = IdSet::default();
    def.body.walk(&mut |expr| {
        let calls =
            expr.statements.iter().filter(|statement| statement.value().is_some_and(recurs));
        results.extend(calls.filter_map(|statement| statement.var()));
    });
    let mut built = 0;
    def.body.for_each_command(|command| match command {
        Command::Match(_, _, branches) => traits.clauses += branches.len(),
        Command::If(..) => traits.clauses += 1,
        Command::Call(_) => traits.calls += usize::from(recurs(command)),
        Command::Record(_, fields) => {
            let is_result = |field: &&Atom| matches!(field, Atom::Var(var) if results.remove(*var));
            built += fields.iter().filter(is_result).count();
        }
        Command::Atom(_) | Command::Error(..) | Command::Fun(_) | Command::Logic(..) => {}
    });
    Traits { used: traits.calls - built, ..traits }
}

/// Whether it matches the result of its own call against a record, and then calls itself last.
fn reduces(def: &Fun) -> bool {
    let is_own = |command: &Command| matches!(command, Command::Call(call) if call.operator == Atom::Global(def.id));
    let mut found = false;
    def.body.walk(&mut |expr| {
        let (Some(last), Command::Match(_, subject, branches)) =
            (expr.statements.iter().rfind(|statement| statement.value().is_some()), &expr.result)
        else {
            return;
        };
        if last.var().map(Atom::Var) == Some(*subject) && last.value().is_some_and(is_own) {
            found |= branches
                .iter()
                .any(|branch| branch.pattern.tag().is_some() && is_own(&branch.body.result));
        }
    });
    found
}
