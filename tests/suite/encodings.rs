//! Files as people save them give the same machine.

use semt::Source;

use crate::corpus;
use crate::shape::read;
use crate::support::machine;

#[test]
fn marks_encodings_and_line_ends_make_no_difference() {
    let text = corpus::named("literals");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let variants: [Vec<u8>; 7] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    for (i, bytes) in variants.into_iter().enumerate() {
        assert_eq!(
            machine(Source::new("saved.rkt", bytes).unwrap().text()),
            machine(&text),
            "variant {i}"
        );
    }
}

#[test]
fn spacing_and_the_style_of_markers_make_no_difference() {
    let text = corpus::named("cek");
    let variants = [
        text.replace("  ", "\t"),
        text.replace("  ", "\u{a0} "),
        text.replace("; begin interpreter", "  ;;;   begin \t interpreter ;;; ").replace("; end interpreter", "\t;;end interpreter  "),
        text.replace("; end interpreter", "; end interpreter (tests follow)"),
        text.replace(";; Call by value", "; end interpreter loops here\n;; Call by value"),
        text.replace("; begin interpreter", "(list #\\\" #\\; '|a;b| \"\n; begin interpreter\n\")\n#|\n; end interpreter\n|#\n; begin interpreter"),
    ];
    let definitions = |text: &str| read(&text[text.find("(def-data").unwrap()..]);
    for variant in variants {
        assert_ne!(variant, text);
        assert_eq!(definitions(&machine(&variant)), definitions(&machine(&text)), "{variant}");
    }
}
