//! Chooses where to try cycles and stretches.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::SURVEYED;
use super::curve::CurveKey;
use super::evidence::{Evidence, Point};
use super::experiment::{self, Experiment, Probe};
use super::session::Stop;

/// Cycles and stretches are tried on so many of the plans on which a function is most expensive.
const PROBED_PLANS: usize = 5;

impl Evidence<'_> {
    /// Looks for ways to pay for a function's expensive steps again and again.
    pub fn probe(&mut self, function: usize) -> Result<(), Stop> {
        if !self.probed.insert(function) {
            return Ok(());
        }
        let (mut experiments, mut known) = (Vec::new(), FxHashSet::default());
        let places = self.most_expensive_plans(function, true);
        let points = self.curves.get(&CurveKey::worst(function, true)).into_iter().flatten();
        let cheap =
            points.filter(|point| point.level == 0).map(|point| point.cost).max().unwrap_or(0);
        let found = self.in_parallel(&places, |subject, plans, &(plan, level)| {
            experiment::find_cycles(subject, &plans[plan], function, cheap, level)
        })?;
        for (&(plan, _), cycles) in places.iter().zip(found) {
            let new = cycles.into_iter().flatten().filter(|cycle| known.insert(cycle.clone()));
            let probes = new.map(|cycle| Probe::Cycle(function, cycle));
            experiments.extend(probes.map(|probe| Experiment { plan, probe }));
        }
        if self.has_thunks {
            let plans =
                self.most_expensive_plans(function, false).into_iter().map(|(plan, _)| plan);
            experiments
                .extend(plans.map(|plan| Experiment { plan, probe: Probe::Stretches(function) }));
        }
        self.run(&experiments, SURVEYED)
    }

    /// The plans with a function's most expensive steps, each with the lowest level at which such a
    /// step stands out from the cheap ones. The simplest with a notable step comes first.
    fn most_expensive_plans(&self, function: usize, is_sequential: bool) -> Vec<(usize, usize)> {
        let key = CurveKey::worst(function, is_sequential);
        let points = self.curves.get(&key).map_or(&[][..], Vec::as_slice);
        let ranked = |levels: RangeInclusive<usize>| {
            let mut ranked: Vec<_> =
                points.iter().filter(|it| levels.contains(&it.level)).collect();
            let work = |point: &Point| self.path_work(point.experiment.plan);
            ranked.sort_by_key(|point| (std::cmp::Reverse(point.cost), work(point)));
            ranked
        };
        let surveyed = ranked(SURVEYED..=SURVEYED);
        let scalable = surveyed.iter().filter(|point| self.is_scalable(point.experiment.plan));
        let (overall, mut seen) = (ranked(SURVEYED..=usize::MAX), FxHashSet::default());
        let is_notable = |point: &&&Point| 3 * point.cost >= surveyed[0].cost;
        let simplest = surveyed.iter().filter(is_notable);
        let simplest = simplest.min_by_key(|point| self.plans[point.experiment.plan].complexity());
        let all = simplest
            .into_iter()
            .chain(overall.first())
            .chain(surveyed.first())
            .chain(scalable)
            .chain(&surveyed);
        let level = SURVEYED + usize::from(surveyed.first().is_some_and(|point| point.cost < 100));
        let plans = all.map(|point| point.experiment.plan).filter(|&plan| seen.insert(plan));
        plans.take(PROBED_PLANS).map(|plan| (plan, level)).collect()
    }
}
