//! What the primitives do.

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
    if prim == Prim::Same {
        return Some(Value::from_bool(heap.same(a, b)));
    }
    let (a, b) = (a.small()?, b.small()?);
    match prim {
        Prim::Plus => Value::from_small(a + b),
        Prim::Minus => Value::from_small(a - b),
        Prim::Times => Value::from_small(a.checked_mul(b)?),
        Prim::Quotient => Value::from_small(a.checked_div(b)?),
        Prim::Remainder => Value::from_small(a.checked_rem(b)?),
        _ => holds(prim, a.cmp(&b)).map(Value::from_bool),
    }
}

fn holds(comparison: Prim, order: Ordering) -> Option<bool> {
    match comparison {
        Prim::Less => Some(order.is_lt()),
        Prim::Greater => Some(order.is_gt()),
        Prim::AtMost => Some(order.is_le()),
        Prim::AtLeast => Some(order.is_ge()),
        Prim::SameNumber => Some(order.is_eq()),
        _ => None,
    }
}

/// Applies `prim` to a number of arguments that it accepts.
pub(super) fn apply(prim: Prim, arguments: &[Value], heap: &mut Heap) -> Result<Value, Cause> {
    // Much less than the whole memory, since multiplying numbers of that size would take days.
    let most_bytes = heap.max_words / 2;
    let text = match prim {
        Prim::Not => return Ok(Value::from_bool(arguments[0] == Value::FALSE)),
        Prim::Same => return Ok(Value::from_bool(heap.same(arguments[0], arguments[1]))),
        Prim::Equal => return Ok(Value::from_bool(heap.equal(arguments[0], arguments[1]))),
        Prim::Append => {
            let parts = arguments
                .iter()
                .map(|&value| heap.string(value).ok_or(Cause::Operand(prim, Base::String, value)));
            let parts = parts.collect::<Result<Vec<_>, _>>()?;
            let (mut text, length) = (String::new(), parts.iter().map(|part| part.len()).sum());
            if length > most_bytes || text.try_reserve_exact(length).is_err() {
                return Err(Cause::Memory);
            }
            text.extend(parts);
            text
        }
        _ => {
            let numbers = arguments.iter().map(|&value| {
                heap.integer(value).ok_or(Cause::Operand(prim, Base::Integer, value))
            });
            let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
            let numbers: Vec<&BigInt> = numbers.iter().map(|number| &**number).collect();
            if holds(prim, Ordering::Equal).is_some() {
                return Ok(Value::from_bool(
                    numbers.windows(2).all(|pair| holds(prim, pair[0].cmp(pair[1])) == Some(true)),
                ));
            }
            if numbers.iter().map(|number| number.bits() as usize).sum::<usize>() > most_bytes / 2 {
                return Err(Cause::Memory);
            }
            if prim != Prim::Show {
                return match arithmetic(prim, &numbers) {
                    Ok(result) => Ok(heap.add_integer(result)),
                    Err(None) => Err(Cause::DivisionByZero(prim)),
                    Err(Some((dividend, i))) => {
                        Err(Cause::Fraction(heap.add_integer(dividend), arguments[i]))
                    }
                };
            }
            match arguments.get(1).map_or(Some(10), |radix| radix.small()) {
                Some(radix @ (2 | 8 | 10 | 16)) => numbers[0].to_str_radix(radix as u32),
                _ => return Err(Cause::Radix(arguments[1])),
            }
        }
    };
    Ok(heap.add_blob(STRING, Blob::String(text)))
}

/// Fails with nothing on a zero divisor, and on a remainder with the dividend and the divisor's index.
fn arithmetic(prim: Prim, numbers: &[&BigInt]) -> Result<BigInt, Option<(BigInt, usize)>> {
    let divisors = if numbers.len() == 1 { 0 } else { 1 };
    match (prim, numbers) {
        (Prim::Plus, _) => Ok(numbers.iter().copied().sum()),
        (Prim::Times, _) => Ok(numbers.iter().copied().product()),
        (Prim::Minus | Prim::Negate, [only]) => Ok(-*only),
        (Prim::Minus, _) => Ok(numbers[0] - numbers[1..].iter().copied().sum::<BigInt>()),
        _ if numbers[divisors..].iter().any(|divisor| divisor.is_zero()) => Err(None),
        (Prim::Quotient, _) => Ok(numbers[0] / numbers[1]),
        (Prim::Remainder, _) => Ok(numbers[0] % numbers[1]),
        _ => (divisors..numbers.len()).try_fold(
            if divisors == 0 { 1.into() } else { numbers[0].clone() },
            |dividend: BigInt, i| {
                if (&dividend % numbers[i]).is_zero() {
                    Ok(dividend / numbers[i])
                } else {
                    Err(Some((dividend, i)))
                }
            },
        ),
    }
}
