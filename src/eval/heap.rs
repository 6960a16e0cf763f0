//! Records, closures, strings and big integers, with a copying collector (Cheney).

use std::mem::{replace, take};

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use super::code::Code;
use super::fault::Cause;
use super::value::{BIG, Blob, FRACTION, Head, MOVED, Number, STRING, UNIQUE_STRING, Value};
use crate::support::Id;

/// How much may be allocated between collections, at least. It fits a processor's cache.
const NURSERY_WORDS: usize = 1 << 15;

pub(crate) struct Heap<'c> {
    pub(super) code: &'c Code,
    pub(super) words: Vec<Value>,
    spare: Vec<Value>,
    /// Numbered after those of the code.
    blobs: Vec<Blob>,
    blob_words: usize,
    /// A collection is due when `words` is this long. Blobs bring it nearer.
    pub(super) threshold: usize,
    pub(super) max_words: usize,
    pub(super) collections: u64,
    /// What is left of `Limits::work`.
    work: u64,
}

impl<'c> Heap<'c> {
    pub(super) fn new(code: &'c Code, max_bytes: usize, work: u64) -> Self {
        let threshold = NURSERY_WORDS.min(max_bytes / 8);
        Heap {
            code,
            words: vec![],
            spare: vec![],
            blobs: vec![],
            blob_words: 0,
            threshold,
            max_words: max_bytes / 8,
            collections: 0,
            work,
        }
    }

    /// The fields of a record, or what a closure has captured.
    pub(super) fn fields(&self, value: Value) -> &[Value] {
        match self.size(value) {
            0 => &[],
            len => &self.words[value.index()..][..len],
        }
    }

    fn size(&self, value: Value) -> usize {
        let captured = || value.routine().map(|routine| self.code.routines[routine].captured);
        value.tag().map(|tag| self.code.arities[tag.index()]).or_else(captured).unwrap_or(0)
            as usize
    }

    /// Every object takes a word at least, which gives it an identity and room to be moved.
    pub(super) fn build(
        &mut self,
        head: Head,
        fields: impl ExactSizeIterator<Item = Value>,
    ) -> Value {
        let value = Value::new(head, self.words.len());
        if fields.len() > 0 {
            self.words.extend(fields);
        } else if value.tag().is_some() {
            self.words.push(Value::FALSE);
        } else {
            return Value::new(head, 0);
        }
        value
    }

    fn blob(&self, value: Value) -> Option<&Blob> {
        let index = value.is_blob().then(|| value.index())?;
        Some(
            self.code
                .blobs
                .get(index)
                .unwrap_or_else(|| &self.blobs[index - self.code.blobs.len()]),
        )
    }

    pub(super) fn add_blob(&mut self, head: Head, blob: Blob) -> Value {
        self.blob_words += blob.words();
        self.threshold = self.threshold.saturating_sub(blob.words());
        self.blobs.push(blob);
        Value::new(head, self.code.blobs.len() + self.blobs.len() - 1)
    }

    pub(super) fn add_integer(&mut self, n: BigInt) -> Value {
        n.to_i64().and_then(Value::from_small).unwrap_or_else(|| self.add_blob(BIG, Blob::Big(n)))
    }

    /// The result of a primitive, if the run may still work so much.
    pub(super) fn add_result(&mut self, head: Head, blob: Blob) -> Result<Value, Cause> {
        self.work = self.work.checked_sub(blob.work()).ok_or(Cause::Memory)?;
        Ok(self.add_blob(head, blob))
    }

    pub(super) fn add_number(&mut self, n: Number) -> Result<Value, Cause> {
        if !n.is_integer() {
            return self.add_result(FRACTION, Blob::Fraction(n));
        }
        match n.numer().to_i64().and_then(Value::from_small) {
            Some(small) => Ok(small),
            None => self.add_result(BIG, Blob::Big(n.into_raw().0)),
        }
    }

    pub(super) fn number(&self, value: Value) -> Option<Number> {
        match self.blob(value) {
            Some(Blob::Fraction(n)) => Some(n.clone()),
            Some(Blob::Big(n)) => Some(n.clone().into()),
            Some(Blob::String(_)) | None => value.small().map(|n| BigInt::from(n).into()),
        }
    }

