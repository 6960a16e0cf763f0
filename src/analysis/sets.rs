//! Sets of abstract values, as hash-consed Patricia trees (Okasaki and Gill).
//!
//! Equal sets have one id and similar sets share most of their nodes. So N
//! variables that hold the same N functions cost N, not N x N, and work done for
//! one node serves every set that contains it.

use rustc_hash::FxHashMap;

use crate::support::{IdVec, ids};

ids! { SetId }

/// `None` is the empty set.
pub(crate) type Set = Option<SetId>;

/// An element. All the elements of a group form one subtree of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Element {
    pub group: u32,
    pub index: u32,
}

impl Element {
    fn key(self) -> u64 {
        u64::from(self.group) << 32 | u64::from(self.index)
    }

    fn at(key: u64) -> Element {
        Element { group: (key >> 32) as u32, index: key as u32 }
    }
}

/// A leaf covers this many low bits of a key.
const LEAF_BITS: u32 = 6;

/// A node holds the keys that differ from `prefix` in their low `bits` at most.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    prefix: u64,
    bits: u32,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Leaf(u64),
    Fork(SetId, SetId),
}

impl Node {
    fn covers(&self, key: u64) -> bool {
        (self.prefix ^ key).checked_shr(self.bits).unwrap_or(0) == 0
    }

    fn is_left(&self, key: u64) -> bool {
        key >> (self.bits - 1) & 1 == 0
    }
}

/// One level of a set.
pub(super) enum View {
    Few(Vec<Element>),
    Halves(SetId, SetId),
}

#[derive(Clone, Default)]
pub(super) struct Sets {
    nodes: IdVec<SetId, Node>,
    /// The sets of several elements.
    known: FxHashMap<Node, SetId>,
    unions: FxHashMap<(SetId, SetId), SetId>,
}

impl Sets {
    fn node(&self, set: SetId) -> Node {
        self.nodes[set]
    }

    fn intern(&mut self, node: Node) -> SetId {
        *self.known.entry(node).or_insert_with(|| self.nodes.push(node))
    }

    /// To be called once for each element, so that equal sets keep one id.
    pub fn singleton(&mut self, element: Element) -> SetId {
        let (key, low) = (element.key(), (1 << LEAF_BITS) - 1);
        self.nodes.push(Node {
            prefix: key & !low,
            bits: LEAF_BITS,
            shape: Shape::Leaf(1 << (key & low)),
        })
    }

    /// Remembers the unions of forks, so merging two similar sets costs only their difference.
    pub fn union(&mut self, a: SetId, b: SetId) -> SetId {
        if a == b {
            return a;
        }
        let (a, b) = if (self.node(a).bits, a) > (self.node(b).bits, b) { (a, b) } else { (b, a) };
        let (wide, narrow) = (self.node(a), self.node(b));
        if !wide.covers(narrow.prefix) {
            let bits = 64 - (wide.prefix ^ narrow.prefix).leading_zeros();
            let shape =
                if wide.prefix < narrow.prefix { Shape::Fork(a, b) } else { Shape::Fork(b, a) };
            return self.intern(Node {
                prefix: wide.prefix & u64::MAX.checked_shl(bits).unwrap_or(0),
                bits,
                shape,
            });
        }
        let shape = match (wide.shape, narrow.shape) {
            (Shape::Leaf(x), Shape::Leaf(y)) => Shape::Leaf(x | y),
            (Shape::Fork(left, right), Shape::Fork(other_left, other_right))
                if wide.bits == narrow.bits =>
            {
                if let Some(&known) = self.unions.get(&(a, b)) {
                    return known;
                }
                let shape =
                    Shape::Fork(self.union(left, other_left), self.union(right, other_right));
                let union = self.intern(Node { shape, ..wide });
                self.unions.insert((a, b), union);
                return union;
            }
            (Shape::Fork(left, right), _) if wide.is_left(narrow.prefix) => {
                Shape::Fork(self.union(left, b), right)
            }
            (Shape::Fork(left, right), _) => Shape::Fork(left, self.union(right, b)),
            (Shape::Leaf(_), Shape::Fork(..)) => unreachable!("a fork is wider than a leaf"),
        };
        if shape == wide.shape { a } else { self.intern(Node { shape, ..wide }) }
    }

    /// Merges neighbours first, so that few large sets are built on the way.
    pub fn union_all(&mut self, sets: &mut Vec<SetId>) -> Set {
        sets.dedup();
        sets.sort_by_cached_key(|&set| (self.node(set).prefix, set));
        sets.dedup();
        if sets.len() > 2 {
            *sets = self.merge_leaves(sets);
        }
        self.halving(sets)
    }

