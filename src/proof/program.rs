//! A program as the model in Coq has it: four forms of expression, each with an id.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::ir::{FunId, Literal, Pattern, Prim, SiteId, StringId, Symbols, Tag, TagId, VarId};
use crate::source::Span;
use crate::support::{IdVec, deep, ids};

ids! { ExprId }

/// What a value starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Literal(Literal),
    /// A record of the source.
    Data(TagId),
    Prim(Prim),
    Function(FunId),
    /// The function that builds a record of the source.
    Constructor(TagId),
    /// A record that stands for a function.
    Record(TagId),
    /// The result of a program that has no call to make.
    Nothing,
}

impl Head {
    pub const FALSE: Head = Head::Literal(Literal::Boolean(false));

    pub fn of_tag(tag: TagId, symbols: &Symbols) -> Head {
        let is_declared = matches!(symbols.tags[tag], Tag::Declared { .. });
        if is_declared { Head::Data(tag) } else { Head::Record(tag) }
    }

    pub fn record(self) -> Option<TagId> {
        if let Head::Record(tag) = self { Some(tag) } else { None }
    }

    pub fn is_function(self) -> bool {
        !matches!(self, Head::Literal(_) | Head::Data(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Build(Head),
    Apply,
    /// An `error` of the source.
    Raise(StringId),
    /// Any other failure.
    Abort,
}

/// How a choice was written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Match,
    Let,
    /// These three have the arm for `#f` first.
    If,
    And,
    Or,
}

pub(crate) struct Arm {
    pub pattern: Pattern,
    pub body: ExprId,
    /// Only that of a `match` has one.
    pub span: Option<Span>,
}

pub(crate) enum Form {
    Var(VarId),
    Do(Operation, Vec<ExprId>),
    Match(Style, ExprId, Vec<Arm>),
    Fun(Head),
}

pub(crate) struct Expr {
    pub form: Form,
    pub site: Option<SiteId>,
    /// The name of the machine's rule that starts here, or that all rules from here start with.
    pub label: Option<Label>,
}

pub(crate) struct Label {
    pub name: String,
    pub is_one_rule: bool,
}

pub(crate) struct Function {
    pub captured: Vec<VarId>,
    pub params: Vec<VarId>,
    pub body: ExprId,
    pub is_global: bool,
}

#[derive(Default)]
pub(crate) struct Program {
    pub exprs: IdVec<ExprId, Expr>,
    pub functions: IndexMap<Head, Function, FxBuildHasher>,
}

impl Program {
    /// Whether `test` holds of the expression or of a part of it, also inside a `fun`.
    pub fn has(&self, id: ExprId, test: &impl Fn(&Form) -> bool) -> bool {
        let (form, has) = (&self.exprs[id].form, |&part: &ExprId| deep(|| self.has(part, test)));
        test(form)
            || match form {
                Form::Var(_) => false,
                Form::Do(_, operands) => operands.iter().any(has),
                Form::Match(_, subject, arms) => {
                    has(subject) || arms.iter().any(|arm| has(&arm.body))
                }
                Form::Fun(head) => has(&self.functions[head].body),
            }
    }

    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        self.exprs.values().flat_map(|expr| expr.arms())
    }

    /// The head of an expression that only builds a value with no fields.
    pub fn constant(&self, id: ExprId) -> Option<Head> {
        let Form::Do(Operation::Build(head), fields) = &self.exprs[id].form else { return None };
        fields.is_empty().then_some(*head)
    }
}

impl Expr {
    pub fn arms(&self) -> &[Arm] {
        if let Form::Match(_, _, arms) = &self.form { arms } else { &[] }
    }
}
