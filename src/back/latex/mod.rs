//! The figure that a paper would print, inside a complete document.
//!
//! Only TeX knows the fonts and the width of the column, so the `.tex` files here do the layout.
//! Each rule is a paragraph, which a float can hold and a page can break after.

mod characters;
mod math;
mod rows;
mod text;

use math::Math;

use crate::figure::{Figure, FigureOptions};
use crate::source::{Diagnostic, Span};

const MACROS: &str = include_str!("macros.tex");
const LAYOUT: &str = include_str!("layout.tex");
/// A figure has the part of the layout that defines each of these if it uses that.
const PARTS: [(&str, &str); 3] = [
    ("\\SemtGrammar{", include_str!("grammar.tex")),
    ("\\SemtTable{", include_str!("table.tex")),
    ("\\SemtInferences{", include_str!("inference.tex")),
];
const PREAMBLE: &str = "\\documentclass{article}\n\\usepackage[a4paper,margin=18mm]{geometry}\n\\usepackage{amsmath}\n\\pagestyle{empty}\n";

pub(super) fn document(
    figure: &Figure,
    options: &FigureOptions,
    find: &dyn Fn(char) -> Option<Span>,
    warnings: &mut Vec<Diagnostic>,
) -> String {
    let mut math = Math::new(MACROS);
    // The first round only collects the names.
    rows::all(figure, options, &mut math);
    math.text.tell_names_apart();
    math.definitions.clear();
    let rows = rows::all(figure, options, &mut math);
    warnings.extend(math.text.missing.iter().map(|&c| missing_character(c, find(c))));
    let parts: String =
        PARTS.iter().filter(|part| rows.contains(part.0)).map(|part| part.1).collect();
    // TeX reads a line at a time into a buffer of limited size.
    let definitions: String = math.definitions.values().map(|line| wrap(line)).collect();
    let rows: String = rows.lines().map(wrap).collect();
    format!(
        "{PREAMBLE}\\begin{{document}}\n\n% begin figure\n\\begingroup\n{MACROS}{LAYOUT}{parts}\n{definitions}\n\
         {rows}\\par\\addvspace{{\\smallskipamount}}\\endgroup\n% end figure\n\n\\end{{document}}\n"
    )
}

fn missing_character(c: char, place: Option<Span>) -> Diagnostic {
    let message = format!(
        "the figure's fonts lack `{}`, so it is set as <U+{:04X}>",
        c.escape_debug(),
        c as u32
    );
    let warning = Diagnostic::warning(message)
        .with_help("use another character, or replace that text in the figure");
    match place {
        Some(span) => warning.at(span, ""),
        None => warning,
    }
}

/// Breaks a very long line of source, where TeX sees no difference.
fn wrap(line: &str) -> String {
    const LONG: usize = 400;
    let (mut out, mut length) = (String::new(), 0);
    for piece in line.split_inclusive(' ') {
        if length > LONG {
            out += "%\n";
            length = 0;
        }
        length += piece.len();
        out += piece;
    }
    out + "\n"
}
