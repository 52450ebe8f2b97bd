//! Learns a state's past by running up to it again, so that runs need not remember anything.

use std::collections::VecDeque;

use super::{CallStack, Machine, Step};
use crate::Limits;
use crate::core::TermId;
use crate::value::Pointer;

/// The steps that made or changed one cell, in order. A long history keeps only its two ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellHistory<Place> {
    /// The changes before the gap.
    pub first: Vec<CellChange<Place>>,
    /// The number of changes in the gap.
    pub left_out: u64,
    /// The changes after the gap.
    pub last: VecDeque<CellChange<Place>>,
    cell: Pointer,
    kept: usize,
}

/// A step that made or changed a cell.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CellChange<Place> {
    /// The state just after it.
    pub place: Place,
    /// What it did.
    pub step: Step,
    /// The term that took it.
    pub term: TermId,
    /// The call at the top level that it was part of, if any.
    pub during: Option<TermId>,
}

impl<Place> CellHistory<Place> {
    /// An empty history, which will keep so many changes at each end.
    pub fn new(cell: Pointer, kept: usize) -> Self {
        CellHistory { first: Vec::new(), left_out: 0, last: VecDeque::new(), cell, kept }
    }

    /// Takes the next step of a run. `outermost` is the outermost call that is under way.
    #[inline]
    pub fn follow(&mut self, place: Place, term: TermId, step: Step, outermost: Option<TermId>) {
        if !step.changes(self.cell) {
            return;
        }
        let change = CellChange { place, step, term, during: outermost.filter(|&it| it != term) };
        if self.first.len() < self.kept {
            return self.first.push(change);
        }
        self.last.push_back(change);
        if self.last.len() > self.kept {
            self.last.pop_front();
            self.left_out += 1;
        }
    }
}

impl Step {
    /// Whether the step does more to a cell than read it.
    #[inline]
    pub fn changes(&self, cell: Pointer) -> bool {
        !matches!(self, Step::Unfold { .. } | Step::Recall { .. })
            && self.cells().any(|touched| touched == cell)
    }
}

/// What the explanation of a stuck run says of its past.
pub(super) struct Past {
    pub history: Option<CellHistory<u64>>,
    /// The terms that made the calls under way, with up to four tail calls for each.
    pub calls: CallStack<TermId, 4>,
}

impl Past {
    pub const KEPT_CHANGES: usize = 5;

    /// Follows one cell and the calls, from `start` to the state after `steps` steps.
    pub fn gather(start: &Machine, steps: u64, cell: Option<Pointer>, limits: &Limits) -> Past {
        let mut history = cell.map(|cell| CellHistory::new(cell, Past::KEPT_CHANGES));
        let (mut calls, mut number) = (CallStack::default(), start.steps());
        let mut observer = |term: TermId, step: Step| {
            number += 1;
            if let Some(history) = &mut history {
                history.follow(number, term, step, start.code.outermost_call(&calls));
            }
            calls.follow(step, |_| term, drop);
        };
        start.clone().advance(steps.saturating_sub(start.steps()), limits, &mut observer);
        Past { history, calls }
    }
}
