//! Collecting and going back, for a caller that holds values between evaluations.

use rustc_hash::FxHashMap;

use super::collect::{Locked, Walk};
use super::heap::locate;
use super::memory::Memory;
use super::{Heap, Machine};
use crate::value::Value;

/// All that one evaluation leaves for the next.
#[derive(Clone)]
pub(crate) struct Store(Heap, Memory);

impl Machine {
    /// Between two evaluations, this is as good as a clone, and copies no stack.
    pub(crate) fn store(&self) -> Store {
        Store(self.state.heap.clone(), self.state.memory)
    }

    /// Between two evaluations, goes back to an earlier heap.
    pub(crate) fn restore_store(&mut self, store: &Store) {
        Store(self.state.heap, self.state.memory) = store.clone();
    }

    /// The bytes that were reachable at the last collection.
    pub(crate) fn live_bytes(&self) -> u64 {
        self.state.memory.live
    }

    /// The bytes of nodes and cells made since the last collection, be they reachable or not.
    pub(crate) fn allocated_bytes(&self) -> u64 {
        self.state.memory.allocated
    }

    /// The nodes and cells that a value reaches, also through the arguments of unforced thunks.
    pub(crate) fn count_reachable(&self, value: &Value) -> u64 {
        let mut walk = Walk::new(&self.state.heap, Locked::Enter);
        walk.visit([value]);
        walk.nodes + walk.cells.len() as u64
    }

    /// Between two evaluations, drops the cells that `roots` do not reach.
    pub(crate) fn retain<'a>(&mut self, roots: impl IntoIterator<Item = &'a Value>) {
        let roots: Vec<_> = roots.into_iter().collect();
        let mut walk = Walk::new(&self.state.heap, Locked::Enter);
        walk.visit(roots);
        walk.visit(self.state.heap.globals());
        let Walk { cells, bytes, .. } = walk;
        let mut masks = FxHashMap::<u64, u64>::default();
        cells.iter().map(locate).for_each(|(page, bit)| *masks.entry(page).or_default() |= bit);
        self.state.heap.sweep(|page| masks.get(&page).copied().unwrap_or(0));
        self.state.memory = Memory { live: bytes, allocated: 0, ..self.state.memory };
    }
}
