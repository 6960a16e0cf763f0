//! The terms that may show a difference as well as a larger one.

use super::grammar::ShapeId;
use super::inputs::Generator;
use super::term::{Node, part};
use crate::front::racket::ast::Atom;

/// The term with one part replaced by a lighter one: a plain term of its shape, or one of its own
/// parts. Those that lose most come first.
pub(super) fn lighter(term: &[Node], root: ShapeId, generator: &mut Generator) -> Vec<Vec<Node>> {
    let (choices, mut terms) = (generator.grammar.choices(term, root), vec![]);
    for &(at, shape) in &choices {
        let (old, mut candidates) = (part(term, at), generator.simplest(shape));
        for &(inner, _) in choices.iter().filter(|inner| at < inner.0 && inner.0 < old.end) {
            if generator.grammar.alternative(term, inner, shape).is_some() {
                candidates.push(term[part(term, inner)].to_vec());
            }
        }
        if let Node::Atom(atom) = &term[at]
            && let Some(n) = atom.integer()
        {
            let nearer = [0, 1, n / 2, n - n.signum()]
                .map(|n| vec![Node::Atom(Atom::Literal(n.to_string()))]);
            candidates.extend(nearer);
        }
        candidates.retain(|new| weight(new) < weight(&term[old.clone()]));
        terms.extend(
            candidates.into_iter().map(|new| [&term[..at], &new, &term[old.end..]].concat()),
        );
    }
    terms.sort_by_cached_key(|term| weight(term));
    terms.dedup();
    terms
}

/// Fewer nodes first, then plainer leaves.
fn weight(term: &[Node]) -> (usize, u128) {
    let leaf = |node: &Node| match node {
        Node::Atom(atom) if let Some(n) = atom.integer() => {
            2 * u128::from(n.unsigned_abs()) + u128::from(n < 0)
        }
        Node::Atom(Atom::Symbol(text) | Atom::Literal(text)) => {
            2 + text.len() as u128 + u128::from(text != "x")
        }
        Node::Code(text) => 1000 + text.len() as u128,
        Node::Atom(Atom::Null) | Node::Pair | Node::Record(..) => 0,
    };
    (term.len(), term.iter().map(leaf).sum())
}
