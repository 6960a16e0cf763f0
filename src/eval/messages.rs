//! What the user is told when a run stops.

use super::fault::{Cause, Stop};
use super::print::ValuePrinter;
use crate::ir::Base;
use crate::source::Diagnostic;
use crate::support::count;

impl ValuePrinter<'_> {
    pub fn message(&self, cause: &Cause) -> String {
        match *cause {
            Cause::Raised(ref parts) => {
                let values = parts[1..].iter().map(|&value| format!(" {}", self.brief(value)));
                self.text(parts[0]).to_string() + &values.collect::<String>()
            }
            Cause::NoMatch(value) => format!("no matching clause for {}", self.brief(value)),
            Cause::NotFunction(value) => format!("not a function: {}", self.brief(value)),
            Cause::Arity(callee, arity, given) => {
                format!("`{}` takes {arity}, not {given}", self.function_name(callee))
            }
            Cause::Operand(prim, base, value) => {
                format!(
                    "`{}` expects {}, not {}",
                    prim.name(),
                    if base == Base::String { "a string" } else { "an integer" },
                    self.brief(value)
                )
            }
            Cause::DivisionByZero(prim) => format!("`{}`: division by zero", prim.name()),

            Cause::Radix(radix) => format!(
                "`number->string` expects a radix of 2, 8, 10 or 16, not {}",
                self.brief(radix)
            ),
            Cause::Fuel(fuel) => format!("out of fuel after {}", count(fuel as usize, "step")),
            Cause::Memory => "out of memory".into(),
        }
    }

    pub fn diagnostic(&self, stop: &Stop) -> Diagnostic {
        let mut fault = Diagnostic::error(self.message(&stop.cause));
        if let Some(site) = stop.site {
            fault = fault.at(self.symbols.sites[site].span, "the run stopped here");
        }
        match stop.cause {
            Cause::Fuel(_) => fault.with_help("give more with `--fuel`, if the program should end"),
            Cause::Memory => {
                fault.with_help("look for a recursion that never ends; `--fuel` stops one sooner")
            }
            Cause::NoMatch(_) => fault.with_help("add a pattern for this value"),
            Cause::Raised(_)
            | Cause::NotFunction(_)
            | Cause::Arity(..)
            | Cause::Operand(..)
            | Cause::DivisionByZero(_)
            | Cause::Radix(_) => fault,
        }
    }
}
