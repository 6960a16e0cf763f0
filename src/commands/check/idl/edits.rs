//! Slight changes to an input, which keep most of what it does: one more item in a list, one less,
//! or one part in place of another.

use indexmap::IndexMap;

use super::inputs::{Generator, LARGEST};
use crate::eval::{Input, Node};
use crate::ir::{TagId, Type};

impl Generator<'_> {
    /// Makes one change, or now and then two: a new parameter needs a new argument as well.
    pub(super) fn edit(&mut self, input: &mut Input) {
        for _ in 0..[1, 1, 1, 2][self.rng.usize(..4)] {
            let places = self.places(input);
            let change = if self.rng.bool() { self.wrapped(input, &places) } else { None };
            let Some((at, new)) = change.or_else(|| self.replaced(input, &places)) else { return };
            if input.nodes.len() - input.part(at).len() + new.len() <= LARGEST {
                input.nodes.splice(input.part(at), new);
            }
        }
    }

    /// A place, and one of its own parts or any other value to put there.
    fn replaced(&mut self, input: &Input, places: &[Type]) -> Option<(usize, Vec<Node>)> {
        let at = self.rng.choice(0..places.len())?;
        let inner = input.part(at).skip(1).filter(|&i| places[i] == places[at]);
        let new = match self.rng.choice(inner.collect::<Vec<_>>()) {
            Some(from) if self.rng.u8(..4) == 0 => input.nodes[input.part(from)].to_vec(),
            _ => self.copied_or_new(places[at], input, places, at),
        };
        Some((at, new))
    }

    /// A place, and a record with its old value inside, as `{Cons x old}` is. The type is chosen
    /// first, so that a short list grows as often as a large term.
    fn wrapped(&mut self, input: &Input, places: &[Type]) -> Option<(usize, Vec<Node>)> {
        let mut by_type = IndexMap::<Type, Vec<usize>>::new();
        for (at, &ty) in places.iter().enumerate() {
            by_type.entry(ty).or_default().push(at);
        }
        by_type.retain(|&ty, _| !self.recursive_fields(ty).is_empty());
        let (&ty, alike) = self.rng.choice(&by_type)?;
        let at = *self.rng.choice(alike)?;
        let (tag, hole) = self.rng.choice(self.recursive_fields(ty))?;
        let fields = self.types.symbols.tags[tag].types();
        let mut new = vec![Node::Record(tag, fields.len())];
        for (i, &field) in fields.iter().enumerate() {
            if i == hole {
                new.extend_from_slice(&input.nodes[input.part(at)]);
            } else {
                new.extend(self.copied_or_new(field, input, places, at));
            }
        }
        Some((at, new))
    }

    /// Each record of type `ty`, with each of its fields that has that type again.
    fn recursive_fields(&self, ty: Type) -> Vec<(TagId, usize)> {
        let mut found = vec![];
        for &choice in &self.choices[&ty] {
            if let Type::Record(tag) = choice {
                let fields = self.types.symbols.tags[tag].types();
                found.extend((0..fields.len()).filter(|&i| fields[i] == ty).map(|i| (tag, i)));
            }
        }
        found
    }

    /// A copy is more likely to make sense than a new value, since the input has used it.
    fn copied_or_new(&mut self, ty: Type, input: &Input, places: &[Type], at: usize) -> Vec<Node> {
        let alike: Vec<usize> = (0..places.len()).filter(|&i| places[i] == ty).collect();
        match self.rng.choice(alike) {
            Some(from) if self.rng.bool() => input.nodes[input.part(from)].to_vec(),
            _ => self.small(ty, input, at),
        }
    }
}
