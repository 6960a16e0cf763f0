//! Disentangling: afterwards the chosen tags stand only at the root of a branch's
//! pattern, with nothing but names under them.
//!
//! ```text
//! (let {T x} s) e                         = (match s ({T x} e))
//! (match s ({A {T x} y} e) ({A z y} d))   = (match s ({A f y} (match f ({T x} e) (z d))))
//! ```
//!
//! Where several fields are tested, later branches are copied to each point of failure.

use std::mem::take;

use rustc_hash::FxHashSet;

use crate::ir::{
    Block, Branch, Hint, Instance, Match, Pattern, Program, SiteId, Statement, Symbols, TagId,
    Term, VarId,
};
use crate::source::Span;
use crate::support::deep;

/// Patterns that cannot be taken apart: a name is repeated across fields, or the copies would be too many.
pub(crate) struct Tangle {
    pub span: Span,
    /// A chosen tag in them.
    pub tag: TagId,
}

pub(crate) fn unnest(
    program: &mut Program,
    chosen: &FxHashSet<TagId>,
    symbols: &mut Symbols,
) -> Result<(), Tangle> {
    let mut pass = Unnester { chosen, symbols, copies: 0, tangle: None };
    for def in &mut program.defs {
        pass.block(&mut def.body);
    }
    pass.tangle.map_or(Ok(()), Err)
}

struct Unnester<'a> {
    chosen: &'a FxHashSet<TagId>,
    symbols: &'a mut Symbols,
    /// How many branches the current pattern has had copied.
    copies: usize,
    tangle: Option<Tangle>,
}

/// A branch whose pattern is a record with one part for each field.
type Row = Branch<Block>;

