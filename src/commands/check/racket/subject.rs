//! One module under test, and what it means for two to give the same answer.

use rustc_hash::FxHashSet;

use crate::bridge::{Cause, Failure, Reply};
use crate::commands::check::outcome::{Answer, Observation, Opaque, Outcome};
use crate::eval::Arm;
use crate::front::racket::ast::{Ast, Atom, Declarations, Tree};
use crate::pipeline::Stage;
use crate::source::Source;
use crate::support::Id;
use crate::syntax::{NodeId, Shape};

pub(super) struct Subject {
    pub source: Source,
    pub stage: Option<Stage>,
    pub arms: Vec<Arm>,
    /// The names of its records, and each symbol that it quotes after a `'`.
    pub tags: FxHashSet<String>,
    /// Those that the module it is compared with lacks.
    pub foreign: Vec<String>,
    /// Pieces of the texts of its own errors.
    messages: Vec<String>,
}

fn all_nodes(ast: &Ast) -> impl Iterator<Item = NodeId> {
    (0..ast.nodes.next().index()).map(NodeId::new).filter(|&node| ast.nodes[node].is_written)
}

/// The symbols that a module and its siblings quote, and their other literals.
pub(super) fn atoms(ast: &Ast) -> Vec<Atom> {
    let (nodes, mut atoms) = (&ast.nodes, vec![]);
    for node in all_nodes(ast) {
        let mut pending = match nodes.head(node) {
            "quote" | "quasiquote" => nodes.items(node)[1..].to_vec(),
            _ => Vec::from_iter(matches!(nodes[node].shape, Shape::Literal).then_some(node)),
        };
        while let Some(node) = pending.pop() {
            if !nodes.head(node).starts_with("unquote") && nodes.word(node) != "..." {
                pending.extend(nodes.items(node));
                if let (None, Tree::Atom(atom)) = (nodes.list(node), ast.quoted(node, None)) {
                    atoms.push(atom);
                }
            }
        }
    }
    let mut seen = FxHashSet::default();
    atoms.retain(|atom| seen.insert(atom.clone()));
    atoms
}

/// The longest plain piece of each string in a call that raises; or if it has none, its symbol.
fn messages(ast: &Ast) -> Vec<String> {
    let (nodes, mut pieces) = (&ast.nodes, vec![]);
    for call in all_nodes(ast)
        .filter(|&node| nodes.head(node).contains("error") || nodes.head(node) == "raise")
    {
        let (mut strings, mut symbols) = (vec![], vec![]);
        nodes.for_each_node(call, |node| {
            strings.extend(nodes.string(node));
            symbols.extend(
                nodes
                    .items(node)
                    .get(1)
                    .filter(|_| nodes.head(node) == "quote")
                    .map(|&word| nodes.word(word).to_string()),
            );
        });
        for text in if strings.is_empty() { symbols } else { strings } {
            let plain = text
                .split('~')
                .enumerate()
                .map(|(i, piece)| piece.get(usize::from(i > 0)..).unwrap_or(piece).trim());
            pieces.extend(
                plain
                    .max_by_key(|piece| piece.len())
                    .filter(|piece| !piece.is_empty())
                    .map(String::from),
            );
        }
    }
    pieces
}

impl Subject {
    pub fn new(source: &Source, stage: Option<Stage>, ast: &Ast, arms: Vec<Arm>) -> Subject {
        let mut tags: FxHashSet<String> = Declarations::new(ast).records.into_keys().collect();
        for atom in atoms(ast) {
            if let Atom::Symbol(name) = atom {
                tags.insert(format!("'{name}"));
            }
        }
        Subject {
            source: source.clone(),
            stage,
            arms,
            tags,
            foreign: vec![],
            messages: messages(ast),
        }
    }

    fn has_said(&self, text: &str) -> bool {
        self.messages.iter().any(|piece| text.contains(piece))
    }

    /// The function that has failed and what it says, as in `car: contract violation ...`. `None`
    /// if a right machine may say something else: it has other `match`es and more parameters than
    /// its evaluator, and its closures print in another way.
    fn complaint<'m>(&self, message: &'m str) -> Option<(&'m str, &'m str)> {
        let (function, details) = message.split_once(": ")?;
        let is_foreign =
            |word: &str| self.foreign.iter().any(|tag| tag.trim_start_matches('\'') == word);
        let is_wording = details.starts_with("no matching")
            || details.starts_with("arity mismatch")
            || details.contains("#<...>")
            || details.split([' ', '(', ')', '\'']).any(is_foreign);
        (!is_wording).then_some((function, details))
    }

    /// Whether `other` giving `theirs` is the same behaviour as this module giving `ours`. One may
    /// put into words what the other leaves to Racket.
    pub fn agrees(&self, ours: &Outcome, other: &Subject, theirs: &Outcome) -> bool {
        use Outcome::{Failed, Raised, Value};
        match (ours, theirs) {
            (Value(ours), Value(theirs)) => ours.agrees(theirs),
            (Raised(text, _), Raised(same, _)) if text == same => true,
            (Failed(ours), Failed(theirs)) => match [self.complaint(ours), other.complaint(theirs)]
            {
                [Some(ours), Some(theirs)] => ours.0 != theirs.0 || ours.1 == theirs.1,
                _ => true,
            },
            (Failed(_), Raised(text, _)) => !self.has_said(text),
            (Raised(text, _), Failed(_)) => {
                !self.has_said(text) || other.stage.is_none() && !other.has_said(text)
            }
            _ => false,
        }
    }
}

/// A message of Racket's on one line, without the text and the places of a broken contract.
fn gist(message: &str) -> String {
    let is_place = |line: &str| {
        ["in:", "contract from:", "contract on:", "blaming:", "at:", "location..."]
            .iter()
            .any(|label| line.trim_start().starts_with(label))
    };
    let lines = message.lines().take_while(|line| !is_place(line));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// The last reply to a case that had so many `seconds`, and the arms that it lists.
pub(super) fn observation(reply: &Reply, seconds: f64) -> (Observation, Vec<usize>) {
    let opaque = |item: &lexpr::Value| match item.as_symbol() {
        Some("record") => Opaque::Record,
        Some("any") => Opaque::Variadic,
        _ => Opaque::Function(item.as_u64().map(|arity| arity as usize)),
    };
    let outcome = match Failure::of(reply, seconds).map(|failure| failure.cause) {
        None => Outcome::Value(Answer {
            text: reply.text(0).into(),
            opaque: reply.list(1).map(opaque).collect(),
        }),
        Some(Cause::Raised(message, true)) => Outcome::Failed(gist(&message)),
        Some(Cause::Raised(message, false)) => {
            Outcome::Raised(message.replace('\n', "\\n"), Answer::default())
        }
        Some(Cause::Exit) => Outcome::Raised("it calls `exit`".into(), Answer::default()),
        Some(Cause::Invalid) => Outcome::Unfit,
        Some(
            Cause::Fuel
            | Cause::Time(_)
            | Cause::Memory
            | Cause::Input
            | Cause::Killed
            | Cause::Unwanted,
        ) => Outcome::Silent,
    };
    let last = reply.items.len().saturating_sub(1);
    let output = if outcome.is_silent() { "" } else { reply.text(last.saturating_sub(1)) };
    (Observation { outcome, output: output.into() }, reply.numbers(last))
}
