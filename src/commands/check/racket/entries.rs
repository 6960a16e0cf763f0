//! How the evaluator can be called: as the file's own calls show, or as its names suggest.

use std::rc::Rc;

use super::grammar::{Builder, Grammar, ShapeId};
use super::sketch::Sort;
use super::term::{self, Entry, Input, Node};
use crate::front::racket::Survey;
use crate::front::racket::ast::{Ast, Call, Declarations, ExprId, Kind, LambdaId};
use crate::source::{Diagnostic, Source};
use crate::syntax::{NodeId, write_symbol};

pub(super) struct Findings {
    pub grammar: Grammar,
    /// The file's own calls, and the data that it quotes outside its functions.
    pub calls: Vec<Input>,
    pub data: Vec<Vec<Node>>,
    pub entries: Vec<Candidate>,
}

pub(super) struct Candidate {
    pub entry: Entry,
    /// For each word of the entry, what else it might be. Empty if the file shows the call.
    pub guesses: Vec<Vec<String>>,
}

struct Finder<'a> {
    ast: &'a Ast,
    survey: &'a Survey,
    declarations: &'a Declarations,
    builder: Builder<'a>,
    /// The terms that are put into a first state, if the evaluator is a driver of states.
    injected: Option<ShapeId>,
}

/// `given` is the user's call, with `_` for the term.
pub(super) fn find(
    ast: &Ast,
    survey: &Survey,
    declarations: &Declarations,
    given: Option<&str>,
) -> Result<Findings, Diagnostic> {
    let mut finder = Finder {
        ast,
        survey,
        declarations,
        builder: Builder::new(ast, survey, declarations),
        injected: None,
    };
    let term = survey
        .evaluators
        .iter()
        .find_map(|&evaluator| finder.term_of(evaluator))
        .map(|found| found.1);
    let (mut calls, mut entries) = (vec![], Vec::<Candidate>::new());
    for id in survey.own_calls(ast) {
        let Some((entry, argument)) = ast.call(id).and_then(|call| finder.shown(id, call)) else {
            continue;
        };
        calls.extend(argument.map(|term| Input { entry: Rc::new(entry.clone()), term }));
        if entry.shape.is_some() && entries.iter().all(|known| known.entry != entry) {
            entries.push(Candidate { entry, guesses: vec![] });
        }
    }
    let inner = ast.named_from(
        survey.evaluators.iter().filter_map(|&evaluator| ast.lambdas[evaluator].binder),
    );
    for (name, lambda) in ast.functions() {
        let is_outer = ast.lambdas[lambda]
            .binder
            .is_some_and(|binder| survey.entries.contains(binder) && !inner.contains(binder));
        if !is_outer && !survey.evaluators.contains(&lambda) {
            continue;
        }
        if let Some(entry) = finder.with_numbers(name, lambda) {
            entries.push(Candidate { entry, guesses: vec![] });
        } else if entries.iter().all(|known| known.entry.words[0] != write_symbol(name)) {
            entries.extend(finder.guessed(name, lambda));
        }
    }
    let term = finder.injected.or(term);
    if let Some(text) = given {
        let mut entry = given_entry(text)?;
        let function =
            ast.functions().into_iter().find(|function| write_symbol(function.0) == entry.words[0]);
        let own = function
            .map(|function| Sort::of(function.1, entry.hole - 1))
            .filter(|sort| finder.builder.breadth(sort) > 0);
        entry.shape = own.map(|sort| finder.builder.sort(&sort)).or(term);
        entries = vec![Candidate { entry, guesses: vec![] }];
    }
    let is_outside = |&id: &ExprId| {
        ast.ancestors(ast.exprs[id].owner).all(|outer| !survey.serious.contains(outer))
    };
    let is_datum = |&id: &ExprId| {
        let expr = &ast.exprs[id];
        let is_record = ast
            .call(id)
            .is_some_and(|call| matches!(ast.exprs[call.operator].kind, Kind::Member(_)));
        ast.is_written(expr.node) && (is_record || ast.nodes.head(expr.node) == "quote")
    };
    let data = ast
        .exprs
        .ids()
        .filter(is_datum)
        .filter(is_outside)
        .filter_map(|id| finder.term(id))
        .collect();
    Ok(Findings { grammar: finder.builder.finish(term), calls, data, entries })
}

/// Reads some text into a module of its own.
fn parse(text: &str) -> Option<(Ast, NodeId)> {
    let mut ast = Ast::default();
    let [node] = ast.nodes.read(&Source::decoded("", text.into()), 0).ok()?[..] else {
        return None;
    };
    Some((ast, node))
}

/// A `_` that lies deeper becomes the parameter of a `lambda`.
fn given_entry(text: &str) -> Result<Entry, Diagnostic> {
    let (parsed, mut holes) = (parse(text), vec![]);
    if let Some((ast, call)) = &parsed {
        ast.nodes.for_each_symbol(*call, |node, _| {
            holes.extend((ast.nodes.word(node) == "_").then_some(node))
        });
    }
    let (Some((ast, call)), &[hole]) = (parsed, &holes[..]) else {
        let fault = Diagnostic::error(format!("`--call {text}` is no call with one `_` in it"));
        return Err(fault.with_help("write it like '(value-of _ (empty-env))'"));
    };
    let write = |node: NodeId| {
        let mut text = String::new();
        ast.write(node, &[(hole, "the-term".into())], &mut text);
        text
    };
    let items = ast.nodes.items(call);
    Ok(match items.iter().position(|&item| item == hole) {
        Some(at @ 1..) => Entry {
            words: items.iter().filter(|&&item| item != hole).copied().map(write).collect(),
            hole: at,
            width: 1,
            shape: None,
        },
        _ => Entry {
            words: vec![format!("(lambda (the-term) {})", write(call))],
            hole: 1,
            width: 1,
            shape: None,
        },
    })
}

