//! A machine in forms other than IDL.

mod c;
mod graph;
mod latex;
mod markdown;
mod redex;
mod spellings;

use crate::derive::Derived;
use crate::machine::Machine;
use crate::{Emit, Options};

pub(crate) fn emit(derived: &Derived, options: &Options) -> String {
    match options.emit {
        Emit::Racket => derived.racket(options.labels),
        Emit::Latex => latex::document(&Machine::new(derived)),
        Emit::Markdown => markdown::tables(&Machine::new(derived)),
        Emit::Dot => graph::graph(&Machine::new(derived)),
        Emit::Redex => redex::model(&Machine::new(derived), derived),
        Emit::C => c::program(derived),
    }
}
