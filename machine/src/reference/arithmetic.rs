//! Integers. Each result is worked out in 128 bits, and is stuck unless it fits in 64.

use super::evaluator::{Env, Evaluator};
use super::judgement::{Judged, stuck};
use crate::Reason;
use crate::core::{Atom, Binary, Comparison, Unary};
use crate::value::Value;

impl Evaluator<'_> {
    pub(super) fn unary(&self, operator: Unary, operand: Atom, env: Env) -> Judged<Value> {
        match operator {
            Unary::Not => match self.value(operand, env).as_bool() {
                Some(truth) => Ok(Value::from_bool(!truth)),
                None => self.expected("a boolean", operand, env),
            },
            Unary::Negate => narrow(-i128::from(self.integer(operand, env)?)),
            Unary::Log2 => Ok(Value::Int(log2(self.integer(operand, env)?))),
            Unary::Logstar => Ok(Value::Int(logstar(self.integer(operand, env)?))),
        }
    }

    pub(super) fn binary(
        &self,
        operator: Binary,
        left: Atom,
        right: Atom,
        env: Env,
    ) -> Judged<Value> {
        let (a, b) = (i128::from(self.integer(left, env)?), i128::from(self.integer(right, env)?));
        match operator {
            Binary::Add => narrow(a + b),
            Binary::Subtract => narrow(a - b),
            Binary::Multiply => narrow(a * b),
            Binary::Divide | Binary::Remainder if b == 0 => {
                stuck(Reason::BadValue, format_args!("division by zero"))
            }
            Binary::Divide => narrow(a / b),
            Binary::Remainder => narrow(a % b),
            Binary::Add63
            | Binary::Subtract63
            | Binary::Multiply63
            | Binary::Divide63
            | Binary::And
            | Binary::Or
            | Binary::Xor
            | Binary::ShiftLeft63
            | Binary::ShiftRight63
            | Binary::ShiftRightSigned => {
                stuck(Reason::BadValue, format_args!("no rule for {operator:?}"))
            }
            Binary::Min => narrow(a.min(b)),
            Binary::Max => narrow(a.max(b)),
            Binary::Compare(how) => self.compare(how, left, right, env).map(Value::from_bool),
        }
    }

    #[inline]
    pub(super) fn compare(
        &self,
        how: Comparison,
        left: Atom,
        right: Atom,
        env: Env,
    ) -> Judged<bool> {
        let (a, b) = (self.integer(left, env)?, self.integer(right, env)?);
        Ok(match how {
            Comparison::Equal => a == b,
            Comparison::NotEqual => a != b,
            Comparison::Less => a < b,
            Comparison::AtMost => a <= b,
            Comparison::Greater => a > b,
            Comparison::AtLeast => a >= b,
        })
    }
}

#[inline]
fn narrow(exact: i128) -> Judged<Value> {
    match i64::try_from(exact) {
        Ok(number) => Ok(Value::Int(number)),
        Err(_) => stuck(Reason::BadValue, format_args!("overflow: {exact} needs over 64 bits")),
    }
}

fn log2(number: i64) -> i64 {
    if number < 2 { 0 } else { number.ilog2().into() }
}

fn logstar(number: i64) -> i64 {
    if number < 2 { 0 } else { 1 + logstar(log2(number)) }
}
