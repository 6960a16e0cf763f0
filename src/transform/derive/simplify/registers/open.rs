//! Gives a mode a parameter for each field of a tuple.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::find::Tuple;
use crate::ir::{Block, Fun, Hint, Match, Pattern, Statement, Symbols, TagId, Term, VarId};

/// The mode with a parameter for each field, unless it mostly needs the whole record.
pub(super) fn open(def: &Fun, tuple: Tuple, symbols: &mut Symbols) -> Option<Fun> {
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
    let registers = registers(&def, param, &patterns, tuple.tag, symbols);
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

/// A variable for each field. The first that has no name is the value.
fn registers(
    def: &Fun,
    param: VarId,
    patterns: &[Pattern],
    tag: TagId,
    symbols: &mut Symbols,
) -> Vec<VarId> {
    let (mut held, mut registers, mut has_value) = (vec![], vec![], false);
    def.body.for_each_pattern(&mut |pattern| {
        if pattern.tag().is_some_and(|frame| symbols.is_frame(frame)) {
            pattern.for_each_binder(|field| held.extend(symbols.vars[field].word()));
        }
    });
    for i in 0..symbols.tags[tag].arity() {
        let field = symbols.tags[tag].field_names().get(i).copied().flatten();
        let name = register_name(patterns, tag, i, symbols).map(|name| symbols.words.intern(&name));
        let name =
            match name.filter(|name| has_value || Some(*name) == field || !held.contains(name)) {
                None if std::mem::replace(&mut has_value, true) => field,
                name => name,
            };
        registers.push(symbols.copy_var(param));
        symbols.set_hint(registers[i], name.map_or(Hint::Value, Hint::Written));
    }
    registers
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
