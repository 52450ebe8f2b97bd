//! Repeats the end of a usage from the same versions, to see whether a call is as expensive each time.

use super::path::Recording;
use super::sample::{Allowance, Basis, Sums};
use super::series::Measure;
use super::sweep::Sweep;
use super::track::{Place, SMALL_SIZE};
use crate::Cost;
use crate::lower::Clause;
use crate::measure::candidate::{Refutation, repeat_latest};
use crate::measure::runner::{OrStop, Runner, Totals};

/// The most operations that are repeated to make an expensive thunk anew.
pub(super) const MAX_STRETCH: usize = 1024;
/// After a shared write, a stretch counts only if it is still expensive after this many runs.
const RUNS_AFTER_WRITES: usize = 16;

impl Sweep<'_, '_> {
    /// Looks for a way to pay for the latest call again and again. If it ran thunks, that takes a
    /// stretch that makes them anew.
    pub fn try_repeating(
        &mut self,
        recording: &mut Recording,
        place: Place,
        allowance: &Allowance,
    ) -> OrStop {
        let (cost, operation) = (self.runner.last.cost, self.runner.last_operation);
        self.has_history |= !self.runner.is_repeatable();
        if !self.runner.is_amortised(Clause::Costs) || !self.runner.may_repeat_latest() {
            return Ok(());
        } else if self.runner.is_repeatable() {
            self.note_stretch(self.runner.latest_totals(), 1);
            return Ok(());
        }
        // A call that is expensive only once must not hide one that is as expensive each time.
        let (highest, work) = recording.repeated;
        if cost <= highest + highest / 4 && (cost < highest / 2 || 4 * work > recording.level_work)
        {
            return Ok(());
        }
        let (checkpoint, before) = (self.runner.checkpoint(), self.runner.spent.work);
        let is_small = allowance.on(Basis::Size) <= SMALL_SIZE as f64;
        let widest = match self.runner.setup.claim.sequential {
            true => 1,
            false => (cost / 8).clamp(4, MAX_STRETCH as Cost) as usize,
        };
        let widths = std::iter::successors(Some(1), |width| Some(2 * width));
        for width in widths.take_while(|&width| width <= widest.min(checkpoint.length)) {
            let mut sums = Sums::default();
            let mut is_allowed =
                repeat_latest(self.runner, width, |runner| sums.add_latest(runner))?;
            let is_as_expensive = |runner: &Runner| runner.last.cost >= cost - cost / 4;
            let (repeated, mut before) = (sums.calls as usize, checkpoint.totals);
            for _ in 1..if self.runner.totals.has_shared_write { RUNS_AFTER_WRITES } else { 1 } {
                if is_allowed && is_as_expensive(self.runner) {
                    (sums, before) = (Sums::default(), self.runner.totals);
                    is_allowed =
                        repeat_latest(self.runner, repeated, |runner| sums.add_latest(runner))?;
                }
            }
            let is_as_expensive = is_as_expensive(self.runner);
            if is_allowed {
                let measure = Measure::Stretch { operation, width: width.min(3), is_small };
                recording.track.note_mean(
                    self.runner,
                    place,
                    measure,
                    &sums,
                    checkpoint.length - repeated,
                );
                self.note_stretch(self.runner.totals.since(before), repeated);
            }
            self.runner.restore(&checkpoint);
            if !is_allowed || is_as_expensive {
                break;
            }
        }
        recording.repeated = (highest.max(cost), work + self.runner.spent.work - before);
        Ok(())
    }

    /// The runner's usage ends in a stretch, which adds this much each time.
    fn note_stretch(&mut self, each: Totals, operations: usize) {
        if self.runner.limits_total() {
            Refutation::keep_sooner(&mut self.refutation, self.runner, each, operations);
        }
    }
}
