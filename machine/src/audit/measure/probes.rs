//! Chooses where to try cycles and stretches.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::SURVEY_LEVEL;
use super::curve::CurveKey;
use super::evidence::{Evidence, Point};
use super::experiment::{self, Experiment, Probe};
use super::runner::Stop;

/// Cycles and stretches are tried on this many of the plans on which a function is most expensive.
const PROBED_PLANS: usize = 5;
/// If no call in the survey costs this much, cycles are sought one level higher, where an expensive
/// call stands out more from the cheap ones.
const MIN_DISTINCT_COST: u64 = 100;

impl Evidence<'_> {
    /// Looks for ways to repeat a function's expensive calls.
    pub fn probe(&mut self, function: usize) -> Result<(), Stop> {
        if !self.probed.insert(function) {
            return Ok(());
        }
        let (mut experiments, mut known) = (Vec::new(), FxHashSet::default());
        let (plans, level) = self.most_expensive_plans(function, true);
        let points = self.curves.get(&CurveKey::worst(function, true)).into_iter().flatten();
        let cheap =
            points.filter(|point| point.level == 0).map(|point| point.cost).max().unwrap_or(0);
        let found = self.in_parallel(&plans, |&plan| {
            experiment::find_cycles(self.setup, &self.plans[plan], function, cheap, level)
        })?;
        for (plan, cycles) in plans.into_iter().zip(found) {
            let new = cycles.into_iter().flatten().filter(|cycle| known.insert(cycle.clone()));
            let probes = new.map(|cycle| Probe::Cycle(function, cycle));
            experiments.extend(probes.map(|probe| Experiment { plan, probe }));
        }
        if self.has_thunks {
            let (plans, _) = self.most_expensive_plans(function, false);
            let probe = Probe::Stretches(function);
            experiments
                .extend(plans.into_iter().map(|plan| Experiment { plan, probe: probe.clone() }));
        }
        self.run(&experiments, SURVEY_LEVEL)
    }

    /// The plans with a function's most expensive calls, and the level at which to look for cycles
    /// on them. First comes the simplest plan that reaches a third of the greatest cost.
    fn most_expensive_plans(&self, function: usize, is_sequential: bool) -> (Vec<usize>, usize) {
        let key = CurveKey::worst(function, is_sequential);
        let points = self.curves.get(&key).map_or(&[][..], Vec::as_slice);
        let ranked = |levels: RangeInclusive<usize>| {
            let mut ranked: Vec<_> =
                points.iter().filter(|it| levels.contains(&it.level)).collect();
            let work = |point: &Point| self.path_work(point.experiment.plan);
            ranked.sort_by_key(|point| (std::cmp::Reverse(point.cost), work(point)));
            ranked
        };
        let surveyed = ranked(SURVEY_LEVEL..=SURVEY_LEVEL);
        let scalable = surveyed.iter().filter(|point| self.is_scalable(point.experiment.plan));
        let (overall, mut seen) = (ranked(SURVEY_LEVEL..=usize::MAX), FxHashSet::default());
        let is_notable = |point: &&&Point| 3 * point.cost >= surveyed[0].cost;
        let simplest = surveyed.iter().filter(is_notable);
        let simplest = simplest.min_by_key(|point| self.plans[point.experiment.plan].complexity());
        let all = simplest
            .into_iter()
            .chain(overall.first())
            .chain(surveyed.first())
            .chain(scalable)
            .chain(&surveyed);
        let level = SURVEY_LEVEL
            + usize::from(surveyed.first().is_some_and(|point| point.cost < MIN_DISTINCT_COST));
        let plans = all.map(|point| point.experiment.plan).filter(|&plan| seen.insert(plan));
        (plans.take(PROBED_PLANS).collect(), level)
    }
}
