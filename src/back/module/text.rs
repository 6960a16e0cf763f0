//! The user's text, with its holes filled.

use super::Printer;
use super::layout::{Code, Piece, Style};
use crate::front::racket::may_assign;
use crate::ir::Term;
use crate::ir::host::{Hole, Scoping, Text, Verbatim};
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
        for step in &text.scoping {
            if let Scoping::Operand(index, originals) = step
                && let Some(code) = text.code(*index, operands)
            {
                self.aliases.extend(
                    code.params.iter().map(|param| param.var).zip(originals.iter().copied()),
                );
            }
        }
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

    fn node(&mut self, node: NodeId, text: &Text, operands: &[Term]) -> Code {
        let node = self.nodes.current(node);
        match (text.holes.get(&node), text.verbatim.get(&node)) {
            (Some(&hole), _) => self.hole(node, hole, text, operands),
            (None, Some(verbatim)) => self.verbatim(node, verbatim, text, operands),
            (None, None) => self.datum(node, text, operands),
        }
    }

    /// A form as it is written, inside a `let` for those of its variables that have another name now.
    fn verbatim(
        &mut self,
        node: NodeId,
        verbatim: &Verbatim,
        text: &Text,
        operands: &[Term],
    ) -> Code {
        let nodes = self.nodes;
        let mut inner = Text { holes: text.holes.clone(), strict: text.strict, ..Text::default() };
        let mut renamed = vec![];
        let mut bindings = vec![];
        for &(place, hole) in &verbatim.variables {
            let name = write_symbol(nodes.word(place));
            let value = self.hole(place, hole, text, operands);
            if value.is(&name) {
                inner.holes.insert(place, hole);
            } else if !renamed.contains(&nodes.identifier(place)) {
                renamed.push(nodes.identifier(place));
                bindings.push(Code::list(
                    self.bracket(),
                    Style::Call,
                    vec![Code::atom(name), value],
                ));
                if verbatim.assigns {
                    self.faults.push(may_assign(
                        nodes.head(node),
                        nodes.word(place),
                        nodes[node].place,
                    ));
                }
            }
        }
        let mut form = self.datum(node, &inner, operands);
        if !verbatim.boxes.is_empty() {
            let aliases =
                verbatim.boxes.iter().map(|place| self.alias(place.0, &inner, operands)).collect();
            form = self.form(
                "let-syntax",
                Style::Block(2),
                vec![Code::list(b'(', Style::Bindings, aliases), form],
            );
        }
        if bindings.is_empty() {
            return form;
        }
        self.form("let", Style::Block(2), vec![Code::list(b'(', Style::Bindings, bindings), form])
    }

    /// `[x (syntax-id-rules ...)]`, by which the variable at `place` stands for what is in its box.
    fn alias(&mut self, place: NodeId, text: &Text, operands: &[Term]) -> Code {
        let given = format!("{}-given", self.nodes.word(place));
        self.unknown.insert(given.clone());
        let given = || Code::atom(write_symbol(&given));
        let [name, written, called, read] = [(); 4].map(|_| self.node(place, text, operands));
        let [called, read] = [called, read].map(|cell| self.form("unbox", Style::Call, vec![cell]));
        let dotted = |head: Code| Code::call(vec![head, Code::prefixed(". ", given())]);
        let rules = [
            [
                self.form("set!", Style::Call, vec![Code::atom("_"), given()]),
                self.form("set-box!", Style::Call, vec![written, given()]),
            ],
            [dotted(Code::atom("_")), dotted(called)],
            [Code::atom("_"), read],
        ];
        let mut items = vec![Code::call(vec![self.library("set!")])];
        items.extend(rules.map(|rule| Code::list(self.bracket(), Style::Clause(1), rule.into())));
        let transformer = self.form("syntax-id-rules", Style::Block(2), items);
        Code::list(self.bracket(), Style::Call, vec![name, transformer])
    }

    /// A list around a strict hole gets new lines, since what stood there has gone.
    fn datum(&mut self, node: NodeId, text: &Text, operands: &[Term]) -> Code {
        let nodes = self.nodes;
        let mut has_strict = false;
        if text.strict > 0 {
            nodes.for_each_node(node, |inner| {
                has_strict |=
                    matches!(text.holes.get(&inner), Some(&Hole::Operand(i)) if i < text.strict)
            });
        }
        match nodes[node].shape {
            Shape::Symbol(_)
                if !nodes[node].is_written
                    || ABBREVIATIONS.iter().any(|row| row.0 == nodes.text(node)) =>
            {
                Code::atom(write_symbol(nodes.word(node)))
            }
            // A here string ends with its line.
            Shape::Literal if nodes.text(node).starts_with("#<<") => {
                Code::atom(format!("{}\n", nodes.text(node)))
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
            let is_verbatim = inner != node && text.verbatim.contains_key(&inner);
            if text.holes.contains_key(&inner) || is_verbatim || is_long() {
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
                let is_literal =
                    matches!(nodes[cut].shape, Shape::Literal) && !text.holes.contains_key(&cut);
                let code = if is_literal {
                    Code::atom(nodes.text(cut))
                } else {
                    self.node(cut, text, operands)
                };
                pieces.push(Piece::Code(code));
                at = nodes[cut].span.end();
            }
        }
        Code::text(super::column(source.text(), span.start()), pieces)
    }
}
