//! The elements of an array, as a tree whose leaves have up to 32 of them.
//!
//! A write changes a node in place unless something else holds it, such as a fork of the heap. Then
//! it copies the path to the element, and the two rows share the rest.

use super::{Fields, Node, Shape, Value};

const BITS: u32 = 5;
const WIDTH: usize = 1 << BITS;
/// The other nodes have up to 8 children, since a copy of one touches each child.
const BRANCH_BITS: u32 = 3;

/// Each child of a long row but its last has 2 to the power of this many elements.
#[inline]
fn child_bits(length: usize) -> u32 {
    BITS + ((length - 1) >> BITS).ilog2() / BRANCH_BITS * BRANCH_BITS
}

/// The elements of an [`Array`](crate::core::OcamlForm::Array) or a
/// [`LongArray`](crate::core::OcamlForm::LongArray).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a>(&'a Value);

impl<'a> Row<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Row<'a>> {
        match value {
            Value::Constant(Shape::ARRAY) => Some(Row(value)),
            Value::Node(node) if matches!(node.shape, Shape::ARRAY | Shape::LONG_ARRAY) => {
                Some(Row(value))
            }
            _ => None,
        }
    }

    /// What a row of this length counts against the memory limit, at least.
    pub fn bytes(length: usize) -> u64 {
        let nodes = (length / (WIDTH - 1) + 1) as u64;
        (length as u64).saturating_mul(16).saturating_add(nodes.saturating_mul(Node::bytes(0)))
    }

    #[inline]
    pub fn len(self) -> usize {
        match (self.0.shape(), self.0.fields()) {
            (Some(Shape::LONG_ARRAY), [Value::Int(length), ..]) => *length as usize,
            (_, elements) => elements.len(),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<&'a Value> {
        self.run_from(index).first()
    }

    /// The elements from one on that are stored side by side with it.
    #[inline]
    pub fn run_from(mut self, mut index: usize) -> &'a [Value] {
        while self.0.shape() == Some(Shape::LONG_ARRAY) {
            let bits = child_bits(self.len());
            let Some(child) = self.0.fields()[1..].get(index >> bits) else { return &[] };
            (self, index) = (Row(child), index & ((1 << bits) - 1));
        }
        self.0.fields().get(index..).unwrap_or_default()
    }

    /// A new row of the `length` elements from `index` on.
    pub fn slice(self, index: usize, length: usize) -> Value {
        match self.run_from(index).get(..length) {
            Some(run) => Value::build(Shape::ARRAY, Fields::from_each(run, Value::clone)),
            None => Value::row(length, &mut self.iter_from(index).cloned()),
        }
    }

    /// A new row of the elements of each of these, `length` in all.
    pub fn join(rows: impl Iterator<Item = Row<'a>>, length: usize) -> Value {
        if length > WIDTH {
            return Value::row(length, &mut rows.flat_map(|it| it.iter_from(0)).cloned());
        }
        let mut fields = Vec::with_capacity(length);
        rows.for_each(|it| fields.extend_from_slice(it.0.fields()));
        Value::build(Shape::ARRAY, Fields::from(fields))
    }

    pub fn iter_from(self, index: usize) -> Elements<'a> {
        Elements { row: self, run: &[], next_run: index }
    }

    /// Whether the outermost node is as [`Value::row`] builds it. The others are taken on trust.
    pub fn is_balanced(self) -> bool {
        match (self.0.shape(), self.0.fields()) {
            (Some(Shape::ARRAY), elements) => elements.len() <= WIDTH,
            (_, [Value::Int(length), children @ ..]) if *length > WIDTH as i64 => {
                let (length, full) = (self.len(), 1 << child_bits(self.len()));
                let expected = (0..length).step_by(full).map(|at| Some(full.min(length - at)));
                children.iter().map(|child| Row::of(child).map(Row::len)).eq(expected)
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Elements<'a> {
    row: Row<'a>,
    run: &'a [Value],
    next_run: usize,
}

impl<'a> Iterator for Elements<'a> {
    type Item = &'a Value;

    #[inline]
    fn next(&mut self) -> Option<&'a Value> {
        if self.run.is_empty() {
            self.run = self.row.run_from(self.next_run);
            self.next_run += self.run.len();
        }
        self.run.split_off_first()
    }
}

impl Value {
    /// A row of the next `length` elements.
    pub(crate) fn row(length: usize, elements: &mut impl Iterator<Item = Value>) -> Value {
        if length <= WIDTH {
            let mut fields = Vec::with_capacity(length);
            fields.extend(elements.take(length));
            return Value::build(Shape::ARRAY, Fields::from(fields));
        }
        let full = 1 << child_bits(length);
        let mut fields = vec![Value::Int(length as i64)];
        for at in (0..length).step_by(full) {
            fields.push(Value::row(full.min(length - at), elements));
        }
        Value::build(Shape::LONG_ARRAY, Fields::from(fields))
    }

    /// As [`Row::run_from`], to be written.
    #[inline]
    pub(crate) fn run_mut(mut self: &mut Value, mut index: usize) -> &mut [Value] {
        while self.shape() == Some(Shape::LONG_ARRAY) {
            let bits = child_bits(Row(self).len());
            let Some(child) = self.fields_mut()[1..].get_mut(index >> bits) else { return &mut [] };
            (self, index) = (child, index & ((1 << bits) - 1));
        }
        self.fields_mut().get_mut(index..).unwrap_or_default()
    }

    /// Replaces the `count` elements of a row from `index` on, each given the old one.
    pub(crate) fn write_row(
        &mut self,
        mut index: usize,
        mut count: usize,
        mut write: impl FnMut(&mut Value),
    ) {
        while count > 0 {
            let run = self.run_mut(index);
            let written = run.len().clamp(1, count);
            run.iter_mut().take(written).for_each(&mut write);
            (index, count) = (index + written, count - written);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(row: &Value) -> Vec<i64> {
        let number = |it: &Value| if let Value::Int(number) = it { *number } else { -1 };
        Row::of(row).unwrap().iter_from(0).map(number).collect()
    }

    #[test]
    fn a_write_changes_its_range_and_no_copy_of_the_row() {
        for length in [1, 3, 4, 32, 33, 64, 256, 257, 289, 2048, 2049, 16 * 1024 + 1] {
            let old = Value::row(length, &mut (0..).map(Value::Int));
            let row = Row::of(&old).unwrap();
            assert!(row.is_balanced() && row.len() == length && row.get(length).is_none());

            let (mut new, from) = (old.clone(), length / 3);
            new.write_row(from, length - from, |it| *it = Value::Int(7));
            assert_eq!(numbers(&old), (0..length as i64).collect::<Vec<_>>());
            let expected = (0..length).map(|at| if at < from { at as i64 } else { 7 });
            assert_eq!(numbers(&new), expected.collect::<Vec<_>>());
        }
    }
}
