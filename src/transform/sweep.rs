//! Removes what has become unreachable: a function that nothing calls, and a
//! case of an apply function whose record nothing builds.

use rustc_hash::FxHashMap;

use crate::ir::{
    Atom, Binders, Block, Branch, Fun, FunId, FunKind, Pattern, Program, Statement, Symbols, TagId,
    Term,
};
use crate::support::{IdSet, IdVec, deep};

/// Keeps what the functions for which `is_root` holds can reach.
pub(crate) fn sweep(program: &mut Program, is_root: impl Fn(FunId) -> bool, symbols: &Symbols) {
    let roots = program.defs.iter().map(|def| def.id).filter(|&fun| is_root(fun)).collect();
    let (live, dead) = mark(program, roots, symbols);
    program.defs.retain(|def| !dead.contains(def.id));
    for def in program.defs.iter_mut().filter(|def| symbols.funs[def.id].kind == FunKind::Apply) {
        if let Term::Match(dispatch) = &mut def.body.result {
            dispatch
                .branches
                .retain(|case| case.pattern.tag().is_none_or(|tag| live.contains(tag)));
        }
    }
    program.families.retain_mut(|family| {
        family.tags.retain(|&tag| live.contains(tag));
        family.apply = family.apply.filter(|&apply| !dead.contains(apply));
        !family.tags.is_empty() || family.apply.is_some()
    });
}

/// The records that are live, and the functions that are dead.
fn mark(program: &Program, roots: Vec<FunId>, symbols: &Symbols) -> (IdSet<TagId>, IdSet<FunId>) {
    let mut marker = Marker {
        live: IdSet::default(),
        waiting: FxHashMap::default(),
        cases: vec![],
        funs: roots,
    };
    let mut unreached: IdVec<FunId, Option<&Fun>> = symbols.funs.table();
    for def in &program.defs {
        unreached[def.id] = Some(def);
    }
    loop {
        if let Some(case) = marker.cases.pop() {
            marker.branch(case);
        } else if let Some(fun) = marker.funs.pop() {
            match unreached[fun].take().map(|def| (&def.body, &def.body.result)) {
                Some((_, Term::Match(dispatch))) if symbols.funs[fun].kind == FunKind::Apply => {
                    for case in &dispatch.branches {
                        marker.case(case);
                    }
                }
                Some((body, _)) => marker.block(body),
                None => {}
            }
        } else {
            break;
        }
    }
    (marker.live, unreached.values().flatten().map(|def| def.id).collect())
}

struct Marker<'p> {
    live: IdSet<TagId>,
    /// The cases that become live with each tag.
    waiting: FxHashMap<TagId, Vec<&'p Branch<Block>>>,
    cases: Vec<&'p Branch<Block>>,
    funs: Vec<FunId>,
}

impl<'p> Marker<'p> {
    /// A case of an apply function is live only once its record is.
    fn case(&mut self, case: &'p Branch<Block>) {
        match case.pattern.tag() {
            Some(tag) if !self.live.contains(tag) => {
                self.waiting.entry(tag).or_default().push(case)
            }
            _ => self.branch(case),
        }
    }

    fn tag(&mut self, tag: TagId) {
        if self.live.insert(tag) {
            self.cases.extend(self.waiting.remove(&tag).into_iter().flatten());
        }
    }

    /// A record that any other pattern names must stay declared.
    fn pattern(&mut self, pattern: &Pattern) {
        pattern.for_each_tag(|tag| self.tag(tag));
    }

    fn branch(&mut self, branch: &Branch<Block>) {
        self.pattern(&branch.pattern);
        self.block(&branch.body);
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            if let Statement::Let(_, pattern, _) = statement {
                self.pattern(pattern);
            }
        }
        for term in block.terms() {
            self.term(term);
        }
    }

    fn term(&mut self, term: &Term) {
        if let Term::Atom(Atom::Global(fun)) = *term {
            self.funs.push(fun);
        } else if let Term::Record(tag, _) = *term {
            self.tag(tag);
        }
        for operand in term.operands() {
            self.term(operand);
        }
        term.for_each_scope(|binders, block| {
            if let Binders::Pattern(pattern) = binders {
                self.pattern(pattern);
            }
            deep(|| self.block(block));
        });
    }
}
