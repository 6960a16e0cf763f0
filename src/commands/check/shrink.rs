//! Makes an input smaller for as long as it still shows a difference.

use num_bigint::BigInt;

use super::inputs::Generator;
use crate::eval::{Input, Node};

/// Replaces one part at a time by a lighter value, while `shows` holds.
pub(super) fn shrink(
    mut input: Input,
    generator: &Generator,
    mut shows: impl FnMut(&Input) -> bool,
) -> Input {
    const MOST_TRIES: usize = 20_000;
    let mut tries = 0;
    'smaller: loop {
        let places = generator.places(&input);
        for (at, &ty) in places.iter().enumerate() {
            let part = input.part(at);
            let inner = part
                .clone()
                .skip(1)
                .filter(|&inner| generator.types.admits(ty, &input.nodes[inner]));
            let inner = inner.map(|inner| input.nodes[input.part(inner)].to_vec());
            let nearby = if let Node::Integer(n) = &input.nodes[at] {
                vec![1.into(), (-1).into(), -n, n / 2, n - 1, n + 1]
            } else {
                vec![]
            };
            let mut candidates = generator.simplest(ty);
            candidates.extend(inner.chain(nearby.into_iter().map(|n| vec![Node::Integer(n)])));
            for nodes in candidates
                .into_iter()
                .filter(|nodes| weight(nodes) < weight(&input.nodes[part.clone()]))
            {
                let mut candidate = input.clone();
                candidate.nodes.splice(part.clone(), nodes);
                tries += 1;
                if tries > MOST_TRIES {
                    return input;
                } else if shows(&candidate) {
                    input = candidate;
                    continue 'smaller;
                }
            }
        }
        return input;
    }
}

/// Fewer nodes first, then plainer leaves.
fn weight(nodes: &[Node]) -> (usize, BigInt) {
    let leaf = |node: &Node| match node {
        Node::Integer(n) => BigInt::from(n.magnitude() * 2u8) + u8::from(*n < BigInt::ZERO),
        Node::String(text) => (2 + text.len() + usize::from(&**text != "x")).into(),
        Node::Boolean(value) => u8::from(*value).into(),
        Node::Record(..) => BigInt::ZERO,
    };
    (nodes.len(), nodes.iter().map(leaf).sum())
}
