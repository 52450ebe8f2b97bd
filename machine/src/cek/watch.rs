//! The parts of OCaml's mutable cells, and which of them a step writes.

use std::ops::Range;

use super::{Content, Machine};
use crate::core::{Atom, Expr, Form, Primitive, Runtime};
use crate::value::{Pointer, Row, Shape, Text, Value};

/// The part of a mutable cell that one step writes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Write {
    /// The cell.
    pub cell: Pointer,
    /// Its elements, bytes or fields, counted from 0.
    pub positions: Range<usize>,
}

impl Machine {
    /// What the next step writes, if that turns out to be a [write](super::Step::written).
    pub fn next_write(&self) -> Option<Write> {
        let Expr::Primitive { primitive: Primitive::Runtime(operation), operands } =
            &self.code.at(self.control()).expr
        else {
            return None;
        };
        let number = |atom: Atom| match self.operand(atom) {
            Value::Int(number) => usize::try_from(number).ok(),
            other => other.shape()?.as_char().map(usize::from),
        };
        let (target, first, count) = match (operation, &operands[..]) {
            (Runtime::SetField(positions), &[record, _]) => {
                let Value::Pointer(cell) = self.operand(record) else { return None };
                let shape = self.mutable(cell)?.shape()?;
                (record, positions.iter().find(|it| it.0 == shape)?.1 as usize, 1)
            }
            (Runtime::Set(..), &[target, index, _]) => (target, number(index)?, 1),
            (Runtime::Blit(_), &[_, _, target, index, count])
            | (Runtime::Fill(_), &[target, index, count, _]) => {
                (target, number(index)?, number(count)?)
            }
            _ => return None,
        };
        let Value::Pointer(cell) = self.operand(target) else { return None };
        Some(Write { cell, positions: first..first.checked_add(count)? })
    }

    /// An element, a byte or a field of a mutable cell, as it is now.
    pub fn part(&self, cell: Pointer, position: usize) -> Option<Value> {
        let contents = self.mutable(cell)?;
        match (Row::of(contents), Text::of(contents)) {
            (Some(row), _) => row.get(position).cloned(),
            (_, Some(text)) => text.get(position).map(|it| Value::Constant(Shape::of_char(it))),
            _ => contents.fields().get(position).cloned(),
        }
    }

    /// The names of a mutable record's fields. Any other cell has none.
    pub fn field_names(&self, cell: Pointer) -> &[String] {
        match self.mutable(cell).and_then(Value::shape).map(|it| self.program().form(it)) {
            Some(Form::Ocaml(form)) => form.labels(),
            _ => &[],
        }
    }

    /// A part as OCaml writes it: `@3.(2)`, or `@3.size`.
    pub fn part_name(&self, cell: Pointer, position: usize) -> String {
        match self.field_names(cell).get(position) {
            Some(field) => format!("{cell}.{field}"),
            None => format!("{cell}.({position})"),
        }
    }

    fn mutable(&self, cell: Pointer) -> Option<&Value> {
        match &self.heap().get(cell)?.content {
            Content::Fold(contents) if self.program().may_have_state() => Some(contents),
            _ => None,
        }
    }
}
