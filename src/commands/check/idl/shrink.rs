//! Makes an input smaller for as long as it still shows a difference.

use num_bigint::BigInt;

use super::inputs::Generator;
use crate::eval::{Input, Node};

/// Replaces one part at a time by a lighter value, while `shows` holds, in at most so many `tries`.
pub(super) fn shrink<P>(
    programs: &mut P,
    lighter: impl Fn(&P, &Input, usize) -> Vec<Vec<Node>>,
    mut input: Input,
    mut tries: usize,
    shows: &mut dyn FnMut(&mut P, &Input) -> bool,
) -> Input {
    // Keeps the change if the difference still shows.
    let mut replace = |programs: &mut P, input: &mut Input, at: usize, nodes: Vec<Node>| {
        let mut candidate = input.clone();
        candidate.nodes.splice(input.part(at), nodes);
        tries = tries.saturating_sub(1);
        let is_kept = tries > 0 && shows(programs, &candidate);
        if is_kept {
            *input = candidate;
        }
        is_kept
    };
    loop {
        let (before, mut at) = (input.clone(), 0);
        while at < input.nodes.len() {
            let lighter = lighter(programs, &input, at);
            at += usize::from(
                !lighter.into_iter().any(|nodes| replace(programs, &mut input, at, nodes)),
            );
        }
        for at in 0..input.nodes.len() {
            // Bisects between 0, which does not show it, and an integer that does.
            let mut low = BigInt::ZERO;
            while let Node::Integer(high) = &input.nodes[at]
                && (high - &low).bits() > 1
            {
                let middle: BigInt = (high + &low) / 2;
                if !replace(programs, &mut input, at, vec![Node::Integer(middle.clone())]) {
                    low = middle;
                }
            }
        }
        if input == before {
            return input;
        }
    }
}

/// What might stand in place of the part at `at`: a plain value of its type, or one of its own parts.
pub(super) fn lighter(input: &Input, at: usize, generator: &Generator) -> Vec<Vec<Node>> {
    let (part, ty) = (input.part(at), generator.places(input)[at]);
    let mut candidates = generator.simplest(ty);
    for inner in part.clone().skip(1) {
        if generator.types.admits(ty, &input.nodes[inner]) {
            candidates.push(input.nodes[input.part(inner)].to_vec());
        }
    }
    if let Node::Integer(n) = &input.nodes[at] {
        candidates.extend([1.into(), (-1).into(), 2.into(), -n].map(|n| vec![Node::Integer(n)]));
    }
    let own = weight(&input.nodes[part]);
    candidates.retain(|nodes| weight(nodes) < own);
    candidates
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
