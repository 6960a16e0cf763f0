//! The names that a form which is not understood may define.
//!
//! Such a name is unknown anyway, unless it hides one of Racket's, as `map` does here:
//!
//! ```text
//! (define-generics functor (map f functor))
//! ```

use super::Resolver;
use super::opens::Open;
use super::scope::Meaning;
use crate::front::racket::library::Sort;
use crate::syntax::NodeId;

impl Resolver<'_> {
    /// `meaning` is that of the form's keyword.
    pub(super) fn declare_unknown(&mut self, meaning: Option<Meaning>, node: NodeId) {
        let word = meaning.and_then(Meaning::standard).unwrap_or_default();
        if self.ast.nodes.head(node).contains("syntax") {
            self.look_for_assignments(node);
        }
        if word.contains("invoke-unit")
            || matches!(meaning, Some(Meaning::Syntax(definition)) if self.makes_up_names(definition))
        {
            self.scopes[self.scope].opens.push(Open::of_unread(node));
        }
        for target in self.targets(word, node) {
            let Some(name) = self.defined_name(target) else { continue };
            let Some(id) = self.ast.nodes.identifier(name) else { continue };
            self.maybe_defined.insert((id.name, self.module.path.clone()));
            if matches!(self.meaning_quietly(name), Some(Meaning::Library(imported)) if imported.sort != Sort::Form)
            {
                self.define(id, Meaning::UNKNOWN);
            }
        }
    }

    /// The name after the keyword, the methods of a generic interface, the members of a signature,
    /// the names that are required lazily, or the names in the definitions that the form holds.
    fn targets(&self, word: &str, node: NodeId) -> Vec<NodeId> {
        let nodes = &self.ast.nodes;
        let operands = &nodes.items(node)[1..];
        let mut targets = Vec::from_iter(operands.first().copied());
        if word == "lazy-require" {
            nodes.for_each_symbol(node, |name, _| targets.push(name));
        }
        for (i, &operand) in operands.iter().enumerate().skip(1) {
            match word {
                "define-generics" if nodes.keyword(operands[i - 1]).is_none() => {
                    targets.push(operand)
                }
                "define-signature" => targets.extend(nodes.items(operand)),
                _ => {}
            }
        }
        for &operand in operands.iter().filter(|_| !nodes.head(node).starts_with("define")) {
            targets.extend(
                nodes.items(operand).get(1).filter(|_| nodes.head(operand).starts_with("define")),
            );
        }
        targets
    }
}
