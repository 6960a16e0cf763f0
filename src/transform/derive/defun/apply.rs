//! The records and the apply function of one space, as they are collected.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::analysis::Space;
use crate::ir::anf::{
    Command, {self},
};
use crate::ir::host::Role;
use crate::ir::{
    Atom, Block, Branch, Family, Fun, FunId, FunKind, Function, Hint, Marks, Position, Symbols,
    Tag, TagId, Term, VarId, Word,
};

pub(super) struct ApplyBuilder {
    pub family: Family,
    pub id: FunId,
    /// The parameters of the apply function: the record, and the others.
    pub subject: VarId,
    pub params: Vec<VarId>,
    pub cases: Vec<Branch<Block>>,
    /// The members that return their argument, with their records.
    identities: Vec<(TagId, FunId)>,
    /// How many members capture another member.
    pub chained: usize,
    /// Each parameter that a member uses, by position, with the member's name for it.
    pub proposals: Vec<(usize, Word)>,
    /// Whether all calls that name their operator agree on the name.
    has_one_name: bool,
}

impl ApplyBuilder {
    /// Finds who calls the space most, and by which name, and makes the parameters that its cases
    /// share.
    pub fn new(space: &Space, symbols: &mut Symbols) -> ApplyBuilder {
        let places = space.calls.iter().map(|call| symbols.sites[call.site]);
        let home = commonest(
            places
                .chain(space.members.first().map(|&fun| symbols.funs[fun].place))
                .map(|place| place.owner),
        );
        let home = home.expect("a space has a member or a call");
        let operators = operator_names(space, symbols);
        let called = commonest(operators.clone());
        let has_one_name = operators.into_iter().all(|name| Some(name) == called);
        let is_continuation = space.members.iter().any(|&fun| symbols.funs[fun].is_continuation());
        let apply = space.members.iter().find_map(|&fun| symbols.funs[fun].marks.apply);
        let marks = Marks { atomic: space.is_atomic(symbols), apply, ..Marks::default() };
        let place = symbols.funs[home].place;
        let apply = symbols.funs.push(Function::new(FunKind::Apply, place, marks));

        let mut params: Vec<VarId> =
            (0..space.signature.arity).map(|_| symbols.fresh_value(place.span)).collect();
        if space.signature.cps {
            params.push(symbols.fresh_continuation(place.span));
        }
        ApplyBuilder {
            family: Family {
                tags: vec![],
                halt: None,
                apply: Some(apply),
                is_continuation,
                is_environment: false,
                serves: vec![],
                arity: space.signature.arity,
                home,
                called,
            },
            id: apply,
            subject: symbols.fresh_value(place.span),
            params,
            identities: vec![],
            cases: vec![],
            chained: 0,
            proposals: vec![],
            has_one_name,
        }
    }

    /// The `f` of a general `extend` says less than the `cells` of one who uses it.
    pub fn make_environment(&mut self, space: &Space, symbols: &Symbols) {
        let names = operator_names(space, symbols);
        let telling = commonest(names.filter(|&name| symbols.words.is_descriptive(name)));
        self.family.called = telling.or(self.family.called);
        self.family.is_environment = true;
        let mut fields = vec![];
        for case in &self.cases {
            case.pattern.for_each_binder(|field| fields.extend(symbols.vars[field].word()));
        }
        if self.proposals.iter().any(|proposal| !fields.contains(&proposal.1)) {
            self.proposals.retain(|proposal| !fields.contains(&proposal.1));
        }
    }

    pub fn add_case(&mut self, member: &anf::Fun, case: Branch<Block>) {
        if let Some(tag) = case.pattern.tag()
            && is_identity(member)
        {
            self.identities.push((tag, member.id));
        }
        self.cases.push(case);
    }

