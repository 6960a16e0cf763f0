//! Names for top-level functions, and for the types of generated records.

use crate::ir::host::Records;
use rustc_hash::FxHashMap;

use super::Names;
use super::origins::{by_weight, global_name};
use super::registry::Registry;
use super::roles::Role;
use crate::ir::{Family, FunId, FunKind, Keyword, Program, Statement, Symbols, TagId};
use crate::support::{camel, kebab};

/// Names the apply function and the type of each family, then all other definitions.
pub(super) fn name_functions(
    program: &Program,
    roles: &[Role],
    symbols: &Symbols,
    registry: &mut Registry,
    names: &mut Names,
) {
    let needs_names = |family: &&Family| family.apply.is_some() || family.tags.len() > 1;
    let is_nameless =
        |family: &Family, registry: &Registry| given_roles(family, symbols, registry).is_empty();
    let mut continuations: Vec<&Family> = program
        .families
        .iter()
        .filter(needs_names)
        .filter(|family| family.is_continuation)
        .collect();
    // Where the user's code is in CPS and yet nests calls, a second layer is made under theirs.
    let mut layered = FxHashMap::<FunId, usize>::default();
    for family in &continuations {
        if family.called.is_some() && is_nameless(family, registry) {
            *layered.entry(family.home).or_default() += 1;
        }
    }
    let is_meta = |family: &Family| {
        let is_under = |&tag: &TagId| match symbols.host.is_delimited {
            true => symbols.is_meta_frame(tag),
            false => layered.contains_key(&family.home) && symbols.is_frame(tag),
        };
        family.tags.iter().any(is_under)
    };
    continuations.retain(|family| !is_meta(family));
    let nameless = continuations.iter().filter(|family| is_nameless(family, registry)).count();
    names.families = vec![None; program.families.len()];
    let mut order = by_weight(program);
    order.sort_by_key(|&i| roles[i] != Role::Stack);
    for i in order {
        let family = &program.families[i];
        if !needs_names(&family) {
            continue;
        }
        // Ordinary Racket has a second stack only for another number of results.
        let is_main = symbols.host.records.is_some()
            && registry.is_free("continue")
            && registry.is_free("apply-cont")
            && family.is_continuation;
        let is_plain =
            is_main || continuations.len() == 1 || nameless == 1 && is_nameless(family, registry);
        let guess = match family.called {
            _ if is_meta(family) => Some("meta"),
            _ if is_plain => Some(""),
            // Of `sk` and `fk`, neither has the better claim to the name of their function.
            Some(name) if layered.get(&family.home).is_some_and(|&spaces| spaces > 1) => {
                Some(&registry.words[name]).filter(|name| name.chars().count() == 2)
            }
            _ => None,
        };
        let (applies, types) = candidates(family, &roles[i], guess, symbols, registry, names);
        if let Some(apply) = family.apply {
            names.funs[apply] = Some(
                symbols.funs[apply]
                    .marks
                    .apply
                    .map_or_else(|| registry.claim(applies), |name| name.0),
            );
        }
        names.families[i] = (family.tags.len() > 1).then(|| registry.claim(types));
    }
    let mut parts = FxHashMap::default();
    for def in program.functions() {
        match symbols.funs[def.id].kind {
            FunKind::Global(name)
                if symbols.host.records.is_none()
                    && hides_needed_keyword(&registry.words[name], program) =>
            {
                names.funs[def.id] = Some(registry.claim([registry.words[name].to_string()]));
                names.displaced.push(def.id);
            }
            FunKind::Global(name) => names.funs[def.id] = Some(name),
            FunKind::Made(proposal) => {
                names.funs[def.id] = Some(registry.claim_numbered(&symbols.proposals[proposal]))
            }
            FunKind::Rest => {
                let owner = global_name(def.id, symbols);
                let n = *parts.entry(owner.clone()).and_modify(|n| *n += 1).or_insert(2);
                names.funs[def.id] = Some(registry.claim([format!("{owner}-part{n}")]));
            }
            FunKind::Lambda(..) | FunKind::Frame | FunKind::Halt | FunKind::Apply => {}
        }
    }
}

