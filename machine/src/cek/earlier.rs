//! The evaluations that came before a stuck one on the same heap, such as a usage's operations.

use super::history::Past;
use super::trail::Trail;
use super::{CellHistory, Machine, Stuck};
use crate::Limits;
use crate::source::Diagnostic;

/// What they did to the cell or the value at fault. They are numbered from 0.
pub(crate) struct Earlier {
    history: Option<CellHistory<usize>>,
    trail: Trail,
}

impl Earlier {
    pub fn new(stuck: &Stuck) -> Earlier {
        let history = stuck.cell().map(|cell| CellHistory::new(cell, Past::KEPT_CHANGES));
        Earlier { history, trail: Trail::default() }
    }

    /// Runs the next evaluation to its end. Each argument may be the result of an earlier one.
    pub fn follow(
        &mut self,
        machine: &mut Machine,
        arguments: Vec<Option<usize>>,
        limits: &Limits,
    ) {
        let evaluation = self.trail.begin(arguments);
        while let Some((term, step)) = self.trail.step(machine, limits) {
            self.history.iter_mut().for_each(|it| it.follow(evaluation, term, step, None));
        }
    }

    /// As [`Machine::explain`], for the evaluation after these, which began with `start`.
    pub fn explain(
        mut self,
        (end, stuck): (&Machine, &Stuck),
        (start, arguments): (&Machine, Vec<Option<usize>>),
        name: impl Fn(usize) -> String,
        limits: &Limits,
    ) -> Diagnostic {
        let last = self.trail.begin(arguments);
        let past = self.history.iter().flat_map(|history| end.tell_all(history, |&it| name(it)));
        let report = end.account(stuck, start, past.collect(), limits);
        end.mark_origin(report, stuck, start, self.trail, limits, |at| match at.evaluation {
            evaluation if evaluation == last => format!("step {}", at.step),
            evaluation => name(evaluation),
        })
    }
}