    /// Neighbouring leaves of one range become one, with no node for the steps between.
    fn merge_leaves(&mut self, sets: &[SetId]) -> Vec<SetId> {
        let nodes: Vec<(SetId, Node)> = sets.iter().map(|&set| (set, self.node(set))).collect();
        let mask = |node: &Node| if let Shape::Leaf(mask) = node.shape { mask } else { 0 };
        let runs = nodes.chunk_by(|(_, a), (_, b)| {
            a.prefix == b.prefix && a.bits == LEAF_BITS && b.bits == LEAF_BITS
        });
        runs.map(|run| match run {
            [(set, _)] => *set,
            _ => {
                let shape = Shape::Leaf(run.iter().fold(0, |all, (_, node)| all | mask(node)));
                self.intern(Node { shape, ..run[0].1 })
            }
        })
        .collect()
    }

    /// The union of `sets`, as a balanced tree of unions.
    fn halving(&mut self, sets: &[SetId]) -> Set {
        if sets.len() < 2 {
            return sets.first().copied();
        }
        let (left, right) = sets.split_at(sets.len() / 2);
        let (left, right) = (self.halving(left)?, self.halving(right)?);
        Some(self.union(left, right))
    }

    /// The elements whose group differs from `group` in its low `free_bits` at most.
    pub fn within(&self, set: Set, group: u32, free_bits: u32) -> Set {
        let range =
            Node { prefix: u64::from(group) << 32, bits: 32 + free_bits, shape: Shape::Leaf(0) };
        let mut set = set?;
        loop {
            let node = self.node(set);
            match node.shape {
                Shape::Fork(left, right) if node.bits > range.bits => {
                    set = if node.is_left(range.prefix) { left } else { right }
                }
                Shape::Leaf(_) | Shape::Fork(..) => {
                    return range.covers(node.prefix).then_some(set);
                }
            }
        }
    }

    pub fn view(&self, set: SetId) -> View {
        let node = self.node(set);
        match node.shape {
            Shape::Fork(left, right) => View::Halves(left, right),
            Shape::Leaf(mut mask) => View::Few(
                std::iter::from_fn(|| {
                    let bit = (mask != 0).then(|| mask.trailing_zeros())?;
                    mask &= mask - 1;
                    Some(Element::at(node.prefix | u64::from(bit)))
                })
                .collect(),
            ),
        }
    }

    /// The element of a set that has only one.
    pub fn only(&self, set: SetId) -> Option<Element> {
        matches!(self.node(set).shape, Shape::Leaf(mask) if mask.is_power_of_two())
            .then(|| self.first(set))
    }

    pub fn first(&self, set: SetId) -> Element {
        let node = self.node(set);
        match node.shape {
            Shape::Fork(left, _) => self.first(left),
            Shape::Leaf(mask) => Element::at(node.prefix | u64::from(mask.trailing_zeros())),
        }
    }

    pub fn contains(&self, set: Set, element: Element) -> bool {
        let key = element.key();
        set.map(|set| self.node(set)).is_some_and(|node| match node.shape {
            _ if !node.covers(key) => false,
            Shape::Leaf(mask) => mask >> (key - node.prefix) & 1 == 1,
            Shape::Fork(left, right) => {
                self.contains(Some(if node.is_left(key) { left } else { right }), element)
            }
        })
    }

    pub fn elements(&self, set: Set) -> Vec<Element> {
        let (mut elements, mut pending) = (vec![], Vec::from_iter(set));
        while let Some(set) = pending.pop() {
            match self.view(set) {
                View::Few(few) => elements.extend(few),
                View::Halves(left, right) => pending.extend([right, left]),
            }
        }
        elements
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn behaves_as_a_set(keys in prop::collection::vec((prop_oneof![0..4u32, Just(u32::MAX)], 0..200u32), 1..60), group in 0..4u32) {
            let mut sets = Sets::default();
            let mut made = FxHashMap::default();
            let mut single = |&(group, index): &(u32, u32)| *made.entry((group, index)).or_insert_with(|| sets.singleton(Element { group, index }));
            let mut singles: Vec<_> = keys.iter().map(&mut single).collect();
            let one_by_one = singles.iter().copied().reduce(|a, b| sets.union(a, b));
            prop_assert_eq!(sets.union_all(&mut singles), one_by_one);

            let model: BTreeSet<_> = keys.into_iter().collect();
            let listed = |set| sets.elements(set).iter().map(|e| (e.group, e.index)).collect::<Vec<_>>();
            prop_assert_eq!(listed(one_by_one), Vec::from_iter(model.iter().copied()));
            prop_assert_eq!(listed(sets.within(one_by_one, group, 0)), Vec::from_iter(model.iter().copied().filter(|e| e.0 == group)));
            for index in 0..200 {
                prop_assert_eq!(sets.contains(one_by_one, Element { group, index }), model.contains(&(group, index)));
            }
        }
    }
}
