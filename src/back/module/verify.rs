//! Checks a derived module that has been read back: each name must be bound to what was meant.

use rustc_hash::FxHashSet;

use super::page::{Meant, Page};
use crate::front::racket::ast::{Ast, BinderId, Kind};
use crate::ir::host::Binder;
use crate::syntax::NodeId;

struct Verifier<'a> {
    ast: &'a Ast,
    page: &'a Page,
}

/// The first name of `ast` that does not mean what `page` says.
pub(crate) fn misbound(page: &Page, ast: &Ast) -> Option<NodeId> {
    let verifier = Verifier { ast, page };
    let is_new =
        |&node: &NodeId| ast.is_written(node) && !page.unknown.contains(ast.nodes.word(node));
    let unbound = || ast.unknown_names().find(is_new);
    verifier.wrong_use().or_else(|| verifier.defined_twice()).or_else(unbound)
}

impl Verifier<'_> {
    fn meant(&self, node: NodeId) -> Option<&Meant> {
        let is_name = self.ast.is_written(node) && self.ast.nodes.identifier(node).is_some();
        self.page.names.get(&self.ast.nodes[node].span.start()).filter(|_| is_name)
    }

    fn is_bound_as_meant(&self, node: NodeId, binder: BinderId) -> bool {
        let binder = &self.ast.binders[binder];
        match self.meant(node) {
            _ if !self.ast.is_written(node) => true,
            None | Some(Meant::Global) if binder.is_global => true,
            meant @ (None | Some(Meant::Local(_))) => meant == self.meant(binder.node),
            Some(Meant::Global | Meant::Library(_)) => false,
        }
    }

    fn wrong_use(&self) -> Option<NodeId> {
        let ast = self.ast;
        for (id, expr) in ast.exprs.iter() {
            let is_right = match (ast.variable(id), self.meant(expr.node)) {
                (Some(binder), _) => self.is_bound_as_meant(expr.node, binder),
                _ if matches!(expr.kind, Kind::Nested { .. }) => true,
                (None, Some(Meant::Global)) => matches!(expr.kind, Kind::Member(_)),
                (None, Some(Meant::Library(name))) => ast.library(id) == Some(name),
                (None, Some(Meant::Local(_))) => false,
                (None, None) => true,
            };
            if !is_right {
                return Some(expr.node);
            }
            if let Some(keyword) = expr.keyword.filter(|_| ast.is_opaque(id))
                && self
                    .meant(keyword)
                    .is_some_and(|meant| *meant != Meant::Library(expr.form.into()))
            {
                return Some(keyword);
            }
            let mut occurrences = ast.patterns(id).flat_map(|pattern| &pattern.occurrences);
            if let Some(wrong) = occurrences.find(|place| !self.is_bound_as_meant(place.0, place.1))
            {
                return Some(wrong.0);
            }
        }
        None
    }

    fn defined_twice(&self) -> Option<NodeId> {
        let ast = self.ast;
        let mut groups = vec![Vec::from_iter(ast.definitions().into_keys())];
        for expr in ast.exprs.values() {
            let is_one_scope =
                matches!(&expr.kind, Kind::Block(block) if block.form != Binder::LetStar);
            if is_one_scope || matches!(expr.kind, Kind::Lambda(_)) {
                let mut group = vec![];
                ast.for_each_binder(&expr.kind, |binder| group.push(binder));
                groups.push(group);
            }
        }
        for group in groups.into_iter().filter(|group| group.len() > 1) {
            let is_top_level = ast.binders[group[0]].is_global;
            let mut seen = FxHashSet::default();
            for node in group.into_iter().map(|binder| ast.binders[binder].node) {
                if !seen.insert(ast.nodes.identifier(node))
                    && (is_top_level || self.meant(node).is_some())
                {
                    return Some(node);
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::front::racket::read;
    use crate::ir::VarId;
    use crate::source::Source;
    use crate::support::Id;

    /// In `code`, a digit after `§` numbers a local variable, `§g` is for a global one, and `§l` for
    /// a name of Racket's.
    fn misbound_in(code: &str) -> Option<String> {
        let mut page = Page { text: "#lang racket ".into(), ..Page::default() };
        page.unknown.extend(["g", "z"].map(String::from));
        let mut pieces = code.split('§');
        page.text += pieces.next().unwrap();
        for piece in pieces {
            let (mark, rest) = piece.split_at(1);
            let meant = match mark {
                "g" => Meant::Global,
                "l" => Meant::Library(rest.split([' ', ')']).next().unwrap().into()),
                digit => Meant::Local(VarId::new(digit.parse().unwrap())),
            };
            page.names.insert(page.text.len(), meant);
            page.text += rest;
        }
        let ast = read(&Source::decoded("", page.text.clone()), &[]).unwrap();
        misbound(&page, &ast).map(|node| ast.nodes.word(node).into())
    }

    #[test]
    fn each_kind_of_wrong_name_is_found() {
        assert_eq!(misbound_in("(define (§gf §1x) (§llet ([§2y §1x]) (§gf (§lcar §2y) z)))"), None);
        for (code, name) in [
            ("(define (f §1x) (let ([§2x 1]) §1x))", "x"),
            ("(define (f §1x) §2y)", "y"),
            ("(define (f §1k) (g k))", "k"),
            ("(define (f §1car) (§lcar 1))", "car"),
            ("(define (car x) x) (define (f) (§lcar 1))", "car"),
            ("(require srfi/1) (define (f) (§lmap 1))", "map"),
            ("(define (f §1let) (§llet () 1))", "let"),
            ("(define (f) (§lshift k 1))", "shift"),
            ("(define (f) (§gHalt))", "Halt"),
            ("(define (§gg) 1) (define (f §1g) (§gg))", "g"),
            ("(define (f §1v §2v) 1)", "v"),
            ("(define (f) (point-x z))", "point-x"),
            ("(define (f e) (match e [(cons §1a §2a) 1]))", "a"),
            ("(define (f) 1) (define (§gf) 2)", "f"),
        ] {
            assert_eq!(misbound_in(code).as_deref(), Some(name), "{code}");
        }
    }
}
