//! Graphs as Graphviz text.

use petgraph::dot::{Config, Dot};
use petgraph::graph::DiGraph;

/// A label, and further attributes in DOT's own syntax.
pub(crate) struct Look {
    pub label: String,
    pub style: &'static str,
}

impl std::fmt::Display for Look {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        /// Graphviz refuses very long strings, and nobody reads them.
        const LONGEST: usize = 2000;
        for c in self.label.chars().take(LONGEST) {
            match c {
                // Petgraph escapes quotes and backslashes, but Graphviz also expands entities.
                '&' => f.write_str("&amp;")?,
                _ if c.is_control() && c != '\n' => write!(f, "{}", c.escape_default())?,
                _ => write!(f, "{c}")?,
            }
        }
        f.write_str(if self.label.chars().nth(LONGEST).is_some() { "...\n" } else { "" })
    }
}

pub(crate) fn dot(graph: &DiGraph<Look, Look>) -> String {
    const DEFAULTS: &str = "    rankdir = LR\n    nodesep = 0.6\n    node [shape = box, fontname = Helvetica]\n    edge [fontname = Helvetica, fontsize = 11]\n";
    let content = Dot::with_attr_getters(
        graph,
        &[Config::GraphContentOnly],
        &|_, edge| edge.weight().style.into(),
        &|_, node| node.1.style.into(),
    );
    format!("digraph {{\n{DEFAULTS}{content}}}\n")
}
