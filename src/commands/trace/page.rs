//! A trace as one self-contained HTML page. It holds each value once, in a table, and draws only
//! the current step.

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::graph::Node;
use crate::rules::{Condition, Function, Role, RuleSet};

pub(super) struct Page<'a> {
    machine: &'a RuleSet,
    write: &'a mut dyn FnMut(&str) -> bool,
    nodes: Vec<Value>,
    /// The step from which a node has other parts, the node, and those parts.
    changes: Vec<(usize, usize, Vec<usize>)>,
    modes: IndexSet<(String, Vec<String>)>,
    /// A mode, its arguments, and how many runs wait for it.
    configurations: Vec<(usize, Vec<usize>, usize)>,
    rules: Vec<String>,
    /// What was printed before a step.
    output: Vec<(usize, String)>,
}

impl<'a> Page<'a> {
    pub fn new(machine: &'a RuleSet, write: &'a mut dyn FnMut(&str) -> bool) -> Self {
        let (nodes, changes, modes, configurations, rules, output) = Default::default();
        Page { machine, write, nodes, changes, modes, configurations, rules, output }
    }

    /// A node that is defined again has changed.
    pub fn define(&mut self, index: usize, Node { kind, text, parts, link }: Node) {
        self.nodes.resize(self.nodes.len().max(index + 1), Value::Null);
        if self.nodes[index].is_null() {
            self.nodes[index] = match link {
                Some(link) => json!([kind.name(), text, parts, link]),
                None => json!([kind.name(), text, parts]),
            };
        } else {
            self.changes.push((self.configurations.len(), index, parts));
        }
    }

    pub fn configuration(&mut self, function: &Function, arguments: Vec<usize>, depth: usize) {
        let mode = self.modes.insert_full((function.name.clone(), function.params.clone())).0;
        self.configurations.push((mode, arguments, depth));
    }

    pub fn rule(&mut self, name: &str) {
        self.rules.push(name.into());
    }

    pub fn output(&mut self, text: &str) {
        self.output.push((self.configurations.len(), text.into()));
    }

    pub fn finish(self, results: Result<Vec<usize>, String>, is_racket: bool) {
        let ending = match results {
            Ok(nodes) => json!({ "results": nodes }),
            Err(message) => json!({ "error": message }),
        };
        let functions =
            self.machine.functions.iter().filter(|function| function.role != Role::Helper);
        let rules = functions.flat_map(|function| {
            function.rules.iter().map(|rule| {
                let texts = rule.conditions.iter().map(Condition::text);
                let conditions: Vec<String> =
                    texts.map(|(word, text)| format!("{word} {text}")).collect();
                let (from, to) = (function.left(rule).to_string(), rule.end.expr().to_string());
                json!({ "name": rule.name, "from": from, "to": to, "conditions": conditions })
            })
        });
        let steps = self
            .configurations
            .iter()
            .zip(&self.rules)
            .map(|((mode, arguments, depth), rule)| json!([rule, mode, arguments, depth]));
        let data = json!({
            "title": self.machine.title,
            "rules": rules.collect::<Vec<_>>(),
            "modes": self.modes.iter().collect::<Vec<_>>(),
            "isRacket": is_racket,
            "nodes": self.nodes,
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
