//! The right side of a notation. Its signs alone say how tightly it binds, and which operands
//! could be misread without parentheses.

use std::rc::Rc;

use crate::figure::formula::{Formula, Style, operator, sign};

/// How loosely a formula holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::figure) enum Level {
    /// `x`, `f(x)`, `ρ[x ↦ v]`
    Atom,
    /// `t₀ t₁`, `¬a`
    Application,
    Infix,
    Cons,
    Relation,
    /// `λx. t` and `if a then b else c`, which go as far to the right as they can.
    Binder,
    /// `a; b`
    Sequence,
}

#[derive(Clone)]
pub(in crate::figure) struct Template {
    pub shape: Rc<Formula>,
    /// `None` if it is just one of its operands.
    pub level: Option<Level>,
    /// For each operand, the loosest that needs no parentheses, and how often it is shown.
    pub bounds: Vec<Level>,
    pub uses: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Field(usize),
    /// Several letters.
    Word(&'t str),
    /// One letter, a number, or a sign that is no operator.
    Constant(&'t str),
    Sign(&'t str),
    Open(&'t str),
    Close(&'t str),
    Comma,
}

struct Item<'t> {
    token: Token<'t>,
    /// How many brackets are open around it.
    depth: usize,
    follows_space: bool,
}

const OPENERS: &str = "([{⟨⟦⟪⌈⌊〚";
const CLOSERS: &str = ")]}⟩⟧⟫⌉⌋〛";
const CONSTANTS: &str = "□∅•∙⊥⊤⋆★…⋯∞◻";
const BINDERS: &str = "λΛμνΠΣ∀∃";
const RELATIONS: &[&str] = &[
    "=", "≠", "<", ">", "≤", "≥", "<=", ">=", "∈", "∉", ":=", "≔", "←", "→", "->", "⇒", "⊢", "≡",
    "≢",
];

/// What may go on a name.
fn is_inside_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c.is_numeric() || ('À'..='ɏ').contains(&c) && c.is_alphabetic()
}

/// The token that `text` starts with, and its length.
fn token<'t>(text: &'t str, fields: &[&str]) -> (Token<'t>, usize) {
    let starts = |name: &str| {
        let is_cut = |rest: &str| {
            rest.starts_with(is_inside_name)
                && (name.ends_with(is_inside_name) || rest.starts_with(char::is_numeric))
        };
        text.strip_prefix(name).is_some_and(|rest| !is_cut(rest))
    };
    let found = fields.iter().enumerate().filter(|field| starts(field.1));
    if let Some((i, name)) = found.max_by_key(|field| field.1.len()) {
        return (Token::Field(i), name.len());
    }
    let first = text.chars().next().unwrap_or_default();
    let one = &text[..first.len_utf8()];
    let run = |is_more: &dyn Fn(char) -> bool| {
        &text[..text.len() - text[one.len()..].trim_start_matches(is_more).len()]
    };
    let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{},".contains(c);
    let (kind, text): (fn(&'t str) -> Token<'t>, _) = match first {
        ',' => return (Token::Comma, 1),
        _ if OPENERS.contains(first) => (Token::Open, one),
        _ if CLOSERS.contains(first) => (Token::Close, one),
        _ if is_inside_name(first) => {
            let word = run(&is_inside_name);
            (
                if word.matches(char::is_alphabetic).count() > 1 {
                    Token::Word
                } else {
                    Token::Constant
                },
                word,
            )
        }
        _ if first.is_alphabetic() || CONSTANTS.contains(first) || BINDERS.contains(first) => {
            (Token::Constant, run(&char::is_numeric))
        }
        _ if is_sign(first) => (Token::Sign, run(&is_sign)),
        _ => (Token::Sign, one),
    };
    (kind(text), text.len())
}

fn items<'t>(mut text: &'t str, fields: &[&str]) -> Vec<Item<'t>> {
    let (mut items, mut depth) = (vec![], 0usize);
    while let rest = text.trim_start()
        && !rest.is_empty()
    {
        let (token, length) = token(rest, fields);
        depth = depth.saturating_sub(usize::from(matches!(token, Token::Close(_))));
        items.push(Item {
            token,
            depth,
            follows_space: rest.len() < text.len() && !items.is_empty(),
        });
        depth += usize::from(matches!(token, Token::Open(_)));
        text = &rest[length..];
    }
    items
}

/// The level of the operator at `i`, if there are operands on both its sides.
fn infix(items: &[Item], i: usize) -> Option<Level> {
    let (before, after) = (items[..i].last()?.token, items.get(i + 1)?.token);
    let is_between = !matches!(before, Token::Open(_) | Token::Comma | Token::Sign(_))
        && !matches!(after, Token::Close(_) | Token::Comma);
    Some(match items[i].token {
        Token::Comma => Level::Sequence,
        _ if !is_between => return None,
        Token::Sign(";" | "↦" | "|" | "∣") => Level::Sequence,
        Token::Sign("::" | "∷") => Level::Cons,
        Token::Sign(sign) if RELATIONS.contains(&sign) => Level::Relation,
        Token::Sign(_) => Level::Infix,
        Token::Word(_) if items[i + 1].follows_space => Level::Infix,
        Token::Word(_)
        | Token::Field(_)
        | Token::Constant(_)
        | Token::Open(_)
        | Token::Close(_) => return None,
    })
}

fn level(items: &[Item]) -> Level {
    let outer = || (0..items.len()).filter(|&i| items[i].depth == 0);
    let loosest = outer().filter_map(|i| infix(items, i)).max();
    let is_open = matches!(items.last(), Some(Item { token: Token::Field(_), .. }))
        || outer().any(|i| items[i].follows_space);
    let binds = match items.first().map(|first| first.token) {
        Some(Token::Constant(first)) if BINDERS.contains(first) => true,
        Some(Token::Word(_))
            if outer().skip(1).any(|i| matches!(items[i].token, Token::Word(_))) =>
        {
            true
        }
        Some(Token::Field(_)) => false,
        _ => outer().any(|i| items[i].token == Token::Sign(".")),
    };
    match loosest {
        Some(level @ (Level::Cons | Level::Sequence)) => level,
        _ if binds && is_open => Level::Binder,
        Some(level) => level,
        None if is_open || binds => Level::Application,
        None => Level::Atom,
    }
}

/// What the item at `i` lets stand beside it, to its right if it `is_before` the operand.
fn bound(items: &[Item], i: usize, is_before: bool, whole: Level) -> Level {
    let is_in_binder = whole == Level::Binder && items[i].depth == 0;
    match (items[i].token, infix(items, i)) {
        (Token::Open(_), _) if is_before => Level::Binder,
        (Token::Close(_), _) if !is_before => Level::Binder,
        (Token::Sign(";" | "|" | "∣"), _) if !is_before && items[i].depth == 0 => Level::Relation,
        (Token::Comma, _) | (Token::Sign("⊢"), _) | (_, Some(Level::Sequence)) => Level::Binder,
        (Token::Word(_) | Token::Sign("." | "→" | "⇒" | "->"), _)
            if is_in_binder && is_before && i + 2 == items.len() =>
        {
            Level::Binder
        }
        (Token::Sign("."), _) if is_before && is_in_lambda(items, i) => Level::Binder,
        (Token::Word(_), _) if is_in_binder => Level::Relation,
        (_, Some(Level::Cons)) if is_before => Level::Cons,
        (_, Some(Level::Relation)) => Level::Cons,
        (_, Some(_)) => Level::Application,
        (_, None) => Level::Atom,
    }
}

/// Whether the dot at `i` is that of a `λx. t` inside a larger form.
fn is_in_lambda(items: &[Item], i: usize) -> bool {
    i >= 2 && matches!(items[i - 2].token, Token::Constant(sign) if BINDERS.contains(sign))
}

fn formula(items: &[Item]) -> Formula {
    let is_spaced = |i: usize| {
        let is_sign = |i: usize| matches!(items[i].token, Token::Sign(_));
        let is_apart =
            items[i].follows_space && items.get(i + 1).is_some_and(|next| next.follows_space);
        is_apart && is_sign(i) && !is_sign(i - 1) && !is_sign(i + 1)
    };
    let mut row = vec![];
    for (i, item) in items.iter().enumerate() {
        match items[..i].last().map(|before| before.token) {
            Some(Token::Open(_))
                if matches!(item.token, Token::Close(_)) && !item.follows_space =>
            {
                row.push(sign(""))
            }
            Some(Token::Comma) => {}
            Some(_) if !item.follows_space || is_spaced(i) || is_spaced(i - 1) => {}
            Some(Token::Sign(".")) => row.push(Formula::ThinSpace),
            Some(_) => row.push(Formula::Space),
            None => {}
        }
        let is_called = items
            .get(i + 1)
            .is_some_and(|next| matches!(next.token, Token::Open(_)) && !next.follows_space);
        let name = |style, text: &str| Formula::Name(style, text.into());
        row.push(match item.token {
            Token::Field(field) => Formula::Field(field),
            Token::Word(word) if word.starts_with(char::is_uppercase) => name(Style::Tag, word),
            Token::Word(word) => {
                name(if is_called { Style::Function } else { Style::Keyword }, word)
            }
            Token::Constant(text) if text.starts_with(char::is_numeric) => {
                name(Style::Number, text)
            }
            Token::Constant(text) if text.starts_with(char::is_alphabetic) => {
                name(Style::Variable, text)
            }
            Token::Sign(text) if is_spaced(i) => operator(text),
            Token::Constant(text) | Token::Sign(text) | Token::Open(text) | Token::Close(text) => {
                sign(text)
            }
            Token::Comma => Formula::Comma,
        });
    }
    Formula::Row(row)
}

impl Template {
    /// Any text is one. In it, each of the `fields` stands for an operand.
    pub fn new(text: &str, fields: &[&str]) -> Template {
        let items = items(text, fields);
        let whole = level(&items);
        let (mut bounds, mut uses) = (vec![Level::Sequence; fields.len()], vec![0; fields.len()]);
        for (i, item) in items.iter().enumerate() {
            let Token::Field(field) = item.token else { continue };
            let before = i.checked_sub(1).map(|before| bound(&items, before, true, whole));
            let after = (i + 1 < items.len()).then(|| bound(&items, i + 1, false, whole));
            bounds[field] = before.into_iter().chain(after).fold(bounds[field], Level::min);
            uses[field] += 1;
        }
        let is_operand = matches!(items[..], [Item { token: Token::Field(_), .. }]);
        Template {
            shape: Rc::new(formula(&items)),
            level: (!is_operand).then_some(whole),
            bounds,
            uses,
        }
    }

