//! From S-expressions to the `Ast`. What a form is depends on what is in scope, so parsing,
//! name resolution and macro expansion are one walk.
//!
//! It accepts all Racket. A form that it does not know, or that has a wrong shape, becomes a
//! `Nested`, whose parts are still searched for names and flow.

mod bindings;
mod choices;
mod definitions;
mod derived;
mod hidden;
mod imports;
mod lessons;
mod macros;
mod modules;
mod nested;
mod opens;
mod patterns;
mod quotation;
mod records;
mod scope;

pub(super) use lessons::{Combinator, Crossing, Lessons};
pub(super) use modules::{Resolved, required_paths, resolve};

use std::mem::replace;

use imports::Exports;
use macros::Macro;
use modules::Module;
use nested::Threat;
use rustc_hash::{FxHashMap, FxHashSet};
use scope::{Meaning, Scope, ScopeId};

use super::ast::{
    Ast, BinderId, Call, Expander, Expansion, Expr, ExprId, FieldId, Formals, Import, Kind, Lambda,
    LambdaId, LambdaKind, Nesting, Origin,
};
use super::library::Imported;
use crate::ir::Connective;
use crate::source::{Diagnostic, Source};
use crate::support::{Id, IdSet, IdVec, deep};
use crate::syntax::{Mark, Name, NodeId, Shape};

struct Resolver<'a> {
    ast: Ast,
    lessons: &'a Lessons,
    siblings: &'a [(String, Source)],
    /// What each module that has been read provides.
    modules: FxHashMap<String, Exports>,
    module: Module,
    /// The `module` forms of each file.
    inner_modules: FxHashMap<String, Vec<NodeId>>,
    /// The `module` forms of the user's file that have been required.
    submodules: Vec<NodeId>,
    scopes: IdVec<ScopeId, Scope>,
    scope: ScopeId,
    /// The top level of the user's file.
    main: ScopeId,
    /// The mark that each replaced, and the scope of its macro.
    marks: IdVec<Mark, (Option<Mark>, ScopeId)>,
    macros: Vec<Macro>,
    /// The macro of the prelude for each name that has been asked for.
    prelude: FxHashMap<String, usize>,
    /// The names of the variables that an earlier attempt has wrongly taken to be fixed, and the
    /// variables that this one has taken so.
    assigned: &'a FxHashSet<String>,
    taken_as_fixed: IdSet<BinderId>,
    /// Some macro has a `set!` in it, which any macro without rules might use.
    macros_may_assign: bool,
    /// The names that a definition of an unknown form has, each with its file.
    maybe_defined: FxHashSet<(Name, String)>,
    /// Counts the places at which code may have been quoted.
    quotations: usize,
    /// The innermost form around this place that is not understood.
    opaque: Option<NodeId>,
    /// The contract of each field that has one, with its scope.
    field_contracts: Vec<(FieldId, NodeId, ScopeId)>,
    /// The `define` of each variable that has one.
    definitions: FxHashMap<BinderId, NodeId>,
    uses_match: bool,
    /// The constructor of each name, also where a variable hides it.
    variants: FxHashMap<Name, usize>,
    /// The variables of patterns that hide another.
    hiding: IdSet<BinderId>,
    /// The variables of each `match-define`.
    declared: FxHashMap<NodeId, BinderId>,
    /// The variables of the current pattern whose `app` is left to the body, with its function.
    postponed: Option<Vec<[NodeId; 2]>>,
    /// Kept for its room.
    children: Vec<ExprId>,
    /// Patterns are only searched for their variables.
    is_declaring: bool,
    owner: LambdaId,
    is_frozen: bool,
    /// Bounds what macros may make, and how deep.
    fuel: usize,
    depth: usize,
    runaway: Option<Diagnostic>,
}

