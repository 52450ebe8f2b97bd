//! From a machine to a snapshot.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::*;
use crate::cek::collect::Locked;
use crate::cek::{Call, Cell, Content, Machine};
use crate::value::{NodeId, Value};

impl Machine {
    /// This state as plain data. It takes time in proportion to what is reachable.
    pub fn snapshot(&self) -> Snapshot {
        let state = &self.state;
        let mut store =
            Store { keeps_identity: self.program().language().has_identity(), ..Store::default() };
        let slots = state.slots(&self.code).iter().chain(state.heap.globals());
        let slots = slots.map(|value| store.value(value)).collect();
        let result = state.result.as_ref().map(|value| store.value(value));
        let eager = state.eager.iter().map(|eager| StoredEager {
            thunk: eager.thunk,
            call: store.call(&eager.call),
            cost_before: eager.cost_before,
            outer_calls: eager.outer_calls,
            inherit: eager.inherit,
        });
        let eager = eager.collect();
        let reachable = state.reachable(&self.code, Locked::Enter).cells;
        let cells = reachable.iter().filter_map(|at| Some(store.cell(at, state.heap.get(at)?)));
        Snapshot {
            steps: state.steps,
            cost: state.cost,
            paid: state.paid,
            calls: state.calls,
            control: state.control,
            frames: state.frames.clone(),
            forcing: state.forcing.clone(),
            spending: state.spending.clone(),
            slots,
            result,
            eager,
            next_pointer: state.heap.next_pointer(),
            cells: cells.collect(),
            nodes: store.nodes,
        }
    }
}

/// Numbers distinct nodes in the order that a walk from left to right finishes them.
#[derive(Default)]
struct Store {
    nodes: Vec<StoredNode>,
    /// Whether equal nodes at two addresses stay two.
    keeps_identity: bool,
    by_content: HashTable<u32>,
    by_id: FxHashMap<NodeId, u32>,
}

impl Store {
    fn cell(&mut self, pointer: Pointer, cell: &Cell) -> StoredCell {
        let content = match &cell.content {
            Content::Fold(value) => StoredContent::Fold(self.value(value)),
            Content::Lazy(call) => StoredContent::Lazy(self.call(call)),
            Content::Running(function) => StoredContent::Running(*function),
            Content::Memo { value, .. } => {
                StoredContent::Memo { value: self.value(value), heir: cell.heir() }
            }
            Content::Owing(owing) => StoredContent::Owing {
                call: self.call(&owing.call),
                value: self.value(&owing.value),
                calls: owing.calls,
                made_until: owing.made_until,
            },
        };
        StoredCell { pointer, origin: cell.origin, balance: cell.balance, content }
    }

    fn call(&mut self, call: &Call) -> StoredCall {
        let arguments = call.arguments().iter().map(|value| self.value(value)).collect();
        StoredCall { function: call.function, arguments }
    }

    fn value(&mut self, root: &Value) -> StoredValue {
        // The nodes whose fields are being stored, each with those stored so far.
        let mut open: Vec<(&Value, Shape, Vec<StoredValue>)> = Vec::new();
        let mut next = root;
        loop {
            let mut stored = match next {
                Value::Int(number) => StoredValue::Int(*number),
                Value::Constant(shape) => StoredValue::Constant(*shape),
                Value::Pointer(pointer) => StoredValue::Pointer(*pointer),
                Value::Node(node) => match next.shared_id().and_then(|id| self.by_id.get(&id)) {
                    Some(&number) => StoredValue::Node(number),
                    None => {
                        open.push((next, node.shape(), Vec::with_capacity(node.fields().len())));
                        next = &node.fields()[0];
                        continue;
                    }
                },
            };
            next = loop {
                let Some((node, shape, mut fields)) = open.pop() else { return stored };
                fields.push(stored);
                if let Some(field) = node.fields().get(fields.len()) {
                    open.push((node, shape, fields));
                    break field;
                }
                stored = StoredValue::Node(self.node(node, StoredNode { shape, fields }));
            };
        }
    }

    fn node(&mut self, node: &Value, stored: StoredNode) -> u32 {
        let (nodes, fresh) = (&self.nodes, self.nodes.len() as u32);
        let number = if self.keeps_identity {
            fresh
        } else {
            *(self.by_content)
                .entry(
                    FxBuildHasher.hash_one(&stored),
                    |&number| nodes[number as usize] == stored,
                    |&number| FxBuildHasher.hash_one(&nodes[number as usize]),
                )
                .or_insert(fresh)
                .get()
        };
        if number == fresh {
            self.nodes.push(stored);
        }
        self.by_id.extend(node.shared_id().map(|id| (id, number)));
        number
    }
}
