//! Integers, which the paper does not have. Each result is worked out in 128 bits, and is stuck
//! unless it fits in 64. OCaml's operators keep its lowest 63 bits instead.
//!
//! ```text
//! w = op(v)
//! ───────────────── (operator)
//! Γ : op v ⇓₀ Γ : w
//! ```

use crate::Reason;
use crate::core::{Binary, Comparison, Unary};
use crate::reference::evaluator::Evaluator;
use crate::reference::judgement::{Result, stuck};
use crate::value::Value;

impl Evaluator<'_> {
    pub fn unary(&self, operator: Unary, v: &Value) -> Result<Value> {
        match operator {
            Unary::Not => match v.as_bool() {
                Some(truth) => Ok(Value::from_bool(!truth)),
                None => self.expected("a boolean", v),
            },
            Unary::Negate => narrow(-i128::from(self.integer(v)?)),
            Unary::Log2 => Ok(Value::Int(log2(self.integer(v)?))),
            Unary::Logstar => Ok(Value::Int(logstar(self.integer(v)?))),
        }
    }
}

pub fn binary(operator: Binary, left: i64, right: i64) -> Result<Value> {
    let (a, b) = (i128::from(left), i128::from(right));
    match operator {
        Binary::Add => narrow(a + b),
        Binary::Subtract => narrow(a - b),
        Binary::Multiply => narrow(a * b),
        Binary::Divide | Binary::Divide63 | Binary::Divide64 | Binary::Remainder if b == 0 => {
            stuck(Reason::BadValue, "division by zero")
        }
        Binary::Divide => narrow(a / b),
        Binary::Remainder => narrow(a % b),
        Binary::Min => narrow(a.min(b)),
        Binary::Max => narrow(a.max(b)),
        Binary::Compare(how) => Ok(Value::from_bool(compare(how, left, right))),
        Binary::Add63 => wrap(a + b),
        Binary::Subtract63 => wrap(a - b),
        Binary::Multiply63 => wrap(a * b),
        Binary::Divide63 => wrap(a / b),
        Binary::And => narrow(a & b),
        Binary::Or => narrow(a | b),
        Binary::Xor => narrow(a ^ b),
        Binary::ShiftLeft63 => wrap(a << (b & 63)),
        Binary::ShiftRight63 => wrap(a.rem_euclid(1 << 63) >> (b & 63)),
        Binary::ShiftRightSigned => narrow(a >> (b & 63)),
        Binary::Add64 => wrap64(a + b),
        Binary::Subtract64 => wrap64(a - b),
        Binary::Multiply64 => wrap64(a * b),
        Binary::Divide64 => wrap64(a / b),
        Binary::ShiftLeft64 => wrap64(a << (b & 63)),
        Binary::ShiftRight64 => wrap64(a.rem_euclid(1 << 64) >> (b & 63)),
    }
}

pub fn compare(how: Comparison, a: i64, b: i64) -> bool {
    match how {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::AtMost => a <= b,
        Comparison::Greater => a > b,
        Comparison::AtLeast => a >= b,
    }
}

fn narrow(exact: i128) -> Result<Value> {
    match i64::try_from(exact) {
        Ok(number) => Ok(Value::Int(number)),
        Err(_) => stuck(Reason::BadValue, format!("overflow: {exact} needs over 64 bits")),
    }
}

fn wrap(exact: i128) -> Result<Value> {
    narrow((exact + (1 << 62)).rem_euclid(1 << 63) - (1 << 62))
}

fn wrap64(exact: i128) -> Result<Value> {
    narrow((exact + (1 << 63)).rem_euclid(1 << 64) - (1 << 63))
}

fn log2(number: i64) -> i64 {
    if number < 2 { 0 } else { number.ilog2().into() }
}

fn logstar(number: i64) -> i64 {
    if number < 2 { 0 } else { 1 + logstar(log2(number)) }
}
