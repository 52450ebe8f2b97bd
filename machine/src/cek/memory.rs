//! What a state's cells and stacks count against the memory limit.

use super::Cell;
use crate::value::Node;

/// What an unaccessed thunk counts beyond its cell.
pub(super) const OWING_BYTES: u64 = 128;

/// What an open assertion counts: it may have copied a page and its path.
pub(super) const ASSERTION_BYTES: u64 = 16 << 10;

#[derive(Clone, Copy, Default)]
pub(super) struct Memory {
    /// Bytes of nodes and cells that were reachable at the last collection.
    pub live: u64,
    /// Bytes of nodes and cells made since.
    pub allocated: u64,
    pub keeps_garbage: bool,
    /// Whether a mutable cell has been made. Only then are the young cells collected alone.
    pub has_state: bool,
    /// What `allocated` was when the heap's generation started.
    pub allocated_old: u64,
    /// What it will be when the young cells are worth collecting.
    pub young_due: u64,
}

/// What a cell with this many arguments counts.
#[inline]
pub(super) fn cell_bytes(arguments: usize) -> u64 {
    Cell::BYTES + Node::bytes(arguments) - Node::bytes(0)
}
