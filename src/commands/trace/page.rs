//! A trace as one self-contained HTML page. It holds each value once, in a table, and draws only
//! the current step.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::graph::{Kind, Node, Rooted};
use super::notated::{Notated, Walk};
use crate::figure::{Condition, Figure, Holds};
use crate::rules::{Function, Role};

pub(super) struct Page<'a> {
    figure: &'a Figure,
    write: &'a mut dyn FnMut(&str) -> bool,
    nodes: Vec<Node>,
    defined: FxHashSet<usize>,
    /// The step from which a node has other parts, the node, and those parts.
    changes: Vec<(usize, usize, Vec<usize>)>,
    modes: IndexSet<String>,
    /// A mode, its arguments, and how many runs wait for it.
    configurations: Vec<(usize, Vec<usize>, usize)>,
    rules: Vec<String>,
    /// What was printed before a step.
    output: Vec<(usize, String)>,
}

impl<'a> Page<'a> {
    pub fn new(figure: &'a Figure, write: &'a mut dyn FnMut(&str) -> bool) -> Self {
        let (nodes, defined, changes, modes, configurations, rules, output) = Default::default();
        Page { figure, write, nodes, defined, changes, modes, configurations, rules, output }
    }

    /// A node that is defined again has changed.
    pub fn define(&mut self, index: usize, node: Node) {
        self.nodes.resize_with(self.nodes.len().max(index + 1), Node::default);
        if self.defined.insert(index) {
            self.nodes[index] = node;
        } else {
            self.changes.push((self.configurations.len(), index, node.parts));
        }
    }

    pub fn configuration(&mut self, function: &Function, arguments: Vec<usize>, depth: usize) {
        let mode = self.modes.insert_full(function.name.clone()).0;
        self.configurations.push((mode, arguments, depth));
    }

    /// For each node that is drawn in notation: its parts, each with the text before it, and the
    /// text at its end. A value that changes has none, since its text would not follow.
    fn notation(&self, results: &[usize]) -> serde_json::Map<String, Value> {
        /// Enough to tell the form of a value, and the forms of its parts.
        const DEPTH: usize = 4;
        const BUDGET: usize = 500;
        let (figure, rooted) = (self.figure, |id| Rooted(id, &self.nodes));
        let mut pending: Vec<_> =
            results.iter().map(|&id| Notated::result(rooted(id), figure)).collect();
        for (mode, arguments, _) in &self.configurations {
            let arguments = arguments.iter().enumerate();
            pending.extend(
                arguments.map(|(i, &id)| Notated::at(rooted(id), &self.modes[*mode], i, figure)),
            );
        }
        let mut seen = FxHashSet::default();
        for (_, id, parts) in &self.changes {
            seen.insert(*id);
            let parts = parts.iter().chain(&self.nodes[*id].parts);
            pending.extend(parts.map(|&part| Notated {
                value: rooted(part),
                holds: Holds::Other,
                figure,
            }));
        }
        let mut texts = serde_json::Map::new();
        while let Some(next) = pending.pop() {
            let id = next.value.0;
            if self.nodes[id].kind == Kind::Literal || !seen.insert(id) {
                continue;
            }
            let mut walk = Walk::new(BUDGET, true);
            let pieces = figure.printer.formula(&next.term(DEPTH, &mut walk)).pieces();
            let inside: FxHashMap<usize, _> =
                walk.nodes.into_iter().flatten().map(|part| (part.value.0, part)).collect();
            pending.extend(pieces.nodes.iter().map(|piece| inside[&piece.1]));
            texts.insert(id.to_string(), json!([pieces.nodes, pieces.rest]));
        }
        texts
    }

    pub fn rule(&mut self, name: &str) {
        self.rules.push(name.into());
    }

    pub fn output(&mut self, text: &str) {
        self.output.push((self.configurations.len(), text.into()));
    }

    pub fn finish(self, results: Result<Vec<usize>, String>, is_racket: bool) {
        let notation =
            self.figure.has_notation.then(|| self.notation(results.as_deref().unwrap_or_default()));
        let ending = match results {
            Ok(nodes) => json!({ "results": nodes }),
            Err(message) => json!({ "error": message }),
        };
        let (mut rules, mut params) = (vec![], FxHashMap::default());
        for function in
            self.figure.functions.iter().filter(|function| function.role != Role::Helper)
        {
            params.insert(&function.name, (&function.label, &function.params));
            for rule in &function.rules {
                let conditions = rule.conditions.iter().map(Condition::text);
                let (from, to, conditions) =
                    (rule.left.to_string(), rule.right.to_string(), Vec::from_iter(conditions));
                rules.push(
                    json!({ "name": rule.label, "from": from, "to": to, "conditions": conditions }),
                );
            }
        }
        let nodes = self.nodes.iter().map(|Node { kind, text, parts, link }| match link {
            Some(link) => json!([kind.name(), text, parts, link]),
            None => json!([kind.name(), text, parts]),
        });
        let steps = self
            .configurations
            .iter()
            .zip(&self.rules)
            .map(|((mode, arguments, depth), rule)| json!([rule, mode, arguments, depth]));
        let data = json!({
            "title": self.figure.title,
            "rules": rules,
            "modes": self.modes.iter().map(|mode| params[mode]).collect::<Vec<_>>(),
            "isRacket": is_racket,
            "nodes": nodes.collect::<Vec<_>>(),
            "notation": notation.unwrap_or_default(),
            "changes": self.changes,
            "output": self.output,
            "steps": steps.collect::<Vec<_>>(),
            "ending": ending,
        });
        // No `<` in the data, so nothing in it can end the script or start a comment. It goes in last, so it is never searched.
        let page = include_str!("page.html")
            .replacen("/* STYLE */", include_str!("page.css"), 1)
            .replacen("/* SCRIPT */", include_str!("page.js"), 1);
        (self.write)(&page.replacen("\"DATA\"", &data.to_string().replace('<', "\\u003c"), 1));
    }
}
