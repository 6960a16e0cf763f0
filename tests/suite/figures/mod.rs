//! Figures: what they say without notation and with it, as a natural semantics, and in a paper.

mod defaults;
mod latex;
mod natural;
mod notation;

use semt::{Emit, FigureOptions, Output};

use crate::support::{options, source};

fn emit(text: &str, emit: Emit, change: impl FnOnce(&mut FigureOptions)) -> Output {
    let mut options = options(|options| options.emit = emit);
    change(&mut options.figure);
    semt::transform(&source(text), &options).unwrap_or_else(|report| panic!("{report}"))
}

/// The Markdown, without the marks around code.
fn plain(text: &str, change: impl FnOnce(&mut FigureOptions)) -> String {
    emit(text, Emit::Markdown, change).text.replace('`', "")
}

fn figure(text: &str) -> String {
    plain(text, |_| ())
}

fn without_notation(text: &str) -> String {
    text.replace(";; notation:", ";;")
}

fn racket(name: &str) -> String {
    crate::corpus::ordinary().into_iter().find(|program| program.name == name).unwrap().text
}

#[track_caller]
fn shows(figure: &str, parts: &[&str]) {
    for part in parts {
        assert!(figure.contains(part), "no `{part}` in\n{figure}");
    }
}
