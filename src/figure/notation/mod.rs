//! Notation: patterns, each with the text that is shown in its place.
//!
//! The user's is `read` from comments, and `check`ed against the rules. What is left to us has the
//! `defaults`. A `template` is the text of either.

mod check;
mod defaults;
mod read;
mod template;

use std::borrow::Cow;

pub(super) use check::unused;
pub(super) use read::{comments, declarations};
use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use template::{Level, Template};

use super::names::Names;
use super::rule::{Function, keywords};
use super::sorts::Sorts;
use super::term::{Head, Term, library, variable};
use crate::rules::{Role, RuleSet};
use crate::source::Span;

/// One comment.
pub(crate) struct Declared {
    pub left: Left,
    pub text: String,
    pub span: Span,
}

pub(crate) enum Left {
    /// Of a variable, a function, a record or a type.
    Name(String),
    Pattern(Term),
}

pub(super) struct Notation {
    pattern: Term,
    pub template: Template,
    /// It tells the library's function from the user's of that name, and a mode from a call.
    is_exact: bool,
}

/// All that is in force for one figure.
#[derive(Default)]
pub(super) struct Notations {
    /// By the name of their head. Of two that match, the earlier holds.
    patterns: FxHashMap<String, Vec<Notation>>,
    pub names: Names,
    /// For each frame, the field that holds the rest of its stack.
    pub links: FxHashMap<String, usize>,
    /// The symbols that start a form of the language, and so are no operand.
    pub keywords: FxHashSet<String>,
}

impl Declared {
    /// Whether it is for an S-expression of variables alone, which has the shape of `term`.
    pub(in crate::figure) fn is_for_application(&self, term: &Term) -> bool {
        let Left::Pattern(pattern) = &self.left else { return false };
        let repeats =
            |list: &Term| Vec::from_iter(list.parts.iter().map(|part| part.head == Head::Repeat));
        let is_open = |list: &Term| {
            list.head == Head::Datum
                && list.parts.first().is_some_and(|first| first.variable().is_some())
        };
        is_open(pattern)
            && is_open(term)
            && pattern.count(&Term::is_literal) == 0
            && repeats(pattern) == repeats(term)
    }
}

impl Notation {
    fn new(pattern: Term, text: &str) -> Notation {
        let template = Template::new(text, &Notation::fields(&pattern));
        Notation { pattern, template, is_exact: false }
    }

    /// The variables of a pattern, from left to right.
    fn fields(pattern: &Term) -> Vec<&str> {
        let mut names = vec![];
        pattern.walk(&mut |part| names.extend(part.variable().map(|variable| &*variable.name)));
        names
    }

    /// Whether it is for every record of its name.
    pub fn is_flat(&self) -> bool {
        self.pattern.parts.iter().all(|part| part.variable().is_some())
    }
}

impl Notations {
    pub fn new(
        declared: &[Declared],
        set: &RuleSet,
        functions: &[Function],
        sorts: &Sorts,
        is_natural: bool,
    ) -> Notations {
        let mut all = Notations {
            links: defaults::links(set, sorts),
            keywords: keywords(functions),
            ..Notations::default()
        };
        let mut notations = vec![];
        for one in declared {
            if let Left::Name(name) = &one.left {
                all.names.entry(name.clone()).or_insert(one.text.clone());
            }
            notations.append(&mut all.meanings(one, set));
        }
        // The more that a pattern asks for, the earlier it is tried.
        let demands = |one: &Notation| one.pattern.count(&|part| part.variable().is_none());
        notations.sort_by_key(|one| std::cmp::Reverse(demands(one)));
        let mut defaults = defaults::notations(set, functions, declared);
        defaults.extend(defaults::judgment(functions, sorts).filter(|_| is_natural));
        defaults
            .retain(|one| one.pattern.head.name().is_none_or(|name| !all.names.contains_key(name)));
        defaults.sort_by_key(|one| std::cmp::Reverse(demands(one)));
        let modes: FxHashSet<&str> = set.with_role(Role::Mode).map(|mode| &*mode.name).collect();
        for mut notation in notations.into_iter().chain(defaults) {
            let name = notation.pattern.head.name().unwrap_or_default().to_string();
            if modes.contains(&*name) {
                notation.template = notation.template.with_breaks();
            }
            all.patterns.entry(name).or_default().push(notation);
        }
        all
    }

