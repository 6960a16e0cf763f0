//! The types of what the language provides.

use super::SortId;
use super::flow::Flow;
use crate::figure::term::{Head, Term};

fn head(name: &str) -> Head {
    Head::Library(name.into())
}

impl Flow<'_> {
    /// A new type of list, and that of its items.
    pub fn list(&mut self) -> (SortId, SortId) {
        let (id, item) = (self.fresh(), self.part());
        self.add_form(id, head("null"), vec![]);
        (self.add_form(id, head("cons"), vec![item, id]), item)
    }

    /// The type of the items of a list.
    pub fn items(&mut self, list: SortId) -> SortId {
        let (witness, item) = self.list();
        self.constraints.witnesses.push((list, witness));
        item
    }

    /// The type of the values of a table that has such a key.
    fn entries(&mut self, table: SortId, key: SortId) -> SortId {
        let (id, keys, values) = (self.fresh(), self.part(), self.part());
        self.add_form(id, head("hash"), vec![]);
        self.add_form(id, head("hash-set"), vec![id, keys, values]);
        self.constraints.witnesses.push((table, id));
        self.flow(key, keys);
        values
    }

    fn union(&mut self, values: &[SortId]) -> SortId {
        let result = self.fresh();
        self.constraints.flows.extend(values.iter().map(|&value| (value, result)));
        result
    }

    /// The result of a call of the first of these on the others.
    pub fn apply(&mut self, parts: &[SortId]) -> SortId {
        let result = self.part();
        let called = self.built(head("->"), &[&parts[1..], &[result]].concat());
        self.constraints.witnesses.push((parts[0], called));
        result
    }

    /// `path` is the `ad` of `cadr`.
    fn select(&mut self, mut whole: SortId, path: &str) -> SortId {
        for step in path.chars().rev() {
            let part = self.part();
            self.constraints.selections.push((whole, usize::from(step == 'd'), part));
            whole = part;
        }
        whole
    }

    /// The type of a call of `name` on operands of these types.
    pub fn provided(&mut self, name: &str, call: &Term, operands: &[SortId]) -> SortId {
        let path = name.strip_prefix('c').and_then(|name| name.strip_suffix('r'));
        match (name, operands) {
            (
                "+" | "-" | "*" | "/" | "neg" | "add1" | "sub1" | "quotient" | "remainder"
                | "modulo" | "abs" | "min" | "max" | "expt",
                _,
            )
            | ("<" | ">" | "<=" | ">=" | "=" | "zero?", _) => {
                let number = self.number();
                self.constraints.flows.extend(operands.iter().map(|&operand| (operand, number)));
                if name.starts_with(['<', '>', '=', 'z']) { self.fixed("Boolean") } else { number }
            }
            ("length" | "hash-count" | "string-length" | "vector-length", _) => self.number(),
            ("string-append" | "number->string" | "symbol->string" | "format", _) => {
                self.fixed("String")
            }
            ("gensym" | "string->symbol", _) => self.fixed("Symbol"),
            ("if", [_, arms @ ..]) | ("or", arms) => self.union(arms),
            ("and", &[.., last]) => {
                let short_cut = self.fixed("Boolean");
                self.union(&[short_cut, last])
            }
            ("null" | "cons" | "box" | "values" | "void", _) => self.built(head(name), operands),
            ("hash", _) | ("make-hash", []) => {
                let table = self.built(head("hash"), &[]);
                for entry in operands.chunks_exact(2) {
                    let values = self.entries(table, entry[0]);
                    self.flow(entry[1], values);
                }
                table
            }
            ("list", _) => {
                let end = self.built(head("null"), &[]);
                operands.iter().rfold(end, |rest, &item| self.built(head("cons"), &[item, rest]))
            }
            ("reverse" | "append", lists) => {
                let result = self.union(lists);
                self.items(result);
                result
            }
            ("map", &[function, ref lists @ ..]) => {
                let ((list, item), mut parts) = (self.list(), vec![function]);
                parts.extend(lists.iter().map(|&list| self.items(list)));
                let result = self.apply(&parts);
                self.flow(result, item);
                list
            }
            ("list-ref", &[list, index]) => {
                let number = self.number();
                self.flow(index, number);
                self.items(list)
            }
            ("first", &[pair]) => self.select(pair, "a"),
            ("rest", &[pair]) => self.select(pair, "d"),
            ("second", &[pair]) => self.select(pair, "ad"),
            (_, &[pair])
                if let Some(path) = path
                    .filter(|path| !path.is_empty() && path.chars().all(|c| "ad".contains(c))) =>
            {
                self.select(pair, path)
            }
            ("assq" | "assq?", &[key, table]) => {
                let ((witness, item), value) = (self.list(), self.part());
                self.sorts.all[witness].is_table = true;
                self.constraints.witnesses.push((table, witness));
                let entry = self.built(head("cons"), &[key, value]);
                self.flow(entry, item);
                item
            }
            (
                "hash-ref" | "hash-has-key?" | "hash-set" | "hash-set!",
                &[table, key, ref rest @ ..],
            ) => {
                let values = self.entries(table, key);
                if let (&[value], false) = (
                    rest,
                    call.parts
                        .last()
                        .is_some_and(|last| name == "hash-ref" && last.head == Head::Lambda),
                ) {
                    self.flow(value, values);
                }
                match name {
                    "hash-ref" => values,
                    "hash-set" => table,
                    "hash-set!" => self.built(head("void"), &[]),
                    _ => self.fixed("Boolean"),
                }
            }
            ("unbox" | "set-box!", &[cell, ref stored @ ..]) => {
                let content = self.union(stored);
                self.sorts.all[content].is_part = true;
                let witness = self.built(head("box"), &[content]);
                self.constraints.witnesses.push((cell, witness));
                if stored.is_empty() { content } else { self.built(head("void"), &[]) }
            }
            _ if name == "not" || name.ends_with('?') => self.fixed("Boolean"),
            _ if call.is_error() => self.fresh(),
            _ => self.unknown(),
        }
    }
}
