//! Racket modules as S-expressions that remember their text, and those that macros add.

use rustc_hash::FxHashMap;

use crate::source::{Source, Span};
use crate::support::{Id, IdVec, Interner, deep, ids};

ids! {
    /// An S-expression.
    NodeId,
    /// The spelling of an identifier or a keyword.
    Name,
    /// One use of a macro. It tells the identifiers that the macro adds from all others.
    Mark,
    /// A text that has been read. The first is the user's file.
    FileId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identifier {
    pub name: Name,
    pub mark: Option<Mark>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Symbol(Identifier),
    Keyword(Name),
    Literal,
    List(List),
    /// A vector, box or other datum that is a list behind a prefix such as `#`.
    Prefixed(NodeId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct List {
    /// `(`, `[` or `{`; or `'` for any form that is written as a mark before a datum.
    pub bracket: u8,
    /// Its last item stands after a dot.
    pub is_dotted: bool,
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub shape: Shape,
    pub file: FileId,
    pub span: Span,
    /// No macro made it, so the text at `span` is all that there is to it.
    pub is_written: bool,
    /// Where messages show it, in the user's file.
    pub place: Span,
}

#[derive(Default)]
pub(crate) struct Nodes {
    nodes: IdVec<NodeId, Node>,
    items: Vec<NodeId>,
    names: Interner<Name>,
    pub files: IdVec<FileId, Source>,
    replacements: FxHashMap<NodeId, NodeId>,
    /// All the comments of the user's file, in order.
    pub comments: Vec<Span>,
    /// Those above each node, and those after it on its last line.
    pub(super) attached: FxHashMap<NodeId, Vec<Span>>,
}

impl FileId {
    pub fn is_main(self) -> bool {
        self.index() == 0
    }
}

impl std::ops::Index<NodeId> for Nodes {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Nodes {
    pub fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node)
    }

    pub fn intern(&mut self, text: &str) -> Name {
        self.names.intern(text)
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.names.find(text)
    }

    pub fn spelling(&self, name: Name) -> &str {
        &self.names[name]
    }

    /// Every identifier and keyword that has been read.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.names.iter()
    }

    pub(super) fn list_shape(&mut self, bracket: u8, items: &[NodeId], is_dotted: bool) -> Shape {
        let start = self.items.len() as u32;
        self.items.extend(items);
        Shape::List(List { bracket, is_dotted, start, end: self.items.len() as u32 })
    }

    /// A new list with the brackets and the place of `like`. A list after the dot is spliced in.
    pub fn make_list(&mut self, like: NodeId, items: &[NodeId], tail: Option<NodeId>) -> NodeId {
        let (mut items, mut is_dotted) = (items.to_vec(), false);
        match tail.map(|tail| (tail, self.list(tail))) {
            Some((tail, _)) if items.is_empty() => return tail,
            Some((tail, Some(list))) if list.bracket != b'\'' => {
                items.extend(self.items(tail));
                is_dotted = list.is_dotted;
            }
            Some((tail, _)) => {
                items.push(tail);
                is_dotted = true;
            }
            None => {}
        }
        let bracket = self.list(like).map(|list| list.bracket);
        let bracket = bracket.filter(|&bracket| bracket != b'\'' || items.len() == 2);
        let shape = self.list_shape(bracket.unwrap_or(b'('), &items, is_dotted);
        self.push(Node { shape, is_written: false, ..self[like] })
    }

    /// The same datum with the same text, as new nodes.
    pub fn copy(&mut self, id: NodeId) -> NodeId {
        let mut node = self[id];
        if let Shape::List(list) = node.shape {
            let items = self.items(id).to_vec();
            let items: Vec<NodeId> =
                items.into_iter().map(|item| deep(|| self.copy(item))).collect();
            node.shape = self.list_shape(list.bracket, &items, list.is_dotted);
        } else if let Shape::Prefixed(inner) = node.shape {
            node.shape = Shape::Prefixed(self.copy(inner));
        }
        self.push(node)
    }

    /// The id of the next node to be made.
    pub fn next(&self) -> NodeId {
        NodeId::new(self.nodes.len())
    }

    /// Makes a node that no file has stand for `other`.
    pub fn replace(&mut self, made: NodeId, other: NodeId) {
        self.replacements.insert(made, other);
    }

    /// The node that is printed for `id`.
    pub fn current(&self, mut id: NodeId) -> NodeId {
        while let Some(&other) = self.replacements.get(&id) {
            id = other;
        }
        id
    }

    pub fn set_bracket(&mut self, made: NodeId, bracket: u8) {
        if let Shape::List(list) = &mut self.nodes[made].shape {
            list.bracket = bracket;
        }
    }

    pub fn set_place(&mut self, id: NodeId, place: Span) {
        self.nodes[id].place = place;
    }

    pub fn list(&self, id: NodeId) -> Option<List> {
        if let Shape::List(list) = self[id].shape { Some(list) } else { None }
    }

    /// The items of a list, with what follows its dot. Anything else has none.
    pub fn items(&self, id: NodeId) -> &[NodeId] {
        self.list(id).map_or(&[], |list| &self.items[list.start as usize..list.end as usize])
    }

    /// The items of a list that has no dot.
    pub fn proper(&self, id: NodeId) -> Option<&[NodeId]> {
        self.list(id).filter(|list| !list.is_dotted).map(|_| self.items(id))
    }

    /// The items before the dot, and the one after it. An atom is all tail.
    pub fn split(&self, id: NodeId) -> (&[NodeId], Option<NodeId>) {
        match (self.list(id), self.items(id)) {
            (Some(List { is_dotted: true, .. }), [items @ .., tail]) => (items, Some(*tail)),
            (Some(_), items) => (items, None),
            (None, _) => (&[], Some(id)),
        }
    }

    pub fn identifier(&self, id: NodeId) -> Option<Identifier> {
        if let Shape::Symbol(identifier) = self[id].shape { Some(identifier) } else { None }
    }

    pub fn keyword(&self, id: NodeId) -> Option<Name> {
        if let Shape::Keyword(name) = self[id].shape { Some(name) } else { None }
    }

    /// The spelling of an identifier or a keyword, or else the empty string.
    pub fn word(&self, id: NodeId) -> &str {
        let name = self.identifier(id).map(|identifier| identifier.name).or(self.keyword(id));
        name.map_or("", |name| self.spelling(name))
    }

    /// The `word` that a list starts with.
    pub fn head(&self, id: NodeId) -> &str {
        self.items(id).first().map_or("", |&first| self.word(first))
    }

    /// The text of an atom, or of a list that is written.
    pub fn text(&self, id: NodeId) -> &str {
        self.files[self[id].file].slice(self[id].span)
    }

    pub fn comments_of(&self, id: NodeId) -> &[Span] {
        self.attached.get(&id).map_or(&[], Vec::as_slice)
    }

    /// Visits it and all that it holds, as they are printed.
    pub fn for_each_node(&self, id: NodeId, mut visit: impl FnMut(NodeId)) {
        let mut pending = vec![id];
        while let Some(id) = pending.pop().map(|id| self.current(id)) {
            visit(id);
            pending.extend(self.items(id).iter().rev());
            if let Shape::Prefixed(inner) = self[id].shape {
                pending.push(inner);
            }
        }
    }

    /// Visits each identifier in it, quoted or not.
    pub fn for_each_symbol(&self, id: NodeId, mut visit: impl FnMut(NodeId, Identifier)) {
        self.for_each_node(id, |node| {
            if let Some(identifier) = self.identifier(node) {
                visit(node, identifier)
            }
        });
    }
}
