//! What a call asks of the parts of a term that it gets: a selector, arithmetic, or a function of
//! the module's.

use super::explore::{Explorer, State, Value, Ways};
use super::sketch::{Form, Sort};
use crate::front::racket::ast::{Call, ExprId};

/// The `car`s and `cdr`s that a function takes, first to last.
fn steps(name: &str) -> Option<Vec<u8>> {
    const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];
    if let Some(count) = ORDINALS.iter().position(|&ordinal| ordinal == name) {
        return Some([vec![1; count], vec![0]].concat());
    }
    let letters = if name == "rest" { "d" } else { name.strip_prefix('c')?.strip_suffix('r')? };
    letters
        .bytes()
        .rev()
        .map(|letter| b"ad".iter().position(|&step| step == letter).map(|step| step as u8))
        .collect()
}

/// The operand of a function of Racket's from which on all are numbers.
fn first_number(name: &str) -> Option<usize> {
    match name {
        "+" | "-" | "*" | "<" | ">" | "<=" | ">=" | "=" | "add1" | "sub1" | "zero?" => Some(0),
        "list-ref" | "list-tail" | "vector-ref" => Some(1),
        _ => None,
    }
}

impl State {
    /// Part `index` of a value that must have this `form`.
    fn select(
        mut self,
        value: Option<Value>,
        form: Form,
        index: u8,
    ) -> Option<(State, Option<Value>)> {
        let value = match value {
            Some(Value::Part(path))
                if form == Form::Pair && self.sketch.at(&path).form == Form::Repeat =>
            {
                Some(Value::Each([&path[..], &[0]].concat()))
            }
            value => value,
        };
        let part = match value {
            None | Some(Value::Holder(_)) => None,
            Some(Value::Each(path)) => (form == Form::Pair).then_some(if index == 0 {
                Value::Part(path)
            } else {
                Value::Each(path)
            }),
            Some(Value::Part(path)) => self
                .sketch
                .at(&path)
                .refine(form)
                .then(|| Value::Part([&path[..], &[index]].concat()))
                .map(Some)?,
        };
        Some((self, part))
    }
}

impl Explorer<'_> {
    pub fn call(&mut self, id: ExprId, call: &Call, state: State) -> Ways {
        let parts =
            std::iter::once(call.operator).chain(call.operands.iter().map(|operand| operand.1));
        let ways = self.operands(parts, state);
        self.each(ways, |this, (state, values)| match this.selector(call) {
            Some(steps) if values.len() > 1 => {
                let mut way = Some((state, values[1].clone()));
                for (form, index) in steps {
                    way = way.and_then(|(state, value)| state.select(value, form, index));
                }
                Vec::from_iter(way)
            }
            _ if matches!(
                this.ast.library(call.operator),
                Some("reverse" | "sequence->stream" | "in-list")
            ) =>
            {
                vec![(state, values.last().cloned().flatten())]
            }
            _ if let Some(first) = this.ast.library(call.operator).and_then(first_number) => {
                let mut state = state;
                for value in values.iter().skip(1 + first) {
                    if let Some(Value::Part(path)) = value {
                        state.sketch.at(path).refine(Form::Kind("number?".into()));
                    }
                }
                vec![(state, None)]
            }
            _ if let Some(value) = this.constructed(call, &values[1..]) => {
                vec![(state, Some(value))]
            }
            _ => this.apply(id, &values[1..], state),
        })
    }

    /// The parts that a call takes, each of the one before.
    fn selector(&self, call: &Call) -> Option<Vec<(Form, u8)>> {
        let (ast, name) = (self.ast, self.ast.nodes.word(self.ast.exprs[call.operator].node));
        let pairs = |steps: Vec<u8>| steps.into_iter().map(|step| (Form::Pair, step)).collect();
        match (ast.library(call.operator), &call.operands[..]) {
            (Some("list-ref"), &[_, (_, index)]) => {
                let count: u8 = ast.nodes.text(ast.exprs[index].node).parse().ok()?;
                Some(pairs([vec![1; count.into()], vec![0]].concat()))
            }
            (Some("stream-first"), _) => Some(pairs(vec![0])),
            (Some("stream-rest"), _) => Some(pairs(vec![1])),
            (Some(name), [_]) => steps(name).map(pairs),
            (None, [_]) if ast.variable(call.operator).is_none() => {
                self.declarations.records.iter().find_map(|(tag, record)| {
                    let field = name.strip_prefix(&**tag)?.strip_prefix('-')?;
                    let index = record.fields.iter().position(|own| own.0 == field)?;
                    Some(vec![(
                        Form::Record(tag.clone(), record.fields.len()),
                        u8::try_from(index).ok()?,
                    )])
                })
            }
            _ => None,
        }
    }

    fn apply(&mut self, id: ExprId, arguments: &[Option<Value>], state: State) -> Ways {
        const MOST_CALLEES: usize = 4;
        let (ast, mut ways) = (self.ast, vec![(state, None)]);
        let callees = self.survey.callees.get(&id).map_or(&[][..], Vec::as_slice);
        for &callee in callees.iter().take(MOST_CALLEES) {
            let is_local = !ast.is_top_level(callee)
                && ast.call(id).and_then(|call| ast.callee(call)).is_some();
            let is_retry = is_local && arguments.is_empty() && ast.lambda_name(callee).is_none();
            if is_retry && !self.retries.insert(callee) {
                return vec![];
            }
            let is_recursive = self.survey.recursive.contains(callee);
            let mut passed = arguments.to_vec();
            for (i, argument) in passed.iter_mut().enumerate() {
                let is_sorted = |value: &mut Value| match value {
                    Value::Part(path) => {
                        self.open.contains(&callee) || is_recursive && !path.is_empty()
                    }
                    Value::Each(_) => false,
                    Value::Holder(_) => true,
                };
                let sorted = argument.take_if(is_sorted);
                for (state, _) in &mut ways {
                    if let Some(Value::Part(path)) = &sorted {
                        state.sketch.at(path).add_sort(Sort::of(callee, i));
                    } else if let Some(Value::Holder(fields)) = &sorted {
                        self.pass_state((callee, i), fields, state);
                    }
                }
            }
            if is_local || passed.iter().any(Option::is_some) {
                let enter = |this: &mut Self, state: State| {
                    this.inside(callee, &passed, state.clone(), Self::run)
                        .unwrap_or(vec![(state, None)])
                };
                ways = match callees.len() {
                    1 => self.each(ways, |this, (state, _)| enter(this, state)),
                    _ => self.perhaps(ways, enter),
                };
            }
        }
        ways
    }
}
