//! Why a run stops without a value.

use super::show::Shower;
use super::value::Value;
use crate::ir::{Arity, Base, Prim, SiteId};
use crate::source::Diagnostic;
use crate::support::count;

pub(crate) enum Cause {
    /// The program's own `error`: the message, then the values.
    Raised(Vec<Value>),
    NoMatch(Value),
    NotFunction(Value),
    Arity(Value, Arity, usize),
    Operand(Prim, Base, Value),
    DivisionByZero(Prim),
    Fraction(Value, Value),
    Radix(Value),
    Fuel(u64),
    Memory,
}

pub(crate) struct Stop {
    pub cause: Cause,
    pub site: Option<SiteId>,
}

impl Cause {
    pub fn message(&self, shower: &Shower) -> String {
        match *self {
            Cause::Raised(ref parts) => {
                let values = parts[1..].iter().map(|&value| format!(" {}", shower.brief(value)));
                shower.text(parts[0]).to_string() + &values.collect::<String>()
            }
            Cause::NoMatch(value) => format!("no matching clause for {}", shower.brief(value)),
            Cause::NotFunction(value) => format!("not a function: {}", shower.brief(value)),
            Cause::Arity(callee, arity, given) => {
                format!("`{}` takes {arity}, not {given}", shower.function_name(callee))
            }
            Cause::Operand(prim, base, value) => {
                format!(
                    "`{}` expects {}, not {}",
                    prim.name(),
                    if base == Base::String { "a string" } else { "an integer" },
                    shower.brief(value)
                )
            }
            Cause::DivisionByZero(prim) => format!("`{}`: division by zero", prim.name()),
            Cause::Fraction(a, b) => {
                format!("{} / {} is no integer: use `quotient`", shower.brief(a), shower.brief(b))
            }
            Cause::Radix(radix) => format!(
                "`number->string` expects a radix of 2, 8, 10 or 16, not {}",
                shower.brief(radix)
            ),
            Cause::Fuel(fuel) => format!("out of fuel after {}", count(fuel as usize, "step")),
            Cause::Memory => "out of memory".into(),
        }
    }
}

impl Stop {
    pub fn diagnostic(&self, shower: &Shower) -> Diagnostic {
        let mut fault = Diagnostic::error(self.cause.message(shower));
        if let Some(site) = self.site {
            fault = fault.at(shower.symbols.sites[site].span, "the run stopped here");
        }
        match self.cause {
            Cause::Fuel(_) => fault.help("give more with `--fuel`, if the program should end"),
            Cause::Memory => {
                fault.help("look for a recursion that never ends; `--fuel` stops one sooner")
            }
            Cause::NoMatch(_) => fault.help("add a pattern for this value"),
            _ => fault,
        }
    }
}
