//! A word for a clause or a test, after which frames and rules are named.

use super::{Ast, Clause, ExprId, Kind};
use crate::support::camel;
use crate::syntax::{NodeId, Nodes};

/// `+` as `Add`, and `diff-exp` as `Diff`.
fn spell(word: &str) -> Option<String> {
    let word = match word {
        "+" => "add",
        "-" => "sub",
        "*" => "mul",
        "/" => "div",
        "=" | "==" => "eq",
        "<" => "less",
        ">" => "greater",
        "<=" => "at-most",
        ">=" => "at-least",
        "λ" => "lambda",
        "else" => return None,
        _ => ["-exp", "-expr", "-exp?", "-expr?"]
            .iter()
            .find_map(|end| word.strip_suffix(end))
            .unwrap_or(word),
    };
    // The frame `If0_1` must not become `If01`.
    if let Some((stem, number)) = word.rsplit_once('_')
        && number.parse::<usize>().is_ok()
    {
        return Some(format!("{}_{number}", spell(stem)?));
    }
    word.contains(|c: char| c.is_ascii_alphabetic()).then(|| camel(word))
}

fn quoted(nodes: &Nodes, node: NodeId) -> Option<&str> {
    (nodes.head(node) == "quote").then(|| Some(nodes.word(*nodes.items(node).get(1)?)))?
}

/// The word that tells a pattern from its neighbours.
fn telling(nodes: &Nodes, pattern: NodeId) -> Option<&str> {
    let operands = nodes.items(pattern).get(1..)?;
    let operator = |name: NodeId| match nodes.word(name) {
        word if word.starts_with("op") || word.starts_with("prim") => Some("op"),
        _ => Some("app").filter(|_| nodes.head(pattern) != "cons"),
    };
    match nodes.head(pattern) {
        "quote" => quoted(nodes, pattern),
        "quasiquote" => {
            let items = nodes.items(*operands.first()?);
            let unquoted = |node: NodeId| {
                nodes.items(node).get(1).copied().filter(|_| nodes.head(node) == "unquote")
            };
            let word = items
                .iter()
                .map(|&item| nodes.word(item))
                .find(|word| !matches!(*word, "" | "..." | "unquote"));
            let is_one = items.get(1).is_some_and(|&second| nodes.word(second) != "...");
            word.or_else(|| {
                unquoted(*items.first().filter(|_| is_one)?)
                    .and_then(|first| telling(nodes, first).or_else(|| operator(first)))
            })
        }
        "list" | "list*" | "list-rest" | "cons" => {
            telling(nodes, *operands.first()?).or_else(|| operator(operands[0]))
        }
        "?" | "struct" | "struct*" => Some(nodes.word(*operands.first()?))
            .filter(|word| !matches!(*word, "" | "list?" | "pair?" | "cons?")),
        "and" | "or" => operands.iter().find_map(|&part| telling(nodes, part)),
        "not" | "app" | "==" | "" => None,
        name => Some(name),
    }
}

impl Ast {
    pub fn label_of_clause(&self, keyword: &str, clause: &Clause) -> Option<String> {
        let (nodes, first) = (&self.nodes, clause.pattern.nodes[0]);
        let word = match keyword {
            _ if !nodes[first].file.is_main() => None,
            "match" => telling(nodes, first),
            "match*" => nodes.items(first).iter().find_map(|&part| telling(nodes, part)),
            "case" => Some(nodes.head(first)),
            _ => Some(nodes.word(first)),
        };
        spell(word?)
    }

    /// The label for a test such as `(if? e)` or `(eq? (car e) 'if)`.
    pub fn label_of_test(&self, test: ExprId) -> Option<String> {
        let call = self.call(test)?;
        let symbol = call
            .operands
            .iter()
            .find_map(|operand| quoted(&self.nodes, self.exprs[operand.1].node));
        let name = self.nodes.word(self.exprs[call.operator].node);
        let is_own = !matches!(self.exprs[call.operator].kind, Kind::Library(_));
        spell(symbol.or(Some(name).filter(|name| is_own && name.ends_with('?')))?)
    }
}