impl Resolver<'_> {
    fn push(&mut self, node: NodeId, origin: Origin, kind: Kind) -> ExprId {
        let id = ExprId::new(self.ast.exprs.len());
        let (mut children, mut binders) = (std::mem::take(&mut self.children), vec![]);
        self.ast.for_each_child(&kind, |child| children.push(child));
        self.ast.for_each_binder(&kind, |binder| binders.push(binder));
        let mut first = id;
        for child in children.drain(..) {
            self.ast.exprs[child].parent = Some(id);
            if self.ast.exprs[child].origin != Origin::Whole && self.ast.verbatim.contains(child) {
                self.ast.verbatim.insert(id);
            }
            first = first.min(self.ast.exprs[child].first);
        }
        self.children = children;
        for binder in binders {
            self.ast.binders[binder].bound_by = Some(id);
        }
        if let Kind::Lambda(lambda) = kind {
            self.ast.lambdas[lambda].expr = Some(id);
        }
        self.ast.exprs.push(Expr {
            node,
            kind,
            origin,
            keyword: None,
            form: "",
            owner: self.owner,
            parent: None,
            first,
        })
    }

    fn new_lambda(&mut self, node: NodeId, kind: LambdaKind) -> LambdaId {
        self.ast.lambdas.push(Lambda {
            node,
            kind,
            parent: Some(self.owner),
            is_frozen: self.is_frozen,
            first_binder: self.ast.binders.len(),
            formals: Formals::default(),
            contract: None,
            binder: None,
            body: None,
            expr: None,
        })
    }

    /// Runs `work` on the code of `lambda`, in a scope of its own.
    fn inside<T>(&mut self, lambda: LambdaId, work: impl FnOnce(&mut Self) -> T) -> T {
        let (owner, is_frozen) = (replace(&mut self.owner, lambda), self.is_frozen);
        let result = self.scoped(work);
        (self.owner, self.is_frozen) = (owner, is_frozen);
        result
    }

    fn items(&self, node: NodeId) -> Option<Vec<NodeId>> {
        self.ast.nodes.proper(node).map(<[NodeId]>::to_vec)
    }

    fn exprs(&mut self, nodes: &[NodeId]) -> Vec<ExprId> {
        nodes.iter().map(|&node| self.expr(node)).collect()
    }

    fn expr(&mut self, node: NodeId) -> ExprId {
        let kind = match self.ast.nodes[node].shape {
            Shape::List(_) => return deep(|| self.list(node)),
            Shape::Keyword(_) | Shape::Literal | Shape::Prefixed(_) => Kind::Constant,
            Shape::Symbol(_) => match self.meaning(node) {
                Some(Meaning::Variable(binder)) => Kind::Variable(binder),
                Some(Meaning::Member(member)) => Kind::Member(member),
                Some(Meaning::Library(imported)) => Kind::Library(imported),
                Some(Meaning::Syntax(definition)) => self.procedural(node, definition),
                Some(Meaning::Expander(_)) => Kind::Library(Imported::UNKNOWN),
                Some(Meaning::Macro(_)) | None => Kind::Constant,
            },
        };
        self.push(node, Origin::Whole, kind)
    }

    fn list(&mut self, node: NodeId) -> ExprId {
        let Some(&head) = self.ast.nodes.items(node).first().filter(|_| self.runaway.is_none())
        else {
            return self.push(node, Origin::Whole, Kind::Constant);
        };
        if let Some(result) = self.inner_step(node) {
            return self.expr(result);
        }
        let meaning = self.meaning(head);
        let special = match meaning {
            // The helper of another file's macro has no name here, so its result takes its place.
            Some(Meaning::Macro(index))
                if self.ast.imports.get(&head) == Some(&Import::Hidden)
                    && let Some(result) = self.expand(index, node) =>
            {
                self.ast.nodes.replace(node, result);
                return self.expr(result);
            }
            Some(Meaning::Macro(index)) => {
                let by = if self.macros[index].is_local {
                    Expander::LocalMacro
                } else {
                    Expander::Macro
                };
                let expansion = self.expansion(by, |this| this.expand(index, node));
                Some(expansion.unwrap_or_else(|| self.unknown(node)))
            }
            Some(Meaning::Syntax(definition)) => Some(self.procedural(node, definition)),
            Some(Meaning::Expander(index)) => {
                Some(self.procedural(node, self.macros[index].definition))
            }
            Some(Meaning::Library(imported)) => self.library_form(imported, node),
            Some(Meaning::Variable(_)) => self.lessons.inlined.get(&node).and_then(|combinator| {
                self.expansion(Expander::Combinator, |this| this.inline(combinator, node))
            }),
            Some(Meaning::Member(_)) | None => None,
        };
        let is_call = self.lessons.inlined.contains_key(&node);
        let keyword = (special.is_some() && !is_call).then_some(head);
        let kind = special.or_else(|| self.application(node)).unwrap_or_else(|| self.unknown(node));
        let id = self.push(node, Origin::Whole, kind);
        self.ast.exprs[id].keyword = keyword;
        self.ast.exprs[id].form = keyword.and(meaning).and_then(Meaning::standard).unwrap_or("");
        id
    }

    /// `None` for a call that needs no model.
    fn library_form(&mut self, imported: Imported, node: NodeId) -> Option<Kind> {
        let known = imported.name.zip(self.items(node)).and_then(|(word, items)| {
            self.core_form(word, node, &items[1..])
                .or_else(|| self.derived_form(word, node, &items))
        });
        known.or_else(|| imported.may_be_form().then(|| self.unknown(node)))
    }

    /// `None` for another word, and for a wrong shape.
    fn core_form(&mut self, word: &str, node: NodeId, operands: &[NodeId]) -> Option<Kind> {
        Some(match (word, operands) {
            ("quote" | "module" | "provide", _) => Kind::Constant,
            ("syntax" | "quote-syntax", _) => self.opaque_form(node, Threat::Quotes, |_| vec![]),
            ("quasiquote", &[datum]) if !self.is_built_in_order(datum) => {
                self.opaque_form(node, Threat::Quotes, |this| this.holes(datum))
            }
            ("quasiquote", &[datum]) => {
                let parts = self.holes(datum);
                if parts.is_empty() { Kind::Constant } else { Kind::Build(parts) }
            }
            ("struct-copy", [_, record, fields @ ..]) => self.struct_copy(*record, fields)?,
            ("set!", &[target, value]) => {
                let Meaning::Variable(binder) = self.meaning(target)? else { return None };
                self.ast.binders[binder].is_assigned = true;
                Kind::Assign(self.expr(target), self.expr(value))
            }
            ("lambda" | "λ", [formals, body @ ..]) => self.function(node, *formals, body)?,
            ("if", &[test, yes, no]) => Kind::If([test, yes, no].map(|part| self.expr(part)), None),
            ("when" | "unless", [test, body @ ..]) => {
                self.one_armed(word == "when", node, *test, body)
            }
            ("and", _) => self.logic(Connective::And, node, operands),
            ("or", _) => self.logic(Connective::Or, node, operands),
            ("cond", _) => self.cond(node, operands)?,
            ("case" | "match" | "match*" | "type-case" | "cases", _) => {
                self.dispatch(word, node, operands)?
            }
            ("begin" | "#%expression", [_, ..]) => self.block(node, operands),
            ("apply", [operator, operands @ .., _])
                if operands.iter().all(|&operand| self.ast.nodes.keyword(operand).is_none()) =>
            {
                let operator = self.expr(*operator);
                let operands = self.ast.nodes.items(node)[2..].to_vec();
                let operands =
                    operands.into_iter().map(|operand| (None, self.expr(operand))).collect();
                Kind::Call(Call { operator, operands, spreads: true })
            }
            ("let/cc" | "let/ec", [name, body @ ..]) => self.capture(word, node, *name, body)?,
            (
                "with-handlers" | "with-handlers*" | "parameterize" | "parameterize*",
                [clauses, body @ ..],
            ) => {
                let clauses: Option<Vec<_>> =
                    self.items(*clauses)?.into_iter().map(|clause| self.items(clause)).collect();
                let parts = clauses?.concat();
                self.nested(node, Nesting::Around(parts.len()), |this| {
                    [this.exprs(&parts), vec![this.body(node, body)]].concat()
                })
            }
            ("delay" | "lazy" | "stream" | "stream*" | "stream-cons", _)
                if operands.iter().all(|&operand| self.ast.nodes.keyword(operand).is_none()) =>
            {
                self.nested(node, Nesting::Delayed, |this| this.exprs(operands))
            }
            ("time", _) => {
                self.nested(node, Nesting::Around(0), |this| vec![this.body(node, operands)])
            }
            ("with-continuation-mark", [_, _, _]) => {
                self.nested(node, Nesting::Around(2), |this| this.exprs(operands))
            }
            ("reset", [_, ..]) if self.lessons.keeps_control.is_none() => {
                self.reset(node, operands)
            }
            ("shift", [name, body @ ..]) => self.capture(word, node, *name, body)?,
            ("reset" | "prompt" | "reset0" | "prompt0", _) => {
                self.nested(node, Nesting::Around(0), |this| vec![this.body(node, operands)])
            }
            ("control" | "shift0" | "control0", [name, body @ ..]) => {
                self.racket_capture(node, *name, body)?
            }
            ("module+" | "module*", [_, body @ ..]) => {
                self.nested(node, Nesting::Opaque, |this| vec![this.body(node, body)])
            }
            ("trace" | "untrace", _) => self.traced(node, operands),
            _ => return self.binding_form(word, node, operands),
        })
    }

    fn application(&mut self, node: NodeId) -> Option<Kind> {
        let items = self.items(node)?;
        if self.ast.nodes.keyword(items[items.len() - 1]).is_some() {
            return None;
        }
        if let Some(block) = self.applied_lambda(items[0], &items[1..]) {
            return Some(block);
        }
        let (operator, mut keyword, mut operands) = (self.expr(items[0]), None, vec![]);
        for &item in &items[1..] {
            match self.ast.nodes.keyword(item) {
                Some(name) => keyword = Some(name),
                None => operands.push((keyword.take(), self.expr(item))),
            }
        }
        Some(Kind::Call(Call { operator, operands, spreads: false }))
    }

    fn struct_copy(&mut self, record: NodeId, fields: &[NodeId]) -> Option<Kind> {
        let values: Option<Vec<NodeId>> =
            fields.iter().map(|&field| self.ast.nodes.proper(field)?.last().copied()).collect();
        Some(Kind::Build(self.exprs(&[vec![record], values?].concat())))
    }

    /// Resolves what `expand` gives, if anything.
    fn expansion(
        &mut self,
        by: Expander,
        expand: impl FnOnce(&mut Self) -> Option<NodeId>,
    ) -> Option<Kind> {
        /// Macros may nest their results this many times over.
        const DEEPEST: usize = 2000;
        let made = self.ast.nodes.next();
        let quotations = self.quotations;
        let result = expand(self)?;
        if self.depth > DEEPEST {
            return self.give_up(result);
        }
        self.depth += 1;
        let inner = self.expr(result);
        self.depth -= 1;
        if self.quotations > quotations {
            self.ast.verbatim.insert(ExprId::new(self.ast.exprs.len()));
        }
        Some(Kind::Expanded(Expansion { inner, made, by }))
    }

    fn give_up<T>(&mut self, node: NodeId) -> Option<T> {
        self.fuel = 0;
        self.runaway.get_or_insert(
            Diagnostic::error("the expansion of a macro does not end, or is too large")
                .at(self.ast.nodes[node].place, "")
                .with_help("see that each recursive rule makes its input smaller"),
        );
        None
    }
}
