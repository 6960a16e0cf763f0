//! `syntax-rules`: matching a use against the rules, and filling in a template.
//!
//! Each identifier that a template adds gets a mark of that use (Clinger and Rees). A binder
//! binds only identifiers with its own mark, and any other means what it did in the macro.

use rustc_hash::FxHashSet;

use super::scope::{Meaning, ScopeId};
use super::{Combinator, Resolver};
use crate::source::Span;
use crate::support::deep;
use crate::syntax::{Identifier, Mark, Node, NodeId, Shape};

pub(super) struct Macro {
    pub literals: Vec<Identifier>,
    /// Patterns and templates.
    pub rules: Vec<(NodeId, NodeId)>,
    pub scope: ScopeId,
    pub is_local: bool,
    pub definition: NodeId,
}

#[derive(Clone)]
enum Matched {
    One(NodeId),
    Many(Vec<Matched>),
}

/// Each pattern variable, with the number of ellipses that follow it and what it has matched.
type Bindings = Vec<(Identifier, usize, Matched)>;

/// One use of a macro.
struct Use {
    /// That of the macro.
    scope: ScopeId,
    place: Span,
    bindings: Bindings,
    /// The new mark for each that the template has.
    marks: Vec<(Option<Mark>, Mark)>,
    /// The round of each ellipsis around this part of the template, from the outside in.
    rounds: Vec<usize>,
    /// What has been put into the template so far.
    inserted: FxHashSet<NodeId>,
}

/// How a part of a template is read.
#[derive(Clone, Copy, Default)]
struct Reading {
    /// It is inside `(... template)`, where an ellipsis stands for itself.
    is_escaped: bool,
    is_quoted: bool,
}

/// The data that are written as a list behind a prefix, which macros treat differently.
#[derive(Clone, Copy, PartialEq)]
enum Container {
    Vector,
    Box,
    Prefab,
    Hash,
    /// Such as `#3(a)`, which has more items than are written.
    Other,
}

impl Use {
    fn new(scope: ScopeId, place: Span, bindings: Bindings) -> Use {
        Use {
            scope,
            place,
            bindings,
            marks: vec![],
            rounds: vec![],
            inserted: FxHashSet::default(),
        }
    }

    fn depth(&self, id: Identifier) -> Option<usize> {
        self.bindings.iter().rfind(|entry| entry.0 == id).map(|entry| entry.1)
    }

    /// What a variable has matched in the current rounds of the `count` innermost ellipses.
    fn matched(&self, id: Identifier, count: usize) -> Option<&Matched> {
        let mut matched = &self.bindings.iter().rfind(|entry| entry.0 == id)?.2;
        for &round in &self.rounds[self.rounds.len().checked_sub(count)?..] {
            let Matched::Many(each) = matched else { return None };
            matched = each.get(round)?;
        }
        Some(matched)
    }
}

