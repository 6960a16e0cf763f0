//! What the primitives do.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::fault::Cause;
use super::heap::Heap;
use super::value::{Blob, Number, STRING, Value};
use crate::ir::{Base, Prim};

/// The usual cases of a call with two arguments. `None` leaves it to `apply`.
#[inline]
pub(super) fn quick(prim: Prim, a: Value, b: Value, heap: &Heap) -> Option<Value> {
    let small = || a.small().zip(b.small());
    let number = |operation: fn(i64, i64) -> Option<i64>| {
        small().and_then(|(a, b)| operation(a, b)).and_then(Value::from_small)
    };
    let test =
        |holds: fn(Ordering) -> bool| small().map(|(a, b)| Value::from_bool(holds(a.cmp(&b))));
    match prim {
        Prim::Same => Some(Value::from_bool(heap.same(a, b))),
        Prim::Plus => number(i64::checked_add),
        Prim::Minus => number(i64::checked_sub),
        Prim::Times => number(i64::checked_mul),
        Prim::Quotient => number(i64::checked_div),
        Prim::Remainder => number(i64::checked_rem),
        Prim::Less => test(Ordering::is_lt),
        Prim::Greater => test(Ordering::is_gt),
        Prim::AtMost => test(Ordering::is_le),
        Prim::AtLeast => test(Ordering::is_ge),
        Prim::SameNumber => test(Ordering::is_eq),
        Prim::Divide | Prim::Negate | Prim::Not | Prim::Equal | Prim::Append | Prim::Show => None,
    }
}

/// Applies `prim` to a number of arguments that it accepts.
pub(super) fn apply(prim: Prim, arguments: &[Value], heap: &mut Heap) -> Result<Value, Cause> {
    let mut call = Call { prim, arguments, heap };
    match prim {
        Prim::Not => Ok(Value::from_bool(arguments[0] == Value::FALSE)),
        Prim::Same => Ok(Value::from_bool(heap.same(arguments[0], arguments[1]))),
        Prim::Equal => Ok(Value::from_bool(heap.equal(arguments[0], arguments[1]))),
        Prim::Less => call.compare(Ordering::is_lt),
        Prim::Greater => call.compare(Ordering::is_gt),
        Prim::AtMost => call.compare(Ordering::is_le),
        Prim::AtLeast => call.compare(Ordering::is_ge),
        Prim::SameNumber => call.compare(Ordering::is_eq),
        Prim::Plus => call.fold(0, |a, b| combine(a, b, |a, b| a + b, |a, b| a + b)),
        Prim::Times => call.fold(1, |a, b| combine(a, b, |a, b| a * b, |a, b| a * b)),
        Prim::Minus | Prim::Negate => {
            call.fold(0, |a, b| combine(a, b, |a, b| a - b, |a, b| a - b))
        }
        Prim::Divide => call.fold(1, |a, b| (!b.is_zero()).then(|| a / b)),
        Prim::Quotient => call.divide_integers(|a, b| a / b),
        Prim::Remainder => call.divide_integers(|a, b| a % b),
        Prim::Append => call.append(),
        Prim::Show => call.show(),
    }
}

/// Integers need no reducing, which would cost more than the operation.
fn combine(
    a: Number,
    b: Number,
    integers: fn(&BigInt, &BigInt) -> BigInt,
    fractions: fn(Number, Number) -> Number,
) -> Option<Number> {
    let are_integers = a.is_integer() && b.is_integer();
    Some(if are_integers { integers(a.numer(), b.numer()).into() } else { fractions(a, b) })
}

struct Call<'a, 'c> {
    prim: Prim,
    arguments: &'a [Value],
    heap: &'a mut Heap<'c>,
}

impl Call<'_, '_> {
    /// The most bytes of one string. Far less than the whole memory.
    fn most_bytes(&self) -> usize {
        self.heap.max_words / 2
    }

    fn numbers(&self) -> Result<Vec<Number>, Cause> {
        let takes_fractions = !matches!(self.prim, Prim::Quotient | Prim::Remainder);
        let mut numbers = vec![];
        for &value in self.arguments {
            let number = self.heap.number(value).filter(|n| takes_fractions || n.is_integer());
            numbers.push(number.ok_or(Cause::Operand(self.prim, Base::Integer, value))?);
        }
        Ok(numbers)
    }

    /// The operands of arithmetic are bounded, since multiplying numbers that fill the memory would take days.
    fn bounded_numbers(&self) -> Result<Vec<Number>, Cause> {
        let numbers = self.numbers()?;
        let bits: u64 = numbers.iter().map(|n| n.numer().bits() + n.denom().bits()).sum();
        if bits as usize > self.most_bytes() / 2 { Err(Cause::Memory) } else { Ok(numbers) }
    }

    fn compare(&self, holds: fn(Ordering) -> bool) -> Result<Value, Cause> {
        Ok(Value::from_bool(self.numbers()?.windows(2).all(|pair| holds(pair[0].cmp(&pair[1])))))
    }

    /// From left to right, and from `unit` for less than two operands. `step` gives `None` for a
    /// division by zero.
    fn fold(
        &mut self,
        unit: u8,
        step: fn(Number, Number) -> Option<Number>,
    ) -> Result<Value, Cause> {
        let mut numbers = self.bounded_numbers()?;
        let first = if numbers.len() > 1 { numbers.remove(0) } else { BigInt::from(unit).into() };
        let result = numbers.into_iter().try_fold(first, step);
        self.heap.add_number(result.ok_or(Cause::DivisionByZero(self.prim))?)
    }

    fn divide_integers(
        &mut self,
        operation: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Result<Value, Cause> {
        let numbers = self.bounded_numbers()?;
        if numbers[1].is_zero() {
            return Err(Cause::DivisionByZero(self.prim));
        }
        self.heap.add_number(operation(numbers[0].numer(), numbers[1].numer()).into())
    }

    fn append(&mut self) -> Result<Value, Cause> {
        let string = |&value: &Value| {
            self.heap.string(value).ok_or(Cause::Operand(self.prim, Base::String, value))
        };
        let parts = self.arguments.iter().map(string).collect::<Result<Vec<_>, _>>()?;
        let (mut text, length) = (String::new(), parts.iter().map(|part| part.len()).sum());
        if length > self.most_bytes() || text.try_reserve(length).is_err() {
            return Err(Cause::Memory);
        }
        text.extend(parts);
        self.heap.add_result(STRING, Blob::String(text))
    }

    fn show(&mut self) -> Result<Value, Cause> {
        let numbers = self.bounded_numbers()?;
        let Some(radix @ (2 | 8 | 10 | 16)) =
            self.arguments.get(1).map_or(Some(10), |radix| radix.small())
        else {
            return Err(Cause::Radix(self.arguments[1]));
        };
        let mut text = numbers[0].numer().to_str_radix(radix as u32);
        if !numbers[0].denom().is_one() {
            text = format!("{text}/{}", numbers[0].denom().to_str_radix(radix as u32));
        }
        self.heap.add_result(STRING, Blob::String(text))
    }
}
