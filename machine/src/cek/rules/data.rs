//! Values, operators and cases. All are free.

use super::*;
use crate::core::{Binary, Comparison, Failure, Pattern, Unary};
use crate::value::{Fields, Node, Shape};

impl State {
    /// (value)
    #[inline(always)]
    pub(super) fn value(&mut self, at: &Instruction, atom: Atom) -> Step {
        self.bind(at, self.environment.read(atom));
        Step::Value
    }

    /// (value), for one with fields.
    #[inline(always)]
    pub(super) fn build(&mut self, at: &Instruction, shape: Shape, fields: &[Atom]) -> Rule {
        let built = Value::build(shape, Fields::from_each(fields, |&it| self.environment.read(it)));
        if shape == Shape::CONS
            && let [_, tail] = built.fields()
            && !tail.is_list()
        {
            return Err(expected("a list after `::`", tail.clone()));
        }
        self.memory.allocated += Node::bytes(fields.len());
        self.bind(at, built);
        Ok(Step::Build)
    }

    pub(super) fn unary(&mut self, at: &Instruction, operator: Unary, operand: Atom) -> Rule {
        let log2 = |number: i64| number.checked_ilog2().map_or(0, i64::from);
        let result = match operator {
            Unary::Not => {
                let operand = self.environment.read(operand);
                let truth = operand.as_bool();
                Value::from_bool(!truth.ok_or(Problem::Failed(Failure::NotBoolean, operand))?)
            }
            Unary::Negate => arithmetic(Binary::Subtract, 0, self.integer(&operand)?)?,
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

    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        at: &Instruction,
        operator: Binary,
        a: &Atom,
        b: &Atom,
    ) -> Rule {
        let result = arithmetic(operator, self.integer(a)?, self.integer(b)?)?;
        self.bind(at, result);
        Ok(Step::Primitive)
    }

    /// (case) on the result of a comparison.
    #[inline(always)]
    pub(super) fn branch(
        &mut self,
        comparison: Comparison,
        left: &Atom,
        right: &Atom,
        then: TermId,
        otherwise: TermId,
    ) -> Rule {
        let holds = compare(comparison, self.integer(left)?, self.integer(right)?);
        self.control = if holds { then } else { otherwise };
        Ok(Step::Case)
    }

    /// (case) and (split): takes the arm with the value's shape, and binds the fields.
    #[inline(always)]
    pub(super) fn case(
        &mut self,
        at: &Instruction,
        scrutinee: &Atom,
        arms: &[(Pattern, TermId)],
        otherwise: TermId,
    ) -> Step {
        let arm_for = |found: Pattern| arms.iter().find(|arm| arm.0 == found).map(|arm| arm.1);
        let arm = match *scrutinee {
            Atom::Int(number) => arm_for(Pattern::Int(number)),
            Atom::Constant(shape) => arm_for(Pattern::Shape(shape)),
            Atom::Slot(slot) => match self.environment.slot(slot) {
                Value::Int(number) => arm_for(Pattern::Int(*number)),
                Value::Constant(shape) => arm_for(Pattern::Shape(*shape)),
                Value::Pointer(_) => None,
                Value::Node(node) => {
                    let arm = arm_for(Pattern::Shape(node.shape()));
                    if arm.is_some() {
                        let (base, count) = (self.environment.base, node.fields().len());
                        let (used, free) = self.environment.split(at.depth, count);
                        for (place, field) in
                            free.iter_mut().zip(used[base + slot as usize].fields())
                        {
                            *place = field.clone();
                        }
                    }
                    arm
                }
            },
        };
        self.control = arm.unwrap_or(otherwise);
        Step::Case
    }
}

#[inline(always)]
fn arithmetic(operator: Binary, left: i64, right: i64) -> Rule<Value> {
    let result = match operator {
        Binary::Add => left.checked_add(right),
        Binary::Subtract => left.checked_sub(right),
        Binary::Multiply => left.checked_mul(right),
        Binary::Divide | Binary::Divide63 | Binary::Remainder if right == 0 => {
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
        Binary::Compare(comparison) => {
            return Ok(Value::from_bool(compare(comparison, left, right)));
        }
    };
    result.map(Value::Int).ok_or_else(|| Problem::Overflow(operator, left, right).into())
}

/// The lowest 63 bits, with their sign.
#[inline(always)]
fn wrap(number: i64) -> i64 {
    (number << 1) >> 1
}

#[inline(always)]
fn compare(comparison: Comparison, left: i64, right: i64) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Greater => left > right,
        Comparison::AtLeast => left >= right,
    }
}