    /// The apply function: one `match`, with the cases in the order of the source.
    pub fn finish(mut self, symbols: &mut Symbols) -> (Family, Fun) {
        let generated = self.family.is_continuation;
        let written = !generated && written_in_cps(&self, symbols);
        let family = &mut self.family;
        if generated && family.halt.is_none() {
            family.halt = final_frame(&self.cases, symbols);
        }
        if written {
            family.is_continuation = true;
            family.halt = self
                .identities
                .iter()
                // Of several, the one that a run starts with.
                .min_by_key(|member| !symbols.funs[symbols.funs[member.1].place.owner].entry)
                .map(|member| member.0);
        }
        for (i, &param) in
            self.params.iter().enumerate().filter(|_| !generated || family.arity != 1)
        {
            let proposals = || {
                self.proposals.iter().filter(|proposal| proposal.0 == i).map(|proposal| proposal.1)
            };
            // What most members call otherwise is simply a value, as is what any continuation does.
            let is_value = |name: &Word| {
                let others = proposals().filter(|proposal| proposal != name).count();
                2 * others > proposals().count() || written && family.arity == 1 && others > 0
            };
            if let Some(name) = commonest(proposals()).filter(|name| !is_value(name)) {
                symbols.set_hint(param, Hint::Written(name));
            }
        }
        self.cases.sort_by_cached_key(|case| {
            match case.pattern.tag().map(|tag| (Some(tag) != family.halt, &symbols.tags[tag])) {
                Some((_, Tag::Function { fun, .. }))
                    if symbols.host.role(*fun) == Some(Role::Foreign) =>
                {
                    (2, 0, None)
                }
                Some((later, Tag::Function { fun, .. })) => (
                    u8::from(later),
                    if generated { symbols.frame_order(*fun) } else { case.span.start() },
                    Some(*fun),
                ),
                _ => (2, 0, None),
            }
        });
        family.tags = self.cases.iter().filter_map(|case| case.pattern.tag()).collect();

        let place = symbols.funs[self.id].place;
        let taken = |name: &Word| {
            self.params.iter().any(|&param| symbols.vars[param].word() == Some(*name))
        };
        // A letter that only some calls use, as `r` for a resumption, would mislead.
        let is_apt =
            |name: &Word| written || self.has_one_name || symbols.words.is_descriptive(*name);
        let hint = match family.called.filter(|name| is_apt(name) && !taken(name)) {
            _ if generated && family.tags.iter().any(|&tag| symbols.is_meta_frame(tag)) => {
                symbols.meta_hint()
            }
            _ if generated => Hint::Continuation,
            Some(name) => Hint::Written(name),
            None => Hint::Function,
        };
        let subject = self.subject;
        symbols.set_hint(subject, hint);
        let body = Term::matching(symbols.sites.push(place), subject.into(), self.cases).into();
        let params = std::iter::once(subject).chain(self.params).map(Into::into).collect();
        let apply = Fun { id: self.id, params, body };
        (self.family, apply)
    }
}

/// The name of the operator at each call of a space that has one.
fn operator_names(space: &Space, symbols: &Symbols) -> impl Iterator<Item = Word> + Clone {
    space.calls.iter().filter_map(|call| {
        let Atom::Var(var) = call.operator else { return None };
        symbols.vars[var]
            .word()
            .filter(|&name| symbols.words[name].starts_with(char::is_alphabetic))
    })
}

/// Whether the user's own functions look like continuations: they are passed in
/// tail calls and never returned, one holds another, and one is there from the start.
fn written_in_cps(builder: &ApplyBuilder, symbols: &Symbols) -> bool {
    let Family { is_environment, serves, arity, .. } = &builder.family;
    let is_thunk = *arity == 0 && symbols.evaluator().is_some_and(|fun| !serves.contains(&fun));
    if *is_environment || is_thunk {
        return false;
    }
    let members =
        builder.cases.iter().filter_map(|case| symbols.tags[case.pattern.tag()?].function());
    if let Some(pool) = members.clone().find_map(|fun| symbols.host.pool_of_fun.get(&fun)) {
        return symbols.host.pools[*pool].is_continuation;
    }
    let stands = |wanted: Position| {
        members.clone().any(|fun| matches!(symbols.funs[fun].kind, FunKind::Lambda(_, position) if position == wanted))
    };
    stands(Position::Argument)
        && !stands(Position::Result)
        && (1..builder.cases.len()).contains(&builder.chained)
}

/// The one frame of an entry point that gives the answer of the whole run.
fn final_frame(cases: &[Branch<Block>], symbols: &Symbols) -> Option<TagId> {
    let is_final = |case: &&Branch<Block>| {
        let frame = case.pattern.tag().and_then(|tag| symbols.tags[tag].function());
        let mut ends = frame.is_some_and(|fun| symbols.funs[symbols.funs[fun].place.owner].entry);
        case.body.for_each_global(|fun| ends &= symbols.funs[fun].is_atomic());
        case.body.for_each_end(&mut |end| ends &= !end.calls_a_value());
        ends
    };
    let mut finals = cases.iter().filter(is_final).filter(|_| symbols.focus.is_some());
    finals.next().filter(|_| finals.next().is_none())?.pattern.tag()
}

/// Whether it only returns its one argument, directly or to its continuation.
fn is_identity(fun: &anf::Fun) -> bool {
    let [param] = fun.params[..] else { return false };
    let param = Atom::Var(param.var);
    let returns_it = if let Command::Call(call) = &fun.body.result {
        fun.continuation.map(Atom::Var) == Some(call.operator) && *call.operands == [param]
    } else {
        matches!(fun.body.result, Command::Atom(result) if result == param)
    };
    returns_it && fun.body.statements.iter().all(|statement| statement.comment().is_some())
}

/// The most frequent item; of those, the first.
fn commonest<T: Copy + Eq + Hash>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = IndexMap::<T, usize, FxBuildHasher>::default();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts.into_iter().rev().max_by_key(|entry| entry.1).map(|entry| entry.0)
}
