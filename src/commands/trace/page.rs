//! A trace as one self-contained HTML page.
//!
//! Successive configurations share nearly all their parts, so the page holds
//! each distinct value once, in a table, and draws only the current step.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::Sink;
use crate::eval::{Value, ValuePrinter};
use crate::rules::{Condition, Function, Role, RuleSet};

#[derive(PartialEq, Eq, Hash)]
struct Node {
    kind: &'static str,
    text: String,
    parts: Vec<usize>,
}

pub(super) struct Page<'a> {
    machine: &'a RuleSet,
    write: &'a mut dyn FnMut(&str) -> bool,
    nodes: IndexSet<Node>,
    /// The node of each value seen since the collector last moved things.
    known: FxHashMap<Value, usize>,
    collections: u64,
    modes: IndexSet<(String, Vec<String>)>,
    /// A mode, its arguments, and how many runs wait for it.
    configurations: Vec<(usize, Vec<usize>, usize)>,
    rules: Vec<String>,
}

impl<'a> Page<'a> {
    pub fn new(machine: &'a RuleSet, write: &'a mut dyn FnMut(&str) -> bool) -> Self {
        Page {
            machine,
            write,
            nodes: IndexSet::new(),
            known: FxHashMap::default(),
            collections: 0,
            modes: IndexSet::new(),
            configurations: vec![],
            rules: vec![],
        }
    }

    /// The index of a value in the table, which gets its parts first.
    fn node(&mut self, root: Value, printer: &ValuePrinter) -> usize {
        if std::mem::replace(&mut self.collections, printer.collections()) != printer.collections()
        {
            self.known.clear();
        }
        let mut pending = vec![root];
        while let Some(value) = pending.pop() {
            if self.known.contains_key(&value) {
                continue;
            }
            let Some(parts) =
                printer.fields(value).iter().map(|field| self.known.get(field).copied()).collect()
            else {
                pending.extend([value].iter().chain(printer.fields(value)));
                continue;
            };
            let (kind, text) = match value.tag() {
                Some(tag) => (
                    if self.machine.frames.contains(tag) { "frame" } else { "record" },
                    printer.start(value).into(),
                ),
                None if value.is_function() => ("function", printer.function_name(value)),
                None => ("literal", printer.start(value).into()),
            };
            self.known.insert(value, self.nodes.insert_full(Node { kind, text, parts }).0);
        }
        self.known[&root]
    }
}

impl Sink for Page<'_> {
    fn configuration(
        &mut self,
        function: &Function,
        arguments: &[Value],
        depth: usize,
        printer: &ValuePrinter,
    ) {
        let arguments = arguments.iter().map(|&value| self.node(value, printer)).collect();
        self.configurations.push((
            self.modes.insert_full((function.name.clone(), function.params.clone())).0,
            arguments,
            depth,
        ));
    }

    fn rule(&mut self, name: &str) -> bool {
        self.rules.push(name.into());
        true
    }

    fn finish(&mut self, result: Result<Value, String>, printer: &ValuePrinter) {
        let ending = match result {
            Ok(value) => json!({ "result": self.node(value, printer) }),
            Err(message) => json!({ "error": message }),
        };
        let functions =
            self.machine.functions.iter().filter(|function| function.role != Role::Helper);
        let rules = functions.flat_map(|function| {
            function.rules.iter().map(|rule| {
                let conditions: Vec<String> = rule.conditions.iter().map(Condition::text).map(|(word, text)| format!("{word} {text}")).collect();
                json!({ "name": rule.name, "from": function.left(rule).to_string(), "to": rule.end.expr().to_string(), "conditions": conditions })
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
            "nodes": self.nodes.iter().map(|node| json!([node.kind, node.text, node.parts])).collect::<Vec<_>>(),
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
