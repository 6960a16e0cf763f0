//! What the primitives do.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Zero;

use super::fault::Cause;
use super::heap::Heap;
use super::value::{Blob, STRING, Value};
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
        Prim::Plus => call.compute(|numbers| Some(numbers.iter().sum())),
        Prim::Times => call.compute(|numbers| Some(numbers.iter().product())),
        Prim::Minus | Prim::Negate => call.compute(|numbers| match numbers {
            [only] => Some(-only),
            _ => Some(&numbers[0] - numbers[1..].iter().sum::<BigInt>()),
        }),
        Prim::Quotient => call.compute(|numbers| numbers[0].checked_div(&numbers[1])),
        Prim::Remainder => {
            call.compute(|numbers| (!numbers[1].is_zero()).then(|| &numbers[0] % &numbers[1]))
        }
        Prim::Divide => call.divide(),
        Prim::Append => call.append(),
        Prim::Show => call.show(),
    }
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

    fn integers(&self) -> Result<Vec<BigInt>, Cause> {
        let integer = |&value: &Value| {
            self.heap.integer(value).map(Cow::into_owned).ok_or(Cause::Operand(
                self.prim,
                Base::Integer,
                value,
            ))
        };
        self.arguments.iter().map(integer).collect()
    }

    /// The operands of arithmetic are bounded, since multiplying numbers that fill the memory would take days.
    fn bounded_integers(&self) -> Result<Vec<BigInt>, Cause> {
        let numbers = self.integers()?;
        let bits: u64 = numbers.iter().map(BigInt::bits).sum();
        if bits as usize > self.most_bytes() / 2 { Err(Cause::Memory) } else { Ok(numbers) }
    }

    fn compare(&self, holds: fn(Ordering) -> bool) -> Result<Value, Cause> {
        Ok(Value::from_bool(self.integers()?.windows(2).all(|pair| holds(pair[0].cmp(&pair[1])))))
    }

    /// `operation` gives `None` for a division by zero.
    fn compute(&mut self, operation: fn(&[BigInt]) -> Option<BigInt>) -> Result<Value, Cause> {
        let result =
            operation(&self.bounded_integers()?).ok_or(Cause::DivisionByZero(self.prim))?;
        Ok(self.heap.add_integer(result))
    }

    /// Divides from left to right; one operand is a divisor of 1.
    fn divide(&mut self) -> Result<Value, Cause> {
        let numbers = self.bounded_integers()?;
        let (mut dividend, first) =
            if numbers.len() == 1 { (BigInt::from(1), 0) } else { (numbers[0].clone(), 1) };
        if numbers[first..].iter().any(BigInt::is_zero) {
            return Err(Cause::DivisionByZero(self.prim));
        }
        for (divisor, &argument) in numbers.iter().zip(self.arguments).skip(first) {
            if !(&dividend % divisor).is_zero() {
                return Err(Cause::Fraction(self.heap.add_integer(dividend), argument));
            }
            dividend /= divisor;
        }
        Ok(self.heap.add_integer(dividend))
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
        Ok(self.heap.add_blob(STRING, Blob::String(text)))
    }

    fn show(&mut self) -> Result<Value, Cause> {
        let numbers = self.bounded_integers()?;
        let Some(radix @ (2 | 8 | 10 | 16)) =
            self.arguments.get(1).map_or(Some(10), |radix| radix.small())
        else {
            return Err(Cause::Radix(self.arguments[1]));
        };
        Ok(self.heap.add_blob(STRING, Blob::String(numbers[0].to_str_radix(radix as u32))))
    }
}
