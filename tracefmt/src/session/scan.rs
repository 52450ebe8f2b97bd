//! Runs through recorded steps, and follows the calls as it goes.

use std::ops::ControlFlow;

use amort_machine::Limits;
use amort_machine::cek::{CallStack, FrameKind, Machine, Step, Write};
use amort_machine::core::TermId;
use amort_machine::value::Pointer;

use super::timeline::short_of;
use crate::TraceError;

/// The steps that the machine takes before they are looked at.
const BATCH: u64 = 2048;

/// What a scan knows of one state.
pub(super) struct Visit<'a> {
    pub number: u64,
    /// The step that led to it, and the term that took that step.
    pub step: &'a Step,
    pub term: TermId,
    /// The term before `control` in the same body, or `None` if a body starts here.
    pub previous: Option<TermId>,
    pub control: TermId,
    /// The calls, forces and `lazy`s that wait for a body, outermost first.
    pub calls: &'a CallStack<TermId>,
    /// If the step wrote to the [watched](Scan::watching) cell: what it wrote, and the state itself.
    pub write: Option<(Write, &'a Machine)>,
}

impl Visit<'_> {
    /// Whether the step changed a cell, and if it is a write to the watched one, this position.
    pub fn changes(&self, cell: Pointer, position: Option<usize>) -> bool {
        let written = self.write.as_ref().zip(position);
        self.step.changes(cell)
            && written.is_none_or(|((write, _), at)| write.positions.contains(&at))
    }
}

pub(super) struct Scan {
    /// It may be up to a batch ahead of the last visit.
    pub machine: Machine,
    limits: Limits,
    calls: CallStack<TermId>,
    batch: Vec<(TermId, Step)>,
    watched: Option<Pointer>,
}

impl Scan {
    pub fn from(machine: Machine, limits: &Limits) -> Scan {
        let calls = waiting_calls(&machine).collect::<Vec<_>>().into_iter().rev().collect();
        Scan { machine, limits: limits.clone(), calls, batch: Vec::new(), watched: None }
    }

    /// Also tells which parts of a cell are written.
    pub fn watching(self, cell: Option<Pointer>) -> Scan {
        Scan { watched: cell.filter(|_| self.machine.program().may_have_state()), ..self }
    }

    /// Visits the next few states, none after `last`. It cannot go on after a break.
    pub fn visit_batch<T>(
        &mut self,
        last: u64,
        mut visit: impl FnMut(&Visit) -> ControlFlow<T>,
    ) -> Result<Option<T>, TraceError> {
        let first = self.machine.steps();
        // A step does not say where in its cell it writes, so this follows behind to see.
        let mut behind = self.watched.map(|_| self.machine.clone());
        self.take_steps(BATCH.min(last - first))?;
        for (at, (term, step)) in self.batch.iter().enumerate() {
            let mut previous = step.enters().is_none().then_some(*term);
            self.calls.follow(*step, |_| *term, |call| previous = Some(call));
            let control = self.batch.get(at + 1).map_or(self.machine.control(), |next| next.0);
            let number = first + at as u64 + 1;
            let write = match behind.as_mut().filter(|_| step.written() == self.watched) {
                Some(behind) => {
                    skip_to(behind, number - 1, &self.limits)?;
                    let write = behind.next_write();
                    skip_to(behind, number, &self.limits)?;
                    write.map(|write| (write, &*behind))
                }
                None => None,
            };
            let state =
                Visit { number, step, term: *term, previous, control, calls: &self.calls, write };
            if let ControlFlow::Break(found) = visit(&state) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Not generic, so that the machine's loop is compiled once for every kind of scan.
    fn take_steps(&mut self, count: u64) -> Result<(), TraceError> {
        let (batch, goal) = (&mut self.batch, self.machine.steps() + count);
        batch.clear();
        let mut keep = |term, step| batch.push((term, step));
        let halt = self.machine.advance(count, &self.limits, &mut keep);
        if self.machine.steps() == goal { Ok(()) } else { Err(short_of(goal, halt)) }
    }
}

fn skip_to(machine: &mut Machine, goal: u64, limits: &Limits) -> Result<(), TraceError> {
    let halt = machine.skip(goal - machine.steps(), limits);
    if machine.steps() == goal { Ok(()) } else { Err(short_of(goal, halt)) }
}

/// Whether a cell is still to be made, or not yet collected.
pub(super) fn may_yet_change(machine: &Machine, cell: Pointer) -> bool {
    cell >= machine.heap().next_pointer() || machine.heap().get(cell).is_some()
}

/// The terms that wait for the body of a function, innermost first. A `spend` is not one.
pub(super) fn waiting_calls(machine: &Machine) -> impl Iterator<Item = TermId> {
    let calls = machine.frames().filter(|frame| !matches!(frame.kind, FrameKind::Spend { .. }));
    calls.map(|frame| frame.site)
}