impl Resolver<'_> {
    /// The macro that a `define-syntax` or a `define-syntax-rule` defines, if it has rules.
    pub(super) fn read_macro(&self, word: &str, node: NodeId, scope: ScopeId) -> Option<Macro> {
        let nodes = &self.ast.nodes;
        let (literals, rules) = match *nodes.proper(node)? {
            [_, pattern, template] if word == "define-syntax-rule" => {
                (vec![], vec![(pattern, template)])
            }
            [_, name, rules]
                if nodes.list(name).is_none() && nodes.head(rules) == "syntax-rules" =>
            {
                let [_, literals, rules @ ..] = nodes.proper(rules)? else { return None };
                let pair = |&rule: &NodeId| {
                    <[NodeId; 2]>::try_from(nodes.proper(rule)?).ok().map(Into::into)
                };
                (
                    nodes
                        .proper(*literals)?
                        .iter()
                        .filter_map(|&literal| nodes.identifier(literal))
                        .collect(),
                    rules.iter().map(pair).collect::<Option<_>>()?,
                )
            }
            _ => return None,
        };
        let mut is_plain = literals.iter().all(|literal| nodes.spelling(literal.name) != "...");
        nodes.for_each_symbol(node, |word, _| is_plain &= !matches!(nodes.word(word), "~@" | "~?"));
        let is_local = scope != Self::root() && !self.scopes[scope].is_global;
        is_plain.then_some(Macro { literals, rules, scope, is_local, definition: node })
    }

    /// What the nth macro makes of `node`, if some rule fits.
    pub(super) fn expand(&mut self, index: usize, node: NodeId) -> Option<NodeId> {
        self.fuel = self.fuel.checked_sub(1).or_else(|| self.give_up(node))?;
        for rule in 0..self.macros[index].rules.len() {
            let (pattern, template) = self.macros[index].rules[rule];
            let mut bindings = vec![];
            if self.match_list(index, pattern, node, 1, &mut bindings)? {
                let place = self.ast.nodes[node].place;
                let mut this = Use::new(self.macros[index].scope, place, bindings);
                return self.fill(template, &mut this, Reading::default());
            }
        }
        None
    }

    /// `(bind a f)` is `((lambda (m) body) a)`, with `f` in the place of its parameter.
    pub(super) fn inline(&mut self, combinator: &Combinator, node: NodeId) -> Option<NodeId> {
        let (mut params, mut operands) =
            (combinator.params.clone(), self.items(node)?.split_off(1));
        let function = self.ast.nodes.identifier(params.remove(combinator.position))?;
        let bindings = vec![(function, 0, Matched::One(operands.remove(combinator.position)))];
        let mut this = Use::new(self.main, self.ast.nodes[node].place, bindings);
        let mut parts = vec![];
        for &template in [self.round_list(&params, node)].iter().chain(&combinator.body) {
            parts.push(self.fill(
                template,
                &mut this,
                Reading { is_escaped: true, is_quoted: false },
            )?);
        }
        operands.insert(0, self.library_list("lambda", &parts, node));
        Some(self.round_list(&operands, node))
    }

    fn is_ellipsis(&self, node: NodeId) -> bool {
        self.ast.nodes.word(node) == "..."
    }

    fn container(&self, node: NodeId) -> Container {
        match self.ast.nodes.text(node).as_bytes().get(1) {
            Some(b'(' | b'[' | b'{') => Container::Vector,
            Some(b'&') => Container::Box,
            Some(b's') => Container::Prefab,
            Some(b'h') => Container::Hash,
            _ => Container::Other,
        }
    }

    /// Whether `node` fits `pattern`. `None` if that cannot be told.
    fn matches(
        &mut self,
        index: usize,
        pattern: NodeId,
        node: NodeId,
        out: &mut Bindings,
    ) -> Option<bool> {
        let nodes = &self.ast.nodes;
        Some(match (nodes[pattern].shape, nodes[node].shape) {
            (Shape::Symbol(id), found) if self.macros[index].literals.contains(&id) => {
                let Shape::Symbol(found) = found else { return Some(false) };
                let wanted = self.lookup_in(id, self.macros[index].scope);
                // Names that nothing known binds are the same if they are spelled so.
                let is_nameless =
                    matches!(wanted, Meaning::Library(imported) if imported.name.is_none());
                wanted == self.lookup_in(found, self.scope)
                    && (!is_nameless || id.name == found.name)
            }
            (Shape::Symbol(id), _) => {
                if nodes.word(pattern) != "_" {
                    out.push((id, 0, Matched::One(node)));
                }
                true
            }
            (Shape::List(_), _) => deep(|| self.match_list(index, pattern, node, 0, out))?,
            (Shape::Prefixed(inner), Shape::Prefixed(found)) => {
                let (wanted, given) = (self.container(pattern), self.container(node));
                if given == Container::Other
                    || !matches!(wanted, Container::Vector | Container::Box)
                {
                    return None;
                }
                wanted == given && self.matches(index, inner, found, out)?
            }
            (Shape::Keyword(a), Shape::Keyword(b)) => a == b,
            (Shape::Literal, Shape::Literal) => nodes.are_same_literals(pattern, node)?,
            (Shape::Prefixed(_) | Shape::Keyword(_) | Shape::Literal, _) => false,
        })
    }

    /// Passes over the first `skip` items of both.
    fn match_list(
        &mut self,
        index: usize,
        pattern: NodeId,
        node: NodeId,
        skip: usize,
        out: &mut Bindings,
    ) -> Option<bool> {
        let ((patterns, rest), (items, tail)) =
            (self.ast.nodes.split(pattern), self.ast.nodes.split(node));
        let (Some(patterns), Some(items)) = (patterns.get(skip..), items.get(skip..)) else {
            return Some(false);
        };
        let repeated = patterns.iter().skip(1).position(|&part| self.is_ellipsis(part));
        let fixed = patterns.len() - 2 * usize::from(repeated.is_some());
        let is_exact = repeated.is_none() && rest.is_none();
        if items.len() < fixed
            || is_exact && items.len() > fixed
            || rest.is_none() && tail.is_some()
        {
            return Some(false);
        }
        let (patterns, items) = (patterns.to_vec(), items.to_vec());
        let mut left = &items[..];
        for (i, &part) in patterns.iter().enumerate() {
            let taken = if repeated == Some(i) { items.len() - fixed } else { 1 };
            let fits = match repeated {
                Some(at) if at + 1 == i => continue,
                Some(at) if at == i => self.match_each(index, part, &left[..taken], out),
                _ => self.matches(index, part, left[0], out),
            };
            if !fits? {
                return Some(false);
            }
            left = &left[taken..];
        }
        let Some(rest) = rest else { return Some(true) };
        let left = self.ast.nodes.make_list(node, left, tail);
        self.matches(index, rest, left, out)
    }

    fn match_each(
        &mut self,
        index: usize,
        pattern: NodeId,
        items: &[NodeId],
        out: &mut Bindings,
    ) -> Option<bool> {
        let mut all: Vec<(Identifier, usize, Vec<Matched>)> = vec![];
        self.for_each_with_depth(pattern, 1, &mut |id, depth| {
            let is_variable = !matches!(self.ast.nodes.spelling(id.name), "_" | "...");
            if is_variable && !self.macros[index].literals.contains(&id) {
                all.push((id, depth, vec![]));
            }
        });
        for &item in items {
            let mut one = vec![];
            if !self.matches(index, pattern, item, &mut one)? {
                return Some(false);
            }
            for (id, _, matched) in one {
                all.iter_mut().find(|entry| entry.0 == id)?.2.push(matched);
            }
        }
        out.extend(all.into_iter().map(|(id, depth, each)| (id, depth, Matched::Many(each))));
        Some(true)
    }

    /// The number of ellipses at the start of `items`.
    fn ellipses(&self, items: &[NodeId]) -> usize {
        items.iter().take_while(|&&item| self.is_ellipsis(item)).count()
    }

    /// Visits each identifier of a pattern or a template, with `depth` plus the number of the
    /// ellipses in it that repeat the identifier.
    fn for_each_with_depth(
        &self,
        node: NodeId,
        depth: usize,
        visit: &mut dyn FnMut(Identifier, usize),
    ) {
        let items = self.ast.nodes.items(node);
        match self.ast.nodes[node].shape {
            Shape::Symbol(id) => visit(id, depth),
            Shape::Prefixed(_) if self.container(node) == Container::Hash => {}
            Shape::Prefixed(inner) => self.for_each_with_depth(inner, depth, visit),
            Shape::List(_) if self.ellipses(items) > 0 => {
                self.ast.nodes.for_each_symbol(node, |_, id| visit(id, depth))
            }
            Shape::List(_) => {
                for (i, &item) in items.iter().enumerate() {
                    let depth = depth + self.ellipses(&items[i + 1..]);
                    deep(|| self.for_each_with_depth(item, depth, visit));
                }
            }
            Shape::Keyword(_) | Shape::Literal => {}
        }
    }

    fn fill(&mut self, template: NodeId, this: &mut Use, reading: Reading) -> Option<NodeId> {
        let node = self.ast.nodes[template];
        let made = Node { is_written: false, place: this.place, ..node };
        let shape = match node.shape {
            Shape::Symbol(id) => match this.depth(id) {
                Some(depth) => {
                    let &Matched::One(given) = this.matched(id, depth)? else { return None };
                    return self.insert(given, this, reading);
                }
                None => Shape::Symbol(Identifier { mark: Some(self.mark(id.mark, this)), ..id }),
            },
            Shape::Keyword(_) | Shape::Literal => node.shape,
            Shape::Prefixed(inner) => Shape::Prefixed(self.fill_container(
                self.container(template),
                inner,
                this,
                reading,
            )?),
            Shape::List(_) => return deep(|| self.fill_list(template, this, reading)),
        };
        Some(self.ast.nodes.push(Node { shape, ..made }))
    }

    fn fill_container(
        &mut self,
        container: Container,
        inner: NodeId,
        this: &mut Use,
        reading: Reading,
    ) -> Option<NodeId> {
        match container {
            Container::Vector | Container::Box => self.fill(inner, this, reading),
            // Racket fills in nothing in a hash table, nor in the key of a prefab struct.
            Container::Hash => {
                let bindings = std::mem::take(&mut this.bindings);
                let filled = self.fill(inner, this, Reading { is_escaped: true, ..reading });
                this.bindings = bindings;
                filled
            }
            Container::Prefab => {
                let key = *self.ast.nodes.items(inner).first()?;
                let mut has_variable = false;
                self.ast
                    .nodes
                    .for_each_symbol(key, |_, id| has_variable |= this.depth(id).is_some());
                if has_variable { None } else { self.fill(inner, this, reading) }
            }
            Container::Other => None,
        }
    }

    /// What stands in the result for a part of the use. A quoted part is a copy, so that it keeps
    /// its spelling if the same part is also code whose variables get other names. So is code that
    /// the user's macro has put in before, since each place has variables of its own.
    fn insert(&mut self, given: NodeId, this: &mut Use, reading: Reading) -> Option<NodeId> {
        if !reading.is_quoted && this.inserted.insert(given) {
            return Some(given);
        }
        let mut size = 0;
        self.ast.nodes.for_each_node(given, |_| size += 1);
        self.fuel = self.fuel.checked_sub(size).or_else(|| self.give_up(given))?;
        let nodes = &mut self.ast.nodes;
        let is_list = nodes.list(given).is_some();
        if reading.is_quoted {
            self.quotations += usize::from(nodes[given].is_written || is_list);
        } else if !is_list || this.scope == Self::root() {
            return Some(given);
        }
        Some(nodes.copy(given))
    }

    fn fill_list(
        &mut self,
        template: NodeId,
        this: &mut Use,
        mut reading: Reading,
    ) -> Option<NodeId> {
        let (parts, tail) = self.ast.nodes.split(template);
        let parts = parts.to_vec();
        if let [escape, inner] = parts[..]
            && !reading.is_escaped
            && self.is_ellipsis(escape)
        {
            return self.fill(inner, this, Reading { is_escaped: true, ..reading });
        }
        match self.ast.nodes.head(template) {
            "quote" | "quasiquote" => reading.is_quoted = true,
            "unquote" | "unquote-splicing" => reading.is_quoted = false,
            _ => {}
        }
        let mut items = vec![];
        let mut at = 0;
        while let Some(&part) = parts.get(at) {
            let depth = if reading.is_escaped { 0 } else { self.ellipses(&parts[at + 1..]) };
            self.repeat(part, depth, this, reading, &mut items)?;
            // `(a unquote b)` is `(a . ,b)`.
            reading.is_quoted &= self.ast.nodes.word(part) != "unquote";
            at += 1 + depth;
        }
        let tail = match tail {
            Some(tail) => Some(self.fill(tail, this, reading)?),
            None => None,
        };
        self.fuel = self.fuel.checked_sub(items.len()).or_else(|| self.give_up(template))?;
        let list = self.ast.nodes.make_list(template, &items, tail);
        if !items.is_empty() {
            self.ast.nodes.set_place(list, this.place);
        }
        Some(list)
    }

    /// Fills in a template that `depth` ellipses follow. A variable with fewer ellipses in its
    /// pattern than in the template is repeated by the innermost ones.
    fn repeat(
        &mut self,
        part: NodeId,
        depth: usize,
        this: &mut Use,
        reading: Reading,
        out: &mut Vec<NodeId>,
    ) -> Option<()> {
        if depth == 0 {
            out.push(self.fill(part, this, reading)?);
            return Some(());
        }
        let mut lengths = vec![];
        self.for_each_with_depth(part, depth, &mut |id, inner| {
            let outer = this.depth(id).and_then(|own| own.checked_sub(inner));
            if let Some(Matched::Many(each)) = outer.and_then(|outer| this.matched(id, outer)) {
                lengths.push(each.len());
            }
        });
        let length =
            *lengths.first().filter(|&first| lengths.iter().all(|other| other == first))?;
        for round in 0..length {
            this.rounds.push(round);
            self.repeat(part, depth - 1, this, reading, out)?;
            this.rounds.pop();
        }
        Some(())
    }

    fn mark(&mut self, old: Option<Mark>, this: &mut Use) -> Mark {
        if let Some(known) = this.marks.iter().find(|entry| entry.0 == old) {
            return known.1;
        }
        let mark = self.marks.push((old, this.scope));
        this.marks.push((old, mark));
        mark
    }
}
