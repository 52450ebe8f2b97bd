//! The values that have fields, and how they are freed.

use std::cell::Cell;
use std::rc::Rc;

use super::{Shape, Value};

/// A shape with its fields.
#[derive(Debug)]
pub struct Node {
    pub(super) shape: Shape,
    pub(super) fields: Fields,
}

impl Node {
    /// Its shape.
    #[inline]
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Its fields.
    #[inline]
    pub fn fields(&self) -> &[Value] {
        self.fields.as_slice()
    }

    /// What a node with this many fields counts against the memory limit.
    #[inline]
    pub(crate) const fn bytes(fields: usize) -> u64 {
        if fields <= 3 { 80 } else { 80 + 16 * fields as u64 }
    }
}

/// Frees a deep value with a loop, where the derived code would overflow the stack.
impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        for field in self.fields.as_mut_slice() {
            if let Some(child) = take_node(field)
                && Rc::strong_count(&child) == 1
            {
                free(child);
            }
        }
    }
}

/// The first levels recurse, which is faster than the loop.
#[inline]
fn free(last: Rc<Node>) {
    const MOST_LEVELS: u32 = 16;
    thread_local!(static LEVEL: Cell<u32> = const { Cell::new(0) });
    let level = LEVEL.get();
    if level == MOST_LEVELS {
        return dismantle(last);
    }
    LEVEL.set(level + 1);
    drop(last);
    LEVEL.set(level);
}

#[inline]
fn take_node(field: &mut Value) -> Option<Rc<Node>> {
    if let Value::Node(_) = field
        && let Value::Node(node) = std::mem::replace(field, Value::UNIT)
    {
        return Some(node);
    }
    None
}

/// Empties each node of its children before letting it go.
#[inline(never)]
fn dismantle(first: Rc<Node>) {
    let mut next = Some(first);
    let mut waiting = Vec::new();
    while let Some(mut node) = next.take().or_else(|| waiting.pop()) {
        let Some(owned) = Rc::get_mut(&mut node) else { continue };
        for child in owned.fields.as_mut_slice().iter_mut().filter_map(take_node) {
            if Rc::strong_count(&child) == 1 {
                waiting.extend(next.replace(child));
            }
        }
    }
}

/// A row of values that needs no allocation of its own when it is short. It takes the room of three.
#[derive(Clone, Debug)]
pub(crate) enum Fields {
    /// Whether there are two. If not, the second is `()`.
    Short(bool, [Value; 2]),
    Three([Value; 3]),
    /// More than three, or none.
    Long(Box<[Value]>),
}

impl From<Vec<Value>> for Fields {
    #[inline]
    fn from(values: Vec<Value>) -> Fields {
        match values.len() {
            1..=3 => Fields::from_each(&values, Value::clone),
            _ => Fields::Long(values.into()),
        }
    }
}

impl Fields {
    /// Makes one value from each item.
    #[inline(always)]
    pub fn from_each<T>(items: &[T], mut value: impl FnMut(&T) -> Value) -> Fields {
        match items {
            [a] => Fields::Short(false, [value(a), Value::UNIT]),
            [a, b] => Fields::Short(true, [value(a), value(b)]),
            [a, b, c] => Fields::Three([value(a), value(b), value(c)]),
            _ => Fields::Long(items.iter().map(value).collect()),
        }
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        match self {
            Fields::Short(has_two, values) => &values[..1 + usize::from(*has_two)],
            Fields::Three(values) => values,
            Fields::Long(values) => values,
        }
    }

    #[inline(always)]
    pub fn as_mut_slice(&mut self) -> &mut [Value] {
        match self {
            Fields::Short(has_two, values) => &mut values[..1 + usize::from(*has_two)],
            Fields::Three(values) => values,
            Fields::Long(values) => values,
        }
    }
}
