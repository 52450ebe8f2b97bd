//! Everything that happens to one cell.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use amort_machine::cek::{CellChange, CellHistory, Machine, Step, Write};
use amort_machine::core::TermId;
use amort_machine::value::Pointer;

use super::scan::{Scan, may_yet_change};
use super::{Place, Result, Session, SessionError};

/// How many of the first and of the last events are kept.
const KEPT: usize = 500;

/// A step that made or changed a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The state just after it.
    pub place: Place,
    /// What it did.
    pub step: Step,
    /// The term that took it.
    pub term: TermId,
    /// The call at the top level that it was part of, if any.
    pub during: Option<TermId>,
}

/// The events of a cell, in order. A very long history has a gap in the middle.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct History {
    /// Whether the cell was made before the first run, which is then a saved fork.
    pub is_older: bool,
    /// The events before the gap.
    pub first: Vec<Event>,
    /// The number of events in the gap.
    pub left_out: u64,
    /// The events after the gap.
    pub last: VecDeque<Event>,
    writes: Vec<(Place, String)>,
}

impl History {
    /// What an event wrote, such as `@3.(2) <- 7`, if it is a write.
    pub fn written(&self, event: &Event) -> Option<&str> {
        self.writes.iter().find(|it| it.0 == event.place).map(|it| it.1.as_str())
    }
}

/// The place of a change, with what it wrote.
type Changes = CellHistory<(Place, Option<String>)>;

impl Session {
    /// What happens to a cell on the way to this branch, and on it up to its end.
    pub fn history(&mut self, cell: Pointer) -> Result<History> {
        self.history_at(cell, None)
    }

    /// The same for the element or field at one position of a mutable cell.
    pub fn history_of_part(&mut self, cell: Pointer, position: usize) -> Result<History> {
        self.history_at(cell, Some(position))
    }

    fn history_at(&mut self, cell: Pointer, position: Option<usize>) -> Result<History> {
        let end = self.end_of(self.current);
        let ancestry = std::iter::successors(Some(end), |place| self.branch(place.branch).parent());
        let mut history = CellHistory::new(cell, KEPT);
        for until in ancestry.collect::<Vec<_>>().into_iter().rev() {
            self.follow(cell, position, until, &mut history)?;
        }
        let is_made_in_time = history.first.first().is_some_and(|event| {
            use Step::{Eager, Fold, Lazy, Memo};
            matches!(event.step, Fold { .. } | Memo { .. } | Lazy { .. } | Eager { .. })
        });
        let mut is_older = false;
        if !is_made_in_time {
            let start = self.timeline(super::BranchId::ROOT).first_state()?;
            is_older = cell < start.heap().next_pointer();
            if !is_older {
                return Err(SessionError::NoSuchCell(cell));
            }
        }
        let places = history.first.iter().chain(&history.last).map(|it| it.place.clone());
        let writes = places.filter_map(|(place, written)| Some((place, written?))).collect();
        let event = |CellChange { place: (place, _), step, term, during, .. }| Event {
            place,
            step,
            term,
            during,
        };
        Ok(History {
            is_older,
            writes,
            first: history.first.into_iter().map(event).collect(),
            left_out: history.left_out,
            last: history.last.into_iter().map(event).collect(),
        })
    }

    /// Adds the events of one branch, from when the cell is made until it is collected.
    fn follow(
        &mut self,
        cell: Pointer,
        position: Option<usize>,
        until: Place,
        history: &mut Changes,
    ) -> Result<()> {
        let timeline = self.timeline(until.branch);
        let is_unmade = |machine: &Machine| machine.heap().next_pointer() <= cell;
        let first = timeline.last_snapshot_where(is_unmade)?.min(until.step);
        let mut scan = Scan::from(timeline.state_at(first)?, &timeline.limits).watching(Some(cell));
        let code = scan.machine.code().clone();
        while scan.machine.steps() < until.step && may_yet_change(&scan.machine, cell) {
            scan.visit_batch::<()>(until.step, |visit| {
                if visit.changes(cell, position) {
                    let written = visit
                        .write
                        .as_ref()
                        .map(|(write, after)| assignment(write, position, after));
                    let place = (Place { step: visit.number, ..until }, written);
                    history.follow(
                        place,
                        visit.term,
                        *visit.step,
                        code.outermost_call(visit.calls),
                    );
                }
                ControlFlow::Continue(())
            })?;
        }
        Ok(())
    }
}

/// A write as OCaml would say it. Of several positions it shows the one that is asked for.
fn assignment(write: &Write, position: Option<usize>, after: &Machine) -> String {
    let Write { cell, ref positions, .. } = *write;
    let name = |position| after.part_name(cell, position);
    let only = position.or((positions.len() == 1).then_some(positions.start));
    match only.and_then(|at| Some((at, after.part(cell, at)?))) {
        Some((at, value)) => format!("{} <- {}", name(at), value.brief(after.program())),
        None => format!("{} to {}", name(positions.start), name(positions.end - 1)),
    }
}
