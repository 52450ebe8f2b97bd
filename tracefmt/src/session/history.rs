//! Everything that happens to one cell.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use amort_machine::cek::{CellChange, CellHistory, Machine, Step};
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
}

impl Session {
    /// What happens to a cell on the way to this branch, and on it up to its end.
    pub fn history(&mut self, cell: Pointer) -> Result<History> {
        let end = self.end_of(self.current);
        let ancestry = std::iter::successors(Some(end), |place| self.branch(place.branch).parent());
        let mut history = CellHistory::new(cell, KEPT);
        for until in ancestry.collect::<Vec<_>>().into_iter().rev() {
            self.follow(cell, until, &mut history)?;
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
        let event =
            |CellChange { place, step, term, during, .. }| Event { place, step, term, during };
        Ok(History {
            is_older,
            first: history.first.into_iter().map(event).collect(),
            left_out: history.left_out,
            last: history.last.into_iter().map(event).collect(),
        })
    }

    /// Adds the events of one branch, from when the cell is made until it is collected.
    fn follow(
        &mut self,
        cell: Pointer,
        until: Place,
        history: &mut CellHistory<Place>,
    ) -> Result<()> {
        let timeline = self.timeline(until.branch);
        let is_unmade = |machine: &Machine| machine.heap().next_pointer() <= cell;
        let first = timeline.last_snapshot_where(is_unmade)?.min(until.step);
        let mut scan = Scan::from(timeline.state_at(first)?, &timeline.limits);
        let code = scan.machine.code().clone();
        while scan.machine.steps() < until.step && may_yet_change(&scan.machine, cell) {
            scan.visit_batch::<()>(until.step, |visit| {
                let place = Place { step: visit.number, ..until };
                history.follow(place, visit.term, *visit.step, code.outermost_call(visit.calls));
                ControlFlow::Continue(())
            })?;
        }
        Ok(())
    }
}
