//! Calls of primitives as C.

use super::string;
use crate::ir::Prim;

/// The statements that check the operands in order, and then the expression for the value.
pub(super) fn call(prim: Prim, operands: &[String], place: &str) -> (Vec<String>, String) {
    let name = string(prim.name());
    if !prim.arity().accepts(operands.len()) {
        let message =
            string(&format!("`{}` takes {}, not {}", prim.name(), prim.arity(), operands.len()));
        let unused = operands.iter().map(|operand| format!("(void){operand};"));
        return (
            unused.chain([format!("fail({place}, \"%s\", {message});")]).collect(),
            "FALSE".into(),
        );
    }
    let numbers: Vec<String> =
        operands.iter().map(|operand| format!("integer_of({operand})")).collect();
    let fold = |unit: &str, step: &dyn Fn(String, &String) -> String| {
        let (first, rest) = if numbers.len() > 1 {
            (numbers[0].clone(), &numbers[1..])
        } else {
            (unit.into(), &numbers[..])
        };
        format!("INTEGER({})", rest.iter().fold(first, step))
    };
    let comparison = |sign: &str| {
        let pairs: Vec<String> =
            numbers.windows(2).map(|pair| format!("{} {sign} {}", pair[0], pair[1])).collect();
        if pairs.is_empty() { "TRUE".into() } else { format!("BOOLEAN({})", pairs.join(" && ")) }
    };
    let value = match prim {
        Prim::Not => return (vec![], format!("BOOLEAN(!is_true({}))", operands[0])),
        Prim::Same => return (vec![], format!("BOOLEAN(same({}))", operands.join(", "))),
        Prim::Equal => return (vec![], format!("BOOLEAN(equal({}))", operands.join(", "))),
        Prim::Append => {
            return (vec![], format!("append({place}, {}, {})", operands.len(), array(operands)));
        }
        Prim::Plus => fold("0", &|sum, n| format!("fitted({place}, {sum} + {n})")),
        Prim::Minus | Prim::Negate => {
            fold("0", &|rest, n| format!("fitted({place}, {rest} - {n})"))
        }
        Prim::Times => fold("1", &|product, n| format!("times({place}, {product}, {n})")),
        Prim::Divide => fold("1", &|rest, n| format!("divide({place}, {rest}, {n})")),
        Prim::Quotient => fold("", &|dividend, n| {
            format!("fitted({place}, {dividend} / divisor({place}, {name}, {n}))")
        }),
        Prim::Remainder => {
            fold("", &|dividend, n| format!("{dividend} % divisor({place}, {name}, {n})"))
        }
        Prim::Less => comparison("<"),
        Prim::Greater => comparison(">"),
        Prim::AtMost => comparison("<="),
        Prim::AtLeast => comparison(">="),
        Prim::SameNumber => comparison("=="),
        Prim::Show => format!(
            "digits_of({place}, {}, {})",
            numbers[0],
            numbers.get(1).map_or("10", String::as_str)
        ),
    };
    let unchecked = operands.iter().filter(|operand| !operand.starts_with("INTEGER("));
    let mut checks: Vec<String> =
        unchecked.map(|operand| format!("integer({place}, {name}, {operand});")).collect();
    let divisors =
        numbers.iter().skip(usize::from(numbers.len() > 1)).filter(|_| prim == Prim::Divide);
    checks.extend(divisors.map(|n| format!("divisor({place}, {name}, {n});")));
    (checks, value)
}

pub(super) fn array(values: &[String]) -> String {
    if values.is_empty() { "NULL".into() } else { format!("(Value[]){{{}}}", values.join(", ")) }
}
