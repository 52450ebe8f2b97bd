//! Arrays, strings and bytes. An array is a ↦ \[v₀ … vₙ₋₁\], and so are bytes, whose elements are
//! characters. A string is a value, and is read as bytes are.

use std::ops::Range;

use crate::core::{Sequence, Shape};
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::Mutable;
use crate::reference::judgement::Result;
use crate::value::{Text, Value};

impl Evaluator<'_> {
    /// ```text
    /// a ↦ [v₀ … vₙ₋₁] ∈ Γ
    /// ───────────────────────── (length)
    /// Γ : length a ⇓₀ Γ : n
    /// ```
    pub(super) fn length(&self, kind: Sequence, a: &Value) -> Result<usize> {
        match (kind, self.mutable(unshared(a))?, Text::of(a)) {
            (Sequence::Array, Some(Mutable::Array(elements)), _) => Ok(elements.len()),
            (Sequence::Array, ..) if a.shape() == Some(Shape::ARRAY) => Ok(0),
            (Sequence::Array, ..) => self.expected("an array", a),
            (Sequence::Bytes, Some(Mutable::Bytes(bytes)), _) => Ok(bytes.len()),
            (Sequence::Bytes, _, Some(text)) => Ok(text.len()),
            (Sequence::Bytes, ..) => self.expected("a string or bytes", a),
        }
    }

    /// ```text
    /// a ↦ [v₀ … vₙ₋₁] ∈ Γ     0 ≤ i < n
    /// ───────────────────────────────── (get)
    /// Γ : a.(i) ⇓₀ Γ : vᵢ
    /// ```
    pub(super) fn get(
        &mut self,
        kind: Sequence,
        exception: Option<Shape>,
        a: &Value,
        i: &Value,
    ) -> Result<Value> {
        let i = self.index(kind, exception, a, i)?;
        self.element(a, i)
    }

    /// ```text
    /// 0 ≤ i < n
    /// ──────────────────────────────────────────────────────────────────── (set)
    /// Γ, a ↦ [v₀ … vᵢ … vₙ₋₁] : a.(i) ← w ⇓₀ Γ, a ↦ [v₀ … w … vₙ₋₁] : ()
    /// ```
    pub(super) fn set(
        &mut self,
        kind: Sequence,
        exception: Option<Shape>,
        a: &Value,
        i: &Value,
        w: &Value,
    ) -> Result<Value> {
        let i = self.index(kind, exception, a, i)?;
        self.store(kind, a, i, std::slice::from_ref(w))
    }

    /// ```text
    /// a ∉ dom(Γ)
    /// ──────────────────────────────────────────── (make)
    /// Γ : make n v ⇓₀ Γ, a ↦ [v … v] of length n : a
    /// ```
    pub(super) fn make(&mut self, kind: Sequence, n: &Value, v: &Value) -> Result<Value> {
        let n = self.amount(n)? as usize;
        self.reserve(size(kind, n))?;
        let contents = match kind {
            Sequence::Array => Mutable::Array(vec![v.clone(); n]),
            Sequence::Bytes => Mutable::Bytes(vec![self.byte(v)?; n]),
        };
        Ok(self.new_cell(contents))
    }

    /// ```text
    /// a ↦ [v₀ … vₘ₋₁] ∈ Γ     i + n ≤ m     b ∉ dom(Γ)
    /// ───────────────────────────────────────────────── (slice)
    /// Γ : slice a i n ⇓₀ Γ, b ↦ [vᵢ … vᵢ₊ₙ₋₁] : b
    /// ```
    pub(super) fn slice(
        &mut self,
        kind: Sequence,
        a: &Value,
        i: &Value,
        n: &Value,
    ) -> Result<Value> {
        let range = self.range(kind, [a, i], n)?;
        self.gather(kind, &[(a, range)])
    }

    /// ```text
    /// a₁ ↦ [v…] ∈ Γ   …   aₙ ↦ [w…] ∈ Γ     b ∉ dom(Γ)
    /// ──────────────────────────────────────────────────── (join)
    /// Γ : join [a₁; …; aₙ] ⇓₀ Γ, b ↦ [v… … w…] : b
    /// ```
    pub(super) fn join(&mut self, kind: Sequence, mut list: &Value) -> Result<Value> {
        let mut parts = Vec::new();
        while let [a, rest] = list.fields() {
            let is_character = kind == Sequence::Bytes && character(a).is_some();
            parts.push((a, 0..if is_character { 1 } else { self.length(kind, a)? }));
            list = rest;
        }
        self.gather(kind, &parts)
    }

    /// ```text
    /// a ↦ [v₀ …] ∈ Γ     Δ is Γ with vᵢ … vᵢ₊ₙ₋₁ in b from j on
    /// ────────────────────────────────────────────────────────── (blit)
    /// Γ : blit a i b j n ⇓₀ Δ : ()
    /// ```
    pub(super) fn blit(
        &mut self,
        kind: Sequence,
        from: [&Value; 2],
        to: [&Value; 2],
        n: &Value,
    ) -> Result<Value> {
        let (source, target) = (self.range(kind, from, n)?, self.range(kind, to, n)?);
        let v = source.map(|i| self.element(from[0], i)).collect::<Result<Vec<_>>>()?;
        self.store(kind, to[0], target.start, &v)
    }

    /// ```text
    /// Δ is Γ with n times w in a from i on
    /// ──────────────────────────────────── (fill)
    /// Γ : fill a i n w ⇓₀ Δ : ()
    /// ```
    pub(super) fn fill(
        &mut self,
        kind: Sequence,
        to: [&Value; 2],
        n: &Value,
        w: &Value,
    ) -> Result<Value> {
        for i in self.range(kind, to, n)? {
            self.store(kind, to[0], i, std::slice::from_ref(w))?;
        }
        Ok(Value::UNIT)
    }

    pub(super) fn common_prefix(&mut self, a: &Value, b: &Value) -> Result<Value> {
        let most = self.length(Sequence::Bytes, a)?.min(self.length(Sequence::Bytes, b)?);
        let mut n = 0;
        while n < most && self.element(a, n)?.shape() == self.element(b, n)?.shape() {
            n += 1;
        }
        self.count_elements(n)?;
        Ok(Value::Int(n as i64))
    }

    pub(super) fn string(&mut self, bytes: &[u8]) -> Value {
        self.meter.count_node(bytes.len() / 8);
        Value::text(Shape::TEXT, bytes.len(), bytes.iter().copied())
    }

    /// A new array, or a new string, of these ranges.
    fn gather(&mut self, kind: Sequence, parts: &[(&Value, Range<usize>)]) -> Result<Value> {
        let length = parts.iter().fold(0, |sum: usize, part| sum.saturating_add(part.1.len()));
        self.reserve(size(kind, length))?;
        let places = parts.iter().flat_map(|(a, range)| range.clone().map(move |i| (*a, i)));
        let elements = places.map(|(a, i)| self.element(a, i));
        Ok(match kind {
            Sequence::Array => {
                let elements = elements.collect::<Result<_>>()?;
                self.new_cell(Mutable::Array(elements))
            }
            Sequence::Bytes => {
                let bytes = elements.map(|it| self.byte(&it?)).collect::<Result<Vec<_>>>()?;
                self.string(&bytes)
            }
        })
    }

    /// An element that is known to be there. A character is its own only one.
    fn element(&self, a: &Value, i: usize) -> Result<Value> {
        let byte = match self.mutable(unshared(a))? {
            Some(Mutable::Array(elements)) => return Ok(elements[i].clone()),
            Some(Mutable::Bytes(bytes)) => Some(bytes[i]),
            _ => Text::of(a).and_then(|text| text.get(i)).or(character(a)),
        };
        byte.map_or_else(
            || self.expected("a string", a),
            |it| Ok(Value::Constant(Shape::of_char(it))),
        )
    }

    fn store(&mut self, kind: Sequence, a: &Value, i: usize, v: &[Value]) -> Result<Value> {
        if v.is_empty() {
            return Ok(Value::UNIT);
        }
        self.count_elements(v.len())?;
        let characters = v.iter().filter(|_| kind == Sequence::Bytes);
        let new = characters.map(|it| self.byte(it)).collect::<Result<Vec<_>>>()?;
        match self.writable(a)? {
            Mutable::Bytes(bytes) => bytes[i..][..v.len()].copy_from_slice(&new),
            Mutable::Array(old) | Mutable::Record(_, old) => {
                old[i..][..v.len()].clone_from_slice(v)
            }
        }
        Ok(Value::UNIT)
    }

    fn index(
        &mut self,
        kind: Sequence,
        exception: Option<Shape>,
        a: &Value,
        i: &Value,
    ) -> Result<usize> {
        let (index, length) = (self.number(i)?, self.length(kind, a)?);
        match (usize::try_from(index).ok().filter(|&it| it < length), exception) {
            (Some(index), _) => Ok(index),
            (None, None) => self.expected("an index within bounds", i),
            (None, Some(exception)) => {
                let message = self.string(b"index out of bounds");
                let exception = self.node(exception, &[message]);
                self.raise(exception).map(|_| 0)
            }
        }
    }

    fn range(&self, kind: Sequence, [a, i]: [&Value; 2], n: &Value) -> Result<Range<usize>> {
        let (start, end) = (self.amount(i)?, self.amount(i)? + self.amount(n)?);
        match end <= self.length(kind, a)? as crate::Cost {
            true => Ok(start as usize..end as usize),
            false => self.expected("an index within bounds", i),
        }
    }

    fn byte(&self, v: &Value) -> Result<u8> {
        u8::try_from(self.number(v)?).or_else(|_| self.expected("a character", v))
    }
}

/// The bytes that a string shares, or else the value itself.
fn unshared(v: &Value) -> &Value {
    if v.shape() == Some(Shape::SHARED_TEXT) { &v.fields()[0] } else { v }
}

fn character(v: &Value) -> Option<u8> {
    v.shape().and_then(Shape::as_char)
}

fn size(kind: Sequence, length: usize) -> u64 {
    match kind {
        Sequence::Array => Mutable::bytes_of_values(length),
        Sequence::Bytes => Mutable::bytes_of_values(length / 8),
    }
}
