//! Code as one line that means the same at the top level of the module.

use super::{Ast, BinderId, ExprId, Kind, Origin, Target};
use crate::support::deep;
use crate::syntax::{ABBREVIATIONS, NodeId, Shape, write_symbol};

/// Text may double with each variable that is replaced.
const LONGEST: usize = 20_000;

impl Ast {
    /// `None` if it uses a local variable, other than one whose value can take its place.
    pub fn closed(&self, id: ExprId) -> Option<String> {
        self.closed_within(id, 0)
    }

    fn closed_within(&self, id: ExprId, depth: usize) -> Option<String> {
        const DEEPEST: usize = 8;
        let mut values = vec![];
        for inner in self.within(id) {
            let is_outer = |binder: &BinderId| {
                let is_own = |by| self.exprs[id].first <= by && by <= id;
                !self.binders[*binder].is_global
                    && !self.binders[*binder].bound_by.is_some_and(is_own)
            };
            if let Some(binder) = self.variable(inner).filter(is_outer) {
                let value = self.value_of(binder).filter(|_| depth < DEEPEST)?;
                values.push((self.exprs[inner].node, self.closed_within(value, depth + 1)?));
            }
        }
        let mut text = String::new();
        self.write(self.exprs[id].node, &values, &mut text);
        (text.len() <= LONGEST).then_some(text)
    }

    /// What a local variable that is no function is defined as.
    pub fn value_of(&self, binder: BinderId) -> Option<ExprId> {
        let Kind::Block(block) = &self.exprs[self.binders[binder].bound_by?].kind else {
            return None;
        };
        let item = block
            .items
            .iter()
            .find(|item| matches!(&item.target, Target::Values(all) if *all == [binder]))?;
        let is_whole = self.exprs[item.value].origin != Origin::Part;
        (is_whole && !self.binders[binder].is_assigned).then_some(item.value)
    }

    /// On one line and without comments, with `values` in place of some nodes.
    pub fn write(&self, node: NodeId, values: &[(NodeId, String)], out: &mut String) {
        let (nodes, items) = (&self.nodes, self.nodes.items(node));
        match nodes[node].shape {
            _ if let Some(value) = values.iter().find(|value| value.0 == node) => *out += &value.1,
            Shape::Symbol(_) => *out += &write_symbol(nodes.word(node)),
            Shape::Keyword(_) | Shape::Literal | Shape::Prefixed(_) => *out += nodes.text(node),
            Shape::List(_)
                if let (Some(row), &[_, datum]) =
                    (ABBREVIATIONS.iter().find(|row| row.1 == nodes.head(node)), items) =>
            {
                *out += row.0;
                deep(|| self.write(datum, values, out));
            }
            Shape::List(list) => {
                out.push('(');
                for (i, &item) in items.iter().enumerate() {
                    *out += if i == 0 {
                        ""
                    } else if list.is_dotted && i + 1 == items.len() {
                        " . "
                    } else {
                        " "
                    };
                    deep(|| self.write(item, values, out));
                }
                out.push(')');
            }
        }
    }
}
