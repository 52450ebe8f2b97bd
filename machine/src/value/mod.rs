//! Plain values, which the machine and the reference share.
//!
//! A value may be millions of nodes deep, or share its nodes so that it unfolds to 2⁶⁰ of them.
//! Nothing here recurses on one or visits a shared node twice.

mod abridge;
mod contents;
mod equal;
mod node;
mod notation;
mod ocaml;
mod print;
mod row;
mod text;
mod walk;

use std::fmt;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

pub use crate::core::Shape;
pub use equal::Matcher;
pub(crate) use node::Fields;
pub use node::Node;
pub use notation::Notation;
pub use print::{MAX_PRINTED_NODES, Printed};
pub(crate) use row::Row;
pub(crate) use text::Text;
pub use walk::NodeId;
pub(crate) use walk::{Address, Walk};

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
            Fields::Long(none) if none.is_empty() => Value::Constant(shape),
            fields => Value::Node(Rc::new(Node { shape, fields })),
        }
    }

    /// `head :: tail` in a program that may have state, where the tail need not be a list.
    #[inline]
    pub(crate) fn cons(head: Value, tail: Value) -> Value {
        let shape = if tail.is_list() { Shape::CONS } else { Shape::OWN_CONS };
        Value::build(shape, Fields::Short(true, [head, tail]))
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

    /// The fields, to be written. A node that something else holds is copied first.
    #[inline]
    pub(crate) fn fields_mut(&mut self) -> &mut [Value] {
        let Value::Node(node) = self else { return &mut [] };
        if Rc::get_mut(node).is_none() {
            *node = Rc::new(Node { shape: node.shape, fields: node.fields.clone() });
        }
        Rc::get_mut(node).map_or(&mut [], |node| node.fields.as_mut_slice())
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
