//! The identifiers of a Coq file. Each is defined as the name or the tag that it spells.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::back::spellings::Spellings;
use crate::ir::{Prim, Type, VarId};
use crate::naming::Named;
use crate::proof::{Chain, ExprId, Form, Head, Operation, Program};
use crate::support::IdSet;

/// Coq's keywords, those of `syntax.v`, and what the user's module mentions of the library.
pub(super) const RESERVED: &str = "_ as at by cofix def else end error exists exists2 fix for forall fun if IF \
    in let match mod return stuck then type using where with Axiom CoFixpoint Definition Eval \
    Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable Name Data Code Integer \
    String Boolean true false bytes declarations types evaluator machine";

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Variable(String),
    Head(Head),
    Type(Type),
}

pub(super) struct Names<'a> {
    pub named: &'a Named,
    chain: &'a Chain,
    spellings: Spellings<Key>,
    /// Each identifier with the constructor that defines it, and whether it is written yet.
    declared: IndexMap<String, (&'static str, bool), FxBuildHasher>,
}

impl<'a> Names<'a> {
    pub fn new(chain: &'a Chain) -> Self {
        let mut reserved: Vec<&str> = RESERVED.split(' ').collect();
        for program in &chain.programs {
            reserved.extend(named_primitives(program).into_iter().map(Prim::tag));
        }
        let spellings = Spellings::new(reserved, variant);
        let mut names =
            Names { named: &chain.named, chain, spellings, declared: IndexMap::default() };
        // The model knows this one by its name.
        names.head(Head::Function(chain.named.unit.module.main));
        names
    }

    fn get(&mut self, key: Key, constructor: &'static str, text: &str) -> String {
        let name = self.spellings.get(key, || identifier(text));
        self.declared.entry(name.clone()).or_insert((constructor, false));
        name
    }

    /// What a variable would like to be called.
    pub fn proposal(&self, var: VarId, is_machine: bool) -> String {
        let symbols = &self.named.unit.symbols;
        let written = symbols.vars[var].word().map(|word| &symbols.words[word]);
        self.named.names.var(var).filter(|_| is_machine).or(written).unwrap_or("v").into()
    }

    /// Variables that are spelled alike in the source are so here.
    pub fn variable(&mut self, text: &str) -> String {
        self.get(Key::Variable(text.into()), "Name", text)
    }

    /// For all but a literal.
    pub fn head(&mut self, head: Head) -> String {
        let (names, symbols) = (&self.named.names, &self.named.unit.symbols);
        let tag = |tag| names.tag(tag).map_or_else(|| symbols.tag_name(tag), String::from);
        let (constructor, text) = match head {
            Head::Prim(prim) => return prim.tag().into(),
            Head::Data(id) => ("Data", tag(id)),
            Head::Record(id) => ("Code", tag(id)),
            Head::Constructor(id) => ("Name", format!("make_{}", tag(id))),
            Head::Function(fun) => {
                let mut all = self.chain.programs.iter().filter_map(|p| p.functions.get(&head));
                let text = names.fun(fun).map_or_else(|| symbols.fun_name(fun), String::from);
                (if all.any(|function| function.is_global) { "Name" } else { "Code" }, text)
            }
            Head::Literal(_) | Head::Nothing => unreachable!("it has no name"),
        };
        self.get(Key::Head(head), constructor, &text)
    }

    pub fn of_type(&mut self, ty: Type) -> String {
        let text = self.named.unit.symbols.type_name(ty);
        match ty {
            Type::Base(_) => text,
            Type::Any | Type::Data(_) => self.get(Key::Type(ty), "Name", &text),
            Type::Record(_) => self.get(Key::Type(ty), "Name", &format!("{text}_type")),
        }
    }

    /// The definitions of the identifiers that are new since the last call.
    pub fn declarations(&mut self) -> Vec<String> {
        let mut new = vec![];
        for (name, (constructor, is_written)) in &mut self.declared {
            if !std::mem::replace(is_written, true) {
                new.push((*constructor, format!("Definition {name} := {constructor} \"{name}\".")));
            }
        }
        new.sort_by_key(|declaration| declaration.0);
        new.into_iter().map(|declaration| declaration.1).collect()
    }
}

/// Those that a program mentions other than by a sign. The user may have the names of the rest.
fn named_primitives(program: &Program) -> Vec<Prim> {
    let (mut signs, mut named) = (IdSet::default(), vec![]);
    for expr in program.exprs.values() {
        if let (Form::Do(_, parts), Some(_)) = (&expr.form, infix(&expr.form, program)) {
            signs.insert(parts[0]);
        }
    }
    for id in program.exprs.ids().filter(|&id| !signs.contains(id)) {
        if let Some(Head::Prim(prim)) = program.constant(id) {
            named.push(prim);
        }
    }
    named
}

/// The sign and the operands of a call that is written with an operator.
pub(super) fn infix(form: &Form, program: &Program) -> Option<(&'static str, ExprId, ExprId)> {
    let Form::Do(Operation::Apply, parts) = form else { return None };
    let (Some(Head::Prim(prim)), &[_, left, right]) = (program.constant(parts[0]), &parts[..])
    else {
        return None;
    };
    let is_sign = |prim: Prim| !prim.name().contains(char::is_alphabetic);
    is_sign(prim).then_some((prim.name(), left, right))
}

pub(super) fn variant(name: &str, n: usize) -> String {
    if n <= 3 { format!("{name}{}", "'".repeat(n - 1)) } else { format!("{name}'{n}") }
}

/// Keeps Latin and Greek letters, and digits.
pub(crate) fn identifier(text: &str) -> String {
    let is_letter =
        |c: char| c.is_ascii_alphabetic() || matches!(c, 'α'..='ω' | 'Γ'..='Ρ' | 'Σ'..='Ω');
    let mut name = String::new();
    for c in text.replace("->", "_to_").chars() {
        match c {
            _ if is_letter(c) || c.is_ascii_digit() => name.push(c),
            '*' | '^' | '\'' => name.push('\''),
            _ if name.is_empty() || name.ends_with('_') => {}
            _ => name.push('_'),
        }
    }
    let name = name.trim_end_matches('_');
    if name.starts_with(is_letter) { name.into() } else { format!("x{name}") }
}
