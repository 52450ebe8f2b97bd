//! Which cells of a state the page draws.

use std::collections::VecDeque;

use amort_machine::cek::{Cell, FrameKind, Machine, Step};
use amort_machine::core::Program;
use amort_machine::value::{Pointer, Value};

use crate::render::state;

/// Finding all live cells at every step takes too long in a state of more bytes than this.
const LARGE_STATE: u64 = 256 << 10;
/// A step that counts this much against the step limit may have made a state large.
const WIDE_STEP: u64 = 1000;
/// The parts of a value that are searched for pointers, and the frames whose variables are.
const NEAR_PARTS: usize = 48;
const NEAR_FRAMES: usize = 4;

/// Follows a run, and keeps to the cells that it drew last as far as it can.
pub struct Chooser {
    most: usize,
    /// The most recently changed first.
    drawn: Vec<Pointer>,
    is_large: bool,
    /// The work at the last state, if there was one.
    work: Option<u64>,
}

impl Chooser {
    pub fn new(most: usize) -> Chooser {
        Chooser { most, drawn: Vec::new(), is_large: false, work: None }
    }

    /// Gives live cells in order, and the number of all that are live unless the state is large.
    pub fn choose(
        &mut self,
        machine: &Machine,
        last: Option<Step>,
    ) -> (Vec<Pointer>, Option<usize>) {
        let earlier_work = self.work.replace(machine.work());
        if earlier_work.is_none_or(|work| machine.work() - work > WIDE_STEP) {
            self.is_large = self.is_large || is_large(machine);
        }
        let live = (!self.is_large).then(|| machine.live_cells());
        self.drawn = match &live {
            None => nearest(machine, self.most),
            Some(live) if live.len() <= self.most => live.iter().collect(),
            Some(live) => {
                let touched: Vec<_> = last.iter().flat_map(Step::cells).collect();
                let cells = touched.iter().filter_map(|&it| machine.heap().get(it));
                let around = cells.flat_map(|cell| targets(machine.program(), cell));
                let wanted = (touched.iter().copied().chain(around))
                    .chain(nearest(machine, self.most / 4))
                    .chain(self.drawn.iter().copied())
                    .chain(nearest(machine, self.most));
                first_distinct(wanted.filter(|&it| live.contains(it)), self.most)
            }
        };
        let mut drawn = self.drawn.clone();
        drawn.sort_unstable();
        (drawn, live.map(|live| live.len()))
    }
}

fn is_large(machine: &Machine) -> bool {
    // The footprint is that of the last collection, and a snapshot has exactly what is live.
    let exact = || Machine::restore(machine.code(), machine.model(), &machine.snapshot());
    machine.footprint() > LARGE_STATE || !exact().is_ok_and(|it| it.footprint() <= LARGE_STATE)
}

fn first_distinct(pointers: impl Iterator<Item = Pointer>, most: usize) -> Vec<Pointer> {
    let mut seen = rustc_hash::FxHashSet::default();
    pointers.filter(|&pointer| seen.insert(pointer)).take(most).collect()
}

/// The live cells that the running code reaches soonest.
fn nearest(machine: &Machine, most: usize) -> Vec<Pointer> {
    let own = machine.result().map_or(machine.environment(), std::slice::from_ref);
    let mut waiting: VecDeque<_> = own.iter().rev().take(most).flat_map(pointers).collect();
    for frame in machine.frames().take(NEAR_FRAMES) {
        if let FrameKind::Force { thunk, .. } | FrameKind::Lazy { thunk, .. } = frame.kind {
            waiting.push_back(thunk);
        }
        let variables = machine.variables_at(&frame);
        waiting.extend(variables.iter().rev().take(most).flat_map(|it| pointers(&it.value)));
    }
    let mut found = Vec::new();
    while let Some(pointer) = waiting.pop_front().filter(|_| found.len() < most) {
        if let Some(cell) = machine.heap().get(pointer).filter(|_| !found.contains(&pointer)) {
            found.push(pointer);
            // The result of a thunk that is not yet accessed is not live.
            match cell.call() {
                Some(call) => waiting.extend(call.arguments().iter().flat_map(pointers)),
                None => waiting.extend(targets(machine.program(), cell)),
            }
        }
    }
    found
}

/// The pointers near the top of a value.
pub fn pointers(value: &Value) -> impl Iterator<Item = Pointer> {
    let parts = value.nearest_parts(NEAR_PARTS);
    parts.filter_map(|part| if let Value::Pointer(it) = part { Some(*it) } else { None })
}

/// The cells that a cell points to, without its heir.
pub fn targets(program: &Program, cell: &Cell) -> Vec<Pointer> {
    let mut found = Vec::new();
    state::content_with(program, cell, |value| {
        found.extend(pointers(value));
        String::new()
    });
    first_distinct(found.into_iter(), NEAR_PARTS)
}
