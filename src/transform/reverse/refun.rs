//! Refunctionalization (Danvy and Millikin), the inverse of `defun`.
//!
//! ```text
//! (match s ({C x ...} e) ...)   = (s y ...)                       y ... are free in the cases
//! {C a ...}                     = (fun (y ...) e[a .../x ...])
//! ```
//!
//! A record that is built in several places, or inside its own case, gets a
//! top-level function that makes the `fun`.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::ir::{
    Atom, Binding, Block, Defined, Fun, FunId, Hint, Instance, Outline, Pattern, SiteId, Statement,
    Symbols, TagId, Term, Unit, VarId,
};
use crate::support::{deep, kebab};
use crate::transform::matrix::{Case, put_call, take_cases};

/// What a record stands for.
struct Meaning {
    /// Absent while it is being expanded.
    case: Option<Case>,
    params: Vec<VarId>,
    site: SiteId,
    is_atomic: bool,
    constructions: usize,
    is_expanded: bool,
    maker: Option<FunId>,
}

/// Each of `groups` must have one consumer, a flat match.
pub(super) fn refunctionalize(Unit { program, symbols, module }: &mut Unit, groups: &[Vec<TagId>]) {
    let group_of: FxHashMap<TagId, &[TagId]> =
        groups.iter().flat_map(|tags| tags.iter().map(move |&tag| (tag, &tags[..]))).collect();
    let mut pass = Refun {
        meanings: FxHashMap::default(),
        stored_as: FxHashMap::default(),
        outline: &module.outline,
        symbols,
    };
    for def in &mut program.defs {
        let params: Vec<VarId> = def.params.iter().map(|param| param.var).collect();

        let is_atomic = pass.symbols.funs[def.id].marks.atomic;
        def.rewrite(&mut |term, is_whole| {
            let Term::Match(choice) = &*term else { return };
            if let Some(tags) =
                choice.branches.iter().find_map(|branch| group_of.get(&branch.pattern.tag()?))
            {
                let params = is_whole.then_some(&params[..]);
                pass.consumer(term, tags, params, is_atomic);
            }
        });
    }
    let mut built = vec![];
    let bodies = program
        .defs
        .iter()
        .map(|def| &def.body)
        .chain(pass.meanings.values().filter_map(|meaning| Some(&meaning.case.as_ref()?.body)));
    for body in bodies {
        body.walk(&mut |term| {
            if let Term::Record(tag, _) = term {
                built.push(*tag);
            }
        });
    }
    for tag in built {
        if let Some(meaning) = pass.meanings.get_mut(&tag) {
            meaning.constructions += 1;
        }
    }

    for def in &mut program.defs {
        pass.expand(&mut def.body);
    }
    for &tag in groups.iter().flatten() {
        program.defs.extend(pass.maker(tag));
        program.retired.insert(tag);
    }
}

struct Refun<'s> {
    meanings: FxHashMap<TagId, Meaning>,
    stored_as: FxHashMap<(TagId, VarId), Hint>,
    outline: &'s Outline,
    symbols: &'s mut Symbols,
}

