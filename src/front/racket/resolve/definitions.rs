//! Bodies and the top level: all definitions are declared before any value is resolved.

use super::Resolver;
use super::bindings::Header;
use super::nested::Threat;
use super::scope::Meaning;
use crate::front::racket::ast::{
    BinderId, Block, Expander, Expansion, ExprId, Item, Kind, Origin, Pattern, Target,
};
use crate::front::racket::library::Sort;
use crate::ir::host::Binder as Form;
use crate::support::{Id, deep};
use crate::syntax::NodeId;

/// A form whose names are bound, and whose value is still to be resolved.
pub(super) struct Declared {
    node: NodeId,
    kind: Declaration,
}

impl Declared {
    pub fn is_expression(&self) -> bool {
        matches!(self.kind, Declaration::Expression)
    }
}

enum Declaration {
    Expression,
    /// A `define` or one of its relatives.
    Define(BinderId),
    Values(Vec<BinderId>),
    Pattern,
    Macro,
    /// It declares records, or requires modules.
    Other,
    /// It is not understood, and may define something.
    Opaque,
}

impl Resolver<'_> {
    /// The forms of a body as one expression.
    pub(super) fn body(&mut self, node: NodeId, forms: &[NodeId]) -> ExprId {
        match *forms {
            [only] if !self.defines(only, 0) => self.expr(only),
            _ => self.inner_block(node, forms),
        }
    }

    /// The same, as a block even if there is only one.
    pub(super) fn inner_block(&mut self, node: NodeId, forms: &[NodeId]) -> ExprId {
        let block = self.block(node, forms);
        let inner = if let Kind::Expanded(expansion) = &block {
            &self.ast.exprs[expansion.inner].kind
        } else {
            &block
        };
        let is_declaration = |item: &Item| matches!(item.target, Target::Declaration);
        if !matches!(inner, Kind::Block(inner) if inner.items.iter().any(is_declaration)) {
            return self.push(node, Origin::Part, block);
        }
        // The machine has no term for a declaration, so this body is only printed as a whole.
        let none = self.round_list(&[], node);
        let whole = self.library_list("let", &[&[none], forms].concat(), node);
        let id = self.push(whole, Origin::Made, block);
        self.ast.exprs[id].keyword = self.ast.nodes.items(whole).first().copied();
        id
    }

    pub(super) fn block(&mut self, node: NodeId, forms: &[NodeId]) -> Kind {
        self.definitions(node, Form::Define, forms, None)
    }

    /// The value is that of `body`, or else of the last form.
    pub(super) fn definitions(
        &mut self,
        node: NodeId,
        form: Form,
        forms: &[NodeId],
        body: Option<&[NodeId]>,
    ) -> Kind {
        self.scoped(|this| {
            let made = this.ast.nodes.next();
            let quotations = this.quotations;
            let mut declared = vec![];
            let mut has_expanded = false;
            for &form in forms {
                has_expanded |= this.declare(form, &mut declared);
            }
            if let Some(Declared { kind: kind @ Declaration::Opaque, .. }) = declared.last_mut()
                && body.is_none()
            {
                *kind = Declaration::Expression;
            }
            let mut items: Vec<Item> =
                declared.into_iter().map(|form| this.definition(form)).collect();
            let result = match body {
                Some(body) => this.body(node, body),
                None => match items.pop_if(|last| matches!(last.target, Target::Nothing)) {
                    Some(last) => last.value,
                    None => this.void(node),
                },
            };
            let block = Kind::Block(Block { form, items, result });
            if !has_expanded {
                return block;
            }
            let inner = this.push(node, Origin::Part, block);
            if this.quotations > quotations {
                this.ast.verbatim.insert(ExprId::new(this.ast.exprs.len()));
            }
            Kind::Expanded(Expansion { inner, made, by: Expander::Macro })
        })
    }

    /// Whether `node` may define something, after `depth` steps of expansion.
    fn defines(&mut self, node: NodeId, depth: usize) -> bool {
        /// A macro that goes on for longer is reported when it is expanded as an expression.
        const DEEPEST: usize = 200;
        let items = self.ast.nodes.items(node).to_vec();
        let is_definer = |word: &str| {
            word.starts_with("def")
                || word.contains("define")
                || word.starts_with("splicing-")
                || word.contains("struct")
                    && !matches!(
                        word,
                        "struct-copy" | "struct/c" | "struct/dc" | "struct-field-index"
                    )
                || word.contains("require")
                || word.contains("provide")
                || word.starts_with("include")
                || matches!(word, "open-package" | "with-contract" | "begin-for-syntax" | "module")
        };
        match items.first().and_then(|&head| self.meaning_quietly(head)) {
            Some(Meaning::Macro(index)) if depth < DEEPEST => {
                let expanded = self.expand(index, node);
                expanded.is_some_and(|expanded| deep(|| self.defines(expanded, depth + 1)))
            }
            Some(Meaning::Library(imported)) if imported.name == Some("begin") => {
                items[1..].iter().any(|&form| deep(|| self.defines(form, depth)))
            }
            Some(Meaning::Library(imported)) if imported.sort == Sort::Form => {
                is_definer(imported.name.unwrap_or(self.ast.nodes.head(node)))
            }
            Some(Meaning::UNKNOWN) => is_definer(self.ast.nodes.head(node)),
            Some(Meaning::Syntax(definition)) => {
                let mut defines = false;
                for &part in self.ast.nodes.items(definition).get(1..).unwrap_or_default() {
                    let nodes = &self.ast.nodes;
                    nodes.for_each_symbol(part, |word, _| defines |= is_definer(nodes.word(word)));
                }
                defines
            }
            _ => false,
        }
    }

    /// Binds what `node` defines. Gives whether a macro had to be expanded for that.
    pub(super) fn declare(&mut self, node: NodeId, out: &mut Vec<Declared>) -> bool {
        let items = self.items(node).unwrap_or_default();
        let meaning = items.first().and_then(|&head| self.meaning(head));
        let word = meaning.and_then(Meaning::standard).unwrap_or_default();
        if word == "begin" {
            let mut has_expanded = false;
            for &form in &items[1..] {
                has_expanded |= deep(|| self.declare(form, out));
            }
            return has_expanded;
        }
        if let ("include", &[_, path], true) = (word, &items[..], self.scopes[self.scope].is_global)
            && let Some(forms) = self.included(path)
        {
            for form in forms {
                deep(|| self.declare(form, out));
            }
            return false;
        }
        if items.is_empty() || !self.defines(node, 0) {
            out.push(Declared { node, kind: Declaration::Expression });
            return false;
        }
        if let Some(Meaning::Macro(index)) = meaning
            && let Some(expanded) = self.expand(index, node)
        {
            deep(|| self.declare(expanded, out));
            return true;
        }
        let kind = self.declaration(word, node, &items[1..]).unwrap_or_else(|| {
            self.declare_unknown(meaning, node);
            Declaration::Opaque
        });
        out.push(Declared { node, kind });
        false
    }

    fn declaration(
        &mut self,
        word: &str,
        node: NodeId,
        operands: &[NodeId],
    ) -> Option<Declaration> {
        Some(match (word, operands) {
            ("define" | "define/match", [target, _, ..])
            | ("define/contract", [target, _, _, ..]) => {
                let binder = self.bind(self.defined_name(*target)?);
                self.definitions.insert(binder, node);
                Declaration::Define(binder)
            }
            ("define-values", [names, _]) => Declaration::Values(
                self.items(*names)?.into_iter().map(|name| self.bind(name)).collect(),
            ),
            ("match-define", [pattern, _]) => {
                self.is_declaring = true;
                for (node, binder, _) in self.clause_pattern("match", &[*pattern]).occurrences {
                    self.declared.insert(node, binder);
                }
                self.is_declaring = false;
                Declaration::Pattern
            }
            (
                "define-syntax"
                | "define-syntax-rule"
                | "define-syntax-parse-rule"
                | "define-simple-macro"
                | "define-syntax-parser"
                | "define-match-expander"
                | "define-macro"
                | "defmacro",
                [target, ..],
            ) => {
                let id = self.ast.nodes.identifier(self.defined_name(*target)?)?;
                self.look_for_assignments(node);
                let is_local = !self.scopes[self.scope].is_global;
                let Some(rules) = self.read_macro(word, node, self.scope) else {
                    self.define(id, Meaning::Syntax(node));
                    return Some(if is_local { Declaration::Opaque } else { Declaration::Macro });
                };
                let index = self.macros.len();
                self.macros.push(rules);
                if word != "define-match-expander" {
                    self.define(id, Meaning::Macro(index));
                    return Some(Declaration::Macro);
                }
                self.define(id, Meaning::Expander(index));
                if is_local { Declaration::Opaque } else { Declaration::Macro }
            }
            (
                "struct"
                | "define-struct"
                | "struct/contract"
                | "define-struct/contract"
                | "serializable-struct"
                | "define-serializable-struct",
                _,
            ) => {
                self.declare_struct(word, operands)?;
                Declaration::Other
            }
            ("define-type", [name, variants @ ..]) => {
                self.declare_variants(*name, &format!("{}?", self.ast.nodes.word(*name)), variants);
                Declaration::Other
            }
            ("define-datatype", [name, predicate, variants @ ..]) => {
                let predicate = self.ast.nodes.word(*predicate).to_string();
                self.declare_variants(*name, &predicate, variants);
                Declaration::Other
            }
            ("sllgen:make-define-datatypes", &[_, grammar]) => {
                self.declare_grammar(grammar)?;
                Declaration::Other
            }
            ("provide" | "#%provide" | "provide/contract", _) => {
                self.module.provides.push(node);
                Declaration::Expression
            }
            ("module", [_, _, ..]) => {
                self.inner_modules.entry(self.module.path.clone()).or_default().push(node);
                Declaration::Expression
            }
            ("require" | "#%require" | "local-require", _) => {
                self.require(operands);
                Declaration::Other
            }
            _ => return None,
        })
    }

    /// A curried function has its name in the innermost list.
    pub(super) fn defined_name(&self, mut target: NodeId) -> Option<NodeId> {
        while let Some(&inner) = self.ast.nodes.items(target).first() {
            target = inner;
        }
        self.ast.nodes.identifier(target).map(|_| target)
    }

    /// Whether a variable is defined as a function, also if its definition is still to come.
    pub(super) fn is_defined_as_function(&self, binder: BinderId) -> bool {
        let nodes = &self.ast.nodes;
        let is_function = |&node: &NodeId| match *nodes.items(node) {
            [_, target, .., value] => {
                let head = nodes.items(value).first().and_then(|&head| self.meaning_quietly(head));
                nodes.list(target).is_some()
                    || matches!(head.and_then(Meaning::standard), Some("lambda" | "λ"))
            }
            _ => false,
        };
        self.ast.binders[binder].lambda.is_some()
            || self.definitions.get(&binder).is_some_and(is_function)
    }

    pub(super) fn definition(&mut self, Declared { node, kind }: Declared) -> Item {
        let items = self.ast.nodes.items(node).to_vec();
        let (target, value) = match kind {
            Declaration::Expression => {
                let value = self.expr(node);
                return Item { node, keyword: None, target: Target::Nothing, value };
            }
            Declaration::Define(binder) => {
                if self.library_word(items[0]) == "define/contract" {
                    self.put_under_contract(Meaning::Variable(binder), items[2]);
                }
                (Target::Values(vec![binder]), self.defined_value(node, &items))
            }
            Declaration::Values(binders) => (Target::Values(binders), self.expr(items[2])),
            Declaration::Pattern => {
                let pattern =
                    Pattern { nodes: vec![items[1]], ..self.clause_pattern("match", &items[1..2]) };
                (Target::Pattern(pattern), self.expr(items[2]))
            }
            Declaration::Macro => (Target::Macro, self.push(node, Origin::Whole, Kind::Constant)),
            Declaration::Other => (Target::Declaration, self.declared_code(node, &items)),
            Declaration::Opaque => (Target::Declaration, self.expr(node)),
        };
        self.item(node, Some(items[0]), target, value)
    }

    /// The options of a struct are code, such as a `prop:procedure`. A local declaration may
    /// also use variables in other places.
    fn declared_code(&mut self, node: NodeId, items: &[NodeId]) -> ExprId {
        let is_option = |&item: &NodeId| {
            matches!(self.ast.nodes.word(item), "#:property" | "#:guard" | "#:methods")
        };
        let options = items.iter().position(is_option);
        let kind = if options.is_some() || !self.scopes[self.scope].is_global {
            let code = &items[options.unwrap_or(items.len())..];
            self.opaque_form(node, Threat::Quotes, |this| this.exprs(code))
        } else {
            Kind::Constant
        };
        self.push(node, Origin::Whole, kind)
    }

    fn defined_value(&mut self, node: NodeId, items: &[NodeId]) -> ExprId {
        let word = self.library_word(items[0]);
        let has_contract = word == "define/contract";
        let (target, body) = (items[1], &items[2 + usize::from(has_contract)..]);
        let contract = has_contract.then(|| self.expr(items[2]));
        let value = match (self.ast.nodes.list(target), body) {
            (None, &[value]) => Some(self.expr(value)),
            (None, _) => None,
            (Some(_), _) => self.defined_function(node, target, body, word == "define/match"),
        };
        let value = value.unwrap_or_else(|| {
            let kind = self.unknown(node);
            self.push(node, Origin::Whole, kind)
        });
        if let (Some(contract), Kind::Lambda(lambda)) = (contract, &self.ast.exprs[value].kind) {
            self.ast.lambdas[*lambda].contract = Some(contract);
            self.ast.exprs[contract].parent = Some(value);
            self.ast.exprs[value].first = self.ast.exprs[contract].first;
        }
        value
    }

    fn defined_function(
        &mut self,
        node: NodeId,
        target: NodeId,
        body: &[NodeId],
        is_match: bool,
    ) -> Option<ExprId> {
        let mut headers = vec![];
        let mut level = target;
        while let ([inner, params @ ..], rest) = self.ast.nodes.split(level) {
            headers.push(self.header(params, rest)?);
            level = *inner;
        }
        let subjects: Vec<NodeId> =
            headers.iter().rev().flat_map(|header| header.names()).collect();
        Some(self.curried(node, &headers, &mut |this, header| {
            if !is_match {
                return this.function_of(node, header, body);
            }
            Kind::Lambda(this.lambda(node, header, |this| {
                let kind = this.clauses("match*", None, node, &subjects, body);
                let kind = kind.unwrap_or_else(|| this.unknown(node));
                this.push(node, Origin::Part, kind)
            }))
        }))
    }

    /// One function for each of `headers`, of which the first is the innermost.
    fn curried(
        &mut self,
        node: NodeId,
        headers: &[Header],
        innermost: &mut dyn FnMut(&mut Self, &Header) -> Kind,
    ) -> ExprId {
        let kind = match headers {
            [] => Kind::Constant,
            [only] => innermost(self, only),
            [inner @ .., outer] => {
                Kind::Lambda(self.lambda(node, outer, |this| this.curried(node, inner, innermost)))
            }
        };
        self.push(node, Origin::Part, kind)
    }
}
