//! Arrays, strings and bytes, which [`Runtime`](crate::core::Runtime) specifies.

use std::iter::repeat;

use super::state::{Effect, raise};
use super::*;
use crate::core::Sequence;
use crate::value::{Row, Shape, Text};

/// The elements of an array, a string or bytes, as they are now.
#[derive(Clone, Copy)]
enum Elements<'a> {
    Array(Row<'a>),
    Bytes(Text<'a>),
}

impl<'a> Elements<'a> {
    #[inline(always)]
    fn of(kind: Sequence, contents: &'a Value) -> Rule<Elements<'a>> {
        let (elements, what) = match kind {
            Sequence::Array => (Row::of(contents).map(Elements::Array), "an array"),
            Sequence::Bytes => (Text::of(contents).map(Elements::Bytes), "a string or bytes"),
        };
        elements.ok_or_else(|| expected(what, contents.clone()))
    }

    #[inline(always)]
    fn len(self) -> usize {
        match self {
            Elements::Array(row) => row.len(),
            Elements::Bytes(text) => text.len(),
        }
    }
}

/// What so many elements count against the memory limit.
fn bytes(kind: Sequence, length: usize) -> u64 {
    match kind {
        Sequence::Array => Row::bytes(length),
        Sequence::Bytes => Text::bytes(length),
    }
}

impl State {
    /// (length): ⟨length a, K⟩ → ⟨n, K⟩ if a ↦ fold \[v₀ … vₙ₋₁\]
    pub(super) fn length(&self, kind: Sequence, a: Atom) -> Effect {
        let a = self.environment.read(a);
        let (contents, step) = self.sequence(&a)?;
        Ok((Value::Int(Elements::of(kind, contents)?.len() as i64), step))
    }

    /// (get): ⟨a.(i), K⟩ → ⟨vᵢ, K⟩ if a ↦ fold \[v₀ … vₙ₋₁\] and 0 ≤ i < n
    #[inline(always)]
    pub(super) fn get(
        &mut self,
        code: &Code,
        kind: Sequence,
        exception: Option<Shape>,
        v: &[Atom],
    ) -> Effect {
        let (a, i) = (self.environment.read(v[0]), self.number(code, &v[1])?);
        let (contents, step) = self.sequence(&a)?;
        let w = match Elements::of(kind, contents)? {
            Elements::Array(row) => row.get(i as usize).cloned(),
            Elements::Bytes(text) => {
                text.get(i as usize).map(|it| Value::Constant(Shape::of_char(it)))
            }
        };
        w.map(|w| (w, step)).ok_or_else(|| self.out_of_bounds(exception, i))
    }

    /// (set): ⟨a.(i) ← w, K⟩ → ⟨(), K⟩ if a ↦ fold \[v₀ … vₙ₋₁\] and 0 ≤ i < n; vᵢ becomes w
    #[inline(always)]
    pub(super) fn set(
        &mut self,
        code: &Code,
        kind: Sequence,
        exception: Option<Shape>,
        v: &[Atom],
    ) -> Effect {
        let (a, i) = (self.environment.read(v[0]), self.number(code, &v[1])?);
        if i as usize >= Elements::of(kind, self.behind(&a)?.0)?.len() {
            return Err(self.out_of_bounds(exception, i));
        }
        match kind {
            Sequence::Array => {
                let w = self.environment.read(v[2]);
                self.write(code, &a, |row| row.run_mut(i as usize)[0] = w)
            }
            Sequence::Bytes => {
                let w = self.byte(code, &v[2])?;
                self.write(code, &a, |text| text.write_text(i as usize, 1, repeat(w)))
            }
        }
    }

    /// (make): ⟨make n v, K⟩ → ⟨a, K⟩, making a ↦ fold \[v … v\] of length n
    pub(super) fn make(&mut self, code: &Code, kind: Sequence, v: &[Atom]) -> Effect {
        let n = self.amount(&v[0])? as usize;
        let byte = (kind == Sequence::Bytes).then(|| self.byte(code, &v[1])).transpose()?;
        self.reserve(bytes(kind, n))?;
        Ok(self.new_cell(match byte {
            None => Value::row(n, &mut repeat(self.environment.read(v[1]))),
            Some(byte) => Value::text(Shape::BYTES, n, repeat(byte)),
        }))
    }

    /// (slice): ⟨slice a i n, K⟩ → ⟨b, K⟩, making b ↦ fold \[vᵢ … vᵢ₊ₙ₋₁\]. A string needs no cell.
    pub(super) fn slice(&mut self, kind: Sequence, v: &[Atom]) -> Effect {
        let (source, i, n) = self.range(kind, v[0], &v[1], &v[2])?;
        self.reserve(bytes(kind, n))?;
        Ok(match Elements::of(kind, &source)? {
            Elements::Array(row) => self.new_cell(row.slice(i, n)),
            Elements::Bytes(text) => {
                (Value::text(Shape::TEXT, n, text.iter_from(i)), Step::Primitive)
            }
        })
    }

    /// (join): ⟨join \[a₁; …; aₙ\], K⟩ → ⟨b, K⟩, where b is new and has the elements of each in turn
    pub(super) fn join(&mut self, kind: Sequence, list: Atom) -> Effect {
        let (list, mut parts, mut length) = (self.environment.read(list), Vec::new(), 0usize);
        for part in std::iter::successors(Some(&list), |it| it.fields().get(1)) {
            let Some(part) = part.fields().first() else { break };
            let part = self.sequence(part)?.0;
            let is_character = kind == Sequence::Bytes && character(part).is_some();
            length = length.saturating_add(if is_character {
                1
            } else {
                Elements::of(kind, part)?.len()
            });
            parts.push(part.clone());
        }
        self.reserve(bytes(kind, length))?;
        self.work += parts.len() as u64 / 8;
        Ok(match kind {
            Sequence::Array => self.new_cell(Row::join(parts.iter().filter_map(Row::of), length)),
            Sequence::Bytes => {
                let mut bytes = Vec::with_capacity(length);
                for part in &parts {
                    bytes.extend(character(part));
                    Text::of(part).into_iter().for_each(|it| bytes.extend(it.iter_from(0)));
                }
                (Value::text(Shape::TEXT, length, bytes.into_iter()), Step::Primitive)
            }
        })
    }

    /// (blit): ⟨blit a i b j n, K⟩ → ⟨(), K⟩; b.(j + m) becomes what a.(i + m) was, for each m < n
    pub(super) fn blit(&mut self, code: &Code, kind: Sequence, v: &[Atom]) -> Effect {
        let (source, i, n) = self.range(kind, v[0], &v[1], &v[4])?;
        let (_, j, _) = self.range(kind, v[2], &v[3], &v[4])?;
        let b = self.environment.read(v[2]);
        self.take_time(bytes(kind, n))?;
        match Elements::of(kind, &source)? {
            _ if n == 0 => Ok((Value::UNIT, Step::Primitive)),
            Elements::Array(row) => {
                let mut elements = row.iter_from(i);
                let copy = |place: &mut Value| {
                    elements.next().into_iter().for_each(|it| place.clone_from(it))
                };
                self.write(code, &b, |target| target.write_row(j, n, copy))
            }
            Elements::Bytes(text) => {
                self.write(code, &b, |it| it.write_text(j, n, text.iter_from(i)))
            }
        }
    }

    /// (fill): ⟨fill a i n w, K⟩ → ⟨(), K⟩; a.(i + m) becomes w, for each m < n
    pub(super) fn fill(&mut self, code: &Code, kind: Sequence, v: &[Atom]) -> Effect {
        let (_, i, n) = self.range(kind, v[0], &v[1], &v[2])?;
        let (a, w) = (self.environment.read(v[0]), self.environment.read(v[3]));
        let byte = (kind == Sequence::Bytes).then(|| self.byte(code, &v[3])).transpose()?;
        self.take_time(bytes(kind, n))?;
        match byte {
            _ if n == 0 => Ok((Value::UNIT, Step::Primitive)),
            None => self.write(code, &a, |row| row.write_row(i, n, |it| it.clone_from(&w))),
            Some(byte) => self.write(code, &a, |text| text.write_text(i, n, repeat(byte))),
        }
    }

    /// [`Runtime::CommonPrefix`](crate::core::Runtime::CommonPrefix).
    pub(super) fn common_prefix(&mut self, v: &[Atom]) -> Effect {
        let [a, b] = [v[0], v[1]].map(|it| self.environment.read(it));
        let text = |it| {
            let contents = self.sequence(it)?.0;
            Text::of(contents).ok_or_else(|| expected("a string or bytes", contents.clone()))
        };
        let n =
            text(&a)?.iter_from(0).zip(text(&b)?.iter_from(0)).take_while(|(a, b)| a == b).count();
        self.take_time(n as u64)?;
        Ok((Value::Int(n as i64), Step::Primitive))
    }

    pub(super) fn text(&mut self, bytes: &[u8]) -> Value {
        self.memory.allocated += Text::bytes(bytes.len());
        Value::text(Shape::TEXT, bytes.len(), bytes.iter().copied())
    }

    /// As [`behind`](Self::behind), also for a string that shares a cell of bytes.
    #[inline(always)]
    fn sequence<'a>(&'a self, v: &'a Value) -> Rule<(&'a Value, Step)> {
        match v {
            Value::Node(node) if node.shape() == Shape::SHARED_TEXT => {
                self.behind(&node.fields()[0])
            }
            _ => self.behind(v),
        }
    }

    /// What a sequence holds now, with the start and the length of a range in it.
    fn range(&self, kind: Sequence, a: Atom, i: &Atom, n: &Atom) -> Rule<(Value, usize, usize)> {
        let (a, i, n) = (self.environment.read(a), self.amount(i)?, self.amount(n)?);
        let contents = self.sequence(&a)?.0;
        if i + n > Elements::of(kind, contents)?.len() as Cost {
            return Err(expected("an index within bounds", Value::Int((i + n - 1) as i64)));
        }
        Ok((contents.clone(), i as usize, n as usize))
    }

    fn byte(&self, code: &Code, atom: &Atom) -> Rule<u8> {
        let number = self.number(code, atom)?;
        u8::try_from(number).map_err(|_| expected("a character", Value::Int(number)))
    }

    #[cold]
    fn out_of_bounds(&mut self, exception: Option<Shape>, index: i64) -> Pause {
        let Some(exception) = exception else {
            return expected("an index within bounds", Value::Int(index));
        };
        let message = self.text(b"index out of bounds");
        raise(self.node(exception, [message]))
    }
}

fn character(value: &Value) -> Option<u8> {
    value.shape()?.as_char()
}
