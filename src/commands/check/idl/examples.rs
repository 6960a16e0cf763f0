//! The inputs that the files' own tests give to `main`. Their authors knew which
//! forms must meet, which chance may take long to find.

use super::subject::Subject;
use crate::eval::{Input, Node, read_arguments};

const MOST_ATTEMPTS: usize = 500;
const MOST_NODES: usize = 1000;

/// Each call of `main` with literal values, and each literal record that could be its one argument.
pub(crate) fn examples(subjects: &[Subject]) -> Vec<Input> {
    let (first, mut found) = (&subjects[0], vec![]);
    for subject in subjects.iter().filter(|subject| subject.stage.is_none()) {
        let module = &subject.unit.module;
        let trees = module.envelope.trees(module.source.text());
        let candidates = trees.iter().flat_map(|tree| tree.all()).filter_map(|form| {
            let (head, operands) = form.call()?;
            match head {
                "main" => Some((form.span(), operands)),
                _ => head.starts_with(char::is_uppercase).then(|| (form.span(), vec![form])),
            }
        });
        let mut taken = 0;
        for (whole, values) in candidates.take(MOST_ATTEMPTS) {
            let values: Vec<&str> = values.iter().map(|value| value.text()).collect();
            if whole.start() >= taken
                && let Ok(input) = read_arguments(&first.unit.module, &first.unit.symbols, &values)
            {
                taken = whole.end();
                found.push(input);
            }
        }
    }
    let is_shared =
        |node: &Node| !matches!(node, Node::Record(tag, _) if first.opaque.contains(*tag));
    found.retain(|input| input.nodes.len() <= MOST_NODES && input.nodes.iter().all(is_shared));
    found
}