    /// A comment on a function also holds for the record that it has become, and one on a frame may
    /// leave out the stack.
    fn meanings(&self, one: &Declared, set: &RuleSet) -> Vec<Notation> {
        let mut found = vec![];
        for builder in &set.builders {
            let fields = match (&one.left, &builder.fields) {
                (Left::Name(name), None) if *name == builder.function => vec![],
                (Left::Pattern(call), Some(fields))
                    if call.head.name() == Some(&builder.function)
                        && call.parts.len() == fields.len() =>
                {
                    fields.iter().map(|&i| call.parts[i].clone()).collect()
                }
                _ => continue,
            };
            found.push(Notation::new(Head::Record(builder.record.clone()).with(fields), &one.text));
        }
        let Left::Pattern(pattern) = &one.left else { return found };
        found.push(Notation::new(pattern.clone(), &one.text));
        let link = pattern.head.name().and_then(|name| self.links.get(name));
        if let Some(&link) = link.filter(|&&link| link <= pattern.parts.len()) {
            let (mut frame, before) = (pattern.clone(), pattern.parts[..link].iter());
            // No text can name it.
            frame.parts.insert(link, variable("\n"));
            let field = before.map(|part| Notation::fields(part).len()).sum();
            let notation = Notation::new(frame, &one.text);
            found.push(Notation { template: notation.template.pushed(field), ..notation });
        }
        found
    }

    /// The notation for a term, with the operands that it shows.
    pub fn find<'t>(&self, term: &'t Term) -> Option<(&Notation, Vec<Cow<'t, Term>>)> {
        /// An operand that is shown twice at each level of a term would grow without bound.
        const LARGEST_COPY: usize = 8;
        for notation in self.patterns.get(term.head.name().unwrap_or_default())? {
            let Some(operands) = self.operands(notation, term) else { continue };
            let mut copies =
                operands.iter().zip(&notation.template.uses).filter(|pair| *pair.1 > 1);
            if copies.all(|pair| pair.0.size() <= LARGEST_COPY) {
                return Some((notation, operands));
            }
        }
        None
    }

    fn operands<'t>(&self, notation: &Notation, term: &'t Term) -> Option<Vec<Cow<'t, Term>>> {
        let mut operands = vec![];
        self.matches(&notation.pattern, term, notation.is_exact, &mut operands).then_some(operands)
    }

    fn matches<'t>(
        &self,
        pattern: &Term,
        term: &'t Term,
        is_exact: bool,
        out: &mut Vec<Cow<'t, Term>>,
    ) -> bool {
        if pattern.variable().is_some() {
            out.push(Cow::Borrowed(term));
            return true;
        }
        let same_head = match (&pattern.head, &term.head) {
            (_, Head::Node(_)) => return self.matches(pattern, &term.parts[0], is_exact, out),
            (Head::Symbol(this), Head::Word(that)) => this == that,
            (Head::Datum, Head::Library(name)) => name == "null",
            (Head::Datum, Head::Datum) => {
                pattern.parts.first().is_none_or(|first| first.variable().is_none())
                    || term.keyword().is_none_or(|word| !self.keywords.contains(word))
            }
            (this, that) => {
                this == that || !is_exact && this.name().is_some() && this.name() == that.name()
            }
        };
        let (mut patterns, mut parts, mut rest) = (&pattern.parts[..], &term.parts[..], None);
        // In a value, `,args ...` stands for the remaining items.
        if let [start @ .., last] = patterns
            && last.head == Head::Repeat
            && last.parts[0].variable().is_some()
            && let Some((items, others)) = parts.split_at_checked(start.len())
            && others.iter().all(|other| other.head != Head::Repeat)
        {
            (patterns, parts, rest) = (start, items, Some(library("list", others.to_vec())));
        }
        let fits = |(pattern, part): (&Term, &'t Term)| {
            (pattern.head == Head::Repeat) == (part.head == Head::Repeat)
                && self.matches(pattern, part, is_exact, out)
        };
        let is_match =
            same_head && patterns.len() == parts.len() && patterns.iter().zip(parts).all(fits);
        out.extend(rest.map(Cow::Owned));
        is_match
    }
}