/// The names that the user gave to a space: by calling it so, or with `#:apply`.
fn given_roles(family: &Family, symbols: &Symbols, registry: &Registry) -> Vec<String> {
    let apply = family
        .apply
        .and_then(|apply| symbols.funs[apply].marks.apply)
        .map(|name| &registry.words[name.0]);
    let apply = apply
        .and_then(|name| name.strip_prefix("apply-").or(family.is_continuation.then_some(name)));
    let called = family
        .called
        .filter(|&name| registry.words.is_descriptive(name))
        .map(|name| &registry.words[name]);
    called.into_iter().chain(apply).map(String::from).collect()
}

/// What the apply function and the type could be called, best first.
fn candidates(
    family: &Family,
    role: &Role,
    guess: Option<&str>,
    symbols: &Symbols,
    registry: &Registry,
    names: &Names,
) -> (Vec<String>, Vec<String>) {
    let home = global_name(family.home, symbols).trim_end_matches(['?', '!']).to_string();
    let given = given_roles(family, symbols, registry);
    if family.is_continuation {
        let (called, meta) =
            (family.called.map(|name| registry.words[name].to_string()), format!("{home}-meta"));
        let roles: Vec<String> = match role {
            Role::Stack => {
                let evaluator = role.qualifier(symbols).unwrap_or(home);
                [String::new()].into_iter().chain(given).chain([evaluator]).collect()
            }
            Role::Meta => vec!["meta".into(), meta],
            Role::StackOf(modes) => modes.clone(),
            Role::Environment | Role::Table(_) | Role::Unknown => {
                let guess = guess.map(String::from).into_iter();
                guess.chain(given).chain([home]).chain(called.or(Some(meta))).collect()
            }
        };
        let apply = |role: &String| {
            if role.is_empty() { "continue".into() } else { format!("continue-{role}") }
        };
        let ty = |role: &String| if role.is_empty() { "Cont".into() } else { camel(role) + "Cont" };
        let (mut applies, mut types): (Vec<_>, Vec<_>) =
            roles.iter().map(|role| (apply(role), ty(role))).unzip();
        if symbols.host.records == Some(Records::Datatype)
            && roles[0].is_empty()
            && symbols.is_frame(family.tags[0])
        {
            applies.insert(0, "apply-cont".into());
            types.insert(0, "continuation".into());
        }
        return (applies, types);
    }
    if let (Role::Environment | Role::Table(_), Some(name)) = (role, role.qualifier(symbols)) {
        let plain = (*role == Role::Environment).then(|| "lookup".to_string());
        let applies = plain.into_iter().chain([format!("lookup-{name}"), format!("apply-{name}")]);
        return (applies.collect(), vec![camel(&name), camel(&name) + "Fun"]);
    }
    let kind = match family.tags[..] {
        [only] => names.tags[only].map(|tag| kebab(&registry.words[tag], false)),
        _ => None,
    };
    let generic = if family.arity == 0 { "thunk" } else { "function" };
    let mut generics = vec![generic.to_string(), format!("{home}-{generic}")];
    if family.arity == 0 && symbols.focus.is_some() {
        generics.insert(1, "suspension".into());
    }
    // In ordinary Racket a space also has a case for the functions from outside.
    let mut records = family.tags.iter().filter_map(|&tag| names.tags[tag]);
    let only = records.next().filter(|_| records.next().is_none() && symbols.focus.is_some());
    let only = only.map(|tag| kebab(&registry.words[tag], false));
    let types = given
        .iter()
        .map(|role| camel(role))
        .flat_map(|ty| [ty.clone(), ty + "Fun"])
        .chain(generics.iter().map(|role| camel(role)));
    let roles = given.iter().chain(&kind).chain(&generics[..1]).chain(&only).chain(&generics[1..]);
    (roles.map(|role| format!("apply-{role}")).collect(), types.collect())
}

/// Whether a function called `name` would hide a keyword that the output uses.
fn hides_needed_keyword(name: &str, program: &Program) -> bool {
    let Some(keyword) = Keyword::ALL.into_iter().find(|keyword| keyword.name() == name) else {
        return false;
    };
    let mut is_needed = false;
    for def in program.scopes() {
        def.body.walk(&mut |term| is_needed |= term.keyword() == Some(keyword));
        def.body.for_each_statement(&mut |statement| {
            is_needed |= keyword == Keyword::Let && matches!(statement, Statement::Name(..))
        });
    }
    is_needed
}
