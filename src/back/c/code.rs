//! A first-order program in ANF as one C function.
//!
//! ```text
//! (f a b) in tail position   r0 = a; r1 = b; goto f;
//! (let x (f a)) e            push what e needs and a label; goto f; label: pop; x = result;
//! ```
//!
//! The heap is checked only where all live values are known: on entering a
//! function and on returning to one.

use num_traits::ToPrimitive;

use super::descriptors::Descriptors;
use super::returns::Returns;
use super::{identifier, primitives, string};
use crate::back::spellings::Spellings;
use crate::ir::anf::{Call, Command, Expr, Fun, Program};
use crate::ir::{
    Atom, Base, Branch, Builtin, Connective, FunId, Literal, Pattern, SiteId, Statement, Symbols,
    VarId,
};
use crate::naming::Named;
use crate::support::{IdVec, deep};

/// Where the value of a command goes.
#[derive(Clone, Copy)]
enum Target<'a> {
    Return,
    Variable(&'a str),
}

pub(super) struct Coder<'a, 'd> {
    named: &'d Named,
    symbols: &'d Symbols,
    descriptors: &'a mut Descriptors<'d>,
    labels: Spellings<FunId>,
    variables: Spellings<VarId>,
    /// How many uses of each variable are still to be written.
    uses: IdVec<VarId, u32>,
    scope: Vec<VarId>,
    out: String,
    indent: usize,
    registers: usize,
    allocated: usize,
    temporaries: usize,
    returns: Returns,
    /// The label of the function that is being written.
    current: String,
}

fn spellings<Key: std::hash::Hash + Eq>() -> Spellings<Key> {
    Spellings::new([], |name, n| format!("{name}{n}_"))
}

impl<'a, 'd> Coder<'a, 'd> {
    pub fn new(named: &'d Named, descriptors: &'a mut Descriptors<'d>) -> Self {
        let symbols = &named.unit.symbols;
        let (labels, variables, uses) = (spellings(), spellings(), symbols.vars.table());
        let (scope, out) = (vec![], String::new());
        Coder {
            named,
            symbols,
            descriptors,
            labels,
            variables,
            uses,
            scope,
            out,
            indent: 0,
            registers: 0,
            allocated: 0,
            temporaries: 0,
            returns: Returns::default(),
            current: String::new(),
        }
    }

    /// The C function `execute`, with a label for each function that `main` reaches.
    pub fn execute(mut self, program: &Program) -> String {
        let main = self.named.unit.module.main;
        let mut defs: IdVec<FunId, Option<&Fun>> = self.symbols.funs.table();
        for def in &program.defs {
            defs[def.id] = Some(def);
        }
        // Only `main` is an entry point here, and C warns of a label that nothing jumps to.
        let (mut order, mut next) = (Vec::from_iter(defs[main].take()), 0);
        while let Some(def) = order.get(next).copied() {
            self.count_uses(&def.body, &mut |callee| order.extend(defs[callee].take()));
            next += 1;
        }
        for def in order.iter() {
            self.function(def);
        }

        let registers: String = (0..self.registers).map(|i| format!(", r{i} = FALSE")).collect();
        let arguments: String =
            (0..order[0].params.len()).rev().map(|i| format!("  r{i} = *--top;\n")).collect();
        let main = self.label(main);
        format!(
            "/* ---- The machine --------------------------------------------------------- */\n\n\
             #define RESERVE(words) if ((size_t)(stack + stack_size - top) < (words)) top = grow_stack(top, words)\n\
             #define COLLECT() (next = collect(top, next), heap = current_heap())\n\n\
             /* `top` is the end of the stack, and `next` the first free word of the heap. */\n\
             static Value execute(Value *top, Value *next) {{\n  /* A local copy can stay in a register. */\n  Value *heap = current_heap();\n  (void)heap;\n  Value result = FALSE{registers};\n{arguments}  RESERVE(1);\n  *top++ = INTEGER(0);\n  goto {main};\n{}{}}}\n",
            self.out,
            self.returns.switches(&main),
        )
    }

