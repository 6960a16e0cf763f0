//! Any Racket as a tree of tokens. It accepts every text, since the Racket around the
//! definitions is only searched and copied.

use std::borrow::Cow;

use super::atom::unescape;
use super::lexer::{Lexer, Token, is_delimiter};
use super::string::read_string;
use crate::source::Span;

pub(crate) struct Tree<'a> {
    text: &'a str,
    /// In the order of their starts. The first holds all the forms.
    nodes: Vec<Node>,
}

struct Node {
    token: Token,
    span: Span,
    items: Vec<usize>,
    /// It has a prefix, as `#rx"..."` has.
    is_special: bool,
    /// It is, or is part of, a quoted datum.
    is_data: bool,
    is_commented: bool,
}

/// One datum of a tree.
#[derive(Clone, Copy)]
pub(crate) struct Form<'t> {
    tree: &'t Tree<'t>,
    node: &'t Node,
}

impl<'a> Tree<'a> {
    pub fn new(text: &'a str, within: Span) -> Tree<'a> {
        let root = Node {
            token: Token::Open(b'('),
            span: within,
            items: vec![],
            is_special: false,
            is_data: false,
            is_commented: false,
        };
        // Each open list, with the number of `#;` that wait in it.
        let (mut nodes, mut open, mut prefix) = (vec![root], vec![(0, 0)], None);
        for (token, span) in Lexer::new(text, within) {
            let depth = open.len() - 1;
            let (list, waiting) = &mut open[depth];
            match token {
                Token::LineComment | Token::BlockComment | Token::Unclosed(_) => {}
                Token::DatumComment => *waiting += 1,
                Token::Prefix => prefix = Some(&text[span.range()]),
                Token::Close(_) if depth == 0 => {}
                Token::Close(_) => {
                    nodes[*list].span = nodes[*list].span.to(span);
                    open.pop();
                }
                Token::Open(_) | Token::Word | Token::String | Token::Foreign | Token::AtForm => {
                    let (index, prefix, outer) = (nodes.len(), prefix.take(), &mut nodes[*list]);
                    let is_data =
                        prefix.map_or(outer.is_data, |prefix| matches!(prefix, "'" | "`"));
                    let is_commented = outer.is_commented || *waiting > 0;
                    if *waiting > 0 {
                        *waiting -= 1
                    } else {
                        outer.items.push(index)
                    }
                    nodes.push(Node {
                        token,
                        span,
                        items: vec![],
                        is_special: prefix.is_some(),
                        is_data,
                        is_commented,
                    });
                    if let Token::Open(_) = token {
                        open.push((index, 0));
                    }
                }
            }
        }
        Tree { text, nodes }
    }

    /// The forms that are part of no other.
    pub fn top_level(&self) -> Vec<Form<'_>> {
        Form { tree: self, node: &self.nodes[0] }.items()
    }

    /// Every form that is not commented out, in the order of their starts.
    pub fn all(&self) -> impl Iterator<Item = Form<'_>> {
        self.nodes[1..]
            .iter()
            .filter(|node| !node.is_commented)
            .map(|node| Form { tree: self, node })
    }
}

impl<'t> Form<'t> {
    pub fn span(self) -> Span {
        self.node.span
    }

    pub fn text(self) -> &'t str {
        &self.tree.text[self.node.span.range()]
    }

    pub fn items(self) -> Vec<Form<'t>> {
        self.node.items.iter().map(|&i| Form { node: &self.tree.nodes[i], ..self }).collect()
    }

    /// The word that a list of code starts with, and the rest of the list.
    pub fn call(self) -> Option<(&'t str, Vec<Form<'t>>)> {
        let mut items = self.items();
        let is_call = !self.node.is_data && items.first()?.node.token == Token::Word;
        is_call.then(|| (items.remove(0).text(), items))
    }

    pub fn word(self) -> Option<Cow<'t, str>> {
        (self.node.token == Token::Word).then(|| unescape(self.text()))
    }

    pub fn string(self) -> Option<Cow<'t, str>> {
        let is_string = self.node.token == Token::String && !self.node.is_special;
        is_string.then(|| read_string(self.tree.text, self.node.span).ok())?
    }

    /// It as an identifier, or all that may be one in an `@` form.
    pub fn mentions(self) -> Vec<Cow<'t, str>> {
        if self.node.token != Token::AtForm {
            return Vec::from_iter(self.word());
        }
        self.text().split(|c| is_delimiter(c) || matches!(c, '@' | '|')).map(Cow::from).collect()
    }
}
