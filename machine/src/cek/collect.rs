//! Finds what is reachable, to count it against the memory limit and to drop the other cells.
//!
//! Values are reference-counted and free themselves. Only cells need collecting, and a cell never
//! moves, so pointers mean the same before and after.

use rustc_hash::FxHashMap;

use super::heap::{locate, pointers_in};
use super::memory::{ASSERTION_BYTES, Memory, OWING_BYTES, cell_bytes};
use super::state::State;
use super::{Cell, Code, Content, Heap};
use crate::Limit;
use crate::value::{self, Node, Pointer, Value};

/// The least allocation between two collections.
const MIN_BYTES_BETWEEN: u64 = 1 << 19;
/// The same for the young cells. So little is still in the processor's cache when it is freed.
const MIN_YOUNG_BYTES: u64 = 1 << 17;

/// A set of pointers.
#[derive(Clone, Debug, Default)]
pub struct CellSet {
    masks: FxHashMap<u64, u64>,
}

impl CellSet {
    /// Whether the pointer is in the set.
    pub fn contains(&self, pointer: Pointer) -> bool {
        let (page, bit) = locate(pointer);
        self.mask(page) & bit != 0
    }

    /// The number of pointers.
    pub fn len(&self) -> usize {
        self.masks.values().map(|mask| mask.count_ones() as usize).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.masks.is_empty()
    }

    /// The pointers, in order.
    pub fn iter(&self) -> impl Iterator<Item = Pointer> + use<> {
        let mut pages: Vec<_> = self.masks.iter().map(|(&page, &mask)| (page, mask)).collect();
        pages.sort_unstable();
        pages.into_iter().flat_map(|(page, mask)| pointers_in(page, mask))
    }

    fn mask(&self, page: u64) -> u64 {
        self.masks.get(&page).copied().unwrap_or(0)
    }

    fn insert(&mut self, pointer: Pointer) -> bool {
        let (page, bit) = locate(pointer);
        let mask = self.masks.entry(page).or_default();
        std::mem::replace(mask, *mask | bit) & bit == 0
    }
}

/// Whether a walk goes on into the result of a thunk that is not yet accessed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Locked {
    Enter,
    Leave,
}

/// A walk over everything that some roots reach.
pub(super) struct Walk<'a> {
    heap: &'a Heap,
    locked: Locked,
    /// It does not enter the cells of earlier pages.
    first_page: u64,
    values: value::Walk<'a>,
    pub cells: CellSet,
    pub nodes: u64,
    pub bytes: u64,
}

impl<'a> Walk<'a> {
    pub fn new(heap: &'a Heap, locked: Locked) -> Self {
        let (values, cells) = Default::default();
        Walk { heap, locked, first_page: 0, values, cells, nodes: 0, bytes: 0 }
    }

    pub fn visit(&mut self, values: impl IntoIterator<Item = &'a Value>) {
        for value in values {
            self.values.push(value);
            self.drain();
        }
    }

    pub fn visit_cells(&mut self, pointers: impl IntoIterator<Item = Pointer>) {
        for pointer in pointers {
            self.meet_cell(pointer);
            self.drain();
        }
    }

    fn meet_cell(&mut self, pointer: Pointer) {
        let mut next = Some(pointer);
        while let Some(cell) = next
            .filter(|&it| locate(it).0 >= self.first_page && self.cells.insert(it))
            .and_then(|it| self.heap.get(it))
        {
            self.scan(cell);
            next = cell.heir();
        }
    }

    fn drain(&mut self) {
        while let Some(value) = self.values.next() {
            match value {
                Value::Pointer(pointer) => self.meet_cell(*pointer),
                node => {
                    self.nodes += 1;
                    self.bytes += Node::bytes(node.fields().len());
                }
            }
        }
    }

    fn scan(&mut self, cell: &'a Cell) {
        let arguments = cell.call().map_or(&[][..], |call| call.arguments());
        let is_owing = matches!(cell.content, Content::Owing(_));
        self.bytes += cell_bytes(arguments.len()) + if is_owing { OWING_BYTES } else { 0 };
        let value = cell.value().filter(|_| !is_owing || self.locked == Locked::Enter);
        arguments.iter().chain(value).for_each(|value| self.values.push(value));
    }
}

