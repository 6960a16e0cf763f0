//! The declarations of records, and the contracts that may put a proxy around a function.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{Field, FieldId, Member};
use crate::support::Id;
use crate::syntax::{Identifier, NodeId};

/// A field as it is declared.
struct Declared {
    name: NodeId,
    field: Field,
}

impl Resolver<'_> {
    /// `(struct name parent (field ...) option ...)`, or one of its relatives.
    pub(super) fn declare_struct(&mut self, word: &str, operands: &[NodeId]) -> Option<()> {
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
        let mut active = Vec::from_iter(self.has_code(operands, fields).then_some(operands[0]));
        let mut inherited = vec![];
        match parent.and_then(|parent| self.meaning(parent)) {
            Some(Meaning::Member(Member::Constructor(index))) => {
                inherited.clone_from(&self.ast.constructors[index]);
                active.extend(self.ast.active_records.get(&index).into_iter().flatten());
            }
            other => active.extend(other.and(parent)),
        }
        let fields = self.written_fields(&self.items(fields)?);
        let index = self.declare_record(name, inherited, fields)?;
        self.ast.active_records.extend((!active.is_empty()).then_some((index, active)));
        let constructor = Member::Constructor(index);
        if word.starts_with("define") {
            self.declare_member(name, &format!("make-{}", self.ast.nodes.word(name)), constructor);
        }
        for pair in operands.windows(2) {
            if self.ast.nodes.word(pair[0]).ends_with("name")
                && self.ast.nodes.keyword(pair[0]).is_some()
            {
                self.define(self.ast.nodes.identifier(pair[1])?, Meaning::Member(constructor));
            }
        }
        Some(())
    }

    /// Whether a struct is more than its fields, so that Racket may run code on them.
    fn has_code(&self, operands: &[NodeId], fields: NodeId) -> bool {
        let nodes = &self.ast.nodes;
        let is_code = |pair: &[NodeId]| {
            matches!(
                nodes.word(pair[0]),
                "#:property" | "#:methods" | "#:guard" | "#:super" | "#:auto-value"
            ) && !nodes.word(pair[1]).ends_with(":custom-write")
        };
        let mut is_automatic = false;
        nodes.for_each_node(fields, |node| is_automatic |= nodes.word(node) == "#:auto");
        is_automatic || operands.windows(2).any(is_code)
    }

    /// `(define-type name [variant (field contract) ...] ...)`, or a `define-datatype`.
    pub(super) fn declare_variants(&mut self, name: NodeId, predicate: &str, variants: &[NodeId]) {
        for &variant in variants {
            if let [tag, ref fields @ ..] = self.items(variant).unwrap_or_default()[..] {
                let fields = self.written_fields(fields);
                self.declare_record(tag, vec![], fields);
            }
        }
        self.declare_member(name, predicate, Member::Predicate);
    }

    /// `(sllgen:make-define-datatypes tokens grammar)`, if the grammar is a quoted list.
    pub(super) fn declare_grammar(&mut self, mut grammar: NodeId) -> Option<()> {
        if let Some(Meaning::Variable(binder)) = self.meaning(grammar) {
            grammar = *self.ast.nodes.items(*self.definitions.get(&binder)?).last()?;
        }
        let [_, productions] = self.items(grammar)?[..] else { return None };
        for production in
            self.items(productions).filter(|_| self.library_head(grammar) == "quote")?
        {
            let [nonterminal, items, variant] = self.items(production)?[..] else { return None };
            let mut fields = vec![];
            let nodes = &self.ast.nodes;
            for &item in nodes.items(items) {
                let field = Field { is_list: nodes.list(item).is_some(), is_wrapped: false };
                nodes.for_each_symbol(item, |name, _| {
                    if !matches!(nodes.word(name), "arbno" | "separated-list") {
                        fields.push(Declared { name, field });
                    }
                });
            }
            self.declare_record(variant, vec![], fields);
            let predicate = format!("{}?", self.ast.nodes.word(nonterminal));
            self.declare_member(nonterminal, &predicate, Member::Predicate);
        }
        Some(())
    }

    /// Each is `x`, `[x contract]` or `[x option ...]`.
    fn written_fields(&mut self, fields: &[NodeId]) -> Vec<Declared> {
        let mut declared = vec![];
        for &node in fields {
            let items = self.ast.nodes.items(node).to_vec();
            let mut field = Field::default();
            if let [_, .., contract] = items[..] {
                field.is_list = matches!(self.library_head(contract), "listof" | "list-of")
                    || self.library_word(contract) == "list?";
                let id = FieldId::new(self.ast.fields.len() + declared.len());
                self.field_contracts.push((id, contract, self.scope));
            }
            declared.push(Declared { name: items.first().copied().unwrap_or(node), field });
        }
        declared
    }

    fn declare_record(
        &mut self,
        name: NodeId,
        mut all: Vec<FieldId>,
        fields: Vec<Declared>,
    ) -> Option<usize> {
        let word = self.ast.nodes.word(name).to_string();
        for declared in fields {
            let field = self.ast.fields.push(declared.field);
            let accessor = format!("{word}-{}", self.ast.nodes.word(declared.name));
            self.declare_member(name, &accessor, Member::Accessor(field));
            self.declare_member(name, &format!("set-{accessor}!"), Member::Mutator(field));
            all.push(field);
        }
        let id = self.ast.nodes.identifier(name)?;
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

    /// Finds the fields whose contracts wrap functions. A contract may name a later definition.
    pub(super) fn check_field_contracts(&mut self) {
        let outer = self.scope;
        for (field, contract, scope) in std::mem::take(&mut self.field_contracts) {
            self.scope = scope;
            self.ast.fields[field].is_wrapped = self.wraps(contract);
        }
        self.scope = outer;
    }

    /// Notes that what a name stands for is only seen through `contract`.
    pub(super) fn put_under_contract(&mut self, meaning: Meaning, contract: NodeId) {
        let wraps = match self.library_head(contract) {
            "->" | "->*" => {
                self.ast.nodes.items(contract)[1..].iter().any(|&part| self.wraps(part))
            }
            _ => self.wraps(contract),
        };
        if let Meaning::Variable(binder) = meaning {
            self.ast.wrapping.extend(wraps.then_some(binder));
        } else if let Meaning::Member(Member::Accessor(field)) = meaning {
            self.ast.fields[field].is_wrapped |= wraps;
        }
    }

    /// Whether a contract may put a proxy around a function: `(listof (-> number? number?))`
    /// does, and `procedure?` does not.
    fn wraps(&self, contract: NodeId) -> bool {
        let nodes = &self.ast.nodes;
        let mut pending = vec![contract];
        let mut seen = FxHashSet::default();
        let mut wraps = false;
        while let Some(node) = pending.pop() {
            nodes.for_each_symbol(node, |word, id| {
                let meaning = self.lookup_in(id, self.scope);
                wraps |= meaning.standard().is_some_and(is_function_contract)
                    || meaning == Meaning::UNKNOWN && nodes.word(word).ends_with("/c");
                if let Meaning::Variable(binder) = meaning
                    && !nodes.word(word).ends_with('?')
                    && seen.insert(binder)
                {
                    pending.extend(self.definitions.get(&binder));
                }
            });
        }
        wraps
    }
}

fn is_function_contract(name: &str) -> bool {
    matches!(
        name,
        "->" | "->*"
            | "->i"
            | "->d"
            | "case->"
            | "dynamic->*"
            | "unconstrained-domain->"
            | "predicate/c"
    )
}
