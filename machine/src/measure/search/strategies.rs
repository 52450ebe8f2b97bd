//! How a trial chooses the plans and the lengths of its rounds.

use rand::Rng;

use super::trial::RunningTrial;
use super::{Findings, UsagePlan};
use crate::claims::slot;
use crate::measure::runner::OrStop;
use crate::random::{any_scale, one_of};

/// How a trial chooses its plans.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Strategy {
    /// Unrelated plans at random lengths.
    Random,
    /// Many short plans, then variations of the most expensive at greater lengths.
    HillClimb,
    /// One long filling and draining, with a few operations tried at every size.
    FillThenDrain,
    /// Short cycles on small versions, run for longer if they leave something behind.
    SmallCycles,
    /// Short cycles on versions that are small, and were large.
    CyclesAfterDraining,
}

/// They take turns, each with so many quarters of a usual trial's budget. Their number is prime, so
/// that each of a few shards gets all kinds.
pub(super) const STRATEGIES: [(Strategy, u64); 7] = [
    (Strategy::Random, 4),
    (Strategy::HillClimb, 4),
    (Strategy::FillThenDrain, 8),
    (Strategy::SmallCycles, 2),
    (Strategy::Random, 4),
    (Strategy::HillClimb, 4),
    (Strategy::CyclesAfterDraining, 1),
];

impl RunningTrial<'_, '_> {
    /// Runs some rounds.
    pub fn follow_strategy(&mut self) -> OrStop {
        match self.trial.strategy {
            // The shortest counterexamples come first.
            _ if self.trial.number == 0 => self.random(8),
            Strategy::Random => self.random(self.trial.operations as usize / 2),
            Strategy::HillClimb => self.hill_climb(),
            Strategy::FillThenDrain => self.fill_then_drain(),
            Strategy::SmallCycles => self.small_cycle(),
            Strategy::CyclesAfterDraining => self.cycle_after_draining(),
        }
    }

    /// Runs unrelated plans at one length.
    fn random(&mut self, longest: usize) -> OrStop {
        let left = self.trial.operations.saturating_sub(self.runner.spent.operations) as usize;
        let longest = longest.min(left).min(self.trial.longest as usize);
        let least = if self.generator.rng.random_ratio(1, 3) { longest / 8 } else { 2 };
        let length = any_scale(&mut self.generator.rng, least.max(2), longest);
        let until = self.runner.spent.operations + self.trial.operations / 12;
        while self.runner.spent.operations <= until {
            let plan = self.generator.random_plan(length);
            self.round(&plan, length)?;
        }
        Ok(())
    }

    /// Runs plain plans, each as long as the operations that are left allow.
    fn fill_then_drain(&mut self) -> OrStop {
        let turn = (self.trial.number / STRATEGIES.len() as u64) as u32;
        let first = turn.wrapping_add(self.runner.setup.options.seed as u32) as usize;
        (first..).try_for_each(|turn| {
            let plan = self.generator.fill_then_drain(turn);
            let left = self.trial.operations.saturating_sub(self.runner.spent.operations);
            let length = plan.length_for((left - left / 16) as usize);
            // With fewer than 4 operations, none would fall to the filling.
            self.round(&plan, length.min(self.trial.longest as usize).max(4)).map(drop)
        })
    }

    /// Looks for plans that make one operation expensive: runs many while they are short, and ever
    /// fewer of the best, with variations, at greater lengths.
    fn hill_climb(&mut self) -> OrStop {
        let (focus, mut length) = (self.choose_bound(), self.generator.rng.random_range(16..64));
        let longest = (self.trial.operations / 8).min(self.trial.longest).max(64) as usize;
        let stages = (longest / length).ilog2() / 2 + 1;
        let mut ranked: Vec<(f64, UsagePlan)> = Vec::new();
        for stage in 0..stages {
            let (start, share) =
                (self.runner.spent.operations, self.trial.operations / u64::from(stages + 1));
            let mut survivors = std::mem::take(&mut ranked).into_iter();
            while self.runner.spent.operations <= start + share {
                let is_early = self.runner.spent.operations <= start + share / 2;
                let mut plan = match (survivors.next().filter(|_| is_early), ranked.len()) {
                    (Some((_, survivor)), _) => survivor,
                    (None, count) if count == 0 || stage == 0 && is_early => {
                        self.generator.random_plan(length)
                    }
                    (None, count) => {
                        let rank = any_scale(&mut self.generator.rng, 1, count.min(7)) - 1;
                        self.generator.vary(&ranked[rank].1, length)
                    }
                };
                let findings = self.round(&plan, length)?;
                plan.cycle = findings.cycle.map_or(Vec::new(), |cycle| cycle.templates);
                let score = findings.scores[focus];
                ranked.insert(ranked.partition_point(|other| other.0 > score), (score, plan));
                ranked.truncate(32);
            }
            length *= 4;
        }
        Ok(())
    }

    /// The [`slot`] of any bound.
    fn choose_bound(&mut self) -> usize {
        let operations = &self.generator.claim.operations;
        let bounded: Vec<_> =
            (0..operations.len()).filter(|&it| !operations[it].bounds.is_empty()).collect();
        let operation = one_of(&mut self.generator.rng, &bounded);
        match &operations[operation].bounds[..] {
            [only] => slot(operation, only.clause),
            bounds => slot(operation, one_of(&mut self.generator.rng, bounds).clause),
        }
    }

    /// Runs one cycle at ever greater lengths, for as long as something builds up: what its version
    /// retains, or what an operation on it costs.
    fn small_cycle(&mut self) -> OrStop {
        let (plan, mut length) = self.generator.small_cycle();
        let longest = (self.trial.operations / 4).min(self.trial.longest) as usize;
        let (mut earlier, mut earlier_retained) = (None::<Findings>, 0);
        loop {
            let findings = self.round(&plan, length)?;
            let retained =
                findings.results.iter().map(|&it| self.runner.retained(it)).max().unwrap_or(0);
            let has_built_up = |earlier: &Findings| {
                let mut magnitudes = findings.magnitudes.iter().zip(&earlier.magnitudes);
                retained > 2 * earlier_retained
                    || magnitudes.any(|(now, before)| now > &(before + 2))
            };
            length *= 4;
            // A cycle that does not keep the size is left to the other strategies.
            let is_small =
                self.runner.totals.largest <= 256.min(length as i64 / 16) || earlier.is_none();
            if length > longest || !is_small || !earlier.as_ref().is_none_or(has_built_up) {
                return Ok(());
            }
            (earlier, earlier_retained) = (Some(findings), retained);
        }
    }

    fn cycle_after_draining(&mut self) -> OrStop {
        let longest = (self.trial.operations / 2).min(self.trial.longest) as usize;
        let length = any_scale(&mut self.generator.rng, (longest / 16).max(16), longest);
        let plan = self.generator.cycle_after_draining();
        self.round(&plan, length).map(drop)
    }
}
