//! Evaluation by the real rules whose effects are then undone.

use super::evaluator::Evaluator;
use super::judgement::Result;
use crate::Model;
use crate::value::Pointer;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Assertion,
    /// Skips assertions, so no other dry run is ever inside or around one.
    LookAhead,
}

pub(super) struct DryRun {
    purpose: Purpose,
    /// The first cell made inside it.
    first_cell: Pointer,
    /// How many thunks were running when it began.
    pub running_thunks: usize,
}

impl Evaluator<'_> {
    /// Runs `attempt` by the real rules, and puts everything back however it ends.
    pub fn dry_run<T>(
        &mut self,
        purpose: Purpose,
        attempt: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let before = (self.rules, self.calls, self.own_cost);
        let (first_cell, running_thunks) = (self.heap.next(), self.running_thunks.len());
        self.dry_runs.push(DryRun { purpose, first_cell, running_thunks });
        self.heap.checkpoint();
        self.rules = Model::Real;
        let result = attempt(self);
        self.heap.roll_back();
        self.dry_runs.pop();
        (self.rules, self.calls, self.own_cost) = before;
        result
    }

    /// What the innermost dry run is for, if one is open.
    pub fn dry_run_purpose(&self) -> Option<Purpose> {
        self.dry_runs.last().map(|dry_run| dry_run.purpose)
    }

    /// Whether the innermost assertion may find a balance on this cell that the run would not have,
    /// because the real rules of an enclosing one skip saves. That is so if the enclosing assertion
    /// made the cell, or is forcing the thunk that the innermost one stands in.
    pub fn may_have_skipped_saves_on(&self, cell: Pointer) -> bool {
        self.dry_runs.first().zip(self.dry_runs.last()).is_some_and(|(outermost, innermost)| {
            cell >= outermost.first_cell || innermost.running_thunks > outermost.running_thunks
        })
    }
}
