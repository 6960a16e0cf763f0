//! Random IDL programs.
//!
//! They are simply typed, so that most runs get far. Half of them also take risks on
//! purpose: errors, patterns and divisions that may fail, and slips of type or arity.
//! Annotations are part of a function's type, so the spaces are consistent. Names
//! come from a tiny pool that includes keywords and what the derivation invents.
//! A program is a function of a list of numbers, and smaller numbers choose
//! simpler forms, so proptest can shrink it.

use proptest::prelude::*;

const LOCALS: [&str; 14] =
    ["x", "k", "v", "f", "x", "v1", "k1", "x*", "continue", "+", "if", "error", "match", "fun"];
const GLOBALS: [&str; 9] =
    ["eval", "continue", "apply-function", "k", "v", "f", "not", "or", "match"];
const DECLARATIONS: &str = "(def-data List {Halt} {Cons Integer List})\n(def-struct {Closure held})\n(def-struct {Eval1 a b})\n";

pub(super) fn programs() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u16>(), 50..700).prop_map(|choices| {
        Writer {
            choices,
            globals: vec![],
            locals: vec![],
            current: 0,
            names: 0,
            takes_risks: false,
        }
        .program()
    })
}

#[derive(Clone, PartialEq)]
enum Ty {
    Integer,
    Boolean,
    String,
    List,
    Box(Box<Ty>),
    Pair(Box<[Ty; 2]>),
    Fun(Signature),
}

#[derive(Clone, PartialEq)]
struct Signature {
    marks: &'static str,
    params: Vec<Ty>,
    result: Box<Ty>,
}

struct Writer {
    choices: Vec<u16>,
    globals: Vec<(&'static str, Ty)>,
    locals: Vec<(&'static str, Ty)>,
    /// The definition being written. It calls later ones, and itself on a smaller `n`.
    current: usize,
    names: usize,
    takes_risks: bool,
}

impl Writer {
    fn pick(&mut self, bound: usize) -> usize {
        (self.choices.pop().map_or(0, usize::from) * bound) >> 16
    }

    fn one_in(&mut self, n: usize) -> bool {
        self.pick(n) == n - 1
    }

    fn risks_one_in(&mut self, n: usize) -> bool {
        self.takes_risks && self.one_in(n)
    }

    fn among<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.pick(items.len())).cloned()
    }

    fn program(mut self) -> String {
        self.takes_risks = self.one_in(2);
        for _ in 0..1 + self.pick(4) {
            let bound = if self.one_in(6) { GLOBALS.len() } else { 6 };
            let (name, mut signature) = (GLOBALS[self.pick(bound)], self.signature(2));
            signature.params.insert(0, Ty::Integer);
            if self.globals.iter().all(|global| global.0 != name) {
                self.globals.push((name, Ty::Fun(signature)));
            }
        }
        self.locals = vec![("a", Ty::Integer), ("b", Ty::Boolean), ("xs", Ty::List)];
        // Without a list among the inputs, lists can become functions.
        let list = if self.one_in(2) { "" } else { " [List xs]" };
        self.locals.truncate(if list.is_empty() { 2 } else { 3 });
        let (first, result) = (self.globals[0].clone(), self.ty(1));
        let call = self.call_and_use(first.0, &first.1, 2);
        let main = format!(
            "(def main ([Integer a] [Boolean b]{list})\n{{Eval1 {call} {}}})\n",
            self.term(&result, 2)
        );
        let mut text = DECLARATIONS.to_string();
        for (i, (name, ty)) in self.globals.clone().into_iter().enumerate() {
            let Ty::Fun(signature) = ty else { continue };
            (self.current, self.locals) = (i + 1, vec![("n", Ty::Integer)]);
            let params = self.parameters(&signature.params[1..]);
            let body = self.block(&signature.result, 4);
            text +=
                &format!("(def {name} {} (n {params})\n{body})\n", self.annotations(&signature));
        }
        text + &main
    }

    /// Calls a function, and then what it returns, so that its body runs.
    fn call_and_use(&mut self, callee: &str, ty: &Ty, depth: usize) -> String {
        let Ty::Fun(signature) = ty else { return callee.into() };
        let call = format!("({callee} {})", self.terms(&signature.params, depth));
        self.call_and_use(&call, &signature.result, depth)
    }