impl Refun<'_> {
    /// `around`: the parameters of the function whose whole body the match is.
    fn consumer(
        &mut self,
        term: &mut Term,
        tags: &[TagId],
        around: Option<&[VarId]>,
        is_atomic: bool,
    ) {
        let Term::Match(choice) = term else { return };
        let (site, subject) = (choice.site, choice.subject.clone());
        let mut cases = take_cases(choice, tags, self.symbols);
        for case in cases.iter_mut() {
            case.rebuild(subject.var(), self.symbols);
        }
        let params: Vec<VarId> = match around {
            Some(all) => {
                all.iter().copied().filter(|&param| Some(param) != subject.var()).collect()
            }
            None => Case::free_variables(&cases),
        };
        let call = Term::Call(
            self.symbols.copy_site(site),
            [subject].into_iter().chain(params.iter().map(|&param| param.into())).collect(),
        );
        put_call(term, call.into(), self.symbols);
        for mut case in cases {
            let record = Defined::Record(self.symbols.original(case.tag));
            let comments = [self.outline.about(record), &take(&mut case.comments)].concat();
            case.body.statements.splice(0..0, comments.into_iter().map(Statement::Comment));
            let params = params.clone();
            self.meanings.insert(
                case.tag,
                Meaning {
                    case: Some(case),
                    params,
                    site,
                    is_atomic,
                    constructions: 0,
                    is_expanded: false,
                    maker: None,
                },
            );
        }
    }

    /// Replaces the chosen records in `block` by functions.
    fn expand(&mut self, block: &mut Block) {
        // A name for a record was the user's, but one for a function is only in the way.
        block.rewrite_statements(&mut |statement| {
            if let Statement::Let(_, Pattern::Bind(var), value @ Term::Record(..)) = statement
                && matches!(value, Term::Record(tag, _) if self.meanings.contains_key(tag))
            {
                *statement = Statement::Name(*var, take(value));
            }
        });
        block.rewrite(&mut |term| {
            if let Term::Record(tag, fields) = term
                && self.meanings.contains_key(tag)
            {
                *term = deep(|| self.function(*tag, fields));
            }
        });
    }

    fn meaning(&mut self, tag: TagId) -> &mut Meaning {
        self.meanings.get_mut(&tag).expect("a chosen group has a consumer")
    }

    /// A value that a case receives and stores in another record is best known by that field's name.
    fn note_names(&mut self, case: &Case) {
        let stem = |var: VarId| {
            self.symbols.vars[var].word().map(|name| {
                self.symbols.words[name].trim_end_matches(|c: char| c.is_ascii_digit() || c == '*')
            })
        };
        case.body.walk(&mut |term| {
            let Term::Record(tag, arguments) = term else { return };
            let fields = self
                .meanings
                .get(tag)
                .and_then(|other| other.case.as_ref())
                .map_or(&[][..], |other| &other.fields);
            for (&field, var) in fields
                .iter()
                .zip(arguments)
                .filter_map(|(field, argument)| Some((field, argument.var()?)))
            {
                if self.meanings[&case.tag].params.contains(&var)
                    && stem(field).is_some_and(|name| Some(name) != stem(var))
                {
                    self.stored_as.insert((case.tag, var), self.symbols.vars[field].hint);
                }
            }
        });
    }

    /// What stands for `{tag fields ...}`.
    fn function(&mut self, tag: TagId, fields: &[Term]) -> Term {
        /// A body of at most this many terms is copied to each place.
        const SMALL: usize = 40;
        if !std::mem::replace(&mut self.meaning(tag).is_expanded, true)
            && let Some(mut case) = self.meaning(tag).case.take()
        {
            self.note_names(&case);
            // Outside in, or a chain of frames would be copied once for each link.
            if self.meaning(tag).constructions == 1 {
                let mut lambda = self.lambda(case, fields);
                lambda.for_each_block_mut(|body| self.expand(body));
                return lambda;
            }
            self.expand(&mut case.body);
            self.meaning(tag).case = Some(case);
        }
        let is_small = |case: &Case| {
            let mut size = 0;
            case.body.walk(&mut |_| size += 1);
            size <= SMALL
        };
        let meaning = self.meanings.get_mut(&tag).expect("a chosen group has a consumer");
        let case = match &meaning.case {
            _ if meaning.maker.is_some() => None,
            Some(case) if is_small(case) => Some(Case {
                fields: case.fields.clone(),
                body: case.body.clone(),
                comments: Box::default(),
                ..*case
            }),
            _ => None,
        };
        if let Some(case) = case {
            return self.lambda(case, fields);
        }
        let (site, owner) = (meaning.site, self.symbols.sites[meaning.site].owner);
        let proposal = format!(
            "{}{}",
            if fields.is_empty() { "" } else { "make-" },
            kebab(&self.symbols.tag_name(tag), true)
        );
        let maker = *meaning.maker.get_or_insert_with(|| {
            self.symbols.fresh_global(&proposal, owner, meaning.is_atomic || !fields.is_empty())
        });
        if fields.is_empty() {
            Term::Atom(Atom::Global(maker))
        } else {
            Term::fresh_call(site, Atom::Global(maker), fields.to_vec(), self.symbols)
        }
    }

    /// The `fun` for a record whose fields are `arguments`.
    fn lambda(&mut self, mut case: Case, arguments: &[Term]) -> Term {
        let Meaning { params, site, is_atomic, .. } = &self.meanings[&case.tag];
        let mut own = vec![];
        for &param in params {
            let mut copy = self.symbols.vars[param];
            if let Some(hint) = self.stored_as.remove(&(case.tag, param)) {
                (copy.hint, copy.binding) = (hint, Binding::Match);
            }
            own.push(self.symbols.vars.push(copy));
        }
        let mut instance = Instance::new(self.symbols);
        instance.replacements.extend(case.fields.iter().copied().zip(arguments.iter().cloned()));
        instance.rename(params, &own);
        instance.block(&mut case.body);
        Term::fresh_lambda(*site, *is_atomic, own, case.body, self.symbols)
    }

    /// The top-level function that stands for `tag`, if it has come to need one.
    fn maker(&mut self, tag: TagId) -> Option<Fun> {
        let (id, case) = (self.meaning(tag).maker?, self.meaning(tag).case.take()?);
        let fields: Vec<VarId> =
            case.fields.iter().map(|&field| self.symbols.copy_var(field)).collect();
        let lambda =
            self.lambda(case, &fields.iter().map(|&field| field.into()).collect::<Vec<_>>());
        if fields.is_empty()
            && let Term::Fun(fun) = lambda
        {
            return Some(Fun { id, ..*fun });
        }
        Some(Fun { id, params: fields.into_iter().map(Into::into).collect(), body: lambda.into() })
    }
}
