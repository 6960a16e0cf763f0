//! What stands in the way of giving a type another representation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::is_consumer;
use crate::analysis::Flow;
use crate::ir::{Atom, Base, Builtin, Match, Pattern, Prim, Symbols, Tag, TagId, Term, Type, Unit};
use crate::source::{Diagnostic, Span};

/// A reason, and the place that shows it.
#[derive(Clone)]
pub(crate) struct Obstacle {
    pub reason: String,
    pub span: Span,
}

impl Obstacle {
    pub fn new(reason: impl Into<String>, span: Span) -> Obstacle {
        Obstacle { reason: reason.into(), span }
    }

    /// `report` makes an error or a note of a headline.
    pub fn diagnostic(
        &self,
        report: fn(String) -> Diagnostic,
        what: &str,
        help: &str,
    ) -> Diagnostic {
        report(format!("{what}: {}", self.reason)).at(self.span, "").with_help(help)
    }
}

/// For each tag, why it must stay a record.
pub(crate) struct Usage {
    /// Functions in its place would change what the program does.
    pub essential: FxHashMap<TagId, Obstacle>,
    /// Functions in its place would only show in results, or to the Racket around.
    pub visible: FxHashMap<TagId, Obstacle>,
}

impl Usage {
    pub fn new(flow: &Flow, Unit { module, symbols, program }: &Unit) -> Usage {
        let entries = || program.defs.iter().filter(|def| symbols.funs[def.id].entry);
        let declaration = |tag: TagId| symbols.tags[symbols.original(tag)].span();
        let (mut essential, mut visible) = (FxHashMap::default(), FxHashMap::default());
        visible.extend(flow.shown(entries().map(|def| def.id)).into_iter().map(|tag| {
            (
                tag,
                Obstacle::new(
                    "it crosses the interface of `main`, in a result or an error",
                    declaration(tag),
                ),
            )
        }));
        let stems = module.envelope.record_mentions();
        for tag in symbols
            .tags
            .ids()
            .filter(|&tag| matches!(symbols.tags[symbols.original(tag)], Tag::Declared { .. }))
        {
            let mention = stems.get(symbols.tag_name(tag).as_str());
            visible.extend(
                mention.map(|&span| (tag, Obstacle::new("the surrounding Racket names it", span))),
            );
        }
        essential.extend(
            flow.compared(symbols)
                .into_iter()
                .map(|(tag, span)| (tag, Obstacle::new("its values are compared", span))),
        );
        essential.extend(flow.called().into_iter().map(|(tag, call)| {
            (
                tag,
                Obstacle::new(
                    "one of its values may be called",
                    symbols.sites[flow.calls[call].site].span,
                ),
            )
        }));
        for def in &program.defs {
            def.body.walk(&mut |term| {
                if let Term::Atom(Atom::Builtin(Builtin::Constructor(tag))) = term {
                    essential.insert(
                        *tag,
                        Obstacle::new(
                            "its constructor is used as a value",
                            symbols.funs[def.id].place.span,
                        ),
                    );
                }
            });
        }
        let declared = symbols.records_under(
            entries().flat_map(|def| &def.params).filter_map(|param| Some(param.ty?.1)),
        );
        let inputs = declared.into_iter().chain(flow.inspected_inputs());
        essential.extend(inputs.map(|tag| {
            (
                tag,
                Obstacle::new("it crosses the interface of `main`, as an input", declaration(tag)),
            )
        }));
        Usage { essential, visible }
    }

    /// The first reason why `tags` must stay records; `strictly` counts the visible ones too.
    pub fn obstacle(&self, tags: &[TagId], strictly: bool) -> Option<&Obstacle> {
        tags.iter()
            .find_map(|tag| self.essential.get(tag))
            .or_else(|| tags.iter().filter(|_| strictly).find_map(|tag| self.visible.get(tag)))
    }
}

/// The other kinds of value that come to a consumer of a type, and that no branch of their own is sure to take.
pub(crate) struct ForeignValues {
    pub kinds: Vec<Type>,
    pub functions: bool,
    /// They go to a catch-all branch. Otherwise the match fails on them.
    pub are_caught: bool,
    pub span: Span,
}

