//! What is known of Racket's libraries. Any other function may keep, print or return its
//! arguments, which is all that the analysis needs to assume.

/// Written by `exports.rkt`. A row is a library, `forms` or `functions`, and names.
const EXPORTS: &str = include_str!("exports.txt");

/// What a function does with the functions among its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    Ignores,
    /// It can tell a procedure from a record, but returns neither.
    Inspects,
    /// It inspects them, and never returns.
    Raises,
    /// They may be in its result.
    Carries,
    /// And more may be put there later.
    Allocates,
    /// It puts them into the first.
    Stores,
    Calls,
    /// It carries them, in two results.
    Splits,
    Unknown,
}

pub(super) fn effect(name: &str) -> Effect {
    let is_accessor = name.len() > 2
        && name
            .strip_prefix('c')
            .and_then(|rest| rest.strip_suffix('r'))
            .is_some_and(|path| path.bytes().all(|step| b"ad".contains(&step)));
    match name {
        "+" | "-" | "*" | "/" | "=" | "<" | ">" | "<=" | ">=" | "add1" | "sub1" | "not"
        | "void" | "length" | "quotient" | "remainder" | "modulo" | "expt" | "abs" | "min"
        | "max" | "gensym" | "newline" | "vector-length" | "string-append" | "string->symbol"
        | "symbol->string" | "number->string" | "string-length" | "hash-count" | "null?"
        | "empty?" | "pair?" | "cons?" | "list?" | "number?" | "integer?" | "symbol?"
        | "boolean?" | "string?" | "zero?" | "box?" | "vector?" | "null" | "empty" | "true"
        | "false" | "symbol=?" | "stream-empty?" => Effect::Ignores,
        "display" | "displayln" | "write" | "writeln" | "print" | "println" | "printf"
        | "eprintf" | "eopl:printf" | "fprintf" | "format" | "~a" | "~s" | "~v"
        | "pretty-print" => Effect::Inspects,
        "error"
        | "eopl:error"
        | "raise"
        | "raise-user-error"
        | "raise-argument-error"
        | "raise-arguments-error"
        | "raise-type-error"
        | "raise-syntax-error"
        | "raise-arity-error"
        | "exit" => Effect::Raises,
        "cons" | "list" | "list*" | "append" | "reverse" | "first" | "second" | "third"
        | "fourth" | "rest" | "last" | "list-ref" | "list-tail" | "take" | "drop" | "assq"
        | "assv" | "assoc" | "memq" | "memv" | "member" | "unbox" | "vector-ref"
        | "vector->list" | "mcar" | "mcdr" | "hash" | "hasheq" | "hash-set" | "hash-remove"
        | "hash-ref" | "identity" | "values" | "sequence->stream" | "stream-first"
        | "stream-rest" => Effect::Carries,
        "box" | "vector" | "mcons" | "mlist" | "list->vector" | "hash-copy" | "vector-copy" => {
            Effect::Allocates
        }
        "quotient/remainder" | "split-at" | "split-at-right" | "integer-sqrt/remainder" => {
            Effect::Splits
        }
        "apply"
        | "map"
        | "for-each"
        | "foldl"
        | "foldr"
        | "andmap"
        | "ormap"
        | "filter"
        | "filter-not"
        | "filter-map"
        | "append-map"
        | "findf"
        | "memf"
        | "assf"
        | "count"
        | "partition"
        | "sort"
        | "argmin"
        | "argmax"
        | "takef"
        | "dropf"
        | "group-by"
        | "build-list"
        | "build-vector"
        | "vector-map"
        | "vector-map!"
        | "hash-map"
        | "hash-for-each"
        | "hash-update"
        | "hash-update!"
        | "hash-ref!"
        | "dict-map"
        | "dict-for-each"
        | "set-map"
        | "set-for-each"
        | "stream-map"
        | "stream-for-each"
        | "stream-filter"
        | "stream-fold"
        | "list-update"
        | "dynamic-wind"
        | "thread"
        | "compose"
        | "compose1"
        | "curry"
        | "curryr"
        | "negate"
        | "time-apply"
        | "call/cc"
        | "call/ec"
        | "call/comp"
        | "call/prompt"
        | "with-output-to-string"
        | "with-input-from-file"
        | "fold"
        | "fold-right" => Effect::Calls,
        _ if is_accessor => Effect::Carries,
        _ if name.starts_with("call-with-") => Effect::Calls,
        _ if name.ends_with('?') && !name.starts_with("check") => Effect::Inspects,
        _ if name.ends_with('!') => Effect::Stores,
        _ if ["hash-set", "dict-set", "dict-ref", "list-set", "set-add"]
            .iter()
            .any(|start| name.starts_with(start)) =>
        {
            Effect::Carries
        }
        _ if name.starts_with("make-") => Effect::Allocates,
        _ => Effect::Unknown,
    }
}

/// The names of one kind that a library has, with a space on both sides of each.
pub(super) fn row(library: &str, kind: &str) -> Option<&'static str> {
    let rest = |row: &'static str| row.strip_prefix(library)?.strip_prefix(' ')?.strip_prefix(kind);
    EXPORTS.lines().find_map(rest)
}

pub(super) fn has(row: &str, name: &str) -> bool {
    row.contains(&[" ", name, " "].concat())
}

/// Whether one of the languages has a function of this name.
pub(super) fn is_function(name: &str) -> bool {
    ["racket", "plai", "eopl"]
        .iter()
        .filter_map(|language| row(language, "functions"))
        .any(|row| has(row, name))
}

/// The smallest library that has a name which generated code may use.
pub(super) fn home(name: &str) -> &'static str {
    match name {
        "==" => "racket/match",
        "unsafe-undefined" | "check-not-unsafe-undefined" => "racket/unsafe/undefined",
        "invariant-assertion" | "any/c" => "racket/contract",
        "local" => "racket/local",
        "shift" | "reset" => "racket/control",
        "define-type" | "type-case" => "plai/datatype",
        "define-datatype" | "cases" | "always?" => "eopl",
        _ if name.starts_with("match") => "racket/match",
        _ if name.starts_with("stream") => "racket/stream",
        _ if has(BASE, name) => "racket/base",
        _ => "racket",
    }
}

/// What generated code takes from `racket/base`.
const BASE: &str = " * + < > = >= add1 and apply begin box call-with-values car case cdr cond cons define define-values else error \
    for-each hash hash-has-key? hash-ref hash-set hash-set! hasheq if lambda length let let* let*-values let-values let/cc let/ec \
    letrec letrec-values list list* list->vector map not null? or prop:procedure quote reverse sequence->stream set-box! struct unbox unless \
    values void when λ ";
