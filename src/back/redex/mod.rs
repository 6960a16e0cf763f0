//! A PLT Redex model, in a submodule so that its names meet none of the user's.
//!
//! The file keeps its surrounding Racket and its data declarations, and `main`
//! runs the reduction relation, so the evaluator's own tests test the model.

mod clauses;
mod sexp;

use clauses::{Clauses, Name, base_pattern, rule_name};
use sexp::Sexp::{
    Atom, Block, Clause, {self},
};
use sexp::list;

use crate::ir::{Defined, Unit};
use crate::naming::Named;
use crate::rules::{Function, Role, RuleSet, Sort};
use crate::syntax::write_symbol;

const RUNTIME: &str = include_str!("runtime.rkt");
const USAGE: &str = "\
;; The machine as a PLT Redex model. A configuration is a list such as
;; (main input), and a record is a list that starts with its tag. To explore it:
;;
;;   (require redex (submod \"THIS-FILE.rkt\" model))
;;   (traces machine '(main ...))
;;   (stepper machine '(main ...))
;;
;; A rule that needs the result of a whole run has it from `run` in one step. To see
;; that run, start from its configuration.
";

pub(super) fn model(machine: &RuleSet, named: &Named) -> String {
    let (module, text) = (&named.unit.module, named.unit.module.source.text());
    let mut clauses = Clauses::new(machine, RUNTIME);
    let entries: Vec<&Function> = machine
        .functions
        .iter()
        .filter(|f| f.role == Role::Main || module.mention(f.id, &named.unit.symbols).is_some())
        .collect();

    let relation = relation(machine, &mut clauses);
    let metafunctions: Vec<Sexp> =
        machine.with_role(Role::Helper).map(|helper| metafunction(helper, &mut clauses)).collect();
    let mut forms = vec![language(machine, &mut clauses), relation];
    forms.extend(metafunctions);
    forms.push(Block(
        "define respelled".into(),
        vec![list(["quote".into(), respelled(named, &mut clauses)])],
    ));
    forms.push(Block("define callable".into(), vec![callable(machine, named, &mut clauses)]));
    let starts =
        entries.iter().map(|entry| list(["entry-point".into(), start(entry, &mut clauses)]));
    let entry_points =
        Block("define entry-points".into(), vec![list(["list".into()].into_iter().chain(starts))]);
    let body: Vec<String> = forms
        .iter()
        .map(|form| form.render(2))
        .chain([RUNTIME.trim_end().into(), entry_points.render(2)])
        .collect();
    let body: String = body
        .join("\n\n")
        .lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("\n  {line}") })
        .collect();

    let region = module.envelope.region;
    let mut out = if region.start() == 0 {
        "#lang racket/base\n\n".into()
    } else {
        text[..region.start()].to_string()
    };
    for item in module.outline.items.iter().filter(|_| region.start() > 0) {
        out += &match item.defined {
            Defined::Data(_) | Defined::Record(_) => {
                format!("{}\n\n", text[item.heading.to(item.trail).range()].trim_end())
            }
            // Its observations are in the model, so only its record is left.
            Defined::Object(_, tag) => {
                format!("(def-struct {})\n\n", &text[named.unit.symbols.tags[tag].span().range()])
            }
            Defined::Function(_) | Defined::Codata(_) => continue,
        };
    }
    let names: Vec<_> = entries.iter().map(|entry| write_symbol(&entry.name)).collect();
    out += &format!(
        "{USAGE}(module model racket/base\n  (require redex/reduction-semantics)\n  (provide Machine machine value->term term->value entry-points)\n{body})\n\n\
         (require (only-in 'model [entry-points model:entry-points])\n         (only-in racket/base [apply model:apply] [values model:values]))\n\
         (define-values ({}) (model:apply model:values model:entry-points))\n",
        names.join(" ")
    );
    out + &text[region.end()..]
}

fn is_in_relation(function: &&Function) -> bool {
    function.role != Role::Helper
}

fn relation(machine: &RuleSet, clauses: &mut Clauses) -> Sexp {
    let mut rules = vec![];
    for function in machine.functions.iter().filter(is_in_relation) {
        rules.extend(function.rules.iter().map(|rule| {
            list(
                ["-->".into()]
                    .into_iter()
                    .chain(clauses.rule(function, rule))
                    .chain([rule_name(rule)]),
            )
        }));
    }
    Block("define machine".into(), vec![Block("reduction-relation Machine".into(), rules)])
}

/// A helper, with a last clause that fails as `match` does.
fn metafunction(helper: &Function, clauses: &mut Clauses) -> Sexp {
    let mut cases: Vec<Sexp> =
        helper.rules.iter().map(|rule| Clause(clauses.rule(helper, rule))).collect();
    let (left, failure) = (
        list([clauses.function(&helper.name), "any".into(), "...".into()]),
        ",(no-match (term (any ...)))".into(),
    );
    cases.push(Clause(vec![left, failure]));
    Block("define-metafunction Machine".into(), cases)
}

/// A Racket function from the terms of an entry point's arguments to the term of its result.
fn start(entry: &Function, clauses: &mut Clauses) -> Sexp {
    let call = list([clauses.function(&entry.name), ",@inputs".into()]);
    list([
        "lambda".into(),
        "inputs".into(),
        list([
            "term".into(),
            if entry.role == Role::Helper { call } else { list(["run".into(), call]) },
        ]),
    ])
}

/// Each tag that stands for a function that Racket may call, with what calls it.
fn callable(machine: &RuleSet, named: &Named, clauses: &mut Clauses) -> Sexp {
    let Unit { symbols, program, .. } = &named.unit;
    let mut pairs = vec!["list".into()];
    for family in &program.families {
        let exported = family.apply.filter(|&apply| symbols.funs[apply].is_exported);
        let Some(apply) = machine.functions.iter().find(|function| Some(function.id) == exported)
        else {
            continue;
        };
        for &tag in &family.tags {
            let tag = list(["quote".into(), clauses.symbol(Name::Tag(named.tag(tag).into()))]);
            pairs.push(list(["cons".into(), tag, start(apply, clauses)]));
        }
    }
    list(pairs)
}

/// The tags that Redex could not take as they are, with what Racket calls them.
fn respelled(named: &Named, clauses: &mut Clauses) -> Sexp {
    let tags = named.unit.symbols.tags.ids().filter_map(|tag| named.names.tag(tag));
    list(tags.filter_map(|tag| {
        let raw = clauses.raw(Name::Tag(tag.into()));
        (raw != tag).then(|| Atom(format!("({} . {})", write_symbol(&raw), write_symbol(tag))))
    }))
}

/// Types are not enforced in IDL, so the rules use non-terminals that match anything.
fn language(machine: &RuleSet, clauses: &mut Clauses) -> Sexp {
    fn sort(alternative: &Sort, machine: &RuleSet, clauses: &mut Clauses) -> Sexp {
        match alternative {
            Sort::Base(base) => base_pattern(*base).into(),
            Sort::Named(name)
                if machine.grammar.iter().any(|production| production.name == *name) =>
            {
                clauses.symbol(Name::Type(name.clone()))
            }
            Sort::Any | Sort::Named(_) | Sort::List(_) | Sort::Form(_) => "any".into(),
            Sort::Record(tag, fields) => list(
                [clauses.symbol(Name::Tag(tag.clone()))]
                    .into_iter()
                    .chain(fields.iter().map(|field| sort(&field.sort, machine, clauses))),
            ),
        }
    }
    let production =
        |name: Sexp, forms: Vec<Sexp>| list([name, "::=".into()].into_iter().chain(forms));
    let mut productions = vec![];
    for (i, grammar) in machine.grammar.iter().enumerate() {
        // Redex refuses types that are merely one another, so those match anything.
        let alternative = |alternative: &Sort| {
            if let Sort::Named(_) = alternative {
                "any".into()
            } else {
                sort(alternative, machine, clauses)
            }
        };
        let mut forms: Vec<Sexp> = grammar.alternatives.iter().map(alternative).collect();
        if forms.is_empty() {
            forms.push("any".into());
        }
        let is_second = machine.grammar[..i].iter().any(|earlier| earlier.name == grammar.name);
        productions.push(production(
            clauses
                .symbol(Name::Type(grammar.name.clone() + if is_second { "Record" } else { "" })),
            forms,
        ));
    }
    let configuration = |function: &Function| {
        list(
            [clauses.function(&function.name)]
                .into_iter()
                .chain(function.params.iter().map(|_| "any".into())),
        )
    };
    let mut configurations: Vec<Sexp> =
        machine.functions.iter().filter(is_in_relation).map(configuration).collect();
    configurations.extend(["(result any)".into(), "(error string any ...)".into()]);
    productions.push(production("configuration".into(), configurations));
    if !clauses.variables.is_empty() {
        productions.push(list(
            clauses.variables.iter().cloned().map(Atom).chain(["::=".into(), "any".into()]),
        ));
    }
    Block("define-language Machine".into(), productions)
}
