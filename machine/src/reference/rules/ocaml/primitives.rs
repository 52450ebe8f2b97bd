//! The operations that cost nothing. Each is as [`Primitive`] describes it.
//!
//! ```text
//! (Δ, w) = p(Γ, v)
//! ──────────────── (primitive)
//! Γ : p v ⇓₀ Δ : w
//! ```

use std::rc::Rc;

use crate::core::{Form, Primitive, Shape};
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::Cell;
use crate::reference::judgement::Result;
use crate::value::Value;

impl Evaluator<'_> {
    pub fn primitive(&mut self, p: &Primitive, v: &[Value]) -> Result<Value> {
        match p {
            Primitive::Global(number) => match self.heap.global(*number) {
                Some(value) => Ok(value.clone()),
                None => self.ill_formed("a top-level value is used before it is defined"),
            },
            Primitive::Define(number) => {
                self.heap.define(*number, v[0].clone());
                Ok(Value::UNIT)
            }
            // (definitions) has already made all that comes before it free.
            Primitive::EndDefinitions => Ok(Value::UNIT),
            Primitive::String(bytes) => {
                let characters = self.list(bytes.iter().map(|&it| character(it)));
                Ok(self.node(Shape::STRING, &[Value::Int(bytes.len() as i64), characters]))
            }
            Primitive::Field(positions) => {
                let record = self.contents(&v[0])?;
                match positions.iter().find(|(shape, _)| Some(*shape) == record.shape()) {
                    Some(&(_, position)) => self.field(&record, position.into()),
                    None => self.expected("a record with this field", &v[0]),
                }
            }
            Primitive::FieldAt => {
                let record = self.contents(&v[0])?;
                self.field(&record, self.integer(&v[1])?)
            }
            Primitive::Size => Ok(Value::Int(self.contents(&v[0])?.fields().len() as i64)),
            Primitive::CharCode if self.program.may_have_state() => {
                self.number(&v[0]).map(Value::Int)
            }
            Primitive::CharCode => match v[0].shape().and_then(Shape::as_char) {
                Some(code) => Ok(Value::Int(code.into())),
                None => self.expected("a character", &v[0]),
            },
            Primitive::CharOfCode => match u8::try_from(self.number(&v[0])?) {
                Ok(code) => Ok(character(code)),
                Err(_) => self.expected("a code from 0 to 255", &v[0]),
            },
            Primitive::Runtime(_) => unreachable!("`select` takes those, since one has a cost"),
            Primitive::Same => Ok(Value::from_bool(are_same(&v[0], &v[1]))),
            Primitive::IsForced => {
                let cell = self.heap.get(self.pointer(&v[0])?);
                let has_value =
                    matches!(cell, Some(Cell::Memo(w)) if w.shape() != Some(Shape::RAISED));
                Ok(Value::from_bool(has_value))
            }
            Primitive::OwnThunk => match self.running_thunks.last() {
                Some(&thunk) => Ok(Value::Pointer(thunk)),
                None => self.ill_formed("no thunk is running"),
            },
            Primitive::Order => self.order(&v[0], &v[1], self.integer(&v[2])?).map(Value::Int),
            Primitive::Arity => Ok(Value::Int(match self.form(&v[0]) {
                Some(&Form::Closure(f)) => self.program.function(f).parameters.into(),
                Some(form) if form.is_function() => 0,
                _ => -1,
            })),
            Primitive::Supply { by_position } => self.supply(&v[0], &v[1], *by_position),
        }
    }

    fn field(&self, node: &Value, position: i64) -> Result<Value> {
        match usize::try_from(position).ok().and_then(|position| node.fields().get(position)) {
            Some(field) if !node.is_sequence(self.program) => Ok(field.clone()),
            _ => self.expected(&format!("a value with a field {position}"), node),
        }
    }
}

fn character(code: u8) -> Value {
    Value::Constant(Shape::of_char(code))
}

/// OCaml's `==`.
pub(super) fn are_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => a == b,
        (Value::Constant(a), Value::Constant(b)) => a == b,
        (Value::Pointer(a), Value::Pointer(b)) => a == b,
        (Value::Node(a), Value::Node(b)) => Rc::ptr_eq(a, b),
        _ => false,
    }
}
