//! Soundness: if Γ : e ⇓ₙ Δ : v, then ⌜Γ⌝ : e ⇓ₖ ⌜Δ⌝ : v by the real rules, with
//! k + Φ(Δ) − Φ(Γ) ≤ n, where Φ is a natural number.

use super::accessibility::HeapComparison;
use super::counterexample::{BestCounterexample, Counterexample};
use super::evaluation::{Evaluation, Evaluator, Undecided};
use super::log::PastLogs;
use super::operations::Operation;
use super::{Breach, Inequality};
use crate::cek::{Cell, Content, Halt, Heap};
use crate::value::Pointer;
use crate::{Cost, Model};

/// One evaluation under both models.
pub(super) struct BothModels<'a> {
    /// From Γ to Δ.
    pub charged: &'a Evaluation,
    /// From ⌜Γ⌝.
    pub real: &'a Evaluation,
}

impl<'a> BothModels<'a> {
    pub fn inequality(&self) -> Inequality {
        let potential = self.charged.changed().map(|cell| self.rise(cell)).sum();
        Inequality {
            real: self.real.machine.cost(),
            potential,
            charged: self.charged.machine.cost(),
        }
    }

    /// Offers `best` what is unsound. `erased` is ⌜Δ⌝, and `past` is how Γ was made.
    pub fn test(
        &self,
        evaluator: &Evaluator,
        erased: &'a Heap,
        past: PastLogs<'a>,
        operation: Option<Operation>,
        best: &mut BestCounterexample,
    ) -> Result<(), Undecided> {
        if let Some(Breach { cell, counterpart, message }) = self.breach(evaluator, erased, past)? {
            let (top, bottom) = ((self.charged, counterpart), Some((self.real, cell)));
            best.offer(evaluator, || Counterexample {
                operation,
                top,
                bottom,
                later: None,
                message,
            });
        }
        Ok(())
    }

    /// The breach's first heap is the real model's.
    fn breach(
        &self,
        evaluator: &Evaluator,
        erased: &'a Heap,
        past: PastLogs<'a>,
    ) -> Result<Option<Breach>, Undecided> {
        if let Halt::Stuck(stuck) = &self.real.halt {
            let message = format!("the real model is stuck: {}", stuck.message(&self.real.machine));
            return Ok(Some(self.blame(stuck.cell(), message)));
        }
        let comparison = HeapComparison {
            right: erased,
            past_logs: past,
            // A thunk that is never forced may have accessed an older one.
            is_exact: !evaluator.model().is_debit(),
            ..HeapComparison::between(self.real, self.charged)
        };
        if let Some(breach) = comparison.decide(evaluator, Model::Real)?.breach {
            let message = format!("against the real model's result, {}", breach.message);
            return Ok(Some(Breach { message, ..breach }));
        }
        let inequality @ Inequality { real, potential, charged } = self.inequality();
        if !inequality.holds() {
            let most_changed =
                self.charged.changed().max_by_key(|&cell| (self.rise(cell).abs(), cell));
            let message = format!(
                "the real cost {real} and a change of {potential} in Φ exceed the charge {charged}"
            );
            return Ok(Some(self.blame(most_changed, message)));
        }
        Ok(negative_share(self.charged).map(|(cell, share)| {
            let why = "it owes more than the work inside it";
            self.blame(Some(cell), format!("{cell} makes Φ negative, by {}: {why}", -share))
        }))
    }

    fn rise(&self, cell: Pointer) -> Cost {
        let potential = |heap: &Heap| heap.get(cell).map_or(0, Cell::potential);
        potential(self.charged.after()) - potential(&self.charged.before)
    }

    fn blame(&self, cell: Option<Pointer>, message: String) -> Breach {
        // Outside the debit models the two make their cells in the same order.
        let is_shared = |&cell: &Pointer| {
            !self.charged.machine.model().is_debit() || cell < self.real.before.next_pointer()
        };
        let place = self.charged.log.top_level().iter().position(|&made| Some(made) == cell);
        let in_real = place.and_then(|place| self.real.log.top_level().get(place).copied());
        Breach { cell: in_real.or(cell.filter(is_shared)), counterpart: cell, message }
    }
}

/// Finds a new thunk whose share of Φ, with that of the thunks inside it, is below 0.
///
/// This is the invariant by which the paper keeps Φ natural. Without it the inequality would hold
/// of a model that moves a debit from the thunk it forces to one that it never does.
fn negative_share(evaluation: &Evaluation) -> Option<(Pointer, Cost)> {
    let (first, heap) = (evaluation.before.next_pointer().0, evaluation.after());
    if !evaluation.machine.model().is_debit() {
        return None;
    }
    let mut totals = vec![0];
    for cell in evaluation.new_cells() {
        totals.push(totals[totals.len() - 1] + heap.get(cell).map_or(0, Cell::potential));
    }
    let before = |cell: Pointer| totals[(cell.0 - first) as usize];
    evaluation.new_cells().find_map(|thunk| match &heap.get(thunk)?.content {
        Content::Owing(owing) => {
            Some((thunk, before(owing.made_until) - before(thunk))).filter(|&(_, share)| share < 0)
        }
        _ => None,
    })
}