    /// `head(a, b)`, of those of `count` operands that are not `hidden`.
    pub fn call(head: Formula, count: usize, hidden: Option<usize>) -> Template {
        let mut row = vec![head];
        for field in (0..count).filter(|&field| Some(field) != hidden) {
            row.extend([
                if row.len() == 1 { sign("(") } else { Formula::Comma },
                Formula::Field(field),
            ]);
        }
        row.extend((row.len() > 1).then(|| sign(")")));
        let (bounds, uses) = (vec![Level::Binder; count], vec![1; count]);
        Template { shape: Rc::new(Formula::Row(row)), level: Some(Level::Atom), bounds, uses }
    }

    /// It as a frame, on the stack that is its operand `link`.
    pub fn pushed(mut self, link: usize) -> Template {
        let mut frame = (*self.shape).clone();
        match self.level {
            Some(level) if level > Level::Application => frame = frame.between("(", ")"),
            Some(_) => {}
            None => self.bounds.fill(Level::Application),
        }
        (self.bounds[link], self.uses[link]) = (Level::Cons, 1);
        let shape = Rc::new(Formula::Row(vec![frame, operator("::"), Formula::Field(link)]));
        Template { shape, level: Some(Level::Cons), ..self }
    }

    /// It as a configuration, which is best broken at its commas.
    pub fn with_breaks(self) -> Template {
        let Formula::Row(items) = &*self.shape else { return self };
        let mut row = vec![];
        for item in items {
            row.push(item.clone());
            row.extend(
                matches!(item, Formula::Comma | Formula::Operator(_)).then_some(Formula::Break),
            );
        }
        Template { shape: Rc::new(Formula::Row(row)), ..self }
    }
}
