//! The heap values that OCaml can write to.

use crate::value::{Fields, Row, Shape, Text, Value};

#[derive(Clone, Debug)]
pub(crate) enum Mutable {
    Record(Shape, Vec<Value>),
    Array(Vec<Value>),
    Bytes(Vec<u8>),
}

impl Mutable {
    /// The cell that holds this plain value.
    pub fn of(contents: &Value) -> Option<Mutable> {
        let Value::Node(node) = contents else { return None };
        Some(match (Row::of(contents), Text::of(contents)) {
            (Some(row), _) => Mutable::Array(row.iter_from(0).cloned().collect()),
            (_, Some(text)) => Mutable::Bytes(text.iter_from(0).collect()),
            _ => Mutable::Record(node.shape(), node.fields().to_vec()),
        })
    }

    /// What it holds now, as a plain value.
    pub fn to_value(&self) -> Value {
        match self {
            Mutable::Record(shape, fields) => Value::build(*shape, Fields::from(fields.clone())),
            Mutable::Array(elements) => Value::row(elements.len(), &mut elements.iter().cloned()),
            Mutable::Bytes(bytes) => Value::text(Shape::BYTES, bytes.len(), bytes.iter().copied()),
        }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Mutable::Record(shape, _) => *shape,
            Mutable::Array(_) => Shape::ARRAY,
            Mutable::Bytes(_) => Shape::BYTES,
        }
    }

    pub fn values(&self) -> &[Value] {
        match self {
            Mutable::Record(_, values) | Mutable::Array(values) => values,
            Mutable::Bytes(_) => &[],
        }
    }

    /// What it counts against the memory limit, without what its values point to.
    pub fn bytes(&self) -> u64 {
        match self {
            Mutable::Bytes(bytes) => Mutable::bytes_of_values(bytes.len() / 8),
            _ => Mutable::bytes_of_values(self.values().len()),
        }
    }

    pub fn bytes_of_values(count: usize) -> u64 {
        (count as u64).saturating_add(4).saturating_mul(16)
    }
}
