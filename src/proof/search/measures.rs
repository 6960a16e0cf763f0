//! Shows that total links end: each call goes to a lower rank, or passes a part of its measure.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::proof::certificate::{Link, LinkId};
use crate::proof::pairing::Part;
use crate::proof::term::{LEFT, Term};
use crate::support::{Id, IdVec};

/// A use of one total link in the proof of another.
pub(super) struct Descent {
    links: [LinkId; 2],
    /// Each hole of the first, with each hole of the second that gets a part of it.
    shrinks: Vec<[usize; 2]>,
}

impl Descent {
    pub fn new(from: LinkId, params: &[Term], to: LinkId, parts: &[Part]) -> Descent {
        let mut shrinks = vec![];
        for (i, param) in params.iter().enumerate() {
            for (j, part) in parts.iter().enumerate() {
                let part = part.as_ref().map(|pair| &pair[LEFT]);
                if part.is_some_and(|part| part != param && param.contains(part)) {
                    shrinks.push([i, j]);
                }
            }
        }
        Descent { links: [from, to], shrinks }
    }
}

/// Gives each total link its measure, or names one that has none.
pub(super) fn assign(links: &mut IdVec<LinkId, Link>, descents: &[&Descent]) -> Result<(), LinkId> {
    let mut graph = DiGraph::<LinkId, ()>::new();
    for id in links.ids() {
        graph.add_node(id);
    }
    for [from, to] in descents.iter().map(|descent| descent.links) {
        graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ());
    }
    let mut groups = kosaraju_scc(&graph);
    groups.retain(|group| links[graph[group[0]]].calls.is_total);
    for (rank, group) in groups.iter().enumerate() {
        let group: Vec<LinkId> = group.iter().map(|&node| graph[node]).collect();
        let is_inside = |descent: &&Descent| descent.links.iter().all(|id| group.contains(id));
        if !choose(links, &group, rank, &Vec::from_iter(descents.iter().copied().filter(is_inside)))
        {
            return Err(group[0]);
        }
    }
    Ok(())
}

/// Tries each hole of each link of a group, until every call between them shrinks.
fn choose(
    links: &mut IdVec<LinkId, Link>,
    group: &[LinkId],
    rank: usize,
    calls: &[&Descent],
) -> bool {
    let Some((&first, rest)) = group.split_first() else { return true };
    for hole in 0..links[first].holes.len().max(1) {
        links[first].measure = Some((rank, hole));
        let fits = |call: &&Descent| match call.links.map(|id| links[id].measure) {
            [Some((_, i)), Some((_, j))] => call.shrinks.contains(&[i, j]),
            _ => true,
        };
        if calls.iter().all(fits) && choose(links, rest, rank, calls) {
            return true;
        }
    }
    links[first].measure = None;
    false
}
