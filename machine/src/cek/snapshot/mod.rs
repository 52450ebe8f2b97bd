//! A state as plain data.
//!
//! A snapshot speaks only of the core program, holds only what is reachable, and stores equal values
//! once, unless they are OCaml's, where `==` tells them apart. So it is the same however the machine is built and whenever it last collected. Traces store
//! these types as they are declared: add variants at the end, and change nothing else.

mod restore;
mod take;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::state::{Forcing, Spending};
use crate::Cost;
use crate::core::{FunctionId, TermId};
use crate::value::{Pointer, Shape};

/// Everything needed to go on from one step of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    steps: u64,
    cost: Cost,
    paid: Cost,
    calls: Cost,
    control: TermId,
    frames: Vec<TermId>,
    forcing: Vec<Forcing>,
    spending: Vec<Spending>,
    /// The environments, and then OCaml's top-level values.
    slots: Vec<StoredValue>,
    result: Option<StoredValue>,
    eager: Vec<StoredEager>,
    next_pointer: Pointer,
    cells: Vec<StoredCell>,
    /// Each refers only to those before it.
    nodes: Vec<StoredNode>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum StoredValue {
    Int(i64),
    Constant(Shape),
    Pointer(Pointer),
    Node(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct StoredNode {
    shape: Shape,
    fields: Vec<StoredValue>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StoredCall {
    function: FunctionId,
    arguments: Vec<StoredValue>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StoredEager {
    thunk: Pointer,
    call: StoredCall,
    cost_before: Cost,
    outer_calls: Cost,
    inherit: Option<Cost>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct StoredCell {
    pointer: Pointer,
    origin: TermId,
    balance: Cost,
    content: StoredContent,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum StoredContent {
    Fold(StoredValue),
    Lazy(StoredCall),
    Running(FunctionId),
    Memo { value: StoredValue, heir: Option<Pointer> },
    Owing { call: StoredCall, value: StoredValue, calls: Cost, made_until: Pointer },
}

impl Snapshot {
    /// The number of steps before this state.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Names the first part in which two snapshots differ.
    pub fn difference(&self, other: &Snapshot) -> Option<String> {
        let counts = |it: &Snapshot| (it.steps, it.cost, it.paid, it.calls);
        let same_stack = self.frames == other.frames
            && self.forcing == other.forcing
            && self.spending == other.spending
            && self.eager == other.eager;
        let cell = self.cells.iter().zip(&other.cells).find(|(ours, theirs)| ours != theirs);
        Some(match cell {
            _ if self == other => return None,
            _ if counts(self) != counts(other) => "the cost".into(),
            _ if self.control != other.control => "the expression".into(),
            _ if !same_stack => "the stack".into(),
            Some((ours, theirs)) => format!("the cell {}", ours.pointer.min(theirs.pointer)),
            None if self.slots != other.slots => "a variable".into(),
            None => "a value or cell".into(),
        })
    }
}
