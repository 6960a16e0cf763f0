//! The spaces as text, and as a graph.

use indexmap::IndexMap;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Description;
use crate::source::Source;
use crate::support::{Look, count, dot};

fn properties(space: &Description) -> String {
    let atomic = space
        .atomic
        .map_or("CONFLICT: partly atomic", |atomic| if atomic { "atomic" } else { "not atomic" });
    let form = match space.defunctionalized {
        _ if space.is_direct => "only called by name",
        Some(true) => "defunctionalized",
        Some(false) => "kept as functions",
        None => "CONFLICT: partly defunctionalized",
    };
    let apply = space.apply.as_ref().map(|name| format!(", applied by {name}"));
    format!("{}, {atomic}, {form}{}", count(space.arity, "parameter"), apply.unwrap_or_default())
}

pub(super) fn text(spaces: &[Description], source: &Source) -> String {
    let describe = |(i, space): (usize, &Description)| {
        let members = space
            .members
            .iter()
            .map(|(name, span)| format!("  member {:<8} {name}\n", source.position(*span)));
        let builtins =
            space.builtins.iter().map(|name| format!("  member {:<8} {name}\n", "built in"));
        let calls = space.calls.iter().map(|call| {
            format!(
                "  call   {:<8} {} in {}\n",
                source.position(call.span),
                source.excerpt(call.span),
                call.caller
            )
        });
        format!("space {}: {}\n", i + 1, properties(space))
            + &members.chain(builtins).chain(calls).collect::<String>()
    };
    spaces.iter().enumerate().map(describe).collect::<Vec<_>>().join("\n")
}

pub(super) fn graph(spaces: &[Description], source: &Source) -> String {
    let (mut graph, mut edges) = (DiGraph::new(), IndexMap::<_, String>::new());
    for (to, space) in spaces.iter().enumerate() {
        let names: String = space
            .members
            .iter()
            .map(|member| &member.0)
            .chain(&space.builtins)
            .map(|name| format!("{name}\n"))
            .collect();
        let style = match (space.atomic, space.defunctionalized) {
            (None, _) | (_, None) => "color = red",
            (Some(true), _) => "style = dashed",
            _ => "",
        };
        graph.add_node(Look {
            label: format!("{names}\n{}\n", properties(space).replace(", ", "\n")),
            style,
        });
        for call in &space.calls {
            let Some(from) = call.from else { continue };
            *edges.entry((from, to)).or_default() += &format!("{}\n", source.position(call.span));
        }
    }
    for ((from, to), label) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), Look { label, style: "" });
    }
    dot(&graph)
}