impl Unnester<'_> {
    fn find(&self, pattern: &Pattern) -> Option<TagId> {
        let mut found = None;
        pattern
            .walk(&mut |part| found = found.or(part.tag().filter(|tag| self.chosen.contains(tag))));
        found
    }

    fn block(&mut self, block: &mut Block) {
        for at in (0..block.statements.len()).rev() {
            if matches!(&block.statements[at], Statement::Let(_, pattern, _) if self.find(pattern).is_some())
            {
                let rest = Block {
                    statements: block.statements.split_off(at + 1),
                    result: take(&mut block.result),
                };
                let Some(Statement::Let(site, pattern, mut value)) = block.statements.pop() else {
                    continue;
                };
                if value.var().is_none() {
                    let var = self.symbols.fresh_value(Span::default());
                    block.statements.push(Statement::Name(var, value));
                    value = var.into();
                }
                block.result = Term::matching(
                    site,
                    value,
                    vec![Branch::new(self.symbols.sites[site].span, pattern, rest)],
                );
            }
        }
        for term in block.terms_mut() {
            if let Term::Match(choice) = term {
                self.branches(choice);
            }
            term.for_each_block_mut(|inner| deep(|| self.block(inner)));
        }
    }

    /// Merges the branches for each record that has a nested test into one, which matches on its
    /// fields.
    fn branches(&mut self, choice: &mut Match) {
        let mut at = 0;
        while let Some(Branch { pattern, span, .. }) = choice.branches.get(at) {
            at += 1;
            let is_nested = |root: TagId| {
                pattern.parts().iter().any(|part| {
                    if self.chosen.contains(&root) {
                        !part.is_irrefutable()
                    } else {
                        self.find(part).is_some()
                    }
                })
            };
            let Some(tag) = self.find(pattern) else { continue };
            let Some(root) = pattern.tag() else {
                // A record under a base type matches nothing.
                at -= 1;
                choice.branches.remove(at);
                continue;
            };
            if !is_nested(root) {
                continue;
            }
            let (span, mut rows) = (*span, vec![]);
            let fields: Vec<VarId> =
                pattern.parts().iter().map(|part| self.field(part, span)).collect();
            for later in choice.branches.split_off(at - 1) {
                if later.pattern.tag() == Some(root) {
                    rows.push(later);
                } else {
                    if later.pattern.is_irrefutable() {
                        rows.push(self.widen(later.clone(), root, &choice.subject));
                    }
                    choice.branches.push(later);
                }
            }
            self.copies = 0;
            let Some(body) = self.rows(choice.site, &fields, rows) else {
                self.tangle.get_or_insert(Tangle { span, tag });
                return;
            };
            choice.branches.insert(
                at - 1,
                Branch::new(
                    span,
                    Pattern::Record(root, fields.into_iter().map(Pattern::Bind).collect()),
                    body,
                ),
            );
        }
    }

    /// A binder for a field, named as `part` names it.
    fn field(&mut self, part: &Pattern, span: Span) -> VarId {
        let field = self.symbols.fresh_value(span);
        self.symbols.set_hint(
            field,
            if let Pattern::Bind(var) = part { self.symbols.vars[*var].hint } else { Hint::Value },
        );
        field
    }

    /// A catch-all branch as a row for `root`.
    fn widen(&mut self, mut branch: Branch<Block>, root: TagId, subject: &Term) -> Row {
        let wildcards = vec![Pattern::Wildcard; self.symbols.tags[root].arity()];
        let mut instance = Instance::new(self.symbols);
        branch
            .pattern
            .for_each_binder(|var| _ = instance.replacements.insert(var, subject.clone()));
        instance.block(&mut branch.body);
        Branch { pattern: Pattern::Record(root, wildcards.into()), ..branch }
    }

    /// Code that takes the first of `rows` that fits `fields`.
    fn rows(&mut self, site: SiteId, fields: &[VarId], mut rows: Vec<Row>) -> Option<Block> {
        const MOST_COPIES: usize = 2000;
        let tested = |row: &Row| {
            (0..fields.len())
                .filter(|&i| !row.pattern.parts()[i].is_irrefutable())
                .collect::<Vec<_>>()
        };
        rows.truncate(
            rows.iter()
                .position(|row| tested(row).is_empty())
                .map_or(rows.len(), |total| total + 1),
        );
        let binds_own_repeats = |part: &Pattern| {
            part.repeated().iter().all(|&repeated| {
                let mut binds = false;
                part.for_each_binder(|var| binds |= var == repeated);
                binds
            })
        };
        if self.copies > MOST_COPIES
            || !rows.iter().flat_map(|row| row.pattern.parts()).all(binds_own_repeats)
        {
            return None;
        }
        let Some(&column) = tested(&rows[0]).first() else {
            let mut only = self.column(rows.swap_remove(0), fields, None);
            only.body
                .statements
                .splice(0..0, only.comments.iter().copied().map(Statement::Comment));
            return Some(only.body);
        };
        if rows.iter().all(|row| tested(row).iter().all(|&i| i == column)) {
            let branches =
                rows.into_iter().map(|row| self.column(row, fields, Some(column))).collect();
            return Some(Term::matching(site, fields[column].into(), branches).into());
        }
        let rest = rows.split_off(1);
        let Pattern::Record(_, parts) = &mut rows[0].pattern else { return None };
        let (test, span) = (take(&mut parts[column]), rows[0].span);
        for row in rest.iter().filter(|row| row.pattern.parts()[column].overlaps(&test)) {
            let (mut copy, mut instance) = (row.clone(), Instance::new(self.symbols));
            instance.pattern(&mut copy.pattern);
            instance.block(&mut copy.body);
            rows.push(copy);
            self.copies += 1;
        }
        let mut branches = vec![Branch::new(span, test, deep(|| self.rows(site, fields, rows))?)];
        if !rest.is_empty() {
            branches.push(Branch::new(
                span,
                Pattern::Wildcard,
                deep(|| self.rows(site, fields, rest))?,
            ));
        }
        Some(Term::matching(site, fields[column].into(), branches).into())
    }

    /// A row as a branch on one field. Its names for the other fields become the shared ones.
    fn column(&mut self, mut row: Row, fields: &[VarId], column: Option<usize>) -> Branch<Block> {
        let mut instance = Instance::new(self.symbols);
        for (_, (part, &field)) in
            row.pattern.parts().iter().zip(fields).enumerate().filter(|(i, _)| Some(*i) != column)
        {
            part.for_each_binder(|var| _ = instance.replacements.insert(var, field.into()));
        }
        instance.block(&mut row.body);
        Branch {
            pattern: column.map_or(Pattern::Wildcard, |column| row.pattern.parts()[column].clone()),
            ..row
        }
    }
}
