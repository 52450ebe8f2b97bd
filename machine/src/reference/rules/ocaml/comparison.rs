//! One shallow step of structural comparison, as [`order`](crate::core::order) describes it.

use std::cmp::Ordering;

use super::primitives::are_same;
use crate::core::OcamlForm::{Char, Exception, Identity, Record, String, Tag, Variant};
use crate::core::order::{
    ARRAYS, COMPARE, EQUALITY, FIELDS, FUNCTIONS, STRINGS, THUNKS, UNDECIDED,
};
use crate::core::{Form, OcamlForm, Shape};
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::Mutable;
use crate::reference::judgement::Result;
use crate::value::Value;

impl Evaluator<'_> {
    pub(super) fn order(&mut self, a: &Value, b: &Value, purpose: i64) -> Result<i64> {
        if purpose == COMPARE && are_same(a, b) {
            return Ok(0);
        } else if !self.program.may_have_state() {
            return Ok(self.order_of_values(a, b, purpose));
        }
        let shape = |v: &Value| Result::Ok(self.mutable(v)?.map(Mutable::shape).or(v.shape()));
        let is_string = |it| matches!(it, Some(Shape::TEXT | Shape::BYTES | Shape::SHARED_TEXT));
        let is_number = |v: &Value| {
            matches!(v, Value::Int(_)) || matches!(self.form(v), Some(Form::Ocaml(Char(_))))
        };
        Ok(match (shape(a)?, shape(b)?) {
            _ if is_number(a) && is_number(b) => self.number(a)?.cmp(&self.number(b)?) as i64,
            (Some(Shape::ARRAY), Some(Shape::ARRAY)) => ARRAYS,
            (x, y) if is_string(x) && is_string(y) => STRINGS,
            (x @ Some(Shape::INT32 | Shape::INT64), y) if x == y => {
                self.order_of_values(&a.fields()[0], &b.fields()[0], purpose)
            }
            (Some(Shape::NIL), Some(Shape::OWN_CONS)) => -1,
            (Some(Shape::OWN_CONS), Some(Shape::NIL)) => 1,
            _ => {
                let (a, b) = (self.contents(a)?, self.contents(b)?);
                self.order_of_values(&a, &b, purpose)
            }
        })
    }

    fn order_of_values(&self, a: &Value, b: &Value, purpose: i64) -> i64 {
        match (a, b, self.form(a).zip(self.form(b))) {
            (Value::Int(a), Value::Int(b), _) => a.cmp(b) as i64,
            (Value::Pointer(_), Value::Pointer(_), _) => THUNKS,
            (.., None) => UNDECIDED,
            (.., Some((x, y))) if x.is_function() && y.is_function() => FUNCTIONS,
            (.., Some((form, _))) if a.shape() == b.shape() => of_one_shape(form, a, b, purpose),
            (.., Some((x, y))) => {
                let have_fields = [a, b].map(|it| !it.fields().is_empty());
                of_two_shapes(x, y, have_fields, purpose).map_or(UNDECIDED, |order| order as i64)
            }
        }
    }
}

fn of_one_shape(form: &Form, a: &Value, b: &Value, purpose: i64) -> i64 {
    match form {
        Form::Ocaml(OcamlForm::Module { .. }) => UNDECIDED,
        _ if a.fields().is_empty() => 0,
        Form::Ocaml(String) => STRINGS,
        Form::Ocaml(Identity) if are_same(a, b) => 0,
        Form::Ocaml(Identity) => merely_different(purpose).map_or(UNDECIDED, |order| order as i64),
        Form::Ocaml(Variant { is_ordered: false, .. } | Record { is_ordered: false, .. })
            if purpose != EQUALITY =>
        {
            UNDECIDED
        }
        _ => FIELDS,
    }
}

/// `None` where only types could tell.
fn of_two_shapes(x: &Form, y: &Form, have_fields: [bool; 2], purpose: i64) -> Option<Ordering> {
    let (x, y) = match (x, y) {
        (Form::Bool(x), Form::Bool(y)) => return Some(x.cmp(y)),
        (Form::Nil, Form::Cons) => return Some(Ordering::Less),
        (Form::Cons, Form::Nil) => return Some(Ordering::Greater),
        (Form::Ocaml(x), Form::Ocaml(y)) => (x, y),
        _ => return None,
    };
    match (x, y) {
        (Char(x), Char(y)) => Some(x.cmp(y)),
        (Exception { .. }, Exception { .. }) => merely_different(purpose),
        (Variant { .. }, Variant { .. }) | (Tag { .. }, Tag { .. }) => {
            if have_fields[0] != have_fields[1] {
                Some(have_fields[0].cmp(&have_fields[1]))
            } else if x.name() == y.name() {
                None
            } else {
                merely_different(purpose).or_else(|| of_constructors(x, y))
            }
        }
        _ => None,
    }
}

/// That two values differ answers `=`, and says nothing of their order.
fn merely_different(purpose: i64) -> Option<Ordering> {
    (purpose == EQUALITY).then_some(Ordering::Greater)
}

/// Tags go by their hashes. Variants go by their places, if every type that declares both agrees.
fn of_constructors(x: &OcamlForm, y: &OcamlForm) -> Option<Ordering> {
    let (Variant { positions: xs, .. }, Variant { positions: ys, .. }) = (x, y) else {
        return Some(hash(x.name()?).cmp(&hash(y.name()?)));
    };
    let mut orders = xs.iter().filter_map(|(declaration, x)| {
        ys.iter().find(|(other, _)| other == declaration).map(|(_, y)| x.cmp(y))
    });
    let first = orders.next()?;
    orders.all(|order| order == first).then_some(first)
}

/// OCaml's hash of a tag: its bytes as digits in base 223, kept to 31 bits with a sign.
fn hash(name: &str) -> i32 {
    let digits = name.bytes().fold(0_i32, |sum, it| sum.wrapping_mul(223).wrapping_add(it.into()));
    (digits << 1) >> 1
}