    /// Also tells `callee` of each function that `expr` names.
    fn count_uses(&mut self, expr: &Expr, callee: &mut impl FnMut(FunId)) {
        for command in expr.commands() {
            command.for_each_atom(|atom| match atom {
                Atom::Var(var) => self.uses[var] += 1,
                Atom::Global(fun) => callee(fun),
                Atom::Literal(_) | Atom::Builtin(_) => {}
            });
            command.for_each_arm(|arm| deep(|| self.count_uses(arm, callee)));
        }
    }

    /// Writes a line, indented by the braces that are open.
    fn line(&mut self, text: impl AsRef<str>) {
        /// Deeper code is not indented further, so that the file stays linear in size.
        const DEEPEST: usize = 20;
        let text = text.as_ref();
        self.indent -= usize::from(text.starts_with('}'));
        self.out += &format!("{}{text}\n", "  ".repeat(self.indent.min(DEEPEST)));
        self.indent += usize::from(text.ends_with('{'));
    }

    fn label(&mut self, fun: FunId) -> String {
        let name = self.named.fun(fun);
        self.labels.get(fun, || format!("do_{}", identifier(name)))
    }

    /// It ends in an underscore, as no name of C or of the runtime does.
    fn variable(&mut self, var: VarId) -> String {
        let stem = identifier(self.named.names.var(var).unwrap_or("t"));
        self.variables.get(var, || {
            if stem.starts_with(|c: char| c.is_ascii_lowercase()) {
                stem + "_"
            } else {
                format!("x{stem}_")
            }
        })
    }

    fn place(&self, site: SiteId) -> String {
        let source = &self.named.unit.module.source;
        string(&format!("{}:{}", source.name(), source.position(self.symbols.sites[site].span)))
    }

    /// `None` for an integer that is too large.
    fn literal(&mut self, literal: Literal) -> Option<String> {
        match literal {
            Literal::Boolean(value) => Some(if value { "TRUE" } else { "FALSE" }.into()),
            Literal::String(text) => Some(format!("LITERAL({})", self.descriptors.literal(text))),
            Literal::Integer(id) => self
                .symbols
                .integer(id)
                .to_i64()
                .filter(|n| n.checked_mul(2).is_some())
                .map(|n| format!("INTEGER({n})")),
        }
    }