    fn annotations(&mut self, signature: &Signature) -> String {
        self.names += 1;
        let name =
            if self.one_in(10) { format!(" #:name Named{}", self.names) } else { String::new() };
        let apply = format!(" #:apply call{}-{}", signature.params.len(), signature.marks.len());
        signature.marks.to_string() + &name + if self.one_in(12) { &apply } else { "" }
    }

    fn signature(&mut self, depth: usize) -> Signature {
        let marks = ["", "", "", "", "#:atomic", "#:no-defun", "#:atomic #:no-defun"][self.pick(7)];
        let params = (0..[1, 1, 0, 2][self.pick(4)]).map(|_| self.ty(depth - 1)).collect();
        Signature { marks, params, result: Box::new(self.ty(depth - 1)) }
    }

    fn ty(&mut self, depth: usize) -> Ty {
        match self.pick(if depth == 0 { 8 } else { 15 }) {
            0..5 => Ty::Integer,
            5 => Ty::Boolean,
            6 => Ty::List,
            7 => Ty::String,
            8 | 9 => Ty::Box(Box::new(self.ty(depth))),
            10 => Ty::Pair(Box::new([self.ty(depth - 1), self.ty(depth - 1)])),
            _ => Ty::Fun(self.signature(depth)),
        }
    }

