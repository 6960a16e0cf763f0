//! Passes the fields of a record that every caller builds, and the callee takes apart.
//!
//! ```text
//! (continue k {Pair a b})                       = (continue k a b)
//! (continue k (alloc h))                        = (let {Pair v s} (alloc h)) (continue k v s)
//! (def continue (k x) (let {Pair p q} x) e)     = (def continue (k v s) (let p v) (let q s) e)
//! ```
//!
//! Where the callee needs the record whole, it builds it again.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{
    Block, Fun, FunId, Hint, Match, Module, Pattern, Program, Statement, Symbols, TagId, Term,
    VarId,
};
use crate::support::IdSet;

/// Each opens one parameter, and walks the whole program.
const MOST_ROUNDS: usize = 16;

pub(crate) fn pass_in_registers(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    // A machine stays as it is.
    if program.families.is_empty() {
        return;
    }
    let mut opened = FxHashMap::default();
    for _ in 0..MOST_ROUNDS {
        // A pair in a pair is more of the same. Any other record in a register is a value.
        let is_outer = |(at, tuple): &(usize, Tuple)| {
            let param = program.defs[*at].params[tuple.position].var;
            opened.get(&param).is_none_or(|&outer| outer == tuple.tag)
        };
        let mut tuples = tuples(program, module, symbols).into_iter().filter(is_outer);
        let Some((at, tuple, def)) = tuples
            .find_map(|(at, tuple)| Some((at, tuple, open(&program.defs[at], tuple, symbols)?)))
        else {
            return;
        };
        let registers = def.params[tuple.position..][..symbols.tags[tuple.tag].arity()].to_vec();
        let registers: Vec<VarId> = registers.iter().map(|param| param.var).collect();
        opened.extend(registers.iter().map(|&register| (register, tuple.tag)));
        program.defs[at] = def;
        for def in &mut program.defs {
            def.body.rewrite_nested(&mut |block| unpack_result(block, tuple, &registers, symbols));
            def.body.rewrite(&mut |term| spread(term, tuple));
        }
    }
}

/// A parameter that always gets one kind of record.
#[derive(Clone, Copy)]
struct Tuple {
    mode: FunId,
    position: usize,
    tag: TagId,
}

impl Tuple {
    fn argument<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        term.direct_call().filter(|call| call.0 == self.mode).map(|call| &call.1[self.position])
    }
}

/// With the index of its definition. A mode may also hand itself a variable, which `open` sees to.
fn tuples(program: &Program, module: &Module, symbols: &Symbols) -> Vec<(usize, Tuple)> {
    let defs: FxHashMap<FunId, &Fun> = program.defs.iter().map(|def| (def.id, def)).collect();
    let mut passed = FxHashMap::<(FunId, usize), Vec<Option<TagId>>>::default();
    let mut fixed = program.used_as_values(symbols);
    for def in &program.defs {
        let mut ends = IdSet::default();
        def.body.for_each_nested(&mut |block| ends.extend(block.result.site()));
        def.body.walk(&mut |term| {
            let Some((callee, arguments)) = term.direct_call() else { return };
            if defs.get(&callee).is_none_or(|callee| callee.params.len() != arguments.len()) {
                fixed.insert(callee);
            }
            for (i, argument) in arguments.iter().enumerate() {
                // A `let` can go before the call only if nothing else runs first.
                let has_room = || {
                    arguments[..i].iter().all(Term::is_value)
                        && term.site().is_some_and(|site| ends.contains(site))
                };
                let tag = match argument {
                    Term::Atom(_) if callee == def.id => continue,
                    Term::Record(tag, _) => Some(*tag),
                    _ => result_of(argument, &defs).filter(|_| has_room()),
                };
                passed.entry((callee, i)).or_default().push(tag);
            }
        });
    }
    let mut found = vec![];
    for (at, def) in program.defs.iter().enumerate() {
        if symbols.funs[def.id].is_atomic()
            || fixed.contains(def.id)
            || module.is_root(def.id, symbols)
        {
            continue;
        }
        for position in 0..def.params.len() {
            if let Some(tags) = passed.get(&(def.id, position))
                && let Some(Some(tag)) = unanimous(tags)
                && is_tuple(tag, symbols)
            {
                found.push((at, Tuple { mode: def.id, position, tag }));
            }
        }
    }
    found
}