    /// The C expression for an atom. Writing a use counts it off, which tells what is still live.
    fn atom(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => {
                self.uses[var] -= 1;
                self.variable(var)
            }
            Atom::Literal(literal) => self.literal(literal).unwrap_or("overflow(NULL)".into()),
            Atom::Global(_) | Atom::Builtin(_) => {
                unreachable!("a first-order program has no functions as values")
            }
        }
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Vec<String> {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    fn bind(&mut self, var: VarId, value: &str) {
        if self.uses[var] > 0 {
            let name = self.variable(var);
            self.line(format!("Value {name} = {value};"));
            self.scope.push(var);
        }
    }

    fn push(&mut self, values: &[String]) {
        self.line(format!("RESERVE({});", values.len().max(1)));
        for value in values.iter() {
            self.line(format!("*top++ = {value};"));
        }
    }

    fn pop(&mut self, variables: &[String]) {
        for variable in variables.iter().rev() {
            self.line(format!("{variable} = *--top;"));
        }
    }

    fn function(&mut self, def: &Fun) {
        (self.variables, self.allocated, self.temporaries) = (spellings(), 0, 0);
        self.registers = self.registers.max(def.params.len());
        let (label, registers): (_, Vec<String>) =
            (self.label(def.id), (0..def.params.len()).map(|i| format!("r{i}")).collect());
        self.line(format!("\n{label}: {{"));
        self.current = label;
        self.line("if (next > limit) {");
        self.push(&registers);
        self.line("COLLECT();");
        self.pop(&registers);
        self.line("}");
        for (param, register) in def.params.iter().zip(&registers) {
            self.bind(param.var, register);
        }
        self.expr(&def.body, Target::Return);
        self.line("}");
        self.scope.clear();
        self.descriptors.most_allocated = self.descriptors.most_allocated.max(self.allocated);
    }

    fn expr(&mut self, expr: &Expr, target: Target) {
        let outer = self.scope.len();
        for statement in &expr.statements {
            let Some(command) = statement.value() else { continue };
            let var = statement.var().filter(|&var| self.uses[var] > 0);
            self.temporaries += usize::from(var.is_none());
            let name = var.map_or(format!("whole{}", self.temporaries), |var| self.variable(var));
            self.line(format!("Value {name} = FALSE;"));
            self.command(command, Target::Variable(&name));
            self.scope.extend(var);
            if var.is_none() {
                self.line(format!("(void){name};"));
            }
            if let Statement::Let(site, pattern, _) = statement
                && !pattern.is_irrefutable()
            {
                let (tests, bindings) = self.pattern(pattern, &name);
                self.line(format!(
                    "if (!({})) no_match({}, {name});",
                    tests.join(" && "),
                    self.place(*site)
                ));
                for (var, value) in bindings.iter() {
                    self.bind(*var, value);
                }
            }
        }
        deep(|| self.command(&expr.result, target));
        self.scope.truncate(outer);
    }

    /// Returns `value`, or assigns it.
    fn deliver(&mut self, value: &str, target: Target) {
        let line = match target {
            Target::Return => {
                format!("result = {value}; goto {};", self.returns.exit(&self.current))
            }
            Target::Variable(name) => format!("{name} = {value};"),
        };
        self.line(line);
    }

    fn command(&mut self, command: &Command, target: Target) {
        match command {
            Command::Atom(atom) => {
                let value = self.atom(*atom);
                self.deliver(&value, target);
            }
            Command::Record(tag, fields) => {
                let mut fields = self.atoms(fields);
                if fields.is_empty() {
                    fields.push("FALSE".into());
                }
                self.allocated += fields.len();
                self.line(
                    fields
                        .iter()
                        .map(|field| format!("*next++ = {field};"))
                        .collect::<Vec<_>>()
                        .join(" "),
                );
                let tag = self.descriptors.tag(*tag);
                self.deliver(&format!("VALUE({tag}, next - heap - {})", fields.len()), target);
            }
            Command::Error(site, parts) => {
                let (message, values) = (self.atom(parts[0]), self.atoms(&parts[1..]));
                self.line(format!(
                    "raise_error({}, text_of({message}), {}, {});",
                    self.place(*site),
                    values.len(),
                    primitives::array(&values)
                ));
            }
            Command::Call(call) => self.call(call, target),
            Command::Match(site, subject, branches) => {
                self.matching(*site, *subject, branches, target)
            }
            Command::If(_, test, arms) => {
                let test = self.atom(*test);
                self.line(format!("if (is_true({test})) {{"));
                self.expr(&arms[0], target);
                self.line("} else {");
                self.expr(&arms[1], target);
                self.line("}");
            }
            Command::Logic(_, connective, left, right) => {
                let left = self.atom(*left);
                self.line(format!(
                    "if ({}is_true({left})) {{",
                    if *connective == Connective::And { "!" } else { "" }
                ));
                self.deliver(&left, target);
                self.line("} else {");
                self.expr(right, target);
                self.line("}");
            }
            Command::Fun(_) => unreachable!("a first-order program has no `fun`"),
        }
    }

    /// A primitive is an expression, and a tail call a jump. Any other call saves the live
    /// variables first.
    fn call(&mut self, call: &Call, target: Target) {
        let operands = self.atoms(&call.operands);
        let callee = match call.operator {
            Atom::Global(callee) => self.label(callee),
            Atom::Builtin(Builtin::Prim(prim)) => {
                let (checks, value) = primitives::call(prim, &operands, &self.place(call.site));
                for check in checks.iter() {
                    self.line(check);
                }
                return self.deliver(&value, target);
            }
            Atom::Var(_) | Atom::Literal(_) | Atom::Builtin(_) => {
                unreachable!("a first-order program calls functions by name")
            }
        };
        let jump: String = operands
            .iter()
            .enumerate()
            .map(|(i, operand)| format!("r{i} = {operand}; "))
            .chain([format!("goto {callee};")])
            .collect();
        let Target::Variable(name) = target else {
            self.returns.tail_call(&self.current, &callee);
            return self.line(jump);
        };
        let resumption = self.returns.call(&callee);
        let live: Vec<VarId> =
            self.scope.iter().copied().filter(|&var| self.uses[var] > 0).collect();
        let saved: Vec<String> = live.into_iter().map(|var| self.variable(var)).collect();
        self.push(&[&saved[..], &[format!("INTEGER({resumption})")]].concat());
        self.line(jump);
        self.line(format!("resume{resumption}: {name} = result;"));
        self.pop(&saved);
    }

    /// A chain of `if`s, which the C compiler makes a jump table if it can.
    fn matching(&mut self, site: SiteId, subject: Atom, branches: &[Branch<Expr>], target: Target) {
        let subject = self.atom(subject);
        self.temporaries += 1;
        let (end, outer, mut most) = (
            format!("end{}_{}", self.out.len(), self.temporaries),
            self.scope.len(),
            self.allocated,
        );
        let (before, mut is_total) = (self.allocated, false);
        for branch in branches {
            let (tests, bindings) = self.pattern(&branch.pattern, &subject);
            is_total |= tests.is_empty();
            self.line(if tests.is_empty() {
                "{".into()
            } else {
                format!("if ({}) {{", tests.join(" && "))
            });
            for (var, value) in bindings.iter() {
                self.bind(*var, value);
            }
            self.allocated = before;
            self.expr(&branch.body, target);
            most = most.max(self.allocated);
            if let Target::Variable(_) = target {
                self.line(format!("goto {end};"));
            }
            self.line("}");
            self.scope.truncate(outer);
        }
        self.allocated = most;
        self.line(if is_total {
            format!("(void){subject};")
        } else {
            format!("no_match({}, {subject});", self.place(site))
        });
        if let (Target::Variable(_), false) = (target, branches.is_empty()) {
            self.line(format!("{end}:;"));
        }
    }

    /// The tests that `subject` must pass, in order, and the value of each variable.
    fn pattern(&mut self, pattern: &Pattern, subject: &str) -> (Vec<String>, Vec<(VarId, String)>) {
        let (mut tests, mut bindings, mut pending) =
            (vec![], Vec::<(VarId, String)>::new(), vec![(pattern, subject.to_string())]);
        while let Some((pattern, subject)) = pending.pop() {
            match pattern {
                Pattern::Wildcard => {}
                Pattern::Bind(var) => bindings.push((*var, subject)),
                Pattern::Repeat(var) => tests.extend(
                    bindings
                        .iter()
                        .find(|bound| bound.0 == *var)
                        .map(|bound| format!("equal({}, {subject})", bound.1)),
                ),
                Pattern::Literal(literal) => tests.push(
                    self.literal(*literal).map_or(format!("((void){subject}, false)"), |literal| {
                        format!("same({subject}, {literal})")
                    }),
                ),
                Pattern::Typed(base, inner) => {
                    let test = match base {
                        Base::Integer => "is_integer",
                        Base::String => "is_string",
                        Base::Boolean => "is_boolean",
                    };
                    tests.push(format!("{test}({subject})"));
                    pending.push((inner, subject));
                }
                Pattern::Record(tag, fields) => {
                    tests.push(format!("HEAD({subject}) == {}", self.descriptors.tag(*tag)));
                    pending.extend(
                        fields
                            .iter()
                            .enumerate()
                            .rev()
                            .map(|(i, field)| (field, format!("FIELD({subject}, {i})"))),
                    );
                }
            }
        }
        (tests, bindings)
    }
}
