//! Integers and booleans, which the paper does not have. Every operator is free.

use super::*;
use crate::core::{Binary, Comparison, Failure, Unary};

impl State {
    /// (operator): ⟨op v, K⟩ → ⟨w, K⟩ if w = op(v)
    pub(super) fn unary(&mut self, at: &Instruction, operator: Unary, operand: Atom) -> Rule {
        let log2 = |number: i64| number.checked_ilog2().map_or(0, i64::from);
        let result = match operator {
            Unary::Not => {
                let operand = self.environment.read(operand);
                let truth = operand.as_bool();
                Value::from_bool(!truth.ok_or(Problem::Failed(Failure::NotBoolean, operand))?)
            }
            Unary::Negate => arithmetic(&Binary::Subtract, 0, self.integer(&operand)?)?,
            Unary::Log2 => Value::Int(log2(self.integer(&operand)?)),
            Unary::Logstar => {
                let tower =
                    std::iter::successors(Some(self.integer(&operand)?), |&n| Some(log2(n)));
                Value::Int(tower.take_while(|&number| number >= 2).count() as i64)
            }
        };
        self.bind(at, result);
        Ok(Step::Primitive)
    }

    /// (operator): ⟨a op b, K⟩ → ⟨w, K⟩ if w = op(a, b)
    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        code: &Code,
        at: &Instruction,
        operator: &Binary,
        a: &Atom,
        b: &Atom,
    ) -> Rule {
        let result = arithmetic(operator, self.number(code, a)?, self.number(code, b)?)?;
        self.bind(at, result);
        Ok(Step::Primitive)
    }
}

#[inline(always)]
fn arithmetic(operator: &Binary, left: i64, right: i64) -> Rule<Value> {
    let result = match *operator {
        Binary::Add => left.checked_add(right),
        Binary::Subtract => left.checked_sub(right),
        Binary::Multiply => left.checked_mul(right),
        Binary::Divide | Binary::Divide63 | Binary::Divide64 | Binary::Remainder if right == 0 => {
            return Err(Problem::DivisionByZero.into());
        }
        Binary::Divide => left.checked_div(right),
        Binary::Remainder => Some(left.wrapping_rem(right)),
        Binary::Min => Some(left.min(right)),
        Binary::Max => Some(left.max(right)),
        Binary::Add63 => Some(wrap(left.wrapping_add(right))),
        Binary::Subtract63 => Some(wrap(left.wrapping_sub(right))),
        Binary::Multiply63 => Some(wrap(left.wrapping_mul(right))),
        Binary::Divide63 => Some(wrap(left.wrapping_div(right))),
        Binary::And => Some(left & right),
        Binary::Or => Some(left | right),
        Binary::Xor => Some(left ^ right),
        Binary::ShiftLeft63 => Some(wrap(left << (right & 63))),
        Binary::ShiftRight63 => Some(wrap((left & i64::MAX) >> (right & 63))),
        Binary::ShiftRightSigned => Some(left >> (right & 63)),
        Binary::Add64 => Some(left.wrapping_add(right)),
        Binary::Subtract64 => Some(left.wrapping_sub(right)),
        Binary::Multiply64 => Some(left.wrapping_mul(right)),
        Binary::Divide64 => Some(left.wrapping_div(right)),
        Binary::ShiftLeft64 => Some(left << (right & 63)),
        Binary::ShiftRight64 => Some((left as u64 >> (right & 63)) as i64),
        Binary::Compare(comparison) => {
            return Ok(Value::from_bool(compare(comparison, left, right)));
        }
    };
    result.map(Value::Int).ok_or_else(|| Problem::Overflow(*operator, left, right).into())
}

/// The lowest 63 bits, with their sign.
#[inline(always)]
fn wrap(number: i64) -> i64 {
    (number << 1) >> 1
}

#[inline(always)]
pub(super) fn compare(comparison: Comparison, left: i64, right: i64) -> bool {
    // The answers for less, equal and greater, as a table that takes no jump.
    let answers = match comparison {
        Comparison::Equal => 0b010,
        Comparison::NotEqual => 0b101,
        Comparison::Less => 0b100,
        Comparison::AtMost => 0b110,
        Comparison::Greater => 0b001,
        Comparison::AtLeast => 0b011,
    };
    answers >> (u8::from(left < right) + u8::from(left <= right)) & 1 == 1
}