    pub(super) fn string(&self, value: Value) -> Option<&str> {
        match self.blob(value) {
            Some(Blob::String(text)) => Some(text),
            _ => None,
        }
    }

    /// `eq?`
    #[inline]
    pub(super) fn same(&self, a: Value, b: Value) -> bool {
        let has_copies = |value: Value| matches!(value.head(), STRING | BIG | FRACTION);
        a == b || (has_copies(a) || has_copies(b)) && self.blob(a) == self.blob(b)
    }

    /// `equal?`
    pub(super) fn equal(&self, a: Value, b: Value) -> bool {
        /// After this many pairs, shared parts are compared once, not once for each path to them.
        const PLAIN: usize = 1000;
        let (mut pending, mut compared, mut count) = (vec![(a, b)], FxHashSet::default(), 0);
        while let Some((a, b)) = pending.pop() {
            count += 1;
            if self.same(a, b) {
                continue;
            }
            if a.tag().is_none() || a.tag() != b.tag() {
                return false;
            }
            if count < PLAIN || compared.insert((a, b)) {
                pending.extend(self.fields(a).iter().copied().zip(self.fields(b).iter().copied()));
            }
        }
        true
    }

    /// Keeps what `roots` reach, and makes room for `wanted` words more.
    pub(super) fn collect(&mut self, roots: &mut [Value], wanted: usize) -> Result<(), Cause> {
        let mut old = replace(&mut self.words, take(&mut self.spare));
        self.words.try_reserve_exact(old.len()).map_err(|_| Cause::Memory)?;
        let mut old_blobs: Vec<Result<Blob, Value>> = self.blobs.drain(..).map(Ok).collect();
        self.blob_words = 0;
        self.collections += 1;
        for root in roots.iter_mut() {
            *root = self.evacuate(*root, &mut old, &mut old_blobs);
        }
        let mut scanned = 0;
        while scanned < self.words.len() {
            self.words[scanned] = self.evacuate(self.words[scanned], &mut old, &mut old_blobs);
            scanned += 1;
        }
        if old.capacity() <= 4 * NURSERY_WORDS {
            old.clear();
            self.spare = old;
        } else {
            drop(old);
        }
        let live = self.words.len() + self.blob_words + roots.len();
        let room = live.max(NURSERY_WORDS).min(self.max_words) + wanted;
        self.threshold = self.words.len() + room;
        if live > self.max_words || self.words.try_reserve_exact(room + wanted).is_err() {
            Err(Cause::Memory)
        } else {
            Ok(())
        }
    }

    /// Copies one object out of the old space, unless that has been done, and gives its new
    /// value.
    fn evacuate(
        &mut self,
        value: Value,
        old: &mut [Value],
        old_blobs: &mut [Result<Blob, Value>],
    ) -> Value {
        if value.is_blob() {
            let Some(slot) =
                value.index().checked_sub(self.code.blobs.len()).map(|index| &mut old_blobs[index])
            else {
                return value;
            };
            let moved = replace(slot, Err(value))
                .map_or_else(|moved| moved, |blob| self.add_blob(value.head(), blob));
            *slot = Err(moved);
            return moved;
        }
        let size = self.size(value).max(usize::from(value.tag().is_some()));
        if size == 0 {
            return value;
        }
        let object = &mut old[value.index()..][..size];
        if object[0].head() != MOVED {
            let index = self.words.len();
            self.words.extend_from_slice(object);
            object[0] = Value::new(MOVED, index);
        }
        Value::new(value.head(), object[0].index())
    }

    /// A string of the input. If it has no equal yet, it stays comparable by address.
    pub(super) fn input_string(&mut self, text: &str, is_unique: bool) -> Value {
        let head = if is_unique { UNIQUE_STRING } else { STRING };
        let literal = self.code.strings.get(text).copied();
        literal.unwrap_or_else(|| self.add_blob(head, Blob::String(text.into())))
    }
}
