//! Values as the nodes of a graph, and how those of Racket are written on a line.

use super::text::Shown;
use crate::support::deep;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    #[default]
    Literal,
    Record,
    Frame,
    Function,
    Pair,
    /// Its parts are keys, each with its value.
    Table,
}

impl Kind {
    pub const ALL: [Kind; 6] =
        [Kind::Literal, Kind::Record, Kind::Frame, Kind::Function, Kind::Pair, Kind::Table];

    pub fn name(self) -> &'static str {
        ["literal", "record", "frame", "function", "pair", "table"][self as usize]
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub kind: Kind,
    pub text: String,
    pub parts: Vec<usize>,
    /// The part of a frame that is the rest of its stack.
    pub link: Option<usize>,
}

/// One node, and all the others.
#[derive(Clone, Copy)]
pub(super) struct Rooted<'g>(pub usize, pub &'g [Node]);

impl Shown for Rooted<'_> {
    fn is_literal(&self) -> bool {
        self.1[self.0].kind == Kind::Literal
    }

    fn write(&self, depth: usize, most: usize, text: &mut String) {
        Writer { nodes: self.1, most, text, open: vec![] }.value(self.0, depth, false);
    }
}

struct Writer<'w> {
    nodes: &'w [Node],
    most: usize,
    text: &'w mut String,
    /// The values that the current one is inside.
    open: Vec<usize>,
}

impl<'w> Writer<'w> {
    fn say(&mut self, text: &str) {
        *self.text += text;
    }

    /// Whether there is no room for parts, which it then says.
    fn is_cut(&mut self, depth: usize) -> bool {
        let is_cut = depth == 0 || self.text.len() > self.most;
        self.say(if is_cut { "…" } else { "" });
        is_cut
    }

    /// Outside a list, a list or a symbol has a quote. `↺` is a value inside itself.
    fn value(&mut self, id: usize, depth: usize, is_quoted: bool) {
        let node = &self.nodes[id];
        if self.open.contains(&id) {
            return self.say("↺");
        }
        self.open.push(id);
        deep(|| match node.kind {
            Kind::Literal => {
                self.say(node.text.strip_prefix('\'').filter(|_| is_quoted).unwrap_or(&node.text))
            }
            Kind::Record => self.record(["(", ")"], node, depth),
            Kind::Function => self.record(["#<", ">"], node, depth),
            Kind::Frame => self.stack(node, depth),
            Kind::Pair => self.list(node, depth, is_quoted),
            Kind::Table => self.table(node, depth),
        });
        self.open.pop();
    }

    fn record(&mut self, [open, close]: [&str; 2], node: &Node, depth: usize) {
        self.say(&format!("{open}{}", node.text));
        for (_, &part) in node.parts.iter().enumerate().filter(|part| Some(part.0) != node.link) {
            self.say(" ");
            if self.is_cut(depth) {
                break;
            }
            self.value(part, depth - 1, false);
        }
        self.say(close);
    }

    /// The top frame comes first. Each is one level deeper than the one above it.
    fn stack(&mut self, mut frame: &'w Node, mut depth: usize) {
        let nodes = self.nodes;
        if frame.link.is_none() {
            return self.record(["(", ")"], frame, depth);
        }
        self.say("[");
        loop {
            self.record(["(", ")"], frame, depth);
            let Some(link) = frame.link else { break };
            self.say(" :: ");
            if self.is_cut(depth) {
                break;
            }
            depth -= 1;
            if nodes[frame.parts[link]].kind != Kind::Frame {
                self.value(frame.parts[link], depth, false);
                break;
            }
            frame = &nodes[frame.parts[link]];
        }
        self.say("]");
    }

    fn list(&mut self, first: &Node, depth: usize, is_quoted: bool) {
        let (nodes, mut parts) = (self.nodes, [first.parts[0], first.parts[1]]);
        self.say(if is_quoted { "(" } else { "'(" });
        while !self.is_cut(depth) {
            self.value(parts[0], depth - 1, true);
            let rest = &nodes[parts[1]];
            if rest.kind != Kind::Pair {
                if rest.kind != Kind::Literal || rest.text != "'()" {
                    self.say(" . ");
                    self.value(parts[1], depth - 1, true);
                }
                break;
            }
            self.say(" ");
            parts = [rest.parts[0], rest.parts[1]];
        }
        self.say(")");
    }

    fn table(&mut self, node: &Node, depth: usize) {
        self.say("{");
        for (i, entry) in node.parts.chunks(2).enumerate() {
            self.say(if i == 0 { "" } else { ", " });
            if self.is_cut(depth) {
                break;
            }
            self.value(entry[0], depth - 1, true);
            if let Some(&value) = entry.get(1) {
                self.say(" ↦ ");
                self.value(value, depth - 1, false);
            }
        }
        self.say("}");
    }
}
