//! What a report shows of a curve: its costs, and one usage on it.

use super::curve::CurveKey;
use super::evidence::{Evidence, Point};
use super::judge::{Judgement, Refutation};
use super::profile::PlanFilter;
use super::runner::Stop;
use super::setup::Setup;
use super::{SURVEY_LEVEL, scale};
use crate::audit::Growth;
use crate::claims::{Step, unrolled};

/// This many simple plans are tried in place of the one that gave a finding.
const SIMPLER_PLANS: usize = 3;

impl Evidence<'_> {
    /// At each level, the scale and the mean cost of a call in the most expensive sample.
    pub fn costs(&self, key: &CurveKey) -> Vec<(usize, f64)> {
        let bounds = vec![Growth::Constant; self.setup.functions()];
        let [all, scalable] =
            [PlanFilter::All, PlanFilter::Scalable].map(|it| self.profile(key, &bounds, it));
        let is_further = scalable.next.is_some() && scalable.constants.len() > all.constants.len();
        self.costs_of(key, if is_further { &scalable.best_points } else { &all.best_points })
    }

    /// Refutes the same bounds with one simple plan alone, if it can. Otherwise the refutation is
    /// returned unchanged.
    pub fn simplify(&mut self, refutation: Refutation) -> Result<Refutation, Stop> {
        let Refutation { key, bounds, is_power, .. } = &refutation;
        let rise = |plans| {
            let constants = self.profile(key, bounds, plans).constants;
            constants[SURVEY_LEVEL] - constants[0]
        };
        // A plan is worth trying if it shows this share of the rise in the survey.
        let least = rise(PlanFilter::All) * if *is_power { 0.1 } else { 0.4 };
        let mut plans = Vec::from_iter(0..self.plans.len());
        plans.retain(|&plan| rise(PlanFilter::Only(plan)) > least);
        plans.sort_by_key(|&plan| (!self.is_scalable(plan), self.plans[plan].complexity()));
        for plan in plans.into_iter().take(SIMPLER_PLANS) {
            match self.follow(key, bounds, PlanFilter::Only(plan), !is_power)? {
                Judgement::Refuted(simpler)
                    if simpler.is_power == *is_power
                        && simpler.best_points.len() > SURVEY_LEVEL + 1 =>
                {
                    return Ok(simpler);
                }
                _ => {}
            }
        }
        Ok(refutation)
    }

    /// Whether a bound other than O(1) is refuted on versions of less than an eighth of the scale.
    /// Their cost may be left over from when they were larger.
    pub fn is_on_shrunken_versions(&self, refutation: &Refutation) -> bool {
        let Refutation { key, bounds, best_points, .. } = refutation;
        key.functions.iter().any(|&it| bounds[it] > Growth::Constant)
            && self.points(key, best_points).last().is_some_and(|point| {
                point.allowances.iter().all(|it| 8.0 * it.size() < scale(point.level) as f64)
            })
    }

    pub fn refuting_costs(&self, refutation: &Refutation) -> Vec<(usize, f64)> {
        self.costs_of(&refutation.key, &refutation.best_points)
    }

    /// A usage that shows a refutation, if possible at a scale where the cost of a call has
    /// doubled. `setup` must allow extra work, and ignore interrupts.
    pub fn usage(&self, setup: &Setup, refutation: &Refutation) -> Option<Vec<Step>> {
        let points = self.points(&refutation.key, &refutation.best_points);
        let least_scale = if refutation.is_power { 512 } else { 2048 };
        let is_convincing = |point: &&&Point| {
            scale(point.level) >= least_scale
                && cost_per_call(point) >= 2.0 * cost_per_call(points[0])
        };
        let point = points.iter().find(is_convincing).or(points.last())?;
        let outcome = self.outcome(setup, &point.experiment, point.level).ok()?;
        let usage = &outcome.samples.get(point.position)?.usage;
        // The repeats add about as many calls as the scale, or fewer if those would take long.
        let times =
            (scale(point.level) / usage.stretch.max(1)).min((4_000_000 / point.cost) as usize);
        let once = usage.steps(&outcome.path);
        Some(unrolled(&once, usage.stretch, once.len() + usage.stretch * (times.max(4) - 1)))
    }

    fn costs_of(&self, key: &CurveKey, best_points: &[Option<usize>]) -> Vec<(usize, f64)> {
        let points = self.points(key, best_points).into_iter();
        points.map(|point| (scale(point.level), cost_per_call(point))).collect()
    }

    fn points(&self, key: &CurveKey, positions: &[Option<usize>]) -> Vec<&Point> {
        positions.iter().flatten().map(|&at| &self.curves[key][at]).collect()
    }
}

fn cost_per_call(point: &Point) -> f64 {
    point.cost as f64 / point.allowances.iter().map(|it| it.weights[0]).sum::<f64>()
}
