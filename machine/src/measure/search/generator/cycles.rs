//! Plans that repeat a short cycle on a version that stays small. A cheap cycle can leave something
//! behind each time, and a version that was once large can stay slow.

use rand::Rng;
use rand::seq::SliceRandom;

use super::PlanGenerator;
use crate::measure::plan::{End, Phase};
use crate::measure::search::{Template, UsagePlan};
use crate::random::{any_scale, one_of};

impl PlanGenerator<'_> {
    /// Builds a small version, repeats a cycle on it, and drains it. Also gives a length at which
    /// the cycle is run a few times.
    pub fn small_cycle(&mut self) -> (UsagePlan, usize) {
        let most = one_of(&mut self.rng, &[4, 4, 4, 8, 64]);
        let size = any_scale(&mut self.rng, 1, most + 1) - 1;
        let (fill, cycle) = (self.fill(size), self.balanced_cycle());
        let length = 2 * fill.len() + 6 * cycle.len() + 8;
        let drain = self.drain(1);
        let fill = Phase { end: End::After(fill.len()), ..Phase::cycling(fill, 8) };
        let phases = (size > 0).then_some(fill).into_iter().chain([Phase::cycling(cycle, 7)]);
        (self.plan_of(phases.chain(drain).collect()), length)
    }

    /// Builds a large version, drains it until it is small, and repeats a cycle on it.
    pub fn cycle_after_draining(&mut self) -> UsagePlan {
        let growing = self.growing_operation();
        let fill = Phase::cycling(self.templates_for(growing), 15);
        let end = End::AtSize(any_scale(&mut self.rng, 1, 4) as i64);
        let drain = self.drain(17).map(|phase| Phase { end, ..phase });
        let cycle = Phase::cycling(self.balanced_cycle(), 4);
        self.plan_of([fill].into_iter().chain(drain).chain([cycle]).collect())
    }

    fn plan_of(&mut self, phases: Vec<Phase>) -> UsagePlan {
        UsagePlan::of(phases, 2, self.rng.random())
    }

    fn fill(&mut self, size: usize) -> Vec<Template> {
        let first = one_of(&mut self.rng, &self.facts.growing);
        let is_mixed = self.rng.random_ratio(1, 3);
        let next = |_| {
            let any = one_of(&mut self.rng, &self.facts.growing);
            self.templates_for(if is_mixed { any } else { first })
        };
        (0..size).flat_map(next).collect()
    }

    fn drain(&mut self, share: usize) -> Option<Phase> {
        let shrinking = &self.facts.shrinking;
        let operation = (!shrinking.is_empty()).then(|| one_of(&mut self.rng, shrinking))?;
        Some(Phase::cycling(self.templates_for(operation), share))
    }

    /// As many operations that grow a version as that shrink it, in any order, and perhaps another.
    fn balanced_cycle(&mut self) -> Vec<Template> {
        let (growing, shrinking) = (&self.facts.growing, &self.facts.shrinking);
        let longest_run = one_of(&mut self.rng, &[1, 1, 1, 1, 1, 3, 3, 64]);
        let mut runs = Vec::new();
        for _ in 0..one_of(&mut self.rng, &[0, 1, 1, 1, 2, 2, 2, 2, 3]) {
            let (times, up) = (any_scale(&mut self.rng, 1, longest_run), self.growing_operation());
            if !shrinking.is_empty() {
                runs.extend([(up, times), (one_of(&mut self.rng, shrinking), times)]);
            }
        }
        let others: Vec<_> = (0..self.claim.operations.len())
            .filter(|it| !growing.contains(it) && !shrinking.contains(it))
            .collect();
        if !others.is_empty() && (runs.is_empty() || self.rng.random_ratio(1, 4)) {
            runs.push((one_of(&mut self.rng, &others), 1));
        }
        if runs.is_empty() {
            let last = self.operation();
            return self.cycle(last);
        }
        runs.shuffle(&mut self.rng);
        let run = |(operation, times)| vec![self.templates_for(operation); times].concat();
        runs.into_iter().flat_map(run).collect()
    }
}