    fn bind(&mut self, ty: &Ty, since: usize) -> &'static str {
        let bound = [7, 7, 7, 7, 7, 13, 13, LOCALS.len()][self.pick(8)];
        let start = self.pick(bound);
        let mut names = LOCALS.into_iter().cycle().skip(start);
        let name =
            names.find(|name| self.locals[since..].iter().all(|local| local.0 != *name)).unwrap();
        self.locals.push((name, ty.clone()));
        name
    }

    fn parameters(&mut self, types: &[Ty]) -> String {
        let since = self.locals.len();
        types.iter().map(|ty| self.bind(ty, since)).collect::<Vec<_>>().join(" ")
    }

    /// Whether a keyword or primitive has its usual meaning here.
    fn has(&self, name: &str) -> bool {
        self.locals.iter().chain(&self.globals).all(|bound| bound.0 != name)
    }

    fn visible(&self) -> Vec<(&'static str, Ty)> {
        let all: Vec<_> = self.globals[self.current..].iter().chain(&self.locals).collect();
        let unhidden = all
            .iter()
            .enumerate()
            .filter(|(i, bound)| all[i + 1..].iter().all(|later| later.0 != bound.0));
        unhidden.map(|(_, bound)| (*bound).clone()).rev().collect()
    }

    fn pattern(&mut self, ty: &Ty, since: usize, may_fail: bool) -> String {
        match (self.pick(if may_fail { 8 } else { 5 }), ty) {
            (2..8, Ty::Box(held)) => format!("{{Closure {}}}", self.pattern(held, since, may_fail)),
            (7, Ty::Pair(parts)) if **parts == [Ty::Integer, Ty::Integer] => {
                format!("{{Eval1 {0} {0}}}", self.bind(&Ty::Integer, since))
            }
            (2..8, Ty::Pair(parts)) => format!(
                "{{Eval1 {} {}}}",
                self.pattern(&parts[0], since, may_fail),
                self.pattern(&parts[1], since, may_fail)
            ),
            (4, Ty::Integer) => format!("[Integer {}]", self.bind(ty, since)),
            (4, _) => "_".into(),
            (5, Ty::List) => "{Halt}".into(),
            (6..8, Ty::List) => format!(
                "{{Cons {} {}}}",
                self.pattern(&Ty::Integer, since, false),
                self.pattern(ty, since, true)
            ),
            (5..8, Ty::Integer | Ty::Boolean | Ty::String) => self.literal(ty),
            (7, _) => "[String _]".into(),
            _ => self.bind(ty, since).into(),
        }
    }

    fn block(&mut self, ty: &Ty, depth: usize) -> String {
        let (outer, mut text) = (self.locals.len(), String::new());
        for _ in 0..[0, 0, 1, 1, 2, 3][self.pick(if depth == 0 { 1 } else { 6 })] {
            let (bound, may_fail) = (self.ty(2), self.risks_one_in(8));
            let value = self.term(&bound, depth - 1);
            text += &format!("(let {} {value})", self.pattern(&bound, self.locals.len(), may_fail));
            text += if self.one_in(10) { " ; note\n" } else { "\n" };
        }
        text += &self.term(ty, depth);
        self.locals.truncate(outer);
        text
    }

    fn terms(&mut self, types: &[Ty], depth: usize) -> String {
        types.iter().map(|ty| self.term(ty, depth)).collect::<Vec<_>>().join(" ")
    }

    fn term(&mut self, ty: &Ty, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        match self.pick(if depth == 0 { 8 } else { 40 }) {
            0..6 => {
                let fitting: Vec<_> =
                    self.visible().into_iter().filter(|bound| bound.1 == *ty).collect();
                self.among(&fitting).map_or_else(|| self.value(ty, depth), |bound| bound.0.into())
            }
            12..21 => {
                let is_function = |bound: &(&str, Ty)| matches!(&bound.1, Ty::Fun(signature) if *signature.result == *ty || depth > 1);
                let functions: Vec<_> = self.visible().into_iter().filter(is_function).collect();
                let Some((name, Ty::Fun(signature))) = self.among(&functions) else {
                    return self.value(ty, depth);
                };
                let call = format!("({name} {})", self.terms(&signature.params, less));
                if *signature.result == *ty || !self.has("match") {
                    self.or_value(call, *signature.result == *ty, ty)
                } else {
                    self.matching(&call, &signature.result, ty, less)
                }
            }
            21..25 => {
                let signature = Signature { result: Box::new(ty.clone()), ..self.signature(2) };
                format!(
                    "({} {})",
                    self.operator(&Ty::Fun(signature.clone()), less),
                    self.terms(&signature.params, less)
                )
            }
            25..29 if self.has("match") => {
                let subject_type = self.ty(1);
                let subject = self.term(&subject_type, less);
                self.matching(&subject, &subject_type, ty, less)
            }
            29..32 if self.has("if") => format!(
                "(if {} {} {})",
                self.term(&Ty::Boolean, less),
                self.term(ty, less),
                self.term(ty, less)
            ),
            32 if self.has("or") => format!(
                "(or (and {} {}) {})",
                self.term(&Ty::Boolean, less),
                self.term(ty, less),
                self.term(ty, less)
            ),
            33..38 if self.current > 0 && self.has("if") => match self.globals[self.current - 1]
                .clone()
            {
                (name, Ty::Fun(own))
                    if *own.result == *ty && self.locals.iter().all(|local| local.0 != name) =>
                {
                    format!(
                        "(if (< 0 n 5) ({name} (- n 1) {}) {})",
                        self.terms(&own.params[1..], less),
                        self.term(ty, less)
                    )
                }
                _ => self.value(ty, depth),
            },
            38 if self.has("error") && self.risks_one_in(3) => {
                format!("(error \"fault {}\" {})", self.pick(5), self.term(&Ty::Integer, less))
            }
            39 if self.risks_one_in(4) => self.slip(ty, less),
            _ => self.value(ty, depth),
        }
    }

    /// A bare tag as the operator would make a record, whose fields are counted before the run.
    fn operator(&mut self, ty: &Ty, depth: usize) -> String {
        let term = self.term(ty, depth);
        if term.starts_with(|c: char| c.is_ascii_uppercase()) {
            format!("(and {term})")
        } else {
            term
        }
    }

    fn or_value(&mut self, term: String, fits: bool, ty: &Ty) -> String {
        if fits { term } else { self.value(ty, 0) }
    }

    /// A term of the wrong type, or a call with the wrong number of arguments.
    fn slip(&mut self, ty: &Ty, depth: usize) -> String {
        let other = self.ty(1);
        match (self.pick(3), ty) {
            (0, Ty::Fun(signature)) => {
                let mut wrong = Signature { result: signature.result.clone(), ..self.signature(1) };
                wrong.params =
                    vec![
                        Ty::Integer;
                        signature.params.len() + 1
                            - 2 * usize::from(!signature.params.is_empty() && self.one_in(2))
                    ];
                self.value(&Ty::Fun(wrong), depth)
            }
            (1, _) => {
                format!("({} {})", self.operator(&other, depth), self.term(&Ty::Integer, depth))
            }
            _ => self.term(&other, depth),
        }
    }

    fn matching(&mut self, subject: &str, subject_type: &Ty, ty: &Ty, depth: usize) -> String {
        let (mut text, count) = (format!("(match {subject}"), 1 + self.pick(3));
        for i in 1..=count {
            let (outer, may_fail) = (self.locals.len(), i < count || self.risks_one_in(8));
            let pattern = self.pattern(subject_type, outer, may_fail);
            text += &format!("\n({pattern} {})", self.block(ty, depth));
            self.locals.truncate(outer);
        }
        text + ")"
    }

    fn literal(&mut self, ty: &Ty) -> String {
        let pool: &[&str] = match ty {
            Ty::Integer => &["2", "1", "3", "0", "-1", "7", "4611686018427387904"],
            Ty::Boolean => &["#t", "#f"],
            Ty::String | Ty::List | Ty::Box(_) | Ty::Pair(_) | Ty::Fun(_) => {
                &["\"a\"", "\"1\"", "\"λ\\n\\\"\""]
            }
        };
        pool[self.pick(pool.len())].into()
    }

    /// A term whose outermost form makes a value of the type.
    fn value(&mut self, ty: &Ty, depth: usize) -> String {
        let less = depth.saturating_sub(1);
        let integers = [Ty::Integer, Ty::Integer];
        let operations: &[(&str, &[Ty])] = match ty {
            Ty::Integer => &[
                ("+", &integers),
                ("-", &integers),
                ("*", &integers),
                ("-", &[Ty::Integer]),
                ("neg", &[Ty::Integer]),
                ("quotient", &integers),
                ("remainder", &integers),
            ],
            Ty::Boolean => &[
                ("<", &integers),
                ("eq?", &integers),
                (">=", &integers),
                ("not", &[Ty::Boolean]),
                ("and", &[Ty::Boolean, Ty::Boolean, Ty::Boolean]),
                ("or", &[Ty::Boolean, Ty::Boolean]),
                ("eq?", &[Ty::String, Ty::String]),
                ("equal?", &[Ty::List, Ty::List]),
            ],
            Ty::String => {
                &[("string-append", &[Ty::String, Ty::String]), ("number->string", &[Ty::Integer])]
            }
            Ty::List => &[("Cons", &[Ty::Integer, Ty::List])],
            Ty::Box(held) => return format!("{{Closure {}}}", self.term(held, depth)),
            Ty::Pair(parts) => return format!("{{Eval1 {}}}", self.terms(&**parts, less)),
            Ty::Fun(signature) => return self.function(signature, less),
        };
        let takes_risks = self.takes_risks;
        let is_allowed = |name: &str| takes_risks || !["quotient", "remainder"].contains(&name);
        match self.among(operations) {
            Some((name, params)) if depth > 0 && self.has(name) && is_allowed(name) => {
                format!("({name} {})", self.terms(params, less))
            }
            _ if *ty == Ty::List => "{Halt}".into(),
            _ => self.literal(ty),
        }
    }

    fn function(&mut self, signature: &Signature, depth: usize) -> String {
        let on_integers = signature.params.iter().all(|param| *param == Ty::Integer);
        let builtins: &[&str] = match (&*signature.result, &signature.params[..]) {
            (Ty::Integer, _) if on_integers && !self.takes_risks => &["+", "*"],
            (Ty::Integer, _) if on_integers => &["+", "*", "-", "neg"],
            (Ty::Boolean, params) if on_integers && (self.takes_risks || !params.is_empty()) => {
                &["<", "="]
            }
            (Ty::Box(held), [param]) if **held == *param => &["Closure"],
            (Ty::List, [Ty::Integer, Ty::List]) => &["Cons"],
            _ => &[],
        };
        match self.among(builtins) {
            Some(builtin) if self.has(builtin) && self.one_in(3) => builtin.into(),
            _ if !self.has("fun") => "0".into(),
            _ => {
                let outer = self.locals.len();
                let (marks, params) =
                    (self.annotations(signature), self.parameters(&signature.params));
                let body = self.block(&signature.result, depth);
                self.locals.truncate(outer);
                format!("(fun {marks} ({params}) {body})")
            }
        }
    }
}
