//! Judges the shape of a machine from its text, with a reader of its own.
#![allow(dead_code, reason = "each test crate uses a part")]

use std::collections::HashSet;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Atom(String),
    List(Vec<Form>),
}

impl Form {
    pub fn atom(&self) -> &str {
        if let Form::Atom(text) = self { text } else { "" }
    }

    pub fn items(&self) -> &[Form] {
        if let Form::List(items) = self { items } else { &[] }
    }

    pub fn head(&self) -> &str {
        self.items().first().map_or("", Form::atom)
    }

    pub fn atoms(&self) -> Vec<&str> {
        if let Form::List(items) = self {
            items.iter().flat_map(Form::atoms).collect()
        } else {
            vec![self.atom()]
        }
    }
}

pub fn read(mut text: &str) -> Vec<Form> {
    let mut open = vec![vec![]];
    let finish = |mut items: Vec<Form>| {
        while let Some(at) = items.iter().rposition(|item| item.atom() == "#;") {
            items.drain(at..at + 2);
        }
        items
    };
    while let Some(c) = text.chars().next() {
        let mut escaped = false;
        let length = match c {
            ';' => text.find('\n').unwrap_or(text.len()),
            '#' if text.starts_with("#|") => text.find("|#").unwrap() + 2,
            '#' if text.starts_with("#;") => 2,
            '"' => {
                2 + text[1..]
                    .find(|c| (c == '"' && !escaped, escaped = c == '\\' && !escaped).0)
                    .unwrap()
            }
            _ => text
                .find(|c: char| c.is_whitespace() || "()[]{}\";".contains(c))
                .unwrap_or(text.len())
                .max(c.len_utf8()),
        };
        let token;
        (token, text) = text.split_at(length);
        match c {
            '(' | '[' | '{' => open.push(vec![]),
            ')' | ']' | '}' => {
                let items = finish(open.pop().unwrap());
                open.last_mut().unwrap().push(Form::List(items));
            }
            _ if c == ';' || c.is_whitespace() || token.starts_with("#|") => {}
            _ => open.last_mut().unwrap().push(Form::Atom(token.into())),
        }
    }
    finish(open.pop().unwrap())
}

/// A `def` or `fun`.
pub struct Function<'a> {
    pub marks: Vec<&'a str>,
    pub params: Vec<&'a str>,
    pub body: &'a [Form],
}

impl<'a> Function<'a> {
    pub fn new(form: &'a Form) -> Self {
        let items = form.items();
        let at = items.iter().position(|item| matches!(item, Form::List(_))).unwrap();
        let params = items[at].items().iter().map(|param| *param.atoms().last().unwrap()).collect();
        Function {
            marks: items[1..at].iter().map(Form::atom).collect(),
            params,
            body: &items[at + 1..],
        }
    }

    fn is_atomic(&self) -> bool {
        self.marks.contains(&"#:atomic") || self.marks.first() == Some(&"main")
    }
}

pub fn definition<'a>(forms: &'a [Form], name: &str) -> Option<Function<'a>> {
    forms
        .iter()
        .find(|form| form.head() == "def" && form.items()[1].atom() == name)
        .map(Function::new)
}

/// Where the definitions are not first-order, or not tail-recursive.
pub fn faults(definitions: &str) -> Vec<String> {
    let forms = read(definitions);
    let functions = || forms.iter().filter(|form| form.head() == "def").map(Function::new);
    let modes = functions()
        .filter(|function| !function.is_atomic())
        .map(|function| function.marks[0])
        .collect();
    let globals = functions().map(|function| function.marks[0]).collect();
    let keeps_functions = forms.iter().any(|form| form.atoms().contains(&"#:no-defun"));
    let mut judge = Judge { modes, globals, keeps_functions, locals: vec![], faults: vec![] };
    for function in functions() {
        judge.function(&function);
    }
    judge.faults
}

struct Judge<'a> {
    modes: HashSet<&'a str>,
    globals: HashSet<&'a str>,
    keeps_functions: bool,
    locals: Vec<&'a str>,
    faults: Vec<String>,
}

/// Whether a call of a mode is allowed here.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Atomic,
    Tail,
    Inner,
}

impl<'a> Judge<'a> {
    fn function(&mut self, function: &Function<'a>) {
        self.block(
            function.params.clone(),
            function.body,
            if function.is_atomic() { Place::Atomic } else { Place::Tail },
        );
    }

    fn block(&mut self, binders: Vec<&'a str>, body: &'a [Form], place: Place) {
        let outer = self.locals.len();
        self.locals.extend(binders);
        let (result, statements) = body.split_last().unwrap();
        for statement in statements {
            self.inner(&statement.items()[2..], place);
            self.locals.extend(statement.items()[1].atoms());
        }
        self.term(result, place);
        self.locals.truncate(outer);
    }

    fn inner(&mut self, terms: &'a [Form], place: Place) {
        for term in terms.iter() {
            self.term(term, if place == Place::Atomic { place } else { Place::Inner });
        }
    }

    fn term(&mut self, term: &'a Form, place: Place) {
        let (items, head) = (term.items(), term.head());
        let is_local =
            self.locals.contains(&head) && !head.starts_with(|c: char| c.is_ascii_uppercase());
        match if is_local || self.globals.contains(head) { "" } else { head } {
            _ if items.is_empty() => {
                if self.globals.contains(term.atom())
                    && !self.locals.contains(&term.atom())
                    && !self.keeps_functions
                {
                    self.faults.push(format!("{} is used as a value", term.atom()));
                }
            }
            "fun" => {
                let function = Function::new(term);
                self.faults.extend(
                    (!function.marks.contains(&"#:no-defun")).then(|| "a `fun` is left".into()),
                );
                self.function(&function);
            }
            "match" => {
                self.inner(&items[1..2], place);
                for branch in items[2..].iter() {
                    self.block(branch.items()[0].atoms(), &branch.items()[1..], place);
                }
            }
            "if" | "and" | "or" if items.len() > 1 => {
                let (tests, results) =
                    items[1..].split_at(if head == "if" { 1 } else { items.len() - 2 });
                self.inner(tests, place);
                for result in results.iter() {
                    self.term(result, place);
                }
            }
            _ => {
                if (is_local || head.is_empty()) && !self.keeps_functions {
                    self.faults.push(format!("a value is called in {term:?}"));
                } else if !is_local && place == Place::Inner && self.modes.contains(head) {
                    self.faults.push(format!("{head} is called in non-tail position"));
                }
                self.inner(&items[usize::from(!head.is_empty())..], place);
            }
        }
    }
}
