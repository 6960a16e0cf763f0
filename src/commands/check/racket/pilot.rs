//! Tries the ways of calling the evaluator on a few terms, and keeps those that work.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Modules;
use super::entries::Candidate;
use super::term::{Entry, Input, Node};
use crate::commands::check::case::Case;
use crate::commands::check::outcome::Outcome;
use crate::commands::check::programs::Programs;
use crate::source::Diagnostic;

const TERMS: usize = 40;
const MOST_TRIED: usize = 10;
const MOST_KEPT: usize = 3;
const MOST_EXAMPLES: usize = 300;

impl Modules<'_> {
    fn outcome(&mut self, program: usize, entry: &Entry, term: &[Node]) -> Outcome {
        let input = Input { entry: Rc::new(entry.clone()), term: term.to_vec() };
        self.run(program, &Case { input, calls: vec![] }, 1, None).outcome
    }

    /// How many of the `terms` give a value in the first module, and then an error of its own.
    fn score(&mut self, entry: &Entry, terms: &[Vec<Node>]) -> (usize, usize) {
        let mut score = (0, 0);
        for term in terms {
            let outcome = self.outcome(0, entry, term);
            score.0 += usize::from(outcome.value().is_some());
            score.1 += usize::from(matches!(outcome, Outcome::Raised(..)));
        }
        score
    }

    /// If `is_strict`, the other module need not take the first one's environments or continuations,
    /// so a call that passes none is best.
    pub(super) fn choose_entries(
        &mut self,
        mut candidates: Vec<Candidate>,
        is_strict: bool,
    ) -> Result<(), Diagnostic> {
        candidates.sort_by_key(|candidate| {
            (candidate.entry.words.len() > 1, !candidate.guesses.is_empty())
        });
        let (mut working, mut lacking) = (vec![], None);
        for Candidate { mut entry, guesses } in candidates.into_iter().take(MOST_TRIED) {
            let is_guess = guesses.len() > 1;
            let Some(shape) =
                entry.shape.filter(|_| !is_guess || working.iter().all(|&(_, values)| values == 0))
            else {
                continue;
            };
            let terms: Vec<Vec<Node>> =
                (0..TERMS).map(|_| self.generator.fresh(shape, 6)).collect();
            let mut best = self.score(&entry, &terms);
            for (i, guess) in guesses
                .iter()
                .enumerate()
                .flat_map(|(i, all)| all[1..].iter().map(move |guess| (i, guess)))
            {
                let mut other = entry.clone();
                other.words[i].clone_from(guess);
                let score = self.score(&other, &terms);
                if score > best {
                    (entry, best) = (other, score);
                }
            }
            let last = self.subjects.len() - 1;
            if terms.iter().any(|term| self.outcome(last, &entry, term) != Outcome::Unfit) {
                working.push((entry, best.0));
            } else {
                lacking.get_or_insert(entry);
            }
        }
        self.fault.take().map_or(Ok(()), Err)?;
        if let (true, true, Some(entry)) = (working.is_empty(), is_strict, lacking) {
            let message = format!(
                "`{}` cannot be evaluated in {}",
                entry.outline(),
                self.subjects[self.subjects.len() - 1].source.name()
            );
            let help = "define in both files one function that takes a term alone, such as `run`, with the same data; or say how to call both with --call";
            return Err(Diagnostic::error(message).with_help(help));
        }
        if working.iter().any(|entry| entry.1 > 0) {
            working.retain(|entry| entry.1 > 0);
        }
        if is_strict && working.iter().any(|entry| entry.0.words.len() == 1) {
            working.retain(|entry| entry.0.words.len() == 1);
        }
        working.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        self.generator.entries =
            working.into_iter().take(MOST_KEPT).map(|entry| Rc::new(entry.0)).collect();
        self.restart();
        Ok(())
    }

    /// The file's own `calls`, and each of its terms in the first entry that takes it.
    pub(super) fn gather_examples(
        &mut self,
        calls: Vec<Input>,
        data: &[Vec<Node>],
        is_strict: bool,
    ) -> Result<(), Diagnostic> {
        let entries = &self.generator.entries;
        let is_usable = |call: &Input| {
            !is_strict
                || entries.is_empty()
                || entries.contains(&call.entry)
                || call.entry.words[1..].iter().all(|word| word.parse::<f64>().is_ok())
        };
        let (mut examples, mut seen) = (
            Vec::from_iter(calls.iter().filter(|call| is_usable(call)).cloned()),
            FxHashSet::default(),
        );
        seen.extend(examples.iter().map(|example| example.term.clone()));
        for term in calls
            .iter()
            .map(|call| &call.term)
            .chain(data)
            .filter(|&term| term.len() > 1 && seen.insert(term.clone()))
        {
            let takes = |entry: &&Rc<Entry>| {
                entry.shape.filter(|_| entry.width == 1).is_some_and(|shape| {
                    self.generator.grammar.alternative(term, 0, shape).is_some()
                })
            };
            examples.extend(
                entries
                    .iter()
                    .find(takes)
                    .map(|entry| Input { entry: entry.clone(), term: term.clone() }),
            );
        }
        examples.truncate(MOST_EXAMPLES);
        if examples.is_empty() && entries.is_empty() {
            return Err(Diagnostic::error("found no way to make inputs: the file does not call its evaluator, whose patterns spell no terms")
                .with_help("add some calls of it to the file, say how to call it with --call, or name another function with --focus"));
        }
        self.examples = examples;
        Ok(())
    }
}
