//! Counts steps, memory and native stack against the limits.
//!
//! Sizes are fixed estimates, so a run stops at the same rule on every computer. A value counts
//! from the moment it is built. Only when the total passes the limit is what is still held counted
//! afresh, so no rule has to say what it lets go of.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::evaluator::Evaluator;
use super::heap::Cell;
use super::judgement::{Halt, Result};
use crate::value::{Node, Value};
use crate::{Limit, Limits};

/// The native frames of a rule that waits for a premise.
const PREMISE_BYTES: u64 = 384;
/// The further frames and records of a running thunk, a dry run, or a body that may name an heir.
const RECORD_BYTES: u64 = 224;
/// What a thunk holds outside the heap's table, its arguments aside.
const THUNK_BYTES: u64 = 48;

/// A new piece of native stack. Only the pages that are used take up memory. A loop that calls
/// across the end of a piece maps a new one each time, so they are large.
const STACK_SEGMENT: usize = 64 << 20;
/// Enough native stack to get from one premise to the next, in any build.
const STACK_RESERVE: usize = 256 << 10;

const ELEMENTS_IN_A_STEP: usize = 8;
const STEPS_BETWEEN_INTERRUPTS: u64 = 1 << 12;

pub(super) struct Meter<'a> {
    limits: &'a Limits,
    steps: u64,
    /// How many rules wait for a premise.
    depth: u64,
    /// The bytes of values and thunks that were held at the last count, and of all built since.
    built: u64,
    /// The total at which to count again.
    recount_at: u64,
}

impl<'a> Meter<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Meter { limits, steps: 0, depth: 0, built: 0, recount_at: limits.max_memory }
    }

    pub fn count_node(&mut self, fields: usize) {
        self.built += Node::bytes(fields);
    }

    pub fn count_thunk(&mut self, arguments: usize) {
        self.built += thunk_bytes(arguments);
    }
}

impl Evaluator<'_> {
    /// Counts one use of a rule.
    #[inline]
    pub fn count_step(&mut self) -> Result<()> {
        let Meter { limits, steps, built, recount_at, .. } = self.meter;
        if steps % STEPS_BETWEEN_INTERRUPTS == 0 && limits.interrupted() {
            return Err(Box::new(Halt::Interrupted));
        }
        if steps == limits.max_steps {
            return self.reached(Limit::Steps(limits.max_steps));
        }
        self.meter.steps += 1;
        if self.bytes_of_tables() + built > recount_at { self.recount() } else { Ok(()) }
    }

    /// Counts the time for so many elements of an array or a string.
    pub fn count_elements(&mut self, elements: usize) -> Result<()> {
        (0..elements / ELEMENTS_IN_A_STEP).try_for_each(|_| self.count_step())
    }

    /// Counts an array or a string before it is made.
    pub fn reserve(&mut self, bytes: u64) -> Result<()> {
        if (self.bytes_of_tables() + self.meter.built).saturating_add(bytes) > self.meter.recount_at
        {
            self.recount()?;
            let limit = self.meter.limits.max_memory;
            if (self.bytes_of_tables() + self.meter.built).saturating_add(bytes) > limit {
                return Err(Box::new(Halt::TooLarge(self.explain(Limit::Memory(limit)), None)));
            }
        }
        self.meter.built += bytes;
        self.count_elements(bytes as usize / 16)
    }

    fn bytes_of_tables(&self) -> u64 {
        let records =
            (self.running_thunks.len() + self.dry_runs.len() + self.bodies.entries()) as u64;
        let stacks = PREMISE_BYTES * self.meter.depth + 16 * self.variables.len() as u64;
        self.heap.bytes() + stacks + RECORD_BYTES * records
    }

    #[cold]
    fn recount(&mut self) -> Result<()> {
        let mut census = Census::default();
        self.variables.iter().chain(self.heap.globals()).for_each(|value| census.value(value));
        self.heap.cells().for_each(|(_, cell)| census.cell(cell));
        self.heap.overwritten_cells().for_each(|cell| census.cell(cell));
        self.meter.built = census.bytes;
        let (held, limit) =
            (self.bytes_of_tables() + self.meter.built, self.meter.limits.max_memory);
        // Close to the limit, this keeps the counts far enough apart to take linear time.
        self.meter.recount_at = limit.max(held.saturating_add(limit / 16));
        if held > limit { self.reached(Limit::Memory(limit)) } else { Ok(()) }
    }

    #[cold]
    fn reached<T>(&self, limit: Limit) -> Result<T> {
        Err(Box::new(Halt::Limit(self.explain(limit))))
    }

    fn explain(&self, limit: Limit) -> String {
        let outside_dry_runs =
            self.dry_runs.first().map_or(self.running_thunks.len(), |t| t.running_thunks);
        let eager_thunks = if self.model.is_debit() { outside_dry_runs } else { 0 };
        limit.explain(eager_thunks)
    }

    /// Derives a premise while its rule waits on the native stack.
    #[inline]
    pub fn one_level_deeper<T>(
        &mut self,
        premise: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.meter.depth += 1;
        let has_room = stacker::remaining_stack().is_some_and(|bytes| bytes >= STACK_RESERVE);
        let result = if has_room { premise(self) } else { self.on_new_stack(premise) };
        self.meter.depth -= 1;
        result
    }

    /// `stacker` panics if the system refuses it a segment, so first ask for one ourselves. Asking
    /// for two leaves room for the variables and cells that go with a segment's worth of rules.
    #[inline(never)]
    pub fn on_new_stack<T>(&mut self, premise: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if memmap2::MmapMut::map_anon(2 * STACK_SEGMENT).is_err() {
            return self.reached(Limit::System);
        }
        stacker::grow(STACK_SEGMENT, || premise(self))
    }
}

fn thunk_bytes(arguments: usize) -> u64 {
    THUNK_BYTES + Node::bytes(arguments)
}

/// Adds up the bytes of values, counting a shared node once.
#[derive(Default)]
struct Census<'a> {
    bytes: u64,
    shared: FxHashSet<*const Node>,
    pending: Vec<&'a Value>,
}

impl<'a> Census<'a> {
    fn cell(&mut self, cell: &'a Cell) {
        self.bytes += cell.call().map_or(0, |call| thunk_bytes(call.arguments.as_slice().len()));
        if let Cell::Mutable(contents) = cell {
            self.bytes += contents.bytes();
        }
        cell.values().for_each(|value| self.value(value));
    }

    fn value(&mut self, value: &'a Value) {
        self.pending.push(value);
        while let Some(value) = self.pending.pop() {
            if let Value::Node(node) = value
                && (Rc::strong_count(node) == 1 || self.shared.insert(Rc::as_ptr(node)))
            {
                self.bytes += Node::bytes(node.fields().len());
                self.pending.extend(node.fields().iter().filter(|it| matches!(it, Value::Node(_))));
            }
        }
    }
}