/// Whether the user has declared it with several fields, and not as one case of a type.
fn is_tuple(tag: TagId, symbols: &Symbols) -> bool {
    let mut sums = symbols.data.values().filter(|data| data.alternatives.len() > 1);
    symbols.tags[tag].types().len() > 1 && !sums.any(|data| data.own.contains(&tag))
}

/// The one kind of record that a call of a helper returns.
fn result_of(call: &Term, defs: &FxHashMap<FunId, &Fun>) -> Option<TagId> {
    let (mut pending, mut tags, mut seen) = (vec![call], vec![], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if let Term::Record(tag, _) = term {
            tags.push(*tag);
            continue;
        }
        let callee = term.direct_call()?.0;
        if seen.insert(callee) {
            defs.get(&callee)?.body.for_each_end(&mut |end| pending.push(end));
        }
    }
    unanimous(&tags)
}

fn unanimous<T: Copy + PartialEq>(items: &[T]) -> Option<T> {
    items.first().copied().filter(|first| items.iter().all(|item| item == first))
}

/// The mode with a parameter for each field, unless it mostly needs the whole record.
fn open(def: &Fun, tuple: Tuple, symbols: &mut Symbols) -> Option<Fun> {
    let (mut def, mut patterns) = (def.clone(), vec![]);
    let param = def.params[tuple.position].var;
    remove_aliases(&mut def.body, param);
    let mut builds_all = true;
    def.body.walk(&mut |term| {
        let is_other =
            |argument: &Term| matches!(argument, Term::Atom(_)) && argument.var() != Some(param);
        builds_all &= !tuple.argument(term).is_some_and(is_other);
        if let Term::Match(choice) = term
            && choice.subject.var() == Some(param)
        {
            patterns.extend(choice.branches.iter().map(|branch| branch.pattern.clone()));
        }
    });
    def.body.for_each_statement(&mut |statement| {
        if let Statement::Let(_, pattern, value) = statement
            && value.var() == Some(param)
        {
            patterns.push(pattern.clone());
        }
    });
    patterns.retain(|pattern| pattern.tag() == Some(tuple.tag));
    if !builds_all || patterns.is_empty() {
        return None;
    }
    let registers: Vec<VarId> = (0..symbols.tags[tuple.tag].arity())
        .map(|i| {
            let register = symbols.copy_var(param);
            let name = register_name(&patterns, tuple.tag, i, symbols);
            let hint = name.map_or(Hint::Value, |name| Hint::Written(symbols.words.intern(&name)));
            symbols.set_hint(register, hint);
            register
        })
        .collect();
    let whole = Term::Record(tuple.tag, registers.iter().copied().map(Term::from).collect());
    let mut opener = Opener { param, tag: tuple.tag, registers, fields: FxHashMap::default() };
    def.body.rewrite_nested(&mut |block| opener.block(block));
    let mut rebuilt = 0;
    def.body.walk(&mut |term| {
        rebuilt += i32::from(term.var() == Some(param));
        rebuilt -= i32::from(tuple.argument(term).and_then(Term::var) == Some(param));
    });
    opener.fields.insert(param, whole);
    def.body.substitute(&opener.fields);
    def.params
        .splice(tuple.position..=tuple.position, opener.registers.into_iter().map(Into::into));
    (rebuilt <= patterns.len().div_ceil(2) as i32).then_some(def)
}

/// Lets the branches that name the whole of `param` use that.
fn remove_aliases(body: &mut Block, param: VarId) {
    let mut aliases = FxHashMap::default();
    body.rewrite(&mut |term| {
        if let Term::Match(choice) = term
            && choice.subject.var() == Some(param)
        {
            for branch in &mut choice.branches {
                if let Pattern::Bind(alias) = branch.pattern {
                    aliases.insert(alias, param.into());
                    branch.pattern = Pattern::Wildcard;
                }
            }
        }
    });
    body.substitute(&aliases);
}

