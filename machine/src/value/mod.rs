//! Plain values, which the machine and the reference share.
//!
//! A value may be millions of nodes deep, or share its nodes so that it unfolds to 2⁶⁰ of them.
//! Nothing here recurses on one or visits a shared node twice.

mod abridge;
mod equal;
mod notation;
mod ocaml;
mod print;
mod walk;

use std::fmt;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

pub use crate::core::Shape;
pub use equal::Matcher;
pub use notation::Notation;
pub use print::{MAX_PRINTED_NODES, Printed};
pub use walk::NodeId;
pub(crate) use walk::Walk;

/// The address of a heap cell. Cells are numbered from 0 in the order they are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Pointer(pub u64);

impl fmt::Display for Pointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

/// An immutable value. Cloning one takes constant time.
#[derive(Clone)]
pub enum Value {
    /// An integer.
    Int(i64),
    /// A shape without fields.
    Constant(Shape),
    /// A heap cell.
    Pointer(Pointer),
    /// A shape with fields.
    Node(Rc<Node>),
}

impl Value {
    /// `()`.
    pub const UNIT: Value = Value::Constant(Shape::UNIT);

    /// `true` or `false`.
    #[inline]
    pub fn from_bool(truth: bool) -> Value {
        Value::Constant(if truth { Shape::TRUE } else { Shape::FALSE })
    }

    /// Gives a `Constant` if there are no fields.
    #[inline(always)]
    pub(crate) fn build(shape: Shape, fields: Fields) -> Value {
        match fields {
            Fields::Other(none) if none.is_empty() => Value::Constant(shape),
            fields => Value::Node(Rc::new(Node { shape, fields })),
        }
    }

    /// The boolean that this is, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Constant(Shape::TRUE) => Some(true),
            Value::Constant(Shape::FALSE) => Some(false),
            _ => None,
        }
    }

    /// The shape of a `Constant` or `Node`.
    #[inline]
    pub fn shape(&self) -> Option<Shape> {
        match self {
            Value::Constant(shape) => Some(*shape),
            Value::Node(node) => Some(node.shape),
            Value::Int(_) | Value::Pointer(_) => None,
        }
    }

    /// The fields of a `Node`; other values have none.
    #[inline]
    pub fn fields(&self) -> &[Value] {
        match self {
            Value::Node(node) => node.fields(),
            _ => &[],
        }
    }

    #[inline]
    pub(crate) fn is_list(&self) -> bool {
        matches!(self.shape(), Some(Shape::NIL | Shape::CONS))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(number) => write!(f, "{number}"),
            Value::Constant(shape) => write!(f, "{shape:?}"),
            Value::Pointer(pointer) => write!(f, "{pointer}"),
            Value::Node(node) => write!(f, "{:?}(..)", node.shape),
        }
    }
}

/// A shape with its fields.
#[derive(Debug)]
pub struct Node {
    shape: Shape,
    fields: Fields,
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

/// Frees a deep value with a loop, where the derived code would overflow the stack. A child
/// without children of its own needs none.
impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        for field in self.fields.as_mut_slice() {
            if let Some(child) = take_node(field)
                && Rc::strong_count(&child) == 1
                && child.fields().iter().any(|field| matches!(field, Value::Node(_)))
            {
                dismantle(child);
            }
        }
    }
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

/// A row of values that needs no allocation of its own when it is short.
#[derive(Clone, Debug)]
pub(crate) enum Fields {
    One([Value; 1]),
    Two([Value; 2]),
    Three([Value; 3]),
    Other(Box<[Value]>),
}

impl Fields {
    /// Makes one value from each item.
    #[inline(always)]
    pub fn from_each<T>(items: &[T], mut value: impl FnMut(&T) -> Value) -> Fields {
        match items {
            [a] => Fields::One([value(a)]),
            [a, b] => Fields::Two([value(a), value(b)]),
            [a, b, c] => Fields::Three([value(a), value(b), value(c)]),
            _ => Fields::Other(items.iter().map(value).collect()),
        }
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[Value] {
        match self {
            Fields::One(values) => values,
            Fields::Two(values) => values,
            Fields::Three(values) => values,
            Fields::Other(values) => values,
        }
    }

    #[inline(always)]
    pub fn as_mut_slice(&mut self) -> &mut [Value] {
        match self {
            Fields::One(values) => values,
            Fields::Two(values) => values,
            Fields::Three(values) => values,
            Fields::Other(values) => values,
        }
    }
}
