//! For `costs O(E)`: counts a stretch or a cycle as repeated for ever. Otherwise the allowance that
//! was earned before it would hide what it costs.

use super::Stretch;
use crate::Cost;
use crate::claims::report::slot;
use crate::claims::runner::{Checkpoint, Sample, level_of};
use crate::claims::search::Round;
use crate::lower::Clause;

/// A cycle is not taken for steady before it has gone round this often.
const MIN_LAPS: usize = 16;

impl Round<'_, '_> {
    /// For each operation, its own cost in the stretch over the allowance of all of it.
    fn shares(&self, stretch: Stretch) -> impl Iterator<Item = f64> + use<> {
        let costs = self.runner.costs_in(stretch.start..stretch.start + stretch.operations);
        costs.into_iter().map(move |cost| cost as f64 / stretch.totals.allowed.max(1) as f64)
    }

    /// Adds a sample for each operation, as if the cheapest of the stretches went on for ever after
    /// `length` operations.
    pub(super) fn add_samples<const N: usize>(
        &mut self,
        stretches: [Stretch; N],
        length: usize,
        period: usize,
    ) {
        let mut shares = stretches.map(|it| self.shares(it));
        let Stretch { totals, operations, .. } = stretches[N - 1];
        let bound = totals.allowed as f64 / operations as f64;
        let sample = Sample { bound, period, length, ..self.runner.sample(0.0) };
        let mut total = 0.0;
        for operation in 0..self.generator.claim.operations.len() {
            let constant = shares.iter_mut().flat_map(Iterator::next).fold(f64::MAX, f64::min);
            self.runner.ratios.add(slot(operation, Clause::Costs), Sample { constant, ..sample });
            total += constant;
        }
        self.runner.ratios.add_total(sample.level(), total);
    }

    /// Whether to go on with a cycle that began at `start`, because it may raise a constant. Its
    /// latest laps are `windows`, and the second of those is half of all `laps`.
    ///
    /// A cycle may for a while spend what the operations before it saved up. So it counts as steady
    /// only if it keeps the size, and has far outlasted those operations or far outspent them.
    pub(super) fn may_raise_constant(
        &mut self,
        start: &Checkpoint,
        windows: [Stretch; 2],
        laps: usize,
        keeps_size: bool,
    ) -> bool {
        let level = level_of(start.length, self.runner.totals.largest);
        // A cycle that changes the size counts only as a part of its usage, and so for less.
        let margin = if keeps_size { 1.02 } else { 2.0 };
        let best =
            |operation| self.runner.ratios.best(slot(operation, Clause::Costs), level).constant;
        let mut shares = self.shares(windows[1]).enumerate();
        if !shares.any(|(operation, share)| share > margin * best(operation)) {
            return false;
        }
        let (all, before) = (self.since(start.totals, start.length), start.totals);
        let has_outlasted = all.operations >= 4 * start.length
            || all.operations >= start.length && all.totals.allowed >= before.allowed;
        let saved: Cost = before.cost + before.allowed;
        if laps < MIN_LAPS || !has_outlasted && all.totals.cost < 32 * saved {
            return true;
        }
        if keeps_size {
            self.add_samples(windows, start.length, all.operations.div_ceil(laps));
        }
        false
    }
}
