//! One experiment: an input, and calls of the functions that come of it.

#[derive(Clone, Debug)]
pub(crate) struct Case<Input> {
    pub input: Input,
    /// Each is made on the result of the one before.
    pub calls: Vec<Call<Input>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Call<Input> {
    /// Which of the result's opaque parts is called.
    pub function: usize,
    pub arity: usize,
    pub arguments: Input,
}
