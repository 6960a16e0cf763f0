//! Bodies and the top level: all definitions are declared before any value is resolved.

use super::Resolver;
use super::bindings::Header;
use super::scope::Meaning;
use crate::front::racket::ast::{
    BinderId, Block, Expander, Expansion, ExprId, FieldId, Item, Kind, Member, Origin, Pattern,
    Target,
};
use crate::ir::host::Binder as Form;
use crate::support::deep;
use crate::syntax::{Identifier, NodeId};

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
    Other,
}

impl Resolver<'_> {
    /// The forms of a body as one expression.
    pub(super) fn body(&mut self, node: NodeId, forms: &[NodeId]) -> ExprId {
        match *forms {
            [only] if !self.ast.nodes.head(only).starts_with("define") => self.expr(only),
            _ => {
                let block = self.block(node, forms);
                self.push(node, Origin::Part, block)
            }
        }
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
            let (made, mut declared, mut has_expanded) = (this.ast.nodes.next(), vec![], false);
            for &form in forms {
                has_expanded |= this.declare(form, &mut declared);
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
            Kind::Expanded(Expansion { inner, made, by: Expander::Macro })
        })
    }

    /// Binds what `node` defines. Gives whether a macro had to be expanded for that.
    pub(super) fn declare(&mut self, node: NodeId, out: &mut Vec<Declared>) -> bool {
        let items = self.items(node).unwrap_or_default();
        let mut word = String::new();
        match items.first().and_then(|&head| self.meaning(head)) {
            Some(Meaning::Macro(index)) if self.macros[index].defines => {
                if let Some(expanded) = self.expand(index, node) {
                    deep(|| self.declare(expanded, out));
                    return true;
                }
            }
            Some(Meaning::Library(name)) => word += self.ast.nodes.spelling(name),
            _ => {}
        }
        if word == "begin" {
            let mut has_expanded = false;
            for &form in &items[1..] {
                has_expanded |= deep(|| self.declare(form, out));
            }
            return has_expanded;
        }
        let kind = self.declaration(&word, node, items.get(1..).unwrap_or_default());
        out.push(Declared { node, kind: kind.unwrap_or(Declaration::Expression) });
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
                Declaration::Define(self.bind(self.defined_name(*target)?))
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
                let rules = self.read_macro(node, self.scope, !self.scopes[self.scope].is_global);
                let meaning = if rules.is_some() {
                    Meaning::Macro(self.macros.len())
                } else {
                    Meaning::Syntax(node)
                };
                self.macros.extend(rules);
                self.define(id, meaning);
                Declaration::Macro
            }
            (
                "struct"
                | "define-struct"
                | "struct/contract"
                | "define-struct/contract"
                | "serializable-struct",
                _,
            ) => {
                self.declare_struct(word, operands)?;
                Declaration::Other
            }
            ("define-type", [_, variants @ ..]) | ("define-datatype", [_, _, variants @ ..]) => {
                for &variant in variants {
                    if let Some((&name, fields)) =
                        self.items(variant).as_deref().and_then(<[NodeId]>::split_first)
                    {
                        self.declare_record(name, vec![], fields);
                    }
                }
                let predicate = if word == "define-type" {
                    format!("{}?", self.ast.nodes.word(operands[0]))
                } else {
                    self.ast.nodes.word(operands[1]).into()
                };
                self.declare_member(operands[0], &predicate, Member::Predicate);
                Declaration::Other
            }
            ("require" | "#%require" | "local-require", _) => {
                self.require(operands);
                Declaration::Other
            }
            _ => return None,
        })
    }

    /// A curried function has its name in the innermost list.
    fn defined_name(&self, mut target: NodeId) -> Option<NodeId> {
        while let Some(&inner) = self.ast.nodes.items(target).first() {
            target = inner;
        }
        self.ast.nodes.identifier(target).map(|_| target)
    }

    fn declare_struct(&mut self, word: &str, operands: &[NodeId]) -> Option<()> {
        let (name, parent, fields) = match *operands {
            [name, parent, fields, ..] if self.ast.nodes.identifier(parent).is_some() => {
                (name, Some(parent), fields)
            }
            [names, fields, ..] => match *self.ast.nodes.items(names) {
                [name, parent] => (name, Some(parent), fields),
                _ => (names, None, fields),
            },
            _ => return None,
        };
        let inherited = match parent.and_then(|parent| self.meaning(parent)) {
            Some(Meaning::Member(Member::Constructor(index))) => {
                self.ast.constructors[index].clone()
            }
            _ => vec![],
        };
        let index = self.declare_record(name, inherited, &self.items(fields)?)?;
        if word.starts_with("define") {
            self.declare_member(
                name,
                &format!("make-{}", self.ast.nodes.word(name)),
                Member::Constructor(index),
            );
        }
        Some(())
    }

    fn declare_record(
        &mut self,
        name: NodeId,
        mut all: Vec<FieldId>,
        fields: &[NodeId],
    ) -> Option<usize> {
        let (id, word) = (self.ast.nodes.identifier(name)?, self.ast.nodes.word(name).to_string());
        for &field in fields {
            let id = self.ast.fields.push(());
            let accessor = format!(
                "{word}-{}",
                self.ast.nodes.word(self.defined_name(field).unwrap_or(field))
            );
            self.declare_member(name, &accessor, Member::Accessor(id));
            self.declare_member(name, &format!("set-{accessor}!"), Member::Mutator(id));
            all.push(id);
        }
        let index = self.ast.constructors.len();
        self.ast.constructors.push(all);
        self.variants.insert(id.name, index);
        self.define(id, Meaning::Member(Member::Constructor(index)));
        self.declare_member(name, &format!("{word}?"), Member::Predicate);
        Some(index)
    }

    /// A function of the user's own may have the name of a member that the record lacks.
    fn declare_member(&mut self, record: NodeId, word: &str, member: Member) {
        let mark = self.ast.nodes.identifier(record).and_then(|id| id.mark);
        let id = Identifier { name: self.ast.nodes.intern(word), mark };
        self.scopes[self.scope].bindings.entry(id).or_insert(Meaning::Member(member));
    }

    pub(super) fn definition(&mut self, Declared { node, kind }: Declared) -> Item {
        let items = self.ast.nodes.items(node).to_vec();
        let (target, value) = match kind {
            Declaration::Expression => {
                let value = self.expr(node);
                return Item { node, keyword: None, target: Target::Nothing, value };
            }
            Declaration::Define(binder) => {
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
        };
        self.item(node, Some(items[0]), target, value)
    }

    /// The options of a struct are code, such as a `prop:procedure`.
    fn declared_code(&mut self, node: NodeId, items: &[NodeId]) -> ExprId {
        let options = items.iter().position(|&item| {
            self.ast.nodes.word(item) == "#:property" || self.ast.nodes.word(item) == "#:guard"
        });
        let kind = match options {
            Some(at) => self.nested(node, false, |this| this.exprs(&items[at..])),
            None => Kind::Constant,
        };
        self.push(node, Origin::Whole, kind)
    }

    fn defined_value(&mut self, node: NodeId, items: &[NodeId]) -> ExprId {
        let word = self.library_word(items[0]).to_string();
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
