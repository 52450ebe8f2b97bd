//! Turns a counterexample into a square, and finds a fork that shows it.
//!
//! A fork can name only what is live at its step, and only values that can be written. So each
//! candidate fork is run on the original program, and is offered only if it ends as the square does.

use super::evaluation::{Evaluation, Evaluator};
use super::operations::Operation;
use super::source_text::{as_written, with_values};
use super::{Fork, Later, Square};
use crate::cek::{Halt, Machine};
use crate::value::Pointer;
use crate::{Cost, Reason};

/// Each attempt runs the program up to the counterexample again.
const ATTEMPTS: u32 = 4;

/// The evaluations of a counterexample, each with its number for the cell at fault.
pub(super) struct Counterexample<'a> {
    /// `None` for the whole run.
    pub operation: Option<Operation>,
    pub top: (&'a Evaluation, Option<Pointer>),
    pub bottom: Option<(&'a Evaluation, Option<Pointer>)>,
    /// With the cost of the branch.
    pub later: Option<(Later, Cost)>,
    pub message: String,
}

/// Keeps the first counterexample that has a fork, or else the first.
#[derive(Default)]
pub(super) struct BestCounterexample {
    pub square: Option<Square>,
    attempts: u32,
}

impl BestCounterexample {
    pub fn offer<'a>(
        &mut self,
        evaluator: &Evaluator,
        counterexample: impl FnOnce() -> Counterexample<'a>,
    ) {
        if self.attempts == ATTEMPTS || self.square.as_ref().is_some_and(|it| it.fork.is_some()) {
            return;
        }
        self.attempts += 1;
        let square = counterexample().square(evaluator);
        if self.square.is_none() || square.fork.is_some() {
            self.square = Some(square);
        }
    }
}

/// A fork that may show a counterexample.
struct Candidate<'a> {
    at: &'a Machine,
    operation: Option<String>,
    /// Whether the operation itself is the first move towards Δ.
    twice: bool,
}

impl Counterexample<'_> {
    fn square(self, evaluator: &Evaluator) -> Square {
        let start = evaluator.start;
        let (program, entry) = (start.program(), start.program().function(start.function()));
        let site = self.operation.map_or(start.control(), |operation| operation.site);
        let (span, step) =
            self.operation.map_or((entry.span, 0), |it| (program.span(site), it.start));
        let before = self.operation.and_then(|it| advanced(start, it.start, evaluator));
        let written_out = before.as_ref().and_then(|at| with_values(at, &at.visible_variables()));
        Square {
            operation: written_out.unwrap_or_else(|| as_written(program, span)),
            span,
            step,
            top: evaluator.edge(self.top.0, self.top.1, site),
            bottom: self.bottom.map(|(evaluation, cell)| evaluator.edge(evaluation, cell, site)),
            fork: before.and_then(|before| self.fork(&before, evaluator)),
            later: self.later.map(|(later, _)| later),
            message: self.message,
        }
    }

    fn fork(&self, before: &Machine, evaluator: &Evaluator) -> Option<Fork> {
        let operation = self.operation?;
        let step = self.later.as_ref().map_or(operation.start, |(later, _)| later.step);
        let moment = advanced(before, step, evaluator)?;
        let written_out = |at: &Machine| with_values(before, &at.visible_variables());
        let written = as_written(before.program(), before.program().span(operation.site));

        let mut candidates =
            vec![Candidate { at: &moment, operation: written_out(&moment), twice: false }];
        let twice = step == operation.end;
        if twice || step == operation.start {
            let ways = [written_out(before), Some(written)];
            candidates.extend(ways.map(|operation| Candidate { at: before, operation, twice }));
        }
        candidates.into_iter().find_map(|candidate| self.confirm(candidate, evaluator))
    }

    fn confirm(&self, candidate: Candidate, evaluator: &Evaluator) -> Option<Fork> {
        let (Candidate { at, operation, twice }, first) = (candidate, self.top.0);
        let operation = operation?;
        let (moves, mut cost, (last, cell)) = match (&self.later, self.bottom) {
            (Some((later, cost)), Some(bottom)) => (&later.branch[..], *cost, bottom),
            _ => (&[][..], 0, self.top),
        };
        cost += last.machine.cost() + if twice { first.machine.cost() } else { 0 };
        let parts = twice.then_some(&operation).into_iter().chain(moves).chain([&operation]);
        let expression = parts.map(String::as_str).collect::<Vec<_>>().join("; ");

        let mut fork = at.fork(&expression, &[]).ok()?;
        #[cfg(test)]
        {
            let (code, heap) = (fork.code(), fork.heap().clone());
            fork = at.start_on(code, at.model(), heap, fork.function(), fork.environment());
        }
        let halt = fork.run(evaluator.limits);
        let shows_it = match (&halt, &last.halt) {
            (Halt::Done, Halt::Done) => fork.cost() == cost,
            // A fork runs assertions, and one of them may notice first.
            (Halt::Stuck(stuck), Halt::Stuck(expected)) => {
                (stuck.reason(), stuck.cell()) == (expected.reason(), cell)
                    || stuck.reason() == Reason::Assertion
            }
            _ => false,
        };
        shows_it.then(|| Fork { step: at.steps(), expression, outcome: fork.outcome(&halt) })
    }
}

/// The state after `step` steps, from an earlier one.
fn advanced(from: &Machine, step: u64, evaluator: &Evaluator) -> Option<Machine> {
    let mut machine = from.clone();
    machine.skip(step - from.steps(), evaluator.limits);
    (machine.steps() == step).then_some(machine)
}
