//! Logs which body made each cell, so that the cells of two heaps can be paired.
//!
//! A cell's number depends on the model and on the order of forcing. The body that made it, and its
//! place among that body's cells, do not. So the nth cell of a body is paired with the nth cell of
//! the same body in the other heap.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Cost;
use crate::cek::{Observer, Step};
use crate::core::TermId;
use crate::value::Pointer;

/// What an evaluation did to the heap: which cells each body made, and which older ones it touched.
#[derive(Default)]
pub(super) struct Log {
    /// The cells of the top level, then those of each running body.
    pending: Vec<Pointer>,
    /// Where in `pending` each running body's cells begin.
    running: Vec<usize>,
    /// The cells of finished bodies.
    made: Vec<Pointer>,
    bodies: FxHashMap<Pointer, Range<usize>>,
    /// Only the cells before this one count as older.
    older_than: u64,
    /// The older cells, each with what was saved on it less what was spent from it.
    touched: FxHashMap<Pointer, Cost>,
    /// The first few older cells from which it spent more credits than it had saved on them.
    pub overdrawn: Vec<Pointer>,
    /// The steps taken outside all thunks, which are the same under every model.
    pub top_level_steps: u64,
}

impl Log {
    /// One such cell refutes persistence. Keeping a few gives a choice of counterexamples.
    const KEPT_OVERDRAWN: usize = 8;

    /// For an evaluation whose first new cell will be `next`.
    pub fn starting_at(next: Pointer) -> Log {
        Log { older_than: next.0, ..Log::default() }
    }

    /// The cells that the top level made.
    pub fn top_level(&self) -> &[Pointer] {
        &self.pending
    }

    /// The cells that a thunk's body made, if it ran here and made any.
    pub fn body(&self, thunk: Pointer) -> Option<&[Pointer]> {
        self.bodies.get(&thunk).map(|range| &self.made[range.clone()])
    }

    pub fn is_inside_thunk(&self) -> bool {
        !self.running.is_empty()
    }

    /// The older cells that were read or changed, in no order.
    pub fn touched(&self) -> impl Iterator<Item = Pointer> {
        self.touched.keys().copied()
    }

    /// Gives the touches so far, and from now on counts those of cells before `next`.
    pub fn take_touched(&mut self, next: Pointer) -> Vec<Pointer> {
        self.older_than = next.0;
        std::mem::take(&mut self.touched).into_keys().collect()
    }

    /// Adds the bodies of `thunk` and of the thunks inside it. `again` logs a second run of that
    /// body under a debit model, which made the same cells in the same order, from `first` on.
    pub fn add_bodies(&mut self, thunk: Pointer, again: &Log, first: Pointer) {
        let original = |cell: &Pointer| Pointer(thunk.0 + 1 + (cell.0 - first.0));
        let inner = again.bodies.iter().map(|(it, made)| (original(it), &again.made[made.clone()]));
        for (thunk, cells) in inner.chain([(thunk, again.top_level())]) {
            let from = self.made.len();
            self.made.extend(cells.iter().map(original));
            self.bodies.insert(thunk, from..self.made.len());
        }
    }

    fn end_body(&mut self, thunk: Pointer) {
        let (start, from) = (self.running.pop().unwrap_or(0), self.made.len());
        if start < self.pending.len() {
            self.made.extend(self.pending.drain(start..));
            self.bodies.insert(thunk, from..self.made.len());
        }
    }

    pub fn touch(&mut self, cell: Pointer) {
        self.touched.entry(cell).or_default();
    }

    fn credit(&mut self, cell: Pointer, amount: Cost) {
        let net = self.touched.entry(cell).or_default();
        *net += amount;
        if *net < 0 && self.overdrawn.len() < Log::KEPT_OVERDRAWN && !self.overdrawn.contains(&cell)
        {
            self.overdrawn.push(cell);
        }
    }
}

impl Observer for Log {
    #[inline(always)]
    fn step(&mut self, _: TermId, step: Step) {
        self.top_level_steps += u64::from(self.running.is_empty());
        match step {
            Step::Fold { cell } | Step::Memo { cell } | Step::Lazy { cell, .. } => {
                self.pending.push(cell);
            }
            Step::Eager { cell, .. } => {
                self.pending.push(cell);
                self.running.push(self.pending.len());
            }
            Step::Force { .. } => self.running.push(self.pending.len()),
            Step::Update { cell, .. } | Step::Owe { cell, .. } => self.end_body(cell),
            Step::Save { cell, amount } if cell.0 < self.older_than => self.credit(cell, amount),
            Step::Spend { cell, amount } if cell.0 < self.older_than => self.credit(cell, -amount),
            _ => {}
        }
        for cell in step.cells() {
            if cell.0 < self.older_than {
                self.touch(cell);
            }
        }
    }
}

/// The logs of the evaluations that led to a heap, oldest first.
#[derive(Clone, Default)]
pub(super) struct PastLogs<'a>(Vec<(&'a Log, Pointer)>);

impl<'a> PastLogs<'a> {
    /// Adds an evaluation, up to the moment when it made the cell `until`. The heap branched off
    /// there, so the log's later pointers do not mean this heap's cells.
    pub fn then(mut self, log: &'a Log, until: Pointer) -> PastLogs<'a> {
        self.0.push((log, until));
        self
    }

    /// The cells that the body of a thunk made. The thunk has run in this heap.
    pub fn body(&self, thunk: Pointer) -> &'a [Pointer] {
        let mut logs = self.0.iter().rev().filter(|(_, until)| thunk < *until);
        logs.find_map(|(log, _)| log.body(thunk)).unwrap_or_default()
    }
}
