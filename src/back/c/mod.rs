//! One C11 file: tables for the program's data, a fixed runtime, and the machine
//! as one function in which every call is a jump.

mod code;
mod descriptors;
mod primitives;
mod returns;

use code::Coder;
use descriptors::Descriptors;

use crate::naming::Named;
use crate::transform::anf::normalize;

pub(super) fn program(mut named: Named) -> String {
    // In ANF every intermediate value has a name, and so can be saved across a call.
    let normal = normalize(&named.unit.program.defs, &mut named.unit.symbols);
    let mut descriptors = Descriptors::new(&named);
    let machine = Coder::new(&named, &mut descriptors).execute(&normal);
    [
        include_str!("header.c"),
        &descriptors.write(),
        include_str!("runtime.c"),
        &machine,
        include_str!("main.c"),
    ]
    .join("\n")
}

/// The letters and digits of a name, with underscores for the rest.
fn identifier(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(40).collect()
}

/// A string literal. All but plain characters are octal escapes, so none can end it or make a trigraph.
fn string(text: &str) -> String {
    let byte = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b" */.,:;-+=<>_()[]{}`'!#%&|^~@$".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("\\{byte:03o}")
        }
    };
    format!("\"{}\"", text.bytes().map(byte).collect::<String>())
}
