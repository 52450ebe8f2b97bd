//! Walks over values whose nodes may be shared.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Node, Pointer, Value};

/// Tells a node from every other for as long as it lives, also from an equal one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(*const Node);

/// The identity of a node or a cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Address {
    Node(NodeId),
    Cell(Pointer),
}

impl Address {
    #[inline]
    pub fn of(value: &Value) -> Option<Address> {
        match value {
            Value::Pointer(pointer) => Some(Address::Cell(*pointer)),
            _ => value.node_id().map(Address::Node),
        }
    }
}

impl Value {
    /// The identity of a `Node`.
    #[inline]
    pub fn node_id(&self) -> Option<NodeId> {
        if let Value::Node(node) = self { Some(NodeId(Rc::as_ptr(node))) } else { None }
    }

    /// The identity of a node that has another owner. A walk can come to no other node twice, so
    /// it need remember only these.
    #[inline]
    pub fn shared_id(&self) -> Option<NodeId> {
        match self {
            Value::Node(node) if Rc::strong_count(node) > 1 => self.node_id(),
            _ => None,
        }
    }

    /// The first `most` parts of the value, breadth first, starting with itself. A shared part
    /// comes as often as it is used.
    pub fn nearest_parts(&self, most: usize) -> impl Iterator<Item = &Value> {
        let (mut waiting, mut room) = (VecDeque::from([self]), most.saturating_sub(1));
        std::iter::from_fn(move || {
            let value = waiting.pop_front()?;
            let fields = &value.fields()[..room.min(value.fields().len())];
            room -= fields.len();
            waiting.extend(fields);
            Some(value)
        })
    }
}

/// Gives each node that some values reach, once, and each pointer in those nodes. To go on through
/// a cell, [push](Self::push) what it holds.
#[derive(Debug, Default)]
pub(crate) struct Walk<'a> {
    waiting: Vec<&'a Value>,
    seen: FxHashSet<NodeId>,
}

impl<'a> Walk<'a> {
    #[inline]
    pub fn push(&mut self, value: &'a Value) {
        let is_new = match value {
            Value::Int(_) | Value::Constant(_) => false,
            _ => value.shared_id().is_none_or(|id| self.seen.insert(id)),
        };
        if is_new {
            self.waiting.push(value);
        }
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = &'a Value;

    #[inline]
    fn next(&mut self) -> Option<&'a Value> {
        let value = self.waiting.pop()?;
        value.fields().iter().rev().for_each(|field| self.push(field));
        Some(value)
    }
}
