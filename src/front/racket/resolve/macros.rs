//! `syntax-rules`: matching a use against the rules, and filling in a template.
//!
//! Each identifier that a template adds gets a mark of that use (Clinger and Rees). A binder
//! binds only identifiers with its own mark, and any other means what it did in the macro.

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
    /// A template holds a definition.
    pub defines: bool,
}

#[derive(Clone)]
enum Matched {
    One(NodeId),
    Many(Vec<Matched>),
}

type Bindings = Vec<(Identifier, Matched)>;

/// One use of a macro.
struct Use {
    /// That of the macro.
    scope: ScopeId,
    place: Span,
    /// The new mark for each that the template has.
    marks: Vec<(Option<Mark>, Mark)>,
}

impl Resolver<'_> {
    /// The macro that a `define-syntax` or a `define-syntax-rule` defines, if it has rules.
    pub(super) fn read_macro(&self, node: NodeId, scope: ScopeId, is_local: bool) -> Option<Macro> {
        let nodes = &self.ast.nodes;
        let (literals, rules) = match *nodes.proper(node)? {
            [head, pattern, template] if nodes.word(head) == "define-syntax-rule" => {
                (vec![], vec![(pattern, template)])
            }
            [_, _, rules] if nodes.head(rules) == "syntax-rules" => {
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
        let mut defines = false;
        for &(_, template) in &rules {
            nodes.for_each_symbol(template, |word, _| {
                defines |= nodes.word(word).contains("define") || nodes.word(word) == "struct";
            });
        }
        Some(Macro { literals, rules, scope, is_local, defines })
    }

    /// What the nth macro makes of `node`, if some rule fits.
    pub(super) fn expand(&mut self, index: usize, node: NodeId) -> Option<NodeId> {
        self.fuel = self.fuel.checked_sub(1).or_else(|| self.give_up(node))?;
        for rule in 0..self.macros[index].rules.len() {
            let (pattern, template) = self.macros[index].rules[rule];
            let mut bindings = vec![];
            if self.match_list(index, pattern, node, 1, &mut bindings) {
                let (scope, place) = (self.macros[index].scope, self.ast.nodes[node].place);
                let mut this = Use { scope, place, marks: vec![] };
                return self.fill(template, &bindings, &mut this, true);
            }
        }
        None
    }

    /// `(bind a f)` is `((lambda (m) body) a)`, with `f` in the place of its parameter.
    pub(super) fn inline(&mut self, combinator: &Combinator, node: NodeId) -> Option<NodeId> {
        let (mut params, mut operands) =
            (combinator.params.clone(), self.items(node)?.split_off(1));
        let function = self.ast.nodes.identifier(params.remove(combinator.position))?;
        let bindings = vec![(function, Matched::One(operands.remove(combinator.position)))];
        let mut this = Use { scope: self.main, place: self.ast.nodes[node].place, marks: vec![] };
        let mut parts = vec![];
        for &template in [self.round_list(&params, node)].iter().chain(&combinator.body) {
            parts.push(self.fill(template, &bindings, &mut this, false)?);
        }
        operands.insert(0, self.library_list("lambda", &parts, node));
        Some(self.round_list(&operands, node))
    }

    fn is_ellipsis(&self, node: NodeId) -> bool {
        self.ast.nodes.word(node) == "..."
    }

    fn matches(&mut self, index: usize, pattern: NodeId, node: NodeId, out: &mut Bindings) -> bool {
        let nodes = &self.ast.nodes;
        match (nodes[pattern].shape, nodes[node].shape) {
            (Shape::Symbol(id), found) if self.macros[index].literals.contains(&id) => {
                let Shape::Symbol(found) = found else { return false };
                let wanted = self.lookup_in(id, self.macros[index].scope);
                // A name that neither file binds is the same in both.
                wanted == self.lookup_in(found, self.scope)
                    || matches!(wanted, Meaning::Library(name) if name == found.name && self.is_outermost(found))
            }
            (Shape::Symbol(id), _) => {
                if nodes.word(pattern) != "_" {
                    out.push((id, Matched::One(node)));
                }
                true
            }
            (Shape::List(_), _) => deep(|| self.match_list(index, pattern, node, 0, out)),
            (Shape::Prefixed(pattern), Shape::Prefixed(node)) => {
                self.matches(index, pattern, node, out)
            }
            (Shape::Keyword(a), Shape::Keyword(b)) => a == b,
            (Shape::Literal, Shape::Literal) => nodes.text(pattern) == nodes.text(node),
            (Shape::Prefixed(_) | Shape::Keyword(_) | Shape::Literal, _) => false,
        }
    }

    /// Passes over the first `skip` items of both.
    fn match_list(
        &mut self,
        index: usize,
        pattern: NodeId,
        node: NodeId,
        skip: usize,
        out: &mut Bindings,
    ) -> bool {
        let ((patterns, rest), (items, tail)) =
            (self.ast.nodes.split(pattern), self.ast.nodes.split(node));
        let (Some(patterns), Some(items)) = (patterns.get(skip..), items.get(skip..)) else {
            return false;
        };
        let repeated = patterns.iter().skip(1).position(|&part| self.is_ellipsis(part));
        let fixed = patterns.len() - 2 * usize::from(repeated.is_some());
        let is_exact = repeated.is_none() && rest.is_none();
        if items.len() < fixed
            || is_exact && items.len() > fixed
            || rest.is_none() && tail.is_some()
        {
            return false;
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
            if !fits {
                return false;
            }
            left = &left[taken..];
        }
        rest.is_none_or(|rest| {
            let left = self.ast.nodes.make_list(node, left, tail);
            self.matches(index, rest, left, out)
        })
    }

    fn match_each(
        &mut self,
        index: usize,
        pattern: NodeId,
        items: &[NodeId],
        out: &mut Bindings,
    ) -> bool {
        let mut all: Vec<(Identifier, Vec<Matched>)> = vec![];
        self.ast.nodes.for_each_symbol(pattern, |node, id| {
            if !self.macros[index].literals.contains(&id)
                && !matches!(self.ast.nodes.word(node), "_" | "...")
            {
                all.push((id, vec![]));
            }
        });
        for &item in items {
            let mut one = vec![];
            if !self.matches(index, pattern, item, &mut one) {
                return false;
            }
            for (id, matched) in one {
                if let Some(entry) = all.iter_mut().find(|entry| entry.0 == id) {
                    entry.1.push(matched);
                }
            }
        }
        out.extend(all.into_iter().map(|(id, each)| (id, Matched::Many(each))));
        true
    }

    fn fill(
        &mut self,
        template: NodeId,
        bindings: &Bindings,
        this: &mut Use,
        has_ellipses: bool,
    ) -> Option<NodeId> {
        let node = self.ast.nodes[template];
        let made = Node { is_written: false, place: this.place, ..node };
        let shape = match node.shape {
            Shape::Symbol(id) => match bindings.iter().rfind(|entry| entry.0 == id) {
                Some((_, Matched::One(node))) => return Some(*node),
                Some((_, Matched::Many(_))) => return None,
                None => Shape::Symbol(Identifier { mark: Some(self.mark(id.mark, this)), ..id }),
            },
            Shape::Keyword(_) | Shape::Literal => node.shape,
            Shape::Prefixed(inner) => {
                Shape::Prefixed(self.fill(inner, bindings, this, has_ellipses)?)
            }
            Shape::List(_) => {
                return deep(|| self.fill_list(template, bindings, this, has_ellipses));
            }
        };
        Some(self.ast.nodes.push(Node { shape, ..made }))
    }

    fn fill_list(
        &mut self,
        template: NodeId,
        bindings: &Bindings,
        this: &mut Use,
        has_ellipses: bool,
    ) -> Option<NodeId> {
        let (parts, tail) = self.ast.nodes.split(template);
        let (parts, mut items) = (parts.to_vec(), vec![]);
        if let [escape, inner] = parts[..]
            && has_ellipses
            && self.is_ellipsis(escape)
        {
            return self.fill(inner, bindings, this, false);
        }
        let mut at = 0;
        while let Some(&part) = parts.get(at) {
            let depth = parts[at + 1..]
                .iter()
                .take_while(|&&next| has_ellipses && self.is_ellipsis(next))
                .count();
            if depth == 0 {
                items.push(self.fill(part, bindings, this, has_ellipses)?);
            } else {
                self.repeat(part, depth, bindings, this, &mut items)?;
            }
            at += 1 + depth;
        }
        let tail = match tail {
            Some(tail) => Some(self.fill(tail, bindings, this, has_ellipses)?),
            None => None,
        };
        self.fuel = self.fuel.checked_sub(items.len()).or_else(|| self.give_up(template))?;
        let list = self.ast.nodes.make_list(template, &items, tail);
        if !items.is_empty() {
            self.ast.nodes.set_place(list, this.place);
        }
        Some(list)
    }

    /// Fills in a template that `depth` ellipses follow.
    fn repeat(
        &mut self,
        part: NodeId,
        depth: usize,
        bindings: &Bindings,
        this: &mut Use,
        out: &mut Vec<NodeId>,
    ) -> Option<()> {
        if depth == 0 {
            out.push(self.fill(part, bindings, this, true)?);
            return Some(());
        }
        let (mut fixed, mut sequences) = (vec![], vec![]);
        self.ast.nodes.for_each_symbol(part, |_, id| {
            match bindings.iter().rfind(|entry| entry.0 == id) {
                Some((_, Matched::Many(each))) => sequences.push((id, each)),
                Some(one) => fixed.push(one.clone()),
                None => {}
            }
        });
        for i in 0..sequences.iter().map(|sequence| sequence.1.len()).max()? {
            let mut round = fixed.clone();
            for (id, each) in &sequences {
                round.push((*id, each.get(i)?.clone()));
            }
            self.repeat(part, depth - 1, &round, this, out)?;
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