impl ForeignValues {
    pub fn describe(&self, unit: &Unit) -> Obstacle {
        let kind = self
            .kinds
            .first()
            .map_or("a function".into(), |&ty| format!("`{}`", unit.symbols.type_name(ty)));
        Obstacle::new(
            format!("it shares a match with other kinds of value, such as {kind}"),
            self.span,
        )
    }
}

/// For each of the disentangled `types`, its consumers that get foreign values.
pub(crate) fn find_foreign_values(
    unit: &Unit,
    flow: &Flow,
    types: &[FxHashSet<TagId>],
) -> Vec<Vec<ForeignValues>> {
    let type_of: FxHashMap<TagId, usize> = types
        .iter()
        .enumerate()
        .flat_map(|(i, tags)| tags.iter().map(move |&tag| (tag, i)))
        .collect();
    let mut found: Vec<Vec<ForeignValues>> = types.iter().map(|_| vec![]).collect();
    let mut divides = false;
    for def in &unit.program.defs {
        def.body.walk(&mut |term| {
            divides |= *term == Term::Atom(Atom::Builtin(Builtin::Prim(Prim::Divide)))
        });
    }
    for def in &unit.program.defs {
        def.body.walk(&mut |term| {
            let Term::Match(choice) = term else { return };
            let mut consumed: Vec<usize> = choice
                .branches
                .iter()
                .filter_map(|branch| type_of.get(&branch.pattern.tag()?).copied())
                .collect();
            consumed.sort();
            consumed.dedup();
            for i in consumed.into_iter().filter(|&i| is_consumer(choice, &types[i])) {
                found[i].extend(foreign_at(
                    &unit.symbols,
                    flow,
                    choice,
                    &types[i],
                    divides,
                    |tag| type_of.contains_key(&tag),
                ));
            }
        });
    }
    found
}

fn foreign_at(
    symbols: &Symbols,
    flow: &Flow,
    choice: &Match,
    own: &FxHashSet<TagId>,
    divides: bool,
    is_changing: impl Fn(TagId) -> bool,
) -> Option<ForeignValues> {
    let kinds = choice.subject.var().map(|var| flow.kinds(var)).unwrap_or_default();
    let specific = choice
        .branches
        .iter()
        .map(|branch| &branch.pattern)
        .take_while(|pattern| !pattern.is_irrefutable());
    let are_caught = specific.clone().count() < choice.branches.len();
    let total = specific
        .clone()
        .filter(|pattern| pattern.parts().iter().all(Pattern::is_irrefutable))
        .filter_map(|pattern| match pattern {
            // The analysis counts a fraction among the integers, but the pattern does not.
            Pattern::Typed(Base::Integer, _) if divides && are_caught => None,
            Pattern::Typed(base, _) => Some(Type::Base(*base)),
            Pattern::Wildcard
            | Pattern::Bind(_)
            | Pattern::Repeat(_)
            | Pattern::Literal(_)
            | Pattern::Record(..) => {
                pattern.tag().filter(|&tag| !is_changing(tag)).map(Type::Record)
            }
        });
    let taken: FxHashSet<Type> = total.collect();
    let mut arriving: Vec<Type> = kinds.bases.into_iter().map(Type::Base).collect();
    // A branch for another type that changes too counts even if nothing takes it.
    let rivals = specific.clone().filter_map(Pattern::tag).filter(|&tag| is_changing(tag));
    arriving.extend(
        kinds.tags.into_iter().chain(rivals).filter(|tag| !own.contains(tag)).map(Type::Record),
    );
    let functions = match choice.subject {
        Term::Atom(Atom::Literal(literal)) => {
            arriving.push(Type::Base(literal.base()));
            false
        }
        Term::Atom(Atom::Var(_)) => kinds.functions,
        Term::Atom(_)
        | Term::Call(..)
        | Term::Record(..)
        | Term::Error(..)
        | Term::Fun(_)
        | Term::Match(_)
        | Term::If(..)
        | Term::Logic(..) => true,
    };
    arriving.retain(|ty| !taken.contains(ty));
    let span = symbols.sites[choice.site].span;
    (functions || !arriving.is_empty()).then_some(ForeignValues {
        kinds: arriving,
        functions,
        are_caught,
        span,
    })
}
