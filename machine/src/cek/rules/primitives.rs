//! OCaml's primitives, which [`Primitive`] specifies. All are free.

use std::rc::Rc;

use super::*;
use crate::cek::Content;
use crate::core::{Primitive, order};
use crate::value::{Fields, Node, Shape};

impl State {
    /// (primitive): ⟨p v, K⟩ → ⟨w, K⟩ if w = p(v)
    #[inline(never)]
    pub(super) fn primitive(
        &mut self,
        code: &Code,
        at: &Instruction,
        primitive: &Primitive,
        operands: &[Atom],
    ) -> Rule {
        let operand = |position: usize| self.environment.read(operands[position]);
        let result = match primitive {
            Primitive::Global(number) => {
                self.heap.global(*number).cloned().ok_or(Problem::NotYetDefined)?
            }
            Primitive::Define(number) => {
                self.heap.define(*number, operand(0));
                Value::UNIT
            }
            Primitive::EndDefinitions => {
                (self.cost, self.paid, self.calls) = (0, 0, 0);
                Value::UNIT
            }
            Primitive::String(bytes) => self.string(bytes),
            Primitive::Field(positions) => {
                let record = self.environment.node(operands[0]);
                match record.and_then(|it| Some(&it.fields()[state::position_in(it, positions)?])) {
                    Some(field) => field.clone(),
                    None => return self.primitive_on_heap(code, at, primitive, operands),
                }
            }
            Primitive::FieldAt => {
                let (node, position) = (operand(0), self.integer(&operands[1])?);
                let field = usize::try_from(position).ok().and_then(|at| node.fields().get(at));
                match field.filter(|_| !node.is_sequence(code.program())) {
                    Some(field) => field.clone(),
                    None => return self.primitive_on_heap(code, at, primitive, operands),
                }
            }
            Primitive::Size => match operand(0) {
                Value::Pointer(_) => return self.primitive_on_heap(code, at, primitive, operands),
                value => Value::Int(value.fields().len() as i64),
            },
            Primitive::CharCode => {
                match (operand(0), operand(0).shape().and_then(Shape::as_char)) {
                    (_, Some(code)) => Value::Int(code.into()),
                    (number @ Value::Int(_), _) if code.program().may_have_state() => number,
                    (other, _) => return Err(expected("a character", other)),
                }
            }
            Primitive::CharOfCode => match u8::try_from(self.number(code, &operands[0])?) {
                Ok(code) => Value::Constant(Shape::of_char(code)),
                Err(_) => return Err(expected("a code from 0 to 255", operand(0))),
            },
            Primitive::Same => Value::from_bool(is_same(&operand(0), &operand(1))),
            Primitive::IsForced => {
                let cell = self.cell(self.pointer(&operands[0], "a lazy value")?)?;
                Value::from_bool(matches!(&cell.content,
                    Content::Memo { value, .. } if value.shape() != Some(Shape::RAISED)))
            }
            Primitive::OwnThunk => {
                let (forcing, eager) = (self.forcing.last(), self.eager.last());
                let thunk = forcing.map(|it| it.thunk).or(eager.map(|it| it.thunk));
                Value::Pointer(thunk.ok_or_else(|| expected("a running thunk", Value::UNIT))?)
            }
            Primitive::Order => {
                let (left, right, purpose) = (operand(0), operand(1), self.integer(&operands[2])?);
                let is_skipped = purpose == order::COMPARE && is_same(&left, &right);
                let compare = || comparison::shallow(code.program(), &left, &right, purpose);
                match if is_skipped { 0 } else { compare() } {
                    order::THUNKS | order::UNDECIDED => {
                        return self.primitive_on_heap(code, at, primitive, operands);
                    }
                    found => Value::Int(found),
                }
            }
            Primitive::Runtime(_) => return self.primitive_on_heap(code, at, primitive, operands),
            Primitive::Arity => Value::Int(application::arity(code.program(), &operand(0))),
            Primitive::Supply { by_position } => {
                let (function, arguments) = (operand(0), operand(1));
                self.supply(code.program(), function, arguments, *by_position)?
            }
        };
        self.bind(at, result);
        Ok(Step::Primitive)
    }

    pub(super) fn node<const N: usize>(&mut self, shape: Shape, fields: [Value; N]) -> Value {
        self.memory.allocated += Node::bytes(N);
        Value::build(shape, Fields::from_each(&fields, Value::clone))
    }

    pub(super) fn list(&mut self, items: impl DoubleEndedIterator<Item = Value>) -> Value {
        items.rfold(Value::Constant(Shape::NIL), |tail, item| self.node(Shape::CONS, [item, tail]))
    }

    fn string(&mut self, bytes: &[u8]) -> Value {
        let characters = self.list(bytes.iter().map(|&byte| Value::Constant(Shape::of_char(byte))));
        self.node(Shape::STRING, [Value::Int(bytes.len() as i64), characters])
    }
}

pub(in crate::cek) fn is_same(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) => a == b,
        (Value::Constant(a), Value::Constant(b)) => a == b,
        (Value::Pointer(a), Value::Pointer(b)) => a == b,
        (Value::Node(a), Value::Node(b)) => Rc::ptr_eq(a, b),
        _ => false,
    }
}