impl Finder<'_> {
    /// The parameter that is taken apart in most ways, and its terms.
    fn term_of(&mut self, lambda: LambdaId) -> Option<(usize, ShapeId)> {
        let indices = (0..self.ast.lambdas[lambda].formals.params.len()).rev();
        let (index, breadth) = indices
            .map(|index| (index, self.builder.breadth(&Sort::of(lambda, index))))
            .max_by_key(|entry| entry.1)?;
        let sort = Sort::of(lambda, index);
        let shape = (breadth > 0).then(|| self.builder.sort(&sort))?;
        if self.builder.is_injected(&sort) {
            self.injected.get_or_insert(shape);
        }
        Some((index, shape))
    }

    /// The entry of a function whose parameters besides the term are all numbers, which vary too.
    fn with_numbers(&mut self, name: &str, lambda: LambdaId) -> Option<Entry> {
        let (index, term) = self.term_of(lambda)?;
        let params = &self.ast.lambdas[lambda].formals.params;
        let width = params.iter().take_while(|param| param.default.is_none()).count();
        let fits = |i| i == index || self.builder.is_number(&Sort::of(lambda, i));
        if width < 2 || index >= width || !(0..width).all(fits) {
            return None;
        }
        let shape = Some(self.builder.among_numbers(term, index, width));
        Some(Entry { words: vec![write_symbol(name).into()], hole: 1, width, shape })
    }

    fn term(&self, id: ExprId) -> Option<Vec<Node>> {
        let ((ast, node), mut term) = (parse(&self.ast.closed(id)?)?, vec![]);
        term::read(&ast, self.declarations, node, &mut term);
        Some(term)
    }

    /// The entry of a call whose other arguments are closed, and its term if that is.
    fn shown(&mut self, id: ExprId, call: &Call) -> Option<(Entry, Option<Vec<Node>>)> {
        let own = self.survey.callees[&id].iter().find_map(|&callee| self.term_of(callee));
        let own = own.filter(|own| own.0 < call.operands.len());
        let index = own.map_or(0, |own| own.0);
        let mut words = vec![self.ast.closed(call.operator)?];
        for (_, operand) in call.operands.iter().enumerate().filter(|operand| operand.0 != index) {
            words.push(self.ast.closed(operand.1)?);
        }
        Some((
            Entry { words, hole: index + 1, width: 1, shape: own.map(|own| own.1) },
            self.term(call.operands[index].1),
        ))
    }

    fn guessed(&mut self, name: &str, lambda: LambdaId) -> Option<Candidate> {
        let (ast, (index, shape)) = (self.ast, self.term_of(lambda)?);
        let mut guesses = vec![vec![write_symbol(name).into()]];
        for (i, param) in ast.lambdas[lambda].formals.params.iter().enumerate() {
            if i < index || i > index && param.default.is_none() {
                let mut starts = self.starts(ast.name(param.binder));
                if self.builder.is_number(&Sort::of(lambda, i)) {
                    starts.splice(..0, ["3", "0", "100"].map(String::from));
                }
                guesses.push(starts);
            }
        }
        let words = guesses.iter().map(|all: &Vec<String>| all[0].clone()).collect();
        Some(Candidate {
            entry: Entry { words, hole: index + 1, width: 1, shape: Some(shape) },
            guesses,
        })
    }

    /// What a run might start with as an environment, a store or a continuation, the likeliest first.
    fn starts(&self, param: &str) -> Vec<String> {
        const FIRST: [&str; 11] =
            ["init", "global", "base", "top", "prim", "empty", "mt", "end", "halt", "done", "0"];
        const ROLES: [&[&str]; 3] = [
            &["env", "ρ", "rho", "sub", "gamma", "Γ", "ctx"],
            &["cont", "kont", "-k", "κ", "halt"],
            &["sto", "σ", "heap"],
        ];
        let role = |name: &str| {
            ROLES.iter().position(|words| {
                words.iter().any(|word| format!("-{}", name.to_lowercase()).contains(word))
            })
        };
        let (ast, wanted, mut found) = (self.ast, role(param).unwrap_or(0), vec![]);
        let records = self.declarations.records.values().filter(|record| record.fields.is_empty());
        let mut names: Vec<(&str, bool)> =
            records.map(|record| (&*record.constructor, true)).collect();
        for item in ast.forms.iter().chain(&ast.required).flat_map(|form| &form.items) {
            let is_thunk =
                ast.lambda(item.value).is_some_and(|lambda| ast.lambdas[lambda].formals.accepts(0));
            names.extend(item.target.binders().iter().map(|&binder| (ast.name(binder), is_thunk)));
        }
        for (name, is_called) in names.into_iter().filter(|name| !name.0.ends_with(['!', '?'])) {
            if let Some(rank) = FIRST.iter().position(|word| name.to_lowercase().contains(word)) {
                let (own, name) = (role(name), write_symbol(name));
                let text = if is_called { format!("({name})") } else { name.into() };
                found.extend(own.is_none_or(|own| own == wanted).then_some((
                    own.is_none(),
                    rank,
                    text,
                )));
            }
        }
        let plain: &[&str] = match wanted {
            1 => &["values", "'()"],
            _ => &["'()", "(hash)", "(lambda (x) (error \"unbound variable\" x))", "(make-hash)"],
        };
        found.extend((FIRST.len()..).zip(plain).map(|(rank, &text)| (false, rank, text.into())));
        found.sort();
        found.into_iter().map(|entry| entry.2).take(10).collect()
    }
}
