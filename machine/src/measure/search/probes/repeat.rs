//! Repeats a stretch of operations from the same versions.

use super::Stretch;
use crate::measure::candidate::{Refutation, repeat_latest};
use crate::measure::runner::{Bounds, OrStop};
use crate::measure::search::Round;
use crate::{Cost, Model};

impl Round<'_, '_> {
    /// Repeats ever more of what led to the latest operation, until that operation is expensive the
    /// second time too. If its work is memoised, that takes a stretch that makes the thunk anew.
    pub(super) fn find_stretch(&mut self, expensive: usize, calls: Cost) -> OrStop {
        let length = self.runner.log.len();
        let widest = if self.generator.claim.sequential {
            1
        } else {
            length.min(self.probe_budget.max(8) as usize / 2 + 4)
        };
        let (mut width, mut best_rate) = (1, 1.0_f64);
        while width <= widest && (width <= 2 || calls as f64 > best_rate * width as f64 / 2.0) {
            let Some(stretch) = self.repeat_stretch(expensive, width)? else { break };
            best_rate = best_rate.max(stretch.rate());
            if self.generator.claim.model == Model::Real && self.runner.last.cost >= calls {
                break;
            }
            width += (width / 3).max(1);
        }
        Ok(())
    }

    fn repeat_stretch(&mut self, expensive: usize, width: usize) -> OrStop<Option<Stretch>> {
        let checkpoint = self.runner.checkpoint();
        if !repeat_latest(self.runner, width, |_| {})? {
            self.runner.restore(&checkpoint);
            return Ok(None);
        }
        let stretch @ Stretch { totals: each, operations, .. } =
            self.since(checkpoint.totals, checkpoint.length);
        self.score(expensive, stretch);
        if self.runner.limits_total() {
            self.runner.coverage.approach(each.cost, each.allowed);
            Refutation::keep_sooner(&mut self.findings.refutation, self.runner, each, operations);
        }
        if let Some(left) = self.length.checked_sub(checkpoint.length) {
            self.note_greatest_cost(
                checkpoint.totals.calls + each.calls * (left / operations) as Cost,
                operations,
            )?;
        }
        self.runner.restore(&checkpoint);
        Ok(Some(stretch))
    }

    /// Notes what the usage would cost with its last operations repeated to the round's length. After a
    /// shared write that must be run, and only `growth` needs it.
    fn note_greatest_cost(&mut self, calculated: Cost, operations: usize) -> OrStop {
        let greatest = &mut self.findings.greatest_cost;
        if !self.runner.totals.has_shared_write {
            *greatest = calculated.max(*greatest);
        } else if self.runner.setup.bounds == Bounds::Ignored
            && calculated > *greatest + *greatest / 8
        {
            while self.runner.log.len() + operations <= self.length
                && repeat_latest(self.runner, operations, |_| {})?
            {
                *greatest = self.runner.totals.calls.max(*greatest);
            }
        }
        Ok(())
    }
}