/// The field's own name if some pattern uses it, or else what most of them call it.
fn register_name(patterns: &[Pattern], tag: TagId, i: usize, symbols: &Symbols) -> Option<String> {
    let name = |pattern: &Pattern| {
        let Pattern::Bind(var) = pattern.parts()[i] else { return None };
        // `s1` and `s*` are later states of `s`.
        let name = &symbols.words[symbols.vars[var].word()?];
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '*' | '^'));
        Some(if stem.ends_with(char::is_alphabetic) { stem } else { name })
    };
    let names: Vec<&str> = patterns.iter().filter_map(name).collect();
    let is_usual =
        |name: &&str| 2 * names.iter().filter(|&other| other == name).count() > names.len().max(2);
    let declared = symbols.tags[tag].field_names().get(i).copied().flatten();
    let declared = declared.map(|name| &symbols.words[name]).filter(|name| names.contains(name));
    declared.or(names.iter().copied().find(is_usual)).map(String::from)
}

/// Turns the patterns for the parameter into patterns for its registers.
struct Opener {
    param: VarId,
    tag: TagId,
    registers: Vec<VarId>,
    /// The register for each variable that named a field.
    fields: FxHashMap<VarId, Term>,
}

impl Opener {
    fn block(&mut self, block: &mut Block) {
        block.expand(&mut |term| {
            let Term::Match(choice) = term else { return None };
            let mut only = self.choice(choice)?;
            *term = take(&mut only.result);
            Some(take(&mut only.statements))
        });
        for statement in take(&mut block.statements) {
            match statement {
                Statement::Let(site, pattern, value)
                    if value.var() == Some(self.param) && self.fits(&pattern) =>
                {
                    for (i, part) in pattern.parts().iter().enumerate() {
                        if !self.bind(part, i) {
                            let register = self.registers[i].into();
                            block.statements.push(Statement::Let(site, part.clone(), register));
                        }
                    }
                }
                Statement::Let(..) | Statement::Name(..) | Statement::Comment(_) => {
                    block.statements.push(statement)
                }
            }
        }
    }

    fn fits(&self, pattern: &Pattern) -> bool {
        pattern.tag() == Some(self.tag) && pattern.repeated().is_empty()
    }

    /// Whether `part` only names the nth field, if that.
    fn bind(&mut self, part: &Pattern, i: usize) -> bool {
        if let Pattern::Bind(var) = part {
            self.fields.insert(*var, self.registers[i].into());
        }
        part.is_irrefutable()
    }

    /// Makes it a match on the one field that it tests. Gives its first body if it tests none.
    fn choice(&mut self, choice: &mut Match) -> Option<Block> {
        let patterns = || choice.branches.iter().map(|branch| &branch.pattern);
        if choice.subject.var() != Some(self.param)
            || !patterns().all(|pattern| self.fits(pattern) || *pattern == Pattern::Wildcard)
        {
            return None;
        }
        let is_tested = |&i: &usize| {
            patterns()
                .any(|pattern| pattern.parts().get(i).is_some_and(|part| !part.is_irrefutable()))
        };
        let tested = match Vec::from_iter((0..self.registers.len()).filter(is_tested))[..] {
            [] => None,
            [only] => Some(only),
            _ => return None,
        };
        for branch in &mut choice.branches {
            for (i, part) in take(&mut branch.pattern).parts().iter().enumerate() {
                if Some(i) == tested {
                    branch.pattern = part.clone();
                } else {
                    self.bind(part, i);
                }
            }
        }
        match tested {
            Some(i) => choice.subject = self.registers[i].into(),
            None => return choice.branches.first_mut().map(|only| take(&mut only.body)),
        }
        None
    }
}

/// Takes apart the record that a helper gives, if the block ends by passing that.
fn unpack_result(block: &mut Block, tuple: Tuple, registers: &[VarId], symbols: &mut Symbols) {
    let Some(&Term::Call(site, _)) = tuple.argument(&block.result) else { return };
    let fields: Vec<VarId> = registers.iter().map(|&register| symbols.copy_var(register)).collect();
    let record = Term::Record(tuple.tag, fields.iter().copied().map(Term::from).collect());
    let call = std::mem::replace(&mut block.result.operands_mut()[1 + tuple.position], record);
    let pattern = Pattern::Record(tuple.tag, fields.into_iter().map(Pattern::Bind).collect());
    let site = symbols.copy_site(site);
    block.statements.push(Statement::Let(site, pattern, call));
}

fn spread(term: &mut Term, tuple: Tuple) {
    let Some(fields) = tuple.argument(term).map(|record| record.operands().to_vec()) else {
        return;
    };
    if let Term::Call(_, parts) = term {
        let mut all = take(parts).into_vec();
        all.splice(1 + tuple.position..=1 + tuple.position, fields);
        *parts = all.into();
    }
}
