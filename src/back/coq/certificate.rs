//! Certificates as terms of Coq. Nobody needs to read them, so they are only kept short.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::names::Names;
use super::text::string;
use crate::ir::{Literal, Type};
use crate::proof::{Certificate, Ending, Head, LEFT, Production, Proof, Rule, Sort, Term};
use crate::support::{Id, deep};

/// The definitions of `certificate`, and of the heads and sorts that it mentions.
pub(super) fn definitions(certificate: &Certificate, names: &mut Names) -> Vec<String> {
    let mut writer =
        Writer { certificate, names, heads: IndexMap::default(), sorts: IndexSet::default() };
    let whole = writer.whole();
    let mut lines = vec![];
    for (i, head) in writer.heads.values().enumerate() {
        lines.push(format!("Definition h{i} := {head}."));
    }
    for (i, sort) in writer.sorts.iter().enumerate() {
        let productions = list(sort.iter().map(|id| (id.index() + 1).to_string()));
        lines.push(format!("Definition s{i} : sort := {productions}%positive."));
    }
    lines.push(format!("Definition certificate := {whole}."));
    lines
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join("; "))
}

fn lines(items: impl IntoIterator<Item = String>) -> String {
    format!("\n  [{}]", Vec::from_iter(items).join(";\n   "))
}

struct Writer<'a, 'n> {
    certificate: &'a Certificate,
    names: &'a mut Names<'n>,
    heads: IndexMap<Head, String, FxBuildHasher>,
    sorts: IndexSet<Sort, FxBuildHasher>,
}

impl Writer<'_, '_> {
    fn whole(&mut self) -> String {
        let Certificate { grammar, plain, links, fuel } = self.certificate;
        let productions = lines(grammar.productions.values().map(|production| match production {
            Production::Anything => "Anything".into(),
            Production::Other(base) => format!("Other {}", base.name()),
            Production::Shape([left, right], holes) => {
                let holes = list(holes.iter().map(|&hole| self.sort(&grammar.sorts[hole])));
                format!("Shape ({}) ({}) {holes}", self.term(left), self.term(right))
            }
        }));
        let literals =
            list(grammar.literals.iter().map(|&literal| self.head(Head::Literal(literal))));
        let named = grammar.types.iter().filter(|(ty, _)| !matches!(ty, Type::Base(_)));
        let types = list(named.map(|(&ty, &sort)| {
            format!("(Name \"{}\", {})", self.names.of_type(ty), self.sort(&grammar.sorts[sort]))
        }));
        let links = lines(links.values().map(|link| {
            let calls = &link.calls;
            format!(
                "(Link {} {} {} {} {} {} {},\n    {})",
                self.terms(&calls.left[0]),
                list(calls.left[1..].iter().map(|more| self.terms(more))),
                self.terms(&calls.right),
                self.ending(&calls.ending),
                list(link.holes.iter().map(|&hole| self.sort(&grammar.sorts[hole]))),
                self.sort(&grammar.sorts[link.result]),
                link.measure
                    .map_or("None".into(), |(rank, hole)| format!("(Some ({rank}, {hole}))")),
                self.proof(&link.proof)
            )
        }));
        format!(
            "Certificate {productions}\n  {literals} {} {types}{links}\n  {fuel}",
            self.sort(plain)
        )
    }

    fn sort(&mut self, sort: &Sort) -> String {
        format!("s{}", self.sorts.insert_full(sort.clone()).0)
    }

    fn head(&mut self, head: Head) -> String {
        let symbols = &self.names.named.unit.symbols;
        let entry = self.heads.entry(head);
        let index = entry.index();
        entry.or_insert_with(|| match head {
            Head::Literal(Literal::Integer(id)) => format!("Int ({})", symbols.integer(id)),
            Head::Literal(Literal::String(id)) => format!("Str {}", string(&symbols.strings[id])),
            Head::Literal(Literal::Boolean(value)) => format!("Bool {value}"),
            Head::Prim(prim) => format!("Prim {}", prim.tag()),
            Head::Data(_) => format!("Data \"{}\"", self.names.head(head)),
            Head::Function(_) | Head::Constructor(_) | Head::Record(_) => {
                format!("Code \"{}\"", self.names.head(head))
            }
            Head::Nothing => "Code \"\"".into(),
        });
        format!("h{index}")
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::Hole(hole) => format!("Hole {hole}"),
            Term::Node(node) => {
                format!("Term {} {}", self.head(node.head), deep(|| self.terms(&node.fields)))
            }
        }
    }

    fn terms(&mut self, terms: &[Term]) -> String {
        list(terms.iter().map(|term| self.term(term)))
    }

    fn ending(&mut self, ending: &Ending) -> String {
        let Some([apply, continuation]) = ending else { return "None".into() };
        format!("(Some ({}, {}))", self.term(apply), self.term(continuation))
    }

    fn proof(&mut self, proof: &Proof) -> String {
        let mut text = String::new();
        for rule in &proof.rules {
            text += &deep(|| self.rule(rule));
            text += " (";
        }
        text += if proof.is_absurd { "Absurd" } else { "Done" };
        text + &")".repeat(proof.rules.len())
    }

    fn rule(&mut self, rule: &Rule) -> String {
        let sorts = &self.certificate.grammar.sorts;
        let side = |side: &usize| if *side == LEFT { "Left" } else { "Right" };
        match rule {
            Rule::Split(hole, some, those) => {
                format!("\n    Split {hole} {} ({})", self.sort(some), self.proof(those))
            }
            Rule::Expand(hole, parts) => {
                format!("Expand {hole} {}", list(parts.iter().map(|part| self.sort(part))))
            }
            Rule::Open(which) => format!("Open {}", side(which)),
            Rule::Use(link) => format!("Use {}", link.index() + 1),
            Rule::Compute(result) => format!("Compute {}", self.sort(result)),
            Rule::Join(applied, ending, result, first) => {
                let (ending, result) = (self.ending(ending), self.sort(&sorts[*result]));
                format!("Join {applied} {ending} {result} ({})", self.proof(first))
            }
            Rule::Know([left, right], result, first) => {
                let (left, right) = (self.terms(left), self.terms(right));
                format!(
                    "Know {left} {right} {} ({})",
                    self.sort(&sorts[*result]),
                    self.proof(first)
                )
            }
            Rule::Skip(which) => format!("Skip {}", side(which)),
            Rule::Redo => "Redo".into(),
            Rule::Fuse(applied, opens) => {
                format!("Fuse {applied} {}", list(opens.iter().map(bool::to_string)))
            }
        }
    }
}
