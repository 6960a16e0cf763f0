//! One experiment: the arguments of `main`, and calls of the functions that come of it.

use crate::eval::Input;

#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    pub input: Input,
    /// Each is made on the result of the one before.
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// Which of the result's opaque parts is called.
    pub function: usize,
    pub arity: usize,
    pub arguments: Input,
}
