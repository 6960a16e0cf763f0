//! How a run ended, in terms that mean the same for every program.

use crate::eval::FUNCTION;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Value(Answer),
    /// The text of an `error`, and its values.
    Raised(String, Answer),
    NoMatch(String),
    /// A failure whose wording is not part of the program's meaning.
    Failed(String),
    /// Out of fuel or of memory.
    Silent,
    /// The program cannot be given this input.
    Unfit,
}

/// An outcome, and what was printed before it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Observation {
    pub outcome: Outcome,
    pub output: String,
}

impl From<Outcome> for Observation {
    fn from(outcome: Outcome) -> Observation {
        Observation { outcome, output: String::new() }
    }
}

/// Values as text, in which each of the `opaque` parts reads `#<function>`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Answer {
    pub text: String,
    pub opaque: Vec<Opaque>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Opaque {
    /// With its number of parameters, unless it is a builtin.
    Function(Option<usize>),
    /// A record that the other program does not declare.
    Record,
    /// A function of Racket that takes any number of arguments.
    Variadic,
}

impl Outcome {
    pub fn is_silent(&self) -> bool {
        *self == Outcome::Silent
    }

    pub fn value(&self) -> Option<&Answer> {
        if let Outcome::Value(answer) = self { Some(answer) } else { None }
    }
}

impl Answer {
    /// A record stands for a function only where the other program has a function.
    pub fn agrees(&self, other: &Answer) -> bool {
        let mut pairs = self.opaque.iter().zip(&other.opaque);
        self.text == other.text && pairs.all(|pair| pair != (&Opaque::Record, &Opaque::Record))
    }

    /// Whether its text tells nothing at all.
    pub fn is_opaque(&self) -> bool {
        self.text == FUNCTION
    }

    /// The number of parameters of opaque part `index`, if both can be called with that many.
    pub fn common_arity(&self, other: &Answer, index: usize) -> Option<usize> {
        let Opaque::Function(arity) = self.opaque[index] else { return None };
        arity.filter(|_| other.opaque[index] == self.opaque[index])
    }
}
