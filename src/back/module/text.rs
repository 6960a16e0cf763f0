//! The user's text, with its holes filled.

use super::Printer;
use super::layout::{Code, Piece, Style};
use crate::ir::Term;
use crate::ir::host::{Hole, Text};
use crate::source::Span;
use crate::support::deep;
use crate::syntax::{ABBREVIATIONS, NodeId, Shape, write_symbol};

/// How the list that starts with this word is indented.
fn style(head: &str, is_named: bool) -> Style {
    match head {
        "let" if is_named => Style::Block(3),
        "lambda" | "λ" | "when" | "unless" | "define" | "let/cc" | "let/ec" => Style::Body(2),
        "let" | "let*" | "letrec" | "let-values" | "let*-values" | "match" | "match*" | "case" => {
            Style::Block(2)
        }
        "for/fold" | "for*/fold" | "do" => Style::Block(3),
        _ if head == "for" || head.starts_with("for/") || head.starts_with("for*") => {
            Style::Block(2)
        }
        "begin" | "cond" => Style::Block(1),
        "" => Style::Column,
        _ => Style::Call,
    }
}

impl Printer<'_> {
    pub(super) fn text(&mut self, text: &Text, operands: &[Term]) -> Vec<Code> {
        text.nodes.iter().map(|&node| self.node(node, text, operands)).collect()
    }

    fn hole(&mut self, node: NodeId, hole: Hole, text: &Text, operands: &[Term]) -> Code {
        match hole {
            Hole::Own(var) => self.variable(var),
            Hole::Library => self.library(self.nodes.word(node)),
            Hole::Operand(i) => match text.code(i, operands) {
                Some(code) => self.expression(&code.body),
                None => self.term(&operands[i]),
            },
        }
    }

    /// A list around a strict hole gets new lines, since what stood there has gone.
    fn node(&mut self, node: NodeId, text: &Text, operands: &[Term]) -> Code {
        let (nodes, node) = (self.nodes, self.nodes.current(node));
        if let Some(&hole) = text.holes.get(&node) {
            return self.hole(node, hole, text, operands);
        }
        let mut has_strict = false;
        if text.strict > 0 {
            nodes.for_each_node(node, |inner| {
                has_strict |=
                    matches!(text.holes.get(&inner), Some(&Hole::Operand(i)) if i < text.strict)
            });
        }
        match nodes[node].shape {
            Shape::Symbol(_) if !nodes[node].is_written => {
                Code::atom(write_symbol(nodes.word(node)))
            }
            Shape::Symbol(_) | Shape::Keyword(_) | Shape::Literal => Code::atom(nodes.text(node)),
            Shape::List(_) | Shape::Prefixed(_) if nodes[node].is_written && !has_strict => {
                self.copy(node, text, operands)
            }
            Shape::Prefixed(inner) => {
                let prefix =
                    nodes.text(node).split(['(', '[', '{', ',']).next().unwrap_or_default();
                Code::prefixed(
                    if prefix.starts_with("#&") { "#&" } else { prefix },
                    self.node(inner, text, operands),
                )
            }
            Shape::List(list) => deep(|| {
                let items = nodes.items(node);
                if let (b'\'', Some(row)) =
                    (list.bracket, ABBREVIATIONS.iter().find(|row| row.1 == nodes.head(node)))
                {
                    return Code::prefixed(row.0, self.node(items[1], text, operands));
                }
                let mut codes: Vec<Code> =
                    items.iter().map(|&item| self.node(item, text, operands)).collect();
                if list.is_dotted
                    && let Some(tail) = codes.pop()
                {
                    codes.push(Code::prefixed(". ", tail));
                }
                let is_named =
                    items.get(1).is_some_and(|&second| nodes.identifier(second).is_some());
                let style =
                    if has_strict && !matches!(style(nodes.head(node), false), Style::Block(_)) {
                        Style::Call
                    } else {
                        style(nodes.head(node), is_named)
                    };
                Code::list(if list.bracket == b'\'' { b'(' } else { list.bracket }, style, codes)
            }),
        }
    }

    /// Copies a list byte for byte, but for its holes.
    fn copy(&mut self, node: NodeId, text: &Text, operands: &[Term]) -> Code {
        let nodes = self.nodes;
        let (source, span) = (&nodes.files[nodes[node].file], nodes[node].span);
        let mut cuts = vec![];
        nodes.for_each_node(node, |inner| {
            // A line break inside a string is part of its value.
            let is_long = || {
                matches!(nodes[inner].shape, Shape::Literal | Shape::Symbol(_))
                    && nodes.text(inner).contains('\n')
            };
            if text.holes.contains_key(&inner) || is_long() {
                cuts.push(inner);
            }
        });
        cuts.sort_by_key(|&cut| nodes[cut].span.start());
        let (mut pieces, mut at) = (vec![], span.start());
        for cut in cuts.into_iter().map(Some).chain([None]) {
            let end = cut.map_or(span.end(), |cut| nodes[cut].span.start());
            if end < at {
                continue;
            }
            pieces.push(Piece::Space(source.text()[at..end].into()));
            if nodes[node].file.is_main() {
                self.mark_printed(Span::new(at, end));
            }
            if let Some(cut) = cut {
                pieces.push(Piece::Code(self.node(cut, text, operands)));
                at = nodes[cut].span.end();
            }
        }
        Code::text(super::column(source.text(), span.start()), pieces)
    }
}
