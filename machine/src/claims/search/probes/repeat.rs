//! Repeats a stretch of operations from the same versions.

use super::Stretch;
use crate::claims::Argument;
use crate::claims::candidate::{Refutation, length_after, repeats_needed};
use crate::claims::runner::{Choice, CostsKind, OrStop, Totals};
use crate::claims::search::Round;
use crate::claims::usage::ancestry;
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

    /// Runs for the second time those of the last `width` operations that lead to the latest.
    fn repeat_stretch(&mut self, expensive: usize, width: usize) -> OrStop<Option<Stretch>> {
        let checkpoint = self.runner.checkpoint();
        let skipped = checkpoint.length - width;
        let (mut names, mut choices) = (vec![0; width], Vec::new());
        for (at, _) in ancestry(&self.runner.log, skipped).iter().enumerate().filter(|it| *it.1) {
            let step = &self.runner.log[skipped + at];
            choices.clear();
            choices.extend(step.arguments.iter().map(|&argument| match argument {
                Argument::Version(it) if it > skipped => Choice::Version(names[it - skipped - 1]),
                other => other.into(),
            }));
            if !self.runner.attempt(step.operation, &choices)? {
                self.runner.restore(&checkpoint);
                return Ok(None);
            }
            names[at] = self.runner.log.len();
        }
        let stretch @ Stretch { totals: each, operations, .. } =
            self.since(checkpoint.totals, checkpoint.length);
        self.score(expensive, stretch);
        if let Some(left) = self.length.checked_sub(checkpoint.length) {
            let all = checkpoint.totals.calls + each.calls * (left / operations) as Cost;
            self.findings.greatest_cost = self.findings.greatest_cost.max(all);
        }
        if self.limits_total(CostsKind::Exact) {
            self.runner.coverage.approach(each.cost, each.allowed);
            self.note_refutation(each, operations);
        } else if self.limits_total(CostsKind::Asymptotic) {
            self.add_samples([stretch], checkpoint.length - operations, operations);
        }
        self.runner.restore(&checkpoint);
        Ok(Some(stretch))
    }

    /// Keeps the log, which ends in a stretch, if repeating that refutes sooner than any before.
    pub(super) fn note_refutation(&mut self, each: Totals, stretch: usize) {
        let Some(repeats) = repeats_needed(self.runner.totals, each) else { return };
        let length = length_after(self.runner, repeats, stretch);
        let is_sooner = |best: &Refutation| length < best.length - best.length / 32;
        if self.findings.refutation.as_ref().is_none_or(is_sooner) {
            let whole = self.runner.log.len();
            self.findings.refutation = Refutation::by_repeating(self.runner, whole, stretch, each);
        }
    }
}
