//! One shallow step of OCaml's structural comparison, as [`order`] specifies it.

use super::primitives::is_same;
use super::{Rule, State};
use crate::cek::Machine;
use crate::core::OcamlForm::{
    Array, Bytes, Int32, Int64, LongArray, Module, OwnCons, SharedText, Text,
};
use crate::core::{Form, OcamlForm, Program, order};
use crate::value::{Shape, Value};

impl State {
    /// As [`shallow`], for values that may be mutable.
    pub(super) fn order_of_contents(
        &self,
        program: &Program,
        left: &Value,
        right: &Value,
        purpose: i64,
    ) -> Rule<i64> {
        if !program.may_have_state() {
            return Ok(shallow(program, left, right, purpose));
        }
        let (left, right) = (self.behind(left)?.0, self.behind(right)?.0);
        let code = |it: &Value| match *it {
            Value::Int(number) => Some(number),
            _ => it.shape()?.as_char().map(i64::from),
        };
        let codes = code(left).zip(code(right));
        Ok(codes.map_or_else(|| shallow(program, left, right, purpose), |(a, b)| a.cmp(&b) as i64))
    }
}

impl Machine {
    /// What [`Primitive::Order`](crate::core::Primitive::Order) gives for two values, if it did not
    /// skip those that are the same.
    pub(crate) fn shallow_order(&self, left: &Value, right: &Value, purpose: i64) -> i64 {
        self.state
            .order_of_contents(self.program(), left, right, purpose)
            .unwrap_or(order::UNDECIDED)
    }
}

#[inline]
pub(super) fn shallow(program: &Program, left: &Value, right: &Value, purpose: i64) -> i64 {
    let (a, b) = match (left, right, left.shape().zip(right.shape())) {
        (Value::Int(a), Value::Int(b), _) => return a.cmp(b) as i64,
        (Value::Pointer(_), Value::Pointer(_), _) => return order::THUNKS,
        (_, _, Some(shapes)) => shapes,
        _ => return order::UNDECIDED,
    };
    let is_equality = purpose == order::EQUALITY;
    let unequal = if is_equality { 1 } else { order::UNDECIDED };
    match (program.form(a), program.form(b)) {
        (a, b) if a.is_function() && b.is_function() => order::FUNCTIONS,
        (Form::Ocaml(Array | LongArray), Form::Ocaml(Array | LongArray)) => order::ARRAYS,
        (Form::Ocaml(Text | Bytes | SharedText), Form::Ocaml(Text | Bytes | SharedText)) => {
            order::STRINGS
        }
        (Form::Ocaml(Int32 | Int64), _) if a == b => match (left.fields(), right.fields()) {
            ([Value::Int(a)], [Value::Int(b)]) => a.cmp(b) as i64,
            _ => order::UNDECIDED,
        },
        (Form::Ocaml(Module { .. }), _) => order::UNDECIDED,
        (Form::Nil, Form::Ocaml(OwnCons)) => -1,
        (Form::Ocaml(OwnCons), Form::Nil) => 1,
        _ if is_same(left, right) && (a == Shape::IDENTITY || left.fields().is_empty()) => 0,
        _ if a == Shape::IDENTITY && b == a => unequal,
        _ if a == Shape::STRING && b == a => order::STRINGS,
        (form, _) if a == b && (is_equality || is_ordered(form)) => order::FIELDS,
        (Form::Bool(_), Form::Bool(_)) | (Form::Nil | Form::Cons, Form::Nil | Form::Cons) => {
            a.0.cmp(&b.0) as i64
        }
        (Form::Ocaml(form_a), Form::Ocaml(form_b)) if a != b => {
            let constants_first = right.fields().is_empty().cmp(&left.fields().is_empty()) as i64;
            different(form_a, form_b, constants_first, unequal)
        }
        _ => order::UNDECIDED,
    }
}

fn is_ordered(form: &Form) -> bool {
    !matches!(
        form,
        Form::Ocaml(
            OcamlForm::Variant { is_ordered: false, .. }
                | OcamlForm::Record { is_ordered: false, .. }
        )
    )
}

/// Compares values of two shapes. `unequal` is the result for those that have no order.
fn different(left: &OcamlForm, right: &OcamlForm, constants_first: i64, unequal: i64) -> i64 {
    use OcamlForm::*;
    match (left, right) {
        (Char(a), Char(b)) => a.cmp(b) as i64,
        (Exception { .. }, Exception { .. }) => unequal,
        (Variant { .. }, Variant { .. }) | (Tag { .. }, Tag { .. }) if constants_first != 0 => {
            constants_first
        }
        (Tag { name: a, .. }, Tag { name: b, .. }) => hash(a).cmp(&hash(b)) as i64,
        _ if left.name() == right.name() => order::UNDECIDED,
        (Variant { positions: of_left, .. }, Variant { positions: of_right, .. }) => {
            let mut orders = of_left.iter().filter_map(|(declaration, a)| {
                let found = of_right.binary_search_by_key(declaration, |it| it.0).ok()?;
                Some(a.cmp(&of_right[found].1))
            });
            let first = orders.next().filter(|&first| orders.all(|other| other == first));
            first.map_or(unequal, |agreed| agreed as i64)
        }
        _ => order::UNDECIDED,
    }
}

/// The number that OCaml represents a polymorphic variant by: 31 bits, with a sign.
fn hash(name: &str) -> i32 {
    let sum = name.bytes().fold(0i32, |sum, byte| sum.wrapping_mul(223).wrapping_add(byte.into()));
    (sum << 1) >> 1
}
