//! Modes as nodes, rules as labelled edges. With notation, an edge shows its rule.

use indexmap::IndexMap;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::figure::Figure;
use crate::rules::{Condition, End, Role, RuleSet};
use crate::support::{Look, dot};
use crate::surface::Expr;

const MOST_PARALLEL: usize = 6;
const LABELS_PER_EDGE: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    Main(&'a str),
    Mode(&'a str),
    /// Whichever function that was kept is called.
    Value,
    Result,
    Error,
}

pub(super) fn graph(machine: &RuleSet, figure: &Figure) -> String {
    let (names, mut labels) = (figure.labels(), FxHashMap::default());
    for rule in
        figure.functions.iter().flat_map(|function| &function.rules).filter(|_| figure.has_notation)
    {
        let conditions: String =
            rule.conditions.iter().map(|one| format!(", {}", one.text())).collect();
        labels.insert(
            &rule.name,
            format!("{}: {} ⇒ {}{conditions}", rule.label, rule.left, rule.right),
        );
    }
    let (mut graph, mut indices) = (DiGraph::new(), FxHashMap::default());
    let mut bundles = IndexMap::<_, Vec<String>>::new();
    let mut edge = |from: Node, to: Node, label: &str, style: &'static str| {
        let [from, to] = [from, to].map(|node| {
            let (label, style) = match node {
                Node::Main(name) => (name, "shape = plaintext"),
                Node::Mode(name) => (*names.get(name).unwrap_or(&name), "style = rounded"),
                Node::Value => ("a function value", "shape = ellipse, style = dashed"),
                Node::Result => ("result", "shape = doublecircle"),
                Node::Error => ("error", "shape = octagon"),
            };
            *indices
                .entry((label.to_string(), style))
                .or_insert_with(|| graph.add_node(Look { label: label.into(), style }))
        });
        bundles.entry((from, to, style)).or_default().push(label.to_string());
    };
    for function in machine.functions.iter().filter(|function| function.role != Role::Helper) {
        let from = if function.role == Role::Main {
            Node::Main(&function.name)
        } else {
            Node::Mode(&function.name)
        };
        if function.role == Role::Anonymous {
            edge(Node::Value, from, "", "style = dashed");
        }
        for rule in &function.rules {
            let to = match &rule.end {
                End::Transition(Expr::Configuration(mode, _)) => Node::Mode(mode),
                End::Transition(_) => Node::Value,
                End::Result(_) => Node::Result,
                End::Error(_) => Node::Error,
            };
            edge(from, to, labels.get(&rule.name).unwrap_or(&rule.name), "");
            // A run whose result the rule waits for.
            let values = rule.conditions.iter().filter_map(|condition| match condition {
                Condition::Matches { value, .. }
                | Condition::Where { value, .. }
                | Condition::Effect(value)
                | Condition::Test(value, _) => Some(value),
                Condition::Avoids { .. } => None,
            });
            let ends = match &rule.end {
                End::Transition(next) => next.parts(),
                End::Result(end) | End::Error(end) => std::slice::from_ref(end),
            };
            for value in values.chain(ends) {
                value.walk(&mut |part| {
                    if let Expr::Configuration(mode, _) = part {
                        edge(from, Node::Mode(mode), &rule.name, "style = dotted");
                    }
                });
            }
        }
    }
    for ((from, to, style), labels) in bundles {
        // Many edges side by side would strike through each other's labels.
        let per_edge = if labels.len() > MOST_PARALLEL { LABELS_PER_EDGE } else { 1 };
        for labels in labels.chunks(per_edge) {
            // A line is set flush left only if it ends.
            let label = labels.join("\n") + if labels.len() > 1 { "\n" } else { "" };
            graph.add_edge(from, to, Look { label, style });
        }
    }
    dot(&graph)
}
