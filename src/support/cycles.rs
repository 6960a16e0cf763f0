//! The cycles of a graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Id;

/// The strongly connected components that have an edge.
pub(crate) fn cycles<I: Id>(edges: impl IntoIterator<Item = (I, I)>) -> Vec<Vec<I>> {
    let edges = edges.into_iter().map(|(from, to)| (from.index() as u32, to.index() as u32));
    let graph = DiGraph::<(), ()>::from_edges(edges);
    let mut found = vec![];
    for nodes in kosaraju_scc(&graph) {
        if nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]) {
            found.push(nodes.into_iter().map(|node| I::new(node.index())).collect());
        }
    }
    found
}