impl State {
    /// Walks from the environments, the running thunks, the result and the top-level values.
    pub(super) fn reachable<'a>(&'a self, code: &Code, locked: Locked) -> Walk<'a> {
        self.walk_from_roots(code, Walk::new(&self.heap, locked))
    }

    fn walk_from_roots<'a>(&'a self, code: &Code, mut walk: Walk<'a>) -> Walk<'a> {
        walk.visit(self.slots(code).iter().chain(&self.result).chain(self.heap.globals()));
        walk.visit(self.eager.iter().flat_map(|eager| eager.call.arguments()));
        walk.visit_cells(self.eager.iter().map(|eager| eager.thunk));
        walk.visit_cells(self.forcing.iter().flat_map(|it| it.heir.into_iter().chain([it.thunk])));
        walk
    }

    /// Counts half as much again as the stacks hold, since a growing one is copied.
    pub(super) fn stack_bytes(&self, code: &Code) -> u64 {
        let held = 16 * self.slots(code).len()
            + 4 * self.frames.len()
            + 48 * (self.forcing.len() + self.spending.len())
            + 128 * self.eager.len();
        (held + held / 2) as u64 + ASSERTION_BYTES * self.assertions.len() as u64
    }

    /// Collects when enough has been allocated to pay for the walk, and fails if too much is left.
    #[inline]
    pub(super) fn mind_memory(&mut self, code: &Code, max_memory: u64) -> Result<(), Limit> {
        let Memory { live, allocated, keeps_garbage, has_state, young_due, .. } = self.memory;
        let stack = self.stack_bytes(code);
        let known = live + stack;
        let may_exceed = known > max_memory || known + allocated > max_memory + max_memory / 8;
        let is_due = !keeps_garbage && allocated >= MIN_BYTES_BETWEEN.max(2 * known);
        if may_exceed || is_due {
            self.collect(code);
            if self.memory.live + stack > max_memory {
                return Err(Limit::Memory(max_memory));
            }
        } else if has_state && !keeps_garbage && allocated >= young_due.max(MIN_YOUNG_BYTES) {
            self.collect_young(code, stack);
        }
        Ok(())
    }

    #[cold]
    fn collect(&mut self, code: &Code) {
        self.environment.slots.truncate(self.slots(code).len());
        let mut walk = self.reachable(code, Locked::Enter);
        if self.memory.keeps_garbage {
            walk.visit_cells(self.heap.cells().map(|(pointer, _)| pointer));
        }
        let Walk { cells, bytes, .. } = walk;
        self.heap.sweep(|page| cells.mask(page));
        tracing::trace!(step = self.steps, live_bytes = bytes, "collected");
        self.memory =
            Memory { live: bytes, allocated: 0, allocated_old: 0, young_due: 0, ..self.memory };
        if self.memory.has_state {
            self.heap.start_generation();
        }
    }

    /// Drops the young cells that neither the roots nor the written old cells reach. An array is a
    /// cell, so without this each dead copy of one would wait for a walk over the whole heap.
    #[cold]
    fn collect_young(&mut self, code: &Code, stack: u64) {
        let Memory { mut allocated, allocated_old, .. } = self.memory;
        let mut walked = stack;
        if let Some((first_page, written)) = self.heap.generation().known() {
            let mut walk = Walk { first_page, ..Walk::new(&self.heap, Locked::Enter) };
            for cell in written.iter().flat_map(|&page| self.heap.cells_of_page(page)) {
                walk.scan(cell);
                walk.drain();
                walk.visit_cells(cell.heir());
            }
            let Walk { cells, bytes, .. } = self.walk_from_roots(code, walk);
            self.heap.sweep_from(first_page, |page| cells.mask(page));
            // The walk has met all that is new and alive, and perhaps old nodes too.
            (allocated, walked) = (allocated.min(allocated_old + bytes), stack + bytes);
        }
        self.heap.start_generation();
        let young_due = allocated + MIN_YOUNG_BYTES.max(4 * walked);
        self.memory = Memory { allocated, allocated_old: allocated, young_due, ..self.memory };
    }
}
